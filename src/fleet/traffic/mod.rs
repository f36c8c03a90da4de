//! Right of way, free of collisions and deadlock by construction.
//!
//! Robots move in legs from rest to rest. A leg's path avoids every place where another robot rests or will
//! rest, and claims the ground that its body sweeps, stage by stage. A new leg is fitted into the others'
//! timetables, and wherever two claims overlap, the timetable fixes who goes first. From then on only that
//! order counts, never the clock. Every wait is for something earlier in the timetable, so waits cannot form
//! a cycle, and a late robot costs the others time but never safety.

#[cfg(test)]
mod tests;
mod timetable;

use self::timetable::{Window, timetable_s};
use crate::geometry::sweep::swept_rect;
use crate::geometry::{Body, Bounds, Grid, Rect};
use crate::memory::CopyOnWrite;
use crate::vehicle::{Follower, Leg, Stage};

/// The time left between two robots on the same ground. Being above zero keeps the order strict.
const HEADWAY_S: f64 = 0.4;
/// A robot is committed to more than its braking distance: by the next tick it may have gained speed.
const COMMITTED_FACTOR: f64 = 1.2;
const COMMITTED_M: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
struct Claim {
    ground: Rect,
    from_m: f64,
    to_m: f64,
    enter_s: f64,
    exit_s: f64,
}

/// Names one claim of one leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Ticket {
    robot: usize,
    leg: u64,
    stage: usize,
}

/// The robot may not go beyond `at_m` until another has left the ground of `ticket`.
#[derive(Clone, Copy, Debug)]
struct Wait {
    at_m: f64,
    ticket: Ticket,
}

#[derive(Clone, Debug, Default)]
struct Passage {
    /// Counts the robot's legs, so that tickets of finished ones are known as stale.
    leg: u64,
    claims: CopyOnWrite<Vec<Claim>>,
    /// The nearest last.
    waits: Vec<Wait>,
    progress_m: f64,
    /// The robot can no longer be asked to stop before this.
    committed_m: f64,
}

/// A leg's place in the others' timetables. It holds only until traffic next changes.
pub struct Slot {
    claims: Vec<Claim>,
    /// Each of the leg's stages that overlaps a claim of another robot, with that claim.
    overlaps: Vec<(usize, Ticket)>,
    pub ends_s: f64,
    /// The time spent waiting for others.
    pub delay_s: f64,
}

impl Slot {
    /// Whether `leg`, which has this slot, can take over from the one on which `follower` still rolls.
    pub fn can_roll_into(&self, leg: &Leg, follower: &Follower) -> bool {
        let unclaimed_m = 2.0 * (follower.stopping_m() - follower.progress_m());
        leg.can_begin_at(follower.speed_mps())
            && self.overlaps.iter().all(|&(stage, _)| self.claims[stage].from_m > unclaimed_m)
    }
}

#[derive(Clone, Debug)]
pub struct Traffic {
    rests: Vec<Rect>,
    passages: Vec<Passage>,
    grid: Grid,
    cells: Vec<Vec<Ticket>>,
}

impl Traffic {
    pub fn new(bounds: Bounds, rests: Vec<Rect>) -> Self {
        let largest_m = rests.iter().map(Rect::radius_m).fold(0.0, f64::max);
        let grid = Grid::new(bounds, 5.0 * largest_m, 40_000);
        Self { passages: vec![Passage::default(); rests.len()], rests, grid, cells: vec![Vec::new(); grid.len()] }
    }

    /// Where each robot rests or will rest.
    pub fn rests(&self) -> &[Rect] {
        &self.rests
    }

