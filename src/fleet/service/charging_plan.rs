//! The `look-ahead` policy's planning: where along the rows ahead to charge, at which charger, and how much.
//!
//! Dynamic programming over the row ends. At each, only the states that no other beats in both time and
//! charge are kept. Other robots' bookings are fixed, so planning around them is what staggers the fleet.

use std::cmp::Ordering;

use crate::fleet::cost::Cost;
use crate::fleet::tuning::LATE_CHARGE_FACTOR;
use crate::fleet::{Booking, Power};
use crate::vehicle::{Battery, TAPER_FROM};

/// Charges worth thinking of lie at least this share of a band apart, so that every band has one.
const MARKS_APART: f64 = 0.7;

/// A charger as the plan sees it.
#[derive(Clone, Debug)]
pub struct Outlet {
    pub charger: usize,
    pub power_w: f64,
    /// Other robots' bookings, sorted by their start.
    pub booked: Vec<Booking>,
    /// Those at other chargers that share the supply, and of these the ones whose robots are in their bays now.
    pub rivals: [Vec<Booking>; 2],
}

/// One row ahead.
#[derive(Clone, Debug)]
pub struct Step {
    /// For the turn into the row and its cutting.
    pub time_s: f64,
    pub energy_wh: f64,
    /// For each outlet, the time and energy of a trip there from before the row, and of one back to the row.
    pub trips: Vec<[Cost; 2]>,
    /// The charge that the guard wants left after the row.
    pub floor_wh: f64,
}

#[derive(Clone, Debug)]
pub struct ChargingProblem {
    pub battery: Battery,
    pub power: Power,
    pub now_s: f64,
    pub level_wh: f64,
    pub steps: Vec<Step>,
    pub outlets: Vec<Outlet>,
    /// The outlet at which the robot stands and must charge first.
    pub docked_at: Option<usize>,
    /// The energy for work beyond the steps.
    pub further_wh: f64,
    /// The charge is told apart in this many bands. Of the states in one, the one that is better off stays.
    pub levels: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    /// The step before which the robot leaves.
    pub step: usize,
    pub charger: usize,
    pub from_s: f64,
    pub to_s: f64,
    pub target_wh: f64,
}

#[derive(Clone, Debug)]
pub struct ChargingPlan {
    pub stops: Vec<Stop>,
    pub finish_s: f64,
}

#[derive(Clone, Copy, Debug)]
struct State {
    time_s: f64,
    level_wh: f64,
}

impl State {
    /// With its charge counted as the time that it takes to get. The emptier one has to be a second ahead.
    fn beats(self, rival: Self, seconds_a_wh: f64) -> bool {
        let ahead_s = (self.level_wh - rival.level_wh) * seconds_a_wh + rival.time_s - self.time_s;
        match self.level_wh.total_cmp(&rival.level_wh) {
            Ordering::Less => ahead_s > 1.0,
            Ordering::Equal => ahead_s > 0.0,
            Ordering::Greater => ahead_s >= -1.0,
        }
    }
}

/// The charges before a step that make a difference.
struct Needs {
    /// For that step alone.
    least_wh: f64,
    /// For all the rest of the work.
    to_finish_wh: f64,
    /// For one more row, and one more, and so on, as far as the battery holds that much. Close ones are left out.
    marks_wh: Vec<f64>,
}

/// A state, with its last stop as an index into the stops made so far.
type Label = (State, Option<usize>);

/// The best way to a band of charge: the state, the stop just before the step, and the index of the one before that.
type Arrival = (State, Option<Stop>, Option<usize>);

