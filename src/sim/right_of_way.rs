//! Tells each robot how far it may drive before it has to let another pass.

use bevy::ecs::prelude::*;

use super::components::{Farm, Robot, Tracker};
use super::schedule::Phase;

pub fn plugin(schedule: &mut Schedule) {
    schedule.add_systems(clear_ways.in_set(Phase::Yield));
}

fn clear_ways(mut farm: ResMut<Farm>, mut robots: Query<(&Robot, &mut Tracker)>) {
    for (robot, mut tracker) in &mut robots {
        farm.traffic.clear_way(robot.number, &mut tracker);
    }
}
