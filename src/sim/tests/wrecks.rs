//! What a wreck does to the job, and what the run then says of it.

use super::*;

fn farm(robots: &str, events: &str) -> Simulation {
    start(&format!("{FIELD}, chargers: [(at: (30, 2), heading_deg: 0)], robots: [{robots}], events: [{events}]"))
}

const IN_THE_BAY: &str = "(at: (30, 2), battery: (capacity_wh: 200, charge: 0.05))";
const TOWED: &str = "(at_s: 5, action: BreakDown(robot: 0)), (at_s: 60, action: Tow(robot: 0))";

#[test]
fn a_wreck_in_the_only_bay_can_be_towed() {
    assert_eq!(complete(&mut farm(IN_THE_BAY, TOWED)).broken_down, 0);
}

#[test]
fn a_tow_that_cannot_be_made_is_in_the_reason() {
    let summary = finish(&mut farm(IN_THE_BAY, &format!("(at_s: 1, action: ChargerFails(charger: 0)), {TOWED}")));
    assert!(summary.reason.contains("The event at 60 s was ignored: there is no free place"), "{summary}");
}

#[test]
fn the_crop_beside_a_wreck_may_stay_in_a_large_field_and_in_a_small_one_the_wreck_is_named() {
    let run = |far_m: f64| {
        finish(&mut start(&format!(
            r#"field: (boundary: [(0, 0), (50, 0), (50, {far_m}), (0, {far_m})], row_angle_deg: 0),
             chargers: [(at: (30, 2), heading_deg: 0)],
             robots: [(at: (3, 6)), (name: "Bo", at: (3, 12), body: (width_m: 1.45))],
             events: [(at_s: 35, action: BreakDown(robot: 1))]"#
        )))
    };
    let (large, small) = (run(90.0), run(19.0));
    assert!(large.outcome == Some(Outcome::Complete) && large.left_in_corners_m2 > 1.0, "{large}");
    assert!(large.to_string().contains("wrecks"), "{large}");
    assert!(small.outcome == Some(Outcome::Unreachable) && small.reason.contains("The wreck of Bo"), "{small}");
    assert!(!small.reason.contains("headland"), "{small}");
}
