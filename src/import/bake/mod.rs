//! Cuts the ground, its pages and the structures into tiles, and writes them as one file.

mod paint;
mod structure_tiles;
mod terrain_tiles;
mod writer;

pub use paint::{GroundPaint, PlacedImage};
pub use structure_tiles::bake_structures;
pub use terrain_tiles::{TerrainBaker, root_square};
pub use writer::write_archive;

use crate::{
    parallel::map_in_parallel,
    scenery::{Bounds, land::Square, map::LocalMap},
};
use glam::Vec3;

/// The first levels of a tree are spread over threads.
const PARALLEL_LEVELS: u32 = 4;

pub struct BakedTile {
    pub centre_m: Vec3,
    /// Those of the tile and all its descendants, from `centre_m`.
    pub bounds: Bounds,
    pub error_m: f32,
    pub texel_m: f32,
    pub block: Vec<u8>,
    pub page: Vec<u8>,
    /// There are four or none.
    pub children: Vec<BakedTile>,
}

impl BakedTile {
    fn empty(map: &LocalMap, square: &Square) -> Self {
        Self {
            centre_m: map.local_m(map.position(square.centre_m(), 0.0)).as_vec3(),
            bounds: Bounds::EMPTY,
            error_m: 0.0,
            texel_m: 0.0,
            block: Vec::new(),
            page: Vec::new(),
            children: Vec::new(),
        }
    }

    fn adopt(&mut self, children: Vec<Self>) {
        for child in children.iter().filter(|child| !child.bounds.is_empty()) {
            let shift_m = child.centre_m - self.centre_m;
            self.bounds =
                self.bounds.union(Bounds { min: child.bounds.min + shift_m, max: child.bounds.max + shift_m });
        }
        self.children = children;
    }

    pub fn count(&self) -> usize {
        1 + self.children.iter().map(Self::count).sum::<usize>()
    }
}

fn for_quarters<T: Send>(square: &Square, bake: impl Fn(Square) -> T + Sync) -> Vec<T> {
    let quarters = square.quarters();
    if square.level < PARALLEL_LEVELS {
        map_in_parallel(4, |index| bake(quarters[index]))
    } else {
        quarters.map(bake).into()
    }
}
