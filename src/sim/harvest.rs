//! Counts what each true pose swept, and ticks off the rows.

use super::components::Motion;
use super::events::{EventKind, Reports};
use super::loads::gather;
use super::motion::Bodies;
use super::resources::Yield;
use super::rig::Rig;
use crate::field::{CoverageGrid, Crop, MOST_SKEW, Span, beyond};
use crate::fleet::{Duty, Land, Task};
use crate::geometry::Point;

const MOST_TRAMPLED_SPOTS: usize = 20_000;
/// A robot's cut is counted after one of its lengths, or after up to this many while that is under this share of the job.
const LONGEST_STROKE_LENGTHS: f64 = 6.0;
const MOST_UNCOUNTED_SHARE: f64 = 5e-4;
/// By hand, a row counts as cut if the robot keeps within this share of its width from its middle.
const HAND_SLACK: f64 = 0.25;

/// Returns whether a pass or a route has advanced.
pub fn harvest(rig: &mut Rig, land: &mut Land, (crop, bodies): (&mut Yield, &Bodies), reports: &mut Reports) -> bool {
    let Rig { robot, status, motion, follower, stroke, load, charge, totals, .. } = rig;
    let Land { crop: rows, yields_kg_per_m2, .. } = land;
    let Yield { grid, trampled_spots, factor, .. } = &mut *crop;
    let weight_kg = |grid: &CoverageGrid| {
        grid.harvested_m2().zip(&*yields_kg_per_m2).map(|(area_m2, kg_per_m2)| area_m2 * kg_per_m2).sum::<f64>()
    };
    let is_weighed =
        robot.spec.task == Task::Harvest && (robot.spec.hopper.is_some() || robot.spec.battery.harvest_wh_per_kg > 0.0);
    let before_kg = is_weighed.then(|| weight_kg(grid));
    let (from, to) = (&motion.previous, &motion.pose);
    let (cutter, axle_m) = (robot.spec.model.cutter, robot.spec.model.body.width_m);
    let is_cutting = motion.cutting && from.facing().dot(to.at - from.at) > 0.0;
    let has_trampled = match motion.is_still() {
        true => grid.settle(stroke, cutter, axle_m),
        false => grid.sweep(stroke, (from, to), is_cutting, (cutter, axle_m)),
    };
    if is_cutting && stroke.has_just_begun(from) && robot.spec.hopper.is_none() {
        // The crop is counted before another robot can get to it, and soon if a battery pays for it.
        let (length_m, must_keep_up) = (robot.spec.model.body.length_m(), is_weighed || follower.leg().is_none());
        let alone_m = if must_keep_up { 0.0 } else { bodies.ticks_alone(robot.number) * from.at.distance_m(to.at) };
        stroke.allow(
            length_m,
            alone_m.min(MOST_UNCOUNTED_SHARE * rows.whole_m()).clamp(length_m, LONGEST_STROKE_LENGTHS * length_m),
        );
    }
    let is_news = |last: &Point| last.distance_m(to.at) > axle_m / 3.0;
    if has_trampled && trampled_spots.len() < MOST_TRAMPLED_SPOTS && trampled_spots.last().is_none_or(is_news) {
        trampled_spots.push(to.at);
    }
    if let Some(gathered_kg) = before_kg.map(|before_kg| *factor * (weight_kg(grid) - before_kg)) {
        charge.cut_kg = gathered_kg;
        gather(&robot.spec, gathered_kg, load, totals, crop);
    }
    let cut = match status.duty() {
        // The job goes by the plan: a robot cannot know what its slip has left standing.
        duty @ Duty::Harvesting { .. } if motion.cutting => duty.cut_at(follower.odometer_m),
        Duty::Harvesting { row, .. } => {
            rows.settle(row);
            return false;
        }
        _ => is_cutting.then(|| unplanned_cut(rows, motion, robot.spec.model.cuts_ahead_m())).flatten(),
    };
    let cut_before_m = rows.cut_m();
    if let Some((row, left)) = cut.filter(|&(row, _)| !rows.passes()[row].is_cut()) {
        rows.cut_down_to(row, left);
        if rows.passes()[row].is_cut() {
            reports.tell(Some(robot.number), to.at, EventKind::RowFinished { row });
        }
    }
    rows.cut_m() > cut_before_m || (matches!(status.duty(), Duty::Touring { .. }) && !motion.is_still())
}

/// A row that is cut by hand, or by a robot that is rolling to a stop, shrinks if the cut began at its end.
fn unplanned_cut(crop: &Crop, motion: &Motion, ahead_m: f64) -> Option<(usize, Span)> {
    let (slack_m, [from, to]) =
        (HAND_SLACK * crop.row_width_m(), [motion.previous, motion.pose].map(|pose| pose.ahead(ahead_m)));
    let row = crop.row_at(to.at, slack_m)?;
    let pass = &crop.passes()[row];
    let to_m = *pass.course.nearest_m(to.at).first()?;
    let line = pass.course.pose_at(to_m, 1.0);
    let from_m = to_m + line.to_local(from.at).x;
    let (direction, is_aligned) = ((to_m - from_m).signum(), line.facing().cross(to.facing()).abs() <= MOST_SKEW);
    (is_aligned && direction * (from_m - pass.front_m(direction)) <= slack_m).then(|| (row, beyond(to_m, direction)))
}
