//! Windrow simulates battery-powered harvesters that share a field and its chargers.

mod field;
mod fleet;
mod geometry;
mod planning;
mod random;
mod scene;
mod vehicle;
