//! The backstepping tracker of Oum, Srang and Yonrith (2022), equations 2 and 3.

use serde::{Deserialize, Serialize};

use super::Twist;
use crate::geometry::Pose;

/// The paper's positive constants.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Gains {
    /// Closes the gap along the path, per second.
    pub k1: f64,
    /// Closes the gap across the path, per square metre.
    pub k2: f64,
    /// Closes the gap in heading, per metre. `2 * sqrt(k2)` damps critically.
    pub k3: f64,
}

impl Default for Gains {
    fn default() -> Self {
        Self { k1: 2.0, k2: 2.25, k3: 3.0 }
    }
}

impl Gains {
    /// The command that takes a robot at `actual` toward a reference at `desired` that moves by `feed_forward`.
    ///
    /// Two changes to equation 2. The heading term takes the size of the desired speed, since with its sign
    /// the law is unstable in reverse. And where the reference stands or turns on the spot, the term would
    /// vanish, so it then acts as `k1` does.
    pub fn command(&self, desired: &Pose, feed_forward: Twist, actual: &Pose) -> Twist {
        let error = actual.to_local(desired.at);
        let heading_error = desired.facing().in_frame(actual.facing());
        let (cos, sin) = (heading_error.x, heading_error.y);
        let Twist { speed_mps, turn_rad_per_s } = feed_forward;
        let heading_gain = if speed_mps == 0.0 { self.k1 } else { self.k3 * speed_mps.abs() };
        Twist {
            speed_mps: self.k1 * error.x + speed_mps * cos,
            turn_rad_per_s: turn_rad_per_s + self.k2 * speed_mps * error.y + heading_gain * sin,
        }
    }
}
