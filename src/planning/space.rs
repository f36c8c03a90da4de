//! Where one robot may drive: on the ground, off obstacles, off standing crop, and clear of resting robots.

use super::Tolls;
use super::{Meter, VehicleModel};
use crate::field::{Crop, Foreseen};
use crate::geometry::path::placed;
use crate::geometry::sweep::sweep_touches;
use crate::geometry::{Body, Footprint, Map, Path, Piece, Point, Pose, Rect, SWEEP_TOLERANCE_M, Terrain};
use crate::vehicle::MaxGrade;

/// The room left between an axle and standing crop, where the row is wide enough for it.
const CROP_MARGIN_M: f64 = 0.02;
/// What a robot that creeps into a tight place without slip still keeps, for its tracker's error.
const TIGHTEST_MARGIN_M: f64 = 0.003;
/// A robot has its margin again this many turning radii from a tight place.
const TIGHT_TURNS: f64 = 3.0;
/// With more tight places than this, the margin is given up everywhere.
const MOST_TIGHT_PLACES: usize = 4;
/// Grades are checked at steps of this share of a cell of the terrain, and of this angle.
const GRADE_STEP_SHARE: f64 = 0.1;
const GRADE_STEP_RAD: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub map: &'a Map,
    pub crop: &'a Crop,
    pub model: VehicleModel,
    pub foreseen: Option<Foreseen>,
    /// Other robots' places.
    pub blockers: &'a [Rect],
    /// Counts the collision checks, while a robot's planner searches.
    pub meter: Option<&'a Meter>,
    pub tolls: Tolls,
    /// The machine with its margin.
    outline: Footprint,
    half_axle_m: f64,
    /// Whether the body counts as the disc that it sweeps on the spot.
    round: bool,
    /// Where a robot has given up some of its margin, and how many such places there are.
    tight: ([Point; MOST_TIGHT_PLACES], usize),
}

impl<'a> Space<'a> {
    pub fn new(map: &'a Map, crop: &'a Crop, model: VehicleModel) -> Self {
        let (half_m, half_row_m) = (model.body.width_m / 2.0, crop.swath_m() / 2.0);
        // A robot as wide as its cutter must still fit the row that it has cut.
        let widest_m = if half_m <= half_row_m { half_row_m - 0.002 } else { f64::INFINITY };
        let (outline, half_axle_m) =
            (model.footprint.grown(model.margin_m), (half_m + CROP_MARGIN_M.max(crop.blur_m())).min(widest_m));
        Self {
            map,
            crop,
            model,
            foreseen: None,
            blockers: &[],
            tolls: Tolls::new(model.weight, 0.0),
            meter: None,
            outline,
            half_axle_m,
            round: false,
            tight: Default::default(),
        }
    }

    pub fn among(self, blockers: &'a [Rect]) -> Self {
        Self { blockers, ..self }
    }

    pub fn foreseeing(self, foreseen: Option<Foreseen>) -> Self {
        Self { foreseen, ..self }
    }

    pub fn carrying(self, load_kg: f64) -> Self {
        Self { tolls: Tolls::new(self.model.weight, load_kg), ..self }
    }

    /// Whether slopes or mud make some ways dearer than their length.
    pub fn has_tolls(&self) -> bool {
        self.tolls.apply_on(&self.map.surface)
    }

    /// What they add to these pieces, in metres of level ground.
    pub fn toll_m(&self, start: &Pose, pieces: &[Piece]) -> f64 {
        self.tolls.along_m(&self.map.surface, start, pieces)
    }

    /// Whether the ground at `pose` is too steep for the machine in that heading.
    pub fn is_too_steep(&self, pose: &Pose) -> bool {
        self.steep_ground().is_some_and(|(most, terrain)| !most.allows(terrain, &self.model.body, pose))
    }

    fn is_too_steep_along(&self, start: &Pose, piece: &Piece) -> bool {
        self.steep_ground().is_some_and(|(_, terrain)| {
            let step_m = GRADE_STEP_SHARE * terrain.cell_m.max(self.model.body.width_m);
            let steps =
                (piece.travel_m.abs() / step_m).max(piece.turn_rad.abs() / GRADE_STEP_RAD).ceil().clamp(1.0, 1e5);
            (1..=steps as u32).any(|step| self.is_too_steep(&piece.part(f64::from(step) / steps).end_from(start)))
        })
    }

    /// None if the machine can drive on all of it.
    fn steep_ground(&self) -> Option<(MaxGrade, &'a Terrain)> {
        let surface = &self.map.surface;
        self.model.max_grade.filter(|most| most.in_any_heading() < surface.steepest()).zip(surface.terrain())
    }

