//! The built-in allocator. The tour is dealt out in unbroken shares that should end together, and as the forecasts
//! drift apart, rows pass from the end of one share to the end of another.

use std::collections::VecDeque;

use super::corners::fit_in_corners;
use super::forecast::{Forecast, RowEnds};
use super::opening::pass_to_open;
use super::{Allocator, Workload};
use crate::field::PassKind;
use crate::fleet::tuning::{LEGS_A_TRADE, TRADING_PARTNERS, WORTH_TAKING_S, WORTH_TAKING_SHARE};
use crate::geometry::Point;
use crate::memory::CopyOnWrite;

/// The time to go is found by halving the logarithm of this range, since it may be seconds or years.
const TIME_TO_GO_S: (f64, f64) = (0.1, 1e14);
const HALVINGS: u32 = 16;

#[derive(Clone, Debug, Default)]
pub struct Balanced {
    ends: CopyOnWrite<Vec<RowEnds>>,
    /// Each robot's rows, in the order in which it means to cut them.
    owned: Vec<VecDeque<usize>>,
    /// Rows that their owners could not cut.
    given_up: Vec<usize>,
    /// For each robot, where it was when it was last asked for, and its legs since it last looked for a trade.
    last_seen: Vec<(Point, u32)>,
}

/// The last rows of one robot's share go to another.
#[derive(Clone, Copy, Debug)]
struct Trade {
    giver: usize,
    taker: usize,
    rows: usize,
    worth_s: f64,
}

impl Allocator for Balanced {
    fn assign(&mut self, robot: usize, work: &Workload) -> Vec<usize> {
        if self.owned.is_empty() {
            self.reconsider(work);
        }
        let (own, member) = (&mut self.owned[robot], &work.crew.members[robot]);
        own.retain(|&row| work.row_ends(row).is_some());
        self.given_up.extend(own.iter().filter(|&&row| !work.would_try(robot, row)));
        own.retain(|&row| work.would_try(robot, row));
        let (at, legs) = &mut self.last_seen[robot];
        *legs += u32::from(std::mem::replace(at, member.at) != member.at);
        if own.is_empty() {
            self.take_more(robot, work);
        } else if *legs >= LEGS_A_TRADE || (*legs > 0 && (own.len() <= LEGS_A_TRADE as usize || member.home_m == 0.0)) {
            // Near the end of a share, and before a charge is planned, a late trade would cost most.
            *legs = 0;
            self.even_out(robot, work);
        }
        fit_in_corners(&mut self.owned[robot], (member.at, member.home_m), work.land.crop.passes(), &self.ends);
        let opening = pass_to_open(robot, &self.owned[robot], work);
        let own = self.owned[robot].iter().copied().filter(|&row| Some(row) != opening && work.is_open_to(robot, row));
        opening.into_iter().chain(own).collect()
    }

    fn share(&self, robot: usize) -> Vec<usize> {
        self.owned.get(robot).into_iter().flatten().copied().collect()
    }

    /// Deals out every row that is not being cut, afresh.
    fn reconsider(&mut self, work: &Workload) {
        let (crop, crew, now_s) = (&work.land.crop, &work.crew.members, work.now_s);
        self.ends = work.ends().into();
        self.last_seen = crew.iter().map(|member| (member.at, LEGS_A_TRADE)).collect();
        self.owned =
            crew.iter().map(|member| member.row.filter(|_| member.rates.is_some()).into_iter().collect()).collect();
        let mut is_busy = vec![false; work.rows()];
        self.owned.iter().flatten().for_each(|&row| is_busy[row] = true);
        let is_open = |row: &usize| !is_busy[*row] && !crop.passes()[*row].is_cut() && !crop.passes()[*row].opens;
        let rows: Vec<usize> = work.land.tour.rows().iter().copied().filter(is_open).collect();
        let mut robots: Vec<usize> = work.harvesters().map(|(robot, _)| robot).collect();
        // In the order of the rows that they are nearest to, so that few have to cross the others' shares.
        robots.sort_by_cached_key(|&robot| {
            let distance_m = |place: &usize| self.distance_to_row_m(rows[*place], crew[robot].at);
            // A wide machine begins in the rows of its own width.
            let width_m = |place: &usize| crop.passes()[rows[*place]].cutter_m;
            let suited =
                (0..rows.len()).filter(|place| width_m(place) <= crew[robot].rates.map_or(0.0, |rates| rates.cutter_m));
            let is_corner = |place: &usize| crop.passes()[rows[*place]].kind == PassKind::Corner;
            let by_fit = |a: &usize, b: &usize| width_m(b).total_cmp(&width_m(a)).then(is_corner(a).cmp(&is_corner(b)));
            suited.min_by(|a, b| by_fit(a, b).then(distance_m(a).total_cmp(&distance_m(b))))
        });
        let (mut early_s, mut late_s) = TIME_TO_GO_S;
        for _ in 0..HALVINGS {
            let middle_s = (early_s * late_s).sqrt();
            let is_enough = self.split(work, &rows, &robots, now_s + middle_s).last() == Some(&rows.len());
            *(if is_enough { &mut late_s } else { &mut early_s }) = middle_s;
        }
        let mut begin = 0;
        for (&robot, end) in robots.iter().zip(self.even_split(work, &rows, &robots, now_s + late_s)) {
            self.hand_to(robot, rows[begin..end].to_vec(), work);
            begin = end;
        }
        self.given_up = rows[begin..].to_vec();
    }
}

