//! Makes a tile's vertices and meshes of its samples.

use super::{
    tile_samples::{TileSamples, sample_slot},
    tile_triangles::{Corner, CornerRole, PATCHES_PER_SIDE},
    tiles::{FLOORS_PER_SIDE, TerrainPatch, TerrainTile, TileMesh},
    triangulation::{TILE_CELLS, Triangulation},
};
use crate::scenery::{
    Bounds, Geometry, Shading, Vertex,
    map::LocalMap,
    mesh::{pack_normal, pack_unit},
};
use glam::{DVec2, DVec3, IVec2, Vec2, Vec3, vec3};
use std::collections::HashMap;

/// A tile may miss the ground by this share of the size of its cells.
const TOLERANCE_CELLS: f32 = 0.03;
/// A tile that is seen from afar has coarser meshes, each with twice the tolerance of the last. The skirts hide their gaps.
const MESHES_PER_TILE: u32 = 4;
/// A vertex holds a lake's fetch as a share of this many octaves above a metre. Mirrored in `lake.frag`.
const FETCH_OCTAVES: f32 = 20.0;
const FLOOR_CELLS: i32 = TILE_CELLS / FLOORS_PER_SIDE as i32;

impl TileSamples {
    /// The middle of one of the squares that the tile is divided into, at the height of its lowest sample.
    fn floor_m(&self, index: usize, map: &LocalMap, centre_m: DVec3) -> Vec3 {
        let first = FLOOR_CELLS * IVec2::new((index % FLOORS_PER_SIDE) as i32, (index / FLOORS_PER_SIDE) as i32);
        let points = (0..=FLOOR_CELLS).flat_map(|y| (0..=FLOOR_CELLS).map(move |x| first + IVec2::new(x, y)));
        let lowest_m = points.map(|point| self.at(point).height_m()).fold(f32::MAX, f32::min);
        (map.local_m(map.position(self.map_m((first + FLOOR_CELLS / 2).as_dvec2()), lowest_m.into())) - centre_m)
            .as_vec3()
    }

    fn vertex(&self, corner: Corner, map: &LocalMap, centre_m: DVec3, longest_fetch_m: f32) -> Vertex {
        let sample = self.at(corner.sample);
        let is_ashore = sample.is_ashore();
        // A triangle takes its fetch from one corner, which may be ashore.
        let fetch_m = if sample.fetch_m > 0.0 { sample.fetch_m } else { longest_fetch_m };
        let rise = |step: IVec2| {
            self.at(corner.sample + step).side_m(is_ashore) - self.at(corner.sample - step).side_m(is_ashore)
        };
        let (place, mut height_m) = self.place_of(corner);
        let map_m = self.map_m(place.as_dvec2());
        let mut normal = vec3(-rise(IVec2::X), -rise(IVec2::Y), 2.0 * self.cell_m);
        let mut uv = map_m.as_vec2();
        match corner.role {
            CornerRole::Surface => {}
            // A neighbour's coastline may lie elsewhere, so beside one the skirt reaches down to the bed.
            CornerRole::Hanging if sample.inland_m > 0.0 => height_m = height_m.min(sample.bed_m) - 0.5 * self.cell_m,
            CornerRole::Hanging => height_m -= 0.5 * self.cell_m,
            CornerRole::Wall(facing) => {
                normal = (Vec2::from(facing.map(f32::from)) / 127.0).extend(0.0);
                // This unfolds the wall, so that the ground's grain is not drawn out into streaks on it.
                uv -= normal.truncate() * height_m;
            }
        }
        let is_wall = matches!(corner.role, CornerRole::Wall(_));
        let lake_share = if is_wall { 0.0 } else { sample.lake_share };
        Vertex {
            position_m: (map.local_m(map.position(map_m, height_m.into())) - centre_m).as_vec3(),
            normal: pack_normal(normal),
            colour: sample.cover.to_array().map(pack_unit),
            uv,
            material: [fetch_m.max(1.0).log2() / FETCH_OCTAVES, sample.is_lowland.into(), 0.0, lake_share]
                .map(pack_unit),
        }
    }

