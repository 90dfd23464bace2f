//! The `[[link]]` entries: where a host is heard, and in what protocol.

use super::{ConfigError, Table};
use std::{fmt, net::SocketAddr};

pub const MAX_LINKS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    Cigi,
    Nmea,
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Cigi => "cigi",
            Self::Nmea => "nmea",
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Transport {
    Udp { listen: SocketAddr, reply_to: Option<SocketAddr> },
    Serial { path: String, baud: u32 },
}

impl fmt::Display for Transport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Udp { listen, .. } => write!(f, "udp {listen}"),
            Self::Serial { path, .. } => write!(f, "serial {path}"),
        }
    }
}

/// Where an NMEA link takes the ownship's height from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NmeaAltitude {
    /// `start.alt_m` plus heave: a receiver's height wanders by metres and can put a bridge under water.
    Start,
    Gga,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProtocolOptions {
    /// CIGI: smooth motion even where the host's smoothing bits are clear.
    pub always_smooth: bool,
    pub altitude: NmeaAltitude,
    /// Whether the host's date and time move the sun.
    pub follow_time: bool,
    /// Silence after which the host is reported quiet.
    pub quiet_s: f64,
}

impl Default for ProtocolOptions {
    fn default() -> Self {
        Self { always_smooth: false, altitude: NmeaAltitude::Start, follow_time: true, quiet_s: 2.0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub protocol: Protocol,
    pub transport: Transport,
    pub options: ProtocolOptions,
}

pub(super) fn read_all(root: &mut Table) -> Result<Vec<Link>, ConfigError> {
    let mut ports_taken = Vec::new();
    root.tables("link", MAX_LINKS, |table| {
        let link = read(table)?;
        let port = link.transport.to_string();
        let (key, any_free_port) = match link.transport {
            Transport::Udp { listen, .. } => ("udp", listen.port() == 0),
            Transport::Serial { .. } => ("serial", false),
        };
        if !any_free_port && ports_taken.contains(&port) {
            return Err(table.error(key, "is the port of an earlier link; give each link its own"));
        }
        ports_taken.push(port);
        Ok(link)
    })
}

fn read(table: &mut Table) -> Result<Link, ConfigError> {
    let address_form = "an IP address and port, such as \"127.0.0.1:8004\"";
    let protocol = table.choice("protocol", &[("cigi", Protocol::Cigi), ("nmea", Protocol::Nmea)])?;
    let udp = table.parsed("udp", address_form, |text| text.parse::<SocketAddr>().ok())?;
    let reply_to = table.parsed("reply_to", address_form, |text| text.parse::<SocketAddr>().ok())?;
    let serial = table.text("serial")?;
    let baud = table.whole("baud", 50..=12_000_000)?;
    let defaults = ProtocolOptions::default();
    let altitudes = [("start", NmeaAltitude::Start), ("gga", NmeaAltitude::Gga)];
    let options = ProtocolOptions {
        always_smooth: table.flag("always_smooth")?.unwrap_or(defaults.always_smooth),
        altitude: table.choice("altitude", &altitudes)?.unwrap_or(defaults.altitude),
        follow_time: table.flag("follow_time")?.unwrap_or(defaults.follow_time),
        quiet_s: table.number("quiet_s", 0.05..=3600.0)?.unwrap_or(defaults.quiet_s),
    };
    table.refuse_unknown_keys()?;

    let transport = match (udp, serial) {
        (Some(_), Some(_)) => return Err(table.error("serial", "and `udp` exclude each other; write two links")),
        (None, None) => return Err(table.error("udp", "or `link.serial` is needed, to say where to listen")),
        (Some(_), None) if baud.is_some() => return Err(table.error("baud", "belongs to a serial link")),
        (None, Some(_)) if reply_to.is_some() => return Err(table.error("reply_to", "belongs to a UDP link")),
        (Some(listen), None) if listen.is_ipv4() && reply_to.is_some_and(|to| to.is_ipv6()) => {
            return Err(table.error("reply_to", "must be an IPv4 address, as `udp` is"));
        }
        (Some(listen), None) => Transport::Udp { listen, reply_to },
        (None, Some(path)) => Transport::Serial { path, baud: baud.unwrap_or(115_200) },
    };
    Ok(Link { protocol: protocol.unwrap_or(Protocol::Cigi), transport, options })
}
