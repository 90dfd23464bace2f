//! A quadtree of terrain meshes. A budget of tiles is spent where the error is greatest.

use super::{
    Ground,
    triangulation::{TILE_CELLS, Triangulation},
};
use crate::{
    parallel::map_in_parallel,
    scenery::{
        Bounds, Geometry, Shading, Vertex,
        map::LocalMap,
        mesh::{pack_normal, pack_unit},
    },
};
use glam::{DVec2, DVec3, IVec2, Vec2, Vec3, Vec4, vec3};
use std::{collections::BinaryHeap, ops::Range};

/// No bed is seen through more water than this, so none is drawn.
const LOWEST_DRAWN_BED_M: f32 = -12.0;
/// A tile may miss the ground by this share of the size of its cells.
const TOLERANCE_CELLS: f32 = 0.03;
/// The first levels are made whatever their error, so that no islet is overlooked.
const FORCED_LEVELS: u32 = 3;
/// A tile that is seen from afar has coarser meshes, each with twice the tolerance of the last. The skirts hide their gaps.
const MESHES_PER_TILE: u32 = 4;
/// A fine tile that reaches the sea has more patches, so that they can tell the shore from the water beside it.
const PATCHES_PER_SIDE: [i32; 2] = [4, 12];
const MAX_SHORE_CELL_M: f32 = 8.0;

pub struct TilingPlan<'a> {
    /// The middle of the square to cover, on the map.
    pub centre_m: DVec2,
    pub side_m: f64,
    pub finest_cell_m: f64,
    pub max_tiles: usize,
    /// Tiles are spent more freely near here.
    pub focus_m: Option<DVec2>,
    pub shading: Shading,
    pub uv: &'a (dyn Fn(DVec2) -> Vec2 + Sync),
    pub metres_per_uv: Vec2,
}

pub struct TerrainTile {
    /// The origin of its vertices, in the axes of the map's origin.
    pub centre_m: DVec3,
    /// The bounds of the tile and all its descendants, relative to `centre_m`.
    pub bounds: Bounds,
    pub error_m: f32,
    /// Its triangulations, finest first. They share their vertices.
    meshes: Vec<TileMesh>,
    /// The height of its own lowest point.
    pub bottom_m: f32,
    /// Together these hold its own triangles, more tightly than `bounds` does.
    pub patches: Vec<TerrainPatch>,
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
    /// The triangles that lie wholly below sea level come last, the shallowest first.
    pub indices: Range<u32>,
    /// The height of the highest corner of each of those.
    sunken_tops_m: Vec<f32>,
    pub longest_edge_m: f32,
}

impl TerrainTile {
    /// The coarsest mesh that misses the tile's samples by no more than `tolerance_m`, or else the finest.
    pub fn mesh(&self, tolerance_m: f32) -> &TileMesh {
        self.meshes.iter().rfind(|mesh| mesh.tolerance_m <= tolerance_m).unwrap_or(&self.meshes[0])
    }
}

impl TileMesh {
    /// The triangles that reach above a height, and perhaps some more.
    pub fn indices_above(&self, height_m: f32) -> Range<u32> {
        let left_out = self.sunken_tops_m.len() - self.sunken_tops_m.partition_point(|&top_m| top_m > height_m);
        self.indices.start..self.indices.end - 3 * left_out as u32
    }
}

/// One triangle of a tile, or of its skirt.
struct TileTriangle {
    /// Each is a sample, and whether the corner hangs below it as part of the skirt.
    corners: [(IVec2, bool); 3],
    top_m: f32,
    patch: usize,
}

#[derive(Clone, Copy)]
struct Square {
    corner_m: DVec2,
    side_m: f64,
    level: u32,
}

#[derive(Clone, Copy)]
struct GroundSample {
    height_m: f32,
    cover: Vec4,
}

/// The ground in one square, with a border of one cell for the normals.
struct TileSamples {
    square: Square,
    cell_m: f32,
    samples: Vec<GroundSample>,
}

