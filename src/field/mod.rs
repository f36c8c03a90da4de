//! The crop: where it grows, its rows, and what is still standing.

mod crop_area;

pub use crop_area::{CropArea, field_area_m2};
