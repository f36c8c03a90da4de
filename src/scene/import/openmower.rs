//! OpenMower's `map.json`: lawns, paths, obstacles and a dock, in metres.
//!
//! An outline there is the track of the mower's middle, recorded by driving it, and OpenMower plans for a point. So the
//! body overhangs every outline. Here bodies stay on the ground, which is therefore that much larger than the areas.

use super::json::{self, Json};
use super::machine::Machine;
use super::repair::mend;
use super::whole_field::name_fleet;
use super::{Reading, Result};
use crate::field::Region;
use crate::geometry::{Bounds, Obstacle, Point, Pose, ring_area_m2, ring_contains};
use crate::scene::limits::{MOST_OBSTACLES, MOST_SPAN_M};
use crate::scene::{Charger, Field, Robot, Scene, SceneError, printable, rings};

/// The ground reaches this far beyond an outline: half the mower's width, and room to steer along it.
const OVERHANG_M: f64 = 0.3;
/// The mower lines up this far before its dock, and its nose reaches this far beyond the recorded place.
const APPROACH_M: f64 = 1.5;
const NOSE_M: f64 = 0.3;
const APPROACH_WIDTH_M: f64 = 0.5;
/// Recorded tracks are thinned to this accuracy.
const TOLERANCE_M: f64 = 0.01;
const LEAST_AREA_M2: f64 = 0.01;

pub fn recognises(text: &str) -> bool {
    text.contains("\"areas\"")
        && (text.contains("\"outline\"") || text.contains("\"docking_stations\""))
        && !text.contains("\"coordinates\"")
}

#[derive(Default)]
struct Garden {
    lawns: Vec<Region>,
    paths: Vec<Region>,
    obstacles: Vec<Region>,
    docks: Vec<(String, Pose)>,
}

pub fn read(text: &str, reading: &mut Reading) -> Result<Scene> {
    if reading.options.machine.is_some_and(|machine| machine != Machine::Mower) {
        return Err(SceneError::new("an OpenMower map is for a mower; leave --machine out"));
    }
    let mut garden = Garden::default();
    json::parse(text, |json| garden.add(json, reading))?;
    if let Some(list) = reading.left_out.list() {
        reading.warn(&format!("left out of the map: {list}"));
    }
    let mut scene = garden.land(reading)?;
    let (robot, charger) = (Machine::Mower.robot(), Machine::Mower.charger());
    for (name, pose) in
        garden.docks.iter().filter(|dock| ring_contains(scene.ground_ring(), dock.1.at)).cloned().collect::<Vec<_>>()
    {
        let (at, heading_deg) =
            (rings::snapped(pose.at, 1000.0), rings::rounded(pose.heading_rad().to_degrees(), 10.0));
        scene.chargers.push(Charger { name, at, heading_deg: Some(heading_deg), ..charger.clone() });
        scene.robots.extend(scene.robots.is_empty().then(|| Robot { at, heading_deg, ..robot.clone() }));
    }
    if scene.chargers.len() < garden.docks.len() {
        reading.warn(&format!(
            "docks with no way to the lawns were left out: {}",
            garden.docks.len() - scene.chargers.len()
        ));
    }
    if scene.chargers.is_empty() {
        scene.add_fleet(&robot, 1, &charger, 1)?;
        let Point { x, y } = scene.chargers[0].at;
        reading.warn(&format!("the map has no dock, so one was put at ({x:.2}, {y:.2})"));
    }
    reading.options.resize(&mut scene)?;
    name_fleet(&mut scene);
    Ok(scene)
}

