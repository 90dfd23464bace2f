//! The defects of a camera and its video signal.

use super::{ConfigError, Table};
use std::ops::{Index, IndexMut, RangeInclusive};

/// A setting that is a number. Hosts count them from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SensorParameter {
    Noise,
    Hsync,
    Vsync,
    Overexposure,
    Glare,
    Focus,
    SunGlare,
    Vignette,
    Distortion,
    Aberration,
    Gain,
    Level,
    Dropout,
    /// Drops on the glass before the eye.
    Rain,
}

/// Each parameter with its key, its range and its neutral value, in the order of the variants.
const PARAMETERS: [(SensorParameter, &str, RangeInclusive<f64>, f64); 14] = [
    (SensorParameter::Noise, "noise", 0.0..=1.0, 0.0),
    (SensorParameter::Hsync, "hsync", 0.0..=0.5, 0.0),
    (SensorParameter::Vsync, "vsync", 0.0..=0.5, 0.0),
    (SensorParameter::Overexposure, "overexposure", 1.0..=3.0, 1.0),
    (SensorParameter::Glare, "glare", 0.0..=1.0, 0.0),
    (SensorParameter::Focus, "focus", 0.001..=1.0, 1.0),
    (SensorParameter::SunGlare, "sun_glare", 0.0..=1.0, 0.0),
    (SensorParameter::Vignette, "vignette", 0.0..=1.0, 0.0),
    (SensorParameter::Distortion, "distortion", -0.3..=1.0, 0.0),
    (SensorParameter::Aberration, "aberration", 0.0..=0.05, 0.0),
    (SensorParameter::Gain, "gain", 0.0..=1.0, 0.5),
    (SensorParameter::Level, "level", 0.0..=1.0, 0.5),
    (SensorParameter::Dropout, "dropout", 0.0..=1.0, 0.0),
    (SensorParameter::Rain, "rain", 0.0..=1.0, 0.0),
];

impl SensorParameter {
    pub fn from_number(number: u16) -> Option<Self> {
        PARAMETERS.get(usize::from(number).checked_sub(1)?).map(|&(parameter, ..)| parameter)
    }

    pub fn from_key(name: &str) -> Option<Self> {
        PARAMETERS.iter().find(|(_, key, ..)| key.eq_ignore_ascii_case(name)).map(|&(parameter, ..)| parameter)
    }

    pub fn key(self) -> &'static str {
        PARAMETERS[self as usize].1
    }

    pub fn range(self) -> RangeInclusive<f64> {
        PARAMETERS[self as usize].2.clone()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tone {
    Colour,
    Monochrome,
    Intensifier,
}

pub const TONES: [(&str, Tone); 3] =
    [("colour", Tone::Colour), ("monochrome", Tone::Monochrome), ("intensifier", Tone::Intensifier)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sensor {
    values: [f64; PARAMETERS.len()],
    pub tone: Tone,
    pub inverted: bool,
    pub is_on: bool,
}

impl Index<SensorParameter> for Sensor {
    type Output = f64;

    fn index(&self, parameter: SensorParameter) -> &f64 {
        &self.values[parameter as usize]
    }
}

impl IndexMut<SensorParameter> for Sensor {
    fn index_mut(&mut self, parameter: SensorParameter) -> &mut f64 {
        &mut self.values[parameter as usize]
    }
}

impl Sensor {
    pub fn neutral() -> Self {
        Self { values: PARAMETERS.map(|(.., neutral)| neutral), tone: Tone::Colour, inverted: false, is_on: true }
    }

    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        let mut sensor = Self::neutral();
        for (parameter, key, range, neutral) in PARAMETERS {
            sensor[parameter] = table.number(key, range)?.unwrap_or(neutral);
        }
        Ok(Self {
            tone: table.choice("look", &TONES)?.unwrap_or(Tone::Colour),
            inverted: table.flag("inverted")?.unwrap_or(false),
            ..sensor
        })
    }
}
