use super::*;
use crate::fleet::Duty;
use crate::geometry::Obstacle;
use crate::scene::Action;
use crate::sim::{Activity, RobotView};

fn farm() -> Simulation {
    start(&format!(
        "{FIELD}, chargers: [(at: (25, 2), heading_deg: 0), (at: (45, 32), heading_deg: 0)],
         robots: [(at: (12, 2), battery: (capacity_wh: 120)), (at: (58, 2), battery: (capacity_wh: 120, charge: 0.4))]"
    ))
}

fn charger_in_use(simulation: &Simulation) -> Option<usize> {
    simulation
        .robots()
        .find_map(|robot| if let Duty::Charging { charger, .. } = robot.duty { Some(charger) } else { None })
}

fn set(path: &str, value: &str) -> Action {
    Action::Set { path: path.to_owned(), value: value.to_owned() }
}

#[test]
fn a_charger_switched_off_in_mid_charge_is_left_for_the_other() {
    let mut simulation = farm();
    run_until(&mut simulation, |simulation| charger_in_use(simulation).is_some());
    let (charger, until_s) = (charger_in_use(&simulation).unwrap(), simulation.time_s() + 10.0);
    run_until(&mut simulation, |simulation| simulation.time_s() >= until_s);
    simulation.command(Action::ChargerFails { charger }).unwrap();
    let given_wh = simulation.summary().chargers[charger].energy_wh;
    assert_eq!(complete(&mut simulation).chargers[charger].energy_wh, given_wh);
}

#[test]
fn with_every_charger_dead_the_fleet_does_what_it_can_and_says_why_it_stopped() {
    let mut simulation = farm();
    (0..2).for_each(|charger| simulation.command(Action::ChargerFails { charger }).unwrap());
    let summary = finish(&mut simulation);
    assert_eq!(summary.outcome, Some(Outcome::OutOfEnergy));
    assert!(summary.coverage > 0.2 && summary.reason.contains("no working charger"), "{summary}");
}

#[test]
fn a_battery_halved_in_mid_row_is_planned_for_anew() {
    let mut simulation = farm();
    run_until(&mut simulation, |simulation| simulation.time_s() >= 30.0);
    simulation.command(set("robots.0.battery.capacity_wh", "60")).unwrap();
    simulation.step();
    assert!(simulation.robot(0).battery_wh <= 60.0);
    assert!(complete(&mut simulation).robots[0].charges >= 2);
}

#[test]
fn a_wreck_becomes_an_obstacle_and_its_rows_go_to_the_other_robot() {
    let mut simulation = farm();
    simulation.command(Action::BreakDown { robot: 0 }).unwrap();
    let summary = complete(&mut simulation);
    assert_eq!((summary.broken_down, summary.robots[0].driven_m, simulation.map().obstacles().len()), (1, 0.0, 1));
}

#[test]
fn an_obstacle_dropped_on_a_robots_way_home_is_driven_round() {
    let mut simulation = farm();
    let is_far_from_home = |simulation: &Simulation| {
        simulation
            .robots()
            .find(|robot| matches!(robot.duty, Duty::Docking { .. }) && robot.leg().length_m() > 16.0)
            .map(|robot| robot.leg())
    };
    run_until(&mut simulation, |simulation| is_far_from_home(simulation).is_some());
    let center = is_far_from_home(&simulation).unwrap().pose_at(9.0).at;
    simulation.command(Action::AddObstacle { obstacle: Obstacle::Circle { center, radius_m: 0.4 } }).unwrap();
    simulation.step();
    assert_eq!(simulation.scene().obstacles.len(), 1);
    assert!(finish(&mut simulation).coverage > 0.98);
}

#[test]
fn mud_costs_energy_but_strands_nobody() {
    let mut simulation = farm();
    run_until(&mut simulation, |simulation| simulation.time_s() >= 40.0);
    simulation.command(Action::Mud { center: (35.0, 17.0).into(), radius_m: 60.0, factor: 2.0 }).unwrap();
    assert!(complete(&mut simulation).energy_wh > 1.25 * complete(&mut farm()).energy_wh);
}

#[test]
fn planner_and_policy_can_be_swapped_in_mid_run() {
    let mut simulation = farm();
    run_until(&mut simulation, |simulation| simulation.time_s() >= 100.0);
    simulation.command(set("planner.kind", "DynamicPath")).unwrap();
    simulation.command(set("policy.kind", "Threshold")).unwrap();
    complete(&mut simulation);
    assert!(simulation.robots().all(|robot| !robot.sketch().forest.is_empty()));
}

