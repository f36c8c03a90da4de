//! Turns the reference, or a person's keys, into a speed and a turn rate.

use super::components::{Motion, Tracker};
use super::rig::{Intent, Rig};
use crate::fleet::guard::stays_in_envelope;
use crate::fleet::{Duty, Replaceable, Spec, Task};
use crate::vehicle::{Backstepping, Controller, Limits, Reference, SPIN_RAD_PER_S, TrackerSettings, Twist};

/// A plug-in that is overruled tick after tick counts as one fault in this many.
const TICKS_A_FAULT: u32 = 200;

pub fn track(Rig { robot, status, motion, load, follower, tracker, .. }: &mut Rig) -> Intent {
    let (spec, speed_mps) = (&robot.spec, motion.twist.speed_mps);
    if let Duty::Manual { throttle, steer, cutter } = status.duty() {
        let has_room = spec.task != Task::Haul && spec.hopper.is_none_or(|hopper| load.kg < hopper.capacity_kg);
        return by_hand(&spec.limits, speed_mps, throttle, steer, cutter && has_room);
    }
    let cleared_m = follower.cleared_m - follower.progress_m();
    let standing_per_m = spec.limits.steering_rate.and_then(|_| follower.curvature_per_m());
    let Some((reference, cutting)) = follower.advance(&motion.estimate, speed_mps, motion.wheels_per_m) else {
        return Intent::default();
    };
    let is_plug_in = tracker.controller.is_plug_in();
    let twist = tracker.controller.call(|| spec.tracker.controller(), |own| own.command(&reference, motion.estimate));
    let mut intent = Intent { twist, cutting, curvature_per_m: standing_per_m };
    if is_plug_in {
        let room_m = tracker.room_m.min(cleared_m).min(reference.next_stop_in_m());
        // Near full lock, a car has no steering left to come back with.
        let room_m = reference.next_bend_in_m(2.0 * spec.limits.turn_radius_m, room_m);
        tracker.quiet_ticks = tracker.quiet_ticks.saturating_sub(1);
        if let Some(safe) = overrule(spec, &reference, motion, &intent, room_m) {
            intent.twist = safe;
            if tracker.quiet_ticks == 0 {
                tracker.quiet_ticks = TICKS_A_FAULT;
                tracker.controller.note_fault("would have left the path, so backstepping steered".to_owned());
            }
        }
    }
    if standing_per_m.is_some() && reference.twist.speed_mps != 0.0 {
        let moving_mps = reference.twist.speed_mps.abs().max(intent.twist.speed_mps.abs());
        intent.curvature_per_m = Some(intent.twist.turn_rad_per_s / moving_mps.copysign(reference.twist.speed_mps));
    }
    intent
}

/// The command of backstepping with its default gains, if the guard does not allow the plug-in's.
fn overrule(spec: &Spec, reference: &Reference, motion: &Motion, intent: &Intent, room_m: f64) -> Option<Twist> {
    let safe =
        || Backstepping::new(&TrackerSettings::default().held_to(&spec.limits)).command(reference, motion.estimate);
    let is_a_number = intent.twist.speed_mps.is_finite() && intent.twist.turn_rad_per_s.is_finite();
    let driven = || spec.limits.clamp(intent.twist, motion.twist.speed_mps, intent.cutting);
    (!is_a_number || !stays_in_envelope(spec, reference, &motion.estimate, driven(), room_m)).then(safe)
}

/// The cutter comes on once the robot has slowed to its harvesting speed.
fn by_hand(limits: &Limits, speed_mps: f64, throttle: f64, steer: f64, cutter: bool) -> Intent {
    let top_mps = limits.speed.top_mps(cutter);
    let turn_rad_per_s = if limits.turn_radius_m > 0.0 { speed_mps / limits.turn_radius_m } else { SPIN_RAD_PER_S };
    Intent {
        twist: Twist { speed_mps: throttle * top_mps, turn_rad_per_s: steer * turn_rad_per_s },
        curvature_per_m: limits.steering_rate.map(|_| steer / limits.turn_radius_m),
        cutting: cutter && speed_mps.abs() <= top_mps,
    }
}

impl Tracker {
    pub fn new(settings: &TrackerSettings) -> Self {
        Self {
            controller: Replaceable::built_in(settings.controller()),
            is_the_scenes: true,
            quiet_ticks: 0,
            room_m: 0.0,
        }
    }

    /// Takes up a live edit. A plug-in stays unless another kind of tracker is asked for.
    pub fn retune(&mut self, old: &TrackerSettings, new: &TrackerSettings) {
        if old.kind != new.kind || !self.controller.is_plug_in() {
            *self = Self::new(new);
        }
    }
}
