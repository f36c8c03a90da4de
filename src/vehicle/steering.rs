//! Wheels that take time to turn.
//!
//! Paths are made of arcs, whose curvature jumps at each join. A car with a steering rate drives a clothoid through the
//! join instead, centred on it so that the heading comes out right, and no faster than its wheels can follow. Where there
//! is no room to leave the arcs by that little, it stops at the join and steers standing.

use super::{PLANNED_SHARE, Stage, TICK_S};
use crate::geometry::{Piece, Pose};

/// A clothoid that does not fit is halved this often before the robot stops instead.
const HALVINGS: i32 = 3;
/// A smaller departure from the arcs is within any margin.
const NEGLIGIBLE_M: f64 = 0.002;
/// A jump that the wheels make in this share of a tick needs no clothoid.
const NEGLIGIBLE_TICKS: f64 = 0.1;
/// While the tracker closes a gap, it swings a corner out by up to this many times that gap.
const SWING_GAPS: f64 = 2.0;
/// Room for a gap that is being closed is looked for in up to this many stretches, each with less.
const SETTLING_CHECKS: f64 = 8.0;
/// A stage is slowed only if the wheels lag by more than this share, which plans keep in hand.
const TOLERATED_SHARE: f64 = 0.95;

#[derive(Clone, Copy, Debug)]
pub struct SteeringRate {
    pub wheelbase_m: f64,
    pub rad_per_s: f64,
}

impl SteeringRate {
    /// The change of curvature that plans count on in a second. It is least about straight ahead.
    pub fn planned_per_m_s(&self) -> f64 {
        PLANNED_SHARE * self.rad_per_s / self.wheelbase_m
    }

    /// The curvature after a tick of steering from `now_per_m` towards `wanted_per_m`.
    pub fn turned(&self, now_per_m: f64, wanted_per_m: f64) -> f64 {
        let most_rad = self.rad_per_s * TICK_S;
        if (wanted_per_m - now_per_m).abs() * self.wheelbase_m <= most_rad {
            return wanted_per_m;
        }
        let [now_rad, wanted_rad] = [now_per_m, wanted_per_m].map(|per_m| libm::atan(per_m * self.wheelbase_m));
        libm::tan(wanted_rad.clamp(now_rad - most_rad, now_rad + most_rad)) / self.wheelbase_m
    }
}

/// An even change of curvature about a join.
#[derive(Clone, Copy, Debug)]
struct Clothoid {
    /// The leg's progress at the join.
    at_m: f64,
    half_m: f64,
    change_per_m: f64,
}

/// The clothoids of one leg, in order.
#[derive(Clone, Debug, Default)]
pub struct Clothoids {
    all: Vec<Clothoid>,
    longest_half_m: f64,
}

/// How far a robot may leave its arcs.
pub struct Leeway<'a> {
    /// The gap across the path that one clothoid may leave for the tracker. All together may leave twice that.
    pub gap_m: f64,
    /// What may be left of it at the end of a leg. The next leg is planned as if there were none.
    pub last_gap_m: f64,
    /// The distance in which the tracker takes about two thirds off a gap.
    pub settling_m: f64,
    /// From the reference point to the furthest corner.
    pub reach_m: f64,
    /// Whether the robot has so much room all round, all along a piece. A cutter is thin, and would miss a post between two poses.
    pub has_room: &'a dyn Fn(&Pose, &Piece, f64) -> bool,
}

impl Clothoids {
    /// Eases every join of `stages`, and marks those where the robot has to stop instead.
    pub fn fit(stages: &mut [Stage], rate: SteeringRate, leeway: &Leeway) -> Self {
        let (mut all, mut gap) = (Vec::new(), Gap::default());
        let mut run = 0..0;
        for join in 0..stages.len() {
            if join == run.end {
                run = join..join + stages[join..].iter().take_while(|each| each.gear() == stages[join].gear()).count();
                continue;
            }
            let (before, after) = (&stages[join - 1], &stages[join]);
            let (at_m, change_per_m) = (after.from_m, after.curvature_per_m() - before.curvature_per_m());
            let steer_s = change_per_m.abs() / rate.planned_per_m_s();
            if steer_s < NEGLIGIBLE_TICKS * TICK_S {
                continue;
            }
            let longest_m = (steer_s * after.top_mps.max(before.top_mps) / 2.0)
                .min((6.0 * leeway.gap_m / change_per_m.abs()).sqrt())
                .min(at_m - stages[run.start].from_m)
                .min(stages[run.end - 1].to_m - at_m);
            let mut clothoids = (0..=HALVINGS)
                .map(|halvings| Clothoid { at_m, half_m: longest_m / 2.0_f64.powi(halvings), change_per_m })
                .take_while(|clothoid| clothoid.half_m > NEGLIGIBLE_M);
            match clothoids.find(|clothoid| clothoid.fits(stages, gap, leeway)) {
                Some(clothoid) => {
                    gap = gap.after(&clothoid, leeway);
                    all.push(clothoid);
                }
                None => stages[join - 1].stops_to_steer = true,
            }
        }
        Self { longest_half_m: all.iter().map(|clothoid| clothoid.half_m).fold(0.0, f64::max), all }
    }