impl Garden {
    fn add(&mut self, json: &Json, reading: &mut Reading) -> Result<()> {
        let list = |key: &str| json.get(key).and_then(Json::items).unwrap_or_default();
        if list("areas").len() + list("docking_stations").len() > MOST_OBSTACLES {
            return Err(super::too_many(MOST_OBSTACLES, "areas"));
        }
        let property = |item: &Json, key: &str| item.get("properties")?.get(key)?.text();
        let is_off =
            |item: &Json| matches!(item.get("properties").and_then(|all| all.get("active")), Some(Json::Bool(false)));
        for (number, area) in list("areas").iter().enumerate() {
            let name = property(area, "name").unwrap_or_default();
            let called =
                if name.is_empty() { format!("area {number}") } else { format!("the area `{}`", printable(&name)) };
            let kind = match property(area, "type").as_deref() {
                _ if is_off(area) => Err("inactive area"),
                Some("mow") => Ok(&mut self.lawns),
                Some("nav") => Ok(&mut self.paths),
                Some("obstacle") => Ok(&mut self.obstacles),
                _ => Err("untyped or draft area"),
            };
            let corners = area.get("outline").and_then(Json::items).unwrap_or_default().iter().map(point);
            let corners: Vec<Point> = corners.collect::<Option<_>>().ok_or_else(|| {
                SceneError::new(format!("{called} has a corner without an `x` and a `y` within ±{MOST_SPAN_M} m"))
            })?;
            let pieces: Vec<Region> =
                mend(&rings::corners(&corners))?.pieces.iter().map(|piece| Region::within(&piece.0)).collect();
            match kind {
                Ok(_) if pieces.is_empty() => reading.left_out.add_named("empty area", 1, &name),
                Ok(kind) => kind.push(Region::union_of(&pieces)),
                Err(kind) => reading.left_out.add_named(kind, 1, &name),
            }
        }
        for dock in list("docking_stations") {
            let name = property(dock, "name").unwrap_or_default();
            match (dock.get("position").and_then(point), dock.get("heading")) {
                _ if is_off(dock) => reading.left_out.add_named("inactive dock", 1, &name),
                (Some(at), Some(&Json::Number(heading_rad))) => self.docks.push((name, Pose::new(at, heading_rad))),
                _ => {
                    return Err(SceneError::new(
                        "a docking station needs a `position` with `x` and `y`, and a `heading` in radians",
                    ));
                }
            }
        }
        Ok(())
    }

    fn land(&self, reading: &mut Reading) -> Result<Scene> {
        let obstacles = Region::union_of(&self.obstacles);
        let lawns = Region::union_of(&self.lawns).without(&obstacles);
        let areas = Region::union_of(self.paths.iter().chain([&lawns])).without(&obstacles);
        let approaches: Vec<Region> = self.docks.iter().map(|dock| approach(&dock.1, &areas)).collect();
        let all = overhung(&Region::union_of(approaches.iter().chain([&areas])));
        let lawn_m2 = |part: &Region| part.shared_with(&lawns).area_m2();
        let has_dock = |part: &Region| approaches.iter().any(|approach| !part.shared_with(approach).is_empty());
        let parts = all
            .parts()
            .into_iter()
            .map(|part| ((has_dock(&part), lawn_m2(&part)), part))
            .filter(|part| part.0.1 > LEAST_AREA_M2);
        let best = parts.max_by(|a, b| a.0.0.cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1)));
        let ((_, kept_m2), ground) =
            best.ok_or_else(|| SceneError::new("the map has no active area of the type `mow`"))?;
        if lawns.area_m2() - kept_m2 > LEAST_AREA_M2 {
            let Point { x, y } = lawns.without(&ground).rings().first().map_or_else(Point::default, |ring| ring[0]);
            reading.warn(&format!(
                "{:.1} m² of lawn, as at ({x:.1}, {y:.1}), have no way to the rest and were left out; join them with a `nav` area",
                lawns.area_m2() - kept_m2
            ));
        }
        let (outline, holes) = outline_and_holes(&ground);
        let mut scene = Scene {
            ground: Some(outline),
            ..Scene::empty(reading.name.rsplit_once('.').map_or(&reading.name, |name| name.0))
        };
        let cores = obstacles.parts().into_iter().filter_map(|obstacle| core_if_overhung(&obstacle, &areas, &ground));
        scene.obstacles = holes.into_iter().chain(cores).map(|points| Obstacle::Polygon { points }).collect();
        // A hair inside the ground, so that rounding cannot put a corner outside it.
        for lawn in overhung(&lawns).shared_with(&ground.grown(-TOLERANCE_M / 5.0)).parts() {
            let (boundary, holes) = outline_and_holes(&lawn);
            // A hole that can be driven over is a path.
            let paths = holes
                .iter()
                .map(|hole| Region::within(hole))
                .filter(|hole| hole.shared_with(&ground).area_m2() > hole.area_m2() / 10.0);
            let bare = paths.map(|path| outline_and_holes(&path.grown(OVERHANG_M)).0).collect();
            let field = Field { margin_m: Some(OVERHANG_M), bare, ..Machine::Mower.field(boundary) };
            scene.fields.extend(
                (field.boundary.len() >= 3 && field.plot(&scene.obstacles).crop().area_m2 > LEAST_AREA_M2)
                    .then_some(field),
            );
        }
        Ok(scene)
    }
}

