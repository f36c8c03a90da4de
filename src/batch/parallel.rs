//! Whole runs on several threads. No result depends on how many there are.

use std::convert::Infallible;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

/// As much as a main thread has, so that what runs alone also runs here.
const STACK_BYTES: usize = 8 << 20;

/// How many threads this process can run at once.
pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Hands `tasks` in order to `jobs` threads, each with a state of its own, until they run out or one fails.
pub fn try_each<Task, State: Default, Error: Send>(
    tasks: impl Iterator<Item = Task> + Send,
    jobs: usize,
    work: impl Fn(&mut State, Task) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let jobs = jobs.min(tasks.size_hint().1.unwrap_or(jobs));
    let queue: Mutex<Result<_, Error>> = Mutex::new(Ok(tasks));
    let locked = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let next = || locked().as_mut().ok()?.next();
    let worker = || {
        let mut state = State::default();
        while let Some(task) = next() {
            if let Err(error) = work(&mut state, task) {
                *locked() = Err(error);
            }
        }
    };
    thread::scope(|scope| {
        // This thread works too, so a system that grants no more threads only costs time.
        let start = || thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker);
        let _ = (1..jobs).try_for_each(|_| start().map(drop));
        worker();
    });
    queue.into_inner().unwrap_or_else(PoisonError::into_inner).map(drop)
}

/// `work` done on each item, in the items' order.
pub fn map<Item: Sync, Out: Send + Sync>(items: &[Item], jobs: usize, work: impl Fn(&Item) -> Out + Sync) -> Vec<Out> {
    let slots: Vec<OnceLock<Out>> = items.iter().map(|_| OnceLock::new()).collect();
    let Ok(()) = try_each(items.iter().zip(&slots), jobs, |(): &mut (), (item, slot)| {
        slot.get_or_init(|| work(item));
        Ok::<(), Infallible>(())
    });
    slots.into_iter().filter_map(OnceLock::into_inner).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn jobs_work_at_the_same_time_and_results_keep_their_order() {
        let meeting = Barrier::new(3);
        let doubled = map(&[1, 2, 3, 4, 5, 6], 3, |number| {
            meeting.wait();
            2 * number
        });
        assert_eq!(doubled, [2, 4, 6, 8, 10, 12]);
    }

    #[test]
    fn a_failure_stops_an_endless_queue() {
        assert_eq!(try_each(0_u64.., 2, |(): &mut (), task| if task == 50 { Err(task) } else { Ok(()) }), Err(50));
    }
}
