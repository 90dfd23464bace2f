//! The open sea at one instant, as maps that are ready to copy to the GPU.

use super::{
    CASCADES, MAX_TRAINS, RegularWave, SeaState, Swell, TEXELS, WindSea,
    cascade::{Cascade, FieldPair, MAX_WAVE_NUMBER},
    fft::InverseFft,
    foam_noise::foam_noise,
    splashes::{BrokenCrest, SPRAY_LIFE_S, add_broken_crests},
    whitecaps::{self, Whitecaps},
};
use glam::{DVec2, Vec3, Vec4};
use half::{f16, slice::HalfFloatSliceExt};
use rustfft::num_complex::Complex32;

/// The longest cascades shape the grid. The others are ripples, which only shade it.
pub const SHAPE_CASCADES: usize = 2;
/// The slope maps hold from minus this to plus this.
pub const SLOPE_RANGE: f32 = 0.5;
/// The chain stops early, because each level of each map is a job of its own on some GPUs. So that it can stand for
/// all coarser ones, the last level holds the map's mean throughout.
pub const WAVE_MIP_LEVELS: u32 = 6;
const LAST_LEVEL_TEXELS: usize = (TEXELS >> (WAVE_MIP_LEVELS - 1)).pow(2);
/// The size of a map with all its mip levels.
const MIP_CHAIN_TEXELS: usize = (4 * TEXELS * TEXELS - LAST_LEVEL_TEXELS) / 3;

/// In a full gale the water moves this much further sideways than linear waves would move it, which peaks the crests.
const GALE_CHOPPINESS: f32 = 0.8;
/// There, the longest cascade also gains this share of the square of its height, in standard deviations. Higher crests
/// are narrower and count for less, which the gain makes up for.
const GALE_PEAKING: f32 = 0.12;
const GALE_HEIGHT_GAIN: f32 = 0.04;
/// In a full gale, this many texels of each shape cascade throw spray at each tick of the whitecaps.
const BROKEN_CRESTS_PER_TICK: [f32; SHAPE_CASCADES] = [150.0, 44.0];

/// What the amplitudes depend on.
#[derive(Clone, Copy, PartialEq)]
struct Forcing {
    wind_mps: f64,
    fetch_m: f64,
    downwind_rad: f64,
    swell: Swell,
    swell_rad: f64,
}

pub struct WaveMaps {
    pub(super) cascades: [Cascade; CASCADES.len()],
    fft: InverseFft,
    forcing: Option<Forcing>,
    /// Scratch space for the FFT's output.
    patches: [Vec<Complex32>; 2],
    mip_chain: Vec<Vec4>,
    whitecaps: [Whitecaps; SHAPE_CASCADES],
    foam_noise: [Vec<f32>; CASCADES.len() - SHAPE_CASCADES],
    /// The first of those, as a gale draws it out into streaks.
    streaked_noise: Vec<f32>,
    /// Where each shape cascade has lately broken, in a gale.
    pub broken_crests: [Vec<BrokenCrest>; SHAPE_CASCADES],
    pub state: SeaState,
    pub spectrum: WindSea,
    pub waves: heapless::Vec<RegularWave, MAX_TRAINS>,
    /// The slope variance of each cascade, before any filtering.
    pub slope_variances: [f32; CASCADES.len()],
    /// A mip chain for each shape cascade, in metres: displacement along x and y, height, and one unused value.
    pub displacement: Vec<f16>,
    /// A mip chain for each cascade: slope along x and y and compression, with 128 for zero. The last byte is foam in
    /// the shape cascades, and foam noise in the others.
    pub slopes: Vec<[u8; 4]>,
}

