//! Timed events and live commands. They act only here, at a tick's start, so a list of them replays any run.

use bevy::ecs::prelude::*;

use super::bridge::Bridge;
use super::components::Motion;
use super::mishaps;
use super::motion::Bodies;
use super::schedule::Phase;
use super::script::Script;
use super::setup::spec_of;
use crate::fleet::{Duty, Mud, Recall, Spec};
use crate::geometry::Point;
use crate::scene::{Action, Scene};

/// How often an obstacle that a robot was in the way of is tried again.
const RETRY_TICKS: u64 = 20;
/// A tow leaves a robot with at least this share of charge.
const TOWED_CHARGE: f64 = 0.15;

pub fn plugin(schedule: &mut Schedule) {
    schedule.add_systems(apply_actions.in_set(Phase::Command));
}

fn apply_actions(mut bridge: Bridge, mut script: ResMut<Script>, mut bodies: ResMut<Bodies>) {
    let tick = bridge.farm.tick;
    while let Some(cue) = script.cues.pop_front_if(|cue| cue.tick <= tick) {
        match apply(&cue.action, &mut bridge, &mut script) {
            Ok(()) => script.record(cue),
            Err(cause) => bridge.note(None, Point::default(), format!("Ignored: {cause}")),
        }
        bridge.farm.has_mishap = true;
    }
    if std::mem::take(&mut bridge.farm.has_mishap) || (!script.held_back.is_empty() && tick.is_multiple_of(RETRY_TICKS))
    {
        mishaps::attend(&mut bridge, &mut script);
        bodies.are_stale = true;
    }
}

fn apply(action: &Action, bridge: &mut Bridge, script: &mut Script) -> Result<(), String> {
    check_numbers(action, &script.scene)?;
    match *action {
        Action::ChargerFails { charger } => switch_charger(bridge, charger, false),
        Action::ChargerReturns { charger } => switch_charger(bridge, charger, true),
        Action::BreakDown { robot } => {
            mishaps::wreck(bridge, robot, Duty::BrokenDown, "Broken down: its rows go to the others")
        }
        Action::Tow { robot } => tow(bridge, script, robot)?,
        Action::AddObstacle { ref obstacle } => script.held_back.push(obstacle.clone()),
        Action::Mud { center, radius_m, factor } => {
            bridge.farm.land.mud.push(Mud { centre: center, radius_m, factor });
            bridge.note(None, center, format!("Mud: driving here now costs {factor} times as much"));
            bridge.replan();
        }
        Action::Recall { robot, charger } => recall(bridge, robot, charger),
        Action::Set { ref path, ref value } => {
            let changed = script.scene.set_live(path, value).map_err(|error| error.to_string())?;
            take_up_edits(bridge, &script.scene, &changed, path);
        }
        Action::Steer { robot, throttle, steer, cutter } => {
            take_the_wheel(bridge, robot, Duty::Manual { throttle, steer, cutter })
        }
        Action::Release { robot } => {
            if matches!(bridge.crew(robot).mind.duty, Duty::Manual { .. }) {
                bridge.crew(robot).mind.duty = Duty::Free;
                bridge.replan();
            }
        }
    }
    Ok(())
}

/// A scene's events are validated with it, but a live command can name anything.
fn check_numbers(action: &Action, scene: &Scene) -> Result<(), String> {
    let (robot, charger) = match *action {
        Action::ChargerFails { charger } | Action::ChargerReturns { charger } => (None, Some(charger)),
        Action::Recall { robot, charger } => (Some(robot), charger),
        Action::BreakDown { robot }
        | Action::Tow { robot }
        | Action::Steer { robot, .. }
        | Action::Release { robot } => (Some(robot), None),
        Action::AddObstacle { .. } | Action::Mud { .. } | Action::Set { .. } => (None, None),
    };
    match (robot, charger) {
        (Some(robot), _) if robot >= scene.robots.len() => Err(format!("there is no robot {robot}")),
        (_, Some(charger)) if charger >= scene.chargers.len() => Err(format!("there is no charger {charger}")),
        _ => Ok(()),
    }
}

