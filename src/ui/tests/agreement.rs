//! What the inspector shows is what runs, what is saved and what a link carries.

use bevy_egui::egui::{Key, Modifiers};
use rand::{RngExt, SeedableRng};

use super::{Offscreen, figures, file, links, open, patch};
use crate::random::Rng;
use crate::scene::Scene;
use crate::sim::Simulation;
use crate::ui::inspector::Thing;

const CAPACITY: &str = "robots.0.battery.capacity_wh";

/// In the inspector, in the run, and in the scene that a save writes.
fn assert_capacity(window: &mut Offscreen, capacity_wh: f64) {
    let saved = Scene::parse(&window.studio().sandbox.document.to_ron(), "saved").unwrap();
    let (shown, running) = (window.shown(CAPACITY).parse().unwrap(), window.simulation().robot(0).capacity_wh);
    assert_eq!([shown, running, saved.robots[0].battery.capacity_wh], [capacity_wh; 3]);
    assert!(!window.says("Restart now"));
}

#[test]
fn going_back_before_an_edit_takes_it_out_of_the_scene_and_playing_on_puts_it_back() {
    let mut window = open("patch");
    window.skip_to_coverage(0.2);
    window.click("Select Barley");
    window.enter(CAPACITY, "90");
    let edited_s = window.simulation().time_s();
    for (time_s, capacity_wh) in [(10.0, 120.0), (edited_s, 90.0), (10.0, 120.0)] {
        window.rewind_to(time_s);
        assert_capacity(&mut window, capacity_wh);
    }
    window.click("Send to charge");
    window.skip_to_coverage(0.3);
    window.settle();
    assert_capacity(&mut window, 120.0);
    assert!(!window.studio().sandbox.document.is_edited());
}

#[test]
fn undo_and_redo_reach_the_running_robots() {
    let mut window = open("patch");
    window.skip_to_coverage(0.1);
    window.click("Select Barley");
    window.click("Change all 2 robots");
    window.enter(CAPACITY, "90");
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert_capacity(&mut window, 120.0);
    window.click("Redo");
    assert_capacity(&mut window, 90.0);
    assert!(window.simulation().coverage() >= 0.1 && window.simulation().robot(1).capacity_wh == 90.0);
}

#[test]
fn a_forks_change_outlasts_a_later_edit_of_all_robots_and_an_event_of_the_scene() {
    let event = r#"events: [(at_s: 200, action: Set(path: "robots.*.battery.capacity_wh", value: "100"))], robots:"#;
    let (_folder, path) = file("farm.ron", &patch().replace("robots:", event));
    let mut window = open(&path);
    window.skip_to_coverage(0.05);
    window.click("Select Barley");
    window.click("Change all 2 robots");
    window.enter(CAPACITY, "90");
    window.click("Change all 2 robots");
    let edited_s = window.simulation().time_s();
    window.rewind_to(5.0);
    window.click("Fork");
    window.enter(CAPACITY, "150");
    window.click("Keep the changes");
    for (time_s, others_wh) in [(edited_s, 90.0), (201.0, 100.0)] {
        let session = window.studio().sandbox.session.as_mut().unwrap();
        while session.simulation().time_s() < time_s {
            session.step();
        }
        window.settle();
        assert_capacity(&mut window, 150.0);
        assert_eq!(window.simulation().robot(1).capacity_wh, others_wh);
    }
}

fn act_at_random(window: &mut Offscreen, rng: &mut Rng) {
    let robot = rng.random_range(0..2);
    let (path, value) = (format!("robots.{robot}.battery.capacity_wh"), rng.random_range(80..200).to_string());
    window.studio().selected = Some(Thing::Robot(robot));
    window.settle();
    match rng.random_range(0..13) {
        0 | 1 => window.enter(&path, &value),
        2 => {
            window.click("Change all 2 robots");
            window.enter(&path, &value);
        }
        3 | 4 => {
            let furthest_s = window.studio().sandbox.session.as_ref().unwrap().furthest_s();
            window.rewind_to(furthest_s * rng.random::<f64>());
        }
        5 | 6 => {
            window.click("Fork");
            window.enter(&path, &value);
            window.click(["Keep the changes", "Back to the run"][usize::from(rng.random_bool(0.3))]);
        }
        7 => window.click(["Restart", "Restart with a new seed"][rng.random_range(0..2)]),
        8 => window.click("Send to charge"),
        9 => window.click(["Undo", "Redo"][usize::from(rng.random_bool(0.3))]),
        10 => {
            window.studio().selected = Some(Thing::Field);
            window.settle();
            window.enter("field.headland_m", ["8", "9"][rng.random_range(0..2)]);
        }
        _ => (0..rng.random_range(1..400)).for_each(|_| window.studio().sandbox.session.as_mut().unwrap().step()),
    }
    if window.says("Save this run?") {
        window.click("Discard");
    }
    window.studio().sandbox.session.as_mut().unwrap().is_paused = true;
}

#[test]
fn after_any_edit_rewind_fork_or_restart_the_screen_the_files_and_the_link_agree() {
    for seed in 1..=3 {
        let (_folder, path) = file("farm.ron", patch());
        let (mut window, mut rng) = (open(&path), Rng::seed_from_u64(seed));
        for step in 0..25 {
            act_at_random(&mut window, &mut rng);
            window.press_with(Modifiers::COMMAND, Key::S);
            let saved = Scene::load(&path).unwrap().scene;
            for robot in 0..2 {
                window.studio().selected = Some(Thing::Robot(robot));
                window.settle();
                let shown: f64 = window.shown(&format!("robots.{robot}.battery.capacity_wh")).parse().unwrap();
                let others = [window.simulation().robot(robot).capacity_wh, saved.robots[robot].battery.capacity_wh];
                assert_eq!(others, [shown; 2], "seed {seed}, step {step}");
            }
            let replay = Scene::parse(&window.simulation().replay().to_ron(), "replay").unwrap();
            let mut again = Simulation::new(&replay, replay.seed.unwrap()).unwrap();
            (0..window.simulation().tick()).for_each(|_| again.step());
            assert_eq!(figures(&again), figures(window.simulation()), "seed {seed}, step {step}");
            let is_as_saved = (saved.seed.unwrap_or(1), saved.fields()) == (again.seed(), replay.fields());
            assert!(is_as_saved || window.says("Restart now"), "seed {seed}, step {step}");
        }
        if window.says("Restart now") {
            continue;
        }
        // What is still to come after going back is no part of a link.
        window.click("Send to charge");
        let mut receiver = open("gate");
        links::follow(&mut window, &mut receiver);
        assert_eq!(receiver.finish(), window.finish(), "seed {seed}");
    }
}
