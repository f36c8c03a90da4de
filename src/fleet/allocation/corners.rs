//! Taking a corner while passing it.
//!
//! Which end of the field a robot is at after a row is known only as it goes, so the tour cannot settle this beforehand.

use std::collections::VecDeque;

use super::forecast::RowEnds;
use crate::field::{Pass, PassKind};
use crate::fleet::cost::{Place, link_m};
use crate::fleet::tuning::WINDOW_ROWS;

/// Moves each corner near the front of `share` to between the two passes that it is least out of the way of.
pub fn fit_in_corners(share: &mut VecDeque<usize>, from: Place, passes: &[Pass], ends: &[RowEnds]) {
    let is_corner = |pass: &usize| passes[*pass].kind == PassKind::Corner;
    let beyond = share.iter().enumerate().filter(|(_, pass)| !is_corner(pass)).nth(2 * WINDOW_ROWS);
    let head = beyond.map_or(share.len(), |(place, _)| place);
    if !share.range(..head).any(is_corner) {
        return;
    }
    let (corners, rows): (Vec<usize>, Vec<usize>) = share.drain(..head).partition(is_corner);
    let is_begun = rows.first().is_some_and(|&row| passes[row].left != passes[row].whole);
    let mut route: Vec<&[usize]> = rows.chunks(1).collect();
    for patch in corners.chunk_by(|&a, &b| passes[a].shares_a_patch_with(&passes[b])) {
        let corner = ends[patch[0]][0];
        // After its last pass a robot goes home.
        let to_pass_m = |from: Place, pass: Option<&usize>| {
            pass.map_or(from.1, |&pass| link_m(from, ends[pass][0]).min(link_m(from, ends[pass][1])))
        };
        let mut at = from;
        let nexts = route.iter().map(|next| next.first()).chain([share.front()]);
        let detours_m = nexts.map(|next| {
            let detour_m = link_m(at, corner) + to_pass_m(corner, next) - to_pass_m(at, next);
            if let Some(&[low, high]) = next.map(|&pass| &ends[pass]) {
                at = if link_m(at, low) <= link_m(at, high) { high } else { low };
            }
            detour_m
        });
        let best = detours_m.enumerate().skip(usize::from(is_begun)).min_by(|a, b| a.1.total_cmp(&b.1));
        route.insert(best.map_or(0, |(place, _)| place), patch);
    }
    route.concat().into_iter().rev().for_each(|pass| share.push_front(pass));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Course, Span};
    use crate::geometry::Point;
    use crate::testing::pose;

    /// Passes 0 to 2 are rows of 100 m side by side, and 3 is a corner at the far end of the first.
    fn order(share: [usize; 4], from: Point) -> Vec<usize> {
        let pass = |kind, y_m, low_m, high_m| {
            Pass::new(kind, 0, Course::Straight(pose(0.0, y_m, 0.0)), Span::between(low_m, high_m))
        };
        let mut passes = [0.0, 3.0, 6.0].map(|y_m| pass(PassKind::Row, y_m, 0.0, 100.0)).to_vec();
        passes.push(pass(PassKind::Corner, -5.0, 105.0, 108.0));
        let place = |at: Point| (at, at.length());
        let ends: Vec<RowEnds> = passes.iter().map(|pass| pass.ends_of(pass.whole).map(place)).collect();
        let mut share = VecDeque::from(share);
        fit_in_corners(&mut share, place(from), &passes, &ends);
        share.into()
    }

    #[test]
    fn a_corner_waits_for_the_row_that_leads_to_it_and_is_not_left_behind_there() {
        assert_eq!(order([3, 0, 1, 2], Point::new(-5.0, 0.0)), [0, 3, 1, 2]);
        assert_eq!(order([0, 1, 2, 3], Point::new(104.0, -5.0)), [3, 0, 1, 2]);
    }
}
