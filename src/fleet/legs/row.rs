//! Which row next, and from which end: the quickest turns first, and then a trip to the first row of the list.

use std::collections::VecDeque;

use super::cut::CutSearch;
use super::entry::{Entry, entries, entry_from_beside};
use super::lap::along_earlier_laps;
use super::spot::off_the_laps;
use super::window::Window;
use super::{Answer, Brief, Failure, Proposal, tank};
use crate::field::Span;
use crate::fleet::tuning::*;
use crate::fleet::{Carts, WorkRules};
use crate::fleet::{Duty, Ego, Refusal, Wayfinder};
use crate::geometry::{Path, Piece, Point, Pose};
use crate::planning::{RouteBudget, Router};

pub struct RowSearch {
    rules: WorkRules,
    /// The pass to travel to if no turn will do.
    first: Option<usize>,
    /// Those not yet tried, the quickest first.
    turns: VecDeque<(Entry, Path)>,
    /// Whether the robot comes out of a row, so that the way into the next counts as a turn.
    is_turn: bool,
    /// The safe turn with the shortest wait in traffic so far.
    least_delayed: Option<(Proposal, f64)>,
    /// The first row's entries that are not yet tried. None while there are turns to try.
    entries: Option<Vec<Entry>>,
    cut: Option<CutSearch>,
    budget: Option<RouteBudget>,
    /// The lap that it stands in or beside. If the harvester or the cart ahead is in the way, no other way there is better.
    waits_on: Option<usize>,
    refusal: Refusal,
}

impl RowSearch {
    pub fn new(finder: &Wayfinder, brief: Brief, rules: WorkRules) -> Self {
        let mut first = brief.assignment.rows.first().copied();
        let mut turns = match brief.assignment.underfoot {
            Some(entry) => vec![(entry, Path::new(entry.pose))],
            None => match brief
                .assignment
                .rows
                .first()
                .and_then(|&row| entry_from_beside(&finder.ego, row).filter(|_| rules.carts != Carts::None))
            {
                Some(entry) => vec![entry],
                None => {
                    let window =
                        Window::new(&finder.ego, finder.context, &brief.assignment.rows, brief.status.setbacks > 0);
                    first = window.first;
                    turns(&finder.ego, &window, rules.carts)
                }
            },
        };
        turns.truncate(if rules.is_rolling { 1 } else { TURNS_TRIED });
        let is_in_field = !brief.status.is_at_spot && !matches!(brief.status.duty(), Duty::Charging { .. });
        let (is_turn, (least_delayed, entries, cut, budget)) = (is_in_field && !turns.is_empty(), Default::default());
        let is_in_lap = |row: &usize| {
            rules.carts != Carts::None
                && finder.ego.land.crop.passes()[*row].left != finder.ego.land.crop.passes()[*row].whole
        };
        let waits_on = turns.first().map(|turn| turn.0.row).filter(is_in_lap);
        Self {
            first,
            waits_on,
            rules,
            turns: turns.into(),
            is_turn,
            least_delayed,
            entries,
            cut,
            budget,
            refusal: Refusal::NoWay,
        }
    }

    pub fn propose(
        &mut self,
        finder: &mut Wayfinder,
        brief: Brief,
        answer: Option<Answer>,
    ) -> Result<Proposal, Failure> {
        let mut refusal = match answer {
            Some(Answer::Delayed { proposal, delay_s }) => {
                let safe = self.least_delayed.take().into_iter().chain([(*proposal, delay_s)]);
                (self.least_delayed, self.cut) = (safe.min_by(|a, b| a.1.total_cmp(&b.1)), None);
                None
            }
            Some(Answer::Refused(refusal)) => Some(refusal),
            None => None,
        };
        loop {
            if let Some(cut) = &mut self.cut {
                match cut.propose(&finder.ego, refusal.take()) {
                    Ok(mut proposal) => {
                        let end = cut.end_of_whole(&finder.ego);
                        if let Some(onward) =
                            end.and_then(|end| off_the_laps(finder, brief.crew, end, proposal.foreseen?))
                        {
                            proposal = cut.going_on(&finder.ego, proposal, &onward);
                        }
                        let longest_delay_s = if self.entries.is_none() { LONG_DELAY_S } else { f64::INFINITY };
                        return Ok(Proposal { budget: self.budget, longest_delay_s, ..proposal });
                    }
                    Err(refusal) => {
                        let row = cut.entry.row;
                        self.note_refusal(row, refusal)?;
                    }
                }
            }
            if let Some((entry, transit)) = self.turns.pop_front() {
                // A robot in mid-row has no other choice. Otherwise the first row gets a thorough try later.
                let is_only_choice = transit.pieces().is_empty() && !self.rules.is_rolling;
                self.budget = (!is_only_choice).then_some(RouteBudget::Quick);
                self.cut = Some(CutSearch::new(&finder.ego, finder.context, self.rules, entry, transit, self.is_turn));
            } else if self.rules.is_rolling {
                return Err(Failure::Refused(Refusal::NoWay));
            } else if let Some((proposal, _)) = self.least_delayed.take() {
                return Ok(Proposal { longest_delay_s: f64::INFINITY, ..proposal });
            } else if let Some(row) = self.waits_on.filter(|_| matches!(self.refusal, Refusal::InTheWay(_))) {
                return Err(Failure::Row { row, refusal: self.refusal.clone(), cut_off: Vec::new() });
            } else {
                self.travel_to_first_row(finder, brief)?;
            }
        }
    }