    /// `stages`, split and slowed where the wheels could not keep up, and with the room that they need beside the arcs.
    pub fn paced(&self, stages: &[Stage], rate: SteeringRate, reach_m: f64) -> Vec<Stage> {
        let mut paced: Vec<Stage> = Vec::with_capacity(stages.len());
        for stage in stages {
            let near = || self.touching(stage.from_m, stage.to_m);
            let edges_m = near().flat_map(|each| [each.at_m - each.half_m, each.at_m + each.half_m]);
            let mut ends_m: Vec<f64> = edges_m.filter(|&m| m > stage.from_m + 1e-6 && m < stage.to_m - 1e-6).collect();
            ends_m.sort_by(f64::total_cmp);
            ends_m.dedup_by(|a, b| *a - *b < 1e-6);
            let stray_m = near().map(|each| each.stray_m(reach_m)).fold(0.0, f64::max);
            let mut parts: Vec<(f64, f64, f64)> = Vec::new();
            for to_m in ends_m.into_iter().chain([stage.to_m]) {
                let from_m = parts.last().map_or(stage.from_m, |part| part.1);
                let here = self.touching((from_m + to_m) / 2.0, (from_m + to_m) / 2.0);
                let most_mps =
                    rate.planned_per_m_s() / here.map(|each| each.change_per_m / each.half_m / 2.0).sum::<f64>().abs();
                let top_mps = if most_mps < TOLERATED_SHARE * stage.top_mps { most_mps } else { stage.top_mps };
                match parts.last_mut() {
                    Some(part) if part.2 == top_mps => part.1 = to_m,
                    _ => parts.push((from_m, to_m, top_mps)),
                }
            }
            paced.extend(parts.into_iter().map(|(from_m, to_m, top_mps)| Stage {
                top_mps,
                stray_m,
                ..stage.part(from_m, to_m)
            }));
        }
        paced
    }

    /// What the clothoids add to the arcs' curvature at `progress_m`, and to their heading in forward gear.
    pub fn easing_at(&self, progress_m: f64) -> (f64, f64) {
        self.touching(progress_m, progress_m).fold((0.0, 0.0), |(per_m, heading_rad), each| {
            let (past_m, slope) = (progress_m - each.at_m, each.change_per_m / (2.0 * each.half_m));
            let into_m = each.half_m - past_m.abs();
            (per_m + slope * if past_m < 0.0 { into_m } else { -into_m }, heading_rad + slope * into_m.powi(2) / 2.0)
        })
    }

    fn touching(&self, from_m: f64, to_m: f64) -> impl Iterator<Item = &Clothoid> {
        let first = self.all.partition_point(|each| each.at_m < from_m - self.longest_half_m);
        let near = self.all[first..].iter().take_while(move |each| each.at_m <= to_m + self.longest_half_m);
        near.filter(move |each| each.at_m - each.half_m < to_m && from_m < each.at_m + each.half_m)
    }
}

impl Clothoid {
    /// How far to the left of the arcs it ends.
    fn gap_m(&self) -> f64 {
        self.change_per_m * self.half_m.powi(2) / 6.0
    }

    /// How far a corner `reach_m` from the axle is from where the arcs have it, at the join.
    fn stray_m(&self, reach_m: f64) -> f64 {
        self.gap_m().abs() + reach_m * self.change_per_m.abs() * self.half_m / 4.0
    }

    /// Whether there is room for it, and for the gap that it and the clothoids before it leave until that is closed.
    fn fits(&self, stages: &[Stage], before: Gap, leeway: &Leeway) -> bool {
        let (stray_m, after) = (self.stray_m(leeway.reach_m), before.after(self, leeway));
        if stray_m < NEGLIGIBLE_M {
            return true;
        }
        let has_room = |from_m: f64, to_m: f64, stray_m: f64| {
            let ahead = &stages[stages.partition_point(|stage| stage.to_m <= from_m)..];
            ahead.iter().take_while(|stage| stage.from_m < to_m).all(|stage| {
                let part = stage.part(from_m.max(stage.from_m), to_m.min(stage.to_m));
                (leeway.has_room)(&part.start, &part.piece, stray_m)
            })
        };
        let at_m = |share: f64| self.at_m + share * self.half_m;
        let stray_at_m = |share: f64| {
            let gap_m = before.left_at_m(at_m(share), leeway).abs() + self.gap_m().abs() * share.max(0.0);
            stray_m * (1.0 - share.abs()).powi(2) + SWING_GAPS * gap_m
        };
        let has_room_within =
            |ends: &[f64]| has_room(at_m(ends[0]), at_m(ends[1]), stray_at_m(ends[0]).max(stray_at_m(ends[1])));
        let closing_m = leeway.settling_m * libm::log(after.left_m.abs() / NEGLIGIBLE_M).max(0.0);
        let checks = (closing_m / leeway.reach_m * 2.0).ceil().min(SETTLING_CHECKS);
        let has_room_to_settle = |check: u32| {
            let [from_m, to_m] = [check, check + 1].map(|check| after.at_m + closing_m * f64::from(check) / checks);
            has_room(from_m, to_m, SWING_GAPS * after.left_at_m(from_m, leeway).abs())
        };
        after.left_m.abs() <= 2.0 * leeway.gap_m + 1e-9
            && stages.last().is_none_or(|last| after.left_at_m(last.to_m, leeway).abs() <= leeway.last_gap_m)
            && [-1.0, -0.5, -0.25, 0.0, 0.25, 0.5, 1.0].windows(2).all(has_room_within)
            && (0..checks as u32).all(has_room_to_settle)
    }
}

/// How far to the left of its arcs the clothoids so far have put the robot, and where the last of them ends.
#[derive(Clone, Copy, Default)]
struct Gap {
    left_m: f64,
    at_m: f64,
}

impl Gap {
    fn left_at_m(self, progress_m: f64, leeway: &Leeway) -> f64 {
        self.left_m * libm::exp(-(progress_m - self.at_m).max(0.0) / leeway.settling_m)
    }

    fn after(self, clothoid: &Clothoid, leeway: &Leeway) -> Self {
        let at_m = clothoid.at_m + clothoid.half_m;
        Self { left_m: self.left_at_m(at_m, leeway) + clothoid.gap_m(), at_m }
    }
}
