//! The standing crop of a field that is all straight rows: exact, tiny and quick to ask.
//!
//! Each row is split into narrow lanes that follow the crop's outline. What stands in a lane is its fixed
//! outline within what is left of its row, so cutting changes one number and nothing has to be rebuilt.

use std::sync::Arc;

use super::block::{MOST_THREADS, THREAD_SPACING_M};
use super::frame::{Hull, RowFrame, extents};
use super::{Block, Pass, PassKind, Span, merged};
use crate::geometry::Point;

const WIDEST_LANE_M: f64 = 0.5;
/// A lane counts as crop across its whole width, so a mower needs narrower ones than a harvester.
const LEAST_LANES_A_LINE: f64 = 3.0;
/// A gap in a row shorter than this is driven through with the cutter on.
const LONGEST_BRIDGED_GAP_M: f64 = 4.0;

#[derive(Clone, Debug)]
pub struct Lanes {
    frame: RowFrame,
    /// For each lane, the spans of crop and the rows that they belong to.
    lanes: Arc<[Vec<(Span, usize)>]>,
    lane_m: f64,
}

impl Lanes {
    /// The lanes of the crop within `rings`, and its rows.
    pub fn new(rings: &[Vec<Point>], block: &Block, headland_m: f64) -> (Self, Vec<Pass>) {
        let most_a_line = MOST_THREADS / block.lines.max(1) as f64;
        let lanes_a_line =
            (block.row_width_m / WIDEST_LANE_M).ceil().max(LEAST_LANES_A_LINE).min(most_a_line).max(1.0) as usize;
        let lane_m = block.row_width_m / lanes_a_line as f64;
        let threads_a_lane =
            (lane_m / THREAD_SPACING_M).ceil().min(most_a_line / lanes_a_line as f64).max(1.0) as usize;
        let threads = block.scan(rings, lanes_a_line * threads_a_lane);
        let outlines: Vec<Vec<Span>> = threads.chunks(threads_a_lane).map(|lane| merged(lane.concat(), 0.0)).collect();

        let (mut rows, mut lanes) = (Vec::new(), Vec::new());
        for (line, outlines) in outlines.chunks(lanes_a_line).enumerate() {
            let first_row = rows.len();
            let stretches = merged(outlines.concat(), LONGEST_BRIDGED_GAP_M.min(headland_m / 2.0));
            let row_of = |span: &Span| first_row + stretches.partition_point(|stretch| stretch.high_m < span.low_m);
            lanes.extend(outlines.iter().map(|lane| lane.iter().map(|span| (*span, row_of(span))).collect()));
            rows.extend(
                stretches
                    .iter()
                    .map(|&whole| Pass { line, ..Pass::new(PassKind::Row, 0, block.course_of(line), whole) }),
            );
        }
        (Self { frame: block.frame, lanes: lanes.into(), lane_m }, rows)
    }

    /// Whether any crop stands within about `radius_m` of `point`, given what is left of each row.
    pub fn stand_near(&self, point: Point, radius_m: f64, left_of: impl Fn(usize) -> Span + Copy) -> bool {
        let local = self.frame.to_rows(point);
        let along = Span::between(local.x - radius_m, local.x + radius_m);
        self.lanes_within(Span::between(local.y - radius_m, local.y + radius_m))
            .any(|lane| self.standing(lane, left_of).any(|span| span.overlaps(&along)))
    }

    /// `swept` holds an axle's two ends before a motion, then after it.
    pub fn stand_within(&self, swept: &[Point; 4], left_of: impl Fn(usize) -> Span + Copy) -> bool {
        let swept = &swept.map(|corner| self.frame.to_rows(corner));
        let (along, across) = extents(swept);
        let (hull, is_flat) = (std::cell::LazyCell::new(|| Hull::of(swept)), across.low_m == across.high_m);
        // A long diagonal has a large box. The band about its middle line rules out most lanes cheaply.
        let (from, to) = (swept[0].lerp(swept[1], 0.5), swept[2].lerp(swept[3], 0.5));
        let slope = (to.x - from.x) / (to.y - from.y);
        let reach_m = (swept[0].distance_m(from) + self.lane_m) * (1.0 + slope.abs());
        self.lanes_within(across).any(|lane| {
            let band = Span::between(lane as f64 * self.lane_m, (lane + 1) as f64 * self.lane_m);
            let middle_m = from.x + slope * (band.low_m - from.y);
            let near = if reach_m.is_finite() {
                along.shared_with(&Span::between(middle_m - reach_m, middle_m + reach_m))
            } else {
                along
            };
            self.standing(lane, left_of)
                .any(|span| span.overlaps(&near) && (is_flat || span.overlaps(&hull.within(band))))
        })
    }

    fn lanes_within(&self, across: Span) -> std::ops::Range<usize> {
        let index = |lanes: f64| (lanes as u32 as usize).min(self.lanes.len());
        index(across.low_m / self.lane_m)..index(across.high_m / self.lane_m + 1.0)
    }

    fn standing(&self, lane: usize, left_of: impl Fn(usize) -> Span) -> impl Iterator<Item = Span> {
        self.lanes[lane].iter().map(move |(span, row)| span.shared_with(&left_of(*row))).filter(|span| !span.is_empty())
    }
}
