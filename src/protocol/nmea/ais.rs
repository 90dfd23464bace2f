//! AIS (ITU-R M.1371) in VDM and VDO sentences. The field names are `offing decode`'s keys.

use super::{Error, fields::Fields};
use crate::{
    geo::Geodetic,
    world::{Command, TrafficReport},
};
use serde::Serialize;

/// Five slots' worth, six bits to a character.
type Payload = heapless::Vec<u8, 180>;
type Text = heapless::String<20>;
const KNOT_MPS: f64 = 1852.0 / 3600.0;

#[derive(Debug, Serialize)]
pub struct Extent {
    to_bow: u32,
    to_stern: u32,
    to_port: u32,
    to_starboard: u32,
}

/// With the values that mean "not available" as they were sent.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Message {
    Position {
        mmsi: u32,
        #[serde(skip_serializing_if = "Option::is_none")]
        status: Option<u8>,
        speed: f64,
        lon: f64,
        lat: f64,
        course: f64,
        heading: u32,
        second: u32,
        #[serde(skip_serializing_if = "Option::is_none")]
        turn_raw: Option<i32>,
    },
    Voyage {
        mmsi: u32,
        imo: u32,
        callsign: Text,
        shipname: Text,
        ship_type: u8,
        #[serde(flatten)]
        extent: Extent,
        draught: f64,
        destination: Text,
    },
    Name {
        mmsi: u32,
        shipname: Text,
        partno: u8,
    },
    Particulars {
        mmsi: u32,
        callsign: Text,
        ship_type: u8,
        #[serde(flatten)]
        extent: Extent,
        partno: u8,
    },
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Part {
    /// Its number and their count.
    Fragment { fragment: [u32; 2] },
    Whole {
        ais_type: u8,
        /// `None` for a type that offing has no use for.
        #[serde(skip_serializing_if = "Option::is_none")]
        fields: Option<Message>,
    },
}

/// Puts fragments together. Those of several messages may be interleaved.
#[derive(Default)]
pub struct Assembler {
    /// By sequence number and channel: the next fragment that is due, and those so far.
    pending: [(u32, Payload); 22],
}

impl Assembler {
    pub fn take(&mut self, fields: &str) -> Result<Part, Error> {
        let mut fields = Fields::new(fields, 6)?;
        let (count, number, sequence) =
            (fields.whole()?.ok_or(Error::Field)?, fields.whole()?.ok_or(Error::Field)?, fields.whole()?);
        let is_second_channel = matches!(fields.text(), Some("B" | "2"));
        let sixes = fields.text().unwrap_or_default().bytes().map(|letter| match letter {
            b'0'..=b'W' => Ok(letter - b'0'),
            b'`'..=b'w' => Ok(letter - b'8'),
            _ => Err(Error::Field),
        });
        let mut alone = (1, Payload::new());
        let (due, payload) = if count == 1 {
            &mut alone
        } else {
            &mut self.pending
                [2 * sequence.map_or(10, |sequence| sequence as usize % 10) + usize::from(is_second_channel)]
        };
        if number == 1 {
            payload.clear();
        } else if std::mem::take(due) != number {
            return Err(Error::Fragment);
        }
        *due = 0;
        for six in sixes {
            payload.push(six?).map_err(|_| Error::Field)?;
        }
        if number < count {
            *due = number + 1;
            return Ok(Part::Fragment { fragment: [number, count] });
        }
        Ok(Part::Whole { ais_type: *payload.first().ok_or(Error::CutShort)?, fields: Bits(payload).message()? })
    }
}

struct Bits<'a>(&'a [u8]);

