//! Keeping the fleet's picture true when a robot strands, collides or is driven by hand, or an obstacle appears.

use super::bridge::Bridge;
use super::script::Script;
use crate::fleet::Duty;
use crate::geometry::{Map, Obstacle, Point, Rect};

/// Robots stop this many body lengths short of one that is driven by hand.
const KEPT_CLEAR_LENGTHS: f64 = 1.0;

pub fn attend(bridge: &mut Bridge, script: &mut Script) {
    let mut has_map_changed = place_obstacles(bridge, script);
    for robot in bridge.robots() {
        if bridge.crew(robot).charge.level_wh <= 0.0 && bridge.farm.tick > 0 {
            wreck(bridge, robot, Duty::Stranded, "Stranded: its battery is empty");
        }
        if bridge.crew(robot).motion.is_adrift {
            keep_clear_of(bridge, robot);
        }
        let crew = bridge.crew(robot);
        if crew.mind.is_wreck() && !script.wrecks.contains(&robot) {
            if crew.tracker.leg().is_none() && crew.motion.is_still() {
                script.wrecks.push(robot);
                has_map_changed = true;
            } else {
                bridge.farm.has_mishap = true;
            }
        }
    }
    if has_map_changed {
        redraw_map(bridge, script);
    }
}

pub fn wreck(bridge: &mut Bridge, robot: usize, duty: Duty, why: &str) {
    if !bridge.crew(robot).mind.is_wreck() {
        bridge.halt(robot);
        bridge.pilot(robot, |cockpit| cockpit.stand_down(duty, why));
    }
}

/// Rebuilds the map from the scene's obstacles and the wrecks, and stops every robot whose leg it blocks.
pub fn redraw_map(bridge: &mut Bridge, script: &Script) {
    let mut obstacles = script.scene.obstacles.clone();
    for &robot in &script.wrecks {
        let crew = bridge.crew(robot);
        let body = crew.robot.spec.build.body.at(&crew.motion.pose);
        obstacles.push(Obstacle::Polygon { points: body.corners().to_vec() });
        // What is on the map is driven round. A robot that merely rests would be waited for.
        bridge.farm.traffic.settle(robot, Rect { half: Point::default(), ..body });
    }
    bridge.farm.land.map = Map::new(script.scene.ground_ring(), &obstacles);
    for robot in bridge.robots() {
        let is_blocked = bridge.pilot(robot, |cockpit| {
            let path = cockpit.follower.path_ahead();
            let space = cockpit.land.space(cockpit.spec.build).eased_for(&path.start());
            !path.placed().all(|(from, piece)| space.body_passes(&from, &piece))
        });
        if is_blocked {
            bridge.halt(robot);
        }
    }
    bridge.resurvey();
    bridge.replan();
}

/// Puts down the new obstacles, but for those that a robot stands on or could not brake for.
fn place_obstacles(bridge: &mut Bridge, script: &mut Script) -> bool {
    let before = script.scene.obstacles.len();
    for obstacle in std::mem::take(&mut script.held_back) {
        let is_in_the_way = bridge.crew.iter().any(|crew| {
            let build = &crew.robot.spec.build;
            let body = build.body.grown(2.0 * build.margin_m).at(&crew.motion.pose);
            // A robot that cannot reverse also needs room to turn away.
            let further_m = if build.reverses { 0.0 } else { 2.0 * build.turn_m() };
            bridge
                .farm
                .traffic
                .about_to_cross(crew.robot.number, further_m)
                .chain([body])
                .any(|ground| obstacle.touches(&ground))
        });
        if is_in_the_way {
            script.held_back.push(obstacle);
        } else {
            bridge.note(None, obstacle.place(), "An obstacle has appeared");
            script.scene.obstacles.push(obstacle);
        }
    }
    script.scene.obstacles.len() > before
}

/// A robot that is on no leg has no claims. It counts as resting wherever it could get to before it stops.
fn keep_clear_of(bridge: &mut Bridge, robot: usize) {
    let mut crew = bridge.crew(robot);
    if crew.motion.is_still() && !matches!(crew.mind.duty, Duty::Manual { .. }) {
        crew.motion.is_adrift = false;
        crew.motion.believed = crew.motion.pose;
        return bridge.anchor(robot);
    }
    let (spec, pose) = (&crew.robot.spec, crew.motion.pose);
    let braking_m = crew.motion.twist.speed_mps.powi(2) / (2.0 * spec.limits.speed.accel_mps2);
    let ground = spec.build.body.grown(spec.build.margin_m + braking_m).at(&pose);
    let further_m = KEPT_CLEAR_LENGTHS * spec.build.body.length_m();
    crew.tracker.odometer_m += crew.motion.wheels().travel_m.abs();
    crew.tracker.abandon(pose);
    crew.planner.from_rest = None;
    bridge.farm.traffic.settle(robot, ground);
    for other in bridge.robots().filter(|&other| other != robot) {
        if bridge.farm.traffic.about_to_cross(other, further_m).any(|ahead| ahead.overlaps(&ground)) {
            bridge.halt(other);
        }
    }
    bridge.farm.has_mishap = true;
}
