//! Watching the battery: the way home while driving, the policies that decide by it, and sudden changes.

use super::{Cockpit, Duty, Recall};
use crate::fleet::{Home, PolicyKind, Task};
use crate::geometry::{Path, Piece};
use crate::planning::{Way, mouth_m};
use crate::vehicle::Stage;

impl Cockpit<'_, '_> {
    /// Plans the way home again from where the robot is, and turns back if the policy or the guard says so.
    pub fn watch(&mut self) {
        // A person at the wheel steers by the way home, so it has to keep up.
        let most_m =
            if matches!(self.pilot.duty, Duty::Manual { .. }) { self.spec.build.body.width_m } else { f64::MAX };
        self.navigator.replan_at_m = self.follower.odometer_m + self.navigator.settings.replan_m.min(most_m);
        let carrying_on = self.carrying_on();
        let carrying_on_wh = carrying_on.as_ref().map_or(f64::INFINITY, |home| home.cost_wh);
        let is_at_work = matches!(self.pilot.duty, Duty::Harvesting { .. } | Duty::Touring { .. });
        let leaving = (is_at_work || matches!(self.pilot.duty, Duty::Manual { .. })).then(|| self.way_out()).flatten();
        self.navigator.from_here = leaving.filter(|home| home.cost_wh < carrying_on_wh).or(carrying_on);
        if !is_at_work || self.pilot.recall.is_some() {
            return;
        }
        let is_short = self.is_too_low(self.level_wh, carrying_on_wh);
        self.pilot.recall = if is_short {
            Some(Recall { charger: None, reason: "driving has cost more than it planned".to_owned() })
        } else if self.spec.policy.kind != PolicyKind::LookAhead && self.has_begun_work() {
            self.consult_policy()
        } else {
            None
        };
        let can_leave = self.navigator.from_here.as_ref().is_some_and(|home| home.cost_wh < carrying_on_wh);
        if self.pilot.recall.is_some() && (can_leave || is_short) {
            self.break_off();
        }
    }

    /// Whether the policy says to charge now.
    pub(super) fn consult_policy(&mut self) -> Option<Recall> {
        if !self.pilot.has_worked || self.usable_chargers().is_empty() {
            return None;
        }
        let policy = self.spec.policy;
        let reason = match policy.kind {
            PolicyKind::Threshold => (self.level_wh < policy.return_below * self.spec.battery.capacity_wh)
                .then(|| format!("its charge is under {:.0}%", 100.0 * policy.return_below)),
            PolicyKind::SafetyFactor => self.decide_return(),
            PolicyKind::LookAhead => return (self.spec.task == Task::Harvest).then(|| self.look_ahead())?,
        };
        Some(Recall { charger: None, reason: reason? })
    }

    /// Chitre and Sinha's Algorithm 5: if the latest way costs too much, ask RRT*; if its way does too, go.
    fn decide_return(&mut self) -> Option<String> {
        let allowed_wh = self.spec.policy.safety_factor * self.level_wh;
        let latest_wh = self.navigator.from_here.as_ref()?.cost_wh;
        if latest_wh <= allowed_wh {
            return None;
        }
        let optimal = self.way_out_by(|cockpit, exit| {
            let length_m = allowed_wh / cockpit.spec.wh_per_m(false) - exit.length_m();
            cockpit.navigator.ask_rrt_star(&cockpit.kit.problem(cockpit.land), exit.end(), length_m)
        });
        if let Some(home) = optimal.filter(|home| home.cost_wh < latest_wh) {
            if self.follower.leg().is_none() {
                self.navigator.from_rest = Some(home.clone());
            }
            self.navigator.from_here = Some(home);
        }
        let cost_wh = self.navigator.from_here.as_ref()?.cost_wh;
        (cost_wh > allowed_wh)
            .then(|| format!("the way home takes {cost_wh:.1} Wh of the {:.1} that are left", self.level_wh))
    }

    /// A policy has its say once the robot is on its row or route, so that every trip out does some work.
    fn has_begun_work(&self) -> bool {
        match self.pilot.duty {
            Duty::Touring { joins_at_m } => self.follower.odometer_m > joins_at_m,
            _ => self.follower.stages_ahead().first().is_some_and(|stage| stage.cutting),
        }
    }

    fn way_out(&mut self) -> Option<Home> {
        self.way_out_by(|cockpit, exit| cockpit.navigator.plan(cockpit.land, cockpit.kit, exit.end()))
    }

