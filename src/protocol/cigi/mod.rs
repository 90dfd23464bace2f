//! The Common Image Generator Interface, version 3.3. `docs/cigi.md` says what each packet does.

mod answers;
mod commands;
mod components;
mod host_clock;
mod layout;
pub mod packets;
mod receiver;
mod requests;
mod sensor;
#[cfg(test)]
mod tests;
mod weather;
#[cfg(test)]
mod weather_tests;

pub use layout::{ByteOrder, Dialect, Version};
pub use packets::Packet;
pub use receiver::{Greeting, Mode, Receiver};

pub const BYTE_SWAP_MAGIC: u16 = 0x8000;
pub const TICKS_PER_S: f64 = 1e5;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("not a CIGI message: it must begin with IG Control")]
    NotCigi,
    #[error("CIGI {0} is not supported; set the host to 3.3")]
    Version(&'static str),
    #[error("the packet at byte {0} has an impossible size")]
    PacketSize(usize),
    #[error("{0} has a value that CIGI does not define")]
    Undefined(&'static str),
    #[error("more than the limit of {limit} requests are waiting for an answer", limit = requests::MAX_REQUESTS)]
    TooManyRequests,
}

/// A message whose packets are all whole.
#[derive(Clone, Copy)]
pub struct Message<'a> {
    pub dialect: Dialect,
    bytes: &'a [u8],
}

impl<'a> Message<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        let message = Self { dialect: recognise_dialect(bytes)?, bytes };
        let mut offset = 0;
        while offset < bytes.len() {
            offset += message.packet_at(offset).ok_or(Error::PacketSize(offset))?.1;
        }
        Ok(message)
    }

    fn packet_at(&self, offset: usize) -> Option<(Packet, usize)> {
        let rest = self.bytes.get(offset..)?;
        let header = self.dialect.read_header(rest).filter(|header| header.size >= 8)?;
        Some((Packet::read(self.dialect, header.opcode, rest.get(..header.size)?)?, header.size))
    }

    pub fn packets(self) -> impl Iterator<Item = Packet> {
        let mut offset = 0;
        std::iter::from_fn(move || {
            let (packet, size) = self.packet_at(offset)?;
            offset += size;
            Some(packet)
        })
    }
}

fn recognise_dialect(bytes: &[u8]) -> Result<Dialect, Error> {
    let order = match *bytes {
        [24, 0, 0, 0, 4, ..] | [0, 24, 0, 0, 4, ..] => return Err(Error::Version("4")),
        [1, 16, 1..=3, ..] => return Err(Error::Version("before 3.2")),
        [1 | 101, _, 3, _, _, _, 0x80, 0, ..] => ByteOrder::Big,
        [1 | 101, _, 3, _, _, _, 0, 0x80, ..] => ByteOrder::Little,
        _ => return Err(Error::NotCigi),
    };
    Ok(Dialect { version: Version::V3, order })
}

/// A whole message, for a host to send.
pub fn encode(dialect: Dialect, packets: &[Packet]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for packet in packets {
        let mut packed = [0; 256];
        let size = packet.write(dialect, &mut packed);
        bytes.extend_from_slice(&packed[..size]);
    }
    bytes
}
