//! The lines that the cutter's middle follows on each lap.
//!
//! Each is the boundary and the obstacles offset, with its corners rounded so that the machine can drive round them. The
//! roundings share their centres, as laps of one radius would leave a crescent of crop between each two.

use super::FieldJob;
use super::poles::lapped_obstacles;
use crate::field::{Plot, Region};
use crate::geometry::{Point, ring_area_m2};
use crate::planning::VehicleModel;

/// Bends are this many of the machine's planned radii at least, to leave some steering for getting into them.
const CAR_BEND_RADII: f64 = 1.2;
const SPINNER_BEND_RADII: f64 = 0.5;
const WIDEST_BEND_TURNS: f64 = 4.0;
/// Shared centres make the outer laps round corners widely. That may leave this share of the field to the corner
/// passes, or this many squares of the outer radius.
const MOST_ROUNDED_OFF_SHARE: f64 = 0.025;
const MOST_ROUNDED_OFF_SQUARES: f64 = 1.5;
/// More would be a field of laps alone.
pub const MOST_LAPS: usize = 40;

pub struct Contours {
    /// From the fence inward, each with the crop that is still to come on its right.
    pub rings: Vec<Vec<Point>>,
    /// What the laps leave for rows.
    pub for_rows: Region,
    /// What the innermost lap goes round. None if there are no laps.
    pub innermost: Option<Region>,
    /// How far from the fence the laps reach.
    pub depth_m: f64,
}

/// A lap's distance from the fence, and the least distance of the centres of its bends.
#[derive(Clone, Copy)]
struct Offset {
    lap_m: f64,
    centres_m: f64,
}

/// How a field is lapped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lapping {
    pub laps: usize,
    /// Whether each lap is rounded as little as it can be, which takes it further into arms and leaves crescents.
    pub is_tight: bool,
    pub rounds: Rounded,
}

/// The obstacles that get laps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rounded {
    All,
    AllButPoles,
    /// The same, but with one lap each, which leaves room for rows between hedges.
    Once,
}

/// The first lap's distance from the fence.
pub fn first_lap_m(field: &FieldJob, model: &VehicleModel) -> f64 {
    (field.plot.margin_m + field.cutter.width_m / 2.0).max(model.footprint.hull.width_m / 2.0 + 2.0 * model.margin_m)
}

impl Contours {
    /// For rows that may go wherever the machine fits.
    pub fn without_laps(field: &FieldJob, model: &VehicleModel) -> Self {
        let innermost = Some(field.plot.inset(first_lap_m(field, model)));
        Self {
            rings: Vec::new(),
            for_rows: field.plot.inset(first_lap_m(field, model) + field.cutter.width_m / 2.0),
            innermost,
            depth_m: 0.0,
        }
    }

    pub fn new(field: &FieldJob, model: &VehicleModel, lapping: Lapping) -> Self {
        let [lapped, lapped_once] = match lapping.rounds {
            Rounded::All => [field.plot.obstacles.to_vec(), Vec::new()],
            Rounded::AllButPoles => [lapped_obstacles(field, model), Vec::new()],
            Rounded::Once => [Vec::new(), lapped_obstacles(field, model)],
        };
        let field = &FieldJob { plot: Plot { obstacles: &lapped, ..field.plot }, ..*field };
        let (plot, half_m, first_m) = (&field.plot, field.cutter.width_m / 2.0, first_lap_m(field, model));
        let offset = |lap: usize| {
            let lap_m = first_m + lap as f64 * plot.row_width_m;
            Offset { lap_m, centres_m: lap_m + bend_m(model, field.cutter.ahead_m, lap_m) }
        };
        let offsets: Vec<Offset> = (0..lapping.laps).map(offset).collect();
        let Some(last) = offsets.last() else {
            return Self { rings: Vec::new(), for_rows: plot.crop_region(), innermost: None, depth_m: 0.0 };
        };
        let shared_m = if lapping.is_tight { offsets[0].centres_m } else { shared_centres_m(field, &offsets) };
        let shared = plot.inset(shared_m);
        let lap = |offset: &Offset| {
            let own = (offset.centres_m > shared_m).then(|| plot.inset(offset.centres_m));
            let rounded = own.as_ref().unwrap_or(&shared).grown(offset.centres_m.max(shared_m) - offset.lap_m);
            with_necks(field, rounded, offset.lap_m)
        };
        let mut laps: Vec<Region> = offsets.iter().map(lap).collect();
        let mut rings: Vec<Vec<Point>> = laps.iter().flat_map(Region::rings).collect();
        if !lapped_once.is_empty() {
            let all = Plot { obstacles: &lapped_once, ..*plot }.inset(first_m).rings();
            rings.extend(all.into_iter().filter(|ring| ring_area_m2(ring) < 0.0));
        }
        rings.iter_mut().for_each(|ring| ring.reverse());
        let innermost = laps.swap_remove(offsets.len() - 1);
        Self { rings, for_rows: innermost.grown(-half_m), innermost: Some(innermost), depth_m: last.lap_m + half_m }
    }
}

