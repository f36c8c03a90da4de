//! The ground that a body covers while it drives along an arc.

use super::{Body, Piece, Point, Pose, Rect};

/// The largest turn for which one rectangle is a useful stand-in for the swept ground.
pub const CHUNK_TURN_RAD: f64 = 0.5;

/// A rectangle that holds the body at every moment of `piece`. It is exact for a straight piece.
pub fn swept_rect(body: &Body, start: &Pose, piece: &Piece) -> Rect {
    enclose(body, &piece.part(0.5).end_from(start), piece)
}

fn enclose(body: &Body, middle: &Pose, piece: &Piece) -> Rect {
    let (travel_m, turn_rad) = (piece.travel_m.abs() / 2.0, piece.turn_rad.abs() / 2.0);
    let arm_m = body.ahead_m.max(body.behind_m);
    let mut rect = body.at(middle);
    rect.half = rect.half + Point::new(travel_m + turn_rad * body.width_m / 2.0, turn_rad * (arm_m + travel_m / 2.0));
    rect
}

/// Whether the body, driven along `piece`, meets what `touches` tests for.
///
/// Halves the piece until its rectangle is clear, the body itself touches, or the rectangle is within
/// `tolerance_m` of the body's path. So no step size can jump a thin wall.
pub fn sweep_touches(
    body: &Body,
    start: &Pose,
    piece: &Piece,
    tolerance_m: f64,
    touches: &impl Fn(&Rect) -> bool,
) -> bool {
    let half = piece.part(0.5);
    let middle = half.end_from(start);
    if !touches(&enclose(body, &middle, piece)) {
        return false;
    }
    if piece.turn_rad == 0.0 || touches(&body.at(&middle)) {
        return true;
    }
    let slack_m = half.turn_rad.abs() * (body.reach_m() + half.travel_m.abs());
    slack_m <= tolerance_m
        || sweep_touches(body, start, &half, tolerance_m, touches)
        || sweep_touches(body, &middle, &half, tolerance_m, touches)
}
