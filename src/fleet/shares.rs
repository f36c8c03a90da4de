//! Who cuts which row. The tour is dealt out in unbroken shares that should end together, and a robot that
//! runs out of rows takes over the far end of the share that would end last.

use std::collections::VecDeque;

use super::Spec;
use super::tour::tour;
use crate::field::Crop;
use crate::geometry::{Path, Point};

/// Rows change hands only to gain at least this much time.
const WORTH_TAKING_S: f64 = 10.0;

/// What a robot tells the others about itself.
#[derive(Clone, Debug, Default)]
pub struct Member {
    /// None for a robot that takes no rows: a wreck, or one with another task.
    pub rates: Option<Rates>,
    /// When and where its leg ends, and the energy that it then has to spend on work.
    pub ready_s: f64,
    pub at: Point,
    pub spare_wh: f64,
    /// The row that its leg cuts.
    pub row: Option<usize>,
    /// How much of the crop had been cut when it last found nothing to do.
    pub idle_at_cut_m: Option<f64>,
    /// Set while it is out of the job altogether.
    pub is_out: bool,
    /// A path that it needs and that resting robots are in the way of.
    pub wanted: Option<Path>,
}

/// Enough of a robot to guess how long some rows would take it.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    cut_mps: f64,
    travel_mps: f64,
    cut_wh_per_m: f64,
    travel_wh_per_m: f64,
    turn_s: f64,
    turn_wh: f64,
    charging_w: f64,
    /// What one visit to a charger gives, and the driving that it takes.
    visit_wh: f64,
    visit_s: f64,
}

impl Rates {
    pub fn new(spec: &Spec, power_w: f64, visit_m: f64) -> Self {
        Self {
            cut_mps: spec.speed_mps(true),
            travel_mps: spec.speed_mps(false),
            cut_wh_per_m: spec.wh_per_m(true),
            travel_wh_per_m: spec.wh_per_m(false),
            turn_s: spec.turn_time_s(),
            turn_wh: spec.turn_length_m() * spec.wh_per_m(false),
            charging_w: (power_w - spec.battery.idle_w).max(1e-3),
            visit_wh: 0.7 * spec.battery.capacity_wh,
            visit_s: visit_m / spec.speed_mps(false),
        }
    }
}

/// Some rows, as far as their cost goes.
#[derive(Clone, Copy, Debug, Default)]
struct Load {
    rows: f64,
    length_m: f64,
    /// The trip to the first of them.
    approach_m: f64,
}

impl Load {
    fn with(self, rows: f64, length_m: f64) -> Self {
        Self { rows: self.rows + rows, length_m: self.length_m + rows * length_m, ..self }
    }
}

impl Member {
    fn finish_s(&self, load: Load, now_s: f64) -> f64 {
        let Some(rates) = self.rates else { return f64::INFINITY };
        let needed_wh =
            load.length_m * rates.cut_wh_per_m + load.rows * rates.turn_wh + load.approach_m * rates.travel_wh_per_m;
        let short_wh = if load.rows > 0.0 { (needed_wh - self.spare_wh).max(0.0) } else { 0.0 };
        let charging_s = short_wh / rates.charging_w * 3600.0 + (short_wh / rates.visit_wh).ceil() * rates.visit_s;
        let driving_s = load.length_m / rates.cut_mps + load.rows * rates.turn_s + load.approach_m / rates.travel_mps;
        self.ready_s.max(now_s) + driving_s + charging_s
    }
}

#[derive(Clone, Debug)]
pub struct Shares {
    pub crew: Vec<Member>,
    tour: Vec<usize>,
    /// Each row's place in the tour.
    rank: Vec<usize>,
    /// Each robot's rows, in the order in which it means to cut them.
    owned: Vec<VecDeque<usize>>,
    /// Rows that their owners could not cut.
    given_up: Vec<usize>,
}

impl Shares {
    pub fn new(crop: &Crop, robots: usize) -> Self {
        let tour = tour(crop);
        let mut rank = vec![0; tour.len()];
        tour.iter().enumerate().for_each(|(place, &row)| rank[row] = place);
        Self {
            crew: vec![Member::default(); robots],
            given_up: tour.clone(),
            tour,
            rank,
            owned: vec![VecDeque::new(); robots],
        }
    }

