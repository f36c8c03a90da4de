//! Doing the runs that a folder still lacks.

use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use super::record::catch_panic;
use super::{Folder, FolderError, Record, parallel};
use crate::files::FileError;
use crate::scene::Scene;

/// Every `count`th run, from the one numbered `index`. So each shard gets its share of the slow settings.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub fn holds(self, run: usize) -> bool {
        run % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if index < count => Ok(Self { index, count }),
            Some((Ok(_), Ok(count @ 1..))) => Err(format!("shards count from 0, so the last is {}/{count}", count - 1)),
            _ => Err("write I/N, such as 0/4 for the first of four".to_owned()),
        }
    }
}

impl Folder {
    /// The numbers of the runs that no process has finished.
    pub fn missing_runs(&self) -> Result<Vec<usize>, FolderError> {
        let mut is_done = vec![false; self.experiment.runs()];
        self.read_journals(|number, _| is_done[number] = true)?;
        Ok((0..is_done.len()).filter(|&number| !is_done[number]).collect())
    }

    /// Each run is on the disk before `on_run` hears of it.
    pub fn run(&self, runs: &[usize], jobs: usize, on_run: impl Fn(&Record) + Sync) -> Result<(), FileError> {
        self.run_with(Record::of_run, runs, jobs, on_run)
    }

    pub(super) fn run_with(
        &self,
        simulate: fn(&Scene, u64) -> Record,
        runs: &[usize],
        jobs: usize,
        on_run: impl Fn(&Record) + Sync,
    ) -> Result<(), FileError> {
        if runs.is_empty() {
            return Ok(());
        }
        let journal = Mutex::new(self.new_journal()?);
        let locked = || journal.lock().unwrap_or_else(PoisonError::into_inner);
        parallel::try_each(runs.iter(), jobs, |at_hand: &mut Option<(usize, Result<Scene, String>)>, &number| {
            let (setting, seed) = self.experiment.run(number);
            at_hand.take_if(|(held, _)| *held != setting);
            let record = match at_hand.get_or_insert_with(|| (setting, catch_panic(|| self.experiment.scene(setting))))
            {
                (_, Ok(scene)) => simulate(scene, seed),
                (_, Err(cause)) => Record::guarded(seed, || Err(cause.clone())),
            };
            locked().add(number, &record)?;
            on_run(&record);
            Ok(())
        })?;
        locked().sync()
    }
}
