//! The tree itself: a wave of poses that spreads from the chargers, cheapest first.
//!
//! Each site of a grid gets a node that drives straight at its parent and turns in at the end. A node tries
//! its neighbour's parent before the neighbour, so edges run from corner to corner, as the shortest paths do.
//! Nodes never change: a better way is a new node. So a node's cost is always the sum of its edges.

use crate::geometry::path::passes_near;
use crate::geometry::{Bounds, Curve, Path, Point, Pose};
use crate::memory::{CopyOnWrite, Pages};
use crate::planning::queue::Queue;
use crate::planning::sites::Sites;
use crate::planning::{Goal, Problem, Way};

/// About how many sites a map gets, as far as the robot's size allows.
const USUAL_SITES: f64 = 8000.0;
/// A draft's sites are this many times as far apart.
const DRAFT_SPACING: f64 = 3.5;
const MOST_SITES: usize = 60_000;
/// Within this many turning radii of a charger, the heading matters as much as the place.
const DOCKING_TURNS: f64 = 7.0;
/// A site is rewired only for a gain of this share, which bounds the work as ground is harvested.
const WORTH_REWIRING: f64 = 0.04;
/// A node takes a parent beside its own only for a gain of this share of a site.
const WORTH_MOVING: f64 = 0.01;
/// The tree grows again when this share of the rows has been cut since it last did.
const HARVEST_A_GROWTH: f64 = 0.07;
/// A site is offered a new parent if a neighbour is this many sites nearer home.
const SHORT_CUT_SITES: f64 = 8.0;
/// The wave has passed a place when its front is this many sites further from home.
const PASSED_SITES: f64 = 4.0;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub pose: Pose,
    /// The cost of the way home, and the part of it that is for the height of its charger.
    pub to_go_m: f64,
    arrival_m: f64,
    pub parent: Option<usize>,
    /// From here to the parent.
    pub edge: Curve,
    pub charger: usize,
}

impl Node {
    /// Whether it is less than so many turning radii from its charger.
    fn is_within(&self, turns: f64, problem: &Problem) -> bool {
        self.to_go_m - self.arrival_m < turns * problem.space.model.turn_m()
    }

    fn before(&self, problem: &Problem, number: usize, pose: Pose, edge: Curve) -> Self {
        Self { pose, to_go_m: self.to_go_m + problem.cost_m(&pose, &edge), parent: Some(number), edge, ..*self }
    }

    fn reverses(&self) -> bool {
        self.edge.pieces().iter().any(|piece| piece.travel_m < 0.0)
    }
}

/// A site that may become a child of `parent`.
#[derive(Clone, Copy, Debug)]
struct Offer {
    site: u32,
    parent: u32,
    /// The neighbour to try instead, if the way to its parent is blocked.
    fallback: u32,
    in_reverse: bool,
}

#[derive(Clone)]
pub struct Wave {
    pub nodes: Pages<Node>,
    sites: Sites,
    /// Each site's node for each quarter of the compass.
    held: Pages<[u32; 4]>,
    /// The cost of each site's best node.
    best_m: Pages<f64>,
    /// The last parent that was offered to each site, which its other neighbours would offer again.
    offered: Pages<u32>,
    queue: CopyOnWrite<Queue<Offer>>,
    grown_at_cut_m: f64,
    /// Whether length is worth more than the time that growing takes.
    pub is_fine: bool,
}

impl Wave {
    pub fn new(problem: &Problem) -> Self {
        Self::spaced(problem, 1.0)
    }

    /// One that is grown in a tenth of the time, for ways a few per cent longer. None among rows, where every tree is coarse.
    pub fn draft(problem: &Problem) -> Option<Self> {
        problem.space.crop.passes().is_empty().then(|| Self::spaced(problem, DRAFT_SPACING))
    }

    fn spaced(problem: &Problem, coarseness: f64) -> Self {
        let (size_m, width_m) = (problem.size_m(), problem.space.model.body.width_m);
        let has_crop = !problem.space.crop.passes().is_empty();
        // Among rows the tree is grown again and again, and a few per cent of length matter less.
        let spacing_m = if has_crop { 2.5 * width_m } else { (size_m / USUAL_SITES.sqrt()).min(1.5 * width_m) };
        let sites = Sites::new(&problem.space, coarseness * spacing_m.max(size_m / 150.0), MOST_SITES);
        let count = sites.grid.len();
        let (nodes, queue) = Default::default();
        let (held, best_m, offered) =
            (Pages::filled([NONE; 4], count), Pages::filled(f64::INFINITY, count), Pages::filled(NONE, count));
        let mut wave = Self {
            nodes,
            sites,
            held,
            best_m,
            offered,
            queue,
            is_fine: !has_crop,
            grown_at_cut_m: problem.space.crop.cut_m(),
        };
        wave.plant(problem);
        wave
    }

