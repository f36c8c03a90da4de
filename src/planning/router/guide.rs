//! Distances over free ground for a robot that could turn freely. They tell the router which way to look.
//!
//! The search runs backward from the goals, and only as far as the questions asked of it need.

use std::collections::HashSet;

use crate::geometry::{Bounds, Point, Pose};
use crate::planning::Space;
use crate::planning::queue::Queue;
use crate::planning::sites::Sites;

const MOST_CELLS: usize = 600_000;
const MOST_POCKET_CELLS: usize = 2000;
/// Ground beside an edge or the crop counts as this much longer, which keeps the guide where a body can follow.
const CRAMPED: f32 = 1.25;
const CLOSED: f32 = f32::INFINITY;

#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    /// The other fields are stale unless this is the current search.
    search: u32,
    is_settled: bool,
    weight: f32,
    distance_m: f32,
    /// The next cell toward the goal, or this one at the end.
    next: u32,
}

#[derive(Debug)]
pub struct Guide {
    sites: Sites,
    /// Empty until the first search.
    cells: Vec<Cell>,
    search: u32,
    queue: Queue<u32>,
    /// Where the search is drawn to, if anywhere.
    toward: Option<Point>,
    /// How far places must be from standing crop.
    crop_room_m: f64,
    /// Whether a step between two cells is long enough to jump a row of crop.
    is_coarse: bool,
    /// The search goes no further than the cells whose estimate is under this.
    pub horizon_m: f64,
}

/// Every search starts afresh, so a clone leaves the last one behind.
impl Clone for Guide {
    fn clone(&self) -> Self {
        Self { sites: self.sites.clone(), cells: Vec::new(), queue: Queue::default(), ..*self }
    }
}

impl Guide {
    pub fn new(space: &Space, cell_m: f64, is_coarse: bool) -> Self {
        Self {
            sites: Sites::new(space, cell_m, MOST_CELLS),
            cells: Vec::new(),
            search: 0,
            queue: Queue::default(),
            toward: None,
            crop_room_m: 0.0,
            is_coarse,
            horizon_m: 0.0,
        }
    }

    pub fn cell_m(&self) -> f64 {
        self.sites.grid.cell_m
    }

    pub fn forget_map(&mut self, space: &Space, changes: &[Bounds]) {
        self.sites.forget(space, changes);
    }

    /// Starts afresh from `sources`, each with the distance that it is already from a goal.
    pub fn restart(&mut self, space: &Space, sources: &[(Point, f64)], toward: Option<Point>, crop_room_m: f64) {
        self.cells.resize(self.sites.grid.len(), Cell::default());
        self.search += 1;
        self.queue.clear();
        (self.toward, self.crop_room_m, self.horizon_m) = (toward, crop_room_m, f64::INFINITY);
        for blocker in space.blockers {
            let taken = blocker.grown(0.4 * space.model.body.width_m);
            for cell in self.sites.grid.cells_in(Bounds::around(taken.centre, taken.radius_m())) {
                if self.sites.place(space, cell).is_some_and(|place| taken.distance_m(place) == 0.0) {
                    self.cells[cell] = Cell { search: self.search, weight: CLOSED, ..Cell::default() };
                }
            }
        }
        for &(source, already_m) in sources {
            for cell in self.sites.grid.cells_around(self.sites.grid.cell(source), 2) {
                if let Some(place) = self.open_place(space, cell)
                    && space.map.lets_line_pass(source, place, 0.0)
                {
                    self.offer(cell, place, already_m + source.distance_m(place), cell);
                }
            }
        }
    }

    /// The distance from `point` to the nearest goal, and the cell through which it leads.
    pub fn distance_m(&mut self, space: &Space, point: Point) -> Option<(f64, usize)> {
        let own = self.sites.grid.cell(point);
        for steps in 0..=2 {
            let mut best: Option<(f64, usize)> = None;
            for cell in self.sites.grid.cells_around(own, steps) {
                if let Some(place) = self.open_place(space, cell)
                    && space.map.lets_line_pass(point, place, 0.0)
                    && self.settle(space, cell)
                {
                    // Measuring to the cell after this one keeps the distance falling smoothly across a cell.
                    let next = self.cells[cell].next as usize;
                    let through = self.sites.place(space, next).unwrap_or(place);
                    let distance_m = f64::from(self.cells[next].distance_m) + point.distance_m(through);
                    best = Some(best.filter(|best| best.0 <= distance_m).unwrap_or((distance_m, cell)));
                }
            }
            if best.is_some() {
                return best;
            }
        }
        None
    }

