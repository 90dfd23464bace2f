//! Which way a light shines.

use glam::{Affine3A, Vec2, Vec3};
use std::f64::consts::TAU;

/// Rises linearly from 0 at one value to 1 at another, and is clamped beyond them.
#[derive(Clone, Copy, Debug)]
struct LinearStep {
    slope: f32,
    offset: f32,
}

impl LinearStep {
    const OPEN: Self = Self { slope: 0.0, offset: 1.0 };

    fn new(dark: f32, lit: f32) -> Self {
        if dark == lit { Self::OPEN } else { Self { slope: 1.0 / (lit - dark), offset: -dark / (lit - dark) } }
    }

    fn at(self, value: f32) -> f32 {
        (self.slope * value + self.offset).clamp(0.0, 1.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Beam {
    /// The horizontal direction of the middle of its sector.
    middle: Vec2,
    /// The sector's edge, as a function of the cosine of the angle from `middle`.
    side: LinearStep,
    /// The lower and upper edges are functions of the sine of the elevation.
    lower: LinearStep,
    upper: LinearStep,
    /// The share that is seen above and below the beam.
    spill: f32,
    /// Positive is clockwise from above.
    turns_per_s: f32,
}

impl Beam {
    pub const ALL_ROUND: Self = Self {
        middle: Vec2::X,
        side: LinearStep::OPEN,
        lower: LinearStep::OPEN,
        upper: LinearStep::OPEN,
        spill: 0.0,
        turns_per_s: 0.0,
    };

    /// A beam that is full from `from_deg` to `to_deg`, both clockwise from ahead, and dark `fade_deg` outside them.
    pub fn sector(from_deg: f32, to_deg: f32, fade_deg: f32) -> Self {
        let half_deg = 0.5 * (to_deg - from_deg).rem_euclid(360.0);
        let cosine = |angle_deg: f32| angle_deg.min(180.0).to_radians().cos();
        Self {
            middle: Vec2::from_angle(-(from_deg + half_deg).to_radians()),
            side: LinearStep::new(cosine(half_deg + fade_deg), cosine(half_deg)),
            ..Self::ALL_ROUND
        }
    }

    /// Limits the beam to a range of elevations. It falls to `spill` at `fade_deg` outside them.
    pub fn with_elevations(self, low_deg: f32, high_deg: f32, fade_deg: f32, spill: f32) -> Self {
        let sine = |angle_deg: f32| angle_deg.clamp(-90.0, 90.0).to_radians().sin();
        let lower = LinearStep::new(sine(low_deg - fade_deg), sine(low_deg));
        let upper = LinearStep::new(sine(high_deg + fade_deg), sine(high_deg));
        Self { lower, upper, spill, ..self }
    }

    pub fn rotating(self, period_s: f32) -> Self {
        Self { turns_per_s: period_s.recip(), ..self }
    }

    pub(super) fn transformed(self, by: &Affine3A) -> Self {
        Self { middle: by.transform_vector3(self.middle.extend(0.0)).truncate().normalize_or(Vec2::X), ..self }
    }

    /// The bearing of the middle of its sector, clockwise from ahead, unless it shines all round.
    pub fn middle_deg(&self) -> Option<f32> {
        (self.side.slope != 0.0).then(|| -self.middle.to_angle().to_degrees())
    }

    pub fn is_all_round(&self) -> bool {
        self.side.slope == 0.0 && self.lower.slope == 0.0 && self.upper.slope == 0.0
    }

    pub fn gain(&self, direction: Vec3, time_s: f64) -> f32 {
        let mut middle = self.middle;
        if self.turns_per_s != 0.0 {
            middle = Vec2::from_angle((-TAU * (time_s * f64::from(self.turns_per_s)).fract()) as f32).rotate(middle);
        }
        let cosine = direction.truncate().dot(middle) / direction.truncate().length().max(1e-6);
        self.side.at(cosine) * (self.lower.at(direction.z) * self.upper.at(direction.z)).max(self.spill)
    }
}
