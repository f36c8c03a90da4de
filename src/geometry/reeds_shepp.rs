//! Reeds–Shepp curves: the shortest ways between two poses for a car that also reverses.
//!
//! Each family is solved once, for a unit radius and a first turn to the left, from the line between the
//! centres of the first and last circles. Mirroring, changing gear and swapping the ends give the rest.
//! Arcs may take either gear, so a family also offers its longer siblings, which help near obstacles.

use std::f64::consts::{FRAC_PI_2, PI};

use super::pose::wrap_rad;
use super::{Curve, Piece, Point, Pose};

/// Signed length on a unit circle, and steering: 1 to the left, 0 straight, −1 to the right.
type Move = (f64, f64);

/// Offers curves that join the poses, the shortest among them. Skips those longer than the limit that `offer` returns.
pub fn reeds_shepp_curves(from: &Pose, to: &Pose, radius_m: f64, mut offer: impl FnMut(Curve) -> f64) {
    let mut limit_m = f64::INFINITY;
    for (start, end, swapped) in [(from, to, false), (to, from, true)] {
        let goal = start.to_local(end.at) * (1.0 / radius_m);
        let facing = end.facing().in_frame(start.facing());
        for (gear, side) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
            let mut emit = |moves: &[Move]| {
                if moves.iter().map(|step| step.0.abs()).sum::<f64>() * radius_m <= limit_m {
                    let piece = |&(length, steer): &Move| Piece::arc(gear * length * radius_m, side * steer / radius_m);
                    let curve = Curve::of(moves.iter().map(piece));
                    limit_m = offer(if swapped { curve.retraced() } else { curve });
                }
            };
            let heading_rad = gear * side * start.turn_to_rad(end);
            let from_centre = Point::new(gear * goal.x, side * goal.y - 1.0);
            let goal_left = Point::new(-gear * side * facing.y, facing.x);
            let circles = Circles::new(from_centre + goal_left, from_centre - goal_left, heading_rad);
            // The other families are their own image when the ends are swapped.
            if !swapped {
                circles.turn_straight_turn(&mut emit);
                circles.three_turns(&mut emit);
                circles.four_turns(&mut emit);
                circles.cusp_at_both_ends(&mut emit);
            }
            circles.cusp_then_straight(&mut emit);
        }
    }
}

/// Distance and bearing from the centre of the start's left circle to the goal's two circles.
struct Circles {
    left: (f64, f64),
    right: (f64, f64),
    heading_rad: f64,
}

impl Circles {
    fn new(left: Point, right: Point, heading_rad: f64) -> Self {
        let polar = |centre: Point| (centre.length(), if centre.length() < 1e-9 { 0.0 } else { centre.angle_rad() });
        Self { left: polar(left), right: polar(right), heading_rad }
    }

    /// The arc that takes the heading from `from_rad` to the goal's.
    fn finish(&self, from_rad: f64, steer: f64) -> Move {
        (wrap_rad(steer * (self.heading_rad - from_rad)), steer)
    }

    fn turn_straight_turn(&self, emit: &mut impl FnMut(&[Move])) {
        let (apart, bearing_rad) = self.left;
        emit(&[(bearing_rad, 1.0), (apart, 0.0), self.finish(bearing_rad, 1.0)]);
        let (apart, bearing_rad) = self.right;
        if apart >= 2.0 {
            let straight = (apart * apart - 4.0).sqrt();
            let first_rad = wrap_rad(bearing_rad + (2.0 / apart).asin());
            emit(&[(first_rad, 1.0), (straight, 0.0), self.finish(first_rad, -1.0)]);
        }
    }

    fn three_turns(&self, emit: &mut impl FnMut(&[Move])) {
        let (apart, bearing_rad) = self.left;
        if apart <= 4.0 {
            let middle_rad = 2.0 * (apart / 4.0).asin();
            let first_rad = wrap_rad(bearing_rad + PI - middle_rad / 2.0);
            emit(&[(first_rad, 1.0), (-middle_rad, -1.0), self.finish(first_rad + middle_rad, 1.0)]);
        }
    }

    fn four_turns(&self, emit: &mut impl FnMut(&[Move])) {
        let (apart, bearing_rad) = self.right;
        if apart <= 2.0 {
            let middle_rad = ((2.0 + apart) / 4.0).acos();
            let first_rad = wrap_rad(bearing_rad + FRAC_PI_2 + middle_rad);
            let last = self.finish(first_rad - 2.0 * middle_rad, -1.0);
            emit(&[(first_rad, 1.0), (middle_rad, -1.0), (-middle_rad, 1.0), last]);
        }
        let cos = (20.0 - apart * apart) / 16.0;
        if (0.0..=1.0).contains(&cos) {
            let middle_rad = cos.acos();
            let first_rad = wrap_rad(bearing_rad + FRAC_PI_2 + (1.0 - cos * cos).sqrt().atan2(2.0 - cos));
            emit(&[(first_rad, 1.0), (-middle_rad, -1.0), (-middle_rad, 1.0), self.finish(first_rad, -1.0)]);
        }
    }

    fn cusp_then_straight(&self, emit: &mut impl FnMut(&[Move])) {
        let quarter_back = (-FRAC_PI_2, -1.0);
        if let Some((first_rad, tangent)) = tangent_behind(self.left) {
            emit(&[(first_rad, 1.0), quarter_back, (2.0 - tangent, 0.0), self.finish(first_rad + FRAC_PI_2, 1.0)]);
        }
        let (apart, bearing_rad) = self.right;
        let first_rad = wrap_rad(bearing_rad + FRAC_PI_2);
        emit(&[(first_rad, 1.0), quarter_back, (2.0 - apart, 0.0), self.finish(first_rad + FRAC_PI_2, -1.0)]);
    }

    fn cusp_at_both_ends(&self, emit: &mut impl FnMut(&[Move])) {
        if let Some((first_rad, tangent)) = tangent_behind(self.right) {
            let last = self.finish(first_rad, -1.0);
            emit(&[(first_rad, 1.0), (-FRAC_PI_2, -1.0), (4.0 - tangent, 0.0), (-FRAC_PI_2, 1.0), last]);
        }
    }
}

/// The first turn after which a circle lies two radii behind, and how far to the right it then lies.
fn tangent_behind((apart, bearing_rad): (f64, f64)) -> Option<(f64, f64)> {
    (apart >= 2.0).then(|| (wrap_rad(bearing_rad + FRAC_PI_2 + (2.0 / apart).asin()), (apart * apart - 4.0).sqrt()))
}
