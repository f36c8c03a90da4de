//! A robot's life: one enum for what it is doing, and the choice of what to do next.
//!
//! A pilot decides at rest, or as it rolls out of a row. On a leg it watches its way home and may ask to stop early.

mod charge;
mod errand;
mod guard;
mod home;
mod outlook;
mod rest;
mod row_leg;
mod watch;
mod work;

pub use self::row_leg::beyond;

use self::errand::Errand;
use super::forecast::Rates;
use super::{Bay, Home, Kit, Land, Log, Navigator, Shares, Spec, Task, Traffic};
use crate::geometry::{Path, Pose, Rect, SWEEP_TOLERANCE_M};
use crate::planning::{Patience, Space};
use crate::vehicle::Follower;

/// The longest pause between two tries at something that others are in the way of.
const LONGEST_RETRY_S: f64 = 16.0;
/// A robot that has not made way in this time cannot: it is parked for good, or shut in.
const STUCK_S: f64 = 240.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Duty {
    /// Between two duties.
    Free,
    /// Driving to a row and cutting it, up or down (`direction` ±1), as far as `until_m`.
    Harvesting {
        row: usize,
        direction: f64,
        until_m: f64,
        is_turn: bool,
    },
    /// Driving to its route and along it. It joins the route when the odometer reads `joins_at_m`.
    Touring {
        joins_at_m: f64,
    },
    /// On its way into a bay that it holds.
    Docking {
        charger: usize,
    },
    /// Waiting for a bay, or on its way to where it will wait.
    Queueing {
        charger: usize,
    },
    Charging {
        charger: usize,
        target_wh: f64,
    },
    /// Out of work for now, at a spot or on its way to one.
    StandingBy,
    /// Switched off. Only an event wakes it.
    Parked,
    BrokenDown,
    Stranded,
    /// A person drives it.
    Manual {
        throttle: f64,
        steer: f64,
        cutter: bool,
    },
}

/// Why a robot cannot do a piece of work now.
#[derive(Clone, Debug)]
enum Refusal {
    /// Resting robots are in the way of this path.
    InTheWay(Path),
    /// It takes this much energy, and less is spare.
    TooCostly { needed_wh: f64, spare_wh: f64 },
    /// There is no way there, or none from there to a charger.
    NoWay,
}

/// What a robot remembers between decisions.
#[derive(Clone, Debug)]
pub struct Pilot {
    pub duty: Duty,
    /// The reason for its duty, as a sentence.
    pub why: String,
    /// When it next decides, if it is at rest by then.
    pub wake_s: f64,
    /// Set when it has made up its mind to charge, or was told to.
    pub recall: Option<Recall>,
    /// How many tries in a row others were in its way.
    pub setbacks: u32,
    /// How many charges it has begun.
    pub charges: u32,
    /// Whether it has run out of energy for work, with no charger to help.
    is_spent: bool,
    /// Whether it has left some work because all the charge that it could get did not cover it.
    lacked_energy: bool,
    /// Since when resting robots have kept it from its work or its charger.
    hindered_since_s: Option<f64>,
    /// Whether it stands where it is in nobody's way.
    is_at_spot: bool,
    /// A policy may send it home again only after some work. No setting can then make it shuttle for ever.
    has_worked: bool,
    /// For each row, how much of the crop had been cut when it found that it could not cut that row.
    refused_at_cut_m: Vec<f64>,
    /// Searches that failed since it last set out to work or docked. After a few, it stops searching thoroughly.
    dead_ends: u32,
    /// Rows until the look-ahead plan is worth making again.
    rows_until_outlook: usize,
    errand: Option<Errand>,
}

#[derive(Clone, Debug)]
pub struct Recall {
    pub charger: Option<usize>,
    pub reason: String,
}

impl Default for Pilot {
    fn default() -> Self {
        Self {
            duty: Duty::Free,
            why: "Getting ready".to_owned(),
            wake_s: 0.0,
            recall: None,
            setbacks: 0,
            charges: 0,
            is_spent: false,
            lacked_energy: false,
            hindered_since_s: None,
            is_at_spot: true,
            has_worked: true,
            refused_at_cut_m: Vec::new(),
            dead_ends: 0,
            rows_until_outlook: 0,
            errand: None,
        }
    }
}

impl Pilot {
    /// Whether the autopilot is in charge and switched on.
    pub fn is_on_duty(&self) -> bool {
        !matches!(self.duty, Duty::Parked | Duty::Manual { .. }) && !self.is_wreck()
    }

