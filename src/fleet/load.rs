//! What a robot carries, and how much further a harvester can cut with it.

use super::tuning::{LEAST_CUT_TURNS, TANK_BRAKING_SPARE_M, TANK_CAUTION, TANK_CAUTION_WITHOUT_REVERSE, TANK_SPARE_M};
use super::{Land, Spec};
use crate::field::Pass;
use crate::geometry::{Piece, Pose};
use crate::planning::VehicleModel;
use crate::vehicle::{Cutter, Follower, Hopper, PLANNED_SHARE, Speed};

/// What moved the load in the last tick, the cutter aside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flow {
    #[default]
    None,
    IntoDepot,
    IntoCart,
    FromHarvester,
}

#[derive(Clone, Debug)]
pub struct Load {
    pub kg: f64,
    pub flow: Flow,
    /// The yield that its monitor last showed, over that which the scene states.
    pub yield_factor: f64,
}

impl Default for Load {
    fn default() -> Self {
        Self { kg: 0.0, flow: Flow::None, yield_factor: 1.0 }
    }
}

/// A harvester's hopper with its load.
#[derive(Clone, Copy)]
pub struct Tank<'a> {
    pub hopper: Hopper,
    pub load: &'a Load,
    spec: &'a Spec,
    land: &'a Land,
}

impl<'a> Tank<'a> {
    pub fn new(spec: &'a Spec, load: &'a Load, land: &'a Land) -> Option<Self> {
        Some(Self { hopper: spec.hopper?, load, spec, land })
    }

    pub fn fill(&self) -> f64 {
        self.load.kg / self.hopper.capacity_kg
    }

    pub fn room_kg(&self) -> f64 {
        self.hopper.capacity_kg - self.load.kg
    }

    /// What a metre of a field adds, with the cutter full.
    pub fn kg_per_m(&self, field: usize) -> f64 {
        let row_width_m = self.land.crop.main_block(field).map_or(0.0, |block| block.row_width_m);
        let stated = self.land.yields_kg_per_m2.get(field).unwrap_or(&0.0);
        self.load.yield_factor * stated * Cutter::or_on_axle(self.spec.model.cutter, row_width_m).width_m
    }

    pub fn most_kg_per_m(&self) -> f64 {
        (0..self.land.yields_kg_per_m2.len()).map(|field| self.kg_per_m(field)).fold(0.0, f64::max)
    }

    /// How much of a pass it plans to cut with `room_kg`. Infinite where the crop weighs nothing.
    pub fn reach_m(&self, pass: &Pass, room_kg: f64) -> f64 {
        // A robot that cannot reverse is trapped where a full tank stops it unplanned.
        let caution = if self.spec.model.reverses { TANK_CAUTION } else { TANK_CAUTION_WITHOUT_REVERSE };
        (room_kg + 1e-9) / (caution * self.kg_per_m(pass.field)) - TANK_SPARE_M
    }

    /// Whether the robot has to brake now, short of its leg's end, for the tank to hold what it will still cut.
    pub fn is_about_to_overflow(&self, pass: &Pass, follower: &Follower) -> bool {
        let room_m = (self.room_kg() + 1e-9) / self.kg_per_m(pass.field) - TANK_BRAKING_SPARE_M;
        let cutting_m = || follower.pieces_ahead().filter(|piece| piece.1).map(|piece| piece.0.travel_m).sum::<f64>();
        let braking_m = follower.stopping_m() - follower.progress_m();
        room_m < braking_m && braking_m < cutting_m().min(pass.left.length_m())
    }

    /// Whether a cart could drive `piece` beside a harvester that sets out from `pose`.
    pub fn is_spout_clear(&self, pose: &Pose, piece: Piece) -> bool {
        self.hopper.spout.zip(self.spec.cart).is_some_and(|(spout, cart)| {
            let (space, station) = (self.land.space(cart), spout.station(pose));
            space.fits(&station) && space.lets_pass(&station, &[piece])
        })
    }
}

/// The shortest run that an empty tank has to last: a cut, the way to brake, and what plans keep spare.
pub fn least_tank_m(model: &VehicleModel, speed: &Speed) -> f64 {
    let braking_m = speed.harvest_mps.powi(2) / (2.0 * PLANNED_SHARE * speed.accel_mps2);
    2.0 * (LEAST_CUT_TURNS * model.turn_m() + braking_m + TANK_SPARE_M)
}
