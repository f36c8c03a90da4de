//! What happens in a tick, in order. The window, `run`, `batch`, the game and a user's own app all call [`tick`].

use bevy::ecs::prelude::*;
use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, SingleThreadedExecutor};
use bevy::ecs::system::ScheduleSystem;

use super::advance::advance;
use super::events::RunEvent;
use super::resources::{Clock, Shared, seconds};
use super::steps::{Steps, once};
use super::{commands, decision, discoveries, events, gleaning, hours, judge, review, turns};
use crate::fleet::Land;

/// How often the run is checked for whether it is over.
const JUDGED_EVERY_TICKS: u64 = 20;

/// Moves the run on by a tick of 0.05 s, or by up to `most_ticks` while nothing happens. The run is the same either way.
pub fn tick(world: &mut World, most_ticks: u64) {
    let Clock { tick, has_turns, asleep_until_tick, .. } = *world.resource();
    // Timed events and live commands take effect, and the fleet learns of the last tick's mishaps.
    let has_news = commands::apply_commands(world, tick);
    if has_news {
        world.resource_mut::<Clock>().asleep_until_tick = 0;
    } else if tick < asleep_until_tick {
        // A night in which nothing moves passes in one step.
        let until_tick = tick.saturating_add(most_ticks).min(asleep_until_tick).min(commands::next_cue_tick(world));
        return once(world, hours::sleep, until_tick);
    }
    if has_turns || has_news {
        // Each robot that is due takes its turn through the schedules below, one after another.
        turns::take_turns(world);
    }
    let judged_tick = (tick + 1).next_multiple_of(JUDGED_EVERY_TICKS);
    let until_tick = tick.saturating_add(most_ticks).min(judged_tick).min(commands::next_due_tick(world, tick));
    once(world, advance, until_tick);
    if world.resource::<Clock>().tick == judged_tick && judge::may_be_over(world, judged_tick) {
        gleaning::look_over(world);
        once(world, judge::judge, ());
        if world.resource::<Shared<Land>>().hours.break_left_s(seconds(judged_tick)) > 0.0 {
            once(world, hours::choose_hours_to_charge, ());
            once(world, hours::fall_asleep, ());
        }
    }
    if !world.resource::<Messages<RunEvent>>().is_empty() {
        once(world, events::log_and_count, ());
    }
}

pub fn schedules() -> [Schedule; 5] {
    let choose = (
        decision::end_leg,
        decision::read_meter,
        decision::foresee_lull,
        decision::find_way_home,
        decision::publish,
        decision::allocate,
        discoveries::bend_rows,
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