    pub fn is_wreck(&self) -> bool {
        matches!(self.duty, Duty::BrokenDown | Duty::Stranded)
    }

    /// Whether it has left work undone for want of energy.
    pub fn lacks_energy(&self) -> bool {
        self.is_spent || self.lacked_energy
    }

    /// Whether its route or its trip to a pose has been driven to the end.
    pub fn has_done_errand(&self) -> bool {
        self.errand.as_ref().is_some_and(Errand::is_done)
    }

    /// The path of its route or its trip to a pose, once that is planned.
    pub fn errand_path(&self) -> Option<&Path> {
        self.errand.as_ref()?.path.as_ref()
    }
}

/// One robot and all that it may consult or change, for the length of a decision.
pub struct Cockpit<'a, 'b> {
    pub robot: usize,
    pub now_s: f64,
    pub seed: u64,
    pub level_wh: f64,
    pub spec: &'a Spec,
    pub pilot: &'a mut Pilot,
    pub navigator: &'a mut Navigator,
    pub follower: &'a mut Follower,
    pub land: &'a Land,
    pub kit: &'a mut Kit,
    pub traffic: &'a mut Traffic,
    pub shares: &'a mut Shares,
    pub bays: &'a mut [&'b mut Bay],
    pub log: &'a mut Log,
}

