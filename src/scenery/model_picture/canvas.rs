//! Lines and letters on a picture.

use glam::{IVec2, Vec3};
use image::{Rgb, RgbImage};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

/// The font is drawn at half its size.
pub const LETTER_PX: IVec2 =
    IVec2::new(get_raster_width(FontWeight::Regular, RasterHeight::Size32).div_ceil(2) as i32, 16);

pub struct Canvas(pub RgbImage);

impl Canvas {
    /// `colour` is sRGB from 0 to 255. A pixel outside the picture is left out.
    pub fn blend(&mut self, at: IVec2, colour: Vec3, opacity: f32) {
        if let Some(Rgb(pixel)) = self.0.get_pixel_mut_checked(at.x as u32, at.y as u32) {
            *pixel = (Vec3::from(pixel.map(f32::from)).lerp(colour, opacity) + 0.5).to_array().map(|level| level as u8);
        }
    }

    pub fn fill(&mut self, min: IVec2, max: IVec2, colour: Vec3, opacity: f32) {
        for y in min.y..max.y {
            (min.x..max.x).for_each(|x| self.blend(IVec2::new(x, y), colour, opacity));
        }
    }

    /// `anchor` is the share of the text's width that lies left of `at`, which is at its middle height.
    pub fn text(&mut self, at: IVec2, anchor: f32, colour: Vec3, text: &str) {
        let width = text.chars().count() as i32 * LETTER_PX.x;
        let corner = at - IVec2::new((anchor * width as f32) as i32, LETTER_PX.y / 2);
        for (column, letter) in (0..).zip(text.chars()) {
            let Some(glyph) = get_raster(letter, FontWeight::Regular, RasterHeight::Size32) else { continue };
            for at in (0..LETTER_PX.y).flat_map(|y| (0..LETTER_PX.x).map(move |x| IVec2::new(x, y))) {
                let ink =
                    |quarter: usize| glyph.pixel(2 * at.x as usize + quarter % 2, 2 * at.y as usize + quarter / 2);
                let ink = (0..4).filter_map(ink).map(f32::from).sum::<f32>() / (4.0 * 255.0);
                self.blend(corner + at + IVec2::X * (column * LETTER_PX.x), colour, ink.sqrt());
            }
        }
    }
}
