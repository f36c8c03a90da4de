//! Finding ways home: the planner's first, then smoothed, and only then the router's, where the scene allows those.

use std::ops::Range;

use super::guard::{Refusal, covers_trip, home_budget_wh};
use super::legs::back_along_lap;
use super::tuning::{DOCKS_ROUTED_TO, PULL_OFF_NODES, PULL_OFF_TURNS, SETBACKS_TO_TAKE_CARE};
use super::{Bays, Duty, Ego, Home, Navigator, PlanningContext};
use crate::field::Foreseen;
use crate::geometry::{Path, Point, Pose, Rect};
use crate::planning::{Budget, Goal, Improve, Problem, RouteBudget, Way, shorten};
use crate::vehicle::Leg;

/// A path to drive towards a charger.
#[derive(Clone, Debug)]
pub struct HomeTrip {
    pub path: Path,
    /// The stretches, in metres from its start, that are not the robot's planner's.
    pub by_fallback: Vec<Range<f64>>,
}

impl HomeTrip {
    pub fn new(path: Path, is_planned: bool) -> Self {
        Self { path, by_fallback: (!is_planned).then_some(0.0..f64::INFINITY).into_iter().collect() }
    }
}

/// `way` until shortly before it is level with `place`.
pub fn until_near(way: &Path, place: Point, turn_m: f64) -> Path {
    let marks_m = (0..=(way.length_m() / turn_m) as u32).map(|mark| f64::from(mark) * turn_m);
    let distances_m = marks_m.map(|mark_m| (mark_m, way.pose_at(mark_m).at.distance_m(place)));
    let level_m = distances_m.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |nearest| nearest.0);
    way.between(0.0, (level_m - PULL_OFF_TURNS * turn_m).max(0.0))
}

/// What the planning step works with. It changes only what the planner and the router keep.
pub struct Wayfinder<'a> {
    pub ego: Ego<'a>,
    pub bays: &'a Bays,
    pub navigator: &'a mut Navigator,
    pub context: &'a mut PlanningContext,
}

