//! What all robots share, each part a resource of its own.

use bevy::ecs::prelude::*;
use bevy::prelude::{Deref, DerefMut};

use super::Outcome;
use crate::field::{CoverageGrid, CropArea};
use crate::geometry::{Obstacle, Point};
use crate::vehicle::TICK_S;

/// Makes a resource of a type from the layers above, which know nothing of Bevy.
#[derive(Resource, Clone, Deref, DerefMut)]
pub struct Shared<T: Send + Sync + 'static>(pub T);

/// The entities, in the scene's order.
#[derive(Resource, Default)]
pub struct Roster {
    pub robots: Vec<Entity>,
    pub chargers: Vec<Entity>,
}

/// The robot that the systems of every schedule but the tick act for.
#[derive(Resource, Clone, Copy, Debug)]
pub struct Turn {
    pub robot: usize,
    pub entity: Entity,
}

#[derive(Resource, Clone, Default)]
pub struct Mishaps {
    /// Whether a robot has stranded, collided or is adrift, so that the next tick must look to it.
    pub need_attention: bool,
    /// Obstacles that wait for a robot to leave their place.
    pub held_back: Vec<Obstacle>,
    /// The robots that are on the map as obstacles.
    pub wrecks: Vec<usize>,
}

/// What every system may want to know of the tick.
#[derive(Resource, Clone, Copy)]
pub struct Clock {
    /// Ticks completed.
    pub tick: u64,
    /// Whether any robot is due for a turn in the next tick.
    pub has_turns: bool,
    /// The last tick in which a robot moved or changed what it does.
    pub stirred_tick: u64,
    /// Until then nothing happens but for commands.
    pub asleep_until_tick: u64,
}

impl Default for Clock {
    fn default() -> Self {
        Self { tick: 0, has_turns: true, stirred_tick: 0, asleep_until_tick: 0 }
    }
}

impl Clock {
    pub fn time_s(&self) -> f64 {
        seconds(self.tick)
    }
}

/// Divides, so that whole ticks print as short decimals.
pub fn seconds(ticks: u64) -> f64 {
    ticks as f64 / (1.0 / TICK_S)
}

#[derive(Resource, Clone, Default)]
pub struct Job {
    /// The tick by which the last row or route had advanced.
    pub worked_until_tick: u64,
    /// The tick by which the last load had reached a depot.
    pub delivered_until_tick: u64,
    /// The share of all batteries that was full at [`Self::done_tick`].
    pub final_charge: Option<f64>,
    /// When the plan at the start expected the last cut or delivery.
    pub expected_done_s: Option<f64>,
    /// Whether the fields have been looked over for crop that the passes missed.
    pub has_looked_over: bool,
    pub outcome: Option<Outcome>,
}

impl Job {
    /// The tick of the last cut or delivery so far.
    pub fn done_tick(&self) -> u64 {
        self.worked_until_tick.max(self.delivered_until_tick)
    }
}

/// What has truly become of the crop.
#[derive(Resource, Clone)]
pub struct Yield {
    /// The fields' area, less the obstacles in them.
    pub field_m2: f64,
    pub area: CropArea,
    pub grid: CoverageGrid,
    /// The true yield over that which the scene states.
    pub factor: f64,
    /// What was cut into a tank that had no room for it.
    pub spilled_kg: f64,
    /// Some of the places where crop was trampled, for drawing.
    pub trampled_spots: Vec<Point>,
}
