//! What happens to every robot in every tick, in order.

use bevy::ecs::prelude::*;

use super::components::Charger;
use super::energy::{Moment, SupplyMeter};
use super::events::Reporter;
use super::motion::Bodies;
use super::resources::{Clock, Job, Shared, Yield};
use super::rig::{RigParts, rigs};
use super::script::Script;
use super::sensing::Scanner;
use super::truth::Truth;
use super::{cruise, energy, harvest, hours, loads, motion, record, sensing, tracking};
use crate::fleet::perception::Belief;
use crate::fleet::{Bays, Land, Traffic};
use crate::vehicle::TICK_S;

/// Runs one tick, and then more up to `until_tick` while nothing happens that needs a robot's turn or is worth telling.
///
/// Fetching from the world costs more than a quiet tick does, so this is one system and its steps are plain functions.
pub fn advance(
    In(until_tick): In<u64>,
    (mut robots, mut chargers): (Query<RigParts>, Query<&mut Charger>),
    (bays, script): (Res<Shared<Bays>>, Res<Script>),
    (land, traffic, bodies): (ResMut<Shared<Land>>, ResMut<Shared<Traffic>>, ResMut<Bodies>),
    (crop, job, clock, mut meter): (ResMut<Yield>, ResMut<Job>, ResMut<Clock>, ResMut<SupplyMeter>),
    (truth, belief): (ResMut<Truth>, ResMut<Shared<Belief>>),
    mut reporter: Reporter,
) {
    let (land, traffic, bodies) = (&mut **land.into_inner(), &mut **traffic.into_inner(), bodies.into_inner());
    let (crop, job, clock, reports) = (crop.into_inner(), job.into_inner(), clock.into_inner(), &mut *reporter);
    let (mut rigs, mut chargers) = (rigs(&mut robots), chargers.iter_mut().map(Mut::into_inner).collect::<Vec<_>>());
    chargers.sort_unstable_by_key(|charger| charger.number);
    let has_hoppers = rigs.iter().any(|rig| rig.robot.spec.hopper.is_some());
    let (truth, belief, has_lidars) =
        (truth.into_inner(), &mut **belief.into_inner(), rigs.iter().any(|rig| rig.robot.spec.lidar.is_some()));
    if bodies.are_stale || clock.tick == 0 {
        rigs.iter_mut().filter_map(|rig| rig.sensor.scanner.as_mut()).for_each(Scanner::look_afresh);
        *bodies = Bodies::of(&rigs);
    }
    loop {
        let tick = clock.tick;
        // Each robot learns how far the way ahead is clear.
        rigs.iter_mut().for_each(|rig| traffic.clear_way(rig.robot.number, rig.follower));
        let mut moment = Moment { tick, time_s: clock.time_s() + TICK_S / 2.0, is_break: false };
        if land.hours.has_breaks() {
            let shift = land.hours.shift_at(moment.time_s);
            moment.is_break = moment.time_s < shift.from_s;
            hours::keep_hours(&mut rigs, shift, moment.time_s, reports);
        }
        if has_lidars {
            sensing::sense(&mut rigs, truth, belief, (tick, clock.time_s()), reports);
        }
        if has_hoppers {
            loads::keep_station(&mut rigs);
        }
        for rig in &mut rigs {
            let has_rolled_on = !moment.is_break && cruise::roll_on(rig, bodies, tick);
            if !has_rolled_on && !cruise::stands_on(rig) {
                // The controller turns the reference into a speed and a turn rate.
                let mut intent = tracking::track(rig);
                intent.cutting &= !moment.is_break;
                // The pose changes. Besides this, only cruising and a tow write one.
                motion::drive(rig, intent, &truth.map, bodies, tick, reports);
            }
            // What the true pose swept is harvested or trampled.
            if harvest::harvest(rig, land, (crop, bodies), reports) {
                job.worked_until_tick = tick + 1;
            }
        }
        truth.move_walkers(moment.time_s + TICK_S / 2.0);
        if !truth.passers.is_empty() {
            sensing::watch_walkers(&mut rigs, &truth.passers, reports);
        }
        if has_hoppers {
            loads::move_loads(&mut rigs, &bays, script.scene.fields(), tick, job);
            loads::watch_tanks(&rigs, land, reports);
        }
        let fleet_charge =
            energy::drain_and_charge(&mut rigs, (&mut chargers, &mut meter), (&bays, land), moment, reports);
        if job.done_tick() == tick + 1 {
            job.final_charge = Some(fleet_charge);
        }
        record::book_time(&mut rigs, clock, moment.is_break, reports);
        if clock.tick >= until_tick || clock.has_turns || !reports.is_empty() {
            return;
        }
    }
}