#[test]
fn a_new_planner_or_speed_is_taken_up_under_way() {
    let slip = "(loss_per_mps: 0.02, drift_deg: 0.3, fix_every_s: 0.2)";
    for (slip, path, value, wanted_mps) in [
        ("()", "planner.kind", "DynamicPath", 1.0),
        ("()", "robots.*.speed.harvest_mps", "1.4", 1.4),
        ("()", "robots.*.speed.harvest_mps", "0.5", 0.5),
        ("()", "robots.*.speed.accel_mps2", "0.4", 1.0),
        (slip, "robots.*.speed.travel_mps", "3", 0.9),
    ] {
        let mut simulation = start(&format!(
            "{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)], robots: [(at: (10, 3), slip: {slip})]"
        ));
        run_until(&mut simulation, |simulation| simulation.crop().cut_m() > 10.0);
        simulation.command(set(path, value)).unwrap();
        run_until(&mut simulation, |simulation| {
            assert!(simulation.robot(0).twist.speed_mps > 0.8 * f64::min(wanted_mps, 1.0), "{path}");
            simulation.crop().cut_m() > 30.0
        });
        assert!((simulation.robot(0).twist.speed_mps - wanted_mps).abs() < 0.09, "{path}");
        assert_eq!(finish(&mut simulation).outcome, Some(Outcome::Complete), "{path}");
    }
}

#[test]
fn a_robot_driven_into_the_fence_stops_dead_and_goes_back_to_work_when_released() {
    let mut simulation = farm();
    simulation.command(Action::Steer { robot: 1, throttle: 1.0, steer: 0.0, cutter: false }).unwrap();
    run_until(&mut simulation, |simulation| simulation.time_s() >= 20.0);
    simulation.command(Action::Release { robot: 1 }).unwrap();
    run_until(&mut simulation, |_| false);
    let summary = simulation.summary();
    assert_eq!((summary.outcome, summary.collisions), (Some(Outcome::Complete), 1), "{summary}");
    assert!(summary.robots[1].cutting_s > 50.0);
}

