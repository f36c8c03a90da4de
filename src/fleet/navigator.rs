//! A robot's own planner, and the way home that it knows.

use std::time::{Duration, Instant};

use super::{Kit, Land};
use crate::geometry::Pose;
use crate::planning::{Budget, Improve, Planner, PlannerKind, PlannerSettings, Problem, Way, new_planner, search};
use crate::random::{Purpose, dice};

/// A way to a charger, and what it costs.
#[derive(Clone, Debug, Default)]
pub struct Home {
    /// None in a scene without chargers, where a robot needs no way.
    pub way: Option<Way>,
    pub cost_wh: f64,
}

/// The last search, and all searches so far. Times are for display and never feed back into the run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Searches {
    pub count: u64,
    pub failed: u64,
    /// How often Algorithm 5 has asked RRT*.
    pub second_opinions: u64,
    pub last_nodes: usize,
    pub last_time: Duration,
}

pub struct Navigator {
    pub settings: PlannerSettings,
    pub planner: Box<dyn Planner>,
    /// Algorithm 5's RRT*.
    second_opinion: Box<dyn Planner>,
    /// The verified way from where the robot rests or will rest. None if it has to be found again.
    pub from_rest: Option<Home>,
    /// Ways from that place that were verified before the world changed, at most one for each charger.
    pub fallbacks: Vec<Way>,
    /// The cheapest known way from where the robot was when it last looked.
    pub from_here: Option<Home>,
    /// The odometer's reading at which it looks again.
    pub replan_at_m: f64,
    pub searches: Searches,
}

impl Navigator {
    pub fn new(settings: PlannerSettings, seed: u64, robot: usize, kit: &Kit) -> Self {
        let rrt_star = PlannerSettings { kind: PlannerKind::RrtStar, ..settings };
        Self {
            settings,
            planner: new_planner(settings, dice(seed, robot, Purpose::Planner), &kit.tree),
            second_opinion: new_planner(rrt_star, dice(seed, robot, Purpose::SecondOpinion), &kit.tree),
            from_rest: None,
            fallbacks: Vec::new(),
            from_here: None,
            replan_at_m: 0.0,
            searches: Searches::default(),
        }
    }

    /// Whether a robot that holds `level_wh` knows no way from its place of rest into a bay that it can afford.
    pub fn is_cut_off(&self, kit: &Kit, level_wh: f64) -> bool {
        kit.is_shut_out || self.from_rest.as_ref().is_none_or(|home| home.cost_wh > level_wh)
    }

    /// Keeps `way` to fall back on, since a new search may find only a longer one, or none.
    pub fn keep_fallback(&mut self, way: Way) {
        self.fallbacks.retain(|kept| kept.charger != way.charger && kept.path.start().is_near(&way.path.start(), 1e-6));
        self.fallbacks.push(way);
    }

    pub fn plan(&mut self, land: &Land, kit: &Kit, start: Pose) -> Option<Way> {
        let (problem, began) = (kit.problem(land), Instant::now());
        if problem.goals().is_empty() {
            return None;
        }
        self.planner.prepare(&problem);
        let improve = Improve::UpToNodes(self.settings.optimise_nodes);
        let way = search(
            self.planner.as_mut(),
            &problem,
            start,
            Budget { give_up_nodes: self.settings.replan_nodes, improve },
        )
        .ok();
        self.searches = Searches {
            count: self.searches.count + 1,
            failed: self.searches.failed + u64::from(way.is_none()),
            last_nodes: self.planner.nodes(),
            last_time: began.elapsed(),
            ..self.searches
        };
        way
    }

    /// Runs RRT* until it has a way under `length_m` or is out of nodes. The planner learns from the result.
    pub fn ask_rrt_star(&mut self, problem: &Problem, start: Pose, length_m: f64) -> Option<Way> {
        self.searches.second_opinions += 1;
        let improve = Improve::UntilShorter { length_m, nodes: self.settings.optimise_nodes };
        let way = search(
            self.second_opinion.as_mut(),
            problem,
            start,
            Budget { give_up_nodes: self.settings.replan_nodes, improve },
        )
        .ok()?;
        self.planner.remember(problem, &way);
        Some(way)
    }
}
