//! Batteries drain with driving, cutting and time, and fill in a charger's bay.

use super::components::Charger;
use super::events::{EventKind, Reports};
use super::rig::Rig;
use crate::fleet::{Bays, Duty, Land};
use crate::vehicle::TICK_S;

/// Returns the share of all batteries that is full.
pub fn drain_and_charge(
    rigs: &mut [Rig],
    chargers: &mut [&mut Charger],
    bays: &Bays,
    land: &Land,
    reports: &mut Reports,
) -> f64 {
    for charger in &mut *chargers {
        let bay = &bays[charger.number];
        (charger.robot, charger.is_working) = (None, bay.is_working);
        charger.queued_ticks += bay.queue.iter().filter(|waiter| waiter.is_there).count() as u64;
    }
    let (mut fleet_wh, mut fleet_capacity_wh) = (0.0, 0.0);
    for Rig { robot, status, motion, charge, totals, .. } in rigs {
        let (battery, duty) = (&robot.spec.battery, status.duty());
        let is_on = duty != Duty::Parked && !duty.is_wreck();
        let (mut used_wh, mut gained_wh) = (if is_on { battery.idle_wh(TICK_S) } else { 0.0 }, 0.0);
        if motion.is_still() {
            let dock =
                *charge.dock.get_or_insert_with(|| bays.chargers().iter().position(|bay| bay.docks(&motion.pose)));
            if let Some(charger) = dock.map(|dock| &mut *chargers[dock])
                && charger.is_working
                && charger.robot.is_none()
            {
                let offered_wh = battery.charging_w(bays[charger.number].power_w(), charge.level_wh) * TICK_S / 3600.0;
                gained_wh = offered_wh.min(battery.capacity_wh - charge.level_wh + used_wh);
                charger.robot = Some(robot.number);
                charger.busy_ticks += 1;
                charger.given_wh += gained_wh;
            }
        } else {
            let wh_per_m = battery.wh_per_m(motion.cutting, land.drag_at(motion.pose.at));
            used_wh += charge.consumption * wh_per_m * motion.wheels().wheel_travel_m(robot.spec.model.paid_track_m);
            charge.dock = None;
        }
        let held_wh = charge.level_wh + gained_wh;
        charge.level_wh = (held_wh - used_wh).max(0.0);
        (fleet_wh, fleet_capacity_wh) = (fleet_wh + charge.level_wh, fleet_capacity_wh + charge.capacity_wh);
        totals.drawn_wh += used_wh.min(held_wh);
        totals.lowest_wh = totals.lowest_wh.min(charge.level_wh);
        if charge.level_wh <= 0.0 && !duty.is_wreck() {
            reports.tell(Some(robot.number), motion.pose.at, EventKind::Stranded);
            reports.call_for_attention();
        }
    }
    fleet_wh / fleet_capacity_wh
}
