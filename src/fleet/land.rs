//! The ground as every robot knows it.

use super::tour::Tour;
use crate::field::Crop;
use crate::geometry::{Map, Piece, Point, Pose};
use crate::memory::CopyOnWrite;
use crate::planning::{Space, VehicleModel};

/// A patch in which each metre driven costs `factor` times as much.
#[derive(Clone, Copy, Debug)]
pub struct Mud {
    pub centre: Point,
    pub radius_m: f64,
    pub factor: f64,
}

#[derive(Clone, Debug)]
pub struct Land {
    pub map: CopyOnWrite<Map>,
    pub crop: Crop,
    pub tour: CopyOnWrite<Tour>,
    pub mud: Vec<Mud>,
    /// Of each field, as the scene states them.
    pub yields_kg_per_m2: Vec<f64>,
}

impl Land {
    pub fn new(map: Map, crop: Crop) -> Self {
        Self { map: map.into(), tour: Tour::new(&crop).into(), crop, mud: Vec::new(), yields_kg_per_m2: Vec::new() }
    }

    pub fn space(&self, model: VehicleModel) -> Space<'_> {
        Space::new(&self.map, &self.crop, model)
    }

    /// How many times its usual cost a metre takes here. Where patches overlap, the latest holds.
    pub fn drag_at(&self, point: Point) -> f64 {
        self.mud.iter().rev().find(|mud| mud.centre.distance_m(point) <= mud.radius_m).map_or(1.0, |mud| mud.factor)
    }

    /// The mean of [`Self::drag_at`] along a piece.
    pub fn drag_along(&self, start: &Pose, piece: &Piece) -> f64 {
        let length_m = piece.travel_m.abs();
        if self.mud.iter().all(|mud| mud.centre.distance_m(start.at) > mud.radius_m + length_m) {
            return 1.0;
        }
        let samples = (2.0 * length_m).ceil().clamp(1.0, 2000.0);
        let drag = |sample: u32| self.drag_at(piece.part((f64::from(sample) + 0.5) / samples).end_from(start).at);
        (0..samples as u32).map(drag).sum::<f64>() / samples
    }
}
