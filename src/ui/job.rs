//! Work on another thread, so that the window stays responsive.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering::Relaxed};

use crate::coverage::with_progress;

/// What the work and the window tell each other.
#[derive(Default)]
pub struct Signals {
    is_cancelled: AtomicBool,
    done: AtomicU64,
    planned_percent: AtomicU8,
}

impl Signals {
    /// Reports how much is done, and tells whether the work is still wanted.
    pub fn goes_on(&self, done: u64) -> bool {
        self.done.store(done, Relaxed);
        !self.is_cancelled.load(Relaxed)
    }
}

/// Dropping a job cancels it.
pub struct Job<T> {
    worker: Option<Worker<T>>,
    signals: Arc<Signals>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(&Signals) -> T + Send + 'static) -> Self {
        let signals = Arc::<Signals>::default();
        let (shared, told) = (Arc::clone(&signals), Arc::clone(&signals));
        let listener = move |share: f64| told.planned_percent.store((100.0 * share) as u8, Relaxed);
        Self { worker: Worker::start(move || with_progress(listener, || work(&shared))), signals }
    }

    /// How far it has come with laying out fields, from 0 to 1.
    pub fn planned(&self) -> f64 {
        f64::from(self.signals.planned_percent.load(Relaxed)) / 100.0
    }

    pub fn done(&self) -> u64 {
        self.signals.done.load(Relaxed)
    }

    /// Empties `slot` if its job has ended, and gives the result unless the work panicked.
    pub fn collect(slot: &mut Option<Self>) -> Option<T> {
        slot.take_if(|job| job.worker.as_mut().is_none_or(Worker::is_ready))?.worker.take()?.finish()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.signals.is_cancelled.store(true, Relaxed);
    }
}

#[cfg(not(target_family = "wasm"))]
struct Worker<T>(std::thread::JoinHandle<T>);

#[cfg(not(target_family = "wasm"))]
impl<T: Send + 'static> Worker<T> {
    /// As much as the main thread has, so that what runs there also runs here.
    const STACK_BYTES: usize = 8 << 20;

    fn start(work: impl FnOnce() -> T + Send + 'static) -> Option<Self> {
        std::thread::Builder::new().stack_size(Self::STACK_BYTES).spawn(work).ok().map(Self)
    }

    fn is_ready(&mut self) -> bool {
        self.0.is_finished()
    }

    fn finish(self) -> Option<T> {
        self.0.join().ok()
    }
}

/// A page has one thread. The work waits a few frames, in which the window says what it is about to do.
#[cfg(target_family = "wasm")]
struct Worker<T> {
    work: std::sync::Mutex<Box<dyn FnOnce() -> T + Send>>,
    frames_to_wait: u8,
}

#[cfg(target_family = "wasm")]
impl<T> Worker<T> {
    fn start(work: impl FnOnce() -> T + Send + 'static) -> Option<Self> {
        Some(Self { work: std::sync::Mutex::new(Box::new(work)), frames_to_wait: 5 })
    }

    fn is_ready(&mut self) -> bool {
        self.frames_to_wait = self.frames_to_wait.saturating_sub(1);
        self.frames_to_wait == 0
    }

    fn finish(self) -> Option<T> {
        self.work.into_inner().ok().map(|work| work())
    }
}
