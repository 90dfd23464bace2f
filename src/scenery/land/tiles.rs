//! A quadtree of terrain meshes. A budget of tiles is spent where the error is greatest.

use super::{Ground, Imagery, Square, tile_samples::TileSamples};
use crate::{
    parallel::map_in_parallel,
    scenery::{Bounds, Geometry, Shading, map::LocalMap},
};
use glam::{DVec2, DVec3, Vec3};
use std::{collections::BinaryHeap, ops::Range};

/// The first levels are made whatever their error, so that no islet is overlooked.
const FORCED_LEVELS: u32 = 3;
/// A texel of a ground image counts as an error of this share of its size.
const TEXEL_ERROR_SHARE: f64 = 0.7;

pub(super) const FLOORS_PER_SIDE: usize = 4;

pub struct TilingPlan {
    pub root: Square,
    pub finest_cell_m: f64,
    pub max_tiles: usize,
    /// Tiles are spent more freely near here.
    pub focus_m: Option<DVec2>,
    pub imagery: Option<Imagery>,
}

pub struct TerrainTile {
    /// The origin of its vertices, in the axes of the map's origin.
    pub centre_m: DVec3,
    /// The bounds of the tile and all its descendants, relative to `centre_m`.
    pub bounds: Bounds,
    pub error_m: f32,
    /// Its triangulations, finest first. They share their vertices.
    pub(super) meshes: Vec<TileMesh>,
    pub shading: Shading,
    /// The height of its own lowest point that is no lowland, and of the lowest that is.
    pub bottom_m: f32,
    pub lowland_m: Option<f32>,
    /// Together these hold its own triangles, more tightly than `bounds` does.
    pub patches: Vec<TerrainPatch>,
    /// The centres of level discs that lie wholly under its surface, from `centre_m`, and their radius.
    pub floors_m: [Vec3; FLOORS_PER_SIDE * FLOORS_PER_SIDE],
    pub floor_radius_m: f32,
    pub children: Range<usize>,
}

#[derive(Clone, Copy)]
pub struct TerrainPatch {
    pub bounds: Bounds,
    /// The height of its highest point.
    pub top_m: f32,
}

pub struct TileMesh {
    pub tolerance_m: f32,
    /// Lowland's triangles come first. Those that lie wholly under the sea come last, the shallowest first.
    pub indices: Range<u32>,
    pub(super) lowland_triangles: u32,
    /// The height of the highest corner of each triangle under the sea.
    pub(super) sunken_tops_m: Vec<f32>,
    pub longest_edge_m: f32,
}

impl TerrainTile {
    /// Call it when its indices have been put this far into a buffer.
    pub fn shift_indices(&mut self, by: u32) {
        for mesh in &mut self.meshes {
            mesh.indices = by + mesh.indices.start..by + mesh.indices.end;
        }
    }

    /// The coarsest mesh that misses the tile's samples by no more than `tolerance_m`, or else the finest.
    pub fn mesh(&self, tolerance_m: f32) -> &TileMesh {
        self.meshes.iter().rfind(|mesh| mesh.tolerance_m <= tolerance_m).unwrap_or(&self.meshes[0])
    }
}

impl TileMesh {
    pub fn lowland_indices(&self) -> Range<u32> {
        self.indices.start..self.indices.start + 3 * self.lowland_triangles
    }

    /// The other triangles that reach above a height, and perhaps some more.
    pub fn indices_above(&self, height_m: f32) -> Range<u32> {
        let left_out = self.sunken_tops_m.len() - self.sunken_tops_m.partition_point(|&top_m| top_m > height_m);
        self.lowland_indices().end..self.indices.end - 3 * left_out as u32
    }
}

pub fn build(map: &LocalMap, ground: &Ground, plan: &TilingPlan, geometry: &mut Geometry) -> Vec<TerrainTile> {
    let mut tiles = Vec::<TerrainTile>::new();
    let mut squares = Vec::<Square>::new();
    let mut split_queue = BinaryHeap::new();
    let mut pending = vec![plan.root];
    let tile_of = |square: Square| {
        let page = plan.imagery.as_ref().map_or(0, |imagery| imagery.bitmap_of(&square));
        TileSamples::of_ground(ground, square).tile(map, page)
    };
    while !pending.is_empty() {
        for (square, (mut tile, own_geometry)) in
            pending.iter().zip(map_in_parallel(pending.len(), |index| tile_of(pending[index])))
        {
            let middle_m = square.centre_m();
            let remoteness = plan.focus_m.map_or(1.0, |focus_m| {
                1.0 + ((middle_m.distance(focus_m) - 0.5 * square.side_m).max(0.0) / 2500.0).powi(2)
            });
            let texel_m = plan.imagery.as_ref().and_then(|imagery| imagery.refinable_texel_m(square));
            let texel_m = texel_m.filter(|_| !tile.patches.is_empty());
            tile.error_m = tile.error_m.max((TEXEL_ERROR_SHARE * texel_m.unwrap_or(0.0)) as f32);
            let is_forced = square.level < FORCED_LEVELS || texel_m.is_some();
            let priority = if is_forced { f32::MAX } else { tile.error_m / remoteness as f32 };
            if priority > 0.0 && (square.cell_m() > plan.finest_cell_m || texel_m.is_some()) {
                // Positive floats sort as their bits do.
                split_queue.push((priority.to_bits(), tiles.len()));
            }
            tile.shift_indices(geometry.append(&own_geometry).start);
            tiles.push(tile);
            squares.push(*square);
        }
        pending.clear();
        while pending.len() < 32
            && tiles.len() + pending.len() + 4 <= plan.max_tiles
            && let Some((_, parent)) = split_queue.pop()
        {
            let first = tiles.len() + pending.len();
            tiles[parent].children = first..first + 4;
            pending.extend(squares[parent].quarters());
        }
    }
    for parent in (0..tiles.len()).rev() {
        for child in tiles[parent].children.clone() {
            let TerrainTile { bounds, centre_m, error_m, .. } = tiles[child];
            let parent = &mut tiles[parent];
            let shift_m = (centre_m - parent.centre_m).as_vec3();
            parent.bounds = parent.bounds.union(Bounds { min: bounds.min + shift_m, max: bounds.max + shift_m });
            parent.error_m = parent.error_m.max(error_m);
        }
    }
    tiles
}
