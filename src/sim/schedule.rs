//! What happens in a tick, in order. The window, `run`, `batch`, the game and a user's own app all call [`tick`].

use bevy::ecs::prelude::*;
use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};
use bevy::ecs::system::ScheduleSystem;

use super::events::RunEvent;
use super::resources::Clock;
use super::turns::once;
use super::{
    commands, decision, energy, events, harvest, loads, motion, outcome, record, review, right_of_way, tracking, turns,
};

/// How often the run is checked for whether it is over.
const JUDGED_EVERY_TICKS: u64 = 20;

/// Moves the run on by 0.05 s. `advance` is the schedule [`Steps::Advance`].
///
/// Most ticks need that schedule alone, and a system costs time even when it has nothing to do. So the rest runs on demand.
pub fn tick(world: &mut World, advance: &mut Schedule) {
    let Clock { tick, has_turns, .. } = *world.resource();
    // Timed events and live commands take effect, and the fleet learns of the last tick's mishaps.
    let has_news = commands::apply_commands(world, tick);
    if has_turns || has_news {
        // Each robot that is due takes its turn through the schedules below, one after another.
        turns::take_turns(world);
    }
    advance.run(world);
    if (tick + 1).is_multiple_of(JUDGED_EVERY_TICKS) {
        once(world, outcome::judge, ());
    }
    if !world.resource::<Messages<RunEvent>>().is_empty() {
        once(world, events::log_and_count, ());
    }
}

#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Steps {
    /// In every tick, for all robots.
    Advance,
    /// For one robot that is at rest or rolls out of a row: what it wants to do next.
    Choose,
    /// One leg for that, from proposal to departure. Repeated until the robot sets off or has nothing more to try.
    Attempt,
    /// For one moving robot, every `planner.replan_m`.
    Review,
    /// For each robot, after an event or a command.
    Reconsider,
    /// After each of a robot's turns.
    Report,
}

/// A system costs time in every tick, so those for loads are left out of a run that has none.
pub fn schedules(has_hoppers: bool) -> [Schedule; 6] {
    let drive = (
        // The controller turns the reference into a speed and a turn rate.
        tracking::track,
        // Poses change. Nothing else writes one, but for a tow.
        motion::drive,
        // What the true poses swept is harvested or trampled.
        harvest::harvest,
    );
    let (drive, book) =
        (drive.chain_ignore_deferred(), (energy::drain_and_charge, record::book_time).chain_ignore_deferred());
    // First of all, each robot learns how far the way ahead is clear.
    let advance = match has_hoppers {
        true => (right_of_way::clear_ways, loads::keep_station, drive, loads::move_loads, loads::watch_tanks, book)
            .chain_ignore_deferred(),
        false => (right_of_way::clear_ways, drive, book).chain_ignore_deferred(),
    };
    let choose = (
        decision::end_leg,
        decision::read_meter,
        decision::find_way_home,
        decision::publish,
        decision::allocate,
        decision::dispatch_cart,
        decision::take_step,
    );
    let attempt = (
        decision::plan_leg,
        decision::plan_way_home,
        decision::guard,
        decision::reserve,
        decision::depart,
        decision::recover,
    );
    let review = (review::replan_way_home, review::review_service, review::break_off);
    let reconsider = (review::forget_setbacks, review::check_way_home, review::check_duty, review::break_off);
    let report = (decision::publish, events::report_faults);
    [
        in_order(Steps::Advance, advance),
        in_order(Steps::Choose, choose.chain_ignore_deferred()),
        in_order(Steps::Attempt, attempt.chain()),
        in_order(Steps::Review, review.chain()),
        in_order(Steps::Reconsider, reconsider.chain()),
        in_order(Steps::Report, report.chain()),
    ]
}

fn in_order<M>(label: Steps, systems: impl IntoScheduleConfigs<ScheduleSystem, M>) -> Schedule {
    let mut schedule = Schedule::new(label);
    schedule.set_executor(SingleThreadedExecutor::new());
    schedule.set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..Default::default() });
    schedule.add_systems(systems);
    schedule
}
