//! Seeded random numbers that are the same on every machine and in every release.

use glam::DVec2;

/// The SplitMix64 finaliser: any change of `key` gives an unrelated result.
fn hash(key: u64) -> u64 {
    let mut mixed = key.wrapping_add(0x9e37_79b9_7f4a_7c15);
    mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}

/// A number from 0 up to 1 that belongs to the lattice point (`x`, `y`).
pub fn unit_at(seed: u64, x: i64, y: i64) -> f64 {
    let key = hash(seed) ^ (x as u64).wrapping_mul(0x0100_0000_01b3) ^ (y as u64).rotate_left(32);
    (hash(key) >> 11) as f64 / (1u64 << 53) as f64
}

/// `noise` that repeats after `period` units.
pub fn tiled_noise(seed: u64, point: DVec2, period: i64) -> f64 {
    gradient_noise(point, |x, y| unit_at(seed, x.rem_euclid(period), y.rem_euclid(period)))
}

fn gradient_noise(point: DVec2, unit_at: impl Fn(i64, i64) -> f64) -> f64 {
    let cell = point.floor();
    let within = point - cell;
    let corner = |dx: i64, dy: i64| {
        let unit = unit_at(cell.x as i64 + dx, cell.y as i64 + dy);
        let gradient = DVec2::new(unit, f64::from((unit * 4_294_967_296.0) as u32 as u16) / 65_536.0) * 2.0 - 1.0;
        gradient.dot(within - DVec2::new(dx as f64, dy as f64))
    };
    let ease = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    let row = |dy| corner(0, dy) + (corner(1, dy) - corner(0, dy)) * ease.x;
    let (south, north) = (row(0), row(1));
    2.0 * (south + (north - south) * ease.y)
}

/// Smooth gradient noise of about -1 to 1, with features one unit across.
pub fn noise(seed: u64, point: DVec2) -> f64 {
    gradient_noise(point, |x, y| unit_at(seed, x, y))
}

/// `octaves` of noise, each half the size and half the strength of the last.
pub fn fractal_noise(seed: u64, point: DVec2, octaves: u64) -> f64 {
    // A turn between octaves hides the lattice.
    const STEP: DVec2 = DVec2::new(1.62, 1.19);
    let (mut point, mut weight, mut sum) = (point, 1.0, 0.0);
    for octave in 0..octaves {
        sum += weight * noise(seed + 101 * octave, point);
        (point, weight) = (STEP.rotate(point), 0.5 * weight);
    }
    sum
}

/// A repeatable run of numbers.
pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(hash(seed))
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = hash(self.0);
        low + (high - low) * (self.0 >> 40) as f32 / (1 << 24) as f32
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.between(0.0, 1.0) < probability
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0.0, choices.len() as f32) as usize % choices.len()]
    }
}
