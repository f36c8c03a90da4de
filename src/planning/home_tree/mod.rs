//! The home tree: the papers' idea turned around.
//!
//! The robot moves but chargers do not, so the tree is rooted at the chargers and every node knows its cost
//! to go. Robots of one build share it, it grows as ground is harvested, and it is mended when an obstacle
//! appears. A query joins the robot to the tree with one curve.
//!
//! On open ground the first queries go to a coarse draft, which is soon grown. The fine tree follows once there have been enough
//! of them to pay for it, or at once for a start that the draft cannot reach.

mod wave;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use self::wave::{Node, Wave};
use super::{Goal, Planner, Problem, Progress, Sketch, Way};
use crate::geometry::path::placed;
use crate::geometry::{Curve, Path, Piece, Pose};

/// Each try looks this many sites around the robot, and computes at most this many curves.
const TRIES: [(usize, usize); 3] = [(1, 4), (2, 16), (4, 48)];
const OWN_SITE: (usize, usize) = (0, 4);
/// A way leaves its branch this many turning radii before a resting robot, for a node within this many sites of that.
const SWERVE_TURNS: f64 = 4.0;
const SWERVE_SITES: usize = 3;
const MOST_SWERVES: usize = 6;
/// After this many queries, each adds this many nodes to the fine tree, until that takes over.
const QUERIES_ON_DRAFT: usize = 128;
const NODES_A_QUERY: usize = 64;
/// Bounds the memory that trees for single chargers take.
const MOST_CHARGER_TREES: usize = 24;

/// A handle on one tree, for every robot that shares it.
#[derive(Clone, Default)]
pub struct SharedTree(Arc<Mutex<Trees>>);

#[derive(Clone, Default)]
struct Trees {
    /// Rooted at every charger.
    main: Option<Wave>,
    /// While the main tree is a draft: the queries so far, and the tree that is to replace it.
    refining: Option<(usize, Option<Wave>)>,
    /// Each rooted at one charger, for robots that pass up the nearest. The last used comes first.
    by_charger: Vec<(usize, Wave)>,
    /// What the trees were last mended for: the goals and the revision of the map.
    mended_for: (Vec<Goal>, usize),
}

impl SharedTree {
    /// A tree of its own, which from here on grows apart from this one.
    pub fn deep_copy(&self) -> Self {
        Self(Arc::new(Mutex::new(self.lock().clone())))
    }

    fn lock(&self) -> MutexGuard<'_, Trees> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Trees {
    /// The tree for the problem's goals, planted if there is none.
    fn wave(&mut self, problem: &Problem) -> &mut Wave {
        let Some(charger) = problem.charger else {
            return self.main.get_or_insert_with(|| {
                self.mended_for = world_of(problem);
                let draft = Wave::draft(&problem.lasting());
                self.refining = draft.as_ref().map(|_| (0, None));
                draft.unwrap_or_else(|| Wave::new(&problem.lasting()))
            });
        };
        let place = self.by_charger.iter().position(|tree| tree.0 == charger);
        let tree =
            place.map_or_else(|| (charger, Wave::new(&problem.lasting())), |place| self.by_charger.remove(place));
        self.by_charger.insert(0, tree);
        self.by_charger.truncate(MOST_CHARGER_TREES);
        &mut self.by_charger[0].1
    }

    /// Call after a query of the main tree. Returns whether the fine tree has just taken over.
    fn refine(&mut self, problem: &Problem, has_failed: bool) -> bool {
        let Some((queries, fine)) = &mut self.refining else { return false };
        *queries += 1;
        if *queries <= QUERIES_ON_DRAFT && !has_failed {
            return false;
        }
        let (problem, nodes) = (&problem.lasting(), if has_failed { usize::MAX } else { NODES_A_QUERY });
        let wave = fine.get_or_insert_with(|| Wave::new(problem));
        let is_grown = (0..nodes).any(|_| !wave.grow(problem));
        if is_grown {
            self.main = self.refining.take().and_then(|refining| refining.1);
        }
        is_grown
    }
}

fn world_of(problem: &Problem) -> (Vec<Goal>, usize) {
    (problem.goals.to_vec(), problem.space.map.revision())
}

