//! A stretch of shore, laid out for the solver: its bed, which cells move, and where the open sea is let in.

use super::{Raster, Shelter, shallow::LANES, shelter::Exposure};
use glam::{DVec2, Vec2};
use std::ops::Range;

pub const SURF_TEXELS: usize = 512;
pub const SURF_CELL_M: f64 = 2.0;
/// Deeper water is taken as this deep. It bounds the time step, and short waves feel no more.
pub const MAX_SOLVED_DEPTH_M: f32 = 7.0;
/// Waves are left to the solver this far from any land, so that walls reflect them.
const SOLVED_FROM_LAND_M: f32 = 44.0;
/// Outside the surf zone, the solver's share of the picture fades out over this distance.
const SURF_FADE_M: f32 = 18.0;
/// Outside the surf zone, the water is relaxed ever harder towards the open sea over this distance.
const ABSORBING_M: f32 = 30.0;
/// The share by which waves have grown on their way to the shallowest boundary cell.
const SHOALING_GAIN: f32 = 0.5;
/// The water cannot get further onto the land than this.
const MAX_RUN_UP_DISTANCE_M: f32 = 50.0;
/// A shore that is steeper than this is a wall.
const MIN_WALL_SLOPE: f32 = 0.25;
/// The sea's drawn surface runs on level this far into a wall, so those cells are solved however high they are.
const WALL_FACE_M: f32 = 6.5;

/// A cell of water at the foot of a wall or a steep shore.
pub struct WallCell {
    pub index: usize,
    pub landward: Vec2,
}

/// A cell of the absorbing boundary.
pub struct BoundaryCell {
    pub index: usize,
    pub position_m: DVec2,
    /// How much of its difference from the open sea is removed at each step.
    pub relaxation: f32,
    /// How much of the open sea's waves it gets.
    pub gain: f32,
}

pub struct Shore {
    pub raster: Raster,
    /// The height of the ground above the still water.
    pub ground_m: Vec<f32>,
    /// The solver's share in what is drawn.
    pub surf_share: Vec<f32>,
    pub boundary: Vec<BoundaryCell>,
    pub walls: Vec<WallCell>,
    /// The runs of cells that are solved, each a whole number of lanes.
    pub spans: Vec<Range<usize>>,
}

impl Shore {
    /// `ground_m` holds a height above mean sea level for each cell.
    pub fn new(raster: Raster, ground_m: &[f32], shelter: &Shelter, exposure: Exposure) -> Self {
        let ground_m: Vec<f32> = ground_m.iter().map(|height_m| height_m - exposure.level_m).collect();
        let to_land_m = raster.distances_m(|index| ground_m[index] >= 0.0);
        let to_water_m = raster.distances_m(|index| ground_m[index] < 0.0);
        let shoaling_m = (0.6 + 1.5 * exposure.height_m).min(MAX_SOLVED_DEPTH_M - 0.5);
        let outside_m =
            raster.distances_m(|index| to_land_m[index] < SOLVED_FROM_LAND_M || ground_m[index] > -shoaling_m);
        let is_solved = |index: usize| {
            outside_m[index] <= ABSORBING_M
                && to_water_m[index] < MAX_RUN_UP_DISTANCE_M
                && (ground_m[index] < 1.0 + 1.5 * exposure.height_m || to_water_m[index] < WALL_FACE_M)
        };

        let mut spans: Vec<Range<usize>> = Vec::new();
        for row in 1..raster.side - 1 {
            for at in (row * raster.side + LANES..(row + 1) * raster.side - LANES).step_by(LANES) {
                if !(at..at + LANES).any(is_solved) {
                    continue;
                }
                match spans.last_mut() {
                    Some(span) if span.end == at => span.end += LANES,
                    _ => spans.push(at..at + LANES),
                }
            }
        }
        let boundary_cell = |index: usize| {
            let from_edge =
                1.0 - (raster.cells_from_edge(index) as f32 - LANES as f32) * raster.cell_m as f32 / ABSORBING_M;
            let outwards = (outside_m[index] / ABSORBING_M).max(from_edge).min(1.0);
            let position_m = raster.position_m(index);
            (outwards > 0.0 && ground_m[index] < 0.0).then(|| BoundaryCell {
                index,
                position_m,
                relaxation: 0.08 * outwards + 0.6 * outwards.powi(3),
                gain: shelter.height_ratio(position_m)
                    * (1.0 + SHOALING_GAIN * (1.0 + ground_m[index] / MAX_SOLVED_DEPTH_M).max(0.0)),
            })
        };
        let wall_cell = |index: usize| {
            let is_at_waterline = ground_m[index] < 0.0 && to_land_m[index] < 1.2 * raster.cell_m as f32;
            if !is_at_waterline || raster.cells_from_edge(index) < 2 {
                return None;
            }
            // A wall may be only one cell thick.
            let rise_m = [1, raster.side].map(|stride| {
                ground_m[index + stride].max(ground_m[index + 2 * stride])
                    - ground_m[index - stride].max(ground_m[index - 2 * stride])
            });
            let (landward, slope) = (Vec2::from(rise_m) / (3.0 * raster.cell_m as f32)).normalize_and_length();
            (slope > MIN_WALL_SLOPE).then_some(WallCell { index, landward })
        };
        let surf_share = outside_m.iter().map(|outside_m| (1.0 - outside_m / SURF_FADE_M).max(0.0)).collect();
        Self {
            raster,
            boundary: spans.iter().cloned().flatten().filter_map(boundary_cell).collect(),
            walls: spans.iter().cloned().flatten().filter_map(wall_cell).collect(),
            ground_m,
            surf_share,
            spans,
        }
    }

    /// The height of the ground as the solver sees it.
    pub fn bed_m(&self, index: usize) -> f32 {
        self.ground_m[index].max(-MAX_SOLVED_DEPTH_M)
    }
}