impl ChargingProblem {
    /// The stops with which the steps end soonest. None if some row cannot be done on one charge.
    pub fn plan(&self) -> Option<ChargingPlan> {
        let mut made: Vec<(Stop, Option<usize>)> = Vec::new();
        let mut labels: Vec<Label> = vec![(State { time_s: self.now_s, level_wh: self.level_wh }, None)];
        let (seconds_a_wh, levels) = (self.seconds_a_wh(), self.levels as f64);
        let mut bands: Vec<Option<Arrival>> = vec![None; self.levels + 2];
        for step in 0..self.steps.len() {
            let needs = self.needs(step);
            // A band begins at the charge that saves a whole stop, so no state with less can oust one with that much.
            let in_bands = |level_wh: f64| level_wh * (levels / self.battery.capacity_wh);
            let shift = 1.0 - in_bands(needs.to_finish_wh - self.steps[step].energy_wh - 1e-6).fract();
            let mut heads_s = vec![f64::INFINITY; self.outlets.len()];
            for &(state, last) in labels.iter().rev() {
                self.choices(step, state, (&needs, &mut heads_s), |after, stop| {
                    let band = &mut bands[((in_bands(after.level_wh) + shift) as usize).min(self.levels + 1)];
                    if band.is_none_or(|(rival, ..)| after.beats(rival, seconds_a_wh)) {
                        *band = Some((after, stop, last));
                    }
                });
            }
            labels.clear();
            for (state, stop, last) in bands.iter_mut().rev().filter_map(Option::take) {
                if labels.last().is_none_or(|fuller| state.time_s < fuller.0.time_s) {
                    made.extend(stop.map(|stop| (stop, last)));
                    labels.push((state, if stop.is_some() { Some(made.len() - 1) } else { last }));
                }
            }
        }
        let (end, last) = labels.into_iter().min_by(|a, b| self.finish_s(a.0).total_cmp(&self.finish_s(b.0)))?;
        let mut stops: Vec<Stop> = std::iter::successors(last, |&stop| made[stop].1).map(|stop| made[stop].0).collect();
        stops.reverse();
        Some(ChargingPlan { stops, finish_s: self.finish_s(end) })
    }

    /// What the robot has yet to get from chargers, the trips to them aside.
    pub fn lacking_wh(&self) -> f64 {
        self.needs(0).to_finish_wh - self.level_wh
    }

    fn needs(&self, first: usize) -> Needs {
        let (mut used_wh, mut need_wh, mut marks_wh) = (0.0, 0.0_f64, Vec::new());
        let apart_wh = MARKS_APART * self.battery.capacity_wh / self.levels as f64;
        for step in &self.steps[first..] {
            used_wh += step.energy_wh;
            need_wh = need_wh.max(used_wh + step.floor_wh);
            let is_apart = marks_wh.last().is_none_or(|last_wh| need_wh > last_wh + apart_wh);
            if is_apart && need_wh <= self.battery.capacity_wh {
                marks_wh.push(need_wh);
            }
        }
        let last_wh = self.steps.last().map_or(0.0, |last| last.floor_wh) + self.further_wh;
        Needs {
            least_wh: self.steps[first].energy_wh + self.steps[first].floor_wh,
            to_finish_wh: need_wh.max(used_wh + last_wh),
            marks_wh,
        }
    }

    /// When the work ends, if whatever charge it still lacks comes from the best outlet.
    fn finish_s(&self, end: State) -> f64 {
        let lacking_wh = self.steps.last().map_or(0.0, |last| last.floor_wh) + self.further_wh - end.level_wh;
        end.time_s + lacking_wh.max(0.0) * self.seconds_a_wh() * LATE_CHARGE_FACTOR
    }

    /// Offers the state after `step` for each thing that can be done before it: nothing, or a stop.
    ///
    /// States come emptiest first. `heads_s` has for each outlet the earliest that one of them would have had to begin, had it
    /// come empty. One that is fuller and no earlier by that measure gains nothing by a stop.
    fn choices(
        &self,
        step: usize,
        state: State,
        (needs, heads_s): (&Needs, &mut [f64]),
        mut offer: impl FnMut(State, Option<Stop>),
    ) {
        let Step { time_s, energy_wh, trips, floor_wh } = &self.steps[step];
        let docked_at = self.docked_at.filter(|_| step == 0);
        let mut cut = |state: State, stop| {
            if state.level_wh - energy_wh >= floor_wh - 1e-9 {
                offer(
                    State {
                        time_s: self.power.hours().after_cutting_s(state.time_s, *time_s),
                        level_wh: state.level_wh - energy_wh,
                    },
                    stop,
                );
            }
        };
        if docked_at.is_none() {
            cut(state, None);
            if state.level_wh >= needs.to_finish_wh - 1e-6 {
                return;
            }
        }
        for (index, (outlet, [there, back])) in self.outlets.iter().zip(trips).enumerate() {
            let arrival = State { time_s: state.time_s + there.time_s, level_wh: state.level_wh - there.energy_wh };
            if docked_at.is_some_and(|docked| docked != index) || arrival.level_wh < 0.0 {
                continue;
            }
            let net_w = self.power.usual_w(outlet.power_w) - self.battery.idle_w;
            let head_s = arrival.time_s - 3600.0 * arrival.level_wh / net_w;
            if head_s >= heads_s[index] && net_w > 0.0 && arrival.level_wh <= TAPER_FROM * self.battery.capacity_wh {
                continue;
            }
            heads_s[index] = heads_s[index].min(head_s);
            self.charges(outlet, arrival, (needs, back.energy_wh), docked_at.is_some(), |from_s, to_s, target_wh| {
                let stop = Stop { step, charger: outlet.charger, from_s, to_s, target_wh };
                cut(State { time_s: to_s + back.time_s, level_wh: target_wh - back.energy_wh }, Some(stop));
            });
        }
    }

