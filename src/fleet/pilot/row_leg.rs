//! The leg that cuts a row: where it enters, and how far it can go.

use std::f64::consts::PI;

use super::guard::Cleared;
use super::{Cockpit, Duty, Refusal};
use crate::field::{Foreseen, Span};
use crate::fleet::PolicyKind;
use crate::geometry::{Path, Piece, Pose};
use crate::planning::Patience;
use crate::vehicle::{Leg, TICK_S};

/// The cutter runs this far beyond the crop at both ends, besides a tick's travel on the way in.
const OVERRUN_M: f64 = 0.05;
/// A row counts as cut this far ahead of the cutter, so that a robot that stops there is not in the crop.
pub const CUT_AHEAD_M: f64 = 0.02;
/// A robot with no reverse gear leaves a row at this angle, at which its cutter still harvests.
const VEER_RAD: f64 = 0.14;
const MOST_EXITS_TRIED: f64 = 200.0;

/// Where the cutter goes on, for a run up (`direction` 1) or down (−1) a row.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub row: usize,
    pub direction: f64,
    pub pose: Pose,
}

pub struct RowLeg {
    pub row: usize,
    pub direction: f64,
    pub until_m: f64,
    pub is_whole: bool,
    pub cleared: Cleared,
}

impl Cockpit<'_, '_> {
    /// The ends from which the row can be entered.
    pub(super) fn entries(&self, row: usize) -> Vec<Entry> {
        let lead_m = OVERRUN_M + self.spec.limits.speed.harvest_mps * TICK_S + self.stray_m();
        let entry = |direction: f64| {
            let nominal = self.land.crop.pose_on(row, self.front_m(row, direction), direction).ahead(-lead_m);
            Some(Entry { row, direction, pose: nominal.ahead(-self.to_open_ground_m(row, &nominal, -1.0)?) })
        };
        // A route would give up margin to get to a tight entry, but a robot that slips needs all of it.
        let has_room = |entry: &Entry| self.spec.slip.is_off() || self.space().body_fits(&entry.pose);
        [1.0, -1.0].into_iter().filter_map(entry).filter(has_room).collect()
    }

    /// The row that the robot stands in, if it stopped there half way.
    pub(super) fn entry_underfoot(&mut self) -> Option<Entry> {
        let (crop, pose) = (&self.land.crop, self.here());
        let reach_m = 2.0 * self.spec.build.body.length_m();
        let rows = self.shares.rows_of(self.robot, crop).iter().copied();
        rows.flat_map(|row| [1.0, -1.0].map(|direction| Entry { row, direction, pose })).find(
            |&Entry { row, direction, .. }| {
                let left = crop.rows()[row].left;
                let front = crop.pose_on(row, if direction > 0.0 { left.low_m } else { left.high_m }, direction);
                let local = front.to_local(pose.at);
                (-reach_m..=0.1).contains(&local.x) && local.y.abs() < 1e-3 && pose.turn_to_rad(&front).abs() < 1e-5
            },
        )
    }

    /// Whether the robot faces standing crop that it can neither back away from nor turn out of.
    pub(super) fn is_trapped_in_row(&mut self) -> bool {
        self.home_wh().is_none() && self.entry_underfoot().is_some()
    }

    pub(super) fn outlasts_a_charge(&self, row: usize) -> bool {
        let [low_m, high_m] = self.kit.row_ends_home_m[row];
        let trips_wh = self.spec.wh_per_m(false) * low_m.min(high_m)
            + self.floor_wh(self.spec.wh_per_m(false) * low_m.max(high_m));
        self.land.crop.rows()[row].left.length_m() * self.spec.wh_per_m(true) + trips_wh
            > 0.95 * self.spec.battery.capacity_wh
    }

    /// The row as it will be when the current leg has ended.
    pub(super) fn row_as_foreseen(&self) -> Option<Foreseen> {
        let Duty::Harvesting { row, direction, until_m, .. } = self.pilot.duty else { return None };
        let reached_m =
            (direction * self.land.crop.along_m(self.follower.rest().at)).min(direction * until_m) * direction;
        Some(self.cut_to(row, direction, reached_m))
    }

