//! Which row next, and from which end.

use super::row_leg::{Entry, RowLeg};
use super::{Cockpit, Duty, Refusal};
use crate::geometry::{Path, Point, Pose};
use crate::planning::{Patience, Router};

/// How many rows from the front of its share a robot chooses among. Skipping a few makes room for a U-turn.
const WINDOW_ROWS: usize = 7;
/// What it costs, in turning radii, to run one more row ahead of the first uncut one. Without it, rows get left behind.
const RUNNING_AHEAD_TURNS: f64 = 0.3;
/// A robot tries a row again when this share of the crop has been cut since it could not.
const RETRY_AFTER_SHARE: f64 = 0.15;
/// A wait in traffic this long makes it worth trying another row.
const LONG_DELAY_S: f64 = 8.0;

impl Cockpit<'_, '_> {
    /// Whether the robot has rows, after it has looked for more if it had none.
    pub(super) fn has_rows(&mut self) -> bool {
        let crop = &self.land.crop;
        if self.shares.rows_of(self.robot, crop).is_empty() {
            let crew = self.shares.crew.iter().enumerate();
            let is_last = crew
                .filter(|&(robot, _)| robot != self.robot)
                .all(|(_, member)| member.is_out || member.idle_at_cut_m.is_some());
            let retry_after_m = if is_last { 0.0 } else { RETRY_AFTER_SHARE * crop.whole_m() };
            let refused = &self.pilot.refused_at_cut_m;
            let would_try =
                |row: usize| refused.get(row).is_none_or(|refused_m| crop.cut_m() > refused_m + retry_after_m);
            self.shares.take_more(self.robot, crop, self.now_s, would_try);
            self.pilot.rows_until_outlook = 0;
        }
        !self.shares.rows_of(self.robot, crop).is_empty()
    }

    pub(super) fn cut_a_row(&mut self) -> Result<(), Refusal> {
        let mut refusal = None;
        let mut best = None;
        let turns = self.turns();
        let is_turn = !turns.is_empty() && !self.pilot.is_at_spot && !matches!(self.pilot.duty, Duty::Charging { .. });
        for (entry, transit) in turns.into_iter().take(3) {
            // A robot in mid-row has no other choice. Otherwise the share's first row gets a thorough try below.
            let patience = if transit.pieces().is_empty() { self.patience() } else { Patience::Quick };
            match self.row_leg(&entry, &transit, patience) {
                Ok(leg) => {
                    let delay_s = leg.cleared.delay_s();
                    best = [best, Some(leg)]
                        .into_iter()
                        .flatten()
                        .min_by(|a, b| a.cleared.delay_s().total_cmp(&b.cleared.delay_s()));
                    if delay_s < LONG_DELAY_S {
                        break;
                    }
                }
                Err(cause @ Refusal::TooCostly { .. }) => {
                    refusal = Some((entry.row, cause));
                    break;
                }
                Err(_) => {}
            }
        }
        let leg = match (best, refusal) {
            (Some(leg), _) => leg,
            (None, Some((row, cause))) => return Err(self.after_refusal(row, cause)),
            (None, None) => self.travel_to_first_row()?,
        };
        self.begin_row(leg, is_turn);
        Ok(())
    }

    /// Turns into the next row without a stop, if that is plainly the thing to do. Otherwise it decides at rest.
    pub fn roll_on(&mut self) {
        self.shares.crew[self.robot].row = None;
        self.publish(self.now_s, self.level_wh);
        if self.pilot.recall.is_some() || !self.has_work() {
            return;
        }
        self.pilot.recall = self.consult_policy();
        if self.pilot.recall.is_none()
            && let Some((entry, transit)) = self.turns().first()
            && let Ok(leg) = self.row_leg(entry, transit, Patience::Quick)
            && leg.cleared.suits(self.follower)
            && leg.cleared.delay_s() < LONG_DELAY_S
        {
            self.begin_row(leg, true);
        }
    }

    fn begin_row(&mut self, leg: RowLeg, is_turn: bool) {
        self.leave_bays();
        (self.pilot.has_worked, self.pilot.dead_ends) = (true, 0);
        let (row, left_m) = (leg.row, self.land.crop.rows()[leg.row].left.length_m());
        self.pilot.why = if leg.is_whole {
            format!("Cutting row {row}: its {left_m:.0} m take {:.0} Wh", leg.cleared.cost_wh)
        } else {
            format!("Cutting row {row} as far as it can, to finish it later")
        };
        self.set_off(leg.cleared, Duty::Harvesting { row, direction: leg.direction, until_m: leg.until_m, is_turn });
        self.shares.crew[self.robot].row = Some(row);
    }

