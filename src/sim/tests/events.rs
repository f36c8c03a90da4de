use super::*;
use crate::fleet::Duty;
use crate::geometry::Obstacle;
use crate::scene::Action;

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
    simulation.command(Action::ChargerFails { charger });
    let given_wh = simulation.summary().chargers[charger].energy_wh;
    assert_eq!(complete(&mut simulation).chargers[charger].energy_wh, given_wh);
}

#[test]
fn with_every_charger_dead_the_fleet_does_what_it_can_and_says_why_it_stopped() {
    let mut simulation = farm();
    (0..2).for_each(|charger| simulation.command(Action::ChargerFails { charger }));
    let summary = finish(&mut simulation);
    assert_eq!(summary.outcome, Some(Outcome::OutOfEnergy));
    assert!(summary.coverage > 0.2 && summary.reason.contains("no working charger"), "{summary}");
}

#[test]
fn a_battery_halved_in_mid_row_is_planned_for_anew() {
    let mut simulation = farm();
    run_until(&mut simulation, |simulation| simulation.time_s() >= 30.0);
    simulation.command(set("robots.0.battery.capacity_wh", "60"));
    simulation.step();
    assert!(simulation.robot(0).battery_wh <= 60.0);
    assert!(complete(&mut simulation).robots[0].charges >= 2);
}

#[test]
fn a_wreck_becomes_an_obstacle_and_its_rows_go_to_the_other_robot() {
    let mut simulation = farm();
    simulation.command(Action::BreakDown { robot: 0 });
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
    simulation.command(Action::AddObstacle { obstacle: Obstacle::Circle { center, radius_m: 0.4 } });
    simulation.step();
    assert_eq!(simulation.scene().obstacles.len(), 1);
    assert!(finish(&mut simulation).coverage > 0.98);
}

#[test]
fn mud_costs_energy_but_strands_nobody() {
    let mut simulation = farm();
    run_until(&mut simulation, |simulation| simulation.time_s() >= 40.0);
    simulation.command(Action::Mud { center: (35.0, 17.0).into(), radius_m: 60.0, factor: 2.0 });
    assert!(complete(&mut simulation).energy_wh > 1.25 * complete(&mut farm()).energy_wh);
}

#[test]
fn planner_and_policy_can_be_swapped_in_mid_run() {
    let mut simulation = farm();
    run_until(&mut simulation, |simulation| simulation.time_s() >= 100.0);
    simulation.command(set("planner.kind", "DynamicPath"));
    simulation.command(set("policy.kind", "Threshold"));
    complete(&mut simulation);
    assert!(simulation.robots().all(|robot| !robot.sketch().forest.is_empty()));
}

#[test]
fn a_robot_driven_into_the_fence_stops_dead_and_goes_back_to_work_when_released() {
    let mut simulation = farm();
    simulation.command(Action::Steer { robot: 1, throttle: 1.0, steer: 0.0, cutter: false });
    run_until(&mut simulation, |simulation| simulation.time_s() >= 20.0);
    simulation.command(Action::Release { robot: 1 });
    run_until(&mut simulation, |_| false);
    let summary = simulation.summary();
    assert_eq!((summary.outcome, summary.collisions), (Some(Outcome::Complete), 1), "{summary}");
    assert!(summary.robots[1].cutting_s > 50.0);
}

#[test]
fn a_command_for_a_robot_that_does_not_exist_is_logged_and_dropped() {
    let mut simulation = farm();
    simulation.command(Action::BreakDown { robot: 7 });
    simulation.step();
    assert!(simulation.log().iter().any(|entry| entry.text.contains("no robot 7")));
    assert!(simulation.replay().events.is_empty());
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
fn a_wreck_in_the_only_bay_stops_the_work_and_strands_nobody() {
    let mut simulation = start(&format!(
        "{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)],
         robots: [(at: (30, 2)), (at: (10, 3), drive: Car(reverse: false), battery: (capacity_wh: 100))],
         events: [(at_s: 0, action: BreakDown(robot: 0))]"
    ));
    let summary = finish(&mut simulation);
    assert!(summary.reason.contains("No robot has a way to a charger"), "{summary}");
}
