//! A field that is cropped up to its edge, with a yard beside it from which a fleet cuts its way in.

use super::machine::Machine;
use super::{Options, Result};
use crate::field::Region;
use crate::geometry::{Bounds, Map, Point, Pose, ring_area_m2};
use crate::scene::placement::stations;
use crate::scene::{Charger, Depot, Field, Robot, Scene, SceneError, WHEAT_KG_PER_M2, rings, validate};

/// The yard has a place this many body lengths long for each robot and charger, and one more. It is at least so long.
const PLACE_LENGTHS: f64 = 3.7;
const SHORTEST_YARD_TURNS: f64 = 16.0;
const CARTS_A_STEP: usize = 3;
/// It is this many turning radii and body lengths deep. A fleet for which it would be too long gets a deeper one.
const DEPTH_TURNS: f64 = 3.5;
const DEPTH_LENGTHS: f64 = 4.0;
const MOST_PLACES_IN_A_ROW: f64 = 12.0;
/// A metre between the yard and a boundary that bends away from it counts as this many from the field's middle.
const BEND_COST: f64 = 12.0;
/// Bounds on the work: places for a yard, and yards for the fleet to stand in.
const MOST_PLACES_TRIED: usize = 400;
const MOST_YARDS_TRIED: usize = 30;
/// A gate is at most this far from the boundary. One further off is in other coordinates.
const FURTHEST_GATE_M: f64 = 200.0;

/// `land` holds the field and its obstacles. `gate` is in the scene's metres, and `place` names a point for the user.
pub fn scene(
    land: &Scene,
    (machine, gate): (Machine, Option<Point>),
    options: &Options,
    place: impl Fn(Point) -> String,
    warnings: &mut Vec<String>,
) -> Result<Scene> {
    let boundary = land.ground_ring().to_vec();
    let (robots, chargers) =
        (options.robots.unwrap_or(machine.fleet().0), options.chargers.unwrap_or(machine.fleet().1));
    if machine == Machine::Mower && options.carts.is_some() {
        return Err(SceneError::new("a mower leaves its clippings lying; leave --carts out"));
    }
    let (mut field, mut robot) = (machine.field(boundary.clone()), machine.robot());
    if let Some(Field { bare, row_angle_deg, yield_kg_per_m2, .. }) = land.field.clone() {
        field = Field { bare, row_angle_deg, yield_kg_per_m2, ..field };
    }
    let (depots, carts) =
        (usize::from(machine == Machine::Combine || options.carts.is_some()), options.carts.unwrap_or(0));
    if depots > 0 {
        robot.hopper = Some(robot.hopper_to_suit());
        if field.yield_kg_per_m2 == 0.0 {
            field.yield_kg_per_m2 = WHEAT_KG_PER_M2;
        }
    }
    let (land, turn_m) = (Scene { field: Some(field), ..land.clone() }, robot.model().turn_m());
    let (stations, step_m) = stations(&boundary, turn_m);
    let off_m = |gate: Point| stations.iter().map(|station| station.distance_m(gate)).fold(f64::MAX, f64::min);
    if let Some(off_m) = gate.map(off_m).filter(|off_m| *off_m > FURTHEST_GATE_M + step_m) {
        return Err(SceneError::new(format!(
            "--gate is {off_m:.0} m from the field's boundary; give a point on it, in the file's own coordinates and their order"
        )));
    }
    let with_fleet = |mut scene: Scene, near: Point| {
        // The fleet gathers round the first charger, so a stand-in marks the place.
        scene.chargers = vec![Charger::new(near, None)];
        let places = scene.standing_places(&robot, 1);
        scene.chargers = places
            .iter()
            .take(chargers)
            .map(|first| Charger {
                at: first.at,
                heading_deg: Some(rings::rounded(first.heading_rad().to_degrees(), 10.0)),
                ..machine.charger()
            })
            .collect();
        // A depot needs the same room as a charger.
        scene.add_fleet(&robot, robots, &machine.charger(), chargers + depots - scene.chargers.len())?;
        let depot = |Charger { name, at, heading_deg, .. }| Depot { name, at, heading_deg };
        scene.depots = scene.chargers.split_off(chargers).into_iter().map(depot).collect();
        scene.resize_carts(carts)?;
        name_fleet(&mut scene);
        Ok::<_, SceneError>(scene)
    };
    if machine == Machine::Mower {
        let middle = middle_of(&boundary);
        let scene = with_fleet(land, gate.unwrap_or(middle))?;
        warnings.extend(
            scene
                .chargers
                .first()
                .filter(|_| gate.is_none())
                .map(|dock| format!("the dock is at {}; --gate X,Y moves it", place(dock.at))),
        );
        return Ok(scene);
    }
    // Room for carts comes in threes, so that fleets with one cart more or less are compared from the same yard.
    let cart_places = carts.div_ceil(CARTS_A_STEP).saturating_mul(CARTS_A_STEP);
    let sites = Sites {
        land: &land,
        stations: &stations,
        step_m,
        size: yard_size(&robot, [robots, chargers, depots, cart_places].into_iter().fold(0, usize::saturating_add)),
    };
    let yards = sites.best_first(gate).take(MOST_YARDS_TRIED);
    let mut placed = yards.filter_map(|(at, ground, back)| {
        Some((at, with_fleet(Scene { ground: Some(ground), ..land.clone() }, back).ok()?))
    });
    let (at, scene) = placed.next().ok_or_else(|| {
        SceneError::new(format!(
            "there is no room for a yard of {:.0} by {:.0} m beside this field; ask for a smaller fleet",
            sites.size.x, sites.size.y
        ))
    })?;
    match gate {
        None => warnings.push(format!("the yard is at {}; --gate X,Y moves it", place(at))),
        Some(gate) if gate.distance_m(at) > off_m(gate) + 2.0 * step_m => {
            warnings.push(format!("there is no room for a yard at the gate, so it is at {}", place(at)))
        }
        Some(_) => {}
    }
    Ok(scene)
}

