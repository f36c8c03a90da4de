//! The simulation: robots and chargers as entities, and the schedules that step them. `schedule.rs` lists a tick.

mod access;
mod activity;
mod bench;
mod commands;
mod components;
mod decision;
mod edits;
mod energy;
mod events;
mod harvest;
pub mod learning;
mod loads;
mod mishaps;
mod motion;
mod outcome;
mod plugin;
mod record;
mod resources;
mod review;
mod right_of_way;
mod schedule;
mod script;
mod setup;
mod simulation;
mod snapshot;
mod sowing;
mod state;
mod tally;
#[cfg(test)]
mod tests;
mod tracking;
mod turns;
mod view;

pub use activity::Activity;
pub use bench::PlanningBench;
pub use components::{Charge, Charger, Motion, Robot};
pub use events::{EventKind, RunEvent};
pub use outcome::Outcome;
pub use plugin::{Pace, WindrowPlugin, WindrowSystems};
pub use simulation::Simulation;
pub use snapshot::Snapshot;
pub use sowing::sow;
pub use tally::{Blockages, LEAST_GATHERED, MOST_STANDING, Tally};
pub use view::{RobotView, RunView};
