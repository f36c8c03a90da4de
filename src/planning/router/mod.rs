//! The router: trips between any two poses, without random samples.
//!
//! The planners answer "how do I get home?". The fleet also needs headland turns, ways to a row or a waiting
//! spot, and ways round resting robots. It tries one curve first and searches only if none is free.

mod direct;
mod guide;
mod lattice;
mod leads;
mod shorten;

use std::ops::Range;

pub use leads::mouth_m;
pub use shorten::shorten;

use self::direct::{Approach, direct_trip};
use self::guide::Guide;
use self::lattice::{Lattice, Resolution};
use self::leads::leads_m;
use super::Space;
use crate::geometry::{Bounds, Path, Piece, Point, Pose};

const QUICK: Resolution = Resolution { step: 0.7, headings: 16.0, greed: 1.5, most_nodes: 1200 };
const BRIEF: Resolution = Resolution { most_nodes: 250, ..QUICK };
const THOROUGH: Resolution = Resolution { step: 0.35, headings: 36.0, greed: 2.0, most_nodes: 20_000 };

/// A trip longer than this many of the guide's cells is first tried with a guide whose cells are this many times as wide.
const LONG_TRIP_CELLS: f64 = 80.0;
const COARSE_CELLS: f64 = 3.5;

/// How hard to look for a trip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RouteBudget {
    /// For a trip that has a sure alternative.
    Brief,
    Quick,
    Thorough,
}

#[derive(Clone, Debug)]
pub struct Router {
    guide: Guide,
    /// For long trips on a large map, where the fine guide would search the better part of the field.
    coarse_guide: Option<Guide>,
}

impl Router {
    pub fn new(space: &Space) -> Self {
        let smallest_m = space.map.bounds().area_m2().sqrt() / 400.0;
        let guide = Guide::new(space, (0.8 * space.model.body.width_m).max(smallest_m.min(0.5)), false);
        let is_large = space.map.bounds().size().length() > 2.0 * LONG_TRIP_CELLS * guide.cell_m();
        Self { coarse_guide: is_large.then(|| Guide::new(space, COARSE_CELLS * guide.cell_m(), true)), guide }
    }

    /// Call when the map has changed in these places.
    pub fn forget_map(&mut self, space: &Space, changes: &[Bounds]) {
        self.coarse_guide.iter_mut().chain([&mut self.guide]).for_each(|guide| guide.forget_map(space, changes));
    }

    /// A trip that is one curve between two straight runs, with an effort under `limit_m`.
    pub fn direct(space: &Space, start: &Pose, goal: &Pose, limit_m: f64) -> Option<Path> {
        let ends = Ends::new(space, start, std::slice::from_ref(goal))?;
        direct_trip(&ends.space, start, &ends.leads_m, &ends.approaches, limit_m).map(|(path, _)| path)
    }

    /// A trip to the nearest of the goals, and which goal that is.
    pub fn route(&mut self, space: &Space, start: &Pose, goals: &[Pose], budget: RouteBudget) -> Option<(Path, usize)> {
        let Ends { space, leads_m, approaches } = &Ends::new(space, start, goals)?;
        let direct = direct_trip(space, start, leads_m, approaches, f64::INFINITY);
        let straight_m = goals.iter().map(|goal| goal.at.distance_m(start.at)).fold(f64::INFINITY, f64::min);
        let effort_m =
            |trip: &(Path, usize)| space.model.effort_m(trip.0.pieces()) + space.toll_m(start, trip.0.pieces());
        let least_m =
            |trip: &(Path, usize)| straight_m + space.tolls.least_m(&space.map.surface, start.at, goals[trip.1].at);
        if direct.as_ref().is_some_and(|trip| effort_m(trip) <= 1.3 * least_m(trip) + 12.0 * space.model.turn_m()) {
            return direct;
        }
        let is_long = straight_m > LONG_TRIP_CELLS * self.guide.cell_m();
        let search = |guide: &mut Guide, budget| search(guide, space, start, leads_m, approaches, budget);
        let first = budget.min(RouteBudget::Quick);
        let mut searched = match self.coarse_guide.as_mut().filter(|_| is_long).map(|guide| search(guide, first)) {
            Some(roughly) if roughly.is_some() || budget == RouteBudget::Brief => roughly,
            _ => search(&mut self.guide, first),
        };
        if searched.is_none() && direct.is_none() && budget == RouteBudget::Thorough {
            searched = search(&mut self.guide, RouteBudget::Thorough);
        }
        let searched = searched.map(|(path, goal)| (shorten(space, path), goal));
        direct.into_iter().chain(searched).min_by(|a, b| effort_m(a).total_cmp(&effort_m(b)))
    }