fn point(json: &Json) -> Option<Point> {
    let coordinate = |key: &str| {
        if let Some(&Json::Number(value)) = json.get(key) {
            Some(value).filter(|value| value.abs() <= MOST_SPAN_M)
        } else {
            None
        }
    };
    Some(Point::new(coordinate("x")?, coordinate("y")?))
}

fn overhung(region: &Region) -> Region {
    region.thinned(TOLERANCE_M).grown(OVERHANG_M).thinned(TOLERANCE_M / 5.0)
}

/// The strip in which the mower docks, and one from there to the nearest area if the dock stands apart.
fn approach(dock: &Pose, areas: &Region) -> Region {
    let strip = |from: Point, to: Point| {
        let half = Point::new(0.0, APPROACH_WIDTH_M / 2.0);
        let (start, corners) = (
            Pose::new(from, (to - from).angle_rad()),
            Bounds { low: -half, high: half + Point::new(from.distance_m(to), 0.0) }.corners(),
        );
        Region::within(&corners.map(|corner| start.to_world(corner)))
    };
    let (before, docking) = (dock.ahead(-APPROACH_M).at, strip(dock.ahead(-APPROACH_M).at, dock.ahead(NOSE_M).at));
    let rings = areas.rings();
    let sides = rings.iter().flat_map(|ring| ring.windows(2)).map(|side| before.nearest_on_segment(side[0], side[1]));
    match sides.min_by(|a, b| a.distance_m(before).total_cmp(&b.distance_m(before))) {
        Some(nearest) if docking.shared_with(areas).is_empty() && nearest.distance_m(before) < 2.0 * APPROACH_M => {
            Region::union_of([&docking, &strip(before, nearest)])
        }
        _ => docking,
    }
}

/// An obstacle so thin that the overhang from both sides covers it would vanish. Its core stays.
fn core_if_overhung(obstacle: &Region, areas: &Region, ground: &Region) -> Option<Vec<Point>> {
    let between_areas = obstacle.shared_with(&ground.grown(-OVERHANG_M)).without(areas);
    let is_covered =
        obstacle.without(ground).area_m2() < LEAST_AREA_M2 / 10.0 && between_areas.area_m2() > obstacle.area_m2() / 2.0;
    let cores = [0.75, 0.5, 0.25, 0.1, 0.0].into_iter().map(|share| obstacle.grown(-share * OVERHANG_M));
    cores.take_while(|_| is_covered).map(|core| outline_and_holes(&core).0).find(|ring| ring.len() >= 3)
}

/// Of the region's largest piece, each as a sound ring in millimetres.
fn outline_and_holes(region: &Region) -> (Vec<Point>, Vec<Vec<Point>>) {
    let mut rings = region.rings();
    rings.sort_by(|a, b| ring_area_m2(b).total_cmp(&ring_area_m2(a)));
    let sound = |ring: &Vec<Point>| Some(mend(&rings::corners(ring)).ok()?.pieces.into_iter().next()?.0);
    let holes = rings.iter().filter(|ring| ring_area_m2(ring) < -LEAST_AREA_M2 / 10.0).filter_map(sound).collect();
    (rings.first().and_then(sound).unwrap_or_default(), holes)
}
