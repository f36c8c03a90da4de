//! The largest part of the ground that a robot can get around in.

use crate::geometry::{Grid, Point};
use crate::scene::site::Site;

const MOST_CELLS: usize = 250_000;

/// The connected part with the most crop in it or, where there is no crop, the most room.
pub struct MainRegion {
    grid: Grid,
    holds: Vec<bool>,
    /// The middle of its crop, or else of itself.
    pub middle: Point,
}

impl MainRegion {
    /// `None` if there is no room anywhere for a robot of this width.
    pub fn of(site: &Site, width_m: f64) -> Option<Self> {
        let grid = Grid::new(site.map.bounds(), width_m / 2.0, MOST_CELLS);
        // With over half a cell of clearance each, two neighbours cannot have an edge between them.
        let room_m = (0.6 * width_m).max(0.51 * grid.cell_m);
        let is_open = |at| site.map.least_clearance_m(at) >= 0.0 && site.map.edge_distance_m(at, room_m) >= room_m;
        let mut unvisited: Vec<bool> = (0..grid.len()).map(|cell| is_open(grid.centre(cell))).collect();
        let mut best: Option<(Vec<usize>, Vec<usize>)> = None;
        for seed in 0..grid.len() {
            if unvisited[seed] && site.map.contains(grid.centre(seed)) {
                let cells = flood(&grid, seed, &mut unvisited);
                let crop: Vec<usize> =
                    cells.iter().copied().filter(|&cell| site.is_deep_in_crop(grid.centre(cell))).collect();
                if best.as_ref().is_none_or(|best| (crop.len(), cells.len()) > (best.0.len(), best.1.len())) {
                    best = Some((crop, cells));
                }
            }
        }
        let (crop, cells) = best?;
        let core = if crop.is_empty() { &cells } else { &crop };
        let middle =
            core.iter().fold(Point::default(), |sum, &cell| sum + grid.centre(cell)) * (1.0 / core.len() as f64);
        let mut holds = vec![false; grid.len()];
        cells.iter().for_each(|&cell| holds[cell] = true);
        Some(Self { grid, holds, middle })
    }

    /// Whether the region holds `point`. Cells too coarse to fit between it and an edge are looked for `inward`.
    pub fn reaches(&self, point: Point, inward: Point) -> bool {
        [0.0, 1.0].into_iter().any(|cells| self.holds[self.grid.cell(point + inward * (cells * self.grid.cell_m))])
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        (0..self.grid.len()).filter(|&cell| self.holds[cell]).map(|cell| self.grid.centre(cell))
    }
}

fn flood(grid: &Grid, seed: usize, unvisited: &mut [bool]) -> Vec<usize> {
    let mut cells = vec![seed];
    unvisited[seed] = false;
    let mut next = 0;
    while let Some(&cell) = cells.get(next) {
        let is_beside = |&other: &usize| other.abs_diff(cell) == 1 || other.abs_diff(cell) == grid.columns;
        cells.extend(
            grid.cells_around(cell, 1).filter(is_beside).filter(|&other| std::mem::take(&mut unvisited[other])),
        );
        next += 1;
    }
    cells
}
