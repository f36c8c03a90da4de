//! A field as a scene states it.

use serde::{Deserialize, Serialize};

use super::schema::is_default;
use crate::field::Plot;
use crate::geometry::{Obstacle, Point};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Field {
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    pub boundary: Vec<Point>,
    #[serde(default = "default_headland_m")]
    pub headland_m: f64,
    #[serde(default = "default_row_width_m")]
    pub row_width_m: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub row_angle_deg: Option<f64>,
    /// A line whose parallels are the rows.
    #[serde(default, skip_serializing_if = "is_default")]
    pub guide: Vec<Point>,
    /// How near the boundary and the obstacles crop grows. Without it, the headland is bare.
    #[serde(default, skip_serializing_if = "is_default")]
    pub margin_m: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub bare: Vec<Vec<Point>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub any_heading: bool,
    #[serde(default = "default_trampling", skip_serializing_if = "Clone::clone")]
    pub trampling: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub yield_kg_per_m2: f64,
}

impl Field {
    pub fn new(boundary: Vec<Point>) -> Self {
        let (row_angle_deg, margin_m, bare, any_heading, yield_kg_per_m2) = Default::default();
        let (headland_m, row_width_m, trampling) = (default_headland_m(), default_row_width_m(), default_trampling());
        Self {
            name: String::new(),
            boundary,
            headland_m,
            row_width_m,
            row_angle_deg,
            guide: Vec::new(),
            margin_m,
            bare,
            any_heading,
            trampling,
            yield_kg_per_m2,
        }
    }

    pub fn plot<'a>(&'a self, obstacles: &'a [Obstacle]) -> Plot<'a> {
        let Self { headland_m, row_width_m, trampling, .. } = *self;
        let (guide, any_heading) = (&self.guide, self.any_heading || !self.guide.is_empty());
        let (boundary, bare, margin_m) = (&self.boundary, &self.bare, self.margin_m.unwrap_or(headland_m));
        Plot { boundary, obstacles, guide, bare, margin_m, headland_m, row_width_m, any_heading, trampling }
    }
}

fn default_headland_m() -> f64 {
    8.0
}

fn default_row_width_m() -> f64 {
    1.5
}

fn default_trampling() -> bool {
    true
}
