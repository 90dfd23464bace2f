//! Stacks of forty-foot containers. From afar a stack is one box with a bitmap; close up each container is its own.

use super::bitmaps::{CONTAINER_DOORS_UV, CONTAINER_FRONT_UV, CONTAINER_ROOF_UV, CONTAINER_SIDE_UV};
use super::lettering::write_upright;
use crate::{
    random::{Rng, hash_at},
    scenery::{
        mesh_builder::MeshBuilder,
        paint::Paint,
        patterns::{CONTAINER_FACES_BITMAP, CONTAINERS_BITMAP, container_rgb},
    },
};
use glam::{UVec2, Vec2, Vec3, uvec2, vec2, vec3};

const SIZE_M: Vec3 = vec3(12.2, 2.44, 2.6);
/// The bitmap of far stacks has this many containers each way.
const CELLS: u32 = 16;
const OWNERS: [&str; 5] = ["NORLINE", "OKAPI", "TRIDEX", "HALCYON", "BOREAS"];

/// Its containers lie along x.
pub struct Stack {
    /// Its minimum in each axis.
    pub corner: Vec3,
    pub rows: u32,
    pub tiers: u32,
    /// The cell of the bitmap that colours its first row's lowest container. Rows run right from there, and tiers up.
    pub first_cell: UVec2,
}

pub fn random_cell(rng: &mut Rng) -> UVec2 {
    vec2(rng.between(0.0, CELLS as f32), rng.between(0.0, CELLS as f32)).as_uvec2()
}

/// A stack as one box. `corner` is its minimum in each axis.
pub fn container_stack(builder: &mut MeshBuilder, corner: Vec3, rows: u32, tiers: u32, rng: &mut Rng) {
    Stack { corner, rows, tiers, first_cell: random_cell(rng) }.draw_as_one(builder);
}

/// The faces of a box, each anticlockwise from its lower left corner: starboard, port, top, after end, forward end.
fn faces(min: Vec3, max: Vec3) -> [[Vec3; 4]; 5] {
    let corner = |index: u8| Vec3::select(glam::BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0), max, min);
    [[0, 1, 5, 4], [3, 2, 6, 7], [4, 5, 7, 6], [2, 0, 4, 6], [1, 3, 7, 5]].map(|face| face.map(corner))
}

impl Stack {
    pub fn draw_as_one(&self, builder: &mut MeshBuilder) {
        let size = vec3(1.0, self.rows as f32, self.tiers as f32);
        let [starboard, port, mut top, after, forward] = faces(self.corner, self.corner + SIZE_M * size);
        top.rotate_left(1);
        // Each face begins at such a cell, and runs such a way, that a container has one colour all round.
        let layouts = [
            (starboard, vec2(0.0, 0.0), vec2(SIZE_M.x, SIZE_M.z)),
            (port, vec2(size.y - 1.0, 0.0), vec2(SIZE_M.x, SIZE_M.z)),
            (top, vec2(0.0, 1.0 - size.z), vec2(SIZE_M.y, SIZE_M.x)),
            (after, vec2(size.y, 0.0), vec2(-SIZE_M.y, SIZE_M.z)),
            (forward, vec2(0.0, 0.0), vec2(SIZE_M.y, SIZE_M.z)),
        ];
        for (face, cell, cell_m) in layouts {
            let start_uv = (self.first_cell.as_vec2() + cell + Vec2::Y) / CELLS as f32;
            let paint = Paint::matt(0xffffff).patterned(CONTAINERS_BITMAP, (CELLS as f32 * cell_m).into());
            builder.paint(paint.starting_at(start_uv)).face(&face);
        }
    }

    /// Draws only the faces that its own containers do not hide.
    pub fn draw_each(&self, builder: &mut MeshBuilder) {
        const GAP_M: Vec3 = vec3(0.0, 0.035, 0.015);
        let uvs = [CONTAINER_SIDE_UV, CONTAINER_SIDE_UV, CONTAINER_ROOF_UV, CONTAINER_DOORS_UV, CONTAINER_FRONT_UV];
        // A dark core closes the gaps between them.
        let far = self.corner + SIZE_M * vec3(1.0, self.rows as f32, self.tiers as f32) - 0.15;
        let near = self.corner + 0.15;
        builder.paint(Paint::matt(0x101012)).block([near.x, far.x], [near.y, far.y], [self.corner.z, far.z]);
        for (row, tier) in (0..self.rows).flat_map(|row| (0..self.tiers).map(move |tier| (row, tier))) {
            let cell = (self.first_cell + uvec2(row, CELLS - tier)) % CELLS;
            let random = hash_at(self.corner.x.to_bits().into(), cell.x.into(), cell.y.into());
            let rgb = container_rgb(cell.x, cell.y);
            let paint = Paint::matt(rgb).shaded(0.95 + 0.01 * (random % 12) as f32);
            let min = self.corner + SIZE_M * vec3(0.0, row as f32, tier as f32);
            let is_bare = [row == 0, row + 1 == self.rows, tier + 1 == self.tiers, true, true];
            for (index, face) in faces(min + GAP_M, min + SIZE_M - GAP_M).iter().enumerate() {
                if !is_bare[index] {
                    continue;
                }
                let [corner_uv, size_uv] = uvs[index];
                // Half of them are turned round, so that their stains do not line up.
                let way = if random >> 8 & 1 == 0 { 1.0 } else { -1.0 };
                let size_m = vec2(way * face[0].distance(face[1]), face[0].distance(face[3]));
                let start_uv = corner_uv + size_uv * vec2(0.5 - 0.5 * way, 1.0);
                let pattern = paint.patterned(CONTAINER_FACES_BITMAP, (size_m / size_uv).into());
                builder.paint(pattern.starting_at(start_uv)).face(face);
                if index < 2 && (random >> 16).is_multiple_of(3) {
                    let facing = if index == 0 { Vec3::NEG_Y } else { Vec3::Y };
                    let is_pale = rgb >> 8 & 0xff > 0x90;
                    builder.paint(Paint::matt(if is_pale { 0x24406c } else { 0xd8d8d2 }));
                    let middle = face[0].midpoint(face[2]) + 0.02 * facing;
                    write_upright(builder, OWNERS[rgb as usize % 7 % OWNERS.len()], 0.95, middle, facing);
                }
            }
        }
    }
}
