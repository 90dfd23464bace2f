//! Reads FlightGear's native-fdm, version 24, in either byte order.
//!
//! The message's visibility and time are not read, because JSBSim fills them with placeholders.

use crate::{
    geo::{Attitude, FOOT_M, Geodetic},
    world::Command,
};
use glam::DVec3;

const VERSION: u32 = 24;
const MESSAGE_BYTES: usize = 408;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("native-fdm version {0} is not supported; it must be {VERSION}")]
    Version(u32),
    #[error("a native-fdm message has {MESSAGE_BYTES} bytes, not {0}")]
    Size(usize),
}

/// The aircraft's state, in degrees, metres and seconds. The field names are `offing decode`'s keys.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct FlightState {
    lat: f64,
    lon: f64,
    alt: f64,
    roll: f64,
    pitch: f64,
    heading: f64,
    v_north: f64,
    v_east: f64,
    v_down: f64,
    roll_rate: f64,
    pitch_rate: f64,
    heading_rate: f64,
}

impl FlightState {
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        // The version is checked first, since another version also has another size.
        let is_swapped = bytes.starts_with(&VERSION.to_le_bytes());
        if let Some(version) = bytes.first_chunk().map(|&word| u32::from_be_bytes(word).min(u32::from_le_bytes(word)))
            && version != VERSION
        {
            return Err(Error::Version(version));
        }
        let bytes: &[u8; MESSAGE_BYTES] = bytes.try_into().map_err(|_| Error::Size(bytes.len()))?;
        let byte_at = |offset: usize, index: usize, size: usize| {
            bytes[offset + if is_swapped { size - 1 - index } else { index }]
        };
        let f64_at = |offset: usize| f64::from_be_bytes(std::array::from_fn(|index| byte_at(offset, index, 8)));
        let f32_at = |offset: usize| f32::from_be_bytes(std::array::from_fn(|index| byte_at(offset, index, 4)));
        let triple_at = |offset: usize| [offset, offset + 4, offset + 8].map(f32_at).map(f64::from);
        let [roll, pitch, heading] = triple_at(36).map(f64::to_degrees);
        let [roll_rate, pitch_rate, heading_rate] = triple_at(56).map(f64::to_degrees);
        let [v_north, v_east, v_down] = triple_at(76).map(|feet_per_s| feet_per_s * FOOT_M);
        Ok(Self {
            lat: f64_at(16).to_degrees(),
            lon: f64_at(8).to_degrees(),
            alt: f64_at(24),
            roll,
            pitch,
            heading,
            v_north,
            v_east,
            v_down,
            roll_rate,
            pitch_rate,
            heading_rate,
        })
    }

    pub fn command(&self) -> Command {
        Command::Flight {
            position: Geodetic { lat_deg: self.lat, lon_deg: self.lon, alt_m: self.alt },
            attitude: Attitude { heading_deg: self.heading, pitch_deg: self.pitch, roll_deg: self.roll },
            velocity_mps: DVec3::new(self.v_north, self.v_east, self.v_down),
            attitude_rates: Attitude {
                heading_deg: self.heading_rate,
                pitch_deg: self.pitch_rate,
                roll_deg: self.roll_rate,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{protocol::LinkHarness, world::Timestamp};
    use proptest::{collection::vec, prelude::*};

    /// An aircraft that flies north along the prime meridian, and leaves its rates at zero.
    fn message_without_rates(north_m: f64, is_little_endian: bool) -> [u8; MESSAGE_BYTES] {
        let mut bytes = [0; MESSAGE_BYTES];
        bytes[..4].copy_from_slice(&VERSION.to_be_bytes());
        bytes[16..24].copy_from_slice(&(north_m / 110_574.3).to_radians().to_be_bytes());
        bytes[24..32].copy_from_slice(&800_f64.to_be_bytes());
        if is_little_endian {
            [0..4, 16..24, 24..32].into_iter().for_each(|field| bytes[field].reverse());
        }
        bytes
    }

    #[test]
    fn a_sender_without_rates_is_shown_on_time_and_in_even_steps() {
        for (speed_mps, rate_hz, is_little_endian) in [(60.0, 50.0, false), (230.0, 20.0, true)] {
            let mut harness = LinkHarness::new();
            let mut sent = 0.0;
            for time_s in (0..180).map(|frame| f64::from(frame) / 60.0) {
                while sent / rate_hz <= time_s {
                    let message = message_without_rates(speed_mps * sent / rate_hz, is_little_endian);
                    let command = FlightState::parse(&message).unwrap().command();
                    harness.world.apply(Timestamp::at(sent / rate_hz), &command).unwrap();
                    sent += 1.0;
                }
                let shown_s = time_s + 0.016;
                let late_s = shown_s - harness.world.conditions(shown_s).eye.position().lat_deg * 110_574.3 / speed_mps;
                assert!(time_s < 1.0 || late_s.abs() < 1e-3, "{late_s} s late at {time_s} s and {speed_mps} m/s");
            }
        }
    }

    proptest! {
        #![proptest_config(crate::reference_data::seeded())]

        #[test]
        fn no_message_makes_the_eye_non_finite(body in vec(prop_oneof![6 => Just(0u8), 1 => any::<u8>()], 404)) {
            let mut harness = LinkHarness::new();
            let flight = FlightState::parse(&[&[0, 0, 0, 24], &body[..]].concat()).unwrap();
            let _ = harness.world.apply(Timestamp::at(0.0), &flight.command());
            let eye = harness.world.conditions(0.5).eye;
            prop_assert!(eye.ecef_m.is_finite() && eye.body_to_ecef.is_normalized());
        }
    }
}
