//! Puts an AIS message together from its sentences. Those of several messages may be interleaved.

use super::message::{AisMessage, PayloadBits};
use crate::protocol::nmea::{Envelope, Error, address_bytes, fields::FieldReader, hash_of};
use serde::Serialize;
use std::net::SocketAddr;

/// Each element holds six bits. There is room for the longest message, which takes five radio slots.
type Payload = heapless::Vec<u8, 180>;

/// Past this, the message that has waited longest for its next fragment is forgotten.
const MAX_MESSAGES_UNDER_WAY: usize = 32;
const BAD_PAYLOAD: Error =
    Error::Field { name: "payload", allowed: "up to 180 characters from 0 to W and from ` to w" };

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Reassembly {
    /// More must follow. This holds the fragment's number and the count of fragments.
    Fragment { fragment: [u32; 2] },
    Complete {
        ais_type: u8,
        /// `None` for a type that offing has no use for.
        #[serde(skip_serializing_if = "Option::is_none")]
        fields: Option<AisMessage>,
    },
}

struct PartialMessage {
    /// It stands for the receiver, the radio channel and the sequence number.
    key: u32,
    next_fragment: u32,
    payload: Payload,
}

#[derive(Default)]
pub struct Assembler {
    under_way: heapless::Vec<PartialMessage, MAX_MESSAGES_UNDER_WAY>,
}

/// The six bits that a character of the payload stands for.
fn unarmour(character: u8) -> Result<u8, Error> {
    match character {
        b'0'..=b'W' => Ok(character - b'0'),
        b'`'..=b'w' => Ok(character - b'8'),
        _ => Err(BAD_PAYLOAD),
    }
}

impl Assembler {
    /// Adds one sentence, and decodes the message if that completes it.
    pub fn add_fragment(&mut self, line: &Envelope, sender: Option<SocketAddr>) -> Result<Reassembly, Error> {
        let mut fields = FieldReader::new(line.fields, 6)?;
        let count = fields.integer("count of fragments")?.ok_or(Error::Missing("count of fragments"))?;
        let number = fields
            .parsed("fragment's number", "from 1 to the count of fragments", |text| {
                text.parse().ok().filter(|number| (1..=count).contains(number))
            })?
            .ok_or(Error::Missing("fragment's number"))?;
        let sequence = fields.integer("sequence number")?.unwrap_or(u32::MAX);
        let channel = u8::from(matches!(fields.text(), Some("B" | "2")));
        let armoured = fields.text().unwrap_or_default();
        // The tag block's source is left out, since only the first fragment need have it.
        let address = [line.talker.unwrap_or_default(), line.kind].map(str::as_bytes);
        let key = hash_of([&address_bytes(sender)[..], address[0], address[1], &sequence.to_le_bytes(), &[channel]]);

        // A message of one sentence must not disturb a longer one that is under way.
        let earlier = self.under_way.iter().position(|message| message.key == key).filter(|_| count > 1);
        let mut payload = match earlier.map(|index| self.under_way.remove(index)) {
            _ if number == 1 => Payload::new(),
            Some(earlier) if earlier.next_fragment == number => earlier.payload,
            _ => return Err(Error::Fragment),
        };
        for character in armoured.bytes() {
            payload.push(unarmour(character)?).map_err(|_| BAD_PAYLOAD)?;
        }
        if number < count {
            if self.under_way.is_full() {
                self.under_way.remove(0);
            }
            let _ = self.under_way.push(PartialMessage { key, next_fragment: number + 1, payload });
            return Ok(Reassembly::Fragment { fragment: [number, count] });
        }
        let ais_type = *payload.first().ok_or(Error::Missing("payload"))?;
        Ok(Reassembly::Complete { ais_type, fields: PayloadBits(&payload).message()? })
    }
}
