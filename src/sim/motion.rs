//! Moves each robot exactly along the arc of its speed and turn rate. One that would touch something stops dead.

use bevy::ecs::prelude::*;

use super::components::{Farm, Intent, Ledger, Motion, Robot};
use super::schedule::Phase;
use crate::fleet::Spec;
use crate::geometry::{Map, Piece, Point, Pose, Rect};
use crate::vehicle::{SPIN_RAD_PER_S, TICK_S, Twist};

pub fn plugin(schedule: &mut Schedule) {
    schedule.add_systems(drive.in_set(Phase::Move));
}

/// The true bodies. A robot that is far from everything is not tested again until it could be near.
#[derive(Resource, Default)]
pub struct Bodies {
    /// Set after anything but driving may have moved a body, changed a speed or added an obstacle.
    pub are_stale: bool,
    rects: Vec<Rect>,
    safe_until_tick: Vec<u64>,
    /// The most that any body's centre moves in a tick, and the largest circle round a body.
    step_m: f64,
    radius_m: f64,
}

impl Bodies {
    fn refresh<'a>(&mut self, robots: impl Iterator<Item = (&'a Robot, &'a Motion)>) {
        *self = Self::default();
        for (robot, motion) in robots {
            let Spec { build, limits, .. } = &robot.spec;
            let turn_rad_per_s =
                if build.spins { SPIN_RAD_PER_S } else { limits.speed.travel_mps / limits.turn_radius_m };
            let centre_mps = Point::new(limits.speed.travel_mps, turn_rad_per_s * build.body.length_m() / 2.0).length();
            let rect = build.body.at(&motion.pose);
            (self.step_m, self.radius_m) = (self.step_m.max(centre_mps * TICK_S), self.radius_m.max(rect.radius_m()));
            self.rects.push(rect);
            self.safe_until_tick.push(0);
        }
    }

    /// Moves the robot's body, unless it would touch something.
    fn try_move(&mut self, robot: &Robot, (from, to): (&Pose, &Pose), piece: &Piece, map: &Map, tick: u64) -> bool {
        let (body, own) = (&robot.spec.build.body, robot.number);
        let rect = body.at(to);
        if tick >= self.safe_until_tick[own] {
            let others = || self.rects.iter().enumerate().filter(|&(other, _)| other != own).map(|(_, other)| other);
            let nearest_m2 =
                others().map(|other| (other.centre - rect.centre).length_squared()).fold(f64::INFINITY, f64::min);
            let robot_room_m = nearest_m2.sqrt() - 2.0 * self.radius_m;
            let map_room_m = map.least_clearance_m(rect.centre) - rect.radius_m();
            let is_near =
                |other: &&Rect| (other.centre - rect.centre).length_squared() <= (2.0 * self.radius_m).powi(2);
            if (robot_room_m <= 0.0 && others().filter(is_near).any(|other| other.overlaps(&rect)))
                || (map_room_m <= self.step_m && !map.lets_pass(body, from, piece))
            {
                return false;
            }
            self.safe_until_tick[own] = tick + (map_room_m.min(robot_room_m / 2.0) / self.step_m) as u64;
        }
        self.rects[own] = rect;
        true
    }
}

fn drive(
    mut farm: ResMut<Farm>,
    mut bodies: ResMut<Bodies>,
    mut robots: Query<(&Robot, &Intent, &mut Motion, &mut Ledger)>,
) {
    if bodies.are_stale || farm.tick == 0 {
        bodies.refresh(robots.iter().map(|(robot, _, motion, _)| (robot, motion)));
    }
    for (robot, intent, motion, mut ledger) in &mut robots {
        let (motion, slip) = (motion.into_inner(), &robot.spec.slip);
        motion.previous = motion.pose;
        motion.twist = robot.spec.limits.clamp(intent.twist, motion.twist.speed_mps, intent.cutting);
        motion.cutting = intent.cutting && !motion.is_still();
        if motion.is_still() {
            continue;
        }
        let wheels = motion.wheels();
        let piece =
            if slip.is_off() { wheels } else { slip.true_motion(wheels, motion.twist.speed_mps, &mut motion.dice) };
        let pose = piece.end_from(&motion.pose);
        if !bodies.try_move(robot, (&motion.pose, &pose), &piece, &farm.land.map, farm.tick) {
            (motion.twist, motion.cutting, motion.is_adrift, farm.has_mishap) = (Twist::default(), false, true, true);
            if !std::mem::replace(&mut motion.is_touching, true) {
                ledger.collisions += 1;
                let now_s = farm.time_s();
                farm.log.add(now_s, Some(robot.number), pose.at, "Collided, and stopped dead");
            }
            continue;
        }
        // Inching up to the same thing again is the same collision.
        motion.is_touching &= motion.twist.speed_mps.abs() < 0.6 * robot.spec.limits.speed.harvest_mps;
        motion.pose = pose;
        motion.believed = if slip.is_off() { pose } else { wheels.end_from(&motion.believed) };
        if slip.fix_every_s.is_some_and(|every_s| farm.tick.is_multiple_of(((every_s / TICK_S).round() as u64).max(1)))
        {
            motion.believed = slip.after_fix(&motion.believed, &pose, &mut motion.dice);
        }
        ledger.driven_m += piece.travel_m.abs();
    }
}
