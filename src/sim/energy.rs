//! Batteries drain with driving, cutting and time, and fill in a charger's bay.

use bevy::ecs::prelude::*;

use super::components::{Charge, Charger, Farm, Ledger, Mind, Motion, Robot, Roster, Usage};
use super::schedule::Phase;
use crate::fleet::Duty;
use crate::vehicle::TICK_S;

pub fn plugin(schedule: &mut Schedule) {
    schedule.add_systems(drain_and_charge.in_set(Phase::Energy));
}

fn drain_and_charge(
    mut farm: ResMut<Farm>,
    roster: Res<Roster>,
    mut robots: Query<(&Robot, &Mind, &Motion, &mut Charge, &mut Ledger)>,
    mut chargers: Query<(&Charger, &mut Usage)>,
) {
    for (robot, mind, motion, mut charge, mut ledger) in &mut robots {
        let battery = &robot.spec.battery;
        let is_on = mind.duty != Duty::Parked && !mind.is_wreck();
        let (mut used_wh, mut gained_wh) = (if is_on { battery.idle_wh(TICK_S) } else { 0.0 }, 0.0);
        if motion.is_still() {
            let dock = *charge
                .dock
                .get_or_insert_with(|| chargers.iter().position(|(charger, _)| charger.docks(&motion.pose)));
            if let Some((charger, mut usage)) = dock.and_then(|dock| chargers.get_mut(roster.chargers[dock]).ok())
                && charger.is_working
                && usage.last_tick.replace(farm.tick) != Some(farm.tick)
            {
                let offered_wh = battery.charging_w(charger.power_w, charge.level_wh) * TICK_S / 3600.0;
                gained_wh = offered_wh.min(battery.capacity_wh - charge.level_wh + used_wh);
                usage.busy_ticks += 1;
                usage.given_wh += gained_wh;
            }
        } else {
            let drive_wh_per_m = battery.drive_wh_per_m * farm.land.drag_at(motion.pose.at);
            let wh_per_m = drive_wh_per_m + if motion.cutting { battery.harvest_wh_per_m } else { 0.0 };
            used_wh += charge.thirst * wh_per_m * motion.wheels().wheel_travel_m(robot.spec.build.paid_track_m);
            charge.dock = None;
        }
        let held_wh = charge.level_wh + gained_wh;
        charge.level_wh = (held_wh - used_wh).max(0.0);
        ledger.drawn_wh += used_wh.min(held_wh);
        ledger.lowest_wh = ledger.lowest_wh.min(charge.level_wh);
        if charge.level_wh <= 0.0 && !mind.is_wreck() {
            ledger.strandings += 1;
            farm.has_mishap = true;
        }
    }
}
