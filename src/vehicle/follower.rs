//! The desired pose that the tracker chases: a point that moves along a leg as fast as the limits allow.

use super::{Leg, Reference, Stage, SteeringRate, TICK_S, Twist};
use crate::geometry::{Path, Piece, Pose};
use crate::memory::CopyOnWrite;

/// At a leg's end, the tracker gets this many ticks to close a gap of more than [`SETTLED_M`].
const SETTLING_TICKS: u32 = 30;
const SETTLED_M: f64 = 0.02;
/// The desired pose waits for a robot that has fallen this far behind.
pub const MOST_LAG_M: f64 = 0.3;

#[derive(Clone, Debug)]
pub struct Follower {
    leg: Option<CopyOnWrite<Leg>>,
    stage: usize,
    progress_m: f64,
    speed_mps: f64,
    /// Set on reaching a cusp: the robot stands for a tick before it changes gear.
    must_pause: bool,
    /// Set while it slows down to a top speed that was lowered under way.
    is_too_fast: bool,
    settling_ticks: u32,
    /// Up to this progress it would only drive straight on at its present speed.
    steady_until_m: f64,
    pub desired: Pose,
    /// The progress beyond which traffic has not cleared the way.
    pub cleared_m: f64,
    /// The top speed that the protective field allows.
    pub allowed_mps: f64,
    /// The distance driven since the run began.
    pub odometer_m: f64,
}

impl Follower {
    pub fn at_rest(desired: Pose) -> Self {
        Self {
            leg: None,
            stage: 0,
            progress_m: 0.0,
            speed_mps: 0.0,
            must_pause: false,
            is_too_fast: false,
            settling_ticks: 0,
            steady_until_m: 0.0,
            desired,
            cleared_m: 0.0,
            allowed_mps: f64::INFINITY,
            odometer_m: 0.0,
        }
    }

    pub fn begin(&mut self, leg: Leg) {
        let (odometer_m, speed_mps) = (self.odometer_m, self.speed_mps);
        *self = Self { leg: Some(leg.into()), odometer_m, speed_mps, ..Self::at_rest(self.desired) };
    }

    /// Whether the leg's work is done, and the robot has only just begun to roll out.
    pub fn has_begun_to_coast(&self) -> bool {
        let coasted_m = self.leg.as_ref().map_or(-1.0, |leg| self.progress_m - leg.coasts_from_m);
        (0.0..self.speed_mps * TICK_S).contains(&coasted_m)
    }

    pub fn speed_mps(&self) -> f64 {
        self.speed_mps
    }

    /// Drops the leg, and takes `pose` as the place of rest.
    pub fn abandon(&mut self, pose: Pose) {
        *self = Self { odometer_m: self.odometer_m, ..Self::at_rest(pose) };
    }

    pub fn leg(&self) -> Option<&Leg> {
        self.leg.as_deref()
    }

    pub fn cut_short(&mut self, progress_m: f64) {
        if let Some(leg) = &mut self.leg {
            leg.cut_short(progress_m.max(self.progress_m));
            self.steady_until_m = 0.0;
        }
    }

    /// Drives the rest of its leg at new top speeds.
    pub fn retime(&mut self, old_mps: impl Fn(&Stage) -> f64, new_mps: impl Fn(&Stage) -> f64) {
        self.leg.iter_mut().for_each(|leg| leg.retime(&old_mps, &new_mps));
        (self.is_too_fast, self.steady_until_m) = (true, 0.0);
    }

    /// Where the robot rests, or will rest.
    pub fn rest(&self) -> Pose {
        self.leg.as_ref().map_or(self.desired, |leg| leg.end)
    }

    pub fn progress_m(&self) -> f64 {
        self.progress_m
    }

    /// The odometer's reading at the end of the leg.
    pub fn odometer_at_rest_m(&self) -> f64 {
        self.odometer_m + self.pieces_ahead().map(|(piece, _)| piece.travel_m.abs()).sum::<f64>()
    }

    /// The earliest progress at which the robot can be at rest.
    pub fn stopping_m(&self) -> f64 {
        let accel_mps2 = self.leg.as_ref().map_or(1.0, |leg| leg.accel_mps2);
        self.progress_m + self.speed_mps * (self.speed_mps / (2.0 * accel_mps2) + TICK_S)
    }

