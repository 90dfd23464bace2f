//! The land, its lakes and the sea bed: a height for every place, and tiles of triangles that show it.

mod ground;
mod imagery;
mod outline;
mod square;
mod tile_samples;
mod tiles;
mod triangulation;

pub use ground::{Area, AreaKind, Cover, DYKE_M, Ground, GroundPoint, Lake, MIN_DRY_STRIP_M, Relief, Strip};
pub use imagery::{ImageFrame, Imagery, MAX_PAGES, PageSet};
pub use outline::Outline;
pub use square::Square;
pub use tiles::{TerrainTile, TileMesh, TilingPlan};

use super::{Geometry, Shading, map::LocalMap};

pub struct Land {
    pub map: LocalMap,
    pub ground: Ground,
    /// A quadtree, whose root is the first tile.
    pub tiles: Vec<TerrainTile>,
    pub imagery: Option<Imagery>,
    /// An upper bound on the terrain's height above sea level.
    pub max_height_m: f64,
    /// The height of the lowest lowland, if there is any.
    pub lowland_m: Option<f32>,
    pub has_lakes: bool,
}

impl Land {
    pub fn new(map: LocalMap, ground: Ground, plan: TilingPlan, geometry: &mut Geometry) -> Self {
        let tiles = tiles::build(&map, &ground, &plan, geometry);
        let highest_m = |tile: &TerrainTile| {
            let indices = &tile.mesh(0.0).indices;
            let vertices = geometry.indices[indices.start as usize..indices.end as usize]
                .iter()
                .map(|&index| &geometry.vertices[index as usize]);
            let local_m = vertices.map(|vertex| tile.centre_m + vertex.position_m.as_dvec3());
            local_m.map(|local_m| local_m.z + local_m.truncate().length_squared() / 12.7e6).fold(0.0, f64::max)
        };
        Self {
            map,
            ground,
            imagery: plan.imagery,
            max_height_m: tiles.iter().map(highest_m).fold(0.0, f64::max) + 20.0,
            lowland_m: tiles.iter().filter_map(|tile| tile.lowland_m).reduce(f32::min),
            has_lakes: tiles.iter().any(|tile| matches!(tile.shading, Shading::Terrain { has_lakes: true, .. })),
            tiles,
        }
    }
}
