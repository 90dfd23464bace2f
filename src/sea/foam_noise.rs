//! The noise that breaks foam up. Foam lasts longest where it is high.

use super::TEXELS;
use crate::random::{hash_at, tiled_noise};
use glam::DVec2;

/// One tile of noise, with its histogram equalised so that a threshold keeps a known share of it.
pub fn foam_noise(seed: u64) -> Vec<f32> {
    let strength = |index: usize| {
        let point = DVec2::new((index % TEXELS) as f64, (index / TEXELS) as f64) / TEXELS as f64;
        let noise = |cells: i64| tiled_noise(seed + cells as u64, point * cells as f64, cells);
        // The zero crossings of noise make a net of threads.
        (0.45 * noise(5) - 0.9 * noise(11).abs() - 0.7 * noise(23).abs() + 0.3 * noise(47)) as f32
    };
    let strengths: Vec<f32> = (0..TEXELS * TEXELS).map(strength).collect();
    let mut sorted = strengths.clone();
    sorted.sort_by(f32::total_cmp);
    strengths
        .iter()
        .map(|strength| sorted.partition_point(|other| other < strength) as f32 / sorted.len() as f32)
        .collect()
}

/// The distances, in cells, to the nearest two of some scattered points. The pattern repeats every unit (Worley, 1996).
fn nearest_points(point: DVec2, cells: i64) -> [f64; 2] {
    let point = (point + 1.0) * cells as f64;
    let cell = point.as_i64vec2();
    let mut nearest_sq = [f64::MAX; 2];
    for (x, y) in (0..9).map(|index| (cell.x + index % 3 - 1, cell.y + index / 3 - 1)) {
        let bits = hash_at(cells as u64, x % cells, y % cells);
        let within = DVec2::new(f64::from(bits as u16), f64::from((bits >> 16) as u16)) / 65_536.0;
        let distance_sq = point.distance_squared(DVec2::new(x as f64, y as f64) + within);
        nearest_sq = [nearest_sq[0].min(distance_sq), nearest_sq[1].min(nearest_sq[0].max(distance_sq))];
    }
    nearest_sq.map(f64::sqrt)
}

/// Old foam, from 0 to 1: a net of threads round holes of several sizes. It repeats every unit.
pub fn lace(point: DVec2) -> f64 {
    let noise = |seed: u64, cells: i64| tiled_noise(seed, point * cells as f64, cells);
    let bent = point + 0.022 * DVec2::new(noise(1, 9), noise(2, 9)) + 0.007 * DVec2::new(noise(3, 29), noise(4, 29));
    let threads = |cells: i64| {
        let [first, second] = nearest_points(bent, cells);
        (1.0 - 1.6 * (second - first)).max(0.0).powi(2) + 0.5 * first
    };
    0.2 + 0.24 * threads(11) + 0.2 * threads(31) + 0.13 * noise(5, 4) + 0.09 * noise(6, 83)
}

/// Fresh foam and spray, from 0 to 1: heaps on heaps, with dark creases between them. It repeats every unit.
pub fn billows(point: DVec2) -> f64 {
    let heaps = |(cells, weight): (i64, f64)| weight * tiled_noise(7, point * cells as f64, cells).abs();
    [(5, 0.42), (12, 0.4), (27, 0.34), (59, 0.3), (113, 0.26)].map(heaps).iter().sum()
}