impl WaveMaps {
    pub fn new(seed: u32) -> Self {
        let fft = InverseFft::new(TEXELS, MAX_WAVE_NUMBER);
        Self {
            cascades: std::array::from_fn(|index| Cascade::new(index, seed, &fft)),
            fft,
            forcing: None,
            patches: std::array::from_fn(|_| vec![Complex32::ZERO; TEXELS * TEXELS]),
            mip_chain: vec![Vec4::ZERO; MIP_CHAIN_TEXELS],
            whitecaps: std::array::from_fn(|_| Whitecaps::new()),
            foam_noise: [foam_noise(100), foam_noise(200)],
            streaked_noise: vec![0.0; TEXELS * TEXELS],
            broken_crests: Default::default(),
            state: SeaState::default(),
            spectrum: WindSea::new(0.0, 1.0),
            waves: heapless::Vec::new(),
            slope_variances: Default::default(),
            displacement: vec![f16::ZERO; SHAPE_CASCADES * MIP_CHAIN_TEXELS * 4],
            slopes: vec![[128; 4]; CASCADES.len() * MIP_CHAIN_TEXELS],
        }
    }

    fn set_amplitudes(&mut self, state: &SeaState) {
        let conditions = &state.conditions;
        let forcing = Forcing {
            wind_mps: conditions.wind_mps,
            fetch_m: conditions.fetch_m,
            downwind_rad: state.angle_rad(conditions.wind_from_deg + 180.0),
            swell: conditions.swell,
            swell_rad: state.angle_rad(conditions.swell.from_deg + 180.0),
        };
        if self.forcing.replace(forcing) != Some(forcing) {
            self.spectrum = WindSea::new(forcing.wind_mps, forcing.fetch_m);
            for cascade in &mut self.cascades {
                cascade.set_sea(&self.spectrum, forcing.downwind_rad);
            }
            Cascade::add_swell(&mut self.cascades[..SHAPE_CASCADES], forcing.swell, forcing.swell_rad);
            self.slope_variances = self.cascades.each_ref().map(Cascade::slope_variance);
            self.streak_foam(forcing.downwind_rad, conditions.gale());
        }
        let coverage = conditions.whitecaps * whitecaps::coverage(conditions.wind_mps)
            / whitecaps::shown_share(conditions.wind_mps);
        // The longest waves break only in a gale.
        let long_share = (conditions.wind_mps / 20.0 - 0.6).clamp(0.0, 0.4);
        for (index, share) in [long_share, 1.0 - long_share].into_iter().enumerate() {
            self.whitecaps[index].set_coverage(share * coverage, self.slope_variances[index]);
        }
    }

    fn streak_foam(&mut self, downwind_rad: f64, gale: f32) {
        self.streaked_noise.copy_from_slice(&self.foam_noise[0]);
        if gale > 0.0 {
            let patch = &mut self.patches[0];
            self.cascades[SHAPE_CASCADES].streaks(downwind_rad, &mut self.fft, patch);
            let deviation = (patch.iter().map(|value| value.re * value.re).sum::<f32>() / patch.len() as f32).sqrt();
            for (noise, streak) in self.streaked_noise.iter_mut().zip(patch) {
                *noise += gale * (0.3 * streak.re / deviation - 0.55 * (*noise - 0.5));
            }
        }
    }

