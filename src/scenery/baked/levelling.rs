//! Levels baked ground under the manifest's runways. It is done as a tile is read, so that a runway can be edited.

use super::GroundBlock;
use crate::scenery::land::{DYKE_M, GroundSample, MIN_DRY_STRIP_M, Square, Strip, mown};
use glam::DVec2;

/// The ground is level for this far round the paving, and then blends into the relief.
const LEVEL_M: f64 = 60.0;
const BLEND_M: f64 = 120.0;
const REACH_M: f64 = LEVEL_M + BLEND_M + 30.0;
/// Where runways of different heights cross, the ground within this distance of both lies under the lower.
const SHOULDER_M: f64 = 12.0;

/// The paving of each runway.
#[derive(Clone, Default)]
pub struct Levelling(pub Vec<Strip>);

impl Levelling {
    pub fn reaches(&self, square: &Square) -> bool {
        self.0.iter().any(|strip| strip.nearest(square.centre_m()).0 < 0.8 * square.side_m + REACH_M)
    }

    /// The height of the lowest runway, if the sea would flood that.
    pub fn lowland_m(&self) -> Option<f32> {
        self.0
            .iter()
            .map(Strip::lowest_m)
            .filter(|&lowest_m| lowest_m < MIN_DRY_STRIP_M)
            .map(|m| m as f32)
            .reduce(f32::min)
    }

    /// A charted coastline is not moved: only the land's own height changes.
    pub fn level(&self, map_m: DVec2, sample: &mut GroundSample) {
        let mut weighted_m = DVec2::ZERO;
        let mut ceiling_m = f64::MAX;
        let mut nearest_m = f64::MAX;
        let mut is_sunken = false;
        for strip in &self.0 {
            let (distance_m, level_m) = strip.nearest(map_m);
            if distance_m < REACH_M {
                weighted_m += DVec2::new(level_m, 1.0) * ((REACH_M - distance_m) / (10.0 + distance_m)).powi(4);
                ceiling_m = if distance_m < SHOULDER_M { ceiling_m.min(level_m) } else { ceiling_m };
                nearest_m = nearest_m.min(distance_m);
                is_sunken |= strip.lowest_m() < MIN_DRY_STRIP_M;
            }
        }
        if weighted_m.y <= 0.0 {
            return;
        }
        let near = ((LEVEL_M + BLEND_M - nearest_m) / BLEND_M).clamp(0.0, 1.0);
        if is_sunken && sample.is_ashore() {
            if !sample.is_lowland && sample.land_m <= 0.0 {
                sample.land_m = DYKE_M as f32;
            }
            sample.is_lowland |= near > 0.0;
        }
        let level_m = (weighted_m.x / weighted_m.y).min(ceiling_m);
        sample.land_m += ((level_m - f64::from(sample.land_m)) * near * near * (3.0 - 2.0 * near)) as f32;
        sample.lake_share = if near > 0.0 { 0.0 } else { sample.lake_share };
        sample.cover = mown(sample.cover, near);
    }

    pub fn apply(&self, block: &mut GroundBlock) {
        if self.reaches(&block.square) {
            block.change(|map_m, sample| self.level(map_m, sample));
        }
    }
}
