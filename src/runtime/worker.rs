//! A thread that keeps one value up to date with the latest input.
//!
//! Only the newest request matters, so there is no queue: a request replaces any that has not been started.

use super::realtime::follow_frame_priority;
use crate::parallel::give_way_to_frames;
use rustix::time::{ClockId, clock_gettime};
use std::{
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread::{self, JoinHandle},
    time::Duration,
};

pub struct Worker<Input, Value> {
    shared: Arc<WorkerShared<Input, Value>>,
    thread: Option<JoinHandle<()>>,
}

struct WorkerShared<Input, Value> {
    state: Mutex<WorkerState<Input>>,
    changed: Condvar,
    value: Mutex<Value>,
}

struct WorkerState<Input> {
    requested: Option<Input>,
    /// A flag and not a comparison of inputs, since an input that holds a NaN would never be done.
    is_pending: bool,
    is_busy: bool,
    is_stopped: bool,
    /// The thread's processor time since `take_cpu_ms` was last called.
    cpu_time: Duration,
}

/// Locks a mutex even if a thread panicked while holding it, because the picture must keep running.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn thread_cpu_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

impl<Input: Copy + PartialEq + Send + 'static, Value: Send + 'static> Worker<Input, Value> {
    /// Starts a worker that frames wait for. It takes real-time priority when the frame thread has.
    pub fn new(value: Value, update: fn(&mut Value, Input)) -> Self {
        Self::start(value, update, false)
    }

    /// Starts a worker that no frame waits for, and that therefore gives way to the others.
    pub fn in_background(value: Value, update: fn(&mut Value, Input)) -> Self {
        Self::start(value, update, true)
    }

    fn start(value: Value, update: fn(&mut Value, Input), is_background: bool) -> Self {
        let state = WorkerState {
            requested: None,
            is_pending: false,
            is_busy: false,
            is_stopped: false,
            cpu_time: Duration::ZERO,
        };
        let shared =
            Arc::new(WorkerShared { state: Mutex::new(state), changed: Condvar::new(), value: Mutex::new(value) });
        let theirs = Arc::clone(&shared);
        Self { shared, thread: Some(thread::spawn(move || theirs.work(update, is_background))) }
    }

    /// Replaces any request that has not been started.
    pub fn request(&self, input: Input) {
        let mut state = lock(&self.shared.state);
        if state.requested.replace(input) != Some(input) {
            state.is_pending = true;
            self.shared.changed.notify_all();
        }
    }

    /// Makes the next request a new one, even if it is the same as the last. The worker must be idle.
    pub fn forget_request(&self) {
        lock(&self.shared.state).requested = None;
    }

    pub fn requested(&self) -> Option<Input> {
        lock(&self.shared.state).requested
    }

    pub fn is_idle(&self) -> bool {
        lock(&self.shared.state).is_idle()
    }

    /// Waits until the last request is done, and returns its value.
    pub fn wait(&self) -> MutexGuard<'_, Value> {
        drop(self.shared.changed.wait_while(lock(&self.shared.state), |state| !state.is_idle()));
        lock(&self.shared.value)
    }

    /// The processor time of the requests that have been finished since the last call.
    pub fn take_cpu_ms(&self) -> f32 {
        std::mem::take(&mut lock(&self.shared.state).cpu_time).as_secs_f32() * 1e3
    }
}

impl<Input> WorkerState<Input> {
    fn is_idle(&self) -> bool {
        !self.is_busy && !self.is_pending
    }
}

impl<Input: Copy + PartialEq, Value> WorkerShared<Input, Value> {
    fn work(&self, update: fn(&mut Value, Input), is_background: bool) {
        if is_background {
            give_way_to_frames();
        }
        let mut has_final_priority = is_background;
        loop {
            let state = self.changed.wait_while(lock(&self.state), |state| state.is_idle() && !state.is_stopped);
            let mut state = state.unwrap_or_else(PoisonError::into_inner);
            let Some(input) = state.requested.filter(|_| !state.is_stopped) else { return };
            state.is_busy = true;
            state.is_pending = false;
            drop(state);

            has_final_priority = has_final_priority || follow_frame_priority();
            let started = thread_cpu_time();
            update(&mut lock(&self.value), input);
            let cpu_time = thread_cpu_time().saturating_sub(started);

            // The frame thread takes this lock too, so it is never held over a system call, where this thread may lose its core.
            let mut state = lock(&self.state);
            state.is_busy = false;
            state.cpu_time += cpu_time;
            drop(state);
            self.changed.notify_all();
        }
    }
}

impl<Input, Value> Drop for Worker<Input, Value> {
    fn drop(&mut self) {
        lock(&self.shared.state).is_stopped = true;
        self.shared.changed.notify_all();
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// A worker for what changes slowly. A running loop never waits for it: it takes whatever is ready and asks for the
/// next. Between values it goes by a small `Digest` of the last one.
pub struct BackgroundWorker<Input, Value, Digest> {
    worker: Worker<Input, Value>,
    taken: Option<(Input, Digest)>,
}

impl<Input: Copy + PartialEq + Send + 'static, Value: Send + 'static, Digest: Copy>
    BackgroundWorker<Input, Value, Digest>
{
    pub fn new(value: Value, update: fn(&mut Value, Input)) -> Self {
        Self { worker: Worker::in_background(value, update), taken: None }
    }

    /// Asks for `input`, and returns the digest of the newest finished value. `take` is called once with each new
    /// value. The first call, and any with `waits`, waits for the value of `input` itself.
    pub fn poll(&mut self, input: Input, waits: bool, take: impl FnOnce(&Value) -> Digest) -> Digest {
        match self.taken {
            Some((_, digest)) if !waits && !self.worker.is_idle() => return digest,
            Some(_) if !waits => {}
            _ => self.worker.request(input),
        }
        let ready = self.worker.requested().unwrap_or(input);
        let digest = match self.taken {
            Some((known, digest)) if known == ready => digest,
            _ => take(&self.worker.wait()),
        };
        self.taken = Some((ready, digest));
        self.worker.request(input);
        digest
    }

    pub fn take_cpu_ms(&self) -> f32 {
        self.worker.take_cpu_ms()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_is_worked_on_once_even_if_it_is_not_a_number() {
        let worker = Worker::new(0, |runs: &mut u32, _: f64| *runs += 1);
        let runs_after = |input: f64| {
            worker.request(input);
            *worker.wait()
        };
        assert_eq!([1.0, 1.0, f64::NAN].map(runs_after), [1, 1, 2]);
    }

    #[test]
    fn the_processor_time_of_every_request_is_reported_once() {
        let worker = Worker::new((), |(), cpu_ms: u64| {
            let until = thread_cpu_time() + Duration::from_millis(cpu_ms);
            while thread_cpu_time() < until {}
        });
        for cpu_ms in [2, 3] {
            worker.request(cpu_ms);
            drop(worker.wait());
        }
        assert!(worker.take_cpu_ms() >= 5.0);
        assert_eq!(worker.take_cpu_ms(), 0.0);
    }
}
