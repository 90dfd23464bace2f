//! A frame read back from the GPU, and measurements of the light that an ideal sRGB display would give for it.

use crate::air;
use glam::{DVec2, DVec3, IVec2};

pub struct Capture {
    pub size: [u32; 2],
    /// Rows of blue, green, red and an unused byte.
    pub pixels: Vec<u8>,
}

/// The middles of the pixels that a rectangle touches.
pub fn pixels_around(middle: DVec2, half_size: DVec2) -> impl Iterator<Item = DVec2> + Clone {
    let [min, max] = [middle - half_size, middle + half_size].map(|corner| corner.floor().as_ivec2());
    (min.y..=max.y).flat_map(move |y| (min.x..=max.x).map(move |x| IVec2::new(x, y).as_dvec2() + 0.5))
}

impl Capture {
    /// Linear RGB. A pixel outside the picture has the colour of the nearest edge.
    pub fn colour(&self, pixel: DVec2) -> DVec3 {
        let [x, y] = [0, 1].map(|axis| (pixel[axis] as u32).min(self.size[axis] - 1) as usize);
        let levels = &self.pixels[4 * (y * self.size[0] as usize + x)..];
        let decode = |level: u8| match f64::from(level) / 255.0 {
            value @ ..0.04045 => value / 12.92,
            value => ((value + 0.055) / 1.055).powf(2.4),
        };
        [levels[2], levels[1], levels[0]].map(decode).into()
    }

    /// The pixel's grey level, from 0 to 255, as it is encoded. It must lie in the picture.
    pub fn level(&self, pixel: IVec2) -> f64 {
        let levels = &self.pixels[4 * (pixel.y as usize * self.size[0] as usize + pixel.x as usize)..];
        air::luminance([levels[2], levels[1], levels[0]].map(f32::from).into()).into()
    }

    pub fn luminance(&self, pixel: DVec2) -> f64 {
        air::luminance(self.colour(pixel).as_vec3()).into()
    }

    pub fn mean_luminance(&self, middle: DVec2, half_size: DVec2) -> f64 {
        let pixels = pixels_around(middle, half_size);
        pixels.clone().map(|pixel| self.luminance(pixel)).sum::<f64>() / pixels.count() as f64
    }

    /// The pixel with the strongest channel, and that channel's value.
    pub fn brightest(&self, middle: DVec2, half_size: DVec2) -> (DVec2, f64) {
        let strengths = pixels_around(middle, half_size).map(|pixel| (pixel, self.colour(pixel).max_element()));
        strengths.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// The centroid of the brightest light within `radius_px` of `middle`, if there is one. The sky must be dark.
    pub fn find_light(&self, middle: DVec2, radius_px: f64) -> Option<DVec2> {
        let (peak_pixel, peak) = self.brightest(middle, DVec2::splat(radius_px));
        if peak <= 0.1 {
            return None;
        }
        let weighted = |pixel: DVec2| pixel.extend(1.0) * (self.colour(pixel).max_element() - 0.2 * peak).max(0.0);
        let sum: DVec3 = pixels_around(peak_pixel, DVec2::splat(radius_px.clamp(2.0, 12.0))).map(weighted).sum();
        Some(sum.truncate() / sum.z)
    }
}
