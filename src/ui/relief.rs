//! How hills are shown: lit from the north-west, with contour lines at round heights.

use bevy_egui::egui::{Color32, Mesh, Painter};

use super::camera::Lens;
use crate::geometry::{Bounds, Point, Terrain};

/// Away from the sun.
const SHADY: Point = Point::new(0.61, -0.79);
/// The slope that gets three quarters of the deepest shade.
const SHADED_SLOPE: f64 = 0.2;
/// The cells along each side of a flat map's shading.
const SHADING_CELLS: u32 = 40;

/// Whether it is a grid at all, which in a scene that has problems it need not be.
pub fn is_sound(terrain: &Terrain) -> bool {
    let rows = &terrain.heights_m.0;
    let is_like_the_first = |row: &Vec<f64>| !row.is_empty() && row.len() == rows[0].len();
    terrain.cell_m > 0.0 && !rows.is_empty() && rows.iter().all(is_like_the_first)
}

/// From −1 for ground that faces away from the sun to 1 for ground that faces it.
pub fn light(gradient: Point) -> f64 {
    (gradient.dot(SHADY) / SHADED_SLOPE).tanh()
}

/// Light and shade to lay over a flat map.
pub struct Shading(Vec<(Point, Color32)>);

impl Shading {
    pub fn of(terrain: &Terrain, bounds: Bounds) -> Self {
        let (step, around) = (1.0 / f64::from(SHADING_CELLS), bounds.grown(0.1 * bounds.size().length()));
        let node = |(column, row): (u32, u32)| {
            let at =
                around.low + Point::new(f64::from(column) * around.size().x, f64::from(row) * around.size().y) * step;
            let is_on_the_rim = column % SHADING_CELLS == 0 || row % SHADING_CELLS == 0;
            let light = if is_on_the_rim { 0.0 } else { light(terrain.gradient(at, step * around.size().length())) };
            let white = Color32::from_white_alpha((45.0 * light) as u8);
            (at, if light > 0.0 { white } else { Color32::from_black_alpha((-110.0 * light) as u8) })
        };
        Self(
            (0..=SHADING_CELLS)
                .flat_map(|row| (0..=SHADING_CELLS).map(move |column| (column, row)))
                .map(node)
                .collect(),
        )
    }

    pub fn paint(&self, painter: &Painter, lens: Lens) {
        let (mut mesh, stride) = (Mesh::default(), SHADING_CELLS + 1);
        self.0.iter().for_each(|&(at, colour)| mesh.colored_vertex(lens.to_screen(at), colour));
        for first in (0..SHADING_CELLS).flat_map(|row| row * stride..row * stride + SHADING_CELLS) {
            mesh.indices.extend([0, 1, stride, 1, stride + 1, stride].map(|corner| first + corner));
        }
        painter.add(mesh);
    }
}
