//! Copies of a run to go back to, within a limit on memory.
//!
//! They are spaced by computing time, not by simulated time, since that is what a jump has to wait for.

use std::time::Duration;

use bevy::platform::time::Instant;

use super::{History, Run};
use crate::memory::{Ledger, Receipt};
use crate::sim::Snapshot;

pub const MOST_BYTES: usize = 512 << 20;
const MOST_SNAPSHOTS: u32 = 300;
/// The recent past of six robots fits. A larger fleet's trails are shorter just after a jump.
const MOST_READINGS: usize = 2200;
/// Between two snapshots, the run gets at least this many times as long as it takes to make one.
const WORK_A_COPY: u32 = 4;

struct Kept {
    snapshot: Snapshot,
    recent: History,
    given: usize,
    /// The run's computing time before its last tick, which a jump never repeats, and after it.
    work: [Duration; 2],
    receipt: Receipt,
}

pub struct Snapshots {
    /// In order. The first is always kept, even if it alone is over the limit.
    kept: Vec<Kept>,
    ledger: Ledger,
    pub most_bytes: usize,
    copying: Duration,
}

impl Snapshots {
    pub fn starting_with(run: &Run, most_bytes: usize) -> Self {
        let mut snapshots = Self { kept: Vec::new(), ledger: Ledger::default(), most_bytes, copying: Duration::ZERO };
        snapshots.take(run, run.work);
        snapshots
    }

    pub fn bytes(&self) -> usize {
        self.ledger.bytes()
    }

    /// For a run whose last tick took `last_tick`.
    pub fn take_if_due(&mut self, run: &Run, last_tick: Duration) {
        let Some(last) = self.kept.last().filter(|last| last.snapshot.tick() < run.tick()) else { return };
        let room = (self.most_bytes / (self.bytes() / self.kept.len()).max(1)).min(MOST_SNAPSHOTS as usize) as u32;
        if room > 1 && run.work.saturating_sub(last.work[1]) >= (run.work / room).max(self.copying * WORK_A_COPY) {
            self.take(run, run.work - last_tick);
        }
    }

    /// The tick of the last one that is not after `tick`.
    pub fn tick_before(&self, tick: u64) -> u64 {
        self.kept[self.place_before(tick)].snapshot.tick()
    }

    /// The run as it was then.
    pub fn run_before(&self, tick: u64) -> Run {
        let Kept { snapshot, recent, given, work, .. } = &self.kept[self.place_before(tick)];
        Run { simulation: snapshot.resume(), recent: recent.clone(), given: *given, work: work[1] }
    }

    pub fn forget_after(&mut self, tick: u64) {
        let later = self.kept.split_off(self.place_before(tick) + 1);
        later.into_iter().for_each(|kept| self.ledger.strike(kept.receipt));
    }

    fn place_before(&self, tick: u64) -> usize {
        self.kept.partition_point(|kept| kept.snapshot.tick() <= tick).saturating_sub(1)
    }

    fn take(&mut self, run: &Run, work_before: Duration) {
        let began = Instant::now();
        let ((snapshot, recent), receipt) =
            self.ledger.enter(|| (Snapshot::of(&run.simulation), run.recent.latest(MOST_READINGS)));
        // The thread may have been kept waiting, so one slow copy counts for little.
        let took = began.elapsed();
        self.copying = if self.kept.is_empty() { took } else { took.min(self.copying * 5 / 4) };
        self.kept.push(Kept { snapshot, recent, given: run.given, work: [work_before, run.work], receipt });
        while self.kept.len() > 1 && (self.kept.len() > MOST_SNAPSHOTS as usize || self.bytes() > self.most_bytes) {
            let gap_without =
                |&place: &usize| self.kept[place + 1].work[0].saturating_sub(self.kept[place - 1].work[1]);
            let least_missed = (1..self.kept.len() - 1).min_by_key(gap_without);
            self.ledger.strike(self.kept.remove(least_missed.unwrap_or(1)).receipt);
        }
    }
}
