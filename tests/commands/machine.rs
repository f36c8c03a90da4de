use super::{Desk, assert_near};

const FIELD: &str = "field.wkt --crs local";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("field.wkt", "POLYGON ((0 0, 130 0, 130 70, 0 70, 0 0))");
    desk
}

/// Writes the harvester's file as `mine.ron`, with each text replaced by the next.
fn edit(desk: &Desk, changes: &[(&str, &str)]) {
    desk.run("machine harvester -o preset.ron", 0);
    let replace = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    };
    desk.write("mine.ron", changes.iter().fold(desk.read("preset.ron"), replace));
}

#[test]
fn a_presets_own_file_gives_the_same_bytes_as_its_name() {
    let desk = desk();
    for (name, more) in [("harvester", ""), ("combine", " --carts 1"), ("mower", "")] {
        desk.run(&format!("machine {name} -o m.ron"), 0);
        desk.run(&format!("import {FIELD} --machine {name}{more} -o by-name.ron"), 0);
        desk.run(&format!("import {FIELD} --machine m.ron{more} -o by-file.ron"), 0);
        assert_eq!(desk.read("by-name.ron"), desk.read("by-file.ron"));
    }
}

#[test]
fn a_cutter_twice_as_wide_takes_wider_rows_and_far_less_time_from_a_file_a_flag_or_a_sweep() {
    let desk = desk();
    edit(&desk, &[("1.9, width_m: 1.5", "1.9, width_m: 3")]);
    let time_s = |more: &str| desk.json(&format!("run {FIELD} {more}"), 0)["time_s"].as_f64().unwrap();
    let (narrow_s, wide_s) = (time_s("--machine harvester"), time_s("--machine mine.ron"));
    assert!(wide_s <= 0.7 * narrow_s, "{wide_s} of {narrow_s}");
    assert_eq!(time_s("--set robots.*.cutter.width_m=3"), wide_s);
    desk.run(&format!("batch {FIELD} --seeds 1 --sweep robots.*.cutter.width_m=3 --out study"), 0);
    assert_eq!(super::number(&desk.rows("study/runs.csv")[0], "time_s"), wide_s);
}

#[test]
fn a_datasheets_terms_are_what_the_machine_then_does() {
    let desk = desk();
    edit(
        &desk,
        &[
            ("// work_h: 6", "work_h: 0.25"),
            ("// charge_to", "charge_to"),
            ("// turning", "turning"),
            ("// work_k", "work_k"),
        ],
    );
    desk.run(&format!("import {FIELD} --machine mine.ron --robots 1 -o mine-farm.ron"), 0);
    desk.run("run mine-farm.ron --set time_limit_h=0.4 --trace t.csv", 1);
    let rows = desk.rows("t.csv");
    // The fastest that each changes over ten seconds.
    let most_an_hour = |change: &dyn Fn(&super::Row, &super::Row) -> f64| {
        serde_json::json!(rows.windows(201).map(|rows| 360.0 * change(&rows[0], &rows[200])).fold(0.0, f64::max))
    };
    let level_wh = |row: &super::Row| super::number(row, "battery_wh");
    // In a bend the cutter sweeps more crop, so the draw is that of the middle one of all spells of cutting.
    let spells = rows.chunks_exact(201).filter(|rows| rows.iter().all(|row| row["cutting"] == "1"));
    let mut cutting_w: Vec<f64> = spells.map(|rows| 360.0 * (level_wh(&rows[0]) - level_wh(&rows[200]))).collect();
    cutting_w.sort_by(f64::total_cmp);
    assert_near(&serde_json::json!(cutting_w[cutting_w.len() / 2]), 2000.0 / 0.25, 160.0);
    assert_near(&most_an_hour(&|from, to| level_wh(to) - level_wh(from)), 0.8 * 2000.0 / 0.75, 5.0);
    let scene = desk.read("mine-farm.ron");
    assert!(scene.contains("max_steer_deg: 32.005") && scene.contains("harvest_mps: 1.1111"), "{scene}");
}

#[test]
fn a_few_lines_make_a_machine_and_any_key_of_a_robot_works_in_them() {
    let desk = desk();
    let robot = "robot: (cutter: (ahead_m: 2, width_m: 2.2), policy: (kind: Threshold))";
    desk.write(
        "mine.ron",
        format!("\u{feff}Machine(version: 1,\r\n{robot}, charger: (power_w: 7400), prices: (robot: 31000))"),
    );
    desk.run(&format!("import {FIELD} --machine mine.ron -o mine-farm.ron"), 0);
    let scene = desk.read("mine-farm.ron");
    assert!(["row_width_m: 2.2", "Threshold", "power_w: 7400", "robot: 31000"].iter().all(|text| scene.contains(text)));
}

#[test]
fn a_mistake_comes_with_its_line_and_cause() {
    let desk = desk();
    for (old, new, causes) in [
        ("width_m: 1.2", "width: 1.2", ["mine.ron:8: robot.body", "did you mean `width_m`"]),
        ("capacity_wh: 2000", "capacity_wh: -5", ["mine.ron:12: robot.battery.capacity_wh", "out of range"]),
        ("power_w: 3000", "power_w: 0", ["mine.ron:15: charger.power_w", "out of range"]),
        ("// work_h: 6", "work_h: 0", ["mine.ron:18: datasheet.work_h", "out of range"]),
        ("overlap_m: 0", "row_width_m: 2", ["mine.ron:9: robot.cutter.width_m", "`crop.row_width_m`"]),
        ("overlap_m: 0", "overlap_m: 1", ["mine.ron:25: crop.overlap_m", "half"]),
        ("version: 1,", "", ["mine.ron:", "add `version: 1,`"]),
    ] {
        edit(&desk, &[(old, new)]);
        desk.refuses(&format!("check {FIELD} --machine mine.ron"), &causes);
    }
    desk.refuses(&format!("check {FIELD} --machine farm.ron"), &["not a machine's file"]);
    desk.refuses(&format!("check {FIELD} --machine combin"), &["did you mean `combine`"]);
    desk.refuses("machine mower -o mine.ron", &["edited"]);
}

#[test]
fn a_machine_and_a_scene_read_the_same_with_carriage_returns_for_line_ends() {
    let desk = desk();
    edit(&desk, &[("\n", "\r")]);
    desk.run(&format!("import {FIELD} --machine preset.ron -o clean.ron"), 0);
    desk.run(&format!("import {FIELD} --machine mine.ron -o same.ron"), 0);
    assert_eq!(desk.read("same.ron"), desk.read("clean.ron"));

    desk.write("mac.ron", format!("// Ours.\n{}", desk.read("clean.ron")).replace('\n', "\r"));
    desk.run("check clean.ron --svg clean.svg", 0);
    desk.run("check mac.ron --svg mac.svg", 0);
    assert_eq!(desk.read("mac.svg"), desk.read("clean.svg"));
}
