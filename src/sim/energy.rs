//! Batteries drain with driving, climbing, cutting and time, and fill in a charger's bay as far as the supply goes.

use bevy::ecs::prelude::*;
use smallvec::SmallVec;

use super::components::Charger;
use super::events::{EventKind, Reports};
use super::rig::Rig;
use crate::fleet::{Bays, Duty, Land};
use crate::vehicle::{TICK_S, Travel};

const TICK_H: f64 = TICK_S / 3600.0;

/// What all chargers together have taken from the supply.
#[derive(Resource, Clone, Copy, Debug, Default)]
pub struct SupplyMeter {
    pub grid_wh: f64,
    pub solar_wh: f64,
    pub cost: f64,
    /// In the last tick, the sun's part included.
    pub draw_w: f64,
    pub peak_grid_w: f64,
    /// The last tick in which any energy flowed.
    pub flowed_tick: u64,
}

impl SupplyMeter {
    /// The sun's power is used first.
    fn read(&mut self, given_wh: f64, bays: &Bays, (tick, now_s): (u64, f64)) {
        self.draw_w = given_wh / TICK_H;
        if given_wh > 0.0 {
            let (supply, clock_h) = (bays.power.supply(), bays.power.hours().clock_h(now_s));
            let solar_wh = supply.map_or(0.0, |supply| given_wh.min(supply.solar_at_w(clock_h) * TICK_H));
            // The limit only takes off rounding, so that a farm with no connection reads none.
            let grid_wh = (given_wh - solar_wh).min(supply.map_or(f64::INFINITY, |supply| supply.grid_w * TICK_H));
            (self.grid_wh, self.solar_wh) = (self.grid_wh + grid_wh, self.solar_wh + solar_wh);
            self.cost += supply.map_or(0.0, |supply| supply.price_at(clock_h) * grid_wh / 1000.0);
            (self.peak_grid_w, self.flowed_tick) = (self.peak_grid_w.max(grid_wh / TICK_H), tick);
        }
    }
}

/// The tick as batteries see it.
#[derive(Clone, Copy)]
pub struct Moment {
    pub tick: u64,
    /// Of its middle.
    pub time_s: f64,
    /// Whether it lies outside the cutting hours.
    pub is_break: bool,
}

/// Returns the share of all batteries that is full.
pub fn drain_and_charge(
    rigs: &mut [Rig],
    (chargers, meter): (&mut [&mut Charger], &mut SupplyMeter),
    (bays, land): (&Bays, &Land),
    moment: Moment,
    reports: &mut Reports,
) -> f64 {
    for charger in &mut *chargers {
        let bay = &bays[charger.number];
        (charger.robot, charger.is_working) = (None, bay.is_working);
        charger.queued_ticks += bay.queue.iter().filter(|waiter| waiter.is_there).count() as u64;
    }
    for Rig { robot, motion, charge, .. } in &mut *rigs {
        let look_up = || bays.chargers().iter().position(|bay| bay.docks(&motion.pose));
        charge.dock = motion.is_still().then(|| charge.dock.unwrap_or_else(look_up));
        if let Some(charger) = charge.dock.flatten().map(|dock| &mut *chargers[dock]).filter(|dock| dock.is_working) {
            charger.robot.get_or_insert(robot.number);
        }
    }
    let given_wh = charge(rigs, chargers, bays, moment);
    meter.read(given_wh, bays, (moment.tick, moment.time_s));
    let (mut fleet_wh, mut fleet_capacity_wh) = (0.0, 0.0);
    for rig in rigs {
        let used_wh = idle_wh(rig, moment) + work_wh(rig, land);
        let Rig { robot, status, motion, charge, totals, .. } = rig;
        let level_wh = (charge.level_wh - used_wh).clamp(0.0, charge.capacity_wh);
        totals.drawn_wh += std::mem::replace(&mut charge.level_wh, level_wh) - level_wh;
        totals.lowest_wh = totals.lowest_wh.min(level_wh);
        (fleet_wh, fleet_capacity_wh) = (fleet_wh + level_wh, fleet_capacity_wh + charge.capacity_wh);
        if level_wh <= 0.0 && !status.duty().is_wreck() {
            reports.tell(Some(robot.number), motion.pose.at, EventKind::Stranded);
            reports.call_for_attention();
        }
    }
    fleet_wh / fleet_capacity_wh
}

