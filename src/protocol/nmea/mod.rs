//! Reads NMEA 0183, with AIS and offing's own sentences. `docs/nmea.md` says what each sentence does.

pub mod ais;
mod fields;
mod layouts;
mod line;
mod radar;
mod readings;
mod receiver;
mod reply;
mod rig;
mod rig_effects;
mod sentences;
mod stamp;
mod stream;
#[cfg(test)]
mod tests;

pub use line::{Checksum, Envelope, Part, has_right_checksum, parts};
pub use receiver::NmeaReceiver;
pub use reply::RigReply;
pub use sentences::Sentence;
pub use stamp::{Stamp, split_stamp};
pub use stream::{Rejoiner, StreamLine};

use crate::metar::{Metar, Word};
use line::MAX_LINE_BYTES;
use std::net::{IpAddr, SocketAddr};

/// Each IEC 61162-450 datagram of sentences begins with this.
pub const DATAGRAM_HEADER: &[u8] = b"UdPbC\0";
const KNOT_MPS: f64 = 1852.0 / 3600.0;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("not a well-formed sentence")]
    NotASentence,
    #[error("wrong checksum")]
    Checksum,
    #[error("the {name} is malformed; it must be {allowed}")]
    Field { name: &'static str, allowed: &'static str },
    #[error("the sentence ends before its last field; it has {count} and needs {needed}")]
    CutShort { count: usize, needed: usize },
    #[error("it is a piece of a sentence, and the rest never came")]
    Piece,
    #[error("the line is longer than the limit of {MAX_LINE_BYTES} bytes")]
    TooLong,
    #[error("the AIS message ends before its last field; it has {bits} bits and needs {needed}")]
    ShortMessage { bits: usize, needed: usize },
    #[error("an AIS fragment came without those before it")]
    Fragment,
    #[error("the {0} is missing")]
    Missing(&'static str),
    #[error("{0} is unknown")]
    Unknown(Word),
    #[error("it has more than its {0} fields; write numbers with a decimal point")]
    TooManyFields(usize),
    #[error("more than the limit of {0} questions are waiting")]
    TooManyQuestions(usize),
}

/// A line may hold a METAR instead of a sentence. No sentence, whole or cut, can be mistaken for one.
pub fn parse_metar(line: &[u8]) -> Option<Metar> {
    Metar::parse(str::from_utf8(line).ok()?).ok()
}

/// A number that tells one set of texts from another.
fn hash_of<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> u32 {
    let bytes = texts.into_iter().flat_map(|text| text.iter().chain(&[0]));
    bytes.fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// A sender is known by its address alone, as some take a new port for each datagram.
fn address_bytes(sender: Option<SocketAddr>) -> [u8; 16] {
    match sender.map(|sender| sender.ip()) {
        Some(IpAddr::V4(address)) => address.to_ipv6_mapped().octets(),
        Some(IpAddr::V6(address)) => address.octets(),
        None => [0; 16],
    }
}
