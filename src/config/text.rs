//! Reads users' files: within a limit of size and, if they are text, in the encodings that editors save.

use super::ConfigError;
use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

/// The whole file. Refuses one larger than `max_bytes` without reading it through.
pub fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, ConfigError> {
    let unreadable = |error: io::Error| ConfigError::new(path.display(), format!("cannot be read: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    // A pipe or a device has no size until it is read.
    if file.metadata().map_err(unreadable)?.len() <= max_bytes
        && file.take(max_bytes + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 <= max_bytes
    {
        return Ok(bytes);
    }
    Err(ConfigError::new(path.display(), format!("is larger than the limit of {} MiB", max_bytes >> 20)))
}

/// The whole file as text, with Unix line ends. It may be UTF-8, or UTF-16 with a byte-order mark.
pub fn read_text(path: &Path, max_bytes: u64) -> Result<String, ConfigError> {
    decode_text(&read_bytes(path, max_bytes)?).map_err(|cause| ConfigError::new(path.display(), cause))
}

/// Decodes a text file as `read_text` does.
pub fn decode_text(bytes: &[u8]) -> Result<String, &'static str> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // Bytes of a legacy code page become U+FFFD, which is harmless in comments and refused in values.
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    };
    if text.contains('\0') {
        return Err("is not text, or is UTF-16 without a byte-order mark; save it as UTF-8");
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
