//! Windrow simulates battery-powered harvesters that share a field and its chargers.

mod batch;
pub mod cli;
mod field;
mod files;
mod fleet;
mod geometry;
mod planning;
mod random;
mod report;
mod scene;
mod sim;
#[cfg(test)]
mod testing;
mod vehicle;

pub use geometry::Point;
pub use report::{ChargerSummary, RobotSummary, Summary};
pub use scene::{Loaded, Problem, Scene, SceneError};
pub use sim::{Outcome, Simulation};

/// Planners: the trait that a new one implements, and what it works with.
pub mod plan {
    pub use crate::geometry::{Curve, Path, Pose};
    pub use crate::planning::{Goal, NoWay, Planner, Problem, Progress, Sketch, Way};
    pub use crate::sim::PlanningBench;
}
