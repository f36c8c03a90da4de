//! Takes the wiggles out of a path by replacing stretches of it with single curves, the longest first.

use super::direct::quickest_join;
use crate::geometry::{Path, Piece};
use crate::planning::Space;

pub fn shorten(space: &Space, mut path: Path) -> Path {
    let shortest_m = 2.5 * space.model.turn_m().max(path.length_m() / 1000.0);
    let mut window_m = path.length_m();
    loop {
        let mut from_m = 0.0;
        while from_m + window_m / 2.0 < path.length_m() {
            path = shortcut(space, &path, from_m, from_m + window_m).unwrap_or(path);
            from_m += window_m / 3.0;
        }
        window_m *= 0.55;
        if window_m < shortest_m {
            return path;
        }
    }
}

fn shortcut(space: &Space, path: &Path, from_m: f64, to_m: f64) -> Option<Path> {
    let to_m = if to_m >= path.length_m() { f64::INFINITY } else { to_m };
    let middle = path.between(from_m, to_m);
    if middle.pieces().len() < 2 {
        return None;
    }
    let (mut head, tail) = (path.between(0.0, from_m), path.between(to_m, f64::INFINITY));
    let (before, after): (Option<&Piece>, Option<&Piece>) = (head.pieces().last(), tail.pieces().first());
    let model = &space.model;
    let effort_m = model.steered_effort_m(before.into_iter().chain(middle.pieces()).chain(after))
        - model.steered_effort_m(before)
        - model.steered_effort_m(after);
    let limit_m = effort_m - 0.02 * model.turn_m();
    let toll_m = |pieces: &[Piece]| space.toll_m(&middle.start(), pieces);
    let (curve, new_m) = quickest_join(space, (before, &middle.start()), (&middle.end(), after), limit_m, 2)?;
    // The path may wind for a reason: round a hill, or a patch of mud.
    if new_m + toll_m(curve.pieces()) >= limit_m + toll_m(middle.pieces()) {
        return None;
    }
    head.append(&curve);
    head.extend(tail.pieces());
    Some(head)
}
