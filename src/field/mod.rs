//! The crop: where it grows, the passes that cut it, and what is still standing.

mod bitmap;
mod block;
mod choice;
mod coverage_grid;
mod crop;
mod crop_area;
mod frame;
mod lanes;
mod pass;
mod patches;
mod plot;
mod region;
mod remains;
mod row_angle;
mod span;
mod stand;
#[cfg(test)]
mod tests;
mod track;
mod trips;

pub use bitmap::Bitmap;
pub use block::Block;
pub use choice::{Candidate, Choice};
pub use coverage_grid::{CoverageGrid, Stroke};
pub use crop::{Crop, Foreseen, PackedCrop, Patch};
pub use crop_area::{CropArea, field_area_m2};
pub use pass::{Course, Pass, PassKind, Swerve, beyond};
pub use plot::{MOST_SKEW, Plot};
pub use region::Region;
pub use remains::Remains;
pub use row_angle::{DrivingCosts, likely_angles_rad, row_ends_cost_m};
pub use span::{Span, lower, merged};
pub use stand::{Stand, Swath};
pub use track::Track;
pub use trips::Trips;