    /// Offers start, end and level of the charges worth thinking of: to the last fast per cent, to just what some
    /// number of rows needs where the charging is slow, and for as long as the bay is free.
    fn charges(
        &self,
        outlet: &Outlet,
        arrival: State,
        (needs, back_wh): (&Needs, f64),
        is_docked: bool,
        mut offer: impl FnMut(f64, f64, f64),
    ) {
        let battery = &self.battery;
        let (least_wh, fast_wh) = (needs.least_wh + back_wh, TAPER_FROM * battery.capacity_wh);
        let most_wh = (needs.to_finish_wh + back_wh).min(battery.fullest_wh(outlet.power_w)).max(arrival.level_wh);
        let turn_s = self.power.turn_begins_s(outlet.power_w, arrival.time_s, &outlet.rivals[usize::from(is_docked)]);
        let waiting_s = (turn_s - arrival.time_s - self.power.hours().break_left_s(arrival.time_s)).max(0.0);
        let time_to_s = |target_wh: f64| {
            self.power.charge_time_s(
                battery,
                outlet.power_w,
                turn_s,
                (arrival.level_wh - battery.idle_wh(waiting_s), target_wh),
            )
        };
        let mut last_wh = f64::NAN;
        let is_weak = self.power.available_w(turn_s) < outlet.power_w
            || self.outlets.iter().any(|other| other.power_w > outlet.power_w);
        let marks_wh = needs.marks_wh.iter().map(|mark_wh| mark_wh + back_wh);
        let slow_wh = marks_wh.filter(|&mark_wh| is_weak || mark_wh > fast_wh);
        for target_wh in [fast_wh].into_iter().chain(slow_wh).chain([most_wh]) {
            let target_wh = target_wh.max(least_wh).max(arrival.level_wh).min(most_wh);
            if std::mem::replace(&mut last_wh, target_wh) != target_wh {
                let duration_s = time_to_s(target_wh);
                let (from_s, free_until_s) =
                    outlet.first_gap(turn_s, if is_docked { 0.0 } else { duration_s }, is_docked);
                if from_s + duration_s <= free_until_s {
                    offer(from_s, from_s + duration_s, target_wh);
                }
            }
        }
        let shortest_s = time_to_s(least_wh.min(most_wh));
        let (from_s, free_until_s) = outlet.first_gap(turn_s, shortest_s, is_docked);
        let net_w = outlet.power_w.min(self.power.available_w(from_s)) - battery.idle_w;
        let squeezed_wh = arrival.level_wh + (free_until_s - from_s) * net_w / 3600.0;
        if free_until_s.is_finite() && from_s + time_to_s(most_wh) > free_until_s {
            let target_wh = squeezed_wh.min(fast_wh).max(least_wh).max(arrival.level_wh).min(most_wh);
            offer(from_s, from_s + time_to_s(target_wh), target_wh);
        }
    }

    fn seconds_a_wh(&self) -> f64 {
        3600.0 / self.outlets.iter().map(|outlet| self.power.usual_w(outlet.power_w)).fold(1e-3, f64::max)
    }
}

impl Outlet {
    /// When a stay of `duration_s` can first begin from `arrival_s` on, and when the bay is next booked.
    /// A docked robot begins at once, and heeds only bookings that leave it that long.
    fn first_gap(&self, arrival_s: f64, duration_s: f64, is_docked: bool) -> (f64, f64) {
        let mut from_s = arrival_s;
        for booking in &self.booked {
            if booking.from_s >= from_s + duration_s {
                return (from_s, booking.from_s);
            }
            if !is_docked {
                from_s = from_s.max(booking.to_s);
            }
        }
        (from_s, f64::INFINITY)
    }
}
