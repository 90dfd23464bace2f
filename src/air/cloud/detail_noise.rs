//! The small tiling noise map that roughens metaballs and patterns sheets of cloud.

use crate::{
    mips::with_mips,
    parallel::square_in_parallel,
    random::{tiled_noise, unit_at},
};
use glam::{DVec2, I64Vec2};

pub const CLOUD_NOISE_TEXELS: usize = 256;

/// Inverted Worley noise, from 0 to 1: round bumps with creases between them.
fn billows(seed: u64, point: DVec2, period: i64) -> f64 {
    let cell = point.floor().as_i64vec2();
    let distance_sq = |index: i64| {
        let neighbour = cell + I64Vec2::new(index % 3 - 1, index / 3 - 1);
        let [x, y] =
            [0, 1].map(|axis| unit_at(seed + axis, neighbour.x.rem_euclid(period), neighbour.y.rem_euclid(period)));
        (neighbour.as_dvec2() + DVec2::new(x, y)).distance_squared(point)
    };
    1.0 - (0..9).map(distance_sq).fold(1.0, f64::min)
}

/// A mip chain whose texels hold billows, their slope along x and y, and smooth noise.
pub fn cloud_noise_map() -> Vec<[u8; 4]> {
    let octaves = |periods: &[i64], persistence: f64, noise: fn(u64, DVec2, i64) -> f64| -> Vec<f64> {
        let texel = |x: usize, y: usize| {
            let point = DVec2::new(x as f64, y as f64) / CLOUD_NOISE_TEXELS as f64;
            periods
                .iter()
                .zip(0..)
                .map(|(&period, index)| {
                    persistence.powi(index) * noise(7 * period as u64, point * period as f64, period)
                })
                .sum()
        };
        let values: Vec<f64> = square_in_parallel(CLOUD_NOISE_TEXELS, texel);
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let deviation = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64).sqrt();
        values.iter().map(|value| 0.5 + 0.16 * (value - mean) / deviation).collect()
    };
    let bumps = octaves(&[7, 15, 31, 61], 0.52, billows);
    let smooth = octaves(&[4, 9, 19, 37, 71], 0.56, tiled_noise);
    let bump = |x: usize, y: usize| bumps[y % CLOUD_NOISE_TEXELS * CLOUD_NOISE_TEXELS + x % CLOUD_NOISE_TEXELS];
    let texel = |index: usize| {
        let (x, y) = (index % CLOUD_NOISE_TEXELS + CLOUD_NOISE_TEXELS, index / CLOUD_NOISE_TEXELS + CLOUD_NOISE_TEXELS);
        let slope = [bump(x + 2, y) - bump(x - 2, y), bump(x, y + 2) - bump(x, y - 2)].map(|rise| 0.5 + 1.5 * rise);
        [bumps[index], slope[0], slope[1], smooth[index]].map(|value| (255.0 * value + 0.5) as u8)
    };
    with_mips((0..CLOUD_NOISE_TEXELS * CLOUD_NOISE_TEXELS).map(texel).collect(), CLOUD_NOISE_TEXELS)
}
