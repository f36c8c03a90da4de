use geo::{Distance, Euclidean, GeodesicArea, Length, Line, LineString, Polygon};
use serde_json::Value;

use super::{DEGREE_M, Desk, assert_near, number, place};

fn features(desk: &Desk, kind: &str) -> Vec<Value> {
    let collection: Value = serde_json::from_str(&desk.read("out.geojson")).unwrap();
    let all = collection["features"].as_array().unwrap();
    all.iter().filter(|feature| feature["properties"]["kind"] == kind).cloned().collect()
}

fn line(positions: &Value) -> LineString {
    serde_json::from_value::<Vec<[f64; 2]>>(positions.clone()).unwrap().into()
}

fn length_m(feature: &Value) -> f64 {
    let line = line(&feature["geometry"]["coordinates"]);
    Euclidean.length(&line.coords().map(|at| (at.x * DEGREE_M[0], at.y * DEGREE_M[1])).collect::<LineString>())
}

/// Signed, so that a ring with the wrong winding counts against it.
fn harvested_m2(desk: &Desk) -> f64 {
    let harvested = features(desk, "harvested");
    let parts = harvested[0]["geometry"]["coordinates"].as_array().unwrap().iter();
    let rings = parts.flat_map(|rings| rings.as_array().unwrap()).map(line);
    rings.inspect(|ring| assert!(ring.is_closed())).map(|ring| Polygon::new(ring, vec![]).geodesic_area_signed()).sum()
}

#[test]
fn the_geojson_lies_on_earth_where_the_scene_does_and_agrees_with_the_summary() {
    let desk = Desk::new();
    let summary = desk.json("run farm.ron --geojson out.geojson", 0);
    let charger = &features(&desk, "charger")[0]["geometry"]["coordinates"];
    assert_near(&charger[0], 9.0 + 22.0 / DEGREE_M[0], 1e-7);
    assert_near(&charger[1], 52.0 + 2.0 / DEGREE_M[1], 1e-7);
    assert_near(&summary["crop_m2"], harvested_m2(&desk), 0.1);
    assert_eq!(features(&desk, "row").iter().map(|row| length_m(row).round()).collect::<Vec<_>>(), [28.0; 10]);
    for robot in 0..2 {
        let paths = features(&desk, "path").into_iter().filter(|path| path["properties"]["robot"] == robot);
        assert_near(&summary["robots"][robot]["driven_m"], paths.map(|path| length_m(&path)).sum(), 1.0);
    }
    assert_near(&desk.json("check out.geojson --field 0", 0)["field_m2"], summary["field_m2"].as_f64().unwrap(), 0.1);
}

#[test]
fn the_harvested_area_leaves_out_holes_and_what_still_stands() {
    let desk = Desk::new();
    let larger = "--set field.boundary=[(0,0),(60,0),(64,50),(0,50)] --set obstacles.0.center=(30,25)";
    for (limit_h, status) in [(0.06, 1), (10.0, 0)] {
        let settings = format!("{larger} --set field.row_angle_deg=20 --set time_limit_h={limit_h}");
        let summary = desk.json(&format!("run farm.ron {settings} --geojson out.geojson"), status);
        assert_near(&summary["coverage"], harvested_m2(&desk) / summary["crop_m2"].as_f64().unwrap(), 0.005);
    }
}

#[test]
fn a_scene_with_no_place_on_earth_gets_waypoints_in_metres_and_no_geojson() {
    let desk = Desk::new();
    desk.refuses("run farm.ron --set origin=None --geojson out.geojson", &["no place on Earth", "origin="]);
    desk.run("run farm.ron --set origin=None --waypoints w.csv", 0);
    assert!(desk.read("w.csv").starts_with("robot,t_s,x_m,y_m,heading_deg,action\n0,0.00,8.000,2.000,0.00,start\n"));
}

#[test]
fn waypoints_are_few_and_the_true_path_stays_within_five_centimetres_of_them() {
    let desk = Desk::new();
    for (name, robot) in [("ada", "0"), ("1", "1")] {
        desk.run(&format!("run farm.ron --trace t.csv --waypoints w.csv --robot {name}"), 0);
        let (waypoints, mut trace) = (desk.rows("w.csv"), desk.rows("t.csv"));
        trace.retain(|tick| tick["robot"] == robot);
        assert!(waypoints.iter().all(|row| row["robot"] == robot) && waypoints.len() < trace.len() / 15);
        for pair in waypoints.windows(2) {
            let [from, to] = [0, 1].map(|end| (number(&pair[end], "t_s") / 0.05).round() as usize);
            for tick in &trace[from + 1..=to] {
                assert!(Euclidean.distance(&place(tick), &Line::new(place(&pair[0]), place(&pair[1]))) < 0.051);
            }
            assert_eq!(pair[1]["action"] == "cut", trace[to]["cutting"] == "1");
            assert!(((number(&pair[1], "lat_deg") - 52.0) * DEGREE_M[1] - number(&pair[1], "y_m")).abs() < 0.01);
        }
    }
    desk.refuses("run farm.ron --waypoints w.csv --robot 2", &["no robot `2`"]);
}

#[test]
fn a_tow_is_a_jump_and_not_a_drive() {
    let desk = Desk::new();
    let events = "events=[(at_s:40,action:BreakDown(robot:0)),(at_s:50,action:Tow(robot:0))]";
    let summary = desk.json(&format!("run farm.ron --set {events} --waypoints w.csv --geojson out.geojson"), 0);
    assert_eq!(desk.rows("w.csv").iter().filter(|row| row["action"] == "tow").count(), 1);
    let paths = features(&desk, "path").into_iter().filter(|path| path["properties"]["name"] == "Ada");
    assert_near(&summary["robots"][0]["driven_m"], paths.map(|path| length_m(&path)).sum(), 1.0);
}

#[test]
fn a_whole_field_is_exported_with_its_laps_and_all_that_was_harvested() {
    let desk = Desk::new();
    desk.write("field.wkt", "POLYGON((9 52, 9.0012 52, 9.0012 52.0005, 9 52.0005))");
    let summary = desk.json("run field.wkt --machine harvester --gate 9.0006,52 --geojson out.geojson", 0);
    let crop_m2 = (0.0012 * DEGREE_M[0] - 1.0) * (0.0005 * DEGREE_M[1] - 1.0);
    assert_near(&summary["crop_m2"], crop_m2, 1.0);
    assert!((0.98..1.0).contains(&(harvested_m2(&desk) / crop_m2)) && features(&desk, "lap").len() >= 3);
    assert!(features(&desk, "charger")[0]["geometry"]["coordinates"][1].as_f64().unwrap() < 52.0);
    assert!(desk.run("run field.wkt --set field.margin_m=None", 0).stdout.contains("leaves out 43% of the field"));
}
