//! The fleet's plan, as plain data.

use serde::Serialize;

/// What every machine means to do from [`Self::made_s`] on. It is made again when something fails, and as times drift.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// When it was made.
    pub made_s: f64,
    /// When it expects the last cut or delivery. None if it finds no way to finish the work.
    pub done_s: Option<f64>,
    /// For each robot in the scene's order, its steps in time order. Between two steps a robot drives or waits.
    pub steps: Vec<Vec<PlannedStep>>,
}

/// One thing that a machine means to do, and how it expects to stand afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlannedStep {
    /// What it does.
    #[serde(flatten)]
    pub kind: StepKind,
    /// When that begins.
    pub from_s: f64,
    /// When it ends.
    pub to_s: f64,
    /// What its battery holds then.
    pub level_wh: f64,
    /// What its hopper holds then.
    pub load_kg: f64,
}

/// What a [`PlannedStep`] does. Rows, chargers, depots and robots count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum StepKind {
    /// Cut a row, a lap or a corner, or a part of one.
    Cut {
        /// Which one.
        row: usize,
    },
    /// Drive its route, or a part of it.
    Drive,
    /// Stand in a charger's bay.
    Charge {
        /// Whose bay.
        charger: usize,
    },
    /// Empty its hopper at a depot.
    Unload {
        /// Which one.
        depot: usize,
    },
    /// A cart: take a harvester's load.
    Meet {
        /// Whose.
        harvester: usize,
    },
    /// Switch off, with nothing more to do.
    Park,
}

impl Plan {
    /// Whether that cart is to take any load.
    pub(crate) fn counts_on(&self, cart: usize) -> bool {
        self.steps[cart].iter().any(|step| matches!(step.kind, StepKind::Meet { .. }))
    }

    /// The passes that the robot is to cut, each once.
    pub(crate) fn passes_of(&self, robot: usize) -> Vec<usize> {
        let cut = |step: &PlannedStep| if let StepKind::Cut { row } = step.kind { Some(row) } else { None };
        let mut passes: Vec<usize> = self.steps.get(robot).into_iter().flatten().filter_map(cut).collect();
        passes.dedup();
        passes
    }
}
