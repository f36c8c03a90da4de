//! Getting rid of a load: in a depot's bay, or into a cart that the harvester stands and waits for.

use super::idle::wait_for_room;
use super::reaction::{Effect, Reaction, Request};
use crate::fleet::legs::Failure;
use crate::fleet::tuning::{DRIVES_ON_SHARE, GLANCE_S, SHORTEST_LANE_TURNS};
use crate::fleet::{Cause, Duty, Flow, Note, Objective, Recall, Refusal, View};

/// The robot keeps the bay until it leaves on its next leg. From here a charger may be near, so the policy plans again.
pub fn unload(depot: usize, view: &View) -> Reaction {
    let (ego, bay) = (view.ego, &view.bays[depot]);
    let done = || Reaction::asking(Request::NextStep).with([Effect::Replan]);
    let Some(hopper) = ego.spec.hopper.filter(|_| ego.load.kg > 0.0 && bay.is_working) else {
        return done().with([Effect::EndBookings { bay: depot, begun_by_s: f64::INFINITY }]);
    };
    let reaction = match view.is_too_low_to_wait() {
        true => {
            done().with([Effect::Note(Note::Recalled(Recall::because("it has too little charge to unload it all")))])
        }
        false => Reaction::rest(),
    };
    let left_s = ego.load.kg / hopper.unload_kg_per_s;
    reaction.with([Effect::Say(format!("Unloading at {}", bay.name)), Effect::WakeAt(ego.now_s + left_s.min(GLANCE_S))])
}

pub fn stop_for_cart(until_s: f64, view: &View) -> Reaction {
    if !view.ego.has_room_for_cart(&view.ego.pose()) || view.is_in_a_bay() {
        return Reaction::leg(Objective::ClearSpout { until_s });
    }
    Reaction::rest().into_duty(Duty::AwaitingCart { until_s, is_pouring: false }).with([
        Effect::Announce("Waiting for a cart: its tank has no room for the next cut".to_owned()),
        Effect::WakeAt(view.ego.now_s + GLANCE_S),
    ])
}

pub fn await_cart(until_s: f64, was_pouring: bool, view: &View) -> Reaction {
    let (ego, has_recall) = (view.ego, view.orders.recall().is_some());
    let (is_pouring, is_low) = (ego.load.flow == Flow::IntoCart, view.is_too_low_to_wait());
    if view.fill() == 0.0 || is_low || (was_pouring && !is_pouring) || (is_pouring && has_poured_enough(view)) {
        let recall = (is_low && !has_recall).then(|| Recall::because("it has too little charge to wait for a cart"));
        return Reaction::asking(Request::NextStep)
            .into_duty(Duty::Free)
            .with(recall.map(Note::Recalled).map(Effect::Note));
    }
    let is_served = view.crew.carts().any(|cart| cart.serves == Some(ego.robot));
    if !is_pouring && !is_served && (ego.now_s > until_s || view.crew.carts().next().is_none() || has_recall) {
        return Reaction::failed(Cause::NoCart).into_duty(Duty::Free);
    }
    let why = if is_pouring { "Pouring its load into a cart" } else { "Waiting for a cart" };
    Reaction::rest()
        .into_duty(Duty::AwaitingCart { until_s, is_pouring })
        .with([Effect::Say(why.to_owned()), Effect::WakeAt(ego.now_s + GLANCE_S)])
}

/// Whether the cart can take the rest on the go, or the tank has room for the rest of a lap on which others wait.
fn has_poured_enough(view: &View) -> bool {
    let ego = view.ego;
    let can_drive_on = view.assignment.underfoot.is_some()
        && view.fill() <= DRIVES_ON_SHARE
        && ego.has_room_for_cart(&ego.pose().ahead(SHORTEST_LANE_TURNS * ego.turn_m()));
    let next = view.assignment.rows.first().map(|&row| &ego.land.crop.passes()[row]);
    let lap = next.filter(|pass| pass.is_being_opened());
    let can_finish_lap = lap.zip(ego.tank()).is_some_and(|(lap, tank)| {
        lap.left.length_m() < tank.reach_m(lap, tank.room_kg() - (1.0 - DRIVES_ON_SHARE) * tank.hopper.capacity_kg)
    });
    can_drive_on || can_finish_lap
}

/// There is no leg to where a cart can draw up.
pub fn do_without_leg(failure: Failure, view: &View) -> Reaction {
    let can_wait = !view.status.has_waited_in_vain(view.ego.now_s) && !view.is_too_low_to_wait();
    match failure.into_refusal() {
        Refusal::InTheWay(path) if can_wait => wait_for_room(path, view),
        _ => Reaction::failed(Cause::NoCart),
    }
}
