//! The one packet whose size varies.

use super::layout::{Dialect, Field, Header, Version, at};

/// With its closing zero. CIGI 4 allows more, of which this much is read.
const MAX_TEXT_BYTES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct IgMessage {
    pub message_id: u16,
    #[serde(serialize_with = "as_text")]
    text: [u8; MAX_TEXT_BYTES],
}

fn until_zero(text: &[u8]) -> &[u8] {
    text.split(|&byte| byte == 0).next().unwrap_or_default()
}

fn as_text<S: serde::Serializer>(text: &[u8; MAX_TEXT_BYTES], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&String::from_utf8_lossy(until_zero(text)))
}

/// The opcode, and where the id and the text lie.
fn layout(version: Version) -> (u16, usize, usize) {
    if version == Version::V3 { (117, 2, 4) } else { (0x0ff0, 4, 8) }
}

impl IgMessage {
    pub fn new(message_id: u16, text: &[u8]) -> Self {
        let mut bytes = until_zero(text).iter().take(MAX_TEXT_BYTES - 1);
        Self { message_id, text: std::array::from_fn(|_| bytes.next().copied().unwrap_or(0)) }
    }

    pub(super) fn read(dialect: Dialect, opcode: u16, bytes: &[u8]) -> Option<Self> {
        let (own, id_at, text_at) = layout(dialect.version);
        let text = bytes.get(text_at..).filter(|_| opcode == own)?;
        Some(Self::new(u16::read(bytes, at(id_at), dialect.order), text))
    }

    pub(super) fn write(&self, dialect: Dialect, out: &mut [u8]) -> usize {
        let ((opcode, id_at, text_at), text) = (layout(dialect.version), until_zero(&self.text));
        let header = Header { opcode, size: (text_at + text.len() + 1).next_multiple_of(8) };
        let Some(out) = out.get_mut(..header.size) else { return 0 };
        out.fill(0);
        dialect.write_header(&header, out);
        self.message_id.write(out, at(id_at), dialect.order);
        out[text_at..][..text.len()].copy_from_slice(text);
        header.size
    }
}
