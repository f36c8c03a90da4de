//! The height of the ground: a grid of heights, bilinear in between.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Bounds, Point};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Terrain {
    /// Where the first height is.
    pub corner: Point,
    pub cell_m: f64,
    pub heights_m: Heights,
}

/// Rows from south to north, each from west to east. Copies of a scene share them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Vec<f64>>", into = "Vec<Vec<f64>>")]
pub struct Heights(pub Arc<[Vec<f64>]>);

impl From<Vec<Vec<f64>>> for Heights {
    fn from(rows: Vec<Vec<f64>>) -> Self {
        Self(rows.into())
    }
}

impl From<Heights> for Vec<Vec<f64>> {
    fn from(heights: Heights) -> Self {
        heights.0.to_vec()
    }
}

impl Terrain {
    /// Outside the grid, that of the nearest edge.
    pub fn height_m(&self, point: Point) -> f64 {
        let (rows, scaled) = (&self.heights_m.0, (point - self.corner) * (1.0 / self.cell_m));
        let (south, north, up) = between(scaled.y, rows.len());
        let (west, east, across) = between(scaled.x, rows[south].len());
        let [low_m, high_m] = [&rows[south], &rows[north]].map(|row| row[west] + across * (row[east] - row[west]));
        low_m + up * (high_m - low_m)
    }

    /// The rise for each metre east and each metre north, over `span_m` about `point`.
    pub fn gradient(&self, point: Point, span_m: f64) -> Point {
        let rise = |half: Point| (self.height_m(point + half) - self.height_m(point - half)) / span_m;
        Point::new(rise(Point::new(span_m / 2.0, 0.0)), rise(Point::new(0.0, span_m / 2.0)))
    }

    /// No ground rises more in a metre.
    pub fn steepest(&self) -> f64 {
        let rows = &self.heights_m.0;
        let eastward = rows.iter().flat_map(|row| row.windows(2).map(|pair| pair[1] - pair[0]));
        let northward = rows.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1]).map(|(low, high)| high - low));
        let most = |most_m: f64, rise_m: f64| most_m.max(rise_m.abs());
        Point::new(eastward.fold(0.0, most), northward.fold(0.0, most)).length() / self.cell_m
    }

    /// The lowest height and the highest.
    pub fn span_m(&self) -> (f64, f64) {
        let heights_m = || self.heights_m.0.iter().flatten().copied();
        (heights_m().fold(f64::INFINITY, f64::min), heights_m().fold(f64::NEG_INFINITY, f64::max))
    }

    /// The box that the grid spans.
    pub fn bounds(&self) -> Bounds {
        let rows = &self.heights_m.0;
        let cells = Point::new(rows[0].len() as f64 - 1.0, rows.len() as f64 - 1.0);
        Bounds { low: self.corner, high: self.corner + cells * self.cell_m }
    }
}

/// The two of `count` nodes that `place` lies between, and how far it is from the first to the second.
fn between(place: f64, count: usize) -> (usize, usize, f64) {
    let place = place.clamp(0.0, (count - 1) as f64);
    let first = place as u32 as usize;
    (first, (first + 1).min(count - 1), place - first as f64)
}
