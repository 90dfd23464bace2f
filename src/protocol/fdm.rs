//! FlightGear's native-fdm, version 24, as JSBSim sends it. Its visibility and time are not real, and are not read.

use crate::{
    geo::{Attitude, Geodetic},
    world::Command,
};
use glam::DVec3;

const VERSION: u32 = 24;
pub const MESSAGE_BYTES: usize = 408;
const FOOT_M: f64 = 0.3048;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("native-fdm version {0} is not supported; it must be {VERSION}, big-endian")]
    Version(u32),
    #[error("a native-fdm message has {MESSAGE_BYTES} bytes, not {0}")]
    Size(usize),
}

/// In degrees, metres and seconds. The field names are `offing decode`'s keys.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct State {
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

impl State {
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        if let Some(version) =
            bytes.first_chunk().map(|word| u32::from_be_bytes(*word)).filter(|&version| version != VERSION)
        {
            return Err(Error::Version(version));
        }
        let bytes: &[u8; MESSAGE_BYTES] = bytes.try_into().map_err(|_| Error::Size(bytes.len()))?;
        let double = |offset: usize| f64::from_be_bytes(std::array::from_fn(|index| bytes[offset + index]));
        let singles = |offset: usize| {
            [0, 4, 8]
                .map(|next| f64::from(f32::from_be_bytes(std::array::from_fn(|index| bytes[offset + next + index]))))
        };
        let [[roll, pitch, heading], [roll_rate, pitch_rate, heading_rate]] =
            [36, 56].map(|offset| singles(offset).map(f64::to_degrees));
        let [v_north, v_east, v_down] = singles(76).map(|feet| feet * FOOT_M);
        Ok(Self {
            lat: double(16).to_degrees(),
            lon: double(8).to_degrees(),
            alt: double(24),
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
            turning: Attitude { heading_deg: self.heading_rate, pitch_deg: self.pitch_rate, roll_deg: self.roll_rate },
        }
    }
}
