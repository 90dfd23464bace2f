//! Loads what `--replay` plays: a recording, or an NMEA log as a logger saved it.

mod timing;

use crate::{
    link::{LinkError, MAX_RECORDING_BYTES, RecordedMessage, Recording, TextFile},
    protocol::nmea::{Envelope, Part, Sentence, parse_metar, parts, split_stamp},
};
use std::path::Path;
use timing::LineTimes;

/// This is longer than any line that a decoder accepts.
pub const MAX_READ_BYTES: u64 = 4096;
/// A replay is held in memory, where a line takes about three times its own size.
const MAX_LOG_BYTES: u64 = MAX_RECORDING_BYTES / 4;

/// Reads a recording, or a plain log as if it were one.
pub fn load_replay(path: &Path) -> Result<Recording, LinkError> {
    let file = TextFile::open(path)?;
    if file.is_recording() { Recording::read(file) } else { read_log(file) }
}

fn read_log(mut file: TextFile) -> Result<Recording, LinkError> {
    let name = file.path.display().to_string();
    let mut lines = Vec::new();
    let mut times = Vec::new();
    let mut buffer = Vec::new();
    let mut read_bytes = 0;
    let mut has_message = false;
    // Two receivers' clocks need not agree, so only the first is read.
    let mut first_talker = None;
    while let Some(line) = file.next_line(&mut buffer, MAX_READ_BYTES)? {
        read_bytes += line.bytes.len() as u64 + 1;
        if file.size_bytes.max(read_bytes) > MAX_LOG_BYTES {
            return Err(LinkError(format!("{name} is larger than a plain log's limit of {} MiB", MAX_LOG_BYTES >> 20)));
        }
        let (stamp, text) = split_stamp(line.bytes);
        if text.is_empty() || text.starts_with(b"#") {
            continue;
        }
        let envelope =
            parts(text).find_map(|part| if let Part::Whole(bytes) = part { Envelope::parse(bytes).ok() } else { None });
        has_message |= envelope.is_some() || parse_metar(text).is_some();
        let own_time_s = envelope.and_then(|envelope| {
            let time_s = Sentence::parse(&envelope).ok()??.time_s()?;
            let talker = envelope.talker.unwrap_or_default();
            (first_talker.get_or_insert_with(|| talker.to_owned()) == talker).then_some(time_s)
        });
        times.push(LineTimes { stamp, own_time_s, length_bytes: text.len() + 2 });
        // The rest of a line that is too long to read at once joins it again on the way to the world.
        lines.push([text, if line.is_too_long { b"" } else { b"\n" }].concat());
    }
    if !has_message {
        return Err(LinkError(format!(
            "{name} has no NMEA sentence, and is not a recording, which has lines like {{\"t\": 0.5, \"hex\": \"0118\"}}"
        )));
    }
    let schedule = timing::schedule(&times);
    log::info!("{name} is a plain log of {} lines, played {}", lines.len(), schedule.basis);
    if schedule.jumps > 0 {
        log::warn!(
            "{name}: its time steps back or skips over an hour at {} places; each takes a second",
            schedule.jumps
        );
    }
    let entries = schedule.times_s.into_iter().zip(lines).map(|(time_s, line)| RecordedMessage::of_log(time_s, line));
    Ok(Recording { entries: entries.collect() })
}
