//! The planners, the policy and the tracker decide what happens: cripple one, and the run shows it.

use windrow::manage::{Service, ServicePolicy, Situation};
use windrow::{Activity, EventKind, Point};

use super::*;

const BARE: [(&str, &str); 2] = [("planner.smooth", "false"), ("planner.fallback", "false")];
const CRIPPLED_RRT: [(&str, &str); 3] =
    [("planner", "rrt"), ("planner.replan_nodes", "1"), ("planner.goal_radius_m", "0.001")];

/// Where the first robot to set out for a charger drives until it docks, and the run's figures.
fn first_way_home(settings: &[(&str, &str)]) -> (Vec<Point>, Summary) {
    let mut simulation = start("patch", settings, 1);
    let sets_out = |kind: &EventKind| matches!(kind, EventKind::Decided(why) if why.starts_with("Going to"));
    let robot = loop {
        simulation.step();
        assert!(simulation.outcome().is_none(), "no robot went to charge");
        if let Some(event) = simulation.events().find(|event| sets_out(&event.kind)) {
            break event.robot.unwrap();
        }
    };
    let mut track = Vec::new();
    let driving = |run: &Simulation| {
        run.robots().nth(robot).filter(|view| view.activity != Activity::Charging).map(|view| view.pose.at)
    };
    while let Some(at) = driving(&simulation) {
        track.push(at);
        assert!(simulation.outcome().is_none(), "it never docked");
        simulation.step();
    }
    (track, finish(simulation))
}

/// How far one track gets from the other, either way.
fn apart_m(a: &[Point], b: &[Point]) -> f64 {
    let one_way_m = |a: &[Point], b: &[Point]| {
        a.iter().map(|at| b.iter().map(|other| other.distance_m(*at)).fold(f64::MAX, f64::min)).fold(0.0, f64::max)
    };
    one_way_m(a, b).max(one_way_m(b, a))
}

#[test]
fn three_bare_planners_drive_three_ways_home() {
    let runs =
        ["rrt", "dynamic-path", "home-tree"].map(|planner| first_way_home(&[BARE[0], BARE[1], ("planner", planner)]));
    for (index, (track, summary)) in runs.iter().enumerate() {
        assert!(is_clean(summary) && summary.home_m > 0.0 && summary.home_m_by_planner == summary.home_m, "{summary}");
        assert!(runs[..index].iter().all(|(other, _)| apart_m(track, other) > 0.1), "planner {index}");
    }
}

#[test]
fn smoothing_shortens_what_rrt_drives() {
    let home_m_a_charge = |smooth: &str| {
        let runs = (1..=4).map(|seed| finish(start("patch", &[("planner", "rrt"), ("planner.smooth", smooth)], seed)));
        runs.map(|summary| summary.home_m / f64::from(summary.charges)).sum::<f64>()
    };
    assert!(home_m_a_charge("true") < home_m_a_charge("false"));
}

#[test]
fn a_crippled_rrt_cannot_complete_the_meadow_and_the_fallback_that_can_says_so() {
    let alone = finish(start("meadow", &[CRIPPLED_RRT.as_slice(), &BARE].concat(), 1));
    assert!(alone.outcome != Some(Outcome::Complete) && alone.reason.contains("`planner.fallback` is off"), "{alone}");
    let aided = finish(start("meadow", &CRIPPLED_RRT, 1));
    assert!(is_clean(&aided) && aided.home_m_by_planner < 0.1 * aided.home_m, "{aided}");
    assert!(aided.to_string().contains("the fallback did much of the work"), "{aided}");
}

