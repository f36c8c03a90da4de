//! RRT* and Informed RRT*.

use std::time::Duration;

use super::*;
use crate::planning::rrt_star::RrtStar;

#[test]
fn after_any_rewiring_a_nodes_cost_is_the_sum_of_its_edges_as_driven() {
    for drive in [FORWARD_CAR, CAR, DIFFERENTIAL] {
        let world = World::yard().driven(drive, SteeringKind::Auto);
        let (problem, start) = (world.problem(), pose(35.0, 5.0, 90.0));
        let mut star = RrtStar::new(settings(PlannerKind::RrtStar), seeded(1));
        star.begin(&problem, start);
        (0..1500).for_each(|_| _ = star.step(&problem));
        let nodes = &star.tree.nodes;
        let rewired = nodes.iter().enumerate().filter(|(number, node)| node.parent > Some(*number)).count();
        assert!(rewired > 20, "{rewired} nodes were rewired with {drive:?}");
        for (number, node) in nodes.iter().enumerate() {
            let edges = star.tree.branch(number).into_iter().map(|node| node.edge);
            let (end, cost_m) = edges.fold((start, 0.0), |(pose, cost_m), edge| {
                (edge.end_from(&pose), cost_m + problem.steering.cost_m(&edge))
            });
            assert!(end.is_near(&node.pose, 1e-6) && (cost_m - node.cost_m).abs() < 1e-6, "node {number}");
        }
    }
}

#[test]
fn more_steps_never_lengthen_the_way_and_it_nears_the_shortest() {
    // Over the wall's end is 2 × 25 m for a point. Clearing it with the body and turning in add about 2 m.
    let world = World::new(&rectangle(50.0, 40.0), &[wall((25.0, 0.0), (25.0, 25.0))], &[pose(10.0, 5.0, -127.0)]);
    let (problem, start) = (world.problem(), pose(40.0, 5.0, 127.0));
    for kind in [PlannerKind::RrtStar, PlannerKind::InformedRrtStar] {
        let (mut star, mut best_m) = (planner(settings(kind), 2), f64::INFINITY);
        star.begin(&problem, start);
        for _ in 0..4000 {
            star.step(&problem);
            let length_m = star.way().map_or(f64::INFINITY, |way| way.path.length_m());
            assert!(length_m <= best_m + 1e-9);
            best_m = length_m;
        }
        assert!((50.0..53.5).contains(&best_m), "{best_m} m with {kind:?}");
    }
}

#[test]
fn informed_rrt_star_keeps_its_tree_near_the_way() {
    let world =
        World::new(&rectangle(200.0, 200.0), &[wall((100.0, 95.0), (100.0, 105.0))], &[pose(90.0, 100.0, 180.0)]);
    let share_near = |kind: PlannerKind| {
        let mut star = planner(settings(kind), 3);
        let budget = Budget { improve: Improve::UpToNodes(1000), ..BUDGET };
        world.solve_within(star.as_mut(), pose(110.0, 100.0, 180.0), budget).unwrap();
        let edges = star.sketch().edges;
        edges.iter().filter(|edge| edge.end().at.distance_m(Point::new(100.0, 100.0)) < 20.0).count() * 100
            / edges.len()
    };
    assert!(share_near(PlannerKind::InformedRrtStar) > 80 && share_near(PlannerKind::RrtStar) < 30);
}

#[test]
fn each_budget_ends_the_search_when_it_says() {
    let (world, start) = (World::yard(), pose(35.0, 5.0, 90.0));
    let search = |improve: Improve| {
        let mut star = planner(settings(PlannerKind::RrtStar), 4);
        let way = world.solve_within(star.as_mut(), start, Budget { improve, ..BUDGET }).unwrap();
        (star.nodes(), way.path.length_m())
    };
    let (first, last) = (search(Improve::UpToNodes(0)), search(Improve::UpToNodes(2000)));
    assert!(first.0 < 1000 && last.0 == 2000 && last.1 < first.1);
    assert_eq!(search(Improve::For(Duration::ZERO)), first);
    let length_m = (first.1 + last.1) / 2.0;
    let enough = search(Improve::UntilShorter { length_m, nodes: 2000 });
    assert!(enough.0 < 2000 && enough.1 <= length_m);
    assert_eq!(search(Improve::UntilShorter { length_m: 1.0, nodes: 2000 }), last);
}
