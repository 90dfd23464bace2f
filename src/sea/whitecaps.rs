//! Foam where crests are compressed hardest, and what is left of it afterwards.
//!
//! Crests are sampled on fixed ticks and foam is gone after a fixed number of them, so the foam at any time can be
//! rebuilt from nothing and is the same on every channel.

use super::TEXELS;

pub const TICK_S: f64 = 0.25;
const LIFE_TICKS: i64 = 20;
/// A crest leaves this share of its whiteness behind.
const RESIDUE: f32 = 0.75;

#[derive(Clone)]
pub struct Whitecaps {
    residual_foam: Vec<f32>,
    tick: Option<i64>,
    /// The compression at which a crest begins to break.
    threshold: f32,
    /// How quickly whiteness rises with compression beyond the threshold.
    gain: f32,
}

/// The share of the sea that is white (Monahan and O'Muircheartaigh, 1980).
pub fn coverage(wind_mps: f64) -> f64 {
    (3.84e-6 * wind_mps.powf(3.41)).min(0.25) * (wind_mps - 3.5).clamp(0.0, 1.0)
}

/// A cascade repeats, so if all its whitecaps were drawn they would stand in a lattice. It holds more than the wind
/// raises, and each repeat shows another choice of them. This is the share that is shown.
pub fn shown_share(wind_mps: f64) -> f64 {
    (0.1 + 6.0 * coverage(wind_mps)).min(0.6)
}

impl Whitecaps {
    pub fn new() -> Self {
        Self { residual_foam: vec![0.0; TEXELS * TEXELS], tick: None, threshold: 0.0, gain: 0.0 }
    }

    /// `coverage` is the share that is to be white; `compression_variance` is the cascade's.
    pub fn set_coverage(&mut self, coverage: f64, compression_variance: f32) {
        // Crests break in the tail of a normal distribution. Where it begins allows for how long foam lasts.
        let deviations = (-1.9 * coverage.max(1e-12).ln() - 0.6).max(0.0).sqrt() as f32;
        let deviation = compression_variance.sqrt().max(0.01);
        self.threshold = deviations * deviation;
        self.gain = 2.0 / deviation;
    }

    /// The ticks that the caller must `accumulate` to be up to date at `time_s`. A jump in time clears the foam.
    pub fn take_due_ticks(&mut self, time_s: f64) -> std::ops::RangeInclusive<i64> {
        let now = (time_s / TICK_S).floor() as i64;
        let last_tick = self.tick.filter(|tick| (now - LIFE_TICKS..=now + 1).contains(tick));
        if last_tick.is_none() {
            self.residual_foam.fill(0.0);
        }
        self.tick = last_tick.max(Some(now));
        last_tick.unwrap_or(now - LIFE_TICKS) + 1..=now
    }

    pub fn breaking(&self, compression: f32) -> f32 {
        ((compression - self.threshold) * self.gain).clamp(0.0, 1.0)
    }

    /// Ages the foam by one tick, and adds what breaks at that tick.
    pub fn accumulate(&mut self, compressions: impl Iterator<Item = f32>) {
        for (index, compression) in compressions.enumerate() {
            self.residual_foam[index] =
                (self.residual_foam[index] - RESIDUE / LIFE_TICKS as f32).max(RESIDUE * self.breaking(compression));
        }
    }

    /// The whiteness of each texel, from 0 to 1.
    pub fn foam(&self, time_s: f64, compressions: impl Iterator<Item = f32>) -> impl Iterator<Item = f32> {
        let faded = (time_s / TICK_S - self.tick.unwrap_or(0) as f64) as f32 * RESIDUE / LIFE_TICKS as f32;
        self.residual_foam
            .iter()
            .zip(compressions)
            .map(move |(residual, compression)| (residual - faded).max(self.breaking(compression)))
    }
}
