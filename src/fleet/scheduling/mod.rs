//! Scheduling: which step a robot takes next, and which it takes instead when one has failed.
//!
//! These are plain functions of a [`View`](super::View). They know nothing of paths, and change nothing.

mod charging;
mod hopeless;
mod next;
mod repair;
mod unloading;

pub use self::charging::{asks_policy_at_rest, asks_policy_under_way, idle_recall, may_ask_policy};
pub use self::hopeless::hindrance;
pub use self::next::{next_step, next_step_while_rolling};
pub use self::repair::repair;
