//! The next leg of a set route: as much of it as the battery and the other robots allow, found by halving.
//!
//! Among other robots a leg does not end in a narrow stretch, where two could come to rest nose to nose. The leg then claims
//! the whole stretch at once, and traffic decides who goes through first.

use super::{Brief, Proposal};
use crate::fleet::tuning::{LONGEST_SHARED_LEG_TURNS, ROUTE_HALVINGS, SHORTEST_ROUTE_LEG_TURNS};
use crate::fleet::{Crew, Duty, LegKind, Refusal, Wayfinder};
use crate::geometry::Path;

pub struct RouteSearch {
    /// To where the robot left its route.
    transit: Path,
    ahead: Path,
    length_m: f64,
    /// False for a robot that is alone, or has to rest in a narrow stretch because it is in one already.
    keeps_narrows_free: bool,
    tries: u32,
    refusal: Refusal,
}

impl RouteSearch {
    pub fn new(finder: &mut Wayfinder, brief: Brief) -> Result<Self, Refusal> {
        let (ego, ahead) = (finder.ego, brief.mission.ahead().ok_or(Refusal::NoWay)?);
        let transit = if ego.pose().is_near(&ahead.start(), 1e-6) {
            Path::new(ego.pose())
        } else {
            finder.route_among(&ego.others(), &[ahead.start()], brief.status.setbacks)?.0
        };
        let is_alone = brief.crew.members.len() == 1;
        let length_m = if is_alone { f64::INFINITY } else { LONGEST_SHARED_LEG_TURNS * ego.turn_m() };
        let mut search =
            Self { transit, ahead, length_m, keeps_narrows_free: false, tries: 0, refusal: Refusal::NoWay };
        if !is_alone && search.is_open_at(finder, 0.0) {
            let mut ends_m = (0..).map(|step| length_m + f64::from(step) * ego.turn_m());
            search.length_m = ends_m.find(|&end_m| search.may_end_at(finder, end_m)).unwrap_or(length_m);
            search.keeps_narrows_free = true;
        }
        Ok(search)
    }

    pub fn propose(&mut self, finder: &Wayfinder, crew: &Crew, refusal: Option<Refusal>) -> Result<Proposal, Refusal> {
        if let Some(refusal) = refusal.filter(|refusal| !matches!(refusal, Refusal::NoWay)) {
            self.refusal = refusal;
        }
        let (ego, shortest_m) = (finder.ego, SHORTEST_ROUTE_LEG_TURNS * finder.ego.turn_m());
        let (space, others) = (ego.space_for(&self.ahead, &[]), ego.others());
        while self.tries == 0 || (self.tries < ROUTE_HALVINGS && self.length_m >= shortest_m) {
            // A robot whose battery ends the leg will not stay there.
            if self.keeps_narrows_free && !matches!(self.refusal, Refusal::TooCostly { .. }) {
                let ends_m = (0..).map(|step| self.length_m - f64::from(step) * ego.turn_m());
                let last_m =
                    ends_m.take_while(|&end_m| end_m >= shortest_m).find(|&end_m| self.may_end_at(finder, end_m));
                self.length_m = last_m.ok_or_else(|| self.refusal.clone())?;
            }
            let part = self.ahead.between(0.0, self.length_m);
            (self.length_m, self.tries) = (part.length_m() / 2.0, self.tries + 1);
            if !space.lets_path_pass(&part) {
                return Err(Refusal::NoWay);
            }
            // One that has made way comes back only when it can get past.
            let blocks_again = !self.transit.pieces().is_empty()
                && matches!(self.refusal, Refusal::InTheWay(_))
                && crew.is_wanted(&ego, &part.end());
            if !ego.is_clear_of(&others, &part) {
                self.refusal = Refusal::InTheWay(part);
            } else if !blocks_again {
                let mut path = self.transit.clone();
                path.extend(part.pieces());
                let duty = Duty::Touring { joins_at_m: ego.follower.odometer_m + self.transit.length_m() };
                return Ok(Proposal::new(ego.leg(&path, &[], &[]), LegKind::Work, duty));
            }
        }
        Err(self.refusal.clone())
    }

    fn may_end_at(&self, finder: &Wayfinder, along_m: f64) -> bool {
        along_m >= self.ahead.length_m() || self.is_open_at(finder, along_m)
    }

    fn is_open_at(&self, finder: &Wayfinder, along_m: f64) -> bool {
        finder.context.spots.can_be_passed(&finder.ego.space(), &self.ahead.pose_at(along_m))
    }
}
