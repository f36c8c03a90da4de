//! The `look-ahead` policy: turns the robot's rows into a charging problem, and its solution into bookings.

use super::charging_plan::{ChargingPlan, ChargingProblem, Outlet, Step, Stop};
use super::unloading_plan::UnloadingProblem;
use super::{Service, ServicePolicy, Situation, weak_supply};
use crate::fleet::Booking;
use crate::fleet::Task;
use crate::fleet::cost::{Cost, Place, link_m};
use crate::fleet::guard::floor_wh;
use crate::fleet::tuning::*;
use crate::geometry::Point;
use crate::vehicle::TAPER_FROM;

#[derive(Clone, Copy, Debug, Default)]
pub struct LookAhead {
    /// Rows until the plan is worth making again.
    rows_until_plan: usize,
}

/// A row's entry and its exit.
type Ends = [Place; 2];

impl ServicePolicy for LookAhead {
    /// Plans the stops ahead, and says whether the first is now.
    fn decide(&mut self, situation: &mut Situation) -> Service {
        let break_s = situation.break_left_s();
        if situation.ego.spec.task == Task::Haul {
            let share = if break_s > CART_CHARGING_S { WELL_CHARGED_SHARE } else { CART_CHARGES_BELOW_SHARE };
            let is_low = situation.level_wh() < share * situation.capacity_wh();
            let reason = "it is empty, and its battery is low".to_owned();
            return if is_low && situation.ego.load.kg == 0.0 {
                Service::Charge { charger: None, reason }
            } else {
                Service::WorkOn
            };
        }
        if self.rows_until_plan > 0 && !situation.has_news && break_s == 0.0 {
            self.rows_until_plan -= 1;
            return Service::WorkOn;
        }
        let Some((_, plan)) = plan_and_book(situation, None) else { return Service::WorkOn };
        let first = plan.stops.first();
        self.rows_until_plan =
            first.map_or(ROWS_A_PLAN, |stop| stop.step.saturating_sub(ROWS_BEFORE_STOP).min(ROWS_A_PLAN));
        let (level_wh, capacity_wh) = (situation.level_wh(), situation.capacity_wh());
        let is_trifling = |stop: &Stop| {
            level_wh > WELL_CHARGED_SHARE * capacity_wh
                && stop.target_wh < level_wh + LEAST_WORTHWHILE_CHARGE_SHARE * capacity_wh
        };
        let Some(stop) = first.filter(|stop| stop.step == 0 && !is_trifling(stop)) else { return Service::WorkOn };
        let to_go_min = (plan.finish_s - situation.time_s()) / 60.0;
        let reason = format!(
            "with {level_wh:.0} Wh left and {to_go_min:.0} min of work planned, this is the best row end to leave from"
        );
        Service::Charge { charger: Some(stop.charger), reason }
    }

    fn charge_to_wh(&mut self, situation: &mut Situation, charger: usize) -> f64 {
        self.rows_until_plan = 0;
        let ego = situation.ego;
        if ego.spec.task == Task::Haul {
            return TAPER_FROM * situation.capacity_wh();
        }
        if ego.spec.task != Task::Harvest && situation.mission.is_open() {
            return enough_to_finish_wh(situation).min(TAPER_FROM * situation.capacity_wh());
        }
        let planned_wh = plan_and_book(situation, Some(charger)).and_then(|(problem, plan)| {
            match weak_supply::is_weak(situation) && situation.break_left_s() == 0.0 && problem.docked_at.is_some() {
                true => Some(weak_supply::target_wh(situation, &problem, charger)),
                false => Some(plan.stops.first()?.target_wh),
            }
        });
        // Without a plan, either none of its rows is open yet or one of them takes more than a charge.
        let has_work = !situation.assignment.rows.is_empty() || situation.assignment.later_wh > 0.0;
        planned_wh.unwrap_or(if has_work { enough_to_finish_wh(situation).min(situation.capacity_wh()) } else { 0.0 })
    }

    fn leaves_in_mid_row(&self) -> bool {
        false
    }
}

