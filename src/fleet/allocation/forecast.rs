//! When a robot would be done with a list of rows. Rough beside the look-ahead plan, but quick enough to try
//! many ways of sharing the rows.

use crate::field::Crop;
use crate::fleet::cost::{Cost, Place, link_m};
use crate::fleet::tuning::{LEAST_GAIN_SHARE, MOST_VISITS_PLACED};
use crate::fleet::{Member, Rates};

/// A row's low and high end.
pub type RowEnds = [Place; 2];

#[derive(Clone, Copy)]
pub struct Forecast<'a> {
    pub crop: &'a Crop,
    pub ends: &'a [RowEnds],
    pub now_s: f64,
}

/// One row of the list.
struct Stint {
    cost: Cost,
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
        let home_wh = stints.last().map_or(0.0, |last| rates.costs.trip(last.home_m).energy_wh);
        let needed_wh = stints.iter().map(|stint| stint.cost.energy_wh).sum::<f64>() + home_wh;
        let visits = rates.costs.trip(visits_m(member, rates, &stints, needed_wh));
        let charged_wh = (needed_wh + visits.energy_wh - member.spare_wh).max(0.0);
        let driving_s = stints.iter().map(|stint| stint.cost.time_s).sum::<f64>() + visits.time_s;
        start_s + driving_s + charged_wh / rates.charging_w * 3600.0
    }

    pub fn left_m(&self, row: usize) -> f64 {
        self.crop.passes()[row].left.length_m()
    }

    fn stints(&self, member: &Member, rates: &Rates, rows: impl Iterator<Item = usize>) -> Vec<Stint> {
        // The robot may leave a row at either end, and takes the nearer end of the next.
        let mut exits = [(member.at, member.home_m); 2];
        let stint = |(place, row): (usize, usize)| {
            let [low, high] = self.ends[row];
            let across_m = exits.iter().map(|&exit| link_m(exit, low).min(link_m(exit, high))).sum::<f64>() / 2.0;
            let near_m = low.1.min(high.1);
            let detour_m = if place == 0 { (member.home_m + near_m - across_m).max(0.0) } else { 2.0 * near_m };
            exits = [low, high];
            Stint {
                cost: rates.costs.pass(&self.crop.passes()[row], across_m),
                visit_m: detour_m + 2.0 * rates.costs.turn_m,
                home_m: low.1.max(high.1),
            }
        };
        rows.enumerate().map(stint).collect()
    }
}

/// The driving for as few visits to a charger as will do, each made from the best row that its timing allows.
fn visits_m(member: &Member, rates: &Rates, stints: &[Stint], needed_wh: f64) -> f64 {
    let is_docked = member.home_m < rates.turn_m;
    let first_wh = if is_docked { member.spare_wh.max(rates.fill_wh) } else { member.spare_wh };
    if needed_wh <= first_wh {
        return 0.0;
    }
    let mean_m = stints.iter().map(|stint| stint.visit_m).sum::<f64>() / stints.len() as f64;
    let one_way_wh = rates.costs.trip(mean_m / 2.0).energy_wh;
    let gain_wh = (rates.fill_wh - 2.0 * one_way_wh).max(LEAST_GAIN_SHARE * rates.fill_wh);
    let visits = ((needed_wh - first_wh) / gain_wh).ceil();
    if visits > MOST_VISITS_PLACED as f64 {
        return visits * mean_m;
    }
    let cheapest_m = |visit: u32| {
        let latest_wh = (first_wh - one_way_wh).max(0.0) + f64::from(visit) * gain_wh;
        let earliest_wh = (needed_wh - (visits - f64::from(visit)) * gain_wh).min(latest_wh);
        let (mut used_wh, mut best_m) = (0.0, None::<f64>);
        for stint in stints {
            if used_wh <= latest_wh && used_wh + stint.cost.energy_wh >= earliest_wh {
                best_m = Some(best_m.map_or(stint.visit_m, |best_m| best_m.min(stint.visit_m)));
            }
            used_wh += stint.cost.energy_wh;
        }
        best_m.unwrap_or(mean_m)
    };
    (0..visits as u32).map(cheapest_m).sum()
}
