//! Joining and leaving a lap or a curved row half way. Its swath may be all the bare ground there is, and it bends, so
//! a robot keeps to the pass's own track until it has room to turn off.

use crate::field::{Course, Foreseen, PassKind};
use crate::fleet::tuning::{LANE_CHANGE_RADII, LAP_JUNCTION_TURNS, LAP_TURN_OFF_RAD};
use crate::fleet::{Ego, Refusal, Wayfinder};
use crate::geometry::dubins::dubins_curves;
use crate::geometry::{Path, Piece, Pose};
use crate::planning::{RouteBudget, Space};

/// Over the straight distance. A longer curve has a loop in it.
const LONGEST_LANE_CHANGE: f64 = 1.2;
const STEPS_BEFORE_LAP: u32 = 12;

/// Places behind `along_m` at which a robot that drives the lap in `direction` can join or leave it: the nearest with room
/// to turn, and the lap's beginning.
pub fn junctions_m(space: &Space, lap: usize, along_m: f64, direction: f64) -> Vec<f64> {
    let pass = &space.crop.passes()[lap];
    let first_m =
        if direction > 0.0 { pass.whole.low_m } else { pass.whole.high_m } - direction * space.model.cuts_ahead_m();
    let (behind_m, step_m) = ((direction * (along_m - first_m)).max(0.0), LAP_JUNCTION_TURNS * space.model.turn_m());
    let has_room = |along_m: &f64| {
        let pose = pass.course.pose_at(*along_m, direction);
        space.fits(&pose) && space.can_turn(&pose, -1.0, LAP_TURN_OFF_RAD)
    };
    let nearest_m =
        (0..(behind_m / step_m) as u32).map(|step| along_m - direction * f64::from(step) * step_m).find(has_room);
    // A lap is planned as if slivers barred no way, so one may stand at its very beginning.
    let first_m = along_m - direction * behind_m;
    let mut before_m = (0..STEPS_BEFORE_LAP).map(|step| first_m - direction * f64::from(step) * step_m / 8.0);
    let open_m =
        before_m.find(|&along_m| space.axle_passes(&pass.course.pose_at(along_m, direction), &Piece::straight(0.0)));
    nearest_m.into_iter().chain([open_m.unwrap_or(first_m)]).collect()
}

/// A gentle S forward from a pose onto a lap, short of `along_m`, and the place at which it joins.
pub fn lane_change(space: &Space, from: &Pose, course: &Course, along_m: f64) -> Option<(Path, f64)> {
    let joins_m = (0..4).map(|step| along_m - f64::from(step) * space.model.turn_m() / 2.0);
    joins_m.flat_map(|join_m| LANE_CHANGE_RADII.map(|radii| (join_m, radii))).find_map(|(join_m, radii)| {
        let (to, mut found) = (course.pose_at(join_m, 1.0), None);
        dubins_curves(from, &to, radii * space.model.radius_m, |curve| {
            if curve.length_m() < LONGEST_LANE_CHANGE * from.at.distance_m(to.at)
                && space.lets_pass(from, curve.pieces())
            {
                found = Some((Path::of(*from, curve.pieces().iter().copied()), join_m));
            }
        });
        found
    })
}

/// For a robot that stands on a lap or a curved row, the ways back along it to each junction.
pub fn back_along_lap(ego: &Ego, start: Pose, foreseen: Option<Foreseen>) -> Vec<Path> {
    let (space, crop) = (ego.space().foreseeing(foreseen), &ego.land.crop);
    let laps = crop
        .passes_through(start.at)
        .filter(|&pass| ego.spec.model.reverses && !crop.passes()[pass].course.is_straight());
    let mut places = laps.filter_map(|lap| Some((lap, *crop.passes()[lap].course.places_of(&start).first()?)));
    let Some((lap, (along_m, direction))) = places.next() else { return Vec::new() };
    let course: &Course = &crop.passes()[lap].course;
    let eased = space.eased_for(&start);
    let is_clear = |path: &Path| path.placed().all(|(from, piece)| eased.body_passes(&from, &piece));
    let back_to = |junction_m: f64| course.path(start, along_m, direction, direction * (junction_m - along_m));
    junctions_m(&space, lap, along_m, direction)
        .into_iter()
        .map(back_to)
        .filter(|path| !path.pieces().is_empty() && is_clear(path))
        .collect()
}

/// The trip to a lap that begins where another ends, deep in a spiral: along those before it, from the last that the router finds.
pub fn along_earlier_laps(finder: &mut Wayfinder, entry: Pose) -> Result<Path, Refusal> {
    let (ego, mut back) = (finder.ego, Path::new(entry));
    for _ in 0..ego.land.crop.count(PassKind::Lap) {
        back.extend(back_along_lap(&ego, back.end(), None).last().ok_or(Refusal::NoWay)?.pieces());
        if let Some((mut path, _)) =
            finder.context.router.route(&ego.space(), &ego.pose(), &[back.end()], RouteBudget::Quick)
        {
            path.extend(back.reversed().pieces());
            return if ego.is_clear_of(&ego.others(), &path) { Ok(path) } else { Err(Refusal::InTheWay(path)) };
        }
    }
    Err(Refusal::NoWay)
}
