use rand::RngExt;

use super::*;
use crate::geometry::{Path, Piece, Point, Pose};
use crate::testing::{pose, seeded};

const DIFFERENTIAL: Drive = Drive::Differential { track_m: 1.0 };

/// The true pose and the twist of each tick, as a robot that starts at `actual` follows `path` to its end.
fn follow(drive: &Drive, path: &Path, actual: Pose) -> Vec<(Pose, Twist)> {
    follow_with(TrackerSettings::default(), drive, path, actual)
}

fn leg(path: &Path, limits: &Limits) -> Leg {
    Leg::new(path.start(), path.pieces().iter().map(|&piece| (piece, false)), limits, 0.9, 3.0)
}

fn follow_with(tracker: TrackerSettings, drive: &Drive, path: &Path, mut actual: Pose) -> Vec<(Pose, Twist)> {
    let mut controller = tracker.controller();
    let limits = Limits::new(drive, &Speed::default());
    let mut follower = Follower::at_rest(path.start());
    follower.begin(leg(path, &limits));
    follower.cleared_m = f64::INFINITY;
    let (mut ticks, mut twist) = (Vec::new(), Twist::default());
    while follower.leg().is_some() {
        let wanted = follower.advance(&actual, twist.speed_mps, 0.0).map(|(to, _)| controller.command(&to, actual));
        twist = limits.clamp(wanted.unwrap_or_default(), twist.speed_mps, false);
        actual = twist.over_a_tick().end_from(&actual);
        ticks.push((actual, twist));
        assert!(ticks.len() < 10_000, "the leg never ends");
    }
    ticks
}

#[test]
fn the_tracker_converges_from_rest_in_either_gear() {
    let mut rng = seeded(1);
    for case in 0..200 {
        let drive = if case % 2 == 0 { Drive::default() } else { DIFFERENTIAL };
        let gear = if case % 4 < 2 { 1.0 } else { -1.0 };
        let path = Path::of(pose(0.0, 0.0, 0.0), [Piece::arc(gear * 25.0, rng.random_range(-0.2..0.2))]);
        let off = pose(rng.random_range(-0.3..0.3), rng.random_range(-0.5..0.5), rng.random_range(-20.0..20.0));
        let (end, _) = *follow(&drive, &path, off).last().unwrap();
        assert!(end.at.distance_m(path.end().at) < 0.025, "case {case}: {end:?}");
        assert!(end.turn_to_rad(&path.end()).abs() < 0.01, "case {case}: {end:?}");
    }
}

#[test]
fn a_robot_that_starts_on_its_path_stays_within_millimetres_and_its_limits() {
    let mut rng = seeded(2);
    let drive = Drive::default();
    for case in 0..100 {
        let mut piece = || Piece::arc(rng.random_range(-6.0..9.0), rng.random_range(-0.5..0.5));
        let path = Path::of(pose(0.0, 0.0, 30.0), [piece(), piece(), piece(), piece()]);
        let (ticks, marks) = (follow(&drive, &path, path.start()), path.sample(0.01));
        for pair in ticks.windows(2) {
            let [(_, before), (actual, twist)] = [pair[0], pair[1]];
            assert!(marks.iter().any(|mark| mark.at.distance_m(actual.at) < 0.012), "case {case} left its path");
            assert!((twist.speed_mps - before.speed_mps).abs() <= 0.05 + 1e-9 && twist.speed_mps.abs() <= 2.0);
            assert!(twist.turn_rad_per_s.abs() * drive.turn_radius_m() <= twist.speed_mps.abs() + 1e-9);
        }
    }
}

#[test]
fn the_command_is_equation_two() {
    let mut tracker = Backstepping::new(&TrackerSettings { k1: 2.0, k2: 3.0, k3: 4.0, ..Default::default() });
    let feed_forward = Twist { speed_mps: 0.5, turn_rad_per_s: 0.1 };
    // The desired pose is 0.2 m ahead of the robot, 0.1 m to its left, and turned by 30°.
    let command = tracker.command(&Reference::new(pose(-0.1, 0.2, 120.0), feed_forward), pose(0.0, 0.0, 90.0));
    assert!((command.speed_mps - (0.4 + 0.5 * 0.75_f64.sqrt())).abs() < 1e-12);
    assert!((command.turn_rad_per_s - (0.1 + 0.15 + 1.0)).abs() < 1e-12);
}

#[test]
fn pure_pursuit_drives_the_arc_through_its_target() {
    let mut tracker =
        TrackerSettings { kind: TrackerKind::PurePursuit, lookahead_m: 2.0, ..Default::default() }.controller();
    // The target is 2 m ahead and 1 m to the left, which a circle of 2.5 m reaches.
    let reference = Reference::new(pose(0.0, 1.0, 0.0), Twist { speed_mps: 0.5, turn_rad_per_s: 0.0 });
    assert_eq!(tracker.command(&reference, pose(0.0, 0.0, 0.0)), Twist { speed_mps: 0.5, turn_rad_per_s: 0.2 });
}

