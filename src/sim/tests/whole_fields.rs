//! Fields that are cropped up to the fence, lawns, cutters and steering rates.

use std::f64::consts::PI;
use std::fmt::Write;

use rand::RngExt;

use super::*;
use crate::field::{Pass, PassKind};
use crate::fleet::Duty;
use crate::geometry::{Point, Pose};
use crate::scene::Action;
use crate::testing::seeded;
use crate::vehicle::TICK_S;

const HARVESTER: &str = "drive: Car(steer_deg_per_s: 45), cutter: (ahead_m: 1.9, width_m: 1.5)";
const MOWER: &str = "drive: Differential(track_m: 0.33), body: (ahead_m: 0.44, behind_m: 0.13, width_m: 0.39),
    cutter: (ahead_m: 0.15, width_m: 0.18), speed: (harvest_mps: 0.4, travel_mps: 0.5, accel_mps2: 0.5),
    battery: (capacity_wh: 6, drive_wh_per_m: 0.012, harvest_wh_per_m: 0.02, idle_w: 4)";
const GRASS: &str = "margin_m: 0.2, headland_m: 0.9, row_width_m: 0.16, any_heading: true, trampling: false";
const FAR_SIDES: &str = "(90, 0), (90, 56), (0, 56), (0, 0)";

fn start(fields: &str) -> Simulation {
    Simulation::new(&Scene::parse(&format!("Scene(version: 2, {fields})"), "test").unwrap(), 1).unwrap()
}

/// A field with a yard on its south side, and a robot there for each of `machines`.
fn farm(far_sides: &str, machines: &[&str], more: &str) -> Simulation {
    let robots = machines.iter().zip(0..).map(|(machine, place)| format!("(at: ({}, -17), {machine})", 24 + 8 * place));
    start(&format!(
        "ground: [{far_sides}, (20, 0), (20, -20), (70, -20), (70, 0)], field: (boundary: [{far_sides}], margin_m: 0.5),
         chargers: [(at: (62, -17), heading_deg: 0)], robots: [{}], {more}",
        robots.collect::<Vec<_>>().join(", ")
    ))
}

#[track_caller]
fn harvest(simulation: &mut Simulation, least_coverage: f64, most_trampled: f64) -> Summary {
    let summary = finish(simulation);
    assert_eq!(summary.outcome, Some(Outcome::Complete), "{summary}");
    assert!(summary.coverage >= least_coverage && summary.trampled <= most_trampled, "{summary}");
    summary
}

#[test]
fn a_fleet_cuts_its_own_way_in_shares_the_work_and_always_knows_its_way_home() {
    let small = format!("{HARVESTER}, battery: (capacity_wh: 250)");
    let mut simulation = farm(FAR_SIDES, &[&small, &small, &small], "");
    run_until(&mut simulation, |simulation| {
        let cutting = simulation.robots().filter(|robot| matches!(robot.duty, Duty::Harvesting { .. }));
        cutting.for_each(|robot| assert!(robot.way_home().is_some(), "at {} s", simulation.time_s()));
        false
    });
    let summary = harvest(&mut simulation, 0.98, 0.01);
    assert!((summary.crop_m2 - 89.0 * 55.0).abs() < 0.01 && summary.charges >= 3, "{summary}");
    let all_s: f64 = summary.robots.iter().map(|robot| robot.cutting_s).sum();
    assert!(summary.robots.iter().all(|robot| robot.cutting_s > all_s / 4.0), "{summary}");
}

#[test]
fn a_robot_that_is_recalled_on_the_first_lap_comes_out_along_its_own_swath() {
    let mut simulation = farm(FAR_SIDES, &[HARVESTER], "events: [(at_s: 110, action: Recall(robot: 0))]");
    run_until(&mut simulation, |simulation| simulation.time_s() >= 109.0);
    let trampled = simulation.summary().trampled;
    assert!(simulation.robot(0).pose.at.y > 20.0);
    run_until(&mut simulation, |simulation| simulation.robot(0).pose.at.y < -15.0);
    assert!(simulation.time_s() < 300.0 && simulation.summary().trampled < trampled + 1e-4);
    harvest(&mut simulation, 0.98, 0.01);
}

