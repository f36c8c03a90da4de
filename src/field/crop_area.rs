//! The ground on which crop grows: the field, less a headland along its boundary and around every obstacle.

use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{Area, BooleanOps, Buffer, Coord, LineString, MultiPolygon, Orient, Polygon, Simplify, orient::Direction};

use crate::geometry::{Obstacle, Point};

/// The angle of one side of the polygons that stand for round corners.
const CORNER_STEP_RAD: f64 = 0.08;
/// Outlines are thinned to this accuracy first: offsetting a densely surveyed ring is very slow.
const OUTLINE_TOLERANCE_M: f64 = 0.002;

#[derive(Clone, Debug, Default)]
pub struct CropArea {
    /// Outer rings and holes alike: a point is crop if an odd number of rings hold it.
    pub rings: Vec<Vec<Point>>,
    pub area_m2: f64,
}

impl CropArea {
    pub fn new(boundary: &[Point], obstacles: &[Obstacle], headland_m: f64) -> Self {
        let inner = offset(&polygon(boundary), -headland_m);
        let kept_clear: Vec<MultiPolygon> = obstacles.iter().map(|obstacle| grown(obstacle, headland_m)).collect();
        let crop = inner.difference(&geo::unary_union(&kept_clear));
        let rings = crop
            .iter()
            .flat_map(|part| std::iter::once(part.exterior()).chain(part.interiors()))
            .map(|ring| ring.coords().map(|corner| Point::new(corner.x, corner.y)).collect())
            .collect();
        Self { rings, area_m2: crop.unsigned_area() }
    }
}

/// The boundary's area less the obstacles inside it.
pub fn field_area_m2(boundary: &[Point], obstacles: &[Obstacle]) -> f64 {
    let solids: Vec<MultiPolygon> = obstacles.iter().map(|obstacle| grown(obstacle, 0.0)).collect();
    polygon(boundary).difference(&geo::unary_union(&solids)).unsigned_area()
}

fn polygon(ring: &[Point]) -> Polygon {
    Polygon::new(ring.iter().map(|&point| coord(point)).collect(), Vec::new()).orient(Direction::Default)
}

fn coord(point: Point) -> Coord {
    Coord { x: point.x, y: point.y }
}

fn style(distance_m: f64) -> BufferStyle<f64> {
    BufferStyle::new(distance_m).line_join(LineJoin::Round(CORNER_STEP_RAD)).line_cap(LineCap::Round(CORNER_STEP_RAD))
}

fn offset(shape: &Polygon, distance_m: f64) -> MultiPolygon {
    if distance_m == 0.0 {
        return shape.clone().into();
    }
    shape.simplify(OUTLINE_TOLERANCE_M).buffer_with_style(style(distance_m)).orient(Direction::Default)
}

fn grown(obstacle: &Obstacle, distance_m: f64) -> MultiPolygon {
    match obstacle {
        Obstacle::Circle { center, radius_m } => {
            let corner =
                |step: u32| *center + Point::from_angle(f64::from(step * 3).to_radians()) * (radius_m + distance_m);
            polygon(&(0..120).map(corner).collect::<Vec<_>>()).into()
        }
        Obstacle::Polygon { points } => offset(&polygon(points), distance_m),
        Obstacle::Wall { .. } if distance_m == 0.0 => MultiPolygon::empty(),
        Obstacle::Wall { from, to } => LineString::new(vec![coord(*from), coord(*to)])
            .buffer_with_style(style(distance_m))
            .orient(Direction::Default),
    }
}
