//! What can happen to a scene while it runs.

use serde::{Deserialize, Serialize};

use super::Walker;
use crate::geometry::{Obstacle, Point};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Event {
    pub at_s: f64,
    pub action: Action,
}

/// A change to a running scene, timed by an event or given live. Robots, chargers and depots count from 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Action {
    /// The charger gives no power until it returns.
    ChargerFails {
        /// Which one.
        charger: usize,
    },
    /// The charger works again.
    ChargerReturns {
        /// Which one.
        charger: usize,
    },
    /// The depot takes no loads until it opens.
    DepotCloses {
        /// Which one.
        depot: usize,
    },
    /// The depot takes loads again.
    DepotOpens {
        /// Which one.
        depot: usize,
    },
    /// From now on the crop yields more or less than the scene states. Each robot learns that as it cuts.
    YieldChanges {
        /// How many times as much.
        factor: f64,
    },
    /// The robot stops, becomes an obstacle and gives up its rows.
    BreakDown {
        /// Which one.
        robot: usize,
    },
    /// A robot that has broken down works again, from where it stands.
    Repair {
        /// Which one.
        robot: usize,
    },
    /// The robot is put down beside a charger, mended and with enough charge to dock.
    Tow {
        /// Which one.
        robot: usize,
    },
    /// The obstacle appears as soon as no robot stands there or could not brake for it.
    AddObstacle {
        /// Its shape and place.
        obstacle: Obstacle,
    },
    /// The obstacle appears, and the fleet is not told. It is ignored where a robot stands.
    AddUnmapped {
        /// Its shape and place.
        obstacle: Obstacle,
    },
    /// The unmapped obstacle that is nearest to a place is taken away, and the fleet is not told.
    RemoveUnmapped {
        /// The place.
        at: Point,
    },
    /// A walker sets out.
    SendWalker {
        /// Its `start_s` counts from this action.
        walker: Walker,
    },
    /// Driving within a circle costs more.
    Mud {
        /// The middle of the circle.
        center: Point,
        /// Its radius.
        radius_m: f64,
        /// How many times as much a metre costs there.
        factor: f64,
    },
    /// The robot leaves its work and charges.
    Recall {
        /// Which one.
        robot: usize,
        /// Where. With None, the robot picks.
        #[serde(default)]
        charger: Option<usize>,
    },
    /// Changes one parameter, as `--set` does.
    Set {
        /// A parameter that may change during a run, such as `robots.*.speed.travel_mps`.
        path: String,
        /// Its new value, as RON.
        value: String,
    },
    /// Drives the robot by hand until the next such action.
    Steer {
        /// Which one.
        robot: usize,
        /// The share of its top speed, from −1 to 1.
        throttle: f64,
        /// The share of its steering limit, from −1 to 1. Positive is to the left.
        steer: f64,
        /// Whether the cutter is on.
        cutter: bool,
    },
    /// Hands the robot back to the autopilot.
    Release {
        /// Which one.
        robot: usize,
    },
}
