//! Work on another thread, so that the window stays responsive.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread::JoinHandle;

/// As much as the main thread has, so that what runs there also runs here.
const STACK_BYTES: usize = 8 << 20;

/// What the work and the window tell each other.
#[derive(Default)]
pub struct Signals {
    is_cancelled: AtomicBool,
    done: AtomicU64,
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
    thread: Option<JoinHandle<T>>,
    signals: Arc<Signals>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(&Signals) -> T + Send + 'static) -> Self {
        let signals = Arc::<Signals>::default();
        let shared = Arc::clone(&signals);
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || work(&shared));
        Self { thread: thread.ok(), signals }
    }

    pub fn done(&self) -> u64 {
        self.signals.done.load(Relaxed)
    }

    /// Empties `slot` if its job has ended, and gives the result unless the work panicked.
    pub fn collect(slot: &mut Option<Self>) -> Option<T> {
        let mut job = slot.take_if(|job| job.thread.as_ref().is_none_or(JoinHandle::is_finished))?;
        job.thread.take()?.join().ok()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.signals.is_cancelled.store(true, Relaxed);
    }
}
