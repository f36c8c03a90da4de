//! One robot as a machine: its kinematics, speed profile, tracker, slip and battery.

mod backstepping;
mod battery;
mod drive;
mod follower;
mod leg;
mod slip;
#[cfg(test)]
mod tests;

pub use backstepping::Gains;
pub use battery::{Battery, TAPER_FROM};
pub use drive::{Drive, Limits, SPIN_RAD_PER_S, Speed, Twist};
pub use follower::Follower;
pub use leg::{Leg, Stage};
pub use slip::Slip;

/// The simulation's time step.
pub const TICK_S: f64 = 0.05;
