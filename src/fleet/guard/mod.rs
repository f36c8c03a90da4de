//! The guard: a way home always exists.
//!
//! A robot starts a leg only if it knows a way from the leg's end to a charger, and its battery covers the
//! leg, that way, a wait and a reserve. The way avoids every place where another robot now rests or will
//! rest. So the robot that chose its place last can always leave first, then the one before it, and so on:
//! resting robots cannot lock each other in.

mod plug_ins;

pub use self::plug_ins::{check_way, stays_in_envelope};
use super::legs::Proposal;
use super::traffic::Slot;
use super::tuning::{
    CHANGEOVER_S, DETOUR_FACTOR, HOME_FACTOR_AFTER_MOVE, LAST_SHARE_OF_FLOOR, RESERVE_SHARE_AFTER_MOVE, TO_A_SPOT_TURNS,
};
use super::{Ego, Home, LegKind, Spec};
use crate::geometry::Path;

/// Why a robot cannot drive a leg now.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// Resting robots are in the way of this path.
    InTheWay(Path),
    /// It takes this much energy, and less is spare.
    TooCostly { needed_wh: f64, spare_wh: f64 },
    /// The tank has no room for it.
    TooFull,
    /// A cart is where it should be, and its harvester is not yet.
    TooEarly,
    /// There is no way there, or none from there to a charger.
    NoWay,
}

impl Refusal {
    /// Of two refusals, the one that waiting or charging is more likely to cure.
    pub fn or_more_hopeful(self, other: Self) -> Self {
        match (&self, &other) {
            (Self::InTheWay(_), _) | (_, Self::NoWay) => self,
            _ => other,
        }
    }
}

/// A leg that the guard has accepted, with its place in traffic and its cost, waits included.
pub struct Accepted {
    pub proposal: Proposal,
    pub home: Option<Home>,
    pub slot: Slot,
    pub cost_wh: f64,
}

/// Judges a leg, given the way home from its end and the cost of the way home from where the robot is.
pub fn check_leg(
    ego: &Ego,
    proposal: Proposal,
    home: Result<Home, Refusal>,
    home_now_wh: Option<f64>,
) -> Result<Accepted, Refusal> {
    let spec = ego.spec;
    let home = match home {
        Err(refusal) if spec.policy.guard && proposal.kind == LegKind::Work => return Err(refusal),
        home => home.ok(),
    };
    let slot = ego.traffic.find_slot(ego.robot, &proposal.leg, ego.space().outline(), ego.now_s);
    let cost_wh = spec.costs().leg_wh(ego.land, &proposal.leg) + spec.battery.idle_wh(slot.delay_s);
    let home_wh = home.as_ref().map(|home| home.cost_wh);
    let kept_wh = match proposal.kind {
        LegKind::Work if spec.policy.guard => floor_wh(spec, home_wh.unwrap_or(0.0)),
        LegKind::Docking if spec.policy.guard => 0.0,
        LegKind::Move => kept_after_move_wh(ego, home_wh, home_now_wh).ok_or(Refusal::NoWay)?,
        LegKind::Work | LegKind::Docking | LegKind::Escape => f64::NEG_INFINITY,
    };
    if ego.level_wh - cost_wh <= kept_wh {
        return Err(Refusal::TooCostly { needed_wh: cost_wh, spare_wh: ego.level_wh - kept_wh });
    }
    Ok(Accepted { proposal, home, slot, cost_wh })
}

/// A move to a waiting place may draw on the reserve, but must not lose the robot a way home that it can afford.
fn kept_after_move_wh(ego: &Ego, home_wh: Option<f64>, home_now_wh: Option<f64>) -> Option<f64> {
    let for_home_wh = match (home_wh, home_now_wh) {
        (Some(_), Some(now_wh)) if now_wh >= ego.level_wh => 0.0,
        (Some(home_wh), _) => HOME_FACTOR_AFTER_MOVE * home_wh + RESERVE_SHARE_AFTER_MOVE * ego.spec.reserve_wh(),
        (None, Some(_)) => return None,
        (None, None) => 0.0,
    };
    Some(for_home_wh + ego.spec.battery.idle_wh(CHANGEOVER_S))
}

/// The charge under which a robot whose way home costs `home_wh` must be on that way.
///
/// The wait is short whatever the queue, because a robot that runs low takes the bay from one that has enough.
pub fn floor_wh(spec: &Spec, home_wh: f64) -> f64 {
    let Some(rivals) = spec.rivals_a_bay else { return spec.reserve_wh() };
    let to_a_spot_m = if rivals > 0.0 { TO_A_SPOT_TURNS * spec.model.turn_m() } else { 0.0 };
    DETOUR_FACTOR * home_wh
        + to_a_spot_m * spec.costs().travel_wh_per_m
        + spec.battery.idle_wh(CHANGEOVER_S * (0.5 + rivals))
        + spec.reserve_wh()
}

/// The most that a way home may cost for a robot with `level_wh` to be above its floor.
pub fn home_budget_wh(spec: &Spec, level_wh: f64) -> f64 {
    (level_wh - floor_wh(spec, 0.0)) / DETOUR_FACTOR
}

/// Whether a robot with `level_wh` has eaten so far into its floor that it must drop all else and charge.
pub fn is_too_low(spec: &Spec, level_wh: f64, home_wh: f64) -> bool {
    spec.policy.guard && level_wh < home_wh + LAST_SHARE_OF_FLOOR * floor_wh(spec, 0.0)
}

/// Whether the battery covers a trip into a bay, with some to spare for hold-ups.
pub fn covers_trip(ego: &Ego, path: &Path) -> bool {
    DETOUR_FACTOR * ego.path_wh(path) + ego.spec.battery.idle_wh(CHANGEOVER_S) < ego.level_wh
}
