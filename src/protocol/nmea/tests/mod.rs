mod ais;
mod instruments;
mod radar;
mod rig;
mod stream;

use super::{NmeaReceiver, StreamLine, line::checksum_of};
use crate::{config::ProtocolOptions, protocol::LinkHarness};

fn receiver_and_harness() -> (NmeaReceiver, LinkHarness) {
    (NmeaReceiver::new(ProtocolOptions::default(), 0), LinkHarness::new())
}

fn with_checksum(sentence: &str) -> String {
    format!("{sentence}*{:02X}", checksum_of(&sentence[1..]))
}

/// Returns whether the line was accepted.
fn receive_line(receiver: &mut NmeaReceiver, harness: &mut LinkHarness, arrival_s: f64, line: &str) -> bool {
    receiver.receive(StreamLine { arrival_s, sender: None, bytes: line.as_bytes(), flaw: None }, harness);
    harness.outcomes.last().is_some_and(Result::is_ok)
}

/// Plays one frame, in which every line must be accepted.
fn receive_lines(receiver: &mut NmeaReceiver, harness: &mut LinkHarness, time_s: f64, lines: &[impl AsRef<str>]) {
    for line in lines.iter().map(AsRef::as_ref) {
        assert!(receive_line(receiver, harness, time_s, line), "{line}: {:?}", harness.outcomes.last());
    }
    harness.world.advance(time_s);
}
