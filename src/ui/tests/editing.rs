//! The editor.

use bevy_egui::egui::{Key, Modifiers, PointerButton, vec2};

use super::{Offscreen, open};
use crate::geometry::{Obstacle, Point};
use crate::scene::Action;

fn editor(scene: &str) -> Offscreen {
    let mut window = open(scene);
    window.press(Key::Num2);
    window
}

fn drag_farm(window: &mut Offscreen, from: (f64, f64), to: (f64, f64)) {
    let (from, to) = (window.at(from.0, from.1), window.at(to.0, to.1));
    window.drag(from, to);
}

fn boundary(window: &mut Offscreen) -> Vec<Point> {
    window.scene().field.as_ref().unwrap().boundary.clone()
}

#[test]
fn a_drag_of_a_corner_is_one_step_to_undo_and_redo() {
    let mut window = editor("patch");
    let before = window.scene().clone();
    drag_farm(&mut window, (68.0, 38.0), (62.0, 42.0));
    let after = window.scene().clone();
    assert_eq!(boundary(&mut window)[2], Point::new(62.0, 42.0));
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(*window.scene(), before);
    assert!(!window.studio().sandbox.document.is_edited());
    window.click("Redo");
    assert_eq!(*window.scene(), after);
}

#[test]
fn corners_are_added_and_removed_but_three_always_stay() {
    let mut window = editor("patch");
    drag_farm(&mut window, (34.0, 40.0), (34.0, 44.0));
    assert_eq!(boundary(&mut window)[3], Point::new(34.0, 44.0));
    for (x_m, y_m) in [(34.0, 44.0), (0.0, 42.0), (68.0, 38.0)] {
        let corner = window.at(x_m, y_m);
        window.click_with(PointerButton::Secondary, corner);
    }
    assert_eq!(boundary(&mut window), [(0.0, 0.0), (64.0, 0.0), (68.0, 38.0)].map(Point::from));
}

#[test]
fn what_is_drawn_and_placed_is_in_the_next_run() {
    let mut window = editor("patch");
    let pond = [(20.0, 18.0), (26.0, 18.0), (23.0, 24.0)];
    window.click("Draw a pond or shed");
    pond.into_iter().chain([pond[0]]).for_each(|(x_m, y_m)| window.click_farm(x_m, y_m));
    for (tool, y_m) in [("Place a robot", 14.0), ("Place a charger", 28.0)] {
        window.click(tool);
        window.click_farm(2.0, y_m);
    }
    let knob = window.find("Turn the rows").center();
    let above = window.at(34.0, 21.0) - vec2(0.0, 80.0);
    window.drag(knob, above);
    window.click("Run this scene");
    let run = window.simulation();
    assert_eq!(run.scene().obstacles, [Obstacle::Polygon { points: pond.map(Point::from).into() }]);
    assert_eq!((run.robots().len(), run.chargers().len(), run.crop().row_angle_deg()), (3, 2, 90.0));
}

#[test]
fn a_robot_off_the_ground_is_marked_there_and_stops_the_scene_from_running() {
    let mut window = editor("patch");
    drag_farm(&mut window, (46.0, 2.0), (46.0, -3.0));
    window.wait_for("1 problem to mend");
    let place = window.studio().editor.preview.problems[0].place.unwrap();
    assert!(place.distance_m(Point::new(46.0, -3.0)) < 3.0);
    window.click("Watch");
    assert!(window.says("Draw a fence"), "the editor stays open");
    window.click("Undo");
    window.wait_for("Run this scene");
}

#[test]
fn removing_a_charger_removes_its_events_and_no_others() {
    let mut window = editor("bad-day");
    window.click_farm(40.0, 2.0);
    window.press(Key::Delete);
    window.click_farm(14.0, 2.0);
    window.click("Remove");
    let scene = window.scene();
    assert_eq!((scene.chargers.len(), scene.robots.len(), scene.events.len()), (1, 2, 4));
    assert_eq!(scene.events[2].action, Action::BreakDown { robot: 0 }, "Clover is now the first robot");
}

#[test]
fn a_depot_and_a_cart_give_a_plain_scene_its_loads() {
    let mut window = editor("patch");
    for (tool, x_m) in [("Place a depot", 50.0), ("Place a cart", 60.0)] {
        window.click(tool);
        let place = window.at(x_m, 4.0);
        window.click_with(PointerButton::Primary, place);
    }
    let scene = window.scene();
    assert_eq!((scene.depots.len(), scene.carts().count()), (1, 1));
    assert!(scene.first_robot().hopper.is_some_and(|hopper| hopper.spout.is_some()));
    assert!(scene.fields()[0].yield_kg_per_m2 > 0.0);
    scene.validate().unwrap();
}