/// The fastest that the wheels must have turned, in degrees a second, going by the poses alone.
fn fastest_steering_deg_per_s(machine: &str) -> f64 {
    let mut simulation = farm(FAR_SIDES, &[machine], "");
    let (mut before, mut wheels, mut fastest): (Pose, (f64, f64), f64) = (simulation.robot(0).pose, (0.0, 0.0), 0.0);
    run_until(&mut simulation, |simulation| {
        let pose = simulation.robot(0).pose;
        let (turn_rad, local) = (before.turn_to_rad(&pose), before.to_local(pose.at));
        if local.length() > 1e-4 {
            let angle_deg = libm::atan(1.5 * turn_rad / local.length().copysign(local.x)).to_degrees();
            fastest = fastest.max((angle_deg - wheels.1).abs() / (simulation.time_s() - wheels.0).max(TICK_S));
            wheels = (simulation.time_s(), angle_deg);
        }
        before = pose;
        simulation.time_s() > 2500.0
    });
    fastest
}

#[test]
fn wheels_turn_no_faster_than_their_rate() {
    let [slow, instant] =
        ["Car(steer_deg_per_s: 20)", "Car()"].map(|drive| fastest_steering_deg_per_s(&format!("drive: {drive}")));
    assert!((15.0..20.05).contains(&slow) && instant > 200.0, "{slow} and {instant}");
}

/// The stops of a lone robot on its first two laps.
fn stops_on_laps(far_sides: &str) -> u32 {
    let (mut simulation, mut stops) = (farm(far_sides, &[HARVESTER], ""), 0);
    let (mut before, mut was_moving) = (simulation.robot(0).pose.at, false);
    run_until(&mut simulation, |simulation| {
        let at = simulation.robot(0).pose.at;
        let is_moving = at.distance_m(before) > 0.2 * TICK_S;
        stops += u32::from(was_moving && !is_moving && at.y > 3.0);
        (before, was_moving) = (at, is_moving);
        simulation.time_s() > 560.0
    });
    assert!(simulation.summary().coverage > 0.14);
    stops
}

#[test]
fn neither_corners_nor_a_surveys_jitter_stop_a_lap() {
    let (mut rng, mut jittery) = (seeded(1), "(90, 0)".to_owned());
    let corners = [(90.0, 0.0), (90.0, 56.0), (0.0, 56.0), (0.0, 0.0)].map(Point::from);
    for (side, step) in (0..3).flat_map(|side| (1..367).map(move |step| (side, step))) {
        let across = (corners[side + 1] - corners[side]).left() * (1.0 / corners[side].distance_m(corners[side + 1]));
        let jitter_m = if (3..364).contains(&step) { rng.random_range(-0.1..0.1) } else { 0.0 };
        let Point { x, y } = corners[side].lerp(corners[side + 1], f64::from(step) / 367.0) + across * jitter_m;
        write!(jittery, ", ({x:.3}, {y:.3})").unwrap();
    }
    assert_eq!([FAR_SIDES, &(jittery + ", (0, 0)")].map(stops_on_laps), [0, 0]);
}

#[test]
fn a_cutter_is_solid_and_harvests_ahead_of_the_axle() {
    let by_hand = |more: &str| {
        let mut simulation = start(&format!(
            "ground: [(-20, 0), (40, 0), (40, 30), (-20, 30)], field: (boundary: [(0, 0), (40, 0), (40, 30), (0, 30)], margin_m: 0,
             row_angle_deg: 0), robots: [(at: (-10, 15), cutter: (ahead_m: 2.5, width_m: 4))], {more}"
        ));
        simulation.command(Action::Steer { robot: 0, throttle: 1.0, steer: 0.0, cutter: true }).unwrap();
        while simulation.time_s() < 20.0 {
            simulation.step();
        }
        // Crop is counted a stroke at a time, and in full once the robot stands.
        simulation.command(Action::Steer { robot: 0, throttle: 0.0, steer: 0.0, cutter: true }).unwrap();
        (0..100).for_each(|_| simulation.step());
        (simulation.robot(0).pose.at.x, simulation.summary())
    };
    let (x, free) = by_hand("");
    assert!((free.coverage * free.crop_m2 - 4.0 * (x + 2.5)).abs() < 0.5 && free.trampled == 0.0, "{x}: {free}");
    // The post is clear of the body, and in the way of the cutter's tip.
    let (x, blocked) = by_hand("obstacles: [Circle(center: (-2, 16.8), radius_m: 0.1)]");
    assert!(blocked.collisions >= 1 && (-4.8..-4.6).contains(&x), "{x}: {blocked}");
}

