//! NMEA 0183. `docs/nmea.md` says what each sentence does.

mod fields;
mod line;
mod receiver;
mod sentences;
#[cfg(test)]
mod tests;

pub use line::{Checksum, Line};
pub use receiver::Receiver;
pub use sentences::Sentence;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("not a well-formed sentence")]
    NotASentence,
    #[error("wrong checksum")]
    Checksum,
    #[error("malformed field")]
    Field,
    #[error("the sentence ends before its last field")]
    CutShort,
}

/// The lines of a message that are not blank. A datagram may hold several, and need not end its last.
pub fn lines(message: &[u8]) -> impl Iterator<Item = &[u8]> {
    message.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.trim_ascii().is_empty())
}
