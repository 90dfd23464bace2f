//! How the eye adapts to the world's light. It never looks at the frame, so all channels agree.

use super::{Daylight, luminance};
use glam::{Mat3, Vec3};
use std::f32::consts::PI;

/// Linear sRGB to the cone responses of the Bradford transform.
const RGB_TO_CONES: Mat3 =
    Mat3::from_cols_array(&[0.4227, 0.0557, 0.0214, 0.4913, 0.9615, 0.0876, 0.0274, 0.0232, 0.9805]);
/// Adaptation to colour is partial, so that a sunset still looks warm and dusk blue.
const CHROMATIC_DEGREE: f32 = 0.4;

#[derive(Clone, Copy, Debug)]
pub struct Adaptation {
    /// Display value per cd/m², before the highlights are compressed.
    pub exposure: f32,
    /// The von Kries correction, in linear sRGB.
    pub white_balance: Mat3,
}

impl Adaptation {
    pub fn new(light: &Daylight) -> Self {
        let horizon_cd_m2 = light.haze_ambient_cd_m2 + 0.35 * light.haze_sky_cd_m2 + 0.04 * light.haze_sun_lx;
        let adapted_cd_m2 = luminance(horizon_cd_m2).max(0.3 * luminance(light.level_lx) / PI);
        // The eye makes up only part of a loss of light: 0.55 of white by day, 0.008 by starlight.
        let shown = 0.55 * (adapted_cd_m2 / (adapted_cd_m2 + 300.0)).powf(0.32);

        let illuminant = light.diffuse_lx + 0.5 * light.sun_lx;
        let gain = (RGB_TO_CONES * Vec3::splat(luminance(illuminant))) / (RGB_TO_CONES * illuminant);
        // At night the light that matters is that of lamps, whose colours must stay as they are.
        let degree = CHROMATIC_DEGREE * adapted_cd_m2 / (adapted_cd_m2 + 10.0);
        let white_balance = RGB_TO_CONES.inverse() * Mat3::from_diagonal(gain.powf(degree)) * RGB_TO_CONES;
        Self { exposure: shown / adapted_cd_m2, white_balance }
    }
}
