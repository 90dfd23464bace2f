//! One cascade of the FFT sea: a periodic patch that holds one band of the spectrum.

use super::{
    Swell, WindSea,
    fft::InverseFft,
    spectrum::{RingSpectrum, angular_frequency},
};
use crate::random::unit_at;
use glam::{DVec2, Vec2, Vec3};
use rustfft::num_complex::Complex32;
use std::f64::consts::{PI, TAU};

/// The side of every cascade's maps.
pub const TEXELS: usize = 128;
/// A cascade hands over to the next between these numbers of waves across its patch: 5.3 to 3 texels a wave.
const HANDOVER_WAVE_NUMBERS: (f64, f64) = (24.0, MAX_WAVE_NUMBER as f64);
/// The most waves that fit across a patch.
pub(super) const MAX_WAVE_NUMBER: usize = 42;

/// A repeating map laid on the sea.
#[derive(Clone, Copy)]
pub struct WaveTile {
    pub size_m: f64,
    pub rotation_rad: f64,
}

/// Sizes and rotations are unrelated, so that the repeats of one patch never line up with another's.
pub const CASCADES: [WaveTile; 4] = [
    WaveTile { size_m: 1103.0, rotation_rad: 0.0 },
    WaveTile { size_m: 181.3, rotation_rad: 0.42 },
    WaveTile { size_m: 33.7, rotation_rad: 1.01 },
    WaveTile { size_m: 6.13, rotation_rad: 0.71 },
];

impl WaveTile {
    /// Texture coordinates for a point on the wave plane. They are not wrapped.
    pub fn uv_of(self, plane_m: DVec2) -> DVec2 {
        DVec2::from_angle(-self.rotation_rad).rotate(plane_m) / self.size_m
    }

    /// Samples a map of `TEXELS` a side as the GPU does: bilinear and repeating.
    pub(super) fn filter(self, plane_m: DVec2, texel: impl Fn(usize) -> Vec3) -> Vec3 {
        let position = self.uv_of(plane_m) * TEXELS as f64 - 0.5;
        // Shifted so that a cast rounds down, which is far quicker than `floor` without SSE4.
        let corner = (position + 1e9).as_i64vec2() - 1_000_000_000;
        let fraction = (position - corner.as_dvec2()).as_vec2();
        let at =
            |dx: i64, dy: i64| texel((corner.y + dy) as usize % TEXELS * TEXELS + (corner.x + dx) as usize % TEXELS);
        at(0, 0).lerp(at(1, 0), fraction.x).lerp(at(0, 1).lerp(at(1, 1), fraction.x), fraction.y)
    }

    /// The share of the waves at `rad_per_m` that this cascade and all coarser ones carry.
    fn share_up_to(self, rad_per_m: f64) -> f64 {
        let wave_number = rad_per_m * self.size_m / TAU;
        let handed_over = ((wave_number - HANDOVER_WAVE_NUMBERS.0)
            / (HANDOVER_WAVE_NUMBERS.1 - HANDOVER_WAVE_NUMBERS.0))
            .clamp(0.0, 1.0);
        1.0 - handed_over * handed_over * (3.0 - 2.0 * handed_over)
    }
}

/// A wave and the one that runs against it. Together they make a real field.
pub(super) struct WavePair {
    /// The wave vector, in the axes of the wave plane and not of the patch.
    pub rad_per_m: Vec2,
    direction: Vec2,
    heading_rad: f32,
    /// An index into `Cascade::rings`.
    ring: usize,
    /// Where the two waves go in the FFT's input.
    slots: [usize; 2],
    pub start_phasors: [Complex32; 2],
    pub amplitudes_m: [f32; 2],
    /// The pair's Fourier coefficient at the current time.
    height_m: Complex32,
    /// Like `height_m`, but with the second wave negated, since it travels the other way.
    flow_m: Complex32,
}

/// All waves of one length share their frequency and most of their amplitude.
struct WaveNumberRing {
    rad_per_m: f64,
    share: f64,
    spectrum: RingSpectrum,
    phasor: Complex32,
}

pub(super) struct Cascade {
    tile: WaveTile,
    pub pairs: Vec<WavePair>,
    rings: Vec<WaveNumberRing>,
}

