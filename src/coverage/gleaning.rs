//! Cuts into what the passes were meant to take, and did not: a wedge beside a row that swerved, or slivers that slip left.
//!
//! They run along the rows, since a cutter harvests everywhere in that direction. Of all such lines, those that take the
//! most for their length come first.

use super::corners::{LEAST_IN_THE_OPEN_M2, WORTH_CUTTING_IN_THE_OPEN};
use crate::field::{Course, Pass, PassKind, Plot, Remains, Span};
use crate::geometry::Piece;
use crate::planning::Space;

// Widths are in rows.
/// A cut is counted on for this much to each side of its line, which leaves room for the error that caused the loss.
const SURE_HALF_WIDTH: f64 = 0.35;
const LINES_APART: f64 = 0.25;
/// Crop is a patch that shows, and no sliver, where it is this wide.
const PATCH_WIDTH: f64 = 0.14;
/// A cut is for slivers only if they fill this share of its swath, the way to it included.
const LEAST_FILL: f64 = 0.02;
/// The way from one cut to another is about this long, in turning radii. A shorter gap is cut through.
const LINK_TURNS: f64 = 12.0;

/// The cuts that take every patch in the open, and of the slivers up to `wanted_m2`, by which that is reduced.
pub fn gleanings(space: &Space, (field, plot): (usize, &Plot), remains: Remains, wanted_m2: &mut f64) -> Vec<Pass> {
    let width_m = plot.row_width_m;
    // Close by a fence or a stone, the passes have taken all that is worth the shunting.
    let (reach_m, found) = (space.model.footprint.hull.reach_m(), Plot { obstacles: space.map.obstacles(), ..*plot });
    let mut remains = remains.within(&plot.inset(plot.margin_m + reach_m).shared_with(&found.inset(reach_m)));
    let (mut cores, mut cuts) = (remains.cores(PATCH_WIDTH * width_m / 2.0), Vec::new());
    let patch_m2 = (WORTH_CUTTING_IN_THE_OPEN * width_m.powi(2)).max(LEAST_IN_THE_OPEN_M2) / 2.0;
    for cut in candidates(space, &cores, width_m) {
        if cut.gain_m2(&cores) >= patch_m2.max(cut.first_gain_m2 / 2.0) && cut.is_free(space, &cores) {
            cores.take(cut.along, cut.across);
            *wanted_m2 -= remains.take(cut.along, cut.across);
            cuts.push(cut);
        }
    }
    for cut in if *wanted_m2 > 0.0 { candidates(space, &remains, width_m) } else { Vec::new() } {
        let least_m2 = (LEAST_FILL * width_m * cut.effort_m).max(cut.first_gain_m2 / 2.0);
        if *wanted_m2 > 0.0 && cut.gain_m2(&remains) >= least_m2 && cut.is_free(space, &remains) {
            *wanted_m2 -= remains.take(cut.along, cut.across);
            cuts.push(cut);
        }
    }
    cuts.sort_by(|a, b| a.across.low_m.total_cmp(&b.across.low_m));
    let pass = |cut: Cut| {
        let course = Course::Straight(remains.line(cut.across.middle_m()));
        Pass::new(PassKind::Corner, field, course, cut.along.grown(SURE_HALF_WIDTH * width_m))
    };
    cuts.into_iter().map(pass).collect()
}

struct Cut {
    along: Span,
    across: Span,
    /// What it takes if no other cut is made.
    first_gain_m2: f64,
    effort_m: f64,
}

/// The best first.
fn candidates(space: &Space, remains: &Remains, width_m: f64) -> Vec<Cut> {
    let (link_m, apart_m) = (LINK_TURNS * space.model.turn_m(), LINES_APART * width_m);
    let on_line = |line: u32| {
        let (middle_m, half_m) = (f64::from(line) * apart_m, SURE_HALF_WIDTH * width_m);
        let across = Span::between(middle_m - half_m, middle_m + half_m);
        remains.stretches(across, link_m).into_iter().map(move |along| Cut {
            along,
            across,
            first_gain_m2: remains.area_m2(along, across),
            effort_m: along.length_m() + link_m,
        })
    };
    let mut cuts: Vec<Cut> = (0..=(remains.width_m() / apart_m) as u32).flat_map(on_line).collect();
    cuts.sort_by(|a, b| (b.first_gain_m2 / b.effort_m).total_cmp(&(a.first_gain_m2 / a.effort_m)));
    cuts
}

impl Cut {
    fn gain_m2(&self, remains: &Remains) -> f64 {
        remains.area_m2(self.along, self.across)
    }

    /// Whether the machine can drive it in either direction.
    fn is_free(&self, space: &Space, remains: &Remains) -> bool {
        let line = remains.line(self.across.middle_m());
        [line.ahead(self.along.low_m), line.ahead(self.along.high_m).flipped()].into_iter().any(|cutter| {
            let start = cutter.ahead(-space.model.cuts_ahead_m());
            space.body_fits(&start) && space.body_passes(&start, &Piece::straight(self.along.length_m()))
        })
    }
}
