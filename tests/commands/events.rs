//! A fleet that changes its size keeps every event.

use super::{Desk, FARM};

const BREAKDOWN: &str = "(at_s: 20, action: BreakDown(robot: 1))";

fn desk(events: &str) -> Desk {
    let desk = Desk::new();
    desk.write("day.ron", FARM.replace("chargers:", &format!("events: [{events}], chargers:")));
    desk
}

#[test]
fn a_machine_that_an_event_names_cannot_be_left_out() {
    let faster = r#"(at_s: 5, action: Set(path: "robots[1].speed.travel_mps", value: "3"))"#;
    for event in [BREAKDOWN, faster] {
        for command in [
            "run day.ron --set robots=1",
            "batch day.ron --sweep robots=2,1 --out out",
            "import day.ron --robots 1 -o small.ron",
        ] {
            desk(event).refuses(command, &["Bo would go", "events.0", "Keep 2 or more"]);
        }
    }
    desk("(at_s: 5, action: Recall(robot: 0, charger: 0))").refuses("run day.ron --set chargers=0", &["shed would go"]);
    let desk = desk(BREAKDOWN);
    assert_eq!(desk.json("run day.ron --set events=[] --set robots=1", 0)["broken_down"], 0);
    desk.run("import day.ron --robots 3 -o large.ron", 0);
    assert!(desk.read("large.ron").contains("BreakDown(robot: 1)"));
}

#[test]
fn a_cart_that_gets_another_number_takes_its_events_along() {
    let desk = Desk::new();
    desk.write("field.wkt", "POLYGON ((0 0, 330 0, 330 130, 0 130, 0 0))");
    desk.run("import field.wkt --crs local --machine combine --robots 3 --carts 2 -o grain.ron", 0);
    let events = r#"events: [(at_s: 9, action: BreakDown(robot: 4)),
        (at_s: 5, action: Set(path: "robots.3.speed.travel_mps", value: "2"))], chargers:"#;
    desk.write("day.ron", desk.read("grain.ron").replace("chargers:", events));
    desk.run("import day.ron --robots 1 -o small.ron", 0);
    let small = desk.read("small.ron");
    assert!(small.contains("BreakDown(robot: 2)") && small.contains("robots.1.speed.travel_mps"), "{small}");
    desk.refuses("check day.ron --set carts=1", &["cart 4 would go", "Keep 2 or more"]);
}

#[test]
fn size_finds_no_fleet_cheaper_by_sparing_it_a_breakdown() {
    let desk = desk(&format!("{BREAKDOWN}, (at_s: 60, action: Tow(robot: 1))"));
    let limits = "--batteries-wh 200 --deadline-h 1";
    assert_eq!(desk.json(&format!("size farm.ron {limits}"), 0)["robots"], 1);
    let answer = desk.json(&format!("size day.ron {limits}"), 0);
    assert!(answer["simulated"].as_array().unwrap().iter().all(|fleet| fleet["robots"] != 1), "{answer}");
    assert!(answer["robots"] == 2 && answer["scene"].as_str().unwrap().contains("BreakDown(robot: 1)"), "{answer}");
    assert!(answer["verdict"].as_str().unwrap().contains("events need 2 robots"));
    desk.refuses(&format!("size day.ron {limits} --max-robots 1"), &["events need 2", "--max-robots"]);
}

#[test]
fn size_buys_a_second_charger_for_one_robot_if_the_first_fails() {
    let desk = desk("(at_s: 1, action: ChargerFails(charger: 0))");
    let answer = desk.json("size day.ron --batteries-wh 100 --max-robots 1 --deadline-h 1 --keep-places", 0);
    assert_eq!(answer["chargers"], 2);
}