    /// Adds one node. False when the wave has come to rest.
    pub fn grow(&mut self, problem: &Problem) -> bool {
        while let Some(offer) = self.queue.pop() {
            if self.take_up(problem, offer) {
                return true;
            }
        }
        self.queue.clear();
        false
    }

    /// Whether the wave has spread well beyond `point`, so that growing on would not shorten the way from there.
    pub fn has_passed(&self, point: Point) -> bool {
        let to_go_m = self.around(point, 1).map(|node| self.nodes[node].to_go_m).fold(f64::INFINITY, f64::min);
        self.queue.least_cost().is_some_and(|front_m| front_m > to_go_m + PASSED_SITES * self.sites.grid.cell_m)
    }

    /// Sets the wave moving again where harvesting has opened ground, if enough has been cut.
    pub fn follow_harvest(&mut self, problem: &Problem) {
        let crop = problem.space.crop;
        let cut_since_m = crop.cut_m() - self.grown_at_cut_m;
        if cut_since_m > 0.0 && cut_since_m >= HARVEST_A_GROWTH * crop.whole_m() {
            self.grown_at_cut_m = crop.cut_m();
            self.spread_into_gaps(problem);
        }
    }

    /// Drops the nodes whose way home `changes` have blocked or made dearer, or that leads to no goal, and regrows from the rest.
    pub fn mend(&mut self, problem: &Problem, changes: &[Bounds]) {
        let (old, reach_m) = (std::mem::take(&mut self.nodes), problem.space.outline().reach_m());
        self.sites.forget(&problem.space, changes);
        self.queue.clear();
        self.held.fill([NONE; 4]);
        self.best_m.fill(f64::INFINITY);
        let mut renumbered: Vec<Option<usize>> = Vec::with_capacity(old.len());
        for &node in old.iter() {
            let parent = node.parent.and_then(|parent| renumbered[parent]);
            let holds = match node.parent {
                None => {
                    problem.goals.contains(&Goal { pose: node.pose, charger: node.charger })
                        && node.arrival_m == problem.arrival_m(&node.pose)
                }
                Some(_) if parent.is_none() => false,
                Some(_) if !passes_near(node.edge.pieces(), node.pose, reach_m, changes) => true,
                Some(before) => {
                    old[before].to_go_m + problem.cost_m(&node.pose, &node.edge) <= node.to_go_m + 1e-6
                        && problem.fits(&node.pose)
                        && problem.lets_pass(&node.pose, &node.edge)
                }
            };
            renumbered.push(holds.then(|| self.hold(Node { parent, ..node })));
        }
        self.offered.fill(NONE);
        self.plant(problem);
        self.spread_into_gaps(problem);
    }

    /// Takes in a way that was found by other means, and spreads from it.
    pub fn adopt(&mut self, problem: &Problem, way: &Way) {
        let end = way.path.end();
        let roots = self.nodes.iter().position(|node| node.parent.is_none() && node.pose.is_near(&end, 1e-6));
        let Some(mut parent) = roots else { return };
        for piece in way.path.pieces().iter().rev() {
            let parts = (piece.travel_m.abs() / (2.0 * self.sites.grid.cell_m)).ceil().max(1.0);
            for _ in 0..parts as usize {
                let (edge, after) = (Curve::of([piece.part(1.0 / parts)]), self.nodes[parent]);
                parent = self.hold(after.before(problem, parent, edge.retraced().end_from(&after.pose), edge));
                self.spread_from(problem, parent);
            }
        }
    }

