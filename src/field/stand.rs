//! One field's standing crop as a bitmap, for passes of any shape and direction.

use std::cell::Cell;
use std::sync::Arc;

use super::{Bitmap, Course, Pass, Span, Track};
use crate::geometry::{Bounds, Path, Point, Pose};

/// Where it bends, a swath is drawn in steps of this share of its width.
const STEP_SHARE: f64 = 1.0 / 3.0;

#[derive(Clone, Debug)]
pub struct Stand {
    pub cells: Bitmap,
    /// The cells that robots keep off while they stand. None for a lawn. Slivers that no pass will cut are not among them.
    pub barred: Option<Arc<Bitmap>>,
    pub swath: Swath,
}

/// What a machine clears as it cuts.
#[derive(Clone, Copy, Debug)]
pub struct Swath {
    /// The cutter's distance before the axle, and half its width.
    pub ahead_m: f64,
    pub half_m: f64,
    /// Half the width of the axle's track, with the room that plans leave beside it.
    pub half_axle_m: f64,
}

/// The ground that the cutter and the axle sweep in one step of a pass.
pub struct Sweep {
    pub cutter: [Point; 4],
    pub axle: [Point; 4],
    pub facing: Point,
    pub bounds: Bounds,
    /// Whether the axle sweeps nothing but what the cutter does.
    pub is_in_swath: bool,
}

impl Swath {
    pub fn step_m(&self) -> f64 {
        STEP_SHARE * 2.0 * self.half_m
    }

    /// How far a bitmap may lag behind the cutter. The axle comes later still.
    pub fn lag_m(&self) -> f64 {
        self.step_m().max(self.ahead_m / 2.0)
    }

    /// As wide as the cutter that the pass is for.
    pub fn on(self, pass: &Pass) -> Self {
        Self { half_m: self.half_m.max(pass.cutter_m / 2.0), ..self }
    }

    /// The course along `path`, whose start has the distance `first_m`.
    pub fn course(&self, path: &Path, first_m: f64) -> Course {
        let reach_m = self.ahead_m.abs() + self.half_m.max(self.half_axle_m) + self.step_m();
        Course::Curved(Arc::new(Track::new(path, first_m, self.step_m(), reach_m)))
    }

    /// The steps in which a cutter that runs in `direction` covers `span` of a course.
    pub fn sweeps(self, course: &Course, span: Span, direction: f64) -> impl Iterator<Item = Sweep> {
        let (length_m, front_m) = (span.length_m(), if direction > 0.0 { span.low_m } else { span.high_m });
        let axle_m = move |run_m: f64| front_m + direction * (run_m - self.ahead_m);
        let next_m = move |&run_m: &f64| {
            let step_m = match course {
                Course::Straight(_) => length_m,
                Course::Curved(track) => track.straight_on_m(axle_m(run_m), direction).max(self.step_m()),
            };
            (run_m < length_m).then(|| length_m.min(run_m + step_m))
        };
        let mut from = course.pose_at(axle_m(0.0), direction);
        std::iter::successors(next_m(&0.0), next_m).map(move |run_m| {
            let to = course.pose_at(axle_m(run_m), direction);
            let from = std::mem::replace(&mut from, to);
            let swept = |ahead_m: f64, half_m: f64| {
                let ends = |pose: &Pose| [half_m, -half_m].map(|left_m| pose.to_world(Point::new(ahead_m, left_m)));
                let ([a, b], [c, d]) = (ends(&from), ends(&to));
                [a, b, c, d]
            };
            // On a straight course the axle follows in the swath, from whichever end it is cut.
            let axle = swept(if course.is_straight() { self.ahead_m } else { 0.0 }, self.half_axle_m);
            let is_in_swath = course.is_straight() && self.half_axle_m <= self.half_m;
            let cutter = swept(self.ahead_m, self.half_m);
            Sweep { cutter, axle, facing: to.facing(), bounds: Bounds::of(cutter.into_iter().chain(axle)), is_in_swath }
        })
    }

    /// Tells whether a point is cleared once no more than `left` remains of `whole`.
    pub fn clears<'a>(self, course: &'a Course, (whole, left): (Span, Span)) -> impl Fn(Point) -> bool + 'a {
        let is_cut = move |along_m: f64| whole.holds(along_m) && (left.is_empty() || !left.holds(along_m));
        // Points come in runs of neighbours, most of which lie under the same mark.
        let last: Cell<Option<&Pose>> = Cell::new(None);
        move |point| match course {
            Course::Straight(origin) => {
                let local = origin.to_local(point);
                local.y.abs() <= self.half_m.max(self.half_axle_m) && is_cut(local.x)
            }
            Course::Curved(track) => {
                let covers = |pose: &&Pose| {
                    let (local, slack_m) = (pose.to_local(point), self.step_m());
                    let is_under =
                        |ahead_m: f64, half_m: f64| (local.x - ahead_m).abs() <= slack_m && local.y.abs() <= half_m;
                    is_under(self.ahead_m, self.half_m) || is_under(0.0, self.half_axle_m)
                };
                let cut = || track.marks_near(point).filter(|mark| is_cut(mark.0 + self.ahead_m)).map(|mark| mark.1);
                last.get().filter(covers).or_else(|| cut().find(covers)).inspect(|&pose| last.set(Some(pose))).is_some()
            }
        }
    }
}

impl Stand {
    pub fn clear(&mut self, sweep: &Sweep) {
        if !self.cells.meets(sweep.bounds) {
            return;
        }
        self.cells.clear(&sweep.cutter, None);
        if self.barred.is_some() && !sweep.is_in_swath {
            self.cells.clear(&sweep.axle, None);
        }
    }

    /// Whether crop that `counts` bars the hull of `corners`.
    pub fn bars(&self, corners: &[Point; 4], counts: impl Fn(Point) -> bool) -> bool {
        self.barred.as_ref().is_some_and(|barred| self.cells.any_within(corners, barred, counts))
    }

    /// The same for the cell that holds `point`.
    pub fn bars_point(&self, point: Point) -> bool {
        self.barred.as_ref().is_some_and(|barred| self.cells.at(point) && barred.at(point))
    }
}
