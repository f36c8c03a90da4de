//! The autopilot's parameters that a mission relies on, as a file that Mission Planner and MAVProxy load.

use std::io::{self, Write};

use super::mission::{JERK_RAMP_S, MissionSettings};
use super::route::{Route, Stage};
use crate::scene::rings;
use crate::vehicle::{Drive, SPIN_RAD_PER_S};

/// How near a waypoint the rover passes. ArduPilot's own 2 m would cut every corner.
const WAYPOINT_RADIUS_M: f64 = 0.05;
/// A sharper corner is taken on the spot, by a rover that can.
const PIVOT_ANGLE_DEG: f64 = 30.0;
const RELAY_FUNCTION: f64 = 1.0;
const FENCE_OF_SHAPES: f64 = 4.0;
const FENCE_ACTION_HOLD: f64 = 2.0;

pub const HOLD_WARNING: &str =
    "Hold, a failsafe and a breach of the fence stop the wheels but not the cutter: its relay stays on.";

pub struct Parameters<'a> {
    /// The robot's, fit to print.
    pub name: &'a str,
    pub drive: Drive,
    pub routes: &'a [Route],
    pub settings: MissionSettings,
    pub fence_margin_m: f64,
    /// Whether the mission brings its own fence.
    pub has_fence: bool,
}

impl Parameters<'_> {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "# ArduPilot Rover parameters for {}'s mission. Load them before it.", self.name)?;
        writeln!(out, "# {HOLD_WARNING}")?;
        let mut group = |why: &str, values: &[(&str, f64)]| {
            writeln!(out, "# {why}")?;
            values.iter().try_for_each(|&(name, value)| writeln!(out, "{name},{}", rings::rounded(value, 1e4)))
        };
        let speed = self.settings.speed;
        let speeds_mps = self.routes.iter().flat_map(|route| &route.stages).filter_map(|stage| match stage {
            Stage::Drive(manner, _) => Some(manner.speed_mps),
            Stage::Stay { .. } => None,
        });
        group(
            "Entering Auto, as after Hold, goes on at this speed: the slowest of the mission.",
            &[("WP_SPEED", speeds_mps.fold(speed.travel_mps, f64::min))],
        )?;
        let [accel, jerk] = [speed.accel_mps2, speed.accel_mps2 / JERK_RAMP_S];
        group(
            "The mission slows down for a row as early as this braking needs.",
            &[("WP_ACCEL", accel), ("WP_JERK", jerk), ("ATC_ACCEL_MAX", accel), ("ATC_DECEL_MAX", accel)],
        )?;
        group("Waypoints in a bend are close together.", &[("WP_RADIUS", WAYPOINT_RADIUS_M)])?;
        match self.drive {
            Drive::Car { .. } => group(
                "The rover steers like a car.",
                &[("TURN_RADIUS", self.drive.turn_radius_m()), ("WP_PIVOT_ANGLE", 0.0)],
            ),
            Drive::Differential { .. } => group(
                "The rover turns on the spot at a corner.",
                &[("WP_PIVOT_ANGLE", PIVOT_ANGLE_DEG), ("WP_PIVOT_RATE", SPIN_RAD_PER_S.to_degrees())],
            ),
        }?;
        group(
            "A mission goes on where it was stopped, and the rover stands still at its end.",
            &[("MIS_RESTART", 0.0), ("MIS_DONE_BEHAVE", 0.0)],
        )?;
        let relay = format!("RELAY{}", u16::from(self.settings.relay) + 1);
        group(
            &format!("The cutter's relay starts off. Set {relay}_PIN to the pin that it is wired to."),
            &[(&format!("{relay}_FUNCTION"), RELAY_FUNCTION), (&format!("{relay}_DEFAULT"), 0.0)],
        )?;
        group("A wider margin would stop the rover on its route.", &[("FENCE_MARGIN", self.fence_margin_m)])?;
        if !self.has_fence {
            return Ok(());
        }
        group(
            "The plan's fence applies, with no circle round home. A breach stops the rover where it is.",
            &[("FENCE_ENABLE", 1.0), ("FENCE_TYPE", FENCE_OF_SHAPES), ("FENCE_ACTION", FENCE_ACTION_HOLD)],
        )
    }
}
