//! The trait that shares out the rows, and what it is shown.

use dyn_clone::DynClone;

use super::forecast::{Forecast, RowEnds};
use crate::field::Pass;
use crate::fleet::tuning::{CLEAR_OF_LAP_END_TURNS, RETRY_AFTER_SHARE};
use crate::fleet::{Crew, Land, Member};
use crate::geometry::Point;

/// Decides who cuts which row. One allocator serves the whole fleet, under every policy.
///
/// An allocator derives `Clone`, so that a simulation can be cloned with it.
pub trait Allocator: DynClone + Send + Sync {
    /// The rows that `robot` is to cut, in order. Asked before each leg, and now and then while it charges or stands by.
    ///
    /// The robot cuts the first few in the order with the quickest turns, and its policy plans for the whole list.
    /// Every row must be [open to it](Workload::is_open_to). With an empty list, it stands by.
    fn assign(&mut self, robot: usize, work: &Workload) -> Vec<usize>;

    /// Called before the first leg, and after each event or command that changes the fleet or the ground.
    fn reconsider(&mut self, _work: &Workload) {}

    /// All that `robot` is meant to cut, in order, open or not. The fleet's plan is made from these.
    fn share(&self, _robot: usize) -> Vec<usize> {
        Vec::new()
    }
}

dyn_clone::clone_trait_object!(Allocator);

/// The rows and the robots, as an [`Allocator`] sees them. Both count from 0.
pub struct Workload<'a> {
    pub(super) land: &'a Land,
    pub(super) crew: &'a Crew,
    /// Roughly how far a charger is from each row's low and high end.
    pub(super) row_ends_home_m: &'a [[f64; 2]],
    pub(super) now_s: f64,
    /// The rows that are being cut, each with its robot, in order.
    taken: Vec<(usize, usize)>,
    /// How many robots have work.
    at_work: usize,
}

/// A robot that can take rows, as it will be when its leg ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Harvester {
    /// Its number among the scene's robots.
    pub robot: usize,
    /// Where that is.
    pub at: Point,
    /// When.
    pub ready_s: f64,
    /// How far from a charger it is there.
    pub home_m: f64,
    /// Its charge there, above what the guard keeps back.
    pub spare_wh: f64,
    /// The row that its leg cuts.
    pub row: Option<usize>,
}

impl<'a> Workload<'a> {
    pub(crate) fn new(land: &'a Land, crew: &'a Crew, row_ends_home_m: &'a [[f64; 2]], now_s: f64) -> Self {
        let members = || crew.members.iter().enumerate().filter(|(_, member)| !member.is_out);
        let mut taken: Vec<(usize, usize)> =
            members().filter_map(|(robot, member)| Some((member.row?, robot))).collect();
        taken.sort_unstable();
        let at_work = members().filter(|(_, member)| member.idle_at_cut_m.is_none()).count();
        Self { land, crew, row_ends_home_m, now_s, taken, at_work }
    }

    /// The simulated time.
    pub fn time_s(&self) -> f64 {
        self.now_s
    }

    /// How many rows there are, laps and cuts into corners among them. Rows side by side have numbers near each other.
    pub fn rows(&self) -> usize {
        self.land.crop.passes().len()
    }

    /// The two ends of what is left of a row. None if it is finished, or there is no such row.
    pub fn row_ends(&self, row: usize) -> Option<[Point; 2]> {
        self.land.crop.passes().get(row).filter(|row| !row.left.is_empty()).map(|_| self.land.crop.ends_of(row))
    }

