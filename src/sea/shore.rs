//! A stretch of shore, laid out for the solver: its bed, which cells move, and where the open sea is let in.

use super::{Raster, Shelter, shallow::LANES, shelter::Exposure};
use glam::DVec2;
use std::ops::Range;

pub const SURF_TEXELS: usize = 512;
pub const CELL_M: f64 = 2.0;
/// Deeper water is taken as this deep. It bounds the time step, and short waves feel no more.
pub const DEEPEST_M: f32 = 7.0;
/// Waves are left to the solver this far from any land, so that walls reflect them.
const FROM_LAND_M: f32 = 44.0;
/// Beyond that, the solver is drawn less and less over the first of these, and pulled to the open sea ever harder over the second.
const BLEND_M: f32 = 18.0;
const ABSORBING_M: f32 = 30.0;
/// By how much waves have grown on their way to the shallowest inlet.
const SHOALING: f32 = 0.5;
/// The water cannot get further onto the land than this.
const INLAND_M: f32 = 50.0;

/// A cell of the absorbing boundary.
pub struct Inlet {
    pub index: usize,
    pub position_m: DVec2,
    /// How much of its difference from the open sea is removed at each step.
    pub pull: f32,
    /// How much of the open sea's waves it gets.
    pub gain: f32,
}

pub struct Shore {
    pub raster: Raster,
    /// Above the still water.
    pub ground_m: Vec<f32>,
    /// The solver's share in what is drawn.
    pub shown: Vec<f32>,
    pub inlets: Vec<Inlet>,
    pub spans: Vec<Range<usize>>,
}

impl Shore {
    /// `ground_m` holds a height above mean sea level for each cell.
    pub fn new(raster: Raster, ground_m: &[f32], shelter: &Shelter, exposure: Exposure) -> Self {
        let ground_m: Vec<f32> = ground_m.iter().map(|height_m| height_m - exposure.level_m).collect();
        let (to_land_m, to_water_m) =
            (raster.distances_m(|index| ground_m[index] >= 0.0), raster.distances_m(|index| ground_m[index] < 0.0));
        let shoaling_m = (0.6 + 1.5 * exposure.height_m).min(DEEPEST_M - 0.5);
        let outside_m = raster.distances_m(|index| to_land_m[index] < FROM_LAND_M || ground_m[index] > -shoaling_m);
        let moves = |index: usize| {
            outside_m[index] <= ABSORBING_M
                && to_water_m[index] < INLAND_M
                && ground_m[index] < 1.0 + 1.5 * exposure.height_m
        };

        let mut spans: Vec<Range<usize>> = Vec::new();
        for at in (1..raster.side - 1)
            .flat_map(|row| (row * raster.side + LANES..(row + 1) * raster.side - LANES).step_by(LANES))
        {
            match spans.last_mut() {
                _ if !(at..at + LANES).any(moves) => {}
                Some(span) if span.end == at => span.end += LANES,
                _ => spans.push(at..at + LANES),
            }
        }
        let inlet = |index: usize| {
            let from_edge = 1.0 - (raster.inset(index) as f32 - LANES as f32) * raster.cell_m as f32 / ABSORBING_M;
            let (outwards, position_m) =
                ((outside_m[index] / ABSORBING_M).max(from_edge).min(1.0), raster.position_m(index));
            (outwards > 0.0 && ground_m[index] < 0.0).then(|| Inlet {
                index,
                position_m,
                pull: 0.08 * outwards + 0.6 * outwards.powi(3),
                gain: shelter.reaching(position_m) * (1.0 + SHOALING * (1.0 + ground_m[index] / DEEPEST_M).max(0.0)),
            })
        };
        let shown = outside_m.iter().map(|outside_m| (1.0 - outside_m / BLEND_M).max(0.0)).collect();
        Self { raster, inlets: spans.iter().cloned().flatten().filter_map(inlet).collect(), ground_m, shown, spans }
    }

    pub fn bed_m(&self, index: usize) -> f32 {
        self.ground_m[index].max(-DEEPEST_M)
    }
}