/// Two real fields that one complex transform yields together.
#[derive(Clone, Copy)]
pub(super) enum FieldPair {
    /// Height, and how much the horizontal displacement compresses the surface.
    HeightAndCompression,
    Displacement,
    Slope,
    /// Each wave's height times the direction in which it travels.
    Flow,
}

impl Cascade {
    pub fn new(index: usize, seed: u32, fft: &InverseFft) -> Self {
        let tile = CASCADES[index];
        let seed = u64::from(seed) << 8 | index as u64;
        let mut cascade = Self { tile, pairs: Vec::new(), rings: Vec::new() };
        let mut ring_by_radius_sq = std::collections::HashMap::new();
        let limit = MAX_WAVE_NUMBER as i32;
        let half_plane =
            (0..=limit).flat_map(|x| (-limit..=limit).map(move |y| (x, y))).filter(|&(x, y)| x > 0 || y > 0);
        for (x, y) in half_plane {
            let vector =
                DVec2::from_angle(tile.rotation_rad).rotate(DVec2::new(x.into(), y.into())) * TAU / tile.size_m;
            let rad_per_m = vector.length();
            let coarser_share = index.checked_sub(1).map_or(0.0, |coarser| CASCADES[coarser].share_up_to(rad_per_m));
            let share = tile.share_up_to(rad_per_m) - coarser_share;
            if share <= 0.0 {
                continue;
            }
            let ring = *ring_by_radius_sq.entry(x * x + y * y).or_insert_with(|| {
                let spectrum = RingSpectrum::default();
                cascade.rings.push(WaveNumberRing { rad_per_m, share, spectrum, phasor: Complex32::ONE });
                cascade.rings.len() - 1
            });
            // Bilinear filtering flattens short waves; they are raised by as much beforehand.
            let filter_response = |periods: i32| (2.0 + (TAU * f64::from(periods) / TEXELS as f64).cos()) / 3.0;
            let gain = (filter_response(x) * filter_response(y)).sqrt().recip() as f32;
            let start_phasor = |sign: i32| {
                Complex32::from_polar(gain, (TAU * unit_at(seed, (sign * x).into(), (sign * y).into())) as f32)
            };
            cascade.pairs.push(WavePair {
                rad_per_m: vector.as_vec2(),
                direction: vector.normalize().as_vec2(),
                heading_rad: vector.to_angle() as f32,
                ring,
                slots: [fft.slot(x, y), fft.slot(-x, -y)],
                start_phasors: [start_phasor(1), start_phasor(-1)],
                amplitudes_m: [0.0; 2],
                height_m: Complex32::ZERO,
                flow_m: Complex32::ZERO,
            });
        }
        cascade
    }

    /// Sets the amplitudes and leaves the phases, so a change of wind reshapes the waves that are there.
    pub fn set_sea(&mut self, sea: &WindSea, downwind_rad: f64) {
        let cell_area = (TAU / self.tile.size_m).powi(2);
        for ring in &mut self.rings {
            ring.spectrum = sea.ring(ring.rad_per_m);
            ring.spectrum.downwind_density *= ring.share * cell_area;
        }
        for pair in &mut self.pairs {
            let RingSpectrum { downwind_density, narrowness } = self.rings[pair.ring].spectrum;
            let off_wind_rad = ((f64::from(pair.heading_rad) - downwind_rad + 3.0 * PI) % TAU - PI).abs() as f32;
            let downwind_m = (2.0 * downwind_density).sqrt() as f32;
            pair.amplitudes_m = [off_wind_rad, PI as f32 - off_wind_rad].map(|angle_rad| {
                let falloff = (-(narrowness as f32) * angle_rad).exp();
                // Amplitudes too small to see would become denormal numbers, which are slow.
                if downwind_m < 1e-9 { 0.0 } else { downwind_m * 2.0 * falloff / (1.0 + falloff * falloff) }
            });
        }
    }

