//! A UDP socket: one datagram is one message.

use super::{
    LinkError, MAX_MESSAGE_BYTES, STOP_POLL_INTERVAL,
    bind::{bind_even_if_absent, bind_remedy},
    queue::{LossCounters, QueueWriter},
};
use crate::config;
use rustix::net::{self, AddressFamily, RecvFlags, SendFlags, SocketFlags, SocketType, sendto, sockopt};
use std::{
    io::{self, ErrorKind},
    net::{IpAddr, SocketAddr, UdpSocket},
    os::fd::AsRawFd,
    sync::{
        Arc, Weak,
        atomic::{AtomicBool, AtomicI32, Ordering::Relaxed},
    },
};

/// This leaves room for what a host sends while the pipelines compile. The kernel may grant less.
const RECEIVE_BUFFER_BYTES: usize = 2 << 20;

pub struct Socket {
    socket: Arc<UdpSocket>,
    config: config::Udp,
    pub address: SocketAddr,
    /// Whether the multicast group has been joined, or there is none to join.
    has_joined: bool,
    /// The error number of the last reply that failed, or 0. The frame thread may not format, so the reader logs it.
    reply_errno: Arc<AtomicI32>,
}

/// The sending end. It does not keep the socket open, so the port is free as soon as the reader has ended.
pub struct ReplySocket {
    socket: Weak<UdpSocket>,
    reply_to: Option<SocketAddr>,
    errno: Arc<AtomicI32>,
}

/// Whether the error is the network's word on an earlier reply, and no fault of the call that returned it.
fn is_delivery_report(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::ConnectionRefused | ErrorKind::HostUnreachable)
}

impl Socket {
    /// Has the kernel pass on what the network says of replies that reach nobody.
    #[allow(unsafe_code)]
    pub fn ask_for_delivery_reports(&self) {
        let families = [(libc::IPPROTO_IP, libc::IP_RECVERR), (libc::IPPROTO_IPV6, libc::IPV6_RECVERR)];
        let on: libc::c_int = 1;
        for (level, name) in families.into_iter().take(if self.address.is_ipv4() { 1 } else { 2 }) {
            let size = size_of_val(&on) as libc::socklen_t;
            // SAFETY: the socket is open, and the value is the integer that these options take.
            if unsafe { libc::setsockopt(self.socket.as_raw_fd(), level, name, (&raw const on).cast(), size) } != 0 {
                log::warn!("cannot learn whether a host listens: {}", io::Error::last_os_error());
            }
        }
    }

    /// Unread reports would fill the receive buffer.
    fn count_delivery_reports(&self, counters: &LossCounters) {
        while net::recv(&*self.socket, &mut [0; 1], RecvFlags::ERRQUEUE | RecvFlags::DONTWAIT).is_ok() {
            counters.undelivered.fetch_add(1, Relaxed);
        }
    }

    pub fn bind(config: &config::Udp) -> Result<Self, LinkError> {
        let listen = config.listen;
        let open = || -> io::Result<Self> {
            let family = if listen.is_ipv4() { AddressFamily::INET } else { AddressFamily::INET6 };
            let socket = UdpSocket::from(net::socket_with(family, SocketType::DGRAM, SocketFlags::CLOEXEC, None)?);
            sockopt::set_socket_reuseaddr(&socket, config.shared)?;
            // Only the netmask tells a broadcast address from another, and the network may not be up yet. A sender's
            // address is never broadcast to.
            socket.set_broadcast(config.reply_to.is_some())?;
            bind_even_if_absent(&socket, listen)?;
            socket.set_read_timeout(Some(STOP_POLL_INTERVAL))?;
            sockopt::set_socket_recv_buffer_size(&socket, RECEIVE_BUFFER_BYTES)?;
            Ok(Self {
                address: socket.local_addr()?,
                socket: Arc::new(socket),
                config: config.clone(),
                has_joined: false,
                reply_errno: Arc::default(),
            })
        };
        let mut socket = open().map_err(|error| {
            let remedy = bind_remedy(&error, "ss -ulpn");
            LinkError(format!("cannot listen on UDP {listen}: {error}. {remedy} in `link.udp`."))
        })?;
        if let Err(error) = socket.join_multicast_group() {
            log::warn!(
                "cannot join {} yet ({error}); waiting for the network. If it is up, set `link.interface`.",
                listen.ip()
            );
        }
        Ok(socket)
    }

    fn join_multicast_group(&mut self) -> io::Result<()> {
        match self.config.listen.ip() {
            IpAddr::V4(group) if group.is_multicast() => {
                self.socket.join_multicast_v4(&group, &self.config.interface)?
            }
            IpAddr::V6(group) if group.is_multicast() => self.socket.join_multicast_v6(&group, 0)?,
            _ => {}
        }
        self.has_joined = true;
        Ok(())
    }

    /// Runs on the link's thread until `stop` is set.
    pub fn receive(mut self, mut queue: QueueWriter, stop: &AtomicBool) {
        let mut datagram = vec![0; MAX_MESSAGE_BYTES];
        let mut has_reported_reply = false;
        while !stop.load(Relaxed) {
            has_reported_reply = has_reported_reply || self.report_failed_reply();
            if !self.has_joined && self.join_multicast_group().is_ok() {
                log::info!("joined {}", self.address.ip());
            }
            let is_allowed = |sender: SocketAddr| self.config.allowed.contains(sender.ip());
            match self.socket.recv_from(&mut datagram) {
                Ok((length, _)) if queue.drops_as_echo(&datagram[..length]) => {}
                Ok((length, sender)) if is_allowed(sender) => queue.deliver(&datagram[..length], Some(sender)),
                Ok((_, sender)) if queue.counters.barred.fetch_add(1, Relaxed) == 0 => {
                    log::warn!(
                        "{} is not in `link.allow` of UDP {}; what such senders say is counted and dropped",
                        sender.ip(),
                        self.address
                    );
                }
                Ok(_) => {}
                Err(error) => {
                    self.count_delivery_reports(&queue.counters);
                    let is_idle = matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted);
                    if !is_idle && !is_delivery_report(&error) {
                        std::thread::sleep(STOP_POLL_INTERVAL);
                    }
                }
            }
        }
    }

    /// Returns whether there was one.
    fn report_failed_reply(&self) -> bool {
        let errno = self.reply_errno.load(Relaxed);
        if errno != 0 {
            log::warn!(
                "cannot reply from UDP {} to {}: {}. Such replies are counted as unsent. If the network is up, check \
                 that `link.udp` and `link.reply_to` are on it.",
                self.address,
                self.config.reply_to.map_or("the host".into(), |to| to.to_string()),
                io::Error::from_raw_os_error(errno)
            );
        }
        errno != 0
    }

    pub fn for_replies(&self) -> ReplySocket {
        ReplySocket {
            socket: Arc::downgrade(&self.socket),
            reply_to: self.config.reply_to,
            errno: Arc::clone(&self.reply_errno),
        }
    }
}

impl ReplySocket {
    /// Returns false only if there was an address to send to and sending failed.
    pub fn send(&self, bytes: &[u8], host: Option<SocketAddr>) -> bool {
        let Some(to) = self.reply_to.or(host) else { return true };
        let Some(socket) = self.socket.upgrade() else { return false };
        let send = || sendto(&*socket, bytes, SendFlags::DONTWAIT, &to);
        send()
            .or_else(|errno| if is_delivery_report(&errno.into()) { send() } else { Err(errno) })
            .inspect_err(|errno| self.errno.store(errno.raw_os_error(), Relaxed))
            .is_ok()
    }
}
