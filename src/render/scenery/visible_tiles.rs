//! Walks the terrain's quadtree for the tiles that a view needs.

use super::paging::Pager;
use crate::{
    gpu::Area,
    render::camera::Camera,
    scenery::{
        Bounds, Land, TerrainTile, TileMesh,
        baked::{TERRAIN_ROOT, TileContent},
    },
};
use glam::Affine3A;

/// Terrain may err by this many times as much as models.
pub const TERRAIN_ERROR_RATIO: f32 = 1.5;
/// A tile's mesh may use this share of the error that is allowed. The rest is for what lies between its samples.
const MESH_ERROR_SHARE: f32 = 0.8;

pub struct PlacedTile<'a> {
    pub tile: &'a TerrainTile,
    pub mesh: &'a TileMesh,
    pub to_eye: Affine3A,
    /// They are in the eye's space.
    pub bounds: Bounds,
}

impl PlacedTile<'_> {
    /// The part of the screen that each patch in view can cover, and the height of its top.
    pub fn patch_areas(&self, camera: &Camera) -> impl Iterator<Item = (Area, f32)> {
        // A coarser mesh may bulge out of the patches by its tolerance.
        let area_of = |bounds: Bounds| {
            let bounds = bounds.expanded(self.mesh.tolerance_m);
            if camera.sees(&bounds.transformed(&self.to_eye)) {
                camera.area_of(&bounds, &self.to_eye)
            } else {
                Area::default()
            }
        };
        let areas = self.tile.patches.iter().map(move |patch| (area_of(patch.bounds), patch.top_m));
        areas.filter(|(area, _)| !area.is_empty())
    }
}

/// The tiles in view and within `reach_m`, nearest first, each fine enough to err by no more than `error_rad`.
pub fn visible_tiles<'a>(
    land: &'a Land,
    pager: Option<&'a Pager>,
    camera: &'a Camera,
    error_rad: f32,
    reach_m: f32,
) -> impl Iterator<Item = PlacedTile<'a>> {
    let origin = &land.map.origin;
    let rotation = camera.place(origin).matrix3;
    let place = move |(_, content): (_, &'a TileContent)| {
        let TileContent::Terrain(tile) = content else { return None };
        let translation = camera.locate(origin.ecef_m + origin.to_ecef * tile.centre_m).into();
        let to_eye = Affine3A { matrix3: rotation, translation };
        let bounds = Some(tile.bounds).filter(|bounds| !bounds.is_empty())?.transformed(&to_eye);
        let mesh = tile.mesh(MESH_ERROR_SHARE * error_rad * bounds.distance_from_origin());
        Some(PlacedTile { tile, mesh, to_eye, bounds })
    };
    let drawn =
        move |pager: &'a Pager| pager.drawn(TERRAIN_ROOT, pager.view(camera, error_rad / TERRAIN_ERROR_RATIO), reach_m);
    pager.into_iter().flat_map(drawn).filter_map(place).chain(unpaged_tiles(land, camera, error_rad, reach_m))
}

fn unpaged_tiles<'a>(
    land: &'a Land,
    camera: &'a Camera,
    error_rad: f32,
    reach_m: f32,
) -> impl Iterator<Item = PlacedTile<'a>> {
    let origin = &land.map.origin;
    let rotation = camera.place(origin).matrix3;
    let mut pending = heapless::Vec::<usize, 128>::from_array([0]);
    std::iter::from_fn(move || {
        loop {
            let tile = land.tiles.get(pending.pop()?)?;
            let translation = camera.locate(origin.ecef_m + origin.to_ecef * tile.centre_m).into();
            let to_eye = Affine3A { matrix3: rotation, translation };
            let bounds = tile.bounds.transformed(&to_eye);
            let distance_m = bounds.distance_from_origin();
            if tile.bounds.is_empty() || distance_m >= reach_m || !camera.sees(&bounds) {
                continue;
            }
            let is_leaf = tile.children.is_empty() || pending.len() + 4 > pending.capacity();
            if is_leaf || tile.error_m <= error_rad * distance_m {
                let mesh = tile.mesh(MESH_ERROR_SHARE * error_rad * distance_m);
                return Some(PlacedTile { tile, mesh, to_eye, bounds });
            }
            // The quarters lie south-west, south-east, north-west and north-east.
            let nearest = usize::from(translation.x < 0.0) + 2 * usize::from(translation.y < 0.0);
            pending.extend((0..4).rev().map(|further| tile.children.start + (nearest ^ further)));
        }
    })
}
