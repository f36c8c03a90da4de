//! Plans for whole fields, checked against their geometry without a run.

use super::*;
use crate::field::{Course, Pass, PassKind, Span};
use crate::geometry::{Obstacle, Pose, ring_contains};
use crate::scene::{Robot, import::Machine};
use crate::testing::{plot, rectangle};

const YARD: [(f64, f64); 4] = [(10.0, 0.0), (10.0, -20.0), (60.0, -20.0), (60.0, 0.0)];

struct Farm {
    /// Counter-clockwise from the origin, with a first side along x that is long enough for the yard.
    boundary: Vec<Point>,
    obstacles: Vec<Obstacle>,
    robot: Robot,
    any_heading: bool,
}

impl Farm {
    fn new(boundary: Vec<Point>) -> Self {
        Self { boundary, obstacles: Vec::new(), robot: Machine::Harvester.preset().robot, any_heading: false }
    }

    fn ground(&self) -> Vec<Point> {
        [&self.boundary[..1], &YARD.map(Point::from), &self.boundary[1..]].concat()
    }

    fn plot(&self) -> Plot<'_> {
        Plot { margin_m: 0.5, any_heading: self.any_heading, ..plot(&self.boundary, &self.obstacles, 8.0) }
    }

    fn plan(&self) -> Crop {
        let (map, area) = (Map::new(&self.ground(), &self.obstacles), self.plot().crop());
        let field =
            FieldJob { plot: self.plot(), area: &area, cutter: self.robot.cutter.unwrap(), row_angle_rad: None };
        let homes = vec![Point::new(55.0, -17.0)];
        plan(&Job {
            map: &map,
            fields: vec![field],
            model: self.robot.model(),
            wide: Vec::new(),
            homes,
            start: Some(crate::testing::pose(30.0, -15.0, 0.0)),
            costs: DrivingCosts::default(),
            harvesters: 2,
            cart_width_m: 0.0,
        })
    }

    /// The axle's poses along a pass.
    fn poses(&self, pass: &Pass) -> Vec<Pose> {
        let (ahead_m, steps) = (self.robot.cutter.unwrap().ahead_m, (pass.whole.length_m() / 0.1).ceil());
        let along_m = |step: u32| pass.whole.low_m + pass.whole.length_m() * f64::from(step) / steps - ahead_m;
        (0..=steps as u32).map(|step| pass.course.pose_at(along_m(step), 1.0)).collect()
    }

    /// No lap or corner cut touches anything, the passes can be put in order, and they leave at most `most_left`.
    #[track_caller]
    fn check(&self, most_left: f64) -> Crop {
        let (crop, ground, cutter) = (self.plan(), self.ground(), self.robot.cutter.unwrap());
        for pass in crop.passes().iter().filter(|pass| pass.kind != PassKind::Row) {
            for pose in self.poses(pass) {
                let (body, tips) = (
                    self.robot.body.at(&pose),
                    [0.5, -0.5].map(|side| pose.to_world(Point::new(cutter.ahead_m, side * cutter.width_m))),
                );
                assert!(body.corners().iter().chain(&tips).all(|&point| ring_contains(&ground, point)), "{pose:?}");
                assert!(!self.obstacles.iter().any(|obstacle| obstacle.touches(&body)), "{pose:?}");
            }
        }
        let mut rest = crop.clone();
        while let Some(next) = (0..rest.passes().len())
            .find(|&pass| !rest.passes()[pass].is_cut() && rest.awaited_by(pass).next().is_none())
        {
            rest.cut_down_to(next, Span::EMPTY);
        }
        assert!(rest.passes().iter().all(Pass::is_cut), "some passes wait for each other");
        let left = rest.stands()[0].cells.area_m2() / self.plot().crop().area_m2;
        assert!(left <= most_left, "{left} of the crop is in no pass");
        crop
    }
}

fn ring(corners: &[(f64, f64)]) -> Vec<Point> {
    corners.iter().copied().map(Point::from).collect()
}

fn laps(crop: &Crop) -> impl Iterator<Item = &Pass> {
    crop.passes().iter().filter(|pass| pass.kind == PassKind::Lap)
}

#[test]
fn it_is_the_cutter_that_follows_each_lap_and_the_laps_lie_side_by_side() {
    let farm = Farm::new(rectangle(100.0, 70.0));
    let crop = farm.check(0.01);
    assert!((4..=5).contains(&laps(&crop).count()));
    for (number, lap) in laps(&crop).enumerate() {
        let cutters = farm.poses(lap).into_iter().map(|pose| pose.ahead(1.9).at);
        let far_side: Vec<Point> = cutters.filter(|at| at.y > 40.0 && (20.0..80.0).contains(&at.x)).collect();
        let wanted_m = 0.5 + 1.5 * (number as f64 + 0.5);
        assert!(
            far_side.len() > 500 && far_side.iter().all(|at| (70.0 - at.y - wanted_m).abs() < 0.05),
            "lap {number}"
        );
    }
}

