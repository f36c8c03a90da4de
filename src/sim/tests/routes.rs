//! Robots with a set route, in lanes and by walls.

use super::*;

const TROLLEY: &str = "drive: Differential(track_m: 0.5), body: (ahead_m: 0.4, behind_m: 0.3, width_m: 0.6)";

#[test]
fn two_robots_that_shuttle_through_one_lane_take_turns_and_never_rest_in_it() {
    for (lane_m, half_m) in [(6.0, 0.55), (14.0, 0.6), (30.0, 0.5)] {
        let (east, far, low, high) = (9.0 + lane_m, 19.0 + lane_m, 5.0 - half_m, 5.0 + half_m);
        let ends = ["(4, 5)".to_owned(), format!("({}, 5)", far - 4.0)];
        let [there, back] = [1, 0].map(|first| format!("{}, {}, ", ends[first], ends[1 - first]).repeat(3));
        let mut simulation = start(&format!(
            "ground: [(0, 0), (9, 0), (9, {low}), ({east}, {low}), ({east}, 0), ({far}, 0), ({far}, 10), ({east}, 10),
                      ({east}, {high}), (9, {high}), (9, 10), (0, 10)],
             chargers: [(at: (1.5, 8.5))],
             robots: [(at: {}, {TROLLEY}, task: Route(points: [{there}])),
                      (at: {}, heading_deg: 180, {TROLLEY}, task: Route(points: [{back}]))]",
            ends[0], ends[1]
        ));
        run_until(&mut simulation, |now| now.robots().any(|robot| (9.0..east).contains(&robot.rest().at.x)));
        assert_eq!(simulation.outcome(), Some(Outcome::Complete), "{lane_m} m: {}", simulation.summary());
    }
}

#[test]
fn a_robot_that_is_docked_against_a_wall_backs_out_to_begin_its_route() {
    let mut simulation = start(&format!(
        "ground: [(0, 0), (12, 0), (12, 9), (0, 9)], chargers: [(at: (6, 8.58), heading_deg: 90)],
         robots: [(at: (6, 8.58), heading_deg: 90, {TROLLEY}, task: Route(points: [(3, 2), (10, 3)]))]"
    ));
    assert_eq!(finish(&mut simulation).outcome, Some(Outcome::Complete), "{}", simulation.summary());
    assert!(simulation.robot(0).pose.at.distance_m((10.0, 3.0).into()) < 0.05);
}