    /// `page` is the bitmap of its ground image.
    pub fn tile(&self, map: &LocalMap, page: u16) -> (TerrainTile, Geometry) {
        let triangulation = Triangulation::new(|a, b| self.error_m(a, b));
        let finest_tolerance_m = TOLERANCE_CELLS * self.cell_m;
        let centre_m = map.local_m(map.position(self.map_m(DVec2::splat((TILE_CELLS / 2).into())), 0.0));
        let longest_fetch_m = self.samples.iter().map(|sample| sample.fetch_m).fold(0.0, f32::max);

        let mut geometry = Geometry::default();
        let mut at_samples = vec![[None; 2]; self.samples.len()];
        let mut on_coast = HashMap::new();
        // The first is that of what is no lowland, and the second that of what is.
        let mut lowest_m: [Option<f32>; 2] = [None; 2];
        let mut patches =
            vec![TerrainPatch { bounds: Bounds::EMPTY, top_m: f32::MIN }; PATCHES_PER_SIDE[1].pow(2) as usize];
        let mut meshes = Vec::new();
        for tolerance_m in (0..MESHES_PER_TILE).map(|level| finest_tolerance_m * (1 << level) as f32) {
            let triangles = self.triangles(&triangulation, tolerance_m);
            let first = geometry.indices.len() as u32;
            for triangle in &triangles {
                for corner in triangle.corners {
                    let known = match corner.across {
                        None => {
                            &mut at_samples[sample_slot(corner.sample)][usize::from(corner.role != CornerRole::Surface)]
                        }
                        Some(_) => on_coast.entry(corner).or_default(),
                    };
                    let index = *known.get_or_insert_with(|| {
                        let lowest_m = &mut lowest_m[usize::from(self.at(corner.sample).is_lowland)];
                        *lowest_m = Some(self.place_of(corner).1.min(lowest_m.unwrap_or(f32::MAX)));
                        geometry.vertices.push(self.vertex(corner, map, centre_m, longest_fetch_m));
                        geometry.vertices.len() as u32 - 1
                    });
                    geometry.indices.push(index);
                    if meshes.is_empty() {
                        let patch = &mut patches[triangle.patch];
                        patch.bounds =
                            patch.bounds.union(Bounds::around([geometry.vertices[index as usize].position_m]));
                        patch.top_m = patch.top_m.max(triangle.top_m);
                    }
                }
            }
            let indices = first..geometry.indices.len() as u32;
            meshes.push(TileMesh {
                tolerance_m,
                longest_edge_m: geometry.longest_edge_m(&indices),
                indices,
                lowland_triangles: triangles.iter().filter(|triangle| triangle.is_lowland).count() as u32,
                sunken_tops_m: triangles.iter().map(|triangle| triangle.top_m).filter(|&top_m| top_m < 0.0).collect(),
            });
        }
        patches.retain(|patch| !patch.bounds.is_empty());
        patches.shrink_to_fit();
        let error_m = if patches.is_empty() { 0.0 } else { (0.3 * triangulation.roughness).max(finest_tolerance_m) };
        let tile = TerrainTile {
            centre_m,
            bounds: geometry.bounds(),
            error_m,
            meshes,
            shading: Shading::Terrain { page, has_lakes: self.samples.iter().any(|sample| sample.lake_share >= 0.5) },
            bottom_m: lowest_m[0].unwrap_or(f32::MAX),
            lowland_m: lowest_m[1],
            patches,
            floors_m: std::array::from_fn(|index| self.floor_m(index, map, centre_m)),
            floor_radius_m: 0.5 * FLOOR_CELLS as f32 * self.cell_m,
            children: 0..0,
        };
        (tile, geometry)
    }
}
