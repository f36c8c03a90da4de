//! Holds what the table of parameters says about who reads each against what changes a real run.

use std::collections::BTreeSet;

use crate::batch::record::finished_run;
use crate::report::Summary;
use crate::scene::{Change, PARAMETERS, Parameter, Scene};

/// A wall hides the charger, and the battery lasts for part of the rows. The planner's path is driven as it comes.
const PLOT: &str = "Scene(
    version: 2,
    ground: [(-30, -22), (40, -22), (40, 16), (-30, 16)],
    field: (boundary: [(0, 0), (30, 0), (30, 6), (0, 6)], headland_m: 0, row_angle_deg: 0),
    obstacles: [Wall(from: (-16, -10), to: (30, -10))],
    chargers: [(at: (5, -17), heading_deg: 0)],
    depots: [(at: (-20, 8))],
    robots: [(
        at: (-4, 0.75),
        drive: Differential(track_m: 1),
        battery: (capacity_wh: 70),
        planner: (optimise_nodes: 150, replan_m: 8, smooth: false, fallback: false),
        policy: (return_below: 0.4),
    )],
    time_limit_h: 0.12,
)";
const HOPPER: &str = "robots.0.hopper=(capacity_kg: 70, unload_kg_per_s: 10, spout: (ahead_m: 0, left_m: 2.5))";
const YIELD: &str = "field.yield_kg_per_m2=0.8";
const SLIP: &str = "robots.0.slip.drift_deg=0.1";
const FIXES: &str = "robots.0.slip.fix_every_s=0.2";

/// Some parameters matter only in a sparse roadmap, with short steps, or once the way home looks too costly.
const HARDER: [&[&str]; 3] =
    [&["policy.safety_factor=0.2"], &["planner.step_m=1"], &["planner.neighbour_m=3", "planner.optimise_nodes=10"]];

const PLANNERS: [&str; 7] = ["rrt", "rrt-star", "informed-rrt-star", "prm", "errt", "dynamic-path", "home-tree"];
const PLANNING: [&str; 10] = [
    "robots.0.planner.step_m=1",
    "robots.0.planner.neighbour_m=2",
    "robots.0.planner.goal_radius_m=1",
    "robots.0.planner.optimise_nodes=20",
    "robots.0.planner.replan_nodes=1",
    "robots.0.planner.goal_bias=0.9",
    "robots.0.planner.waypoint_bias=0.1",
    "robots.0.planner.forest_size=1",
    "robots.0.planner.scan_chance=0",
    "robots.0.planner.refresh_every=1",
];
const GIVING_UP: [&str; 1] = ["robots.0.planner.max_nodes=1"];
const CHARGING: [&str; 3] =
    ["robots.0.policy.return_below=0.7", "robots.0.policy.safety_factor=0.1", "robots.0.policy.charge_to=0.6"];
const TRACKING: [&str; 3] = ["robots.0.tracker.k2=1", "robots.0.tracker.k3=1", "robots.0.tracker.lookahead_m=0.4"];
const SENSING: [&str; 3] =
    ["robots.0.slip.fix_every_s=0.5", "robots.0.slip.fix_noise_m=0.01", "robots.0.slip.fix_noise_deg=0.2"];
const GATHERING: [&str; 2] = ["field.yield_kg_per_m2=0.5", "depots.0.heading_deg=-90"];
const POURING: [&str; 3] =
    ["robots.0.hopper.spout.ahead_m=-1", "robots.0.hopper.spout.left_m=3.5", "robots.*.policy.dispatch=on-call"];

fn with(scene: &Scene, changes: &[&str]) -> Scene {
    let mut scene = scene.clone();
    for (path, value) in changes.iter().filter_map(|change| change.split_once('=')) {
        scene.set(path, value).unwrap();
    }
    scene
}

fn run(scene: &Scene) -> Summary {
    finished_run(scene, 1, u64::MAX, |_| true).unwrap().summary()
}

/// Each of `changes` must alter the run exactly if the scene is said to read it.
fn disagreements(setup: &[&str], changes: &[&str]) -> Vec<String> {
    let scene = with(&Scene::parse(PLOT, "plot").unwrap(), setup);
    let before = run(&scene);
    let disagreement = |change: &&str| {
        let changed = with(&scene, &[change]);
        let is_read = matches!(scene.change_to(&changed), Change::Read);
        let alters_harder = |harder: &&[&str]| {
            let scene = with(&scene, harder);
            run(&with(&scene, &[change])) != run(&scene)
        };
        let alters_run = run(&changed) != before || (is_read && HARDER.iter().any(alters_harder));
        (is_read != alters_run).then(|| format!("{change} with {setup:?} alters the run: {alters_run}"))
    };
    changes.iter().filter_map(disagreement).collect()
}

#[track_caller]
fn assert_none(disagreements: impl IntoIterator<Item = Vec<String>>) {
    let all: Vec<String> = disagreements.into_iter().flatten().collect();
    assert!(all.is_empty(), "{all:#?}");
}

#[test]
fn each_planner_reads_what_it_is_said_to() {
    assert_none(PLANNERS.map(|planner| disagreements(&[&format!("planner={planner}")], &PLANNING)));
}

#[test]
fn only_a_roadmap_or_a_trip_to_a_pose_reads_max_nodes() {
    let (sparse, go_to) = ("planner.optimise_nodes=1", "robots.0.task=GoTo(at: (15, -17))");
    for task in ["robots.0.task=Harvest", go_to] {
        assert_none(PLANNERS.map(|planner| disagreements(&[&format!("planner={planner}"), sparse, task], &GIVING_UP)));
    }
}

#[test]
fn each_policy_reads_what_it_is_said_to() {
    let changes = [&CHARGING[..], &PLANNING].concat();
    assert_none(
        ["threshold", "safety-factor", "look-ahead"]
            .map(|policy| disagreements(&[&format!("policy={policy}")], &changes)),
    );
}

#[test]
fn trackers_and_sensors_read_what_they_are_said_to() {
    assert_none(
        ["tracker=backstepping", "tracker=pure-pursuit"].map(|kind| disagreements(&[kind, SLIP, FIXES], &TRACKING)),
    );
    assert_none([&[][..], &[SLIP], &[FIXES], &[SLIP, FIXES]].map(|setup| disagreements(setup, &SENSING)));
}

#[test]
fn hoppers_and_carts_read_what_they_are_said_to() {
    assert_none([&[YIELD][..], &[YIELD, HOPPER]].map(|setup| disagreements(setup, &GATHERING)));
    assert_none(["carts=0", "carts=1"].map(|carts| disagreements(&[YIELD, HOPPER, carts], &POURING)));
}

#[test]
fn every_parameter_that_names_its_readers_is_tried_here() {
    let changes = [&PLANNING[..], &GIVING_UP, &CHARGING, &TRACKING, &SENSING, &GATHERING, &POURING].concat();
    let tried = changes.iter().filter_map(|change| Some(Parameter::at(change.split_once('=')?.0)?.path));
    let described = PARAMETERS.iter().filter(|each| each.readers_in_words().is_some()).map(|each| each.path);
    assert_eq!(tried.collect::<BTreeSet<_>>(), described.collect());
}
