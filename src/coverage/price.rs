//! What a layout costs the fleet, as metres of row that it could have cut instead. Every layout is priced here.

use super::Slopes;
use super::order::runs;
use super::sweep::sweep_order;
use crate::field::{Block, DrivingCosts, Pass, PassKind, Trips};
use crate::geometry::{Point, Pose};
use crate::planning::VehicleModel;

/// A trip between two passes is about this many times the straight line.
const WINDING: f64 = 1.25;
/// A machine that turns wide skips rows, but no more than this many on average, and so meets their stagger as many times.
const MOST_ROWS_SKIPPED: f64 = 2.5;
/// Lining up for a cut into a corner, and backing out of it, takes as long as this many turns more.
const SHUNTING_TURNS: f64 = 1.5;
/// Harvesters that have no lap in the last round are idle for this share of it.
const IDLE_SHARE: f64 = 0.6;
/// This many rows stand for all in the trips to the chargers.
const ROWS_SAMPLED: usize = 48;

pub struct Tariff<'a> {
    pub costs: DrivingCosts,
    pub model: &'a VehicleModel,
    pub trips: &'a Trips,
    pub slopes: Slopes<'a>,
    pub harvesters: usize,
    /// Where the work begins.
    pub gate: Point,
    /// What a narrow headland adds to the turn into each row.
    pub cramped_m: f64,
}

impl Tariff<'_> {
    /// For one field's passes. The blocks' rows count from the first of them.
    pub fn price_m(&self, passes: &[Pass], blocks: &[Block]) -> f64 {
        let cutting_m: f64 = passes.iter().map(|pass| self.pass_m(pass)).sum();
        cutting_m + self.links_m(passes, blocks) + self.trips_m(passes) + self.idle_m(passes)
    }

    /// For a pass itself, without the way to it.
    pub fn pass_m(&self, pass: &Pass) -> f64 {
        let (length_m, DrivingCosts { turn_m, empty_m_per_m, .. }) = (pass.whole.length_m(), self.costs);
        let backing_m = length_m.min(5.0 * self.model.turn_m());
        let shunting_m = match pass.kind {
            PassKind::Corner => SHUNTING_TURNS * turn_m + empty_m_per_m * backing_m,
            PassKind::Row => self.cramped_m,
            PassKind::Lap => 0.0,
        };
        length_m + shunting_m + self.slopes.pass_m(pass)
    }

    /// The laps in turn, and then the sweep from its better end, with the best direction for each row.
    fn links_m(&self, passes: &[Pass], blocks: &[Block]) -> f64 {
        let is_lap = |pass: &usize| passes[*pass].kind == PassKind::Lap;
        let (laps, mut sweep) = ((0..passes.len()).filter(is_lap), sweep_order(passes, blocks));
        sweep.retain(|pass| !is_lap(pass));
        let skipped = |pass: &Pass| {
            let width_m = blocks.first().filter(|_| pass.kind == PassKind::Row).map(|block| block.row_width_m);
            width_m.map_or(1.0, |width_m| (2.0 * self.model.radius_m / width_m).clamp(1.0, MOST_ROWS_SKIPPED))
        };
        let along = |order: &mut dyn Iterator<Item = usize>| {
            let exits = order.fold([(Pose::new(self.gate, 0.0), 0.0); 2], |exits, pass| {
                let pass = &passes[pass];
                runs(pass, 0.0).map(|[entry, exit]| {
                    let via = |(from, so_far_m): (Pose, f64)| so_far_m + self.link_m(&from, &entry, skipped(pass));
                    (exit, via(exits[0]).min(via(exits[1])))
                })
            });
            exits[0].1.min(exits[1].1)
        };
        let forward_m = along(&mut laps.clone().chain(sweep.iter().copied()));
        forward_m.min(along(&mut laps.chain(sweep.iter().rev().copied())))
    }

    fn link_m(&self, from: &Pose, to: &Pose, skipped: f64) -> f64 {
        let (Point { x, y }, room_m) = (from.to_local(to.at), 2.0 * self.model.turn_m());
        let (turn_m, is_beside) = (self.costs.turn_m, y.abs() < room_m);
        if is_beside && (0.0..room_m).contains(&x) && from.facing().dot(to.facing()) > 0.99 {
            return turn_m / 4.0;
        }
        let empty_m = if is_beside { skipped * x.abs() } else { WINDING * libm::hypot(x, y.abs() - room_m) };
        turn_m + self.costs.empty_m_per_m * empty_m
    }

    fn trips_m(&self, passes: &[Pass]) -> f64 {
        let sampled = passes.iter().step_by(passes.len() / ROWS_SAMPLED + 1).filter(|pass| pass.kind == PassKind::Row);
        let (rows_m, weighted_m2) = sampled.fold((0.0, 0.0), |(rows_m, weighted_m2), row| {
            let [low_m, high_m] = row.ends_of(row.whole).map(|end| self.trips.trip_m(end));
            (rows_m + row.whole.length_m(), weighted_m2 + row.whole.length_m() * low_m.min(high_m))
        });
        self.costs.trips_m_per_m * weighted_m2 / f64::max(rows_m, f64::MIN_POSITIVE)
    }

    /// The rows wait for the last lap.
    fn idle_m(&self, passes: &[Pass]) -> f64 {
        let laps: Vec<&Pass> =
            passes.iter().filter(|pass| pass.opens && pass.after.is_empty() && pass.kind == PassKind::Lap).collect();
        let idle = laps.len().next_multiple_of(self.harvesters.max(1)) - laps.len();
        laps.last().map_or(0.0, |last| IDLE_SHARE * idle as f64 * last.whole.length_m())
    }
}
