//! The planning step: turns what a robot wants into a leg for the guard to judge.
//!
//! Each search proposes its best leg first. Told why that was refused, it proposes the next best, until it has none.

mod cut;
mod escape;
mod lap;
mod meeting;
mod route;
mod row;
mod spot;
mod tank;

use std::ops::Range;

pub use self::cut::{Entry, beyond, entry_underfoot, row_as_foreseen};
pub use self::escape::stands_in_crop;
pub use self::lap::back_along_lap;
use self::route::RouteSearch;
use self::row::RowSearch;
use self::spot::SpotSearch;
pub use self::spot::place_to_tow_to;
pub use self::tank::has_room_for_cart;
use super::allocation::Assignment;
use super::guard::{floor_wh, home_budget_wh};
use super::haulage::{Convoy, Harvester};
use super::{Crew, Duty, Home, HomeTrip, LegKind, Mission, Objective, Refusal, Status, Task, Wayfinder, WorkRules};
use crate::field::Foreseen;
use crate::geometry::Path;
use crate::planning::{RouteBudget, Way};
use crate::vehicle::Leg;

#[derive(Clone, Debug)]
pub struct Proposal {
    pub leg: Leg,
    pub kind: LegKind,
    pub duty: Duty,
    /// The row that it cuts, as that will be at the leg's end.
    pub foreseen: Option<Foreseen>,
    /// How hard the router may look for the way home from its end. With None, as hard as the robot usually does.
    pub budget: Option<RouteBudget>,
    /// With a longer wait in traffic, the search would rather try its next leg.
    pub longest_delay_s: f64,
    /// Set for a trip towards a charger: the stretches of it that are not the planner's.
    pub by_fallback: Option<Vec<Range<f64>>>,
    /// The way home from its end, if it has been proposed before.
    pub known_home: Option<Home>,
    /// Set for a cart that is to keep station beside a harvester.
    pub convoy: Option<Convoy>,
}

impl Proposal {
    fn new(leg: Leg, kind: LegKind, duty: Duty) -> Self {
        let (foreseen, budget, by_fallback, known_home, convoy) = Default::default();
        Self { leg, kind, duty, foreseen, budget, longest_delay_s: f64::INFINITY, by_fallback, known_home, convoy }
    }

    fn homeward(finder: &Wayfinder, trip: HomeTrip, kind: LegKind, duty: Duty) -> Self {
        let is_to_charger = duty.bay().is_some_and(|bay| !finder.bays[bay].is_depot());
        Self {
            by_fallback: is_to_charger.then_some(trip.by_fallback),
            ..Self::new(finder.ego.leg(&trip.path, &[], &[]), kind, duty)
        }
    }

    /// The way home from the leg's end, as cheap as the charge that the leg leaves calls for.
    pub fn way_home(&mut self, finder: &mut Wayfinder) -> Result<Home, Refusal> {
        if let Some(home) = self.known_home.take() {
            return Ok(home);
        }
        let (ego, end) = (finder.ego, self.leg.end);
        let left_wh = ego.level_wh - ego.spec.costs().leg_wh(ego.land, &self.leg);
        let budget_wh = match (self.kind, self.duty) {
            (LegKind::Docking, Duty::Docking { bay: charger }) => {
                return Ok(Home::new(&ego, Way { path: Path::new(end), charger }, true));
            }
            (LegKind::Escape, _) => return Err(Refusal::NoWay),
            (LegKind::Work, _) if ego.spec.policy.guard => home_budget_wh(ego.spec, left_wh),
            (LegKind::Work, _) => f64::INFINITY,
            _ => left_wh,
        };
        let is_on_lap =
            self.foreseen.is_some_and(|cut| ego.land.crop.passes()[cut.row].opens && ego.spec.cart.is_some());
        match finder.home_from(end, self.foreseen, budget_wh, self.budget.unwrap_or(finder.navigator.route_budget())) {
            // Those who have come up behind it on a lap can still leave first, since it only moves away from them.
            Err(Refusal::InTheWay(path))
                if is_on_lap && self.leg.stages.first().is_some_and(|first| first.gear() > 0.0) =>
            {
                let charger = finder.context.charger_at(&path.end()).ok_or(Refusal::NoWay)?;
                Ok(Home::new(&ego, Way { path, charger }, false))
            }
            home => home,
        }
    }
}

/// What became of the last proposal.
pub enum Answer {
    Refused(Refusal),
    /// It is safe, but would wait longer than its `longest_delay_s`.
    Delayed {
        proposal: Box<Proposal>,
        delay_s: f64,
    },
}

/// Why a search has no more to propose.
#[derive(Clone, Debug)]
pub enum Failure {
    Refused(Refusal),
    /// The same for a row. `cut_off` lists the other rows that the robot cannot get to either.
    Row {
        row: usize,
        refusal: Refusal,
        cut_off: Vec<usize>,
    },
    /// The robot stays where it is. It would move along `wanted` if resting robots let it.
    NoSpot {
        wanted: Option<Path>,
    },
}

