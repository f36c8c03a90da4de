//! Where a robot can join a pass.

use super::lap::{junctions_m, lane_change};
use crate::field::{Crop, Foreseen, Pass, PassKind, Span};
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
    pub(super) fn at(crop: &Crop, row: usize, direction: f64, along_m: f64) -> Self {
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

/// Where the pass can be entered. Entries for one direction are in the order in which to try them.
pub fn entries(ego: &Ego, row: usize) -> Vec<Entry> {
    let (crop, before_m) = (&ego.land.crop, lead_m(ego) + ego.spec.model.cuts_ahead_m());
    let nominal =
        |direction: f64| Entry::at(crop, row, direction, crop.passes()[row].front_m(direction) - direction * before_m);
    let junctions = |direction: f64| {
        let junctions_m = junctions_m(&ego.space(), row, nominal(direction).along_m, direction);
        junctions_m.into_iter().map(move |along_m| Entry::at(crop, row, direction, along_m))
    };
    if crop.passes()[row].is_one_way() {
        // The other direction is for when an obstacle has appeared on it.
        let (usual, beyond_m): (Vec<Entry>, _) =
            (junctions(1.0).collect(), nominal(1.0).along_m + LAP_BLOCKED_TURNS * ego.turn_m());
        let is_blocked = free_run_m(ego, &usual[0].path(crop, beyond_m - usual[0].along_m)).is_some();
        let entries = is_blocked.then(|| junctions(-1.0)).into_iter().flatten().chain(usual);
        return entries.collect();
    }
    let from_an_end = |nominal: Entry| -> Vec<Entry> {
        let Entry { direction, along_m, .. } = nominal;
        if crop.passes()[row].has_winding_stubble(direction) {
            return junctions(direction).collect();
        }
        let back_m = to_open_ground_m(ego, &nominal, -1.0);
        back_m.map(|back_m| Entry::at(crop, row, direction, along_m - direction * back_m)).into_iter().collect()
    };
    let [up, down] = [1.0, -1.0].map(nominal).map(from_an_end);
    let in_turn = (0..up.len().max(down.len())).flat_map(|place| [up.get(place), down.get(place)]);
    in_turn.flatten().copied().filter(|entry| ego.space().can_creep_to(&entry.pose)).collect()
}

/// The way into a lap for a robot that stands in the one beside it, a little behind its front.
pub fn entry_from_beside(ego: &Ego, lap: usize) -> Option<(Entry, Path)> {
    let (crop, others) = (&ego.land.crop, ego.others());
    let (pass, reach_m) = (&crop.passes()[lap], BACKS_OFF_TURNS * ego.turn_m());
    let front_m = pass.left.low_m - lead_m(ego) - ego.spec.model.cuts_ahead_m();
    let is_near = pass.left.low_m > pass.whole.low_m + reach_m
        && pass.course.point_at(front_m).distance_m(ego.pose().at) < reach_m;
    let spaces =
        [ego.space().among(&others), ego.space()].into_iter().filter(|_| is_near && pass.kind == PassKind::Lap);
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
        let reach_m = if pass.has_winding_stubble(entry.direction) {
            f64::INFINITY
        } else {
            2.0 * ego.spec.model.body.length_m()
        };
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

/// How far from `from` along its row the axle is clear of the neighbouring rows, which one wider than the cutter may not be.
pub fn to_open_ground_m(ego: &Ego, from: &Entry, gear: f64) -> Option<f64> {
    let space = ego.space().foreseeing(Some(Foreseen { row: from.row, left: Span::EMPTY }));
    let (course, step_m) = (&ego.land.crop.passes()[from.row].course, ego.spec.model.body.width_m / 2.0);
    let pose_at = |distance_m: f64| course.pose_at(from.along_m + from.direction * gear * distance_m, from.direction);
    let mut distances_m = (0..MOST_STEPS_TO_OPEN_GROUND).map(|step| f64::from(step) * step_m);
    distances_m.find(|&distance_m| space.axle_passes(&pose_at(distance_m), &Piece::straight(0.0)))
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
