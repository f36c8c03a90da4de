//! The trait that decides when a robot charges.

use dyn_clone::DynClone;

use super::Situation;

/// Decides when a robot leaves its work to charge, where, and how far it charges.
///
/// The guard stands behind it: a robot that is told to work on still goes home before it is too late. A policy derives
/// `Clone`, so that a simulation can be cloned with it.
pub trait ServicePolicy: DynClone + Send + Sync {
    /// Asked before each leg of work, but not before the first after a charge.
    fn decide(&mut self, situation: &mut Situation) -> Service;

    /// The level to charge to in the bay of `charger`. Asked on docking, and again if the robot's rows change.
    fn charge_to_wh(&mut self, situation: &mut Situation, charger: usize) -> f64;

    /// Whether it is also asked in mid-row, every `planner.replan_m`, and a row may be begun that the charge will not finish.
    fn leaves_in_mid_row(&self) -> bool {
        true
    }
}

dyn_clone::clone_trait_object!(ServicePolicy);

/// A [`ServicePolicy`]'s answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Service {
    /// Carry on with the work.
    WorkOn,
    /// Go and charge.
    Charge {
        /// Where. With None, the robot picks by the trip, the queue and the power.
        charger: Option<usize>,
        /// Why, as the end of a sentence such as "Going to the shed: …".
        reason: String,
    },
}
