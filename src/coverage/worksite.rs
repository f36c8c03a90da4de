//! The fields as the passes planned so far leave them, and which pass has to wait for which.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::Arc;

use super::survey::Survey;
use super::swerves::is_blocked;
use super::{FieldJob, Job};
use crate::field::{Bitmap, Block, Crop, MOST_SKEW, Pass, PassKind, Patch, Span, Stand, Swath};
use crate::geometry::{Bounds, Piece, Point, Pose};
use crate::planning::Space;

/// Strips of crop this many cells wide on each side of a pass bar no way: no pass will come back for them.
const SLIVER_CELLS: f64 = 1.5;
/// Robots keep off crop that is left out if a patch of it is this many squares of a row's width.
const BARRED_PATCH_SQUARES: f64 = 4.0;
/// A turn takes the ground within this many turning radii of its middle, which is this far beyond a row's end.
const TURN_ROOM_TURNS: f64 = 1.8;
const TURN_MIDDLE_TURNS: f64 = 1.2;

/// Passes are looked up by squares of this many turning radii, or larger ones on a huge farm.
const SQUARE_TURNS: f64 = 4.0;
const MOST_SQUARES_A_SIDE: f64 = 150.0;

/// Which crop a way into a lap has to keep off.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    /// All of it, so that the lap waits for no other.
    AsSown,
    /// What stands beside the ways that are wide enough to be found and turned in.
    BesideWays,
    /// What the passes that are scheduled leave.
    SoFar,
}

#[derive(Clone)]
pub struct Worksite<'a> {
    pub job: &'a Job<'a>,
    pub survey: &'a Survey<'a>,
    pub fields: Vec<FieldState>,
    pub passes: Vec<Pass>,
    pub blocks: Vec<Block>,
    /// What bars the way on the two kinds of [`Ground`] that change.
    beside_ways: Crop,
    so_far: Crop,
    is_scheduled: Vec<bool>,
    /// For each field, and each square of the ground, its scheduled passes that cross it and their stretches there.
    crossing: Vec<Arc<Crossing>>,
}

type Crossing = BTreeMap<(i64, i64), Vec<(usize, Span)>>;

#[derive(Clone)]
pub struct FieldState {
    pub swath: Swath,
    /// The crop that no pass so far harvests or tramples.
    pub uncut: Bitmap,
    /// Where a cutter harvests only along the rows, and their direction.
    in_rows: Option<Bitmap>,
    pub row_axis: Point,
    /// What the axle has flattened.
    pub trampled_m2: f64,
}

impl FieldState {
    /// Whether a cutter that faces so harvests at `point`.
    pub fn harvests(&self, point: Point, facing: Point) -> bool {
        self.spared_by(facing).is_none_or(|in_rows| !in_rows.at(point))
    }

    fn spared_by(&self, facing: Point) -> Option<&Bitmap> {
        self.in_rows.as_ref().filter(|_| self.row_axis.cross(facing).abs() > MOST_SKEW)
    }
}

impl<'a> Worksite<'a> {
    pub fn new(survey: &'a Survey<'a>) -> Self {
        let job = survey.job;
        let state = |(field, Stand { cells, swath, .. }): (&FieldJob, &Stand)| FieldState {
            swath: *swath,
            uncut: cells.clone(),
            in_rows: (!field.plot.any_heading).then(|| cells.filled(&field.plot.in_rows().rings())),
            row_axis: Point::default(),
            trampled_m2: 0.0,
        };
        let fields = job.fields.iter().zip(survey.as_sown.stands()).map(state).collect();
        let (so_far, beside_ways) = (survey.as_sown.clone(), survey.as_sown.clone());
        let ((passes, blocks, is_scheduled), crossing) = (Default::default(), vec![Arc::default(); job.fields.len()]);
        Self { job, survey, fields, passes, blocks, so_far, beside_ways, is_scheduled, crossing }
    }

    pub fn follow_rows_at(&mut self, field: usize, angle_rad: f64) {
        self.fields[field].row_axis = Point::from_angle(angle_rad);
    }

