//! RRT with goal bias: Chitre and Sinha's Algorithm 1. It stops at its first way.

use super::tree::{Arrival, Ranges, Tree, random_sample};
use super::{Planner, PlannerSettings, Problem, Progress, Sketch, Way};
use crate::geometry::{Point, Pose};
use crate::random::Rng;

#[derive(Clone)]
pub struct Rrt {
    pub(super) settings: PlannerSettings,
    pub(super) rng: Rng,
    pub(super) tree: Tree,
    pub(super) arrival: Option<Arrival>,
}

impl Rrt {
    pub fn new(settings: PlannerSettings, rng: Rng) -> Self {
        Self { settings, rng, tree: Tree::default(), arrival: None }
    }

    /// Adds a node toward `target` and tries the goals from it.
    pub(super) fn grow(&mut self, problem: &Problem, target: Point) -> Option<usize> {
        let node = self.tree.grow(problem, target)?;
        self.arrival = self.tree.arrive(problem, node, f64::INFINITY);
        Some(node)
    }

    pub(super) fn progress(&self) -> Progress {
        if self.arrival.is_some() { Progress::Finished } else { Progress::Searching }
    }
}

impl Planner for Rrt {
    fn begin(&mut self, problem: &Problem, start: Pose) {
        self.tree.restart(start, Ranges::new(&self.settings, problem));
        self.arrival = self.tree.arrive(problem, 0, f64::INFINITY);
    }

    fn step(&mut self, problem: &Problem) -> Progress {
        if self.arrival.is_none() {
            let target = random_sample(problem, self.settings.goal_bias, &mut self.rng);
            self.grow(problem, target);
        }
        self.progress()
    }

    fn way(&self) -> Option<Way> {
        self.arrival.map(|arrival| self.tree.way(&arrival))
    }

    fn nodes(&self) -> usize {
        self.tree.nodes.len()
    }

    fn sketch(&self) -> Sketch {
        Sketch { edges: self.tree.edges(), ..Sketch::default() }
    }
}
