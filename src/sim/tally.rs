//! What has become of the crop, and whether that is enough for a complete job.

use super::resources::Yield;
use crate::field::Crop;

/// A complete job leaves at most this share of the crop standing, and gathers at least this share.
pub const MOST_STANDING: f64 = 0.02;
pub const LEAST_GATHERED: f64 = 0.95;

/// Shares of the crop as sown, counted from what the true poses swept. The first four add up to 1.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    pub gathered: f64,
    /// Cut into a tank that was full.
    pub spilled: f64,
    pub trampled: f64,
    pub standing: f64,
    /// The part of `standing` in corners that no machine was found to fit.
    pub in_corners: f64,
    has_passes_left: bool,
}

impl Tally {
    /// `cut_kg` is all that was cut into tanks, what spilled included.
    pub fn new(crop: &Crop, truth: &Yield, cut_kg: f64) -> Self {
        let (grid, has_passes_left) = (&truth.grid, crop.unfinished().next().is_some());
        if grid.crop_m2() == 0.0 {
            return Self {
                gathered: 1.0,
                spilled: 0.0,
                trampled: 0.0,
                standing: 0.0,
                in_corners: 0.0,
                has_passes_left,
            };
        }
        let spilled = if cut_kg > 0.0 { grid.coverage() * truth.spilled_kg / cut_kg } else { 0.0 };
        let standing = grid.standing_m2() / grid.crop_m2();
        Self {
            gathered: grid.coverage() - spilled,
            spilled,
            trampled: grid.trampled(),
            standing,
            in_corners: standing.min(crop.left_in_corners_m2() / grid.crop_m2()),
            has_passes_left,
        }
    }

    /// Whether every row and lap is cut, and the corners keep no more than may stand.
    pub fn is_worked_through(&self) -> bool {
        !self.has_passes_left && self.in_corners <= MOST_STANDING
    }

    pub fn falls_short(&self) -> bool {
        self.standing > MOST_STANDING || self.gathered < LEAST_GATHERED
    }
}
