//! The passes, and what is left of each: the crop as planning sees it.

use std::ops::Range;
use std::sync::Arc;

use super::bitmap::PackedTiles;
use super::lanes::Lanes;
use super::{Block, Choice, CropArea, Pass, PassKind, Span, Stand, Swerve};
use crate::geometry::{Bounds, Path, Piece, Point, Pose};
use crate::memory::CopyOnWrite;

/// Arcs are tested in parts that turn this much.
const SWEEP_TURN_RAD: f64 = 0.35;

/// A pass that counts as cut down to `left`, for planning from where a cut will end.
#[derive(Clone, Copy, Debug)]
pub struct Foreseen {
    pub row: usize,
    pub left: Span,
}

/// Some crop that is not cut.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub at: Point,
    pub area_m2: f64,
}

#[derive(Clone, Debug)]
enum Standing {
    Lanes(Lanes),
    /// A stand for each field, and for each pass what is left of it as far as they show.
    Cells(Vec<Stand>, Vec<Span>),
}

#[derive(Clone, Debug)]
pub struct Crop {
    passes: Vec<Pass>,
    /// The same before any was cut, from which [`Self::unpack`] takes all that does not change.
    uncut: CopyOnWrite<Vec<Pass>>,
    /// Each field's main block comes before its others.
    blocks: Arc<[Block]>,
    standing: Standing,
    /// The crop that no pass was found for, the largest patch first.
    left_out: Arc<[Patch]>,
    /// The layouts that were compared for each field.
    choices: Arc<[Choice]>,
    swath_m: f64,
    blur_m: f64,
    whole_m: f64,
    cut_m: f64,
}

/// All that cutting changes of a [`Crop`]'s passes and bitmaps.
pub struct PackedCrop {
    left: Vec<Span>,
    after: Vec<Arc<[(usize, Span)]>>,
    /// A row at any angle changes most pages of a bitmap, so these are not shared.
    stands: Vec<PackedTiles>,
}

impl Crop {
    /// One field of straight rows between bare headlands.
    pub fn new(area: &CropArea, row_width_m: f64, headland_m: f64, row_angle_rad: f64) -> Self {
        let block = Block::over(&area.rings, 0, row_width_m, row_angle_rad);
        let (lanes, rows) = Lanes::new(&area.rings, &block, headland_m);
        let blocks = vec![Block { rows: 0..rows.len(), ..block }];
        Self::with(rows, blocks, Standing::Lanes(lanes), row_width_m)
    }

    /// Any fields, with the passes that were planned for them and what those leave out.
    pub fn planned(passes: Vec<Pass>, blocks: Vec<Block>, stands: Vec<Stand>, left_out: Vec<Patch>) -> Self {
        let swath_m = stands.iter().map(|stand| 2.0 * stand.swath.half_m).fold(f64::INFINITY, f64::min);
        let blur_m = stands.iter().map(|stand| stand.cells.cell_m() / 2.0).fold(0.0, f64::max);
        let standing = Standing::Cells(stands, passes.iter().map(|pass| pass.whole).collect());
        Self { left_out: left_out.into(), blur_m, ..Self::with(passes, blocks, standing, swath_m) }
    }

    fn with(passes: Vec<Pass>, blocks: Vec<Block>, standing: Standing, swath_m: f64) -> Self {
        let whole_m = passes.iter().map(|pass| pass.whole.length_m()).sum();
        let uncut = passes.clone().into();
        let (left_out, choices, blur_m, cut_m) = Default::default();
        Self { passes, uncut, blocks: blocks.into(), standing, left_out, choices, swath_m, blur_m, whole_m, cut_m }
    }

    pub fn chosen_from(self, choices: Vec<Choice>) -> Self {
        Self { choices: choices.into(), ..self }
    }

