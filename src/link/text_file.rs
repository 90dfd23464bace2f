//! Reads a saved file line by line, whatever encoding and line ends the program that saved it chose.

use super::LinkError;
use std::{
    fs::File,
    io::{self, BufRead, BufReader, Cursor, Read},
    path::{Path, PathBuf},
};

/// This much is looked at to tell the encoding, the line ends and the kind of file.
const SAMPLE_BYTES: u64 = 8192;

/// Gives UTF-16 as ASCII, which is all that any message holds. Any other character becomes a question mark.
struct Narrowed<R> {
    wide: R,
    unit: fn([u8; 2]) -> u16,
}

impl<R: Read> Read for Narrowed<R> {
    fn read(&mut self, narrow: &mut [u8]) -> io::Result<usize> {
        let mut wide = Vec::new();
        self.wide.by_ref().take(2 * narrow.len() as u64).read_to_end(&mut wide)?;
        for (byte, &pair) in narrow.iter_mut().zip(wide.as_chunks().0) {
            *byte = u8::try_from((self.unit)(pair)).ok().filter(u8::is_ascii).unwrap_or(b'?');
        }
        Ok(wide.len() / 2)
    }
}

pub struct TextFile {
    pub path: PathBuf,
    /// A pipe has none until it is read.
    pub size_bytes: u64,
    text: BufReader<Box<dyn Read>>,
    line_end: u8,
    is_recording: bool,
}

pub struct TextLine<'a> {
    /// It has no line end. The rest of a line that is too long comes as the next.
    pub bytes: &'a [u8],
    pub is_too_long: bool,
    pub has_line_end: bool,
}

/// Reads the start of a stream, and gives it with a stream that begins `skipped(start)` bytes in.
fn sampled(mut stream: Box<dyn Read>, skipped: impl Fn(&[u8]) -> usize) -> io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut sample = Vec::new();
    let mut reader = BufReader::new(stream.by_ref().take(SAMPLE_BYTES));
    // A pipe that is still being written is not waited for.
    while sample.len() < 4 && !reader.fill_buf()?.is_empty() {
        sample.extend(reader.buffer());
        reader.consume(reader.buffer().len());
    }
    let again = Cursor::new(sample[skipped(&sample)..].to_vec());
    Ok((sample, Box::new(again.chain(stream))))
}

impl TextFile {
    pub fn open(path: &Path) -> Result<Self, LinkError> {
        let open = || -> io::Result<Self> {
            let file = File::open(path)?;
            let size_bytes = file.metadata()?.len();
            let mark_bytes = |start: &[u8]| match start {
                [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => 2,
                [0xef, 0xbb, 0xbf, ..] => 3,
                _ => 0,
            };
            let (start, wide) = sampled(Box::new(file), mark_bytes)?;
            let text: Box<dyn Read> = match start[..] {
                [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => {
                    Box::new(Narrowed { wide, unit: u16::from_le_bytes })
                }
                [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => {
                    Box::new(Narrowed { wide, unit: u16::from_be_bytes })
                }
                _ => wide,
            };
            let (start, text) = sampled(text, |_| 0)?;
            let has_only_returns = start.trim_ascii().contains(&b'\r') && !start.contains(&b'\n');
            // gpsd begins its logs with JSON of its own.
            let start = start.trim_ascii();
            let is_recording = start.is_empty() || (start.starts_with(b"{") && !start.starts_with(b"{\"class\""));
            let line_end = if has_only_returns { b'\r' } else { b'\n' };
            Ok(Self { path: path.into(), size_bytes, text: BufReader::new(text), line_end, is_recording })
        };
        open().map_err(|error| unreadable(path, error))
    }

    /// Whether it has lines of JSON, and not sentences.
    pub fn is_recording(&self) -> bool {
        self.is_recording
    }

    /// `None` at the end of the file. `buffer` only saves allocating for each line.
    pub fn next_line<'a>(
        &mut self,
        buffer: &'a mut Vec<u8>,
        max_bytes: u64,
    ) -> Result<Option<TextLine<'a>>, LinkError> {
        buffer.clear();
        let read = self.text.by_ref().take(max_bytes).read_until(self.line_end, buffer);
        let length = read.map_err(|error| unreadable(&self.path, error))?;
        let has_line_end = buffer.pop_if(|byte| *byte == self.line_end).is_some();
        let is_too_long = !has_line_end && length as u64 == max_bytes;
        Ok((length > 0).then_some(TextLine { bytes: buffer, is_too_long, has_line_end }))
    }
}

pub(super) fn unreadable(path: &Path, cause: impl std::fmt::Display) -> LinkError {
    LinkError(format!("cannot read {}: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_lines() {
        let lines: Vec<String> = (0..3000).map(|number| format!("$HEHDT,{number},T")).collect();
        for (mark, line_end) in [("", "\n"), ("\u{feff}", "\r\n"), ("\u{feff}", "\r")] {
            let text = mark.to_owned() + &lines.join(line_end);
            let wide = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
            for bytes in [text.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
                let file = tempfile::NamedTempFile::new().unwrap();
                std::fs::write(&file, bytes).unwrap();
                let mut file = TextFile::open(file.path()).unwrap();
                let mut buffer = Vec::new();
                let next =
                    || Some(file.next_line(&mut buffer, 99).unwrap()?.bytes.trim_ascii().escape_ascii().to_string());
                assert_eq!(std::iter::from_fn(next).collect::<Vec<_>>(), lines);
            }
        }
    }
}
