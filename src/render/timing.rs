//! How a frame's time is divided up for `bench`, the status and the water's budget.

use std::time::{Duration, Instant};

/// The spans that the GPU's time is reported in. Their names are keys of the JSON reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Pass {
    WaterUpload,
    Clouds,
    Sky,
    Shadow,
    Opaque,
    WaterMirror,
    WaterWakes,
    WaterSurface,
    /// The picture of the bed, which the sea is laid over.
    WaterCompose,
    Veil,
    Translucent,
    /// Smoke, flames, spray, lines and beams.
    Effects,
    LightPoints,
    Precipitation,
    Bloom,
    Output,
    Camera,
    Projector,
    ReadBack,
}

impl Pass {
    /// Whether the span exists only for water, and so counts against the water's budget.
    ///
    /// `Opaque` does not count, although it also draws the sea's mask, and the swash with its foam and wet sand. Nor
    /// does `Output`, which stretches the sea's layer. A timestamp cannot separate those from the rest of their passes.
    pub fn is_water(self) -> bool {
        matches!(
            self,
            Self::WaterUpload | Self::WaterMirror | Self::WaterWakes | Self::WaterSurface | Self::WaterCompose
        )
    }
}

/// Adds up the calling thread's time over pieces of work that are scattered through a frame.
#[derive(Default)]
pub struct Stopwatch {
    total: Duration,
}

impl Stopwatch {
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.total += started.elapsed();
        result
    }

    /// Returns the total, and starts again from zero.
    pub fn take_ms(&mut self) -> f32 {
        std::mem::take(&mut self.total).as_secs_f32() * 1e3
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stopwatch_adds_up_its_pieces_until_it_is_read() {
        let mut stopwatch = Stopwatch::default();
        for _ in 0..2 {
            stopwatch.time(|| std::thread::sleep(Duration::from_millis(2)));
        }
        assert!(stopwatch.take_ms() >= 3.99);
        assert_eq!(stopwatch.take_ms(), 0.0);
    }
}