    /// `path` with a detour wherever it runs into one of the space's resting robots, and where on
    /// the result the detours lie.
    pub fn mend(&mut self, space: &Space, path: &Path) -> Option<(Path, Vec<Range<f64>>)> {
        let space = &space.eased_for(&path.start()).eased_for(&path.end());
        let room_m = 4.0 * space.model.turn_m();
        let (mut mended, mut rest, mut detours) = (Path::new(path.start()), path.clone(), Vec::new());
        for _ in 0..8 {
            let Some(blocked_m) = space.first_blocked_m(&rest) else {
                mended.extend(rest.pieces());
                return Some((mended, detours));
            };
            let leave_m = (blocked_m - room_m).max(0.0);
            let mut rejoins =
                (1..=4).map(|rooms| rest.between(blocked_m + (f64::from(rooms) + 0.5) * room_m, f64::INFINITY));
            let after = rejoins.find(|after| space.fits(&after.start()))?;
            let (detour, _) = self.route(space, &rest.pose_at(leave_m), &[after.start()], RouteBudget::Quick)?;
            mended.extend(rest.between(0.0, leave_m).pieces());
            detours.push(mended.length_m()..mended.length_m() + detour.length_m());
            mended.extend(detour.pieces());
            rest = after;
        }
        None
    }

    /// Roughly how far each of `points` is from the nearest origin, over free ground. None where it seems cut off.
    pub fn distances_m(&mut self, space: &Space, origins: &[Point], points: &[Point]) -> Vec<Option<f64>> {
        let sources: Vec<(Point, f64)> = origins.iter().map(|&origin| (origin, 0.0)).collect();
        self.guide.restart(space, &sources, None, 0.0);
        points.iter().map(|&point| self.guide.distance_m(space, point).map(|found| found.0)).collect()
    }
}

fn search(
    guide: &mut Guide,
    space: &Space,
    start: &Pose,
    leads_m: &[f64],
    approaches: &[Approach],
    budget: RouteBudget,
) -> Option<(Path, usize)> {
    let sources: Vec<(Point, f64)> = approaches.iter().map(|to| (to.from.at, to.run.travel_m.abs())).collect();
    // A single cut row looks like a short cut to the guide, but no lattice lines up with it.
    let (resolution, crop_room_m) = match budget {
        RouteBudget::Brief => (BRIEF, 0.67 * space.model.body.width_m),
        RouteBudget::Quick => (QUICK, 0.67 * space.model.body.width_m),
        RouteBudget::Thorough => (THOROUGH, 0.0),
    };
    guide.restart(space, &sources, Some(start.at), crop_room_m);
    if guide.is_pocket(space, leads_m.iter().map(|&lead_m| start.ahead(lead_m).at)) {
        return None;
    }
    let slack_m = 10.0 * space.model.turn_m().max(guide.cell_m());
    let mut is_reachable = false;
    for lead_m in leads_m {
        if let Some((distance_m, _)) = guide.distance_m(space, start.ahead(*lead_m).at) {
            is_reachable = true;
            if budget != RouteBudget::Thorough {
                guide.horizon_m = guide.horizon_m.min(distance_m + lead_m.abs() + slack_m);
            }
        }
    }
    is_reachable.then(|| Lattice::new(space, guide, resolution).search(start, leads_m, approaches))?
}

/// The straight runs at both ends of a trip, and a space in which both ends fit.
struct Ends<'a> {
    space: Space<'a>,
    leads_m: Vec<f64>,
    approaches: Vec<Approach>,
}

impl<'a> Ends<'a> {
    fn new(space: &Space<'a>, start: &Pose, goals: &[Pose]) -> Option<Self> {
        let reachable: Vec<usize> =
            (0..goals.len()).filter(|&goal| space.eased_for(&goals[goal]).fits(&goals[goal])).collect();
        let space = reachable.iter().fold(space.eased_for(start), |space, &goal| space.eased_for(&goals[goal]));
        let mut approaches = Vec::new();
        for &goal in &reachable {
            let pose = &goals[goal];
            let runs_m = leads_m(&space, pose, -1.0, -pose.to_local(start.at).x);
            approaches.extend(runs_m.iter().map(|&run_m| Approach {
                from: pose.ahead(run_m),
                run: Piece::straight(-run_m),
                goal,
            }));
        }
        let level_m = start.to_local(goals[*reachable.first()?].at).x;
        Some(Self { leads_m: leads_m(&space, start, 1.0, level_m), space, approaches })
    }
}
