//! Reads the text files that people edit, in the encodings their editors save.

use super::ConfigError;
use std::{fs::File, io::Read, path::Path};

/// The whole file as text. Refuses files larger than `max_bytes` without reading them through.
pub fn read_text(path: &Path, max_bytes: u64) -> Result<String, ConfigError> {
    let fail = |cause: String| ConfigError::new(path.display(), cause);
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(max_bytes + 1).read_to_end(&mut bytes))
        .map_err(|error| fail(format!("cannot be read: {error}")))?;
    if bytes.len() as u64 > max_bytes {
        return Err(fail(format!("is larger than the limit of {} MiB", max_bytes >> 20)));
    }
    decode(&bytes).map_err(|cause| fail(cause.into()))
}

fn decode(bytes: &[u8]) -> Result<String, &'static str> {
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
