//! The land's height where no grid gives it: it rises from the coast towards the heights that are known inland.

use super::coast::Coast;
use crate::import::geometry::Extent;
use glam::{DVec2, DVec3};

/// With no known height, the land rises to this.
const USUAL_HEIGHT_M: f64 = 14.0;
/// The land makes about two thirds of its rise within this distance of the coast.
const RISE_M: f64 = 600.0;
/// A known height near the coast is taken to be at least this share of that inland.
const MIN_RISEN_SHARE: f64 = 0.5;
const SIDE: usize = 96;
const MAX_SPOTS: usize = 4000;

pub struct LikelyHeights {
    extent: Extent,
    /// The heights far from the coast, row by row.
    inland_m: Vec<f64>,
}

fn risen_share(from_coast_m: f64) -> f64 {
    1.0 - (-from_coast_m / RISE_M).exp()
}

impl LikelyHeights {
    pub fn new(spot_heights: &[DVec3], coast: &Coast) -> Self {
        let extent =
            if coast.covered.is_empty() { Extent::of(&[DVec2::ZERO]) } else { coast.covered.extent }.expanded(1.0);
        let inland = |spot: &DVec3| {
            let from_coast_m = coast.line.nearest(spot.truncate()).map_or(f64::MAX, |nearest| nearest.distance_m);
            spot.with_z(spot.z / risen_share(from_coast_m).max(MIN_RISEN_SHARE))
        };
        let spots: Vec<DVec3> = spot_heights.iter().step_by(spot_heights.len() / MAX_SPOTS + 1).map(inland).collect();
        let height_m = |index: usize| {
            let share = DVec2::new((index % SIDE) as f64, (index / SIDE) as f64) / (SIDE - 1) as f64;
            let weighted = |spot: &DVec3| {
                DVec2::new(spot.z, 1.0)
                    / (spot.truncate().distance_squared(extent.min + share * extent.size()) + 1e4).powi(2)
            };
            let sum: DVec2 = spots.iter().map(weighted).sum();
            if spots.is_empty() { USUAL_HEIGHT_M } else { sum.x / sum.y }
        };
        Self { extent, inland_m: (0..SIDE * SIDE).map(height_m).collect() }
    }

    pub fn height_m(&self, map_m: DVec2, from_coast_m: f64) -> f64 {
        let last = (SIDE - 1) as f64;
        let place =
            ((map_m - self.extent.min) / self.extent.size() * last).clamp(DVec2::ZERO, DVec2::splat(last - 1e-6));
        let along_row =
            |first: usize| self.inland_m[first] + place.x.fract() * (self.inland_m[first + 1] - self.inland_m[first]);
        let [south_m, north_m] = [0, 1].map(|row| along_row((place.y as usize + row) * SIDE + place.x as usize));
        (south_m + place.y.fract() * (north_m - south_m)) * risen_share(from_coast_m)
    }
}
