//! Clear air round a spherical Earth: molecules, a thin background aerosol and ozone.
//!
//! Single scattering is integrated along each ray. Higher orders come from a small table, after Hillaire (2020).
//! Lengths are in kilometres; red, green and blue stand for 650, 540 and 450 nm.

use glam::{Vec3, Vec3A};
use std::f32::consts::PI;

const GROUND_KM: f32 = 6371.0;
const TOP_KM: f32 = 100.0;
const RAYLEIGH_PER_KM: Vec3A = Vec3A::new(5.9e-3, 12.6e-3, 27.0e-3);
const RAYLEIGH_HEIGHT_KM: f32 = 8.0;
/// The haze that a host sets comes on top of this.
const AEROSOL_PER_KM: Vec3A = Vec3A::new(3.2e-3, 4.0e-3, 5.0e-3);
const AEROSOL_HEIGHT_KM: f32 = 2.0;
const OZONE_PER_KM: Vec3A = Vec3A::new(2.95e-3, 2.0e-3, 0.1e-3);
const SEA_ALBEDO: f32 = 0.07;

/// A function of height and of the cosine of the sun's zenith angle.
struct Table {
    heights: usize,
    cosines: usize,
    values: Vec<Vec3A>,
}

impl Table {
    /// Samples crowd towards the ground and the horizon, where light changes fastest.
    fn new(heights: usize, cosines: usize, value: impl Fn(f32, f32) -> Vec3A) -> Self {
        let sample = |index: usize| {
            let across = 2.0 * (index % cosines) as f32 / (cosines - 1) as f32 - 1.0;
            value(TOP_KM * ((index / cosines) as f32 / (heights - 1) as f32).powi(2), across * across.abs())
        };
        Self { heights, cosines, values: (0..heights * cosines).map(sample).collect() }
    }

    fn at(&self, height_km: f32, cosine: f32) -> Vec3A {
        let split = |unit: f32, count: usize| {
            let position = unit.clamp(0.0, 0.9999) * (count - 1) as f32;
            (position as usize, position - (position as usize) as f32)
        };
        let (row, down) = split((height_km.max(0.0) / TOP_KM).sqrt(), self.heights);
        let (column, across) = split(0.5 + 0.5 * cosine.abs().sqrt().copysign(cosine), self.cosines);
        let along = |row: usize| {
            self.values[row * self.cosines + column].lerp(self.values[row * self.cosines + column + 1], across)
        };
        along(row).lerp(along(row + 1), down)
    }
}

/// A short piece of a ray, with what it scatters towards the ray's origin for each unit of light that falls on it.
#[derive(Clone, Copy)]
pub struct Piece {
    distance_km: f32,
    height_km: f32,
    rayleigh: Vec3A,
    aerosol: Vec3A,
}

/// A ray through the air. It is the same at every azimuth, so one serves a whole row of the sky.
pub struct Ray<const PIECES: usize> {
    origin_km: f32,
    sin_elevation: f32,
    pieces: [Piece; PIECES],
    transmittance: Vec3A,
    hits_sea: bool,
}

/// The sine of the horizon's elevation.
pub fn horizon_sine(height_km: f32) -> f32 {
    -(height_km * (2.0 * GROUND_KM + height_km)).sqrt() / (GROUND_KM + height_km)
}

impl<const PIECES: usize> Ray<PIECES> {
    pub fn new(height_km: f32, sin_elevation: f32) -> Self {
        let along_km = (GROUND_KM + height_km) * sin_elevation;
        let half_chord_km = |to_km: f32| {
            (along_km * along_km + (to_km - height_km) * (2.0 * GROUND_KM + to_km + height_km)).max(0.0).sqrt()
        };
        let hits_sea = sin_elevation < horizon_sine(height_km);
        let length_km = if hits_sea { -along_km - half_chord_km(0.0) } else { half_chord_km(TOP_KM) - along_km };
        let mut transmittance = Vec3A::ONE;
        let pieces = std::array::from_fn(|index| {
            let [start_km, end_km] = [index, index + 1].map(|edge| length_km * (edge as f32 / PIECES as f32).powi(2));
            let distance_km = 0.5 * (start_km + end_km);
            let radius_km = ((GROUND_KM + height_km).powi(2) + distance_km * (distance_km + 2.0 * along_km)).sqrt();
            let height_km = (radius_km - GROUND_KM).max(0.0);
            let rayleigh = RAYLEIGH_PER_KM * (-height_km / RAYLEIGH_HEIGHT_KM).exp();
            let aerosol = AEROSOL_PER_KM * (-height_km / AEROSOL_HEIGHT_KM).exp();
            let extinction = rayleigh + aerosol + OZONE_PER_KM * (1.0 - (height_km - 25.0).abs() / 15.0).max(0.0);
            let passed = (-extinction * (end_km - start_km)).exp();
            let seen_km = transmittance * (1.0 - passed) / extinction;
            transmittance *= passed;
            Piece { distance_km, height_km, rayleigh: rayleigh * seen_km, aerosol: aerosol * seen_km }
        });
        Self { origin_km: GROUND_KM + height_km, sin_elevation, pieces, transmittance, hits_sea }
    }

