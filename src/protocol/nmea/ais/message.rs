//! The AIS messages that offing reads, with their values as sent. The field names are `offing decode`'s keys.

use crate::protocol::nmea::Error;
use serde::Serialize;

type AisText = heapless::String<20>;

/// The distances from the position antenna, in metres.
#[derive(Debug, Serialize)]
pub struct ShipDimensions {
    to_bow: u32,
    to_stern: u32,
    to_port: u32,
    to_starboard: u32,
}

impl ShipDimensions {
    pub fn extent_m(&self) -> [f64; 4] {
        [self.to_bow, self.to_stern, self.to_port, self.to_starboard].map(f64::from)
    }
}

#[derive(Debug, Serialize)]
pub struct ShipPosition {
    pub mmsi: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<u8>,
    pub speed: f64,
    pub lon: f64,
    pub lat: f64,
    pub course: f64,
    pub heading: u32,
    second: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub turn_raw: Option<i32>,
}

/// The values that mean "not available" are kept as they were sent.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum AisMessage {
    Position(ShipPosition),
    ExtendedPosition {
        #[serde(flatten)]
        position: ShipPosition,
        shipname: AisText,
        ship_type: u8,
        #[serde(flatten)]
        dimensions: ShipDimensions,
    },
    LongRange {
        mmsi: u32,
        status: u8,
        lon: f64,
        lat: f64,
        speed: u32,
        course: u32,
    },
    BaseStation {
        mmsi: u32,
        year: u32,
        month: u32,
        day: u32,
        hour: u32,
        minute: u32,
        second: u32,
        lon: f64,
        lat: f64,
    },
    Aircraft {
        mmsi: u32,
        alt: u32,
        speed: u32,
        lon: f64,
        lat: f64,
        course: f64,
        second: u32,
    },
    Aid {
        mmsi: u32,
        aid_type: u8,
        name: AisText,
        lon: f64,
        lat: f64,
        off_position: bool,
        virtual_aid: bool,
    },
    StaticAndVoyage {
        mmsi: u32,
        imo: u32,
        callsign: AisText,
        shipname: AisText,
        ship_type: u8,
        #[serde(flatten)]
        dimensions: ShipDimensions,
        draught: f64,
        destination: AisText,
    },
    StaticPartA {
        mmsi: u32,
        shipname: AisText,
        partno: u8,
    },
    StaticPartB {
        mmsi: u32,
        callsign: AisText,
        ship_type: u8,
        #[serde(flatten)]
        dimensions: ShipDimensions,
        partno: u8,
    },
}

/// Each element holds six bits, and there is at least one.
pub struct PayloadBits<'a>(pub &'a [u8]);