#[test]
fn machines_of_different_builds_and_one_that_cannot_reverse_share_a_whole_field() {
    let forward_only = "drive: Car(reverse: false, steer_deg_per_s: 60), cutter: (ahead_m: 1.9, width_m: 1.5)";
    let tracked = "drive: Differential(track_m: 1), body: (ahead_m: 1, behind_m: 0.6, width_m: 1.2), cutter: (ahead_m: 1.1, width_m: 1.7)";
    harvest(&mut farm(FAR_SIDES, &[HARVESTER, forward_only, tracked], ""), 0.975, 0.012);
}

#[test]
fn a_cutter_far_wider_than_the_rows_keeps_its_laps_within_the_headland() {
    harvest(&mut farm(FAR_SIDES, &["cutter: (ahead_m: 1.9, width_m: 4)"], ""), 0.98, 0.005);
}

#[test]
fn a_car_that_steers_slowly_takes_its_headland_turns_without_stopping() {
    // With a stop at each row's end and a crawl through each join, its 26 rows and its corners take 470 s.
    let mut simulation = farm(FAR_SIDES, &[HARVESTER], "");
    run_until(&mut simulation, |now| now.robot(0).cutting && now.robot(0).twist.speed_mps > 1.0);
    assert!(simulation.outcome().is_some(), "it cut too fast at {} s", simulation.time_s());
    let summary = harvest(&mut simulation, 0.985, 0.008);
    assert!(summary.robots[0].turning_s < 380.0, "{summary}");
}

#[test]
fn a_narrow_and_a_wide_machine_each_begin_in_their_own_rows() {
    let wide = "drive: Car(steer_deg_per_s: 45), cutter: (ahead_m: 1.9, width_m: 2.7)";
    let summary = harvest(&mut farm("(90, 0), (90, 160), (0, 160), (0, 0)", &[HARVESTER, wide], ""), 0.985, 0.005);
    assert!(summary.robots.iter().all(|robot| robot.idle_s < 0.3 * summary.time_s), "{summary}");
}

#[test]
fn laps_that_lie_deep_between_others_are_reached_and_left() {
    let tracked = "drive: Differential(track_m: 1), body: (ahead_m: 0.9, behind_m: 0.6, width_m: 1.2), cutter: (ahead_m: 0.9, width_m: 1.5)";
    let sheds = "obstacles: [Polygon(points: [(69, 34), (75, 35), (74, 40), (68, 39)]),
                             Polygon(points: [(31, 36), (37, 37), (36, 41), (30, 40)])]";
    harvest(&mut farm(FAR_SIDES, &[tracked], sheds), 0.985, 0.006);
}

#[test]
fn two_fields_are_cut_each_at_its_own_angle() {
    let mut simulation = start(&format!(
        "ground: [(0, 0), (170, 0), (170, 100), (125, 100), (125, 45), (0, 45)],
         fields: [(boundary: [(0, 0), (100, 0), (100, 45), (0, 45)], margin_m: 0.5),
                  (boundary: [(125, 0), (170, 0), (170, 100), (125, 100)], margin_m: 0.5)],
         chargers: [(at: (112, 6), heading_deg: 270)], robots: [(at: (112, 20), {HARVESTER}), (at: (112, 32), {HARVESTER})]"
    ));
    assert_eq!(harvest(&mut simulation, 0.975, 0.012).row_angles_deg, [0.0, 90.0]);
}

#[test]
fn a_gate_that_is_too_narrow_is_named_with_the_width_that_would_do() {
    let gate = |width_m: f64| {
        let walls = format!(
            "obstacles: [Wall(from: (20, -1), to: (44, -1)), Wall(from: ({}, -1), to: (70, -1))]",
            44.0 + width_m
        );
        finish(&mut farm(FAR_SIDES, &[HARVESTER], &walls))
    };
    let shut_in = gate(1.3);
    assert!(shut_in.outcome == Some(Outcome::Unreachable) && shut_in.reason.contains("is 1.30 m wide"), "{shut_in}");
    let needed_m = shut_in.reason.trim_end_matches(" m.").rsplit(' ').next().unwrap().parse().unwrap();
    let through = gate(needed_m);
    assert!(through.coverage > 0.9, "{needed_m}: {through}");
}

