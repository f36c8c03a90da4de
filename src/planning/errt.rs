//! ERRT (Bruce and Veloso, 2002): an RRT that also samples from a cache of earlier paths' waypoints.

use rand::RngExt;

use super::rrt::Rrt;
use super::tree::random_sample;
use super::{Planner, PlannerSettings, Problem, Progress, Sketch, Way};
use crate::geometry::{Point, Pose};
use crate::random::Rng;

const CACHED_WAYPOINTS: usize = 100;

#[derive(Clone)]
pub struct Errt {
    rrt: Rrt,
    waypoints: Vec<Point>,
}

impl Errt {
    pub fn new(settings: PlannerSettings, rng: Rng) -> Self {
        Self { rrt: Rrt::new(settings, rng), waypoints: Vec::new() }
    }

    fn choose_target(&mut self, problem: &Problem) -> Point {
        let Rrt { settings, rng, .. } = &mut self.rrt;
        if !self.waypoints.is_empty() && rng.random::<f64>() < settings.waypoint_bias {
            return self.waypoints[rng.random_range(0..self.waypoints.len() as u32) as usize];
        }
        let left_over = if self.waypoints.is_empty() { 1.0 } else { 1.0 - settings.waypoint_bias };
        random_sample(problem, settings.goal_bias / left_over, rng)
    }

    /// A full cache loses random entries, so that old paths fade.
    fn cache(&mut self, waypoint: Point) {
        if self.waypoints.len() < CACHED_WAYPOINTS {
            self.waypoints.push(waypoint);
        } else {
            self.waypoints[self.rrt.rng.random_range(0..CACHED_WAYPOINTS as u32) as usize] = waypoint;
        }
    }
}

impl Planner for Errt {
    fn begin(&mut self, problem: &Problem, start: Pose) {
        self.rrt.begin(problem, start);
    }

    fn step(&mut self, problem: &Problem) -> Progress {
        if self.rrt.arrival.is_none() {
            let target = self.choose_target(problem);
            self.rrt.grow(problem, target);
            if let Some(arrival) = self.rrt.arrival {
                let branch: Vec<Point> = self.rrt.tree.branch(arrival.node).iter().map(|node| node.pose.at).collect();
                branch.into_iter().for_each(|waypoint| self.cache(waypoint));
            }
        }
        self.rrt.progress()
    }

    fn way(&self) -> Option<Way> {
        self.rrt.way()
    }

    fn nodes(&self) -> usize {
        self.rrt.nodes()
    }

    fn sketch(&self) -> Sketch {
        Sketch { waypoints: self.waypoints.clone(), ..self.rrt.sketch() }
    }
}
