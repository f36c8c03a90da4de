//! Circular arcs, as GML and GeoPackage give them by three points, made into short straight sides.

use std::f64::consts::TAU;

use super::feature::Ring;
use crate::geometry::Point;

/// A circle of such sides has 0.02% less area than the true one.
const STEP_RAD: f64 = TAU / 180.0;
/// Beyond this many, arcs are so short that their own points follow them well enough.
const MOST_ARCS: usize = 1000;

/// Arcs end to end, each by its start, a point on the way and its end. One that ends at its start is a circle.
pub fn string(points: &[Point]) -> Ring {
    if points.len() < 3 || points.len() > 2 * MOST_ARCS {
        return points.to_vec();
    }
    let mut ring = vec![points[0]];
    for arc in points.windows(3).step_by(2) {
        let (start, middle, end) = (arc[0], arc[1], arc[2]);
        if start == end {
            ring.extend(around(start.lerp(middle, 0.5), start, TAU));
        } else if let Some(centre) = centre(start, middle, end) {
            let left_rad = ((end - centre).angle_rad() - (start - centre).angle_rad()).rem_euclid(TAU);
            ring.extend(around(
                centre,
                start,
                if (middle - start).cross(end - start) > 0.0 { left_rad } else { left_rad - TAU },
            ));
        }
        ring.push(end);
    }
    ring
}

/// The whole circle through three points.
pub fn circle(points: &[Point]) -> Ring {
    let &[a, b, c] = points else { return points.to_vec() };
    centre(a, b, c).map_or(points.to_vec(), |centre| around(centre, a, TAU).chain([a]).collect())
}

/// The points strictly between the ends of an arc.
fn around(centre: Point, start: Point, turn_rad: f64) -> impl Iterator<Item = Point> {
    let steps = (turn_rad.abs() / STEP_RAD).ceil();
    (1..steps as u32)
        .map(move |step| centre + (start - centre).out_of_frame(Point::from_angle(turn_rad * f64::from(step) / steps)))
}

fn centre(a: Point, b: Point, c: Point) -> Option<Point> {
    let (b, c) = (b - a, c - a);
    let is_bent = b.cross(c).abs() > 1e-9 * b.length() * c.length();
    is_bent.then(|| a + (c * b.length_squared() - b * c.length_squared()).left() * (-0.5 / b.cross(c)))
}
