//! Loads go from spouts into carts and from hoppers into depots. Every kilogram that leaves one place enters another.

use bevy::ecs::prelude::*;
use bevy::ecs::query::QueryItem;

use super::access::ON_THE_ROSTER;
use super::components::{Motion, Robot, Totals};
use super::events::Reporter;
use super::resources::{Clock, Job, Roster, Shared, Yield};
use super::script::Script;
use crate::fleet::haulage::CartState;
use crate::fleet::{Bays, Duty, Flow, Land, Load, Spec, Status, Tank};
use crate::geometry::ring_contains;
use crate::vehicle::{Follower, TICK_S};

/// A cart that is faster than this takes its load on the go.
const ON_THE_GO_MPS: f64 = 0.1;
/// Whether a laden robot is in a field is looked up once in this many ticks.
const LOCATED_EVERY_TICKS: u64 = 10;

/// Holds each cart in a convoy level with its harvester's spout.
pub fn keep_station(
    roster: Res<Roster>,
    mut carts: Query<(Entity, &Load, &mut CartState)>,
    mut followers: Query<&mut Follower>,
) {
    for (entity, load, mut cart) in &mut carts {
        let Some(convoy) = &mut cart.convoy else { continue };
        let [mut own, harvester] =
            followers.get_many_mut([entity, roster.robots[convoy.harvester]]).expect(ON_THE_ROSTER);
        if own.leg().is_none() || !convoy.hold(&mut own, &harvester, load.flow == Flow::FromHarvester) {
            cart.convoy = None;
        }
    }
}

type Carrier = (&'static Robot, &'static Status, &'static Motion, &'static mut Load, &'static mut Totals);

pub fn move_loads(
    (roster, bays, clock, script): (Res<Roster>, Res<Shared<Bays>>, Res<Clock>, Res<Script>),
    mut robots: Query<Carrier>,
    mut job: ResMut<Job>,
) {
    for (robot, status, motion, mut load, mut totals) in &mut robots {
        load.flow = Flow::None;
        let Some(hopper) = robot.spec.hopper.filter(|_| load.kg > 0.0) else { continue };
        let is_at_depot = || bays[bays.depots()].iter().any(|depot| depot.is_working && depot.docks(&motion.pose));
        if motion.is_still() && !status.duty().is_wreck() && is_at_depot() {
            let moved_kg = load.kg.min(hopper.unload_kg_per_s * TICK_S);
            (load.kg, load.flow, totals.delivered_kg) =
                (load.kg - moved_kg, Flow::IntoDepot, totals.delivered_kg + moved_kg);
            job.delivered_until_tick = clock.tick + 1;
        } else if !motion.cutting
            && clock.tick.is_multiple_of(LOCATED_EVERY_TICKS)
            && !motion.is_still()
            && script.scene.fields().iter().any(|field| ring_contains(&field.boundary, motion.pose.at))
        {
            totals.laden_m += motion.wheels().travel_m.abs() * LOCATED_EVERY_TICKS as f64;
        }
    }
    for &entity in &roster.robots {
        if let Duty::Serving { harvester } = robots.get(entity).expect(ON_THE_ROSTER).1.duty() {
            let [cart, harvester] = robots.get_many_mut([entity, roster.robots[harvester]]).expect(ON_THE_ROSTER);
            pour(harvester, cart);
        }
    }
}

fn pour(harvester: QueryItem<Carrier>, cart: QueryItem<Carrier>) {
    let ((giver, status, from, mut tank, _), (taker, _, to, mut load, mut totals)) = (harvester, cart);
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
pub fn watch_tanks(
    land: Res<Shared<Land>>,
    robots: Query<(&Robot, &Status, &Motion, &Follower, &Load)>,
    mut reporter: Reporter,
) {
    if robots.iter().any(|(robot, status, motion, follower, load)| {
        motion.cutting && must_brake(&robot.spec, status, follower, load, &land)
    }) {
        reporter.call_for_attention();
    }
}

pub fn must_brake(spec: &Spec, status: &Status, follower: &Follower, load: &Load, land: &Land) -> bool {
    let Duty::Harvesting { row, .. } = status.duty() else { return false };
    Tank::new(spec, load, land).is_some_and(|tank| tank.is_about_to_overflow(&land.crop.passes()[row], follower))
}