impl PayloadBits<'_> {
    /// Bits past the end read as zero, since some transmitters leave out the last few.
    fn unsigned(&self, first_bit: usize, bit_count: usize) -> u32 {
        let bit = |index: usize| self.0.get(index / 6).map_or(0, |sextet| sextet >> (5 - index % 6) & 1);
        (first_bit..first_bit + bit_count).fold(0, |value, index| value << 1 | u32::from(bit(index)))
    }

    fn signed(&self, first_bit: usize, bit_count: usize) -> i32 {
        (self.unsigned(first_bit, bit_count) << (32 - bit_count)) as i32 >> (32 - bit_count)
    }

    fn text(&self, first_bit: usize, characters: usize) -> AisText {
        let sextets = (0..characters)
            .map(|index| self.unsigned(first_bit + 6 * index, 6) as u8)
            .take_while(|&sextet| sextet != 0);
        let padded: AisText =
            sextets.map(|sextet| char::from(if sextet < 32 { sextet + 64 } else { sextet })).collect();
        padded.trim().try_into().unwrap_or_default()
    }

    fn dimensions(&self, first_bit: usize) -> ShipDimensions {
        ShipDimensions {
            to_bow: self.unsigned(first_bit, 9),
            to_stern: self.unsigned(first_bit + 9, 9),
            to_port: self.unsigned(first_bit + 18, 6),
            to_starboard: self.unsigned(first_bit + 24, 6),
        }
    }

    fn tenths(&self, first_bit: usize, bit_count: usize) -> f64 {
        f64::from(self.unsigned(first_bit, bit_count)) / 10.0
    }

    /// Reads a longitude of `lon_bits` and the latitude that follows it, rounded to millionths of a degree.
    fn lon_lat_deg(&self, first_bit: usize, lon_bits: usize, units_per_minute: f64) -> [f64; 2] {
        [self.signed(first_bit, lon_bits), self.signed(first_bit + lon_bits, lon_bits - 1)]
            .map(|units| (f64::from(units) / (units_per_minute * 60.0 / 1e6)).round() / 1e6)
    }

    fn exact_lon_lat_deg(&self, first_bit: usize) -> [f64; 2] {
        self.lon_lat_deg(first_bit, 28, 10_000.0)
    }

    fn ship_position(&self, is_class_a: bool) -> ShipPosition {
        // From the speed onwards, both classes have the same layout.
        let speed_bit = if is_class_a { 50 } else { 46 };
        let [lon, lat] = self.exact_lon_lat_deg(speed_bit + 11);
        ShipPosition {
            mmsi: self.unsigned(8, 30),
            status: is_class_a.then(|| self.unsigned(38, 4) as u8),
            speed: self.tenths(speed_bit, 10),
            lon,
            lat,
            course: self.tenths(speed_bit + 66, 12),
            heading: self.unsigned(speed_bit + 78, 9),
            second: self.unsigned(speed_bit + 87, 6),
            turn_raw: is_class_a.then(|| self.signed(42, 8)),
        }
    }

    /// `None` for a type that offing has no use for.
    pub fn message(&self) -> Result<Option<AisMessage>, Error> {
        let mmsi = self.unsigned(8, 30);
        let (needed, message) = match (self.0[0], self.unsigned(38, 2)) {
            (1..=3, _) => (143, AisMessage::Position(self.ship_position(true))),
            (18, _) => (139, AisMessage::Position(self.ship_position(false))),
            (19, _) => {
                let extended = AisMessage::ExtendedPosition {
                    position: self.ship_position(false),
                    shipname: self.text(143, 20),
                    ship_type: self.unsigned(263, 8) as u8,
                    dimensions: self.dimensions(271),
                };
                (301, extended)
            }
            (27, _) => {
                let [lon, lat] = self.lon_lat_deg(44, 18, 10.0);
                let [status, speed, course] = [(40, 4), (79, 6), (85, 9)].map(|(bit, count)| self.unsigned(bit, count));
                (94, AisMessage::LongRange { mmsi, status: status as u8, lon, lat, speed, course })
            }
            (4, _) => {
                let [lon, lat] = self.exact_lon_lat_deg(79);
                let [year, month, day, hour, minute, second] = [(38, 14), (52, 4), (56, 5), (61, 5), (66, 6), (72, 6)]
                    .map(|(bit, count)| self.unsigned(bit, count));
                (134, AisMessage::BaseStation { mmsi, year, month, day, hour, minute, second, lon, lat })
            }
            (9, _) => {
                let [lon, lat] = self.exact_lon_lat_deg(61);
                let [alt, speed, second] = [(38, 12), (50, 10), (128, 6)].map(|(bit, count)| self.unsigned(bit, count));
                (134, AisMessage::Aircraft { mmsi, alt, speed, lon, lat, course: self.tenths(116, 12), second })
            }
            (21, _) => {
                let [lon, lat] = self.exact_lon_lat_deg(164);
                let [off_position, virtual_aid] = [259, 269].map(|bit| self.unsigned(bit, 1) == 1);
                let aid_type = self.unsigned(38, 5) as u8;
                (270, AisMessage::Aid { mmsi, aid_type, name: self.text(43, 20), lon, lat, off_position, virtual_aid })
            }
            (5, _) => {
                let voyage = AisMessage::StaticAndVoyage {
                    mmsi,
                    imo: self.unsigned(40, 30),
                    callsign: self.text(70, 7),
                    shipname: self.text(112, 20),
                    ship_type: self.unsigned(232, 8) as u8,
                    dimensions: self.dimensions(240),
                    draught: self.tenths(294, 8),
                    destination: self.text(302, 20),
                };
                (302, voyage)
            }
            (24, 0) => (160, AisMessage::StaticPartA { mmsi, shipname: self.text(40, 20), partno: 0 }),
            (24, 1) => (
                162,
                AisMessage::StaticPartB {
                    mmsi,
                    callsign: self.text(90, 7),
                    ship_type: self.unsigned(40, 8) as u8,
                    dimensions: self.dimensions(132),
                    partno: 1,
                },
            ),
            (24, _) => return Err(Error::Field { name: "part number", allowed: "0 or 1" }),
            _ => return Ok(None),
        };
        let bits = 6 * self.0.len();
        if bits < needed { Err(Error::ShortMessage { bits, needed }) } else { Ok(Some(message)) }
    }
}

impl AisMessage {
    pub fn mmsi(&self) -> u32 {
        match *self {
            Self::Position(ShipPosition { mmsi, .. })
            | Self::ExtendedPosition { position: ShipPosition { mmsi, .. }, .. }
            | Self::LongRange { mmsi, .. }
            | Self::BaseStation { mmsi, .. }
            | Self::Aircraft { mmsi, .. }
            | Self::Aid { mmsi, .. }
            | Self::StaticAndVoyage { mmsi, .. }
            | Self::StaticPartA { mmsi, .. }
            | Self::StaticPartB { mmsi, .. } => mmsi,
        }
    }
}
