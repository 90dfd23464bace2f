//! A serial line that outlives its adapter: when the device goes away it is reopened by the configured path.
//!
//! A driver can hold a close for 30 s, and holds any new opening of that port for as long. Ports are therefore closed
//! by their own threads, which the frame thread waits for only briefly. Until such a thread has ended, opening is left
//! to the new lines' threads too.

use super::{
    LinkError, STOP_POLL_INTERVAL, encode_cobs_frame,
    framing::{Deframer, Framing},
    is_worth_retrying,
    queue::{QueueWriter, ring},
    sleep_unless_stopped, tty,
};
use crate::config;
use heapless::spsc::{Consumer, Producer};
use serialport::{SerialPort, TTYPort};
use std::{
    io::{self, Read, Write},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, JoinHandle, Thread},
    time::{Duration, Instant},
};

const REOPEN_INTERVAL: Duration = Duration::from_millis(250);
/// A healthy line ends well within this.
const MAX_CLOSING_WAIT: Duration = Duration::from_millis(200);
type ReplyBytes = heapless::Vec<u8, 1400>;
/// The queue is short, so that a slow line drops replies instead of delivering old ones.
const MAX_WAITING_REPLIES: usize = 4;
/// The writer waits while the driver holds more than this.
const MAX_DRIVER_BACKLOG_BYTES: u32 = 256;

/// The writer's handle on the port, which the reader replaces when it reopens.
type SharedPort = Arc<Mutex<Option<TTYPort>>>;

/// The threads of stopped lines that did not end in time.
static STILL_CLOSING: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits a moment for the thread of a line that has been told to stop.
pub fn wait_for_close(reader: JoinHandle<()>) {
    let started = Instant::now();
    while !reader.is_finished() {
        if started.elapsed() > MAX_CLOSING_WAIT {
            log::warn!("a serial port is slow to close; going on without waiting for it");
            return lock(&STILL_CLOSING).push(reader);
        }
        thread::sleep(tty::DRAIN_POLL_INTERVAL);
    }
}

fn is_any_port_closing() -> bool {
    let mut readers = lock(&STILL_CLOSING);
    readers.retain(|reader| !reader.is_finished());
    !readers.is_empty()
}

pub struct SerialLine {
    pub config: config::Serial,
    framing: Framing,
    port: Option<TTYPort>,
}

pub struct ReplyQueue {
    replies: Producer<'static, ReplyBytes>,
    writer: Thread,
}

impl ReplyQueue {
    /// Returns false if the reply is too long or the queue is full.
    pub fn send(&mut self, bytes: &[u8]) -> bool {
        let queued = ReplyBytes::from_slice(bytes).is_ok_and(|reply| self.replies.enqueue(reply).is_ok());
        self.writer.unpark();
        queued
    }
}

impl SerialLine {
    /// An absent device is waited for; one that is busy or forbidden is an error.
    pub fn open(config: &config::Serial, framing: Framing) -> Result<Self, LinkError> {
        let path = &config.path;
        let port = if is_any_port_closing() {
            log::info!("serial port {path} will be opened in the background");
            None
        } else {
            tty::open(config)?.or_else(|| {
                log::warn!("serial port {path} does not exist; waiting for it. `offing probe` lists the ports.");
                None
            })
        };
        Ok(Self { config: config.clone(), framing, port })
    }

    /// The thread that is returned reads the port, and closes it.
    pub fn start(self, queue: QueueWriter, stop: Arc<AtomicBool>) -> (ReplyQueue, JoinHandle<()>) {
        let (producer, consumer) = ring::<ReplyBytes, { MAX_WAITING_REPLIES + 1 }>();
        let writer_port = SharedPort::default();
        let writer = thread::spawn({
            let writer_port = Arc::clone(&writer_port);
            let stop = Arc::clone(&stop);
            let framing = self.framing;
            move || write_replies(consumer, &writer_port, framing, &stop)
        });
        let reply_queue = ReplyQueue { replies: producer, writer: writer.thread().clone() };
        (reply_queue, thread::spawn(move || self.keep_reading(queue, &writer_port, &stop)))
    }

    fn keep_reading(mut self, mut queue: QueueWriter, writer_port: &SharedPort, stop: &AtomicBool) {
        let path = &self.config.path;
        let mut reported = None;
        loop {
            if let Some(mut port) = self.port.take() {
                *lock(writer_port) = port.try_clone_native().ok();
                if let Err(error) = read_messages(&mut port, self.framing, &mut queue, stop) {
                    log::warn!("serial port {path} was lost ({error}); waiting for it to come back");
                }
                *lock(writer_port) = None;
                tty::close(port);
            }
            queue.counters.undelivered.fetch_add(1, Relaxed);
            if !sleep_unless_stopped(REOPEN_INTERVAL, stop) {
                return;
            }
            match tty::open(&self.config) {
                Ok(port) => {
                    self.port = port.inspect(|_| log::info!("serial port {path} is open"));
                    reported = None;
                }
                Err(LinkError(cause)) if reported.as_ref() != Some(&cause) => {
                    log::warn!("{cause} It will be tried again.");
                    reported = Some(cause);
                }
                Err(_) => {}
            }
        }
    }
}

fn read_messages(port: &mut TTYPort, framing: Framing, queue: &mut QueueWriter, stop: &AtomicBool) -> io::Result<()> {
    let mut deframer = Deframer::new(framing);
    let mut bytes = [0; 4096];
    while !stop.load(Relaxed) {
        match port.read(&mut bytes) {
            // An unplugged adapter reads as empty for ever, at full speed.
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(length) => deframer.feed(&bytes[..length], |message| queue.deliver_deframed(message, None)),
            Err(error) if is_worth_retrying(&error) => deframer.pause(|message| queue.deliver_deframed(message, None)),
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

fn write_replies(
    mut replies: Consumer<'static, ReplyBytes>,
    writer_port: &SharedPort,
    framing: Framing,
    stop: &AtomicBool,
) {
    while !stop.load(Relaxed) {
        let Some(reply) = replies.dequeue() else {
            thread::park_timeout(STOP_POLL_INTERVAL);
            continue;
        };
        let bytes = if framing == Framing::Cobs { encode_cobs_frame(&reply) } else { reply.to_vec() };
        if let Some(port) = lock(writer_port).as_mut() {
            // The driver would buffer seconds of replies on a line that is too slow for them.
            while port.bytes_to_write().is_ok_and(|waiting| waiting > MAX_DRIVER_BACKLOG_BYTES) && !stop.load(Relaxed) {
                thread::sleep(tty::DRAIN_POLL_INTERVAL);
            }
            write_whole(port, &bytes, stop);
        }
    }
}

/// Waits out a stall, so that the host never gets half a reply joined to the next.
fn write_whole(port: &mut TTYPort, mut bytes: &[u8], stop: &AtomicBool) {
    while !bytes.is_empty() && !stop.load(Relaxed) {
        match port.write(bytes) {
            Ok(length @ 1..) => bytes = &bytes[length..],
            Err(error) if is_worth_retrying(&error) => thread::sleep(tty::DRAIN_POLL_INTERVAL),
            // The port is lost, which the reader reports.
            _ => return,
        }
    }
}
