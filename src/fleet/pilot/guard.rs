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
use crate::geometry::{Pose, Rect};
use crate::planning::{Patience, Way};
use crate::vehicle::{Follower, Leg};

/// The way that is really driven may go round robots that have come to rest since.
const DETOUR: f64 = 1.08;
/// The driving, in turning radii, that a wait at a spot beside the charger adds.
const TO_A_SPOT_TURNS: f64 = 16.0;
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
        let budget_wh = (left_wh - self.floor_wh(0.0)) / DETOUR;
        let home = self.way_home(cleared.leg.end, foreseen, budget_wh, patience)?;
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
        self.navigator.replan_at_m = self.follower.odometer_m + self.navigator.settings.replan_m;
        self.navigator.from_here = self.carrying_on();
        (self.pilot.duty, self.pilot.wake_s, self.pilot.setbacks, self.pilot.is_at_spot) = (duty, self.now_s, 0, false);
        self.shares.crew[self.robot].wanted = None;
        self.pilot.hindered_since_s.take_if(|_| duty != Duty::Free);
        self.publish(ends_s, self.level_wh - cost_wh);
    }

    /// Makes sure that a way from the robot's place of rest is known, if there is one.
    pub(super) fn find_way_from_rest(&mut self) {
        if self.navigator.from_rest.is_none() {
            let budget_wh = (self.level_wh - self.floor_wh(0.0)) / DETOUR;
            self.navigator.from_rest =
                match self.way_home(self.follower.rest(), self.row_as_foreseen(), budget_wh, self.patience()) {
                    Ok(home) => Some(home),
                    Err(Refusal::InTheWay(path)) => {
                        let charger = self
                            .kit
                            .goals
                            .iter()
                            .find(|goal| goal.pose.is_near(&path.end(), 1e-3))
                            .map_or(0, |goal| goal.charger);
                        Some(self.costed(Way { path, charger }))
                    }
                    Err(_) => None,
                };
            self.navigator.from_here = self.carrying_on();
        }
    }

    pub(super) fn costed(&self, way: Way) -> Home {
        Home { cost_wh: self.spec.path_wh(self.land, &way.path), way: Some(way) }
    }

    /// The way home that goes by the end of the leg.
    pub(super) fn carrying_on(&self) -> Option<Home> {
        let from_rest = self.navigator.from_rest.as_ref()?;
        let way = from_rest.way.as_ref().map(|way| {
            let mut path = self.follower.path_ahead();
            path.extend(way.path.pieces());
            Way { path, charger: way.charger }
        });
        Some(Home {
            way,
            cost_wh: from_rest.cost_wh + self.spec.cost_wh(self.land, &self.here(), self.follower.pieces_ahead()),
        })
    }

    /// A way from `start` that misses the other robots: the planner's, or the router's if that is blocked or
    /// costs over `budget_wh`. A failed search is never a cost of zero.
    fn way_home(
        &mut self,
        start: Pose,
        foreseen: Option<Foreseen>,
        budget_wh: f64,
        patience: Patience,
    ) -> Result<Home, Refusal> {
        if self.bays.is_empty() {
            return Ok(Home::default());
        }
        let others = self.others_outside_bays();
        let planned = self.navigator.plan(self.land, self.kit, start);
        let known = planned.clone().filter(|way| self.is_clear_of(&others, &way.path)).map(|way| self.costed(way));
        let crow_m = self.kit.goals.iter().map(|goal| goal.pose.at.distance_m(start.at)).fold(f64::INFINITY, f64::min);
        // A row that even a straight way home would put beyond the budget is not worth a second search.
        let is_hopeless = foreseen.is_some() && crow_m * self.spec.wh_per_m(false) > budget_wh;
        if let Some(home) = known.as_ref().filter(|home| home.cost_wh <= budget_wh || is_hopeless) {
            return Ok(home.clone());
        }
        if let Some(way) = planned.as_ref().filter(|_| known.is_none()).and_then(|way| self.detour(way, &others)) {
            return Ok(self.costed(way));
        }
        let patience = if planned.is_some() { Patience::Quick } else { patience };
        let routed = self.routed_home(start, foreseen, &others, patience);
        if let Some(way) = routed.as_ref().filter(|_| planned.is_none() && foreseen.is_none()) {
            self.navigator.planner.remember(&self.kit.problem(self.land), way);
        }
        let homes = known.into_iter().chain(routed.map(|way| self.costed(way)));
        homes.min_by(|a, b| a.cost_wh.total_cmp(&b.cost_wh)).ok_or_else(|| {
            match planned.or_else(|| self.routed_home(start, foreseen, &[], Patience::Quick)) {
                Some(way) => Refusal::InTheWay(way.path),
                None => {
                    self.pilot.dead_ends += u32::from(patience == self.patience());
                    Refusal::NoWay
                }
            }
        })
    }

    /// The same way, but round the robots that rest on it. Far quicker than a search from its start.
    pub(super) fn detour(&mut self, way: &Way, others: &[Rect]) -> Option<Way> {
        let space = self.space().among(others);
        let path = self.kit.router.mend(&space, &way.path)?;
        Some(Way { path, charger: way.charger })
    }

    fn routed_home(
        &mut self,
        start: Pose,
        foreseen: Option<Foreseen>,
        others: &[Rect],
        patience: Patience,
    ) -> Option<Way> {
        let mut goals = self.kit.goals.clone();
        goals.sort_by(|a, b| a.pose.at.distance_m(start.at).total_cmp(&b.pose.at.distance_m(start.at)));
        goals.truncate(24);
        let docks: Vec<Pose> = goals.iter().map(|goal| goal.pose).collect();
        let space = self.space().foreseeing(foreseen).among(others);
        let (path, dock) = self.kit.router.route(&space, &start, &docks, patience)?;
        Some(Way { path, charger: goals[dock].charger })
    }

    /// A robot in a bay is no obstacle to a way home: it will have left when the queue has moved on.
    fn others_outside_bays(&self) -> Vec<Rect> {
        let mut counts = vec![true; self.traffic.rests().len()];
        self.bays.iter().filter_map(|bay| bay.holder).chain([self.robot]).for_each(|robot| counts[robot] = false);
        self.rests_of(|robot| counts[robot])
    }
}
