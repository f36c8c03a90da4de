//! Turns the desired pose, or a person's keys, into a speed and a turn rate.

use bevy::ecs::prelude::*;

use super::components::{Intent, Mind, Motion, Robot, Tracker};
use super::schedule::Phase;
use crate::fleet::Duty;
use crate::vehicle::{Limits, SPIN_RAD_PER_S, Twist};

pub fn plugin(schedule: &mut Schedule) {
    schedule.add_systems(track.in_set(Phase::Track));
}

fn track(mut robots: Query<(&Robot, &Mind, &Motion, &mut Tracker, &mut Intent)>) {
    for (robot, mind, motion, mut tracker, mut intent) in &mut robots {
        let (twist, cutting) = match mind.duty {
            Duty::Manual { throttle, steer, cutter } => {
                by_hand(&robot.spec.limits, motion.twist.speed_mps, throttle, steer, cutter)
            }
            _ => tracker.step(&robot.spec.gains, &motion.believed, motion.twist.speed_mps),
        };
        *intent = Intent { twist, cutting };
    }
}

/// The cutter comes on once the robot has slowed to its harvesting speed.
fn by_hand(limits: &Limits, speed_mps: f64, throttle: f64, steer: f64, cutter: bool) -> (Twist, bool) {
    let top_mps = limits.speed.top_mps(cutter);
    let turn_rad_per_s = if limits.turn_radius_m > 0.0 { speed_mps / limits.turn_radius_m } else { SPIN_RAD_PER_S };
    (
        Twist { speed_mps: throttle * top_mps, turn_rad_per_s: steer * turn_rad_per_s },
        cutter && speed_mps.abs() <= top_mps,
    )
}
