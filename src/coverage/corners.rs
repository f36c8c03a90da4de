//! Straight cuts into the crop that laps and rows leave: corners, thin arms, and the gaps behind obstacles.
//!
//! Each patch gets the cut that takes most of it, again and again, of those that begin on bare ground with room to line up.

use std::f64::consts::PI;

use super::worksite::{Ground, Worksite};
use crate::field::{Course, Pass, PassKind, Span};
use crate::geometry::{Piece, Point, Pose, ring_sides};
use crate::planning::Space;

// Areas are in squares of a row's width.
/// A patch by the fence is worth a cut from this size, if it is also as large as the machine that has to shunt into it, or
/// from this size if the plan leaves or tramples more than this share of the crop.
const WORTH_CUTTING: f64 = 1.5;
const WORTH_CUTTING_IF_SHORT: f64 = 0.4;
const WANTED_LOST_SHARE: f64 = 0.015;
/// The same for slivers, where it leaves nearly as much as a complete job may.
const WORTH_GLEANING: f64 = 0.1;
pub const SAFELY_LEFT_SHARE: f64 = 0.017;
/// A patch in the open, where it shows, is cut from this size, if it is at least this large in m².
pub const WORTH_CUTTING_IN_THE_OPEN: f64 = 0.25;
pub const LEAST_IN_THE_OPEN_M2: f64 = 0.25;
/// A cut has to take this share of the least that is worth cutting.
const LEAST_GAIN_SHARE: f64 = 0.4;
/// Each metre of a cut counts against it as this share of a metre of full swath.
const LENGTH_COST_SHARE: f64 = 0.04;
/// And so does each metre from the last cut, as this.
const TRANSIT_COST_SHARE: f64 = 0.15;

/// Bounds on the work: points that stand for a patch, cuts in it, directions besides the fence's, and lines tried.
const USUAL_POINTS: f64 = 500.0;
const MOST_POINTS: f64 = 8000.0;
const MOST_CUTS: usize = 400;
const FAN_DIRECTIONS: u32 = 12;
const MOST_LINES_TRIED: usize = 160;
/// How far before a patch a cut may begin, and how far back from there the room to line up may be, in turning radii.
const LONGEST_RUN_IN_TURNS: f64 = 8.0;
const LONGEST_RUN_UP_TURNS: f64 = 12.0;
const TURN_OFF_RAD: f64 = 1.2;

struct Remnant {
    /// Each with whether it lies in the open.
    points: Vec<(Point, bool)>,
    spacing_m: f64,
    /// Where the machine lined up for the last cut into it.
    last_run_up: Option<Point>,
}

struct Cut {
    /// Faces the way that it is driven. Distances count from here.
    line: Pose,
    whole: Span,
    /// Where the machine lines up.
    run_up: Point,
    gain_m2: f64,
}

/// How small a patch is worth a cut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Thoroughness {
    Usual,
    /// Smaller ones too, while much stands.
    Careful,
    /// Even slivers, while so much stands that the job might not count as complete.
    Gleaning,
}

pub fn add_corners(site: &mut Worksite, field: usize, thoroughness: Thoroughness) {
    let job = &site.job.fields[field];
    let (square_m2, uncut) = (job.plot.row_width_m.powi(2), &site.fields[field].uncut);
    let in_the_open_m2 = (WORTH_CUTTING_IN_THE_OPEN * square_m2).max(LEAST_IN_THE_OPEN_M2);
    let open = uncut.filled(&job.plot.inset(job.plot.margin_m + 0.9 * site.job.model.footprint.hull.reach_m()).rings());
    let mut remnants = Vec::new();
    let is_gleaning = thoroughness == Thoroughness::Gleaning;
    (if is_gleaning { uncut.clone() } else { uncut.opened() }).into_patches(|grid, cells| {
        let count = cells.len() as f64;
        let stride = (count / USUAL_POINTS).sqrt().min(3.0).max((count / MOST_POINTS).sqrt()).ceil() as u32;
        let points =
            cells.iter().filter(|cell| cell.0 % stride == 0 && cell.1 % stride == 0).map(|&cell| grid.centre(cell));
        remnants.push(Remnant {
            points: points.map(|point| (point, open.at(point))).collect(),
            spacing_m: f64::from(stride) * grid.cell_m(),
            last_run_up: None,
        });
    });
    remnants.sort_by(|a, b| b.area_m2(false).total_cmp(&a.area_m2(false)));
    let (mut left_m2, body) = (uncut.area_m2(), site.job.model.body);
    for mut remnant in remnants {
        let patch = site.passes.len();
        for _ in 0..MOST_CUTS {
            remnant.points.retain(|point| site.fields[field].uncut.at(point.0));
            let mut worth_m2 = square_m2
                * match thoroughness {
                    Thoroughness::Gleaning if left_m2 <= SAFELY_LEFT_SHARE * job.area.area_m2 => break,
                    Thoroughness::Gleaning => WORTH_GLEANING,
                    Thoroughness::Careful
                        if left_m2 + site.fields[field].trampled_m2 > WANTED_LOST_SHARE * job.area.area_m2 =>
                    {
                        WORTH_CUTTING_IF_SHORT
                    }
                    _ => WORTH_CUTTING.max(body.length_m() * body.width_m / square_m2),
                };
            if remnant.area_m2(true) >= in_the_open_m2 {
                worth_m2 = worth_m2.min(in_the_open_m2);
            }
            let cut = (remnant.area_m2(false) >= worth_m2)
                .then(|| best_cut(site, field, &remnant, LEAST_GAIN_SHARE * worth_m2));
            let Some(Cut { line, whole, run_up, gain_m2 }) = cut.flatten() else { break };
            site.add_corner(Pass::new(PassKind::Corner, field, Course::Straight(line), whole), run_up, patch);
            (left_m2, remnant.last_run_up) = (left_m2 - gain_m2, Some(run_up));
        }
    }
}

