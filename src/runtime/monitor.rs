//! The thread that does the frame thread's paperwork: it words the log and keeps the statistics.

use super::{
    events::EventReader,
    status::{FrameRecord, Status},
    worker::lock,
};
use crate::link::ring;
use heapless::spsc::Producer;
use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

const RING_FRAMES: usize = 128;
const INTERVAL: Duration = Duration::from_millis(20);

pub struct Monitor {
    records: Producer<'static, FrameRecord>,
    pub status: Arc<Mutex<Status>>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Monitor {
    pub fn start(status: Status, mut events: EventReader) -> Self {
        let (records, mut waiting) = ring::<FrameRecord, RING_FRAMES>();
        let (status, stop) = (Arc::new(Mutex::new(status)), Arc::new(AtomicBool::new(false)));
        let (their_status, their_stop) = (Arc::clone(&status), Arc::clone(&stop));
        let thread = thread::spawn(move || {
            let started = Instant::now();
            loop {
                let last_round = their_stop.load(SeqCst);
                while let Some(record) = waiting.dequeue() {
                    let mut status = lock(&their_status);
                    status.timings.add(&record.timings);
                    status.latest = record;
                }
                events.log(if last_round { f64::INFINITY } else { started.elapsed().as_secs_f64() });
                if last_round {
                    return;
                }
                thread::park_timeout(INTERVAL);
            }
        });
        Self { records, status, stop, thread: Some(thread) }
    }

    pub fn report(&mut self, record: FrameRecord) {
        let _ = self.records.enqueue(record);
    }

    /// Returns when all that was reported is in the log and the status.
    pub fn stop(&mut self) {
        self.stop.store(true, SeqCst);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.stop();
    }
}
