//! Counts what each true pose swept, and ticks off the rows.

use bevy::ecs::prelude::*;

use super::components::{Cutter, Farm, Mind, Motion, Robot, Tracker, Yield};
use super::schedule::Phase;
use crate::field::Crop;
use crate::fleet::{Duty, beyond};
use crate::geometry::Point;

const MOST_TRAMPLED_SPOTS: usize = 20_000;
/// By hand, a row counts as cut if the robot keeps within this share of its width from its middle.
const HAND_SLACK: f64 = 0.25;

pub fn plugin(schedule: &mut Schedule) {
    schedule.add_systems(harvest.in_set(Phase::Harvest));
}

fn harvest(
    mut farm: ResMut<Farm>,
    mut crop: ResMut<Yield>,
    mut robots: Query<(&Robot, &Mind, &Motion, &Tracker, &mut Cutter)>,
) {
    let (farm, Yield { tally, trampled_spots, .. }) = (&mut *farm, &mut *crop);
    for (robot, mind, motion, tracker, mut cutter) in &mut robots {
        let (from, to) = (&motion.previous, &motion.pose);
        let is_cutting = motion.cutting && tally.cuts_between(from, to);
        if is_cutting {
            tally.cut(&mut cutter.0, from, to);
        } else {
            tally.settle(&mut cutter.0);
            let width_m = robot.spec.build.body.width_m;
            let is_news = |last: &Point| last.distance_m(to.at) > width_m / 3.0;
            if !motion.is_still()
                && tally.trample(from, to, width_m)
                && trampled_spots.len() < MOST_TRAMPLED_SPOTS
                && trampled_spots.last().is_none_or(is_news)
            {
                trampled_spots.push(to.at);
            }
        }
        let cut_before_m = farm.land.crop.cut_m();
        match mind.duty {
            // The job goes by the plan: a robot cannot know what its slip has left standing.
            Duty::Harvesting { row, direction, until_m, .. } if motion.cutting => {
                let reached_m = (direction * farm.land.crop.along_m(tracker.desired.at)).min(direction * until_m);
                farm.land.crop.cut_down_to(row, beyond(direction * reached_m, direction));
            }
            _ if is_cutting => tick_off_unplanned(&mut farm.land.crop, motion),
            _ => {}
        }
        if farm.land.crop.cut_m() > cut_before_m || (matches!(mind.duty, Duty::Touring { .. }) && !motion.is_still()) {
            farm.worked_until_tick = farm.tick + 1;
        }
    }
}

/// A row that is cut by hand, or by a robot that is rolling to a stop, shrinks if the cut began at its end.
fn tick_off_unplanned(crop: &mut Crop, motion: &Motion) {
    let slack_m = HAND_SLACK * crop.row_width_m();
    let Some(row) = crop.row_at(motion.pose.at, slack_m) else { return };
    let (from_m, to_m, left) = (crop.along_m(motion.previous.at), crop.along_m(motion.pose.at), crop.rows()[row].left);
    let (direction, front_m) = if to_m > from_m { (1.0, left.low_m) } else { (-1.0, left.high_m) };
    if direction * (from_m - front_m) <= slack_m {
        crop.cut_down_to(row, beyond(to_m, direction));
    }
}
