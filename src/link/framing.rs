//! Cuts the byte stream of a serial line or a TCP connection into messages.

use super::MAX_MESSAGE_BYTES;
use crate::config::Protocol;

/// This is the CRC-32 of zlib and Ethernet, chosen because every language has a library for it.
const FRAME_CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
const CRC_BYTES: usize = 4;
/// Real equipment exceeds NMEA's 82 characters.
const MAX_TEXT_LINE_BYTES: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub enum Framing {
    /// A message is text, with the CR, LF or zero that ends it. One that ends in a checksum need have none.
    Lines,
    /// A message and its CRC are encoded with Consistent Overhead Byte Stuffing, and ended by a zero.
    Cobs,
}

impl From<Protocol> for Framing {
    fn from(protocol: Protocol) -> Self {
        match protocol {
            Protocol::Cigi | Protocol::Fdm => Self::Cobs,
            Protocol::Nmea => Self::Lines,
        }
    }
}

pub fn encode_cobs_frame(message: &[u8]) -> Vec<u8> {
    let checked = [message, &FRAME_CRC.checksum(message).to_le_bytes()].concat();
    let mut frame = vec![0; cobs::max_encoding_length(checked.len()) + 1];
    let length = cobs::encode(&checked, &mut frame);
    frame.truncate(length);
    frame.push(0);
    frame
}

pub struct Deframer {
    framing: Framing,
    pending: Vec<u8>,
    is_overlong: bool,
}

impl Deframer {
    pub fn new(framing: Framing) -> Self {
        Self { framing, pending: Vec::new(), is_overlong: false }
    }

    /// Calls `on_message` with each message that `bytes` completes, or with `None` for each broken one.
    pub fn feed(&mut self, bytes: &[u8], mut on_message: impl FnMut(Option<&[u8]>)) {
        for &byte in bytes {
            match self.framing {
                Framing::Lines => self.push_text(byte, &mut on_message),
                Framing::Cobs => self.push_cobs(byte, &mut on_message),
            }
        }
    }

    /// Call it when the stream has been silent for a moment, to hand over a sentence that will get no line end.
    pub fn pause(&mut self, on_message: impl FnMut(Option<&[u8]>)) {
        if self.framing == Framing::Lines && self.ends_in_checksum() {
            self.finish(on_message);
        }
    }

    /// Hands over the text that is left when the stream ends.
    pub fn finish(&mut self, mut on_message: impl FnMut(Option<&[u8]>)) {
        if !self.pending.is_empty() {
            on_message(Some(&self.pending));
        }
        self.pending.clear();
    }

    /// A tag block has a checksum too, but no start mark before it.
    fn ends_in_checksum(&self) -> bool {
        matches!(self.pending[..], [.., b'*', _, _]) && self.last_start_mark().is_some()
    }

    fn last_start_mark(&self) -> Option<usize> {
        self.pending.iter().rposition(|byte| b"$!".contains(byte))
    }

    fn push_text(&mut self, byte: u8, on_message: &mut impl FnMut(Option<&[u8]>)) {
        if b"\r\n\0".contains(&byte) {
            if !std::mem::take(&mut self.is_overlong) && !self.pending.is_empty() {
                self.pending.push(byte);
                self.finish(on_message);
            }
            return;
        }
        if b"$!\\".contains(&byte) {
            self.is_overlong = false;
            self.pause(&mut *on_message);
        }
        if self.pending.len() == MAX_TEXT_LINE_BYTES {
            on_message(None);
            // A sentence may have begun in what is too long.
            let kept_from = self.last_start_mark().filter(|&index| index > 0);
            self.pending.drain(..kept_from.unwrap_or(MAX_TEXT_LINE_BYTES));
            self.is_overlong = kept_from.is_none() && !b"$!\\".contains(&byte);
        }
        if !self.is_overlong {
            self.pending.push(byte);
        }
    }

    fn push_cobs(&mut self, byte: u8, on_message: &mut impl FnMut(Option<&[u8]>)) {
        if byte == 0 {
            if !std::mem::take(&mut self.is_overlong) && !self.pending.is_empty() {
                on_message(self.decode_pending());
            }
            self.pending.clear();
        } else if self.pending.len() < cobs::max_encoding_length(MAX_MESSAGE_BYTES + CRC_BYTES) {
            self.pending.push(byte);
        } else if !std::mem::replace(&mut self.is_overlong, true) {
            on_message(None);
        }
    }

    fn decode_pending(&mut self) -> Option<&[u8]> {
        let length = cobs::decode_in_place(&mut self.pending).ok()?;
        let (message, crc) = self.pending[..length].split_last_chunk::<CRC_BYTES>()?;
        (FRAME_CRC.checksum(message) == u32::from_le_bytes(*crc)).then_some(message)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::{collection::vec, prelude::*};

    fn deframe(framing: Framing, stream: &[u8], read_size: usize) -> Vec<Option<Vec<u8>>> {
        let mut deframer = Deframer::new(framing);
        let mut found = Vec::new();
        for piece in stream.chunks(read_size) {
            deframer.feed(piece, |message| found.push(message.map(<[u8]>::to_vec)));
        }
        found
    }

    #[test]
    fn the_manual_s_worked_example_is_what_goes_on_the_wire() {
        let manual = include_str!("../../docs/cigi.md");
        let bytes_of = |label| {
            let line = manual.lines().find_map(|line| line.trim().strip_prefix(label)).unwrap();
            hex::decode(line.replace(' ', "")).unwrap()
        };
        assert_eq!(encode_cobs_frame(&bytes_of("message:")), bytes_of("on the wire:"));
    }

    #[test]
    fn an_overlong_line_is_dropped_and_the_next_one_kept() {
        let stream = [&[b'x'; 5000][..], b"\r\none\rtwo\n"].concat();
        assert_eq!(deframe(Framing::Lines, &stream, 7), [None, Some(b"one\r".into()), Some(b"two\n".into())]);
    }

    #[test]
    fn sentences_need_no_line_ends_and_noise_costs_none() {
        let stream = [&[b'x'; 1020][..], b"$HEHDT,1,T*2A$HEHDT,2,T*29\\s:A*00\\$HEHDT,3,T*28\0"].concat();
        let expected = ["$HEHDT,1,T*2A", "$HEHDT,2,T*29", "\\s:A*00\\$HEHDT,3,T*28\0"].map(|text| Some(text.into()));
        assert_eq!(deframe(Framing::Lines, &stream, 7), [&[None][..], &expected].concat());
    }

    proptest! {
        #![proptest_config(crate::reference_data::seeded())]

        #[test]
        fn frames_survive_any_split_and_damage_costs_one_frame(
            message in vec(any::<u8>(), 1..700), read_size in 1..99usize, damaged in any::<prop::sample::Index>()
        ) {
            let frame = encode_cobs_frame(&message);
            let mut broken = frame.clone();
            broken[damaged.index(frame.len() - 1)] ^= 0x10;
            let found = deframe(Framing::Cobs, &[&frame[..], &broken, &frame].concat(), read_size);
            prop_assert!(found.contains(&None));
            prop_assert_eq!(found.into_iter().flatten().collect::<Vec<_>>(), [message.clone(), message]);
        }
    }
}
