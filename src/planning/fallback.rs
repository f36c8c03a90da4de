//! A planner with the router behind it, for queries that no robot makes. A robot has a fallback of its own.

use super::router::{RouteBudget, Router};
use super::{Planner, Problem, Progress, Sketch, Way};
use crate::geometry::Pose;

/// Where the planner finishes with no way, the router looks for one, and the planner learns it.
#[derive(Clone)]
pub struct WithRouter<P> {
    planner: P,
    /// Made when it is first needed.
    router: Option<Router>,
    /// The start of a search that the router has not yet tried.
    start: Option<Pose>,
    routed: Option<Way>,
}

impl<P> WithRouter<P> {
    pub fn new(planner: P) -> Self {
        Self { planner, router: None, start: None, routed: None }
    }
}

impl<P: Planner + Clone> Planner for WithRouter<P> {
    fn begin(&mut self, problem: &Problem, start: Pose) {
        (self.start, self.routed) = (Some(start), None);
        self.planner.begin(problem, start);
    }

    fn step(&mut self, problem: &Problem) -> Progress {
        let progress = self.planner.step(problem);
        if progress == Progress::Finished
            && let Some(start) = self.start.take()
            && self.planner.way().is_none()
        {
            let goals: Vec<Pose> = problem.goals.iter().map(|goal| goal.pose).collect();
            let router = self.router.get_or_insert_with(|| Router::new(&problem.space));
            let found = router.route(&problem.space, &start, &goals, RouteBudget::Thorough);
            self.routed = found.map(|(path, goal)| Way { path, charger: problem.goals[goal].charger });
            self.routed.iter().for_each(|way| self.planner.remember(problem, way));
        }
        progress
    }

    fn way(&self) -> Option<Way> {
        self.routed.clone().or_else(|| self.planner.way())
    }

    fn nodes(&self) -> usize {
        self.planner.nodes()
    }

    fn prepare(&mut self, problem: &Problem) {
        self.planner.prepare(problem);
    }

    fn revise(&mut self, problem: &Problem) {
        self.router = None;
        self.planner.revise(problem);
    }

    fn retarget(&mut self, problem: &Problem) {
        self.planner.retarget(problem);
    }

    fn remember(&mut self, problem: &Problem, way: &Way) {
        self.planner.remember(problem, way);
    }

    fn sketch(&self) -> Sketch {
        self.planner.sketch()
    }

    fn fell_back(&self) -> bool {
        self.routed.is_some()
    }
}