    /// Fits `leg`, driven by a body of this `outline`, in among the others.
    pub fn find_slot(&self, robot: usize, leg: &Leg, outline: &Body, now_s: f64) -> Slot {
        let grounds: Vec<Rect> = leg
            .stages
            .iter()
            .map(|stage| swept_rect(outline, &stage.start, &stage.piece).grown(stage.stray_m))
            .collect();
        let mut overlaps: Vec<(usize, Ticket)> = Vec::new();
        for (stage, ground) in grounds.iter().enumerate() {
            overlaps.extend(self.claims_on(ground, robot).map(|ticket| (stage, ticket)));
        }
        overlaps.sort_unstable();
        overlaps.dedup();
        let mut taken: Vec<Vec<Window>> = vec![Vec::new(); grounds.len()];
        for &(stage, ticket) in &overlaps {
            let passage = &self.passages[ticket.robot];
            let claim = &passage.claims[ticket.stage];
            let from_s =
                if claim.from_m <= passage.committed_m { f64::NEG_INFINITY } else { claim.enter_s - HEADWAY_S };
            taken[stage].push((from_s, claim.exit_s + HEADWAY_S));
        }
        let durations_s: Vec<f64> = leg.times_s().map(|time_s| time_s.max(1e-3)).collect();
        let times_s = timetable_s(now_s, &durations_s, &mut taken);
        let claims = (leg.stages.iter().zip(grounds).zip(times_s.windows(2)))
            .map(|((stage, ground), times_s)| Claim {
                ground,
                from_m: stage.from_m,
                to_m: stage.to_m,
                enter_s: times_s[0],
                exit_s: times_s[1],
            })
            .collect();
        let ends_s = times_s[times_s.len() - 1];
        Slot { claims, overlaps, ends_s, delay_s: (ends_s - now_s - durations_s.iter().sum::<f64>()).max(0.0) }
    }

    /// Starts a leg that ends with the body at `rest`.
    pub fn commit(&mut self, robot: usize, slot: Slot, rest: Rect) {
        self.settle(robot, rest);
        let leg = self.passages[robot].leg;
        for (stage, theirs) in slot.overlaps {
            let (own, other) = (&slot.claims[stage], self.passages[theirs.robot].claims[theirs.stage]);
            if other.exit_s <= own.enter_s {
                self.passages[robot].add_wait(Wait { at_m: own.from_m, ticket: theirs });
            } else {
                self.passages[theirs.robot].add_wait(Wait { at_m: other.from_m, ticket: Ticket { robot, leg, stage } });
            }
        }
        self.passages[robot].claims = slot.claims.into();
        self.index_claims(robot);
    }

    /// Drops the index of the claims. It cannot be used until [`Self::unpack`] has made that again.
    pub fn pack(&mut self) {
        self.cells = Vec::new();
    }

    pub fn unpack(&mut self) {
        self.cells = vec![Vec::new(); self.grid.len()];
        (0..self.passages.len()).for_each(|robot| self.index_claims(robot));
    }

    /// Records that the robot stands at `rest` with no leg.
    pub fn settle(&mut self, robot: usize, rest: Rect) {
        self.rests[robot] = rest;
        self.passages[robot] = Passage { leg: self.passages[robot].leg + 1, ..Passage::default() };
    }

    /// Takes note of how far the robot has come, and tells it how far the way is clear.
    pub fn clear_way(&mut self, robot: usize, follower: &mut Follower) {
        if follower.leg().is_none() {
            if !self.passages[robot].claims.is_empty() {
                self.settle(robot, self.rests[robot]);
            }
            return;
        }
        while self.passages[robot].waits.last().is_some_and(|wait| self.claim(wait.ticket).is_none()) {
            self.passages[robot].waits.pop();
        }
        let passage = &mut self.passages[robot];
        follower.cleared_m = passage.waits.last().map_or(f64::INFINITY, |wait| wait.at_m);
        passage.progress_m = follower.progress_m();
        passage.committed_m =
            follower.progress_m() + COMMITTED_FACTOR * (follower.stopping_m() - follower.progress_m()) + COMMITTED_M;
    }

    /// When the robot's leg is due to end. Zero if it has none.
    pub fn leg_ends_s(&self, robot: usize) -> f64 {
        self.passages[robot].claims.last().map_or(0.0, |claim| claim.exit_s)
    }

    /// The robot that this one has to let pass next.
    pub fn waits_for(&self, robot: usize) -> Option<usize> {
        self.passages[robot].waits.last().map(|wait| wait.ticket.robot)
    }