impl Remnant {
    fn area_m2(&self, only_in_the_open: bool) -> f64 {
        self.points.iter().filter(|point| point.1 || !only_in_the_open).count() as f64 * self.spacing_m.powi(2)
    }

    /// The direction in which it is longest.
    fn long_axis_rad(&self) -> f64 {
        let middle =
            self.points.iter().fold(Point::default(), |sum, point| sum + point.0) * (1.0 / self.points.len() as f64);
        let doubled = self
            .points
            .iter()
            .map(|point| point.0 - middle)
            .fold(Point::default(), |sum, off| sum + off.out_of_frame(off));
        doubled.angle_rad() / 2.0
    }
}

fn best_cut(site: &Worksite, field: usize, remnant: &Remnant, least_m2: f64) -> Option<Cut> {
    let (state, space) = (&site.fields[field], site.space(Ground::SoFar));
    let (half_m, point_m2) = (state.swath.half_m, remnant.spacing_m.powi(2));
    let mut lines: Vec<(f64, Point, f64)> = Vec::new();
    for axis in directions(site, field, remnant) {
        let harvested = remnant.points.iter().filter(|point| state.harvests(point.0, axis));
        let mut lefts_m: Vec<f64> = harvested.map(|point| axis.cross(point.0)).collect();
        lefts_m.sort_by(f64::total_cmp);
        let count_under = |left_m: f64| lefts_m.partition_point(|&other_m| other_m < left_m) as f64;
        let line =
            |left_m: f64| ((count_under(left_m + half_m) - count_under(left_m - half_m)) * point_m2, axis, left_m);
        lines.extend(offsets_m(&lefts_m, half_m, remnant.spacing_m).into_iter().map(line));
    }
    lines.sort_by(|a, b| b.0.total_cmp(&a.0));
    let worth_m2 = |cut: &Cut| {
        // The far side of a patch may be a long way round.
        let transit_m = remnant.last_run_up.map_or(0.0, |last| last.distance_m(cut.run_up));
        cut.gain_m2 - 2.0 * half_m * (LENGTH_COST_SHARE * cut.whole.length_m() + TRANSIT_COST_SHARE * transit_m)
    };
    let mut best: Option<Cut> = None;
    // Of a large patch the fullest lines may all be out of reach, so every few are tried.
    let (first, rest) = lines.split_at(lines.len().min(MOST_LINES_TRIED / 2));
    for &(most_m2, axis, left_m) in first.iter().chain(rest.iter().step_by(2 * rest.len() / MOST_LINES_TRIED + 1)) {
        if most_m2 < best.as_ref().map_or(least_m2, worth_m2).max(least_m2) {
            break;
        }
        let up = Pose::new(axis.left() * left_m, axis.angle_rad());
        let to_beat_m2 = best.as_ref().map_or(f64::NEG_INFINITY, worth_m2);
        let may_win = |gain_m2: f64, length_m: f64| {
            gain_m2 >= least_m2 && gain_m2 - 2.0 * half_m * LENGTH_COST_SHARE * length_m > to_beat_m2
        };
        let lines = [up, up.flipped()].into_iter();
        let cuts = lines.filter_map(|line| cut_along(site, &space, (field, remnant), line, may_win));
        best = best
            .into_iter()
            .chain(cuts.filter(|cut| cut.gain_m2 >= least_m2))
            .reduce(|a, b| if worth_m2(&b) > worth_m2(&a) { b } else { a });
    }
    best
}