    /// The leg over `transit` and along the row: all of it, or as much as an obstacle or the battery allows.
    pub(super) fn row_leg(&mut self, entry: &Entry, transit: &Path, patience: Patience) -> Result<RowLeg, Refusal> {
        let &Entry { row, direction, pose } = entry;
        let ahead_m = |along_m: f64| direction * (along_m - self.land.crop.along_m(pose.at));
        let (front_m, far_m) = (ahead_m(self.front_m(row, direction)), ahead_m(self.front_m(row, -direction)));
        let nominal_m = far_m + OVERRUN_M + self.stray_m();
        let whole_m = nominal_m + self.to_open_ground_m(row, &pose.ahead(nominal_m), 1.0).unwrap_or(0.0);
        let mut length_m = self.free_run_m(&pose, whole_m);
        let is_blocked = length_m < far_m;
        if is_blocked {
            length_m -= 0.2 * self.spec.build.body.length_m();
        }
        let is_trapped = self.pilot.recall.is_some() && self.is_trapped_in_row();
        if is_trapped && let Ok(leg) = self.cut_for(entry, transit, front_m.max(0.0), false, patience) {
            return Ok(leg);
        }
        let may_split = self.spec.policy.kind != PolicyKind::LookAhead
            || self.outlasts_a_charge(row)
            || self.is_as_full_as_it_gets();
        // A short stretch is better left for after a charge, but one before an obstacle gets no longer.
        let worth_m = if self.pilot.has_worked && !is_blocked { 4.0 } else { 0.5 } * self.spec.build.turn_m();
        let mut refusal = Refusal::NoWay;
        for _ in 0..6 {
            let is_whole = length_m >= far_m;
            if !is_whole {
                let Some(exit_m) = self.last_exit_m(entry, front_m + worth_m, length_m) else { break };
                length_m = exit_m;
            }
            match self.cut_for(entry, transit, length_m, is_whole, patience) {
                Err(Refusal::TooCostly { needed_wh, spare_wh }) if may_split && !is_trapped => {
                    // Each metre less saves its cutting, and may or may not shorten the way home.
                    let saved_wh_per_m = self.spec.wh_per_m(true) + 0.5 * self.spec.wh_per_m(false);
                    length_m = length_m.min(far_m - worth_m)
                        - 1.05 * (needed_wh - spare_wh) / saved_wh_per_m
                        - 0.01 * length_m;
                    if matches!(refusal, Refusal::NoWay) {
                        refusal = Refusal::TooCostly { needed_wh, spare_wh };
                    }
                }
                // From beside the obstacle there may be no room to turn for home.
                Err(Refusal::NoWay) if is_blocked => length_m -= 1.5 * self.spec.build.turn_m(),
                Err(Refusal::NoWay) => break,
                result => return result,
            }
        }
        Err(refusal)
    }

    /// The longest run between two lengths after which the robot can leave the row.
    fn last_exit_m(&self, entry: &Entry, least_m: f64, most_m: f64) -> Option<f64> {
        let step_m = (self.spec.build.turn_m() / 2.0).max((most_m - least_m) / MOST_EXITS_TRIED);
        let runs_m = (0..).map(|step| most_m - f64::from(step) * step_m);
        runs_m.take_while(|&run_m| run_m >= least_m).find(|&run_m| {
            let end = entry.pose.ahead(run_m);
            let foreseen = self.cut_to(entry.row, entry.direction, self.land.crop.along_m(end.at));
            self.spec.build.reverses || self.veer_out(&end, foreseen).is_some()
        })
    }

    fn cut_for(
        &mut self,
        entry: &Entry,
        transit: &Path,
        length_m: f64,
        is_whole: bool,
        patience: Patience,
    ) -> Result<RowLeg, Refusal> {
        let &Entry { row, direction, pose } = entry;
        let until_m = self.land.crop.along_m(pose.ahead(length_m).at);
        let foreseen = self.cut_to(row, direction, until_m);
        let mut cut = Path::of(pose, [Piece::straight(length_m)]);
        if !is_whole && !self.spec.build.reverses {
            cut.extend(&self.veer_out(&cut.end(), foreseen).ok_or(Refusal::NoWay)?);
        }
        if !self.is_clear_of(&self.others(), &cut) {
            return Err(Refusal::InTheWay(cut));
        }
        let mut leg = self.spec.leg(transit, cut.pieces());
        if is_whole && self.has_room_to_coast(&leg, foreseen) {
            leg.add_coast();
        }
        let cleared = self.clear_work(leg, Some(foreseen), patience)?;
        Ok(RowLeg { row, direction, until_m, is_whole, cleared })
    }