/// Every docked robot first gets its idle draw. What is left of the supply goes to them in the order of their bookings, so
/// that one is back at work soon rather than all late. Returns what they got.
fn charge(rigs: &mut [Rig], chargers: &mut [&mut Charger], bays: &Bays, moment: Moment) -> f64 {
    let docked = |charger: &&mut Charger| Some((charger.number, charger.robot?));
    if chargers.iter().all(|charger| charger.robot.is_none()) {
        return 0.0;
    }
    let wanted_wh = |rig: &Rig, charger: usize| {
        let (battery, level_wh) = (&rig.robot.spec.battery, rig.charge.level_wh);
        let offered_wh = battery.charging_w(bays[charger].power_w(), level_wh) * TICK_H;
        offered_wh.min(battery.capacity_wh - level_wh + idle_wh(rig, moment))
    };
    let basic_wh = |rig: &Rig, charger: usize| idle_wh(rig, moment).min(wanted_wh(rig, charger));
    let supply_wh = bays.power.switched_on_w(moment.time_s) * TICK_H;
    let mut turns: SmallVec<[(usize, usize); 4]> = chargers.iter().filter_map(docked).collect();
    if supply_wh.is_finite() {
        let turn_s = |&(charger, robot): &(usize, usize)| bays[charger].turn_of_s(robot);
        turns.sort_by(|a, b| turn_s(a).total_cmp(&turn_s(b)));
    }
    let all_basic_wh: f64 = turns.iter().map(|&(charger, robot)| basic_wh(&rigs[robot], charger)).sum();
    let covered = if supply_wh < all_basic_wh { supply_wh / all_basic_wh } else { 1.0 };
    let (mut left_wh, mut all_wh) = ((supply_wh - all_basic_wh).max(0.0), 0.0);
    for (charger, robot) in turns {
        let (rig, basic_wh) = (&rigs[robot], basic_wh(&rigs[robot], charger));
        let more_wh = (wanted_wh(rig, charger) - basic_wh).min(left_wh);
        let given_wh = covered * basic_wh + more_wh;
        (left_wh, all_wh) = (left_wh - more_wh, all_wh + given_wh);
        rigs[robot].charge.level_wh += given_wh;
        chargers[charger].given_wh += given_wh;
        chargers[charger].busy_ticks += 1;
    }
    all_wh
}

fn idle_wh(Rig { robot, status, motion, .. }: &Rig, moment: Moment) -> f64 {
    let is_off = status.duty() == Duty::Parked || status.duty().is_wreck() || (moment.is_break && motion.is_still());
    if is_off { 0.0 } else { robot.spec.battery.idle_wh(TICK_S) }
}

/// Negative where braking gives back more than the rest takes.
fn work_wh(Rig { robot, motion, charge, load, .. }: &mut Rig, land: &Land) -> f64 {
    let (spec, surface, cut_kg) = (&robot.spec, &land.map.surface, std::mem::take(&mut charge.cut_kg));
    if motion.is_still() && cut_kg == 0.0 {
        return 0.0;
    }
    let mass = spec.model.weight.map(|weight| weight.mass);
    let travel = Travel {
        wheels_m: motion.wheels().wheel_travel_m(spec.model.paid_track_m),
        climb_m: mass.map_or(0.0, |_| surface.height_m(motion.pose.at) - surface.height_m(motion.previous.at)),
        drag: surface.drag_at(motion.pose.at),
        cutting: motion.cutting,
        cut_kg,
        load_kg: load.kg,
    };
    spec.battery.work_wh(mass.as_ref(), &travel, charge.consumption)
}
