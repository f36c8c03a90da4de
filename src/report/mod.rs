//! What a run leaves behind: its figures, its trace and its picture.

mod answers;
mod lower_bound;
mod reason;
mod run_map;
mod summary;
pub mod svg;
mod text;
mod trace;
mod tracks;

pub use answers::{Answer, Answers};
pub use lower_bound::lower_bound_s;
pub use run_map::run_map;
pub use summary::{ChargerSummary, RobotSummary, Summary};
pub use text::duration;
pub use trace::{Trace, push_pose};
pub use tracks::Tracks;
