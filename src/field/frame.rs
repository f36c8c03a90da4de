//! The rows' frame: x runs along the rows and y across them, from the edge of the first.

use std::ops::Range;

use super::Span;
use crate::geometry::{Point, Pose, ring_sides};

/// Every side of the hull of four points joins one of these.
const PAIRS: [(usize, usize); 6] = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];

#[derive(Clone, Copy, Debug)]
pub struct RowFrame {
    /// A unit vector along the rows.
    pub axis: Point,
    /// How far to the left of the scene's origin the first row's edge lies.
    pub edge_m: f64,
}

impl RowFrame {
    pub fn to_rows(self, point: Point) -> Point {
        point.in_frame(self.axis) - Point::new(0.0, self.edge_m)
    }

    pub fn to_world(self, point: Point) -> Point {
        (point + Point::new(0.0, self.edge_m)).out_of_frame(self.axis)
    }

    /// The ends of a line `2 * half_m` wide across the robot, `ahead_m` before its reference point.
    pub fn line_across(self, pose: &Pose, ahead_m: f64, half_m: f64) -> [Point; 2] {
        let (middle, arm) = (self.to_rows(pose.ahead(ahead_m).at), pose.facing().in_frame(self.axis).left() * half_m);
        [middle + arm, middle - arm]
    }

    /// For each of `count` lines `spacing_m` apart, the spans that lie inside the rings.
    pub fn scan(self, rings: &[Vec<Point>], spacing_m: f64, count: usize) -> Vec<Vec<Span>> {
        let mut crossings_m = vec![Vec::new(); count];
        for (from, to) in rings.iter().flat_map(|ring| ring_sides(ring)) {
            let (from, to) = (self.to_rows(from), self.to_rows(to));
            for line in lines_within(Span::between(from.y, to.y), spacing_m, count) {
                let share = ((line as f64 + 0.5) * spacing_m - from.y) / (to.y - from.y);
                crossings_m[line].push(from.lerp(to, share.clamp(0.0, 1.0)).x);
            }
        }
        let pair_up = |mut along_m: Vec<f64>| {
            along_m.sort_by(f64::total_cmp);
            along_m.chunks_exact(2).map(|pair| Span::between(pair[0], pair[1])).collect()
        };
        crossings_m.into_iter().map(pair_up).collect()
    }
}

/// The extent of the rings across rows that run along `axis`.
pub fn extent_across(rings: &[Vec<Point>], axis: Point) -> Span {
    let corners = rings.iter().flatten().map(|&corner| axis.cross(corner));
    corners.fold(Span::EMPTY, |span, y_m| span.joined_with(&Span::between(y_m, y_m)))
}

/// Which of `count` lines, each in the middle of a strip `spacing_m` wide, lie within `across`.
pub fn lines_within(across: Span, spacing_m: f64, count: usize) -> Range<usize> {
    let first_above = |y_m: f64| ((y_m / spacing_m + 0.5) as usize).min(count);
    first_above(across.low_m)..first_above(across.high_m)
}

/// The extent of the points along the rows, and across them.
pub fn extents(points: &[Point; 4]) -> (Span, Span) {
    points.iter().fold((Span::EMPTY, Span::EMPTY), |(along, across), point| {
        (along.joined_with(&Span::between(point.x, point.x)), across.joined_with(&Span::between(point.y, point.y)))
    })
}

/// The convex hull of four points, made ready to be cut by many lines. Columns, so that the edges are worked on together.
pub struct Hull {
    low_x: [f64; 6],
    low_y: [f64; 6],
    high_y: [f64; 6],
    slope: [f64; 6],
}

impl Hull {
    pub fn of(points: &[Point; 4]) -> Self {
        let mut hull = Self { low_x: [0.0; 6], low_y: [0.0; 6], high_y: [0.0; 6], slope: [0.0; 6] };
        for (edge, (first, second)) in PAIRS.into_iter().enumerate() {
            let (from, to) = (points[first], points[second]);
            let (low, high) = if from.y <= to.y { (from, to) } else { (to, from) };
            (hull.low_x[edge], hull.low_y[edge], hull.high_y[edge]) = (low.x, low.y, high.y);
            hull.slope[edge] = (high.x - low.x) / (high.y - low.y);
        }
        hull
    }

    /// Its extent on the line `y_m` across the rows.
    #[inline]
    pub fn at(&self, y_m: f64) -> Span {
        (0..6).fold(Span::EMPTY, |along, edge| {
            let x_m = self.low_x[edge] + self.slope[edge] * (y_m - self.low_y[edge]);
            let crosses = (self.low_y[edge] <= y_m) & (y_m < self.high_y[edge]);
            along.joined_with(&if crosses { Span { low_m: x_m, high_m: x_m } } else { Span::EMPTY })
        })
    }

    /// Its extent along the rows within `across`. Empty for a hull that is one line along the rows.
    #[inline]
    pub fn within(&self, across: Span) -> Span {
        (0..6).fold(Span::EMPTY, |along, edge| {
            let part = Span { low_m: self.low_y[edge], high_m: self.high_y[edge] }.shared_with(&across);
            let x_at = |y_m: f64| self.low_x[edge] + self.slope[edge] * (y_m - self.low_y[edge]);
            // The ends of an edge along the rows are those of other edges too.
            let crosses = (part.low_m <= part.high_m) & (self.low_y[edge] < self.high_y[edge]);
            along.joined_with(&if crosses { Span::between(x_at(part.low_m), x_at(part.high_m)) } else { Span::EMPTY })
        })
    }
}
