//! The Common Image Generator Interface, versions 3.0 to 3.3 and 4.0. `docs/cigi.md` says what each packet does.

mod answers;
mod components;
mod dispatch;
mod entities;
mod entity_types;
mod greeting;
mod host;
mod ig_message;
mod layout;
mod line_of_sight;
pub mod packets;
mod receiver;
mod requests;
mod sea_and_sky;
mod sensor;
#[cfg(test)]
mod tests;
mod values;
mod views;
mod weather;

pub use super::host_clock::TICKS_PER_S;
pub use layout::{ByteOrder, Dialect, Version};
pub use packets::Packet;
pub use receiver::{CigiReceiver, IgMode};

pub const BYTE_SWAP_MAGIC: u16 = 0x8000;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("not a CIGI message: it must begin with IG Control")]
    NotCigi,
    #[error("CIGI 1 and 2 are not supported; set the host to a version from 3.0 to 4.0")]
    Version,
    #[error("skipped a packet with opcode {0}, which offing does not act on")]
    Skipped(u16),
    #[error("entity type {0} has no model, so a substitute is drawn; a [[cigi.entity]] table can choose the model")]
    Substituted(u16),
    #[error("the host's own Earth model is not supported; positions are taken on WGS 84")]
    EarthModel,
    #[error("the packet at byte {0} has an impossible size; it must hold all its fields and end within the message")]
    PacketSize(usize),
    #[error("{field} {value} is not defined; it must be {allowed}")]
    Undefined { field: &'static str, value: u32, allowed: &'static str },
    #[error("more than the limit of {limit} requests are waiting for an answer", limit = requests::MAX_REQUESTS)]
    TooManyRequests,
}

impl Error {
    fn undefined(field: &'static str, value: impl Into<u32>, allowed: &'static str) -> Self {
        Self::Undefined { field, value: value.into(), allowed }
    }
}

/// A message whose packets are all whole.
#[derive(Clone, Copy)]
pub struct CigiMessage<'a> {
    pub dialect: Dialect,
    bytes: &'a [u8],
}

impl<'a> CigiMessage<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        let message = Self { dialect: detect_dialect(bytes)?, bytes };
        let mut offset = 0;
        while offset < bytes.len() {
            let rest = &bytes[offset..];
            let header = message.dialect.read_header(rest).ok_or(Error::PacketSize(offset))?;
            let min_size = Packet::min_size(message.dialect.version, header.opcode);
            if !(min_size..=rest.len()).contains(&header.size) {
                return Err(Error::PacketSize(offset));
            }
            offset += header.size;
        }
        Ok(message)
    }

    fn packet_at(&self, offset: usize) -> Option<(Packet, usize)> {
        let rest = self.bytes.get(offset..)?;
        let header = self.dialect.read_header(rest)?;
        Some((Packet::read(self.dialect, header.opcode, rest.get(..header.size)?)?, header.size))
    }

    pub fn packets(self) -> impl Iterator<Item = Packet> {
        self.packets_with_bytes().map(|(packet, _)| packet)
    }

    fn packets_with_bytes(self) -> impl Iterator<Item = (Packet, &'a [u8])> {
        let mut offset = 0;
        std::iter::from_fn(move || {
            let (packet, size) = self.packet_at(offset)?;
            offset += size;
            Some((packet, &self.bytes[offset - size..offset]))
        })
    }
}

/// Tells version and byte order from the first packet, which is IG Control or Start of Frame.
fn detect_dialect(bytes: &[u8]) -> Result<Dialect, Error> {
    let (version, order) = match *bytes {
        [24..=255, 0, 0, 0, 4, ..] | [24..=255, 0, 0xff, 0xff, 4, ..] => (Version::V4, ByteOrder::Little),
        [0, 24..=255, 0, 0, 4, ..] | [0, 24..=255, 0xff, 0xff, 4, ..] => (Version::V4, ByteOrder::Big),
        [1, 16, 1..=2, ..] => return Err(Error::Version),
        [1 | 101, 16, 3, _, _, _, 0x80, 0, ..] => (Version::EarlyV3, ByteOrder::Big),
        [1 | 101, 16, 3, _, _, _, 0, 0x80, ..] => (Version::EarlyV3, ByteOrder::Little),
        [1 | 101, _, 3, _, _, _, 0x80, 0, ..] => (Version::V3, ByteOrder::Big),
        [1 | 101, _, 3, _, _, _, 0, 0x80, ..] => (Version::V3, ByteOrder::Little),
        _ => return Err(Error::NotCigi),
    };
    Ok(Dialect { version, order })
}

/// Encodes a whole message, for a host to send.
pub fn encode(dialect: Dialect, packets: &[Packet]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for packet in packets {
        let mut packed = [0; 256];
        let size = packet.write(dialect, &mut packed);
        bytes.extend_from_slice(&packed[..size]);
    }
    bytes
}
