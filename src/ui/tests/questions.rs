//! Nothing is discarded unasked.

use bevy_egui::egui::{Key, Modifiers};

use super::{Offscreen, file, open, patch};
use crate::scene::Scene;

const CAPACITY: &str = "robots.0.battery.capacity_wh";

fn disturb(window: &mut Offscreen) -> u64 {
    window.skip_to_coverage(0.1);
    for control in ["Select Clover", "Break down", "Back to the fleet"] {
        window.click(control);
    }
    window.simulation().tick()
}

#[test]
fn a_run_with_changes_that_wait_goes_on_after_a_fork_or_another_screen() {
    let mut window = open("patch");
    let tick = disturb(&mut window);
    window.click("Field and scene");
    window.enter("field.headland_m", "9");
    for control in ["Fork", "Back to the run", "Planners", "Watch", "Edit", "Fork"] {
        window.click(control);
    }
    window.enter(CAPACITY, "90");
    window.click("Keep the changes");
    assert_eq!((window.simulation().tick(), window.simulation().replay().events.len()), (tick + 1, 2));
    assert!(window.says("Restart now") && window.scene().robots[0].battery.capacity_wh == 90.0);
}

#[test]
fn every_way_to_a_new_run_asks_about_what_was_done_to_the_old() {
    let (folder, path) = file("farm.ron", patch());
    let mut window = open(&path);
    let tick = disturb(&mut window);
    let refuse = |window: &mut Offscreen, control: &str| {
        window.click(control);
        assert!(window.says("Save this run?"), "{control}");
        window.click("Cancel");
        assert_eq!(window.simulation().tick(), tick);
    };
    refuse(&mut window, "Restart");
    for control in ["Seeds", "Vary charge and energy use", "10", "Run 10 seeds"] {
        window.click(control);
    }
    window.wait_for("of 10 runs finished");
    for control in ["Watch", "Fork", "Watch seed 3"] {
        refuse(&mut window, control);
    }
    window.click("Watch seed 3");
    window.click("Save");
    window.confirm_saving();
    assert_eq!(Scene::load(&folder.path().join("farm-replay.ron")).unwrap().scene.events.len(), 1);
    assert_eq!((window.simulation().seed(), window.scene().seed), (3, Some(3)));
    window.click("Seeds");
    assert!(!window.says("has changed since"));
}

#[test]
fn leaving_a_fork_or_saving_in_it_asks_about_its_changes() {
    let (_folder, path) = file("farm.ron", patch());
    let mut window = open(&path);
    window.click("Fork");
    window.enter(CAPACITY, "90");
    window.click("Planners");
    window.click("Cancel");
    assert!(window.says("Barley, battery capacity: 90 Wh"));
    window.press_with(Modifiers::COMMAND, Key::S);
    window.click("Keep");
    assert_eq!(Scene::load(&path).unwrap().scene.robots[0].battery.capacity_wh, 90.0);
    window.click("Fork");
    window.enter(CAPACITY, "70");
    window.click("Planners");
    window.click("Discard");
    assert!(window.says("Left map") && window.scene().robots[0].battery.capacity_wh == 90.0);
}