    /// Ends the search if the robot had better charge or unload than look further.
    fn note_refusal(&mut self, row: usize, refusal: Refusal) -> Result<(), Failure> {
        self.cut = None;
        if matches!(refusal, Refusal::TooFull | Refusal::TooLate) && self.least_delayed.is_none() {
            return Err(Failure::Row { row, refusal, cut_off: Vec::new() });
        }
        let (is_too_costly, is_turning) = (matches!(refusal, Refusal::TooCostly { .. }), self.entries.is_none());
        if is_too_costly && is_turning && self.least_delayed.is_some() {
            self.turns.clear();
        } else if is_too_costly && (is_turning || !self.rules.is_full) {
            return Err(Failure::Row { row, refusal, cut_off: Vec::new() });
        } else if !is_turning || (self.rules.carts != Carts::None && matches!(refusal, Refusal::InTheWay(_))) {
            self.refusal = self.refusal.clone().or_more_hopeful(refusal);
        }
        Ok(())
    }

    fn travel_to_first_row(&mut self, finder: &mut Wayfinder, brief: Brief) -> Result<(), Failure> {
        let ego = finder.ego;
        let row = self.first.ok_or(Failure::Refused(Refusal::NoWay))?;
        let has_tried = self.entries.is_some();
        let entries = self.entries.get_or_insert_with(|| entries(&ego, row));
        // The router would take the nearest of a lap's entries, however long the way along its stubble from there.
        let is_lap = ego.land.crop.passes()[row].is_one_way();
        let away_m = |entry: &Entry| entry.pose.at.distance_m(ego.pose().at);
        if !is_lap && self.rules.carts != Carts::None {
            entries.sort_by(|a, b| away_m(a).total_cmp(&away_m(b)));
        }
        // A cart that stands at the near end of a row moves sooner than the harvester could get to the far one.
        let asks_first = self.rules.carts != Carts::None && brief.status.setbacks < SETBACKS_TO_POSTPONE;
        if asks_first && !is_lap && has_tried && matches!(self.refusal, Refusal::InTheWay(_)) {
            entries.clear();
        }
        let poses: Vec<Pose> =
            entries.iter().take(if is_lap || asks_first { 1 } else { 2 }).map(|entry| entry.pose).collect();
        let trip = match poses.is_empty() {
            true => Err(Refusal::NoWay),
            false => finder.route_among(&ego.others(), &poses, brief.status.setbacks),
        };
        let trip = match (trip, poses.first()) {
            (Err(Refusal::NoWay), Some(&entry)) if is_lap => along_earlier_laps(finder, entry).map(|path| (path, 0)),
            (trip, _) => trip,
        };
        match trip {
            Ok((transit, reached)) => {
                let mut cut =
                    CutSearch::new(&ego, finder.context, self.rules, entries.remove(reached), transit, self.is_turn);
                cut.is_last_resort = true;
                (self.cut, self.budget) = (Some(cut), None);
                Ok(())
            }
            Err(refusal) if entries.len() > poses.len() && (is_lap || matches!(refusal, Refusal::NoWay)) => {
                entries.remove(0);
                self.refusal = self.refusal.clone().or_more_hopeful(refusal);
                Ok(())
            }
            Err(refusal) => {
                let refusal = self.refusal.clone().or_more_hopeful(refusal);
                let floods = matches!(refusal, Refusal::NoWay) && finder.navigator.dead_ends % DEAD_ENDS_A_FLOOD == 1;
                let cut_off = if floods { rows_cut_off(finder, &brief.assignment.rows) } else { Vec::new() };
                Err(Failure::Row { row, refusal, cut_off })
            }
        }
    }
}

