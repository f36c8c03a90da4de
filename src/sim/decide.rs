//! Gives each pilot its turn: to decide when at rest, and to watch its way home when moving.

use bevy::ecs::prelude::*;

use super::bridge::Bridge;
use super::components::{Mind, Motion, Planner, Tracker};
use super::schedule::Phase;
use super::script::Script;
use crate::fleet::Duty;

pub fn plugin(schedule: &mut Schedule) {
    schedule.add_systems((decide_at_rest.in_set(Phase::Decide), replan_way_home.in_set(Phase::Plan)));
}

fn decide_at_rest(mut bridge: Bridge, script: Res<Script>) {
    let now_s = bridge.farm.time_s();
    let is_due = |mind: &Mind, tracker: &Tracker, motion: &Motion| {
        tracker.leg().is_none() && mind.wake_s <= now_s && mind.is_on_duty() && !motion.is_adrift
    };
    let crew = bridge.crew.iter().filter(|crew| is_due(crew.mind, crew.tracker, crew.motion));
    for robot in crew.map(|crew| crew.robot.number).collect::<Vec<_>>() {
        bridge.refit_if_due(robot, &script.scene);
        find_the_charger(&mut bridge, robot);
        bridge.pilot(robot, |cockpit| cockpit.decide());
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