impl<'a> Cockpit<'a, '_> {
    /// Decides what a robot at rest does next.
    pub fn decide(&mut self) {
        self.note_errand_progress();
        self.shares.crew[self.robot].row = None;
        self.publish(self.now_s, self.level_wh);
        match self.pilot.duty {
            Duty::Docking { charger } => self.dock(charger),
            Duty::Charging { charger, target_wh } => self.charge(charger, target_wh),
            Duty::Queueing { charger } => self.queue(charger),
            Duty::Free | Duty::Harvesting { .. } | Duty::Touring { .. } | Duty::StandingBy => self.choose(),
            Duty::Parked | Duty::BrokenDown | Duty::Stranded | Duty::Manual { .. } => {}
        }
    }

    fn choose(&mut self) {
        self.pilot.duty = Duty::Free;
        if self.get_out_of_the_crop() {
            return;
        }
        self.find_way_from_rest();
        let has_work = self.has_work();
        if self.pilot.recall.is_none() {
            self.pilot.recall = if has_work { self.consult_policy() } else { self.idle_recall() };
        }
        // A robot that cannot turn where it stands has to cut its way out first.
        if self.pilot.recall.is_some() && !self.is_trapped_in_row() && self.go_charge() {
            return;
        }
        if !has_work {
            return self.stand_by();
        }
        match self.work() {
            Ok(()) => {}
            Err(Refusal::InTheWay(_)) if self.is_too_low_to_wait() => {
                self.charge_or_give_up("it has too little charge to wait for the way to clear".to_owned());
            }
            Err(Refusal::InTheWay(path)) => self.wait_for_room(Some(path)),
            Err(Refusal::NoWay) => self.pilot.wake_s = self.now_s,
            Err(Refusal::TooCostly { needed_wh, spare_wh }) => {
                let reason = format!("the work ahead needs {needed_wh:.0} Wh and {:.0} are spare", spare_wh.max(0.0));
                self.charge_or_give_up(reason);
            }
        }
    }

    fn charge_or_give_up(&mut self, reason: String) {
        self.pilot.recall = Some(Recall { charger: None, reason });
        if !self.go_charge() {
            self.give_up_for_want_of_energy();
        }
    }

    fn is_too_low_to_wait(&self) -> bool {
        self.is_too_low(self.level_wh, self.home_wh().unwrap_or(0.0))
    }

    fn has_waited_in_vain(&self) -> bool {
        self.pilot.setbacks >= 3 && self.pilot.hindered_since_s.is_some_and(|since_s| self.now_s > since_s + STUCK_S)
    }

    fn has_work(&mut self) -> bool {
        let has_work =
            !self.pilot.is_spent && if self.spec.task == Task::Harvest { self.has_rows() } else { self.has_errand() };
        self.shares.crew[self.robot].idle_at_cut_m = (!has_work).then(|| self.land.crop.cut_m());
        has_work
    }

    fn work(&mut self) -> Result<(), Refusal> {
        if self.spec.task == Task::Harvest { self.cut_a_row() } else { self.run_errand() }
    }

    /// Tells the others when the robot will next be free, and with what charge.
    pub fn publish(&mut self, ready_s: f64, level_wh: f64) {
        let is_out = !self.pilot.is_on_duty();
        let takes_rows = self.spec.task == Task::Harvest && !is_out && !self.pilot.is_spent;
        let (rest, floor_wh) = (self.follower.rest().at, self.floor_wh(0.0));
        let working = || self.bays.iter().filter(|bay| bay.is_working);
        let power_w = working().map(|bay| bay.power_w).fold(0.0, f64::max);
        let way = self.navigator.from_rest.as_ref().and_then(|home| home.way.as_ref());
        let crow_m = || working().map(|bay| bay.at.distance_m(rest)).reduce(f64::min).unwrap_or(0.0);
        let member = &mut self.shares.crew[self.robot];
        member.rates = takes_rows.then(|| Rates::new(self.spec, power_w, floor_wh));
        member.home_m = way.map_or_else(crow_m, |way| way.path.length_m());
        member.is_choosy = !self.pilot.refused_at_cut_m.is_empty();
        (member.ready_s, member.at, member.spare_wh, member.is_out) = (ready_s, rest, level_wh - floor_wh, is_out);
    }

    fn here(&self) -> Pose {
        self.follower.desired
    }

    fn space(&self) -> Space<'a> {
        self.land.space(self.spec.build)
    }

    /// Where the other robots rest.
    fn others(&self) -> Vec<Rect> {
        self.rests_of(|robot| robot != self.robot)
    }

    /// After a bump, another's margin may reach over this robot. That much of it is given up, or neither could move.
    fn rests_of(&self, counts: impl Fn(usize) -> bool) -> Vec<Rect> {
        let own = self.spec.build.body.grown(2.0 * SWEEP_TOLERANCE_M).at(&self.here());
        let is_at_rest = self.follower.leg().is_none();
        let trimmed = |(_, rest): (usize, &Rect)| {
            let mut rest = *rest;
            while is_at_rest && rest.half.y.min(rest.half.x) > SWEEP_TOLERANCE_M && rest.overlaps(&own) {
                rest = rest.grown(-SWEEP_TOLERANCE_M);
            }
            rest
        };
        self.traffic.rests().iter().enumerate().filter(|&(robot, _)| counts(robot)).map(trimmed).collect()
    }

    fn patience(&self) -> Patience {
        if self.pilot.dead_ends < 4 { Patience::Thorough } else { Patience::Quick }
    }

    /// A trip from here to the nearest of `goals` that keeps clear of resting robots.
    fn route(&mut self, goals: &[Pose]) -> Result<(Path, usize), Refusal> {
        let (space, here, others) = (self.space(), self.here(), self.others());
        // What is blocked now is usually free in a moment, and a thorough search would be wasted on it.
        let is_worth_care = self.pilot.setbacks >= 2 && self.pilot.setbacks.is_power_of_two();
        let patience = if is_worth_care { self.patience() } else { Patience::Quick };
        if let Some(trip) = self.kit.router.route(&space.among(&others), &here, goals, patience) {
            return Ok(trip);
        }
        let patience = self.patience();
        let Some((path, goal)) = self.kit.router.route(&space, &here, goals, patience) else {
            self.pilot.dead_ends += 1;
            return Err(Refusal::NoWay);
        };
        if self.is_clear_of(&others, &path) { Ok((path, goal)) } else { Err(Refusal::InTheWay(path)) }
    }

    fn is_clear_of(&self, rests: &[Rect], path: &Path) -> bool {
        let space = self.space().among(rests).eased_for(&path.start()).eased_for(&path.end());
        path.placed().all(|(from, piece)| space.misses_blockers(&from, &piece))
    }

    fn explain(&mut self, why: String) {
        if self.pilot.why != why {
            self.log.add(self.now_s, Some(self.robot), self.here().at, why.clone());
            self.pilot.why = why;
        }
    }

    /// Counts a failed try, and sets the next for a little later each time.
    fn retry_later(&mut self) {
        self.pilot.setbacks += 1;
        self.pilot.wake_s = self.now_s + (0.5 * f64::from(self.pilot.setbacks).powi(2)).min(LONGEST_RETRY_S);
    }

    fn leave_bays(&mut self) {
        self.bays.iter_mut().for_each(|bay| bay.release(self.robot));
    }

    fn cancel_bookings(&mut self) {
        self.bays.iter_mut().for_each(|bay| bay.cancel_bookings(self.robot));
    }

    fn home_wh(&self) -> Option<f64> {
        self.navigator.from_rest.as_ref().map(|home: &Home| home.cost_wh)
    }
}