#[test]
fn crop_behind_a_wall_is_reported_with_its_area_and_place_and_the_rest_is_cut() {
    let summary = finish(&mut farm(FAR_SIDES, &[HARVESTER; 2], "obstacles: [Wall(from: (70, 57), to: (91, 36))]"));
    assert_eq!(summary.outcome, Some(Outcome::Unreachable));
    assert!((145.0..181.0).contains(&summary.left_m2) && summary.coverage > 0.94, "{summary}");
    let place = summary.reason.split_once("at (").and_then(|rest| rest.1.split_once(')')?.0.split_once(", ")).unwrap();
    assert!(place.0.parse::<f64>().unwrap() + place.1.parse::<f64>().unwrap() > 127.0, "{summary}");
}

#[test]
fn a_mower_reaches_its_dock_and_cuts_the_grass_round_it() {
    let lawn = "(0, 0), (7, 0), (7, 5), (0, 5)";
    let bed = "obstacles: [Polygon(points: [(3, 2), (4.5, 2), (4.5, 3), (3, 3)])],";
    for (land, dock) in [
        (String::new(), "at: (3.5, 2.5), heading_deg: 90"),
        (
            "ground: [(0, 0), (7, 0), (7, 2), (11, 2), (11, 3), (7, 3), (7, 5), (0, 5)],".to_owned(),
            "at: (10.3, 2.5), heading_deg: 0",
        ),
        (bed.to_owned(), "at: (2.3, 2.5), heading_deg: 0"),
    ] {
        let mut simulation = start(&format!(
            "{land} field: (boundary: [{lawn}], {GRASS}), chargers: [({dock}, power_w: 48)], robots: [({dock}, {MOWER})]"
        ));
        let summary = harvest(&mut simulation, 0.98, 0.0);
        assert!(summary.charges >= 1, "{summary}");
    }
}

#[test]
fn a_lap_that_a_wreck_has_shut_keeps_no_healthy_harvester_from_its_rows() {
    let mut simulation = farm(FAR_SIDES, &[HARVESTER; 3], "events: [(at_s: 120, action: BreakDown(robot: 0))]");
    let summary = finish(&mut simulation);
    let [second_s, third_s] = [1, 2].map(|robot| summary.robots[robot].cutting_s);
    assert!(summary.coverage > 0.97 && second_s.min(third_s) > 0.7 * second_s.max(third_s), "{summary}");
}

#[test]
fn an_obstacle_that_appears_on_the_stubble_of_a_lap_is_not_driven_into() {
    // The robot is away at the charger, or ahead of the obstacle and called back.
    for (appears_s, recalled_s) in [(170, 110), (108, 110)] {
        let events = format!(
            "events: [(at_s: {recalled_s}, action: Recall(robot: 0)),
                (at_s: {appears_s}, action: AddObstacle(obstacle: Circle(center: (1.2, 15), radius_m: 0.3)))]"
        );
        let summary = finish(&mut farm(FAR_SIDES, &[HARVESTER], &events));
        assert!(summary.coverage > 0.9 || summary.reason.contains("obstacle"), "{summary}");
    }
}

#[test]
fn rows_swerve_round_poles_and_a_robot_backs_out_of_a_swerve_and_takes_it_up_again() {
    let poles = "obstacles: [Circle(center: (35, 28), radius_m: 0.6), Circle(center: (55, 27), radius_m: 0.3)]";
    let mut simulation = farm(FAR_SIDES, &[HARVESTER], poles);
    assert!(simulation.crop().count(PassKind::Lap) <= 5, "the poles have no laps of their own");
    let is_past_a_pole = |simulation: &Simulation| {
        let robot = simulation.robot(0);
        let Duty::Harvesting { row, .. } = robot.duty else { return false };
        let pass = &simulation.crop().passes()[row];
        pass.kind == PassKind::Row && !pass.course.is_straight() && pass.left.length_m() < pass.whole.length_m() / 2.0
    };
    run_until(&mut simulation, is_past_a_pole);
    simulation.command(Action::Recall { robot: 0, charger: None }).unwrap();
    run_until(&mut simulation, |simulation| simulation.robot(0).pose.at.y < -15.0);
    let summary = harvest(&mut simulation, 0.98, 0.01);
    assert!(summary.charges >= 1, "{summary}");
}

const COMBINE: &str = "drive: Car(wheelbase_m: 3.8, max_steer_deg: 30, steer_deg_per_s: 25),
    body: (ahead_m: 3.6, behind_m: 5.6, width_m: 3.6), speed: (harvest_mps: 1.5, travel_mps: 3, accel_mps2: 0.6),
    battery: (capacity_wh: 90000)";

