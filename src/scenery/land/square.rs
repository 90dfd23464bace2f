//! A square of the terrain's quadtree.

use super::triangulation::TILE_CELLS;
use glam::DVec2;

#[derive(Clone, Copy)]
pub struct Square {
    /// Its south-west corner on the map.
    pub corner_m: DVec2,
    pub side_m: f64,
    pub level: u32,
    /// Its column and row among the squares of its level.
    pub index: [u32; 2],
}

impl Square {
    pub fn root(centre_m: DVec2, side_m: f64) -> Self {
        Self { corner_m: centre_m - 0.5 * side_m, side_m, level: 0, index: [0; 2] }
    }

    pub fn centre_m(&self) -> DVec2 {
        self.corner_m + 0.5 * self.side_m
    }

    /// The distance between its tile's samples.
    pub fn cell_m(&self) -> f64 {
        self.side_m / f64::from(TILE_CELLS)
    }

    /// Where a column and a row of its tile lie on the map.
    pub fn sample_m(&self, point: DVec2) -> DVec2 {
        self.corner_m + point * self.cell_m()
    }

    /// They lie south-west, south-east, north-west and north-east.
    pub fn quarters(&self) -> [Self; 4] {
        [[0, 0], [1, 0], [0, 1], [1, 1]].map(|step: [u32; 2]| Self {
            corner_m: self.corner_m + 0.5 * self.side_m * DVec2::from(step.map(f64::from)),
            side_m: 0.5 * self.side_m,
            level: self.level + 1,
            index: [0, 1].map(|axis| 2 * self.index[axis] + step[axis]),
        })
    }
}
