//! What robots and chargers are made of.

use std::ops::Range;

use bevy::ecs::component::{Mutable, StorageType};
use bevy::ecs::prelude::*;

use super::Activity;
use crate::field::Stroke;
use crate::fleet::allocation::Assignment;
use crate::fleet::haulage::CartState;
use crate::fleet::service::ServiceState;
use crate::fleet::{Load, Mission, Navigator, Orders, Replaceable, Spec, Status};
use crate::geometry::{Piece, Point, Pose};
use crate::random::Rng;
use crate::vehicle::{Controller, Follower, Twist};

/// The layers above know nothing of Bevy, so their types become components here.
macro_rules! components {
    ($($type:ty),*) => {$(
        impl Component for $type {
            const STORAGE_TYPE: StorageType = StorageType::Table;
            type Mutability = Mutable;
        }
    )*};
}

components!(Status, Orders, Assignment, Mission, ServiceState, Navigator, Follower, Stroke, Load, CartState);

/// Marks a robot's entity. It also has a [`Motion`], a [`Charge`] and an [`Activity`].
#[derive(Component, Clone, Debug)]
pub struct Robot {
    pub(crate) number: usize,
    pub(crate) spec: Spec,
    /// Set while the scene has parameters for it that can change only at rest.
    pub(crate) awaits_refit: bool,
}

impl Robot {
    /// Its place in the scene, from 0.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its own name, or one made from its number.
    pub fn name(&self) -> &str {
        &self.spec.name
    }
}

/// The robot's controller.
#[derive(Component, Clone)]
pub struct Tracker {
    pub controller: Replaceable<dyn Controller>,
    /// Whether it is the one that the scene names, which has nothing to say to a robot that is on its line.
    pub is_the_scenes: bool,
    /// The ticks until an overruled plug-in is reported again.
    pub quiet_ticks: u32,
    /// How far the robot can go before it could touch anything. Kept up only for a plug-in.
    pub room_m: f64,
}

/// Where a robot is and how it moves.
#[derive(Component, Clone, Debug)]
pub struct Motion {
    pub(crate) pose: Pose,
    pub(crate) previous: Pose,
    pub(crate) estimate: Pose,
    pub(crate) twist: Twist,
    /// The curvature that its wheels are steered to, if they take time to turn.
    pub(crate) wheels_per_m: f64,
    pub(crate) cutting: bool,
    /// Whether it drove straight and at its desired pose's speed in the last tick, with no slip.
    pub(crate) is_on_course: bool,
    /// Whether it is off any leg: driven by hand, or stopped by a collision.
    pub(crate) is_adrift: bool,
    pub(crate) is_touching: bool,
    pub(crate) rng: Rng,
}

impl Motion {
    /// Its true pose.
    pub fn pose(&self) -> Pose {
        self.pose
    }

    /// Where its encoders and fixes say that it is.
    pub fn estimate(&self) -> Pose {
        self.estimate
    }

    /// What its wheels did in the last tick.
    pub fn twist(&self) -> Twist {
        self.twist
    }

    /// Whether its cutter was on in the last tick.
    pub fn is_cutting(&self) -> bool {
        self.cutting
    }

    pub(crate) fn at_rest(pose: Pose, rng: Rng) -> Self {
        let (twist, wheels_per_m, cutting, is_on_course, is_adrift, is_touching) = Default::default();
        Self {
            pose,
            previous: pose,
            estimate: pose,
            twist,
            wheels_per_m,
            cutting,
            is_on_course,
            is_adrift,
            is_touching,
            rng,
        }
    }

    pub(crate) fn is_still(&self) -> bool {
        self.twist == Twist::default()
    }

    pub(crate) fn wheels(&self) -> Piece {
        self.twist.over_a_tick()
    }
}

/// What a robot's battery holds.
#[derive(Component, Clone, Debug)]
pub struct Charge {
    pub(crate) level_wh: f64,
    pub(crate) capacity_wh: f64,
    /// The true cost of a metre, over its battery's rating.
    pub(crate) consumption: f64,
    /// The charger that it stands at, if any. Looked up once each time that it stops.
    pub(crate) dock: Option<Option<usize>>,
    /// What it has cut in this tick, and has yet to pay for.
    pub(crate) cut_kg: f64,
}

impl Charge {
    /// What it holds now.
    pub fn level_wh(&self) -> f64 {
        self.level_wh
    }

    /// What it holds when it is full.
    pub fn capacity_wh(&self) -> f64 {
        self.capacity_wh
    }
}

/// Whether the robot's leg leads towards a charger, and whose path it follows.
#[derive(Component, Clone, Debug, Default)]
pub struct Homeward {
    /// None for any other leg. Else the stretches, in metres from its start, that are not the planner's.
    pub by_fallback: Option<Vec<Range<f64>>>,
    /// The odometer's reading at its start.
    pub began_at_m: f64,
}

/// A robot's figures so far.
#[derive(Component, Clone, Debug, Default)]
pub struct Totals {
    pub ticks: [u64; Activity::ALL.len()],
    pub driven_m: f64,
    /// The square of its true distance from its line, summed over the ticks in which it cut along one.
    pub off_line_m2: f64,
    pub home_m: f64,
    pub home_m_by_planner: f64,
    pub drawn_wh: f64,
    pub lowest_wh: f64,
    pub charges: u32,
    pub collisions: u32,
    pub strandings: u32,
    pub plug_in_faults: u32,
    pub gathered_kg: f64,
    pub delivered_kg: f64,
    /// A cart: what it has taken in, and the part of that while it drove.
    pub received_kg: f64,
    pub received_on_the_go_kg: f64,
    /// Driven in a field with a load and the cutter off.
    pub laden_m: f64,
    pub stops_for_people: u32,
    /// What slowing and standing for them has cost it.
    pub held_for_people_s: f64,
    /// While it moved.
    pub closest_walker_m: Option<f64>,
}

/// A charger's entity.
#[derive(Component, Clone, Debug)]
pub struct Charger {
    pub(crate) number: usize,
    pub(crate) at: Point,
    pub(crate) is_working: bool,
    pub(crate) robot: Option<usize>,
    pub(crate) busy_ticks: u64,
    /// Summed over the robots in its queue.
    pub(crate) queued_ticks: u64,
    pub(crate) given_wh: f64,
}

impl Charger {
    /// Its place in the scene, from 0.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Where its bay is.
    pub fn at(&self) -> Point {
        self.at
    }

    /// False from when it fails until it returns.
    pub fn is_working(&self) -> bool {
        self.is_working
    }

    /// The robot that it charged in the last tick.
    pub fn robot(&self) -> Option<usize> {
        self.robot
    }
}
