//! Samples the ground in one square, and makes a tile's meshes of it.

use super::{
    Ground, GroundPoint, Square,
    tiles::{TerrainPatch, TerrainTile, TileMesh},
    triangulation::{TILE_CELLS, Triangulation},
};
use crate::scenery::{
    Bounds, Geometry, Shading, Vertex,
    map::LocalMap,
    mesh::{pack_normal, pack_unit},
};
use glam::{DVec2, IVec2, Vec3, Vec4, vec3};

/// No bed is seen through more water than this, so none is drawn.
const LOWEST_DRAWN_BED_M: f32 = -12.0;
/// A tile may miss the ground by this share of the size of its cells.
const TOLERANCE_CELLS: f32 = 0.03;
/// A tile that is seen from afar has coarser meshes, each with twice the tolerance of the last. The skirts hide their gaps.
const MESHES_PER_TILE: u32 = 4;
/// A fine tile that reaches the sea has more patches, so that they can tell the shore from the water beside it.
const PATCHES_PER_SIDE: [i32; 2] = [4, 12];
const MAX_SHORE_CELL_M: f32 = 8.0;
/// A vertex holds a lake's fetch as a share of this many octaves above a metre. Mirrored in `lake.frag`.
const FETCH_OCTAVES: f32 = 20.0;

/// One triangle of a tile, or of its skirt.
struct TileTriangle {
    /// Each is a sample, and whether the corner hangs below it as part of the skirt.
    corners: [(IVec2, bool); 3],
    top_m: f32,
    is_lowland: bool,
    patch: usize,
}

#[derive(Clone, Copy, Default)]
struct GroundSample {
    height_m: f32,
    cover: Vec4,
    is_lowland: bool,
    lake_share: f32,
    fetch_m: f32,
}

/// The ground in one square, with a border of one cell for the normals.
pub struct TileSamples {
    square: Square,
    cell_m: f32,
    samples: Vec<GroundSample>,
}

impl TileSamples {
    pub fn new(ground: &Ground, square: Square) -> Self {
        let mut tile = Self { square, cell_m: (square.side_m / f64::from(TILE_CELLS)) as f32, samples: Vec::new() };
        let sample = |point: IVec2| {
            let map_m = tile.map_m(point);
            let is_drawn = |(point, _): &(GroundPoint, f64)| point.is_clear_of(LOWEST_DRAWN_BED_M.into());
            let Some((point, levelled)) = ground.terrain(map_m, 2.0 * f64::from(tile.cell_m)).filter(is_drawn) else {
                return GroundSample { height_m: LOWEST_DRAWN_BED_M, cover: Vec4::Y, ..GroundSample::default() };
            };
            let cover = ground.relief.cover(map_m, &point);
            let cover = Vec4::from(
                [cover.forest, cover.sand, cover.paving, cover.lawn].map(|share| share.clamp(0.0, 1.0) as f32),
            );
            GroundSample {
                height_m: point.height_m as f32,
                is_lowland: point.is_lowland,
                lake_share: point.lake.map_or(0.0, |lake| lake.share as f32),
                fetch_m: point.lake.map_or(0.0, |lake| lake.fetch_m as f32),
                cover: cover.lerp(Vec4::W, (2.0 * levelled as f32 - 0.6).clamp(0.0, 1.0)),
            }
        };
        tile.samples = (-1..=TILE_CELLS + 1)
            .flat_map(|y| (-1..=TILE_CELLS + 1).map(move |x| IVec2::new(x, y)))
            .map(sample)
            .collect();
        tile
    }

    fn map_m(&self, point: IVec2) -> DVec2 {
        self.square.corner_m + point.as_dvec2() * (self.square.side_m / f64::from(TILE_CELLS))
    }

    fn slot(point: IVec2) -> usize {
        ((point.y + 1) * (TILE_CELLS + 3) + point.x + 1) as usize
    }

    fn at(&self, point: IVec2) -> GroundSample {
        self.samples[Self::slot(point)]
    }

    /// The error of leaving out the sample midway between `a` and `b`. Beside the height it counts the Earth's curve,
    /// the cover, and the shore, which a small error in height moves far sideways.
    fn error_m(&self, a: IVec2, b: IVec2) -> f32 {
        let [first, middle, last] = [a, (a + b) / 2, b].map(|point| self.at(point));
        let deviation = |of: fn(GroundSample) -> f32| (of(middle) - 0.5 * (of(first) + of(last))).abs();
        let span_m = 0.5 * (b - a).as_vec2().length() * self.cell_m;
        let shore = deviation(|sample| if sample.is_lowland { 1.0 } else { sample.height_m.clamp(-1.0, 1.0) })
            + 4.0 * deviation(|sample| sample.lake_share);
        let cover = (middle.cover - 0.5 * (first.cover + last.cover)).abs().max_element();
        deviation(|sample| sample.height_m)
            + span_m * span_m / 12.76e6
            + span_m.min(60.0) * (0.05 * shore + 0.08 * cover)
    }