/// A clone shares the tree.
#[derive(Clone)]
pub struct HomeTree {
    tree: SharedTree,
    start: Option<Pose>,
    way: Option<Way>,
    tried: usize,
    /// Nodes worth joining, each with a lower bound on the way home through it.
    candidates: Vec<(usize, f64)>,
    joins: Vec<(usize, Curve, f64)>,
}

impl HomeTree {
    pub fn new(tree: SharedTree) -> Self {
        Self { tree, start: None, way: None, tried: 0, candidates: Vec::new(), joins: Vec::new() }
    }

    fn join(&mut self, wave: &Wave, problem: &Problem, start: &Pose, (steps, curves): (usize, usize)) -> Option<Way> {
        // A nearby node's parent is usually in sight, and lines up better than the node itself.
        self.candidates.clear();
        for near in wave.around(start.at, steps) {
            let parent = wave.nodes[near].parent;
            let dock = parent.and_then(|parent| wave.dock_near(problem, parent));
            for node in parent.into_iter().chain(dock).chain((steps > 1 || parent.is_none()).then_some(near)) {
                if !self.candidates.iter().rev().take(12).any(|candidate| candidate.0 == node) {
                    let target = &wave.nodes[node];
                    self.candidates.push((node, problem.steering.least_cost_m(start, &target.pose) + target.to_go_m));
                }
            }
        }
        self.candidates.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        self.candidates.dedup();
        let stride = if steps > 1 { self.candidates.len().div_ceil(curves).max(1) } else { 1 };
        let mut joins = self.candidates.iter().step_by(stride).take(curves).map(|&(node, _)| {
            let target = &wave.nodes[node];
            // The tree has shown that there is room to drive into a node, not to shunt into it.
            let onward_m = target.edge.pieces().first().map_or(0.0, |piece| piece.travel_m);
            let curve = problem.steering.join_without_cusp(start, &target.pose, onward_m);
            self.tried += 1;
            (node, curve, problem.cost_m(start, &curve) + target.to_go_m)
        });
        let is_free = |join: &(usize, Curve, f64)| problem.lets_pass(start, &join.1);
        // On level ground a coarse tree's ways differ by more than the curves into them do. So until a way is to be driven,
        // the likeliest that is free will do.
        let (node, curve, _) = if wave.is_fine || problem.is_for_driving || problem.space.has_tolls() {
            self.joins.clear();
            self.joins.extend(joins);
            self.joins.sort_by(|a, b| a.2.total_cmp(&b.2));
            self.joins.iter().copied().find(is_free)?
        } else {
            joins.find(is_free)?
        };
        let mut path = Path::new(*start);
        path.append(&curve);
        wave.follow(node, &mut path);
        Some(Way { path, charger: wave.nodes[node].charger })
    }

    /// The tree lags behind the harvest, and has no room in a few cut rows. The way that the robot came in is free.
    fn back_up_and_join(&mut self, wave: &Wave, problem: &Problem, start: &Pose) -> Option<Way> {
        let step = Piece::straight(-problem.space.model.turn_m());
        let poses = std::iter::successors(Some(*start), |pose| {
            problem.space.lets_pass(pose, &[step]).then(|| step.end_from(pose))
        });
        let (steps, onward) = poses
            .enumerate()
            .skip(1)
            .find_map(|(steps, pose)| Some((steps, self.join(wave, problem, &pose, TRIES[0])?)))?;
        let mut path = Path::of(*start, [Piece::straight(steps as f64 * step.travel_m)]);
        path.extend(onward.path.pieces());
        Some(Way { path, charger: onward.charger })
    }
}

/// The tree knows nothing of other robots. Before each that rests on the way, the way changes to a branch that misses it.
fn swerve_round_robots(wave: &Wave, problem: &Problem, mut way: Way) -> Option<Way> {
    let (space, room_m) = (&problem.space, SWERVE_TURNS * problem.space.model.turn_m());
    let is_free = |node: usize| {
        let Node { pose, edge, .. } = &wave.nodes[node];
        placed(edge.pieces(), *pose).all(|(from, piece)| space.misses_blockers(&from, &piece))
    };
    for _ in 0..MOST_SWERVES {
        let Some(blocked_m) = space.first_blocked_m(&way.path) else { return Some(way) };
        let mut path = way.path.between(0.0, blocked_m - room_m);
        let (from, beside) = (path.end(), way.path.pose_at(blocked_m).at);
        let near = wave.around(beside, SWERVE_SITES).flat_map(|node| [Some(node), wave.nodes[node].parent]).flatten();
        let join = |node: usize| {
            let curve = problem.steering.join(&from, &wave.nodes[node].pose);
            (node, curve, problem.cost_m(&from, &curve) + wave.nodes[node].to_go_m)
        };
        let mut near: Vec<usize> = near.collect();
        near.sort_unstable();
        near.dedup();
        near.retain(|&node| is_free(node) && wave.nodes[node].parent.is_none_or(is_free));
        let mut joins: Vec<_> = near.into_iter().map(join).collect();
        joins.sort_by(|a, b| a.2.total_cmp(&b.2));
        let (node, curve, _) = joins.into_iter().find(|join| problem.lets_pass(&from, &join.1))?;
        path.append(&curve);
        wave.follow(node, &mut path);
        way = Way { path, charger: wave.nodes[node].charger };
    }
    None
}

