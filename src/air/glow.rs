//! The light that towns send into the night sky, which haze and clouds scatter back. `town_glow.glsl` draws it.

use glam::{Vec2, Vec3};

pub const MAX_GLOWS: usize = 4;
/// A mix of sodium and white lamps, with a luminance of 1. It is mirrored in `town_glow.glsl`.
pub const GLOW_COLOUR: Vec3 = Vec3::new(1.8, 0.85, 0.2);

/// A town as one source, which is softened over its radius.
#[derive(Clone, Copy)]
pub struct TownGlow {
    /// It is measured from the eye.
    pub east_north_m: Vec2,
    pub radius_m: f32,
    pub intensity_cd: f32,
}

impl TownGlow {
    /// The illuminance that it gives at a height above the eye's place.
    pub fn illuminance_lx(&self, height_m: f32) -> f32 {
        self.intensity_cd / self.east_north_m.extend(height_m).extend(self.radius_m).length_squared()
    }

    /// The distance from the eye to its edge.
    pub fn distance_m(&self) -> f32 {
        (self.east_north_m.length() - self.radius_m).max(0.0)
    }
}
