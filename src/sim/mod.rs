//! The simulation: robots and chargers as entities, and one schedule that steps them. `schedule.rs` lists a tick.

mod activity;
mod bench;
mod bridge;
mod commands;
mod components;
mod decide;
mod energy;
mod harvest;
mod mishaps;
mod motion;
mod outcome;
mod record;
mod right_of_way;
mod schedule;
mod script;
mod setup;
mod sowing;
#[cfg(test)]
mod tests;
mod tracking;
mod view;

use bevy::ecs::prelude::*;

pub use activity::Activity;
pub use bench::PlanningBench;
pub use outcome::Outcome;
pub use sowing::sow;
pub use view::RobotView;

use self::components::{Farm, Roster};
use self::script::Script;
use crate::planning::Planner;
use crate::scene::{Action, Scene, SceneError};

/// One run of a scene. The same scene and seed always give the same run.
pub struct Simulation {
    world: World,
    schedule: Schedule,
}

impl Simulation {
    /// Validates the scene and sets it up at time zero.
    pub fn new(scene: &Scene, seed: u64) -> Result<Self, SceneError> {
        scene.validate()?;
        Ok(Self { world: setup::build_world(scene, seed), schedule: schedule::tick_schedule() })
    }

    /// Advances by one tick of 0.05 s. Does nothing once the run has ended.
    pub fn step(&mut self) {
        if self.outcome().is_none() {
            self.schedule.run(&mut self.world);
        }
    }

    /// Steps until the run ends, which it always does.
    pub fn run(&mut self) -> Outcome {
        loop {
            match self.outcome() {
                Some(outcome) => return outcome,
                None => self.schedule.run(&mut self.world),
            }
        }
    }

    /// How the run ended, or None while it goes on.
    pub fn outcome(&self) -> Option<Outcome> {
        self.farm().outcome
    }

    /// The simulated time.
    pub fn time_s(&self) -> f64 {
        self.farm().time_s()
    }

    /// Has `planner` find the ways home of the robot with that number. Returns false if there is no such robot.
    pub fn set_planner(&mut self, robot: usize, planner: Box<dyn Planner>) -> bool {
        let entity = self.world.resource::<Roster>().robots.get(robot).copied();
        let own = entity.and_then(|entity| self.world.get_mut::<components::Planner>(entity));
        own.map(|mut own| own.planner = planner).is_some()
    }

    pub(crate) fn tick(&self) -> u64 {
        self.farm().tick
    }

    pub(crate) fn seed(&self) -> u64 {
        self.farm().seed
    }

    /// Queues an action for the start of the next tick. One that cannot be done is logged and dropped.
    pub(crate) fn command(&mut self, action: Action) {
        let tick = self.tick();
        self.world.resource_mut::<Script>().give(tick, action);
    }

    /// Keeps an unfinished run open until its time limit, so that a fleet that has stopped can still be towed.
    pub(crate) fn await_commands(&mut self) {
        self.world.resource_mut::<Script>().awaits_commands = true;
    }

    /// The scene with the live edits and the new obstacles so far.
    pub(crate) fn scene(&self) -> &Scene {
        &self.world.resource::<Script>().scene
    }

    /// A scene that repeats this run exactly: the one it started from, with its seed and its commands as events.
    pub(crate) fn replay(&self) -> &Scene {
        &self.world.resource::<Script>().replay
    }

    fn farm(&self) -> &Farm {
        self.world.resource()
    }
}
