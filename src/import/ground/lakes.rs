//! Mapped and charted inland water, each body at a level of its own.

use crate::{
    import::geometry::{Extent, Polygon, Region, Segments, area_m2, edges},
    scenery::land::{GroundSample, Lake},
};
use glam::DVec2;

/// Smaller water is only painted on the ground.
pub const MIN_LAKE_M2: f64 = 1500.0;
/// Water whose banks differ in height by more than this is a river that falls, and follows the ground.
const MAX_LEVEL_SPREAD_M: f64 = 12.0;
const BANK_M: f64 = 25.0;

#[derive(Clone, Copy)]
pub struct LakeSurface {
    level_m: Option<f64>,
    fetch_m: f64,
}

pub struct Lakes {
    pub water: Region,
    pub banks: Segments<LakeSurface>,
}

impl Lakes {
    pub fn none() -> Self {
        Self { water: Region::default(), banks: Segments::new([]) }
    }

    /// A lake lies at the lower quartile of its banks' heights, and never lower than `lowest_m`.
    pub fn new(outlines: &[Polygon], lowest_m: f64, ground_m: impl Fn(DVec2) -> f64) -> Self {
        const MAX_SAMPLES: usize = 200;
        let large: Vec<Polygon> = outlines.iter().filter(|lake| area_m2(&lake[0]) >= MIN_LAKE_M2).cloned().collect();
        let water = Region::union_of(&large);
        let mut banks = Vec::new();
        for lake in &water.polygons {
            let mut heights_m: Vec<f64> =
                lake[0].iter().step_by(lake[0].len() / MAX_SAMPLES + 1).map(|&at_m| ground_m(at_m)).collect();
            heights_m.sort_by(f64::total_cmp);
            let [low_m, high_m] = [1, 3].map(|quarters| heights_m[heights_m.len() * quarters / 4]);
            let level_m = (high_m - low_m < MAX_LEVEL_SPREAD_M).then_some(low_m.max(lowest_m));
            let surface = LakeSurface { level_m, fetch_m: Lake::fetch_of_m(area_m2(&lake[0])) };
            banks.extend(lake.iter().flat_map(|ring| edges(ring)).map(|edge| (edge, surface)));
        }
        Self { water, banks: Segments::new(banks) }
    }

    /// Whether `apply` can change anything in an area.
    pub fn reach(&self, extent: Extent, cell_m: f64) -> bool {
        self.water.contains(extent.middle())
            || self.banks.around(extent.expanded(BANK_M + 2.0 * cell_m)).next().is_some()
    }

    /// The lake's share changes over two cells on each side of its edge, so that the edge runs straight between samples.
    pub fn apply(&self, map_m: DVec2, cell_m: f64, sample: &mut GroundSample) {
        let Some(bank) = self.banks.nearest(map_m) else { return };
        let inside_m = if self.water.contains(map_m) { bank.distance_m } else { -bank.distance_m };
        let share = (0.5 + 0.25 * inside_m / cell_m).clamp(0.0, 1.0) as f32;
        if share > sample.lake_share {
            sample.lake_share = share;
            sample.fetch_m = bank.value.fetch_m as f32;
        }
        if let Some(level_m) = bank.value.level_m {
            let near = (1.0 + inside_m / BANK_M).clamp(0.0, 1.0);
            sample.land_m += ((level_m - f64::from(sample.land_m)) * near * near) as f32;
        }
    }
}
