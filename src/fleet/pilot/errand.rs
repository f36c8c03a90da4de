//! The papers' tasks: following a set route while watching the battery, and going to one pose.

use super::{Cockpit, Duty, Refusal};
use crate::fleet::Task;
use crate::geometry::{Path, Point, Pose};
use crate::planning::{Budget, Goal, Improve, Patience, Problem, SharedTree, new_planner, search};
use crate::random::{Purpose, dice};

/// Others may have to wait for a whole leg, so among them a route is driven this many turning radii at a time.
const LONGEST_SHARED_LEG_TURNS: f64 = 40.0;

#[derive(Clone, Debug)]
pub struct Errand {
    /// None if it cannot be driven.
    pub path: Option<Path>,
    done_m: f64,
    has_arrived: bool,
}

impl Errand {
    pub fn is_done(&self) -> bool {
        self.has_arrived
    }

    /// The length that is still to be driven.
    pub fn left_m(&self) -> f64 {
        self.path.as_ref().map_or(0.0, |path| path.length_m() - self.done_m)
    }
}

impl Cockpit<'_, '_> {
    pub(super) fn has_errand(&mut self) -> bool {
        if self.pilot.errand.is_none() {
            let path = match &self.spec.task {
                Task::Route { points } => self.path_through(points),
                Task::GoTo { at, heading_deg } => self.path_to(*at, *heading_deg),
                Task::Harvest => None,
            };
            self.pilot.errand = Some(Errand { path, done_m: 0.0, has_arrived: false });
        }
        self.pilot.errand.as_ref().is_some_and(|errand| errand.path.is_some() && !errand.has_arrived)
    }

    pub(super) fn note_errand_progress(&mut self) {
        if let (Duty::Touring { joins_at_m }, Some(errand)) = (self.pilot.duty, &mut self.pilot.errand) {
            errand.done_m += (self.follower.odometer_m - joins_at_m).max(0.0);
            let at_the_end = errand.path.as_ref().is_some_and(|path| path.end().is_near(&self.follower.desired, 1e-4));
            errand.has_arrived = errand.left_m() < 1e-4 && (at_the_end || !self.spec.slip.is_off());
        }
    }

    pub(super) fn run_errand(&mut self) -> Result<(), Refusal> {
        let Some(Errand { path: Some(path), done_m, .. }) = &self.pilot.errand else { return Err(Refusal::NoWay) };
        let ahead = path.between(*done_m - 1e-9, f64::INFINITY);
        let result = self.drive_along(&ahead);
        let is_hopeless = match &result {
            Err(Refusal::NoWay) => true,
            Err(Refusal::TooCostly { .. }) => self.is_as_full_as_it_gets(),
            _ => false,
        };
        if is_hopeless && let Some(errand) = &mut self.pilot.errand {
            errand.path = None;
            self.pilot.lacked_energy = matches!(result, Err(Refusal::TooCostly { .. }));
            return Err(Refusal::NoWay);
        }
        result
    }

    fn drive_along(&mut self, ahead: &Path) -> Result<(), Refusal> {
        let is_on_it = self.here().is_near(&ahead.start(), 1e-6);
        let transit = if is_on_it { Path::new(self.here()) } else { self.route(&[ahead.start()])?.0 };
        let space = self.space().eased_for(&ahead.start()).eased_for(&ahead.end());
        let others = self.others();
        let is_alone = self.shares.crew.len() == 1;
        let mut length_m = if is_alone { f64::INFINITY } else { LONGEST_SHARED_LEG_TURNS * self.spec.build.turn_m() };
        let mut refusal = Refusal::NoWay;
        // As far as the battery allows, found by halving.
        for _ in 0..8 {
            let part = ahead.between(0.0, length_m);
            length_m = part.length_m() / 2.0;
            if !space.lets_path_pass(&part) {
                return Err(Refusal::NoWay);
            }
            if !self.is_clear_of(&others, &part) {
                refusal = Refusal::InTheWay(part);
            } else {
                let mut path = transit.clone();
                path.extend(part.pieces());
                match self.clear_work(self.spec.leg(&path, &[]), None, self.patience()) {
                    Ok(cleared) => {
                        self.leave_bays();
                        (self.pilot.has_worked, self.pilot.dead_ends) = (true, 0);
                        self.pilot.why = format!("Following its route: {:.1} m are left", ahead.length_m());
                        self.set_off(
                            cleared,
                            Duty::Touring { joins_at_m: self.follower.odometer_m + transit.length_m() },
                        );
                        return Ok(());
                    }
                    Err(Refusal::NoWay) => {}
                    Err(cause) => refusal = cause,
                }
            }
            if length_m < 0.25 * self.spec.build.turn_m() {
                break;
            }
        }
        Err(refusal)
    }

    /// Straight from point to point, with each corner rounded to a curve that the robot can drive.
    fn path_through(&mut self, points: &[Point]) -> Option<Path> {
        let (start, space) = (self.here(), self.space());
        let mut corners = [&[start.at], points].concat();
        corners.dedup_by(|a, b| a.distance_m(*b) < 1e-6);
        let sides: Vec<Pose> =
            corners.windows(2).map(|pair| Pose::new(pair[0], (pair[1] - pair[0]).angle_rad())).collect();
        let lengths_m: Vec<f64> = corners.windows(2).map(|pair| pair[0].distance_m(pair[1])).collect();
        let radius_m = if space.build.spins { 0.0 } else { space.build.radius_m * (1.0 + 1e-6) };
        let rounding_m = |side: usize| {
            let turn_rad = sides[side - 1].turn_to_rad(&sides[side]).abs().min(2.0);
            (radius_m * (turn_rad / 2.0).tan()).min(lengths_m[side - 1].min(lengths_m[side]) / 2.0)
        };
        let mut path = Path::new(start);
        for (index, side) in sides.iter().enumerate() {
            let from_m = if index > 0 {
                rounding_m(index)
            } else if start.is_near(side, 1e-6) {
                0.0
            } else {
                (3.0 * radius_m).min(lengths_m[0] / 2.0)
            };
            let to_m = lengths_m[index] - if index + 1 < sides.len() { rounding_m(index + 1) } else { 0.0 };
            for goal in [side.ahead(from_m), side.ahead(to_m)] {
                if !path.end().is_near(&goal, 1e-9) {
                    path.extend(self.kit.router.route(&space, &path.end(), &[goal], Patience::Thorough)?.0.pieces());
                }
            }
        }
        Some(path)
    }

    /// The path of a planner of the robot's kind, as it comes.
    fn path_to(&mut self, at: Point, heading_deg: Option<f64>) -> Option<Path> {
        let (space, settings) = (self.space(), self.navigator.settings);
        let goals = Goal::all_at(&space, 0, at, heading_deg);
        let problem = Problem::new(space, settings.steering, &goals);
        let mut planner = new_planner(settings, dice(self.seed, self.robot, Purpose::Planner), &SharedTree::default());
        planner.prepare(&problem);
        let budget = Budget { give_up_nodes: settings.max_nodes, improve: Improve::UpToNodes(settings.optimise_nodes) };
        search(planner.as_mut(), &problem, self.here(), budget).ok().map(|way| way.path)
    }
}
