//! Where a robot can join a pass.

use super::lap::{junctions_m, lane_change};
use crate::field::{Crop, Foreseen, Pass, Span};
use crate::fleet::Ego;
use crate::fleet::tuning::{BACKS_OFF_TURNS, LAP_BLOCKED_TURNS, OVERRUN_M};
use crate::geometry::{Path, Piece, Pose};
use crate::vehicle::TICK_S;

const MOST_STEPS_TO_OPEN_GROUND: u32 = 4000;
/// A robot on a pass can go on with it if its cutter is no further than this into the crop.
const INTO_ROW_M: f64 = 0.1;

/// Where a robot joins a pass, for a run up it (`direction` 1) or down (−1).
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub row: usize,
    pub direction: f64,
    pub pose: Pose,
    /// How far along the pass that is.
    pub along_m: f64,
}

impl Entry {
    fn at(crop: &Crop, row: usize, direction: f64, along_m: f64) -> Self {
        Self { row, direction, pose: crop.passes()[row].course.pose_at(along_m, direction), along_m }
    }

    pub(super) fn path(&self, crop: &Crop, run_m: f64) -> Path {
        crop.passes()[self.row].course.path(self.pose, self.along_m, self.direction, run_m)
    }

    /// Where along the pass the cutter is after `run_m`.
    pub(super) fn cutter_m(&self, ego: &Ego, run_m: f64) -> f64 {
        self.along_m + self.direction * (run_m + ego.spec.model.cuts_ahead_m())
    }

    /// The run after which the cutter is at `along_m`.
    pub(super) fn run_to_m(&self, ego: &Ego, along_m: f64) -> f64 {
        self.direction * (along_m - self.cutter_m(ego, 0.0))
    }
}

/// Where the pass can be entered. A lap's entries are in the order in which to try them.
pub fn entries(ego: &Ego, row: usize) -> Vec<Entry> {
    let (crop, before_m) = (&ego.land.crop, lead_m(ego) + ego.spec.model.cuts_ahead_m());
    let nominal =
        |direction: f64| Entry::at(crop, row, direction, crop.passes()[row].front_m(direction) - direction * before_m);
    if !crop.passes()[row].course.is_straight() {
        // A lap is traced for one direction. The other is for when an obstacle has appeared on it.
        let along_lap = |direction: f64| {
            let junctions_m = junctions_m(&ego.space(), row, nominal(direction).along_m, direction);
            junctions_m.into_iter().map(move |along_m| Entry::at(crop, row, direction, along_m))
        };
        let (usual, beyond_m): (Vec<Entry>, _) =
            (along_lap(1.0).collect(), nominal(1.0).along_m + LAP_BLOCKED_TURNS * ego.turn_m());
        let is_blocked = free_run_m(ego, &usual[0].path(crop, beyond_m - usual[0].along_m)).is_some();
        let entries = is_blocked.then(|| along_lap(-1.0)).into_iter().flatten().chain(usual);
        return entries.collect();
    }
    let entry = |nominal: Entry| {
        let back_m = to_open_ground_m(ego, row, &nominal.pose, -1.0)?;
        Some(Entry::at(crop, row, nominal.direction, nominal.along_m - nominal.direction * back_m))
    };
    let has_room = |entry: &Entry| ego.space().can_creep_to(&entry.pose);
    [1.0, -1.0].map(nominal).into_iter().filter_map(entry).filter(has_room).collect()
}

/// The way into a lap for a robot that stands in the one beside it, a little behind its front.
pub fn entry_from_beside(ego: &Ego, lap: usize) -> Option<(Entry, Path)> {
    let (crop, others) = (&ego.land.crop, ego.others());
    let (pass, reach_m) = (&crop.passes()[lap], BACKS_OFF_TURNS * ego.turn_m());
    let front_m = pass.left.low_m - lead_m(ego) - ego.spec.model.cuts_ahead_m();
    let is_near = pass.left.low_m > pass.whole.low_m + reach_m
        && pass.course.point_at(front_m).distance_m(ego.pose().at) < reach_m;
    let spaces =
        [ego.space().among(&others), ego.space()].into_iter().filter(|_| is_near && !pass.course.is_straight());
    let (path, along_m) =
        spaces.into_iter().find_map(|space| lane_change(&space, &ego.pose(), &pass.course, front_m))?;
    Some((Entry::at(crop, lap, 1.0, along_m), path))
}

/// The unfinished pass that the robot stands in, if it stopped there half way.
pub fn entry_underfoot(ego: &Ego) -> Option<Entry> {
    let (crop, pose) = (&ego.land.crop, ego.pose());
    let entries = crop.passes_through(pose.at).filter(|&row| !crop.passes()[row].is_cut()).flat_map(|row| {
        let places = crop.passes()[row].course.places_of(&pose).into_iter();
        places.map(move |(along_m, direction)| Entry { row, direction, pose, along_m })
    });
    entries.into_iter().find(|entry| {
        let pass: &Pass = &crop.passes()[entry.row];
        let reach_m = if pass.course.is_straight() { 2.0 * ego.spec.model.body.length_m() } else { f64::INFINITY };
        (-INTO_ROW_M..=reach_m).contains(&entry.run_to_m(ego, pass.front_m(entry.direction)))
    })
}

/// How far before the crop the cutter goes on.
pub fn lead_m(ego: &Ego) -> f64 {
    OVERRUN_M + ego.spec.limits.speed.harvest_mps * TICK_S + stray_m(ego)
}

pub fn stray_m(ego: &Ego) -> f64 {
    if ego.spec.model.strays { ego.spec.model.margin_m } else { 0.0 }
}

/// How far from `pose` along the row the axle is clear of the neighbouring rows, which one wider than the cutter may not be.
pub fn to_open_ground_m(ego: &Ego, row: usize, pose: &Pose, gear: f64) -> Option<f64> {
    let space = ego.space().foreseeing(Some(Foreseen { row, left: Span::EMPTY }));
    let step_m = ego.spec.model.body.width_m / 2.0;
    let mut distances_m = (0..MOST_STEPS_TO_OPEN_GROUND).map(|step| f64::from(step) * step_m);
    distances_m.find(|distance_m| space.axle_passes(&pose.ahead(gear * distance_m), &Piece::straight(0.0)))
}

/// How much of `path` the body can drive before it meets an obstacle. None if all of it.
pub fn free_run_m(ego: &Ego, path: &Path) -> Option<f64> {
    let (space, mut done_m) = (ego.space().eased_for(&path.start()), 0.0);
    path.placed().find_map(|(from, piece)| {
        let free_m = space.free_run_m(&from, &piece);
        done_m += free_m;
        (free_m < piece.travel_m).then_some(done_m)
    })
}
