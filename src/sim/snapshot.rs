//! A moment of a run, put away in less memory than a clone takes.

use super::Simulation;
use super::state::State;
use crate::field::PackedTiles;

pub struct Snapshot {
    state: State,
    /// Each field's standing crop. A row at any angle changes most pages of a bitmap, so these are not shared.
    stands: Vec<PackedTiles>,
}

impl Snapshot {
    pub fn of(simulation: &Simulation) -> Self {
        let mut state = State::copy_of(&simulation.world);
        state.resources.traffic.pack();
        let stands = state.resources.land.crop.stands_mut().iter_mut().map(|stand| stand.cells.pack()).collect();
        Self { state, stands }
    }

    pub fn tick(&self) -> u64 {
        self.state.resources.clock.tick
    }

    /// A run that goes on exactly as the original did.
    pub fn resume(&self) -> Simulation {
        let mut state = self.state.clone();
        state.resources.traffic.unpack();
        for (stand, packed) in state.resources.land.crop.stands_mut().iter_mut().zip(&self.stands) {
            stand.cells.unpack(packed);
        }
        Simulation::from_state(state)
    }
}
