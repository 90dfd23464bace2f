//! A TCP link for text: one that connects to a server and keeps reconnecting, or one that takes a few clients.

use super::{
    LinkError, STOP_POLL_INTERVAL,
    bind::{bind_even_if_absent, bind_remedy},
    framing::{Deframer, Framing},
    is_worth_retrying,
    queue::QueueWriter,
    sleep_unless_stopped,
};
use crate::config::TcpListen;
use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    net::{self, AddressFamily, SendFlags, SocketFlags, SocketType, sockopt},
};
use std::{
    io::{self, ErrorKind, Read},
    net::{SocketAddr, TcpListener, TcpStream, ToSocketAddrs},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread,
    time::{Duration, Instant},
};

const MAX_CLIENTS: usize = 8;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(2);
const RECONNECT_INTERVAL: Duration = Duration::from_secs(1);
/// A peer that lost its power says nothing, so it is asked after this long, and given up after three more askings.
const KEEPALIVE_IDLE: Duration = Duration::from_secs(5);
const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(2);
/// A client that has finished sending is kept for this long, for the answers to its last lines.
const ANSWER_TIME: Duration = Duration::from_secs(1);
const QUEUE_POLL_INTERVAL: Duration = Duration::from_millis(2);

struct ReplyEnd {
    peer: SocketAddr,
    stream: Arc<TcpStream>,
    /// What the kernel did not take of the last reply. It goes first, so that no peer gets half a sentence.
    unsent: Vec<u8>,
}

/// The sending ends of the open connections. Text replies have a thread of their own, so they may wait for the lock.
#[derive(Clone, Default)]
pub struct ReplyEnds(Arc<Mutex<Vec<ReplyEnd>>>);

impl ReplyEnds {
    fn lock(&self) -> MutexGuard<'_, Vec<ReplyEnd>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns false if the peer has gone, or has stopped reading.
    pub fn send(&self, bytes: &[u8], peer: Option<SocketAddr>) -> bool {
        let mut ends = self.lock();
        let Some(end) = ends.iter_mut().find(|end| Some(end.peer) == peer) else { return false };
        let flush = |end: &mut ReplyEnd| {
            let sent = net::send(&*end.stream, &end.unsent, SendFlags::DONTWAIT | SendFlags::NOSIGNAL);
            end.unsent.drain(..sent.unwrap_or(0));
        };
        if !end.unsent.is_empty() {
            flush(end);
        }
        let has_room = end.unsent.is_empty();
        if has_room {
            end.unsent.extend(bytes);
            flush(end);
        }
        has_room
    }
}

struct Connection {
    peer: SocketAddr,
    stream: Arc<TcpStream>,
    deframer: Deframer,
    /// When the peer said that it has no more to send.
    finished_at: Option<Instant>,
}

/// A link's open connections, and where their lines go.
pub struct Connections {
    open: Vec<Connection>,
    reply_ends: ReplyEnds,
    queue: QueueWriter,
    stop: Arc<AtomicBool>,
}

impl Connections {
    pub fn new(queue: QueueWriter, stop: Arc<AtomicBool>) -> (Self, ReplyEnds) {
        let reply_ends = ReplyEnds::default();
        (Self { open: Vec::new(), reply_ends: reply_ends.clone(), queue, stop }, reply_ends)
    }

    fn add(&mut self, stream: TcpStream, peer: SocketAddr) -> io::Result<()> {
        stream.set_nonblocking(true)?;
        stream.set_nodelay(true)?;
        sockopt::set_socket_keepalive(&stream, true)?;
        sockopt::set_tcp_keepidle(&stream, KEEPALIVE_IDLE)?;
        sockopt::set_tcp_keepintvl(&stream, KEEPALIVE_INTERVAL)?;
        sockopt::set_tcp_keepcnt(&stream, 3)?;
        let stream = Arc::new(stream);
        self.reply_ends.lock().push(ReplyEnd { peer, stream: Arc::clone(&stream), unsent: Vec::new() });
        self.open.push(Connection { peer, stream, deframer: Deframer::new(Framing::Lines), finished_at: None });
        Ok(())
    }

    /// Waits a moment for input or for a new client, and passes on the lines that have come.
    fn read(&mut self, listener: Option<&TcpListener>) {
        let sending = self.open.iter().filter(|connection| connection.finished_at.is_none());
        let mut watched: Vec<PollFd> =
            sending.map(|connection| PollFd::new(&connection.stream, PollFlags::IN)).collect();
        watched.extend(listener.map(|listener| PollFd::new(listener, PollFlags::IN)));
        let is_idle = poll(&mut watched, Timespec::try_from(STOP_POLL_INTERVAL).ok().as_ref()) == Ok(0);
        let mut bytes = [0; 4096];
        for connection in self.open.iter_mut().filter(|connection| connection.finished_at.is_none()) {
            let deliver = |line: Option<&[u8]>| {
                // Waiting makes TCP hold the sender back, so nothing is lost to a full queue.
                while line.is_some_and(|line| !self.queue.has_room(line)) && !self.stop.load(Relaxed) {
                    thread::sleep(QUEUE_POLL_INTERVAL);
                }
                self.queue.deliver_deframed(line, Some(connection.peer));
            };
            match (&*connection.stream).read(&mut bytes) {
                Ok(length @ 1..) => connection.deframer.feed(&bytes[..length], deliver),
                Err(error) if is_worth_retrying(&error) && error.kind() != ErrorKind::TimedOut => {
                    if is_idle {
                        connection.deframer.pause(deliver);
                    }
                }
                ended => {
                    // Text before a broken connection's end is surely cut, but a program may close after a bare sentence.
                    if ended.is_ok() {
                        connection.deframer.finish(deliver)
                    } else {
                        connection.deframer.pause(deliver)
                    }
                    connection.finished_at = Some(Instant::now());
                }
            }
        }
    }

