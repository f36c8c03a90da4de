//! Books where each tick's time went, advances the clock, and ends the run when it is over.

use bevy::ecs::prelude::*;

use super::Activity;
use super::components::{Charger, Farm, Ledger, Mind, Motion, Tracker, Usage};
use super::outcome::judge;
use super::schedule::Phase;
use crate::fleet::Duty;

pub fn plugin(schedule: &mut Schedule) {
    schedule.add_systems((book_time, judge).chain().in_set(Phase::Record));
}

fn book_time(
    mut farm: ResMut<Farm>,
    mut robots: Query<(&Mind, &Motion, &Tracker, &mut Ledger)>,
    mut chargers: Query<(&Charger, &mut Usage)>,
) {
    for (mind, motion, tracker, mut ledger) in &mut robots {
        let activity = activity(mind, motion, tracker);
        ledger.activity = activity;
        ledger.ticks[activity as usize] += 1;
    }
    for (charger, mut usage) in &mut chargers {
        usage.queued_ticks += charger.queue.iter().filter(|waiter| waiter.is_there).count() as u64;
    }
    farm.tick += 1;
}

fn activity(mind: &Mind, motion: &Motion, tracker: &Tracker) -> Activity {
    match mind.duty {
        Duty::BrokenDown => Activity::Broken,
        Duty::Stranded => Activity::Stranded,
        Duty::Manual { .. } => Activity::Manual,
        Duty::Parked => Activity::Parked,
        _ if tracker.is_held() => Activity::Yielding,
        _ if motion.cutting => Activity::Cutting,
        Duty::Harvesting { is_turn: true, .. } => Activity::Turning,
        Duty::Harvesting { .. } | Duty::Touring { .. } | Duty::Docking { .. } => Activity::Travelling,
        _ if tracker.leg().is_some() => Activity::Travelling,
        Duty::Charging { .. } => Activity::Charging,
        Duty::Queueing { .. } => Activity::Queueing,
        Duty::Free if mind.setbacks > 0 => Activity::Yielding,
        Duty::Free | Duty::StandingBy => Activity::Idle,
    }
}
