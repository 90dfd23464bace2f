//! The triangles of a tile at one tolerance: cut along the coastline, with walls there and skirts at the tile's edges.

use super::{
    tile_samples::{LOWEST_DRAWN_BED_M, TileSamples},
    triangulation::{TILE_CELLS, Triangulation},
};
use glam::{IVec2, Vec2};

/// A fine tile that reaches the sea has more patches, so that they can tell the shore from the water beside it.
pub const PATCHES_PER_SIDE: [i32; 2] = [4, 12];
const MAX_SHORE_CELL_M: f32 = 8.0;
const MIN_WALL_M: f32 = 0.02;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum CornerRole {
    Surface,
    /// It hangs below the surface, as part of a skirt.
    Hanging,
    /// It is part of a wall that faces this way, east and north, in 127ths.
    Wall([i8; 2]),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Corner {
    pub sample: IVec2,
    /// Where the corner lies on the coastline, this is the sample on the other side of that.
    pub across: Option<IVec2>,
    pub role: CornerRole,
}

pub struct TileTriangle {
    pub corners: [Corner; 3],
    pub top_m: f32,
    pub is_lowland: bool,
    pub patch: usize,
}

impl Corner {
    fn as_role(self, role: CornerRole) -> Self {
        Self { role, ..self }
    }
}

impl TileSamples {
    /// A corner's column and row, and its height.
    pub(super) fn place_of(&self, corner: Corner) -> (Vec2, f32) {
        let own = self.at(corner.sample);
        let Some(across) = corner.across else { return (corner.sample.as_vec2(), own.height_m()) };
        // Both sides work from the land, so that they agree to the last bit.
        let ends = if own.is_ashore() { [corner.sample, across] } else { [across, corner.sample] };
        let [land, sea] = ends.map(|end| self.at(end));
        let share = land.inland_m / (land.inland_m - sea.inland_m);
        let [bed_m, land_m] =
            [false, true].map(|side| land.side_m(side) + share * (sea.side_m(side) - land.side_m(side)));
        let place = ends[0].as_vec2() + share * (ends[1] - ends[0]).as_vec2();
        (place, if own.is_ashore() { land_m } else { bed_m.min(land_m) })
    }

    /// The part of a triangle that lies on one side of the coastline.
    fn part(&self, [a, b, c]: [IVec2; 3], is_ashore: bool) -> heapless::Vec<Corner, 4> {
        let is_inside = |point: IVec2| self.at(point).is_ashore() == is_ashore;
        let corner = |sample: IVec2, across: Option<IVec2>| Corner { sample, across, role: CornerRole::Surface };
        let along = |(from, to): (IVec2, IVec2)| match (is_inside(from), is_inside(to)) {
            (true, true) => [Some(corner(from, None)), None],
            (true, false) => [Some(corner(from, None)), Some(corner(from, Some(to)))],
            (false, true) => [Some(corner(to, Some(from))), None],
            (false, false) => [None; 2],
        };
        [(a, b), (b, c), (c, a)].into_iter().flat_map(along).flatten().collect()
    }

    /// The top and the bottom corners of what hangs from an edge: a wall at the coastline, or a skirt that hides the
    /// gap beside a neighbour of another level.
    fn hanging_from(&self, edge: [Corner; 2]) -> Option<[[Corner; 2]; 2]> {
        let [(from, from_m), (to, to_m)] = edge.map(|corner| self.place_of(corner));
        if let [Some(first), Some(last)] = edge.map(|corner| corner.across) {
            let role = CornerRole::Wall(((from - to).perp().normalize_or_zero() * 127.0).to_array().map(|n| n as i8));
            let feet = [(first, edge[0]), (last, edge[1])].map(|(sample, top)| Corner {
                sample,
                across: Some(top.sample),
                role,
            });
            let height_m = (from_m - self.place_of(feet[0]).1).max(to_m - self.place_of(feet[1]).1);
            return (height_m > MIN_WALL_M).then(|| [edge.map(|corner| corner.as_role(role)), feet]);
        }
        let is_on_border = |axis: usize| from[axis] == to[axis] && from[axis] % TILE_CELLS as f32 == 0.0;
        (is_on_border(0) || is_on_border(1)).then(|| [edge, edge.map(|corner| corner.as_role(CornerRole::Hanging))])
    }

    /// Lowland comes first, then other land, beside its neighbours, and then what is sunken from the shallowest down.
    pub(super) fn triangles(&self, triangulation: &Triangulation, tolerance_m: f32) -> Vec<TileTriangle> {
        let has_sea = self.samples.iter().any(|sample| sample.height_m() < 0.0 && !sample.is_lowland);
        let patches_per_side = PATCHES_PER_SIDE[usize::from(has_sea && self.cell_m < MAX_SHORE_CELL_M)];
        let mut triangles = Vec::new();
        for whole @ [a, b, c] in triangulation.triangles(tolerance_m) {
            let patch = (a + b + c) * patches_per_side / (3 * TILE_CELLS);
            let patch = (patch.y * patches_per_side + patch.x) as usize;
            for part in [true, false].map(|is_ashore| self.part(whole, is_ashore)) {
                let is_lowland = part.iter().any(|corner| self.at(corner.sample).is_lowland);
                let top_m = part.iter().map(|&corner| self.place_of(corner).1).fold(f32::MIN, f32::max);
                // No tide covers lowland, so it counts as standing above them all.
                let top_m = if is_lowland { f32::MAX } else { top_m };
                if top_m <= LOWEST_DRAWN_BED_M {
                    continue;
                }
                let mut add = |corners: [Corner; 3]| triangles.push(TileTriangle { corners, top_m, is_lowland, patch });
                (2..part.len()).for_each(|last| add([part[0], part[last - 1], part[last]]));
                let edges = (0..part.len()).map(|first| [part[first], part[(first + 1) % part.len()]]);
                for [[from, to], [below_from, below_to]] in edges.filter_map(|edge| self.hanging_from(edge)) {
                    add([to, from, below_from]);
                    add([to, below_from, below_to]);
                }
            }
        }
        let rank = |triangle: &TileTriangle| if triangle.is_lowland { 1.0 } else { triangle.top_m.min(0.0) };
        triangles.sort_by(|first, second| rank(second).total_cmp(&rank(first)));
        triangles
    }
}
