//! Recordings: JSON lines of `{"t": seconds, "hex": "...", "link": index, "protocol": name, "sender": address}`.

use super::{
    LinkError, LinkMessage, MAX_MESSAGE_BYTES,
    text_file::{TextFile, unreadable},
};
use crate::config::{MAX_LINKS, Protocol};
use serde::{Deserialize, Serialize};
use std::{
    fs::File,
    io::{self, BufWriter, Write},
    net::SocketAddr,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
        mpsc::{Receiver, SyncSender, sync_channel},
    },
    thread::{self, JoinHandle},
};

/// A replay is held in memory, so that the frame thread reads no file. Writing stops at the same size.
pub const MAX_RECORDING_BYTES: u64 = 2 << 30;
const MAX_JSON_LINE_BYTES: u64 = 1 << 20;
const MAX_WAITING_MESSAGES: usize = 4096;

#[derive(Serialize, Deserialize)]
struct Line {
    #[serde(default)]
    t: f64,
    hex: String,
    #[serde(default)]
    link: usize,
    protocol: Option<Protocol>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sender: Option<SocketAddr>,
}

/// Writes on a thread of its own, so that a slow disk delays no link.
pub struct RecordingWriter {
    path: PathBuf,
    /// `None` ends the recording. A link that is slow to close may still hold a sender.
    lines: SyncSender<Option<Line>>,
    skipped: Arc<AtomicU64>,
    writer: JoinHandle<io::Result<()>>,
}

/// The handle through which one link's thread adds to the recording.
pub struct RecordingTap {
    lines: SyncSender<Option<Line>>,
    skipped: Arc<AtomicU64>,
    link: usize,
    protocol: Protocol,
}

impl RecordingWriter {
    pub fn create(path: &Path) -> Result<Self, LinkError> {
        let file =
            File::create(path).map_err(|error| LinkError(format!("cannot record to {}: {error}", path.display())))?;
        let (lines, waiting) = sync_channel(MAX_WAITING_MESSAGES);
        let writer = thread::spawn(move || {
            write_lines(BufWriter::new(file), &waiting).inspect_err(|error| log::error!("recording stopped: {error}"))
        });
        Ok(Self { path: path.into(), lines, skipped: Arc::default(), writer })
    }

    pub(super) fn tap(&self, link: usize, protocol: Protocol) -> RecordingTap {
        RecordingTap { lines: self.lines.clone(), skipped: Arc::clone(&self.skipped), link, protocol }
    }

    /// Waits for the last line. The links must have been dropped.
    pub fn finish(self) -> Result<(), LinkError> {
        let _ = self.lines.send(None);
        let cause = match (self.writer.join(), self.skipped.load(Relaxed)) {
            (Ok(Err(error)), _) => error.to_string(),
            (Ok(Ok(())), 0) => return Ok(()),
            (_, skipped) => format!("the disk was too slow for {skipped} messages"),
        };
        Err(LinkError(format!("the recording {} is incomplete: {cause}", self.path.display())))
    }
}

impl RecordingTap {
    pub fn record(&self, arrival_s: f64, sender: Option<SocketAddr>, bytes: &[u8]) {
        let line =
            Line { t: arrival_s, hex: hex::encode(bytes), link: self.link, protocol: Some(self.protocol), sender };
        if self.lines.try_send(Some(line)).is_err() {
            self.skipped.fetch_add(1, Relaxed);
        }
    }
}

fn write_lines(mut file: impl Write, waiting: &Receiver<Option<Line>>) -> io::Result<()> {
    let mut written_bytes = 0;
    while let Ok(first) = waiting.recv() {
        for line in std::iter::once(first).chain(waiting.try_iter()) {
            let Some(line) = line else { return file.flush() };
            let text = serde_json::to_string(&line)? + "\n";
            written_bytes += text.len() as u64;
            if written_bytes > MAX_RECORDING_BYTES {
                return Err(io::Error::other("it reached the limit of 2 GiB"));
            }
            file.write_all(text.as_bytes())?;
        }
        file.flush()?;
    }
    Ok(())
}

pub struct RecordedMessage {
    pub link: usize,
    pub protocol: Option<Protocol>,
    arrival_s: f64,
    sender: Option<SocketAddr>,
    bytes: Vec<u8>,
}

impl RecordedMessage {
    pub fn of_log(arrival_s: f64, bytes: Vec<u8>) -> Self {
        Self { link: 0, protocol: Some(Protocol::Nmea), arrival_s, sender: None, bytes }
    }

