//! When a robot would be done with a list of rows. Rough beside the look-ahead plan, but quick enough to try
//! many ways of sharing the rows.

use super::Spec;
use crate::field::Crop;
use crate::geometry::{Path, Point};

/// The share of its capacity that a robot usually leaves a charger with when it needs all that it can get.
const USUAL_FILL: f64 = 0.88;
/// A trip across the field is about this much longer than the straight line.
const WINDING: f64 = 1.25;
/// With more visits to a charger than this, they are spread so evenly that each is an average one.
const MOST_VISITS_PLACED: usize = 6;

/// What a robot tells the others about itself.
#[derive(Clone, Debug, Default)]
pub struct Member {
    /// None for a robot that takes no rows: a wreck, or one with another task.
    pub rates: Option<Rates>,
    /// When and where its leg ends, how far from a charger that is, and its charge there above the floor.
    pub ready_s: f64,
    pub at: Point,
    pub home_m: f64,
    pub spare_wh: f64,
    /// The row that its leg cuts.
    pub row: Option<usize>,
    /// How much of the crop had been cut when it last found nothing to do.
    pub idle_at_cut_m: Option<f64>,
    /// Set while it is out of the job altogether.
    pub is_out: bool,
    /// Set once it has found a row that it cannot cut. It is then handed no rows unasked.
    pub is_choosy: bool,
    /// Set when another robot has changed its share, until it has planned for that.
    pub has_new_share: bool,
    /// A path that it needs and that resting robots are in the way of.
    pub wanted: Option<Path>,
}

/// Enough of a robot to guess how long some rows would take it.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    cut_mps: f64,
    travel_mps: f64,
    cut_wh_per_m: f64,
    travel_wh_per_m: f64,
    turn_s: f64,
    turn_m: f64,
    charging_w: f64,
    /// The charge above the floor with which it leaves a charger.
    fill_wh: f64,
}

impl Rates {
    pub fn new(spec: &Spec, power_w: f64, floor_wh: f64) -> Self {
        let capacity_wh = spec.battery.capacity_wh;
        Self {
            cut_mps: spec.speed_mps(true),
            travel_mps: spec.speed_mps(false),
            cut_wh_per_m: spec.planned_wh_per_m(true),
            travel_wh_per_m: spec.planned_wh_per_m(false),
            turn_s: spec.turn_time_s(),
            turn_m: spec.turn_length_m(),
            charging_w: (power_w - spec.battery.idle_w).max(1e-3),
            fill_wh: (USUAL_FILL * capacity_wh - floor_wh).max(0.1 * capacity_wh),
        }
    }

    /// Whether a row of this length cannot be cut on one charge.
    pub fn must_leave_a_row_of(&self, length_m: f64) -> bool {
        length_m * self.cut_wh_per_m > 0.8 * self.fill_wh
    }
}

/// A row's low and high end, each with its distance from the nearest charger.
pub type RowEnds = [(Point, f64); 2];

/// About how far it is between two places, given the distance from each to the nearest charger.
pub fn link_m((from, from_home_m): (Point, f64), (to, to_home_m): (Point, f64)) -> f64 {
    let crow_m = from.distance_m(to);
    (WINDING * crow_m).max((from_home_m - to_home_m).abs().min(5.0 * crow_m))
}

#[derive(Clone, Copy)]
pub struct Forecast<'a> {
    pub crop: &'a Crop,
    pub ends: &'a [RowEnds],
    pub now_s: f64,
}

/// One row of the list.
struct Stint {
    time_s: f64,
    energy_wh: f64,
    /// The driving that a visit to a charger before it would add.
    visit_m: f64,
    /// From its further end.
    home_m: f64,
}

