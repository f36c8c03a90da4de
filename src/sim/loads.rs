//! Loads go from spouts into carts and from hoppers into depots. Every kilogram that leaves one place enters another.

use super::components::Totals;
use super::events::Reports;
use super::resources::{Job, Yield};
use super::rig::Rig;
use crate::fleet::{Bays, Duty, Flow, Land, Load, Spec, Status, Tank};
use crate::geometry::ring_contains;
use crate::scene::Field;
use crate::vehicle::{Follower, TICK_S};

/// A cart that is faster than this takes its load on the go.
const ON_THE_GO_MPS: f64 = 0.1;
/// Whether a laden robot is in a field is looked up once in this many ticks.
const LOCATED_EVERY_TICKS: u64 = 10;
const APART: &str = "a cart serves another robot of the scene";

/// Holds each cart in a convoy level with its harvester's spout.
pub fn keep_station(rigs: &mut [Rig]) {
    for number in 0..rigs.len() {
        let Some(harvester) = rigs[number].cart.convoy.as_ref().map(|convoy| convoy.harvester) else { continue };
        let [Rig { cart, follower, load, .. }, harvester] = rigs.get_disjoint_mut([number, harvester]).expect(APART);
        let is_pouring = load.flow == Flow::FromHarvester;
        cart.convoy
            .take_if(|convoy| follower.leg().is_none() || !convoy.hold(follower, harvester.follower, is_pouring));
    }
}

pub fn move_loads(rigs: &mut [Rig], bays: &Bays, fields: &[Field], tick: u64, job: &mut Job) {
    for Rig { robot, status, motion, load, totals, .. } in &mut *rigs {
        load.flow = Flow::None;
        let Some(hopper) = robot.spec.hopper.filter(|_| load.kg > 0.0) else { continue };
        let is_at_depot = || bays[bays.depots()].iter().any(|depot| depot.is_working && depot.docks(&motion.pose));
        if motion.is_still() && !status.duty().is_wreck() && is_at_depot() {
            let moved_kg = load.kg.min(hopper.unload_kg_per_s * TICK_S);
            (load.kg, load.flow, totals.delivered_kg) =
                (load.kg - moved_kg, Flow::IntoDepot, totals.delivered_kg + moved_kg);
            job.delivered_until_tick = tick + 1;
        } else if !motion.cutting
            && tick.is_multiple_of(LOCATED_EVERY_TICKS)
            && !motion.is_still()
            && fields.iter().any(|field| ring_contains(&field.boundary, motion.pose.at))
        {
            totals.laden_m += motion.wheels().travel_m.abs() * LOCATED_EVERY_TICKS as f64;
        }
    }
    for cart in 0..rigs.len() {
        if let Duty::Serving { harvester } = rigs[cart].status.duty() {
            let [cart, harvester] = rigs.get_disjoint_mut([cart, harvester]).expect(APART);
            pour(harvester, cart);
        }
    }
}

fn pour(harvester: &mut Rig, cart: &mut Rig) {
    let Rig { robot: giver, status, motion: from, load: tank, .. } = harvester;
    let Rig { robot: taker, motion: to, load, totals, .. } = cart;
    let Some((hopper, room)) = giver.spec.hopper.zip(taker.spec.hopper) else { return };
    let is_under = hopper.spout.is_some_and(|spout| spout.reaches(&from.pose, &to.pose));
    let room_kg = room.capacity_kg - load.kg;
    let moved_kg = tank.kg.min(hopper.unload_kg_per_s * TICK_S).min(room_kg);
    if is_under && moved_kg > 0.0 && tank.flow == Flow::None && !status.duty().is_wreck() {
        (tank.kg, tank.flow) = (tank.kg - moved_kg, Flow::IntoCart);
        (load.kg, load.flow) =
            (if moved_kg < room_kg { load.kg + moved_kg } else { room.capacity_kg }, Flow::FromHarvester);
        totals.received_kg += moved_kg;
        totals.received_on_the_go_kg += if to.twist.speed_mps > ON_THE_GO_MPS { moved_kg } else { 0.0 };
    }
}

/// Puts what a robot has cut into its hopper. A robot without one leaves it lying.
pub fn gather(spec: &Spec, gathered_kg: f64, load: &mut Load, totals: &mut Totals, crop: &mut Yield) {
    if let Some(hopper) = spec.hopper.filter(|_| gathered_kg > 0.0) {
        let held_kg = (load.kg + gathered_kg).min(hopper.capacity_kg);
        crop.spilled_kg += (load.kg + gathered_kg - hopper.capacity_kg).max(0.0);
        (load.kg, load.yield_factor, totals.gathered_kg) = (held_kg, crop.factor, totals.gathered_kg + gathered_kg);
    }
}

/// Plans keep a tank from filling, but the crop may yield more than they knew.
pub fn watch_tanks(rigs: &[Rig], land: &Land, reports: &mut Reports) {
    if rigs
        .iter()
        .any(|rig| rig.motion.cutting && must_brake(&rig.robot.spec, rig.status, rig.follower, rig.load, land))
    {
        reports.call_for_attention();
    }
}

pub fn must_brake(spec: &Spec, status: &Status, follower: &Follower, load: &Load, land: &Land) -> bool {
    let Duty::Harvesting { row, .. } = status.duty() else { return false };
    Tank::new(spec, load, land).is_some_and(|tank| tank.is_about_to_overflow(&land.crop.passes()[row], follower))
}
