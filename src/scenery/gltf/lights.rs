//! Makes lamps of a file's punctual lights.

use super::{file::GltfFile, schema::PunctualLight};
use crate::scenery::lights::{Circuit, Colour, Light};
use glam::{Affine3A, Vec3};
use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

/// A light with no range reaches as far as it gives this, which is about the full moon's light.
const MIN_ILLUMINANCE_LX: f32 = 0.25;
const MAX_INTENSITY_CD: f32 = 1e8;
const MAX_REACH_M: f32 = 3000.0;

/// A light in the file's axes.
pub struct AssetLight {
    light: Light,
    /// It is in the file's units.
    range: Option<f32>,
}

impl AssetLight {
    pub fn new(file: &GltfFile, given: &PunctualLight, to_scene: &Affine3A) -> Option<Self> {
        let half_cone_rad = given.spot.as_ref().and_then(|spot| spot.outer_cone_angle).unwrap_or(FRAC_PI_4);
        let cone_deg = match given.kind.as_str() {
            "point" => 360.0,
            "spot" => 2.0 * half_cone_rad.clamp(0.01, FRAC_PI_2).to_degrees(),
            _ => {
                file.ignore("directional lights");
                return None;
            }
        };
        let colour = given.color.map_or(Vec3::ONE, Vec3::from).clamp(Vec3::ZERO, Vec3::ONE);
        let intensity_cd = colour * given.intensity.clamp(0.0, MAX_INTENSITY_CD);
        let light =
            Light { intensity_cd, ..Light::new(Circuit::Deck, to_scene.translation.into(), Colour::White, 0.0) };
        let axis = to_scene.transform_vector3(Vec3::NEG_Z).normalize_or(Vec3::NEG_Z);
        let reach_m = (intensity_cd.max_element() / MIN_ILLUMINANCE_LX).sqrt();
        Some(Self { light: light.with_lamp(axis, cone_deg, reach_m), range: given.range })
    }

    pub fn in_model(self, to_model: &Affine3A, circuit: Circuit) -> Light {
        let mut light = Light { circuit, ..self.light.transformed(to_model) };
        if let Some(lamp) = &mut light.lamp {
            let range_m = self.range.map_or(MAX_REACH_M, |range| range * to_model.matrix3.x_axis.length());
            lamp.reach_m = lamp.reach_m.min(range_m).clamp(1.0, MAX_REACH_M);
        }
        light
    }
}
