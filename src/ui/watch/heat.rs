//! The cost to go, as colour on all the ground that can be driven.

use bevy_egui::egui::{Align2, Color32, Mesh, Rect, Vec2, vec2};

use crate::geometry::Point;
use crate::sim::Simulation;
use crate::ui::marks::Marks;
use crate::ui::theme;

/// Along the farm's longer side.
const CELLS: f64 = 200.0;
/// A node lends its cost to the ground within this many cells, or further where nodes are few.
const REACH_CELLS: (f64, f64) = (3.0, 14.0);

#[derive(Default)]
pub struct Heat {
    cell_m: f64,
    /// The middle of each cell that has a cost, and that cost.
    cells: Vec<(Point, f64)>,
    most_m: f64,
}

impl Heat {
    /// A planner knows the cost only at its nodes. Between them, it is that of going straight to the best one near.
    pub fn new(nodes: &[(Point, f64)], simulation: &Simulation) -> Self {
        let (map, crop) = (simulation.map(), simulation.crop());
        let (low, size) = (map.bounds().low, map.bounds().size());
        let cell_m = size.x.max(size.y) / CELLS;
        let [columns, rows] = [size.x, size.y].map(|side_m| (side_m / cell_m) as usize + 1);
        let middle = |column: usize, row: usize| low + Point::new(column as f64 + 0.5, row as f64 + 0.5) * cell_m;
        let reach = ((columns * rows) as f64 / nodes.len().max(1) as f64).sqrt().clamp(REACH_CELLS.0, REACH_CELLS.1);
        let near = |from_low_m: f64, count: usize| {
            (from_low_m / cell_m - reach) as usize..((from_low_m / cell_m + reach) as usize + 1).min(count)
        };
        let mut costs_m = vec![f64::INFINITY; columns * rows];
        for &(node, cost_m) in nodes {
            for row in near(node.y - low.y, rows) {
                for column in near(node.x - low.x, columns) {
                    let least_m = &mut costs_m[row * columns + column];
                    *least_m = least_m.min(cost_m + node.distance_m(middle(column, row)));
                }
            }
        }
        let is_free = |place: Point| crop.row_at(place, crop.row_width_m() / 2.0).is_none() && map.contains(place);
        let cells = costs_m.iter().enumerate().map(|(cell, &cost_m)| (middle(cell % columns, cell / columns), cost_m));
        let cells: Vec<_> = cells.filter(|&(place, cost_m)| cost_m.is_finite() && is_free(place)).collect();
        Self { most_m: cells.iter().fold(1e-9, |most_m, cell| cell.1.max(most_m)), cell_m, cells }
    }

    pub fn paint(&self, marks: &Marks) {
        if self.cells.is_empty() {
            return;
        }
        let (mut mesh, size) = (Mesh::default(), Vec2::splat(marks.lens.px(self.cell_m)));
        for &(place, cost_m) in &self.cells {
            let colour = theme::heat((cost_m / self.most_m) as f32).lerp_to_gamma(Color32::TRANSPARENT, 0.22);
            mesh.add_colored_rect(Rect::from_center_size(marks.lens.to_screen(place), size), colour);
        }
        marks.painter.add(mesh);
        self.paint_key(marks);
    }

    fn paint_key(&self, marks: &Marks) {
        let corner = marks.lens.rect.right_bottom() - vec2(12.0, 12.0);
        let plate =
            marks.tag(corner, Align2::RIGHT_BOTTOM, 108.0, &format!("0 to {:.0} m from a charger", self.most_m));
        let mut mesh = Mesh::default();
        for step in (0..50u8).map(f32::from) {
            let cell = Rect::from_min_size(plate.left_center() + vec2(8.0 + 2.0 * step, -4.0), vec2(2.0, 8.0));
            mesh.add_colored_rect(cell, theme::heat(step / 49.0));
        }
        marks.painter.add(mesh);
    }
}
