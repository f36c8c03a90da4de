//! Two futures of one moment of a run: as it was going, and with some changes.

use bevy::platform::time::Instant;

use crate::scene::{Action, SceneError, is_live};
use crate::ui::chart::Chart;
use crate::ui::inspector::Edit;
use crate::ui::session::{Later, PACES, Session, work_time};
use crate::vehicle::TICK_S;

pub struct Fork {
    /// The run at the moment of the fork, which never moves.
    origin: Session,
    pub futures: [Session; 2],
    pub changes: Vec<Edit>,
    /// Each robot's share of a full battery as the changed future begins.
    pub charges: Vec<f64>,
    pub chart: Chart,
    /// A place in [`PACES`].
    pub pace: usize,
    pub is_paused: bool,
    /// The ticks that the futures have yet to catch up on.
    owed_ticks: f64,
}

impl Fork {
    pub fn new(session: &Session) -> Result<Self, &'static str> {
        if !session.can_step() {
            return Err("A run that has ended has no future. Drag the timeline back, and fork there.");
        }
        let simulation = session.simulation();
        Ok(Self {
            chart: Chart::new(session.start(), &simulation.scene().obstacles, simulation.crop_rings()),
            futures: [session.fork(), session.fork()],
            origin: session.fork(),
            changes: Vec::new(),
            charges: charges(session),
            pace: PACES.len() - 3,
            is_paused: true,
            owed_ticks: 0.0,
        })
    }

    pub fn forked_at_s(&self) -> f64 {
        self.origin.simulation().time_s()
    }

    /// Makes the change at the moment of the fork, and plays both futures from there. One that is refused changes nothing.
    pub fn change(&mut self, edit: Edit) -> Result<(), SceneError> {
        if !is_live(&edit.path) {
            return Err(SceneError::new("That cannot change during a run. Set it under Edit."));
        }
        let mut changes = self.changes.clone();
        // A change to all robots takes the place of one to a single robot.
        let is_replaced =
            |path: &str| path.split('.').zip(edit.path.split('.')).all(|(old, new)| old == new || new == "*");
        changes.retain(|earlier| !is_replaced(&earlier.path));
        changes.push(edit);
        self.replay_with(changes)
    }

    pub fn replay_with(&mut self, changes: Vec<Edit>) -> Result<(), SceneError> {
        let mut futures = [self.origin.fork(), self.origin.fork()];
        for Edit { path, value } in changes.iter().cloned() {
            // Each command takes a tick.
            futures[1].command(Action::Set { path, value }, Later::Kept)?;
            futures[0].step();
        }
        self.charges = charges(&futures[1]);
        (self.futures, self.changes, self.is_paused) = (futures, changes, false);
        Ok(())
    }

    /// Steps both alike, so that they always show the same time until one ends.
    pub fn advance(&mut self, frame_s: f64) {
        let (began, budget) = (Instant::now(), work_time(frame_s));
        self.futures.iter_mut().for_each(|future| future.go_on_seeking(|| began.elapsed() < budget));
        if self.is_paused || frame_s <= 0.0 {
            return;
        }
        self.owed_ticks += frame_s * PACES[self.pace] / TICK_S;
        while self.owed_ticks >= 1.0 && !self.is_over() && began.elapsed() < budget {
            self.futures.iter_mut().filter(|future| !future.is_paused).for_each(Session::step);
            self.owed_ticks -= 1.0;
        }
        self.owed_ticks = self.owed_ticks.min(1.0);
    }

    pub fn is_over(&self) -> bool {
        self.futures.iter().all(|future| future.is_over() || future.is_paused)
    }

    pub fn time_s(&self) -> f64 {
        self.futures.iter().map(|future| future.simulation().time_s()).fold(0.0, f64::max)
    }
}

fn charges(session: &Session) -> Vec<f64> {
    session.simulation().robots().map(|robot| robot.charge()).collect()
}