/// A field with a yard from x = 40 to 160 on its south side, and a combine there for each header.
fn combines(far_sides: &str, headers_m: &[f64], more: &str) -> Simulation {
    let robot = |(header_m, place)| {
        format!("(at: ({}, -45), {COMBINE}, cutter: (ahead_m: 3.6, width_m: {header_m}))", 60 + 30 * place)
    };
    start(&format!(
        "ground: [{far_sides}, (40, 0), (40, -60), (160, -60), (160, 0)], chargers: [(at: (140, -45), heading_deg: 0)],
         field: (boundary: [{far_sides}], margin_m: 0.5, headland_m: 23, row_width_m: 7.4, any_heading: true), robots: [{}], {more}",
        headers_m.iter().zip(0..).map(robot).collect::<Vec<_>>().join(", ")
    ))
}

#[test]
fn a_way_is_found_round_a_hedge_that_stands_behind_the_gate() {
    let hedge = "obstacles: [Polygon(points: [(25, 16), (175, 16), (175, 19), (25, 19)])]";
    harvest(&mut combines("(200, 0), (200, 140), (0, 140), (0, 0)", &[7.5], hedge), 0.98, 0.005);
}

#[test]
fn alleys_between_hedges_are_cut_in_rows_from_laps_along_the_fence() {
    let hedge = |y_m: u32| format!("Polygon(points: [(8, {y_m}), (82, {y_m}), (82, {0}), (8, {0})])", y_m + 1);
    let hedges = [9, 18, 27, 36].map(hedge).join(", ");
    let mut simulation = farm("(90, 0), (90, 46), (0, 46), (0, 0)", &[HARVESTER; 2], &format!("obstacles: [{hedges}]"));
    let [rows, corners] = [PassKind::Row, PassKind::Corner].map(|kind| simulation.crop().count(kind));
    assert!(rows >= 10 && corners < 25, "{rows} rows and {corners} corner cuts");
    let summary = harvest(&mut simulation, 0.97, 0.02);
    assert!(summary.time_s < 2.0 * summary.lower_bound_s, "{summary}");
}

#[test]
fn an_arm_that_bends_and_is_too_narrow_to_turn_in_is_cut() {
    let sides =
        "(200, 0), (200, 90), (114, 90), (114, 130), (134, 180), (121, 185), (100, 133), (100, 90), (0, 90), (0, 0)";
    let mut simulation = combines(sides, &[7.5], "");
    harvest(&mut simulation, 0.98, 0.005);
    assert!(!simulation.crop().stands()[0].cells.at(Point::new(122.0, 168.0)));
}

#[test]
fn a_wider_header_gets_wider_rows_which_are_split_if_it_breaks_down() {
    let sides = "(260, 0), (260, 260), (0, 260), (0, 0)";
    let [alike_s, unlike_s] =
        [7.5, 13.5].map(|header_m| harvest(&mut combines(sides, &[7.5, header_m], ""), 0.98, 0.005).time_s);
    assert!(unlike_s < 0.97 * alike_s, "{unlike_s} against {alike_s}");
    let mut simulation = combines(sides, &[7.5, 13.5], "");
    let is_wide_and_cut = |pass: &Pass| pass.cutter_m > 0.0 && pass.left.length_m() < pass.whole.length_m() / 2.0;
    run_until(&mut simulation, |simulation| simulation.crop().passes().iter().any(is_wide_and_cut));
    simulation.command(Action::BreakDown { robot: 1 }).unwrap();
    let summary = finish(&mut simulation);
    assert!(summary.coverage > 0.975 && summary.trampled < 0.005, "{summary}");
}

#[test]
fn rows_are_the_parallels_of_a_guide() {
    // Points on a circle about (45, -80), and a line that misses the field.
    let arc = (-12..=12).map(|step| Point::new(45.0, -80.0) + Point::from_angle(1.57 + 0.05 * f64::from(step)) * 110.0);
    let on_arc: fn(Point) -> f64 = |at| at.distance_m(Point::new(45.0, -80.0)) - 110.0;
    let line = vec![Point::new(0.0, -50.0), Point::new(40.0, -20.0)];
    for (guide, aside_m) in [(arc.collect(), on_arc), (line, |at| 0.8 * (at.y + 50.0) - 0.6 * at.x)] {
        let mut scene = farm(FAR_SIDES, &[HARVESTER; 2], "").scene().clone();
        scene.fields_mut()[0].guide = guide;
        let mut simulation = Simulation::new(&scene, 1).unwrap();
        let rows = simulation.crop().passes().iter().filter(|pass| pass.kind == PassKind::Row);
        let places: Vec<Pose> = rows.flat_map(|row| row.course.path_over(row.whole).sample(3.0)).collect();
        let off_m = |pose: &Pose| ((aside_m(pose.at) + 0.75).rem_euclid(1.5) - 0.75).abs();
        assert!(places.len() > 500 && places.iter().all(|pose| off_m(pose) < 0.1));
        harvest(&mut simulation, 0.98, 0.01);
    }
}