impl TileSamples {
    fn new(ground: &Ground, square: Square) -> Self {
        let mut tile = Self { square, cell_m: (square.side_m / f64::from(TILE_CELLS)) as f32, samples: Vec::new() };
        let sample = |point: IVec2| {
            let map_m = tile.map_m(point);
            let Some((height_m, levelled)) =
                ground.terrain_m(map_m).filter(|&(height_m, _)| height_m > LOWEST_DRAWN_BED_M.into())
            else {
                return GroundSample { height_m: LOWEST_DRAWN_BED_M, cover: Vec4::Y };
            };
            let cover = ground.relief.cover(map_m, height_m);
            let cover = Vec4::from(
                [cover.forest, cover.sand, cover.paving, cover.lawn].map(|share| share.clamp(0.0, 1.0) as f32),
            );
            GroundSample {
                height_m: height_m as f32,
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
        let shore = deviation(|sample| sample.height_m.clamp(-1.0, 1.0));
        let cover = (middle.cover - 0.5 * (first.cover + last.cover)).abs().max_element();
        deviation(|sample| sample.height_m)
            + span_m * span_m / 12.76e6
            + span_m.min(60.0) * (0.05 * shore + 0.08 * cover)
    }

    /// The land's triangles come first, beside their neighbours, and then the sunken ones from the shallowest down.
    fn triangles(&self, triangulation: &Triangulation, tolerance_m: f32) -> Vec<TileTriangle> {
        let has_sea = self.samples.iter().any(|sample| sample.height_m < 0.0);
        let patches_per_side = PATCHES_PER_SIDE[usize::from(has_sea && self.cell_m < MAX_SHORE_CELL_M)];
        let mut triangles = Vec::new();
        for [a, b, c] in triangulation.triangles(tolerance_m) {
            let top_m = Vec3::from([a, b, c].map(|corner| self.at(corner).height_m)).max_element();
            if top_m <= LOWEST_DRAWN_BED_M {
                continue;
            }
            let patch = (a + b + c) * patches_per_side / (3 * TILE_CELLS);
            let patch = (patch.y * patches_per_side + patch.x) as usize;
            let triangle = |corners: [(IVec2, bool); 3]| TileTriangle { corners, top_m, patch };
            triangles.push(triangle([a, b, c].map(|corner| (corner, false))));
            // A skirt hides the gap beside a neighbour of another level.
            for (from, to) in [(a, b), (b, c), (c, a)] {
                if (from.x == to.x && from.x % TILE_CELLS == 0) || (from.y == to.y && from.y % TILE_CELLS == 0) {
                    triangles.push(triangle([(to, false), (from, false), (from, true)]));
                    triangles.push(triangle([(to, false), (from, true), (to, true)]));
                }
            }
        }
        triangles.sort_by(|first, second| second.top_m.min(0.0).total_cmp(&first.top_m.min(0.0)));
        triangles
    }

    fn tile(&self, map: &LocalMap, plan: &TilingPlan) -> (TerrainTile, Geometry) {
        let triangulation = Triangulation::new(|a, b| self.error_m(a, b));
        let finest_tolerance_m = TOLERANCE_CELLS * self.cell_m;
        let local_m = |point: IVec2, height_m: f32| map.local_m(map.position(self.map_m(point), height_m.into()));
        let centre_m = local_m(IVec2::splat(TILE_CELLS / 2), 0.0);
        let vertex = |(point, is_hanging): (IVec2, bool)| {
            let rise = |step: IVec2| self.at(point + step).height_m - self.at(point - step).height_m;
            let drop_m = if is_hanging { 0.5 * self.cell_m } else { 0.0 };
            Vertex {
                position_m: (local_m(point, self.at(point).height_m - drop_m) - centre_m).as_vec3(),
                normal: pack_normal(vec3(-rise(IVec2::X), -rise(IVec2::Y), 2.0 * self.cell_m)),
                colour: self.at(point).cover.to_array().map(pack_unit),
                uv: (plan.uv)(self.map_m(point)),
                material: [0; 4],
            }
        };

        let mut geometry = Geometry::default();
        let mut vertex_indices = vec![[None; 2]; self.samples.len()];
        let mut patches =
            vec![TerrainPatch { bounds: Bounds::EMPTY, top_m: f32::MIN }; PATCHES_PER_SIDE[1].pow(2) as usize];
        let mut meshes = Vec::new();
        let mut bottom_m = f32::MAX;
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
                    bottom_m = bottom_m.min(self.at(point).height_m);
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
                sunken_tops_m: triangles.iter().map(|triangle| triangle.top_m).filter(|&top_m| top_m < 0.0).collect(),
            });
        }
        patches.retain(|patch| !patch.bounds.is_empty());
        let error_m = if patches.is_empty() { 0.0 } else { (0.3 * triangulation.roughness).max(finest_tolerance_m) };
        (
            TerrainTile { centre_m, bounds: geometry.bounds(), error_m, meshes, bottom_m, patches, children: 0..0 },
            geometry,
        )
    }
}

pub fn build(map: &LocalMap, ground: &Ground, plan: &TilingPlan, geometry: &mut Geometry) -> Vec<TerrainTile> {
    let mut tiles = Vec::<TerrainTile>::new();
    let mut squares = Vec::new();
    let mut split_queue = BinaryHeap::new();
    let mut pending = vec![Square { corner_m: plan.centre_m - 0.5 * plan.side_m, side_m: plan.side_m, level: 0 }];
    while !pending.is_empty() {
        for (square, (mut tile, own_geometry)) in pending
            .iter()
            .zip(map_in_parallel(pending.len(), |index| TileSamples::new(ground, pending[index]).tile(map, plan)))
        {
            let middle_m = square.corner_m + 0.5 * square.side_m;
            let remoteness = plan.focus_m.map_or(1.0, |focus_m| {
                1.0 + ((middle_m.distance(focus_m) - 0.5 * square.side_m).max(0.0) / 2500.0).powi(2)
            });
            let priority = if square.level < FORCED_LEVELS { f32::MAX } else { tile.error_m / remoteness as f32 };
            if priority > 0.0 && square.side_m / f64::from(TILE_CELLS) > plan.finest_cell_m {
                // Positive floats sort as their bits do.
                split_queue.push((priority.to_bits(), tiles.len()));
            }
            let first = geometry.append(&own_geometry).start;
            for mesh in &mut tile.meshes {
                mesh.indices = first + mesh.indices.start..first + mesh.indices.end;
            }
            tiles.push(tile);
            squares.push(*square);
        }
        pending.clear();
        while pending.len() < 32
            && tiles.len() + pending.len() + 4 <= plan.max_tiles
            && let Some((_, parent)) = split_queue.pop()
        {
            let Square { corner_m, side_m, level } = squares[parent];
            let first = tiles.len() + pending.len();
            tiles[parent].children = first..first + 4;
            let quarters = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE];
            pending.extend(quarters.map(|quarter| Square {
                corner_m: corner_m + 0.5 * side_m * quarter,
                side_m: 0.5 * side_m,
                level: level + 1,
            }));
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
