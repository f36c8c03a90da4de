//! Most ticks find a robot on a straight line at an even speed, or standing. Its tracker would find nothing to correct, so
//! such a tick repeats the one before it.

use super::motion::Bodies;
use super::rig::Rig;
use crate::fleet::Duty;
use crate::vehicle::TICK_S;

/// Moves the robot straight on, if it is on course and far from anything. Returns whether it is.
pub fn roll_on(rig: &mut Rig, bodies: &mut Bodies, tick: u64) -> bool {
    let Rig { robot, motion, follower, tracker, sensor, totals, .. } = rig;
    let is_cruising = motion.is_on_course
        && bodies.is_safe(robot.number, tick)
        && sensor.protection.top_mps >= motion.twist.speed_mps
        && tracker.is_the_scenes
        && follower.roll_on();
    if is_cruising {
        let step_m = motion.twist.speed_mps * TICK_S;
        let pose = motion.pose.ahead(step_m);
        (motion.previous, motion.pose, motion.estimate) = (motion.pose, pose, pose);
        bodies.slide(robot.number, pose);
        totals.driven_m += step_m;
    }
    is_cruising
}

/// Whether the robot stood in the last tick, and nothing asks it to move.
pub fn stands_on(Rig { status, motion, follower, .. }: &Rig) -> bool {
    follower.leg().is_none() && motion.is_still() && !matches!(status.duty(), Duty::Manual { .. })
}