    /// The space of the bare body.
    pub fn without_margin(self) -> Self {
        Self::new(self.map, self.crop, VehicleModel { margin_m: 0.0, strays: false, ..self.model })
    }

    /// Grows obstacles by the robot's size, so that it may turn on the spot anywhere.
    pub fn rounded(self) -> Self {
        Self { round: true, ..self }
    }

    /// Gives up as much of the margin as a robot that stands at `pose` needs to get away, or to get there.
    pub fn eased_for(mut self, pose: &Pose) -> Self {
        self.round &= self.has_room_to_spin(pose.at);
        let VehicleModel { footprint, margin_m, strays, .. } = self.model;
        let swing_m = self.model.tail_swing_m();
        let mut gap_m = margin_m + swing_m;
        while gap_m > 0.0 && !self.has_room(pose, gap_m + 2.0 * SWEEP_TOLERANCE_M) {
            gap_m = (0.9 * gap_m - SWEEP_TOLERANCE_M).max(0.0);
        }
        if gap_m < margin_m + swing_m {
            let kept_m = (gap_m - swing_m).max(if strays { gap_m / 3.0 } else { gap_m.min(TIGHTEST_MARGIN_M) });
            self.outline = footprint.grown(kept_m.min(self.outline.hull.ahead_m - footprint.hull.ahead_m));
            if strays || kept_m < self.model.least_margin_m() {
                self.note_tight_place(pose.at);
            }
        }
        self
    }

    /// Whether a robot at `pose` would have to give up some of its margin to get away.
    pub fn is_tight(&self, pose: &Pose) -> bool {
        !self.has_room(pose, self.model.margin_m + self.model.tail_swing_m() + 2.0 * SWEEP_TOLERANCE_M)
    }

    /// Whether a robot that gives up what margin it can is still clear at `pose` by its tracker's error.
    pub fn can_creep_to(&self, pose: &Pose) -> bool {
        if self.model.strays {
            self.body_fits(pose)
        } else {
            self.has_room(pose, TIGHTEST_MARGIN_M + SWEEP_TOLERANCE_M)
        }
    }

    /// Whether the bare machine at `pose` is at least `gap_m` from every edge and resting robot.
    pub fn has_room(&self, pose: &Pose, gap_m: f64) -> bool {
        !self.touches(&self.model.footprint.grown(gap_m), pose)
    }

    /// The same all along a piece.
    pub fn has_room_along(&self, start: &Pose, piece: &Piece, gap_m: f64) -> bool {
        Self { outline: self.model.footprint.grown(gap_m), tight: Default::default(), ..*self }
            .body_passes(start, piece)
    }

    /// Whether the robot can turn off through `turn_rad` to one side or the other, in `gear`.
    pub fn can_turn(&self, pose: &Pose, gear: f64, turn_rad: f64) -> bool {
        let radius_m = self.model.radius_m;
        [1.0, -1.0].into_iter().any(|side| {
            // Most turns that fail end in something, which one look shows.
            let turn = Piece::arc(gear * turn_rad * radius_m, side / radius_m);
            (!self.touches(&self.outline, &turn.end_from(pose)) && self.lets_pass(pose, &[turn]))
                || (self.model.spins && self.lets_pass(pose, &[Piece::spin(side * turn_rad)]))
        })
    }

    fn note_tight_place(&mut self, at: Point) {
        let (places, count) = &mut self.tight;
        if !places[..MOST_TIGHT_PLACES.min(*count)].contains(&at) {
            if let Some(place) = places.get_mut(*count) {
                *place = at;
            }
            *count += 1;
        }
    }

    /// Whether the margin that the robot needs at speed is kept everywhere but near the tight places.
    fn keeps_margin_elsewhere(&self, start: &Pose, piece: &Piece) -> bool {
        let Some(places) = self.tight.0.get(..self.tight.1).filter(|places| !places.is_empty()) else { return true };
        let whole = Self {
            outline: self.model.footprint.grown(self.model.least_margin_m()),
            tight: Default::default(),
            ..*self
        };
        let turn_m = self.model.turn_m();
        let parts = (piece.travel_m.abs() / turn_m).ceil().clamp(1.0, 1000.0);
        let keeps = |part: u32| {
            let from = piece.part(f64::from(part) / parts).end_from(start);
            places.iter().any(|place| place.distance_m(from.at) < TIGHT_TURNS * turn_m)
                || whole.body_passes(&from, &piece.part(1.0 / parts))
        };
        whole.body_passes(start, piece) || (0..parts as u32).all(keeps)
    }

