//! Serial ports, UDP and TCP sockets, and recordings: whole messages in and out, with no meaning attached.
//!
//! Each link has a thread that stamps messages as they arrive, so the frame thread never touches a port
//! to read and a late frame does not distort a host's timing.

mod bind;
mod echo;
mod framing;
mod queue;
mod recording;
mod rs485;
mod serial;
mod tcp;
mod text_file;
mod tty;
mod udp;

pub use framing::encode_cobs_frame;
#[cfg(fuzzing)]
pub use framing::{Deframer, Framing};
pub use queue::{LossCounters, ring};
pub use recording::{MAX_RECORDING_BYTES, RecordedMessage, Recording, RecordingWriter};
pub use text_file::TextFile;

use crate::config::{LinkConfig, Protocol, Transport};
use queue::{QueueReader, QueueWriter};
use std::{
    io,
    net::SocketAddr,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

/// The largest UDP payload; serial messages are held to the same.
pub const MAX_MESSAGE_BYTES: usize = 65_535;
/// How often an idle link thread checks whether it should stop.
const STOP_POLL_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct LinkError(pub String);

/// One datagram, serial frame or line of text.
#[derive(Clone, Copy)]
pub struct LinkMessage<'a> {
    pub arrival_s: f64,
    /// `None` on a serial line, and in a recording that does not say.
    pub sender: Option<SocketAddr>,
    pub bytes: &'a [u8],
}

/// A port that has been claimed but is not read yet.
pub struct Port {
    protocol: Protocol,
    device: OpenPort,
}

enum OpenPort {
    Udp(udp::Socket),
    Serial(serial::SerialLine),
    /// It holds the server's name and port.
    TcpClient(String),
    TcpServer(tcp::Listener),
}

enum ReplyRoute {
    Udp(udp::ReplySocket),
    Serial(serial::ReplyQueue),
    Tcp(tcp::ReplyEnds),
}

enum Reader {
    /// It holds a port, which is free once it has ended.
    Socket(JoinHandle<()>),
    Serial(JoinHandle<()>),
    /// It holds no port, and may be waiting for a name or a server, so it is not waited for.
    Detached,
}

impl Port {
    pub fn open(link: &LinkConfig) -> Result<Self, LinkError> {
        link.warning().iter().for_each(|warning| log::warn!("{warning}"));
        let device = match &link.transport {
            Transport::Udp(udp) => {
                let socket = udp::Socket::bind(udp)?;
                if link.guesses_version() {
                    socket.ask_for_delivery_reports();
                }
                OpenPort::Udp(socket)
            }
            Transport::Serial(serial) => OpenPort::Serial(serial::SerialLine::open(serial, link.protocol.into())?),
            Transport::Tcp(address) => OpenPort::TcpClient(address.clone()),
            Transport::TcpListen(listen) => OpenPort::TcpServer(tcp::Listener::bind(listen)?),
        };
        Ok(Self { protocol: link.protocol, device })
    }

    /// Names the port as it was opened, so UDP port 0 shows as the one that the kernel chose.
    pub fn name(&self) -> String {
        match &self.device {
            OpenPort::Udp(socket) => format!("udp {}", socket.address),
            OpenPort::Serial(line) => format!("serial {}", line.config.path),
            OpenPort::TcpClient(address) => format!("tcp {address}"),
            OpenPort::TcpServer(listener) => format!("tcp_listen {}", listener.address),
        }
    }

    /// Starts reading. Arrival times count from `time_zero`.
    pub fn start(self, index: usize, time_zero: Instant, recorder: Option<&RecordingWriter>) -> (Link, ReplySender) {
        let (queue_writer, queue_reader) =
            QueueWriter::new(time_zero, recorder.map(|recorder| recorder.tap(index, self.protocol)));
        let stop = Arc::new(AtomicBool::new(false));
        let thread_stop = Arc::clone(&stop);
        let (route, reader) = match self.device {
            OpenPort::Udp(socket) => (
                ReplyRoute::Udp(socket.for_replies()),
                Reader::Socket(thread::spawn(move || socket.receive(queue_writer, &thread_stop))),
            ),
            OpenPort::Serial(line) => {
                let (reply_queue, reader) = line.start(queue_writer, thread_stop);
                (ReplyRoute::Serial(reply_queue), Reader::Serial(reader))
            }
            OpenPort::TcpClient(address) => {
                let (connections, reply_ends) = tcp::Connections::new(queue_writer, thread_stop);
                thread::spawn(move || connections.keep_connected(&address));
                (ReplyRoute::Tcp(reply_ends), Reader::Detached)
            }
            OpenPort::TcpServer(listener) => {
                let (connections, reply_ends) = tcp::Connections::new(queue_writer, thread_stop);
                (ReplyRoute::Tcp(reply_ends), Reader::Socket(thread::spawn(move || connections.serve(&listener))))
            }
        };
        let replies = ReplySender { route, counters: Arc::clone(&queue_reader.counters) };
        (Link { queue_reader, stop, reader: Some(reader) }, replies)
    }
}

/// The frame thread's end of a running link. Nothing here blocks or allocates, but dropping it waits a moment for the
/// port to close.
pub struct Link {
    queue_reader: QueueReader,
    stop: Arc<AtomicBool>,
    reader: Option<Reader>,
}

impl Link {
    /// Hands over every message that had arrived when the call began.
    pub fn drain(&mut self, handle: impl FnMut(LinkMessage)) {
        self.queue_reader.drain(handle);
    }

    pub fn has_input(&self) -> bool {
        !self.queue_reader.is_empty()
    }

    pub fn counters(&self) -> &LossCounters {
        &self.queue_reader.counters
    }
}

/// The sending end of a running link.
pub struct ReplySender {
    route: ReplyRoute,
    counters: Arc<LossCounters>,
}

impl ReplySender {
    /// Sends to the configured address, or else to `host`. A reply that cannot go at once is counted and dropped.
    pub fn send(&mut self, bytes: &[u8], host: Option<SocketAddr>) {
        let sent = match &mut self.route {
            ReplyRoute::Udp(socket) => socket.send(bytes, host),
            ReplyRoute::Serial(reply_queue) => reply_queue.send(bytes),
            ReplyRoute::Tcp(reply_ends) => reply_ends.send(bytes, host),
        };
        self.counters.unsent.fetch_add((!sent).into(), Relaxed);
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        match self.reader.take() {
            Some(Reader::Socket(reader)) => _ = reader.join(),
            Some(Reader::Serial(reader)) => serial::wait_for_close(reader),
            Some(Reader::Detached) | None => {}
        }
    }
}

/// Returns false as soon as `stop` is seen.
fn sleep_unless_stopped(duration: Duration, stop: &AtomicBool) -> bool {
    let started = Instant::now();
    while !stop.load(Relaxed) {
        if started.elapsed() >= duration {
            return true;
        }
        thread::sleep(STOP_POLL_INTERVAL);
    }
    false
}

fn is_worth_retrying(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
}
