//! Makes a level of any scene with a field. Its targets come from simulating a few plans, so they can be met.

use super::attempt::Attempt;
use super::format::GameVersion;
use super::hills;
use super::level::{Choice, LATEST_RAIN_S, Level, Mode, Targets, usual_choices};
use super::plan::{PlacedCharger, Plan};
use super::premises::Parking;
use super::score::Score;
use super::shop::{ChargerKind, Model, Standard};
use super::sites::Sites;
use crate::fleet::Hours;
use crate::geometry::{Bounds, Point};
use crate::scene::{Action, Robot, Scene, SceneError};
use crate::vehicle::Battery;

/// The fleets that are tried, each with its chargers. A large field tries only the first few.
const FLEETS: [(&[Model], &[ChargerKind]); 8] = {
    use {ChargerKind::*, Model::*};
    [
        (&[Mule, Mule, Mule], &[Plug, Plug]),
        (&[Hare, Hare], &[Rapid]),
        (&[Ox, Ox], &[Plug]),
        (&[Mule, Mule], &[Plug]),
        (&[Mule, Mule, Mule], &[Rapid]),
        (&[Wren, Wren, Wren], &[Plug]),
        (&[Hare, Ox], &[Rapid]),
        (&[Hare, Hare, Hare], &[Rapid, Rapid]),
    ]
};
/// How many runs the making of a level may take.
pub const TRIALS: usize = FLEETS.len();
const PARKING_PLACES: usize = 6;
/// The cutter is widened, as far as the headland allows, until the rows are no longer than this together.
const WANTED_ROWS_M: f64 = 4000.0;
const LONGEST_ROWS_M: f64 = 500_000.0;
/// All trials together cut no more row than this, but there are always two.
const TRIED_ROWS_M: f64 = 100_000.0;
/// How long the level should take in the window.
const PLAYING_S: f64 = 150.0;

/// The level, and a plan that earns its three stars.
///
/// `goes_on` is told often how many trials are done, and stops the work by returning false.
pub fn challenge(scene: &Scene, goes_on: &dyn Fn(usize) -> bool) -> Result<(Level, Plan), SceneError> {
    scene.validate()?;
    let (mut level, rows_m) = without_targets(scene)?;
    let places = charger_places(&level);
    let mut trials = Vec::new();
    for (done, (models, kinds)) in FLEETS.iter().enumerate().take(((TRIED_ROWS_M / rows_m) as usize).max(2)) {
        let harvesters = models.iter().copied().take(level.parking.len()).collect();
        let chargers = places.iter().zip(*kinds).map(|(&at, &kind)| PlacedCharger { at, kind }).collect();
        let plan = Plan { harvesters, chargers, ..Plan::default() };
        let mut attempt = Attempt::new(&level, &plan)?;
        while !attempt.is_over() && !attempt.is_stuck() {
            if !goes_on(done) {
                return Err(SceneError::new("stopped before the targets were worked out"));
            }
            attempt.step();
        }
        trials.push((plan, attempt.score()));
    }
    let most_crop = trials.iter().map(|(_, score)| score.crop).fold(0.0, f64::max);
    let crop = ((100.0 * most_crop - 1.5).floor() / 100.0).min(0.98);
    let merit = |score: &Score| score.time_s * f64::from(score.cost);
    let good = trials.into_iter().filter(|(_, score)| score.crop >= crop + 0.005 && crop >= 0.5);
    let (plan, best) = good.min_by(|a, b| merit(&a.1).total_cmp(&merit(&b.1))).ok_or_else(|| {
        SceneError::new("no fleet that was tried could harvest half of this field; `windrow run` tells why")
    })?;
    let round_up = |value: f64, step: f64| (value / step).ceil() * step;
    let cost = round_up(1.03 * f64::from(best.cost), 50.0);
    level.rain_s = round_up(1.6 * best.time_s, 60.0).min(LATEST_RAIN_S);
    level.stars = Targets { crop, time_s: round_up(1.06 * best.time_s, 10.0).min(level.rain_s), cost: cost as u32 };
    level.budget = round_up(1.5 * cost, 500.0) as u32;
    level.pace = (best.time_s / PLAYING_S).log2().round().clamp(0.0, 12.0).exp2();
    let first = places.first().map(|&at| PlacedCharger { at, kind: ChargerKind::Plug });
    level.start = Plan { harvesters: vec![Model::Mule], chargers: Vec::from_iter(first), ..Plan::default() };
    level.validate()?;
    Ok((level, plan))
}

