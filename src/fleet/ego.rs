//! The robot that is deciding, and the world as it sees it. Nothing can be changed through this view.

use super::tuning::{SHORTEST_STAGE_M, STAGE_LENGTHS};
use super::{Duty, Land, Load, Spec, Tank, Traffic};
use crate::field::Foreseen;
use crate::geometry::{Path, Piece, Pose, Rect, SWEEP_TOLERANCE_M};
use crate::planning::Space;
use crate::vehicle::{Follower, Leeway, Leg};

#[derive(Clone, Copy)]
pub struct Ego<'a> {
    pub robot: usize,
    pub now_s: f64,
    pub level_wh: f64,
    pub load: &'a Load,
    pub spec: &'a Spec,
    pub follower: &'a Follower,
    pub land: &'a Land,
    pub traffic: &'a Traffic,
}

impl<'a> Ego<'a> {
    /// Where its plan has it.
    pub fn pose(&self) -> Pose {
        self.follower.desired
    }

    pub fn turn_m(&self) -> f64 {
        self.spec.model.turn_m()
    }

    pub fn space(&self) -> Space<'a> {
        self.land.space(self.spec.model).carrying(self.load.kg)
    }

    pub fn tank(&self) -> Option<Tank<'a>> {
        Tank::new(self.spec, self.load, self.land)
    }

    /// Whether a cart can draw up beside it if it stands at `pose`.
    pub fn has_room_for_cart(&self, pose: &Pose) -> bool {
        self.tank().is_some_and(|tank| tank.is_spout_clear(pose, Piece::straight(-self.turn_m())))
    }

    /// The pass that it cuts, as that will be when its leg has ended.
    pub fn foreseen(&self, duty: Duty) -> Option<Foreseen> {
        let (row, left) = duty.is_work().then(|| duty.cut_at(self.follower.odometer_at_rest_m()))??;
        Some(Foreseen { row, left: self.land.crop.passes()[row].left.shared_with(&left) })
    }

    /// The leg that drives `transit`, then `cut` with the cutter on, and then `onward`.
    pub fn leg(&self, transit: &Path, cut: &[Piece], onward: &[Piece]) -> Leg {
        let (spec, model) = (self.spec, &self.spec.model);
        let parts = [(transit.pieces(), false), (cut, true), (onward, false)].into_iter();
        let pieces = parts.flat_map(|(pieces, cutting)| pieces.iter().map(move |&piece| (piece, cutting)));
        let stage_m = (STAGE_LENGTHS * model.body.length_m()).max(SHORTEST_STAGE_M);
        let mut leg = Leg::new(transit.start(), pieces, &spec.limits, spec.pace(), stage_m);
        if spec.limits.steering_rate.is_some() {
            let others = self.others();
            let space = self.space().among(&others);
            let has_room = |start: &Pose, piece: &Piece, stray_m: f64| {
                space.has_room_along(start, piece, model.least_margin_m() + stray_m)
            };
            leg.ease_joins(&Leeway {
                gap_m: model.clothoid_gap_m(),
                last_gap_m: model.margin_m / 3.0,
                settling_m: spec.tracker.settling_m(),
                reach_m: model.footprint.hull.reach_m(),
                has_room: &has_room,
            });
        }
        leg
    }

    /// Where the other robots rest or will rest.
    pub fn others(&self) -> Vec<Rect> {
        self.others_that(|_| true)
    }

    /// After a bump, another's margin may reach over this robot. That much of it is given up, or neither could move.
    pub fn others_that(&self, count: impl Fn(usize) -> bool) -> Vec<Rect> {
        let own = self.spec.model.footprint.hull.grown(2.0 * SWEEP_TOLERANCE_M).at(&self.pose());
        let is_at_rest = self.follower.leg().is_none();
        let trimmed = |(_, rest): (usize, &Rect)| {
            let mut rest = *rest;
            while is_at_rest && rest.half.y.min(rest.half.x) > SWEEP_TOLERANCE_M && rest.overlaps(&own) {
                rest = rest.grown(-SWEEP_TOLERANCE_M);
            }
            rest
        };
        let rests = self.traffic.rests().iter().enumerate();
        rests.filter(|&(robot, _)| robot != self.robot && count(robot)).map(trimmed).collect()
    }

    /// The space among `rests` in which both ends of `path` fit.
    pub fn space_for<'b>(&self, path: &Path, rests: &'b [Rect]) -> Space<'b>
    where
        'a: 'b,
    {
        self.space().among(rests).eased_for(&path.start()).eased_for(&path.end())
    }

    pub fn is_clear_of(&self, rests: &[Rect], path: &Path) -> bool {
        let space = self.space_for(path, rests);
        path.placed().all(|(from, piece)| space.misses_blockers(&from, &piece))
    }

    /// The first of the other robots that rests on `path`, or will.
    pub fn robot_resting_on(&self, path: &Path) -> Option<usize> {
        let (space, rests) = (self.space(), self.traffic.rests());
        let is_on = |&robot: &usize| {
            let space = space.among(&rests[robot..=robot]);
            robot != self.robot && !path.placed().all(|(from, piece)| space.misses_blockers(&from, &piece))
        };
        (0..rests.len()).find(is_on)
    }

    /// Whether it could turn for home from here. With no reverse gear, a row is cut to its end first.
    pub fn can_leave_leg(&self) -> bool {
        self.spec.model.reverses || !self.is_cutting()
    }

    pub fn is_cutting(&self) -> bool {
        self.follower.stages_ahead().first().is_some_and(|stage| stage.cutting)
    }

    pub fn path_wh(&self, path: &Path) -> f64 {
        self.spec.costs().path_wh(&self.land.map.surface, path, self.load.kg)
    }

    /// A cart may be filled on its leg.
    pub fn leg_wh(&self, leg: &Leg, duty: Duty) -> f64 {
        let load_kg = if matches!(duty, Duty::Serving { .. }) { self.spec.burden.capacity_kg } else { self.load.kg };
        self.spec.costs().leg_wh(&self.land.map.surface, leg, load_kg)
    }

    /// The cost of what is left of its leg.
    pub fn leg_left_wh(&self) -> f64 {
        self.spec.costs().pieces_wh(&self.land.map.surface, &self.pose(), self.follower.pieces_ahead(), self.load.kg)
    }
}
