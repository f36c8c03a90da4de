//! Lines of equal height, by marching triangles.

use super::contour_step_m;
use crate::geometry::{Map, Point, ring_contains};

/// Heights are taken at this many places along the map's longer side.
const SAMPLES: f64 = 120.0;

/// The height between two lines, and the lines on the ground as short segments. None if it is flat.
pub fn contours(map: &Map) -> Option<(f64, Vec<[Point; 2]>)> {
    let (terrain, bounds) = (map.surface.terrain()?, map.bounds());
    let cell_m = bounds.size().x.max(bounds.size().y) / SAMPLES;
    let [columns, rows] = [bounds.size().x, bounds.size().y].map(|span_m| (span_m / cell_m).ceil() as u32);
    let node = |column: u32, row: u32| {
        let at = bounds.low + Point::new(column.into(), row.into()) * cell_m;
        (at, terrain.height_m(at))
    };
    let triangles: Vec<[(Point, f64); 3]> = (0..rows)
        .flat_map(|row| (0..columns).map(move |column| (column, row)))
        .flat_map(|(x, y)| [node(x + 1, y), node(x, y + 1)].map(|corner| [node(x, y), corner, node(x + 1, y + 1)]))
        .filter(|[first, _, last]| ring_contains(map.ground(), first.0.lerp(last.0, 0.5)))
        .collect();
    let heights_m = || triangles.iter().flatten().map(|corner| corner.1);
    let step_m = contour_step_m((heights_m().reduce(f64::min)?, heights_m().reduce(f64::max)?));
    let segments: Vec<[Point; 2]> = triangles.into_iter().flat_map(|triangle| crossings(triangle, step_m)).collect();
    (!segments.is_empty()).then_some((step_m, segments))
}

fn crossings(mut corners: [(Point, f64); 3], step_m: f64) -> impl Iterator<Item = [Point; 2]> {
    corners.sort_by(|a, b| a.1.total_cmp(&b.1));
    let [low, middle, high] = corners;
    ((low.1 / step_m).floor() as i32 + 1..=(high.1 / step_m).floor() as i32).map(move |level| {
        let height_m = f64::from(level) * step_m;
        let between = |from: (Point, f64), to: (Point, f64)| {
            from.0.lerp(to.0, ((height_m - from.1) / (to.1 - from.1).max(1e-9)).clamp(0.0, 1.0))
        };
        [between(low, high), if height_m <= middle.1 { between(low, middle) } else { between(middle, high) }]
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn lines_lie_at_round_heights_and_cross_the_whole_slope() {
        let text = "Scene(version: 3, ground: [(0, 0), (100, 0), (100, 50), (0, 50)],
            terrain: (corner: (0, 0), cell_m: 100, heights_m: [[0.5, 10.5]]))";
        let (step_m, segments) = contours(&Scene::parse(text, "slope").unwrap().map()).unwrap();
        let length_m: f64 = segments.iter().map(|[from, to]| from.distance_m(*to)).sum();
        assert!(step_m == 1.0 && (length_m - 500.0).abs() < 1e-6, "{length_m}");
        assert!(segments.iter().flatten().all(|at| (at.x % 10.0 - 5.0).abs() < 1e-6));
    }
}
