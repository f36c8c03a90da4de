//! The best order and directions for a few rows: a generalised travelling salesman's problem, which Held and Karp's dynamic
//! programme solves exactly. A robot solves it afresh at each turn, for the next rows of its share.

use crate::field::{Pass, PassKind, lower};
use crate::geometry::dubins::dubins_curves;
use crate::geometry::{Piece, Pose, wrap_rad};
use crate::planning::VehicleModel;

/// Beyond this many turning radii a trip is no single curve, and winds by this factor.
const FURTHEST_TURN_TURNS: f64 = 12.0;
const WINDING: f64 = 1.25;
/// A turn with two changes of gear is this many times as long as the arcs that make it.
const SHUNTING: f64 = 1.1;

/// Where the machine enters a row and where it leaves, for a run up it and for a run down it.
pub type Runs = [[Pose; 2]; 2];

/// The axle's poses at both ends of what is left of a pass. A lap has one direction, and a cut into a corner is backed out of.
pub fn runs(pass: &Pass, ahead_m: f64) -> Runs {
    let [up, down] = [1.0, -1.0].map(|direction| {
        let axle_at = |cutter_m: f64| pass.course.pose_at(cutter_m - direction * ahead_m, direction);
        [pass.front_m(direction), pass.front_m(-direction)].map(axle_at)
    });
    match pass.kind {
        PassKind::Row => [up, down],
        PassKind::Lap => [up; 2],
        PassKind::Corner => [[up[0], pass.course.pose_at(pass.left.middle_m() - ahead_m, 1.0)]; 2],
    }
}

/// For each row and direction, the least effort of all the turns that follow if it is cut first: through the other rows,
/// and then to any one of `onward`, if there are any. The work doubles with each row.
pub fn efforts_after_m(model: &VehicleModel, rows: &[Runs], onward: &[Pose]) -> Vec<[f64; 2]> {
    let (runs, count) = (rows.as_flattened(), 2 * rows.len());
    // A line for each run that is turned into, so that the innermost loop reads on without a branch.
    let turn_m = |pair: usize| match (pair / count, pair % count) {
        (to, from) if from / 2 == to / 2 => f64::INFINITY,
        (to, from) => turn_effort_m(model, &runs[from][1], &runs[to][0]),
    };
    let turns_m: Vec<f64> = (0..count * count).map(turn_m).collect();
    let last_m = |run: &[Pose; 2]| onward.iter().map(|to| turn_effort_m(model, &run[1], to)).reduce(f64::min);
    // For each set of rows that are left, and each run that has just been driven.
    let mut least_m: Vec<f64> = runs.iter().map(|run| last_m(run).unwrap_or(0.0)).collect();
    least_m.resize(count << rows.len(), f64::INFINITY);
    for left in 1..1_usize << rows.len() {
        let (known_m, new_m) = least_m.split_at_mut(left * count);
        for row in (0..rows.len()).filter(|row| left >> row & 1 == 1) {
            let [up, down] =
                [2 * row, 2 * row + 1].map(|to| (known_m[(left ^ 1 << row) * count + to], &turns_m[to * count..]));
            for ((least_m, up_m), down_m) in new_m[..count].iter_mut().zip(up.1).zip(down.1) {
                *least_m = lower(*least_m, lower(up_m + up.0, down_m + down.0));
            }
        }
    }
    let others = |row: usize| ((1 << rows.len()) - 1) ^ 1 << row;
    (0..rows.len()).map(|row| [0, 1].map(|run| least_m[others(row) * count + 2 * row + run])).collect()
}

/// About the effort of a way between two poses, in the metres of [`VehicleModel::effort_m`], with nothing in the way.
pub fn turn_effort_m(model: &VehicleModel, from: &Pose, to: &Pose) -> f64 {
    let (local, turn_rad) = (from.to_local(to.at), from.turn_to_rad(to));
    let (apart_m, furthest_m) = (local.length(), FURTHEST_TURN_TURNS * model.turn_m());
    if apart_m > furthest_m {
        let turning_rad = local.angle_rad().abs() + wrap_rad(turn_rad - local.angle_rad()).abs();
        return furthest_m + turning_rad * model.turn_m() + WINDING * (apart_m - furthest_m);
    }
    let mut least_m = f64::INFINITY;
    let radius_m = model.u_turn_radius_m(local.y.abs()).unwrap_or(model.radius_m);
    dubins_curves(from, to, radius_m, |curve| {
        if curve.length_m() < least_m {
            least_m = least_m.min(model.steered_effort_m(curve.pieces()));
        }
    });
    if model.spins {
        let [first, last] = [local.angle_rad(), wrap_rad(turn_rad - local.angle_rad())].map(Piece::spin);
        least_m = least_m.min(model.effort_m(&[first, Piece::straight(apart_m), last]));
    } else if model.reverses {
        let third_m = SHUNTING * libm::hypot(turn_rad * model.radius_m, local.x).max(apart_m) / 3.0;
        let arc = |gear: f64| Piece::arc(gear * third_m, gear * turn_rad / (3.0 * third_m.max(f64::MIN_POSITIVE)));
        least_m = least_m.min(model.steered_effort_m(&[1.0, -1.0, 1.0].map(arc)));
    }
    least_m
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::scene::import::Machine;
    use crate::testing::{pose, seeded};

    /// Tries every order, and every direction of each row.
    fn least_m(model: &VehicleModel, from: &Pose, rows: &[Runs], onward: &Pose) -> f64 {
        let via_m = |(row, [entry, exit]): (usize, [Pose; 2])| {
            let others = [&rows[..row], &rows[row + 1..]].concat();
            turn_effort_m(model, from, &entry) + least_m(model, &exit, &others, onward)
        };
        let firsts = rows.iter().enumerate().flat_map(|(row, runs)| runs.map(|run| (row, run)));
        firsts.map(via_m).reduce(f64::min).unwrap_or_else(|| turn_effort_m(model, from, onward))
    }

    #[test]
    fn the_programme_finds_what_trying_every_order_and_direction_finds() {
        let mut rng = seeded(3);
        for machine in [Machine::Harvester, Machine::Combine, Machine::Mower] {
            let (model, onward) = (machine.preset().robot.model(), pose(-9.0, 40.0, 0.0));
            let row = |line: u32| {
                let y_m = 0.8 * model.radius_m * f64::from(line);
                let [low, high] = [0.0, 60.0].map(|x_m| pose(x_m + rng.random_range(0.0..15.0), y_m, 0.0));
                [[low, high], [high.flipped(), low.flipped()]]
            };
            let rows: Vec<Runs> = (0..5).map(row).collect();
            for (run, effort_m) in efforts_after_m(&model, &rows, &[onward])[0].into_iter().enumerate() {
                assert!((effort_m - least_m(&model, &rows[0][run][1], &rows[1..], &onward)).abs() < 1e-9);
            }
        }
    }
}
