//! Obstacles that are small and stand alone get no laps. The rows that meet them swerve.

use super::FieldJob;
use crate::geometry::{Bounds, Obstacle, Point, ring_contains, ring_sides};
use crate::planning::VehicleModel;

/// A pole is no more than this many turning radii across, and this many from all else, beyond the headland at the fence.
const WIDEST_TURNS: f64 = 3.0;
const ALONE_TURNS: f64 = 3.0;

/// The obstacles that the field's laps have to go round.
pub fn lapped_obstacles(field: &FieldJob, model: &VehicleModel) -> Vec<Obstacle> {
    let (plot, turn_m) = (&field.plot, model.turn_m());
    let discs: Vec<(Point, f64)> = plot.obstacles.iter().map(disc_round).collect();
    let is_pole = |number: usize| {
        let (centre, radius_m) = discs[number];
        let room_m = radius_m + ALONE_TURNS * turn_m;
        let is_alone = || {
            let mut others = discs.iter().enumerate().filter(|other| other.0 != number);
            others.all(|(_, other)| other.0.distance_m(centre) > other.1 + room_m)
        };
        plot.has_cropped_headland()
            && 2.0 * radius_m <= WIDEST_TURNS * turn_m
            && ring_contains(plot.boundary, centre)
            && ring_sides(plot.boundary)
                .all(|(from, to)| centre.distance_to_segment_m(from, to) > plot.headland_m + radius_m + turn_m)
            && is_alone()
    };
    (0..discs.len()).filter(|&number| !is_pole(number)).map(|number| plot.obstacles[number].clone()).collect()
}

/// The centre and the radius of a disc that holds the obstacle.
fn disc_round(obstacle: &Obstacle) -> (Point, f64) {
    match obstacle {
        Obstacle::Circle { center, radius_m } => (*center, *radius_m),
        Obstacle::Wall { from, to } => (from.lerp(*to, 0.5), from.distance_m(*to) / 2.0),
        Obstacle::Polygon { points } => {
            let Bounds { low, high } = Bounds::of(points.iter().copied());
            let centre = low.lerp(high, 0.5);
            (centre, points.iter().map(|point| point.distance_m(centre)).fold(0.0, f64::max))
        }
    }
}
