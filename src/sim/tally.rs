//! What has become of the crop, and whether that is enough for a complete job.

use super::resources::Yield;
use crate::field::{Crop, Pass};
use crate::fleet::Task;
use crate::geometry::{Map, Obstacle, Point, Rect};
use crate::scene::{Robot, Scene};

/// A complete job leaves at most this share of the crop standing, and gathers at least this share.
pub const MOST_STANDING: f64 = 0.02;
pub const LEAST_GATHERED: f64 = 0.95;

/// Shares of the crop as sown, counted from what the true poses swept. The first four add up to 1.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    pub gathered: f64,
    /// Cut into a tank that was full.
    pub spilled: f64,
    pub trampled: f64,
    pub standing: f64,
    /// The part of `standing` where no machine fits: in corners, or beside what has come into the field during the run.
    pub in_corners: f64,
    has_passes_left: bool,
}

impl Tally {
    /// `cut_kg` is all that was cut into tanks, what spilled included.
    pub fn new(crop: &Crop, truth: &Yield, cut_kg: f64, blocked: &Blockages) -> Self {
        let (grid, has_passes_left) = (&truth.grid, crop.unfinished().any(|pass| blocked.beside(pass).is_none()));
        if grid.crop_m2() == 0.0 {
            return Self {
                gathered: 1.0,
                spilled: 0.0,
                trampled: 0.0,
                standing: 0.0,
                in_corners: 0.0,
                has_passes_left,
            };
        }
        let spilled = if cut_kg > 0.0 { grid.coverage() * truth.spilled_kg / cut_kg } else { 0.0 };
        let beside = crop.unfinished().filter(|pass| blocked.beside(pass).is_some());
        let unfit_m2 = beside.fold(crop.left_in_corners_m2(), |sum_m2, pass| sum_m2 + crop.left_of_m2(pass));
        let standing = grid.standing_m2() / grid.crop_m2();
        Self {
            gathered: grid.coverage() - spilled,
            spilled,
            trampled: grid.trampled(),
            standing,
            in_corners: standing.min(unfit_m2 / grid.crop_m2()),
            has_passes_left,
        }
    }

    /// Whether every row and lap is cut as far as a machine fits, and the rest is no more than may stand.
    pub fn is_worked_through(&self) -> bool {
        !self.has_passes_left && self.in_corners <= MOST_STANDING
    }

    pub fn falls_short(&self) -> bool {
        self.standing > MOST_STANDING || self.gathered < LEAST_GATHERED
    }
}

/// The wrecks and the obstacles that have appeared during the run. No laps were planned round them.
#[derive(Default)]
pub struct Blockages<'a> {
    obstacles: &'a [Obstacle],
    /// A machine has no room to line up for crop this near one.
    reach_m: f64,
}

impl<'a> Blockages<'a> {
    /// `start` is the scene as the run began.
    pub fn on(map: &'a Map, start: &Scene) -> Self {
        let models = start.robots.iter().filter(|robot| robot.task == Task::Harvest).map(Robot::model);
        let reach_m = models.map(|model| model.headland_m() + model.body.length_m()).fold(0.0, f64::max);
        Self { obstacles: map.obstacles().get(start.obstacles.len()..).unwrap_or_default(), reach_m }
    }

    /// The one that all that is left of the pass lies beside.
    pub fn beside(&self, pass: &Pass) -> Option<&'a Obstacle> {
        let [low, high] = pass.ends_of(pass.left);
        self.near(&[low, pass.course.point_at((pass.left.low_m + pass.left.high_m) / 2.0), high])
    }

    /// The first that is near all of `places`.
    pub fn near(&self, places: &[Point]) -> Option<&'a Obstacle> {
        let around =
            |centre: Point| Rect { centre, axis: Point::new(1.0, 0.0), half: Point::new(self.reach_m, self.reach_m) };
        self.obstacles.iter().find(|obstacle| places.iter().all(|&place| obstacle.touches(&around(place))))
    }
}