/// A generous guess at all that the robot still needs. More would only keep the bay from the others.
fn enough_to_finish_wh(situation: &Situation) -> f64 {
    let ego = situation.ego;
    let trips = ego.spec.costs().trip(UNPLANNED_CROSSINGS * ego.land.map.bounds().size().length());
    UNPLANNED_CHARGE_FACTOR * (situation.work_left_wh() + trips.energy_wh) + floor_wh(ego.spec, 0.0)
}

fn plan_and_book(situation: &mut Situation, docked_at: Option<usize>) -> Option<(ChargingProblem, ChargingPlan)> {
    let (problem, robot) = (problem(situation, docked_at), situation.ego.robot);
    let plan = problem.as_ref().and_then(ChargingProblem::plan);
    let stops = plan.iter().flat_map(|plan| &plan.stops);
    let bookings = stops
        .map(|stop| (stop.charger, Booking { robot, from_s: stop.from_s - DOCKING_S, to_s: stop.to_s + DOCKING_S }));
    situation.bookings = Some(bookings.collect());
    problem.zip(plan)
}

pub(super) fn problem(situation: &Situation, docked_at: Option<usize>) -> Option<ChargingProblem> {
    let (ego, rows, usable) = (situation.ego, &situation.assignment.rows, situation.charger_facts().usable());
    if rows.is_empty() || usable.is_empty() {
        return None;
    }
    let (costs, all_ends) = (ego.spec.costs(), row_ends(situation, rows));
    let ends = &all_ends[..rows.len().min(HORIZON_ROWS)];
    let chargers = chargers_to_plan_for(situation, &usable, ends[0][1].0, docked_at);
    // Which end the last row is cut from is anyone's guess, so the further one is budgeted.
    let [entry, exit] = ends[ends.len() - 1];
    let unsure_wh = (entry.1 - exit.1).max(0.0) * costs.travel_wh_per_m;
    let beyond_wh = (HORIZON_ROWS..rows.len()).fold(0.0, |sum_wh, place| {
        let across_m = link_m(all_ends[place - 1][1], all_ends[place][0]);
        sum_wh + costs.pass(&ego.land.crop.passes()[rows[place]], across_m).energy_wh
    });
    let outlet = |&charger: &usize| {
        let bay = &situation.bays[charger];
        let booked = bay.bookings.iter().filter(|booking| booking.robot != ego.robot).copied().collect();
        Outlet {
            charger,
            power_w: bay.power_w(),
            booked,
            rivals: [false, true].map(|is_now| situation.bays.rivals_for_power(ego.robot, charger, is_now)),
        }
    };
    Some(ChargingProblem {
        battery: ego.spec.battery,
        power: situation.bays.power.clone(),
        now_s: ego.now_s,
        level_wh: ego.level_wh,
        steps: steps(situation, ends, &usable, &chargers, docked_at.is_some()),
        outlets: chargers.iter().map(outlet).collect(),
        docked_at: chargers.iter().position(|&charger| Some(charger) == docked_at),
        further_wh: beyond_wh + situation.assignment.later_wh + unsure_wh,
        levels: CHARGE_LEVELS,
    })
}

/// The chargers near the robot, and the one nearest to the other end of its rows.
fn chargers_to_plan_for(
    situation: &Situation,
    usable: &[usize],
    far_end: Point,
    docked_at: Option<usize>,
) -> Vec<usize> {
    let distance_m = |charger: &usize| situation.bays[*charger].at.distance_m(far_end);
    let by_far_end = usable.iter().copied().min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));
    let mut chargers: Vec<usize> = usable.iter().copied().take(CHARGERS_PLANNED_FOR - 1).collect();
    for charger in by_far_end.into_iter().chain(docked_at) {
        if !chargers.contains(&charger) {
            chargers.push(charger);
        }
    }
    chargers
}

