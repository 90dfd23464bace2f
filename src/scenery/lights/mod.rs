//! Lights in candela: their colours, beams and rhythms, and the circuits that switch them. See `docs/lights.md`.

mod beam;
mod character;
mod circuit;
mod notation;
mod rhythm;
#[cfg(test)]
mod tests;

pub use beam::Beam;
pub use character::Character;
pub use circuit::{Circuit, Circuits, NavStatus, Switch, Switches};
pub use rhythm::Rhythm;

use crate::air::{NIGHT_THRESHOLD_LX, luminance};
use glam::{Affine3A, Vec3};
use std::sync::Arc;

pub const NAUTICAL_MILE_M: f32 = 1852.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Colour {
    White,
    Red,
    Green,
    Yellow,
    Blue,
    Orange,
    Violet,
    Sodium,
    /// The white of a discharge lamp or a strobe.
    ColdWhite,
}

impl Colour {
    pub const NAMES: [(&str, Self); 9] = [
        ("white", Self::White),
        ("red", Self::Red),
        ("green", Self::Green),
        ("yellow", Self::Yellow),
        ("blue", Self::Blue),
        ("orange", Self::Orange),
        ("violet", Self::Violet),
        ("sodium", Self::Sodium),
        ("cold-white", Self::ColdWhite),
    ];

    /// Linear sRGB, with a luminance of 1.
    fn rgb(self) -> Vec3 {
        let rgb = Vec3::from(match self {
            Self::White => [1.0, 0.9, 0.74],
            Self::Red => [1.0, 0.02, 0.012],
            Self::Green => [0.01, 1.0, 0.26],
            Self::Yellow => [1.0, 0.62, 0.02],
            Self::Blue => [0.03, 0.12, 1.0],
            Self::Orange => [1.0, 0.3, 0.01],
            Self::Violet => [0.4, 0.04, 1.0],
            Self::Sodium => [1.0, 0.52, 0.14],
            Self::ColdWhite => [0.9, 0.96, 1.0],
        });
        rgb / luminance(rgb)
    }
}

/// The cone in which a light illuminates surfaces. A light without one is only seen as a point.
#[derive(Clone, Copy, Debug)]
pub struct Lamp {
    pub axis: Vec3,
    /// The cosine of the angle from the axis at which it ends; -1 shines all round.
    pub cone_cosine: f32,
    /// The distance at which its light has faded to nothing.
    pub reach_m: f32,
}

impl Lamp {
    /// The share of its intensity that goes along `direction`. `lamp.frag` must compute the same.
    pub fn gain(&self, direction: Vec3) -> f32 {
        let inside = (direction.dot(self.axis) - self.cone_cosine) / (1.0 - self.cone_cosine);
        if self.cone_cosine <= -1.0 { 1.0 } else { (2.0 * inside).clamp(0.0, 1.0).powi(2) }
    }
}

#[derive(Clone, Debug)]
pub struct Light {
    pub position_m: Vec3,
    /// The peak intensity, in linear sRGB.
    pub intensity_cd: Vec3,
    pub beam: Beam,
    /// A fixed light has none.
    pub rhythm: Option<Arc<Rhythm>>,
    pub circuit: Circuit,
    pub lamp: Option<Lamp>,
}

impl Light {
    /// A fixed, all-round light.
    pub fn new(circuit: Circuit, position_m: Vec3, colour: Colour, intensity_cd: f32) -> Self {
        Self {
            position_m,
            intensity_cd: colour.rgb() * intensity_cd,
            beam: Beam::ALL_ROUND,
            rhythm: None,
            circuit,
            lamp: None,
        }
    }

    pub fn with_beam(self, beam: Beam) -> Self {
        Self { beam, ..self }
    }

    pub fn with_rhythm(self, rhythm: Rhythm) -> Self {
        Self { rhythm: Some(Arc::new(rhythm)), ..self }
    }

    /// `cone_deg` is the full width; 360 shines all round.
    pub fn with_lamp(self, axis: Vec3, cone_deg: f32, reach_m: f32) -> Self {
        Self {
            lamp: Some(Lamp { axis: axis.normalize(), cone_cosine: (0.5 * cone_deg).to_radians().cos(), reach_m }),
            ..self
        }
    }

    pub fn transformed(self, by: &Affine3A) -> Self {
        Self {
            position_m: by.transform_point3(self.position_m),
            beam: self.beam.transformed(by),
            lamp: self.lamp.map(|lamp| Lamp { axis: by.transform_vector3(lamp.axis).normalize(), ..lamp }),
            ..self
        }
    }

    /// Is 1 while its rhythm has it on, and otherwise 0.
    pub fn rhythm_gain(&self, time_s: f64) -> f32 {
        f32::from(self.rhythm.as_ref().is_none_or(|rhythm| rhythm.is_lit(time_s)))
    }

    /// Whether `gain` is always 1, as it is for most of a town's lights.
    pub fn has_unit_gain(&self) -> bool {
        self.beam.is_all_round() && self.lamp.is_none() && self.rhythm.is_none()
    }

    /// The share of its intensity that goes along `direction`, in the model's axes.
    pub fn gain(&self, direction: Vec3, time_s: f64) -> f32 {
        // A lamp's glass and reflector are seen from beside its beam too, but not from behind.
        let lamp =
            self.lamp.map_or(1.0, |lamp| lamp.gain(direction).max(0.004 * (direction.dot(lamp.axis) + 0.3).max(0.0)));
        self.beam.gain(direction, time_s) * lamp * self.rhythm_gain(time_s)
    }
}

/// The intensity that is just seen at `range_nm` by night, where a mile of air passes `transmittance` (Allard's law).
pub fn intensity_for_range_cd(range_nm: f32, transmittance: f32) -> f32 {
    NIGHT_THRESHOLD_LX * (range_nm * NAUTICAL_MILE_M).powi(2) / transmittance.powf(range_nm)
}

/// The intensity for a chart's nominal range, which assumes a visibility of 10 miles.
pub fn nominal_intensity_cd(range_nm: f32) -> f32 {
    intensity_for_range_cd(range_nm, 0.05f32.powf(0.1))
}
