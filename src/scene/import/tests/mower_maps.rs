//! OpenMower's maps.

use super::{Result, assert_near, open_text};
use crate::field::Region;
use crate::geometry::{Bounds, Point, ring_contains};
use crate::scene::tests::assert_mentions;
use crate::scene::{Loaded, Scene};
use crate::sim::{Outcome, Simulation};

fn area(kind: &str, [west, south, east, north]: [f64; 4]) -> String {
    let corners =
        [(west, south), (east, south), (east, north), (west, north)].map(|(x, y)| format!(r#"{{"x": {x}, "y": {y}}}"#));
    format!(r#"{{"id": "{kind}", "properties": {{"type": "{kind}"}}, "outline": [{}]}}"#, corners.join(", "))
}

fn mower_map(areas: &[String]) -> Result<Loaded> {
    let dock = r#"{"id": "d", "properties": {"name": "Dock"}, "position": {"x": -1, "y": 2}, "heading": 3.14159265}"#;
    open_text(&format!(r#"{{"areas": [{}], "docking_stations": [{dock}]}}"#, areas.join(", ")))
}

#[test]
fn an_openmower_map_gives_its_lawns_paths_obstacles_and_dock_and_is_mown() {
    let loaded = mower_map(&[
        area("mow", [0.0, 0.0, 4.0, 4.0]),
        area("mow", [3.0, 0.0, 6.0, 4.0]),
        area("nav", [5.5, 1.8, 9.5, 2.2]),
        area("mow", [9.0, 0.0, 12.0, 3.0]),
        area("obstacle", [2.0, 1.0, 3.5, 2.5]),
    ])
    .unwrap();
    let scene = &loaded.scene;
    assert_eq!((scene.fields().len(), scene.obstacles.len(), scene.chargers.len()), (2, 1, 1));
    // An outline is where the mower's middle goes, so grass grows up to it and the body reaches beyond.
    assert_near(scene.crop_area().area_m2, 24.0 + 9.0 - 2.25, 0.3);
    assert!(
        ring_contains(scene.ground_ring(), Point::new(3.0, 4.25))
            && !ring_contains(scene.ground_ring(), Point::new(7.5, 3.0))
    );
    assert_eq!((scene.chargers[0].at, scene.chargers[0].heading_deg), (Point::new(-1.0, 2.0), Some(180.0)));
    let mut simulation = Simulation::new(scene, 1).unwrap();
    assert!(simulation.run() == Outcome::Complete && simulation.summary().coverage > 0.98, "{}", simulation.summary());
}

fn lawn(settings: &str, sides: [f64; 4]) -> String {
    area("mow", sides).replace(r#""type""#, &format!(r#"{settings}, "type""#))
}

fn crop_within(scene: &Scene, [west, south, east, north]: [f64; 4]) -> f64 {
    let window = Region::within(&Bounds { low: Point::new(west, south), high: Point::new(east, north) }.corners());
    scene.plots().map(|plot| plot.crop_region().shared_with(&window).area_m2()).sum()
}

#[test]
fn a_draft_is_named_and_a_lawn_or_a_dock_that_is_cut_off_is_refused() {
    let (near, far) = (area("mow", [0.0, 0.0, 4.0, 4.0]), area("mow", [9.0, 0.0, 12.0, 3.0]));
    let loaded = mower_map(&[near.clone(), area("draft", [0.0, 0.0, 1.0, 1.0])]).unwrap();
    assert_mentions(loaded.warnings.join("\n"), &["draft area"]);
    for (areas, cause) in [
        (vec![near.clone(), far.clone()], "9.0 m² of lawn"),
        (vec![near, area("obstacle", [2.0, -1.0, 2.2, 5.0])], "no way to the rest"),
        (vec![far], "no docking station has a way"),
        (vec![area("nav", [0.0, 0.0, 4.0, 4.0])], "`mow`"),
    ] {
        assert_mentions(mower_map(&areas).unwrap_err(), &[cause]);
    }
}

#[test]
fn no_part_of_a_thin_obstacle_is_mown() {
    for bed in [[3.0, 2.0, 3.4, 6.0], [3.0, 2.0, 3.55, 4.0], [3.0, 2.0, 3.05, 5.1], [3.0, 2.0, 3.0, 4.0]] {
        let scene = mower_map(&[area("mow", [0.0, 0.0, 7.0, 5.0]), area("obstacle", bed)]).unwrap().scene;
        assert_eq!(scene.obstacles.len(), 1, "{bed:?}");
        assert_near(crop_within(&scene, [bed[0] - 0.01, bed[1], bed[2] + 0.01, bed[3]]), 0.0, 0.002);
    }
    let arm = [3.0, 2.4, 5.5, 2.6];
    let beds = [area("mow", [0.0, 0.0, 7.0, 5.0]), area("obstacle", [2.0, 2.0, 3.2, 3.2]), area("obstacle", arm)];
    let scene = mower_map(&beds).unwrap().scene;
    assert_eq!((scene.obstacles.len(), crop_within(&scene, arm)), (1, 0.0));
}

#[test]
fn each_lawn_has_its_own_angle_and_laps_also_where_two_overlap() {
    let lawns = [
        lawn(r#""angle": 1.0472, "outline_count": 5"#, [0.0, 0.0, 4.0, 4.0]),
        lawn(r#""angle": -0.7854, "outline_count": -1"#, [3.0, -1.0, 7.0, 3.0]),
    ];
    let scene = mower_map(&lawns).unwrap().scene;
    let settings: Vec<_> = scene.fields().iter().map(|field| (field.row_angle_deg, field.headland_m)).collect();
    assert_eq!(settings, [(Some(60.0), 1.1), (Some(135.0), 0.9)]);
    assert_near(scene.crop_area().area_m2, 29.0, 0.2);
}

#[test]
fn an_outline_offset_moves_the_mown_edge_from_the_outline_and_from_obstacles() {
    for (settings, expected_m2) in [
        (r#""outline_offset": 0.25"#, 5.5 * 4.5 - 1.5 * 1.5),
        (r#""outline_offset": -0.1"#, 6.2 * 5.2 - 1.0),
        (r#""outline_offset": 0.25, "outline_count": 0"#, 29.0),
    ] {
        let areas = [lawn(settings, [0.0, 0.0, 6.0, 5.0]), area("obstacle", [2.0, 2.0, 3.0, 3.0])];
        assert_near(mower_map(&areas).unwrap().scene.crop_area().area_m2, expected_m2, 0.15);
    }
}
