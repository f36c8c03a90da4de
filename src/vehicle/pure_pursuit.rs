//! Pure pursuit: the robot drives the arc that reaches a point a fixed distance further along its path.
//!
//! The point lies on the arc that the reference is on now. One beyond the next change of curvature would make the robot
//! turn in early and leave the ground that was checked for it. So this tracker knows of a bend what backstepping does.
//!
//! The law only steers. Speed, and turns on the spot, are held as backstepping holds them.

use std::f64::consts::FRAC_PI_2;

use super::{Controller, Reference, TrackerSettings, Twist};
use crate::geometry::{Piece, Pose};

#[derive(Clone, Copy, Debug)]
pub struct PurePursuit {
    lookahead_m: f64,
    k1: f64,
}

impl PurePursuit {
    pub fn new(&TrackerSettings { lookahead_m, k1, .. }: &TrackerSettings) -> Self {
        Self { lookahead_m, k1 }
    }
}

impl Controller for PurePursuit {
    fn command(&mut self, reference: &Reference, estimate: Pose) -> Twist {
        let behind_m = estimate.to_local(reference.pose.at).x;
        let speed_mps = reference.twist.speed_mps + self.k1 * behind_m;
        if reference.twist.speed_mps == 0.0 {
            let turn_rad_per_s = reference.twist.turn_rad_per_s + self.k1 * estimate.turn_to_rad(&reference.pose);
            return Twist { speed_mps, turn_rad_per_s };
        }
        let Twist { speed_mps: desired_mps, turn_rad_per_s } = reference.twist;
        let to_target = Piece::arc(self.lookahead_m.copysign(desired_mps), turn_rad_per_s / desired_mps);
        // In a bend that is tight for the look-ahead, a target beyond a quarter circle would come back towards the robot.
        let to_target = to_target.part((FRAC_PI_2 / to_target.turn_rad.abs()).min(1.0));
        let target = estimate.to_local(to_target.end_from(&reference.pose).at);
        let curvature_per_m = 2.0 * target.y / target.length_squared().max(f64::MIN_POSITIVE);
        Twist { speed_mps, turn_rad_per_s: speed_mps * curvature_per_m }
    }
}
