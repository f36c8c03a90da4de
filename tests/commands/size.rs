use super::{Desk, FARM};

const SIZE: &str = "size farm.ron --batteries-wh 40,200 --max-robots 3 --max-chargers 1";
const DEADLINE_S: f64 = 0.06 * 3600.0;

#[test]
fn the_winner_is_the_cheapest_in_time_and_its_scene_runs_as_promised() {
    let desk = Desk::new();
    let size = format!("{SIZE} --deadline-h 0.06 --robot-price 100 --kwh-price 500 --charger-price 7 --keep-places");
    let answer = desk.json(&format!("{size} --jobs 1"), 0);
    assert_eq!(answer, desk.json(&format!("{size} --jobs 3"), 0));
    desk.write("won.ron", answer["scene"].as_str().unwrap());
    assert_eq!(desk.json("run won.ron", 0)["time_s"], answer["time_s"]);
    let mut costs = Vec::new();
    for (robots, wh) in (1..=3).flat_map(|robots| [(robots, 40), (robots, 200)]) {
        let fleet = format!("--set robots={robots} --set robots.*.battery.capacity_wh={wh}");
        if desk.json(&format!("run farm.ron {fleet}"), 0)["time_s"].as_f64().unwrap() <= DEADLINE_S {
            costs.push(f64::from(robots * (100 + wh / 2) + 7));
        }
    }
    assert!((2..6).contains(&costs.len()), "the deadline should part the fleets: {costs:?}");
    assert_eq!(answer["cost"].as_f64(), costs.into_iter().reduce(f64::min));
}

#[test]
fn a_charger_that_stands_far_off_is_moved() {
    let desk = Desk::new();
    let ground = "ground: [(0, 0), (200, 0), (200, 30), (0, 30)], field:";
    desk.write("far.ron", FARM.replace("field:", ground).replace("(22, 2)", "(190, 2)"));
    let size = "size far.ron --batteries-wh 100 --max-robots 1 --deadline-h 0.19";
    desk.run(&format!("{size} --keep-places"), 1);
    assert!(desk.run(size, 0).stdout.contains("in new places"));
    assert!(desk.json("run far-sized.ron", 0)["time_s"].as_f64().unwrap() <= 0.19 * 3600.0);
}

#[test]
fn a_deadline_that_no_fleet_can_meet_is_said_to_be_so() {
    let desk = Desk::new();
    assert!(desk.run(&format!("{SIZE} --deadline-h 0.001"), 1).stdout.contains("Even an ideal one"));
    let answer = desk.json(&format!("{SIZE} --deadline-h 0.028 -o won.ron"), 1);
    assert!(answer["scene"].is_null() && answer["verdict"].as_str().unwrap().contains("The fastest"), "{answer}");
    assert!(!desk.0.path().join("won.ron").exists());
}

#[test]
fn no_file_of_the_users_is_replaced_unasked() {
    let desk = Desk::new();
    desk.write("farm-sized.ron", "mine");
    for _ in 0..2 {
        assert!(desk.run(&format!("{SIZE} --deadline-h 1"), 0).stderr.contains("farm-sized-2.ron"));
    }
    assert_eq!(desk.read("farm-sized.ron"), "mine");
    desk.refuses("size farm.ron --deadline-h 1 -o farm.ron", &["another name"]);
}

#[test]
fn a_question_that_makes_no_sense_is_refused() {
    let desk = Desk::new();
    for hours in ["0", "-1", "nan", "inf"] {
        desk.refuses(&format!("size farm.ron --deadline-h {hours}"), &["--deadline-h", "above 0"]);
    }
    desk.refuses("size farm.ron --deadline-h 1 --robot-price=-5", &["--robot-price"]);
    desk.refuses("size farm.ron --deadline-h 1 --batteries-wh 1e12", &["--batteries-wh"]);
    desk.refuses("size yard --deadline-h 1", &["no crop"]);
}

#[test]
fn a_field_file_gets_a_larger_yard_for_a_fleet_that_needs_one() {
    let desk = Desk::new();
    desk.write("field.wkt", "POLYGON ((0 0, 60 0, 60 40, 0 40, 0 0))");
    // Only which fleets are tried matters here, so each run ends at once.
    let field = "field.wkt --crs local --set time_limit_h=0.001";
    desk.refuses(&format!("check {field} --set robots=30"), &["enlarge the yard"]);
    let limits = "--batteries-wh 2000 --keep-places --max-chargers 1 --max-robots 30";
    let answer = desk.json(&format!("size {field} --deadline-h 0.0135 {limits}"), 1);
    assert!(answer["simulated"].as_array().unwrap().iter().any(|fleet| fleet["robots"] == 30), "{answer}");
}
