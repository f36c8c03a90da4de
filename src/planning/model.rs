//! What planning needs to know of a robot. Robots of one model can share their searches.

use super::Weight;
use crate::geometry::{Body, Footprint, Piece, SWEEP_TOLERANCE_M};
use crate::vehicle::{Cutter, Drive, MaxGrade, SPIN_RAD_PER_S, Speed};

/// Plans use this share of the tightest turn, so that the tracker has some steering left.
const STEERING_SHARE: f64 = 0.96;
const STEERING_SHARE_WHEN_STRAYING: f64 = 0.8;
/// Without slip a robot still leaves its path by millimetres, where the curvature changes within a tick.
const TRACKING_MARGIN_M: f64 = 0.015;
/// Even where reversing is as fast as driving forward, nobody wants to watch a harvester back across a field.
const REVERSE_EFFORT: f64 = 1.25;
/// What it costs to steer from lock to lock under way, over a stop in which to do so.
const NEAR_STOP_SHARE: f64 = 2.0 / 3.0;
/// The wheels are not steered to a piece that is shorter than this many radii.
const BRIEF_PIECE_RADII: f64 = 0.03;
/// A robot that can turn on the spot drives arcs down to this share of its usual radius.
const TIGHTEST_ARC_SHARE: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VehicleModel {
    pub body: Body,
    pub cutter: Option<Cutter>,
    pub footprint: Footprint,
    /// The room that plans leave around the body.
    pub margin_m: f64,
    /// The radius of planned arcs.
    pub radius_m: f64,
    pub reverses: bool,
    pub spins: bool,
    /// Whether it leaves its path by more than rounding does, because it slips.
    pub strays: bool,
    pub paid_track_m: f64,
    pub weight: Option<Weight>,
    pub max_grade: Option<MaxGrade>,
    /// How many times as long a metre takes backwards.
    pub reverse_pace: f64,
    /// How far the robot could have driven in the time that a stop, or a radian on the spot, takes.
    pub(super) stop_m: f64,
    pub(super) spin_m: f64,
    /// The same for steering from straight ahead to the planned radius.
    pub(super) steer_m: f64,
}

impl VehicleModel {
    /// `stray_m` is how far a corner of the body may get from where the plan has it.
    pub fn new(drive: &Drive, body: &Body, speed: &Speed, stray_m: f64) -> Self {
        let spins = drive.turn_radius_m() == 0.0;
        let share = if stray_m > 0.0 { STEERING_SHARE_WHEN_STRAYING } else { STEERING_SHARE };
        let margin_m = (body.width_m / 20.0).clamp(SWEEP_TOLERANCE_M, 0.05);
        let radius_m = if spins { 0.6 * body.width_m.max(drive.paid_track_m()) } else { drive.turn_radius_m() / share };
        Self {
            body: *body,
            cutter: None,
            footprint: Footprint::of(*body),
            margin_m: margin_m + stray_m.min(body.width_m / 2.0),
            radius_m,
            reverses: drive.reverses(),
            spins,
            strays: stray_m > 0.0,
            paid_track_m: drive.paid_track_m(),
            weight: None,
            max_grade: None,
            reverse_pace: speed.travel_mps / speed.top_in_gear_mps(-1.0, false),
            stop_m: (0.75 * speed.travel_mps.powi(2) / speed.accel_mps2).min(3.0 * body.length_m()),
            spin_m: (speed.travel_mps / SPIN_RAD_PER_S).min(2.0 * body.length_m()),
            steer_m: drive
                .steering_rate()
                .map_or(0.0, |rate| speed.travel_mps / (radius_m * rate.planned_per_m_s()))
                .min(2.0 * body.length_m()),
        }
    }

    pub fn with_cutter(self, cutter: Option<Cutter>) -> Self {
        let footprint = cutter.map(|cutter| Footprint::with_line(self.body, cutter.ahead_m, cutter.width_m));
        Self { cutter, footprint: footprint.unwrap_or(self.footprint), ..self }
    }

    /// How far before the reference point the robot cuts.
    pub fn cuts_ahead_m(&self) -> f64 {
        self.cutter.map_or(0.0, |cutter| cutter.ahead_m)
    }

    /// The part of the margin that is given up only near a tight place. A robot that strays needs all of it.
    pub fn least_margin_m(&self) -> f64 {
        if self.strays { self.margin_m } else { self.margin_m.min(TRACKING_MARGIN_M) }
    }

