//! The fleet's mind: who cuts which row, when to charge and where, and who goes first.

mod bay;
mod forecast;
mod kit;
mod land;
mod log;
mod look_ahead;
mod navigator;
mod pilot;
mod settings;
mod shares;
mod spec;
mod spots;
#[cfg(test)]
mod tests;
mod tour;
mod traffic;

pub use bay::Bay;
pub use kit::Kit;
pub use land::{Land, Mud};
pub use log::{Log, LogEntry};
pub use navigator::{Home, Navigator, Searches};
pub use pilot::{Cockpit, Duty, Pilot, Recall, beyond};
pub use settings::{PolicyKind, PolicySettings, Task};
pub use shares::Shares;
pub use spec::Spec;
pub use spots::Leeway;
pub use traffic::Traffic;
