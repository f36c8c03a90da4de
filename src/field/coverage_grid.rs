//! What was really harvested and trampled, counted from true poses on threads 2 cm apart, or 5 for a combine.
//!
//! That is fine enough to see a robot that runs a little off its line. Cutting and trampling both take
//! crop out of the same threads, so nothing can count twice.

use std::sync::Arc;

use super::block::{MOST_THREADS, THREAD_SPACING_M};
use super::frame::{Hull, RowFrame, extents, lines_within};
use super::patches::{Cluster, clusters};
use super::span::{any_overlaps, remove};
use super::{Block, CropArea, MOST_SKEW, Patch, Plot, Region, Remains, Span};
use crate::geometry::{Point, Pose};
use crate::memory::Pages;
use crate::vehicle::Cutter;

/// A stroke is settled at this length, unless its robot allows more.
const USUAL_STROKE_M: f64 = 1.0;
/// Or when the heading has changed by this much, beyond which its edges are not straight.
const MOST_STROKE_TURN_RAD: f64 = 0.02;
/// With the cutter off it may turn this far, in which a wheel leaves the chord by less than a thread.
const MOST_IDLE_STROKE_TURN_RAD: f64 = 0.14;
/// Trampling is told of where it takes this share of what the axle passes over. A sliver that it crosses is only counted.
const NOTABLE_SHARE: f64 = 0.2;
/// A wide machine has no use for a finer count than a narrow one, and every thread costs time.
const MOST_THREADS_A_ROW: f64 = 75.0;
/// A stroke that is this near a rectangle along the rows counts as one.
const SQUARE_WITHIN_M: f64 = 1e-3;
/// Strokes overlap by this much, so that rounding leaves nothing between them.
const SEAM_M: f64 = 1e-9;

/// A run of ticks that are alike. Settling them at once saves most of the work.
#[derive(Clone, Debug, Default)]
pub struct Stroke {
    ends: Option<(Pose, Pose)>,
    is_cutting: bool,
    /// From where the cutter has harvested all that it swept, on much the same heading, and how far it has swerved since.
    straight: Option<(Pose, f64)>,
    allowed_m: [f64; 2],
}

impl Stroke {
    /// Whether it began with the move from `pose`.
    pub fn has_just_begun(&self, pose: &Pose) -> bool {
        self.ends.is_some_and(|(first, _)| first.at == pose.at)
    }

    /// Lets the crop be counted this late, or after `straight_m` while the heading holds exactly.
    pub fn allow(&mut self, bent_m: f64, straight_m: f64) {
        self.allowed_m = [bent_m, straight_m];
    }

    fn longest_m(&self, is_straight: bool) -> f64 {
        self.allowed_m[usize::from(is_straight)].max(USUAL_STROKE_M)
    }
}

/// Where a cutter that is askew to the rows harvests.
#[derive(Clone, Debug)]
enum Askew {
    Anywhere,
    Nowhere,
    /// Outside these spans of each thread.
    InHeadland(Arc<[Vec<Span>]>),
}

/// The threads of one field.
#[derive(Clone, Debug)]
struct Threads {
    frame: RowFrame,
    row_width_m: f64,
    spacing_m: f64,
    threads: Pages<Vec<Span>, 64>,
    askew: Askew,
    trampling: bool,
    crop_m2: f64,
    sown_m: f64,
    harvested_m: f64,
    trampled_m: f64,
}

#[derive(Clone, Debug, Default)]
pub struct CoverageGrid {
    fields: Vec<Threads>,
}

impl CoverageGrid {
    pub fn sow(&mut self, plot: &Plot, area: &CropArea, row_angle_rad: f64) {
        let block = Block::over(&area.rings, 0, plot.row_width_m, row_angle_rad);
        let a_line = (plot.row_width_m / THREAD_SPACING_M)
            .ceil()
            .min(MOST_THREADS_A_ROW)
            .min(MOST_THREADS / block.lines.max(1) as f64)
            .max(1.0);
        let threads = block.scan(&area.rings, a_line as usize);
        let askew = if plot.any_heading {
            Askew::Anywhere
        } else if plot.has_cropped_headland() || !plot.bare.is_empty() {
            Askew::InHeadland(block.scan(&plot.in_rows().rings(), a_line as usize).into())
        } else {
            Askew::Nowhere
        };
        self.fields.push(Threads {
            frame: block.frame,
            row_width_m: plot.row_width_m,
            spacing_m: plot.row_width_m / a_line.floor(),
            sown_m: threads.iter().flatten().map(Span::length_m).sum(),
            threads: threads.into_iter().collect(),
            askew,
            trampling: plot.trampling,
            crop_m2: area.area_m2,
            harvested_m: 0.0,
            trampled_m: 0.0,
        });
    }