    /// The robot's unfinished rows.
    pub fn rows_of(&mut self, robot: usize, crop: &Crop) -> &VecDeque<usize> {
        self.owned[robot].retain(|&row| !crop.rows()[row].left.is_empty());
        &self.owned[robot]
    }

    /// How many places apart two rows are in the tour.
    pub fn apart(&self, row: usize, other: usize) -> usize {
        self.rank[row].abs_diff(self.rank[other])
    }

    /// Deals out every row that is not being cut, afresh.
    pub fn deal(&mut self, crop: &Crop, now_s: f64) {
        let mut is_busy = vec![false; self.tour.len()];
        for (member, owned) in self.crew.iter().zip(&mut self.owned) {
            *owned = member.row.filter(|_| member.rates.is_some()).into_iter().collect();
            owned.iter().for_each(|&row| is_busy[row] = true);
        }
        let rows: Vec<usize> =
            self.tour.iter().copied().filter(|&row| !is_busy[row] && left_m(crop, row) > 0.0).collect();
        let mut robots: Vec<usize> = (0..self.crew.len()).filter(|&robot| self.crew[robot].rates.is_some()).collect();
        // In the order of the rows that they are nearest to, so that few have to cross the others' shares.
        robots.sort_by_cached_key(|&robot| {
            let distance_m = |place: &usize| distance_to_row_m(crop, rows[*place], self.crew[robot].at);
            (0..rows.len()).min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)))
        });
        let (mut early_s, mut late_s) = (now_s, now_s + 1e12);
        for _ in 0..60 {
            let middle_s = (early_s + late_s) / 2.0;
            let is_enough = self.split(crop, &rows, &robots, middle_s, now_s).last() == Some(&rows.len());
            *(if is_enough { &mut late_s } else { &mut early_s }) = middle_s;
        }
        let mut begin = 0;
        for (&robot, end) in robots.iter().zip(self.split(crop, &rows, &robots, late_s, now_s)) {
            self.hand_to(robot, rows[begin..end].to_vec(), crop);
            begin = end;
        }
        self.given_up = rows[begin..].to_vec();
    }

    /// Where each robot's share ends if it takes all that it can do by `deadline_s`.
    fn split(&self, crop: &Crop, rows: &[usize], robots: &[usize], deadline_s: f64, now_s: f64) -> Vec<usize> {
        let mut end = 0;
        let take = |&robot: &usize| {
            let (member, first) = (&self.crew[robot], end);
            let mut load = Load::default();
            while let Some(&row) = rows.get(end) {
                let approach_m =
                    distance_to_row_m(crop, rows[first], member.at).min(distance_to_row_m(crop, row, member.at));
                load = Load { approach_m: 1.3 * approach_m, ..load.with(1.0, left_m(crop, row)) };
                if member.finish_s(load, now_s) > deadline_s {
                    break;
                }
                end += 1;
            }
            end
        };
        robots.iter().map(take).collect()
    }

    /// Appends rows in tour order, beginning at whichever end suits the robot.
    fn hand_to(&mut self, robot: usize, mut rows: Vec<usize>, crop: &Crop) {
        let (Some(&first), Some(&last), member) = (rows.first(), rows.last(), &self.crew[robot]) else { return };
        let longest_m = rows.iter().map(|&row| left_m(crop, row)).fold(0.0, f64::max);
        // A robot that has to leave in mid-row needs open ground beside it, so it works in from the field's edge.
        let must_leave_rows = member.rates.is_some_and(|rates| longest_m * rates.cut_wh_per_m > rates.visit_wh);
        let is_outer = |row: usize| must_leave_rows && (self.rank[row] == 0 || self.rank[row] + 1 == self.tour.len());
        let distance_m = |row: usize| if is_outer(row) { 0.0 } else { distance_to_row_m(crop, row, member.at) };
        if distance_m(last) < distance_m(first) {
            rows.reverse();
        }
        self.owned[robot].extend(rows);
    }

    pub fn give_up(&mut self, robot: usize, row: usize) {
        if let Some(place) = self.owned[robot].iter().position(|&own| own == row) {
            self.owned[robot].remove(place);
            self.given_up.push(row);
        }
    }

    /// Moves a row that cannot be entered just now to the end of the robot's share.
    pub fn put_off(&mut self, robot: usize, row: usize) {
        self.owned[robot].retain(|&own| own != row);
        self.owned[robot].push_back(row);
    }

    /// Finds rows for a robot that has none, among those that it `would_try`.
    pub fn take_more(&mut self, robot: usize, crop: &Crop, now_s: f64, would_try: impl Fn(usize) -> bool) {
        let mut rows: Vec<usize> = self.given_up.extract_if(.., |row| would_try(*row)).collect();
        rows.retain(|&row| left_m(crop, row) > 0.0);
        if !rows.is_empty() {
            rows.sort_by_key(|&row| self.rank[row]);
            return self.hand_to(robot, rows, crop);
        }
        let offers = (0..self.crew.len())
            .filter(|&other| other != robot)
            .map(|other| (other, self.best_take(robot, other, crop, now_s, &would_try)));
        let best = offers.filter(|(_, take)| take.rows > 0).max_by(|a, b| a.1.worth_s.total_cmp(&b.1.worth_s));
        if let Some((other, take)) = best {
            let kept = self.owned[other].len() - take.rows;
            let taken = self.owned[other].split_off(kept);
            // From the far end inward, so that the two close in on each other.
            self.owned[robot].extend(taken.into_iter().rev());
        }
    }

    /// When the robot expects to be done with its rows.
    pub fn finish_s(&self, robot: usize, crop: &Crop, now_s: f64) -> f64 {
        self.crew[robot].finish_s(self.load_of(robot, crop), now_s)
    }

    fn load_of(&self, robot: usize, crop: &Crop) -> Load {
        let waiting =
            self.owned[robot].iter().filter(|&&row| Some(row) != self.crew[robot].row && left_m(crop, row) > 0.0);
        waiting.fold(Load::default(), |load, &row| load.with(1.0, left_m(crop, row)))
    }

    /// How many rows from the end of `other`'s share let the two finish soonest.
    fn best_take(
        &self,
        robot: usize,
        other: usize,
        crop: &Crop,
        now_s: f64,
        would_try: &impl Fn(usize) -> bool,
    ) -> Take {
        let (taker, giver) = (&self.crew[robot], &self.crew[other]);
        let mut kept = self.load_of(other, crop);
        let alone_s = giver.finish_s(kept, now_s).min(f64::MAX);
        let (mut best, mut best_s, mut taken) = (Take::default(), alone_s - WORTH_TAKING_S, Load::default());
        let rows = self.owned[other].iter().rev().take_while(|&&row| Some(row) != giver.row && would_try(row));
        for (count, &row) in rows.enumerate() {
            if count == 0 {
                taken.approach_m = 1.3 * distance_to_row_m(crop, row, taker.at);
            }
            (kept, taken) = (kept.with(-1.0, left_m(crop, row)), taken.with(1.0, left_m(crop, row)));
            let together_s = taker.finish_s(taken, now_s).max(if kept.rows > 0.0 {
                giver.finish_s(kept, now_s)
            } else {
                giver.ready_s
            });
            if together_s < best_s {
                // The share that ends last matters most, and of equals the one that gains most.
                (best, best_s) = (Take { rows: count + 1, worth_s: alone_s - together_s / 2.0 }, together_s);
            }
        }
        best
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Take {
    rows: usize,
    worth_s: f64,
}

fn left_m(crop: &Crop, row: usize) -> f64 {
    crop.rows()[row].left.length_m()
}

/// To the nearer end.
fn distance_to_row_m(crop: &Crop, row: usize, from: Point) -> f64 {
    let whole = crop.rows()[row].whole;
    crop.point_on(row, whole.low_m).distance_m(from).min(crop.point_on(row, whole.high_m).distance_m(from))
}
