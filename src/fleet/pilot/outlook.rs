//! The `look-ahead` policy at work: turns the robot's share into an outlook, and the plan into bookings.

use super::{Cockpit, Recall};
use crate::fleet::bay::Booking;
use crate::fleet::forecast::link_m;
use crate::fleet::look_ahead::{Itinerary, Outlet, Outlook, Step};
use crate::fleet::spec::CAUTION;
use crate::geometry::{Piece, Point};
use crate::vehicle::TAPER_FROM;

/// Beyond this many rows, work counts only by its energy.
const HORIZON_ROWS: usize = 80;
const OUTLETS: usize = 3;
/// The charge is told apart in this many levels.
const LEVELS: f64 = 20.0;
/// Docking, and the bay's changing hands.
const DOCKING_S: f64 = 12.0;
/// A plan holds for this many rows, unless a stop is near.
const ROWS_A_PLAN: usize = 6;

impl Cockpit<'_, '_> {
    /// Plans the stops ahead, and says whether the first is now.
    pub(super) fn look_ahead(&mut self) -> Option<Recall> {
        if self.pilot.rows_until_outlook > 0 && !self.shares.crew[self.robot].has_new_share {
            self.pilot.rows_until_outlook -= 1;
            return None;
        }
        let itinerary = self.book_itinerary(None)?;
        let first = itinerary.stops.first();
        self.pilot.rows_until_outlook = first.map_or(ROWS_A_PLAN, |stop| stop.step.saturating_sub(2).min(ROWS_A_PLAN));
        let stop = first.filter(|stop| stop.step == 0)?;
        let (level_wh, to_go_min) = (self.level_wh, (itinerary.finish_s - self.now_s) / 60.0);
        let reason = format!(
            "with {level_wh:.0} Wh left and {to_go_min:.0} min of work planned, this is the best row end to leave from"
        );
        Some(Recall { charger: Some(stop.charger), reason })
    }

    /// How far to charge in the bay that the robot stands in.
    pub(super) fn planned_charge_wh(&mut self, charger: usize) -> f64 {
        let capacity_wh = self.spec.battery.capacity_wh;
        if !self.has_work() {
            return 0.0;
        }
        if let Some(errand) = &self.pilot.errand {
            let needed_wh =
                1.1 * (errand.left_m() + 3.0 * self.land.map.bounds().size().length()) * self.spec.wh_per_m(false);
            return (needed_wh + self.floor_wh(0.0)).min(TAPER_FROM * capacity_wh);
        }
        let planned_wh = self.book_itinerary(Some(charger)).and_then(|plan| Some(plan.stops.first()?.target_wh));
        // Without a plan, either it has traded all its rows away or one of them takes more than a charge.
        planned_wh.unwrap_or(if self.shares.rows_of(self.robot, &self.land.crop).is_empty() {
            0.0
        } else {
            capacity_wh
        })
    }

    fn book_itinerary(&mut self, docked_at: Option<usize>) -> Option<Itinerary> {
        self.cancel_bookings();
        self.shares.even_out(self.robot, &self.land.crop, self.now_s);
        self.shares.crew[self.robot].has_new_share = false;
        let itinerary = self.outlook(docked_at)?.plan()?;
        for stop in &itinerary.stops {
            self.bays[stop.charger].book(Booking {
                robot: self.robot,
                from_s: stop.from_s - DOCKING_S,
                to_s: stop.to_s + DOCKING_S,
            });
        }
        Some(itinerary)
    }