impl Balanced {
    /// Where each robot's share ends if it takes all that it can do by `deadline_s`, from its better end.
    fn split(&self, work: &Workload, rows: &[usize], robots: &[usize], deadline_s: f64) -> Vec<usize> {
        let (forecast, mut end) = (self.forecast(work), 0);
        let take = |&robot: &usize| {
            let (member, rows) = (&work.crew.members[robot], &rows[end..]);
            end += most(rows.len(), |count| {
                let share = rows[..count].iter().copied();
                forecast.finish_s(member, share.clone()) <= deadline_s
                    || forecast.finish_s(member, share.rev()) <= deadline_s
            });
            end
        };
        robots.iter().map(take).collect()
    }

    /// The same, but with the slack spread over all. Else the last of many robots gets no rows near it, and has to go far.
    fn even_split(&self, work: &Workload, rows: &[usize], robots: &[usize], deadline_s: f64) -> Vec<usize> {
        let forward = self.split(work, rows, robots, deadline_s);
        let [.., before_last, last] = forward[..] else { return forward };
        if last < rows.len() || 2 * (last - before_last) * robots.len() >= rows.len() {
            return forward;
        }
        let reversed = |list: &[usize]| list.iter().copied().rev().collect::<Vec<_>>();
        let from_the_back = self.split(work, &reversed(rows), &reversed(robots), deadline_s);
        let mut end = 0;
        let blend = |place: usize| {
            let earliest =
                rows.len() - (robots.len() - 1 - place).checked_sub(1).map_or(0, |after| from_the_back[after]);
            let slack = forward[place].saturating_sub(earliest);
            end = end.max(forward[place] - slack * (place + 1) / robots.len());
            end
        };
        (0..robots.len()).map(blend).collect()
    }

    /// Appends rows in tour order, beginning at whichever end suits the robot.
    fn hand_to(&mut self, robot: usize, mut rows: Vec<usize>, work: &Workload) {
        let (Some(&first), Some(&last), member) = (rows.first(), rows.last(), &work.crew.members[robot]) else {
            return;
        };
        let forecast = self.forecast(work);
        let longest_m = rows.iter().map(|&row| forecast.left_m(row)).fold(0.0, f64::max);
        // A robot that has to leave in mid-row needs open ground beside it, so it works in from the field's edge.
        let must_leave_rows = member.rates.is_some_and(|rates| rates.must_leave_a_row_of(longest_m));
        let is_outer = |row: usize| must_leave_rows && [0, work.rows() - 1].contains(&work.land.tour.place(row));
        let is_better_backward = if is_outer(first) == is_outer(last) {
            forecast.finish_s(member, rows.iter().copied().rev()) < forecast.finish_s(member, rows.iter().copied())
        } else {
            is_outer(last)
        };
        if is_better_backward {
            rows.reverse();
        }
        // Rows pass to others from the end of a share, so those that only a wide cutter can take come first.
        let passes = work.land.crop.passes();
        rows.sort_by(|&a, &b| passes[b].cutter_m.total_cmp(&passes[a].cutter_m));
        self.owned[robot].extend(rows);
    }

