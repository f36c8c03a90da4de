//! Finding the way home from a place of rest, and keeping it when the world changes.

use super::{Cockpit, Refusal};
use crate::field::Foreseen;
use crate::fleet::Home;
use crate::geometry::{Path, Pose, Rect};
use crate::planning::{Patience, Way};

impl Cockpit<'_, '_> {
    /// Makes sure that a way from the robot's place of rest is known, if there is one.
    pub(super) fn find_way_from_rest(&mut self) {
        if self.navigator.from_rest.is_some() {
            return;
        }
        let budget_wh = self.home_budget_wh(self.level_wh);
        let found = match self.way_home(self.follower.rest(), self.row_as_foreseen(), budget_wh, self.patience()) {
            Ok(home) => Some(home),
            Err(Refusal::InTheWay(path)) => {
                self.charger_at_end_of(&path).map(|charger| self.costed(Way { path, charger }))
            }
            Err(_) => None,
        };
        let kept = self.navigator.fallbacks.iter().filter(|way| self.still_leads_home(&way.path));
        let homes = found.into_iter().chain(kept.map(|way| self.costed(way.clone())));
        self.navigator.from_rest = homes.min_by(|a, b| a.cost_wh.total_cmp(&b.cost_wh));
        self.navigator.from_here = self.carrying_on();
    }

    /// Looks for the way home anew, and keeps the old one if that still holds and costs less.
    pub(super) fn check_way_from_rest(&mut self) {
        if let Some(way) = self.navigator.from_rest.take().and_then(|home| home.way) {
            self.navigator.keep_fallback(way);
        }
        self.find_way_from_rest();
    }

    /// Lets `stop` end the leg early, and tells whether it did. The rest of the leg stays known as a way home.
    pub(super) fn shorten_leg(&mut self, stop: impl FnOnce(&mut Self)) -> bool {
        let (rest, whole_leg) = (self.follower.rest(), self.follower.path_ahead());
        stop(self);
        if self.follower.rest() == rest {
            return false;
        }
        let undriven = whole_leg.between(self.follower.path_ahead().length_m(), f64::INFINITY);
        let known = self.navigator.from_rest.take().and_then(|home| home.way);
        for Way { path: onward, charger } in std::mem::take(&mut self.navigator.fallbacks).into_iter().chain(known) {
            let mut path = undriven.clone();
            path.extend(onward.pieces());
            self.navigator.keep_fallback(Way { path, charger });
        }
        self.lose_place();
        true
    }

    fn still_leads_home(&self, path: &Path) -> bool {
        let space = self.space().foreseeing(self.row_as_foreseen()).eased_for(&path.start()).eased_for(&path.end());
        path.start().is_near(&self.follower.rest(), 1e-6)
            && self.charger_at_end_of(path).is_some()
            && space.lets_path_pass(path)
    }

    fn charger_at_end_of(&self, path: &Path) -> Option<usize> {
        let end = path.end();
        self.kit.goals.iter().find(|goal| goal.pose.is_near(&end, 1e-3)).map(|goal| goal.charger)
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
    pub(super) fn way_home(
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