    /// The way home that leaves the leg here: back out of the row until there is room to turn, then as `plan` says.
    fn way_out_by(&mut self, plan: impl FnOnce(&mut Self, &Path) -> Option<Way>) -> Option<Home> {
        let here = self.here();
        let space = self.space().eased_for(&here);
        let back_m = if self.spec.build.reverses { mouth_m(&space, &here, -1.0, 1.0).unwrap_or(0.0) } else { 0.0 };
        if !self.spec.build.reverses && self.follower.stages_ahead().first().is_some_and(|stage| stage.cutting) {
            return None;
        }
        let mut path = Path::of(here, [Piece::straight(-back_m)]);
        let onward = plan(self, &path)?;
        path.extend(onward.path.pieces());
        Some(self.costed(Way { path, charger: onward.charger }))
    }

    /// Leaves the current duty as soon as that is safe. With no reverse gear, a row is cut to its end first.
    pub fn turn_back(&mut self) {
        match self.pilot.duty {
            Duty::Harvesting { .. } if !self.spec.build.reverses => {}
            Duty::Harvesting { .. } | Duty::Touring { .. } => self.break_off(),
            _ => {
                self.break_off();
                self.leave_bays();
                self.pilot.duty = Duty::Free;
            }
        }
    }

    /// Ends the leg at the first place where the robot is in nobody's way, and which it can get out of.
    pub fn break_off(&mut self) {
        let space = self.space();
        let can_leave = |stage: &Stage| space.build.reverses || !stage.cutting;
        self.shorten_leg(|own| own.traffic.stop_when_clear(own.robot, own.follower, space.outline(), can_leave));
    }

    /// Brakes at once. Returns whether that changed where the robot will rest.
    pub fn halt(&mut self) -> bool {
        let space = self.space();
        self.follower.leg().is_some()
            && self.shorten_leg(|own| own.traffic.stop_now(own.robot, own.follower, space.outline()))
    }

    /// The robot will not rest where it meant to, so what it knew of that place is void.
    pub fn lose_place(&mut self) {
        (self.navigator.from_rest, self.pilot.is_at_spot) = (None, false);
    }

    /// Takes the robot out of the job, as a wreck or for a person to drive.
    pub fn stand_down(&mut self, duty: Duty, why: &str) {
        self.note_errand_progress();
        self.leave_bays();
        self.cancel_bookings();
        (self.pilot.duty, self.pilot.recall) = (duty, None);
        (self.shares.crew[self.robot].row, self.shares.crew[self.robot].wanted) = (None, None);
        self.explain(why.to_owned());
        self.publish(self.now_s, self.level_wh);
    }

    /// Call when the cost of a metre has changed, and nothing else.
    pub fn cost_plans_again(&mut self) {
        if let Some(way) = self.navigator.from_rest.take().and_then(|home| home.way) {
            self.navigator.from_rest = Some(self.costed(way));
        }
        self.pilot.rows_until_outlook = 0;
    }

    /// Thinks again after the world or the robot's own parameters have changed.
    pub fn reconsider(&mut self) {
        if self.pilot.duty == Duty::Parked {
            self.pilot.duty = Duty::Free;
        }
        if !self.pilot.is_on_duty() {
            return;
        }
        let pilot = &mut *self.pilot;
        (pilot.is_spent, pilot.dead_ends, pilot.rows_until_outlook, pilot.wake_s) = (false, 0, 0, self.now_s);
        pilot.lacked_energy &= pilot.errand.is_some();
        pilot.refused_at_cut_m.clear();
        pilot.hindered_since_s = None;
        self.shares.crew[self.robot].idle_at_cut_m = None;
        self.check_way_from_rest();
        let home_wh = self.navigator.from_here.as_ref().map_or(f64::INFINITY, |home| home.cost_wh);
        let ready_s = self.shares.crew[self.robot].ready_s;
        self.publish(ready_s, self.level_wh - self.spec.cost_wh(self.land, &self.here(), self.follower.pieces_ahead()));
        match self.pilot.duty {
            Duty::Charging { charger, .. } if self.bays[charger].is_working => self.begin_charging(charger),
            Duty::Docking { charger } | Duty::Queueing { charger } if !self.bays[charger].is_working => {
                self.break_off()
            }
            Duty::Charging { .. } => {}
            _ if self.is_too_low(self.level_wh, home_wh) => self.break_off(),
            _ => {}
        }
    }
}
