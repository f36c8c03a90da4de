//! A machine as the scheduler moves it on: its clock, place, charge and load, and the steps that it has been given.

use std::collections::VecDeque;

use crate::fleet::Booking;
use crate::fleet::cost::{Cost, CostModel, Place, link_m};
use crate::fleet::guard::floor_wh;
use crate::fleet::tuning::{
    CART_CHARGES_BELOW_SHARE, DOCKING_S, LEAST_TOP_UP_SHARE, LEAST_WORTHWHILE_CHARGE_SHARE, WINDING_BETWEEN_ROWS,
};
use crate::fleet::{Bays, Duty, Ego, Member, PlannedStep, PlanningContext, PolicyKind, Spec, StepKind, Task};
use crate::vehicle::TAPER_FROM;

/// When each bay is next free.
#[derive(Clone)]
pub struct Stations<'a> {
    pub bays: &'a Bays,
    pub free_s: Vec<f64>,
    /// All that the supply gives until then is spoken for.
    pub supply_free_s: f64,
}

/// A pass or a route, with what is left of it.
#[derive(Clone, Copy)]
pub struct Stint {
    pub kind: StepKind,
    pub left_m: f64,
    /// Where that begins and ends.
    pub ends: [Place; 2],
    /// For each metre.
    pub cost: Cost,
    pub kg_per_m: f64,
}

impl Stint {
    /// From a charger.
    pub fn furthest_m(&self) -> f64 {
        self.ends[0].1.max(self.ends[1].1)
    }

    pub fn energy_wh(&self) -> f64 {
        self.left_m * self.cost.energy_wh
    }
}

#[derive(Clone)]
pub struct Machine<'a> {
    pub ego: Ego<'a>,
    pub context: &'a PlanningContext,
    pub costs: CostModel,
    pub duty: Duty,
    pub time_s: f64,
    pub place: Place,
    pub level_wh: f64,
    pub load_kg: f64,
    /// The passes that it has yet to begin, and the energy that they take.
    pub share: VecDeque<usize>,
    pub share_wh: f64,
    pub stint: Option<Stint>,
    /// The passes that it has begun.
    pub taken: Vec<usize>,
    /// The stops that its policy has booked, each with its charger.
    pub booked: VecDeque<(usize, Booking)>,
    /// False for a wreck, and once it has nothing more that it can do.
    pub is_in: bool,
    pub is_in_reserve: bool,
    pub steps: Vec<PlannedStep>,
}

impl<'a> Machine<'a> {
    /// `route_m` is what is left of its route.
    pub fn new(ego: Ego<'a>, context: &'a PlanningContext, member: &Member, duty: Duty, route_m: f64) -> Self {
        let (costs, place) = (ego.spec.costs(), (ego.pose().at, member.home_m));
        let route =
            Stint { kind: StepKind::Drive, left_m: route_m, ends: [place; 2], cost: costs.trip(1.0), kg_per_m: 0.0 };
        let has_task = matches!(ego.spec.task, Task::Route { .. } | Task::GoTo { .. });
        Self {
            ego,
            context,
            costs,
            duty,
            time_s: ego.now_s,
            place,
            level_wh: ego.level_wh,
            load_kg: ego.load.kg,
            share: VecDeque::new(),
            share_wh: 0.0,
            taken: Vec::new(),
            booked: VecDeque::new(),
            stint: (route_m > 0.0).then_some(route),
            is_in: member.rates.is_some() || member.cart.is_some() || (has_task && !member.is_out),
            is_in_reserve: member.is_in_reserve,
            steps: Vec::new(),
        }
    }