    /// Finds rows for a robot that has none.
    fn take_more(&mut self, robot: usize, work: &Workload) {
        let mut rows: Vec<usize> = self.given_up.extract_if(.., |row| work.would_try(robot, *row)).collect();
        rows.retain(|&row| work.row_ends(row).is_some());
        if !rows.is_empty() {
            rows.sort_by_key(|&row| work.land.tour.place(row));
            return self.hand_to(robot, rows, work);
        }
        let others = (0..self.owned.len()).filter(|&other| other != robot);
        let trades = others.filter_map(|other| self.best_trade(work, other, robot));
        if let Some(trade) = trades.max_by(|a, b| a.worth_s.total_cmp(&b.worth_s)) {
            self.make(trade);
        }
    }

    /// Trades rows between a working robot and its neighbours, so that they finish together.
    fn even_out(&mut self, robot: usize, work: &Workload) {
        // A robot that has found a row that it cannot cut is handed none unasked.
        let is_choosy = |robot: usize| !work.crew.members[robot].refused_at_cut_m.is_empty();
        for _ in 0..TRADING_PARTNERS {
            let Some(&last) = self.owned[robot].back().filter(|_| !is_choosy(robot)) else { return };
            let others = work.harvesters().map(|(other, _)| other);
            let mut partners: Vec<usize> = others.filter(|&other| other != robot && !is_choosy(other)).collect();
            partners.sort_by_key(|&other| {
                self.owned[other].back().map_or(usize::MAX, |&row| work.land.tour.apart(row, last))
            });
            let pairs = partners.into_iter().take(TRADING_PARTNERS).flat_map(|other| [(other, robot), (robot, other)]);
            let trades = pairs.filter_map(|(giver, taker)| self.best_trade(work, giver, taker));
            let Some(trade) = trades.max_by(|a, b| a.worth_s.total_cmp(&b.worth_s)) else { return };
            self.make(trade);
        }
    }

    /// The number of rows that lets the two finish soonest, if that gains enough.
    fn best_trade(&self, work: &Workload, giver: usize, taker: usize) -> Option<Trade> {
        let (forecast, crew) = (self.forecast(work), &work.crew.members);
        let (theirs, own) = (&self.owned[giver], &self.owned[taker]);
        let is_on_offer = |row: &&usize| Some(**row) != crew[giver].row && work.would_try(taker, **row);
        let on_offer = theirs.iter().rev().take_while(is_on_offer).count();
        if on_offer == 0 {
            return None;
        }
        let giver_s = |rows: usize| forecast.finish_s(&crew[giver], theirs.range(..theirs.len() - rows).copied());
        let taker_s =
            |rows: usize| forecast.finish_s(&crew[taker], own.iter().chain(theirs.iter().rev().take(rows)).copied());
        let alone_s = giver_s(0).min(f64::MAX);
        let worth_it_s = alone_s - WORTH_TAKING_S - WORTH_TAKING_SHARE * (alone_s - forecast.now_s);
        if taker_s(1) >= worth_it_s {
            return None;
        }
        let even = most(on_offer, |rows| taker_s(rows) <= giver_s(rows));
        // The cuts into one corner wait for each other, so they change hands together.
        let passes = work.land.crop.passes();
        let is_clean = |&rows: &usize| {
            let first = theirs.len() - rows;
            first == 0 || !passes[theirs[first - 1]].shares_a_patch_with(&passes[theirs[first]])
        };
        let options = [(1..=even).rev().find(is_clean), (even + 1..=on_offer).find(is_clean)];
        let options = options.into_iter().flatten().map(|rows| (rows, taker_s(rows).max(giver_s(rows))));
        let (rows, together_s) = options.min_by(|a, b| a.1.total_cmp(&b.1))?;
        // The share that ends last matters most, and of equals the one that gains most.
        (together_s < worth_it_s).then_some(Trade { giver, taker, rows, worth_s: alone_s - together_s / 2.0 })
    }

    fn make(&mut self, Trade { giver, taker, rows, .. }: Trade) {
        let kept = self.owned[giver].len() - rows;
        let taken = self.owned[giver].split_off(kept);
        // From the far end inward, so that the two close in on each other.
        self.owned[taker].extend(taken.into_iter().rev());
    }

    fn forecast<'a>(&'a self, work: &'a Workload) -> Forecast<'a> {
        Forecast { crop: &work.land.crop, ends: &self.ends, now_s: work.now_s }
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
