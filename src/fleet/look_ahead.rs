//! The `look-ahead` policy's planning: where along the rows ahead to charge, at which charger, and how much.
//!
//! Dynamic programming over the row ends. At each, only the states that no other beats in both time and
//! charge are kept. Other robots' bookings are fixed, so planning around them is what staggers the fleet.

use super::bay::Booking;
use crate::vehicle::{Battery, TAPER_FROM};

/// A charger as the plan sees it.
#[derive(Clone, Debug)]
pub struct Outlet {
    pub charger: usize,
    pub power_w: f64,
    /// Other robots' bookings, sorted by their start.
    pub booked: Vec<Booking>,
}

/// One row ahead.
#[derive(Clone, Debug)]
pub struct Step {
    /// For the turn into the row and its cutting.
    pub time_s: f64,
    pub energy_wh: f64,
    /// For each outlet, the time and energy of a trip there from before the row, and of one back to the row.
    pub trips: Vec<[(f64, f64); 2]>,
    /// The charge that the guard wants left after the row.
    pub floor_wh: f64,
}

#[derive(Clone, Debug)]
pub struct Outlook {
    pub battery: Battery,
    pub now_s: f64,
    pub level_wh: f64,
    pub steps: Vec<Step>,
    pub outlets: Vec<Outlet>,
    /// The outlet at which the robot stands and must charge first.
    pub docked_at: Option<usize>,
    /// The energy for work beyond the steps.
    pub further_wh: f64,
    /// States whose charges are closer than this count as rivals, and the one that is better off stays.
    pub resolution_wh: f64,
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
pub struct Itinerary {
    pub stops: Vec<Stop>,
    pub finish_s: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    pub time_s: f64,
    pub level_wh: f64,
}

/// A state, with its last stop as an index into the stops made so far.
type Label = (State, Option<usize>);

impl Outlook {
    /// The stops with which the steps end soonest. None if some row cannot be done on one charge.
    pub fn plan(&self) -> Option<Itinerary> {
        let mut made: Vec<(Stop, Option<usize>)> = Vec::new();
        let mut labels: Vec<Label> = vec![(State { time_s: self.now_s, level_wh: self.level_wh }, None)];
        let mut options: Vec<(State, Option<Stop>, Option<usize>)> = Vec::new();
        for (step, to_finish_wh) in self.needs_to_finish_wh().into_iter().enumerate() {
            for &(state, last) in &labels {
                self.choices(step, state, to_finish_wh, |after, stop| options.push((after, stop, last)));
            }
            self.keep_the_best(&mut options);
            labels.clear();
            for (state, stop, last) in options.drain(..) {
                made.extend(stop.map(|stop| (stop, last)));
                labels.push((state, if stop.is_some() { Some(made.len() - 1) } else { last }));
            }
        }
        let (end, last) = labels.into_iter().min_by(|a, b| self.finish_s(a.0).total_cmp(&self.finish_s(b.0)))?;
        let mut stops: Vec<Stop> = std::iter::successors(last, |&stop| made[stop].1).map(|stop| made[stop].0).collect();
        stops.reverse();
        Some(Itinerary { stops, finish_s: self.finish_s(end) })
    }

    /// Before each step, the charge with which no more stops are needed.
    pub fn needs_to_finish_wh(&self) -> Vec<f64> {
        let mut need_wh = self.steps.last().map_or(0.0, |last| last.floor_wh) + self.further_wh;
        let mut needs_wh: Vec<f64> = (self.steps.iter().rev())
            .map(|step| {
                need_wh = need_wh.max(step.floor_wh) + step.energy_wh;
                need_wh
            })
            .collect();
        needs_wh.reverse();
        needs_wh
    }

    /// When the work ends, if whatever charge it still lacks comes from the best outlet.
    pub fn finish_s(&self, end: State) -> f64 {
        let lacking_wh = self.steps.last().map_or(0.0, |last| last.floor_wh) + self.further_wh - end.level_wh;
        end.time_s + lacking_wh.max(0.0) * self.seconds_a_wh() * 1.1
    }