    /// With `from_scratch`, nothing is kept from earlier times.
    pub fn update(&mut self, state: SeaState, from_scratch: bool) {
        if from_scratch {
            // A jump to a time long past makes the whitecaps rebuild their foam.
            for whitecaps in &mut self.whitecaps {
                let _ = whitecaps.take_due_ticks(state.time_s - 1e3);
            }
        }
        self.set_amplitudes(&state);
        self.state = state;
        self.waves = state.waves();
        let choppiness = 1.0 + GALE_CHOPPINESS * state.conditions.gale();
        let foam_noise = [&self.streaked_noise, &self.foam_noise[1]];
        for (index, cascade) in self.cascades.iter_mut().enumerate() {
            let [scalars, vectors] = &mut self.patches;
            if let Some(whitecaps) = self.whitecaps.get_mut(index) {
                let ticks = whitecaps.take_due_ticks(state.time_s);
                let crests = &mut self.broken_crests[index];
                let kept_s = state.time_s - SPRAY_LIFE_S..*ticks.start() as f64 * whitecaps::TICK_S;
                crests.retain(|crest| kept_s.contains(&crest.time_s));
                for tick in ticks {
                    cascade.set_time(tick as f64 * whitecaps::TICK_S);
                    cascade.transform(FieldPair::HeightAndCompression, &mut self.fft, scalars);
                    whitecaps.accumulate(scalars.iter().map(|scalar| scalar.im));
                    let count =
                        BROKEN_CRESTS_PER_TICK[index] * state.conditions.gale() * state.conditions.whitecaps as f32;
                    if count > 0.0 {
                        let breaking = scalars.iter().map(|scalar| whitecaps.breaking(scalar.im) >= 1.0);
                        add_broken_crests(breaking, count, tick as f64 * whitecaps::TICK_S, crests);
                    }
                }
            }
            cascade.set_time(state.time_s);
            cascade.transform(FieldPair::HeightAndCompression, &mut self.fft, scalars);
            cascade.transform(FieldPair::Slope, &mut self.fft, vectors);
            if index == 0 && state.conditions.gale() > 0.0 {
                peak_crests(scalars, vectors, state.conditions.gale());
            }
            let compressions = scalars.iter().map(|scalar| scalar.im);
            match self.whitecaps.get(index) {
                Some(whitecaps) => fill_mip_chain(
                    &mut self.mip_chain,
                    vectors,
                    compressions
                        .clone()
                        .map(|linear| choppiness * linear)
                        .zip(whitecaps.foam(state.time_s, compressions)),
                ),
                None => fill_mip_chain(
                    &mut self.mip_chain,
                    vectors,
                    compressions.zip(foam_noise[index - SHAPE_CASCADES].iter().copied()),
                ),
            }
            for (packed, texel) in self.slopes[index * MIP_CHAIN_TEXELS..].iter_mut().zip(&self.mip_chain) {
                *packed = pack_slope(*texel);
            }
            if index < SHAPE_CASCADES {
                cascade.transform(FieldPair::Displacement, &mut self.fft, vectors);
                vectors.iter_mut().for_each(|vector| *vector *= choppiness);
                fill_mip_chain(&mut self.mip_chain, vectors, scalars.iter().map(|scalar| (scalar.re, 0.0)));
                let values: &[f32] = bytemuck::cast_slice(&self.mip_chain);
                self.displacement[index * values.len()..][..values.len()].convert_from_f32_slice(values);
            }
        }
    }

    /// Fills a map for each shape cascade with what drives the surf at `time_s`: the height, and the height times the
    /// direction in which it travels.
    pub(super) fn incident(&mut self, time_s: f64, maps: &mut [Vec<Vec3>; SHAPE_CASCADES]) {
        for (cascade, map) in self.cascades.iter_mut().zip(maps) {
            let [scalars, vectors] = &mut self.patches;
            cascade.set_time(time_s);
            cascade.transform(FieldPair::HeightAndCompression, &mut self.fft, scalars);
            cascade.transform(FieldPair::Flow, &mut self.fft, vectors);
            map.clear();
            map.extend(scalars.iter().zip(vectors).map(|(scalar, flow)| Vec3::new(scalar.re, flow.re, flow.im)));
        }
    }

    /// No water moves further than this from its place of rest.
    pub fn max_displacement_m(&self) -> f32 {
        1.5 * self.state.conditions.significant_height_m() as f32
    }

    /// How much the longest cascade squeezes the water together at `origin_m`.
    pub fn long_compression(&self, origin_m: DVec2) -> f32 {
        (CASCADES[0].filter(origin_m, |texel| Vec3::splat(self.slopes[texel][2].into())).x - 128.0) * SLOPE_RANGE
            / 127.0
    }

