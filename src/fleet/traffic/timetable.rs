//! The earliest timetable for a fixed path that keeps out of the times when others have its stages.

/// A time during which a stage cannot be used, or during which it can.
pub type Window = (f64, f64);

/// The earliest entry into one free window of a stage.
#[derive(Clone, Copy)]
struct Entry {
    at_s: f64,
    window_ends_s: f64,
    /// The entry into the stage before, as an index into all entries.
    after: usize,
}

/// When to enter each stage, and last of all when the leg ends.
///
/// A robot may wait before it starts and within any stage. It stays in the last stage for good, so it
/// enters that after everyone else. There is always an answer, since it can let all others go first.
pub fn timetable_s(now_s: f64, durations_s: &[f64], taken: &mut [Vec<Window>]) -> Vec<f64> {
    let mut entries = vec![Entry { at_s: now_s, window_ends_s: f64::INFINITY, after: 0 }];
    let (mut previous, mut previous_duration_s) = (0..1, 0.0);
    for (taken, &duration_s) in taken.iter_mut().zip(durations_s) {
        let first = entries.len();
        for (opens_s, closes_s) in free_windows(taken) {
            let entry_after = |after: usize| {
                let before = entries[after];
                let at_s = opens_s.max(before.at_s + previous_duration_s);
                (at_s <= before.window_ends_s && at_s + duration_s <= closes_s).then_some(Entry {
                    at_s,
                    window_ends_s: closes_s,
                    after,
                })
            };
            // Entries are in time order, so the first that works is the earliest.
            entries.extend(previous.clone().find_map(entry_after));
        }
        (previous, previous_duration_s) = (first..entries.len(), duration_s);
    }
    let mut index = entries.len() - 1;
    let mut times_s = vec![entries[index].at_s + previous_duration_s];
    while index > 0 {
        times_s.push(entries[index].at_s);
        index = entries[index].after;
    }
    times_s.reverse();
    times_s
}

/// The gaps between the taken windows. The last never closes.
fn free_windows(taken: &mut [Window]) -> impl Iterator<Item = Window> + '_ {
    taken.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut opens_s = f64::NEG_INFINITY;
    taken.iter().copied().chain([(f64::INFINITY, f64::INFINITY)]).filter_map(move |(from_s, to_s)| {
        let window = (opens_s, from_s);
        opens_s = opens_s.max(to_s);
        (window.0 < window.1).then_some(window)
    })
}