    /// The rectangle round the machine and its margin, which is what other robots keep clear of.
    pub fn outline(&self) -> &Body {
        &self.outline.hull
    }

    /// Whether the robot may stand at `pose`.
    pub fn fits(&self, pose: &Pose) -> bool {
        self.meter.inspect(|meter| meter.count_check());
        self.body_fits(pose) && self.axle_passes(pose, &Piece::straight(0.0))
    }

    /// The same, for a robot that may stand in the crop.
    pub fn body_fits(&self, pose: &Pose) -> bool {
        !self.touches(&self.outline, pose) && self.map.contains(pose.at) && !self.is_too_steep(pose)
    }

    /// A quick test that is true of every place where the reference point can be, and of few others.
    pub fn may_hold(&self, point: Point) -> bool {
        self.map.least_clearance_m(point) >= 0.0 && !self.crop.stands_near(point, 0.0, self.foreseen)
    }

    /// Whether the pieces can be driven from `start`, where the robot fits.
    pub fn lets_pass(&self, start: &Pose, pieces: &[Piece]) -> bool {
        placed(pieces, *start).all(|(from, piece)| {
            self.meter.inspect(|meter| meter.count_check());
            self.axle_passes(&from, &piece) && self.body_passes(&from, &piece)
        })
    }

    pub fn lets_path_pass(&self, path: &Path) -> bool {
        self.lets_pass(&path.start(), path.pieces())
    }

    pub fn axle_passes(&self, start: &Pose, piece: &Piece) -> bool {
        self.crop.lets_pass(self.half_axle_m, start, piece, self.foreseen)
    }

    pub fn body_passes(&self, start: &Pose, piece: &Piece) -> bool {
        let clear_of_map = if self.round {
            let bar = Body { ahead_m: 0.0, behind_m: 0.0, width_m: 2.0 * self.outline.hull.reach_m() };
            piece.is_spin()
                || (self.map.lets_pass(&bar, start, piece) && self.has_room_to_spin(piece.end_from(start).at))
        } else {
            self.outline.is_clear(|part| self.map.lets_pass(part, start, piece))
        };
        clear_of_map
            && self.misses_blockers(start, piece)
            && self.keeps_margin_elsewhere(start, piece)
            && !self.is_too_steep_along(start, piece)
    }

    /// How much of `piece` the body can drive before it meets something.
    pub fn free_run_m(&self, start: &Pose, piece: &Piece) -> f64 {
        let is_free = |share: f64| self.body_passes(start, &piece.part(share));
        piece.travel_m.abs() * if is_free(1.0) { 1.0 } else { largest_share(16, is_free) }
    }

    pub fn misses_blockers(&self, start: &Pose, piece: &Piece) -> bool {
        let reach_m = piece.travel_m.abs() + self.outline.hull.reach_m();
        self.blockers.iter().all(|blocker| {
            (blocker.centre - start.at).length_squared() > (reach_m + blocker.half.x + blocker.half.y).powi(2)
                || !sweep_touches(&self.outline.hull, start, piece, SWEEP_TOLERANCE_M, &|rect| rect.overlaps(blocker))
        })
    }

    /// About how far along the path the body first touches a resting robot.
    pub fn first_blocked_m(&self, path: &Path) -> Option<f64> {
        let mut done_m = 0.0;
        for (from, piece) in path.placed() {
            if !self.misses_blockers(&from, &piece) {
                let free = largest_share(10, |share| self.misses_blockers(&from, &piece.part(share)));
                return Some(done_m + free * piece.travel_m.abs());
            }
            done_m += piece.travel_m.abs();
        }
        None
    }

    fn has_room_to_spin(&self, point: Point) -> bool {
        self.map.edge_distance_m(point, self.outline.hull.reach_m()) >= self.outline.hull.reach_m()
    }

    fn touches(&self, footprint: &Footprint, pose: &Pose) -> bool {
        let hull = footprint.hull.at(pose);
        !footprint.is_clear(|part| !self.map.touches(&part.at(pose)))
            || self.blockers.iter().any(|blocker| blocker.overlaps(&hull))
    }
}

/// About the largest share from 0 to 1 that `is_free`, by halving.
fn largest_share(halvings: u32, is_free: impl Fn(f64) -> bool) -> f64 {
    let (mut free, mut blocked) = (0.0, 1.0);
    for _ in 0..halvings {
        let share = (free + blocked) / 2.0;
        *(if is_free(share) { &mut free } else { &mut blocked }) = share;
    }
    free
}
