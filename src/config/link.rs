//! The `[[link]]` entries: where a host is heard, and in what protocol.

use super::{ConfigError, Table, Transport};
use std::fmt;

pub const MAX_LINKS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    Cigi,
    Nmea,
    Fdm,
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Cigi => "cigi",
            Self::Nmea => "nmea",
            Self::Fdm => "fdm",
        })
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
    /// CIGI: whether to smooth motion where the host's smoothing bits are clear. Without it, a stream is smoothed.
    pub always_smooth: Option<bool>,
    pub altitude: NmeaAltitude,
    /// Whether the host's date and time move the sun.
    pub follow_time: bool,
    /// Silence after which the host is reported quiet.
    pub quiet_s: f64,
    /// Whether this channel answers the host. Of several channels that hear one host, only one may.
    pub replies: bool,
    /// Whether each frame waits briefly for the host's answer to its Start of Frame.
    pub synchronous: bool,
    /// The major version of CIGI that is spoken until a host is heard. Without it, offing guesses.
    pub first_version: Option<u8>,
}

impl Default for ProtocolOptions {
    fn default() -> Self {
        Self {
            always_smooth: None,
            altitude: NmeaAltitude::Start,
            follow_time: true,
            quiet_s: 2.0,
            replies: true,
            synchronous: false,
            first_version: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct LinkConfig {
    pub protocol: Protocol,
    pub transport: Transport,
    pub options: ProtocolOptions,
}

impl LinkConfig {
    /// Whether it greets a CIGI host over UDP without knowing the host's version.
    pub fn guesses_version(&self) -> bool {
        let greets = matches!(&self.transport, Transport::Udp(udp) if udp.reply_to.is_some()) && self.options.replies;
        greets && self.protocol == Protocol::Cigi && self.options.first_version.is_none()
    }

    /// What is allowed, but may not be what the user wants.
    pub fn warning(&self) -> Option<String> {
        self.guesses_version().then(|| {
            format!(
                "the link on {} has `reply_to` but no `cigi_version`, so it greets in 3.3 and tries 4.0 after 5 s of \
                 silence. Set `link.cigi_version`: a version 3 host that is slow to answer may not survive a 4.0 message.",
                self.transport
            )
        })
    }
}

pub(super) fn read_all(root: &mut Table) -> Result<Vec<LinkConfig>, ConfigError> {
    let mut ports_taken = Vec::new();
    root.tables("link", MAX_LINKS, |table| {
        let link = read(table)?;
        let port = link.transport.to_string();
        let any_free_port = !matches!(link.transport, Transport::Serial(_)) && port.ends_with(":0");
        if !any_free_port && ports_taken.contains(&port) {
            return Err(table.error(link.transport.key(), "is the port of an earlier link; give each link its own"));
        }
        ports_taken.push(port);
        Ok(link)
    })
}

fn read(table: &mut Table) -> Result<LinkConfig, ConfigError> {
    let protocols = [("cigi", Protocol::Cigi), ("nmea", Protocol::Nmea), ("fdm", Protocol::Fdm)];
    let protocol = table.choice("protocol", &protocols)?.unwrap_or(Protocol::Cigi);
    let defaults = ProtocolOptions::default();
    let replies = table.flag("reply")?;
    let altitudes = [("start", NmeaAltitude::Start), ("gga", NmeaAltitude::Gga)];
    let options = ProtocolOptions {
        always_smooth: table.flag("always_smooth")?,
        altitude: table.choice("altitude", &altitudes)?.unwrap_or(defaults.altitude),
        follow_time: table.flag("follow_time")?.unwrap_or(defaults.follow_time),
        quiet_s: table.number("quiet_s", 0.05..=3600.0)?.unwrap_or(defaults.quiet_s),
        synchronous: table.flag("synchronous")?.unwrap_or(defaults.synchronous),
        first_version: table.number("cigi_version", 3.0..=4.0)?.map(|version| version as u8),
        ..defaults
    };
    let transport = Transport::read(table, protocol == Protocol::Nmea)?;
    let is_shared = matches!(&transport, Transport::Udp(udp) if udp.shared);
    Ok(LinkConfig {
        protocol,
        transport,
        options: ProtocolOptions { replies: replies.unwrap_or(!is_shared), ..options },
    })
}
