//! What is known of the ground before any pass is planned. All the layouts that are tried share it.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use super::Job;
use super::contours::first_lap_m;
use super::tracing::{Trace, trace};
use crate::field::{Bitmap, Crop, Stand, Swath};
use crate::geometry::{Bounds, Grid, Path, Point, Pose};
use crate::planning::{RouteBudget, Router, Space, VehicleModel};

/// A bitmap has this many cells across a row, which shows any strip left standing that is worth a cut.
const CELLS_A_ROW: f64 = 12.0;
const MOST_PLACES: usize = 600_000;
/// The fence is followed at this many distances, a row apart.
const FENCE_LINES: u32 = 2;

pub struct Survey<'a> {
    pub job: &'a Job<'a>,
    pub as_sown: Crop,
    router: RefCell<Option<Router>>,
    /// How far the middle of each cell is from a home over bare ground.
    bare_ways_m: OnceCell<(Grid, Vec<Option<f64>>)>,
    fence_lines: Vec<OnceCell<Vec<Trace>>>,
}

impl<'a> Survey<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        let stands = job.fields.iter().map(|field| {
            let grid =
                Bitmap::new(Bounds::of(field.plot.boundary.iter().copied()), field.plot.row_width_m / CELLS_A_ROW);
            let (cells, half_m) = (grid.filled(&field.area.rings), field.cutter.width_m / 2.0);
            let half_axle_m = job.model.body.width_m / 2.0 + grid.cell_m();
            let swath = Swath { ahead_m: field.cutter.ahead_m, half_m, half_axle_m };
            Stand { barred: field.plot.trampling.then(|| Arc::new(cells.clone())), cells, swath }
        });
        let as_sown = Crop::planned(Vec::new(), Vec::new(), stands.collect(), Vec::new());
        let fence_lines = job.fields.iter().map(|_| OnceCell::new()).collect();
        Self { job, as_sown, router: RefCell::default(), bare_ways_m: OnceCell::new(), fence_lines }
    }

    /// About how far a point is from a home over the ground that is bare at the start. None where that does not reach.
    pub fn bare_way_m(&self, point: Point) -> Option<f64> {
        let (job, space) = (self.job, Space::new(self.job.map, &self.as_sown, self.job.model));
        let (grid, ways_m) = self.bare_ways_m.get_or_init(|| {
            let grid = Grid::new(job.map.bounds(), job.model.turn_m(), MOST_PLACES);
            let bare: Vec<usize> = (0..grid.len()).filter(|&cell| space.may_hold(grid.centre(cell))).collect();
            let places: Vec<Point> = bare.iter().map(|&cell| grid.centre(cell)).collect();
            let found_m = self.with_router(&space, |router| router.distances_m(&space, &job.homes, &places));
            let mut ways_m = vec![None; grid.len()];
            bare.into_iter().zip(found_m).for_each(|(cell, way_m)| ways_m[cell] = way_m);
            (grid, ways_m)
        });
        let through = |cell: usize| {
            let way_m = ways_m[cell].filter(|_| job.map.lets_line_pass(point, grid.centre(cell), 0.0))?;
            Some(way_m + point.distance_m(grid.centre(cell)))
        };
        grid.cells_around(grid.cell(point), 1).filter_map(through).reduce(f64::min)
    }

    /// A way forward to one of `goals` that minds only the fence and the obstacles, and which goal that is.
    pub fn way_through_crop(&self, start: &Pose, goals: &[Pose], budget: RouteBudget) -> Option<(Path, usize)> {
        let (no_crop, mut model): (_, VehicleModel) = (Crop::none(), self.job.planning_model());
        (model.reverses, model.spins) = (false, false);
        // The router gives up a margin near a tight goal, but a pass has to keep it all along.
        (model.footprint, model.margin_m) =
            (model.footprint.grown(self.job.model.margin_m), model.margin_m - self.job.model.margin_m);
        let space = Space::new(self.job.map, &no_crop, model);
        let way = self.with_router(&space, |router| router.route(&space, start, goals, budget));
        way.filter(|(path, _)| path.pieces().iter().all(|piece| piece.travel_m > 0.0))
    }

    /// The machine's tracks along the fence and the obstacles, in both directions and with no corner rounded off.
    pub fn fence_lines(&self, number: usize) -> &[Trace] {
        self.fence_lines[number].get_or_init(|| {
            let field = &self.job.fields[number];
            let inset = |line: u32| {
                field.plot.inset(first_lap_m(field, &self.job.model) + f64::from(line) * field.plot.row_width_m)
            };
            let both_ways = |mut ring: Vec<Point>| {
                let mut traces = trace(self.job, number, &ring, -1.0);
                ring.reverse();
                traces.extend(trace(self.job, number, &ring, 1.0));
                traces
            };
            (0..FENCE_LINES).flat_map(|line| inset(line).rings()).flat_map(both_ways).collect()
        })
    }

    fn with_router<T>(&self, space: &Space, search: impl FnOnce(&mut Router) -> T) -> T {
        search(self.router.borrow_mut().get_or_insert_with(|| Router::new(space)))
    }
}