#[test]
fn five_seeds_of_the_meadow_are_five_clean_runs_on_the_robots_own_forests() {
    let mut times_s = Vec::new();
    for seed in 1..=5 {
        let mut simulation = start("meadow", &[], seed);
        simulation.run();
        let summary = simulation.summary();
        assert!(is_clean(&summary) && (0.98..1.0).contains(&summary.coverage), "{summary}");
        assert!(
            summary.home_m_by_planner > 0.75 * summary.home_m && !summary.to_string().contains("fallback"),
            "{summary}"
        );
        let forests: Vec<_> = simulation.robots().map(|robot| robot.sketch().forest).collect();
        assert!(forests.windows(2).all(|pair| !pair[0].is_empty() && pair[0] != pair[1]));
        assert!(!times_s.contains(&summary.time_s), "seed {seed} repeats another");
        times_s.push(summary.time_s);
    }
}

#[test]
fn gains_of_a_thousandth_ruin_the_meadow() {
    let gains = ["tracker.k1", "tracker.k2", "tracker.k3"].map(|gain| (gain, "0.001"));
    let summary = finish(start("meadow", &[gains.as_slice(), &[("time_limit_h", "1")]].concat(), 1));
    assert!(summary.coverage < 0.9, "{summary}");
}

#[test]
fn either_tracker_holds_a_slipping_robot_to_its_line_by_its_own_law() {
    let [backstepping, pure_pursuit] = ["backstepping", "pure-pursuit"].map(|tracker| {
        let (mut simulation, mut worst_m) = (start("meadow", &[("tracker", tracker)], 1), 0.0_f64);
        while simulation.outcome().is_none() {
            simulation.step();
            let across_m = simulation.robots().map(|robot| robot.desired.to_local(robot.pose.at).y.abs());
            worst_m = across_m.fold(worst_m, f64::max);
        }
        assert!(is_clean(&simulation.summary()) && simulation.coverage() > 0.97, "{}", simulation.summary());
        worst_m
    });
    assert!(
        pure_pursuit != backstepping && pure_pursuit.max(backstepping) < 0.25,
        "{pure_pursuit} m against {backstepping} m"
    );
}

/// Algorithm 5 with no second opinion.
#[derive(Clone)]
struct NoReprieve;

impl ServicePolicy for NoReprieve {
    fn decide(&mut self, robot: &mut Situation) -> Service {
        let is_too_costly = robot.home_wh().is_some_and(|home_wh| home_wh > 0.8 * robot.level_wh());
        if is_too_costly { Service::Charge { charger: None, reason: String::new() } } else { Service::WorkOn }
    }

    fn charge_to_wh(&mut self, robot: &mut Situation, _: usize) -> f64 {
        robot.capacity_wh()
    }
}

#[test]
fn algorithm_five_works_on_when_rrt_star_finds_a_cheaper_way() {
    let leaves_at_s = |mut simulation: Simulation| {
        while simulation.outcome().is_none() && !simulation.robots().any(|robot| robot.why().starts_with("Going to")) {
            simulation.step();
        }
        simulation.time_s()
    };
    for seed in 1..=3 {
        let with_reprieve = start("papers/mission", &[("planner", "rrt"), ("policy.safety_factor", "0.8")], seed);
        let mut without = with_reprieve.clone();
        without.set_policy(0, Box::new(NoReprieve));
        let (with_reprieve_s, without_s) = (leaves_at_s(with_reprieve), leaves_at_s(without));
        assert!(with_reprieve_s > without_s, "seed {seed}: {with_reprieve_s} s against {without_s} s");
    }
}

#[test]
fn every_policy_gets_its_rows_rebalanced() {
    for policy in ["threshold", "safety-factor", "look-ahead"] {
        // The forecast knows nothing of the mud, which makes the western rows cost one robot more charges.
        let mud = "[(at_s: 0, action: Mud(center: (30, 40), radius_m: 40, factor: 4))]";
        let summary = finish(start("meadow", &[("policy", policy), ("planner", "home-tree"), ("events", mud)], 1));
        let idlest_s = summary.robots.iter().map(|robot| robot.idle_s).fold(0.0, f64::max);
        assert!(is_clean(&summary) && idlest_s < 0.2 * summary.end_s, "{policy}: {summary}");
    }
}