fn steps(situation: &Situation, ends: &[Ends], usable: &[usize], chargers: &[usize], is_docked: bool) -> Vec<Step> {
    let (ego, costs, facts) = (situation.ego, situation.ego.spec.costs(), situation.charger_facts());
    let (surface, bay_at) = (&ego.land.map.surface, |charger: usize| situation.bays[charger].at);
    let trip = |from: Point, to: Point, length_m: f64| {
        let trip = costs.trip_between(surface, from, to, length_m);
        Cost { time_s: trip.time_s + DOCKING_S / 2.0, ..trip }
    };
    let home_m = situation.navigator.home_m().unwrap_or_else(|| facts.trip_m(usable[0]));
    let mut before = (ego.pose().at, home_m);
    let unloading = situation
        .unloads_itself
        .then(|| UnloadingProblem::of(&ego, situation.context, &situation.assignment.rows, home_m));
    let unloads = unloading.flatten().map(|problem| problem.stops()).unwrap_or_default();
    let from_depot_m = |charger: usize| {
        let depots = situation.bays[situation.bays.depots()].iter();
        depots.map(|depot| depot.at.distance_m(situation.bays[charger].at)).fold(f64::INFINITY, f64::min)
    };
    let step = |(index, (&row, &[entry, exit])): (usize, (&usize, &Ends))| {
        let straight_m = |charger: usize| situation.bays[charger].at.distance_m(entry.0);
        let nearest_m = usable.iter().map(|&charger| straight_m(charger)).fold(f64::INFINITY, f64::min);
        let away_m = |charger| entry.1 + WINDING_BETWEEN_CHARGERS * (straight_m(charger) - nearest_m) + costs.turn_m;
        let unload = unloads.iter().find(|stop| stop.before == index && index > 0);
        let trips = |&charger: &usize| {
            let (bay, to_row) = (bay_at(charger), trip(bay_at(charger), entry.0, away_m(charger)));
            match index {
                // It comes this way to unload in any case.
                _ if unload.is_some() => [trip(bay, bay, from_depot_m(charger).min(entry.1)); 2],
                0 if is_docked => [Cost::default(), to_row],
                0 => [trip(ego.pose().at, bay, facts.trip_m(charger)), to_row],
                _ => [trip(entry.0, bay, away_m(charger)), to_row],
            }
        };
        let across_m =
            if index == 0 && is_docked { 0.0 } else { unload.map_or(link_m(before, entry), |stop| stop.detour_m) };
        let pass = &ego.land.crop.passes()[row];
        let direction = if entry.0 == pass.course.point_at(pass.left.low_m) { 1.0 } else { -1.0 };
        let approach_wh = if index == 0 && is_docked { 0.0 } else { costs.climb_wh(surface, before.0, entry.0) };
        let ground_wh = costs.ground_wh(surface, pass, direction) + approach_wh;
        let climb_home_wh = costs.climb_wh(surface, exit.0, bay_at(usable[0])).max(0.0);
        let Cost { time_s, energy_wh } = costs.pass(pass, across_m);
        before = exit;
        Step {
            time_s,
            energy_wh: (energy_wh + ENERGY_CAUTION * ground_wh).max(0.0),
            trips: chargers.iter().map(trips).collect(),
            floor_wh: floor_wh(ego.spec, (exit.1 + costs.turn_m) * costs.travel_wh_per_m + climb_home_wh),
        }
    };
    situation.assignment.rows.iter().zip(ends).enumerate().map(step).collect()
}

/// Each row's ends if it is entered at the one nearer to the last exit.
fn row_ends(situation: &Situation, rows: &[usize]) -> Vec<Ends> {
    let (crop, mut at) = (&situation.ego.land.crop, situation.pose().at);
    let ends_of = |&row: &usize| {
        let ([low, high], [low_m, high_m]) = (crop.ends_of(row), situation.context.row_ends_home_m[row]);
        let mut ends = [(low, low_m), (high, high_m)];
        if at.distance_m(ends[1].0) < at.distance_m(ends[0].0) {
            ends.reverse();
        }
        at = ends[1].0;
        ends
    };
    rows.iter().map(ends_of).collect()
}
