//! Typing in the inspector.

use bevy_egui::egui::{Key, Modifiers};

use super::{file, open, patch};
use crate::scene::Scene;

const CAPACITY: &str = "robots.0.battery.capacity_wh";

#[test]
fn a_typed_value_is_taken_as_meant_or_refused_beside_its_box() {
    let mut window = open("patch");
    window.click("Select Barley");
    for (typed, capacity_wh, refusal) in [
        ("1,000", 1000.0, None),
        ("200 Wh", 200.0, None),
        ("50%", 200.0, Some("Give it in Wh")),
        ("-5", 200.0, Some("Give a number from")),
        ("1,500", 200.0, Some("That can be read two ways")),
        ("0.3 kWh", 300.0, None),
    ] {
        window.enter(CAPACITY, typed);
        assert_eq!(window.simulation().robot(0).capacity_wh, capacity_wh, "{typed}");
        match refusal {
            Some(refusal) => {
                assert!((0.0..20.0).contains(&(window.find(refusal).top() - window.find(CAPACITY).bottom())))
            }
            None => assert!(!window.says("two ways")),
        }
    }
    window.enter("robots.0.battery.charge", "50%");
    assert!((window.simulation().robot(0).battery_wh - 150.0).abs() < 0.1);
}

#[test]
fn what_is_still_being_typed_is_saved_by_the_shortcut_and_kept_by_a_click_elsewhere() {
    let (_folder, path) = file("farm.ron", patch());
    let mut window = open(&path);
    window.click("Field and scene");
    for (control, typed) in [("name = ", "Top Acre"), ("field.headland_m", "9")] {
        window.type_over(control, typed);
        window.press_with(Modifiers::COMMAND, Key::S);
        assert!(Scene::load(&path).unwrap().scene.get(control.trim_end_matches(" = ")).unwrap().contains(typed));
    }
    window.type_over("name = ", "Low Acre");
    window.click("Seeds");
    assert_eq!(window.scene().name, "Low Acre");
}
