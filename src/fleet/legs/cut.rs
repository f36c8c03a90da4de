//! The leg that cuts one pass: where it enters, and how far it can go.

use std::f64::consts::PI;

use super::entry::{Entry, free_run_m, lead_m, stray_m, to_open_ground_m};
use super::{Proposal, tank};
use crate::field::{Crop, Foreseen, PassKind, beyond};
use crate::fleet::guard::floor_wh;
use crate::fleet::tuning::*;
use crate::fleet::{Duty, Ego, LegKind, PlanningContext, Refusal, WorkRules};
use crate::geometry::{Path, Piece, Pose};
use crate::vehicle::Leg;

/// Bounds the work on a long row that can be left nowhere.
const MOST_EXITS_TRIED: f64 = 200.0;

/// Proposes all of a row, and then as much of it as an obstacle, the battery or the tank allows.
pub struct CutSearch {
    pub entry: Entry,
    transit: Path,
    is_turn: bool,
    /// From the entry to the two ends of the crop, and to the end of the next cut to propose.
    front_m: f64,
    far_m: f64,
    length_m: f64,
    /// The shortest part of the row that is worth a leg.
    worth_m: f64,
    is_blocked: bool,
    may_split: bool,
    /// Set until it has proposed to leave the row at once, as a robot that is trapped in it and has to charge would like.
    must_get_out: bool,
    /// Whether the harvester ahead needs room to back into this lap, and whether it is what ends the cut.
    makes_pocket: bool,
    is_behind_another: bool,
    /// Set when there is no other row to turn to.
    pub is_last_resort: bool,
    tries: u32,
    refusal: Refusal,
}

impl CutSearch {
    pub fn new(
        ego: &Ego,
        context: &PlanningContext,
        rules: WorkRules,
        mut entry: Entry,
        mut transit: Path,
        is_turn: bool,
    ) -> Self {
        let (Entry { row, direction, .. }, crop) = (entry, &ego.land.crop);
        let pass = &crop.passes()[row];
        let stubble_m = entry.run_to_m(ego, pass.front_m(direction)) - lead_m(ego);
        let mut is_shut = false;
        if pass.has_winding_stubble(direction) && stubble_m > 0.0 {
            let along_stubble = entry.path(crop, stubble_m);
            // An obstacle or a wreck may have appeared on the stubble since it was cut.
            is_shut = free_run_m(ego, &along_stubble).is_some();
            transit.extend(along_stubble.pieces());
            entry = Entry { pose: along_stubble.end(), along_m: entry.along_m + direction * stubble_m, ..entry };
        }
        let far_m = entry.run_to_m(ego, pass.front_m(-direction));
        let nominal_m = far_m + OVERRUN_M + stray_m(ego);
        let whole_m = match crop.stands() {
            [] => {
                let end = Entry::at(crop, row, direction, entry.along_m + direction * nominal_m);
                nominal_m + to_open_ground_m(ego, &end, 1.0).unwrap_or(0.0)
            }
            // Such a pass may end in crop that is another's, which the axle must not get into.
            _ => nominal_m.min(far_m + ego.spec.model.cuts_ahead_m()),
        };
        let free_m = if is_shut { 0.0 } else { free_run_m(ego, &entry.path(crop, whole_m)).unwrap_or(whole_m) };
        let is_blocked = free_m < far_m;
        // A short stretch is better left for after a charge, but one before an obstacle gets no longer.
        let worth_turns = if !rules.has_just_charged && !is_blocked { WORTH_CUTTING_TURNS } else { LEAST_CUT_TURNS };
        let short_m = if is_blocked { SHORT_OF_OBSTACLE_LENGTHS * ego.spec.model.body.length_m() } else { 0.0 };
        let (front_m, room_m) = (entry.run_to_m(ego, pass.front_m(direction)), tank::room_m(ego, &entry, rules.carts));
        let shift_m = left_of_shift_m(ego, &transit);
        Self {
            entry,
            transit,
            is_turn,
            front_m,
            far_m,
            length_m: (free_m - short_m).min(front_m + room_m.unwrap_or(f64::NEG_INFINITY)).min(shift_m),
            worth_m: (worth_turns * ego.turn_m()).min(room_m.unwrap_or(f64::INFINITY) / 2.0),
            is_blocked,
            may_split: !rules.must_get_out
                && (rules.splits_rows || rules.is_full || outlasts_a_charge(ego, context, row)),
            must_get_out: rules.must_get_out,
            makes_pocket: rules.makes_pocket,
            is_behind_another: false,
            is_last_resort: false,
            tries: 0,
            refusal: match room_m {
                None => Refusal::TooFull,
                Some(_) if shift_m < far_m => Refusal::TooLate,
                Some(_) => Refusal::NoWay,
            },
        }
    }

