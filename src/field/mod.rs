//! The crop: where it grows, its rows, and what is still standing.

mod crop;
mod crop_area;
mod frame;
mod row_angle;
mod span;
mod tally;
#[cfg(test)]
mod tests;
mod trips;

pub use crop::{Crop, Foreseen, Row};
pub use crop_area::{CropArea, field_area_m2};
pub use row_angle::{DrivingCosts, best_row_angle_rad};
pub use span::Span;
pub use tally::{Stroke, Tally};
pub use trips::Trips;