impl Wayfinder<'_> {
    /// Makes sure that a way from the robot's place of rest is known, if there is one.
    pub fn find_way_from_rest(&mut self, duty: Duty) {
        if self.navigator.from_rest.is_some() {
            return;
        }
        let (ego, foreseen) = (self.ego, self.ego.foreseen(duty));
        let (rest, budget_wh) = (ego.follower.rest(), home_budget_wh(ego.spec, ego.level_wh));
        let found = match self.home_from(rest, foreseen, budget_wh, self.navigator.route_budget()) {
            Ok(home) => Some(home),
            Err(Refusal::InTheWay(path)) => {
                self.context.charger_at(&path.end()).map(|charger| Home::new(&ego, Way { path, charger }, false))
            }
            Err(_) => None,
        };
        let still_holds = |way: &&Way| {
            way.path.start().is_near(&rest, 1e-6)
                && self.context.charger_at(&way.path.end()).is_some()
                && ego.space_for(&way.path, &[]).foreseeing(foreseen).lets_path_pass(&way.path)
        };
        let kept =
            self.navigator.earlier_ways.iter().filter(still_holds).map(|way| Home::new(&ego, way.clone(), false));
        self.navigator.from_rest = found.into_iter().chain(kept).min_by(|a, b| a.cost_wh.total_cmp(&b.cost_wh));
        self.navigator.from_here = self.navigator.carrying_on(&ego);
    }

    /// Plans the way home from where a moving robot is, and keeps it if it beats going by the end of the leg.
    pub fn find_way_from_here(&mut self, duty: Duty) {
        let ego = self.ego;
        // A person at the wheel steers by the way home, so it has to keep up.
        let is_manual = matches!(duty, Duty::Manual { .. });
        let most_m = if is_manual { ego.spec.model.body.width_m } else { f64::MAX };
        self.navigator.replan_at_m = ego.follower.odometer_m + self.navigator.settings().replan_m.min(most_m);
        let may_leave = (duty.is_work() || is_manual) && ego.can_leave_leg();
        let leaving = may_leave.then(|| self.ask_planner(ego.pose(), None, None, &[])).flatten();
        let homes = self.navigator.carrying_on(&ego).into_iter().chain(leaving.map(|way| Home::new(&ego, way, true)));
        self.navigator.from_here = homes.min_by(|a, b| a.cost_wh.total_cmp(&b.cost_wh));
    }

    /// A way from `start` that misses the other robots and, if any does, costs under `budget_wh`.
    pub fn home_from(
        &mut self,
        start: Pose,
        foreseen: Option<Foreseen>,
        budget_wh: f64,
        budget: RouteBudget,
    ) -> Result<Home, Refusal> {
        if self.bays.chargers().is_empty() {
            return Ok(Home::default());
        }
        let (ego, others, settings) = (self.ego, self.others_outside_bays(), *self.navigator.settings());
        let planned = self.ask_planner(start, foreseen, None, &[]);
        let is_blocked = planned.as_ref().is_some_and(|way| !ego.is_clear_of(&others, &way.path));
        let clear = match planned.as_ref() {
            Some(_) if is_blocked && !settings.fallback => self.ask_planner(start, foreseen, None, &others),
            way => way.filter(|_| !is_blocked).cloned(),
        };
        let mut known = clear.map(|way| Home::new(&ego, way, true));
        let straight_m =
            self.context.goals.iter().map(|goal| goal.pose.at.distance_m(start.at)).fold(f64::MAX, f64::min);
        // A row that even a straight way home would put beyond the budget is not worth more searching.
        let is_hopeless = foreseen.is_some() && straight_m * ego.spec.costs().travel_wh_per_m > budget_wh;
        let will_do = |home: &mut Home| home.cost_wh <= budget_wh || is_hopeless;
        if let Some(Home { way: Some(way), .. }) = known.take_if(|home| settings.smooth && !will_do(home)) {
            known = Some(Home::new(&ego, Way { path: self.smoothed(way.path, foreseen, &others), ..way }, true));
        }
        if let Some(home) = known.take_if(|home| will_do(home) || !settings.fallback) {
            return Ok(home);
        }
        if !settings.fallback {
            return Err(planned.map_or(Refusal::NoWay, |way| Refusal::InTheWay(way.path)));
        }
        if let Some(way) = planned.as_ref().filter(|_| is_blocked)
            && let Some(trip) = self.with_detours(&way.path, foreseen, &others)
        {
            return Ok(Home::new(&ego, Way { path: trip.path, charger: way.charger }, false));
        }
        let ways_back = if planned.is_none() { back_along_lap(&ego, start, foreseen) } else { Vec::new() };
        // A lap's narrow swath takes the router long, and backing along it is a sure way.
        let effort = if ways_back.is_empty() { RouteBudget::Quick } else { RouteBudget::Brief };
        let quick = self.routed_home(start, foreseen, &others, effort).map(|way| Home::new(&ego, way, false));
        let Some(planned) = planned else {
            let home = match quick.map(Ok).or_else(|| self.home_by_way_back(ways_back, foreseen, &others)) {
                Some(home) => home?,
                None => self.last_resort(start, foreseen, &others, budget)?,
            };
            let is_open = |way: &&Way| foreseen.is_none() || ego.space_for(&way.path, &[]).lets_path_pass(&way.path);
            home.way
                .iter()
                .filter(is_open)
                .for_each(|way| self.navigator.remember(&self.context.problem(ego.land), way));
            return Ok(home);
        };
        known
            .into_iter()
            .chain(quick)
            .min_by(|a, b| a.cost_wh.total_cmp(&b.cost_wh))
            .ok_or(Refusal::InTheWay(planned.path))
    }

    /// The way in is also a way out: back along all of a leg, and then home as from where that begins.
    pub fn retraced(&self, leg: &Leg) -> Option<Home> {
        let begins_there =
            |way: &&Way| leg.stages.first().is_some_and(|first| first.start.is_near(&way.path.start(), 1e-6));
        let Way { path, charger } =
            self.navigator.way_from_rest().filter(begins_there).filter(|_| self.ego.spec.model.reverses)?;
        let mut back = Path::of(path.start(), leg.stages.iter().map(|stage| stage.piece)).reversed();
        back.extend(path.pieces());
        Some(Home::new(&self.ego, Way { path: back, charger: *charger }, false))
    }

    /// Backs to the first junction of a lap from which there is a way on.
    fn home_by_way_back(
        &mut self,
        ways_back: Vec<Path>,
        foreseen: Option<Foreseen>,
        others: &[Rect],
    ) -> Option<Result<Home, Refusal>> {
        let count = ways_back.len();
        let way = (1..).zip(ways_back).find_map(|(number, mut path)| {
            let effort = if number < count { RouteBudget::Brief } else { RouteBudget::Quick };
            let onward =
                [others, &[]].into_iter().find_map(|others| self.routed_home(path.end(), foreseen, others, effort))?;
            path.extend(onward.path.pieces());
            Some(Way { path, ..onward })
        })?;
        Some(if self.ego.is_clear_of(others, &way.path) {
            Ok(Home::new(&self.ego, way, false))
        } else {
            Err(Refusal::InTheWay(way.path))
        })
    }

    /// The router's way with no regard to other robots, then mended. A search that they make fail would take long.
    fn last_resort(
        &mut self,
        start: Pose,
        foreseen: Option<Foreseen>,
        others: &[Rect],
        budget: RouteBudget,
    ) -> Result<Home, Refusal> {
        let Some(way) = self.routed_home(start, foreseen, &[], budget) else {
            self.navigator.dead_ends += u32::from(budget == self.navigator.route_budget());
            return Err(Refusal::NoWay);
        };
        match self.with_detours(&way.path, foreseen, others) {
            Some(trip) => Ok(Home::new(&self.ego, Way { path: trip.path, ..way }, false)),
            None => Err(Refusal::InTheWay(way.path)),
        }
    }

    /// The path to drive from rest into a bay, clear of `others`.
    pub fn trip_to(&mut self, bay: usize, others: &[Rect], setbacks: u32) -> Result<HomeTrip, Refusal> {
        if !self.bays[bay].is_depot() {
            return self.trip_to_charger(bay, others, setbacks);
        }
        let docks: Vec<Pose> =
            self.context.depots.iter().filter(|dock| dock.charger == bay).map(|dock| dock.pose).collect();
        Ok(HomeTrip::new(self.far_trip(others, &docks, setbacks)?, false))
    }

    /// A trip that may be long and narrow. If the router finds none quickly, it goes along the way home for as far as that helps.
    pub fn far_trip(&mut self, others: &[Rect], goals: &[Pose], setbacks: u32) -> Result<Path, Refusal> {
        let (space, here) = (self.ego.space().among(others), self.ego.pose());
        match self.context.router.route(&space, &here, goals, RouteBudget::Quick) {
            Some((path, _)) => Ok(path),
            None => {
                self.along_way_home(others, goals).unwrap_or_else(|| Ok(self.route_among(others, goals, setbacks)?.0))
            }
        }
    }

    pub fn along_way_home(&mut self, others: &[Rect], goals: &[Pose]) -> Option<Result<Path, Refusal>> {
        let ego = self.ego;
        let mut path = until_near(&self.navigator.way_from_rest()?.path, goals.first()?.at, ego.turn_m());
        let space = Some(ego.space().among(others)).filter(|_| !path.pieces().is_empty())?;
        path.extend(self.context.router.route(&space, &path.end(), goals, RouteBudget::Quick)?.0.pieces());
        Some(match ego.is_clear_of(others, &path) {
            true => Ok(self.smoothed(path, None, others)),
            false => self.with_detours(&path, None, others).map(|trip| trip.path).ok_or(Refusal::InTheWay(path)),
        })
    }

    /// It is the first that the battery covers of: the planner's, the planner's among the resting robots, that with
    /// the router's detours, the way that the guard was shown, and the router's.
    fn trip_to_charger(&mut self, charger: usize, others: &[Rect], setbacks: u32) -> Result<HomeTrip, Refusal> {
        let (ego, allows_fallback) = (self.ego, self.navigator.settings().fallback);
        let verified = self.navigator.way_from_rest().filter(|way| way.charger == charger).map(|way| way.path.clone());
        let is_planned = self.navigator.from_rest.as_ref().is_some_and(|home| home.is_planned);
        let ask = |own: &mut Self, among| own.ask_planner(ego.pose(), None, Some(charger), among).map(|way| way.path);
        let kept = verified.clone().filter(|_| is_planned);
        let first = kept.clone().or_else(|| ask(self, &[]));
        let second = (setbacks == 0).then(|| self.second_look(charger, kept.is_some())).flatten();
        let smoothed = first.into_iter().chain(second).map(|path| self.smoothed(path, None, others));
        let planned = smoothed.min_by(|a, b| ego.path_wh(a).total_cmp(&ego.path_wh(b)));
        let mut too_costly: Vec<HomeTrip> = Vec::new();
        let mut covered = |trip: Option<HomeTrip>| {
            let trip = trip.filter(|trip| ego.is_clear_of(others, &trip.path))?;
            if covers_trip(&ego, &trip.path) {
                return Some(trip);
            }
            too_costly.push(trip);
            None
        };
        if let Some(trip) = covered(planned.clone().map(|path| HomeTrip::new(path, true))) {
            return Ok(trip);
        }
        if let Some(path) = planned.as_ref().filter(|path| !ego.is_clear_of(others, path)) {
            let round = ask(self, others).map(|path| HomeTrip::new(self.smoothed(path, None, others), true));
            let mut detoured = || allows_fallback.then(|| self.with_detours(path, None, others)).flatten();
            if let Some(trip) = covered(round).or_else(|| covered(detoured())) {
                return Ok(trip);
            }
        }
        if let Some(path) = verified.as_ref().filter(|_| !is_planned) {
            let detoured = allows_fallback.then(|| self.with_detours(path, None, others)).flatten();
            let path = self.smoothed(detoured.map_or_else(|| path.clone(), |trip| trip.path), None, others);
            if let Some(trip) = covered(Some(HomeTrip::new(path, false))) {
                return Ok(trip);
            }
        }
        let mut refusal = planned.map_or(Refusal::NoWay, Refusal::InTheWay);
        if allows_fallback {
            let docks = self.context.goals.iter().filter(|goal| goal.charger == charger).map(|goal| goal.pose);
            match self.route_among(others, &docks.collect::<Vec<_>>(), setbacks) {
                Ok((path, _)) => {
                    if let Some(trip) = covered(Some(HomeTrip::new(path, false))) {
                        return Ok(trip);
                    }
                }
                Err(cause) => refusal = cause.or_more_hopeful(refusal),
            }
        }
        // If the battery covers only the verified way, the robots on it are asked to move.
        if let Some(path) = verified.filter(|path| covers_trip(&ego, path) && !ego.is_clear_of(others, path)) {
            return Err(Refusal::InTheWay(path));
        }
        too_costly.into_iter().min_by(|a, b| ego.path_wh(&a.path).total_cmp(&ego.path_wh(&b.path))).ok_or(refusal)
    }

    /// The path from a way home to a waiting spot beside it, and whether the robot's planner found it.
    pub fn pull_off(&mut self, start: Pose, spots: &[Pose; 2], others: &[Rect]) -> Option<(Path, bool)> {
        let (ego, settings) = (self.ego, *self.navigator.settings());
        let (space, goals) = (ego.space().among(others), spots.map(|pose| Goal { pose, charger: 0 }));
        let budget =
            Budget { give_up_nodes: settings.replan_nodes.min(PULL_OFF_NODES), improve: Improve::UpToNodes(0) };
        // A plug-in keeps what it knows of the chargers, so it is not asked the way to a spot.
        if !self.navigator.has_plug_in()
            && let Some(path) = self.navigator.plan_side_trip(space, start, &goals, budget, ego.now_s)
        {
            return Some((self.smoothed(path, None, others), true));
        }
        let may_route = settings.fallback || self.navigator.has_plug_in();
        let (path, _) = may_route.then(|| self.context.router.route(&space, &start, spots, RouteBudget::Quick))??;
        Some((path, false))
    }

    /// The router's trip from here to the nearest of `goals`, clear of `others`, and which goal that is.
    pub fn route_among(&mut self, others: &[Rect], goals: &[Pose], setbacks: u32) -> Result<(Path, usize), Refusal> {
        let (space, here, budget) = (self.ego.space(), self.ego.pose(), self.navigator.route_budget());
        // What is blocked now is usually free in a moment, and a thorough search would be wasted on it.
        let is_worth_care = setbacks >= SETBACKS_TO_TAKE_CARE && setbacks.is_power_of_two();
        let budget_among = if is_worth_care { budget } else { RouteBudget::Quick };
        if let Some(trip) = self.context.router.route(&space.among(others), &here, goals, budget_among) {
            return Ok(trip);
        }
        let by_junction = back_along_lap(&self.ego, here, None).into_iter().find_map(|mut path| {
            let (onward, goal) =
                self.context.router.route(&space.among(others), &path.end(), goals, RouteBudget::Quick)?;
            path.extend(onward.pieces());
            Some((path, goal))
        });
        let Some((path, goal)) = by_junction.or_else(|| self.context.router.route(&space, &here, goals, budget)) else {
            self.navigator.dead_ends += 1;
            return Err(Refusal::NoWay);
        };
        if self.ego.is_clear_of(others, &path) { Ok((path, goal)) } else { Err(Refusal::InTheWay(path)) }
    }

    /// A robot in a bay is no obstacle to a way home: it will have left when the queue has moved on.
    pub fn others_outside_bays(&self) -> Vec<Rect> {
        let mut counts = vec![true; self.ego.traffic.rests().len()];
        self.bays.iter().filter_map(|bay| bay.holder).for_each(|robot| counts[robot] = false);
        self.ego.others_that(|robot| counts[robot])
    }

    /// A planner keeps what it finds, so it is told of a row as it will be only if it cannot do without.
    fn ask_planner(
        &mut self,
        start: Pose,
        foreseen: Option<Foreseen>,
        charger: Option<usize>,
        among: &[Rect],
    ) -> Option<Way> {
        let usual = self.context.problem(self.ego.land);
        let query = charger.map_or(usual, |charger| usual.toward(charger)).among(among).carrying(self.ego.load.kg);
        let is_in_the_row = foreseen.is_some() && !usual.starting_at(&start).fits(&start);
        let mut way = if is_in_the_row { None } else { self.navigator.plan(&usual, &query, start, self.ego.now_s) };
        if is_in_the_row || (way.is_none() && foreseen.is_some() && !self.navigator.settings().fallback) {
            way = self.navigator.plan(&usual, &query.foreseeing(foreseen), start, self.ego.now_s);
        }
        way.filter(|way| among.is_empty() || self.ego.is_clear_of(among, &way.path))
    }

    /// Before a way is driven, the planner looks once more: ground may have opened since it found the ways that it reuses.
    fn second_look(&mut self, charger: usize, is_nearest: bool) -> Option<Path> {
        let usual = self.context.problem(self.ego.land);
        let query = Problem { is_for_driving: true, ..if is_nearest { usual } else { usual.toward(charger) } };
        let query = query.carrying(self.ego.load.kg);
        self.navigator
            .plan(&usual, &query, self.ego.pose(), self.ego.now_s)
            .filter(|way| way.charger == charger)
            .map(|way| way.path)
    }

    fn smoothed(&self, path: Path, foreseen: Option<Foreseen>, others: &[Rect]) -> Path {
        let space = self.ego.space_for(&path, others).foreseeing(foreseen);
        if self.navigator.settings().smooth { shorten(&space, path) } else { path }
    }

    /// The same path, but round the robots that rest on it. Far quicker than a search from its start.
    fn with_detours(&mut self, path: &Path, foreseen: Option<Foreseen>, others: &[Rect]) -> Option<HomeTrip> {
        let (path, by_fallback) =
            self.context.router.mend(&self.ego.space().foreseeing(foreseen).among(others), path)?;
        Some(HomeTrip { path, by_fallback })
    }

    fn routed_home(
        &mut self,
        start: Pose,
        foreseen: Option<Foreseen>,
        others: &[Rect],
        budget: RouteBudget,
    ) -> Option<Way> {
        let mut goals = self.context.goals.clone();
        goals.sort_by(|a, b| a.pose.at.distance_m(start.at).total_cmp(&b.pose.at.distance_m(start.at)));
        goals.truncate(DOCKS_ROUTED_TO);
        let docks: Vec<Pose> = goals.iter().map(|goal| goal.pose).collect();
        let space = self.ego.space().foreseeing(foreseen).among(others);
        let (path, dock) = self.context.router.route(&space, &start, &docks, budget)?;
        Some(Way { path, charger: goals[dock].charger })
    }
}