    /// From now on a cutter has to follow the field's rows only in `region`.
    pub fn keep_to_rows_in(&mut self, field: usize, region: &Region) {
        let field = &mut self.fields[field];
        if !matches!(field.askew, Askew::Anywhere) {
            field.askew =
                Askew::InHeadland(field.frame.scan(&region.rings(), field.spacing_m, field.threads.len()).into());
        }
    }

    pub fn crop_m2(&self) -> f64 {
        self.fields.iter().fold(0.0, |sum_m2, field| sum_m2 + field.crop_m2)
    }

    /// The share of the crop that is harvested.
    pub fn coverage(&self) -> f64 {
        self.share(|field| field.harvested_m)
    }

    /// The share of the crop that is lost under wheels.
    pub fn trampled(&self) -> f64 {
        self.share(|field| field.trampled_m)
    }

    /// The area harvested so far in each field.
    pub fn harvested_m2(&self) -> impl Iterator<Item = f64> + '_ {
        self.fields.iter().map(|field| field.crop_m2 * field.harvested_m / field.sown_m.max(f64::MIN_POSITIVE))
    }

    pub fn standing_m2(&self) -> f64 {
        self.crop_m2() * self.share(|field| field.sown_m - field.harvested_m - field.trampled_m)
    }

    /// The largest piece of the crop that stands. This reads every thread, so it is not for every tick.
    pub fn largest_patch(&self) -> Option<Patch> {
        self.fields.iter().flat_map(Threads::patches).max_by(|a, b| a.area_m2.total_cmp(&b.area_m2))
    }

    pub fn remains(&self, field: usize) -> Remains {
        let Threads { frame, spacing_m, ref threads, .. } = self.fields[field];
        Remains { frame, spacing_m, threads: threads.iter().cloned().collect() }
    }

    /// Adds a tick's move to the stroke. Returns whether crop was found trampled.
    pub fn sweep(
        &mut self,
        stroke: &mut Stroke,
        (from, to): (&Pose, &Pose),
        is_cutting: bool,
        (cutter, axle_m): (Option<Cutter>, f64),
    ) -> bool {
        let turn_rad = stroke.ends.map_or(0.0, |(first, _)| first.turn_to_rad(to));
        let (longest_m, most_rad) = match is_cutting {
            true => (stroke.longest_m(turn_rad == 0.0), MOST_STROKE_TURN_RAD),
            false => (USUAL_STROKE_M, MOST_IDLE_STROKE_TURN_RAD),
        };
        match &mut stroke.ends {
            Some((first, last))
                if last == from
                    && stroke.is_cutting == is_cutting
                    && (last.at - first.at).dot(to.at - from.at) >= 0.0
                    && (to.at - first.at).length_squared() < longest_m.powi(2)
                    && turn_rad.abs() < most_rad =>
            {
                *last = *to;
                false
            }
            _ => {
                let has_trampled = self.settle(stroke, cutter, axle_m);
                (stroke.ends, stroke.is_cutting) = (Some((*from, *to)), is_cutting);
                has_trampled
            }
        }
    }

    /// Counts the stroke and empties it. Returns whether its wheels trampled crop.
    pub fn settle(&mut self, stroke: &mut Stroke, cutter: Option<Cutter>, axle_m: f64) -> bool {
        let Some((from, to)) = stroke.ends.take() else { return false };
        let swerved = |(start, most_rad): (Pose, f64)| (start, most_rad.max(start.turn_to_rad(&to).abs()));
        let straight = stroke.straight.map(swerved).filter(|straight| straight.1 < MOST_STROKE_TURN_RAD);
        let (start, swerve_rad) = straight.unwrap_or_else(|| swerved((from, 0.0)));
        let is_in_swath = cutter.is_some_and(|Cutter { ahead_m, width_m }| {
            let (swing_m, local) = (
                4.0 * swerve_rad * (ahead_m.abs() + stroke.longest_m(false).max(from.at.distance_m(to.at))),
                start.to_local(from.at),
            );
            ahead_m >= 0.0 && local.x > ahead_m + swerve_rad * width_m && width_m - axle_m > 2.0 * swing_m
        });
        let (mut has_trampled, mut cuts_all) = (false, stroke.is_cutting);
        for field in &mut self.fields {
            let is_aligned = stroke.is_cutting && field.cut(&from, &to, Cutter::or_on_axle(cutter, field.row_width_m));
            // A line across the axle cuts all that the axle passes over.
            let is_exposed = !is_aligned || (cutter.is_some() && !is_in_swath);
            has_trampled |= is_exposed && field.trample(&from, &to, axle_m);
            cuts_all &= is_aligned;
        }
        stroke.straight = cuts_all.then_some((start, swerve_rad));
        has_trampled
    }

    fn share(&self, length_m: impl Fn(&Threads) -> f64) -> f64 {
        let sown = self.fields.iter().filter(|field| field.sown_m > 0.0);
        let area_m2 = sown.fold(0.0, |sum_m2, field| sum_m2 + field.crop_m2 * length_m(field) / field.sown_m);
        // Sums of many short lengths carry noise that must not show as 99.999999% or as more than all.
        if area_m2 > 0.0 { (area_m2 / self.crop_m2() * 1e9).round().min(1e9) / 1e9 } else { 0.0 }
    }
}

