//! A UDP socket: one datagram is one message.

use super::{LinkError, MAX_MESSAGE_BYTES, POLL_INTERVAL, queue::Intake};
use crate::config;
use rustix::net::{self, AddressFamily, SendFlags, SocketFlags, SocketType, sendto, sockopt};
use std::{
    io::{self, ErrorKind},
    net::{IpAddr, SocketAddr, UdpSocket},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

/// Room for what a host sends while the pipelines compile. The kernel may grant less.
const RECEIVE_BUFFER_BYTES: usize = 2 << 20;

#[derive(Clone)]
pub struct Socket {
    socket: Arc<UdpSocket>,
    config: config::Udp,
    pub address: SocketAddr,
    is_member: bool,
}

impl Socket {
    /// An address that the box does not have yet is waited for.
    pub fn bind(config: &config::Udp) -> Result<Self, LinkError> {
        let listen = config.listen;
        let open = || -> io::Result<Self> {
            let family = if listen.is_ipv4() { AddressFamily::INET } else { AddressFamily::INET6 };
            let socket = UdpSocket::from(net::socket_with(family, SocketType::DGRAM, SocketFlags::CLOEXEC, None)?);
            sockopt::set_socket_reuseaddr(&socket, config.shared)?;
            match net::bind(&socket, &listen) {
                Err(rustix::io::Errno::ADDRNOTAVAIL) => {
                    log::warn!(
                        "this box does not have the address {} (`ip address` lists them); waiting for it",
                        listen.ip()
                    );
                    if listen.is_ipv4() {
                        sockopt::set_ip_freebind(&socket, true)
                    } else {
                        sockopt::set_ipv6_freebind(&socket, true)
                    }?;
                    net::bind(&socket, &listen)?;
                }
                other => other?,
            }
            socket.set_read_timeout(Some(POLL_INTERVAL))?;
            sockopt::set_socket_recv_buffer_size(&socket, RECEIVE_BUFFER_BYTES)?;
            Ok(Self {
                address: socket.local_addr()?,
                socket: Arc::new(socket),
                config: config.clone(),
                is_member: false,
            })
        };
        let mut socket = open().map_err(|error| {
            let cure = match error.kind() {
                ErrorKind::AddrInUse => "Stop the program that holds the port (`ss -ulpn` names it) or choose another",
                ErrorKind::PermissionDenied => "Choose a port above 1023",
                _ => "Check the address",
            };
            LinkError(format!("cannot listen on UDP {listen}: {error}. {cure} in `link.udp`."))
        })?;
        if let Err(error) = socket.join() {
            log::warn!(
                "cannot join {} yet ({error}); waiting for the network. If it is up, set `link.interface`.",
                listen.ip()
            );
        }
        Ok(socket)
    }

    fn join(&mut self) -> io::Result<()> {
        match self.config.listen.ip() {
            IpAddr::V4(group) if group.is_multicast() => {
                self.socket.join_multicast_v4(&group, &self.config.interface)?
            }
            IpAddr::V6(group) if group.is_multicast() => self.socket.join_multicast_v6(&group, 0)?,
            _ => {}
        }
        self.is_member = true;
        Ok(())
    }

    pub fn receive(mut self, mut intake: Intake, stop: &AtomicBool) {
        let mut datagram = vec![0; MAX_MESSAGE_BYTES];
        while !stop.load(Relaxed) {
            if !self.is_member && self.join().is_ok() {
                log::info!("joined {}", self.address.ip());
            }
            let is_allowed = |sender: SocketAddr| {
                self.config
                    .allowed
                    .as_ref()
                    .is_none_or(|allowed| allowed.iter().any(|subnet| subnet.holds(sender.ip())))
            };
            match self.socket.recv_from(&mut datagram) {
                Ok((length, sender)) if is_allowed(sender) => intake.deliver(&datagram[..length], Some(sender)),
                Ok((_, sender)) if intake.counters.barred.fetch_add(1, Relaxed) == 0 => {
                    log::warn!(
                        "{} is not in `link.allow` of UDP {}; what such senders say is counted and dropped",
                        sender.ip(),
                        self.address
                    );
                }
                Ok(_) => {}
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Err(_) => std::thread::sleep(POLL_INTERVAL),
            }
        }
    }

    /// False if there was someone to send to and it failed.
    pub fn send(&self, bytes: &[u8], host: Option<SocketAddr>) -> bool {
        self.config.reply_to.or(host).is_none_or(|to| sendto(&*self.socket, bytes, SendFlags::DONTWAIT, &to).is_ok())
    }
}
