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

/// A line may be a METAR instead. No sentence is one, and none is what is left of a cut sentence.
pub fn as_report(line: &[u8]) -> Option<crate::metar::Report> {
    crate::metar::Report::parse(str::from_utf8(line).ok()?).ok()
}