impl Threads {
    fn patches(&self) -> impl Iterator<Item = Patch> {
        clusters(self.threads.iter()).into_iter().map(|Cluster { length_m, longest: (span, thread) }| {
            let middle = Point::new((span.low_m + span.high_m) / 2.0, (thread as f64 + 0.5) * self.spacing_m);
            Patch { at: self.frame.to_world(middle), area_m2: self.crop_m2 * length_m / self.sown_m }
        })
    }

    /// Returns whether the heading lets the cutter harvest everywhere.
    fn cut(&mut self, from: &Pose, to: &Pose, Cutter { ahead_m, width_m }: Cutter) -> bool {
        let [[a, b], [c, d]] = [from, to].map(|pose| self.frame.line_across(pose, ahead_m, width_m / 2.0));
        let spared = match &self.askew {
            _ if self.frame.axis.cross(to.facing()).abs() <= MOST_SKEW => None,
            Askew::Anywhere => None,
            Askew::Nowhere => return false,
            Askew::InHeadland(in_rows) => Some(in_rows),
        };
        let (swept, (along, across)) = (Hull::of(&[a, b, c, d]), extents(&[a, b, c, d]));
        // Along a row the stroke is a rectangle, and the same for every thread.
        let is_square = (a.x - b.x).abs() + (c.x - d.x).abs() + (a.y - c.y).abs() < SQUARE_WITHIN_M;
        self.threads.change_each(lines_within(across, self.spacing_m, self.threads.len()), |thread, spans| {
            let y_m = (thread as f64 + 0.5) * self.spacing_m;
            let Span { low_m, high_m } = if is_square { along } else { swept.at(y_m) };
            let mut rest = Span { low_m: low_m - SEAM_M, high_m: high_m + SEAM_M };
            for kept in spared.iter().flat_map(|in_rows| &in_rows[thread]) {
                self.harvested_m += remove_if_any(spans, Span { high_m: rest.high_m.min(kept.low_m), ..rest });
                rest.low_m = rest.low_m.max(kept.high_m);
            }
            self.harvested_m += remove_if_any(spans, rest);
        });
        spared.is_none()
    }

    fn trample(&mut self, from: &Pose, to: &Pose, axle_m: f64) -> bool {
        if !self.trampling {
            return false;
        }
        let [[a, b], [c, d]] = [from, to].map(|pose| self.frame.line_across(pose, 0.0, axle_m / 2.0));
        let (along, across) = extents(&[a, b, c, d]);
        // Each half of the axle has its own hull: in a turn on the spot they move opposite ways.
        let (before, after): (Point, Point) = (a.lerp(b, 0.5), c.lerp(d, 0.5));
        let halves =
            std::cell::LazyCell::new(|| [[a, before, c, after], [b, before, d, after]].map(|half| Hull::of(&half)));
        let mut lost_m = 0.0;
        for thread in lines_within(across, self.spacing_m, self.threads.len()) {
            if any_overlaps(&self.threads[thread], &along) {
                let (spans, y_m) = (&mut self.threads[thread], (thread as f64 + 0.5) * self.spacing_m);
                for half in &*halves {
                    lost_m += remove(spans, half.at(y_m));
                }
            }
        }
        self.trampled_m += lost_m;
        lost_m * self.spacing_m > NOTABLE_SHARE * axle_m * from.at.distance_m(to.at) + 1e-9
    }
}

fn remove_if_any(spans: &mut Vec<Span>, taken: Span) -> f64 {
    if taken.is_empty() { 0.0 } else { remove(spans, taken) }
}