/// Along the nearest stretches of fence, along the patch, along the rows, and all round.
fn directions(site: &Worksite, field: usize, remnant: &Remnant) -> Vec<Point> {
    let (plot, mut angles_rad) =
        (&site.job.fields[field].plot, vec![remnant.long_axis_rad(), site.fields[field].row_axis.angle_rad()]);
    let outlines = site.job.fields[field].area.rings.iter().flat_map(|ring| ring_sides(ring));
    let long: Vec<(Point, Point)> = outlines.filter(|(from, to)| from.distance_m(*to) >= plot.row_width_m).collect();
    for point in remnant.points.iter().step_by(remnant.points.len().div_ceil(8)) {
        let gaps_m = long.iter().map(|&(from, to)| (to - from, point.0.distance_to_segment_m(from, to)));
        angles_rad.extend(gaps_m.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(side, _)| side.angle_rad()));
    }
    angles_rad.extend((0..FAN_DIRECTIONS).map(|step| PI * f64::from(step) / f64::from(FAN_DIRECTIONS)));
    angles_rad.into_iter().map(Point::from_angle).fold(Vec::new(), |mut axes: Vec<Point>, axis| {
        if axes.iter().all(|known| known.cross(axis).abs() > 0.005) {
            axes.push(axis);
        }
        axes
    })
}

/// Lines through the middle of points that lie `lefts_m` to the left, along each edge of them, and further in.
fn offsets_m(lefts_m: &[f64], half_m: f64, spacing_m: f64) -> Vec<f64> {
    let (Some(low_m), Some(high_m)) = (lefts_m.first(), lefts_m.last()) else { return Vec::new() };
    let inward = [0.0, 0.15, 0.4, 0.8, 1.3].into_iter().chain((1..).map(|swaths| 1.96 * f64::from(swaths)));
    let depths_m = inward.map(|halves| halves * half_m).take_while(|depth_m| *depth_m <= high_m - low_m);
    let edges_m = depths_m
        .map(|depth_m| depth_m + half_m - spacing_m / 2.0)
        .flat_map(|depth_m| [low_m + depth_m, high_m - depth_m]);
    [(low_m + high_m) / 2.0].into_iter().chain(edges_m).collect()
}

/// Room to line up takes longest to find, so that waits until the cut's gain and length show that it `may_win`.
fn cut_along(
    site: &Worksite,
    space: &Space,
    (field, remnant): (usize, &Remnant),
    line: Pose,
    may_win: impl Fn(f64, f64) -> bool,
) -> Option<Cut> {
    let (state, turn_m) = (&site.fields[field], space.model.turn_m());
    let within = remnant
        .points
        .iter()
        .filter(|point| state.harvests(point.0, line.facing()))
        .map(|point| line.to_local(point.0));
    let alongs_m: Vec<f64> = within.filter(|local| local.y.abs() <= state.swath.half_m).map(|local| local.x).collect();
    let wanted = alongs_m.iter().fold(Span::EMPTY, |span, along_m| {
        span.joined_with(&Span::between(along_m - remnant.spacing_m, along_m + remnant.spacing_m))
    });
    let axle_at = |along_m: f64| line.ahead(along_m - state.swath.ahead_m);
    let strides_m = |turns: f64| (0..(4.0 * turns) as u32).map(move |stride| f64::from(stride) * turn_m / 4.0);

    let mut firsts_m =
        strides_m(LONGEST_RUN_IN_TURNS).map(|in_m| wanted.low_m + in_m).take_while(|&first_m| first_m < wanted.high_m);
    let first_m = firsts_m.find(|&first_m| space.body_fits(&axle_at(first_m)))?;
    let is_bare = |low_m: &f64| space.axle_passes(&axle_at(*low_m), &Piece::straight(state.swath.ahead_m));
    let low_m = strides_m(LONGEST_RUN_IN_TURNS).map(|back_m| first_m - back_m).find(is_bare)?;
    let start = axle_at(low_m);
    let stride = Piece::straight(-turn_m / 2.0);
    let mut run_ups =
        std::iter::successors(Some(start), |pose| space.lets_pass(pose, &[stride]).then(|| stride.end_from(pose)))
            .take(2 * LONGEST_RUN_UP_TURNS as usize);
    let free_m = space
        .body_fits(&start)
        .then(|| space.free_run_m(&start, &Piece::straight(wanted.high_m - low_m + space.model.margin_m)))?;
    let whole = Span { low_m, high_m: low_m + free_m - space.model.margin_m };
    let gain_m2 = alongs_m.iter().filter(|&&along_m| whole.holds(along_m)).count() as f64 * remnant.spacing_m.powi(2);
    if whole.is_empty() || !may_win(gain_m2, whole.length_m()) || !site.can_leave(&axle_at(whole.high_m)) {
        return None;
    }
    let run_up = run_ups.find(|pose| space.can_turn(pose, -1.0, TURN_OFF_RAD))?.at;

    // Rows that it would cross askew are lost.
    let crossed = strides_m(whole.length_m() / turn_m).map(|run_m| line.ahead(low_m + run_m).at);
    let lost =
        crossed.filter(|&point| !state.harvests(point, line.facing()) && space.crop.stands_near(point, 0.0, None));
    let lost_m2 = lost.count() as f64 * turn_m / 4.0 * 2.0 * state.swath.half_m;
    Some(Cut { line, whole, run_up, gain_m2: gain_m2 - lost_m2 })
}