#[test]
fn a_command_that_an_event_could_not_be_is_refused_with_its_cause() {
    let mut simulation = farm();
    let mud = |radius_m| Action::Mud { center: (1.0, 1.0).into(), radius_m, factor: 2.0 };
    for (action, cause) in [
        (Action::BreakDown { robot: 7 }, "no robot 7"),
        (Action::Recall { robot: 0, charger: Some(2) }, "no charger 2"),
        (mud(f64::NAN), "radius_m"),
        (Action::Steer { robot: 0, throttle: 9.0, steer: 0.0, cutter: false }, "throttle"),
        (Action::AddObstacle { obstacle: Obstacle::Polygon { points: Vec::new() } }, "obstacle"),
        (
            Action::AddObstacle { obstacle: Obstacle::Wall { from: (f64::NAN, 0.0).into(), to: (1.0, 1.0).into() } },
            "from",
        ),
        (set("field.headland_m", "3"), "cannot change during a run"),
    ] {
        let error = simulation.command(action).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    complete(&mut simulation);
    assert!(simulation.replay().events.is_empty());
    assert!(simulation.command(mud(3.0)).unwrap_err().to_string().contains("has ended"));
}

#[test]
fn two_robots_that_stand_nose_to_nose_after_a_bump_both_go_back_to_work() {
    let mut simulation = start(&format!(
        "{FIELD}, chargers: [(at: (50, 2))], robots: [(at: (10, 3)), (at: (20, 3.8), heading_deg: 180)],
         events: [(at_s: 0, action: Steer(robot: 0, throttle: 0.5, steer: 0, cutter: false)),
                  (at_s: 0, action: Steer(robot: 1, throttle: 0, steer: 0, cutter: false)),
                  (at_s: 20, action: Release(robot: 0)), (at_s: 20, action: Release(robot: 1))]"
    ));
    assert_eq!(simulation.run(), Outcome::Complete);
    let summary = simulation.summary();
    assert!(summary.collisions == 1 && summary.robots.iter().all(|robot| robot.cutting_s > 100.0), "{summary}");
}

#[test]
fn with_a_wreck_in_the_only_bay_a_robot_works_down_to_its_reserve_and_parks_beside_it() {
    let mut simulation = start(&format!(
        "{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)],
         robots: [(at: (30, 2)), (at: (10, 3), drive: Car(reverse: false), battery: (capacity_wh: 100))],
         events: [(at_s: 0, action: BreakDown(robot: 0))]"
    ));
    let summary = finish(&mut simulation);
    assert!(summary.coverage > 0.1 && summary.robots[1].final_charge < 0.25, "{summary}");
    assert!(summary.reason.contains("every charger's bay is blocked"), "{summary}");
}

#[test]
fn rows_are_cut_up_to_a_new_obstacle_from_both_sides_with_or_without_reverse() {
    // Two rows of 1.5 m lose the obstacle's 3 m and a body's length on each side, and with no reverse the slant out.
    for (drive, most_left_m2) in [("Car()", 25.0), ("Car(reverse: false)", 60.0)] {
        let summary = finish(&mut start(&format!(
            "{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)], robots: [(at: (10, 3), drive: {drive})],
             events: [(at_s: 0, action: AddObstacle(obstacle: Circle(center: (35, 17), radius_m: 1.5)))]"
        )));
        assert!(summary.outcome == Some(Outcome::Unreachable) && summary.left_m2 < most_left_m2, "{drive}: {summary}");
        assert!(summary.reason.contains("The obstacle that appeared at (35, 17)"), "{summary}");
    }
}

#[test]
fn crop_under_an_obstacle_is_not_blamed_on_an_outage_that_is_over() {
    let summary = finish(&mut start(&format!(
        "{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)], robots: [(at: (10, 3), battery: (capacity_wh: 100))],
         events: [(at_s: 0, action: AddObstacle(obstacle: Circle(center: (35, 17), radius_m: 1))),
                  (at_s: 0, action: ChargerFails(charger: 0)), (at_s: 600, action: ChargerReturns(charger: 0))]"
    )));
    assert!(summary.outcome == Some(Outcome::Unreachable) && summary.left_m2 < 25.0, "{summary}");
}

#[test]
fn no_event_lengthens_a_way_home_that_it_leaves_open() {
    let mut simulation = start(&format!(
        "{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)],
         robots: [(at: (10, 3), drive: Car(reverse: false), planner: (kind: Rrt))]"
    ));
    let home_wh = |simulation: &Simulation| simulation.robot(0).home().unwrap().cost_wh;
    for round in 1..12 {
        let is_in_mid_row = |robot: RobotView| robot.activity == Activity::Cutting && robot.leg().length_m() > 10.0;
        run_until(&mut simulation, |simulation| {
            simulation.time_s() > 50.0 * f64::from(round) && is_in_mid_row(simulation.robot(0))
        });
        let before_wh = home_wh(&simulation);
        simulation.command(Action::Mud { center: (200.0, 200.0).into(), radius_m: 1.0, factor: 2.0 }).unwrap();
        simulation.step();
        assert!(home_wh(&simulation) <= before_wh + 1e-6, "round {round}");
    }
}

#[test]
fn a_robot_that_cannot_reach_the_other_charger_waits_by_the_failed_one() {
    let mut simulation = start(
        "field: (boundary: [(0, 0), (200, 0), (200, 24), (0, 24)], row_angle_deg: 90),
         chargers: [(at: (12, 2), heading_deg: 0), (at: (190, 2), heading_deg: 0)],
         robots: [(at: (50, 2), heading_deg: 180, battery: (capacity_wh: 200, charge: 0.06))],
         events: [(at_s: 2, action: ChargerFails(charger: 0)), (at_s: 300, action: ChargerReturns(charger: 0))]",
    );
    run_until(&mut simulation, |simulation| simulation.time_s() >= 290.0);
    assert!(simulation.robot(0).pose.at.x < 30.0);
    complete(&mut simulation);
}

#[test]
fn a_robot_that_slips_does_not_squeeze_into_a_row_beside_a_new_obstacle() {
    let slip = "slip: (drift_deg: 0.2, fix_every_s: 0.2, fix_noise_m: 0.02, fix_noise_deg: 0.3)";
    // The first row's middle is 8.75 m from the edge, and the wall 2 cm from the side of a robot on it.
    let scene = scene(&format!(
        "{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)], robots: [(at: (5, 3), body: (width_m: 1.2), {slip})],
         events: [(at_s: 0, action: AddObstacle(obstacle: Wall(from: (7, 8.13), to: (63, 8.13))))]"
    ));
    for seed in 1..=3 {
        assert!(finish(&mut Simulation::new(&scene, seed).unwrap()).coverage > 0.85);
    }
}

#[test]
fn a_robot_that_is_rebuilt_while_the_bay_is_blocked_works_on() {
    let summary = finish(&mut start(&format!(
        r#"{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)], robots: [(at: (10, 3))],
         events: [(at_s: 0, action: AddObstacle(obstacle: Circle(center: (30, 2), radius_m: 1))),
                  (at_s: 30, action: Set(path: "robots.0.speed.travel_mps", value: "1.5"))]"#
    )));
    assert!(summary.outcome == Some(Outcome::CutOff) && summary.coverage > 0.999, "{summary}");
}

#[test]
fn crop_under_an_obstacle_is_not_blamed_on_one_robot_that_is_spent() {
    let summary = finish(&mut start(&format!(
        "{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)],
         robots: [(at: (10, 3)), (at: (50, 3), battery: (capacity_wh: 60))],
         events: [(at_s: 0, action: AddObstacle(obstacle: Circle(center: (35, 17), radius_m: 1))),
                  (at_s: 0, action: ChargerFails(charger: 0))]"
    )));
    assert!(summary.outcome == Some(Outcome::Unreachable) && summary.left_m2 < 25.0, "{summary}");
}

#[test]
fn a_robot_that_waits_by_a_failed_charger_is_not_cut_off_if_that_returns_after_the_harvest() {
    let farm = |events: &str| {
        start(&format!(
            "{FIELD}, chargers: [(at: (8, 2), heading_deg: 0), (at: (62, 32), heading_deg: 0)],
             robots: [(at: (50, 2)), (at: (14, 2), battery: (capacity_wh: 200, charge: 0.03))],
             events: [(at_s: 0, action: ChargerFails(charger: 0)), {events}]"
        ))
    };
    assert_eq!(finish(&mut farm("")).outcome, Some(Outcome::CutOff));
    assert!(complete(&mut farm("(at_s: 2000, action: ChargerReturns(charger: 0))")).time_s < 1000.0);
}