    /// Each piece, with the cosine of the sun's zenith angle there, and the cosine between ray and sun.
    fn under_sun(&self, sun_sine: f32, cos_azimuth: f32) -> (impl Iterator<Item = (&Piece, f32)>, f32) {
        let level = ((1.0 - self.sin_elevation.powi(2)) * (1.0 - sun_sine * sun_sine)).max(0.0).sqrt();
        let cos_to_sun = self.sin_elevation * sun_sine + level * cos_azimuth;
        let sun_cosine = move |piece: &Piece| {
            (self.origin_km * sun_sine + piece.distance_km * cos_to_sun) / (GROUND_KM + piece.height_km)
        };
        (self.pieces.iter().map(move |piece| (piece, sun_cosine(piece))), cos_to_sun)
    }
}

/// Henyey and Greenstein's phase function.
fn aerosol_phase(cosine: f32) -> f32 {
    const ASYMMETRY: f32 = 0.7;
    let spread = 1.0 + ASYMMETRY * ASYMMETRY - 2.0 * ASYMMETRY * cosine;
    (1.0 - ASYMMETRY * ASYMMETRY) / (4.0 * PI * spread * spread.sqrt())
}

pub struct Atmosphere {
    sunlight: Table,
    /// The logarithm of the mean radiance of light scattered before: it falls by decades through twilight.
    log_scattered: Table,
}

impl Atmosphere {
    pub fn new() -> Self {
        let sunlight = Table::new(48, 192, |height_km, cosine| {
            let ray = Ray::<32>::new(height_km, cosine.max(horizon_sine(height_km)));
            // The disc takes half a degree to set.
            ray.transmittance * (0.5 + (cosine - horizon_sine(height_km)) / 0.009).clamp(0.0, 1.0)
        });
        let log_scattered =
            Table::new(12, 48, |height_km, sun_sine| (mean_scattered(&sunlight, height_km, sun_sine) + 1e-14).ln());
        Self { sunlight, log_scattered }
    }

    /// The share of the sun's light that reaches a height.
    pub fn sunlight(&self, height_km: f32, sun_sine: f32) -> Vec3 {
        self.sunlight.at(height_km, sun_sine).into()
    }

    /// The sky's radiance along `ray`, for a sun of unit illuminance.
    pub fn radiance<const PIECES: usize>(&self, ray: &Ray<PIECES>, sun_sine: f32, cos_azimuth: f32) -> Vec3 {
        let (pieces, cos_to_sun) = ray.under_sun(sun_sine, cos_azimuth);
        let rayleigh_phase = 3.0 / (16.0 * PI) * (1.0 + cos_to_sun * cos_to_sun);
        let aerosol_phase = aerosol_phase(cos_to_sun);
        let light = |(piece, sun_cosine): (&Piece, f32)| {
            self.sunlight.at(piece.height_km, sun_cosine)
                * (piece.rayleigh * rayleigh_phase + piece.aerosol * aerosol_phase)
                + self.log_scattered.at(piece.height_km, sun_cosine).exp() * (piece.rayleigh + piece.aerosol)
        };
        pieces.map(light).sum::<Vec3A>().into()
    }
}

/// Light scattered once, averaged over all directions, and summed as a geometric series for the later orders.
fn mean_scattered(sunlight: &Table, height_km: f32, sun_sine: f32) -> Vec3A {
    const ELEVATIONS: usize = 16;
    const COS_AZIMUTHS: [f32; 4] = [0.924, 0.383, -0.383, -0.924];
    let (mut radiance, mut returned) = (Vec3A::ZERO, Vec3A::ZERO);
    for index in 0..ELEVATIONS {
        let across = (2 * index + 1) as f32 / ELEVATIONS as f32 - 1.0;
        let weight = 2.0 * across.abs() / (ELEVATIONS * COS_AZIMUTHS.len()) as f32;
        let ray = Ray::<16>::new(height_km, across * across.abs());
        for cos_azimuth in COS_AZIMUTHS {
            for (piece, sun_cosine) in ray.under_sun(sun_sine, cos_azimuth).0 {
                let scattering = (piece.rayleigh + piece.aerosol) * weight;
                radiance += scattering * sunlight.at(piece.height_km, sun_cosine) / (4.0 * PI);
                returned += scattering;
            }
            if ray.hits_sea {
                radiance +=
                    ray.transmittance * sunlight.at(0.0, sun_sine) * (sun_sine.max(0.0) * SEA_ALBEDO / PI * weight);
            }
        }
    }
    radiance / (1.0 - returned)
}