#[test]
fn every_row_waits_for_a_lap_and_the_first_lap_for_nothing() {
    let crop = Farm::new(rectangle(100.0, 70.0)).plan();
    for (number, pass) in crop.passes().iter().enumerate() {
        let waits_for_a_lap = crop.awaited_by(number).any(|other| crop.passes()[other].kind == PassKind::Lap);
        assert_eq!(waits_for_a_lap, pass.kind != PassKind::Lap, "{} {number}", pass.kind.word());
    }
}

#[test]
fn corner_cuts_take_most_of_what_the_laps_round_off() {
    let farm = Farm::new(ring(&[(0.0, 0.0), (130.0, 0.0), (0.0, 75.0)]));
    let mut crop = farm.check(0.015);
    let left_m2: f64 = crop.left_out().iter().map(|patch| patch.area_m2).sum();
    let others: Vec<usize> =
        (0..crop.passes().len()).filter(|&pass| crop.passes()[pass].kind != PassKind::Corner).collect();
    others.into_iter().for_each(|pass| crop.cut_down_to(pass, Span::EMPTY));
    let without_m2 = crop.stands()[0].cells.area_m2();
    assert!(without_m2 > 2.0 * left_m2, "{without_m2} {left_m2}");
}

#[test]
fn an_island_gets_laps_of_its_own_and_rows_that_are_cut_through_to_them() {
    let pond = Obstacle::Circle { center: Point::new(60.0, 50.0), radius_m: 6.0 };
    let crop = Farm { obstacles: vec![pond], ..Farm::new(rectangle(120.0, 100.0)) }.check(0.01);
    let own: Vec<&Pass> = laps(&crop).filter(|lap| !lap.after.is_empty()).collect();
    assert!(own.len() >= 3 && laps(&crop).count() == 2 * own.len(), "as many as the fence has");
    assert!(crop.passes().iter().any(|pass| pass.kind == PassKind::Row && pass.opens));
}

#[test]
fn laps_go_round_obstacles_that_touch_the_fence_or_each_other() {
    let bed =
        |x: f64, y: f64| Obstacle::Polygon { points: ring(&[(x, y), (x + 9.0, y), (x + 9.0, y + 5.0), (x, y + 5.0)]) };
    let hedge = Obstacle::Wall { from: Point::new(-5.0, 40.0), to: Point::new(14.0, 44.0) };
    for obstacles in [vec![bed(50.0, 74.3)], vec![bed(50.0, 35.0), bed(56.0, 38.0)], vec![hedge]] {
        Farm { obstacles, ..Farm::new(rectangle(110.0, 80.0)) }.check(0.015);
    }
}

#[test]
fn fewer_laps_pass_a_neck_that_is_narrower_than_two_headlands() {
    let hourglass = [
        (0.0, 0.0),
        (80.0, 0.0),
        (80.0, 40.0),
        (45.0, 60.0),
        (80.0, 80.0),
        (80.0, 120.0),
        (0.0, 120.0),
        (0.0, 80.0),
        (35.0, 60.0),
        (0.0, 40.0),
    ];
    let farm = Farm::new(ring(&hourglass));
    let crop = farm.check(0.02);
    let passes_the_neck = |lap: &&Pass| {
        let poses = farm.poses(lap);
        poses.iter().any(|pose| pose.at.y < 40.0) && poses.iter().any(|pose| pose.at.y > 80.0)
    };
    assert!((1..5).contains(&laps(&crop).filter(passes_the_neck).count()));
}

#[test]
fn a_field_with_arms_is_cut_in_blocks_only_where_any_heading_will_do() {
    let arms = ring(&[(0.0, 0.0), (220.0, 0.0), (220.0, 45.0), (45.0, 45.0), (45.0, 220.0), (0.0, 220.0)]);
    let [one, two] = [false, true].map(|any_heading| Farm { any_heading, ..Farm::new(arms.clone()) }.check(0.01));
    let mut angles_deg: Vec<f64> = two.blocks().iter().map(|block| block.angle_deg().round()).collect();
    angles_deg.sort_by(f64::total_cmp);
    assert_eq!((one.blocks().len(), angles_deg), (1, vec![0.0, 90.0]));
    assert!(2 * two.count(PassKind::Row) < one.count(PassKind::Row));
    assert!(two.passes().iter().all(|pass| matches!(pass.course, Course::Curved(_)) == (pass.kind == PassKind::Lap)));
}

#[test]
fn the_clean_radius_is_where_the_inner_wheel_meets_the_cutters_inner_tip() {
    for (machine, expected_m) in [(Machine::Harvester, 12.7), (Machine::Combine, 6.1)] {
        let (cutter, axle_m) = (machine.preset().robot.cutter.unwrap(), machine.preset().robot.body.width_m);
        let radius_m = cutter.clean_radius_m(axle_m);
        let tip_m = Point::new(radius_m - cutter.width_m / 2.0, cutter.ahead_m).length();
        assert!((radius_m - expected_m).abs() < 0.05 && (tip_m - (radius_m - axle_m / 2.0)).abs() < 1e-9);
    }
}