    /// The height of the waves that matter to a ship: the short cascade is left out of a sea of long ones.
    pub fn main_waves_m(&self, origin_m: DVec2) -> f32 {
        let short_share = (2.0 - self.spectrum.peak_wavelength_m() as f32 / 50.0).clamp(0.0, 1.0);
        self.displacement_m(origin_m).z - (1.0 - short_share) * self.cascade_displacement_m(1, origin_m).z
    }

    /// How far the water from `origin_m` has moved. It filters the maps as the GPU does.
    pub(super) fn displacement_m(&self, origin_m: DVec2) -> Vec3 {
        (0..SHAPE_CASCADES).map(|index| self.cascade_displacement_m(index, origin_m)).sum::<Vec3>()
            + self.waves.iter().map(|wave| wave.height_m(origin_m)).sum::<f64>() as f32 * Vec3::Z
    }

    fn cascade_displacement_m(&self, index: usize, origin_m: DVec2) -> Vec3 {
        CASCADES[index].filter(origin_m, |texel| {
            let values = &self.displacement[4 * (index * MIP_CHAIN_TEXELS + texel)..];
            Vec3::new(values[0].to_f32(), values[1].to_f32(), values[2].to_f32())
        })
    }
}

/// Raises the crests and flattens the troughs, as Stokes's second order does, and keeps the significant height.
/// `scalars` holds height and compression.
fn peak_crests(scalars: &mut [Complex32], slopes: &mut [Complex32], gale: f32) {
    let mean = |value: fn(&Complex32) -> f32| scalars.iter().map(value).sum::<f32>() / scalars.len() as f32;
    let variance_m2 = mean(|scalar| scalar.re * scalar.re);
    // Water that is squeezed into the crests leaves the troughs wider, which would lower the mean level.
    let lift_m = gale * (1.0 + GALE_CHOPPINESS) * mean(|scalar| scalar.re * scalar.im);
    let per_m = gale * GALE_PEAKING / variance_m2.sqrt().max(0.1);
    let gain = 1.0 + GALE_HEIGHT_GAIN * gale;
    for (scalar, slope) in scalars.iter_mut().zip(slopes) {
        *slope *= gain + 2.0 * per_m * scalar.re;
        scalar.re = gain * scalar.re + per_m * (scalar.re * scalar.re - variance_m2) + lift_m;
    }
}

fn pack_slope(texel: Vec4) -> [u8; 4] {
    // Adding 2^23 leaves the rounded integer in the lowest bits, which is far quicker than a saturating cast.
    let level = texel * Vec3::splat(127.0 / SLOPE_RANGE).extend(255.0) + Vec3::splat(128.0).extend(0.0);
    (level.clamp(Vec4::ZERO, Vec4::splat(255.0)) + 8_388_608.0).to_array().map(|value| value.to_bits() as u8)
}

fn fill_mip_chain(mip_chain: &mut [Vec4], vectors: &[Complex32], scalars: impl Iterator<Item = (f32, f32)>) {
    for ((texel, vector), (third, fourth)) in mip_chain.iter_mut().zip(vectors).zip(scalars) {
        *texel = Vec4::new(vector.re, vector.im, third, fourth);
    }
    let mut rest = mip_chain;
    let mut size = TEXELS;
    for _ in 1..WAVE_MIP_LEVELS {
        let (fine, coarse) = rest.split_at_mut(size * size);
        for (two_rows, coarse_row) in fine.chunks_exact(2 * size).zip(coarse.chunks_exact_mut(size / 2)) {
            let (upper, lower) = two_rows.split_at(size);
            for ((texel, upper), lower) in coarse_row.iter_mut().zip(upper.chunks_exact(2)).zip(lower.chunks_exact(2)) {
                *texel = (upper[0] + upper[1] + lower[0] + lower[1]) * 0.25;
            }
        }
        rest = coarse;
        size /= 2;
    }
    let mean = rest.iter().sum::<Vec4>() / LAST_LEVEL_TEXELS as f32;
    rest.fill(mean);
}
