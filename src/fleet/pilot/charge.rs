//! Going to a charger, waiting for it, and leaving it.

use super::guard::{CHANGEOVER_S, DETOUR};
use super::{Cockpit, Duty, Recall, Refusal};
use crate::fleet::bay::{Booking, Waiter};
use crate::fleet::{Home, PolicyKind};
use crate::geometry::{Path, Pose};
use crate::planning::{Way, shorten};

/// How often a robot in a bay or a queue looks up.
const GLANCE_S: f64 = 1.0;
/// A battery this close to the most that a charger can give it counts as full.
const NEARLY_FULL: f64 = 0.995;
/// How many of the nearest chargers a robot weighs up.
const CHARGERS_WEIGHED: usize = 4;

impl Cockpit<'_, '_> {
    /// Whether a charge would not help: the robot has just had all there is, or there is none to be had.
    pub(super) fn is_as_full_as_it_gets(&self) -> bool {
        match self.pilot.duty {
            Duty::Charging { charger, .. } => self.level_wh >= self.fullest_wh(charger),
            _ => self.level_wh >= NEARLY_FULL * self.spec.battery.capacity_wh || self.usable_chargers().is_empty(),
        }
    }

    fn fullest_wh(&self, charger: usize) -> f64 {
        NEARLY_FULL * self.spec.battery.fullest_wh(self.bays[charger].power_w)
    }

