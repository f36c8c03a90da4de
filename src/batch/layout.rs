//! Which rows a run had. Windrow lays them out to suit the fleet, so a sweep of the fleet can change them too.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::compare::Contrast;
use super::{Results, counted};
use crate::field::{Crop, PassKind};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    /// The direction of the rows in each block of each field.
    angles_deg: Vec<f64>,
    laps: usize,
}

impl Layout {
    pub fn of(crop: &Crop) -> Self {
        let angles_deg = crop.blocks().iter().map(|block| block.angle_deg()).collect();
        Self { angles_deg, laps: crop.count(PassKind::Lap) }
    }
}

impl Display for Layout {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let angles = self.angles_deg.iter().map(|angle_deg| format!("{}°", (angle_deg * 100.0).round() / 100.0));
        let laps = (self.laps > 0).then(|| counted(self.laps, "lap"));
        out.write_str(&angles.chain(laps).collect::<Vec<_>>().join(", "))
    }
}

impl Results<'_> {
    /// No seed changes it. None if the setting has no run that could tell.
    pub(super) fn layout(&self, setting: usize) -> Option<Layout> {
        let run = self.of(setting).0.iter().find(|run| !run.has_crashed())?;
        // Earlier versions stored only the direction of each field's first block, or of the one field.
        let angles_deg = if run.lacks("row_angles_deg") {
            vec![run.summary.row_angle_deg]
        } else {
            run.summary.row_angles_deg.clone()
        };
        Some(run.layout.clone().unwrap_or(Layout { angles_deg, laps: 0 }))
    }

    pub(super) fn has_other_rows(&self, contrast: Contrast) -> bool {
        self.layout(contrast.setting).zip(self.layout(contrast.baseline)).is_some_and(|(own, other)| own != other)
    }
}
