//! An attempt as the window plays it: at a speed, with a chosen harvester, and stopping for trouble.

use crate::fleet::Duty;
use crate::game::{Attempt, Cue, Jam, Level, Mode, Order, Plan, Settings, cue};
use crate::scene::{Scene, SceneError};
use crate::sim::Simulation;
use crate::ui::farm::{Edition, Farm, Machine};
use crate::ui::inspector::Thing;
use crate::ui::session::{Shown, work_time};
use crate::vehicle::TICK_S;
use bevy::platform::time::Instant;

/// Multiples of the level's pace. The last is as fast as the computer goes.
pub const SPEEDS: [f64; 4] = [0.25, 1.0, 4.0, f64::INFINITY];
const USUAL_SPEED: usize = 1;
/// No one can steer at more than this many times real time.
const DRIVING_PACE: f64 = 2.0;
/// A driver has nothing to do in a bay, so that time passes this much faster. A race is won or lost there.
const CHARGING_HASTE: f64 = 3.0;

/// Something that the player should know of at once.
#[derive(Clone, Copy, PartialEq)]
pub enum Trouble {
    Stranded(usize),
    BrokenDown(usize),
    ChargerFailed(usize),
    Jam(Jam),
    /// Every harvester has stopped.
    Stuck,
}

pub struct Run {
    pub attempt: Attempt,
    /// A place in [`SPEEDS`].
    pub speed: usize,
    pub is_paused: bool,
    /// The harvester that orders go to.
    pub chosen: usize,
    /// While the player drives the chosen harvester, the keys as they were last sent.
    pub wheel: Option<Order>,
    /// The trouble that has yet to be answered.
    pub alert: Option<Trouble>,
    troubles: Vec<Trouble>,
    start: Scene,
    edition: Edition,
    lag: f64,
}

impl Run {
    pub fn new(level: &Level, plan: &Plan) -> Result<Self, SceneError> {
        Ok(Self {
            attempt: Attempt::new(level, plan)?,
            speed: USUAL_SPEED,
            is_paused: false,
            chosen: 0,
            wheel: level.is_by_hand().then_some(hands_off(0)),
            alert: None,
            troubles: Vec::new(),
            start: level.scene(plan),
            edition: Edition::fresh(),
            lag: 0.0,
        })
    }

    pub fn farm(&self) -> Farm<'_> {
        let simulation = self.attempt.simulation();
        Farm {
            edition: self.edition,
            land: &self.start,
            obstacles: &simulation.scene().obstacles,
            crop_rings: simulation.crop_rings(),
            crop: simulation.crop(),
            mud: simulation.mud().iter().map(|mud| (mud.centre, mud.radius_m)).collect(),
            trampled: simulation.trampled_spots(),
            fleet: &self.start,
            machines: (0..self.start.robots.len()).map(|robot| self.machine(robot)).collect(),
        }
    }

    pub fn name(&self, thing: Thing) -> String {
        thing.name(&self.start)
    }

    /// The clock of a level that is driven by hand starts with the first key.
    pub fn awaits_the_driver(&self) -> bool {
        self.attempt.level().is_by_hand() && self.attempt.plan().commands.is_empty()
    }

    pub fn is_wreck(&self, robot: usize) -> bool {
        matches!(self.attempt.simulation().robot(robot).duty, Duty::Stranded | Duty::BrokenDown)
    }

    /// Every order but driving hands the wheel back, if there is an autopilot to take it.
    pub fn give(&mut self, order: Order) {
        if !self.attempt.give(order) {
            return;
        }
        if let Order::Drive { .. } = order {
            self.wheel = Some(order);
        } else if order.robot() == self.chosen {
            self.wheel = self.attempt.level().is_by_hand().then_some(hands_off(0));
        }
        if self.alert.take().is_some() || matches!(order, Order::Drive { .. } | Order::Tow { .. }) {
            self.is_paused = false;
        }
    }

    pub fn take_the_wheel(&mut self) {
        self.give(hands_off(self.chosen));
    }

    pub fn choose(&mut self, robot: usize) {
        if robot != self.chosen && !self.attempt.level().is_by_hand() {
            if self.wheel.is_some() {
                self.give(Order::Release { robot: self.chosen });
            }
            self.chosen = robot;
        }
    }

    pub fn carry_on(&mut self) {
        if self.alert.take() == Some(Trouble::Stuck) {
            self.speed = SPEEDS.len() - 1;
        }
        self.is_paused = false;
    }

    /// Times real time.
    fn pace(&self, settings: Settings) -> f64 {
        let level = self.attempt.level();
        if self.wheel.is_none() || self.is_wreck(self.chosen) {
            return level.pace * SPEEDS[self.speed];
        }
        let pace = level.pace.min(DRIVING_PACE) * if settings.gentle_driving { 0.5 } else { 1.0 };
        let is_idle = level.mode != Mode::Race && cue(self.attempt.simulation(), self.chosen) == Cue::Charging;
        pace * if is_idle { CHARGING_HASTE } else { 1.0 }
    }

    pub fn advance(&mut self, frame_s: f64, settings: Settings) {
        if self.is_paused || self.awaits_the_driver() || self.attempt.is_over() || frame_s <= 0.0 {
            return;
        }
        let began = Instant::now();
        self.lag -= frame_s * self.pace(settings) / TICK_S;
        while self.lag < 0.0 && !self.is_paused && !self.attempt.is_over() && began.elapsed() < work_time(frame_s) {
            self.attempt.step();
            self.watch_for_trouble(settings);
            self.lag += 1.0;
        }
        self.lag = self.lag.max(0.0);
    }

    fn watch_for_trouble(&mut self, settings: Settings) {
        let simulation = self.attempt.simulation();
        let wrecks = simulation.robots().filter_map(|robot| match robot.duty {
            Duty::Stranded => Some(Trouble::Stranded(robot.number)),
            Duty::BrokenDown => Some(Trouble::BrokenDown(robot.number)),
            _ => None,
        });
        let failed = simulation.bays().enumerate().filter(|(_, charger)| !charger.bay.is_working);
        let failed = failed.map(|(number, _)| Trouble::ChargerFailed(number));
        let (jam, stuck) = (self.attempt.jam().map(Trouble::Jam), self.attempt.is_stuck().then_some(Trouble::Stuck));
        let troubles: Vec<_> = failed.chain(wrecks).chain(jam).chain(stuck).collect();
        let newest = troubles.iter().rfind(|trouble| !self.troubles.contains(trouble)).copied();
        self.is_paused |= newest.is_some() && settings.pause_on_trouble;
        self.alert = newest.or(self.alert.filter(|alert| troubles.contains(alert)));
        if self.troubles.contains(&Trouble::Stuck) && !troubles.contains(&Trouble::Stuck) {
            self.speed = USUAL_SPEED;
        }
        self.troubles = troubles;
    }
}

impl Shown for Run {
    fn simulation(&self) -> &Simulation {
        self.attempt.simulation()
    }

    fn machine(&self, robot: usize) -> Machine {
        Machine::behind(&self.simulation().robot(robot), self.lag)
    }
}

fn hands_off(robot: usize) -> Order {
    Order::Drive { robot, throttle: 0.0, steer: 0.0, unguided: false }
}
