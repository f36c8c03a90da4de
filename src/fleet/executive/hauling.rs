//! A cart with a harvester: meeting it, being filled, and keeping near it in between.

use super::idle::{stand_by, stay};
use super::reaction::{Effect, Reaction};
use crate::fleet::haulage::Call;
use crate::fleet::legs::Failure;
use crate::fleet::tuning::{CART_GLANCE_S, FOLLOWS_WITHIN_TURNS, GLANCE_S};
use crate::fleet::{Cause, Duty, Flow, Objective, Refusal, View};

pub fn is_being_filled(view: &View) -> bool {
    view.ego.load.flow == Flow::FromHarvester && view.cart.is_in_station && !view.is_too_low_to_wait()
}

pub fn hold_station(view: &View) -> Reaction {
    Reaction::rest().with([Effect::WakeAt(view.ego.now_s + GLANCE_S / 4.0)])
}

pub fn meet(harvester: usize, view: &View) -> Reaction {
    if view.cart.is_in_station { wait_for(harvester, view) } else { Reaction::leg(Objective::Serve { harvester }) }
}

pub fn do_without_leg(harvester: usize, failure: Failure, view: &View) -> Reaction {
    match failure.into_refusal() {
        Refusal::TooEarly if !view.is_in_the_way() => wait_for(harvester, view),
        Refusal::TooCostly { needed_wh, spare_wh } if !view.chargers().is_as_full_as_it_gets(view.duty()) => {
            Reaction::failed(Cause::TooCostly { needed_wh, spare_wh })
        }
        _ => wait_near(harvester, view),
    }
}

fn wait_for(harvester: usize, view: &View) -> Reaction {
    Reaction::rest().into_duty(Duty::Serving { harvester }).with([
        Effect::Say(format!("Waiting for {} to draw level", view.crew.members[harvester].name)),
        Effect::WakeAt(view.ego.now_s + CART_GLANCE_S),
    ])
}

/// A lap is too narrow for a cart to come in from outside only to be near. One that is in it already keeps up.
pub fn follow(harvester: usize, view: &View) -> Reaction {
    let is_behind = |call: Call| call.at.distance_m(view.ego.pose().at) < FOLLOWS_WITHIN_TURNS * view.ego.turn_m();
    match view.cart.call.is_some_and(|call| call.is_on_lap && is_behind(call)) {
        true => Reaction::leg(Objective::Trail { harvester }),
        false => wait_near(harvester, view),
    }
}

/// Moves up to where its harvester is heading, unless it is near enough or has tried that place already.
pub fn wait_near(harvester: usize, view: &View) -> Reaction {
    let (ego, call) = (view.ego, view.cart.call);
    let is_far = |anchor: &_| ego.pose().at.distance_m(*anchor) > FOLLOWS_WITHIN_TURNS * ego.turn_m();
    let anchor = call.filter(|call| !call.is_on_lap).map(|call| call.heading_for).filter(is_far);
    let reaction = match anchor.filter(|&anchor| view.cart.followed_to != Some(anchor)) {
        Some(anchor) => Reaction::leg(Objective::StandBy { anchor }).with([Effect::Followed(anchor)]),
        None if call.is_some() && !view.is_in_a_bay() && !view.is_in_the_way() => stay(None, view),
        None => stand_by(view),
    };
    reaction.after([Effect::Say(format!("Standing by for {}", view.crew.members[harvester].name))])
}
