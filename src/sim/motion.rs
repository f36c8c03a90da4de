//! Moves each robot exactly along the arc of its speed and turn rate. One that would touch something stops dead.

use bevy::ecs::prelude::*;

use super::components::{Motion, Robot};
use super::events::{EventKind, Reports};
use super::rig::{Intent, Rig};
use crate::fleet::Spec;
use crate::geometry::{Footprint, Map, Piece, Point, Pose, Rect};
use crate::vehicle::{PLANNED_SHARE, SPIN_RAD_PER_S, TICK_S, Twist};

/// Far finer than plans are checked to, so that what a plan rightly allowed is never a collision.
const TOUCHING_M: f64 = 1e-4;
/// A robot that has not regained this share of its cutting speed is still inching up to what it last touched.
const INCHING_SHARE: f64 = 0.6;
/// A robot this near the speed of its desired pose falls behind by less than a micrometre before it is tracked again.
const SAME_SPEED_MPS: f64 = 1e-7;

/// The true bodies. A robot that is far from everything is not tested again until it could be near.
#[derive(Resource, Clone, Default)]
pub struct Bodies {
    /// Set after anything but driving may have moved a body, changed a speed or added an obstacle.
    pub are_stale: bool,
    /// The hulls, and the shapes within them.
    rects: Vec<Rect>,
    shapes: Vec<(Footprint, Pose)>,
    safe_until_tick: Vec<u64>,
    /// The most that any body's centre moves in a tick, and the largest circle round a body.
    step_m: f64,
    radius_m: f64,
}

impl Bodies {
    pub fn of(rigs: &[Rig]) -> Self {
        let mut bodies = Self::default();
        rigs.iter().for_each(|rig| bodies.add(rig.robot, rig.motion));
        bodies
    }

    fn add(&mut self, robot: &Robot, motion: &Motion) {
        let Spec { model, limits, .. } = &robot.spec;
        let turn_rad_per_s = if model.spins { SPIN_RAD_PER_S } else { limits.speed.travel_mps / limits.turn_radius_m };
        let centre_mps =
            Point::new(limits.speed.travel_mps, turn_rad_per_s * model.footprint.hull.length_m() / 2.0).length();
        let rect = model.footprint.hull.at(&motion.pose);
        (self.step_m, self.radius_m) = (self.step_m.max(centre_mps * TICK_S), self.radius_m.max(rect.radius_m()));
        self.rects.push(rect);
        self.shapes.push((model.footprint, motion.pose));
        self.safe_until_tick.push(0);
    }

    /// About how far the robot can go before it could touch the map, or a robot that comes towards it.
    fn room_m(&self, robot: usize, map: &Map) -> f64 {
        let rect = &self.rects[robot];
        (map.least_clearance_m(rect.centre) - rect.radius_m()).min(self.room_among_robots_m(robot, rect) / 2.0)
    }

    fn room_among_robots_m(&self, robot: usize, rect: &Rect) -> f64 {
        let apart_m2 = self.others(robot).map(|other| (other.centre - rect.centre).length_squared());
        apart_m2.fold(f64::INFINITY, f64::min).sqrt() - 2.0 * self.radius_m
    }

    fn others(&self, robot: usize) -> impl Iterator<Item = &Rect> {
        self.rects[..robot].iter().chain(&self.rects[robot + 1..])
    }

    /// Whether the robot is so far from everything that it cannot touch it in this tick.
    pub fn is_safe(&self, robot: usize, tick: u64) -> bool {
        tick < self.safe_until_tick[robot]
    }

    /// For how many ticks no other robot can get to where this one is now.
    pub fn ticks_alone(&self, robot: usize) -> f64 {
        self.room_among_robots_m(robot, &self.rects[robot]) / self.step_m
    }

    /// For a robot that is safe, and has driven straight to `pose`.
    pub fn slide(&mut self, robot: usize, pose: Pose) {
        let before = std::mem::replace(&mut self.shapes[robot].1, pose);
        self.rects[robot].centre = self.rects[robot].centre + (pose.at - before.at);
    }

