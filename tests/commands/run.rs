use super::{Desk, assert_near, number};

#[test]
fn a_finished_job_gives_the_promised_keys_and_a_trace_that_agrees() {
    let desk = Desk::new();
    let summary = desk.json("run farm.ron --trace trace.csv", 0);
    assert_eq!((summary["outcome"].as_str(), summary["seed"].as_u64()), (Some("complete"), Some(1)));
    assert_near(&summary["crop_m2"], 392.0, 0.01);
    assert_near(&summary["coverage"], 1.0, 0.01);
    for key in ["row_angle_deg", "trampled", "collisions", "stranded"] {
        assert_near(&summary[key], 0.0, 0.005);
    }
    assert!(summary["charges"].as_u64().unwrap() > 0 && summary["robots"].as_array().unwrap().len() == 2);

    assert!(desk.read("trace.csv").starts_with("t_s,robot,x_m,y_m,heading_rad,battery_wh,cutting,state\n0.00,0,8.0"));
    let rows = desk.rows("trace.csv");
    for (index, row) in rows.iter().enumerate() {
        assert!((number(row, "t_s") - 0.05 * (index / 2) as f64).abs() < 1e-9);
        assert_eq!(number(row, "robot") as usize, index % 2);
    }
    let last_cut = rows.iter().rfind(|row| row["cutting"] == "1").unwrap();
    // The cutter stays on for a moment after the crop has ended.
    assert_near(&summary["time_s"], number(last_cut, "t_s"), 2.0);
    let falls_wh = rows.windows(3).map(|rows| number(&rows[0], "battery_wh") - number(&rows[2], "battery_wh"));
    // The idle draw during a charge does not show as a fall.
    assert_near(&summary["energy_wh"], falls_wh.filter(|&fall_wh| fall_wh > 0.0).sum(), 8.0);
}

#[test]
fn the_same_seed_gives_the_same_bytes_and_another_seed_others() {
    let desk = Desk::new();
    let outputs = |seed: u32| {
        let arguments = "run farm.ron --planner dynamic-path --policy safety-factor --set spread.charge=0.2 --json \
            --set robots.*.battery.charge=0.7 --trace t --svg s --geojson g --waypoints w";
        let stdout = desk.run(&format!("{arguments} --seed {seed}"), 0).stdout;
        [stdout, desk.read("t"), desk.read("s"), desk.read("g"), desk.read("w")]
    };
    let first = outputs(4);
    assert!(first == outputs(4));
    assert!(first[1] != outputs(5)[1]);
}

#[test]
fn a_job_that_cannot_be_finished_says_why_with_status_1() {
    let desk = Desk::new();
    let summary = desk.json("run farm.ron --set time_limit_h=0.01", 1);
    assert_eq!(summary["outcome"], "out-of-time");
    assert!(summary["coverage"].as_f64().unwrap() < 0.5 && summary["reason"] != "");
    assert_ne!(desk.json("run farm.ron --set chargers=[]", 1)["outcome"], "complete");
}

#[test]
fn a_name_stays_text_in_the_picture() {
    let desk = Desk::new();
    desk.run("run farm.ron --svg farm.svg", 0);
    assert!(desk.read("farm.svg").contains("Farm &lt;&amp;&gt;"));
}