#[test]
fn rows_follow_the_edge_of_a_crescent_and_that_is_quicker_than_straight_ones() {
    let arc = |radius_m: f64, from: i32, to: i32| {
        let at = move |step: i32| {
            Point::new(100.0, -330.0)
                + Point::from_angle(1.57 + 0.03 * f64::from(from + step * (to - from).signum())) * radius_m
        };
        (0..=(to - from).abs()).map(at).map(|at| format!("({:.2}, {:.2})", at.x, at.y)).collect::<Vec<_>>().join(", ")
    };
    let sides = format!("(160, 0), {}, {}, {}, (40, 0)", arc(335.4, -7, -20), arc(435.0, -20, 20), arc(335.4, 20, 7));
    let mut curved = combines(&sides, &[7.5], "");
    let mut scene = curved.scene().clone();
    assert!(curved.crop().choices()[0].candidates[0].layout.contains("bent edge"), "{:?}", curved.crop().choices());
    scene.fields_mut()[0].row_angle_deg = Some(0.0);
    let straight_s = harvest(&mut Simulation::new(&scene, 1).unwrap(), 0.98, 0.005).time_s;
    assert!(harvest(&mut curved, 0.98, 0.005).time_s < 0.97 * straight_s);
}

#[test]
fn a_combine_that_cannot_reverse_gets_room_to_turn_and_no_blind_corners() {
    let mut scene = combines("(300, 0), (300, 200), (0, 200), (0, 0)", &[7.5], "").scene().clone();
    scene.set("robots.0.drive.reverse", "false").unwrap();
    let mut simulation = Simulation::new(&scene, 1).unwrap();
    harvest(&mut simulation, 0.98, 0.005);
}

#[test]
fn on_eight_rows_the_turns_are_as_short_as_those_of_the_best_of_all_orders() {
    let mut simulation = start(
        "field: (boundary: [(0, 0), (90, 0), (90, 42), (0, 42)], headland_m: 15, row_angle_deg: 0),
         robots: [(at: (5, 15.75), drive: Car(max_steer_deg: 30, reverse: false))]",
    );
    let (radius_m, mut empty_m) = (simulation.robot(0).spec.model.radius_m, 0.0);
    assert_eq!(simulation.crop().passes().len(), 8);
    // From the first row's start to the last one's end.
    let (mut has_begun, mut first) = (false, 0);
    run_until(&mut simulation, |simulation| {
        let robot = simulation.robot(0);
        if let (false, true, Duty::Harvesting { row, .. }) = (has_begun, robot.cutting, robot.duty) {
            (has_begun, first) = (true, row);
        }
        empty_m += if has_begun && !robot.cutting { robot.pose.at.distance_m(robot.previous.at) } else { 0.0 };
        simulation.crop().unfinished().next().is_none()
    });
    // Bochtis and Vougioukas's lengths of a flat turn and of a bulb turn.
    let turn_m = |apart_m: f64| match apart_m >= 2.0 * radius_m {
        true => apart_m + (PI - 2.0) * radius_m,
        false => radius_m * (3.0 * PI - 4.0 * libm::asin((2.0 * radius_m + apart_m) / (4.0 * radius_m))),
    };
    fn least_m(from: usize, left: &[usize], turn_m: &dyn Fn(f64) -> f64) -> f64 {
        let via_m = |place: usize| {
            let others = [&left[..place], &left[place + 1..]].concat();
            turn_m(1.5 * from.abs_diff(left[place]) as f64) + least_m(left[place], &others, turn_m)
        };
        (0..left.len()).map(via_m).reduce(f64::min).unwrap_or(0.0)
    }
    let others = |first: usize| (0..8).filter(|&row| row != first).collect::<Vec<_>>();
    let least_m = (0..8).map(|first| least_m(first, &others(first), &turn_m)).fold(f64::INFINITY, f64::min);
    assert!(empty_m < 1.02 * least_m, "{empty_m} from row {first}, against {least_m}");
}
