//! Making up hills.

use crate::geometry::{Bounds, Point, Terrain};
use crate::scene::rings::rounded;
use crate::vehicle::Mass;

/// For a scene with hills whose machines have no mass. Rolling then takes most of what a metre costs.
pub const USUAL_MASS: Mass = Mass { empty_kg: 600.0, rolling: 0.07, efficiency: 0.8, regeneration: 0.0 };

/// Level ground over `bounds`, with nodes at whole multiples of `cell_m`.
pub fn level(bounds: Bounds, cell_m: f64) -> Terrain {
    let corner = Point::new((bounds.low.x / cell_m).floor(), (bounds.low.y / cell_m).floor()) * cell_m;
    let nodes = |span_m: f64| (span_m / cell_m).ceil() as usize + 1;
    let heights_m = vec![vec![0.0; nodes(bounds.high.x - corner.x)]; nodes(bounds.high.y - corner.y)];
    Terrain { corner, cell_m, heights_m: heights_m.into() }
}

/// Adds a round hill with a gentle foot, or a hollow. Its steepest slope is 1.54 times its height over its radius.
pub fn raise(terrain: &mut Terrain, centre: Point, radius_m: f64, height_m: f64) {
    let mut rows: Vec<Vec<f64>> = terrain.heights_m.clone().into();
    for (row, heights_m) in (0..).zip(&mut rows) {
        for (column, node_m) in (0..).zip(heights_m) {
            let at = terrain.corner + Point::new(f64::from(column), f64::from(row)) * terrain.cell_m;
            let inside = 1.0 - (at - centre).length_squared() / (radius_m * radius_m);
            if inside > 0.0 {
                *node_m = rounded(*node_m + height_m * inside * inside, 100.0);
            }
        }
    }
    terrain.heights_m = rows.into();
}
