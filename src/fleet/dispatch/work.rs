//! Choosing work, and what a robot does about work that it cannot do.

use super::visit::Otherwise;
use super::{Departure, Dispatch, Objective, charging, hauling, idle, unloading};
use crate::field::PassKind;
use crate::fleet::crew::Member;
use crate::fleet::legs::Failure;
use crate::fleet::service::{Recall, ServiceState};
use crate::fleet::tuning::{SETBACKS_TO_POSTPONE, STUCK_IN_ECHELON_S};
use crate::fleet::{Duty, Ego, Mission, Refusal, Status, Task};

/// What the planning step needs to know of the robot's charging to propose work.
#[derive(Clone, Copy, Debug)]
pub struct WorkRules {
    /// Whether the robot still rolls, so that only the quickest turn will do.
    pub is_rolling: bool,
    /// Whether its policy begins rows that the charge will not finish.
    pub splits_rows: bool,
    /// Whether a charge would not help.
    pub is_full: bool,
    pub has_worked: bool,
    /// Whether it has to charge, and must cut its way out of a row first.
    pub must_get_out: bool,
    pub carts: Carts,
    /// Whether another harvester is going to stop full where no cart can draw up.
    pub makes_pocket: bool,
}

/// Where a harvester may count on a cart to empty its tank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carts {
    None,
    OnStubble,
    /// On any lap too, since another harvester cuts the one beside it.
    OnLapsToo,
}

impl WorkRules {
    pub(super) fn new(dispatch: &mut Dispatch, is_rolling: bool) -> Self {
        let splits_rows = dispatch.service.leaves_in_mid_row(dispatch.ego.spec.policy.kind);
        let others = || dispatch.crew.others(dispatch.ego.robot);
        Self {
            is_rolling,
            splits_rows,
            is_full: dispatch.chargers().is_as_full_as_it_gets(dispatch.status.duty()),
            has_worked: dispatch.service.has_worked,
            must_get_out: dispatch.service.recall.is_some() && is_trapped_in_row(dispatch),
            carts: match (dispatch.counts_on_carts(), others().any(|member| member.rates.is_some())) {
                (false, _) => Carts::None,
                (true, false) => Carts::OnStubble,
                (true, true) => Carts::OnLapsToo,
            },
            makes_pocket: dispatch.counts_on_carts()
                && dispatch.ego.spec.model.reverses
                && others().any(|member| member.needs_pocket),
        }
    }
}

pub(super) fn work_or_charge(dispatch: &mut Dispatch) -> Option<Objective> {
    dispatch.status.transition(Duty::Free, dispatch.bays);
    charge_or_work_on(dispatch)
}

/// The same for a robot that keeps its bay until it leaves.
pub(super) fn charge_or_work_on(dispatch: &mut Dispatch) -> Option<Objective> {
    if dispatch.service.recall.is_none() {
        // A policy that plans by row ends is not asked where only a cart has stopped the harvester.
        let is_between_rows = dispatch.assignment.underfoot.is_none()
            || !dispatch.counts_on_carts()
            || dispatch.service.leaves_in_mid_row(dispatch.ego.spec.policy.kind);
        let is_needed = (dispatch.has_work() && is_between_rows) || dispatch.cart.call.is_some();
        let by_policy = is_needed.then(|| dispatch.consult_policy()).flatten();
        dispatch.service.recall = by_policy.or_else(|| idle::recall(dispatch).filter(|_| !dispatch.has_work()));
    }
    if !dispatch.is_cart() && unloading::is_due(dispatch) && !is_trapped_in_row(dispatch) {
        return unloading::go_to_depot(dispatch);
    }
    if dispatch.service.recall.is_some() && !is_trapped_in_row(dispatch) {
        return charging::go_charge(dispatch, Otherwise::WorkOn);
    }
    work_on(dispatch)
}

pub(super) fn work_on(dispatch: &mut Dispatch) -> Option<Objective> {
    match () {
        () if dispatch.is_cart() => hauling::haul(dispatch),
        () if dispatch.has_work() => Some(Objective::Work(WorkRules::new(dispatch, false))),
        () if unloading::can_deliver(dispatch) => unloading::go_to_depot(dispatch),
        () => idle::stand_by(dispatch),
    }
}

/// Whether the robot faces standing crop that it can neither back away from nor turn out of.
fn is_trapped_in_row(dispatch: &Dispatch) -> bool {
    dispatch.navigator.from_rest.is_none() && dispatch.assignment.underfoot.is_some()
}