impl Forecast<'_> {
    pub fn finish_s(&self, member: &Member, rows: impl Iterator<Item = usize>) -> f64 {
        let start_s = member.ready_s.max(self.now_s);
        let mut rows = rows.filter(|&row| Some(row) != member.row && self.left_m(row) > 0.0).peekable();
        let (Some(rates), Some(_)) = (&member.rates, rows.peek()) else {
            return if rows.peek().is_some() { f64::INFINITY } else { start_s };
        };
        let stints = self.stints(member, rates, rows);
        let home_wh = stints.last().map_or(0.0, |last| last.home_m * rates.travel_wh_per_m);
        let needed_wh = stints.iter().map(|stint| stint.energy_wh).sum::<f64>() + home_wh;
        let visits_m = visits_m(member, rates, &stints, needed_wh);
        let charged_wh = (needed_wh + visits_m * rates.travel_wh_per_m - member.spare_wh).max(0.0);
        let driving_s = stints.iter().map(|stint| stint.time_s).sum::<f64>() + visits_m / rates.travel_mps;
        start_s + driving_s + charged_wh / rates.charging_w * 3600.0
    }

    pub fn left_m(&self, row: usize) -> f64 {
        self.crop.rows()[row].left.length_m()
    }

    fn stints(&self, member: &Member, rates: &Rates, rows: impl Iterator<Item = usize>) -> Vec<Stint> {
        // The robot may leave a row at either end, and takes the nearer end of the next.
        let mut exits = [(member.at, member.home_m); 2];
        let stint = |(place, row): (usize, usize)| {
            let [low, high] = self.ends[row];
            let across_m = exits.iter().map(|&exit| link_m(exit, low).min(link_m(exit, high))).sum::<f64>() / 2.0;
            let (extra_m, near_m) = ((across_m - rates.turn_m / 2.0).max(0.0), low.1.min(high.1));
            let detour_m = if place == 0 { (member.home_m + near_m - across_m).max(0.0) } else { 2.0 * near_m };
            exits = [low, high];
            Stint {
                time_s: self.left_m(row) / rates.cut_mps + rates.turn_s + extra_m / rates.travel_mps,
                energy_wh: self.left_m(row) * rates.cut_wh_per_m + (rates.turn_m + extra_m) * rates.travel_wh_per_m,
                visit_m: detour_m + 2.0 * rates.turn_m,
                home_m: low.1.max(high.1),
            }
        };
        rows.enumerate().map(stint).collect()
    }
}

/// The driving for as few visits to a charger as will do, each made from the best row that its timing allows.
fn visits_m(member: &Member, rates: &Rates, stints: &[Stint], needed_wh: f64) -> f64 {
    let is_docked = member.home_m < rates.turn_m / 5.0;
    let first_wh = if is_docked { member.spare_wh.max(rates.fill_wh) } else { member.spare_wh };
    if needed_wh <= first_wh {
        return 0.0;
    }
    let mean_m = stints.iter().map(|stint| stint.visit_m).sum::<f64>() / stints.len() as f64;
    let one_way_wh = mean_m / 2.0 * rates.travel_wh_per_m;
    let gain_wh = (rates.fill_wh - 2.0 * one_way_wh).max(0.1 * rates.fill_wh);
    let visits = ((needed_wh - first_wh) / gain_wh).ceil();
    if visits > MOST_VISITS_PLACED as f64 {
        return visits * mean_m;
    }
    let cheapest_m = |visit: u32| {
        let latest_wh = (first_wh - one_way_wh).max(0.0) + f64::from(visit) * gain_wh;
        let earliest_wh = (needed_wh - (visits - f64::from(visit)) * gain_wh).min(latest_wh);
        let (mut used_wh, mut best_m) = (0.0, None::<f64>);
        for stint in stints {
            if used_wh <= latest_wh && used_wh + stint.energy_wh >= earliest_wh {
                best_m = Some(best_m.map_or(stint.visit_m, |best_m| best_m.min(stint.visit_m)));
            }
            used_wh += stint.energy_wh;
        }
        best_m.unwrap_or(mean_m)
    };
    (0..visits as u32).map(cheapest_m).sum()
}
