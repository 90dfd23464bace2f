//! Where a link's bytes come from: a UDP port, a TCP connection or a serial line.

use super::{ConfigError, Table};
use serialport::{DataBits, FlowControl, Parity, StopBits};
use std::{
    fmt,
    net::{IpAddr, Ipv4Addr, SocketAddr},
};

/// A link has one of these.
const PORT_KEYS: [&str; 4] = ["udp", "serial", "tcp", "tcp_listen"];
const UDP_KEYS: [&str; 4] = ["reply_to", "interface", "shared", "allow"];
const SERIAL_KEYS: [&str; 9] = [
    "baud",
    "data_bits",
    "parity",
    "stop_bits",
    "flow_control",
    "rs485",
    "rs485_rts",
    "rs485_before_ms",
    "rs485_after_ms",
];
/// The kernel allows no longer delay.
const MAX_RS485_DELAY_MS: u32 = 100;

/// The addresses that share their first `bits` with `address`, counted as in IPv6.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Subnet {
    address: u128,
    bits: u32,
}

fn as_ipv6_bits(address: IpAddr) -> u128 {
    match address {
        IpAddr::V4(address) => address.to_ipv6_mapped().into(),
        IpAddr::V6(address) => address.into(),
    }
}

impl Subnet {
    fn parse(text: &str) -> Option<Self> {
        let (address, bits) = text.split_once('/').map_or((text, None), |(address, bits)| (address, Some(bits)));
        let address: IpAddr = address.parse().ok()?;
        let bits = match bits {
            Some(bits) => u32::from(bits.parse::<u8>().ok()?) + if address.is_ipv4() { 96 } else { 0 },
            None => 128,
        };
        (bits <= 128).then(|| Self { address: as_ipv6_bits(address), bits })
    }

    fn contains(self, address: IpAddr) -> bool {
        (as_ipv6_bits(address) ^ self.address).leading_zeros() >= self.bits
    }
}

/// With no list, every sender is allowed.
#[derive(Clone, Debug, PartialEq)]
pub struct AllowedSenders(Option<Vec<Subnet>>);

impl AllowedSenders {
    fn read(table: &mut Table) -> Result<Self, ConfigError> {
        let form = "a list of addresses or networks, such as [\"10.0.0.5\", \"10.1.0.0/16\"]";
        table.parsed_list("allow", form, Subnet::parse).map(Self)
    }

    pub fn contains(&self, address: IpAddr) -> bool {
        self.0.as_ref().is_none_or(|subnets| subnets.iter().any(|subnet| subnet.contains(address)))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct TcpListen {
    pub listen: SocketAddr,
    pub allowed: AllowedSenders,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Udp {
    pub listen: SocketAddr,
    pub reply_to: Option<SocketAddr>,
    /// The address of the interface on which to join an IPv4 multicast group.
    pub interface: Ipv4Addr,
    /// Whether other processes may listen on the port too.
    pub shared: bool,
    pub allowed: AllowedSenders,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Serial {
    pub path: String,
    pub baud: u32,
    pub data_bits: DataBits,
    pub parity: Parity,
    pub stop_bits: StopBits,
    pub flow_control: FlowControl,
    /// `None` leaves the port's RS-485 mode as it is.
    pub rs485: Option<Rs485>,
}

/// How the driver switches a transceiver's direction. What is `None` stays as the driver has it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rs485 {
    pub enabled: bool,
    /// Whether RTS is high while sending, and low otherwise.
    pub rts_high: Option<bool>,
    pub before_ms: Option<u32>,
    pub after_ms: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Transport {
    Udp(Udp),
    Serial(Serial),
    /// It holds the server's name or address, and its port.
    Tcp(String),
    TcpListen(TcpListen),
}

impl fmt::Display for Transport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Udp(udp) => write!(f, "udp {}", udp.listen),
            Self::Serial(serial) => write!(f, "serial {}", serial.path),
            Self::Tcp(address) => write!(f, "tcp {address}"),
            Self::TcpListen(server) => write!(f, "tcp_listen {}", server.listen),
        }
    }
}

const ADDRESS_FORM: &str = "an IP address and port, such as \"127.0.0.1:8004\"";

const SERVER_FORM: &str = "a host name or IP address and a port, such as \"multiplexer.local:10110\"";

fn parse_server(text: &str) -> Option<String> {
    let (host, port) = text.rsplit_once(':')?;
    let is_name = (1..=253).contains(&host.len())
        && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte))
        && host.bytes().any(|byte| byte.is_ascii_alphabetic());
    let is_sound = port.parse::<u16>().is_ok_and(|port| port > 0) && (is_name || text.parse::<SocketAddr>().is_ok());
    is_sound.then(|| text.to_owned())
}

/// The one name that needs no looking up is allowed too.
fn parse_own_address(text: &str) -> Option<SocketAddr> {
    match text.strip_prefix("localhost:") {
        Some(port) => Some((Ipv4Addr::LOCALHOST, port.parse().ok()?).into()),
        None => text.parse().ok(),
    }
}