    /// The ground that the robot has claimed and not yet left.
    pub fn claimed(&self, robot: usize) -> impl Iterator<Item = Rect> + '_ {
        let passage = &self.passages[robot];
        passage.claims.iter().filter(|claim| claim.to_m >= passage.progress_m).map(|claim| claim.ground)
    }

    /// The robots but `asking` that have yet to drive over `ground`.
    pub fn robots_crossing(&self, ground: &Rect, asking: usize) -> Vec<usize> {
        let mut robots: Vec<usize> = self.claims_on(ground, asking).map(|ticket| ticket.robot).collect();
        robots.sort_unstable();
        robots.dedup();
        robots
    }

    /// The ground that the robot covers before it can stop, and for `further_m` beyond.
    pub fn about_to_cross(&self, robot: usize, further_m: f64) -> impl Iterator<Item = Rect> + '_ {
        let passage = &self.passages[robot];
        let ahead = passage.claims.iter().filter(|claim| claim.to_m >= passage.progress_m);
        ahead.take_while(move |claim| claim.from_m <= passage.committed_m + further_m).map(|claim| claim.ground)
    }

    /// Ends the robot's leg at the first place where it can rest in nobody's way, before a stage that `suits`.
    pub fn stop_when_clear(
        &mut self,
        robot: usize,
        follower: &mut Follower,
        outline: &Body,
        suits: impl Fn(&Stage) -> bool,
    ) {
        let reachable =
            follower.stages_ahead().iter().filter(|stage| stage.from_m >= follower.stopping_m() && suits(stage));
        let mut clear = reachable.filter(|stage| self.claims_on(&outline.at(&stage.start), robot).next().is_none());
        if let Some(stop_m) = clear.next().map(|stage| stage.from_m) {
            self.stop_at(robot, follower, outline, stop_m);
        }
    }

    /// Ends the robot's leg as soon as it can brake. Whoever was to cross its new place must then stop too.
    pub fn stop_now(&mut self, robot: usize, follower: &mut Follower, outline: &Body) {
        let cleared_m = self.passages[robot].waits.last().map_or(f64::INFINITY, |wait| wait.at_m);
        self.stop_at(robot, follower, outline, follower.stopping_m().min(cleared_m));
    }

    fn stop_at(&mut self, robot: usize, follower: &mut Follower, outline: &Body, stop_m: f64) {
        follower.cut_short(stop_m);
        let passage = &mut self.passages[robot];
        passage.claims.retain(|claim| claim.from_m < stop_m);
        passage.waits.retain(|wait| wait.at_m < stop_m);
        self.rests[robot] = outline.at(&follower.rest());
    }

    fn index_claims(&mut self, robot: usize) {
        let Passage { leg, ref claims, .. } = self.passages[robot];
        for (stage, claim) in claims.iter().enumerate() {
            for cell in self.grid.cells_in(claim.ground.bounds()) {
                self.cells[cell].retain(|ticket| self.passages[ticket.robot].leg == ticket.leg);
                self.cells[cell].push(Ticket { robot, leg, stage });
            }
        }
    }

    /// The claim, unless its robot has left that ground.
    fn claim(&self, ticket: Ticket) -> Option<&Claim> {
        let passage = &self.passages[ticket.robot];
        passage.claims.get(ticket.stage).filter(|claim| passage.leg == ticket.leg && claim.to_m >= passage.progress_m)
    }

    fn claims_on<'a>(&'a self, ground: &'a Rect, asking: usize) -> impl Iterator<Item = Ticket> + 'a {
        let nearby = self.grid.cells_in(ground.bounds()).flat_map(|cell| &self.cells[cell]).copied();
        nearby.filter(move |&ticket| {
            ticket.robot != asking && self.claim(ticket).is_some_and(|claim| claim.ground.overlaps(ground))
        })
    }
}

impl Passage {
    fn add_wait(&mut self, wait: Wait) {
        let place = self.waits.partition_point(|other| other.at_m > wait.at_m);
        self.waits.insert(place, wait);
    }
}