fn middle_of(ring: &[Point]) -> Point {
    let Bounds { low, high } = Bounds::of(ring.iter().copied());
    low.lerp(high, 0.5)
}

/// Along the boundary, and away from it.
fn yard_size(robot: &Robot, places: usize) -> Point {
    let (turn_m, length_m, places) = (robot.model().turn_m(), robot.body.length_m(), places as f64 + 1.0);
    let in_a_row = places.min(MOST_PLACES_IN_A_ROW.max(2.0 * places.sqrt()));
    let depth_m =
        DEPTH_TURNS * turn_m + (DEPTH_LENGTHS + PLACE_LENGTHS * ((places / in_a_row).ceil() - 1.0)) * length_m;
    Point::new((in_a_row * PLACE_LENGTHS * length_m).max(SHORTEST_YARD_TURNS * turn_m), depth_m)
}

/// The places along the boundary, counter-clockwise, at which a yard might lie.
struct Sites<'a> {
    land: &'a Scene,
    stations: &'a [Point],
    step_m: f64,
    size: Point,
}

impl Sites<'_> {
    /// Each place, the ground with a yard there, and the middle of the yard's far side.
    fn best_first(&self, gate: Option<Point>) -> impl Iterator<Item = (Point, Vec<Point>, Point)> {
        let (boundary, middle) = (self.land.ground_ring(), middle_of(self.land.ground_ring()));
        let map = Map::new(
            &Bounds::of(boundary.iter().copied()).grown(4.0 * self.size.length()).corners(),
            &self.land.obstacles,
        );
        let cost_m = |station: usize| {
            let (edge, frontage) = self.frontage(station);
            let gaps_m = frontage.iter().map(|&point| edge.to_local(point).y);
            let bend_m = gaps_m.sum::<f64>() / frontage.len() as f64 + self.size.x
                - frontage[0].distance_m(frontage[frontage.len() - 1]);
            let is_hedged = map.edge_distance_m(self.stations[station], self.size.x / 2.0) < self.size.x / 2.0;
            match gate {
                Some(gate) => gate.distance_m(self.stations[station]),
                None => {
                    middle.distance_m(self.stations[station])
                        + BEND_COST * (bend_m + f64::from(is_hedged) * self.size.x)
                }
            }
        };
        let mut ranked: Vec<(usize, f64)> =
            (0..self.stations.len()).map(|station| (station, cost_m(station))).collect();
        ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
        let (first, rest) = ranked.split_at(ranked.len().min(MOST_PLACES_TRIED / 2));
        let tried: Vec<usize> = first
            .iter()
            .chain(rest.iter().step_by(2 * rest.len() / MOST_PLACES_TRIED + 1))
            .map(|each| each.0)
            .collect();
        tried.into_iter().filter_map(|station| self.ground_with_yard(station))
    }

    /// The yard's near side, with the field on its left, and the stretch of boundary that faces it.
    fn frontage(&self, station: usize) -> (Pose, Vec<Point>) {
        let total = self.stations.len();
        // Rounded up, or a slit would be left between the yard's ends and the field.
        let half = ((self.size.x / 2.0 / self.step_m).ceil() as usize).clamp(1, total / 8 + 1);
        let points: Vec<Point> =
            (0..=2 * half).map(|step| self.stations[(station + total + step - half) % total]).collect();
        let chord = Pose::new(self.stations[station], (points[2 * half] - points[0]).angle_rad());
        let outermost_m = points.iter().map(|&point| chord.to_local(point).y).fold(0.0, f64::min);
        (Pose::new(chord.to_world(Point::new(0.0, outermost_m)), chord.heading_rad()), points)
    }

    fn ground_with_yard(&self, station: usize) -> Option<(Point, Vec<Point>, Point)> {
        let ((edge, frontage), field) = (self.frontage(station), Region::within(self.land.ground_ring()));
        let between = |along_m: [f64; 2], left_m: [f64; 2]| {
            let corners =
                Bounds { low: Point::new(along_m[0], left_m[0]), high: Point::new(along_m[1], left_m[1]) }.corners();
            Region::within(&corners.map(|corner| rings::snapped(edge.to_world(corner), 100.0)))
        };
        let sides_m = [-self.size.x / 2.0, self.size.x / 2.0];
        if between(sides_m, [-self.size.y, -self.step_m]).shared_with(&field).area_m2() > 0.0 {
            return None;
        }
        // An apron fills the gap where the boundary bends away.
        let Bounds { low, high } = Bounds::of(frontage.iter().map(|&point| edge.to_local(point)));
        let apron =
            between([low.x.max(sides_m[0]), high.x.min(sides_m[1])], [-self.step_m, high.y + self.step_m / 10.0]);
        let rings = Region::union_of([&field, &between(sides_m, [-self.size.y, 0.0]), &apron]).rings();
        let outer = rings.into_iter().max_by(|a, b| ring_area_m2(a).total_cmp(&ring_area_m2(b)))?;
        let ground =
            rings::corners(&outer.into_iter().map(|corner| rings::snapped(corner, 1000.0)).collect::<Vec<_>>());
        validate::outlines(&Scene { ground: Some(ground.clone()), ..self.land.clone() }).ok()?;
        Some((self.stations[station], ground, edge.to_world(Point::new(0.0, -self.size.y))))
    }
}

/// Writes out the names that the fleet goes by, so that a person editing the file can tell them apart.
pub fn name_fleet(scene: &mut Scene) {
    (0..scene.robots.len()).for_each(|index| scene.robots[index].name = scene.robot_name(index));
    (0..scene.depots.len()).for_each(|index| scene.depots[index].name = scene.depot_name(index));
    (0..scene.chargers.len()).for_each(|index| scene.chargers[index].name = scene.charger_name(index));
}