/// The rows near the front of the list that one curve leads to, the cheapest first.
fn turns(ego: &Ego, window: &Window, carts: Carts) -> Vec<(Entry, Path)> {
    let has_carts = carts != Carts::None;
    let (others, model, speed_mps) = (ego.others(), ego.spec.model, ego.follower.speed_mps());
    let space = ego.space().among(&others);
    // A robot that rolls needs a straight on which to slow down for a tight bend, or to begin steering into it.
    let is_slow_to_turn = model.spins || ego.spec.limits.steering_rate.is_some();
    let roll = Piece::straight(if is_slow_to_turn {
        speed_mps.powi(2) / (2.0 * ego.spec.limits.speed.accel_mps2)
    } else {
        0.0
    });
    let here = roll.end_from(&ego.pose());
    let mut options: Vec<(Entry, f64, f64)> = Vec::new();
    for &(row, later_m) in &window.passes {
        for entry in entries(ego, row).into_iter().take(if ego.land.crop.passes()[row].is_one_way() { 1 } else { 2 }) {
            let turn_m = here.turn_to_rad(&entry.pose).abs() * if model.spins { 0.0 } else { model.radius_m };
            let penalty_m = later_m[usize::from(entry.direction < 0.0)]
                + if has_carts { tank::spout_penalty_m(ego, &entry) } else { 0.0 };
            options.push((entry, penalty_m, penalty_m + here.at.distance_m(entry.pose.at).max(turn_m)));
        }
    }
    options.sort_by(|a, b| a.2.total_cmp(&b.2));
    let mut limit_m =
        options.first().map_or(0.0, |nearest| TURN_SLACK_FACTOR * nearest.2 + TURN_SLACK_TURNS * model.turn_m());
    let has_room = |option: &(Entry, f64, f64)| tank::room_m(ego, &option.0, carts).is_some();
    if has_carts && options.iter().any(|option| option.2 < limit_m && has_room(option)) {
        options.retain(has_room);
    }
    let mut turns: Vec<(Entry, Path, f64)> = Vec::new();
    for (entry, penalty_m, bound_m) in options {
        if bound_m < limit_m
            && let Some(transit) = Router::direct(&space, &here, &entry.pose, limit_m - penalty_m)
        {
            let ends_in_reverse = transit.pieces().last().is_some_and(|last| last.travel_m < 0.0);
            let score_m = penalty_m
                + model.steered_effort_m(transit.pieces())
                + if ends_in_reverse { model.turn_m() } else { 0.0 };
            limit_m = limit_m.min(score_m + RIVAL_TURN_TURNS * model.turn_m());
            turns.push((
                entry,
                Path::of(ego.pose(), [roll].into_iter().chain(transit.pieces().iter().copied())),
                score_m,
            ));
        }
    }
    turns.sort_by(|a, b| a.2.total_cmp(&b.2));
    turns.into_iter().map(|(entry, transit, _)| (entry, transit)).collect()
}

/// One flood of the free ground saves a failed search for each row behind a wall.
fn rows_cut_off(finder: &mut Wayfinder, rows: &[usize]) -> Vec<usize> {
    let (ego, crop) = (finder.ego, &finder.ego.land.crop);
    let ends = |&row: &usize| {
        let pass = &crop.passes()[row];
        pass.ends_of(Span::between(pass.left.low_m - BEYOND_ROW_END_M, pass.left.high_m + BEYOND_ROW_END_M))
    };
    let points: Vec<Point> = rows.iter().flat_map(ends).collect();
    let distances_m = finder.context.router.distances_m(&ego.space(), &[ego.pose().at], &points);
    let rows = rows.iter().zip(distances_m.chunks_exact(2));
    rows.filter(|(_, distances_m)| distances_m.iter().all(Option::is_none)).map(|(&row, _)| row).collect()
}
