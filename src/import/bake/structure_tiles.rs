//! Bakes the structures' quadtree. Each tile holds all that stands in its square, drawn no finer than its size needs.

use super::{BakedTile, for_quarters};
use crate::{
    import::structures::Structure,
    scenery::{
        Bounds,
        baked::{Footing, MAX_BLOCK_BYTES, MAX_LEVEL, MAX_LIGHTS_PER_BLOCK, StructureBlock},
        land::Square,
        map::LocalMap,
        mesh_builder::MeshBuilder,
    },
};
use glam::Vec3;

/// A tile no wider than this holds its structures in full, unless they are too many.
const MAX_LEAF_M: f64 = 200.0;
const MAX_LEAF_STRUCTURES: usize = 3000;
/// Even in full, what is smaller than this is left out.
const LEAF_ERROR_M: f32 = 0.15;
/// A larger tile leaves out what is smaller than its side over this.
const SIDE_PER_ERROR: f64 = 420.0;
/// In a tile with a larger error than this, a lamp is only a point of light.
const MAX_LAMP_ERROR_M: f32 = 5.0;
/// A light is kept in a tile as long as it is this bright at the distance where the tile is first drawn, in which a
/// metre of error spans this angle.
const FAINTEST_LX: f32 = 1e-7;
const USUAL_PIXEL_RAD: f32 = 0.001;

/// Draws the structures into a block, from the tile's centre. It gives `None` if the block would be too large.
fn draw(
    structures: &[&Structure],
    square: &Square,
    error_m: f32,
    map: &LocalMap,
    tile: &BakedTile,
) -> Option<(Vec<u8>, Bounds)> {
    let mut bounds = Bounds::EMPTY;
    let mut place = |point_m: &mut Vec3| {
        let position = map.position(square.centre_m() + point_m.truncate().as_dvec2(), point_m.z.into());
        *point_m = (map.local_m(position) - tile.centre_m.as_dvec3()).as_vec3();
        bounds = bounds.union(Bounds::around([*point_m]));
    };
    let mut lights_left = MAX_LIGHTS_PER_BLOCK;
    let groups = Footing::ALL.map(|footing| {
        let (mut meshes, mut lights) = MeshBuilder::meshes(error_m, |builder| {
            for structure in
                structures.iter().filter(|structure| structure.footing == footing && structure.size_m >= error_m)
            {
                builder.at((structure.at_m - square.centre_m()).as_vec2().extend(0.0), 0.0, &structure.draw);
            }
        });
        let faintest_cd = FAINTEST_LX * (error_m / USUAL_PIXEL_RAD).powi(2);
        lights.retain(|light| light.intensity_cd.max_element() > faintest_cd);
        if error_m > MAX_LAMP_ERROR_M {
            // From afar a lamp is seen from the side, where it gives next to nothing.
            lights.retain(|light| light.lamp.is_none());
        }
        lights.sort_by(|a, b| b.intensity_cd.max_element().total_cmp(&a.intensity_cd.max_element()));
        lights.truncate(lights_left);
        lights_left -= lights.len();
        lights.iter_mut().for_each(|light| place(&mut light.position_m));
        meshes.values_mut().flat_map(|mesh| &mut mesh.vertices).for_each(|vertex| place(&mut vertex.position_m));
        (meshes, lights)
    });
    let bytes: usize = groups.iter().flat_map(|(meshes, _)| meshes.values()).map(|mesh| mesh.bytes()).sum();
    (bytes < MAX_BLOCK_BYTES / 8)
        .then(|| (if bounds.is_empty() { Vec::new() } else { StructureBlock::encode(&groups) }, bounds))
}

pub fn bake_structures(structures: &[&Structure], square: Square, map: &LocalMap) -> BakedTile {
    let mut tile = BakedTile::empty(map, &square);
    if structures.is_empty() {
        return tile;
    }
    let is_leaf = square.level == MAX_LEVEL
        || (square.side_m <= MAX_LEAF_M && structures.len() <= MAX_LEAF_STRUCTURES)
        || square.side_m < 20.0;
    tile.error_m = if is_leaf { LEAF_ERROR_M } else { (square.side_m / SIDE_PER_ERROR) as f32 };
    // A tile that would be too large to be read in one go is drawn more coarsely.
    (tile.block, tile.bounds) = loop {
        match draw(structures, &square, tile.error_m, map, &tile) {
            Some(drawn) => break drawn,
            None => tile.error_m *= 1.5,
        }
    };
    if !is_leaf {
        let children = for_quarters(&square, |quarter| {
            let is_inside = |structure: &&Structure| {
                let beyond = structure.at_m.cmpge(square.centre_m());
                [beyond.x, beyond.y] == quarter.index.map(|index| index % 2 == 1)
            };
            bake_structures(&structures.iter().copied().filter(is_inside).collect::<Vec<_>>(), quarter, map)
        });
        tile.adopt(children);
    }
    tile
}