    /// The nodes held by the sites within `steps` cells of `point`.
    pub fn around(&self, point: Point, steps: usize) -> impl Iterator<Item = usize> + '_ {
        let sites = self.sites.grid.cells_around(self.sites.grid.cell(point), steps);
        sites.flat_map(|site| self.held[site]).filter(|&node| node != NONE).map(|node| node as usize)
    }

    /// The goal that `node` leads to, if that is so near that the way in depends on a robot's heading.
    pub fn dock_near(&self, problem: &Problem, node: usize) -> Option<usize> {
        let is_near = self.is_fine && self.nodes[node].is_within(2.0 * DOCKING_TURNS, problem);
        is_near.then(|| std::iter::successors(Some(node), |&node| self.nodes[node].parent).last())?
    }

    pub fn held_nodes(&self) -> impl Iterator<Item = &Node> {
        self.held.iter().flatten().filter(|&&node| node != NONE).map(|&node| &self.nodes[node as usize])
    }

    /// Drives on from `node` to its charger.
    pub fn follow(&self, node: usize, path: &mut Path) {
        let branch = std::iter::successors(Some(&self.nodes[node]), |node| Some(&self.nodes[node.parent?]));
        branch.for_each(|node| path.append(&node.edge));
    }

    fn plant(&mut self, problem: &Problem) {
        for goal in problem.goals {
            if !self.nodes.iter().any(|node| node.parent.is_none() && node.pose == goal.pose) {
                problem.count_nodes(1);
                let root = self.hold(Node {
                    pose: goal.pose,
                    to_go_m: problem.arrival_m(&goal.pose),
                    arrival_m: problem.arrival_m(&goal.pose),
                    parent: None,
                    edge: Curve::default(),
                    charger: goal.charger,
                });
                // A root's nearest sites lie inside its turning circles.
                let steps = (2.0 * problem.space.model.turn_m() / self.sites.grid.cell_m).ceil().min(12.0) as usize;
                self.spread_over(problem, root, steps + 1);
            }
        }
    }

    fn hold(&mut self, node: Node) -> usize {
        let site = self.sites.grid.cell(node.pose.at);
        let slot = &mut self.held[site][quarter(&node.pose)];
        if *slot == NONE || self.nodes[*slot as usize].to_go_m > node.to_go_m {
            *slot = self.nodes.len() as u32;
        }
        self.best_m[site] = self.best_m[site].min(node.to_go_m);
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn spread_into_gaps(&mut self, problem: &Problem) {
        for site in 0..self.held.len() {
            // A neighbour that is far nearer home lies beyond crop that may have been cut since.
            let cell_m = self.sites.grid.cell_m;
            let is_near = |other: usize| {
                self.best_m[other] + SHORT_CUT_SITES * cell_m < self.best_m[site] * (1.0 - WORTH_REWIRING)
            };
            let may_gain = self.best_m[site].is_infinite()
                || (!self.is_fine && self.sites.grid.cells_around(site, 1).any(is_near));
            if may_gain && self.open_place(problem, site).is_some() {
                self.offered[site] = NONE;
                let neighbours: Vec<usize> = self.around(self.sites.grid.centre(site), 1).collect();
                neighbours.into_iter().for_each(|node| self.offer_site(problem, node, site));
            }
        }
    }

    fn open_place(&mut self, problem: &Problem, site: usize) -> Option<Point> {
        let room_m = 0.67 * problem.space.model.body.width_m;
        self.sites.place(&problem.space, site).filter(|&place| !problem.space.crop.stands_near(place, room_m, None))
    }

    fn spread_from(&mut self, problem: &Problem, node: usize) {
        self.spread_over(problem, node, 1);
    }

    fn spread_over(&mut self, problem: &Problem, node: usize, steps: usize) {
        for site in self.sites.grid.cells_around(self.sites.grid.cell(self.nodes[node].pose.at), steps) {
            self.offer_site(problem, node, site);
        }
    }

    fn offer_site(&mut self, problem: &Problem, node: usize, site: usize) {
        let Some(place) = self.sites.place(&problem.space, site) else { return };
        let parent = self.nodes[node].parent;
        let offer = Offer { site: site as u32, parent: node as u32, fallback: NONE, in_reverse: false };
        let is_docking = self.nodes[node].is_within(DOCKING_TURNS, problem);
        match parent {
            Some(parent) if self.offered[site] != parent as u32 => {
                self.offered[site] = parent as u32;
                self.queue_offer(problem, place, Offer { parent: parent as u32, fallback: node as u32, ..offer });
                // Where slopes or mud take a toll, the straight edge may be free and yet the dearer one.
                if is_docking || problem.space.has_tolls() {
                    self.queue_offer(problem, place, offer);
                }
            }
            _ => self.queue_offer(problem, place, offer),
        }
        // Backing into a bay is the only reversing that the tree holds.
        if is_docking && problem.steering.reverses() && (parent.is_none() || self.nodes[node].reverses()) {
            self.queue_offer(
                problem,
                place,
                Offer { parent: parent.unwrap_or(node) as u32, in_reverse: true, ..offer },
            );
        }
    }

    fn queue_offer(&mut self, problem: &Problem, place: Point, offer: Offer) {
        let parent = &self.nodes[offer.parent as usize];
        let bound_m = parent.to_go_m + place.distance_m(parent.pose.at);
        let limit_m = self.limit_m(problem, offer.site as usize, parent);
        if bound_m < limit_m {
            let to_go_m = self.child(problem, place, offer).to_go_m;
            if to_go_m < limit_m {
                self.queue.push(to_go_m, offer);
            }
        }
    }

    /// The cost under which a site wants another node, on the branch of `parent`.
    fn limit_m(&self, problem: &Problem, site: usize, parent: &Node) -> f64 {
        let (best_m, turn_m) = (self.best_m[site], problem.space.model.turn_m());
        if best_m - parent.arrival_m < DOCKING_TURNS * turn_m {
            best_m + 4.0 * turn_m
        } else {
            best_m * (1.0 - WORTH_REWIRING)
        }
    }

    fn child(&self, problem: &Problem, place: Point, offer: Offer) -> Node {
        let parent = &self.nodes[offer.parent as usize];
        let (pose, edge) = if offer.in_reverse {
            let (pose, edge) = problem.steering.arrive(place, &parent.pose.flipped());
            (pose.flipped(), edge.in_other_gear())
        } else {
            problem.steering.arrive(place, &parent.pose)
        };
        parent.before(problem, offer.parent as usize, pose, edge)
    }

    fn take_up(&mut self, problem: &Problem, offer: Offer) -> bool {
        let (site, parent) = (offer.site as usize, &self.nodes[offer.parent as usize]);
        let limit_m = self.limit_m(problem, site, parent);
        if parent.to_go_m + self.sites.grid.centre(site).distance_m(parent.pose.at) - self.sites.grid.cell_m >= limit_m
        {
            return false;
        }
        let Some(place) = self.open_place(problem, site) else { return false };
        let node = self.child(problem, place, offer);
        let rival = self.nodes.get(self.held[site][quarter(&node.pose)] as usize);
        if node.to_go_m >= limit_m.min(rival.map_or(f64::INFINITY, |rival| rival.to_go_m * (1.0 - WORTH_REWIRING))) {
            return false;
        }
        if !problem.lets_pass(&node.pose, &node.edge) {
            if offer.fallback != NONE {
                self.queue_offer(problem, place, Offer { parent: offer.fallback, fallback: NONE, ..offer });
            }
            return false;
        }
        let node = if self.is_fine { self.with_best_parent(problem, node, offer) } else { node };
        problem.count_nodes(1);
        let node = self.hold(node);
        self.spread_from(problem, node);
        true
    }

    /// The wave first rounds a corner by whichever node it meets there. One beside that is often better.
    fn with_best_parent(&self, problem: &Problem, mut best: Node, offer: Offer) -> Node {
        let (place, is_first) = (best.pose.at, self.best_m[offer.site as usize].is_infinite());
        for parent in self.around(self.nodes[offer.parent as usize].pose.at, 1) {
            let Node { pose, to_go_m, .. } = &self.nodes[parent];
            let limit_m = best.to_go_m - WORTH_MOVING * self.sites.grid.cell_m;
            if to_go_m + place.distance_m(pose.at) < limit_m {
                let node = self.child(problem, place, Offer { parent: parent as u32, ..offer });
                // The offer was taken up for one quarter. If that stayed empty, it could be taken up for ever.
                let fills_its_place = is_first || quarter(&node.pose) == quarter(&best.pose);
                if node.to_go_m < limit_m && fills_its_place && problem.lets_pass(&node.pose, &node.edge) {
                    best = node;
                }
            }
        }
        best
    }
}

fn quarter(pose: &Pose) -> usize {
    let facing = pose.facing();
    usize::from(facing.x + facing.y > 0.0) * 2 + usize::from(facing.x > facing.y)
}