    /// Adds a narrow band of waves, scaled so that the discrete waves of the patches sum to the swell's exact height.
    pub fn add_swell(cascades: &mut [Self], swell: Swell, towards_rad: f64) {
        /// The band's standard deviations along and across the swell's direction, as shares of its wave number.
        const WIDTHS: Vec2 = Vec2::new(0.11, 0.13);
        if swell.height_m <= 0.0 {
            return;
        }
        let peak_rad_per_m = ((TAU / swell.period_s).powi(2) / super::GRAVITY_MPS2) as f32;
        let to_swell_axes = Vec2::from_angle(-towards_rad as f32);
        let weight = |tile: WaveTile, share: f64, rad_per_m: Vec2| {
            let deviations_sq =
                ((to_swell_axes.rotate(rad_per_m) / peak_rad_per_m - Vec2::X) / WIDTHS).length_squared();
            if deviations_sq < 16.0 { (share / tile.size_m.powi(2)) as f32 * (-0.5 * deviations_sq).exp() } else { 0.0 }
        };
        let weights = |cascade: &Self, pair: &WavePair| {
            [1.0, -1.0].map(|sense| weight(cascade.tile, cascade.rings[pair.ring].share, sense * pair.rad_per_m))
        };
        let total: f32 =
            cascades.iter().flat_map(|cascade| cascade.pairs.iter().flat_map(|pair| weights(cascade, pair))).sum();
        let amplitude_sq_m2 = (swell.height_m as f32).powi(2) / (8.0 * total.max(1e-30));
        for cascade in cascades {
            for index in 0..cascade.pairs.len() {
                let weights = weights(cascade, &cascade.pairs[index]);
                for (amplitude_m, weight) in cascade.pairs[index].amplitudes_m.iter_mut().zip(weights) {
                    *amplitude_m = (amplitude_m.powi(2) + amplitude_sq_m2 * weight).sqrt();
                }
            }
        }
    }

    pub fn set_time(&mut self, time_s: f64) {
        for ring in &mut self.rings {
            // Wrapped in f64, so that the sea runs as smoothly after a month as after a second.
            let turns = angular_frequency(ring.rad_per_m) * time_s / TAU;
            ring.phasor = Complex32::cis((-TAU * turns.fract()) as f32);
        }
        for pair in &mut self.pairs {
            let phasor = self.rings[pair.ring].phasor;
            let [along, against] =
                [0, 1].map(|sense| pair.start_phasors[sense] * phasor * (0.5 * pair.amplitudes_m[sense]));
            pair.height_m = along + against.conj();
            pair.flow_m = along - against.conj();
        }
    }

    /// The first field goes into the real part of `patch` and the second into the imaginary.
    pub fn transform(&self, fields: FieldPair, fft: &mut InverseFft, patch: &mut [Complex32]) {
        fft.run(patch, |spectrum| {
            for pair in &self.pairs {
                let quadrature = pair.height_m * Complex32::I;
                let (first, second) = match fields {
                    FieldPair::HeightAndCompression => {
                        (pair.height_m, pair.height_m * pair.rad_per_m.dot(pair.direction))
                    }
                    FieldPair::Displacement => (quadrature * pair.direction.x, quadrature * pair.direction.y),
                    FieldPair::Flow => (pair.flow_m * pair.direction.x, pair.flow_m * pair.direction.y),
                    FieldPair::Slope => (quadrature * pair.rad_per_m.x, quadrature * pair.rad_per_m.y),
                };
                spectrum[pair.slots[0]] = Complex32::new(first.re - second.im, first.im + second.re);
                spectrum[pair.slots[1]] = Complex32::new(first.re + second.im, second.re - first.im);
            }
        });
    }

    /// Fills the real part of `patch` with fixed noise that is drawn out along the wind. It turns smoothly with that.
    pub fn streaks(&self, downwind_rad: f64, fft: &mut InverseFft, patch: &mut [Complex32]) {
        let to_waves_along = (DVec2::from_angle(downwind_rad) * self.tile.size_m / TAU).as_vec2();
        fft.run(patch, |spectrum| {
            for pair in &self.pairs {
                let waves_along = pair.rad_per_m.dot(to_waves_along);
                let weight = (1.0 + 0.4 * waves_along * waves_along).powi(-2) * pair.rad_per_m.length().powf(-0.7);
                spectrum[pair.slots[0]] = pair.start_phasors[0] * weight;
                spectrum[pair.slots[1]] = pair.start_phasors[0].conj() * weight;
            }
        });
    }

    pub fn slope_variance(&self) -> f32 {
        let pair_variance =
            |pair: &WavePair| 0.5 * Vec2::from(pair.amplitudes_m).length_squared() * pair.rad_per_m.length_squared();
        self.pairs.iter().map(pair_variance).sum()
    }
}
