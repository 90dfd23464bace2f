//! Spreads the work that the first frame waits for over all the cores, and keeps other work out of the frames' way.

use std::{
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    thread,
};

/// Lowers the priority of the calling thread, whose work no frame waits for.
pub fn give_way_to_frames() {
    const BACKGROUND_NICENESS: i32 = 6;
    // On Linux each thread has a niceness of its own.
    let _ = rustix::process::nice(BACKGROUND_NICENESS);
}

/// Returns `work` of each index below `count`, in order. Indices are handed out one by one, so each should be worth
/// some microseconds.
pub fn map_in_parallel<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < count);
        indices.map(|index| (index, work(index))).collect::<Vec<_>>()
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut results = thread::scope(|scope| {
        // If no thread can be had, this one does it all.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, take_turns).ok();
        let helpers: Vec<_> = (1..cores.min(count)).filter_map(spawn).collect();
        let mut results = take_turns();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The texels of a square map, row by row. `texel` is given the column and the row.
pub fn square_in_parallel<T: Send>(side: usize, texel: impl Fn(usize, usize) -> T + Sync) -> Vec<T> {
    let rows = map_in_parallel(side, |y| (0..side).map(|x| texel(x, y)).collect::<Vec<_>>());
    rows.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order() {
        assert_eq!(square_in_parallel(100, |x, y| 100 * y + x), (0..10_000).collect::<Vec<_>>());
        assert!(map_in_parallel(0, |index| index).is_empty());
    }
}
