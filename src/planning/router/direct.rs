//! Trips that need no search: a straight run, one curve, and a straight run. Most headland turns are these.

use crate::geometry::dubins::dubins_curves;
use crate::geometry::{Curve, Path, Piece, Pose};
use crate::planning::{Space, Steering, SteeringKind};

/// A straight run onto a goal, from the pose that a curve has to reach.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    pub from: Pose,
    pub run: Piece,
    pub goal: usize,
}

/// Takes a curve, and answers with the length beyond which it wants no more.
type Offer<'a> = &'a mut dyn FnMut(Curve) -> f64;

/// The quickest free curve between two poses with an effort under `limit_m`, counting the stops that
/// the pieces before and after it force. At most `tries` are checked for collisions.
pub fn quickest_join(
    space: &Space,
    (before, from): (Option<&Piece>, &Pose),
    (to, after): (&Pose, Option<&Piece>),
    limit_m: f64,
    tries: usize,
) -> Option<(Curve, f64)> {
    let model = &space.model;
    if from.at.distance_m(to.at) >= limit_m {
        return None;
    }
    let own_m = model.steered_effort_m(before) + model.steered_effort_m(after);
    let ends_m = model.effort_m(before) + model.effort_m(after);
    let quickest = |limit_m: f64, offer_all: &dyn Fn(Offer)| {
        // Beyond a loop or so, a longer curve is never what a driver would choose.
        let longest_m = limit_m.min(1.25 * from.at.distance_m(to.at) + 14.0 * model.turn_m());
        let mut curves: Vec<(Curve, f64)> = Vec::new();
        offer_all(&mut |curve: Curve| {
            let pieces = || before.into_iter().chain(curve.pieces()).chain(after);
            if curve.length_m() < longest_m && model.effort_m(pieces()) < longest_m + ends_m {
                curves.extend(Some((curve, model.steered_effort_m(pieces()) - own_m)).filter(|each| each.1 < limit_m));
            }
            longest_m
        });
        curves.sort_by(|a, b| a.1.total_cmp(&b.1));
        let first_side = |curve: &Curve| curve.pieces().first().map(side);
        curves.dedup_by(|a, b| (a.1 - b.1).abs() < 1e-9 && first_side(&a.0) == first_side(&b.0));
        curves.into_iter().take(tries).find(|(curve, _)| space.lets_pass(from, curve.pieces()))
    };
    let forward = quickest(limit_m, &|offer| {
        let radii_m = [model.radius_m].into_iter().chain(model.u_turn_radius_m(from.to_local(to.at).y.abs()));
        radii_m.for_each(|radius_m| dubins_curves(from, to, radius_m, |curve| _ = offer(curve)));
    });
    // A forward curve that is free rules out most of those that reverse, which take far longer to work out.
    let to_beat_m = forward.map_or(limit_m, |(_, effort_m)| effort_m - 1e-9);
    let steering = Steering::new(SteeringKind::Auto, model);
    model.reverses.then(|| quickest(to_beat_m, &|offer| steering.joins(from, to, offer))).flatten().or(forward)
}

fn side(piece: &Piece) -> (bool, bool) {
    (piece.travel_m > 0.0, piece.turn_rad > 0.0)
}

/// The quickest trip over any lead out of `start` and any approach, with the goal that it reaches.
pub fn direct_trip(
    space: &Space,
    start: &Pose,
    leads_m: &[f64],
    approaches: &[Approach],
    mut limit_m: f64,
) -> Option<(Path, usize)> {
    let mut pairs: Vec<(Piece, &Approach, f64)> = Vec::new();
    for lead in leads_m.iter().map(|&lead_m| Piece::straight(lead_m)) {
        for approach in approaches {
            let runs_m = space.model.effort_m([&lead]) + space.model.effort_m([&approach.run]);
            pairs.push((lead, approach, runs_m));
        }
    }
    let bound_m = |(lead, approach, runs_m): &(Piece, &Approach, f64)| {
        let turn_m =
            start.turn_to_rad(&approach.from).abs() * if space.model.spins { 0.0 } else { space.model.radius_m };
        runs_m + start.ahead(lead.travel_m).at.distance_m(approach.from.at).max(turn_m)
    };
    pairs.sort_by(|a, b| bound_m(a).total_cmp(&bound_m(b)));
    let mut best = None;
    for pair @ (lead, approach, runs_m) in pairs.iter().take(48) {
        if bound_m(pair) >= limit_m {
            break;
        }
        let (before, after) =
            (Some(lead).filter(|lead| !lead.is_nothing()), Some(&approach.run).filter(|run| !run.is_nothing()));
        if let Some((curve, effort_m)) =
            quickest_join(space, (before, &start.ahead(lead.travel_m)), (&approach.from, after), limit_m - runs_m, 6)
        {
            // A later pair must be clearly better to be worth the checks.
            limit_m = 0.97 * (runs_m + effort_m);
            let pieces = [*lead].into_iter().chain(curve.pieces().iter().copied()).chain([approach.run]);
            best = Some((Path::of(*start, pieces), approach.goal));
        }
    }
    best
}
