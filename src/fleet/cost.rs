//! The one model of what driving and cutting cost a robot in time and energy.

use super::Land;
use super::tuning::{
    CORNER_SHUNTING_HEADLAND_TURNS, ENERGY_CAUTION, HEADLAND_TURN_TURNS, MOST_WINDING, WINDING_BETWEEN_ROWS,
};
use crate::field::{Pass, PassKind};
use crate::geometry::{Path, Piece, Point, Pose};
use crate::planning::VehicleModel;
use crate::vehicle::{Battery, Leg, Limits};

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub time_s: f64,
    pub energy_wh: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct CostModel {
    pub cut_mps: f64,
    pub travel_mps: f64,
    /// On firm ground at full speed, the idle draw included.
    pub cut_wh_per_m: f64,
    pub travel_wh_per_m: f64,
    /// A headland turn: its length, and its time with the changes of speed.
    pub turn_m: f64,
    pub turn_s: f64,
    /// The part of a metre's cost that mud multiplies.
    rolling_wh_per_m: f64,
    /// The idle draw during a stop to change gear.
    stop_wh: f64,
    paid_track_m: f64,
}

impl CostModel {
    /// For a robot that drives at `pace` times its top speeds, and uses `consumption` times its battery's rating.
    pub fn new(model: &VehicleModel, limits: &Limits, battery: &Battery, pace: f64, consumption: f64) -> Self {
        let speed = &limits.speed;
        let [cut_mps, travel_mps] = [true, false].map(|cutting| pace * speed.top_mps(cutting));
        let wh_per_m = |rated_wh: f64, mps: f64| consumption * rated_wh / pace + battery.idle_wh(1.0 / mps);
        let (turn_m, stop_s) =
            (HEADLAND_TURN_TURNS * model.turn_m() + 2.0 * model.cuts_ahead_m(), speed.travel_mps / speed.accel_mps2);
        // About half of the steering into a turn and out of it is done at no loss of speed.
        let steer_s = limits.steering_rate.map_or(0.0, |rate| 1.0 / (model.radius_m * rate.planned_per_m_s()));
        Self {
            cut_mps,
            travel_mps,
            cut_wh_per_m: wh_per_m(battery.wh_per_m(true, 1.0), cut_mps),
            travel_wh_per_m: wh_per_m(battery.wh_per_m(false, 1.0), travel_mps),
            turn_m,
            turn_s: turn_m / travel_mps + stop_s / 2.0 + steer_s,
            rolling_wh_per_m: consumption * battery.wh_per_m(false, 1.0),
            stop_wh: battery.idle_wh(stop_s),
            paid_track_m: model.paid_track_m,
        }
    }

    /// An estimate for a trip of which only the length is known. It errs on the high side.
    pub fn trip(&self, length_m: f64) -> Cost {
        Cost { time_s: length_m / self.travel_mps, energy_wh: ENERGY_CAUTION * length_m * self.travel_wh_per_m }
    }

    /// The same for cutting.
    pub fn cut(&self, length_m: f64) -> Cost {
        Cost { time_s: length_m / self.cut_mps, energy_wh: ENERGY_CAUTION * length_m * self.cut_wh_per_m }
    }

    /// The same for a row whose entry is `across_m` away, with the turn into it.
    pub fn row(&self, length_m: f64, across_m: f64) -> Cost {
        let extra_m = (across_m - self.turn_m / 2.0).max(0.0);
        Cost {
            time_s: length_m / self.cut_mps + self.turn_s + extra_m / self.travel_mps,
            energy_wh: ENERGY_CAUTION * (length_m * self.cut_wh_per_m + (self.turn_m + extra_m) * self.travel_wh_per_m),
        }
    }

    /// The same for what is left of any pass. A cut into a corner has to be lined up for, and backed out of.
    pub fn pass(&self, pass: &Pass, across_m: f64) -> Cost {
        let (length_m, is_corner) = (pass.left.length_m(), pass.kind == PassKind::Corner);
        let shunting_m = if is_corner {
            length_m.min(self.turn_m) + CORNER_SHUNTING_HEADLAND_TURNS * self.turn_s * self.travel_mps
        } else {
            0.0
        };
        self.row(length_m, across_m.max(self.turn_m / 2.0) + shunting_m)
    }

    /// What mud adds to the cost of a piece.
    pub fn mud_wh(&self, land: &Land, start: &Pose, piece: &Piece) -> f64 {
        piece.wheel_travel_m(self.paid_track_m) * self.rolling_wh_per_m * (land.drag_along(start, piece) - 1.0)
    }

    /// The cost of driving pieces from `start`, each with the cutter on or off.
    pub fn pieces_wh(&self, land: &Land, start: &Pose, pieces: impl IntoIterator<Item = (Piece, bool)>) -> f64 {
        let (mut pose, mut before, mut total_wh) = (*start, None, 0.0);
        for (piece, cutting) in pieces {
            let stops = before.replace(piece).is_none_or(|before: Piece| before.travel_m * piece.travel_m <= 0.0);
            let wh_per_m = if cutting { self.cut_wh_per_m } else { self.travel_wh_per_m };
            total_wh += piece.wheel_travel_m(self.paid_track_m) * wh_per_m + if stops { self.stop_wh } else { 0.0 };
            if !land.mud.is_empty() {
                total_wh += self.mud_wh(land, &pose, &piece);
                pose = piece.end_from(&pose);
            }
        }
        total_wh
    }

    pub fn path_wh(&self, land: &Land, path: &Path) -> f64 {
        self.pieces_wh(land, &path.start(), path.pieces().iter().map(|&piece| (piece, false)))
    }

    pub fn leg_wh(&self, land: &Land, leg: &Leg) -> f64 {
        let start = leg.stages.first().map_or(leg.end, |stage| stage.start);
        self.pieces_wh(land, &start, leg.stages.iter().map(|stage| (stage.piece, stage.cutting)))
    }
}

/// A place, and how far the nearest charger is from it.
pub type Place = (Point, f64);

/// About how far it is between two places.
pub fn link_m((from, from_home_m): Place, (to, to_home_m): Place) -> f64 {
    let straight_m = from.distance_m(to);
    (WINDING_BETWEEN_ROWS * straight_m).max((from_home_m - to_home_m).abs().min(MOST_WINDING * straight_m))
}
