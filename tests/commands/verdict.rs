//! A run is called complete only if it brought the crop in, and its times count the last delivery.

use serde_json::Value;

use super::{Desk, assert_near, number};

fn figure(summary: &Value, key: &str) -> f64 {
    summary[key].as_f64().unwrap()
}

/// The first area in square metres that follows `words` in the reason.
fn area_after_m2(summary: &Value, words: &str) -> f64 {
    let (_, rest) = summary["reason"].as_str().unwrap().split_once(words).expect(words);
    rest.split_once(" m²").unwrap().0.parse().unwrap()
}

#[test]
fn a_fleet_that_drives_every_row_off_its_line_falls_short_and_the_tracking_error_is_named() {
    let desk = Desk::new();
    let summary = desk.json("run farm.ron --set robots.*.slip=(fix_every_s:1,fix_noise_m:0.7)", 1);
    assert_eq!(summary["outcome"], "shortfall");
    assert!(figure(&summary, "coverage") < 0.95 && summary["reason"].as_str().unwrap().contains("tracking error"));
    let shares = figure(&summary, "coverage") + figure(&summary, "trampled");
    assert_near(&summary["left_m2"], (1.0 - shares) * figure(&summary, "crop_m2"), 1e-3);
    let largest_m2 = area_after_m2(&summary, "the largest patch has ");
    assert!(largest_m2 > 0.0 && largest_m2 <= figure(&summary, "left_m2") + 0.05, "{summary:#}");
}

#[test]
fn on_plots_that_are_small_for_the_machine_the_outcome_follows_what_was_really_gathered() {
    let (desk, mut outcomes) = (Desk::new(), Vec::new());
    for (machine, rings) in [
        ("harvester", "(0 0, 90 0, 90 50, 0 50)"),
        (
            "harvester",
            "(0 0, 44 0, 17 33), (14 9, 15 9, 15 10, 14 10), (24 8, 25 8, 25 9, 24 9), (18 19, 19 19, 19 20)",
        ),
        ("combine", "(0 0, 100 0, 95 70, 5 62), (30 25, 34 25, 34 29), (62 38, 66 38, 66 43), (70 15, 73 15, 73 18)"),
    ] {
        desk.write("plot.wkt", format!("POLYGON({rings})"));
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_windrow"));
        command.args(["run", "plot.wkt", "--crs", "local", "--json", "--machine", machine]);
        let output = command.current_dir(desk.0.path()).output().unwrap();
        let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
        let is_enough =
            figure(&summary, "coverage") >= 0.95 && figure(&summary, "left_m2") <= 0.02 * figure(&summary, "crop_m2");
        assert_eq!((summary["outcome"] == "complete", output.status.success()), (is_enough, is_enough), "{summary:#}");
        assert_eq!(summary["reason"] == "", is_enough);
        assert!(figure(&summary, "left_in_corners_m2") <= figure(&summary, "left_m2"));
        outcomes.push(summary["outcome"].clone());
    }
    assert!(outcomes.contains(&"complete".into()) && outcomes.contains(&"shortfall".into()), "{outcomes:?}");
}

#[test]
fn a_combine_has_a_tank_and_the_job_is_done_when_its_last_load_is_delivered() {
    let desk = Desk::new();
    desk.write("field.wkt", "POLYGON ((0 0, 200 0, 200 110, 0 110))");
    let summary = desk.json("run field.wkt --crs local --machine combine --trace trace.csv", 0);
    let trace = desk.rows("trace.csv");
    let last_laden_s = number(trace.iter().rfind(|row| number(row, "load_kg") > 0.0).unwrap(), "t_s");
    assert_near(&summary["done_s"], last_laden_s + 0.05, 0.051);
    assert!(figure(&summary, "done_s") > figure(&summary, "time_s") + 10.0);
    assert_near(
        &summary["delivered_t_per_h"],
        3.6 * figure(&summary, "delivered_kg") / figure(&summary, "done_s"),
        1e-9,
    );
    let when_done = trace.iter().filter(|row| (number(row, "t_s") - figure(&summary, "done_s")).abs() < 0.01);
    let held_wh: f64 = when_done.map(|row| number(row, "battery_wh")).sum();
    assert_near(&summary["final_charge"], held_wh / (2.0 * 300_000.0), 1e-6);
}