    /// Lowland comes first, then other land, beside its neighbours, and then what is sunken from the shallowest down.
    fn triangles(&self, triangulation: &Triangulation, tolerance_m: f32) -> Vec<TileTriangle> {
        let has_sea = self.samples.iter().any(|sample| sample.height_m < 0.0 && !sample.is_lowland);
        let patches_per_side = PATCHES_PER_SIDE[usize::from(has_sea && self.cell_m < MAX_SHORE_CELL_M)];
        let mut triangles = Vec::new();
        for [a, b, c] in triangulation.triangles(tolerance_m) {
            let top_m = Vec3::from([a, b, c].map(|corner| self.at(corner).height_m)).max_element();
            let is_lowland = [a, b, c].iter().any(|&corner| self.at(corner).is_lowland);
            // No tide covers lowland, so it counts as standing above them all.
            let top_m = if is_lowland { f32::MAX } else { top_m };
            if top_m <= LOWEST_DRAWN_BED_M {
                continue;
            }
            let patch = (a + b + c) * patches_per_side / (3 * TILE_CELLS);
            let patch = (patch.y * patches_per_side + patch.x) as usize;
            let triangle = |corners: [(IVec2, bool); 3]| TileTriangle { corners, top_m, is_lowland, patch };
            triangles.push(triangle([a, b, c].map(|corner| (corner, false))));
            // A skirt hides the gap beside a neighbour of another level.
            for (from, to) in [(a, b), (b, c), (c, a)] {
                if (from.x == to.x && from.x % TILE_CELLS == 0) || (from.y == to.y && from.y % TILE_CELLS == 0) {
                    triangles.push(triangle([(to, false), (from, false), (from, true)]));
                    triangles.push(triangle([(to, false), (from, true), (to, true)]));
                }
            }
        }
        let rank = |triangle: &TileTriangle| if triangle.is_lowland { 1.0 } else { triangle.top_m.min(0.0) };
        triangles.sort_by(|first, second| rank(second).total_cmp(&rank(first)));
        triangles
    }

    /// `page` is the bitmap of its ground image.
    pub fn tile(&self, map: &LocalMap, page: u16) -> (TerrainTile, Geometry) {
        let triangulation = Triangulation::new(|a, b| self.error_m(a, b));
        let finest_tolerance_m = TOLERANCE_CELLS * self.cell_m;
        let local_m = |point: IVec2, height_m: f32| map.local_m(map.position(self.map_m(point), height_m.into()));
        let centre_m = local_m(IVec2::splat(TILE_CELLS / 2), 0.0);
        let longest_fetch_m = self.samples.iter().map(|sample| sample.fetch_m).fold(0.0, f32::max);
        let vertex = |(point, is_hanging): (IVec2, bool)| {
            let GroundSample { is_lowland, lake_share, fetch_m, .. } = self.at(point);
            // A triangle takes its fetch from one corner, which may be ashore.
            let fetch = (if fetch_m > 0.0 { fetch_m } else { longest_fetch_m }).max(1.0).log2() / FETCH_OCTAVES;
            let rise = |step: IVec2| self.at(point + step).height_m - self.at(point - step).height_m;
            let drop_m = if is_hanging { 0.5 * self.cell_m } else { 0.0 };
            Vertex {
                position_m: (local_m(point, self.at(point).height_m - drop_m) - centre_m).as_vec3(),
                normal: pack_normal(vec3(-rise(IVec2::X), -rise(IVec2::Y), 2.0 * self.cell_m)),
                colour: self.at(point).cover.to_array().map(pack_unit),
                uv: self.map_m(point).as_vec2(),
                material: [fetch, is_lowland.into(), 0.0, lake_share].map(pack_unit),
            }
        };

        let mut geometry = Geometry::default();
        let mut vertex_indices = vec![[None; 2]; self.samples.len()];
        let mut patches =
            vec![TerrainPatch { bounds: Bounds::EMPTY, top_m: f32::MIN }; PATCHES_PER_SIDE[1].pow(2) as usize];
        let mut meshes = Vec::new();
        for tolerance_m in (0..MESHES_PER_TILE).map(|level| finest_tolerance_m * (1 << level) as f32) {
            let triangles = self.triangles(&triangulation, tolerance_m);
            let first = geometry.indices.len() as u32;
            for triangle in &triangles {
                for corner @ (point, is_hanging) in triangle.corners {
                    let index = *vertex_indices[Self::slot(point)][usize::from(is_hanging)].get_or_insert_with(|| {
                        geometry.vertices.push(vertex(corner));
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
        let error_m = if patches.is_empty() { 0.0 } else { (0.3 * triangulation.roughness).max(finest_tolerance_m) };
        let lowest_m = |is_lowland: bool| {
            let used = self.samples.iter().zip(&vertex_indices).filter(|(_, indices)| indices[0].is_some());
            used.filter(|(sample, _)| sample.is_lowland == is_lowland)
                .map(|(sample, _)| sample.height_m)
                .reduce(f32::min)
        };
        let tile = TerrainTile {
            centre_m,
            bounds: geometry.bounds(),
            error_m,
            meshes,
            shading: Shading::Terrain { page, has_lakes: self.samples.iter().any(|sample| sample.lake_share >= 0.5) },
            bottom_m: lowest_m(false).unwrap_or(f32::MAX),
            lowland_m: lowest_m(true),
            patches,
            children: 0..0,
        };
        (tile, geometry)
    }
}
