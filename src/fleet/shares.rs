//! Who cuts which row. The tour is dealt out in unbroken shares that should end together, and as the forecasts
//! drift apart, rows pass from the end of one share to the end of another.

use std::collections::VecDeque;

use super::forecast::{Forecast, Member, RowEnds};
use super::tour::tour;
use crate::field::Crop;
use crate::geometry::Point;

/// Rows change hands only to gain this much time, and this share of the time to go, in which forecasts err.
const WORTH_TAKING_S: f64 = 10.0;
const WORTH_TAKING_SHARE: f64 = 0.01;
/// How many robots, those whose shares end nearest to its own, a working robot trades rows with.
const PARTNERS: usize = 4;

#[derive(Clone, Debug)]
pub struct Shares {
    pub crew: Vec<Member>,
    tour: Vec<usize>,
    /// Each row's place in the tour.
    rank: Vec<usize>,
    ends: Vec<RowEnds>,
    /// Each robot's rows, in the order in which it means to cut them.
    owned: Vec<VecDeque<usize>>,
    /// Rows that their owners could not cut.
    given_up: Vec<usize>,
}

/// The last rows of one robot's share go to another.
#[derive(Clone, Copy, Debug)]
struct Trade {
    giver: usize,
    taker: usize,
    rows: usize,
    worth_s: f64,
}

