//! The allocation step: which rows a robot cuts next.

mod balanced;
mod forecast;
mod opening;

use dyn_clone::DynClone;

use self::balanced::Balanced;
pub use self::forecast::Rates;
use super::crew::Member;
use super::legs::{Entry, entry_underfoot};
use super::tuning::RETRY_AFTER_SHARE;
use super::{Crew, Ego, Land, PlanningContext, Replaceable};
use crate::geometry::Point;

/// Decides who cuts which row. One allocator serves the whole fleet, under every policy.
///
/// An allocator derives `Clone`, so that a simulation can be cloned with it.
pub trait Allocator: DynClone + Send + Sync {
    /// The rows that `robot` is to cut, in order. Asked before each leg, and now and then while it charges or stands by.
    ///
    /// The robot takes whichever of the first few has the quickest turn, and its policy plans for the whole list.
    /// Every row must be [open to it](Workload::is_open_to). With an empty list, it stands by.
    fn assign(&mut self, robot: usize, work: &Workload) -> Vec<usize>;

    /// Called before the first leg, and after each event or command that changes the fleet or the ground.
    fn reconsider(&mut self, _work: &Workload) {}
}

dyn_clone::clone_trait_object!(Allocator);

/// The rows and the robots, as an [`Allocator`] sees them. Both count from 0.
pub struct Workload<'a> {
    land: &'a Land,
    crew: &'a Crew,
    /// Roughly how far a charger is from each row's low and high end.
    row_ends_home_m: &'a [[f64; 2]],
    now_s: f64,
    /// The rows that are being cut, each with its robot, in order.
    taken: Vec<(usize, usize)>,
    /// How many robots have work.
    at_work: usize,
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

    /// Whether the row is unfinished, the ground at its ends is cut, no other robot is cutting it, and this one has not
    /// lately failed to get there.
    pub fn is_open_to(&self, robot: usize, row: usize) -> bool {
        let is_left = self.land.crop.passes().get(row).is_some_and(|row| !row.left.is_empty());
        let cutter = self.taken.binary_search_by_key(&row, |taken| taken.0).map(|place| self.taken[place].1);
        is_left
            && cutter.ok().is_none_or(|cutter| cutter == robot)
            && self.would_try(robot, row)
            && self.awaited_by(robot, row).next().is_none()
    }

    /// The passes that have to clear the way for a row. The last robot at work does not wait for one that it cannot cut,
    /// and none waits for one that all have failed at.
    fn awaited_by(&self, robot: usize, row: usize) -> impl Iterator<Item = usize> {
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
    fn would_try(&self, robot: usize, row: usize) -> bool {
        let Some(member) = self.crew.members.get(robot) else { return false };
        let retry_after_m = if self.is_last(robot) { 0.0 } else { RETRY_AFTER_SHARE * self.land.crop.whole_m() };
        member.refused_at_cut_m.get(row).is_none_or(|refused_m| self.land.crop.cut_m() > refused_m + retry_after_m)
    }
}

/// A robot's work, as the allocation step last left it.
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    pub rows: Vec<usize>,
    /// The one of them that the robot stands in.
    pub underfoot: Option<Entry>,
    /// Its share of the rows that wait for others to clear their ends.
    pub unopened_m: f64,
    /// Counts the times that the list has changed other than by being worked off.
    pub revision: u64,
}

impl Assignment {
    /// Asks the allocator for the robot's rows, and keeps those that it may have.
    pub fn update(
        &mut self,
        ego: &Ego,
        allocator: &mut Replaceable<dyn Allocator>,
        work: &Workload,
        has_way_home: bool,
    ) {
        let (robot, crop) = (ego.robot, &ego.land.crop);
        let mut rows = checked_rows(robot, allocator, work);
        let postponed = &work.crew.members[robot].postponed;
        if !postponed.is_empty() {
            rows.sort_by_key(|row| postponed.iter().position(|other| other == row));
        }
        // A robot that cannot get out of a row has to cut on, whoever the row was meant for.
        // Nor does one leave a pass where it has only stopped for its tank.
        let stays = !has_way_home || ego.spec.cart.is_some();
        let is_own = |entry: &Entry| rows.contains(&entry.row) || (stays && work.is_open_to(robot, entry.row));
        self.underfoot = entry_underfoot(ego).filter(is_own);
        if let Some(entry) = self.underfoot.filter(|entry| !rows.contains(&entry.row)) {
            rows.insert(0, entry.row);
        }
        self.revision += u64::from(!self.rows.iter().filter(|&&row| !crop.passes()[row].left.is_empty()).eq(&rows));
        self.rows = rows;
        self.unopened_m = crop.unopened_m() / work.harvesters().count().max(1) as f64;
    }

    /// While standing crop closes every bay, the rows that do so come before all others.
    pub fn open_bays_first(&mut self, ego: &Ego, context: &PlanningContext) {
        let closes_a_bay = |row: &usize| context.closes_a_bay(&ego.land.crop, *row);
        if context.is_shut_out && self.underfoot.is_none() && self.rows.iter().any(closes_a_bay) {
            self.rows.retain(closes_a_bay);
        }
    }
}

pub fn reconsider(allocator: &mut Replaceable<dyn Allocator>, work: &Workload) {
    allocator.call(built_in, |allocator| allocator.reconsider(work));
}

pub fn built_in() -> Box<dyn Allocator> {
    Box::new(Balanced::default())
}

fn checked_rows(robot: usize, allocator: &mut Replaceable<dyn Allocator>, work: &Workload) -> Vec<usize> {
    let mut rows = allocator.call(built_in, |allocator| allocator.assign(robot, work));
    if !allocator.is_plug_in() {
        return rows;
    }
    let (mut is_listed, mut wrong) = (vec![false; work.rows()], None);
    rows.retain(|&row| {
        let is_right = work.is_open_to(robot, row) && !std::mem::replace(&mut is_listed[row], true);
        wrong = wrong.or((!is_right).then_some(row));
        is_right
    });
    if let Some(row) = wrong {
        allocator.note_fault(format!("gave robot {robot} row {row}, which is not open to it or is listed twice"));
    }
    let cut_m = work.land.crop.cut_m();
    let would_end_the_job =
        rows.is_empty() && work.crew.others(robot).all(|member| member.is_out || member.idle_at_cut_m == Some(cut_m));
    let is_left_out = |row: usize| work.harvesters().all(|(robot, _)| work.is_open_to(robot, row));
    if would_end_the_job && (0..work.rows()).any(is_left_out) {
        allocator.retire(built_in(), "left every robot idle with rows still open");
        return checked_rows(robot, allocator, work);
    }
    rows
}
