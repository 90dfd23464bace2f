//! Whether a question about baked ground may wait for the disk.
//!
//! The frame thread may not. Where it needs a block that is not in memory, it is given coarser ground and the block is
//! sent for. An answer to a host that was touched by this is thrown away, and worked out again in a later frame. Every
//! other thread simply waits. The choice belongs to the thread, so that it need not be handed through every caller.

use std::cell::Cell;

/// A question is put off for this many frames at most. Only one that needs more blocks at once than the memory holds
/// gets so far, and for that an exact answer matters more than a frame.
const MAX_POSTPONED_FRAMES: u8 = 120;

thread_local! {
    static MAY_WAIT: Cell<bool> = const { Cell::new(true) };
    static HAS_MISSED: Cell<bool> = const { Cell::new(false) };
}

fn with_leave_to_wait<T>(may_wait: bool, work: impl FnOnce() -> T) -> T {
    let outer = MAY_WAIT.replace(may_wait);
    let result = work();
    MAY_WAIT.set(outer);
    result
}

pub fn without_waiting<T>(work: impl FnOnce() -> T) -> T {
    with_leave_to_wait(false, work)
}

/// Gives `None` if `work` needed a block that was not in memory.
pub fn if_exact<T>(work: impl FnOnce() -> T) -> Option<T> {
    HAS_MISSED.set(false);
    Some(work()).filter(|_| !HAS_MISSED.get())
}

pub(super) fn may_wait() -> bool {
    MAY_WAIT.get()
}

pub(super) fn note_miss() {
    HAS_MISSED.set(true);
}

/// Counts the frames for which one question has been put off.
#[derive(Default)]
pub struct Postponement(u8);

impl Postponement {
    /// Gives the exact answer, or `None` if it must be asked for again in the next frame.
    pub fn attempt<T>(&mut self, answer: impl FnOnce() -> T) -> Option<T> {
        let answer = with_leave_to_wait(may_wait() || self.0 >= MAX_POSTPONED_FRAMES, || if_exact(answer));
        self.0 = if answer.is_some() { 0 } else { self.0 + 1 };
        answer
    }
}
