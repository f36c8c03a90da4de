//! Windrow simulates battery-powered harvesters that share a field and its chargers.

pub mod cli;
mod field;
mod files;
mod fleet;
mod geometry;
mod planning;
mod random;
mod scene;
#[cfg(test)]
mod testing;
mod vehicle;

pub use geometry::Point;
pub use scene::{Loaded, Problem, Scene, SceneError};