impl Transport {
    /// Call it after the link's other keys have been read.
    pub(super) fn read(table: &mut Table, is_text_protocol: bool) -> Result<Self, ConfigError> {
        let udp = table.parsed("udp", ADDRESS_FORM, parse_own_address)?;
        let path = table.text("serial")?;
        let server = table.parsed("tcp", SERVER_FORM, parse_server)?;
        let tcp_listen = table.parsed("tcp_listen", ADDRESS_FORM, parse_own_address)?;
        table.allow_only(&[&UDP_KEYS[..], &SERIAL_KEYS].concat())?;
        if let [first, second, ..] = PORT_KEYS.into_iter().filter(|key| table.has(key)).collect::<Vec<_>>()[..] {
            return Err(table.error(second, format!("and `{first}` exclude each other; write two links")));
        }
        let (transport, own_keys): (Self, &[&str]) = match (udp, path, server, tcp_listen) {
            (Some(listen), ..) => (Self::Udp(Udp::read(table, listen)?), &UDP_KEYS),
            (_, Some(path), ..) => (Self::Serial(Serial::read(table, path, is_text_protocol)?), &SERIAL_KEYS),
            (_, _, Some(server), _) => (Self::Tcp(server), &[]),
            (.., Some(listen)) => {
                (Self::TcpListen(TcpListen { listen, allowed: AllowedSenders::read(table)? }), &["allow"])
            }
            _ => {
                return Err(table.error("udp", "or `link.serial` is needed, or else `link.tcp` or `link.tcp_listen`"));
            }
        };
        for (keys, owner) in [(&UDP_KEYS[..], "UDP"), (&SERIAL_KEYS, "serial")] {
            if let Some(key) = keys.iter().find(|key| table.has(key) && !own_keys.contains(key)) {
                return Err(table.error(key, format!("belongs to a {owner} link")));
            }
        }
        if matches!(transport, Self::Tcp(_) | Self::TcpListen(_)) && !is_text_protocol {
            return Err(table.error(transport.key(), "carries only NMEA; set `link.protocol = \"nmea\"`"));
        }
        Ok(transport)
    }

    /// The key that chooses it.
    pub(super) fn key(&self) -> &'static str {
        match self {
            Self::Udp(_) => "udp",
            Self::Serial(_) => "serial",
            Self::Tcp(_) => "tcp",
            Self::TcpListen(_) => "tcp_listen",
        }
    }
}

impl Udp {
    fn read(table: &mut Table, listen: SocketAddr) -> Result<Self, ConfigError> {
        let reply_to: Option<SocketAddr> = table.parsed("reply_to", ADDRESS_FORM, parse_own_address)?;
        if listen.is_ipv4() && reply_to.is_some_and(|to| to.is_ipv6()) {
            return Err(table.error("reply_to", "must be an IPv4 address, as `udp` is"));
        }
        Ok(Self {
            listen,
            reply_to,
            interface: table
                .parsed("interface", "an IPv4 address of this box", |text| text.parse().ok())?
                .unwrap_or(Ipv4Addr::UNSPECIFIED),
            shared: table.flag("shared")?.unwrap_or(listen.ip().is_multicast()),
            allowed: AllowedSenders::read(table)?,
        })
    }
}

impl Serial {
    fn read(table: &mut Table, path: String, is_text_protocol: bool) -> Result<Self, ConfigError> {
        let flows =
            [("none", FlowControl::None), ("hardware", FlowControl::Hardware), ("software", FlowControl::Software)];
        let serial = Self {
            path,
            baud: table.integer("baud", 50..=12_000_000)?.unwrap_or(115_200),
            data_bits: if table.integer("data_bits", 7..=8)? == Some(7) { DataBits::Seven } else { DataBits::Eight },
            parity: table
                .choice("parity", &[("none", Parity::None), ("even", Parity::Even), ("odd", Parity::Odd)])?
                .unwrap_or(Parity::None),
            stop_bits: if table.integer("stop_bits", 1..=2)? == Some(2) { StopBits::Two } else { StopBits::One },
            flow_control: table.choice("flow_control", &flows)?.unwrap_or(FlowControl::None),
            rs485: Rs485::read(table)?,
        };
        if serial.flow_control == FlowControl::Hardware && serial.rs485.is_some_and(|rs485| rs485.enabled) {
            return Err(table.error("flow_control", "cannot be hardware with `link.rs485`, since both need RTS"));
        }
        let text_only_settings = [
            ("data_bits", serial.data_bits == DataBits::Seven),
            ("flow_control", serial.flow_control == FlowControl::Software),
        ];
        match text_only_settings.into_iter().find(|(_, is_set)| *is_set && !is_text_protocol) {
            Some((key, _)) => Err(table.error(key, "would spoil a binary protocol; it suits only nmea")),
            None => Ok(serial),
        }
    }
}

impl Rs485 {
    fn read(table: &mut Table) -> Result<Option<Self>, ConfigError> {
        let stray_key = SERIAL_KEYS.into_iter().find(|key| key.starts_with("rs485_") && table.has(key));
        let enabled = table.flag("rs485")?;
        let rts_high = table.choice("rs485_rts", &[("high", true), ("low", false)])?;
        let before_ms = table.integer("rs485_before_ms", 0..=MAX_RS485_DELAY_MS)?;
        let after_ms = table.integer("rs485_after_ms", 0..=MAX_RS485_DELAY_MS)?;
        match stray_key {
            Some(key) if enabled != Some(true) => Err(table.error(key, "needs `link.rs485 = true`")),
            _ => Ok(enabled.map(|enabled| Self { enabled, rts_high, before_ms, after_ms })),
        }
    }
}