    fn outlook(&mut self, docked_at: Option<usize>) -> Option<Outlook> {
        let rows: Vec<usize> = self.shares.rows_of(self.robot, &self.land.crop).iter().copied().collect();
        let mut chargers = self.usable_chargers();
        let nearest_m = |at: Point| {
            chargers.iter().map(|&charger| self.bays[charger].at.distance_m(at)).fold(f64::INFINITY, f64::min)
        };
        if rows.is_empty() || chargers.is_empty() {
            return None;
        }
        let ends = self.row_ends(&rows[..rows.len().min(HORIZON_ROWS)]);
        let nearest_m: Vec<f64> = ends.iter().map(|[entry, _]| nearest_m(entry.0)).collect();
        // The chargers near the robot, and the one nearest to the other end of its rows.
        let far_end = ends[0][1].0;
        let by_far_end = chargers
            .iter()
            .copied()
            .min_by(|&a, &b| self.bays[a].at.distance_m(far_end).total_cmp(&self.bays[b].at.distance_m(far_end)));
        chargers.truncate(OUTLETS - 1);
        for charger in by_far_end.into_iter().chain(docked_at) {
            if !chargers.contains(&charger) {
                chargers.push(charger);
            }
        }

        let spec = self.spec;
        let trip = |length_m: f64| {
            (length_m / spec.speed_mps(false) + DOCKING_S / 2.0, length_m * spec.planned_wh_per_m(false))
        };
        let mut steps = Vec::new();
        let mut before = (self.here().at, self.shares.crew[self.robot].home_m);
        for (index, (&row, [entry, exit])) in rows.iter().zip(&ends).enumerate() {
            let to_row_m = |charger: usize| {
                entry.1 + 1.3 * (self.bays[charger].at.distance_m(entry.0) - nearest_m[index]) + spec.turn_length_m()
            };
            let trips = |&charger: &usize| match index {
                0 if docked_at.is_some() => [(0.0, 0.0), trip(to_row_m(charger))],
                0 => [trip(self.trip_estimate_m(charger)), trip(to_row_m(charger))],
                _ => [trip(to_row_m(charger)); 2],
            };
            let across_m = if index == 0 && docked_at.is_some() { 0.0 } else { link_m(before, *entry) };
            let (extra_m, length_m) = ((across_m - spec.turn_length_m() / 2.0).max(0.0), entry.0.distance_m(exit.0));
            let start = self.land.crop.pose_on(row, self.land.crop.rows()[row].left.low_m, 1.0);
            let cut_wh = spec.cost_wh(self.land, &start, [(Piece::straight(length_m), true)]);
            steps.push(Step {
                time_s: length_m / spec.speed_mps(true) + spec.turn_time_s() + extra_m / spec.speed_mps(false),
                energy_wh: CAUTION * (cut_wh + (spec.turn_length_m() + extra_m) * spec.wh_per_m(false)),
                trips: chargers.iter().map(trips).collect(),
                floor_wh: self.floor_wh((exit.1 + spec.turn_length_m()) * spec.wh_per_m(false)),
            });
            before = *exit;
        }
        // Which end the last row is cut from is anyone's guess, so the further one is budgeted.
        let [entry, exit] = ends[ends.len() - 1];
        let unsure_wh = (entry.1 - exit.1).max(0.0) * spec.wh_per_m(false);
        let beyond_m: f64 = rows.iter().skip(HORIZON_ROWS).map(|&row| self.land.crop.rows()[row].left.length_m()).sum();
        let outlet = |&charger: &usize| Outlet {
            charger,
            power_w: self.bays[charger].power_w,
            booked: self.bays[charger].bookings.clone(),
        };
        Some(Outlook {
            battery: spec.battery,
            now_s: self.now_s,
            level_wh: self.level_wh,
            steps,
            outlets: chargers.iter().map(outlet).collect(),
            docked_at: chargers.iter().position(|&charger| Some(charger) == docked_at),
            further_wh: beyond_m * spec.wh_per_m(true) + unsure_wh,
            resolution_wh: spec.battery.capacity_wh / LEVELS,
        })
    }

    /// Each row's entry and exit if it is entered at the end nearer to the last exit, each with its distance from home.
    fn row_ends(&self, rows: &[usize]) -> Vec<[(Point, f64); 2]> {
        let (crop, mut at) = (&self.land.crop, self.here().at);
        let ends_of = |&row: &usize| {
            let (left, [low_m, high_m]) = (crop.rows()[row].left, self.kit.row_ends_home_m[row]);
            let mut ends = [(crop.point_on(row, left.low_m), low_m), (crop.point_on(row, left.high_m), high_m)];
            if at.distance_m(ends[1].0) < at.distance_m(ends[0].0) {
                ends.reverse();
            }
            at = ends[1].0;
            ends
        };
        rows.iter().map(ends_of).collect()
    }
}
