//! Claims a UDP or TCP port.

use rustix::net::{self, sockopt};
use std::{
    io::{self, ErrorKind},
    net::SocketAddr,
    os::fd::AsFd,
};

/// Binds even to an address that the box does not have yet, since the network may come up later.
pub fn bind_even_if_absent(socket: &impl AsFd, address: SocketAddr) -> io::Result<()> {
    match net::bind(socket, &address) {
        Err(rustix::io::Errno::ADDRNOTAVAIL) => {
            log::warn!("this box does not have the address {} (`ip address` lists them); waiting for it", address.ip());
            if address.is_ipv4() {
                sockopt::set_ip_freebind(socket, true)
            } else {
                sockopt::set_ipv6_freebind(socket, true)
            }?;
            Ok(net::bind(socket, &address)?)
        }
        other => Ok(other?),
    }
}

/// `listing_command` is the one that shows who holds the ports.
pub fn bind_remedy(error: &io::Error, listing_command: &str) -> String {
    match error.kind() {
        ErrorKind::AddrInUse => {
            format!("Stop the program that holds the port (`{listing_command}` names it) or choose another")
        }
        ErrorKind::PermissionDenied => "Choose a port above 1023".into(),
        _ => "Check the address".into(),
    }
}
