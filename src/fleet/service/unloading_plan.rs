//! When a harvester with no cart goes to a depot: the row ends that make for the least driving, by dynamic programming.

use crate::fleet::cost::link_m;
use crate::fleet::tuning::UNLOADING_HORIZON_ROWS;
use crate::fleet::{Ego, PlanningContext};
use crate::geometry::Point;

/// A visit to a depot before the row at this place in the list, and the driving that it adds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    pub before: usize,
    pub detour_m: f64,
}

/// A place, and how far a depot is from it.
type Place = (Point, f64);

pub struct UnloadingProblem {
    /// Each row's share of a tank, and its two ends.
    pub rows: Vec<(f64, [Place; 2])>,
    pub here: Place,
    pub fill: f64,
    /// The driving that any visit takes, for turning in and out.
    pub docking_m: f64,
    /// Whether more rows follow these.
    pub goes_on: bool,
}

impl UnloadingProblem {
    /// None for a robot with no hopper or no depot. `depot_m` is its distance from the nearest.
    pub fn of(ego: &Ego, context: &PlanningContext, rows: &[usize], depot_m: f64) -> Option<Self> {
        let (tank, crop) = (ego.tank().filter(|_| !context.depots.is_empty())?, &ego.land.crop);
        let row = |&row: &usize| {
            let (pass, [low, high], [low_m, high_m]) =
                (&crop.passes()[row], crop.ends_of(row), context.row_ends_depot_m[row]);
            (pass.left.length_m() / tank.reach_m(pass, tank.hopper.capacity_kg), [(low, low_m), (high, high_m)])
        };
        Some(Self {
            rows: rows.iter().take(UNLOADING_HORIZON_ROWS).map(row).collect(),
            here: (ego.pose().at, depot_m),
            fill: tank.fill(),
            docking_m: 2.0 * ego.spec.costs().turn_m,
            goes_on: rows.len() > UNLOADING_HORIZON_ROWS,
        })
    }

    pub fn stops(&self) -> Vec<Stop> {
        // For each row, the least driving from an empty tank at the depot on, and the next stop.
        let mut best: Vec<(f64, Option<Stop>)> = vec![(0.0, None); self.rows.len() + 1];
        for first in (0..self.rows.len()).rev() {
            best[first] = self.best_run(first, None, 0.0, &best);
        }
        let now = (self.fill > 0.0 && !self.rows.is_empty())
            .then(|| (self.here.1 + self.docking_m + best[0].0, Some(self.stop(0, self.here))));
        let later = self.best_run(0, Some(self.here), self.fill, &best);
        let first = now.filter(|now| now.0 < later.0).unwrap_or(later).1;
        std::iter::successors(first, |stop| best[stop.before].1).collect()
    }

    /// The best number of rows to cut from `first` on, coming from a place or from the depot.
    fn best_run(
        &self,
        first: usize,
        mut at: Option<Place>,
        mut fill: f64,
        best: &[(f64, Option<Stop>)],
    ) -> (f64, Option<Stop>) {
        let (mut driven_m, mut least) = (0.0, (f64::INFINITY, None));
        for (place, &(share, ends)) in self.rows.iter().enumerate().skip(first) {
            if fill > 0.0 && fill + share > 1.0 {
                break;
            }
            let to_m = ends.map(|end| at.map_or(end.1, |at| link_m(at, end)));
            let exit = ends[usize::from(to_m[0] <= to_m[1])];
            (driven_m, fill, at) = (driven_m + to_m[0].min(to_m[1]), (fill + share).min(1.0), Some(exit));
            let run = match place + 1 < self.rows.len() {
                true => (driven_m + exit.1 + self.docking_m + best[place + 1].0, Some(self.stop(place + 1, exit))),
                // The last trip comes after the last cut. Beyond the horizon, a load costs its share of one.
                false => (driven_m + f64::from(self.goes_on) * fill * (ends[0].1 + ends[1].1 + self.docking_m), None),
            };
            least = if run.0 <= least.0 { run } else { least };
        }
        least
    }

    fn stop(&self, before: usize, from: Place) -> Stop {
        let [low, high] = self.rows[before].1;
        Stop { before, detour_m: from.1 + self.docking_m + low.1.min(high.1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rows 100 m long and 10 m apart, whose west ends are by the depot.
    fn stops(shares: &[f64], fill: f64) -> Vec<usize> {
        let ends = |row: usize| [0.0, 100.0].map(|x_m| (Point::new(x_m, 10.0 * row as f64), x_m + 10.0 * row as f64));
        let rows = shares.iter().enumerate().map(|(row, &share)| (share, ends(row))).collect();
        let problem = UnloadingProblem { rows, here: ends(0)[0], fill, docking_m: 20.0, goes_on: false };
        problem.stops().iter().map(|stop| stop.before).collect()
    }

    #[test]
    fn a_tank_is_emptied_early_where_that_is_at_the_depots_end_of_the_field() {
        assert_eq!(stops(&[0.3; 5], 0.0), [2]);
    }

    #[test]
    fn there_is_no_stop_without_need_and_one_at_once_if_the_first_row_does_not_fit() {
        assert_eq!(stops(&[0.3; 3], 0.0), [0; 0]);
        assert_eq!(stops(&[0.3; 3], 0.8), [0]);
    }
}
