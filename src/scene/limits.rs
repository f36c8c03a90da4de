//! The largest scenes that are accepted. `docs/limits.md` states them for users.

pub const MOST_SCENE_BYTES: usize = 32 << 20;
/// In all the outlines, obstacles and routes of one scene.
pub const MOST_POINTS: usize = 500_000;
/// Leaves room for scenes kept in a national grid's own coordinates.
pub const MOST_COORDINATE_M: f64 = 2e7;
/// The width or height of the ground.
pub const MOST_SPAN_M: f64 = 50_000.0;
pub const MOST_FIELD_M2: f64 = 1e8;
pub const MOST_ROWS: f64 = 50_000.0;
pub const MOST_OBSTACLES: usize = 50_000;
pub const MOST_ROBOTS: usize = 1000;
pub const MOST_CHARGERS: usize = 1000;
pub const MOST_EVENTS: usize = 200_000;
pub const MOST_NODES: u64 = 1_000_000;
pub const MOST_HOURS: f64 = 10_000.0;
pub const MOST_QUERIES: usize = 1_000_000;