/// The depth of stubble in which the machine turns with ease. One that spins has to get its axle out of the crop first.
pub fn turning_room_m(model: &VehicleModel) -> f64 {
    model.headland_m() + if model.spins { model.cuts_ahead_m() } else { 0.0 }
}

/// As many as fit in the headland. Where any heading will do, enough to turn in.
pub fn usual_laps(field: &FieldJob, model: &VehicleModel) -> usize {
    let (plot, first_m) = (&field.plot, first_lap_m(field, model));
    let within = |depth_m: f64| ((depth_m - plot.margin_m) / plot.row_width_m + 1e-6).floor();
    let needed = match plot.any_heading && plot.margin_m < model.headland_m() {
        // A machine that cannot shunt needs all of its room.
        true if !model.reverses && !model.spins => within(model.headland_m()) + 1.0,
        true => within(turning_room_m(model)).max(1.0),
        false => 0.0,
    };
    // Beyond the headland a lap would harvest nothing, and trample. A cutter wider than the rows takes it there sooner.
    let harvesting = ((plot.headland_m - first_m - model.body.width_m / 2.0) / plot.row_width_m + 1.0).floor();
    let most = if plot.any_heading { f64::INFINITY } else { harvesting.max(1.0) };
    (within(plot.headland_m).min(most).max(needed).max(0.0) as usize).min(MOST_LAPS)
}

/// The tightest circle of the cutter's middle that keeps the whole machine off a fence `lap_m` outside it.
fn bend_m(model: &VehicleModel, ahead_m: f64, lap_m: f64) -> f64 {
    let footprint = model.footprint.grown(1.5 * model.margin_m);
    let fits = |radius_m: f64| {
        let corners_m = footprint
            .parts()
            .iter()
            .map(|part| Point::new(radius_m + part.width_m / 2.0, part.ahead_m.max(part.behind_m)).length());
        corners_m.fold(0.0, f64::max) <= Point::new(radius_m, ahead_m).length() + lap_m
    };
    let mut radius_m = model.radius_m * if model.spins { SPINNER_BEND_RADII } else { CAR_BEND_RADII };
    while !fits(radius_m) && radius_m < WIDEST_BEND_TURNS * model.turn_m() {
        radius_m *= 1.05;
    }
    Point::new(radius_m, ahead_m).length()
}

/// The centres that as many laps as possible share. A field with thin arms has them nearer the fence, for fewer laps.
fn shared_centres_m(field: &FieldJob, offsets: &[Offset]) -> f64 {
    let first = offsets[0];
    let lapped_m2 = |centres_m: f64| field.plot.inset(centres_m).grown(centres_m - first.lap_m).area_m2();
    let most_m2 = lapped_m2(first.centres_m);
    let loses_little = |centres_m: &f64| {
        let allowed_m2 =
            (MOST_ROUNDED_OFF_SHARE * most_m2).max(MOST_ROUNDED_OFF_SQUARES * (centres_m - first.lap_m).powi(2));
        most_m2 - lapped_m2(*centres_m) <= allowed_m2.min(most_m2 / 2.0)
    };
    offsets
        .iter()
        .rev()
        .map(|offset| offset.centres_m.max(first.centres_m))
        .find(loses_little)
        .unwrap_or(first.centres_m)
}

/// Rounding takes off all that is too narrow to turn in. A lap can still drive through such a place if there is room beyond.
fn with_necks(field: &FieldJob, rounded: Region, lap_m: f64) -> Region {
    let (lobes, seam_m) = (rounded.parts(), field.plot.row_width_m / 50.0);
    if lobes.len() < 2 {
        return rounded;
    }
    let taken_off = field.plot.inset(lap_m).without(&rounded.grown(seam_m)).parts();
    let large = taken_off.iter().filter(|part| part.area_m2() > field.plot.row_width_m.powi(2));
    let joins_two = |part: &Region| {
        part.shared_with(&rounded).parts().len() > 1
            && lobes.iter().filter(|lobe| !lobe.shared_with(part).is_empty()).nth(1).is_some()
    };
    let necks: Vec<Region> = large.map(|part| part.grown(2.0 * seam_m)).filter(joins_two).collect();
    Region::union_of(necks.iter().chain([&rounded]))
}
