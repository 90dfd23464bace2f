//! The land and the sea's bed: a height for every place, and tiles of triangles that show it.

mod ground;
mod tiles;
mod triangulation;

pub use ground::{Cover, Ground, Relief, Strip};
pub use tiles::{Plan, Tile};

use super::{Finish, Geometry, map::Map};
use glam::Vec2;

pub struct Land {
    pub map: Map,
    pub ground: Ground,
    /// A tree whose root is the first.
    pub tiles: Vec<Tile>,
    pub finish: Finish,
    pub metres_per_uv: Vec2,
}

impl Land {
    pub fn new(map: Map, ground: Ground, plan: &Plan, geometry: &mut Geometry) -> Self {
        let tiles = tiles::build(&map, &ground, plan, geometry);
        Self { map, ground, tiles, finish: plan.finish, metres_per_uv: plan.metres_per_uv }
    }
}