    /// Whether the robot can brake beyond the row's end, and still turn about either way if it does stop there.
    fn has_room_to_coast(&self, leg: &Leg, foreseen: Foreseen) -> bool {
        let (others, radius_m) = (self.others(), self.spec.build.radius_m);
        let space = self.space().foreseeing(Some(foreseen)).among(&others);
        leg.coast().is_some_and(|coast| {
            let can_turn =
                |side: f64| space.body_passes(&coast.end_from(&leg.end), &Piece::arc(PI * radius_m, side / radius_m));
            space.lets_pass(&leg.end, &[coast]) && can_turn(1.0) && can_turn(-1.0)
        })
    }

    /// A slant out of the row onto harvested ground. The wedge that it leaves is cut when the row is resumed.
    fn veer_out(&self, from: &Pose, foreseen: Foreseen) -> Option<[Piece; 2]> {
        let (space, build) = (self.space().foreseeing(Some(foreseen)), &self.spec.build);
        let aside_m = (self.land.crop.row_width_m() + build.body.width_m) / 2.0 + 0.1;
        let veer = |side: f64| {
            [Piece::arc(VEER_RAD * build.radius_m, side / build.radius_m), Piece::straight(aside_m / VEER_RAD.sin())]
        };
        [1.0, -1.0].map(veer).into_iter().find(|pieces| {
            let path = Path::of(*from, *pieces);
            space.fits(&path.end()) && path.placed().all(|(start, piece)| space.body_passes(&start, &piece))
        })
    }

    /// Where the uncut part begins for a run in `direction`.
    fn front_m(&self, row: usize, direction: f64) -> f64 {
        let left = self.land.crop.rows()[row].left;
        if direction > 0.0 { left.low_m } else { left.high_m }
    }

    fn cut_to(&self, row: usize, direction: f64, along_m: f64) -> Foreseen {
        Foreseen { row, left: self.land.crop.rows()[row].left.shared_with(&beyond(along_m, direction)) }
    }

    fn stray_m(&self) -> f64 {
        if self.spec.slip.is_off() { 0.0 } else { self.spec.build.margin_m }
    }

    /// How far from `pose` along the row the axle is clear of the neighbouring rows, which one wider than the cutter may not be.
    fn to_open_ground_m(&self, row: usize, pose: &Pose, gear: f64) -> Option<f64> {
        let space = self.space().foreseeing(Some(Foreseen { row, left: Span::EMPTY }));
        let step_m = self.spec.build.body.width_m / 2.0;
        let mut distances_m = (0..4000).map(|step| f64::from(step) * step_m);
        distances_m.find(|distance_m| space.axle_passes(&pose.ahead(gear * distance_m), &Piece::straight(0.0)))
    }

    /// How much of a straight run of `length_m` the body can drive before it meets an obstacle.
    fn free_run_m(&self, pose: &Pose, length_m: f64) -> f64 {
        let space = self.space().eased_for(pose);
        let is_free = |run_m: f64| space.body_passes(pose, &Piece::straight(run_m));
        if is_free(length_m) {
            return length_m;
        }
        let (mut free_m, mut blocked_m) = (0.0, length_m);
        for _ in 0..16 {
            let run_m = (free_m + blocked_m) / 2.0;
            *(if is_free(run_m) { &mut free_m } else { &mut blocked_m }) = run_m;
        }
        free_m
    }
}

/// All that lies ahead of a cutter at `along_m` that runs in `direction`.
pub fn beyond(along_m: f64, direction: f64) -> Span {
    Span::between(along_m + direction * CUT_AHEAD_M, direction * f64::INFINITY)
}
