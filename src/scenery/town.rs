//! A town, as far as its lights make the night sky glow.

use crate::geo::Geodetic;

/// A town gives about 1,500 lumens of outdoor light for each of its people, and a seventh of that goes upwards.
const UPWARD_CD_PER_PERSON: f32 = 70.0;

#[derive(Clone, Copy)]
pub struct Town {
    pub position: Geodetic,
    pub radius_m: f32,
    pub population: f32,
}

impl Town {
    pub const RADIUS_M: std::ops::RangeInclusive<f64> = 200.0..=50_000.0;
    pub const MAX_POPULATION: f64 = 3e7;

    pub fn intensity_cd(&self) -> f32 {
        UPWARD_CD_PER_PERSON * self.population
    }
}
