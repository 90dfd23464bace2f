//! Haze: how much it hides, and how it is lit. `shaders-spirv/lib/haze.glsl` applies it.

use super::SkyLight;
use glam::Vec3;
use std::f32::consts::{LN_2, PI};

/// How much of what droplets scatter goes on forwards.
const ASYMMETRY: f32 = 0.8;
/// The shares of scattered sunlight that go evenly in all directions, and into the aureole.
/// The rest is bent so little that it stays with the disc.
const EVEN_SHARE: f32 = 0.2;
const AUREOLE_SHARE: f32 = 0.3;

/// One layer on the sea: even up to its top, thinning out above.
#[derive(Clone, Copy, Debug)]
pub struct Haze {
    /// The distance within the layer that halves the transmittance.
    pub halving_m: f32,
    pub top_m: f32,
    /// The height over which it thins by a factor of e.
    pub thinning_m: f32,
}

/// The light that there is under the haze.
#[derive(Clone, Copy, Debug)]
pub struct Daylight {
    /// At the sea, on a surface that faces the key light: the sun, or at night the moon.
    pub key_lx: Vec3,
    /// At the sea, on a level surface, from all but the sun's disc.
    pub diffuse_lx: Vec3,
    /// At the sea, on a level surface, from everything.
    pub level_lx: Vec3,
    /// The three terms of the haze at infinity: ambient; towards the sun's part of the sky; by the sun's phase function.
    pub haze_ambient_cd_m2: Vec3,
    pub haze_sky_cd_m2: Vec3,
    pub haze_key_lx: Vec3,
    /// The first term straight up or down, where thin haze has no bright horizon behind it.
    pub haze_steep_cd_m2: Vec3,
    pub key_sine: f32,
}

impl Haze {
    /// A black object `visibility_m` away keeps `contrast` against the horizon.
    pub fn new(visibility_m: f64, contrast: f64) -> Self {
        Self { halving_m: (visibility_m * 0.5f64.ln() / contrast.ln()) as f32, top_m: 600.0, thinning_m: 400.0 }
    }

    /// The thickness of full-density haze that equals all there is between the sea and `height_m`.
    pub fn below_m(&self, height_m: f32) -> f32 {
        height_m.min(self.top_m) + self.thinning_m * (1.0 - (-(height_m - self.top_m).max(0.0) / self.thinning_m).exp())
    }

    /// The mean along a straight line between two heights.
    pub fn halvings_per_m(&self, from_m: f32, to_m: f32) -> f32 {
        let rise_m = if (to_m - from_m).abs() < 1.0 { 1.0 } else { to_m - from_m };
        (self.below_m(from_m + rise_m) - self.below_m(from_m)) / (rise_m * self.halving_m)
    }

    pub fn light(&self, sky: &SkyLight) -> Daylight {
        let depth = LN_2 * (self.top_m + self.thinning_m) / self.halving_m;
        // The Earth's curve limits the path of a setting sun.
        let slant_depth = depth / (sky.key_sine.max(0.0).powi(2) + 4e-4).sqrt();
        let direct = (-slant_depth).exp();
        // Two-stream transmittance of a layer that only scatters.
        let through = 1.0 / (1.0 + 0.75 * (1.0 - ASYMMETRY) * depth);
        let sun_level_lx = sky.key_lx * sky.key_sine.max(0.0);
        let from_key_lx = sun_level_lx * (through - direct).max(0.0);
        let diffuse_lx = sky.sky_lx * through + from_key_lx;

        // Thin haze shows the sky behind it and the sun; thick haze has forgotten where its light came from.
        let thick = 1.0 - (-0.5 * depth).exp();
        let thin = 1.0 - thick;
        let mean_direct = (1.0 - direct) / slant_depth;
        let haze_key_lx = sky.key_lx * (mean_direct * thin);
        let even_sun_cd_m2 = haze_key_lx * (EVEN_SHARE / (4.0 * PI));
        let glow_cd_m2 = diffuse_lx * (0.7 * thick / PI);
        Daylight {
            key_lx: sky.key_lx * direct,
            diffuse_lx,
            level_lx: diffuse_lx + sun_level_lx * direct,
            haze_ambient_cd_m2: sky.low_sky_cd_m2 * thin + even_sun_cd_m2 + glow_cd_m2,
            haze_steep_cd_m2: 0.9 * thin * sky.sky_lx / PI + 0.1 * even_sun_cd_m2 + glow_cd_m2,
            haze_sky_cd_m2: (sky.sunward_sky_cd_m2 - sky.low_sky_cd_m2).max(Vec3::ZERO) * thin,
            haze_key_lx: haze_key_lx * AUREOLE_SHARE,
            key_sine: sky.key_sine,
        }
    }
}
