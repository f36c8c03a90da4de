//! The colours of the land, which every map of a run shares.

pub const STUBBLE: &str = "#fbf8f0";
pub const STANDING: &str = "#e0b23c";
pub const TRAMPLED: &str = "#b3261e";
pub const OBSTACLE: &str = "#7d8a80";
