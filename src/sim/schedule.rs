//! What happens in a tick, in order. The window, `run`, `batch` and the game all step this one schedule.

use bevy::ecs::prelude::*;
use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};

use super::{commands, decide, energy, harvest, motion, record, right_of_way, tracking};

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
struct Tick;

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    /// Timed events and live commands take effect, and the fleet learns of the last tick's mishaps.
    Command,
    /// Each robot at rest, or rolling out of a row, picks its next leg.
    Decide,
    /// Each moving robot plans its way home again, and may turn back.
    Plan,
    /// Each robot learns how far the way ahead is clear.
    Yield,
    /// The backstepping tracker turns the desired pose into speed and turn rate.
    Track,
    /// Poses change. Nothing else writes one, but for a tow.
    Move,
    /// What the true poses swept is harvested or trampled.
    Harvest,
    /// Batteries drain and charge.
    Energy,
    /// Time is booked, and the run ends if it is over.
    Record,
}

pub fn tick_schedule() -> Schedule {
    use Phase::*;
    let mut schedule = Schedule::new(Tick);
    schedule.set_executor(SingleThreadedExecutor::new());
    schedule.set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..Default::default() });
    schedule.configure_sets((Command, Decide, Plan, Yield, Track, Move, Harvest, Energy, Record).chain());
    for plugin in [
        commands::plugin,
        decide::plugin,
        right_of_way::plugin,
        tracking::plugin,
        motion::plugin,
        harvest::plugin,
        energy::plugin,
        record::plugin,
    ] {
        plugin(&mut schedule);
    }
    schedule
}
