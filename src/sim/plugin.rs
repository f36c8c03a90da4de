//! A run in a user's own Bevy app.

use std::sync::{Mutex, PoisonError};

use bevy::app::{App, Plugin, Update};
use bevy::ecs::message::MessageCursor;
use bevy::ecs::prelude::*;
use bevy::time::Time;

use super::commands::tell;
use super::events::{EventKind, RunEvent};
use super::schedule;
use super::script::Script;
use super::state::State;
use super::{RunView, Simulation};
use crate::geometry::Point;
use crate::scene::Action;
use crate::vehicle::TICK_S;

/// However large the [`Pace`], an update ends after this many ticks: an hour of the run.
const MOST_TICKS_AN_UPDATE: f64 = 72_000.0;

/// Moves a [`Simulation`] into an app, and steps it in `Update`.
///
/// Each robot and charger becomes an entity, to which the app may add components of its own. Systems read
/// [`RunEvent`] messages, and write [`Action`] messages as commands. [`RunView::of`] shows the whole run. If the app
/// despawns one of the entities, the run stands still from then on.
pub struct WindrowPlugin {
    /// Bevy builds a plugin through a shared reference.
    state: Mutex<Option<State>>,
}

/// The systems that step the run. Order yours before or after this set.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WindrowSystems;

/// How fast a [`WindrowPlugin`]'s run goes. The run itself is the same at any pace.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pace {
    /// So many ticks in each update of the app. The default is one, and zero pauses.
    TicksPerUpdate(u32),
    /// So many simulated seconds in a second of the app's `Time`. Without that resource, the run pauses.
    RealTime(f64),
}

impl Default for Pace {
    fn default() -> Self {
        Self::TicksPerUpdate(1)
    }
}

impl Message for Action {}

impl WindrowPlugin {
    /// The run goes on from where `simulation` is, with its plug-ins.
    pub fn new(simulation: Simulation) -> Self {
        Self { state: Mutex::new(Some(State::copy_of(&simulation.world))) }
    }
}

impl Plugin for WindrowPlugin {
    fn build(&self, app: &mut App) {
        app.add_message::<RunEvent>().add_message::<Action>().init_resource::<Pace>();
        if let Some(state) = self.state.lock().unwrap_or_else(PoisonError::into_inner).take() {
            state.spawn_into(app.world_mut());
        }
        app.add_systems(Update, (take_commands, step).chain().in_set(WindrowSystems));
    }
}

fn take_commands(world: &mut World, mut cursor: Local<MessageCursor<Action>>) {
    let Some((tick, is_over)) = RunView::of(world).map(|run| (run.tick(), run.outcome().is_some())) else { return };
    let actions: Vec<Action> =
        world.get_resource().iter().flat_map(|all| cursor.read(all).cloned().collect::<Vec<_>>()).collect();
    for action in actions {
        if let Err(error) = world.resource_mut::<Script>().give(tick, is_over, action) {
            tell(world, Point::default(), EventKind::CommandIgnored(error.to_string()));
        }
    }
}

fn step(world: &mut World, mut ticks_owed: Local<f64>) {
    let ticks = match world.get_resource().copied().unwrap_or_default() {
        Pace::TicksPerUpdate(ticks) => f64::from(ticks),
        Pace::RealTime(speed) => {
            world.get_resource::<Time>().map_or(0.0, |time| speed * time.delta_secs_f64() / TICK_S)
        }
    };
    *ticks_owed += if ticks > 0.0 { ticks.min(MOST_TICKS_AN_UPDATE) } else { 0.0 };
    let due = ticks_owed.floor();
    *ticks_owed -= due;
    let Some(until_tick) = RunView::of(world).map(|run| run.tick() + due as u64) else { return };
    let ticks_left = |run: &RunView| if run.outcome().is_none() { until_tick - run.tick() } else { 0 };
    while let ticks @ 1.. = ticks_left(RunView::from_world(world)) {
        schedule::tick(world, ticks);
    }
}
