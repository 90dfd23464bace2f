//! Image Generator Message. Its size varies with its text, so it cannot be in the table of packets.

use super::layout::{Dialect, PacketHeader, Version, WireField, at};

/// This counts the closing NUL. CIGI 4 allows longer text, which is cut to this.
const MAX_TEXT_BYTES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct IgMessage {
    pub message_id: u16,
    #[serde(serialize_with = "as_text")]
    text: [u8; MAX_TEXT_BYTES],
}

fn until_nul(text: &[u8]) -> &[u8] {
    text.split(|&byte| byte == 0).next().unwrap_or_default()
}

fn as_text<S: serde::Serializer>(text: &[u8; MAX_TEXT_BYTES], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&String::from_utf8_lossy(until_nul(text)))
}

/// Gives the opcode, the offset of the id and the offset of the text.
fn layout(version: Version) -> (u16, usize, usize) {
    if version == Version::V4 { (0x0ff0, 4, 8) } else { (117, 2, 4) }
}

impl IgMessage {
    pub fn new(message_id: u16, text: &[u8]) -> Self {
        let mut bytes = until_nul(text).iter().take(MAX_TEXT_BYTES - 1);
        Self { message_id, text: std::array::from_fn(|_| bytes.next().copied().unwrap_or(0)) }
    }

    pub(super) fn read(dialect: Dialect, opcode: u16, bytes: &[u8]) -> Option<Self> {
        let (own_opcode, id_offset, text_offset) = layout(dialect.version);
        let text = bytes.get(text_offset..).filter(|_| opcode == own_opcode)?;
        Some(Self::new(u16::read(bytes, at(id_offset), dialect.order), text))
    }

    pub(super) fn write(&self, dialect: Dialect, out: &mut [u8]) -> usize {
        let (opcode, id_offset, text_offset) = layout(dialect.version);
        let text = until_nul(&self.text);
        let header = PacketHeader { opcode, size: (text_offset + text.len() + 1).next_multiple_of(8) };
        let Some(out) = out.get_mut(..header.size) else { return 0 };
        out.fill(0);
        dialect.write_header(&header, out);
        self.message_id.write(out, at(id_offset), dialect.order);
        out[text_offset..][..text.len()].copy_from_slice(text);
        header.size
    }
}
