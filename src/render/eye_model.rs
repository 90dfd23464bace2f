//! How the eye, or an image intensifier, weighs the light's colours. `eye_model.glsl` has the rest of the model.

use super::view_scene::ViewScene;
use crate::config::Tone;
use glam::{Mat3, Vec3};

/// Below this the cones give out, and colour with them.
const ROD_LIMIT_CD_M2: f32 = 0.1;
/// Caps that limit after exposure. Lamplit surfaces are exposed less than the rest, and must keep their colour.
const MAX_ROD_LIMIT: f32 = 0.04;
/// An image intensifier shows the horizon at this value, as far as its gain allows.
const INTENSIFIED_LEVEL: f32 = 0.3;
const MAX_INTENSIFIER_GAIN: f32 = 30.0;
/// An intensifier's response to red, green and blue.
const PHOTOCATHODE: Vec3 = Vec3::new(0.6, 0.33, 0.07);

pub struct EyeModel {
    pub white_balance: Mat3,
    /// The luminance, after exposure, below which only the rods see.
    pub rod_limit: f32,
}

impl EyeModel {
    pub fn of(scene: &ViewScene) -> Self {
        let adaptation = &scene.air.adaptation;
        if scene.effects.sensor.tone == Tone::Intensifier {
            let gain =
                (INTENSIFIED_LEVEL / (adaptation.adapted_cd_m2 * adaptation.exposure)).clamp(1.0, MAX_INTENSIFIER_GAIN);
            let white_balance = Mat3::from_cols_array_2d(&[(gain * PHOTOCATHODE).to_array(); 3]).transpose();
            Self { white_balance, rod_limit: 0.0 }
        } else {
            let rod_limit = (ROD_LIMIT_CD_M2 * adaptation.exposure).min(MAX_ROD_LIMIT);
            Self { white_balance: adaptation.white_balance, rod_limit }
        }
    }
}
