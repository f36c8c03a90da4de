//! Gives each pilot its turn: to decide between legs, and to watch its way home when moving.

use bevy::ecs::prelude::*;

use super::bridge::Bridge;
use super::components::{Mind, Motion, Planner, Tracker};
use super::schedule::Phase;
use super::script::Script;
use crate::fleet::Duty;

pub fn plugin(schedule: &mut Schedule) {
    schedule.add_systems((choose_next_legs.in_set(Phase::Decide), replan_way_home.in_set(Phase::Plan)));
}

fn choose_next_legs(mut bridge: Bridge, script: Res<Script>) {
    let now_s = bridge.farm.time_s();
    let is_due = |mind: &Mind, tracker: &Tracker, motion: &Motion| {
        let is_ready = if tracker.leg().is_none() { mind.wake_s <= now_s } else { tracker.has_begun_to_coast() };
        is_ready && mind.is_on_duty() && !motion.is_adrift
    };
    let crew = bridge.crew.iter().filter(|crew| is_due(crew.mind, crew.tracker, crew.motion));
    for robot in crew.map(|crew| crew.robot.number).collect::<Vec<_>>() {
        let crew = bridge.crew(robot);
        if crew.tracker.leg().is_none() {
            bridge.refit_if_due(robot, &script.scene);
            read_the_meter(&mut bridge, robot);
            find_the_charger(&mut bridge, robot);
            bridge.pilot(robot, |cockpit| cockpit.decide());
        } else if !crew.robot.awaits_refit && matches!(crew.mind.duty, Duty::Harvesting { .. }) {
            read_the_meter(&mut bridge, robot);
            bridge.pilot(robot, |cockpit| cockpit.roll_on());
        }
    }
}

/// One leg on the battery's meter shows a robot what a metre really costs it.
fn read_the_meter(bridge: &mut Bridge, robot: usize) {
    let mut crew = bridge.crew(robot);
    if crew.tracker.odometer_m > 0.0 && crew.robot.spec.thirst != crew.charge.thirst {
        crew.robot.spec.thirst = crew.charge.thirst;
        bridge.pilot(robot, |cockpit| cockpit.cost_plans_again());
    }
}

/// A charger tells an arriving robot where it really is. One that has missed the bay sets out again from there.
fn find_the_charger(bridge: &mut Bridge, robot: usize) {
    let mut crew = bridge.crew(robot);
    if let Duty::Docking { charger } = crew.mind.duty {
        let pose = crew.motion.pose;
        crew.motion.believed = pose;
        if !bridge.bay(charger).docks(&pose) {
            bridge.anchor(robot);
        }
    }
}

fn replan_way_home(mut bridge: Bridge) {
    let is_due = |tracker: &Tracker, planner: &Planner| tracker.odometer_m > planner.replan_at_m;
    let crew = bridge.crew.iter().filter(|crew| is_due(crew.tracker, crew.planner) && !crew.mind.is_wreck());
    for robot in crew.map(|crew| crew.robot.number).collect::<Vec<_>>() {
        bridge.pilot(robot, |cockpit| cockpit.watch());
    }
}