    /// Moves the robot's body, unless it would touch something.
    fn try_move(&mut self, robot: &Robot, (from, to): (&Pose, &Pose), piece: &Piece, map: &Map, tick: u64) -> bool {
        let (footprint, own) = (&robot.spec.model.footprint, robot.number);
        let rect = footprint.hull.at(to);
        if !self.is_safe(own, tick) {
            let robot_room_m = self.room_among_robots_m(own, &rect);
            let map_room_m = map.least_clearance_m(rect.centre) - rect.radius_m();
            let touches = |(other, hull): (usize, &Rect)| {
                let is_near = (hull.centre - rect.centre).length_squared() <= (2.0 * self.radius_m).powi(2);
                is_near && other != own && footprint.overlaps(to, &self.shapes[other].0, &self.shapes[other].1)
            };
            if (robot_room_m <= 0.0 && self.rects.iter().enumerate().any(touches))
                || (map_room_m <= self.step_m
                    && !footprint.is_clear(|part| map.lets_pass_within(part, from, piece, TOUCHING_M)))
            {
                return false;
            }
            self.safe_until_tick[own] = tick + (map_room_m.min(robot_room_m / 2.0) / self.step_m) as u64;
        }
        (self.rects[own], self.shapes[own].1) = (rect, *to);
        true
    }
}

pub fn drive(rig: &mut Rig, intent: Intent, map: &Map, bodies: &mut Bodies, tick: u64, reports: &mut Reports) {
    let Rig { robot, motion, follower, tracker, sensor, totals, .. } = rig;
    if tracker.controller.is_plug_in() {
        tracker.room_m = bodies.room_m(robot.number, map);
    }
    let slip = &robot.spec.slip;
    motion.previous = motion.pose;
    let braked_mps = motion.twist.speed_mps.abs() - PLANNED_SHARE * robot.spec.limits.speed.accel_mps2 * TICK_S;
    let top_mps = sensor.protection.top_mps.max(braked_mps);
    let twist = if top_mps.is_finite() { intent.twist.held_to(top_mps) } else { intent.twist };
    motion.twist = robot.spec.limits.clamp(twist, motion.twist.speed_mps, intent.cutting);
    if let Some(rate) = robot.spec.limits.steering_rate {
        let most_per_m = 1.0 / robot.spec.limits.turn_radius_m;
        let wanted_per_m =
            intent.curvature_per_m.map_or(motion.wheels_per_m, |per_m| per_m.clamp(-most_per_m, most_per_m));
        // As in `clamp`, a micrometre's error is not steered after.
        motion.wheels_per_m =
            rate.turned(motion.wheels_per_m, if wanted_per_m.abs() < 1e-6 { 0.0 } else { wanted_per_m });
        motion.twist.turn_rad_per_s = motion.twist.speed_mps * motion.wheels_per_m;
    }
    // A robot that is catching up may come to its row a little too fast, and the cutter waits until it has slowed.
    let may_cut = motion.cutting || motion.twist.speed_mps <= robot.spec.limits.speed.top_mps(true);
    motion.cutting = intent.cutting && may_cut && !motion.is_still();
    motion.is_on_course = slip.is_off()
        && (motion.twist.turn_rad_per_s, motion.wheels_per_m) == (0.0, 0.0)
        && (motion.twist.speed_mps - follower.speed_mps()).abs() < SAME_SPEED_MPS;
    if motion.is_still() {
        return;
    }
    let wheels = motion.wheels();
    let piece = if slip.is_off() { wheels } else { slip.true_motion(wheels, motion.twist.speed_mps, &mut motion.rng) };
    let pose = piece.end_from(&motion.pose);
    if !bodies.try_move(robot, (&motion.pose, &pose), &piece, map, tick) {
        (motion.twist, motion.cutting, motion.is_on_course, motion.is_adrift) = (Twist::default(), false, false, true);
        reports.call_for_attention();
        if !std::mem::replace(&mut motion.is_touching, true) {
            reports.tell(Some(robot.number), pose.at, EventKind::Collided);
        }
        return;
    }
    motion.is_touching &= motion.twist.speed_mps.abs() < INCHING_SHARE * robot.spec.limits.speed.harvest_mps;
    motion.pose = pose;
    motion.estimate = if slip.is_off() { pose } else { wheels.end_from(&motion.estimate) };
    if slip.fix_every_s.is_some_and(|every_s| tick.is_multiple_of(((every_s / TICK_S).round() as u64).max(1))) {
        motion.estimate = slip.after_fix(&motion.estimate, &pose, &mut motion.rng);
    }
    totals.driven_m += piece.travel_m.abs();
}