/// The scene's land with no fleet, and models that suit it. Also the length of its rows.
fn without_targets(scene: &Scene) -> Result<(Level, f64), SceneError> {
    if scene.fields().is_empty() {
        return Err(SceneError::new("a challenge needs a scene with a field"));
    }
    let own = scene.robots.iter().find(|robot| !robot.is_cart());
    let crops_m2: Vec<f64> = scene.plots().map(|plot| plot.crop().area_m2).collect();
    let (mut farm, mut rows_m) = (scene.clone(), 0.0);
    for (field, crop_m2) in farm.fields_mut().iter_mut().zip(&crops_m2) {
        // A cutter of its own has the width that it has, and laps are laid out for that.
        if field.margin_m.is_none() && own.is_none_or(|robot| robot.cutter.is_none()) {
            let widest_m = (crops_m2.iter().sum::<f64>() / WANTED_ROWS_M).min(0.6 * field.headland_m);
            field.row_width_m = field.row_width_m.max((2.0 * widest_m).floor() / 2.0);
        }
        rows_m += crop_m2 / field.row_width_m;
    }
    if rows_m > LONGEST_ROWS_M {
        let message = format!("this field has {:.0} km of rows, and a challenge may have 500", rows_m / 1000.0);
        return Err(SceneError::new(message));
    }
    let bounds = Bounds::of(scene.ground_ring().iter().copied());
    let standard = standard_for(&farm, own, rows_m, bounds.size().length());
    // The supply feeds as many of the game's chargers as it did of the scene's.
    if let Some((supply, own_w)) =
        farm.supply.as_mut().zip(scene.chargers.iter().map(|charger| charger.power_w).reduce(f64::max))
    {
        let powers_w = supply.solar_w.iter_mut().chain([&mut supply.grid_w]);
        powers_w.for_each(|power_w| *power_w *= standard.charger_w / own_w);
    }
    let hauling = [(Choice::Tank, standard.hopper.is_some()), (Choice::Carts, standard.has_a_spout())];
    let choices =
        usual_choices().into_iter().chain(hauling.into_iter().filter_map(|(choice, fits)| fits.then_some(choice)));
    (farm.robots, farm.chargers, farm.spread) = Default::default();
    farm.events.retain(|event| matches!(event.action, Action::Mud { .. }));
    let places = farm.standing_places(&Model::Mule.robot(&standard), PARKING_PLACES);
    let first = places.first().ok_or_else(|| SceneError::new("there is no room to park; widen `headland_m`"))?;
    let level = Level {
        version: GameVersion::default(),
        name: if scene.name.is_empty() { "Your field".to_owned() } else { scene.name.clone() },
        brief: "Every choice is yours. The targets come from a plan that was tried on this farm.".to_owned(),
        lesson: String::new(),
        mode: Mode::Fleet,
        rain_s: Hours::of(&farm.day)
            .after_cutting_s(0.0, 8.0 * rows_m / standard.speed.top_mps(true) + 3600.0)
            .min(LATEST_RAIN_S),
        budget: u32::MAX,
        stars: Targets { crop: 1.0, time_s: 0.0, cost: 0 },
        choices: choices.collect(),
        parking: places
            .iter()
            .map(|pose| Parking { at: pose.at, heading_deg: pose.heading_rad().to_degrees() })
            .collect(),
        models: Model::ALL.into(),
        yards: Vec::new(),
        depots: Vec::new(),
        panels: None,
        power_line: power_line(bounds, first.at),
        cable_price_per_m: (90_000.0 / bounds.size().length()).round().clamp(1.0, 1e5) / 100.0,
        pace: 1.0,
        start: Plan::default(),
        standard,
        farm,
    };
    Ok((level, rows_m))
}

