//! Patches of rougher and smoother water, which give the sea texture where single waves are too far off to see.

use super::cascade::WaveTile;
use crate::{mips::with_mips, parallel::square_in_parallel, random::tiled_noise};
use glam::DVec2;

pub const GUST_TEXELS: usize = 512;
pub const GUST_TILE: WaveTile = WaveTile { size_m: 12_100.0, rotation_rad: 0.23 };

/// The wind's local strength as a mip chain, finest first. 128 stands for the mean wind.
pub fn gust_map(seed: u32) -> Vec<u8> {
    let octaves = [(5, 0.5), (13, 0.6), (31, 0.7), (73, 0.7), (170, 0.6)];
    let finest = square_in_parallel(GUST_TEXELS, |x, y| {
        let point = DVec2::new(x as f64, y as f64) / GUST_TEXELS as f64;
        let octave = |(cells, weight): (i64, f64)| {
            weight * tiled_noise(u64::from(seed) + cells as u64, point * cells as f64, cells)
        };
        [(128.5 + 70.0 * octaves.map(octave).iter().sum::<f64>()) as u8]
    });
    with_mips(finest, GUST_TEXELS).into_flattened()
}
