//! The ground in one square of the terrain, sampled on a grid, and the error of leaving a sample out.

use super::{Ground, GroundPoint, Square, triangulation::TILE_CELLS};
use crate::geo::EARTH_DIAMETER_M;
use glam::{DVec2, IVec2, Vec4};

/// No bed is seen through more water than this, so none is drawn.
pub const LOWEST_DRAWN_BED_M: f32 = -12.0;
/// The samples along one side of a tile, with a border of one cell for the normals.
pub const SAMPLES_PER_SIDE: usize = TILE_CELLS as usize + 3;
/// A coastline that is out of place counts as an error of this share of its shift, since it is mostly seen edge on.
pub const COAST_ERROR_SHARE: f32 = 0.4;

/// Where a coastline is known, the land and the bed are two surfaces that each run on past it. The ground steps from
/// one to the other where `inland_m` is 0, so that a quay is a straight wall however coarse the samples are.
#[derive(Clone, Copy, Default)]
pub struct GroundSample {
    pub land_m: f32,
    pub bed_m: f32,
    /// The distance from the coastline, which is negative at sea. With no coastline it is 0, and the bed is unused.
    pub inland_m: f32,
    /// The shares of forest, sand, paving and lawn.
    pub cover: Vec4,
    pub is_lowland: bool,
    pub lake_share: f32,
    pub fetch_m: f32,
}

impl GroundSample {
    pub fn is_ashore(&self) -> bool {
        self.inland_m >= 0.0
    }

    pub fn side_m(&self, is_ashore: bool) -> f32 {
        if is_ashore { self.land_m } else { self.bed_m }
    }

    pub fn height_m(&self) -> f32 {
        self.side_m(self.is_ashore())
    }
}

pub struct TileSamples {
    pub(super) square: Square,
    pub(super) cell_m: f32,
    pub(super) samples: Vec<GroundSample>,
}

/// The column and the row of each of a tile's samples, in their order.
pub fn sample_points() -> impl Iterator<Item = IVec2> {
    (-1..=TILE_CELLS + 1).flat_map(|y| (-1..=TILE_CELLS + 1).map(move |x| IVec2::new(x, y)))
}

pub fn sample_slot(point: IVec2) -> usize {
    (point.y + 1) as usize * SAMPLES_PER_SIDE + (point.x + 1) as usize
}

/// Turns the cover into an airfield's lawn. `levelled` runs from 0 to 1.
pub fn mown(cover: Vec4, levelled: f64) -> Vec4 {
    cover.lerp(Vec4::W, (2.0 * levelled as f32 - 0.6).clamp(0.0, 1.0))
}

impl TileSamples {
    /// `samples` are in the order of `sample_points`.
    pub fn new(square: Square, samples: impl Iterator<Item = GroundSample>) -> Self {
        Self { square, cell_m: square.cell_m() as f32, samples: samples.collect() }
    }

    pub fn of_ground(ground: &Ground, square: Square) -> Self {
        let sample = |point: IVec2| {
            let map_m = square.sample_m(point.as_dvec2());
            let is_drawn = |(point, _): &(GroundPoint, f64)| point.is_clear_of(LOWEST_DRAWN_BED_M.into());
            let Some((point, levelled)) = ground.terrain(map_m, 2.0 * square.cell_m()).filter(is_drawn) else {
                return GroundSample { land_m: LOWEST_DRAWN_BED_M, cover: Vec4::Y, ..GroundSample::default() };
            };
            GroundSample {
                land_m: point.height_m as f32,
                is_lowland: point.is_lowland,
                lake_share: point.lake.map_or(0.0, |lake| lake.share as f32),
                fetch_m: point.lake.map_or(0.0, |lake| lake.fetch_m as f32),
                cover: mown(ground.relief.cover(map_m, &point).shares(), levelled),
                ..GroundSample::default()
            }
        };
        Self::new(square, sample_points().map(sample))
    }

    pub(super) fn map_m(&self, point: DVec2) -> DVec2 {
        self.square.sample_m(point)
    }

    pub(super) fn at(&self, point: IVec2) -> &GroundSample {
        &self.samples[sample_slot(point)]
    }

    /// The error of leaving out the sample midway between `a` and `b`. Beside the height it counts the Earth's curve,
    /// the cover, and the shore, which a small error in height moves far sideways.
    pub(super) fn error_m(&self, a: IVec2, b: IVec2) -> f32 {
        let [first, middle, last] = [a, (a + b) / 2, b].map(|point| self.at(point));
        let deviation = |of: fn(&GroundSample) -> f32| (of(middle) - 0.5 * (of(first) + of(last))).abs();
        let span_m = 0.5 * (b - a).as_vec2().length() * self.cell_m;
        let mut shore = 4.0 * deviation(|sample| sample.lake_share);
        let mut cover = 0.0;
        let height_error_m = if [first, last].iter().all(|end| end.is_ashore() == middle.is_ashore()) {
            shore += deviation(|sample| if sample.is_lowland { 1.0 } else { sample.height_m().clamp(-1.0, 1.0) });
            cover = (middle.cover - 0.5 * (first.cover + last.cover)).abs().max_element();
            deviation(GroundSample::height_m)
        } else {
            deviation(|sample| sample.land_m).max(deviation(|sample| sample.bed_m.max(-2.0)))
                + COAST_ERROR_SHARE * deviation(|sample| sample.inland_m)
        };
        height_error_m + span_m * span_m / EARTH_DIAMETER_M as f32 + span_m.min(60.0) * (0.05 * shore + 0.08 * cover)
    }
}
