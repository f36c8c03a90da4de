//! A robot that a person has left in standing crop takes the shortest way out, whatever that tramples.

use super::Proposal;
use super::lap::back_along_lap;
use crate::fleet::{Duty, Ego, LegKind, Refusal};
use crate::geometry::{Path, Piece};

/// Runs are tried in steps of half a turning radius, up to this many.
const MOST_STEPS: u32 = 2000;
/// A way out may begin with a turn through this angle.
const TURN_RAD: f64 = 1.5;

/// In the bend of a pass the axle touches crop too, but there the way out is back along the pass.
pub fn stands_in_crop(ego: &Ego) -> bool {
    !ego.space().axle_passes(&ego.pose(), &Piece::straight(0.0)) && back_along_lap(ego, ego.pose(), None).is_empty()
}

pub fn way_out(ego: &Ego) -> Result<Proposal, Refusal> {
    let (others, here, model) = (ego.others(), ego.pose(), ego.spec.model);
    let space = ego.space().among(&others).eased_for(&here);
    let gears: &[f64] = if model.reverses { &[-1.0, 1.0] } else { &[1.0] };
    let step_m = model.turn_m() / 2.0;
    let runs_m = (1..MOST_STEPS).flat_map(|step| gears.iter().map(move |gear| gear * f64::from(step) * step_m));
    let way_out = |run_m: f64, side: f64| {
        let turn_m = run_m.clamp(-TURN_RAD * model.radius_m, TURN_RAD * model.radius_m);
        Path::of(here, [Piece::arc(turn_m, side / model.radius_m), Piece::straight(run_m - turn_m)])
    };
    let mut paths = runs_m.flat_map(|run_m| [0.0, 1.0, -1.0].map(|side| way_out(run_m, side)));
    let is_free =
        |path: &Path| space.fits(&path.end()) && path.placed().all(|(from, piece)| space.body_passes(&from, &piece));
    let path = paths.find(is_free).ok_or(Refusal::NoWay)?;
    Ok(Proposal::new(ego.leg(&path, &[], &[]), LegKind::Escape, Duty::Free))
}
