//! Standing by, making way for others, and parking.

use super::{Dispatch, Objective, unloading};
use crate::field::Pass;
use crate::fleet::guard::{floor_wh, is_too_low};
use crate::fleet::legs::Failure;
use crate::fleet::service::Recall;
use crate::fleet::tuning::*;
use crate::fleet::{Duty, Task};
use crate::geometry::Path;

/// A robot with nothing to do charges only to stay alive, or for rows that others have yet to open.
pub(super) fn recall(dispatch: &Dispatch) -> Option<Recall> {
    let (ego, service) = (dispatch.ego, &*dispatch.service);
    let wanted_wh = (TOP_UP_WHILE_WAITING_SHARE * ego.spec.battery.capacity_wh)
        .min(dispatch.assignment.unopened_m * ego.spec.costs().cut_wh_per_m);
    if ego.level_wh < wanted_wh
        && service.has_worked
        && !service.is_spent
        && !dispatch.crew.is_winding_up(&ego.land.crop)
    {
        return Recall::because("it has time to, until the way to its rows is open");
    }
    let is_low = is_too_low(dispatch.ego.spec, dispatch.ego.level_wh, dispatch.navigator.home_wh()?);
    (is_low && !dispatch.service.is_spent && !dispatch.crew.is_winding_up(&dispatch.ego.land.crop))
        .then(|| Recall::because("it is running low while it stands by"))?
}

pub(super) fn stand_by(dispatch: &mut Dispatch) -> Option<Objective> {
    let ego = dispatch.ego;
    dispatch.bays.cancel_bookings(ego.robot);
    (dispatch.status.hindered_since_s, dispatch.crew.members[ego.robot].wanted) = (None, None);
    dispatch.status.why = match dispatch.assignment.unopened_m > 0.0 {
        _ if dispatch.is_cart() => "Standing by: no harvester needs it yet".to_owned(),
        true => "Standing by: the way to its rows is not cut yet".to_owned(),
        false => "Standing by: there is no work that it could speed up".to_owned(),
    };
    let stays_put = !matches!(ego.spec.task, Task::Harvest | Task::Haul) && dispatch.bays.held_by(ego.robot).is_none();
    if dispatch.is_in_the_way() || (!dispatch.status.is_at_spot && !stays_put) {
        let charger = dispatch
            .chargers()
            .one_to_wait_by()
            .filter(|_| dispatch.assignment.unopened_m == 0.0 && dispatch.cart.call.is_none());
        let anchor = charger.map_or(ego.pose().at, |charger| dispatch.bays[charger].at);
        return Some(Objective::StandBy { anchor });
    }
    stay(dispatch, None)
}

/// A robot with no work stays where it is, because it may or because its move has failed. In the end it parks.
pub(super) fn stay(dispatch: &mut Dispatch, failed_move: Option<Failure>) -> Option<Objective> {
    let (ego, home_wh) = (dispatch.ego, dispatch.navigator.home_wh());
    let is_in_bay = dispatch.bays.held_by(ego.robot).is_some();
    let is_low = ego.level_wh < floor_wh(ego.spec, home_wh.unwrap_or(0.0));
    let is_out_of_reach =
        || dispatch.chargers().usable().is_empty() || home_wh.is_none_or(|home_wh| home_wh >= ego.level_wh);
    let has_no_charger = dispatch.service.is_spent || (is_low && is_out_of_reach());
    let tries = if is_in_bay { SETBACKS_TO_PARK_IN_BAY } else { SETBACKS_TO_PARK };
    let may_park =
        (failed_move.is_none() || dispatch.status.setbacks >= tries) && !unloading::awaits_way_to_depot(dispatch);
    if may_park && (has_no_charger || dispatch.crew.is_winding_up(&ego.land.crop)) {
        dispatch.service.lacked_energy |=
            has_no_charger && !dispatch.service.lacks_depot && ego.spec.task == Task::Harvest;
        dispatch.status.transition(Duty::Parked, dispatch.bays);
        dispatch.status.explain(if dispatch.service.lacks_depot {
            "Parked: there is no depot to be had"
        } else if has_no_charger {
            "Parked: there is no charger to be had"
        } else if ego.spec.task == Task::Harvest && !ego.land.crop.passes().iter().all(Pass::is_cut) {
            "Parked: there is nothing more that it can cut"
        } else {
            "Parked: its work is done"
        });
        return None;
    }
    if let Some(Failure::NoSpot { wanted }) = failed_move {
        dispatch.crew.members[ego.robot].wanted = wanted;
        dispatch.status.retry_later(ego.now_s);
    } else {
        dispatch.status.wake_s = ego.now_s + if dispatch.is_cart() { CART_GLANCE_S } else { LOOK_FOR_WORK_S };
    }
    if !is_in_bay {
        dispatch.status.transition(Duty::StandingBy, dispatch.bays);
    }
    None
}

/// Asks the robots on `wanted` to move, and waits. In the end it moves aside itself.
pub(super) fn wait_for_room(dispatch: &mut Dispatch, wanted: Path) -> Option<Objective> {
    let (ego, status) = (dispatch.ego, &mut *dispatch.status);
    status.retry_later(ego.now_s);
    status.hindered_since_s.get_or_insert(ego.now_s);
    status.why = "Waiting: another robot stands in its way".to_owned();
    // The harvester ahead on a lap is only being emptied.
    let is_in_echelon =
        ego.spec.cart.is_some() && dispatch.assignment.underfoot.is_some() && dispatch.service.recall.is_none();
    let should_move = (status.setbacks >= SETBACKS_TO_RETREAT && !status.is_at_spot && !is_in_echelon)
        || (status.setbacks >= SETBACKS_TO_TAKE_CARE && dispatch.is_in_the_way());
    dispatch.crew.members[ego.robot].wanted = Some(wanted);
    should_move.then_some(Objective::MakeWay)
}
