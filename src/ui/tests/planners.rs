//! The planners side by side.

use bevy_egui::egui::Key;

use super::{Offscreen, open};
use crate::geometry::Point;
use crate::ui::inspector::Thing;
use crate::ui::planners::Race;

fn race(window: &mut Offscreen) -> &mut Race {
    window.studio().race.as_mut().unwrap()
}

fn finish(window: &mut Offscreen) -> [f64; 2] {
    race(window).steps_per_s = 10_000.0;
    window.wait_until(|window| race(window).lanes.iter().all(|lane| lane.end.is_some()));
    race(window).lanes.each_ref().map(|lane| lane.way.as_ref().unwrap().path.length_m())
}

#[test]
fn a_step_adds_at_most_one_node() {
    let mut window = open("yard");
    window.press(Key::Num3);
    window.press(Key::Space);
    window.press(Key::R);
    let first = race(&mut window).lanes[0].nodes();
    for step in 1..=12 {
        window.press(Key::Period);
        assert_eq!(race(&mut window).lanes[0].steps, step);
    }
    assert!((first + 1..=first + 12).contains(&race(&mut window).lanes[0].nodes()));
}

#[test]
fn both_planners_search_from_where_the_start_is_dragged() {
    let mut window = open("yard");
    window.press(Key::Num3);
    let start = race(&mut window).start.at;
    let (from, to) = (window.at(start.x, start.y), window.at(15.0, 9.0));
    window.drag(from, to);
    finish(&mut window);
    for lane in &race(&mut window).lanes {
        assert!(lane.way.as_ref().unwrap().path.start().at.distance_m(Point::new(15.0, 9.0)) < 0.01);
    }
    window.click_farm(20.0, 38.0);
    assert!(window.says("does not fit at the start"));
}

#[test]
fn one_planner_on_both_sides_finds_one_path() {
    let mut window = open("yard");
    window.press(Key::Num3);
    window.click("Right planner");
    window.click("rrt");
    let [left_m, right_m] = finish(&mut window);
    assert_eq!(left_m, right_m);
}

#[test]
fn planners_leave_out_a_charger_that_is_switched_off() {
    let mut window = open("bad-day");
    window.click("Planners");
    let goals = race(&mut window).ground.goals.len();
    window.click("Watch");
    window.studio().selected = Some(Thing::Charger(0));
    window.settle();
    window.click("Switch off");
    window.click("Planners");
    assert!((1..goals).contains(&race(&mut window).ground.goals.len()));
}