    pub fn propose(&mut self, ego: &Ego, mut refusal: Option<Refusal>) -> Result<Proposal, Refusal> {
        if std::mem::take(&mut self.must_get_out)
            && let Ok(proposal) = self.cut_for(ego, self.front_m.max(0.0), false)
        {
            return Ok(proposal);
        }
        loop {
            if let Some(refusal) = refusal.filter(|_| self.tries > 0) {
                self.shorten(ego, refusal)?;
            }
            let is_whole = self.length_m >= self.far_m;
            let length_m = if is_whole { Some(self.length_m) } else { self.last_exit_m(ego) };
            self.length_m = length_m.filter(|_| self.tries < CUTS_TRIED).ok_or_else(|| self.refusal.clone())?;
            self.tries += 1;
            match self.cut_for(ego, self.length_m, is_whole) {
                Ok(proposal) => return Ok(proposal),
                Err(cause) => refusal = Some(cause),
            }
        }
    }

    /// The proposal for a whole pass, driven on along `onward` with the cutter off.
    pub fn going_on(&self, ego: &Ego, proposal: Proposal, onward: &Path) -> Proposal {
        let cut = self.entry.path(&ego.land.crop, self.length_m);
        Proposal { leg: ego.leg(&self.transit, cut.pieces(), onward.pieces()), ..proposal }
    }

    /// Where the cutter goes off, if the last proposal was for all of the pass.
    pub fn end_of_whole(&self, ego: &Ego) -> Option<Pose> {
        (self.length_m >= self.far_m).then(|| self.entry.path(&ego.land.crop, self.length_m).end())
    }

    /// Shortens the cut in answer to a refusal, or gives up with the reason.
    fn shorten(&mut self, ego: &Ego, refusal: Refusal) -> Result<(), Refusal> {
        match refusal {
            Refusal::TooCostly { needed_wh, spare_wh } if self.may_split => {
                // Each metre less saves its cutting, and may or may not shorten the way home.
                let costs = ego.spec.costs();
                let saved_wh_per_m = costs.cut_wh_per_m + costs.travel_wh_per_m / 2.0;
                self.length_m = self.length_m.min(self.far_m - self.worth_m)
                    - SHORTFALL_FACTOR * (needed_wh - spare_wh) / saved_wh_per_m
                    - SHORTENING_SHARE * self.length_m;
                if matches!(self.refusal, Refusal::NoWay) {
                    self.refusal = refusal;
                }
            }
            // The harvester ahead may rest until its tank is emptied, so this one cuts up to it.
            Refusal::InTheWay(ref cut)
                if ego.spec.hopper.is_some() && cut.start() == self.entry.pose && self.is_lap(ego) =>
            {
                let blocked_m = ego.space_for(cut, &ego.others()).first_blocked_m(cut).unwrap_or(0.0);
                self.length_m = self.length_m.min(blocked_m) - LEAST_CUT_TURNS * ego.turn_m();
                (self.refusal, self.is_behind_another) = (refusal, true);
            }
            // Another robot's leg ends by the far end of this row. It will have left by the time that this one gets there.
            Refusal::InTheWay(ref cut) if self.is_last_resort && cut.start() == self.entry.pose => {
                let blocked_m = ego.space_for(cut, &ego.others()).first_blocked_m(cut).unwrap_or(0.0);
                self.length_m = self.length_m.min(blocked_m) - BACKS_OFF_TURNS * ego.turn_m();
                if self.length_m < self.far_m / 2.0 || !ego.spec.model.reverses {
                    return Err(refusal);
                }
                self.refusal = refusal;
            }
            Refusal::NoWay if self.is_blocked => self.length_m -= BACK_FROM_OBSTACLE_TURNS * ego.turn_m(),
            Refusal::NoWay => return Err(self.refusal.clone()),
            refusal => return Err(refusal),
        }
        Ok(())
    }

    fn is_lap(&self, ego: &Ego) -> bool {
        ego.land.crop.passes()[self.entry.row].kind == PassKind::Lap
    }

    /// The longest worthwhile run, up to the present length, after which the robot can leave the row.
    fn last_exit_m(&self, ego: &Ego) -> Option<f64> {
        let (entry, crop) = (self.entry, &ego.land.crop);
        let least_m = self.front_m + self.worth_m;
        let step_m = (ego.turn_m() / 2.0).max((self.length_m - least_m) / MOST_EXITS_TRIED);
        let runs_m = (0..).map(|step| self.length_m - f64::from(step) * step_m);
        runs_m.take_while(|&run_m| run_m >= least_m).find(|&run_m| {
            let foreseen = cut_to(crop, entry.row, entry.direction, entry.cutter_m(ego, run_m));
            ego.spec.model.reverses || veer_out(ego, &entry.path(crop, run_m).end(), foreseen).is_some()
        })
    }

