//! A moment of a run, put away in less memory than a clone takes.

use super::Simulation;
use super::state::State;
use crate::field::PackedCrop;

pub struct Snapshot {
    state: State,
    crop: PackedCrop,
}

impl Snapshot {
    pub fn of(simulation: &Simulation) -> Self {
        let mut state = State::copy_of(&simulation.world);
        state.resources.traffic.pack();
        let crop = state.resources.land.crop.pack();
        Self { state, crop }
    }

    pub fn tick(&self) -> u64 {
        self.state.resources.clock.tick
    }

    /// A run that goes on exactly as the original did.
    pub fn resume(&self) -> Simulation {
        let mut state = self.state.clone();
        state.resources.traffic.unpack();
        state.resources.land.crop.unpack(&self.crop);
        Simulation::from_state(state)
    }
}