/// Built as the scene's first harvester is, with a battery that makes charging matter on a farm of this size.
fn standard_for(farm: &Scene, own: Option<&Robot>, rows_m: f64, across_m: f64) -> Standard {
    let usual = Standard::default();
    let mut standard = own.map_or(usual, |own| {
        let Robot { drive, body, speed, cutter, hopper, mass, lidar, .. } = *own;
        let battery = if mass.is_some() { Battery { charge: 1.0, ..own.battery } } else { usual.battery };
        Standard { drive, body, speed, battery, cutter, hopper, mass, lidar, ..usual }
    });
    if farm.terrain.is_some() && standard.mass.is_none() {
        standard.mass = Some(hills::USUAL_MASS);
        standard.battery.drive_wh_per_m -= hills::USUAL_MASS.traction_wh(0.0, 1.0, 0.0);
    }
    if !(farm.walkers.is_empty() && farm.unmapped.is_empty()) {
        standard.lidar.get_or_insert_default();
    }
    let Standard { body, speed, battery, hopper, mass, .. } = standard;
    let traction_wh = |rolled_m: f64, climb_m: f64| {
        mass.map_or(0.0, |mass| mass.traction_wh(hopper.map_or(0.0, |tank| tank.capacity_kg / 2.0), rolled_m, climb_m))
    };
    let kg_per_m = farm.fields().iter().map(|field| field.yield_kg_per_m2 * field.row_width_m).fold(0.0, f64::max);
    let wh_per_m = battery.drive_wh_per_m
        + battery.harvest_wh_per_m
        + battery.harvest_wh_per_kg * kg_per_m
        + traction_wh(1.0, 0.0);
    let range_m = (rows_m / 8.0).max(2.0 * across_m).max(60.0 * body.length_m());
    let relief_m = farm.terrain.as_ref().map(|terrain| terrain.span_m()).map_or(0.0, |(low_m, high_m)| high_m - low_m);
    let capacity_wh = (range_m * wh_per_m + 2.0 * traction_wh(0.0, relief_m)).ceil();
    let usual_w = (usual.battery.drive_wh_per_m + usual.battery.harvest_wh_per_m) * usual.speed.harvest_mps;
    let size = wh_per_m * speed.top_mps(true) / usual_w;
    let battery = Battery { capacity_wh, idle_w: size * usual.battery.idle_w, ..battery };
    Standard { battery, charger_w: size * usual.charger_w, ..standard }
}

/// Along the side of the farm's box that is nearest the parking places.
fn power_line(bounds: Bounds, parking: Point) -> Vec<Point> {
    let Bounds { low, high } = bounds.grown(0.025 * bounds.size().length());
    let corners = [low, Point::new(high.x, low.y), high, Point::new(low.x, high.y), low];
    let distance_m = |side: &&[Point]| parking.distance_to_segment_m(side[0], side[1]);
    corners.windows(2).min_by(|a, b| distance_m(a).total_cmp(&distance_m(b))).unwrap_or_default().to_vec()
}

/// Good places for two chargers: near the middle of the farm, and cheap to wire.
pub(super) fn charger_places(level: &Level) -> Vec<Point> {
    let (sites, ground) = (Sites::new(level), Bounds::of(level.farm.ground_ring().iter().copied()));
    let robot = Model::Mule.robot(&level.standard);
    let mut places = level.farm.edge_places(&robot);
    places.extend(level.farm.standing_places(&robot, 2 * PARKING_PLACES));
    let drawback_m =
        |at: Point| at.distance_m(ground.low.lerp(ground.high, 0.5)) + 0.5 * level.tap_for(at).distance_m(at);
    places.sort_by(|a, b| drawback_m(a.at).total_cmp(&drawback_m(b.at)));
    let mut chosen: Vec<PlacedCharger> = Vec::new();
    for place in places {
        let at = sites.nearest(place.at, 2.0 * robot.body.length_m(), &chosen);
        chosen.extend(at.map(|at| PlacedCharger { at, kind: ChargerKind::Plug }));
        if chosen.len() == 2 {
            break;
        }
    }
    chosen.into_iter().map(|charger| charger.at).collect()
}