    pub fn spec(&self) -> &'a Spec {
        self.ego.spec
    }

    pub fn is_cart(&self) -> bool {
        self.spec().task == Task::Haul
    }

    /// Infinite without a hopper.
    pub fn room_kg(&self) -> f64 {
        self.spec().hopper.map_or(f64::INFINITY, |hopper| hopper.capacity_kg - self.load_kg)
    }

    /// The charge with which its guard or its policy has it leave a place that is `home_m` from a charger.
    pub fn floor_wh(&self, home_m: f64) -> f64 {
        let (spec, home_wh) = (self.spec(), self.costs.trip(home_m + self.costs.turn_m).energy_wh);
        floor_wh(spec, home_wh).max(match spec.policy.kind {
            PolicyKind::Threshold => spec.policy.return_below * spec.battery.capacity_wh,
            PolicyKind::SafetyFactor => home_wh / spec.policy.safety_factor,
            PolicyKind::LookAhead if self.is_cart() => CART_CHARGES_BELOW_SHARE * spec.battery.capacity_wh,
            PolicyKind::LookAhead => 0.0,
        })
    }

    /// What it still has to get from a charger.
    pub fn lacking_wh(&self) -> f64 {
        let last_m = self.share.back().map(|&last| self.context.row_ends_home_m[last].into_iter().fold(0.0, f64::max));
        let home_m = last_m.or(self.stint.map(|stint| stint.furthest_m())).unwrap_or(self.place.1);
        self.work_wh() + self.floor_wh(home_m) - self.level_wh
    }

    pub fn work_wh(&self) -> f64 {
        self.share_wh + self.stint.map_or(0.0, |stint| stint.energy_wh())
    }

    pub fn spend(&mut self, cost: Cost) {
        (self.time_s, self.level_wh) = (self.time_s + cost.time_s, (self.level_wh - cost.energy_wh).max(0.0));
    }

    pub fn trip_to(&self, place: Place) -> Cost {
        self.costs.trip_between(&self.ego.land.map.surface, self.place.0, place.0, self.distance_m(place))
    }

    pub fn distance_m(&self, place: Place) -> f64 {
        // Between a bay and any other place, the distance from home is that of a way that has been found.
        let is_known = self.place.1 == 0.0 || place.1 == 0.0;
        let known_m = self.place.0.distance_m(place.0).max(self.place.1 + place.1);
        // A robot orders its next passes better than its share has them, which saves about what winding adds.
        if is_known { known_m } else { link_m(self.place, place) / WINDING_BETWEEN_ROWS }
    }

    pub fn wait_until(&mut self, time_s: f64) {
        let time_s = (time_s - self.time_s).max(0.0);
        self.spend(Cost { time_s, energy_wh: self.spec().battery.idle_wh((time_s - self.break_left_s()).max(0.0)) });
    }

    pub fn break_left_s(&self) -> f64 {
        self.ego.land.hours.break_left_s(self.time_s)
    }

    /// Whether `look-ahead` would use the break that has begun to charge.
    pub fn charges_in_break(&self) -> bool {
        let is_worth_it = self.level_wh < (1.0 - LEAST_WORTHWHILE_CHARGE_SHARE) * self.spec().battery.capacity_wh;
        let has_time = self.break_left_s() > 2.0 * self.costs.trip(self.place.1).time_s + DOCKING_S;
        self.spec().policy.kind == PolicyKind::LookAhead && has_time && is_worth_it && self.lacking_wh() > 0.0
    }

    /// Writes down a step that ends now.
    pub fn note(&mut self, kind: StepKind, from_s: f64) {
        self.steps.push(PlannedStep {
            kind,
            from_s,
            to_s: self.time_s,
            level_wh: self.level_wh,
            load_kg: self.load_kg,
        });
    }

    /// Of the open depots, or of the working chargers, the one from which it would be back soonest, and when it could begin there.
    pub fn best_bay(&self, stations: &Stations, is_depot: bool) -> Option<(usize, f64)> {
        let battery = &self.spec().battery;
        let bays = stations.bays.iter().enumerate().filter(|(_, bay)| {
            bay.is_working
                && bay.is_depot() == is_depot
                && (is_depot || battery.fullest_wh(stations.bays.power.usual_w(bay.power_w())) > 0.0)
        });
        let wanted_wh = if is_depot { 0.0 } else { self.lacking_wh().clamp(0.0, battery.capacity_wh - self.level_wh) };
        let visits = bays.map(|(number, bay)| {
            let trip_s = self.trip_to((bay.at, 0.0)).time_s;
            let begins_s = stations.free_s[number].max(self.time_s + trip_s);
            (number, begins_s, begins_s + wanted_wh / bay.power_w().max(1.0) * 3600.0 + trip_s)
        });
        visits.min_by(|a, b| a.2.total_cmp(&b.2)).map(|(number, begins_s, _)| (number, begins_s))
    }

    /// Charges in that bay, as far as its policy would.
    pub fn charge(&mut self, stations: &mut Stations, charger: usize) {
        let (Spec { battery, policy, .. }, power_w) = (self.spec(), stations.bays[charger].power_w());
        let back_m = link_m(self.stint.map_or(self.place, |stint| stint.ends[0]), (stations.bays[charger].at, 0.0));
        let back_wh = self.costs.trip(back_m + self.costs.turn_m).energy_wh + LEAST_TOP_UP_SHARE * battery.capacity_wh;
        let from_s = self.dock(stations, charger);
        let next_wh = self.stint.map_or(0.0, |stint| stint.energy_wh() + self.floor_wh(stint.furthest_m()));
        let booking = self.booked.pop_front().filter(|_| !self.booked.is_empty());
        let booked_wh = booking.map(|(_, stop)| (stop.to_s - stop.from_s - 2.0 * DOCKING_S) * power_w / 3600.0);
        let power = &stations.bays.power;
        // The taper costs no time in a break, or where the supply is the limit.
        let most_wh = match booked_wh {
            _ if self.break_left_s() > 0.0 || power.available_w(from_s) < power_w => battery.capacity_wh,
            Some(booked_wh) => self.level_wh + booked_wh,
            None => TAPER_FROM * battery.capacity_wh,
        };
        let wanted_wh = match (std::mem::replace(&mut self.duty, Duty::Free), policy.kind) {
            (Duty::Charging { target_wh: Some(target_wh), .. }, _) => target_wh,
            (_, PolicyKind::LookAhead) if self.is_cart() => TAPER_FROM * battery.capacity_wh,
            (_, PolicyKind::LookAhead) => {
                (self.level_wh + self.lacking_wh() + back_wh).min(most_wh).max(next_wh + back_wh)
            }
            _ => policy.charge_to * battery.capacity_wh,
        };
        let target_wh = wanted_wh.min(battery.fullest_wh(power_w)).max(self.level_wh);
        let given_s = |energy_wh: f64| power.has_given_by_s(from_s.max(stations.supply_free_s), energy_wh);
        let awake_s = (given_s(target_wh - self.level_wh) - from_s - self.break_left_s()).clamp(0.0, f64::MAX);
        let given_s = given_s(target_wh - self.level_wh + battery.idle_wh(awake_s));
        stations.supply_free_s = if power.supply().is_some() { given_s } else { 0.0 };
        self.time_s = (from_s + battery.charge_time_s(power_w, self.level_wh, target_wh)).max(stations.supply_free_s);
        (self.level_wh, stations.free_s[charger]) = (target_wh, self.time_s + DOCKING_S);
        self.note(StepKind::Charge { charger }, from_s);
    }

    pub fn unload(&mut self, stations: &mut Stations, bay: usize) {
        let from_s = self.dock(stations, bay);
        self.wait_until(from_s + self.spec().hopper.map_or(0.0, |hopper| self.load_kg / hopper.unload_kg_per_s));
        (self.load_kg, stations.free_s[bay]) = (0.0, self.time_s + DOCKING_S);
        self.note(StepKind::Unload { depot: bay - stations.bays.depots().start }, from_s);
    }

    /// Returns when it stands in the bay.
    fn dock(&mut self, stations: &Stations, bay: usize) -> f64 {
        if !self.steps.is_empty() || !stations.bays[bay].docks(&self.ego.pose()) {
            self.spend(self.trip_to((stations.bays[bay].at, 0.0)));
            self.wait_until(stations.free_s[bay].max(self.time_s + self.costs.turn_s));
        }
        self.place = (stations.bays[bay].at, 0.0);
        self.time_s
    }
}