    /// The furthest progress that may be cleared for a robot that is to pass `progress_m` at `speed_mps`.
    pub fn cleared_to_keep_pace_m(&self, progress_m: f64, speed_mps: f64) -> f64 {
        let accel_mps2 = self.leg.as_ref().map_or(1.0, |leg| leg.accel_mps2);
        let braking_m = |speed_mps: f64| speed_mps * (speed_mps / (2.0 * accel_mps2) + TICK_S / 2.0);
        let slower_mps = (self.speed_mps - accel_mps2 * TICK_S).max(0.0);
        (progress_m + braking_m(speed_mps)).max(self.progress_m + braking_m(slower_mps))
    }

    /// Whether the robot stands because the way ahead is not cleared.
    pub fn is_held(&self) -> bool {
        self.leg.as_ref().is_some_and(|leg| self.progress_m >= self.cleared_m && self.cleared_m < leg.length_m())
    }

    /// The stages not yet finished, the current one first.
    pub fn stages_ahead(&self) -> &[Stage] {
        self.leg.as_ref().and_then(|leg| leg.stages.get(self.stage..)).unwrap_or_default()
    }

    /// What is left of the leg: each piece, and whether the cutter is on for it.
    pub fn pieces_ahead(&self) -> impl Iterator<Item = (Piece, bool)> + '_ {
        self.stages_ahead().iter().map(|stage| {
            let left = (stage.to_m - self.progress_m) / (stage.to_m - stage.from_m);
            (stage.piece.part(left.clamp(0.0, 1.0)), stage.cutting)
        })
    }

    pub fn path_ahead(&self) -> Path {
        Path::of(self.desired, self.pieces_ahead().map(|(piece, _)| piece))
    }

    /// The curvature that the wheels should have at the desired pose. None without a leg.
    pub fn curvature_per_m(&self) -> Option<f64> {
        let leg = self.leg.as_ref()?;
        let stage = leg.stages.get(self.stage)?;
        let easing_per_m = if stage.is_eased() { leg.clothoids.easing_at(self.progress_m).0 } else { 0.0 };
        let eased_per_m = stage.curvature_per_m() + easing_per_m;
        // Clothoids that overlap can add up to more, and the robot would wait for its wheels for ever.
        Some(eased_per_m.clamp(-leg.lock_per_m, leg.lock_per_m))
    }

    /// Moves the desired pose on by a tick, for a robot at `estimate` that drives at `speed_mps`, steered to `wheels_per_m`.
    ///
    /// Gives the reference to track and whether the cutter is to be on, or None if the robot is to stand.
    pub fn advance(&mut self, estimate: &Pose, speed_mps: f64, wheels_per_m: f64) -> Option<(Reference<'_>, bool)> {
        let (from, from_m, from_stage) = (self.desired, self.progress_m, self.stage);
        if self.leg.as_ref().is_some_and(|leg| from_stage >= leg.stages.len() || from_m >= leg.length_m()) {
            return self.settle(estimate, speed_mps).then(|| (Reference::new(from, Twist::default()), false));
        }
        let leg = self.leg.as_ref()?;
        let stage = &leg.stages[from_stage];
        let (accel_mps2, gear, cutting) = (leg.accel_mps2, stage.gear(), stage.cutting);
        let stop_m = stage.stop_m.min(self.cleared_m).max(self.progress_m);
        let mut wanted_mps = (self.speed_mps + accel_mps2 * TICK_S).min(stage.top_mps);
        for (until_m, end_mps) in [(stage.to_m, stage.exit_mps), (stop_m, 0.0)] {
            wanted_mps = held_to_braking_mps(wanted_mps, until_m - self.progress_m, end_mps, accel_mps2);
        }
        if self.allowed_mps < wanted_mps && gear != 0.0 {
            wanted_mps = self.allowed_mps.max(self.speed_mps - accel_mps2 * TICK_S).min(wanted_mps);
        }
        if self.is_too_fast {
            let slowed_mps = self.speed_mps - accel_mps2 * TICK_S;
            (self.is_too_fast, wanted_mps) = (slowed_mps > wanted_mps, wanted_mps.max(slowed_mps));
        }
        let is_steering = |rate: SteeringRate| {
            let to_go_per_m = self.curvature_per_m().map_or(0.0, |wanted_per_m| (wanted_per_m - wheels_per_m).abs());
            to_go_per_m > rate.planned_per_m_s() * TICK_S
        };
        let must_steer = self.speed_mps == 0.0 && leg.steering_rate.is_some_and(is_steering);
        if std::mem::take(&mut self.must_pause) || must_steer || (self.allowed_mps == 0.0 && gear == 0.0) {
            wanted_mps = 0.0;
        } else if gear * estimate.to_local(from.at).x > MOST_LAG_M {
            wanted_mps = wanted_mps.min(self.speed_mps - accel_mps2 * TICK_S).max(0.0);
        }
        let reached_m = (self.progress_m + wanted_mps * TICK_S).min(stop_m);
        self.speed_mps = (reached_m - self.progress_m) / TICK_S;
        self.odometer_m += (reached_m - self.progress_m) * gear.abs();
        self.must_pause = reached_m >= stage.stop_m;
        self.progress_m = reached_m;
        while self.stage + 1 < leg.stages.len() && reached_m >= leg.stages[self.stage].to_m {
            self.stage += 1;
        }
        self.desired = leg.stages[self.stage].pose_at(reached_m);
        let (mut pose, mut turn_rad) = (from, from.turn_to_rad(&self.desired));
        if leg.stages[from_stage..=self.stage].iter().any(Stage::is_eased) {
            let [before_rad, after_rad] = [from_m, reached_m].map(|at_m| gear * leg.clothoids.easing_at(at_m).1);
            (pose, turn_rad) = (from.advanced(0.0, before_rad), turn_rad + after_rad - before_rad);
        }
        let is_steady = wanted_mps == stage.top_mps && gear > 0.0 && stage.piece.turn_rad == 0.0 && !stage.is_eased();
        let braking_m =
            |end_mps: f64| ((wanted_mps + accel_mps2 * TICK_S).powi(2) - end_mps.powi(2)) / (2.0 * accel_mps2);
        self.steady_until_m = match is_steady {
            true if stage.exit_mps >= wanted_mps => stage.to_m.min(stop_m - braking_m(0.0)),
            true => (stage.to_m - braking_m(stage.exit_mps)).min(stop_m - braking_m(0.0)),
            false => 0.0,
        };
        let twist = Twist { speed_mps: gear * self.speed_mps, turn_rad_per_s: turn_rad / TICK_S };
        Some((Reference { pose, twist, progress_m: from_m, stages: &leg.stages[from_stage..] }, cutting))
    }

    /// Does what [`Self::advance`] would, if that is only to go straight on as in the last tick. Returns whether it is.
    pub fn roll_on(&mut self) -> bool {
        let step_m = self.speed_mps * TICK_S;
        let is_clear = self.cleared_m == f64::INFINITY || self.cleared_m > self.stopping_m() + step_m;
        let is_steady =
            self.progress_m + step_m < self.steady_until_m && is_clear && self.allowed_mps >= self.speed_mps;
        if is_steady {
            (self.progress_m, self.odometer_m) = (self.progress_m + step_m, self.odometer_m + step_m);
            self.desired = self.desired.ahead(step_m);
        }
        is_steady
    }

    /// Whether the tracker goes on closing the gap. A robot charges only while it stands, so that must end.
    fn settle(&mut self, estimate: &Pose, speed_mps: f64) -> bool {
        self.speed_mps = 0.0;
        self.settling_ticks += 1;
        if self.settling_ticks < SETTLING_TICKS && estimate.to_local(self.desired.at).x.abs() > SETTLED_M {
            return true;
        }
        if speed_mps == 0.0 {
            self.abandon(self.rest());
        }
        false
    }
}

/// `wanted_mps`, or less if braking tick by tick from that would not get down to `end_mps` within `distance_m`.
fn held_to_braking_mps(wanted_mps: f64, distance_m: f64, end_mps: f64, accel_mps2: f64) -> f64 {
    let half_step_mps = accel_mps2 * TICK_S / 2.0;
    let most_m2ps2 = half_step_mps.powi(2) + end_mps.powi(2) + 2.0 * accel_mps2 * distance_m;
    if wanted_mps <= end_mps || (wanted_mps + half_step_mps).powi(2) <= most_m2ps2 {
        return wanted_mps;
    }
    (most_m2ps2.sqrt() - half_step_mps).max(end_mps).min(wanted_mps)
}
