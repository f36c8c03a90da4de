//! Going to another moment of a run.
//!
//! The picture jumps there at once, from what the history kept. The simulation follows from the last snapshot before
//! that moment, given the same commands at the same ticks.

use super::{Moment, Session};
use crate::field::Crop;
use crate::vehicle::TICK_S;

/// Another moment, shown in place of the simulation's.
pub struct Glimpse {
    pub moment: Moment,
    pub crop: Crop,
}

impl Session {
    /// Shows the last moment before that time which the history kept. The run stands still until a seek has ended.
    pub fn glimpse(&mut self, time_s: f64) {
        let shown_s = self.glimpse.as_ref().map(|glimpse| glimpse.moment.time_s());
        if let Some(moment) = self.history.at(time_s).filter(|moment| Some(moment.time_s()) != shown_s) {
            let mut crop = self.sown.clone();
            moment.standing.iter().enumerate().for_each(|(row, &left)| crop.cut_down_to(row, left));
            self.glimpse = Some(Glimpse { moment: moment.clone(), crop });
        }
        self.sought = None;
    }

    /// Goes to any moment that has been played.
    pub fn seek(&mut self, time_s: f64) {
        self.glimpse(time_s);
        let tick = ((time_s / TICK_S).round() as u64).min(self.furthest);
        if !(self.snapshots.tick_before(tick)..=tick).contains(&self.run.tick()) {
            self.run = self.snapshots.run_before(tick);
        }
        self.sought = Some(tick);
    }

    /// While seeking: the time reached, and the time sought.
    pub fn seeking_s(&self) -> Option<(f64, f64)> {
        Some((self.simulation().time_s(), self.sought? as f64 * TICK_S))
    }

    /// Does a frame's share of a seek, for as long as `has_time` says.
    pub fn go_on_seeking(&mut self, has_time: impl Fn() -> bool) {
        let is_short =
            |session: &Self| session.sought.is_some_and(|tick| session.run.tick() < tick) && !session.is_over();
        while is_short(self) && has_time() {
            self.step();
        }
        if self.sought.is_some() && !is_short(self) {
            (self.sought, self.glimpse, self.lag) = (None, None, 0.0);
            // No step follows the end, so a command given for that moment is refused here.
            if self.is_over() {
                self.give_due_commands();
            }
        }
    }
}