pub(super) fn begin(dispatch: &mut Dispatch, departure: Departure) {
    (dispatch.service.has_worked, dispatch.service.lacks_depot, dispatch.navigator.dead_ends) = (true, false, 0);
    dispatch.status.why = match departure.duty {
        Duty::Harvesting { row, direction, until_m, .. } => {
            let pass = &dispatch.ego.land.crop.passes()[row];
            let left = pass.left;
            let name =
                if pass.kind == PassKind::Row { format!("row {row}") } else { format!("a {}", pass.kind.word()) };
            let is_whole = if direction > 0.0 { until_m >= left.high_m } else { until_m <= left.low_m };
            match is_whole {
                true => format!("Taking {name} ({:.0} m): {:.0} Wh to its end", left.length_m(), departure.cost_wh),
                false => format!("Taking {name} as far as it can, to finish it later"),
            }
        }
        _ => format!("Following its route: {:.1} m are left", dispatch.mission.left_m()),
    };
}

/// Gives up a row or a route if neither waiting nor charging will help. Returns the refusal that is left to act on.
pub fn give_up_on(
    failure: Failure,
    (ego, status, rules): (&Ego, &Status, WorkRules),
    member: &mut Member,
    mission: &mut Mission,
    service: &mut ServiceState,
) -> Failure {
    let (row, refusal, cut_off) = match failure {
        Failure::Row { row, refusal, cut_off } => (Some(row), refusal, cut_off),
        Failure::Refused(refusal) if ego.spec.task != Task::Harvest => (None, refusal, Vec::new()),
        other => return other,
    };
    let is_hopeless = match refusal {
        Refusal::TooCostly { .. } => rules.is_full,
        Refusal::InTheWay(_) => {
            row.is_some()
                && status.has_waited_in_vain(
                    ego.now_s - if rules.carts == Carts::OnLapsToo { STUCK_IN_ECHELON_S } else { 0.0 },
                )
        }
        Refusal::TooFull => ego.load.kg == 0.0,
        Refusal::NoWay | Refusal::TooEarly => true,
    };
    if !is_hopeless {
        let is_held_up = matches!(refusal, Refusal::InTheWay(_)) && status.setbacks >= SETBACKS_TO_POSTPONE;
        row.into_iter().filter(|_| is_held_up).for_each(|row| member.postpone(row));
        return Failure::Refused(refusal);
    }
    service.lacked_energy |= matches!(refusal, Refusal::TooCostly { .. });
    row.into_iter().chain(cut_off).for_each(|row| member.refuse(row, &ego.land.crop));
    mission.is_given_up |= mission.path.take().is_some();
    Failure::Refused(Refusal::NoWay)
}

pub(super) fn recover(dispatch: &mut Dispatch, failure: Failure) -> Option<Objective> {
    let reason = match (failure, dispatch.status.duty()) {
        (Failure::Refused(Refusal::TooCostly { needed_wh, spare_wh }), Duty::Charging { charger, .. }) => {
            return charging::charge_more(dispatch, charger, needed_wh - spare_wh);
        }
        (Failure::Refused(Refusal::TooCostly { needed_wh, spare_wh }), _) => {
            format!("the work ahead needs {needed_wh:.0} Wh and {:.0} are spare", spare_wh.max(0.0))
        }
        (Failure::Refused(Refusal::TooFull), _) => return unloading::empty_tank(dispatch),
        (Failure::Refused(Refusal::InTheWay(_)), Duty::Free | Duty::Unloading { .. })
            if dispatch.is_too_low_to_wait() =>
        {
            "it has too little charge to wait for the way to clear".to_owned()
        }
        (Failure::Refused(Refusal::InTheWay(path)), _) => return idle::wait_for_room(dispatch, path),
        _ => {
            dispatch.status.wake_s = dispatch.ego.now_s;
            return None;
        }
    };
    dispatch.service.recall = Recall::because(reason);
    charging::go_charge(dispatch, Otherwise::GiveUp)
}

/// With no charger to go to, the robot hands on its rows and stays where it can still be fetched.
pub(super) fn give_up_for_want_of_energy(dispatch: &mut Dispatch) -> Option<Objective> {
    (dispatch.service.is_spent, dispatch.service.recall, dispatch.crew.has_changed) = (true, None, true);
    dispatch.status.transition(Duty::Free, dispatch.bays);
    dispatch.status.explain("Giving up: too little charge for more work, and no charger to be had");
    dispatch.status.wake_s = dispatch.ego.now_s;
    None
}