    /// The robots that can take rows now, each with the place where its leg ends.
    pub fn harvesters(&self) -> impl Iterator<Item = (usize, Point)> + '_ {
        let members = self.crew.members.iter().enumerate();
        members.filter(|(_, member)| member.rates.is_some()).map(|(robot, member)| (robot, member.at))
    }

    /// None if that robot cannot take rows now.
    pub fn harvester(&self, robot: usize) -> Option<Harvester> {
        let &Member { at, ready_s, home_m, spare_wh, row, rates, .. } = self.crew.members.get(robot)?;
        rates.map(|_| Harvester { robot, at, ready_s, home_m, spare_wh, row })
    }

    /// The rows in the order in which one robot would best cut them. The built-in allocator deals out pieces of it.
    pub fn tour(&self) -> &[usize] {
        self.land.tour.rows()
    }

    /// The length of what is left of a row. Zero if there is no such row.
    pub fn left_m(&self, row: usize) -> f64 {
        self.land.crop.passes().get(row).map_or(0.0, |row| row.left.length_m())
    }

    /// Roughly how far a charger is from each end of a row.
    pub fn home_m(&self, row: usize) -> Option<[f64; 2]> {
        self.row_ends_home_m.get(row).copied()
    }

    /// The rows and laps that have to be cut before this one is open to the robot.
    pub fn waits_for(&self, robot: usize, row: usize) -> Vec<usize> {
        if row < self.rows() { self.awaited_by(robot, row).collect() } else { Vec::new() }
    }

    /// When the robot would be done with these rows, its charging included. Never, if it cannot take rows.
    pub fn finish_s(&self, robot: usize, rows: &[usize]) -> f64 {
        let forecast = Forecast { crop: &self.land.crop, ends: &self.ends(), now_s: self.now_s };
        let rows = rows.iter().copied().filter(|&row| row < self.rows());
        self.crew.members.get(robot).map_or(f64::INFINITY, |member| forecast.finish_s(member, rows))
    }

    pub(super) fn ends(&self) -> Vec<RowEnds> {
        let ends_of = |(pass, &[low_m, high_m]): (&Pass, &[f64; 2])| {
            let [low, high] = pass.ends_of(pass.whole);
            [(low, low_m), (high, high_m)]
        };
        self.land.crop.passes().iter().zip(self.row_ends_home_m).map(ends_of).collect()
    }

    /// Whether the row is unfinished, the ground at its ends is cut, no other robot is cutting it, and this one has not
    /// lately failed to get there.
    pub fn is_open_to(&self, robot: usize, row: usize) -> bool {
        let is_left = self.land.crop.passes().get(row).is_some_and(|row| !row.left.is_empty());
        let cutter = self.taken.binary_search_by_key(&row, |taken| taken.0).map(|place| self.taken[place].1);
        is_left
            && cutter.ok().is_none_or(|cutter| cutter == robot)
            && self.would_try(robot, row)
            && self.awaited_by(robot, row).next().is_none()
            && (self.is_at_front_of(robot, row) || !self.is_attended(row))
    }

    /// Whether the robot has stopped, or will stop, where a lap is cut up to.
    pub(super) fn is_at_front_of(&self, robot: usize, lap: usize) -> bool {
        let Some(&Member { at, rates: Some(rates), .. }) = self.crew.members.get(robot) else { return false };
        self.land.crop.has_front_near(lap, at, CLEAR_OF_LAP_END_TURNS * rates.turn_m)
    }

    /// A harvester that pauses in a lap keeps it. Another would have to drive all the way in, and past it.
    fn is_attended(&self, lap: usize) -> bool {
        self.land.crop.passes()[lap].is_being_opened()
            && (0..self.crew.members.len()).any(|robot| self.is_at_front_of(robot, lap) && self.would_try(robot, lap))
    }

    /// The passes that have to clear the way for a row. The last robot at work does not wait for one that it cannot cut,
    /// and none waits for one that all have failed at.
    pub(super) fn awaited_by(&self, robot: usize, row: usize) -> impl Iterator<Item = usize> {
        let may_be_cut = move |&other: &usize| {
            (!self.is_last(robot) || self.would_try(robot, other)) && !self.has_defeated_all(other)
        };
        self.land.crop.awaited_by(row).filter(may_be_cut)
    }

    fn has_defeated_all(&self, pass: usize) -> bool {
        let has_failed = |member: &Member| member.refused_at_cut_m.get(pass).is_some_and(|cut_m| cut_m.is_finite());
        self.crew.members.iter().filter(|member| member.rates.is_some()).all(has_failed)
            && self.taken.binary_search_by_key(&pass, |taken| taken.0).is_err()
    }

    fn is_last(&self, robot: usize) -> bool {
        self.at_work <= usize::from(self.crew.members.get(robot).is_some_and(|member| member.idle_at_cut_m.is_none()))
    }

    /// Cutting opens new ways, so a row that was out of reach is tried again later. The last robot at work tries at once.
    pub(super) fn would_try(&self, robot: usize, row: usize) -> bool {
        let Some(member) = self.crew.members.get(robot) else { return false };
        let retry_after_m = if self.is_last(robot) { 0.0 } else { RETRY_AFTER_SHARE * self.land.crop.whole_m() };
        let fits = |member: &Member| {
            member.rates.zip(self.land.crop.passes().get(row)).is_some_and(|(rates, pass)| rates.suit(pass))
        };
        // With no narrower machine left, a wide one cuts what it can of the pass.
        (fits(member) || !self.crew.members.iter().any(fits))
            && member
                .refused_at_cut_m
                .get(row)
                .is_none_or(|refused_m| self.land.crop.cut_m() > refused_m + retry_after_m)
    }
}