fn switch_charger(bridge: &mut Bridge, charger: usize, is_working: bool) {
    let bay = bridge.bay(charger);
    if std::mem::replace(&mut bay.is_working, is_working) != is_working {
        let (place, text) = (bay.at, format!("{} {}", bay.name, if is_working { "works again" } else { "has failed" }));
        bridge.note(None, place, text);
        bridge.choose_goals();
        bridge.replan();
    }
}

fn recall(bridge: &mut Bridge, robot: usize, charger: Option<usize>) {
    bridge.pilot(robot, |cockpit| {
        cockpit.reconsider();
        let is_bound_for = |there: usize| charger.is_none_or(|charger| charger == there);
        match cockpit.pilot.duty {
            Duty::Docking { charger } | Duty::Queueing { charger } | Duty::Charging { charger, .. }
                if is_bound_for(charger) => {}
            _ if cockpit.pilot.is_on_duty() => {
                cockpit.pilot.recall = Some(Recall { charger, reason: "it was called back".to_owned() });
                cockpit.turn_back();
            }
            _ => {}
        }
    });
}

fn take_the_wheel(bridge: &mut Bridge, robot: usize, duty: Duty) {
    let mut crew = bridge.crew(robot);
    match crew.mind.duty {
        Duty::Manual { .. } => crew.mind.duty = duty,
        Duty::BrokenDown | Duty::Stranded => {}
        _ => {
            (crew.motion.is_adrift, crew.planner.replan_at_m) = (true, -1.0);
            bridge.pilot(robot, |cockpit| cockpit.stand_down(duty, "Driven by hand"));
            bridge.anchor(robot);
            bridge.deal();
        }
    }
}

fn tow(bridge: &mut Bridge, script: &mut Script, robot: usize) -> Result<(), String> {
    let pose = bridge
        .pilot(robot, |cockpit| cockpit.place_to_tow_to())
        .ok_or("there is no free place at a working charger to tow to")?;
    bridge.pilot(robot, |cockpit| cockpit.stand_down(Duty::Free, "Towed to a charger"));
    let mut crew = bridge.crew(robot);
    *crew.motion = Motion::at_rest(pose, crew.motion.dice.clone());
    crew.charge.level_wh = crew.charge.level_wh.max(TOWED_CHARGE * crew.robot.spec.battery.capacity_wh);
    crew.charge.dock = None;
    crew.mind.recall = Some(Recall { charger: None, reason: "it was towed in".to_owned() });
    bridge.anchor(robot);
    script.wrecks.retain(|&wreck| wreck != robot);
    mishaps::redraw_map(bridge, script);
    Ok(())
}

/// Batteries, policies and gains change at once. Limits of motion and planners wait until the robot has stopped.
fn take_up_edits(bridge: &mut Bridge, scene: &Scene, changed: &[String], asked: &str) {
    for (charger, settings) in scene.chargers.iter().enumerate() {
        let bay = bridge.bay(charger);
        (bay.name, bay.power_w) = (scene.charger_name(charger), settings.power_w);
    }
    for robot in bridge.robots() {
        let (spec, mut crew) = (spec_of(scene, robot), bridge.crew(robot));
        let level = [format!("robots.{robot}.battery.charge"), "robots.*.battery.charge".to_owned()];
        // Setting the charge to what it was at the start changes no parameter, and must still act.
        if changed.contains(&level[0]) || level.iter().any(|path| path == asked) {
            crew.charge.level_wh = spec.battery.charge * spec.battery.capacity_wh;
        }
        crew.charge.level_wh = crew.charge.level_wh.min(spec.battery.capacity_wh);
        let old = &crew.robot.spec;
        let must_stop = spec.limits.speed != old.limits.speed
            || spec.slip != old.slip
            || scene.robots[robot].planner != crew.planner.settings;
        crew.robot.spec = Spec { build: old.build, limits: old.limits, slip: old.slip, thirst: old.thirst, ..spec };
        crew.robot.awaits_refit |= must_stop;
        if must_stop && crew.mind.is_on_duty() {
            bridge.pilot(robot, |cockpit| cockpit.break_off());
        }
    }
    bridge.replan();
}