    /// In the order of the fields.
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    /// No crop at all, for a scene without a field.
    pub fn none() -> Self {
        Self::new(&CropArea::default(), 1.0, 0.0, 0.0)
    }

    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }

    pub fn count(&self, kind: PassKind) -> usize {
        self.passes.iter().filter(|pass| pass.kind == kind).count()
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Each field's bitmap. A single field of plain rows has none.
    pub fn stands(&self) -> &[Stand] {
        if let Standing::Cells(stands, _) = &self.standing { stands } else { &[] }
    }

    pub fn stands_mut(&mut self) -> &mut [Stand] {
        if let Standing::Cells(stands, _) = &mut self.standing { stands } else { &mut [] }
    }

    /// Leaves the crop unusable until it is unpacked.
    pub fn pack(&mut self) -> PackedCrop {
        let (left, after) = std::mem::take(&mut self.passes).into_iter().map(|pass| (pass.left, pass.after)).unzip();
        PackedCrop { left, after, stands: self.stands_mut().iter_mut().map(|stand| stand.cells.pack()).collect() }
    }

    pub fn unpack(&mut self, packed: &PackedCrop) {
        let passes = self.uncut.iter().zip(&packed.left).zip(&packed.after);
        self.passes =
            passes.map(|((pass, &left), after)| Pass { left, after: after.clone(), ..pass.clone() }).collect();
        self.stands_mut().iter_mut().zip(&packed.stands).for_each(|(stand, tiles)| stand.cells.unpack(tiles));
    }

    /// The block that holds most of a field's rows.
    pub fn main_block(&self, field: usize) -> Option<&Block> {
        self.blocks.iter().find(|block| block.field == field)
    }

    /// Of the first field.
    pub fn row_angle_deg(&self) -> f64 {
        self.main_block(0).map_or(0.0, Block::angle_deg)
    }

    /// Of the first field.
    pub fn row_width_m(&self) -> f64 {
        self.main_block(0).map_or(self.swath_m, |block| block.row_width_m)
    }

    /// The width that the narrowest pass clears.
    pub fn swath_m(&self) -> f64 {
        self.swath_m
    }

    /// How far crop may reach beyond where it is known to stand.
    pub fn blur_m(&self) -> f64 {
        self.blur_m
    }

    /// The metres of pass cut so far. It only grows, so it also tells whether the free ground has changed.
    pub fn cut_m(&self) -> f64 {
        self.cut_m
    }

    /// The length of all passes together.
    pub fn whole_m(&self) -> f64 {
        self.whole_m
    }

    /// The low and the high end of what is left of a pass.
    pub fn ends_of(&self, pass: usize) -> [Point; 2] {
        self.passes[pass].ends_of(self.passes[pass].left)
    }

    /// The passes that have yet to clear the way for this one.
    pub fn awaited_by(&self, pass: usize) -> impl Iterator<Item = usize> + '_ {
        let stands = |(other, span): &&(usize, Span)| !self.passes[*other].left.shared_with(span).is_empty();
        self.passes[pass].after.iter().filter(stands).map(|awaited| awaited.0)
    }

    /// Whether the pass is being opened, and is cut up to within `reach_m` of `point`.
    pub fn has_front_near(&self, pass: usize, point: Point, reach_m: f64) -> bool {
        self.passes[pass].is_being_opened() && self.ends_of(pass)[0].distance_m(point) < reach_m
    }

    pub fn left_out(&self) -> &[Patch] {
        &self.left_out
    }

    /// About the area of the crop that no pass was found for, and that of the corner passes which are not cut.
    pub fn left_in_corners_m2(&self) -> f64 {
        let corners = self.passes.iter().filter(|pass| pass.kind == PassKind::Corner);
        let areas_m2 = self.left_out.iter().map(|patch| patch.area_m2).chain(corners.map(|pass| self.left_of_m2(pass)));
        areas_m2.fold(0.0, |sum_m2, area_m2| sum_m2 + area_m2)
    }

    /// About the area that is left of a pass.
    pub fn left_of_m2(&self, pass: &Pass) -> f64 {
        pass.left.length_m()
            * self.main_block(pass.field).map_or(self.swath_m, |block| block.row_width_m).max(pass.cutter_m)
    }

    /// The rows and laps that are not yet cut to their ends.
    pub fn unfinished(&self) -> impl Iterator<Item = &Pass> {
        self.passes.iter().filter(|pass| !pass.is_cut() && pass.kind != PassKind::Corner)
    }

    /// The passes that may lead through `point`: in each block the straight rows of its line, and all other passes.
    pub fn passes_through(&self, point: Point) -> impl Iterator<Item = usize> + '_ {
        let is_on_a_line =
            |pass: &usize| self.passes[*pass].kind == PassKind::Row && self.passes[*pass].course.is_straight();
        let may_have_others = if self.stands().is_empty() { 0 } else { self.passes.len() };
        let others = (0..may_have_others).filter(move |pass| !is_on_a_line(pass));
        let rows = self.blocks.iter().flat_map(move |block| block.rows_on(&self.passes, block.line_at(point)));
        rows.filter(is_on_a_line).chain(others)
    }

    /// The unfinished row on whose middle line, give or take `slack_m`, the point lies.
    pub fn row_at(&self, point: Point, slack_m: f64) -> Option<usize> {
        self.passes_through(point).find(|&row| {
            let Pass { kind, course, left, .. } = &self.passes[row];
            let is_there = |&along_m: &f64| {
                left.grown(slack_m).holds(along_m) && course.point_at(along_m).distance_m(point) <= slack_m
            };
            *kind == PassKind::Row && !left.is_empty() && course.nearest_m(point).iter().any(is_there)
        })
    }

    /// Puts a bent course in a pass's place. What the old one has cut stays cut.
    pub fn bend(&mut self, number: usize, swerve: &Swerve) {
        self.settle(number);
        let (old, new) = (&self.passes[number], &swerve.pass);
        self.whole_m += new.left.length_m() - old.left.length_m();
        self.passes[number] = Pass { after: old.after.clone(), ..new.clone() };
        self.uncut[number] = Pass { left: new.whole, ..new.clone() };
        if let Standing::Cells(_, shown) = &mut self.standing {
            shown[number] = new.left;
        }
        for pass in self.passes.iter_mut().filter(|pass| pass.after.iter().any(|awaited| awaited.0 == number)) {
            let moved =
                |&(other, span): &(usize, Span)| (other, if other == number { swerve.moved(span) } else { span });
            pass.after = pass.after.iter().map(moved).collect();
        }
    }

    /// Puts rows for the narrowest cutter in the place of what is left of a wide one. They get the next numbers.
    pub fn split(&mut self, number: usize) -> Range<usize> {
        self.settle(number);
        let (wide, first) = (self.passes[number].clone(), self.passes.len());
        let Standing::Cells(stands, shown) = &mut self.standing else { return first..first };
        let (swath, path) = (stands[wide.field].swath, wide.course.path_over(wide.left.grown(2.0 * wide.cutter_m)));
        let count = (wide.cutter_m / (2.0 * swath.half_m)).ceil().max(2.0);
        let lane = |lane: u32| {
            let left_m = (f64::from(lane) / (count - 1.0) - 0.5) * (wide.cutter_m - 2.0 * swath.half_m);
            // A parallel of a swerve would bend too tightly, so each lane is the same curve, moved aside.
            let start = Pose::new(path.start().to_world(Point::new(0.0, left_m)), path.start().heading_rad());
            let course =
                swath.course(&Path::of(start, path.pieces().iter().copied()), wide.left.low_m - 2.0 * wide.cutter_m);
            Pass { course, whole: wide.left, cutter_m: 0.0, ..wide.clone() }
        };
        (self.passes[number].left, shown[number]) = (Span::EMPTY, Span::EMPTY);
        self.whole_m -= wide.left.length_m();
        let lanes = self.add((0..count as u32).map(lane).collect());
        for pass in self.passes.iter_mut().filter(|pass| pass.after.iter().any(|awaited| awaited.0 == number)) {
            let instead = |&(other, span): &(usize, Span)| {
                (if other == number { lanes.clone() } else { other..other + 1 }).map(move |other| (other, span))
            };
            pass.after = pass.after.iter().flat_map(instead).collect();
        }
        lanes
    }

    /// Takes in passes that were planned during the run. They get the next numbers.
    pub fn add(&mut self, passes: Vec<Pass>) -> Range<usize> {
        let first = self.passes.len();
        self.whole_m += passes.iter().map(|pass| pass.whole.length_m()).sum::<f64>();
        if let Standing::Cells(_, shown) = &mut self.standing {
            shown.extend(passes.iter().map(|pass| pass.whole));
        }
        self.uncut.extend(passes.iter().cloned());
        self.passes.extend(passes);
        first..self.passes.len()
    }

    /// Records that no more than `left` remains of the pass. A bitmap shows that a little later, or after [`Self::settle`].
    pub fn cut_down_to(&mut self, number: usize, left: Span) {
        let pass = &mut self.passes[number];
        let before_m = pass.left.length_m();
        pass.left = pass.left.shared_with(&left);
        self.cut_m += before_m - pass.left.length_m();
        let is_finished = pass.is_cut() && before_m > 0.0;
        if let Standing::Cells(stands, shown) = &self.standing
            && (pass.is_cut() || shown[number].length_m() - pass.left.length_m() > stands[pass.field].swath.lag_m())
        {
            self.settle(number);
            if is_finished {
                self.stop_waiting_for(number);
            }
        }
    }

    /// Allocators ask what each row waits for far more often than a pass is finished.
    fn stop_waiting_for(&mut self, finished: usize) {
        for pass in self.passes.iter_mut().filter(|pass| pass.after.iter().any(|awaited| awaited.0 == finished)) {
            pass.after = pass.after.iter().copied().filter(|awaited| awaited.0 != finished).collect();
        }
    }

    /// Brings the bitmaps up to date with a pass.
    pub fn settle(&mut self, number: usize) {
        let (Standing::Cells(stands, shown), pass) = (&mut self.standing, &self.passes[number]) else { return };
        let before = std::mem::replace(&mut shown[number], pass.left);
        let [up, down] = match pass.is_cut() {
            true if before.high_m < pass.whole.high_m => [Span::EMPTY, before],
            true => [before, Span::EMPTY],
            false => [Span { high_m: pass.left.low_m, ..before }, Span { low_m: pass.left.high_m, ..before }],
        };
        let (swath, cuts) =
            (stands[pass.field].swath.on(pass), [(up, 1.0), (down, -1.0)].into_iter().filter(|cut| !cut.0.is_empty()));
        for sweep in cuts.flat_map(|(span, direction)| swath.sweeps(&pass.course, span, direction)) {
            stands.iter_mut().for_each(|stand| stand.clear(&sweep));
        }
    }

    /// As it will be once the ways into it are cut.
    pub fn opened(&self) -> Self {
        let mut opened = self.clone();
        (0..self.passes.len())
            .filter(|&pass| self.passes[pass].opens)
            .for_each(|pass| opened.cut_down_to(pass, Span::EMPTY));
        opened
    }

    /// Whether any crop that robots keep off stands within about `radius_m` of `point`.
    pub fn stands_near(&self, point: Point, radius_m: f64, foreseen: Option<Foreseen>) -> bool {
        match &self.standing {
            Standing::Lanes(lanes) => lanes.stand_near(point, radius_m, |row| self.left_of(row, foreseen)),
            Standing::Cells(stands, _) => near(stands, Bounds::around(point, 1.2 * radius_m)).any(|stand| {
                let diamond = [(1.0, 0.0), (0.0, 1.0), (0.0, -1.0), (-1.0, 0.0)]
                    .map(|arm| point + Point::from(arm) * (1.2 * radius_m));
                (stand.bars_point(point) && self.stays(foreseen)(point))
                    || (radius_m > 0.0 && stand.bars(&diamond, self.stays(foreseen)))
            }),
        }
    }

    /// Whether an axle `2 * half_m` wide misses all such crop along `piece`.
    pub fn lets_pass(&self, half_m: f64, start: &Pose, piece: &Piece, foreseen: Option<Foreseen>) -> bool {
        let is_clear_all_round = match &self.standing {
            Standing::Lanes(_) if self.passes.is_empty() => true,
            Standing::Lanes(_) => {
                piece.turn_rad != 0.0 && !self.stands_near(start.at, piece.travel_m.abs() + half_m, foreseen)
            }
            Standing::Cells(stands, _) => stands.iter().all(|stand| stand.barred.is_none()),
        };
        if is_clear_all_round {
            return true;
        }
        // An axle that stands still would slip between a bitmap's cells.
        let (mut from, piece) = match piece.is_nothing() && !self.stands().is_empty() {
            true => (start.ahead(-2.0 * self.blur_m()), Piece::straight(2.0 * self.blur_m())),
            false => (*start, *piece),
        };
        let parts = (piece.turn_rad.abs() / SWEEP_TURN_RAD).ceil().max(1.0);
        let part = piece.part(1.0 / parts);
        // An arc bulges beyond the hull of the axle's ends.
        let half_m = half_m + part.turn_rad.abs() * (part.travel_m.abs() + half_m * part.turn_rad.abs()) / 7.5;
        (0..parts as usize).all(|_| {
            let to = part.end_from(&from);
            let [before, after] = [from, to].map(|pose| pose.facing().left() * half_m);
            let swept = [from.at + before, from.at - before, to.at + after, to.at - after];
            from = to;
            match &self.standing {
                Standing::Lanes(lanes) => !lanes.stand_within(&swept, |row| self.left_of(row, foreseen)),
                Standing::Cells(stands, _) => {
                    !near(stands, Bounds::of(swept)).any(|stand| stand.bars(&swept, self.stays(foreseen)))
                }
            }
        })
    }

    fn left_of(&self, pass: usize, foreseen: Option<Foreseen>) -> Span {
        foreseen
            .filter(|foreseen| foreseen.row == pass)
            .map_or_else(|| self.passes[pass].left, |foreseen| foreseen.left)
    }

    /// Tells whether crop at a point is still there after the cut that is foreseen.
    fn stays(&self, foreseen: Option<Foreseen>) -> impl Fn(Point) -> bool + '_ {
        let clears = foreseen.map(|Foreseen { row, left }| {
            let pass = &self.passes[row];
            self.stands()[pass.field].swath.on(pass).clears(&pass.course, (pass.whole, left))
        });
        move |point| clears.as_ref().is_none_or(|clears| !clears(point))
    }
}

fn near(stands: &[Stand], bounds: Bounds) -> impl Iterator<Item = &Stand> {
    stands.iter().filter(move |stand| stand.cells.meets(bounds))
}