    /// The rows that one curve leads to, the cheapest first.
    fn turns(&mut self) -> Vec<(Entry, Path)> {
        if let Some(entry) = self.entry_underfoot() {
            return vec![(entry, Path::new(self.here()))];
        }
        let (here, others, build) = (self.here(), self.others(), self.spec.build);
        let space = self.space().among(&others);
        let rows: Vec<usize> =
            self.shares.rows_of(self.robot, &self.land.crop).iter().copied().take(WINDOW_ROWS).collect();
        // A row that must be left half way needs harvested ground beside it, so none is skipped.
        let window = if rows.first().is_some_and(|&row| self.outlasts_a_charge(row)) { 1 } else { WINDOW_ROWS };
        let mut options: Vec<(Entry, f64, f64)> = Vec::new();
        for (place, &row) in rows.iter().enumerate().take(window) {
            let ahead = self.shares.apart(rows[0], row).min(place + 4 * WINDOW_ROWS);
            let penalty_m = RUNNING_AHEAD_TURNS * build.turn_m() * ahead as f64;
            for entry in self.entries(row) {
                let turn_m = here.turn_to_rad(&entry.pose).abs() * if build.spins { 0.0 } else { build.radius_m };
                options.push((entry, penalty_m, penalty_m + here.at.distance_m(entry.pose.at).max(turn_m)));
            }
        }
        options.sort_by(|a, b| a.2.total_cmp(&b.2));
        let mut limit_m = options.first().map_or(0.0, |nearest| 1.5 * nearest.2 + 16.0 * build.turn_m());
        let mut turns: Vec<(Entry, Path, f64)> = Vec::new();
        for (entry, penalty_m, bound_m) in options {
            if bound_m < limit_m
                && let Some(transit) = Router::direct(&space, &here, &entry.pose, limit_m - penalty_m)
            {
                let ends_in_reverse = transit.pieces().last().is_some_and(|last| last.travel_m < 0.0);
                let score_m =
                    penalty_m + build.effort_m(transit.pieces()) + if ends_in_reverse { build.turn_m() } else { 0.0 };
                limit_m = limit_m.min(score_m + 0.5 * build.turn_m());
                turns.push((entry, transit, score_m));
            }
        }
        turns.sort_by(|a, b| a.2.total_cmp(&b.2));
        turns.into_iter().map(|(entry, transit, _)| (entry, transit)).collect()
    }

    fn travel_to_first_row(&mut self) -> Result<RowLeg, Refusal> {
        let Some(&row) = self.shares.rows_of(self.robot, &self.land.crop).front() else { return Err(Refusal::NoWay) };
        let mut entries = self.entries(row);
        let mut refusal = Refusal::NoWay;
        while !entries.is_empty() {
            let poses: Vec<Pose> = entries.iter().map(|entry| entry.pose).collect();
            let (transit, reached) = match self.route(&poses) {
                Ok(trip) => trip,
                Err(cause) => {
                    refusal = more_hopeful(refusal, cause);
                    break;
                }
            };
            match self.row_leg(&entries.remove(reached), &transit, self.patience()) {
                Ok(leg) => return Ok(leg),
                Err(cause @ Refusal::TooCostly { .. }) if !self.is_as_full_as_it_gets() => return Err(cause),
                Err(cause) => refusal = more_hopeful(refusal, cause),
            }
        }
        Err(self.after_refusal(row, refusal))
    }

    /// Gives the row up if waiting or charging will not help, and tells what is left to try.
    fn after_refusal(&mut self, row: usize, refusal: Refusal) -> Refusal {
        match refusal {
            Refusal::TooCostly { .. } if !self.is_as_full_as_it_gets() => return refusal,
            Refusal::TooCostly { .. } => {
                self.pilot.lacked_energy = true;
                self.refuse(row);
            }
            Refusal::InTheWay(_) if self.has_waited_in_vain() => self.refuse(row),
            Refusal::InTheWay(_) => {
                if self.pilot.setbacks >= 3 {
                    self.shares.put_off(self.robot, row);
                }
                return refusal;
            }
            Refusal::NoWay => {
                self.refuse(row);
                self.refuse_rows_that_are_cut_off();
            }
        }
        Refusal::NoWay
    }

    fn refuse(&mut self, row: usize) {
        self.pilot.refused_at_cut_m.resize(self.land.crop.rows().len(), f64::NEG_INFINITY);
        self.pilot.refused_at_cut_m[row] = self.land.crop.cut_m();
        self.shares.give_up(self.robot, row);
    }

    /// One flood of the free ground saves a failed search for each row behind a wall.
    fn refuse_rows_that_are_cut_off(&mut self) {
        if self.pilot.dead_ends % 8 != 1 {
            return;
        }
        let (crop, space) = (&self.land.crop, self.space());
        let rows: Vec<usize> = self.shares.rows_of(self.robot, crop).iter().copied().collect();
        let ends = |&row: &usize| {
            [crop.rows()[row].left.low_m - 0.5, crop.rows()[row].left.high_m + 0.5]
                .map(|along_m| crop.point_on(row, along_m))
        };
        let points: Vec<Point> = rows.iter().flat_map(ends).collect();
        let distances_m = self.kit.router.distances_m(&space, &[self.follower.desired.at], &points);
        for (row, distances_m) in rows.into_iter().zip(distances_m.chunks_exact(2)) {
            if distances_m.iter().all(Option::is_none) {
                self.refuse(row);
            }
        }
    }

    /// With no charger to go to, the robot hands on its rows and stays where it can still be fetched.
    pub(super) fn give_up_for_want_of_energy(&mut self) {
        (self.pilot.is_spent, self.pilot.recall, self.pilot.wake_s) = (true, None, self.now_s);
        self.explain("Giving up: too little charge for more work, and no charger to be had".to_owned());
        self.leave_bays();
        self.pilot.duty = Duty::Free;
        self.publish(self.now_s, self.level_wh);
        self.shares.deal(&self.land.crop, &self.kit.row_ends_home_m, self.now_s);
    }
}

fn more_hopeful(first: Refusal, second: Refusal) -> Refusal {
    match (&first, &second) {
        (Refusal::InTheWay(_), _) | (_, Refusal::NoWay) => first,
        _ => second,
    }
}
