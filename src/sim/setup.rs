//! From a scene to a world that is ready for its first tick.

use bevy::ecs::prelude::*;

use super::components::{Charge, Charger, Motion, Robot, Totals, Tracker};
use super::replan;
use super::resources::{Shared, Yield};
use super::script::{Script, Variation};
use super::sensing::{self, Sensor};
use super::sowing::sow_on;
use super::specs::{context_for, power_of, spec_of};
use super::state::{Resources, RobotParts, State};
use super::steps::{Steps, begin_turn, once};
use super::truth::{Truth, grow_crop};
use crate::field::{CropArea, Stroke};
use crate::fleet::haulage::CartState;
use crate::fleet::perception::Belief;
use crate::fleet::service::ServiceState;
use crate::fleet::{Bay, Bays, Crew, Hours, Land, Navigator, Plan, Replaceable, Station, Traffic, allocation};
use crate::random::{Purpose, random_stream};
use crate::scene::Scene;
use crate::vehicle::Follower;

pub fn build_world(scene: &Scene, seed: u64) -> World {
    let mut world = World::new();
    first_state(scene, seed).spawn_into(&mut world);
    // The allocator has to know every robot before the first decides.
    for robot in 0..scene.robots.len() {
        begin_turn(&mut world, robot);
        world.run_schedule(Steps::Report);
    }
    once(&mut world, sensing::take_first_scans, ());
    once(&mut world, replan::reallocate, ());
    once(&mut world, replan::replan, ());
    // Routes are found in the first turns, after which the plan is made again.
    world.resource_mut::<Shared<Crew>>().has_changed = true;
    world
}

fn first_state(scene: &Scene, seed: u64) -> State {
    let (land, areas) = land_of(scene);
    let (area, grid) = grow_crop(scene, areas, &land.crop);
    let bays: Vec<Bay> = (scene.chargers.iter().enumerate())
        .map(|(number, charger)| {
            Bay::new(
                scene.charger_name(number),
                charger.at,
                charger.heading_deg,
                Station::Charger { power_w: charger.power_w },
            )
        })
        .chain(
            (scene.depots.iter().enumerate())
                .map(|(number, depot)| Bay::new(scene.depot_name(number), depot.at, depot.heading_deg, Station::Depot)),
        )
        .collect();
    let mut contexts = Vec::new();
    let robot = |number: usize| {
        let in_use: Vec<usize> = (0..contexts.len()).collect();
        let build = (scene.robots[number].model(), scene.robots[number].planner.steering);
        let context = context_for(&mut contexts, &land, &bays, scene, build, &in_use);
        let navigator = Navigator::new(scene.robots[number].planner, seed, number, (context, &contexts[context].tree));
        (robot_parts(scene, seed, number), navigator)
    };
    let robots: Vec<(RobotParts, Navigator)> = (0..scene.robots.len()).map(robot).collect();
    let rests = robots.iter().map(|(parts, _)| land.space(parts.robot.spec.model).outline().at(&parts.motion.pose));
    let charger = |(number, bay): (usize, &Bay)| {
        let (robot, busy_ticks, queued_ticks, given_wh) = Default::default();
        Charger { number, at: bay.at, is_working: true, robot, busy_ticks, queued_ticks, given_wh }
    };
    let chargers = bays.iter().enumerate().take(scene.chargers.len()).map(charger).collect();
    let (clock, job, mishaps, bodies, log) = Default::default();
    let resources = Resources {
        clock,
        job,
        script: Script::new(scene, seed),
        traffic: Shared(Traffic::new(land.map.bounds(), rests.collect())),
        crop: Yield {
            grid,
            factor: 1.0,
            spilled_kg: 0.0,
            field_m2: scene.field_m2(),
            area,
            trampled_spots: Vec::new(),
        },
        truth: Truth::new(scene, land.map.clone()),
        belief: Shared(Belief::new(land.map.clone())),
        bends: Default::default(),
        land: Shared(land),
        contexts: Shared(contexts),
        allocator: Shared(Replaceable::built_in(allocation::built_in())),
        crew: Shared(Crew::new(scene.robots.len())),
        plan: Shared(Plan::default().into()),
        bays: Shared(Bays::new(bays, power_of(scene))),
        meter: Default::default(),
        mishaps,
        bodies,
        log,
    };
    State { robots, chargers, resources }
}

fn robot_parts(scene: &Scene, seed: u64, number: usize) -> RobotParts {
    let (spec, pose, variation) =
        (spec_of(scene, number), scene.robots[number].start(), Variation::new(scene, seed, number));
    let (capacity_wh, level_wh) = (spec.battery.capacity_wh, variation.charge * spec.battery.capacity_wh);
    let (status, orders, assignment, mission, homeward, activity, load) = Default::default();
    RobotParts {
        status,
        orders,
        assignment,
        mission,
        service: ServiceState::new(spec.policy.kind),
        follower: Follower::at_rest(pose),
        homeward,
        tracker: Tracker::new(&spec.tracker),
        motion: Motion::at_rest(pose, random_stream(seed, number, Purpose::Slip)),
        // No other robot's wheels come within a body's length, but a tank has to be watched more closely.
        stroke: Stroke::default(),
        charge: Charge { level_wh, capacity_wh, consumption: variation.consumption, dock: None, cut_kg: 0.0 },
        activity,
        load,
        cart: CartState::new(spec.policy.dispatch),
        totals: Totals { lowest_wh: level_wh, ..Totals::default() },
        sensor: Sensor::new(spec.lidar, pose, seed, number),
        robot: Robot { number, spec, awaits_refit: false },
    }
}

pub fn land_of(scene: &Scene) -> (Land, Vec<CropArea>) {
    let map = scene.map();
    let (areas, crop) = sow_on(scene, &map);
    let yields_kg_per_m2 = scene.fields().iter().map(|field| field.yield_kg_per_m2).collect();
    let boundaries = Vec::from_iter(scene.fields().iter().map(|field| field.boundary.clone())).into();
    (Land { yields_kg_per_m2, boundaries, hours: Hours::of(&scene.day), ..Land::new(map, crop) }, areas)
}
