//! Steering, sampling and the look-ups that the planners are made of.

use rand::RngExt;

use super::*;
use crate::planning::informed::informed_sample;
use crate::planning::nearest::Nearest;
use crate::planning::queue::Queue;
use crate::planning::tree::random_sample;
use crate::testing::random_pose;

fn steering(drive: Drive, kind: SteeringKind) -> Steering {
    World::open().driven(drive, kind).problem().steering
}

#[test]
fn the_papers_arc_has_the_radius_and_length_of_equations_3_and_5() {
    let (from, bearing_rad, distance_m) = (pose(3.0, 4.0, 90.0), 0.4_f64, 5.0);
    let target = from.to_world(Point::from_angle(bearing_rad) * distance_m);
    let arc = steering(CAR, SteeringKind::Arc).extend(&from, target, 10.0).next().unwrap();
    let radius_m = distance_m / (2.0 * bearing_rad.sin());
    assert!((arc.length_m() - 2.0 * radius_m * bearing_rad).abs() < 1e-9);
    assert!(arc.end_from(&from).is_near(&Pose::new(target, from.heading_rad() + 2.0 * bearing_rad), 1e-9));
}

#[test]
fn an_arc_that_is_too_tight_is_clamped_to_the_limit_of_equation_4() {
    let (steering, from) = (steering(CAR, SteeringKind::Arc), pose(0.0, 0.0, 0.0));
    for (target, side) in [((0.5, 0.5), 1.0), ((0.5, -0.5), -1.0), ((-9.0, 0.1), 1.0)] {
        let arc = steering.extend(&from, target.into(), 0.5).next().unwrap();
        let turn_rad = side * 0.5 / World::open().model().radius_m;
        assert!((arc.length_m() - 0.5).abs() < 1e-9 && (arc.end_from(&from).heading_rad() - turn_rad).abs() < 1e-9);
        assert_eq!(steering.reach(&from, target.into()).next(), None);
    }
}

#[test]
fn every_steering_joins_exactly_and_costs_no_less_than_its_bound() {
    let mut rng = seeded(1);
    let kinds = [SteeringKind::Arc, SteeringKind::Dubins, SteeringKind::ReedsShepp, SteeringKind::Straight];
    for steering in
        kinds.map(|kind| steering(DIFFERENTIAL, kind)).into_iter().chain(kinds.map(|kind| steering(CAR, kind)))
    {
        for _ in 0..500 {
            let (from, to) = (random_pose(&mut rng, 12.0), random_pose(&mut rng, 12.0));
            let join = steering.join(&from, &to);
            assert!(join.end_from(&from).is_near(&to, 1e-7));
            assert!(steering.cost_m(&join) >= steering.least_cost_m(&from, &to) - 1e-9);
            assert!(steering.reach(&from, to.at).all(|curve| curve.end_from(&from).at.distance_m(to.at) < 1e-7));
            let (origin, curve) = steering.arrive(from.at, &to);
            assert!(origin.at.distance_m(from.at) < 1e-7 && curve.end_from(&origin).is_near(&to, 1e-7));
        }
    }
}

#[test]
fn straight_steering_grows_obstacles_by_the_robots_size() {
    // The body is 1.2 m wide, but sweeps a disc 4 m across.
    let gate = [wall((20.0, 0.0), (20.0, 13.5)), wall((20.0, 16.5), (20.0, 30.0))];
    let passes = |kind: SteeringKind| {
        let world = World::new(&rectangle(40.0, 30.0), &gate, &[pose(5.0, 15.0, 180.0)]).driven(DIFFERENTIAL, kind);
        world.problem().connect(&pose(30.0, 15.0, 180.0), &world.goals[0].pose).is_some()
    };
    assert!(passes(SteeringKind::Auto) && !passes(SteeringKind::Straight));
}

