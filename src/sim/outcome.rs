//! When a run is over, and in a word how it went. Every run ends: done, given up, stalled or out of time.

use bevy::ecs::prelude::*;
use serde::{Deserialize, Serialize};

use super::components::{Charge, Charger, Farm, Mind, Motion, Planner, Robot, seconds};
use super::script::Script;
use crate::fleet::{Duty, Task};

/// The least time without any work done after which a fleet counts as stalled.
const STALL_S: f64 = 1800.0;
const JUDGED_EVERY_TICKS: u64 = 20;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// Every row is cut and every route driven, and every robot can still reach a charger.
    Complete,
    /// Some work is left that no robot can get to, or get home from.
    Unreachable,
    /// Some work is left for which there is no charge to be had.
    OutOfEnergy,
    /// A battery ran flat.
    Stranded,
    /// Some work is left, and every robot has broken down.
    BrokenDown,
    /// The work is done, but a robot can reach no charger.
    CutOff,
    /// Nothing was done for a long time, though some robots had not given up.
    Stalled,
    /// The scene's time limit was reached.
    OutOfTime,
}

impl Outcome {
    /// The word that stands for it in reports.
    pub fn word(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Unreachable => "unreachable",
            Self::OutOfEnergy => "out-of-energy",
            Self::Stranded => "stranded",
            Self::BrokenDown => "broken-down",
            Self::CutOff => "cut-off",
            Self::Stalled => "stalled",
            Self::OutOfTime => "out-of-time",
        }
    }
}

type Fleet<'w, 's> = Query<'w, 's, (&'static Robot, &'static Mind, &'static Motion, &'static Planner, &'static Charge)>;

pub fn judge(mut farm: ResMut<Farm>, script: Res<Script>, robots: Fleet, chargers: Query<&Charger>) {
    if !farm.tick.is_multiple_of(JUDGED_EVERY_TICKS) {
        return;
    }
    let is_done = || {
        farm.land.crop.rows().iter().all(|row| row.left.is_empty())
            && robots.iter().all(|(robot, mind, ..)| robot.spec.task == Task::Harvest || mind.has_done_errand())
    };
    let has_stopped = robots.iter().all(|(_, mind, motion, ..)| match mind.duty {
        Duty::Manual { .. } => is_done(),
        _ => !mind.is_on_duty() && motion.is_still(),
    });
    let idle_s = seconds(farm.tick.saturating_sub(farm.worked_until_tick.max(script.last_cue_tick)));
    let is_stalled = idle_s > STALL_S && idle_s > STALL_S + longest_pause_s(&farm, &robots, &chargers);
    let is_late = farm.time_s() >= script.scene.time_limit_h * 3600.0;
    if !(has_stopped || is_stalled || is_late) {
        return;
    }
    let is_done = is_done();
    let any = |test: fn(&Mind) -> bool| robots.iter().any(|(_, mind, ..)| test(mind));
    let is_cut_off = robots.iter().any(|(robot, mind, _, planner, charge)| {
        mind.duty == Duty::Parked && planner.is_cut_off(&farm.kits[robot.kit], charge.level_wh)
    });
    let may_go_on = if is_done { is_cut_off && script.has_a_charger_to_return() } else { script.holds_hope() };
    if may_go_on && !is_late {
        return;
    }
    // If a harvester that can get about has energy to spare, then what it left is out of its reach.
    let has_one_to_spare = robots.iter().any(|(robot, mind, _, planner, _)| {
        robot.spec.task == Task::Harvest
            && mind.duty == Duty::Parked
            && !mind.lacks_energy()
            && planner.from_rest.is_some()
    });
    let lacks_energy = robots.iter().any(|(robot, mind, ..)| {
        !mind.is_wreck() && mind.lacks_energy() && (robot.spec.task != Task::Harvest || !has_one_to_spare)
    });
    farm.outcome = Some(match () {
        () if any(|mind| mind.duty == Duty::Stranded) => Outcome::Stranded,
        () if is_done && is_cut_off => Outcome::CutOff,
        () if is_done => Outcome::Complete,
        () if is_late && !has_stopped => Outcome::OutOfTime,
        () if !has_stopped => Outcome::Stalled,
        () if !robots.is_empty() && !any(|mind| !mind.is_wreck()) => Outcome::BrokenDown,
        () if lacks_energy => Outcome::OutOfEnergy,
        () => Outcome::Unreachable,
    });
}

/// The longest that a healthy fleet goes without work: a robot driving home and filling up at the slowest charger.
fn longest_pause_s(farm: &Farm, robots: &Fleet, chargers: &Query<&Charger>) -> f64 {
    let round_trip_m = 8.0 * farm.land.map.bounds().size().length();
    let pause_s = |robot: &Robot| {
        let battery = &robot.spec.battery;
        let filling_s = chargers
            .iter()
            .map(|charger| battery.charge_time_s(charger.power_w, 0.0, battery.fullest_wh(charger.power_w)));
        2.0 * filling_s.fold(0.0, f64::max) + round_trip_m / robot.spec.speed_mps(false)
    };
    robots.iter().map(|(robot, ..)| pause_s(robot)).fold(0.0, f64::max)
}
