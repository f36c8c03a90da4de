//! The first scenario with the early version's wheelbase, whose turning circle only just fits behind the wall.

use super::EARLY;
use super::trial::{LATER, PLACES, TIME, Trial};
use crate::papers::{Claim, Experiment, Stage, draw_search};
use crate::planning::{Budget, Improve, PlannerKind, PlannerSettings, search};
use crate::scene::SceneError;

const CHANGES: [(&str, &str); 3] = [
    ("robots.0.drive.wheelbase_m", "1"),
    ("robots.0.planner.neighbour_m", "1"),
    ("robots.0.planner.goal_radius_m", "2.5"),
];
const EARLY_NEIGHBOUR_M: f64 = 0.08;
const EARLY_GOAL_RADIUS_M: f64 = 0.1;

pub fn run(seeds: u64) -> Result<Experiment, SceneError> {
    let stage = Stage::changed("papers/wall", &CHANGES)?;
    let (own, start) = (stage.scene.robots[0].planner, stage.scene.robots[0].start());
    let early =
        PlannerSettings { neighbour_m: Some(EARLY_NEIGHBOUR_M), goal_radius_m: Some(EARLY_GOAL_RADIUS_M), ..own };
    let budget = Budget { give_up_nodes: own.optimise_nodes, improve: Improve::UpToNodes(own.optimise_nodes) };
    let first_search = |settings: PlannerSettings, seed: u64| {
        let mut planner = stage.bench.planner(settings, seed);
        (search(planner.as_mut(), &stage.bench.problem(), start, budget).ok(), planner)
    };
    let found = (1..=seeds).filter(|&seed| first_search(early, seed).0.is_some()).count();
    let [dynamic, errt, rrt] = [PlannerKind::DynamicPath, PlannerKind::Errt, PlannerKind::Rrt]
        .map(|kind| Trial::timed(&stage, "", PlannerSettings { kind, ..own }, seeds));
    let (over_errt, over_rrt) = (errt.over(&dynamic, TIME, LATER), rrt.over(&dynamic, TIME, LATER));
    let method = format!(
        "An early version of the authors' experiments had a wheelbase of 1, and only penalised arcs that were too \
         tight. With those forbidden, the charger lies near the middle of most turns that come round the wall. With \
         that version's neighbour radius of {EARLY_NEIGHBOUR_M} and goal tolerance of {EARLY_GOAL_RADIUS_M}, the first \
         search finds a path within its {} nodes for {found} of {seeds} seeds. So here nodes try a curve to the \
         charger from a turning circle away, which leaves any tree little to do. {} of {} searches gave up.",
        own.optimise_nodes,
        dynamic.failures() + errt.failures() + rrt.failures(),
        3 * PLACES * seeds as usize,
    );
    let tree = |(title, settings): (&str, PlannerSettings)| {
        let (way, planner) = first_search(settings, 1);
        let length = way.as_ref().map_or("no path".to_owned(), |way| format!("{:.1} m", way.path.length_m()));
        let subtitle = format!("Seed 1: {} nodes, {length}", planner.nodes());
        let svg = stage.picture(title, &subtitle, |picture| draw_search(picture, &planner.sketch(), way.as_ref()));
        (svg, String::new())
    };
    Ok(Experiment {
        title: "The same, with a wheelbase of 1",
        method,
        claims: vec![Claim {
            claim: "With a wheelbase of 1 too, Dynamic Path RRT is faster than ERRT and plain RRT (figure 5).",
            measured: format!("After the first search, ERRT takes {over_errt} as long, and RRT {over_rrt}."),
            holds: over_errt.is_above(1.0) && over_rrt.is_above(1.0),
        }],
        figures: vec![[("With the early version's radii", early), ("With wider ones", own)].map(tree).to_vec()],
        values: stage.values(&[
            ("drive.wheelbase_m", EARLY),
            ("planner.neighbour_m", "chosen: room for a join"),
            ("planner.goal_radius_m", "chosen: the turning circle's diameter"),
        ])?,
        scene: stage.name,
    })
}
