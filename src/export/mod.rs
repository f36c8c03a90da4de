//! A run for other robots' software: a ROS 2 bag, and one robot's route for an autopilot or a tractor's terminal.

mod bag;
mod fence;
mod isoxml;
mod mission;
mod parameters;
mod qgc;
mod route;
mod wpl;

pub use bag::Bag;
pub use fence::{Fence, fence_margin_m};
pub use isoxml::{TASK_FILE, write_isoxml};
pub use mission::{Ending, LEAST_ITEMS, Mission, MissionSettings, missions};
pub use parameters::{HOLD_WARNING, Parameters};
pub use qgc::write_qgc;
pub use route::{Route, RouteRecorder};
pub use wpl::write_wpl;