#[test]
fn the_goal_is_sampled_with_the_chance_of_equation_6() {
    let (world, mut rng) = (World::yard(), seeded(2));
    let problem = world.problem();
    let goals = (0..10_000).filter(|_| random_sample(&problem, 0.2, &mut rng) == world.goals[0].pose.at).count();
    assert!((1850..2150).contains(&goals), "{goals}");
}

#[test]
fn informed_samples_fill_the_ellipse_evenly() {
    let world = World::new(&rectangle(40.0, 30.0), &[], &[pose(10.0, 10.0, 0.0)]);
    let (problem, start, goal, mut rng) = (world.problem(), Point::new(26.0, 22.0), Point::new(10.0, 10.0), seeded(3));
    let samples = (0..5000).map(|_| informed_sample(&problem, start, 25.0, &mut rng));
    let lengths_m: Vec<f64> = samples.map(|point| point.distance_m(start) + point.distance_m(goal)).collect();
    assert!(lengths_m.iter().all(|&length_m| length_m <= 25.0 + 1e-9));
    let area = |length_m: f64| length_m * (length_m * length_m - 400.0).sqrt();
    let inner = lengths_m.iter().filter(|&&length_m| length_m <= 22.0).count() as f64 / 5000.0;
    assert!((inner - area(22.0) / area(25.0)).abs() < 0.025, "{inner}");
}

#[test]
fn the_index_finds_what_a_full_scan_finds() {
    let (mut rng, mut index, mut added, mut found) = (seeded(4), Nearest::default(), Vec::new(), Vec::new());
    for round in 0..600 {
        // Whole numbers, so that many points share a coordinate or a place.
        added.push(Point::new(rng.random_range(0..30).into(), rng.random_range(0..30).into()));
        index.add(added[round]);
        let target = random_pose(&mut rng, 40.0).at;
        let least_m = added.iter().map(|point| point.distance_m(target)).fold(f64::INFINITY, f64::min);
        assert_eq!(added[index.nearest(target)].distance_m(target), least_m);
        let way_m = |point: usize| added[point].distance_m(target) + (point % 7) as f64;
        let nearest = index.nearest_by_way(target, |point| (point % 7) as f64);
        assert!((0..=round).all(|point| way_m(nearest) <= way_m(point)));
        assert!(index.holds(added[round / 2]) && !index.holds(target));
        index.within(target, 5.0, &mut found);
        let mut numbers: Vec<usize> = found.iter().map(|entry| entry.0).collect();
        numbers.sort_unstable();
        assert_eq!(numbers, (0..=round).filter(|&point| added[point].distance_m(target) < 5.0).collect::<Vec<_>>());
    }
}

#[test]
fn a_tree_that_grows_at_the_steering_limit_holds_no_node_twice() {
    let world = World::yard().driven(FORWARD_CAR, SteeringKind::Arc);
    let mut rrt = planner(PlannerSettings { step_m: Some(0.2), goal_bias: 0.5, ..settings(PlannerKind::Rrt) }, 5);
    rrt.begin(&world.problem(), pose(35.0, 5.0, 90.0));
    (0..1500).for_each(|_| _ = rrt.step(&world.problem()));
    let ends: Vec<Point> = rrt.sketch().edges.iter().map(|edge| edge.end().at).collect();
    assert!(ends.len() > 300);
    assert!((1..ends.len()).all(|node| ends[..node].iter().all(|end| end.distance_m(ends[node]) > 1e-12)));
}

#[test]
fn the_queue_gives_the_cheapest_first_and_of_equals_the_earliest() {
    let mut queue = Queue::default();
    for (cost, name) in [(2.5, 'c'), (0.0, 'a'), (1e9, 'e'), (2.5, 'd'), (0.1, 'b')] {
        queue.push(cost, name);
    }
    assert_eq!(queue.pop(), Some('a'));
    for mut queue in [queue.clone(), queue] {
        queue.push(2.5, 'f');
        assert_eq!(std::iter::from_fn(|| queue.pop()).collect::<String>(), "bcdfe");
    }
}
