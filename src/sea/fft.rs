//! The two-dimensional inverse FFT of a band-limited spectrum.

use rustfft::{Fft, FftPlanner, num_complex::Complex32};
use std::sync::Arc;

pub struct InverseFft {
    size: usize,
    /// The largest wave number that a spectrum may hold. Columns beyond it are zero and are not transformed.
    reach: usize,
    fft: Arc<dyn Fft<f32>>,
    columns: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl InverseFft {
    pub fn new(size: usize, reach: usize) -> Self {
        let fft = FftPlanner::new().plan_fft_inverse(size);
        let scratch = vec![Complex32::ZERO; fft.get_inplace_scratch_len()];
        Self { size, reach, fft, columns: vec![Complex32::ZERO; (2 * reach + 1) * size], scratch }
    }

    /// Where the wave with `x` and `y` periods across the patch goes in a spectrum.
    pub fn slot(&self, x: i32, y: i32) -> usize {
        (x + self.reach as i32) as usize * self.size + y.rem_euclid(self.size as i32) as usize
    }

    /// Lets `fill` write a zeroed spectrum, and leaves its sum in `patch`, row by row.
    pub fn run(&mut self, patch: &mut [Complex32], fill: impl FnOnce(&mut [Complex32])) {
        self.columns.fill(Complex32::ZERO);
        fill(&mut self.columns);
        self.fft.process_with_scratch(&mut self.columns, &mut self.scratch);
        let (negative, positive) = self.columns.split_at(self.reach * self.size);
        for (y, row) in patch.chunks_exact_mut(self.size).enumerate() {
            let (low, rest) = row.split_at_mut(self.reach + 1);
            let (middle, high) = rest.split_at_mut(rest.len() - self.reach);
            low.iter_mut().zip(positive.chunks_exact(self.size)).for_each(|(to, column)| *to = column[y]);
            middle.fill(Complex32::ZERO);
            high.iter_mut().zip(negative.chunks_exact(self.size)).for_each(|(to, column)| *to = column[y]);
        }
        self.fft.process_with_scratch(patch, &mut self.scratch);
    }
}