    /// Offers the state after `step` for each thing that can be done before it: nothing, or a stop.
    pub fn choices(&self, step: usize, state: State, to_finish_wh: f64, mut offer: impl FnMut(State, Option<Stop>)) {
        let Step { time_s, energy_wh, trips, floor_wh } = &self.steps[step];
        let docked_at = self.docked_at.filter(|_| step == 0);
        let mut cut = |state: State, stop| {
            if state.level_wh - energy_wh >= floor_wh - 1e-9 {
                offer(State { time_s: state.time_s + time_s, level_wh: state.level_wh - energy_wh }, stop);
            }
        };
        if docked_at.is_none() {
            cut(state, None);
            if state.level_wh >= to_finish_wh {
                return;
            }
        }
        for (index, (outlet, [there, back])) in self.outlets.iter().zip(trips).enumerate() {
            let arrival = State { time_s: state.time_s + there.0, level_wh: state.level_wh - there.1 };
            if docked_at.is_some_and(|docked| docked != index) || arrival.level_wh < 0.0 {
                continue;
            }
            let wanted_wh = (energy_wh + floor_wh + back.1, to_finish_wh + back.1);
            self.charges(outlet, arrival, wanted_wh, docked_at.is_some(), |from_s, to_s, target_wh| {
                let stop = Stop { step, charger: outlet.charger, from_s, to_s, target_wh };
                cut(State { time_s: to_s + back.0, level_wh: target_wh - back.1 }, Some(stop));
            });
        }
    }

    /// Offers start, end and level of the charges worth thinking of: to the last fast per cent, a little and
    /// a lot beyond it, to just what the rest of the work needs, and for as long as the bay is free.
    fn charges(
        &self,
        outlet: &Outlet,
        arrival: State,
        (least_wh, most_wh): (f64, f64),
        is_docked: bool,
        mut offer: impl FnMut(f64, f64, f64),
    ) {
        let battery = &self.battery;
        let most_wh = most_wh.min(battery.fullest_wh(outlet.power_w)).max(arrival.level_wh);
        let time_to_s = |target_wh: f64| battery.charge_time_s(outlet.power_w, arrival.level_wh, target_wh);
        let mut last_wh = f64::NAN;
        for target_wh in [TAPER_FROM, 0.9, 0.96, 1.0]
            .map(|share| (share * battery.capacity_wh).max(least_wh).max(arrival.level_wh).min(most_wh))
        {
            if std::mem::replace(&mut last_wh, target_wh) != target_wh {
                let duration_s = time_to_s(target_wh);
                let (from_s, free_until_s) =
                    outlet.first_gap(arrival.time_s, if is_docked { 0.0 } else { duration_s }, is_docked);
                if from_s + duration_s <= free_until_s {
                    offer(from_s, from_s + duration_s, target_wh);
                }
            }
        }
        let shortest_s = time_to_s(least_wh.min(most_wh));
        let (from_s, free_until_s) = outlet.first_gap(arrival.time_s, shortest_s, is_docked);
        let squeezed_wh = arrival.level_wh + (free_until_s - from_s) * (outlet.power_w - battery.idle_w) / 3600.0;
        if from_s + time_to_s(most_wh) > free_until_s {
            let target_wh =
                squeezed_wh.min(TAPER_FROM * battery.capacity_wh).max(least_wh).max(arrival.level_wh).min(most_wh);
            offer(from_s, from_s + time_to_s(target_wh), target_wh);
        }
    }

    fn seconds_a_wh(&self) -> f64 {
        3600.0 / self.outlets.iter().map(|outlet| outlet.power_w).fold(1e-3, f64::max)
    }

    fn keep_the_best<A, B>(&self, options: &mut Vec<(State, A, B)>) {
        options.sort_by(|a, b| b.0.level_wh.total_cmp(&a.0.level_wh).then(a.0.time_s.total_cmp(&b.0.time_s)));
        let mut earliest_s = f64::INFINITY;
        options.retain(|option| {
            let is_earlier = option.0.time_s < earliest_s;
            earliest_s = earliest_s.min(option.0.time_s);
            is_earlier
        });
        if self.resolution_wh > 0.0 {
            let seconds_a_wh = self.seconds_a_wh();
            let band = |state: &State| (state.level_wh / self.resolution_wh) as u64;
            let worth_s = |state: &State| state.level_wh * seconds_a_wh - state.time_s;
            options.dedup_by(|lower, kept| {
                let are_rivals = band(&lower.0) == band(&kept.0);
                if are_rivals && worth_s(&lower.0) > worth_s(&kept.0) + 1.0 {
                    std::mem::swap(lower, kept);
                }
                are_rivals
            });
        }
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
