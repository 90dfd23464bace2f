//! Carries messages from a link's thread to the frame thread through a fixed, lock-free ring.

use super::{LinkMessage, MAX_MESSAGE_BYTES, echo, recording::RecordingTap};
use heapless::spsc::{Consumer, Producer, Queue};
use std::{
    net::SocketAddr,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Instant,
};

/// Messages travel in chunks, so that short ones waste little and long ones still fit.
const CHUNK_BYTES: usize = 256;
const RING_CHUNKS: usize = 1024;

/// Makes both ends of a ring that holds `N - 1` items and lives as long as the process.
pub fn ring<T, const N: usize>() -> (Producer<'static, T>, Consumer<'static, T>) {
    Box::leak(Box::new(Queue::<T, N>::new())).split()
}

/// What was lost before any protocol saw it.
#[derive(Default)]
pub struct LossCounters {
    /// Serial frames with a bad CRC, and overlong frames or lines.
    pub broken: AtomicU64,
    /// Messages that found the ring full.
    pub overflowed: AtomicU64,
    /// Replies that could not be sent at once.
    pub unsent: AtomicU64,
    /// It grows while replies are known to reach nobody.
    pub undelivered: AtomicU64,
    /// Datagrams and connections from senders that are not allowed.
    pub barred: AtomicU64,
}

struct Chunk {
    arrival_s: f64,
    sender: Option<SocketAddr>,
    ends_message: bool,
    bytes: heapless::Vec<u8, CHUNK_BYTES>,
}

/// The link thread's end, which stamps each message and passes it to the recording too.
pub struct QueueWriter {
    chunks: Producer<'static, Chunk>,
    time_zero: Instant,
    tap: Option<RecordingTap>,
    has_heard_echo: bool,
    pub counters: Arc<LossCounters>,
}

/// The frame thread's end.
pub struct QueueReader {
    chunks: Consumer<'static, Chunk>,
    /// The chunks so far of the next message. Its capacity is fixed, so draining does not allocate.
    message: Vec<u8>,
    pub counters: Arc<LossCounters>,
}

impl QueueWriter {
    pub fn new(time_zero: Instant, tap: Option<RecordingTap>) -> (Self, QueueReader) {
        let (producer, consumer) = ring::<Chunk, RING_CHUNKS>();
        let counters = Arc::<LossCounters>::default();
        let message = Vec::with_capacity(MAX_MESSAGE_BYTES);
        let reader = QueueReader { chunks: consumer, message, counters: Arc::clone(&counters) };
        (Self { chunks: producer, time_zero, tap, has_heard_echo: false, counters }, reader)
    }

    pub fn has_room(&self, bytes: &[u8]) -> bool {
        bytes.len().div_ceil(CHUNK_BYTES) <= self.chunks.capacity() - self.chunks.len()
    }

    /// Whether the message is a reply from this channel or another, and so is not input. The first is logged.
    pub fn drops_as_echo(&mut self, bytes: &[u8]) -> bool {
        let is_echo = echo::is_reply(bytes);
        if is_echo && !std::mem::replace(&mut self.has_heard_echo, true) {
            log::info!("a link hears an image generator's replies, its own or another channel's; they are ignored");
        }
        is_echo
    }

    /// Takes what a `Deframer` found in a stream: a message, or `None` for a broken one.
    pub fn deliver_deframed(&mut self, message: Option<&[u8]>, sender: Option<SocketAddr>) {
        match message {
            Some(message) if self.drops_as_echo(message) => {}
            Some(message) => self.deliver(message, sender),
            None => _ = self.counters.broken.fetch_add(1, Relaxed),
        }
    }

    /// Queues the whole message or none of it.
    pub fn deliver(&mut self, bytes: &[u8], sender: Option<SocketAddr>) {
        let arrival_s = self.time_zero.elapsed().as_secs_f64();
        if bytes.is_empty() || bytes.len() > MAX_MESSAGE_BYTES {
            self.counters.broken.fetch_add(1, Relaxed);
            return;
        }
        if !self.has_room(bytes) {
            self.counters.overflowed.fetch_add(1, Relaxed);
            return;
        }
        let last = (bytes.len() - 1) / CHUNK_BYTES;
        for (index, piece) in bytes.chunks(CHUNK_BYTES).enumerate() {
            let bytes = piece.iter().copied().collect();
            let _ = self.chunks.enqueue(Chunk { arrival_s, sender, ends_message: index == last, bytes });
        }
        if let Some(tap) = &self.tap {
            tap.record(arrival_s, sender, bytes);
        }
    }
}

impl QueueReader {
    pub fn is_empty(&self) -> bool {
        !self.chunks.ready()
    }

    pub fn drain(&mut self, mut handle: impl FnMut(LinkMessage)) {
        // The count is fixed beforehand, so that a flood cannot keep the frame thread here.
        for _ in 0..self.chunks.len() {
            let Some(chunk) = self.chunks.dequeue() else { return };
            self.message.extend_from_slice(&chunk.bytes);
            if chunk.ends_message {
                handle(LinkMessage { arrival_s: chunk.arrival_s, sender: chunk.sender, bytes: &self.message });
                self.message.clear();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_arrive_whole_or_are_counted() {
        let (mut writer, mut reader) = QueueWriter::new(Instant::now(), None);
        let long: Vec<u8> = (0..60_000u32).map(|n| n as u8).collect();
        for _ in 0..5 {
            writer.deliver(&long, None);
        }
        writer.deliver(b"short", None);
        let mut received = Vec::new();
        reader.drain(|message| received.push(message.bytes.to_vec()));
        assert_eq!(received, [&long[..], &long, &long, &long, b"short"]);
        assert_eq!(reader.counters.overflowed.load(Relaxed), 1);
    }
}
