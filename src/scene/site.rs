//! Where on a scene's land a robot may stand.

use super::Scene;
use crate::geometry::{Body, Bounds, Map, Point, Pose, Rect};

/// So near the crop's edge, a point counts as bare: a scene's numbers are typed to about this accuracy.
const CROP_EDGE_M: f64 = 0.005;

/// Tells ground and crop from distances to edges, which is much quicker than working out the crop's outline.
pub struct Site {
    pub map: Map,
    /// The field, where the ground is more than that.
    field_map: Option<Map>,
    headland_m: Option<f64>,
}

impl Site {
    pub fn new(scene: &Scene) -> Self {
        let field = scene.field.as_ref();
        Self {
            map: Map::new(scene.ground_ring(), &scene.obstacles),
            field_map: field
                .filter(|_| scene.ground.is_some())
                .map(|field| Map::new(&field.boundary, &scene.obstacles)),
            headland_m: field.map(|field| field.headland_m),
        }
    }

    fn field_map(&self) -> &Map {
        self.field_map.as_ref().unwrap_or(&self.map)
    }

    pub fn is_crop(&self, point: Point) -> bool {
        let (field, Some(headland_m)) = (self.field_map(), self.headland_m) else { return false };
        let depth_m = headland_m + CROP_EDGE_M;
        // The square within that distance is quicker to ask about, and settles it for most bare points.
        let square = Rect { centre: point, axis: Point::new(1.0, 0.0), half: Point::new(0.7, 0.7) * depth_m };
        field.least_clearance_m(point) >= 0.0
            && !field.touches(&square)
            && field.edge_distance_m(point, depth_m) >= depth_m
            && field.contains(point)
    }

    /// Like [`Self::is_crop`] but instant, and blind to the crop's outermost strip.
    pub fn is_deep_in_crop(&self, point: Point) -> bool {
        self.headland_m.is_some_and(|headland_m| self.field_map().least_clearance_m(point) > headland_m)
    }

    /// Whether a coarse look finds crop. If it does not, there may still be a little.
    pub fn plainly_has_crop(&self) -> bool {
        let Bounds { low, high } = self.field_map().bounds();
        let (along, steps) = (high - low, 0..64);
        let point = |x, y| low + Point::new(along.x * f64::from(x) / 64.0, along.y * f64::from(y) / 64.0);
        steps.clone().any(|x| steps.clone().any(|y| self.is_deep_in_crop(point(x, y))))
    }

    pub fn axle_is_on_crop(&self, body: &Body, pose: &Pose) -> bool {
        (-2..=2).any(|step| self.is_crop(pose.to_world(Point::new(0.0, body.width_m * f64::from(step) / 4.0))))
    }
}
