//! When a load goes to a depot, and whether a full harvester waits for a cart.

use crate::fleet::service::unloading_plan::UnloadingProblem;
use crate::fleet::tuning::{CART_GRACE_S, NEARLY_EMPTY_SHARE, ON_THE_WAY_TURNS, UNLOADS_ON_THE_WAY_SHARE};
use crate::fleet::{Shortage, Step, View};

/// The depot that the robot would take its load to now.
pub fn best_depot(view: &View) -> Option<usize> {
    let may_go = view.ego.load.kg > 0.0 && !view.orders.lacks_depot();
    may_go.then(|| view.depots_by_merit().first().copied()).flatten()
}

/// Whether a depot should come before the next row, or before the charger that the robot is bound for.
pub fn is_due(view: &View) -> bool {
    let Some(depot) = best_depot(view).filter(|_| !view.counts_on_carts()) else { return false };
    let ego = view.ego;
    if view.orders.recall().is_some() {
        let is_near =
            |charger: &usize| view.bays[*charger].at.distance_m(view.bays[depot].at) < ON_THE_WAY_TURNS * ego.turn_m();
        let is_on_the_way = view.chargers().by_merit(None).first().is_some_and(is_near);
        return is_on_the_way && view.fill() >= UNLOADS_ON_THE_WAY_SHARE && !view.is_too_low_to_wait();
    }
    view.fill() >= NEARLY_EMPTY_SHARE
        && UnloadingProblem::of(&ego, view.context, &view.assignment.rows, view.chargers().trip_m(depot))
            .is_some_and(|problem| problem.stops().first().is_some_and(|stop| stop.before == 0))
}

/// For a harvester whose tank has no room for its next cut: a cart, if that is sooner than a depot and back.
pub fn empty_tank(view: &View) -> Step {
    let (ego, costs) = (view.ego, view.ego.spec.costs());
    let arrivals_s = view.crew.carts().map(|cart| match cart.serves == Some(ego.robot) {
        true => 0.0,
        false => cart.arrival_s((ego.pose().at, view.crew.members[ego.robot].home_m), ego.now_s) - ego.now_s,
    });
    let cart_s = arrivals_s.fold(f64::INFINITY, f64::min);
    let round_trip_s = best_depot(view)
        .map_or(f64::INFINITY, |depot| 2.0 * (costs.trip(view.chargers().trip_m(depot)).time_s + costs.turn_s));
    if view.counts_on_carts() && cart_s < round_trip_s {
        Step::AwaitCart { until_s: ego.now_s + cart_s + CART_GRACE_S }
    } else {
        without_cart(view)
    }
}

pub fn without_cart(view: &View) -> Step {
    if best_depot(view).is_some() { Step::Unload } else { Step::Withdraw(Shortage::Depot) }
}