    /// The working chargers that the robot can dock at, the nearest first.
    pub(super) fn usable_chargers(&self) -> Vec<usize> {
        let mut chargers: Vec<usize> = self.kit.goals.iter().map(|goal| goal.charger).collect();
        chargers.dedup();
        chargers.retain(|_| !self.kit.is_shut_out);
        chargers.retain(|&charger| self.bays[charger].is_working && self.fullest_wh(charger) > 0.0);
        let distance_m = |charger: &usize| self.bays[*charger].at.distance_m(self.here().at);
        chargers.sort_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));
        chargers
    }

    /// Heads for a charger, or waits for room to. False if there is none that the robot can get to.
    pub(super) fn go_charge(&mut self) -> bool {
        let reason = self.pilot.recall.as_ref().map_or(String::new(), |recall| recall.reason.clone());
        let mut in_the_way = None;
        for charger in self.chargers_by_merit() {
            let bay = &self.bays[charger];
            let is_free = bay.holder.is_none_or(|holder| holder == self.robot)
                && bay.next_up().is_none_or(|next| next == self.robot);
            let result = if is_free { self.drive_into_bay(charger) } else { self.join_queue(charger) };
            match result {
                Ok(()) => {
                    self.explain(format!("Going to {}: {reason}", self.bays[charger].name));
                    return true;
                }
                Err(Refusal::InTheWay(path)) => in_the_way = in_the_way.or(Some(path)),
                Err(_) => {}
            }
        }
        if in_the_way.is_none() {
            self.pilot.recall = None;
            return false;
        }
        if self.has_waited_in_vain() && self.is_too_low_to_wait() {
            self.give_up_for_want_of_energy();
        } else {
            self.wait_for_room(in_the_way);
        }
        true
    }

    /// By the time that the trip, the queue and the charge would take. A charger that was asked for comes first.
    fn chargers_by_merit(&self) -> Vec<usize> {
        let asked = self.pilot.recall.as_ref().and_then(|recall| recall.charger);
        let known = self.navigator.from_rest.as_ref().and_then(|home| home.way.as_ref()).map(|way| way.charger);
        let mut chargers = self.usable_chargers();
        let mut place = 0;
        chargers.retain(|&charger| {
            place += 1;
            place <= CHARGERS_WEIGHED || [asked, known].contains(&Some(charger))
        });
        let time_s = |&charger: &usize| {
            let trip_m = self.trip_estimate_m(charger);
            let (trip_s, arrival_wh) =
                (trip_m / self.spec.speed_mps(false), self.level_wh - trip_m * self.spec.wh_per_m(false));
            let bay = &self.bays[charger];
            let begins_s = bay.free_at_s(self.robot, self.now_s).max(self.now_s + trip_s);
            let target_wh = (0.8 * self.spec.battery.capacity_wh).min(self.fullest_wh(charger));
            let is_out_of_reach = Some(charger) != known && self.is_too_low(arrival_wh, 0.0);
            let rank_s = if is_out_of_reach {
                1e12
            } else if Some(charger) == asked {
                -1e12
            } else {
                0.0
            };
            rank_s + begins_s + self.spec.battery.charge_time_s(bay.power_w, arrival_wh, target_wh) + trip_s
        };
        chargers.sort_by(|a, b| time_s(a).total_cmp(&time_s(b)));
        chargers
    }

    /// The known way's length, and for another charger as much more as it is further.
    pub(super) fn trip_estimate_m(&self, charger: usize) -> f64 {
        let crow_m = |charger: usize| self.bays[charger].at.distance_m(self.here().at);
        match self.navigator.from_rest.as_ref().and_then(|home| home.way.as_ref()) {
            Some(way) => (way.path.length_m() + 1.3 * (crow_m(charger) - crow_m(way.charger))).max(crow_m(charger)),
            None => 1.4 * crow_m(charger),
        }
    }

    fn drive_into_bay(&mut self, charger: usize) -> Result<(), Refusal> {
        let path = self.trip_to(charger)?;
        let end = path.end();
        let cleared = self.fit_in(self.spec.leg(&path, &[]));
        if self.spec.policy.guard && cleared.cost_wh >= self.level_wh {
            return Err(Refusal::TooCostly { needed_wh: cleared.cost_wh, spare_wh: self.level_wh });
        }
        let arrival = (cleared.ends_s(), self.level_wh - cleared.cost_wh);
        self.leave_bays();
        self.bays[charger].holder = Some(self.robot);
        self.book_next_stop(charger, arrival);
        self.set_off(cleared, Duty::Docking { charger });
        self.navigator.from_rest = Some(Home { way: Some(Way { path: Path::new(end), charger }), cost_wh: 0.0 });
        self.navigator.from_here = self.carrying_on();
        self.publish(arrival.0, arrival.1);
        Ok(())
    }

    /// A trip round the resting robots. If the battery covers only the known way, they are asked to move instead.
    fn trip_to(&mut self, charger: usize) -> Result<Path, Refusal> {
        let known = self.navigator.from_rest.as_ref().and_then(|home| home.way.clone());
        let known = known.filter(|way| way.charger == charger);
        let trip = self.trip_round_others(known.as_ref(), charger);
        let is_covered = |path: &Path| {
            DETOUR * self.spec.path_wh(self.land, path) + self.spec.battery.idle_wh(CHANGEOVER_S) < self.level_wh
        };
        match known {
            Some(Way { path, .. })
                if !trip.as_ref().is_ok_and(is_covered)
                    && is_covered(&path)
                    && !self.is_clear_of(&self.others(), &path) =>
            {
                Err(Refusal::InTheWay(path))
            }
            _ => trip,
        }
    }

    /// The known way, smoothed and mended. Failing that, the router's.
    fn trip_round_others(&mut self, known: Option<&Way>, charger: usize) -> Result<Path, Refusal> {
        let others = self.others();
        if let Some(way) = known.and_then(|way| self.detour(way, &others)) {
            let space = self.space().among(&others).eased_for(&way.path.start()).eased_for(&way.path.end());
            return Ok(shorten(&space, way.path));
        }
        let docks: Vec<Pose> =
            self.kit.goals.iter().filter(|goal| goal.charger == charger).map(|goal| goal.pose).collect();
        self.route(&docks).map(|(path, _)| path)
    }

    fn join_queue(&mut self, charger: usize) -> Result<(), Refusal> {
        let (anchor, trip_wh) = (self.bays[charger].at, self.trip_estimate_m(charger) * self.spec.wh_per_m(false));
        let is_known = self
            .navigator
            .from_rest
            .as_ref()
            .is_some_and(|home| home.way.as_ref().is_some_and(|way| way.charger == charger));
        if self.spec.policy.guard && trip_wh >= self.level_wh {
            return Err(Refusal::TooCostly { needed_wh: trip_wh, spare_wh: self.level_wh });
        }
        if !is_known {
            self.check_far_queue(charger)?;
        }
        let duty = Duty::Queueing { charger };
        let is_close = self.pilot.is_at_spot && self.trip_estimate_m(charger) < 20.0 * self.spec.build.turn_m();
        let has_moved = !is_close && self.go_to_spot(anchor, duty);
        if !has_moved && self.bays.iter().any(|bay| bay.holder == Some(self.robot)) {
            return Err(Refusal::InTheWay(self.way_to_a_spot_but_for_others().unwrap_or(Path::new(self.here()))));
        }
        self.leave_bays();
        self.pilot.duty = duty;
        let begins_s = self.bays[charger].free_at_s(self.robot, self.now_s);
        self.book_next_stop(charger, (begins_s, self.level_wh - trip_wh));
        self.bays[charger].wait(Waiter { robot: self.robot, deadline_s: None, is_there: !has_moved });
        Ok(())
    }

    /// A robot passes up its known charger to queue at another only if the real trip there leaves enough to wait.
    fn check_far_queue(&mut self, charger: usize) -> Result<(), Refusal> {
        let path = match self.trip_to(charger) {
            Ok(path) | Err(Refusal::InTheWay(path)) => path,
            Err(cause) => return Err(cause),
        };
        let way = self.navigator.from_rest.as_ref().and_then(|home| home.way.as_ref());
        let has_choice = way.is_some_and(|way| self.bays[way.charger].is_working);
        let (needed_wh, spare_wh) = (self.spec.path_wh(self.land, &path), self.level_wh - self.floor_wh(0.0));
        if self.spec.policy.guard && has_choice && needed_wh > spare_wh {
            return Err(Refusal::TooCostly { needed_wh, spare_wh });
        }
        Ok(())
    }

    pub(super) fn queue(&mut self, charger: usize) {
        self.find_way_from_rest();
        self.pilot.wake_s = self.now_s + GLANCE_S;
        let deadline_s = self.deadline_s(charger);
        self.bays[charger].wait(Waiter { robot: self.robot, deadline_s, is_there: true });
        let sees_better = self.sees_a_better_charger(charger);
        let bay = &self.bays[charger];
        if (bay.holder.is_none() && bay.next_up() == Some(self.robot)) || !bay.is_working || sees_better {
            if self.pilot.recall.is_none() {
                self.pilot.recall = Some(Recall { charger: None, reason: "it is its turn".to_owned() });
            }
            if !self.go_charge() {
                self.leave_bays();
                self.pilot.duty = Duty::Free;
            }
        } else if (!self.pilot.is_at_spot && self.now_s % 10.0 < GLANCE_S) || self.is_in_the_way() {
            self.go_to_spot(bay.at, self.pilot.duty);
        } else if let Some(holder) = bay.holder {
            self.pilot.why = format!("Waiting for {}: robot {holder} has the bay", bay.name);
        }
    }

    /// When the robot runs too low to wait, if that is near.
    fn deadline_s(&self, charger: usize) -> Option<f64> {
        let battery = &self.spec.battery;
        let kept_wh = 1.2 * self.trip_estimate_m(charger) * self.spec.wh_per_m(false)
            + 0.5 * self.spec.policy.reserve * battery.capacity_wh;
        let slack_s = (self.level_wh - kept_wh) / battery.idle_wh(1.0);
        let is_near = slack_s < CHANGEOVER_S * (1 + self.bays[charger].queue.len()) as f64;
        (is_near && self.spec.policy.guard && battery.idle_w > 0.0).then_some(self.now_s + slack_s)
    }

    fn sees_a_better_charger(&mut self, charger: usize) -> bool {
        if self.now_s % 5.0 >= GLANCE_S || self.bays.len() < 2 {
            return false;
        }
        let asked = self.pilot.recall.as_mut().and_then(|recall| recall.charger.take());
        let best = self.chargers_by_merit().first().copied();
        let is_better = best.is_some_and(|best| {
            best != charger && self.bays[best].holder.is_none() && self.bays[best].queue.is_empty()
        });
        if let Some(recall) = self.pilot.recall.as_mut().filter(|_| !is_better) {
            recall.charger = asked;
        }
        is_better
    }

    pub(super) fn dock(&mut self, charger: usize) {
        if !self.bays[charger].docks(&self.here()) || !self.bays[charger].is_working {
            self.leave_bays();
            (self.pilot.duty, self.navigator.from_rest) = (Duty::Free, None);
            return;
        }
        (self.pilot.recall, self.pilot.has_worked, self.pilot.dead_ends) = (None, false, 0);
        self.pilot.charges += 1;
        self.begin_charging(charger);
    }

    pub(super) fn begin_charging(&mut self, charger: usize) {
        self.pilot.duty = Duty::Charging { charger, target_wh: 0.0 };
        self.find_way_from_rest();
        let planned_wh = (self.spec.policy.kind == PolicyKind::LookAhead).then(|| self.planned_charge_wh(charger));
        let target_wh = planned_wh.unwrap_or(self.spec.policy.charge_to * self.spec.battery.capacity_wh);
        let target_wh = target_wh.max(self.enough_to_wait_wh()).min(self.fullest_wh(charger));
        let bay = &self.bays[charger];
        let to_s = self.now_s + self.spec.battery.charge_time_s(bay.power_w, self.level_wh, target_wh);
        self.explain(format!("Charging at {} to {:.0}%", bay.name, 100.0 * target_wh / self.spec.battery.capacity_wh));
        self.replace_first_booking(charger, Booking { robot: self.robot, from_s: self.now_s, to_s });
        self.pilot.duty = Duty::Charging { charger, target_wh };
    }

    /// The charge with which a robot can be asked to give up the bay and wait for another turn.
    fn enough_to_wait_wh(&self) -> f64 {
        let battery = &self.spec.battery;
        let rivals = (self.shares.crew.len() as f64 / self.bays.len().max(1) as f64).max(1.0);
        2.0 * self.floor_wh(0.0) + battery.idle_wh(2.0 * CHANGEOVER_S * rivals).max(0.05 * battery.capacity_wh)
    }

    pub(super) fn charge(&mut self, charger: usize, target_wh: f64) {
        let looks_ahead = self.spec.policy.kind == PolicyKind::LookAhead && self.bays[charger].is_working;
        if looks_ahead && std::mem::take(&mut self.shares.crew[self.robot].has_new_share) {
            return self.begin_charging(charger);
        }
        let bay = &self.bays[charger];
        let target_wh = target_wh.min(self.fullest_wh(charger));
        let must_leave =
            !bay.is_working || (bay.has_urgent_waiter() && self.level_wh >= self.enough_to_wait_wh().min(target_wh));
        if self.level_wh < target_wh && !must_leave {
            let left_s = self.spec.battery.charge_time_s(bay.power_w, self.level_wh, target_wh);
            self.pilot.wake_s = self.now_s + left_s.min(GLANCE_S);
            return;
        }
        self.pilot.rows_until_outlook = 0;
        self.bays[charger].bookings.retain(|booking| booking.robot != self.robot || booking.from_s > self.now_s);
        if !self.bays[charger].is_working {
            self.leave_bays();
            (self.pilot.duty, self.pilot.has_worked) = (Duty::Free, true);
            return;
        }
        if !self.has_work() {
            return self.stand_by();
        }
        match self.work() {
            Ok(()) => {}
            Err(Refusal::NoWay) => self.pilot.wake_s = self.now_s,
            Err(Refusal::InTheWay(path)) => self.wait_for_room(Some(path)),
            Err(Refusal::TooCostly { .. }) if must_leave => {
                self.pilot.recall =
                    Some(Recall { charger: None, reason: "it gave way to a robot with less charge".to_owned() });
                if self.join_queue(charger).is_err() {
                    self.pilot.recall = None;
                    self.retry_later();
                }
            }
            Err(Refusal::TooCostly { needed_wh, spare_wh }) => {
                let more_wh = (needed_wh - spare_wh).max(0.02 * self.spec.battery.capacity_wh);
                self.pilot.duty = Duty::Charging { charger, target_wh: self.level_wh + more_wh };
            }
        }
    }

    /// Books the stop that the robot is now heading for, given when and with what charge it will begin.
    fn book_next_stop(&mut self, charger: usize, (from_s, level_wh): (f64, f64)) {
        let planned = self.bays.iter().flat_map(|bay| &bay.bookings).filter(|booking| booking.robot == self.robot);
        let planned_s =
            planned.min_by(|a, b| a.from_s.total_cmp(&b.from_s)).map(|booking| booking.to_s - booking.from_s);
        let target_wh = (self.spec.policy.charge_to * self.spec.battery.capacity_wh).min(self.fullest_wh(charger));
        let stay_s = planned_s
            .unwrap_or_else(|| self.spec.battery.charge_time_s(self.bays[charger].power_w, level_wh, target_wh));
        self.replace_first_booking(charger, Booking { robot: self.robot, from_s, to_s: from_s + stay_s });
    }

    fn replace_first_booking(&mut self, charger: usize, booking: Booking) {
        let own = self.bays.iter().flat_map(|bay| &bay.bookings).filter(|other| other.robot == self.robot);
        let first_s = own.map(|other| other.from_s).fold(f64::INFINITY, f64::min);
        for bay in self.bays.iter_mut() {
            bay.bookings.retain(|other| other.robot != booking.robot || other.from_s > first_s);
        }
        self.bays[charger].book(booking);
    }
}
