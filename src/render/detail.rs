//! What each quality level spends its time on. None of it moves anything that a trainee is judged on.

use crate::config::Quality;

#[derive(Clone, Copy)]
pub struct Detail {
    /// The quality level that this step equals, or is reduced from.
    pub quality: Quality,
    /// A view is drawn at this share of its size, and stretched.
    pub render_scale: f32,
    /// The number of cells from the middle of a level of the sea's grid to its edge.
    pub grid_half_cells: i32,
    /// The sea is shaded in pixels this wide. Seen from a bridge its detail lies in rows, so little is lost.
    pub water_pixel_width: f32,
    /// Finer cascades than these are shaded as roughness.
    pub shaded_cascades: u32,
    /// The side of the map of the sky that the sea reflects.
    pub sky_mirror_texels: u32,
    /// One pixel of the reflection, or of the bed, spans this many of the view's, across and down.
    pub reflection_pixel_size: [u32; 2],
    /// One pixel of the clouds spans this many of the view's, across and down.
    pub cloud_pixel_size: [f32; 2],
    /// A cloud's metaballs are split until they look no larger than this.
    pub max_metaball_rad: f32,
    /// Models may leave out what is smaller than this many pixels.
    pub model_error_px: f32,
    /// Whether the ground has a second, finer grain.
    pub fine_ground: bool,
    pub shadow_texels: u32,
    /// The distance from the eye to the edge of the shadow map.
    pub shadow_reach_m: f32,
    /// The side of the map of the town's shadows. With 0, neither the town nor the hills cast any.
    pub far_shadow_texels: u32,
    /// Whether near paint and glass show the sky's clouds, and not only its colour.
    pub paint_mirrors_clouds: bool,
    /// Translucent surfaces behind this many others are left out.
    pub peeled_layers: usize,
}

impl Detail {
    /// The governor's steps, from `best` downwards. Resolution goes last, because it costs the eye the most.
    pub fn governor_steps(best: Quality) -> Vec<Self> {
        let minimal = Self {
            water_pixel_width: 5.0,
            sky_mirror_texels: 32,
            reflection_pixel_size: [8, 6],
            cloud_pixel_size: [4.5, 3.5],
            max_metaball_rad: 0.08,
            model_error_px: 2.0,
            shadow_texels: 512,
            ..Quality::Low.into()
        };
        let levels = [Quality::High, Quality::Medium, Quality::Low].into_iter().skip_while(|&level| level != best);
        let scaled = [1.0, 0.8, 0.63, 0.5].map(|render_scale| Self { render_scale, ..minimal });
        levels.map(Self::from).chain(scaled).collect()
    }
}

impl From<Quality> for Detail {
    fn from(quality: Quality) -> Self {
        fn pick<T: Copy>(quality: Quality, low_medium_high: [T; 3]) -> T {
            low_medium_high[quality as usize]
        }
        Self {
            quality,
            render_scale: 1.0,
            grid_half_cells: pick(quality, [16, 32, 80]),
            water_pixel_width: pick(quality, [3.2, 2.0, 1.0]),
            shaded_cascades: pick(quality, [3, 4, 4]),
            sky_mirror_texels: pick(quality, [64, 128, 256]),
            reflection_pixel_size: pick(quality, [[5, 4], [4, 3], [1, 2]]),
            cloud_pixel_size: pick(quality, [[3.0, 2.5], [3.5, 2.5], [1.5, 1.5]]),
            max_metaball_rad: pick(quality, [0.06, 0.036, 0.016]),
            model_error_px: pick(quality, [1.3, 1.0, 0.6]),
            fine_ground: pick(quality, [false, false, true]),
            shadow_texels: pick(quality, [768, 1536, 3072]),
            shadow_reach_m: pick(quality, [180.0, 300.0, 480.0]),
            far_shadow_texels: pick(quality, [0, 2048, 3072]),
            paint_mirrors_clouds: pick(quality, [false, true, true]),
            peeled_layers: pick(quality, [2, 3, 4]),
        }
    }
}
