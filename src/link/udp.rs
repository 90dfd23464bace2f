//! A UDP socket: one datagram is one message.

use super::{LinkError, MAX_MESSAGE_BYTES, POLL_INTERVAL, queue::Intake};
use rustix::net::{SendFlags, sendto, sockopt};
use std::{
    io::{self, ErrorKind},
    net::{SocketAddr, UdpSocket},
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
    reply_to: Option<SocketAddr>,
    pub address: SocketAddr,
}

impl Socket {
    pub fn bind(listen: SocketAddr, reply_to: Option<SocketAddr>) -> Result<Self, LinkError> {
        let open = || -> io::Result<Self> {
            let socket = UdpSocket::bind(listen)?;
            socket.set_read_timeout(Some(POLL_INTERVAL))?;
            sockopt::set_socket_recv_buffer_size(&socket, RECEIVE_BUFFER_BYTES)?;
            Ok(Self { address: socket.local_addr()?, socket: Arc::new(socket), reply_to })
        };
        open().map_err(|error| {
            let cure = match error.kind() {
                ErrorKind::AddrInUse => "Stop the program that holds the port (`ss -ulpn` names it) or choose another",
                ErrorKind::AddrNotAvailable => "Use an address of this machine (`ip address` lists them)",
                ErrorKind::PermissionDenied => "Choose a port above 1023",
                _ => "Check the address",
            };
            LinkError(format!("cannot listen on UDP {listen}: {error}. {cure} in `link.udp`."))
        })
    }

    pub fn receive(&self, mut intake: Intake, stop: &AtomicBool) {
        let mut datagram = vec![0; MAX_MESSAGE_BYTES];
        while !stop.load(Relaxed) {
            match self.socket.recv_from(&mut datagram) {
                Ok((length, sender)) => intake.deliver(&datagram[..length], Some(sender)),
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Err(_) => std::thread::sleep(POLL_INTERVAL),
            }
        }
    }

    /// False if there was someone to send to and it failed.
    pub fn send(&self, bytes: &[u8], host: Option<SocketAddr>) -> bool {
        self.reply_to.or(host).is_none_or(|to| sendto(&*self.socket, bytes, SendFlags::DONTWAIT, &to).is_ok())
    }
}
