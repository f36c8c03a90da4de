//! A run in a world of its own, for programs that have no Bevy app.

use std::ops::Deref;

use bevy::ecs::prelude::*;

use super::components::Tracker;
use super::events::RunEvent;
use super::resources::{Roster, Shared};
use super::schedule;
use super::script::Script;
use super::state::State;
use super::{Outcome, RunView, setup};
use crate::fleet::allocation::Allocator;
use crate::fleet::haulage::{CartState, Dispatcher};
use crate::fleet::service::{ServicePolicy, ServiceState};
use crate::fleet::{Crew, Navigator, Replaceable};
use crate::planning::Planner;
use crate::scene::{Action, Scene, SceneError};
use crate::vehicle::Controller;

/// One run of a scene. The same scene, seed and commands always give the same run.
///
/// It dereferences to a [`RunView`], through which it is observed. A clone goes on exactly as the original does.
pub struct Simulation {
    pub(super) world: World,
}

impl Simulation {
    /// Validates the scene and sets it up at time zero.
    pub fn new(scene: &Scene, seed: u64) -> Result<Self, SceneError> {
        scene.validate()?;
        Ok(Self { world: setup::build_world(scene, seed) })
    }

    /// Advances by one tick of 0.05 s. Does nothing once the run has ended.
    pub fn step(&mut self) {
        self.step_up_to(1);
    }

    /// The same for at least one tick and at most `most_ticks`. It stops after any tick with an event.
    pub(crate) fn step_up_to(&mut self, most_ticks: u64) {
        let mut events = self.world.resource_mut::<Messages<RunEvent>>();
        if !events.is_empty() {
            events.clear();
        }
        if self.outcome().is_none() {
            schedule::tick(&mut self.world, most_ticks);
        }
    }

    /// Steps until the run ends, which it always does.
    pub fn run(&mut self) -> Outcome {
        loop {
            match self.outcome() {
                Some(outcome) => return outcome,
                None => self.step_up_to(u64::MAX),
            }
        }
    }

    /// What happened in the last step.
    pub fn events(&self) -> impl Iterator<Item = &RunEvent> {
        self.world.resource::<Messages<RunEvent>>().iter_current_update_messages()
    }

    /// Queues an action for the start of the next tick. It is checked as an event of the scene would be.
    pub fn command(&mut self, action: Action) -> Result<(), SceneError> {
        let (tick, is_over) = (self.tick(), self.outcome().is_some());
        self.world.resource_mut::<Script>().give(tick, is_over, action)
    }

    /// Has `planner` find the ways home of the robot with that number. Returns false if there is no such robot.
    pub fn set_planner(&mut self, robot: usize, planner: Box<dyn Planner>) -> bool {
        self.part_of::<Navigator>(robot).map(|mut navigator| navigator.plug_in(planner)).is_some()
    }

    /// Has `policy` decide when the robot with that number charges. Returns false if there is no such robot.
    pub fn set_policy(&mut self, robot: usize, policy: Box<dyn ServicePolicy>) -> bool {
        self.part_of::<ServiceState>(robot).map(|mut service| service.policy = Replaceable::plug_in(policy)).is_some()
    }

    /// Has `controller` steer the robot with that number. Returns false if there is no such robot.
    pub fn set_controller(&mut self, robot: usize, controller: Box<dyn Controller>) -> bool {
        self.part_of::<Tracker>(robot)
            .map(|mut tracker| (tracker.controller, tracker.is_the_scenes) = (Replaceable::plug_in(controller), false))
            .is_some()
    }

    /// Has `dispatcher` give the orders of the cart with that number. Returns false if there is no such cart.
    pub fn set_dispatcher(&mut self, robot: usize, dispatcher: Box<dyn Dispatcher>) -> bool {
        let is_cart = self.scene().robots.get(robot).is_some_and(|robot| robot.is_cart());
        let cart = self.part_of::<CartState>(robot).filter(|_| is_cart);
        cart.map(|mut cart| cart.dispatcher = Replaceable::plug_in(dispatcher)).is_some()
    }

    /// Has `allocator` share out the rows.
    pub fn set_allocator(&mut self, allocator: Box<dyn Allocator>) {
        self.world.insert_resource(Shared(Replaceable::plug_in(allocator)));
        self.world.resource_mut::<Shared<Crew>>().has_changed = true;
    }

    /// From now on, keeps a log of the planners' searches for [`RunView::searches`].
    pub fn log_searches(&mut self) {
        for mut navigator in self.world.query::<&mut Navigator>().iter_mut(&mut self.world) {
            navigator.searches.log.get_or_insert_default();
        }
    }

    /// Keeps an unfinished run open until its time limit, so that a fleet that has stopped can still be towed.
    pub(crate) fn await_commands(&mut self) {
        self.world.resource_mut::<Script>().awaits_commands = true;
    }

    pub(super) fn from_state(state: State) -> Self {
        let mut world = World::new();
        state.spawn_into(&mut world);
        Self { world }
    }

    pub(super) fn part_of<C: Component<Mutability = bevy::ecs::component::Mutable>>(
        &mut self,
        robot: usize,
    ) -> Option<Mut<'_, C>> {
        let entity = *self.world.resource::<Roster>().robots.get(robot)?;
        self.world.get_mut(entity)
    }
}

impl Clone for Simulation {
    fn clone(&self) -> Self {
        Self::from_state(State::copy_of(&self.world))
    }
}

impl Deref for Simulation {
    type Target = RunView;
    fn deref(&self) -> &RunView {
        RunView::from_world(&self.world)
    }
}
