//! The sea at one instant, as maps that are ready to copy to the GPU.

use super::{
    CASCADES, TEXELS, WindSea,
    cascade::{Cascade, Fields, REACH},
    fft::InverseFft,
};
use crate::config;
use glam::{DVec2, Vec3, Vec4};
use half::{f16, slice::HalfFloatSliceExt};
use rustfft::num_complex::Complex32;

/// The longest cascades shape the grid. The others are ripples, which only shade it.
pub const SHAPE_CASCADES: usize = 2;
/// The slope maps hold from minus this to plus this.
pub const SLOPE_RANGE: f32 = 0.5;
/// A map with all its mip levels, finest first.
const CHAIN_TEXELS: usize = (4 * TEXELS * TEXELS - 1) / 3;

/// What the sea depends on, beside the configuration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SeaState {
    pub time_s: f64,
    pub wind_mps: f64,
    /// Anticlockwise from the x axis of the sea's coordinates.
    pub downwind_rad: f64,
}

pub struct Surface {
    pub(super) cascades: [Cascade; CASCADES.len()],
    fft: InverseFft,
    fetch_m: f64,
    wind: Option<(f64, f64)>,
    patches: [Vec<Complex32>; 2],
    chain: Vec<Vec4>,
    pub spectrum: WindSea,
    /// Of each cascade, before any filtering.
    pub slope_variances: [f32; CASCADES.len()],
    /// A mip chain for each shape cascade: displacement along x and y, height, and one unused value; in metres.
    pub displacement: Vec<f16>,
    /// A mip chain for each cascade: slope along x and y, squeeze, and one unused value; 128 is zero.
    pub slopes: Vec<[u8; 4]>,
}

impl Surface {
    pub fn new(config: &config::Sea) -> Self {
        let fft = InverseFft::new(TEXELS, REACH);
        Self {
            cascades: std::array::from_fn(|index| Cascade::new(index, config.seed, &fft)),
            fft,
            fetch_m: config.fetch_km * 1e3,
            wind: None,
            patches: std::array::from_fn(|_| vec![Complex32::ZERO; TEXELS * TEXELS]),
            chain: vec![Vec4::ZERO; CHAIN_TEXELS],
            spectrum: WindSea::new(0.0, 1.0),
            slope_variances: Default::default(),
            displacement: vec![f16::ZERO; SHAPE_CASCADES * CHAIN_TEXELS * 4],
            slopes: vec![[128; 4]; CASCADES.len() * CHAIN_TEXELS],
        }
    }

    pub fn update(&mut self, state: SeaState) {
        let wind = Some((state.wind_mps, state.downwind_rad));
        if std::mem::replace(&mut self.wind, wind) != wind {
            self.spectrum = WindSea::new(state.wind_mps, self.fetch_m);
            self.cascades.iter_mut().for_each(|cascade| cascade.set_sea(&self.spectrum, state.downwind_rad));
            self.slope_variances = self.cascades.each_ref().map(Cascade::slope_variance);
        }
        for (index, cascade) in self.cascades.iter_mut().enumerate() {
            let [scalars, vectors] = &mut self.patches;
            cascade.set_time(state.time_s);
            cascade.transform(Fields::HeightAndSqueeze, &mut self.fft, scalars);
            cascade.transform(Fields::Slope, &mut self.fft, vectors);
            fill_chain(&mut self.chain, vectors, scalars.iter().map(|scalar| scalar.im));
            for (packed, texel) in self.slopes[index * CHAIN_TEXELS..].iter_mut().zip(&self.chain) {
                *packed = pack_slope(*texel);
            }
            if index < SHAPE_CASCADES {
                cascade.transform(Fields::Displacement, &mut self.fft, vectors);
                fill_chain(&mut self.chain, vectors, scalars.iter().map(|scalar| scalar.re));
                let values: &[f32] = bytemuck::cast_slice(&self.chain);
                self.displacement[index * values.len()..][..values.len()].convert_from_f32_slice(values);
            }
        }
    }

    /// No water moves further than this from its place of rest.
    pub fn reach_m(&self) -> f32 {
        1.5 * self.spectrum.significant_height_m as f32
    }

    /// The height of the drawn surface above the still water, at sea coordinates.
    pub fn height_m(&self, sea_m: DVec2) -> f64 {
        // The water that is here now came from somewhere nearby: look for that place.
        let mut origin_m = sea_m;
        for _ in 0..4 {
            origin_m = sea_m - self.displacement_m(origin_m).truncate().as_dvec2();
        }
        self.displacement_m(origin_m).z.into()
    }

    /// Filters the maps as the GPU does.
    pub(super) fn displacement_m(&self, origin_m: DVec2) -> Vec3 {
        let of_cascade = |index: usize| {
            let position = CASCADES[index].locate(origin_m) * TEXELS as f64 - 0.5;
            let (corner, within) = (position.floor().as_i64vec2(), (position - position.floor()).as_vec2());
            let texel = |dx: i64, dy: i64| {
                let [x, y] = [corner.x + dx, corner.y + dy].map(|at| at.rem_euclid(TEXELS as i64) as usize);
                let values = &self.displacement[4 * (index * CHAIN_TEXELS + y * TEXELS + x)..];
                Vec3::new(values[0].to_f32(), values[1].to_f32(), values[2].to_f32())
            };
            texel(0, 0).lerp(texel(1, 0), within.x).lerp(texel(0, 1).lerp(texel(1, 1), within.x), within.y)
        };
        (0..SHAPE_CASCADES).map(of_cascade).sum()
    }
}

fn pack_slope(texel: Vec4) -> [u8; 4] {
    // Adding 2^23 leaves the rounded integer in the lowest bits, which is far quicker than a saturating cast.
    let level = (texel * (127.0 / SLOPE_RANGE) + 128.0).clamp(Vec4::ZERO, Vec4::splat(255.0));
    (level + 8_388_608.0).to_array().map(|value| value.to_bits() as u8)
}

fn fill_chain(chain: &mut [Vec4], vectors: &[Complex32], scalars: impl Iterator<Item = f32>) {
    for ((texel, vector), scalar) in chain.iter_mut().zip(vectors).zip(scalars) {
        *texel = Vec4::new(vector.re, vector.im, scalar, 0.0);
    }
    let (mut rest, mut size) = (chain, TEXELS);
    while size > 1 {
        let (fine, coarse) = rest.split_at_mut(size * size);
        for (two_rows, coarse_row) in fine.chunks_exact(2 * size).zip(coarse.chunks_exact_mut(size / 2)) {
            let (upper, lower) = two_rows.split_at(size);
            for ((texel, upper), lower) in coarse_row.iter_mut().zip(upper.chunks_exact(2)).zip(lower.chunks_exact(2)) {
                *texel = (upper[0] + upper[1] + lower[0] + lower[1]) * 0.25;
            }
        }
        (rest, size) = (coarse, size / 2);
    }
}