    pub fn space(&self, ground: Ground) -> Space<'_> {
        let crop = match ground {
            Ground::AsSown => &self.survey.as_sown,
            Ground::BesideWays => &self.beside_ways,
            Ground::SoFar => &self.so_far,
        };
        Space::new(self.job.map, crop, self.job.planning_model())
    }

    /// Counts all that is cut so far as a way. Call when no lap lies alone in the crop, or as a last resort.
    pub fn count_all_as_ways(&mut self) {
        self.beside_ways = self.so_far.clone();
    }

    /// The straight distance to the nearest home.
    pub fn home_m(&self, point: Point) -> f64 {
        self.job.homes.iter().map(|home| home.distance_m(point)).reduce(f64::min).unwrap_or(0.0)
    }

    /// Whether the machine can get away from the end of a cut into a corner: backward, or else in a bend forward.
    pub fn can_leave(&self, end: &Pose) -> bool {
        let (space, radius_m) = (self.space(Ground::SoFar), self.job.model.radius_m);
        let can_bend = |side: f64| space.body_passes(end, &Piece::arc(PI * radius_m, side / radius_m));
        space.model.reverses || can_bend(1.0) || can_bend(-1.0)
    }

    /// Takes the pass into the plan, and gives its number. The ground that it clears counts once it is scheduled.
    pub fn add(&mut self, pass: Pass) -> usize {
        let (swath, axle_m) = (self.fields[pass.field].swath.on(&pass), self.job.model.body.width_m);
        for sweep in (Swath { half_axle_m: axle_m / 2.0, ..swath }).sweeps(&pass.course, pass.whole, 1.0) {
            for (field, job) in
                self.fields.iter_mut().zip(&self.job.fields).filter(|each| each.0.uncut.meets(sweep.bounds))
            {
                let is_askew = field.spared_by(sweep.facing).is_some();
                field.uncut.clear(&sweep.cutter, field.in_rows.as_ref().filter(|_| is_askew));
                if job.plot.trampling && (is_askew || !sweep.is_in_swath) {
                    field.trampled_m2 += field.uncut.clear(&sweep.axle, None);
                }
            }
        }
        self.passes.push(pass);
        self.is_scheduled.push(false);
        self.passes.len() - 1
    }

    pub fn is_scheduled(&self, pass: usize) -> bool {
        self.is_scheduled[pass]
    }

    /// Puts the pass after those scheduled so far that `matter` and cross the room to turn at any of `places`.
    pub fn schedule(&mut self, number: usize, places: &[Point], matter: impl Fn(usize, &Pass) -> bool) {
        let (turn_m, pass) = (self.job.model.turn_m(), self.passes[number].clone());
        let square_m = (SQUARE_TURNS * turn_m).max(self.job.map.bounds().area_m2().sqrt() / MOST_SQUARES_A_SIDE);
        let square = |point: Point| ((point.x / square_m).floor() as i64, (point.y / square_m).floor() as i64);
        let mut after: BTreeMap<usize, Span> = BTreeMap::new();
        for &place in places {
            let room_m = (TURN_ROOM_TURNS + 0.5) * turn_m;
            let Bounds { low, high } = Bounds::around(place, room_m + square_m / 2.0);
            let (low, high) = (square(low), square(high));
            let columns = self.crossing.iter().flat_map(|field| (low.0..=high.0).map(move |column| (field, column)));
            let squares = columns.flat_map(|(field, column)| field.range((column, low.1)..=(column, high.1)));
            for &(other, span) in squares.flat_map(|each| each.1).filter(|each| matter(each.0, &self.passes[each.0])) {
                let is_in_room = |along_m: &f64| {
                    let off = self.passes[other].course.point_at(*along_m) - place;
                    off.x.abs().max(off.y.abs()) <= room_m
                };
                let alongs_m =
                    (0..=(span.length_m() / turn_m).ceil() as u32).map(|step| span.low_m + f64::from(step) * turn_m);
                for span in alongs_m.filter(is_in_room).map(|along_m| Span::between(along_m - turn_m, along_m + turn_m))
                {
                    after.entry(other).and_modify(|known| *known = known.joined_with(&span)).or_insert(span);
                }
            }
        }
        (self.passes[number].after, self.is_scheduled[number]) = (after.into_iter().collect(), true);
        if self.job.fields[pass.field].plot.trampling {
            let crossing = Arc::make_mut(&mut self.crossing[pass.field]);
            for step in 0..=(pass.whole.length_m() / square_m) as u32 {
                let low_m = pass.whole.low_m + f64::from(step) * square_m;
                let span = Span { low_m, high_m: pass.whole.high_m.min(low_m + square_m) };
                crossing.entry(square(pass.course.point_at(span.middle_m()))).or_default().push((number, span));
            }
        }
        let FieldState { swath, uncut, .. } = &self.fields[pass.field];
        let swath = Swath { half_m: swath.on(&pass).half_m + SLIVER_CELLS * uncut.cell_m(), ..*swath };
        for sweep in swath.sweeps(&pass.course, pass.whole, 1.0) {
            let ways = if pass.opens && pass.kind == PassKind::Row { self.beside_ways.stands_mut() } else { &mut [] };
            self.so_far.stands_mut().iter_mut().chain(ways).for_each(|stand| stand.clear(&sweep));
        }
    }

    /// Makes a pass wait for all of each of `others` too.
    pub fn put_after(&mut self, pass: usize, others: impl IntoIterator<Item = usize>) {
        let wholly = others.into_iter().map(|other| (other, self.passes[other].whole));
        let after: BTreeMap<usize, Span> = self.passes[pass].after.iter().copied().chain(wholly).collect();
        self.passes[pass].after = after.into_iter().collect();
    }

    /// Adds and schedules a cut into a corner that the machine lines up for at `run_up`. `patch` is that of [`Pass::line`].
    pub fn add_corner(&mut self, pass: Pass, run_up: Point, patch: usize) {
        let (field, start) =
            (pass.field, pass.course.point_at(pass.whole.low_m - self.fields[pass.field].swath.ahead_m));
        let corner = self.add(Pass { line: patch, ..pass });
        self.schedule(corner, &[run_up, start], |_, _| true);
        // Between laps that are still being cut, the ways there are narrow and long.
        let is_lap = |pass: &Pass| pass.field == field && pass.opens && pass.kind == PassKind::Lap;
        let is_outer = |pass: &Pass| is_lap(pass) && pass.after.iter().all(|awaited| is_lap(&self.passes[awaited.0]));
        let outer: Vec<usize> = (0..corner).filter(|&pass| is_outer(&self.passes[pass])).collect();
        self.put_after(corner, outer);
    }

    /// A row waits for the laps at its ends, and for the rows of another block that it ends at.
    pub fn schedule_row(&mut self, row: usize) {
        if !self.is_scheduled[row] {
            let block = self.blocks.iter().find(|block| block.rows.contains(&row));
            let is_parallel =
                |other: &&Block| block.is_some_and(|own| (own.field, own.angle_rad) == (other.field, other.angle_rad));
            let parallel = self.blocks.iter().filter(is_parallel).map(|block| block.rows.clone());
            let own = parallel.reduce(|first, next| first.start..next.end).unwrap_or_default();
            self.schedule(row, &self.turning_places(row), |other, pass| {
                pass.kind != PassKind::Corner && (pass.opens || !own.contains(&other))
            });
        }
    }

    /// The middles of the turns at a row's two ends.
    pub fn turning_places(&self, row: usize) -> [Point; 2] {
        let (row, beyond_m) = (&self.passes[row], TURN_MIDDLE_TURNS * self.job.model.turn_m());
        row.ends_of(Span::between(row.whole.low_m - beyond_m, row.whole.high_m + beyond_m))
    }

    /// Notes on each pass the machines that are too wide for it.
    pub fn keep_wide_machines_out(&mut self) {
        for model in &self.job.wide {
            let (space, width_m) =
                (Space::new(self.job.map, &self.survey.as_sown, *model), model.footprint.hull.width_m);
            let blocked = self.passes.iter_mut().filter(|pass| is_blocked(&space, pass));
            blocked.for_each(|pass| pass.too_wide_m = pass.too_wide_m.min(width_m));
        }
    }

    /// Each field's crop that no cutter passes over.
    fn unswept(&self) -> Vec<Bitmap> {
        let mut fields: Vec<Bitmap> = self.survey.as_sown.stands().iter().map(|stand| stand.cells.clone()).collect();
        for pass in &self.passes {
            for sweep in self.fields[pass.field].swath.on(pass).sweeps(&pass.course, pass.whole, 1.0) {
                let met = fields.iter_mut().filter(|field| field.meets(sweep.bounds));
                met.for_each(|field| _ = field.clear(&sweep.cutter, None));
            }
        }
        fields
    }

    pub fn into_crop(mut self) -> Crop {
        let (mut left_out, mut stands) = (Vec::new(), self.survey.as_sown.stands().to_vec());
        for (((field, unswept), stand), job) in
            self.fields.iter().zip(self.unswept()).zip(&mut stands).zip(&self.job.fields)
        {
            let mut barred = stand.cells.clone();
            barred.combine(&unswept, |sown, unswept| sown & !unswept);
            field.uncut.opened().into_patches(|grid, cells| {
                let patch = Patch {
                    at: grid.centre(cells[cells.len() / 2]),
                    area_m2: cells.len() as f64 * grid.cell_m().powi(2),
                };
                if patch.area_m2 >= BARRED_PATCH_SQUARES * job.plot.row_width_m.powi(2) {
                    cells.iter().for_each(|&cell| barred.set(cell));
                }
                left_out.push(patch);
            });
            // A lap's beginning is planned as if slivers barred no way, and one there would keep every robot out of it.
            for lap in self.passes.iter().filter(|pass| pass.kind == PassKind::Lap) {
                let (Swath { ahead_m, half_axle_m, .. }, turn_m) =
                    (self.fields[lap.field].swath, self.job.model.turn_m());
                let (start, half_m) =
                    (lap.course.pose_at(lap.whole.low_m - ahead_m, 1.0), half_axle_m + barred.cell_m());
                let corners = [(-turn_m, half_m), (-turn_m, -half_m), (0.0, half_m), (0.0, -half_m)];
                barred.clear(&corners.map(|corner| start.to_world(corner.into())), None);
            }
            stand.barred = job.plot.trampling.then(|| Arc::new(barred));
        }
        left_out.sort_by(|a, b| b.area_m2.total_cmp(&a.area_m2));
        self.blocks.sort_by_key(|block| block.field);
        Crop::planned(self.passes, self.blocks, stands, left_out)
    }
}
