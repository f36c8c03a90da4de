//! From a scene to a world that is ready for its first tick.

use bevy::ecs::prelude::*;
use bevy::ecs::system::RunSystemOnce;

use super::bridge::Bridge;
use super::components::*;
use super::motion::Bodies;
use super::script::{Luck, Script};
use super::sow;
use crate::field::{CropArea, Tally};
use crate::fleet::{Bay, Kit, Land, Leeway, Log, Navigator, Pilot, Shares, Spec, Traffic};
use crate::geometry::Map;
use crate::planning::Build;
use crate::random::{Purpose, dice};
use crate::scene::Scene;
use crate::vehicle::{Follower, Limits};

pub fn build_world(scene: &Scene, seed: u64) -> World {
    let (land, area) = land_of(scene);
    let mut bays: Vec<Bay> = (scene.chargers.iter().enumerate())
        .map(|(number, charger)| Bay::new(scene.charger_name(number), charger.at, charger.heading_deg, charger.power_w))
        .collect();
    let (mut world, mut roster, mut kits, mut rests) = (World::new(), Roster::default(), Vec::new(), Vec::new());
    for (number, robot) in scene.robots.iter().enumerate() {
        let (spec, pose, luck) = (spec_of(scene, number), robot.start(), Luck::new(scene, seed, number));
        let in_use: Vec<usize> = (0..kits.len()).collect();
        let kit = kit_for(&mut kits, &land, &bays.iter_mut().collect::<Vec<_>>(), scene, number, &in_use);
        let level_wh = luck.charge * spec.battery.capacity_wh;
        rests.push(land.space(spec.build).outline().at(&pose));
        let entity = world.spawn((
            Robot { number, spec, kit, awaits_refit: false },
            Mind(Pilot::default()),
            Planner(Navigator::new(robot.planner, seed, number, &kits[kit])),
            Tracker(Follower::at_rest(pose)),
            Intent::default(),
            Motion::at_rest(pose, dice(seed, number, Purpose::Slip)),
            Cutter::default(),
            Charge { level_wh, thirst: luck.thirst, dock: None },
            Ledger { lowest_wh: level_wh, ..Ledger::default() },
        ));
        roster.robots.push(entity.id());
    }
    roster.chargers = bays.into_iter().map(|bay| world.spawn((Charger(bay), Usage::default())).id()).collect();
    world.insert_resource(roster);
    world.insert_resource(Script::new(scene, seed));
    world.insert_resource(Bodies::default());
    world.insert_resource(Yield { tally: Tally::new(&area, &land.crop), area, trampled_spots: Vec::new() });
    world.insert_resource(Farm {
        tick: 0,
        seed,
        traffic: Traffic::new(land.map.bounds(), rests),
        shares: Shares::new(&land.crop, scene.robots.len()),
        land,
        kits,
        log: Log::default(),
        worked_until_tick: 0,
        has_mishap: false,
        outcome: None,
    });
    world.run_system_once(deal_rows).expect("everything that a bridge needs was just inserted");
    world
}

fn deal_rows(mut bridge: Bridge) {
    bridge.robots().for_each(|robot| bridge.pilot(robot, |cockpit| cockpit.publish(0.0, cockpit.level_wh)));
    bridge.deal();
}

pub fn land_of(scene: &Scene) -> (Land, CropArea) {
    let (area, crop) = sow(scene);
    (Land { map: Map::new(scene.ground_ring(), &scene.obstacles), crop, mud: Vec::new() }, area)
}

pub fn spec_of(scene: &Scene, number: usize) -> Spec {
    let robot = &scene.robots[number];
    Spec {
        name: scene.robot_name(number),
        build: Build::new(&robot.drive, &robot.body, &robot.speed, &robot.slip),
        limits: Limits::new(&robot.drive, &robot.speed),
        battery: robot.battery,
        // The worst that the spread allows, until it has driven.
        thirst: 1.0 + scene.spread.energy_use,
        policy: robot.policy,
        task: robot.task.clone(),
        gains: robot.tracker,
        slip: robot.slip,
    }
}

/// The kit for a robot's build: one that exists, or a new one in the place of one that is not `in_use`.
pub fn kit_for(
    kits: &mut Vec<Kit>,
    land: &Land,
    bays: &[&mut Bay],
    scene: &Scene,
    robot: usize,
    in_use: &[usize],
) -> usize {
    let (build, steering) = (spec_of(scene, robot).build, scene.robots[robot].planner.steering);
    if let Some(known) = kits.iter().position(|kit| kit.build == build && kit.steering == steering) {
        return known;
    }
    let leeway = Leeway::for_fleet((0..scene.robots.len()).map(|robot| spec_of(scene, robot).build));
    let kit = Kit::new(land, bays, build, steering, leeway);
    let place = (0..kits.len()).find(|place| !in_use.contains(place)).unwrap_or(kits.len());
    kits.splice(place..(place + 1).min(kits.len()), [kit]);
    place
}
