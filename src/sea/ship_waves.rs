//! The water that a moving hull raises: its bow wave, the wash along its sides, the hump behind its stern, and the
//! crests of Kelvin's pattern. `ship_waves.glsl` mirrors this, and the shapes are empirical.
//!
//! They are laid over the sea, so they only ever raise it. A point is in metres astern of the stem and to port.

use super::GRAVITY_MPS2;
use glam::Vec2;
use std::f32::consts::TAU;

/// The stem meets the water this share of the length behind the bow, and the stern this share behind the stem.
pub const STEM_LENGTHS: f32 = 0.05;
const STERN_LENGTHS: f32 = 0.93;
/// A slower hull raises no water.
pub const ONSET_SPEED_MPS: f32 = 0.8;
/// The tangent of Kelvin's angle, and that at which the wedge has faded out.
const KELVIN_TANGENT: f32 = 0.35355;
pub const WEDGE_TANGENT: f32 = 0.41;
/// The crests heave, in a pattern that repeats after this time.
const CHURN_PERIOD_S: f64 = 6.0;

#[derive(Clone, Copy)]
pub struct ShipWaves {
    pub length_m: f32,
    pub beam_m: f32,
    /// The length of a wave that keeps pace with the hull.
    pub wavelength_m: f32,
    /// The height of the bow wave.
    pub crest_m: f32,
    /// In a turn, the track lies to port by this times the square of the distance behind the hull.
    pub bend_per_m: f32,
    pub churn_rad: f32,
}

fn saturate(value: f32) -> f32 {
    value.clamp(0.0, 1.0)
}

/// Falls smoothly from 1 at 0 to nothing at 1.
fn shoulder(distance: f32) -> f32 {
    let distance = saturate(distance);
    1.0 - distance * distance * (3.0 - 2.0 * distance)
}

/// Rises from nothing at 0 to 1 at 1, and is gone at 5.
fn hump(distance: f32) -> f32 {
    let distance = distance.clamp(0.0, 5.0);
    distance * (1.0 - distance).exp() * saturate(5.0 - distance)
}

impl ShipWaves {
    /// The track is straight.
    pub fn new([length_m, beam_m]: [f32; 2], speed_mps: f32, time_s: f64) -> Self {
        let head_m = speed_mps * speed_mps / GRAVITY_MPS2 as f32;
        Self {
            length_m,
            beam_m,
            wavelength_m: TAU * head_m,
            // A bow wave grows with the square of the speed (Noblesse and others, 2008), until the hull begins to
            // plane.
            crest_m: (0.4 * head_m).min(0.25 + 0.14 * beam_m) * saturate(speed_mps - ONSET_SPEED_MPS),
            bend_per_m: 0.0,
            churn_rad: TAU * (time_s / CHURN_PERIOD_S).fract() as f32,
        }
    }

    pub fn half_breadth_m(&self, astern_m: f32) -> f32 {
        let entrance = saturate(astern_m / (0.26 * self.length_m));
        let run = saturate(4.0 * astern_m / self.length_m - 2.8);
        0.48 * self.beam_m * entrance * (2.0 - entrance) * (1.0 - 0.35 * run * run)
    }

    /// The bow wave is highest this far behind its foot.
    pub fn bow_scale_m(&self) -> f32 {
        (0.16 * self.wavelength_m).min(0.15 * self.length_m) + 1.4 * self.crest_m
    }

    pub fn stern_scale_m(&self) -> f32 {
        (0.16 * self.wavelength_m).min(0.4 * self.length_m) + self.crest_m
    }

    /// How far astern the waves beside the hull reach, and how far Kelvin's have height.
    pub fn reaches_m(&self) -> [f32; 2] {
        let kelvin_m = 4.0 * self.wavelength_m + self.length_m.min(4.0 * self.wavelength_m);
        [STERN_LENGTHS * self.length_m + 5.0 * self.stern_scale_m(), kelvin_m.min(12.0 * self.length_m)]
    }

    /// How far the bow wave's crest lies from the centreline, and its height there.
    pub fn bow_crest_m(&self, astern_m: f32) -> Vec2 {
        let height_m = self.crest_m * hump((astern_m + 1.2 * self.crest_m) / self.bow_scale_m());
        Vec2::new(self.half_breadth_m(astern_m) + 0.13 * astern_m.max(0.0), height_m)
    }

    fn hull_waves_m(&self, astern_m: f32, abeam_m: f32) -> f32 {
        let crest = self.bow_crest_m(astern_m);
        let beyond_m = abeam_m - crest.x;
        let bow_m = crest.y
            * shoulder(beyond_m / (1.4 * self.crest_m + 0.04 * astern_m.max(0.0)))
            * (0.4 + 0.6 * shoulder(-beyond_m / (2.5 * self.crest_m)));
        let behind_m = astern_m - STERN_LENGTHS * self.length_m;
        let wash = 0.3
            * shoulder((abeam_m - self.half_breadth_m(astern_m)) / (1.6 * self.crest_m))
            * saturate(astern_m / self.bow_scale_m())
            * shoulder(behind_m / self.stern_scale_m());
        let stern = 0.55 * hump(behind_m / self.stern_scale_m()) * shoulder(abeam_m / (0.25 * self.beam_m) - 1.0);
        let along_rad = 2.0 * astern_m / self.bow_scale_m();
        let churn = (along_rad - 4.0 * self.churn_rad).sin() * (0.37 * along_rad - self.churn_rad).sin();
        bow_m.max(self.crest_m * wash.max(stern)) + self.crest_m * churn * (0.5 * wash + 0.2 * stern)
    }

    /// Its crests lie where `wake.frag` shades them.
    fn kelvin_waves_m(&self, astern_m: f32, abeam_m: f32) -> f32 {
        let from_apex_m = astern_m.max(0.0) + 0.7 * self.beam_m;
        let opening = abeam_m / from_apex_m;
        let tangent = opening.clamp(0.02, KELVIN_TANGENT);
        let root = (1.0 - 8.0 * tangent * tangent).max(0.0).sqrt();
        let crest = |turn: f32| {
            let phase_rad = TAU / self.wavelength_m * (1.0 + turn * turn).sqrt() * (from_apex_m - abeam_m * turn);
            (0.5 - 0.5 * phase_rad.cos()).powi(2)
        };
        let [transverse, diverging] = [-root, root].map(|root| crest((1.0 + root) / (4.0 * tangent)));
        let window = shoulder((opening - WEDGE_TANGENT) / 0.07 + 1.0)
            * saturate(astern_m / self.bow_scale_m() - 1.0)
            * saturate(2.0 - 2.0 * astern_m / self.reaches_m()[1]);
        0.45 * self.crest_m * window * (0.35 * transverse + (tangent / KELVIN_TANGENT).powi(4) * diverging)
            / (1.0 + from_apex_m / self.length_m).sqrt()
    }

    /// There is none within the waterline, so a host that floats its ship on these heights is not lifted by her waves.
    pub fn height_m(&self, point_m: Vec2) -> f32 {
        let astern_m = point_m.x;
        let behind_m = astern_m - STERN_LENGTHS * self.length_m;
        let abeam_m = (point_m.y - self.bend_per_m * behind_m.max(0.0).powi(2)).abs();
        if self.crest_m <= 0.0 || (astern_m >= 0.0 && behind_m <= 0.0 && abeam_m <= self.half_breadth_m(astern_m)) {
            return 0.0;
        }
        self.hull_waves_m(astern_m, abeam_m).max(self.kelvin_waves_m(astern_m, abeam_m))
    }
}