#[test]
fn a_fence_that_shuts_the_yard_is_a_problem_with_a_ring_and_the_cause_that_the_run_gives() {
    let text = "Scene(version: 2, ground: [(-30, 0), (60, 0), (60, 40), (-30, 40)], chargers: [(at: (-20, 10))],
        field: (boundary: [(0, 0), (60, 0), (60, 40), (0, 40)]), robots: [(at: (-20, 20))])";
    let (_folder, path) = super::file("farm.ron", text);
    let mut window = open(&path);
    window.click("Edit");
    assert!(!window.says("to mend"));
    window.click("Draw a fence");
    [-1.0, 41.0].into_iter().for_each(|y_m| window.click_farm(-5.0, y_m));
    window.wait_for("The yard cannot be left");
    assert_eq!(window.studio().editor.findings.problems[0].place, Some(Point::new(-20.0, 20.0)));
    window.click("Run this scene");
    window.finish();
    assert!(window.says("Not finished") && window.says("The yard cannot be left"));
}

#[test]
fn a_new_fleet_for_the_whole_field_keeps_the_patches_the_rows_and_the_yield() {
    let mut window = editor("meadow");
    window.click("Draw a bare patch");
    [(30.0, 30.0), (40.0, 30.0), (35.0, 40.0), (30.0, 30.0)]
        .into_iter()
        .for_each(|(x_m, y_m)| window.click_farm(x_m, y_m));
    window.click("field.row_angle_deg");
    window.enter("field.row_angle_deg", "30°");
    window.enter("field.yield_kg_per_m2", "5 t/ha");
    window.click("Combines");
    let field = &window.scene().fields()[0];
    assert_eq!((field.bare.len(), field.row_angle_deg, field.yield_kg_per_m2), (1, Some(30.0), 0.5));
    assert!(window.scene().robots[0].cutter.is_some() && window.says("a new yard and a new fleet"));
}

#[test]
fn a_stone_a_walker_and_a_hill_are_placed_moved_and_taken_back() {
    let mut window = open("patch");
    let before = window.scene().clone();
    window.click("Edit");
    window.click("Hide a stone");
    window.click_farm(20.0, 14.0);
    let (from, to) = (window.at(20.0, 14.0), window.at(24.0, 14.0));
    window.drag(from, to);
    assert!(window.scene().unmapped[0].place().distance_m((24.0, 14.0).into()) < 0.2);
    window.click("The fleet's map has it");
    assert_eq!((window.scene().unmapped.len(), window.scene().obstacles.len()), (0, 1));

    window.click("Add a walker");
    [(12.0, 3.0), (12.0, 25.0)].into_iter().for_each(|(x_m, y_m)| window.click_farm(x_m, y_m));
    window.enter("walkers.0.start_s", "2 min");
    assert_eq!((window.scene().walkers[0].route.len(), window.scene().walkers[0].start_s), (2, 120.0));

    window.click("Raise a hill");
    [(30.0, 16.0), (10.0, 16.0)].into_iter().for_each(|(x_m, y_m)| window.click_farm(x_m, y_m));
    let scene = window.scene().clone();
    let heights_m = [30.0, 8.0].map(|x_m| scene.terrain.as_ref().unwrap().height_m((x_m, 16.0).into()));
    assert!((heights_m[0] - 2.0).abs() < 0.05 && heights_m[1] == 0.0 && scene.validate().is_ok(), "{heights_m:?}");
    let rolling_wh_per_m = scene.robots[0].mass.unwrap().traction_wh(0.0, 1.0, 0.0);
    assert!((rolling_wh_per_m - before.robots[0].battery.drive_wh_per_m).abs() < 1e-4);

    (0..6).for_each(|_| window.click("Undo"));
    assert_eq!(*window.scene(), before);
}

#[test]
fn the_editor_gives_the_cautions_of_check_in_its_own_words() {
    let mut window = editor("patch");
    window.size.y = 900.0;
    window.settle();
    window.enter("time_limit_h", "2 min");
    window.wait_for("raise “Time limit”");
    window.click("Hide a stone");
    window.click_farm(20.0, 14.0);
    window.wait_for("has no lidar");
    assert!(window.says("Run this scene") && !window.says("to mend"));
}
