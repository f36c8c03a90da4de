//! The direction of rows that wastes the least driving.

use std::f64::consts::PI;

use crate::geometry::{Point, ring_sides};

/// What one turn costs, as metres of row that could have been cut instead.
const TURN_COST_M: f64 = 6.0;
/// Rows that end on a slanting edge are of unequal length. This is the cost of each metre of that.
const STAGGER_COST: f64 = 0.8;
/// An edge flatter than one in this many is followed by a row, rather than staggering the rows' ends.
const FLATTEST_STAGGER: f64 = 12.0;
const LONGEST_SIDES_TRIED: usize = 40;

/// The angle, from 0 to π, with the fewest and squarest row ends.
pub fn best_row_angle_rad(rings: &[Vec<Point>], row_width_m: f64) -> f64 {
    let mut sides: Vec<Point> = rings.iter().flat_map(|ring| ring_sides(ring)).map(|(from, to)| to - from).collect();
    sides.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
    let waste_m = |angle_rad: f64| {
        let axis = Point::from_angle(angle_rad);
        let side_waste_m = |side: &Point| {
            let (along_m, across_m) = (side.dot(axis).abs(), side.cross(axis).abs());
            across_m / row_width_m / 2.0 * TURN_COST_M + STAGGER_COST * along_m.min(FLATTEST_STAGGER * across_m)
        };
        sides.iter().map(side_waste_m).sum::<f64>()
    };
    // Offsetting rounds coordinates a little, which must not show as a row angle of 179.99999°.
    let tidy = |angle_rad: f64| ((angle_rad.to_degrees() * 1e4).round() / 1e4).to_radians().rem_euclid(PI);
    let along_sides = sides.iter().take(LONGEST_SIDES_TRIED).map(|side| tidy(side.angle_rad()));
    along_sides
        .chain((0..180).map(|degrees| f64::from(degrees).to_radians()))
        .map(|angle_rad| (angle_rad, waste_m(angle_rad)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0.0, |(angle_rad, _)| angle_rad.abs())
}
