//! The surfaces of the built-in models.

use super::{Shading, mesh::pack_unit, patterns::WHITE_BITMAP};
use glam::Vec2;

#[derive(Clone, Copy)]
pub struct Paint {
    pub shading: Shading,
    pub colour: [u8; 4],
    /// The bytes of `Vertex::material`.
    pub material: [u8; 4],
    /// The size at which its bitmap repeats.
    pub repeat_m: Vec2,
    /// Where in its bitmap a face begins.
    pub start_uv: Vec2,
}

impl Paint {
    /// `rgb` is sRGB, as 0xRRGGBB.
    pub const fn matt(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self {
            shading: Shading::Plain,
            colour: [red, green, blue, 255],
            material: [230, 0, 0, 0],
            repeat_m: Vec2::ONE,
            start_uv: Vec2::ZERO,
        }
    }

    pub const fn gloss(rgb: u32) -> Self {
        Self { material: [115, 0, 0, 0], ..Self::matt(rgb) }
    }

    pub const fn patterned(self, bitmap: u16, repeat_m: [f32; 2]) -> Self {
        Self { shading: Shading::Textured(bitmap), repeat_m: Vec2::from_array(repeat_m), ..self }
    }

    /// The dark parts of its bitmap are windows, which mirror the sky by day and light up at night.
    pub const fn with_lit_windows(mut self) -> Self {
        self.material[1] = 255;
        self.material[3] = 255;
        self
    }

    pub fn starting_at(self, start_uv: Vec2) -> Self {
        Self { start_uv, ..self }
    }

    pub fn shaded(mut self, by: f32) -> Self {
        self.colour[..3].iter_mut().for_each(|level| *level = pack_unit(f32::from(*level) / 255.0 * by));
        self
    }
}

/// Takes each entity's own colour, which `livery` chooses.
pub const LIVERY: Paint = Paint { material: [130, 0, 255, 0], ..Paint::matt(0xffffff) };
pub const WHITE: Paint = Paint::gloss(0xe8e8e4);
pub const BLACK: Paint = Paint::matt(0x1c1c1e);
pub const STEEL: Paint = Paint::gloss(0x8c9094);
pub const DARK_STEEL: Paint = Paint::matt(0x45484c);
pub const RED: Paint = Paint::gloss(0xc0261c);
pub const GREEN: Paint = Paint::gloss(0x128a48);
pub const YELLOW: Paint = Paint::gloss(0xe6b91e);
pub const ORANGE: Paint = Paint::gloss(0xe8601a);
pub const CONCRETE: Paint = Paint::matt(0x96938a);
/// What a window looks like with a dark room behind it.
pub const DARK_GLASS: Paint = Paint { material: [40, 0, 0, 0], ..Paint::matt(0x1a242c) };
pub const CLEAR_GLASS: Paint =
    Paint { shading: Shading::Translucent(WHITE_BITMAP), colour: [30, 48, 54, 150], ..DARK_GLASS };
