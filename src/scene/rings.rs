//! Whether an outline is simple: a closed line that neither crosses nor touches itself.

use geo::kernels::{Kernel, Orientation, RobustKernel};
use geo::{Coord, LineString, Polygon};

use crate::geometry::Point;

/// The corners of a ring, with no point repeated in a row and without the closing one.
pub fn corners(ring: &[Point]) -> Vec<Point> {
    let mut corners = ring.to_vec();
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
    corners
}

/// `value` to the nearest of so many steps in a unit, so that it is short when written.
pub fn rounded(value: f64, steps: f64) -> f64 {
    // Adding zero turns −0 into 0.
    (value * steps).round() / steps + 0.0
}

pub fn snapped(point: Point, steps_per_m: f64) -> Point {
    Point::new(rounded(point.x, steps_per_m), rounded(point.y, steps_per_m))
}

pub fn line_string(ring: &[Point]) -> LineString {
    ring.iter().map(|point| (point.x, point.y)).collect()
}

pub fn polygon(ring: &[Point]) -> Polygon {
    Polygon::new(line_string(ring), Vec::new())
}

pub fn points(ring: &LineString) -> Vec<Point> {
    corners(&ring.coords().map(|corner| Point::new(corner.x, corner.y)).collect::<Vec<_>>())
}

/// A side, from its end that the sweep meets first.
type Side = (Point, Point);

/// A place where a ring of three or more finite [`corners`] meets itself, by the sweep of Shamos and Hoey.
pub fn self_contact(corners: &[Point]) -> Option<Point> {
    // Adding zero makes −0 and 0 one number.
    let sweep_order =
        |a: Point, b: Point| (a.x + 0.0).total_cmp(&(b.x + 0.0)).then((a.y + 0.0).total_cmp(&(b.y + 0.0)));
    let count = corners.len();
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_unstable_by(|&a, &b| sweep_order(corners[a], corners[b]));
    if let Some(pair) = order.windows(2).find(|pair| corners[pair[0]] == corners[pair[1]]) {
        return Some(corners[pair[0]]);
    }
    // The sides under the sweep line, bottom to top, as numbers of corners: small, so that they shift quickly.
    let mut open: Vec<(u32, u32)> = Vec::new();
    let side = |(from, to): (u32, u32)| (corners[from as usize], corners[to as usize]);
    for corner in order {
        let at = corners[corner];
        let first = open.partition_point(|&each| turn(side(each), at) == Orientation::CounterClockwise);
        let through = open[first..].iter().take_while(|&&each| turn(side(each), at) == Orientation::Collinear).count();
        if open[first..first + through].iter().any(|&(_, to)| to as usize != corner) {
            return Some(at);
        }
        let neighbours = [(corner + 1) % count, (corner + count - 1) % count].into_iter();
        let ahead = neighbours.filter(|&other| sweep_order(at, corners[other]).is_lt());
        let mut begun: Vec<(u32, u32)> = ahead.map(|other| (corner as u32, other as u32)).collect();
        if let [lower, upper] = begun[..] {
            match turn(side(lower), side(upper).1) {
                Orientation::Collinear => return Some(at),
                Orientation::Clockwise => begun.reverse(),
                Orientation::CounterClockwise => {}
            }
        }
        let beyond = first + begun.len();
        open.splice(first..first + through, begun);
        for upper in [first, beyond].into_iter().filter(|upper| (1..open.len()).contains(upper)) {
            if let Some(place) = crossing(side(open[upper - 1]), side(open[upper])) {
                return Some(place);
            }
        }
    }
    None
}

fn turn((from, to): Side, point: Point) -> Orientation {
    let coord = |point: Point| Coord { x: point.x, y: point.y };
    RobustKernel::orient2d(coord(from), coord(to), coord(point))
}

/// Where two sides pass through each other. The sweep finds mere touches at their corners.
fn crossing(a: Side, b: Side) -> Option<Point> {
    let straddles = |line: Side, (from, to): Side| {
        let turns = [turn(line, from), turn(line, to)];
        turns[0] != turns[1] && !turns.contains(&Orientation::Collinear)
    };
    let share = || (b.0 - a.0).cross(b.1 - b.0) / (a.1 - a.0).cross(b.1 - b.0);
    (straddles(a, b) && straddles(b, a)).then(|| a.0.lerp(a.1, share()))
}