    pub fn message(&self) -> LinkMessage<'_> {
        LinkMessage { arrival_s: self.arrival_s, sender: self.sender, bytes: &self.bytes }
    }
}

/// A whole recording, in order of time.
pub struct Recording {
    pub entries: Vec<RecordedMessage>,
}

impl Recording {
    pub fn read(mut file: TextFile) -> Result<Self, LinkError> {
        let path = file.path.clone();
        let mut entries = Vec::new();
        let mut buffer = Vec::new();
        let mut read_bytes = 0;
        for number in 1.. {
            if file.size_bytes.max(read_bytes) > MAX_RECORDING_BYTES {
                return Err(unreadable(&path, "it is larger than the limit of 2 GiB"));
            }
            let Some(line) = file.next_line(&mut buffer, MAX_JSON_LINE_BYTES)? else { break };
            read_bytes += line.bytes.len() as u64 + 1;
            // Each of several recordings that were joined may have had a byte-order mark.
            let text = line.bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line.bytes).trim_ascii();
            match parse_line(text) {
                _ if text.is_empty() => {}
                Ok(entry) => entries.push(entry),
                // A power cut ends a recording in the middle of a line.
                Err(_) if number > 1 && !line.has_line_end && !line.is_too_long => {
                    log::warn!("{}:{number}: the last line is cut short and was skipped", path.display());
                }
                Err(cause) => return Err(LinkError(format!("{}:{number}: {cause}", path.display()))),
            }
        }
        entries.sort_by(|a, b| a.arrival_s.total_cmp(&b.arrival_s));
        Ok(Self { entries })
    }

    /// The time and the bytes of the next message that has the same link and sender as the one at `index`.
    pub fn sequel_of(&self, index: usize) -> Option<(f64, &[u8])> {
        // A sender that has more than this between its messages has no cut one waiting.
        const MAX_LOOK_AHEAD: usize = 4096;
        let RecordedMessage { link, sender, .. } = self.entries[index];
        let mut later = self.entries[index + 1..].iter().take(MAX_LOOK_AHEAD);
        later
            .find(|entry| (entry.link, entry.sender) == (link, sender))
            .map(|entry| (entry.arrival_s, &entry.bytes[..]))
    }
}

fn parse_line(text: &[u8]) -> Result<RecordedMessage, String> {
    let line: Line = serde_json::from_slice(text)
        .map_err(|error| format!("a recording has lines like {{\"t\": 0.5, \"hex\": \"0118\"}} ({error})"))?;
    let bytes = hex::decode(line.hex.trim()).map_err(|error| format!("`hex` is not hexadecimal bytes: {error}"))?;
    if line.link >= MAX_LINKS {
        Err(format!("`link` must be from 0 to {}, not {}", MAX_LINKS - 1, line.link))
    } else if !(0.0..=1e10).contains(&line.t) {
        Err(format!("`t` must be seconds from the start, not {}", line.t))
    } else if bytes.len() > MAX_MESSAGE_BYTES {
        Err(format!("the message is longer than the limit of {MAX_MESSAGE_BYTES} bytes"))
    } else {
        Ok(RecordedMessage { link: line.link, protocol: line.protocol, arrival_s: line.t, sender: line.sender, bytes })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(text: &str) -> Result<Recording, LinkError> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        Recording::read(TextFile::open(file.path())?)
    }

    #[test]
    fn a_cut_last_line_costs_only_itself() {
        let recording =
            load("{\"t\":2,\"hex\":\"02\",\"link\":1}\r\n\n{\"t\":1,\"hex\":\"01\"}\n{\"t\":3,\"he").unwrap();
        let found: Vec<_> = recording.entries.iter().map(|entry| (entry.link, entry.bytes[0])).collect();
        assert_eq!(found, [(0, 1), (1, 2)]);
    }

    #[test]
    fn a_bad_line_is_named() {
        let error = load("{\"t\":1,\"hex\":\"01\"}\n{\"t\":2,\"hex\":\"0g\"}\n").err().unwrap().to_string();
        assert!(error.contains(":2: `hex` is not hexadecimal"), "{error}");
    }

    #[test]
    fn a_full_disk_is_reported() {
        let recorder = RecordingWriter::create(Path::new("/dev/full")).unwrap();
        recorder.tap(0, Protocol::Nmea).record(0.0, None, b"x");
        assert!(recorder.finish().unwrap_err().to_string().contains("No space left"));
    }
}
