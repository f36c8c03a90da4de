//! Whole fields for a machine.

use super::*;
use crate::geometry::Point;
use crate::scene::import::Machine;

const FIELD: &str = "POLYGON ((1000 2000, 1300 2000, 1300 2200, 1000 2200, 1000 2000))";

fn whole(text: &str, machine: Machine, gate: Option<(f64, f64)>) -> Result<Loaded> {
    open_with(&file("data", text), &Options { machine: Some(machine), gate: gate.map(Point::from), ..in_crs("local") })
}

/// From the field's south-west corner.
fn first_charger(loaded: &Loaded) -> Point {
    let corner = loaded.scene.fields()[0].boundary.iter().copied().min_by(|a, b| (a.x + a.y).total_cmp(&(b.x + b.y)));
    loaded.scene.chargers[0].at - corner.unwrap()
}

#[test]
fn each_machine_gets_a_field_that_is_cropped_to_its_edge_and_is_told_where_it_starts() {
    for (machine, margin_m) in [(Machine::Harvester, 0.5), (Machine::Combine, 0.5), (Machine::Mower, 0.2)] {
        let loaded = whole(FIELD, machine.clone(), None).unwrap();
        assert_near(loaded.scene.crop_area().area_m2, (300.0 - 2.0 * margin_m) * (200.0 - 2.0 * margin_m), 0.1);
        assert!(loaded.scene.robots.iter().all(|robot| robot.cutter == machine.preset().robot.cutter));
        assert!(loaded.warnings.iter().any(|warning| warning.contains("--gate X,Y")), "{:?}", loaded.warnings);
    }
    assert_near(open_local(FIELD).unwrap().scene.crop_area().area_m2, 299.0 * 199.0, 0.1);
}

#[test]
fn the_yard_lies_outside_the_gate() {
    let north = first_charger(&whole(FIELD, Machine::Harvester, Some((1080.0, 2200.0))).unwrap());
    assert!(north.y > 200.0 && (north.x - 80.0).abs() < 30.0, "{north:?}");
    let east = first_charger(&whole(FIELD, Machine::Harvester, Some((1300.0, 2100.0))).unwrap());
    assert!(east.x > 300.0 && (east.y - 100.0).abs() < 30.0, "{east:?}");
    assert!(whole(FIELD, Machine::Harvester, Some((80.0, 200.0))).unwrap_err().to_string().contains("--gate is"));
}

#[test]
fn a_gate_is_in_the_files_own_coordinates() {
    let field = "POLYGON ((5 52, 5.004 52, 5.004 52.002, 5 52.002, 5 52))";
    let options =
        Options { machine: Some(Machine::Harvester), gate: Some(Point::new(5.0, 52.001)), ..Options::default() };
    let west = first_charger(&open_with(&file("data", field), &options).unwrap());
    assert!(west.x < 0.0 && (west.y - 111.0).abs() < 30.0, "{west:?}");
}
