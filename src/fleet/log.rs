//! What happened when, in words.

use crate::geometry::Point;

/// The oldest half is dropped at this length, so that a long run's memory stays flat.
const MOST_ENTRIES: usize = 20_000;

#[derive(Clone, Debug)]
pub struct LogEntry {
    pub time_s: f64,
    pub robot: Option<usize>,
    pub place: Point,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Log {
    pub entries: Vec<LogEntry>,
}

impl Log {
    pub fn add(&mut self, time_s: f64, robot: Option<usize>, place: Point, text: impl Into<String>) {
        if self.entries.len() >= MOST_ENTRIES {
            self.entries.drain(..MOST_ENTRIES / 2);
        }
        self.entries.push(LogEntry { time_s, robot, place, text: text.into() });
    }
}