impl Planner for HomeTree {
    fn prepare(&mut self, problem: &Problem) {
        let mut trees = self.tree.lock();
        let wave = trees.wave(problem);
        wave.follow_harvest(problem);
        while wave.grow(problem) {}
    }

    fn begin(&mut self, problem: &Problem, start: Pose) {
        (self.start, self.way, self.tried) = (Some(start), None, 1);
        if problem.charger.is_some() {
            // Few robots come to this charger from afar, so its tree grows only as far as it is needed.
            let (mut trees, lasting) = (self.tree.lock(), problem.lasting());
            let wave = trees.wave(problem);
            wave.follow_harvest(&lasting);
            while !wave.has_passed(start.at) && wave.grow(&lasting) {}
        }
    }

    /// Grows the tree by a node if it was not prepared. Once it is whole, joins the start to it.
    fn step(&mut self, problem: &Problem) -> Progress {
        let tree = self.tree.clone();
        let mut trees = tree.lock();
        let wave = trees.wave(problem);
        if problem.charger.is_none() && wave.grow(&problem.lasting()) {
            return Progress::Searching;
        }
        if let Some(start) = self.start.take() {
            let own_site = wave.is_fine.then_some(OWN_SITE);
            self.way = own_site.into_iter().chain(TRIES).find_map(|reach| self.join(wave, problem, &start, reach));
            let has_failed = self.way.is_none();
            if problem.charger.is_none() && trees.refine(problem, has_failed) && has_failed {
                self.start = Some(start);
                return Progress::Searching;
            }
            let wave = trees.wave(problem);
            if self.way.is_none() && problem.steering.reverses() && !problem.space.crop.passes().is_empty() {
                self.way = self.back_up_and_join(wave, problem, &start);
            }
            if !problem.space.blockers.is_empty() {
                self.way = self.way.take().and_then(|way| swerve_round_robots(wave, problem, way));
            }
        }
        Progress::Finished
    }

    fn way(&self) -> Option<Way> {
        self.way.clone()
    }

    /// The start, and the nodes that it tried to join.
    fn nodes(&self) -> usize {
        self.tried
    }

    fn revise(&mut self, problem: &Problem) {
        let mut trees = self.tree.lock();
        if trees.mended_for != world_of(problem) {
            let (goals, revision) = std::mem::replace(&mut trees.mended_for, world_of(problem));
            let changes = problem.space.map.changes_since(revision);
            trees.by_charger.retain(|_| goals == problem.goals);
            trees.by_charger.iter_mut().for_each(|(charger, wave)| wave.mend(&problem.toward(*charger), changes));
            let Trees { main, refining, .. } = &mut *trees;
            let fine = refining.iter_mut().filter_map(|refining| refining.1.as_mut());
            main.iter_mut().chain(fine).for_each(|wave| wave.mend(problem, changes));
        }
    }

    fn retarget(&mut self, _problem: &Problem) {}

    fn remember(&mut self, problem: &Problem, way: &Way) {
        self.tree.lock().wave(problem).adopt(&problem.lasting(), way);
    }

    fn sketch(&self) -> Sketch {
        let trees = self.tree.lock();
        let held = || trees.main.iter().flat_map(Wave::held_nodes);
        Sketch {
            edges: held().map(|node| Path::of(node.pose, node.edge.pieces().iter().copied())).collect(),
            cost_to_go_m: held().map(|node| (node.pose.at, node.to_go_m)).collect(),
            ..Sketch::default()
        }
    }
}
