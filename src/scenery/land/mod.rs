//! The land and the sea bed: a height for every place, and tiles of triangles that show it.

mod ground;
mod tiles;
mod triangulation;

pub use ground::{Cover, Ground, Relief, Strip};
pub use tiles::{TerrainTile, TileMesh, TilingPlan};

use super::{Geometry, Shading, map::LocalMap};
use glam::Vec2;

pub struct Land {
    pub map: LocalMap,
    pub ground: Ground,
    /// A quadtree, whose root is the first tile.
    pub tiles: Vec<TerrainTile>,
    pub shading: Shading,
    pub metres_per_uv: Vec2,
    /// An upper bound on the terrain's height above sea level.
    pub max_height_m: f64,
}

impl Land {
    pub fn new(map: LocalMap, ground: Ground, plan: &TilingPlan, geometry: &mut Geometry) -> Self {
        let tiles = tiles::build(&map, &ground, plan, geometry);
        let highest_m = |tile: &TerrainTile| {
            let indices = &tile.mesh(0.0).indices;
            let vertices = geometry.indices[indices.start as usize..indices.end as usize]
                .iter()
                .map(|&index| &geometry.vertices[index as usize]);
            let local_m = vertices.map(|vertex| tile.centre_m + vertex.position_m.as_dvec3());
            local_m.map(|local_m| local_m.z + local_m.truncate().length_squared() / 12.7e6).fold(0.0, f64::max)
        };
        let top_m = tiles.iter().map(highest_m).fold(0.0, f64::max) + 20.0;
        Self { map, ground, tiles, shading: plan.shading, metres_per_uv: plan.metres_per_uv, max_height_m: top_m }
    }
}