    fn cut_for(&self, ego: &Ego, length_m: f64, is_whole: bool) -> Result<Proposal, Refusal> {
        let (Entry { row, direction, .. }, crop) = (self.entry, &ego.land.crop);
        let until_m = self.entry.cutter_m(ego, length_m);
        let foreseen = cut_to(crop, row, direction, until_m);
        let mut cut = self.entry.path(crop, length_m);
        if !is_whole && !ego.spec.model.reverses {
            cut.extend(&veer_out(ego, &cut.end(), foreseen).ok_or(Refusal::NoWay)?);
        }
        if !ego.is_clear_of(&ego.others(), &cut) {
            return Err(Refusal::InTheWay(cut));
        }
        // The entry may lie far along the stubble, which no route has checked.
        if crop.passes()[row].has_winding_stubble(direction) && !ego.is_clear_of(&ego.others(), &self.transit) {
            return Err(Refusal::InTheWay(self.transit.clone()));
        }
        let back_m = if self.makes_pocket && self.is_behind_another { BACKS_OFF_TURNS * ego.turn_m() } else { 0.0 };
        let (pass, end_m) = (&crop.passes()[row], self.entry.along_m + direction * length_m);
        let back = pass.course.path(cut.end(), end_m, direction, -back_m.min(end_m - pass.whole.low_m).max(0.0));
        let mut leg = ego.leg(
            &self.transit,
            cut.pieces(),
            if ego.is_clear_of(&ego.others(), &back) { back.pieces() } else { &[] },
        );
        if is_whole && has_room_to_coast(ego, &leg, foreseen) {
            leg.add_coast();
        }
        let origin_m = self.entry.cutter_m(ego, -ego.follower.odometer_m - self.transit.length_m());
        let duty = Duty::Harvesting { row, direction, until_m, origin_m, is_turn: self.is_turn };
        Ok(Proposal { foreseen: Some(foreseen), ..Proposal::new(leg, LegKind::Work, duty) })
    }
}

/// How far the robot can cut after `transit`, before the shift ends.
fn left_of_shift_m(ego: &Ego, transit: &Path) -> f64 {
    let (shift, costs) = (ego.land.hours.shift_at(ego.now_s), ego.spec.costs());
    let arrival_s = ego.now_s + costs.trip(ego.spec.model.effort_m(transit.pieces())).time_s;
    (shift.to_s - DONE_BEFORE_BREAK_S - arrival_s.max(shift.from_s)) * costs.cut_mps
}

pub fn outlasts_a_charge(ego: &Ego, context: &PlanningContext, row: usize) -> bool {
    let ([low_m, high_m], costs) = (context.row_ends_home_m[row], ego.spec.costs());
    let trips_wh =
        costs.travel_wh_per_m * low_m.min(high_m) + floor_wh(ego.spec, costs.travel_wh_per_m * low_m.max(high_m));
    ego.land.crop.passes()[row].left.length_m() * costs.cut_wh_per_m + trips_wh
        > OUTLASTS_CHARGE_SHARE * ego.spec.battery.capacity_wh
}

/// Whether the robot can brake beyond the row's end, and still back off or turn about either way if it does stop there.
fn has_room_to_coast(ego: &Ego, leg: &Leg, foreseen: Foreseen) -> bool {
    let (others, radius_m) = (ego.others(), ego.spec.model.radius_m);
    let space = ego.space().foreseeing(Some(foreseen)).among(&others);
    leg.coast().is_some_and(|coast| {
        let about =
            |side: f64| Piece { travel_m: if space.model.spins { 0.0 } else { PI * radius_m }, turn_rad: side * PI };
        let can_turn = |side: f64| space.body_passes(&coast.end_from(&leg.end), &about(side));
        space.lets_pass(&leg.end, &[coast]) && (space.model.reverses || (can_turn(1.0) && can_turn(-1.0)))
    })
}

/// A slant out of the row onto harvested ground. The wedge that it leaves is cut when the row is resumed.
fn veer_out(ego: &Ego, from: &Pose, foreseen: Foreseen) -> Option<[Piece; 2]> {
    let (space, model) = (ego.space().foreseeing(Some(foreseen)), &ego.spec.model);
    let aside_m = (ego.land.crop.row_width_m() + model.body.width_m) / 2.0 + VEER_CLEARANCE_M;
    let slant = Piece::straight(aside_m / libm::sin(VEER_RAD));
    let veer = |side: f64| [Piece::arc(VEER_RAD * model.radius_m, side / model.radius_m), slant];
    [1.0, -1.0].map(veer).into_iter().find(|pieces| {
        let path = Path::of(*from, *pieces);
        space.fits(&path.end()) && path.placed().all(|(start, piece)| space.body_passes(&start, &piece))
    })
}

fn cut_to(crop: &Crop, row: usize, direction: f64, along_m: f64) -> Foreseen {
    Foreseen { row, left: crop.passes()[row].left.shared_with(&beyond(along_m, direction)) }
}