    /// How far to one side of its arcs a clothoid may leave the robot, where there is room.
    pub fn clothoid_gap_m(&self) -> f64 {
        (self.body.width_m / 12.0).min(0.1)
    }

    /// The room that the robot needs to manoeuvre: the scale of its searches.
    pub fn turn_m(&self) -> f64 {
        self.radius_m.max(self.footprint.hull.length_m() / 2.0)
    }

    /// How far the tail swings out as the robot turns away from a wall.
    pub fn tail_swing_m(&self) -> f64 {
        let (outer_m, tail_m) = (self.radius_m + self.body.width_m / 2.0, self.body.behind_m + self.margin_m);
        (outer_m * outer_m + tail_m * tail_m).sqrt() - outer_m
    }

    /// A headland in which the robot can turn from one row into the next, with a little to spare.
    pub fn headland_m(&self) -> f64 {
        let body = self.footprint.hull.grown(2.0 * self.margin_m);
        let swing_m = libm::hypot(self.radius_m + body.width_m / 2.0, body.ahead_m);
        match (self.spins, self.reverses) {
            (true, _) => 1.2 * body.reach_m() + body.width_m / 2.0,
            (false, true) => swing_m + body.width_m / 2.0 + self.cuts_ahead_m(),
            (false, false) => swing_m + 2.0 * self.radius_m + self.cuts_ahead_m(),
        }
    }

    /// The wheels' travel, which is what energy is spent on where the ground is level.
    pub fn cost_m(&self, pieces: &[Piece]) -> f64 {
        pieces.iter().fold(0.0, |sum, piece| sum + piece.wheel_travel_m(self.paid_track_m))
    }

    /// Roughly the time that the pieces take, as metres at full speed.
    pub fn effort_m<'a>(&self, pieces: impl IntoIterator<Item = &'a Piece>) -> f64 {
        let mut before = None;
        pieces.into_iter().fold(0.0, |sum, piece| sum + self.effort_after_m(before.replace(piece), piece))
    }

    /// [`Self::effort_m`] with what slow steering adds, for wheels that are straight before the pieces.
    pub fn steered_effort_m<'a>(&self, pieces: impl IntoIterator<Item = &'a Piece>) -> f64 {
        if self.steer_m == 0.0 {
            return self.effort_m(pieces);
        }
        // One lock is steered at full speed. From lock to lock the robot nearly stops.
        let join_m = |locks: f64| NEAR_STOP_SHARE * (self.stop_m + 2.0 * self.steer_m) * (locks - 1.0).max(0.0);
        let (mut before, mut lock, mut sum_m): (Option<&Piece>, f64, f64) = (None, 0.0, 0.0);
        for piece in pieces {
            sum_m += self.effort_after_m(before, piece);
            let is_cusp = before.replace(piece).is_some_and(|before| before.travel_m * piece.travel_m < 0.0);
            if piece.travel_m.abs() > BRIEF_PIECE_RADII * self.radius_m {
                let new_lock = piece.turn_rad / piece.travel_m * self.radius_m;
                let locks = (new_lock - std::mem::replace(&mut lock, new_lock)).abs();
                sum_m += if is_cusp { self.steer_m * locks } else { join_m(locks) };
            }
        }
        sum_m
    }

    /// The radius for a turn to a line `across_m` to one side, if another than the planned one may be quicker.
    ///
    /// A tight U-turn at a crawl beats two stops and two turns on the spot. Wheels that steer slowly take a wide arc faster.
    pub fn u_turn_radius_m(&self, across_m: f64) -> Option<f64> {
        match across_m / 2.0 {
            half_m if self.spins => Some((0.998 * half_m).clamp(TIGHTEST_ARC_SHARE * self.radius_m, self.radius_m)),
            half_m => (self.steer_m > 0.0 && half_m > self.radius_m).then(|| half_m.min(2.0 * self.radius_m)),
        }
    }

    pub fn effort_after_m(&self, before: Option<&Piece>, piece: &Piece) -> f64 {
        let stops = before.is_some_and(|before| before.travel_m * piece.travel_m <= 0.0);
        let moving_m = match piece.travel_m {
            0.0 => piece.turn_rad.abs() * self.spin_m,
            travel_m if travel_m < 0.0 => -travel_m * REVERSE_EFFORT * self.reverse_pace,
            travel_m if self.spins => travel_m.max(piece.turn_rad.abs() * self.spin_m),
            travel_m => travel_m,
        };
        moving_m + if stops { self.stop_m } else { 0.0 }
    }
}
