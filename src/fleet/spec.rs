//! One robot's parameters, and what they make a trip cost.

use super::{Land, PolicySettings, Task};
use crate::geometry::{Path, Piece, Pose};
use crate::planning::Build;
use crate::vehicle::{Battery, Gains, Leg, Limits, Slip};

/// Plans raise their estimates of energy by this much.
pub const CAUTION: f64 = 1.015;

#[derive(Clone, Debug)]
pub struct Spec {
    pub name: String,
    pub build: Build,
    pub limits: Limits,
    pub battery: Battery,
    /// What it takes a metre to cost, over its battery's rating.
    pub thirst: f64,
    pub policy: PolicySettings,
    pub task: Task,
    pub gains: Gains,
    pub slip: Slip,
}

impl Spec {
    pub fn leg(&self, transit: &Path, cut: &[Piece]) -> Leg {
        Leg::new(transit, cut, &self.limits, self.pace(), 1.3 * self.build.body.length_m().max(0.2))
    }

    /// The share of the top speeds that plans use. A slipping robot needs some left to catch up with.
    fn pace(&self) -> f64 {
        if self.slip.is_off() { 1.0 } else { (0.95 - self.slip.loss_per_mps * self.limits.speed.travel_mps).max(0.1) }
    }

    pub fn speed_mps(&self, cutting: bool) -> f64 {
        self.pace() * self.limits.speed.top_mps(cutting)
    }

    /// The cost of a metre on firm ground at full speed, the idle draw included.
    pub fn wh_per_m(&self, cutting: bool) -> f64 {
        let cutter_wh = if cutting { self.battery.harvest_wh_per_m } else { 0.0 };
        self.thirst * (self.battery.drive_wh_per_m + cutter_wh) / self.pace()
            + self.battery.idle_wh(1.0 / self.speed_mps(cutting))
    }

    /// The same for plans, which err on the high side: falling short costs a whole trip to a charger.
    pub fn planned_wh_per_m(&self, cutting: bool) -> f64 {
        CAUTION * self.wh_per_m(cutting)
    }

    /// The cost of driving pieces from `start`, each with the cutter on or off.
    pub fn cost_wh(&self, land: &Land, start: &Pose, pieces: impl IntoIterator<Item = (Piece, bool)>) -> f64 {
        let (mut pose, mut before, mut total_wh) = (*start, None, 0.0);
        for (piece, cutting) in pieces {
            let wheels_m = piece.wheel_travel_m(self.build.paid_track_m);
            let stops = before.replace(piece).is_none_or(|before: Piece| before.travel_m * piece.travel_m <= 0.0);
            let speed = &self.limits.speed;
            let stop_s = if stops { speed.travel_mps / speed.accel_mps2 } else { 0.0 };
            total_wh += wheels_m * self.wh_per_m(cutting) + self.battery.idle_wh(stop_s);
            if !land.mud.is_empty() {
                let drive_wh = wheels_m * self.thirst * self.battery.drive_wh_per_m;
                total_wh += drive_wh * (land.drag_along(&pose, &piece) - 1.0);
                pose = piece.end_from(&pose);
            }
        }
        total_wh
    }

    pub fn path_wh(&self, land: &Land, path: &Path) -> f64 {
        self.cost_wh(land, &path.start(), path.pieces().iter().map(|&piece| (piece, false)))
    }

    pub fn leg_wh(&self, land: &Land, leg: &Leg) -> f64 {
        let start = leg.stages.first().map_or(leg.end, |stage| stage.start);
        self.cost_wh(land, &start, leg.stages.iter().map(|stage| (stage.piece, stage.cutting)))
    }

    /// About the length of a headland turn.
    pub fn turn_length_m(&self) -> f64 {
        5.0 * self.build.turn_m()
    }

    /// About the time that a row takes beyond its cutting: the turn into it, with its changes of speed.
    pub fn turn_time_s(&self) -> f64 {
        self.turn_length_m() / self.speed_mps(false) + 0.5 * self.limits.speed.travel_mps / self.limits.speed.accel_mps2
    }
}
