//! The scene as it now stands, the actions still to come, and those given live, which make a run's replay.

use std::collections::VecDeque;

use bevy::ecs::prelude::*;
use rand::RngExt;

use super::components::seconds;
use crate::geometry::Obstacle;
use crate::random::{Purpose, dice};
use crate::scene::{Action, Event, Scene};
use crate::vehicle::TICK_S;

pub struct Cue {
    pub tick: u64,
    pub action: Action,
    pub is_live: bool,
}

#[derive(Resource)]
pub struct Script {
    /// With live edits and new obstacles.
    pub scene: Scene,
    /// The scene at the start, with the seed and every live action so far as an event.
    pub replay: Scene,
    /// In time order.
    pub cues: VecDeque<Cue>,
    pub last_cue_tick: u64,
    /// Obstacles that wait for a robot to leave their place.
    pub held_back: Vec<Obstacle>,
    /// The robots that are on the map as obstacles.
    pub wrecks: Vec<usize>,
    /// Whether someone may still give a live command to a fleet that has stopped.
    pub awaits_commands: bool,
}

/// What the seed makes of a scene's spreads for one robot.
pub struct Luck {
    pub charge: f64,
    pub thirst: f64,
    breaks_down_s: f64,
}

impl Luck {
    pub fn new(scene: &Scene, seed: u64, robot: usize) -> Self {
        let [charge, thirst, wear]: [f64; 3] = dice(seed, robot, Purpose::Spread).random();
        let spread = &scene.spread;
        Self {
            charge: (scene.robots[robot].battery.charge + spread.charge * (2.0 * charge - 1.0)).clamp(0.0, 1.0),
            thirst: 1.0 + spread.energy_use * (2.0 * thirst - 1.0),
            breaks_down_s: -(1.0 - wear).ln() / spread.breakdowns_per_h * 3600.0,
        }
    }
}

impl Script {
    pub fn new(scene: &Scene, seed: u64) -> Self {
        let breakdowns = (0..scene.robots.len())
            .map(|robot| (Luck::new(scene, seed, robot).breaks_down_s, Action::BreakDown { robot }));
        let events = scene.events.iter().map(|event| (event.at_s, event.action.clone()));
        let timed = breakdowns.chain(events).filter(|(at_s, _)| at_s.is_finite());
        let mut cues: Vec<Cue> =
            timed.map(|(at_s, action)| Cue { tick: (at_s / TICK_S).round() as u64, action, is_live: false }).collect();
        cues.sort_by_key(|cue| cue.tick);
        let replay = Scene { seed: Some(seed), ..scene.clone() };
        Self {
            scene: scene.clone(),
            replay,
            cues: cues.into(),
            last_cue_tick: 0,
            held_back: Vec::new(),
            wrecks: Vec::new(),
            awaits_commands: false,
        }
    }

    /// Queues a live action after the timed ones of the same tick, where a replay will have it too.
    pub fn give(&mut self, tick: u64, action: Action) {
        let place = self.cues.partition_point(|cue| cue.tick <= tick);
        self.cues.insert(place, Cue { tick, action, is_live: true });
    }

    pub fn record(&mut self, cue: Cue) {
        self.last_cue_tick = cue.tick;
        if cue.is_live {
            self.replay.events.push(Event { at_s: seconds(cue.tick), action: cue.action });
        }
    }

    pub fn has_a_charger_to_return(&self) -> bool {
        self.cues.iter().any(|cue| matches!(cue.action, Action::ChargerReturns { .. }))
    }

    /// Whether something is still to happen that could get a stopped fleet going again.
    pub fn holds_hope(&self) -> bool {
        self.awaits_commands
            || self.cues.iter().any(|cue| {
                !matches!(
                    cue.action,
                    Action::BreakDown { .. }
                        | Action::ChargerFails { .. }
                        | Action::AddObstacle { .. }
                        | Action::Recall { .. }
                )
            })
    }
}