impl Failure {
    pub fn into_refusal(self) -> Refusal {
        match self {
            Self::Refused(refusal) | Self::Row { refusal, .. } => refusal,
            Self::NoSpot { .. } => Refusal::NoWay,
        }
    }
}

/// What a search may read besides the ground.
#[derive(Clone, Copy)]
pub struct Brief<'a> {
    pub status: &'a Status,
    pub assignment: &'a Assignment,
    pub mission: &'a Mission,
    pub crew: &'a Crew,
    /// The one that a cart is sent to.
    pub harvester: Option<Harvester<'a>>,
}

pub enum LegSearch {
    Row(Box<RowSearch>),
    Route(RouteSearch),
    Spot(SpotSearch),
    /// A search with one leg to offer, or none.
    Single(Option<Result<Proposal, Refusal>>),
}

impl LegSearch {
    pub fn new(objective: &Objective, finder: &mut Wayfinder, brief: Brief) -> Self {
        let here = finder.ego.pose().at;
        match *objective {
            Objective::LeaveCrop => Self::Single(Some(escape::way_out(&finder.ego))),
            Objective::Work(rules) => Self::for_work(rules, finder, brief),
            Objective::Dock(ref visit) => {
                let trip = finder.trip_to(visit.bay, &finder.ego.others(), brief.status.setbacks);
                let kind = if finder.bays[visit.bay].is_depot() { LegKind::Move } else { LegKind::Docking };
                let duty = Duty::Docking { bay: visit.bay };
                Self::Single(Some(trip.map(|trip| Proposal::homeward(finder, trip, kind, duty))))
            }
            Objective::Queue { ref visit, stays } => Self::for_queue(visit.bay, stays, finder, brief),
            Objective::MoveInQueue { bay } => {
                // It is here because an earlier move failed, or another robot wants its place.
                let way = finder.trip_to(bay, &finder.others_outside_bays(), 1).ok();
                Self::Spot(SpotSearch::by_bay(bay, way, finder.bays))
            }
            Objective::StandBy { anchor } => Self::Spot(SpotSearch::near(vec![anchor, here], Duty::StandingBy)),
            Objective::ClearSpout { until_s } => {
                Self::Single(Some(tank::to_clear_spout(finder, brief.assignment.underfoot, until_s)))
            }
            Objective::Serve { .. } => {
                Self::Single(brief.harvester.map(|harvester| meeting::leg(finder, harvester, brief)))
            }
            Objective::MakeWay => Self::Spot(SpotSearch::near(vec![here], Duty::Free)),
        }
    }

    fn for_work(rules: WorkRules, finder: &mut Wayfinder, brief: Brief) -> Self {
        match finder.ego.spec.task {
            Task::Harvest => Self::Row(Box::new(RowSearch::new(finder, brief, rules))),
            _ => RouteSearch::new(finder, brief).map_or_else(|refusal| Self::Single(Some(Err(refusal))), Self::Route),
        }
    }

    /// A robot passes up its known charger to queue at another only if the real trip there leaves enough to wait.
    fn for_queue(bay: usize, stays: bool, finder: &mut Wayfinder, brief: Brief) -> Self {
        let (ego, known) = (finder.ego, finder.navigator.way_from_rest().map(|way| way.charger));
        let is_in_doubt = known != Some(bay) && !finder.bays[bay].is_depot();
        if stays && !is_in_doubt {
            return Self::Spot(SpotSearch::near(Vec::new(), Duty::Queueing { bay }));
        }
        let trip = finder.trip_to(bay, &finder.others_outside_bays(), brief.status.setbacks);
        if is_in_doubt {
            let needed_wh = match &trip {
                Ok(HomeTrip { path, .. }) | Err(Refusal::InTheWay(path)) => ego.path_wh(path),
                Err(refusal) => return Self::Single(Some(Err(refusal.clone()))),
            };
            let spare_wh = ego.level_wh - floor_wh(ego.spec, 0.0);
            let has_choice = known.is_some_and(|known| finder.bays[known].is_working);
            if ego.spec.policy.guard && has_choice && needed_wh > spare_wh {
                return Self::Single(Some(Err(Refusal::TooCostly { needed_wh, spare_wh })));
            }
        }
        Self::Spot(match stays {
            true => SpotSearch::near(Vec::new(), Duty::Queueing { bay }),
            false => SpotSearch::by_bay(bay, trip.ok(), finder.bays),
        })
    }

    /// The next leg to put to the guard. `answer` is None the first time.
    pub fn propose(
        &mut self,
        finder: &mut Wayfinder,
        brief: Brief,
        answer: Option<Answer>,
    ) -> Result<Proposal, Failure> {
        let refusal = |answer| if let Some(Answer::Refused(refusal)) = answer { Some(refusal) } else { None };
        match self {
            Self::Row(search) => search.propose(finder, brief, answer),
            Self::Route(search) => search.propose(finder, brief.crew, refusal(answer)).map_err(Failure::Refused),
            Self::Spot(search) => search.propose(finder, brief.crew),
            Self::Single(leg) => {
                leg.take().unwrap_or_else(|| Err(refusal(answer).unwrap_or(Refusal::NoWay))).map_err(Failure::Refused)
            }
        }
    }
}