    /// Whether the ground round `points` is a small pocket that holds no goal. Searching from the goals would take all the
    /// rest of the map to show that.
    pub fn is_pocket(&mut self, space: &Space, points: impl Iterator<Item = Point>) -> bool {
        let grid = self.sites.grid;
        let mut unvisited: Vec<usize> = points.flat_map(|point| grid.cells_around(grid.cell(point), 2)).collect();
        let mut seen: HashSet<usize> = unvisited.iter().copied().collect();
        while let Some(cell) = unvisited.pop() {
            if self.open_place(space, cell).is_some() {
                if self.cells[cell].distance_m.is_finite() || seen.len() > MOST_POCKET_CELLS {
                    return false;
                }
                unvisited.extend(grid.cells_around(cell, 1).filter(|&neighbour| seen.insert(neighbour)));
            }
        }
        true
    }

    /// The place `steps` cells further toward the goal.
    pub fn look_ahead(&mut self, space: &Space, cell: usize, steps: usize) -> Option<Point> {
        let ahead = (0..steps).fold(cell, |cell, _| self.cells[cell].next as usize);
        self.sites.place(space, ahead)
    }

    fn open_place(&mut self, space: &Space, cell: usize) -> Option<Point> {
        if self.cells[cell].search == self.search && self.cells[cell].weight == CLOSED {
            return None;
        }
        let place = self.sites.place(space, cell);
        if self.cells[cell].search != self.search {
            let weight = place.map_or(CLOSED, |place| self.weigh(space, place));
            self.cells[cell] =
                Cell { search: self.search, is_settled: false, weight, distance_m: f32::INFINITY, next: 0 };
        }
        place.filter(|_| self.cells[cell].weight != CLOSED)
    }

    fn weigh(&self, space: &Space, place: Point) -> f32 {
        let roomy_m = 1.2 * space.model.body.width_m;
        let crop_within = |radius_m| space.crop.stands_near(place, radius_m, space.foreseen);
        if crop_within(roomy_m.max(self.crop_room_m)) {
            if crop_within(self.crop_room_m) { CLOSED } else { CRAMPED }
        } else if space.map.edge_distance_m(place, roomy_m) < roomy_m {
            CRAMPED
        } else {
            1.0
        }
    }

    fn offer(&mut self, cell: usize, place: Point, distance_m: f64, next: usize) {
        let entry = &mut self.cells[cell];
        if (distance_m as f32) < entry.distance_m {
            (entry.distance_m, entry.next) = (distance_m as f32, next as u32);
            self.queue.push(distance_m + self.toward.map_or(0.0, |toward| toward.distance_m(place)), cell as u32);
        }
    }

    /// Searches on until `wanted` has its distance. False if it lies beyond the horizon or is cut off.
    fn settle(&mut self, space: &Space, wanted: usize) -> bool {
        while !self.cells[wanted].is_settled {
            if self.queue.least_cost().is_none_or(|estimate_m| estimate_m > self.horizon_m) {
                return false;
            }
            if let Some(cell) = self.queue.pop()
                && !std::mem::replace(&mut self.cells[cell as usize].is_settled, true)
            {
                self.expand(space, cell as usize);
            }
        }
        true
    }

    fn expand(&mut self, space: &Space, cell: usize) {
        let Some(here) = self.sites.place(space, cell) else { return };
        // Distances that are wanted for their own sake, with no place to go toward, are plain ones.
        let (so_far_m, has_tolls) =
            (f64::from(self.cells[cell].distance_m), self.toward.is_some() && space.has_tolls());
        for neighbour in self.sites.grid.cells_around(cell, 1) {
            let known = &self.cells[neighbour];
            if known.search == self.search && known.is_settled {
                continue;
            }
            let Some(there) = self.open_place(space, neighbour) else { continue };
            let toll_m = if has_tolls { space.tolls.of_step_m(&space.map.surface, there, here) } else { 0.0 };
            let distance_m = so_far_m + here.distance_m(there) * f64::from(self.cells[neighbour].weight) + toll_m;
            if (distance_m as f32) < self.cells[neighbour].distance_m
                && space.map.lets_line_pass(here, there, 0.3 * space.model.body.width_m)
                && !(self.is_coarse && space.crop.stands_near(here.lerp(there, 0.5), self.crop_room_m, space.foreseen))
                && !(space.model.max_grade.is_some()
                    && space.is_too_steep(&Pose::new(there, (here - there).angle_rad())))
            {
                self.offer(neighbour, there, distance_m, cell);
            }
        }
    }
}
