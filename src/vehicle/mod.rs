//! One robot as a machine: its kinematics, tracker, slip and battery.

mod backstepping;
mod battery;
mod drive;
mod slip;

pub use backstepping::Gains;
pub use battery::{Battery, TAPER_FROM};
pub use drive::{Drive, Limits, SPIN_RAD_PER_S, Speed, Twist};
pub use slip::Slip;

/// The simulation's time step.
pub const TICK_S: f64 = 0.05;