impl Shares {
    pub fn new(crop: &Crop, robots: usize) -> Self {
        let tour = tour(crop);
        let mut rank = vec![0; tour.len()];
        tour.iter().enumerate().for_each(|(place, &row)| rank[row] = place);
        let (crew, owned) = (vec![Member::default(); robots], vec![VecDeque::new(); robots]);
        Self { crew, given_up: tour.clone(), tour, rank, ends: Vec::new(), owned }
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

    /// Deals out every row that is not being cut, afresh. `home_m` is how far each row's ends are from a charger.
    pub fn deal(&mut self, crop: &Crop, home_m: &[[f64; 2]], now_s: f64) {
        let ends_of = |(row, &[low_m, high_m]): (usize, &[f64; 2])| {
            let whole = crop.rows()[row].whole;
            [(crop.point_on(row, whole.low_m), low_m), (crop.point_on(row, whole.high_m), high_m)]
        };
        self.ends = home_m.iter().enumerate().map(ends_of).collect();
        let mut is_busy = vec![false; self.tour.len()];
        for (member, owned) in self.crew.iter_mut().zip(&mut self.owned) {
            *owned = member.row.filter(|_| member.rates.is_some()).into_iter().collect();
            owned.iter().for_each(|&row| is_busy[row] = true);
            member.has_new_share = true;
        }
        let is_open = |row: &usize| !is_busy[*row] && !crop.rows()[*row].left.is_empty();
        let rows: Vec<usize> = self.tour.iter().copied().filter(is_open).collect();
        let mut robots: Vec<usize> = (0..self.crew.len()).filter(|&robot| self.crew[robot].rates.is_some()).collect();
        // In the order of the rows that they are nearest to, so that few have to cross the others' shares.
        robots.sort_by_cached_key(|&robot| {
            let distance_m = |place: &usize| self.distance_to_row_m(rows[*place], self.crew[robot].at);
            (0..rows.len()).min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)))
        });
        let forecast = self.forecast(crop, now_s);
        // The search is over the logarithm of the time, which may be seconds or years.
        let (mut early_s, mut late_s) = (0.1_f64, 1e14);
        for _ in 0..16 {
            let middle_s = (early_s * late_s).sqrt();
            let is_enough = self.split(forecast, &rows, &robots, now_s + middle_s).last() == Some(&rows.len());
            *(if is_enough { &mut late_s } else { &mut early_s }) = middle_s;
        }
        let mut begin = 0;
        for (&robot, end) in robots.iter().zip(self.split(forecast, &rows, &robots, now_s + late_s)) {
            self.hand_to(robot, rows[begin..end].to_vec(), crop, now_s);
            begin = end;
        }
        self.given_up = rows[begin..].to_vec();
    }

    /// Where each robot's share ends if it takes all that it can do by `deadline_s`, from its better end.
    fn split(&self, forecast: Forecast, rows: &[usize], robots: &[usize], deadline_s: f64) -> Vec<usize> {
        let mut end = 0;
        let take = |&robot: &usize| {
            let (member, rows) = (&self.crew[robot], &rows[end..]);
            end += most(rows.len(), |count| {
                let share = rows[..count].iter().copied();
                forecast.finish_s(member, share.clone()) <= deadline_s
                    || forecast.finish_s(member, share.rev()) <= deadline_s
            });
            end
        };
        robots.iter().map(take).collect()
    }

    /// Appends rows in tour order, beginning at whichever end suits the robot.
    fn hand_to(&mut self, robot: usize, mut rows: Vec<usize>, crop: &Crop, now_s: f64) {
        let (Some(&first), Some(&last), member) = (rows.first(), rows.last(), &self.crew[robot]) else { return };
        let forecast = self.forecast(crop, now_s);
        let longest_m = rows.iter().map(|&row| forecast.left_m(row)).fold(0.0, f64::max);
        // A robot that has to leave in mid-row needs open ground beside it, so it works in from the field's edge.
        let must_leave_rows = member.rates.is_some_and(|rates| rates.must_leave_a_row_of(longest_m));
        let is_outer = |row: usize| must_leave_rows && (self.rank[row] == 0 || self.rank[row] + 1 == self.tour.len());
        let is_better_backward = if is_outer(first) == is_outer(last) {
            forecast.finish_s(member, rows.iter().copied().rev()) < forecast.finish_s(member, rows.iter().copied())
        } else {
            is_outer(last)
        };
        if is_better_backward {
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
        rows.retain(|&row| !crop.rows()[row].left.is_empty());
        if !rows.is_empty() {
            rows.sort_by_key(|&row| self.rank[row]);
            return self.hand_to(robot, rows, crop, now_s);
        }
        let forecast = self.forecast(crop, now_s);
        let others = (0..self.crew.len()).filter(|&other| other != robot);
        let trades = others.filter_map(|other| self.best_trade(forecast, other, robot, &would_try));
        if let Some(trade) = trades.max_by(|a, b| a.worth_s.total_cmp(&b.worth_s)) {
            self.make(trade);
        }
    }

    /// Trades rows between a working robot and its neighbours, so that they finish together.
    pub fn even_out(&mut self, robot: usize, crop: &Crop, now_s: f64) {
        for _ in 0..PARTNERS {
            let Some(&last) = self.owned[robot].back().filter(|_| !self.crew[robot].is_choosy) else { return };
            let mut partners: Vec<usize> = (0..self.crew.len()).filter(|&other| other != robot).collect();
            partners.retain(|&other| self.crew[other].rates.is_some() && !self.crew[other].is_choosy);
            partners.sort_by_key(|&other| self.owned[other].back().map_or(usize::MAX, |&row| self.apart(row, last)));
            let forecast = self.forecast(crop, now_s);
            let pairs = partners.into_iter().take(PARTNERS).flat_map(|other| [(other, robot), (robot, other)]);
            let trades = pairs.filter_map(|(giver, taker)| self.best_trade(forecast, giver, taker, &|_| true));
            let Some(trade) = trades.max_by(|a, b| a.worth_s.total_cmp(&b.worth_s)) else { return };
            self.make(trade);
        }
    }

    /// The number of rows that lets the two finish soonest, if that gains enough.
    fn best_trade(
        &self,
        forecast: Forecast,
        giver: usize,
        taker: usize,
        would_try: &impl Fn(usize) -> bool,
    ) -> Option<Trade> {
        let (theirs, own) = (&self.owned[giver], &self.owned[taker]);
        let is_on_offer = |row: &&usize| Some(**row) != self.crew[giver].row && would_try(**row);
        let on_offer = theirs.iter().rev().take_while(is_on_offer).count();
        if on_offer == 0 {
            return None;
        }
        let giver_s = |rows: usize| forecast.finish_s(&self.crew[giver], theirs.range(..theirs.len() - rows).copied());
        let taker_s = |rows: usize| {
            forecast.finish_s(&self.crew[taker], own.iter().chain(theirs.iter().rev().take(rows)).copied())
        };
        let alone_s = giver_s(0).min(f64::MAX);
        let worth_it_s = alone_s - WORTH_TAKING_S - WORTH_TAKING_SHARE * (alone_s - forecast.now_s);
        if taker_s(1) >= worth_it_s {
            return None;
        }
        let even = most(on_offer, |rows| taker_s(rows) <= giver_s(rows));
        let options = [even.max(1), on_offer.min(even + 1)].map(|rows| (rows, taker_s(rows).max(giver_s(rows))));
        let (rows, together_s) = options.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        // The share that ends last matters most, and of equals the one that gains most.
        (together_s < worth_it_s).then_some(Trade { giver, taker, rows, worth_s: alone_s - together_s / 2.0 })
    }

    fn make(&mut self, Trade { giver, taker, rows, .. }: Trade) {
        let kept = self.owned[giver].len() - rows;
        let taken = self.owned[giver].split_off(kept);
        // From the far end inward, so that the two close in on each other.
        self.owned[taker].extend(taken.into_iter().rev());
        (self.crew[giver].has_new_share, self.crew[taker].has_new_share) = (true, true);
    }

    fn forecast<'a>(&'a self, crop: &'a Crop, now_s: f64) -> Forecast<'a> {
        Forecast { crop, ends: &self.ends, now_s }
    }

    /// To the nearer end.
    fn distance_to_row_m(&self, row: usize, from: Point) -> f64 {
        let [low, high] = self.ends[row];
        low.0.distance_m(from).min(high.0.distance_m(from))
    }
}

/// The largest count up to `limit` that `fits`, which holds for small counts and fails for large ones.
fn most(limit: usize, fits: impl Fn(usize) -> bool) -> usize {
    let (mut fitting, mut failing) = (0, limit + 1);
    while failing - fitting > 1 {
        // Doubling first keeps the work in proportion to the answer.
        let count = (2 * fitting + 1).min((fitting + failing) / 2);
        *(if fits(count) { &mut fitting } else { &mut failing }) = count;
    }
    fitting
}
