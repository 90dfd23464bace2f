//! The clear sky as a small map of azimuth from the sun against elevation, and the light that it gives.

use super::{
    atmosphere::{Atmosphere, Ray, horizon_sine},
    luminance,
};
use glam::Vec3;
use half::f16;
use std::f32::consts::PI;

/// A column's position is the sine of half its azimuth from the sun.
pub const SKY_COLUMNS: usize = 24;
/// A row's position is the square root of the way from the horizon to the zenith, in sine of elevation.
pub const SKY_ROWS: usize = 48;

/// Above the atmosphere: 133 klx at about 5800 K.
const SUN_LX: Vec3 = Vec3::new(139_000.0, 132_000.0, 126_000.0);
/// Airglow and starlight, which give a moonless night its 0.002 lx.
const NIGHT_SKY_CD_M2: Vec3 = Vec3::new(4.0e-4, 4.8e-4, 6.4e-4);

/// What the sky depends on, in steps too small to see, so that it is worked out again only when it changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkyState {
    sun_sine: f32,
    height_km: f32,
}

impl SkyState {
    pub fn new(sun_sine: f64, height_m: f64) -> Self {
        let stepped = |value: f64, step: f64| ((value / step).round() * step) as f32;
        Self { sun_sine: stepped(sun_sine, 1e-4), height_km: stepped(height_m.max(0.0) / 1e3, 0.02) }
    }
}

/// The clear sky's light, before any haze.
#[derive(Clone, Copy, Debug, Default)]
pub struct SkyLight {
    pub sun_sine: f32,
    /// On a surface that faces the sun.
    pub sun_lx: Vec3,
    /// On level ground, without the sun.
    pub sky_lx: Vec3,
    /// The means of the low sky, which is what haze scatters forward: on the far side, and round the sun.
    pub low_sky_cd_m2: Vec3,
    pub sunward_sky_cd_m2: Vec3,
    /// Of the map's first row.
    pub horizon_sine: f32,
    /// What 1 in the map stands for. Half floats could not hold both noon and night.
    pub map_unit_cd_m2: f32,
}

pub struct Sky {
    atmosphere: Atmosphere,
    pub light: SkyLight,
    pub map: Vec<[f16; 4]>,
}

impl Sky {
    pub fn new() -> Self {
        Self {
            atmosphere: Atmosphere::new(),
            light: SkyLight::default(),
            map: vec![[f16::ZERO; 4]; SKY_COLUMNS * SKY_ROWS],
        }
    }

    fn radiance_cd_m2(&self, ray: &Ray<20>, sin_elevation: f32, sun_sine: f32, cos_azimuth: f32) -> Vec3 {
        // Airglow is a thin shell, so it brightens towards the horizon.
        let night = NIGHT_SKY_CD_M2 * (1.0 + (1.0 - sin_elevation.abs()).powi(4));
        SUN_LX * self.atmosphere.radiance(ray, sun_sine, cos_azimuth) + night
    }

    pub fn update(&mut self, SkyState { sun_sine, height_km }: SkyState) {
        self.light = self.light_at_sea_level(sun_sine);
        self.light.horizon_sine = horizon_sine(height_km);
        for row in 0..SKY_ROWS {
            let up = (row as f32 / (SKY_ROWS - 1) as f32).powi(2);
            let sin_elevation = self.light.horizon_sine + (1.0 - self.light.horizon_sine) * up.max(1e-4);
            let ray = Ray::new(height_km, sin_elevation);
            for column in 0..SKY_COLUMNS {
                let cos_azimuth = 1.0 - 2.0 * (column as f32 / (SKY_COLUMNS - 1) as f32).powi(2);
                let value = self.radiance_cd_m2(&ray, sin_elevation, sun_sine, cos_azimuth) / self.light.map_unit_cd_m2;
                self.map[row * SKY_COLUMNS + column] =
                    value.min(Vec3::splat(6e4)).extend(0.0).to_array().map(f16::from_f32);
            }
        }
    }

    fn light_at_sea_level(&self, sun_sine: f32) -> SkyLight {
        const STEPS: usize = 8;
        // From the middle of the haze, which the sun still reaches when it has set at the surface.
        const HEIGHT_KM: f32 = 0.3;
        let mut light =
            SkyLight { sun_sine, sun_lx: SUN_LX * self.atmosphere.sunlight(HEIGHT_KM, sun_sine), ..Default::default() };
        let (mut low_weight, mut sunward_weight) = (0.0, 0.0);
        for row in 0..STEPS {
            let root = (row as f32 + 0.5) / STEPS as f32;
            let (sin_elevation, band) = (root * root, 2.0 * root / (STEPS * STEPS) as f32);
            let ray = Ray::new(HEIGHT_KM, sin_elevation);
            for column in 0..STEPS {
                let cos_azimuth = (PI * (column as f32 + 0.5) / STEPS as f32).cos();
                let radiance = self.radiance_cd_m2(&ray, sin_elevation, sun_sine, cos_azimuth);
                light.sky_lx += radiance * (2.0 * PI * sin_elevation * band);
                let low = band * (1.0 - sin_elevation).powi(5);
                let (far, near) = (low * (1.2 - cos_azimuth), low * (1.0 + cos_azimuth).powi(4));
                light.low_sky_cd_m2 += radiance * far;
                light.sunward_sky_cd_m2 += radiance * near;
                (low_weight, sunward_weight) = (low_weight + far, sunward_weight + near);
            }
        }
        light.low_sky_cd_m2 /= low_weight;
        light.sunward_sky_cd_m2 /= sunward_weight;
        light.map_unit_cd_m2 = luminance(light.sky_lx);
        light
    }
}
