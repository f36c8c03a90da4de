//! A cart's work: carrying out its dispatcher's order.

use super::visit::Otherwise;
use super::{Dispatch, Objective, charging, idle, unloading};
use crate::fleet::haulage::CartOrder;
use crate::fleet::legs::Failure;
use crate::fleet::service::Recall;
use crate::fleet::tuning::{CART_GLANCE_S, FOLLOWS_WITHIN_TURNS, GLANCE_S};
use crate::fleet::{Duty, Flow, Refusal, Tank};

/// Whether the cart is being filled, and so stays where it is.
pub(super) fn holds_station(dispatch: &mut Dispatch) -> bool {
    let holds =
        dispatch.ego.load.flow == Flow::FromHarvester && dispatch.cart.is_in_station && !dispatch.is_too_low_to_wait();
    if holds {
        dispatch.status.wake_s = dispatch.ego.now_s + GLANCE_S / 4.0;
    }
    holds
}

pub(super) fn haul(dispatch: &mut Dispatch) -> Option<Objective> {
    let is_full = Tank::of(&dispatch.ego).is_none_or(|tank| tank.room_kg() <= 0.0);
    let is_last = dispatch.crew.is_winding_up(&dispatch.ego.land.crop);
    if (is_full || is_last || dispatch.cart.order == CartOrder::Deliver) && unloading::can_deliver(dispatch) {
        return unloading::go_to_depot(dispatch);
    }
    match dispatch.cart.order {
        _ if is_full || dispatch.service.is_spent => idle::stand_by(dispatch),
        CartOrder::Serve(harvester) if dispatch.cart.is_in_station => wait_for(dispatch, harvester),
        CartOrder::Serve(harvester) => Some(Objective::Serve { harvester }),
        CartOrder::Follow(harvester) => follow(dispatch, harvester),
        _ => idle::stand_by(dispatch),
    }
}

pub(super) fn recover(dispatch: &mut Dispatch, harvester: usize, failure: Failure) -> Option<Objective> {
    match (failure, dispatch.status.duty()) {
        (Failure::Refused(Refusal::TooEarly), _) if !dispatch.is_in_the_way() => wait_for(dispatch, harvester),
        (Failure::Refused(Refusal::TooCostly { needed_wh, spare_wh }), duty)
            if !dispatch.chargers().is_as_full_as_it_gets(duty) =>
        {
            if let Duty::Charging { charger, .. } = duty {
                return charging::charge_more(dispatch, charger, needed_wh - spare_wh);
            }
            dispatch.service.recall = Recall::because("it has too little charge to fetch another load");
            charging::go_charge(dispatch, Otherwise::GiveUp)
        }
        _ => follow(dispatch, harvester),
    }
}

fn wait_for(dispatch: &mut Dispatch, harvester: usize) -> Option<Objective> {
    dispatch.status.transition(Duty::Serving { harvester }, dispatch.bays);
    dispatch.status.why = format!("Waiting for {} to draw level", dispatch.crew.members[harvester].name);
    dispatch.status.wake_s = dispatch.ego.now_s + CART_GLANCE_S;
    None
}

/// Moves up to where its harvester is heading, unless it is near enough or has only just tried.
fn follow(dispatch: &mut Dispatch, harvester: usize) -> Option<Objective> {
    let ego = dispatch.ego;
    dispatch.status.why = format!("Standing by for {}", dispatch.crew.members[harvester].name);
    let is_in_lane = dispatch.cart.call.is_some() && dispatch.bays.held_by(ego.robot).is_none();
    let is_far = |anchor: &_| ego.pose().at.distance_m(*anchor) > FOLLOWS_WITHIN_TURNS * ego.turn_m();
    let anchor = dispatch.cart.call.filter(|call| !call.is_on_lap).map(|call| call.heading_for).filter(is_far);
    match anchor.filter(|&anchor| dispatch.service.followed_to.replace(anchor) != Some(anchor)) {
        Some(anchor) => Some(Objective::StandBy { anchor }),
        None if is_in_lane && !dispatch.is_in_the_way() => idle::stay(dispatch, None),
        None => idle::stand_by(dispatch),
    }
}
