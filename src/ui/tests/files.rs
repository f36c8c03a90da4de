//! Opening, saving and reloading.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy_egui::egui::{DroppedFile, Key, Modifiers};

use super::{Offscreen, file, open, patch};
use crate::scene::Scene;
use crate::ui::job::Job;

#[derive(Debug)]
struct Dropped(PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

fn drop_file(window: &mut Offscreen, path: &Path) {
    window.input.dropped_files.push(Arc::new(Dropped(path.to_owned())));
    window.frame();
}

fn widen_the_headland(window: &mut Offscreen) {
    window.click("Field and scene");
    window.enter("field.headland_m", "9");
}

fn headland_m(scene: &Scene) -> f64 {
    scene.field.as_ref().unwrap().headland_m
}

#[test]
fn quitting_with_unsaved_work_asks_and_saves_first() {
    let (_folder, path) = file("farm.ron", patch());
    let mut window = open(&path);
    widen_the_headland(&mut window);
    window.press_with(Modifiers::COMMAND, Key::Q);
    window.click("Cancel");
    assert!(!window.studio().is_closing);
    assert_eq!(fs::read_to_string(&path).unwrap(), patch());
    window.press_with(Modifiers::COMMAND, Key::Q);
    window.click("Save");
    assert!(window.studio().is_closing);
    assert_eq!(headland_m(&Scene::load(&path).unwrap().scene), 9.0);
}

#[test]
fn saving_keeps_the_comments_and_an_unchanged_file_whole() {
    let text = patch().replace("    chargers:", "    // Wired in 2019.\n    chargers:");
    let (_folder, path) = file("farm.ron", &text);
    let mut window = open("meadow");
    drop_file(&mut window, &path);
    window.wait_until(|window| window.scene().robots.len() == 2);
    window.press_with(Modifiers::COMMAND, Key::S);
    assert!(window.says("Saved") && fs::read_to_string(&path).unwrap() == text);
    widen_the_headland(&mut window);
    window.press_with(Modifiers::COMMAND, Key::S);
    assert!(fs::read_to_string(&path).unwrap().contains("    // Wired in 2019.\n    chargers:"));
    assert_eq!(headland_m(&Scene::load(&path).unwrap().scene), 9.0);
}

#[test]
fn a_save_that_fails_says_why_and_keeps_the_window_open() {
    let (folder, path) = file("farm.ron", patch());
    let mut window = open(&path);
    widen_the_headland(&mut window);
    folder.close().unwrap();
    window.press_with(Modifiers::COMMAND, Key::Q);
    window.click("Save");
    assert!(window.says("its folder does not exist"));
    assert!(!window.studio().is_closing && window.studio().sandbox.has_unsaved_work());
}

#[test]
fn what_was_done_to_a_run_is_not_dropped_without_asking() {
    let mut window = open("patch");
    window.click("Select Barley");
    window.click("Break down");
    window.press(Key::G);
    window.click("Open gate");
    window.wait_for("Save this run?");
    window.click("Discard");
    assert_eq!(window.scene().robots.len(), 4);
}

#[test]
fn a_changed_file_reloads_and_a_broken_one_leaves_the_run_alone() {
    let (_folder, path) = file("farm.ron", patch());
    let mut window = open(&path);
    window.skip_to_coverage(0.1);
    let tick = window.simulation().tick();
    fs::write(&path, patch().replace("capacity_wh", "capacity")).unwrap();
    window.wait_for("did you mean");
    assert_eq!(window.simulation().tick(), tick);
    fs::write(&path, patch().replace("120", "1500")).unwrap();
    window.wait_for("Reloaded");
    assert_eq!(window.simulation().robot(0).capacity_wh, 1500.0);
    assert!(!window.says("did you mean"));
}

#[test]
fn a_changed_file_does_not_replace_unsaved_edits_unasked() {
    let (_folder, path) = file("farm.ron", patch());
    let mut window = open(&path);
    widen_the_headland(&mut window);
    fs::write(&path, patch().replace("120", "1500")).unwrap();
    window.wait_for("The file has changed");
    window.click("Cancel");
    assert_eq!(headland_m(window.scene()), 9.0);
}

/// GeoJSON in which the second field begins at that longitude.
fn two_fields(west_deg: f64) -> String {
    let field = |name: &str, west: f64, east: f64| {
        let ring = format!("[[{west},52],[{east},52],[{east},52.0006],[{west},52.0006],[{west},52]]");
        let geometry = format!(r#"{{"type":"Polygon","coordinates":[{ring}]}}"#);
        format!(r#"{{"type":"Feature","properties":{{"name":"{name}"}},"geometry":{geometry}}}"#)
    };
    let features = [field("Top acre", 5.0, 5.001), field("Süd", west_deg, west_deg + 0.002)].join(",");
    format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#)
}

#[test]
fn a_file_with_several_fields_offers_a_choice_and_is_never_saved_over() {
    let text = two_fields(5.002);
    let (_folder, path) = file("farm.geojson", &text);
    let mut window = open("patch");
    drop_file(&mut window, &path);
    window.wait_for("Which field?");
    assert!(window.says("0.46 ha") && window.says("0.92 ha"));
    window.click("Süd");
    window.wait_until(|window| window.scene().name == "Süd");
    window.press_with(Modifiers::COMMAND, Key::S);
    assert!(window.says("Save the scene"));
    assert_eq!(fs::read_to_string(&path).unwrap(), text);
}

#[test]
fn a_file_with_no_coordinate_system_asks_for_one() {
    let ring = "500000 5700000, 500080 5700000, 500080 5700050, 500000 5700050, 500000 5700000";
    let (_folder, path) = file("field.wkt", &format!("POLYGON (({ring}))"));
    let mut window = open("patch");
    drop_file(&mut window, &path);
    window.wait_for("Which coordinate system?");
    window.enter("Coordinate system", "EPSG:32631");
    window.wait_until(|window| window.scene().origin.is_some());
    assert!((window.scene().origin.unwrap().lon_deg - 3.0).abs() < 0.01);
}

#[test]
fn a_file_that_cannot_be_opened_leaves_the_scene_as_it_was() {
    let (_folder, path) = file("notes.txt", "Buy twine.");
    let mut window = open("patch");
    drop_file(&mut window, &path);
    window.wait_for("cannot be opened");
    window.press(Key::Escape);
    assert_eq!(window.scene().name, "Kitchen Patch");
}

#[test]
fn keys_pressed_in_the_file_dialog_do_not_reach_the_run() {
    let mut window = open("patch");
    window.skip_to_coverage(0.05);
    let tick = window.simulation().tick();
    window.press_with(Modifiers::COMMAND, Key::O);
    assert!(window.says("Open a scene"));
    [Key::R, Key::Space, Key::Escape].into_iter().for_each(|key| window.press(key));
    assert!(!window.says("Open a scene"));
    assert_eq!(window.simulation().tick(), tick);
}

#[test]
fn a_scene_that_was_saved_with_problems_opens_in_the_editor_which_offers_the_tool() {
    let (_folder, path) = file("farm.ron", patch());
    let mut window = open(&path);
    window.click("Edit");
    window.click("Place a cart");
    window.click_farm(60.0, 4.0);
    window.press_with(Modifiers::COMMAND, Key::S);
    let saved = window.scene().clone();
    assert!(saved.validate().is_err());

    let mut window = open("gate");
    drop_file(&mut window, &path);
    window.wait_for("1 problem to mend");
    assert_eq!(*window.scene(), saved);
    assert!(window.studio().editor.findings.problems[0].place.is_some() && !window.says("depots:"));
    window.click("Mend it: place a depot");
    window.click_farm(2.0, 20.0);
    window.wait_for("Run this scene");
}

#[test]
fn a_scene_with_any_sort_of_problem_either_opens_in_the_editor_or_is_refused() {
    let square = "boundary: [(0, 0), (60, 0), (60, 40), (0, 40)]";
    let mut window = open("patch");
    for (body, opens) in [
        ("field: (boundary: [(0, 0), (60, 40), (60, 0), (0, 40)])".to_owned(), true),
        ("field: (boundary: [(5, 5), (5, 5), (5, 5)])".to_owned(), true),
        ("field: (boundary: [(0, 0), (9000000, 0), (0, 9000000)])".to_owned(), true),
        (format!("field: ({square}, headland_m: 500)"), true),
        (
            format!(
                "field: ({square}), obstacles: [Wall(from: (1, 1), to: (1, 1)), Circle(center: (9e6, 0), radius_m: 1)]"
            ),
            true,
        ),
        (format!("field: ({square}), events: [(at_s: 1, action: Tow(robot: 7))]"), true),
        (format!("field: ({square}), robots: [(at: (3, 3), body: (ahead_m: 0, behind_m: 0))]"), true),
        (format!("field: ({square}, row_width_m: 0)"), false),
        (format!("field: ({square}), robots: [(at: (NaN, 3))]"), false),
        ("field: (boundary: [])".to_owned(), false),
        ("robots: []".to_owned(), false),
    ] {
        let (_folder, path) = file("farm.ron", &format!("Scene(version: 2, name: {body:?}, {body})"));
        drop_file(&mut window, &path);
        window.wait_until(|window| window.scene().name == body || window.says("cannot be opened"));
        assert_eq!(window.scene().name == body && window.says("to mend"), opens, "{body}");
        window.press(Key::Escape);
    }
}

#[test]
fn the_comment_of_a_removed_robot_goes_to_no_other_and_undo_puts_it_back() {
    let text = r#"Scene(
    version: 1,
    field: (boundary: [(0, 0), (64, 0), (68, 38), (0, 42)]),
    chargers: [(at: (10, 3))],
    robots: [
        // Ours.
        (at: (30, 3)),
        // Leased.
        (at: (46, 3)),
    ],
)"#;
    let (_folder, path) = file("farm.ron", text);
    let line_after = |comment: &str| {
        let saved = fs::read_to_string(&path).unwrap();
        saved.split_once(comment).unwrap().1.lines().skip(1).take(2).collect::<String>()
    };
    let mut window = open(&path);
    window.click("Edit");
    let (from, to) = (window.at(30.0, 3.0), window.at(24.0, 3.0));
    window.drag(from, to);
    window.click_farm(46.0, 3.0);
    window.click("Remove");
    window.click("Place a robot");
    window.click_farm(54.0, 3.0);
    window.press_with(Modifiers::COMMAND, Key::S);
    assert!(line_after("// Ours.").contains("(24, 3)") && line_after("// Leased.").contains("robots: ["));
    (0..2).for_each(|_| window.click("Undo"));
    window.press_with(Modifiers::COMMAND, Key::S);
    assert!(line_after("// Leased.").contains("(46, 3)"));
}

#[test]
fn in_the_game_the_menu_saves_the_levels_run() {
    let (folder, path) = file("farm.ron", patch());
    let mut window = open(&path);
    for control in ["Campaign", "3. ", "Go", "Max"] {
        window.click(control);
    }
    window.wait_for("of 3 stars");
    for (item, name) in [("Save this run's results", "results.json"), ("Save this run as a replay", "replay.ron")] {
        window.click("File");
        window.click(item);
        window.confirm_saving();
        assert!(fs::read_to_string(folder.path().join(format!("03-power-line-{name}"))).unwrap().contains("Mule 2"));
    }
}

#[test]
fn a_choice_of_fields_that_cannot_be_one_farm_leads_back_to_the_list() {
    let (_folder, path) = file("farm.geojson", &two_fields(7.0));
    let mut window = open("patch");
    drop_file(&mut window, &path);
    window.wait_for("Which field?");
    window.click("All, as one farm");
    window.wait_for("too far for one job");
    window.click("Süd 0.92 ha");
    window.wait_until(|window| window.scene().name == "Süd");

    let (_folder, path) = file("farm.geojson", &two_fields(5.002));
    drop_file(&mut window, &path);
    window.wait_for("Which field?");
    window.click("All, as one farm");
    window.wait_until(|window| window.scene().fields().len() == 2);
    assert!(window.says("Timeline"));
}

#[test]
fn a_job_tells_how_far_its_planning_has_come() {
    let scene = Scene::load("grain".as_ref()).unwrap().scene;
    let (has_planned, planned) = std::sync::mpsc::channel();
    let job = Job::start(move |_| has_planned.send(crate::sim::sow(&scene).1.passes().len()));
    assert!(planned.recv().unwrap() > 0 && job.planned() > 0.0);
}
