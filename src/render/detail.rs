//! What each quality level spends its time on. None of it moves anything that a trainee is judged on.

use crate::config::Quality;

#[derive(Clone, Copy)]
pub struct Detail {
    /// Cells from the middle of a level of the sea's grid to its edge.
    pub grid_half_cells: i32,
    /// The sea is shaded in pixels this wide. Seen from a bridge its detail lies in rows, so little is lost.
    pub water_pixel_width: u32,
    /// Finer cascades than these are shaded as roughness.
    pub shaded_cascades: u32,
    /// The side of the map of the sky that the sea reflects.
    pub sky_mirror_texels: u32,
}

impl From<Quality> for Detail {
    fn from(quality: Quality) -> Self {
        match quality {
            Quality::Low => {
                Self { grid_half_cells: 16, water_pixel_width: 2, shaded_cascades: 3, sky_mirror_texels: 64 }
            }
            Quality::Medium => {
                Self { grid_half_cells: 32, water_pixel_width: 1, shaded_cascades: 4, sky_mirror_texels: 128 }
            }
            Quality::High => {
                Self { grid_half_cells: 80, water_pixel_width: 1, shaded_cascades: 4, sky_mirror_texels: 256 }
            }
        }
    }
}
