//! The sea's mesh: nested square levels of doubling cell size, and a rim out to the horizon.
//!
//! The triangles are built once and shared by all levels. A level follows the eye in whole cells, so its
//! vertices always stand on the same points of the sea and nothing swims.

use crate::geo::horizon_distance_m;
use glam::{DVec2, IVec2, Vec2};
use std::ops::Range;

pub const MAX_LEVELS: usize = 14;
pub const RIM_RINGS: i32 = 6;
const FINEST_CELL_M: f64 = 0.25;
/// A level's side is cut into this many blocks; the inner half of them is the hole for the next finer level.
const BLOCKS_ACROSS: i32 = 8;

/// Triangles that are culled together.
pub struct Block {
    pub indices: Range<u32>,
    /// In cells from the level's centre.
    pub min: Vec2,
    pub max: Vec2,
    /// Drawn only by the finest level.
    pub in_hole: bool,
}

pub struct Mesh {
    /// Cells from a level's centre to its edge.
    pub half_cells: i32,
    /// x and y in cells, and for the rim the ring's number.
    pub vertices: Vec<[f32; 3]>,
    pub indices: Vec<u32>,
    /// Nearest the centre first, so that near crests hide what lies behind them early.
    pub blocks: Vec<Block>,
    pub rim: Range<u32>,
}

impl Mesh {
    /// `half_cells` is a multiple of 4.
    pub fn new(half_cells: i32) -> Self {
        let mut mesh = Self { half_cells, vertices: Vec::new(), indices: Vec::new(), blocks: Vec::new(), rim: 0..0 };
        // One spare row and column: the coarser level's hole may lie a cell lower than this level's centre.
        let (low, high) = (-half_cells - 1, half_cells);
        mesh.vertices.extend((low..=high).flat_map(|y| (low..=high).map(move |x| [x as f32, y as f32, 0.0])));
        let vertex = |cell: IVec2| ((cell.y - low) * (high - low + 1) + cell.x - low) as u32;
        let edge = |block: i32| if block == 0 { low } else { -half_cells + block * 2 * half_cells / BLOCKS_ACROSS };

        let mut blocks: Vec<IVec2> =
            (0..BLOCKS_ACROSS * BLOCKS_ACROSS).map(|n| IVec2::new(n % BLOCKS_ACROSS, n / BLOCKS_ACROSS)).collect();
        blocks.sort_by_key(|block| (2 * block + 1 - BLOCKS_ACROSS).length_squared());
        for block in blocks {
            let (min, max) = (block.map(edge), (block + 1).map(edge));
            let mut cells: Vec<IVec2> =
                (min.y..max.y).flat_map(|y| (min.x..max.x).map(move |x| IVec2::new(x, y))).collect();
            cells.sort_by_key(|cell| (2 * cell + 1).length_squared());
            let first = mesh.indices.len() as u32;
            for cell in cells {
                mesh.push_quad([IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y].map(|corner| vertex(cell + corner)));
            }
            let in_hole = min.min_element() >= -half_cells / 2 && max.max_element() <= half_cells / 2;
            mesh.blocks.push(Block {
                indices: first..mesh.indices.len() as u32,
                min: min.as_vec2(),
                max: max.as_vec2(),
                in_hole,
            });
        }
        mesh.add_rim();
        mesh
    }

    fn push_quad(&mut self, [a, b, c, d]: [u32; 4]) {
        self.indices.extend([a, b, c, a, c, d]);
    }

    /// Spokes from every second vertex on the edge of the coarsest level.
    fn add_rim(&mut self) {
        let half = self.half_cells;
        let side = (-half..half).step_by(2).map(|along| IVec2::new(half, along));
        let turns = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
        let spokes: Vec<IVec2> = turns.iter().flat_map(|turn| side.clone().map(|foot| turn.rotate(foot))).collect();
        let (first_vertex, first_index) = (self.vertices.len(), self.indices.len() as u32);
        for ring in 0..=RIM_RINGS {
            self.vertices.extend(spokes.iter().map(|foot| [foot.x as f32, foot.y as f32, ring as f32]));
        }
        let vertex = |ring: usize, spoke: usize| (first_vertex + ring * spokes.len() + spoke % spokes.len()) as u32;
        for ring in 0..RIM_RINGS as usize {
            for spoke in 0..spokes.len() {
                self.push_quad([(0, 0), (1, 0), (1, 1), (0, 1)].map(|(out, on)| vertex(ring + out, spoke + on)));
            }
        }
        self.rim = first_index..self.indices.len() as u32;
    }
}

/// Where one level stands. Lengths are in sea coordinates from `Placement::anchor_m`, and are whole
/// multiples of a power of two, so that f32 holds them exactly and neighbouring levels meet without a crack.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub cell_m: f32,
    pub centre_m: Vec2,
    /// The middle of the hole that this level fills.
    pub hole_centre_m: Vec2,
}

pub struct Placement {
    pub anchor_m: DVec2,
    /// Finest first; never empty.
    pub levels: heapless::Vec<Level, MAX_LEVELS>,
}

impl Placement {
    /// Levels reach out to `reach_m`, as far as the horizon allows. Higher up, the finest ones are left out.
    pub fn new(half_cells: i32, eye_m: DVec2, height_m: f64, reach_m: f64, earth_radius_m: f64) -> Self {
        let half_cells = f64::from(half_cells);
        let mut cell_m = (height_m / half_cells).log2().ceil().exp2().max(FINEST_CELL_M);
        let snap = |cell_m: f64| (eye_m / cell_m).floor() * cell_m;
        let anchor_m = snap(cell_m);
        let mut levels = heapless::Vec::new();
        loop {
            let [centre_m, hole_centre_m] = [cell_m, 2.0 * cell_m].map(|step_m| (snap(step_m) - anchor_m).as_vec2());
            let _ = levels.push(Level { cell_m: cell_m as f32, centre_m, hole_centre_m });
            let half_m = half_cells * cell_m;
            if levels.is_full() || half_m >= reach_m || 4.0 * half_m > horizon_distance_m(height_m, earth_radius_m) {
                return Self { anchor_m, levels };
            }
            cell_m *= 2.0;
        }
    }
}