#[test]
fn pure_pursuit_converges_in_either_gear_and_cuts_no_bend() {
    let (tracker, drive) = (TrackerSettings { kind: TrackerKind::PurePursuit, ..Default::default() }, Drive::default());
    for gear in [1.0, -1.0] {
        let bends = [0.0, 0.42, -0.42, 0.0].map(|curvature_per_m| Piece::arc(gear * 5.0, curvature_per_m));
        let path = Path::of(pose(0.0, 0.0, 0.0), bends);
        let (end, _) = *follow_with(tracker, &drive, &path, pose(0.0, 0.3, 5.0)).last().unwrap();
        assert!(end.is_near(&path.end(), 0.025), "{end:?}");
        let marks = path.sample(0.005);
        let nose_error_m = |(actual, _): &(Pose, Twist)| {
            let nearest = marks.iter().min_by(|a, b| a.at.distance_m(actual.at).total_cmp(&b.at.distance_m(actual.at)));
            nearest.unwrap().ahead(2.0).at.distance_m(actual.ahead(2.0).at)
        };
        let worst_m = follow_with(tracker, &drive, &path, path.start()).iter().map(nose_error_m).fold(0.0, f64::max);
        assert!(worst_m < 0.05, "{worst_m}");
    }
}

#[test]
fn only_a_differential_robot_turns_on_the_spot_and_only_some_cars_reverse() {
    let clamped = |drive: Drive, speed_mps: f64| {
        Limits::new(&drive, &Speed::default()).clamp(Twist { speed_mps, turn_rad_per_s: 9.0 }, 0.0, false)
    };
    assert_eq!(clamped(DIFFERENTIAL, 0.0).turn_rad_per_s.to_degrees(), 90.0);
    assert_eq!(clamped(Drive::default(), 0.0), Twist::default());
    assert_eq!(clamped(Drive::default(), -1.0).speed_mps, -0.05);
    assert_eq!(
        clamped(Drive::Car { wheelbase_m: 1.5, max_steer_deg: 40.0, steer_deg_per_s: None, reverse: false }, -1.0),
        Twist::default()
    );
}

#[test]
fn a_leg_takes_the_time_that_it_promises() {
    let path = Path::of(pose(0.0, 0.0, 0.0), [Piece::straight(30.0), Piece::arc(-4.0, 0.4), Piece::straight(8.0)]);
    let limits = Limits::new(&Drive::default(), &Speed::default());
    let promised_s: f64 = leg(&path, &limits).times_s().sum();
    let taken_s = follow(&Drive::default(), &path, path.start()).len() as f64 * TICK_S;
    assert!((taken_s - promised_s).abs() < 0.5, "{taken_s} s against {promised_s} s");
}

#[test]
fn charging_tapers_to_a_fifth_and_takes_as_long_as_its_ticks_add_up_to() {
    let battery = Battery::default();
    for (level_wh, power_w) in [(0.0, 3000.0), (1600.0, 3000.0), (1800.0, 1800.0), (2000.0, 600.0)] {
        assert!((battery.charging_w(3000.0, level_wh) - power_w).abs() < 1e-9);
    }
    let (mut level_wh, mut time_s) = (300.0, 0.0);
    while level_wh < 1980.0 {
        level_wh += (battery.charging_w(3000.0, level_wh) - battery.idle_w) * TICK_S / 3600.0;
        time_s += TICK_S;
    }
    assert!((battery.charge_time_s(3000.0, 300.0, 1980.0) - time_s).abs() < 0.2);
    assert_eq!(battery.charge_time_s(40.0, 300.0, 400.0), f64::INFINITY);
}

#[test]
fn slip_grows_with_speed_and_a_fix_pulls_the_estimate_in() {
    let (slip, mut rng) = (Slip { loss_per_mps: 0.05, ..Slip::default() }, seeded(3));
    for (speed_mps, kept) in [(0.2, 0.99), (2.0, 0.9)] {
        let total_m: f64 =
            (0..4000).map(|_| slip.true_motion(Piece::straight(1.0), speed_mps, &mut rng).travel_m).sum();
        assert!((total_m / 4000.0 - kept).abs() < 0.003);
    }
    let truth = pose(0.0, 0.0, 0.0);
    let estimate = (0..30).fold(pose(1.0, 1.0, 20.0), |estimate, _| slip.after_fix(&estimate, &truth, &mut rng));
    assert!(estimate.at.distance_m(Point::default()) < 1e-3 && estimate.heading_rad().abs() < 1e-3);
}

#[test]
fn a_car_stops_to_steer_if_any_millimetre_of_the_clothoid_lacks_room() {
    let drive = Drive::Car { wheelbase_m: 1.5, max_steer_deg: 40.0, steer_deg_per_s: Some(30.0), reverse: true };
    let path = Path::of(pose(0.0, 0.0, 0.0), [Piece::straight(10.0), Piece::arc(3.0, 0.3)]);
    let stops_to_steer = |post_x_m: f64| {
        let has_room =
            |start: &Pose, piece: &Piece, _: f64| !(start.at.x..=piece.end_from(start).at.x).contains(&post_x_m);
        let mut leg = leg(&path, &Limits::new(&drive, &Speed::default()));
        leg.ease_joins(&Leeway { gap_m: 0.02, last_gap_m: 0.02, settling_m: 2.0, reach_m: 2.0, has_room: &has_room });
        leg.stages.iter().any(|stage| stage.stops_to_steer)
    };
    assert!(!stops_to_steer(5.0));
    assert!([9.987, 10.003, 10.031].into_iter().all(stops_to_steer));
}