    fn close_finished(&mut self, after: Duration) {
        self.open.retain(|connection| connection.finished_at.is_none_or(|at| at.elapsed() < after));
        self.reply_ends.lock().retain(|end| self.open.iter().any(|connection| connection.peer == end.peer));
    }

    fn connect(&mut self, address: &str) -> io::Result<SocketAddr> {
        let mut outcome = Err(io::Error::other("the name has no address"));
        for peer in address.to_socket_addrs()? {
            outcome = TcpStream::connect_timeout(&peer, CONNECT_TIMEOUT)
                .and_then(|stream| {
                    // With nobody listening on a port of this box, the kernel may choose that very port to call from.
                    if stream.local_addr()? == peer {
                        Err(ErrorKind::ConnectionRefused.into())
                    } else {
                        self.add(stream, peer)
                    }
                })
                .map(|()| peer);
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }

    /// Runs on the link's thread until `stop` is set. The name is looked up afresh at each try.
    pub fn keep_connected(mut self, address: &str) {
        let mut reported = None;
        // A server that takes each connection only to close it is reported once.
        let mut was_brief = false;
        loop {
            match self.connect(address) {
                Ok(peer) => {
                    let connected_at = Instant::now();
                    if !was_brief {
                        log::info!("connected to TCP {address} at {peer}");
                    }
                    while !self.open.is_empty() && !self.stop.load(Relaxed) {
                        self.read(None);
                        self.close_finished(Duration::ZERO);
                    }
                    let is_brief = connected_at.elapsed() < RECONNECT_INTERVAL;
                    if !(self.stop.load(Relaxed) || was_brief && is_brief) {
                        log::warn!("the connection to TCP {address} ended; it will be made again");
                    }
                    was_brief = is_brief;
                    reported = None;
                }
                Err(error) if reported.replace(error.kind()) != Some(error.kind()) => {
                    log::warn!("cannot connect to TCP {address}: {error}. It will be tried every second.");
                }
                Err(_) => {}
            }
            if !sleep_unless_stopped(RECONNECT_INTERVAL, &self.stop) {
                return self.reply_ends.lock().clear();
            }
        }
    }

    /// Runs on the link's thread until `stop` is set.
    pub fn serve(mut self, listener: &Listener) {
        while !self.stop.load(Relaxed) {
            self.read(Some(&listener.socket));
            self.close_finished(ANSWER_TIME);
            match listener.socket.accept() {
                Ok((stream, peer)) => self.admit(stream, peer, listener),
                Err(error) if is_worth_retrying(&error) => {}
                Err(_) => thread::sleep(STOP_POLL_INTERVAL),
            }
        }
        self.reply_ends.lock().clear();
    }

    fn admit(&mut self, stream: TcpStream, peer: SocketAddr, listener: &Listener) {
        if self.open.len() == MAX_CLIENTS {
            self.close_finished(Duration::ZERO);
        }
        let refusal = match listener.config.allowed.contains(peer.ip()) {
            false => Some("it is not in `link.allow`".to_owned()),
            true if self.open.len() == MAX_CLIENTS => Some(format!("the limit is {MAX_CLIENTS} clients")),
            true => self.add(stream, peer).err().map(|error| error.to_string()),
        };
        if let Some(cause) = refusal
            && self.queue.counters.barred.fetch_add(1, Relaxed) == 0
        {
            log::warn!("TCP {} closed the connection of {peer}: {cause}. Others are only counted.", listener.address);
        }
    }
}

pub struct Listener {
    socket: TcpListener,
    config: TcpListen,
    pub address: SocketAddr,
}

impl Listener {
    pub fn bind(config: &TcpListen) -> Result<Self, LinkError> {
        let listen = config.listen;
        let open = || -> io::Result<Self> {
            let family = if listen.is_ipv4() { AddressFamily::INET } else { AddressFamily::INET6 };
            let flags = SocketFlags::CLOEXEC | SocketFlags::NONBLOCK;
            let socket = TcpListener::from(net::socket_with(family, SocketType::STREAM, flags, None)?);
            // A restart must not wait for the last run's connections to time out.
            sockopt::set_socket_reuseaddr(&socket, true)?;
            bind_even_if_absent(&socket, listen)?;
            net::listen(&socket, 4 * MAX_CLIENTS as i32)?;
            Ok(Self { address: socket.local_addr()?, socket, config: config.clone() })
        };
        open().map_err(|error| {
            let remedy = bind_remedy(&error, "ss -tlpn");
            LinkError(format!("cannot listen on TCP {listen}: {error}. {remedy} in `link.tcp_listen`."))
        })
    }
}
