//! Keeping station: a cart's reference is held level with the spout, and its own tracker does the rest.
//!
//! This only ever holds a cart back on a leg that traffic has cleared, so it cannot cause a collision.

use crate::fleet::tuning::STATION_PATIENCE_S;
use crate::geometry::Piece;
use crate::vehicle::{Follower, TICK_S};

const RUN_UP_M: f64 = 15.0;

#[derive(Clone, Debug)]
pub struct Convoy {
    pub harvester: usize,
    /// Readings of the harvester's odometer, each with that of the cart's when it is under the spout.
    marks_m: Vec<(f64, f64)>,
    /// How long the harvester has neither driven nor poured.
    stood_s: f64,
}

impl Convoy {
    /// The lane begins where the odometers read `cart_m` and `harvester_m`. Each piece has the harvester's reading at its end.
    pub fn new<'a>(
        harvester: usize,
        mut cart_m: f64,
        harvester_m: f64,
        pieces: impl Iterator<Item = (&'a Piece, f64)>,
    ) -> Self {
        let mut marks_m = vec![(harvester_m, cart_m)];
        marks_m.extend(pieces.map(|(piece, harvester_m)| {
            cart_m += piece.travel_m;
            (harvester_m, cart_m)
        }));
        Self { harvester, marks_m, stood_s: 0.0 }
    }

    /// Holds the cart back for this tick. Returns false once the harvester has stood too long without pouring.
    pub fn hold(&mut self, cart: &mut Follower, harvester: &Follower, is_pouring: bool) -> bool {
        let (harvester_m, first) = (harvester.odometer_m, self.marks_m[0]);
        let next = self.marks_m.partition_point(|mark| mark.0 <= harvester_m);
        let (from, slope) = match (next.checked_sub(1).map(|before| self.marks_m[before]), self.marks_m.get(next)) {
            (Some(from), Some(to)) => (from, (to.1 - from.1) / (to.0 - from.0)),
            (from, _) => (from.unwrap_or(first), 1.0),
        };
        // While the harvester is far behind, the cart may come up to where it has room to gather speed.
        let (level_m, waiting_m) = (from.1 + slope * (harvester_m - from.0), first.1 - RUN_UP_M);
        let (station_m, speed_mps) =
            if level_m < waiting_m { (waiting_m, 0.0) } else { (level_m, slope * harvester.speed_mps()) };
        let held_m = cart.cleared_to_keep_pace_m(cart.progress_m() + station_m - cart.odometer_m, speed_mps);
        cart.cleared_m = cart.cleared_m.min(held_m);
        self.stood_s = if harvester.speed_mps() > 0.0 || is_pouring { 0.0 } else { self.stood_s + TICK_S };
        self.stood_s < STATION_PATIENCE_S
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Pose;
    use crate::vehicle::{Drive, Leg, Limits, Speed};

    #[test]
    fn a_cart_stops_keeping_station_by_a_harvester_that_stands_however_it_moves_itself() {
        let (lane, start) = (Piece::straight(500.0), Pose::new(Default::default(), 0.0));
        let (harvester, mut cart) = (Follower::at_rest(start), Follower::at_rest(start));
        let limits = Limits::new(&Drive::default(), &Speed::default());
        cart.begin(Leg::new(start, [(lane, false)].into_iter(), &limits, 1.0, 3.0));
        // Its station is far ahead, so the cart drives all the time.
        let mut convoy = Convoy::new(0, 400.0, 0.0, [(&lane, 500.0)].into_iter());
        let holds = |_: &u32| {
            cart.cleared_m = f64::INFINITY;
            let holds = convoy.hold(&mut cart, &harvester, false);
            let desired = cart.desired;
            cart.advance(&desired, 0.0, 0.0);
            holds
        };
        let held_s = (0..2000).take_while(holds).count() as f64 * TICK_S;
        assert!((held_s - STATION_PATIENCE_S).abs() < 0.2, "{held_s} s");
    }
}
