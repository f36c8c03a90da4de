//! The ground and its obstacles as an autopilot's fence: one polygon to stay in, and shapes to stay out of.

mod thinning;

use geo::{Distance, Euclidean, Intersects};

use super::mission::Mission;
use super::route::Route;
use crate::geometry::{Map, Obstacle, Point, ring_area_m2};
use crate::scene::{Scene, rings};

/// What a rover's board with 16 KB or more of storage has for its fence. That is 83 corners at most, so ArduPilot's
/// limit of 255 to a polygon is never reached.
const MOST_BYTES: usize = 672;
/// The format's header, and the mark at its end.
const FRAME_BYTES: usize = 5;
const POLYGON_BYTES: usize = 2;
const CORNER_BYTES: usize = 8;
const CIRCLE_BYTES: usize = 13;
/// A fence needs an area, so a wall gets this much all round.
const WALL_MARGIN_M: f64 = 0.05;
/// ArduPilot's own, which is never raised.
const MOST_MARGIN_M: f64 = 2.0;
/// The autopilot's rounding of a corner.
const LEAST_ROOM_M: f64 = 0.01;

/// Its rings are clockwise, and not closed.
#[derive(Clone)]
pub struct Fence {
    pub ground: Vec<Point>,
    pub polygons: Vec<Vec<Point>>,
    /// Each with its radius.
    pub circles: Vec<(Point, f64)>,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the fence round the ground and {obstacles} obstacles takes {bytes} bytes even when thinned, and an autopilot holds \
     {MOST_BYTES}; lower --max-items, so that each part needs less of it, or use --format wpl, which has no fence"
)]
pub struct TooLarge {
    obstacles: usize,
    bytes: usize,
}

/// How far the autopilot may be told to keep from the fence: a quarter of the way to the routes' nearest point.
/// Thinning takes up to half, which leaves a quarter for the rover to stray in.
pub fn fence_margin_m(scene: &Scene, routes: &[Route]) -> f64 {
    const STEP_M: f64 = 0.02;
    let (map, mut clearance_m) = (Map::new(scene.ground_ring(), &scene.obstacles), 4.0 * MOST_MARGIN_M);
    for (from, to) in routes.iter().flat_map(Route::legs) {
        let (length_m, mut done_m) = (from.distance_m(to).max(STEP_M), 0.0);
        while done_m < length_m + STEP_M {
            let at = from.lerp(to, (done_m / length_m).min(1.0));
            clearance_m = map.edge_distance_m(at, clearance_m);
            done_m += (map.least_clearance_m(at) - clearance_m).max(STEP_M);
        }
    }
    (100.0 * clearance_m / 4.0).floor() / 100.0
}

impl Fence {
    /// A fence for each part of a mission, which fits the autopilot and lets in nothing that the scene keeps out. Where it
    /// is thinned, it stays twice `margin_m` from the route. The parts share one, unless only their own would fit.
    pub fn for_parts(scene: &Scene, parts: &[Mission], margin_m: f64) -> Result<Vec<Self>, TooLarge> {
        match Self::around(scene, parts, margin_m) {
            Ok(shared) => Ok(vec![shared; parts.len()]),
            Err(_) => parts.chunks(1).map(|part| Self::around(scene, part, margin_m)).collect(),
        }
    }

    fn around(scene: &Scene, parts: &[Mission], margin_m: f64) -> Result<Self, TooLarge> {
        let mut fence = Self::exact(scene);
        if fence.bytes() > MOST_BYTES {
            fence.drop_what_lies_outside();
            fence = thinning::thinned(fence, parts, (2.0 * margin_m).max(LEAST_ROOM_M));
            fence.drop_what_lies_outside();
        }
        match fence.bytes() {
            ..=MOST_BYTES => Ok(fence),
            bytes => Err(TooLarge { obstacles: fence.polygons.len() + fence.circles.len(), bytes }),
        }
    }

    fn exact(scene: &Scene) -> Self {
        let mut fence = Self { ground: clockwise(scene.ground_ring()), polygons: Vec::new(), circles: Vec::new() };
        for obstacle in &scene.obstacles {
            match *obstacle {
                Obstacle::Circle { center, radius_m } => fence.circles.push((center, radius_m)),
                Obstacle::Polygon { ref points } => fence.polygons.push(clockwise(points)),
                Obstacle::Wall { from, to } => {
                    let along = Point::from_angle((to - from).angle_rad()) * WALL_MARGIN_M;
                    let (from, to, left) = (from - along, to + along, along.left());
                    fence.polygons.push(vec![from + left, to + left, to - left, from - left]);
                }
            }
        }
        fence
    }

    fn bytes(&self) -> usize {
        let polygons: usize = self.polygons.iter().chain([&self.ground]).map(|ring| polygon_bytes(ring.len())).sum();
        FRAME_BYTES + polygons + CIRCLE_BYTES * self.circles.len()
    }

    fn drop_what_lies_outside(&mut self) {
        let ground = rings::polygon(&self.ground);
        self.polygons.retain(|ring| ground.intersects(&rings::polygon(ring)));
        self.circles.retain(|&(at, radius_m)| Euclidean.distance(&ground, &geo::Point::new(at.x, at.y)) <= radius_m);
    }
}

fn polygon_bytes(corners: usize) -> usize {
    POLYGON_BYTES + CORNER_BYTES * corners
}

fn clockwise(ring: &[Point]) -> Vec<Point> {
    let mut corners = rings::corners(ring);
    if ring_area_m2(&corners) > 0.0 {
        corners.reverse();
    }
    corners
}
