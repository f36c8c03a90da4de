//! A way home always exists.
//!
//! A robot starts a leg only if it knows a way from the leg's end to a charger, and its battery covers the
//! leg, that way, a wait and a reserve. The way avoids every place where another robot now rests or will
//! rest. So the robot that chose its place last can always leave first, then the one before it, and so on:
//! resting robots cannot lock each other in.

use super::{Cockpit, Duty, Refusal};
use crate::field::Foreseen;
use crate::fleet::Home;
use crate::fleet::traffic::Slot;
use crate::planning::Patience;
use crate::vehicle::{Follower, Leg};

/// The way that is really driven may go round robots that have come to rest since.
pub const DETOUR: f64 = 1.08;
/// The driving, in turning radii, that a wait at a spot beside the charger adds.
const TO_A_SPOT_TURNS: f64 = 16.0;
/// The share of the floor, its way home aside, that waiting and bad luck must leave a robot.
const LAST_OF_THE_FLOOR: f64 = 0.6;
/// How long a bay takes to change hands, with a short charge in between.
pub const CHANGEOVER_S: f64 = 60.0;

/// A leg that has passed every check.
pub struct Cleared {
    leg: Leg,
    slot: Slot,
    home: Option<Home>,
    pub cost_wh: f64,
}

impl Cleared {
    pub fn delay_s(&self) -> f64 {
        self.slot.delay_s
    }

    pub fn ends_s(&self) -> f64 {
        self.slot.ends_s
    }

    /// Whether the leg can take over from the one on which `follower` still rolls.
    pub fn suits(&self, follower: &Follower) -> bool {
        let braking_m = follower.stopping_m() - follower.progress_m();
        self.leg.can_begin_at(follower.speed_mps()) && self.slot.is_unclaimed_for(2.0 * braking_m)
    }
}

impl Cockpit<'_, '_> {
    /// The charge under which a robot whose way home costs `home_wh` must be on that way.
    ///
    /// The wait is short whatever the queue, because a robot that runs low takes the bay from one that has enough.
    pub(super) fn floor_wh(&self, home_wh: f64) -> f64 {
        let spec = self.spec;
        let reserve_wh = spec.policy.reserve * spec.battery.capacity_wh;
        if self.bays.is_empty() {
            return reserve_wh;
        }
        let rivals = (self.shares.crew.len() - 1) as f64 / self.bays.len() as f64;
        let to_a_spot_m = if rivals > 0.0 { TO_A_SPOT_TURNS * spec.build.turn_m() } else { 0.0 };
        DETOUR * home_wh
            + to_a_spot_m * spec.wh_per_m(false)
            + spec.battery.idle_wh(CHANGEOVER_S * (0.5 + rivals))
            + reserve_wh
    }

    /// The most that a way home may cost for a robot with `level_wh` to be above its floor.
    pub(super) fn home_budget_wh(&self, level_wh: f64) -> f64 {
        (level_wh - self.floor_wh(0.0)) / DETOUR
    }

    /// Whether a robot with `level_wh` has eaten so far into its floor that it must drop all else and charge.
    pub(super) fn is_too_low(&self, level_wh: f64, home_wh: f64) -> bool {
        self.spec.policy.guard && level_wh < home_wh + LAST_OF_THE_FLOOR * self.floor_wh(0.0)
    }

    /// Clears a leg of work, which must leave the robot above its floor.
    pub(super) fn clear_work(
        &mut self,
        leg: Leg,
        foreseen: Option<Foreseen>,
        patience: Patience,
    ) -> Result<Cleared, Refusal> {
        let mut cleared = self.fit_in(leg);
        let left_wh = self.level_wh - cleared.cost_wh;
        if !self.spec.policy.guard {
            cleared.home = self.way_home(cleared.leg.end, foreseen, f64::INFINITY, patience).ok();
            return Ok(cleared);
        }
        let home = self.way_home(cleared.leg.end, foreseen, self.home_budget_wh(left_wh), patience)?;
        let floor_wh = self.floor_wh(home.cost_wh);
        if left_wh < floor_wh {
            return Err(Refusal::TooCostly { needed_wh: cleared.cost_wh, spare_wh: self.level_wh - floor_wh });
        }
        Ok(Cleared { home: Some(home), ..cleared })
    }

    /// Clears a leg to a waiting place, which may draw on the reserve but must leave enough to get home.
    pub(super) fn clear_move(&mut self, leg: Leg) -> Option<Cleared> {
        let mut cleared = self.fit_in(leg);
        let left_wh = self.level_wh - cleared.cost_wh;
        cleared.home = self.way_home(cleared.leg.end, None, left_wh, self.patience()).ok();
        let covers = |home_wh: f64| left_wh > home_wh + self.spec.battery.idle_wh(CHANGEOVER_S);
        let is_safe = match (&cleared.home, self.home_wh()) {
            (Some(_), Some(now_wh)) if now_wh >= self.level_wh => covers(0.0),
            (Some(home), _) => {
                covers(1.3 * home.cost_wh + 0.25 * self.spec.policy.reserve * self.spec.battery.capacity_wh)
            }
            (None, Some(_)) => false,
            (None, None) => covers(0.0),
        };
        is_safe.then_some(cleared)
    }

    /// Finds the leg its place in traffic, and its cost with the waits that come with it.
    pub(super) fn fit_in(&self, leg: Leg) -> Cleared {
        let slot = self.traffic.find_slot(self.robot, &leg, self.space().outline(), self.now_s);
        let cost_wh = self.spec.leg_wh(self.land, &leg) + self.spec.battery.idle_wh(slot.delay_s);
        Cleared { leg, slot, home: None, cost_wh }
    }

    pub(super) fn set_off(&mut self, Cleared { leg, slot, home, cost_wh }: Cleared, duty: Duty) {
        let ends_s = slot.ends_s;
        self.traffic.commit(self.robot, slot, self.space().outline().at(&leg.end));
        self.follower.begin(leg);
        if self.follower.speed_mps() > 0.0 {
            self.traffic.clear_way(self.robot, self.follower);
        }
        self.navigator.from_rest = home;
        self.navigator.fallbacks.clear();
        self.navigator.replan_at_m = self.follower.odometer_m + self.navigator.settings.replan_m;
        self.navigator.from_here = self.carrying_on();
        (self.pilot.duty, self.pilot.wake_s, self.pilot.setbacks, self.pilot.is_at_spot) = (duty, self.now_s, 0, false);
        self.shares.crew[self.robot].wanted = None;
        self.pilot.hindered_since_s.take_if(|_| duty != Duty::Free);
        self.publish(ends_s, self.level_wh - cost_wh);
    }
}
