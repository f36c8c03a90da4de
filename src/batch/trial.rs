//! One scene over many seeds in the background, for a window to watch.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::{Digest, Record, parallel};
use crate::scene::Scene;

/// Dropping it stops its runs.
pub struct Trial {
    records: Vec<Record>,
    wanted: usize,
    /// Only [`Self::poll`] reads it. The lock lets a trial be a resource.
    arrivals: Mutex<Receiver<Record>>,
    is_dropped: Arc<AtomicBool>,
}

impl Trial {
    /// Returns at once, and leaves one core to the caller.
    pub fn start(scene: Scene, seeds: RangeInclusive<u64>) -> Self {
        let (sender, arrivals) = mpsc::channel();
        let (wanted, is_dropped) = (seeds.size_hint().0, Arc::new(AtomicBool::new(false)));
        let stop = Arc::clone(&is_dropped);
        thread::spawn(move || {
            parallel::try_each(seeds, parallel::cores() - 1, |(): &mut (), seed| {
                sender.send(Record::of_run_while(&scene, seed, || !stop.load(Ordering::Relaxed))).map_err(drop)
            })
        });
        Self { records: Vec::new(), wanted, arrivals: Mutex::new(arrivals), is_dropped }
    }

    /// Takes in the runs that have finished since the last call.
    pub fn poll(&mut self) {
        self.records.extend(self.arrivals.get_mut().unwrap_or_else(PoisonError::into_inner).try_iter());
        self.records.sort_by_key(|run| run.summary.seed);
    }

    /// The runs so far, and their statistics.
    pub fn digest(&self) -> Digest<'_> {
        Digest(&self.records)
    }

    /// How many runs there will be.
    pub fn wanted(&self) -> usize {
        self.wanted
    }
}

impl Drop for Trial {
    fn drop(&mut self) {
        self.is_dropped.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::batch::Metric;

    #[test]
    fn a_trial_gives_the_runs_that_its_seeds_give_alone() {
        let mut scene = Scene::load("patch".as_ref()).unwrap().scene;
        scene.spread.charge = 0.3;
        let mut trial = Trial::start(scene.clone(), 4..=5);
        let alone = [4, 5].map(|seed| Record::of_run(&scene, seed));
        while trial.digest().runs() < trial.wanted() {
            thread::sleep(std::time::Duration::from_millis(10));
            trial.poll();
        }
        assert_eq!(trial.digest().0, alone);
        assert!(trial.digest().sample(Metric::TIME).unwrap().sd > Some(0.0));
    }
}
