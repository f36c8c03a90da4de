//! Passes that open the way for others are in nobody's share. A robot takes one when its own next row waits for it.

use std::collections::{BTreeSet, VecDeque};

use super::Workload;
use crate::field::PassKind;

/// The pass that `robot` should cut before any of its `own`, if there is one.
pub fn pass_to_open(robot: usize, own: &VecDeque<usize>, work: &Workload) -> Option<usize> {
    let crop = &work.land.crop;
    if crop.stands().is_empty() {
        return None;
    }
    let at = work.crew.members[robot].at;
    let distance_m = |pass: &usize| crop.ends_of(*pass)[0].distance_m(at);
    let opening = || (0..work.rows()).filter(|&pass| crop.passes()[pass].opens && work.is_open_to(robot, pass));
    // A lap that is left half way is a dead end, which every trip would have to go round.
    if let Some(lap) = opening().find(|&lap| work.is_at_front_of(robot, lap)) {
        return Some(lap);
    }
    let next_row = own.iter().find(|&&pass| crop.passes()[pass].kind == PassKind::Row);
    let needed = next_row.and_then(|&row| first_awaited(robot, row, work)).map(|needed| {
        // The outermost lap leads, so that the others have its stubble beside them.
        let is_outer_lap = |pass: usize| crop.passes()[pass].kind == PassKind::Lap && crop.passes()[pass].opens;
        let outer = (0..needed).filter(|&lap| {
            is_outer_lap(needed) && is_outer_lap(lap) && crop.passes()[lap].field == crop.passes()[needed].field
        });
        outer.into_iter().find(|&lap| work.is_open_to(robot, lap)).unwrap_or(needed)
    });
    if needed.is_some() || own.iter().any(|&pass| work.is_open_to(robot, pass)) {
        return needed;
    }
    opening().min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)))
}

/// Of the passes that `row` waits for, directly or through others, the first in the plan that can be cut now.
fn first_awaited(robot: usize, row: usize, work: &Workload) -> Option<usize> {
    let (mut awaited, mut unvisited) = (BTreeSet::new(), vec![row]);
    while let Some(pass) = unvisited.pop() {
        unvisited.extend(work.awaited_by(robot, pass).filter(|&other| awaited.insert(other)));
    }
    awaited.into_iter().find(|&pass| work.is_open_to(robot, pass))
}