impl Bits<'_> {
    /// Past the end they are zero, since some transmitters leave out the last few.
    fn whole(&self, first: usize, count: usize) -> u32 {
        (first..first + count)
            .fold(0, |value, bit| value << 1 | u32::from(self.0.get(bit / 6).map_or(0, |six| six >> (5 - bit % 6) & 1)))
    }

    fn signed(&self, first: usize, count: usize) -> i32 {
        (self.whole(first, count) << (32 - count)) as i32 >> (32 - count)
    }

    fn text(&self, first: usize, letters: usize) -> Text {
        let sixes = (0..letters).map(|index| self.whole(first + 6 * index, 6) as u8).take_while(|&six| six != 0);
        let padded: Text = sixes.map(|six| char::from(if six < 32 { six + 64 } else { six })).collect();
        padded.trim().try_into().unwrap_or_default()
    }

    fn extent(&self, first: usize) -> Extent {
        Extent {
            to_bow: self.whole(first, 9),
            to_stern: self.whole(first + 9, 9),
            to_port: self.whole(first + 18, 6),
            to_starboard: self.whole(first + 24, 6),
        }
    }

    fn message(&self) -> Result<Option<Message>, Error> {
        let (kind, mmsi, tenths) =
            (self.0[0], self.whole(8, 30), |first: usize, count: usize| f64::from(self.whole(first, count)) / 10.0);
        let degrees = |first: usize, count: usize| (f64::from(self.signed(first, count)) / 0.6).round() / 1e6;
        let (least_bits, message) = match (kind, self.whole(38, 2)) {
            (1..=3 | 18, _) => {
                let (is_class_a, at) = (kind != 18, if kind == 18 { 46 } else { 50 });
                let position = Message::Position {
                    mmsi,
                    status: is_class_a.then(|| self.whole(38, 4) as u8),
                    speed: tenths(at, 10),
                    lon: degrees(at + 11, 28),
                    lat: degrees(at + 39, 27),
                    course: tenths(at + 66, 12),
                    heading: self.whole(at + 78, 9),
                    second: self.whole(at + 87, 6),
                    turn_raw: is_class_a.then(|| self.signed(42, 8)),
                };
                (at + 93, position)
            }
            (5, _) => {
                let (callsign, shipname, destination) = (self.text(70, 7), self.text(112, 20), self.text(302, 20));
                let ship_type = self.whole(232, 8) as u8;
                (
                    302,
                    Message::Voyage {
                        mmsi,
                        imo: self.whole(40, 30),
                        callsign,
                        shipname,
                        ship_type,
                        extent: self.extent(240),
                        draught: tenths(294, 8),
                        destination,
                    },
                )
            }
            (24, 0) => (160, Message::Name { mmsi, shipname: self.text(40, 20), partno: 0 }),
            (24, 1) => (
                162,
                Message::Particulars {
                    mmsi,
                    callsign: self.text(90, 7),
                    ship_type: self.whole(40, 8) as u8,
                    extent: self.extent(132),
                    partno: 1,
                },
            ),
            (24, _) => return Err(Error::Field),
            _ => return Ok(None),
        };
        (6 * self.0.len() >= least_bits).then_some(Some(message)).ok_or(Error::CutShort)
    }
}

impl Message {
    pub fn command(&self) -> Option<Command> {
        match *self {
            Self::Position { mmsi, status, speed, lon, lat, course, heading, turn_raw, .. }
                if lat.abs() <= 90.0 && lon.abs() <= 180.0 =>
            {
                let report = TrafficReport::Position {
                    place: Geodetic { lat_deg: lat, lon_deg: lon, alt_m: 0.0 },
                    course_deg: (course < 360.0).then_some(course),
                    speed_mps: if speed < 102.25 { speed * KNOT_MPS } else { 0.0 },
                    heading_deg: (heading < 360).then_some(heading.into()),
                    // The ends of the range give no rate.
                    turn_deg_per_s: turn_raw
                        .filter(|raw| raw.abs() < 127)
                        .map_or(0.0, |raw| f64::from(raw * raw.abs()) / (4.733 * 4.733 * 60.0)),
                    status,
                };
                Some(Command::Traffic { mmsi, report })
            }
            // An auxiliary craft has its mother ship's number in place of its size.
            Self::Voyage { mmsi, ship_type, ref extent, .. }
            | Self::Particulars { mmsi, ship_type, ref extent, .. }
                if mmsi / 10_000_000 != 98 =>
            {
                let extent_m = [extent.to_bow, extent.to_stern, extent.to_port, extent.to_starboard].map(f64::from);
                Some(Command::Traffic { mmsi, report: TrafficReport::Particulars { ship_type, extent_m } })
            }
            _ => None,
        }
    }
}
