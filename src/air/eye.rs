//! How the eye adapts to the world's light. It never looks at the frame, so all channels agree.

use super::{Daylight, luminance};
use glam::{Mat3, Vec3};
use std::f32::consts::PI;

/// Linear sRGB to the cone responses of the Bradford transform.
const RGB_TO_CONES: Mat3 =
    Mat3::from_cols_array(&[0.4227, 0.0557, 0.0214, 0.4913, 0.9615, 0.0876, 0.0274, 0.0232, 0.9805]);
/// Adaptation to colour is nearly whole by day and fades with the light, so a sunset looks warm and dusk blue.
const MAX_CHROMATIC_ADAPTATION: f32 = 0.9;
/// Without this limit, a dark-adapted exposure would turn everything under a floodlight white.
const MAX_LAMP_EXPOSURE: f32 = 0.25;
const MAX_DAYLIGHT_GAIN: f32 = 1.25;
/// Parts of the horizon are brighter than its mean, and its blue is brighter than its luminance.
const HORIZON_MARGIN: f32 = 0.85;
/// The faintest light that is seen at sea by night (COLREG Annex I).
pub const NIGHT_THRESHOLD_LX: f32 = 2e-7;

#[derive(Clone, Copy, Debug)]
pub struct Adaptation {
    /// Display value per cd/m², before the highlights are compressed.
    pub exposure: f32,
    /// The exposure of what lamps light up. It is lower at night, because an eye that looks at a lit quay adapts to it.
    pub lamp_exposure: f32,
    pub adapted_cd_m2: f32,
    /// The von Kries correction, in linear sRGB.
    pub white_balance: Mat3,
}

/// The eye adapts to the mean round the horizon, of which the aureole of a low sun is the greater part.
fn horizon_cd_m2(light: &Daylight) -> f32 {
    let aureole_per_sr = 0.02 + 0.2 * (1.0 - light.key_sine.abs()).powi(3);
    luminance(light.haze_ambient_cd_m2 + 0.4 * light.haze_sky_cd_m2 + aureole_per_sr * light.haze_key_lx)
}

/// It goes from 0 at dusk to nearly 1 by day.
fn daylight_share(adapted_cd_m2: f32) -> f32 {
    adapted_cd_m2 / (adapted_cd_m2 + 2500.0)
}

impl Adaptation {
    pub fn new(light: &Daylight) -> Self {
        let adapted_cd_m2 = horizon_cd_m2(light).max(0.37 * luminance(light.horizontal_lx) / PI);
        // The eye makes up only part of a loss of light: 0.6 of white by day, 0.008 by starlight.
        // The last factor keeps a heavy overcast looking gloomy.
        let display_value =
            0.6 * (adapted_cd_m2 / (adapted_cd_m2 + 300.0)).powf(0.32) * light.layer_transmittance.max(0.05).powf(0.36);

        let illuminant = light.horizontal_lx + 0.3 * light.key_lx;
        let gain = (RGB_TO_CONES * Vec3::splat(luminance(illuminant))) / (RGB_TO_CONES * illuminant);
        let degree = MAX_CHROMATIC_ADAPTATION * daylight_share(adapted_cd_m2);
        let white_balance = RGB_TO_CONES.inverse() * Mat3::from_diagonal(gain.powf(degree)) * RGB_TO_CONES;
        let exposure = display_value / adapted_cd_m2;
        Self { exposure, lamp_exposure: exposure.min(MAX_LAMP_EXPOSURE), adapted_cd_m2, white_balance }
    }

    /// A clear day's horizon is darker than what the eye adapts to. That leaves room to bring sunlit white near the
    /// display's, while the horizon stays in the range that is shown as it is, and so keeps contrast in haze true.
    /// Sunlit fog is brighter than the horizon and needs that room, as `fogginess` goes from 0 to 1.
    pub fn brightened(self, light: &Daylight, fogginess: f32) -> Self {
        let room = (HORIZON_MARGIN * self.adapted_cd_m2 / horizon_cd_m2(light)).clamp(1.0, MAX_DAYLIGHT_GAIN);
        let exposure = self.exposure * room.powf(daylight_share(self.adapted_cd_m2) * (1.0 - fogginess));
        Self { exposure, lamp_exposure: exposure.min(MAX_LAMP_EXPOSURE), ..self }
    }

    /// The faintest light that is seen, by ICAO's formula for runway visual range. Behind a light there is
    /// something darker than the horizon or, as `fogginess` goes from 0 to 1, the fog itself.
    pub fn threshold_lx(&self, fogginess: f32) -> f32 {
        let log_background = ((0.3 + 0.7 * fogginess) * self.adapted_cd_m2).max(1e-4).log10();
        10f32.powf(0.57 * log_background + 0.05 * log_background * log_background - 6.66).max(NIGHT_THRESHOLD_LX)
    }
}
