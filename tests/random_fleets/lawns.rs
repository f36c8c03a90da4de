//! Lawns that are mown up to the fence by unlike mowers, some of which steer like cars, with either tracker.

use std::fmt::Write;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Case, Harm, Rng};

const MOWERS: [&str; 4] = [
    "drive: Differential(track_m: 0.4), body: (ahead_m: 0.42, behind_m: 0.22, width_m: 0.52)",
    "drive: Differential(track_m: 0.3), body: (ahead_m: 0.4, behind_m: 0.12, width_m: 0.36)",
    "drive: Car(wheelbase_m: 0.38, max_steer_deg: 38, steer_deg_per_s: 80), body: (ahead_m: 0.46, behind_m: 0.1, width_m: 0.34)",
    "drive: Car(wheelbase_m: 0.32, max_steer_deg: 42, steer_deg_per_s: 120), body: (ahead_m: 0.42, behind_m: 0.12, width_m: 0.36)",
];

pub fn draw(rng: &mut Rng) -> Option<Case> {
    let (wide_m, deep_m) = (rng.random_range(9.0..13.0), rng.random_range(6.0..9.0));
    let [east_m, west_m, dent_m] = [(); 3].map(|()| rng.random_range(0.0..2.0));
    let fence = format!(
        "({wide_m:.2}, 0), ({:.2}, {deep_m:.2}), ({:.2}, {:.2}), ({west_m:.2}, {deep_m:.2}), (0, 0)",
        wide_m - east_m,
        wide_m / 2.0,
        deep_m - dent_m
    );
    let mut robots = String::new();
    for place in 0..rng.random_range(1..4) {
        writeln!(
            robots,
            "(at: ({}, -2.5), {}, cutter: (ahead_m: 0.18, width_m: 0.32), tracker: (kind: {}),
              speed: (harvest_mps: 0.4, travel_mps: 0.8, accel_mps2: 0.8),
              battery: (capacity_wh: {:.1}, drive_wh_per_m: 0.015, harvest_wh_per_m: 0.02, idle_w: 1)),",
            1 + 2 * place,
            MOWERS.choose(rng)?,
            ["Backstepping", "Backstepping", "PurePursuit"].choose(rng)?,
            rng.random_range(4.0..12.0),
        )
        .ok()?;
    }
    let text = format!(
        "Scene(version: 2,
ground: [{fence}, (0, -4), ({wide_m:.2}, -4)],
field: (boundary: [{fence}], margin_m: 0.25, headland_m: 1.2, row_width_m: 0.3, any_heading: true, trampling: false),
chargers: [(at: (7.5, -2.5), heading_deg: 0, power_w: 120)],
robots: [\n{robots}])\n"
    );
    Some(Case { text, harm: Harm::default(), least_coverage: 0.98, most_trampled: 0.0, most_unreachable_m2: 0.0 })
}
