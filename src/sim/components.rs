//! What robots and chargers are made of, and what they share.
//!
//! All robots have the same components and none is ever despawned, so queries visit them in the scene's order.

use std::ops::{Deref, DerefMut};

use bevy::ecs::prelude::*;

use super::{Activity, Outcome};
use crate::field::{CropArea, Stroke, Tally};
use crate::fleet::{Bay, Kit, Land, Log, Navigator, Pilot, Shares, Spec, Traffic};
use crate::geometry::{Piece, Point, Pose};
use crate::random::Dice;
use crate::vehicle::{Follower, TICK_S, Twist};

/// The layers above know nothing of Bevy, so their types are wrapped.
macro_rules! wrap {
    ($(#[$doc:meta])* $name:ident($inner:ty)) => {
        $(#[$doc])*
        #[derive(Component)]
        pub struct $name(pub $inner);

        impl Deref for $name {
            type Target = $inner;
            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl DerefMut for $name {
            fn deref_mut(&mut self) -> &mut $inner {
                &mut self.0
            }
        }
    };
}

wrap!(
    /// What the robot is doing, and why.
    Mind(Pilot)
);
wrap!(
    /// The robot's own planner, with its own forest and its way home.
    Planner(Navigator)
);
wrap!(
    /// The leg being driven, and the desired pose on it.
    Tracker(Follower)
);
wrap!(Charger(Bay));

#[derive(Component)]
pub struct Robot {
    pub number: usize,
    pub spec: Spec,
    /// Which of the farm's kits it uses.
    pub kit: usize,
    /// Set while the scene has parameters for it that can change only at rest.
    pub awaits_refit: bool,
}

/// What the tracker asks of the next tick.
#[derive(Component, Default)]
pub struct Intent {
    pub twist: Twist,
    pub cutting: bool,
}

#[derive(Component)]
pub struct Motion {
    pub pose: Pose,
    pub previous: Pose,
    /// Where its encoders and fixes say that it is.
    pub believed: Pose,
    /// What its wheels did in the last tick.
    pub twist: Twist,
    pub cutting: bool,
    /// Whether it is off any leg: driven by hand, or stopped by a collision.
    pub is_adrift: bool,
    pub is_touching: bool,
    pub dice: Dice,
}

impl Motion {
    pub fn at_rest(pose: Pose, dice: Dice) -> Self {
        let (twist, cutting, is_adrift, is_touching) = Default::default();
        Self { pose, previous: pose, believed: pose, twist, cutting, is_adrift, is_touching, dice }
    }

    pub fn is_still(&self) -> bool {
        self.twist == Twist::default()
    }

    pub fn wheels(&self) -> Piece {
        self.twist.over_a_tick()
    }
}

#[derive(Component, Default)]
pub struct Cutter(pub Stroke);

#[derive(Component)]
pub struct Charge {
    pub level_wh: f64,
    /// The true cost of a metre, over its battery's rating.
    pub thirst: f64,
    /// The charger that it stands at, if any. Looked up once each time that it stops.
    pub dock: Option<Option<usize>>,
}

/// A robot's figures so far.
#[derive(Component, Clone, Debug, Default)]
pub struct Ledger {
    pub activity: Activity,
    pub ticks: [u64; Activity::ALL.len()],
    pub driven_m: f64,
    pub drawn_wh: f64,
    pub lowest_wh: f64,
    pub collisions: u32,
    pub strandings: u32,
}

/// A charger's figures so far.
#[derive(Component, Clone, Debug, Default)]
pub struct Usage {
    pub busy_ticks: u64,
    /// Summed over the robots in its queue.
    pub queued_ticks: u64,
    pub given_wh: f64,
    /// The last tick in which it charged a robot.
    pub last_tick: Option<u64>,
}

/// The entities, in the scene's order.
#[derive(Resource, Default)]
pub struct Roster {
    pub robots: Vec<Entity>,
    pub chargers: Vec<Entity>,
}

/// What the fleet knows and has agreed.
#[derive(Resource)]
pub struct Farm {
    /// Ticks completed.
    pub tick: u64,
    pub seed: u64,
    pub land: Land,
    pub kits: Vec<Kit>,
    pub traffic: Traffic,
    pub shares: Shares,
    pub log: Log,
    /// The tick by which the last row or route had advanced.
    pub worked_until_tick: u64,
    /// Whether a robot has stranded, collided or is adrift, so that the next tick must look to it.
    pub has_mishap: bool,
    pub outcome: Option<Outcome>,
}

impl Farm {
    pub fn time_s(&self) -> f64 {
        seconds(self.tick)
    }
}

/// Divides, so that whole ticks print as short decimals.
pub fn seconds(ticks: u64) -> f64 {
    ticks as f64 / (1.0 / TICK_S)
}

/// What has truly become of the crop.
#[derive(Resource)]
pub struct Yield {
    pub area: CropArea,
    pub tally: Tally,
    /// Some of the places where crop was trampled, for drawing.
    pub trampled_spots: Vec<Point>,
}
