//! What a search for a leg is told, what it proposes, and what it hears back.

use std::ops::Range;

use crate::field::Foreseen;
use crate::fleet::allocation::Assignment;
use crate::fleet::guard::home_budget_wh;
use crate::fleet::haulage::{Convoy, Harvester};
use crate::fleet::{Crew, Duty, Home, HomeTrip, LegKind, Mission, Refusal, Status, Wayfinder};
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
    pub(super) fn new(leg: Leg, kind: LegKind, duty: Duty) -> Self {
        let (foreseen, budget, by_fallback, known_home, convoy) = Default::default();
        Self { leg, kind, duty, foreseen, budget, longest_delay_s: f64::INFINITY, by_fallback, known_home, convoy }
    }

    pub(super) fn homeward(finder: &Wayfinder, trip: HomeTrip, kind: LegKind, duty: Duty) -> Self {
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
        let left_wh = ego.level_wh - ego.leg_wh(&self.leg, self.duty);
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
            Err(Refusal::NoWay) if finder.navigator.settings().fallback => {
                let home = finder.retraced(&self.leg).ok_or(Refusal::NoWay)?;
                match home.way.as_ref().filter(|way| !ego.is_clear_of(&finder.others_outside_bays(), &way.path)) {
                    Some(way) => Err(Refusal::InTheWay(way.path.clone())),
                    None => Ok(home),
                }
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
