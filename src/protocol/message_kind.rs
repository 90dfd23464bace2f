//! Names a message's kind and keeps the start of its bytes, as plain data that the frame thread need not format.

use std::fmt::{self, Write};

const ADDRESS_BYTES: usize = 16;
const EXCERPT_BYTES: usize = 120;
/// Of a binary message, only this many bytes are shown.
const HEX_BYTES: usize = 48;

/// Shows printable ASCII as it is and all else by its number, so that no message can upset a terminal or forge a line.
fn write_escaped(f: &mut fmt::Formatter, bytes: &[u8]) -> fmt::Result {
    bytes.iter().try_for_each(|&byte| match byte {
        b' '..=b'~' if byte != b'`' => f.write_char(byte.into()),
        _ => write!(f, "\\x{byte:02x}"),
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MessageKind {
    Named(&'static str),
    /// A CIGI packet that offing does not read.
    Opcode(u16),
    /// A sentence's address, and the first field of one whose address has several meanings.
    Sentence([u8; ADDRESS_BYTES]),
    /// A whole AIS message, from the ownship's own transponder or from another.
    Ais {
        is_own: bool,
        ais_type: u8,
    },
}

impl MessageKind {
    pub const UNREADABLE: Self = Self::Named("unreadable");

    pub fn sentence(parts: [&str; 3]) -> Self {
        let mut bytes = parts.into_iter().flat_map(str::bytes);
        Self::Sentence(std::array::from_fn(|_| bytes.next().map_or(0, |byte| byte.to_ascii_uppercase())))
    }
}

impl fmt::Display for MessageKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::Opcode(opcode) => write!(f, "opcode {opcode}"),
            Self::Ais { is_own, ais_type } => write!(f, "{} type {ais_type}", if *is_own { "VDO" } else { "VDM" }),
            Self::Sentence(address) => write_escaped(f, address.split(|&byte| byte == 0).next().unwrap_or_default()),
        }
    }
}

/// The start of a message. It is shown as text if it mostly is text, and otherwise in hexadecimal.
#[derive(Clone, Copy, Debug)]
pub struct Excerpt {
    bytes: [u8; EXCERPT_BYTES],
    whole_length: usize,
}

impl Excerpt {
    pub fn of(message: &[u8]) -> Self {
        let bytes = std::array::from_fn(|index| message.get(index).copied().unwrap_or(0));
        Self { bytes, whole_length: message.len() }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut shown = &self.bytes[..self.whole_length.min(EXCERPT_BYTES)];
        if 4 * shown.iter().filter(|byte| (b' '..=b'~').contains(byte)).count() >= 3 * shown.len() {
            write_escaped(f, shown)?;
        } else {
            shown = &shown[..shown.len().min(HEX_BYTES)];
            write!(f, "hex {}", hex::encode(shown))?;
        }
        f.write_str(if shown.len() < self.whole_length { "..." } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_excerpt_is_one_short_line_of_printable_text() {
        assert_eq!(Excerpt::of(b"$HEHDT,\x1b[2J`\nforged line").to_string(), r"$HEHDT,\x1b[2J\x60\x0aforged line");
        assert_eq!(Excerpt::of(&[1, 24, 3, 0]).to_string(), "hex 01180300");
        assert_eq!(Excerpt::of(&[b'a'; 5000]).to_string(), "a".repeat(120) + "...");
    }
}
