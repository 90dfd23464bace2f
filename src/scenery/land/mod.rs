//! The land, its lakes and the sea bed: a height for every place, and tiles of triangles that show it.

mod ground;
mod imagery;
mod outline;
mod square;
mod tile_meshes;
mod tile_samples;
mod tile_triangles;
mod tiles;
mod triangulation;

pub use ground::{Area, AreaKind, Cover, DYKE_M, Ground, GroundPoint, Lake, MIN_DRY_STRIP_M, Relief, Strip};
pub use imagery::{ImageFrame, Imagery, MAX_PAGES, PageLayout, PageSet};
pub use outline::Outline;
pub use square::Square;
#[cfg(feature = "import")]
pub use tile_samples::COAST_ERROR_SHARE;
pub use tile_samples::{
    GroundSample, LOWEST_DRAWN_BED_M, SAMPLES_PER_SIDE, TileSamples, mown, sample_points, sample_slot,
};
pub use tiles::{TerrainTile, TileMesh, TilingPlan};
pub use triangulation::TILE_CELLS;

use super::{Geometry, Shading, baked::Baked, map::LocalMap};
use crate::geo::EARTH_DIAMETER_M;
use glam::DVec2;
use std::sync::Arc;

pub struct Land {
    pub map: LocalMap,
    pub ground: Ground,
    /// A quadtree, whose root is the first tile. It is empty if the land is baked.
    pub tiles: Vec<TerrainTile>,
    pub baked: Option<Arc<Baked>>,
    /// The middle of the rectangle that holds it on the map, and half the size of that.
    pub middle_m: DVec2,
    pub half_size_m: DVec2,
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
            local_m
                .map(|local_m| local_m.z + local_m.truncate().length_squared() / EARTH_DIAMETER_M)
                .fold(0.0, f64::max)
        };
        Self {
            map,
            ground,
            baked: None,
            middle_m: tiles[0].centre_m.truncate(),
            half_size_m: 0.5 * tiles[0].bounds.size().truncate().as_dvec2(),
            imagery: plan.imagery,
            max_height_m: tiles.iter().map(highest_m).fold(0.0, f64::max) + 20.0,
            lowland_m: tiles.iter().filter_map(|tile| tile.lowland_m).reduce(f32::min),
            has_lakes: tiles.iter().any(|tile| matches!(tile.shading, Shading::Terrain { has_lakes: true, .. })),
            tiles,
        }
    }

    pub fn of_baked(baked: Arc<Baked>) -> Self {
        let relief = Box::new(Arc::clone(&baked));
        Self {
            map: baked.map,
            ground: Ground { relief, areas: Vec::new(), levelled: Vec::new(), walls: Vec::new() },
            tiles: Vec::new(),
            middle_m: DVec2::ZERO,
            half_size_m: DVec2::splat(0.5 * baked.archive.header.root_side_m),
            imagery: None,
            max_height_m: baked.max_height_m() + 20.0,
            lowland_m: baked.lowland_m(),
            has_lakes: baked.archive.header.has_lakes != 0,
            baked: Some(baked),
        }
    }

    pub fn has_ground_images(&self) -> bool {
        self.imagery.is_some() || self.baked.as_ref().is_some_and(|baked| baked.has_pages())
    }
}
