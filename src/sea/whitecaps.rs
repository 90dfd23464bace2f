//! Foam where crests are squeezed hardest, and what is left of it afterwards.
//!
//! Crests are looked at on fixed ticks and foam is gone after a fixed number of them, so the foam at any time can be
//! worked out afresh and is the same on every channel.

use super::TEXELS;

pub const TICK_S: f64 = 0.25;
const LIFE_TICKS: i64 = 20;
/// A crest leaves this share of its whiteness behind.
const RESIDUE: f32 = 0.75;

#[derive(Clone)]
pub struct Whitecaps {
    left_behind: Vec<f32>,
    tick: Option<i64>,
    /// The squeeze at which a crest begins to break, and the rise in whiteness with more.
    threshold: f32,
    gain: f32,
}

/// The share of the sea that is white (Monahan and O'Muircheartaigh, 1980).
pub fn coverage(wind_mps: f64) -> f64 {
    (3.84e-6 * wind_mps.powf(3.41)).min(0.25) * (wind_mps - 3.5).clamp(0.0, 1.0)
}

impl Whitecaps {
    pub fn new() -> Self {
        Self { left_behind: vec![0.0; TEXELS * TEXELS], tick: None, threshold: 0.0, gain: 0.0 }
    }

    /// `coverage` is the share that is to be white; `squeeze_variance` is the cascade's.
    pub fn set(&mut self, coverage: f64, squeeze_variance: f32) {
        // The tail of the normal distribution that breaks, given how long foam lasts.
        let deviations = (-1.9 * coverage.max(1e-12).ln() - 0.6).max(0.0).sqrt() as f32;
        let deviation = squeeze_variance.sqrt().max(0.01);
        (self.threshold, self.gain) = (deviations * deviation, 2.0 / deviation);
    }

    /// The ticks that must be looked at to be up to date at `time_s`.
    pub fn due(&mut self, time_s: f64) -> std::ops::RangeInclusive<i64> {
        let now = (time_s / TICK_S).floor() as i64;
        let known = self.tick.filter(|tick| (now - LIFE_TICKS..=now + 1).contains(tick));
        if known.is_none() {
            self.left_behind.fill(0.0);
        }
        self.tick = known.max(Some(now));
        known.unwrap_or(now - LIFE_TICKS) + 1..=now
    }

    fn breaking(&self, squeeze: f32) -> f32 {
        ((squeeze - self.threshold) * self.gain).clamp(0.0, 1.0)
    }

    pub fn look_at(&mut self, squeezes: impl Iterator<Item = f32>) {
        for (index, squeeze) in squeezes.enumerate() {
            self.left_behind[index] =
                (self.left_behind[index] - RESIDUE / LIFE_TICKS as f32).max(RESIDUE * self.breaking(squeeze));
        }
    }

    /// From 0 to 1 for each texel.
    pub fn foam(&self, time_s: f64, squeezes: impl Iterator<Item = f32>) -> impl Iterator<Item = f32> {
        let faded = (time_s / TICK_S - self.tick.unwrap_or(0) as f64) as f32 * RESIDUE / LIFE_TICKS as f32;
        self.left_behind.iter().zip(squeezes).map(move |(left, squeeze)| (left - faded).max(self.breaking(squeeze)))
    }
}
