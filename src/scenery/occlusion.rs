//! Bakes the shade of corners, and of what is overhead, into a model's vertices.
//!
//! The model is turned into voxels, and each vertex looks at the sky through them along a few fixed rays. An edge is
//! halved wherever the shade along it is uneven. Whether it is depends on that edge alone, so the triangles on its two
//! sides agree, and no crack opens between them.

use super::{Bounds, Geometry, Vertex, mesh::pack_normal};
use glam::{IVec3, Vec2, Vec3};
use std::collections::HashMap;

const RAYS: usize = 12;
/// A ray goes this many voxels, and what it meets counts for less the further that is.
const RAY_STEPS: usize = 8;
const FRACTION_BITS: i32 = 12;
/// The rays start a voxel out and so miss some shade, which this empirical factor makes up for.
const OCCLUSION_GAIN: f32 = 1.4;
const BLOCK_VOXELS: i32 = 4;
/// Light that has bounced reaches even the deepest corner.
const MAX_OCCLUSION: f32 = 0.8;
/// A longer edge is always halved, since shade may lie anywhere along it. A shorter one than the second never is.
const MAX_EDGE_VOXELS: f32 = 16.0;
const MIN_EDGE_VOXELS: f32 = 2.2;
const MAX_OCCLUSION_ERROR: f32 = 0.14;
/// Halving the longest edge of a triangle makes a new one that is at most this share as long.
const MAX_NEW_EDGE_SHARE: f32 = 0.87;
/// A narrower triangle belongs to a rail or a wire, which neither casts shade nor takes it.
const MIN_WIDTH_VOXELS: f32 = 0.4;

pub struct Occluders {
    corner_m: Vec3,
    voxel_m: f32,
    size: IVec3,
    is_filled: Vec<bool>,
    /// For each square block of columns, the height of the highest thing that a ray from it could meet.
    tops_m: Vec<f32>,
    /// They are spread over the hemisphere round z as light from the sky is weighted.
    rays: [Vec3; RAYS],
}

fn width_m([a, b, c]: [Vec3; 3]) -> f32 {
    (b - a).cross(c - a).length() / a.distance(b).max(b.distance(c)).max(c.distance(a)).max(f32::MIN_POSITIVE)
}

impl Occluders {
    /// It has room for what can shade anything within `bounds`.
    pub fn new(bounds: Bounds, voxel_m: f32, ground_m: Option<f32>) -> Self {
        const GOLDEN_ANGLE_RAD: f32 = 2.399_963;
        let bounds = bounds.expanded((RAY_STEPS as f32 + 2.5) * voxel_m);
        let size = (bounds.size() / voxel_m).ceil().as_ivec3();
        let mut is_filled = vec![false; size.element_product() as usize];
        let buried_layers =
            ground_m.map_or(0, |ground_m| (((ground_m - bounds.min.z) / voxel_m).round() as i32).clamp(0, size.z));
        is_filled[..(buried_layers * size.x * size.y) as usize].fill(true);
        let ray = |index: usize| {
            let sine_sq = (index as f32 + 0.5) / RAYS as f32;
            (sine_sq.sqrt() * Vec2::from_angle(GOLDEN_ANGLE_RAD * index as f32)).extend((1.0 - sine_sq).sqrt())
        };
        Self {
            corner_m: bounds.min,
            voxel_m,
            size,
            is_filled,
            tops_m: vec![f32::MIN; (size.truncate() / BLOCK_VOXELS + 1).element_product() as usize],
            rays: std::array::from_fn(ray),
        }
    }

    #[inline]
    fn index_of(&self, at_m: Vec3) -> Option<usize> {
        let voxel = ((at_m - self.corner_m) / self.voxel_m + 1.0).as_ivec3() - 1;
        let is_inside = voxel.cmpge(IVec3::ZERO).all() && voxel.cmplt(self.size).all();
        is_inside.then(|| ((voxel.z * self.size.y + voxel.y) * self.size.x + voxel.x) as usize)
    }

    fn block_of(&self, at_m: Vec3) -> usize {
        let voxel = ((at_m - self.corner_m) / self.voxel_m).as_ivec3().clamp(IVec3::ZERO, self.size) / BLOCK_VOXELS;
        (voxel.y * (self.size.x / BLOCK_VOXELS + 1) + voxel.x) as usize
    }

    pub fn add(&mut self, triangle: [Vec3; 3]) {
        let bounds = Bounds::around(triangle);
        let far_corner_m = self.corner_m + self.voxel_m * self.size.as_vec3();
        let is_outside = bounds.max.cmplt(self.corner_m).any() || bounds.min.cmpgt(far_corner_m).any();
        if is_outside || width_m(triangle) < MIN_WIDTH_VOXELS * self.voxel_m {
            return;
        }
        let reach = bounds.expanded(RAY_STEPS as f32 * self.voxel_m);
        let [first, last] = [reach.min, reach.max].map(|corner_m| self.block_of(corner_m));
        let across = (self.size.x / BLOCK_VOXELS + 1) as usize;
        for row in self.tops_m[first - first % across..].chunks_mut(across).take(last / across - first / across + 1) {
            row[first % across..=last % across].iter_mut().for_each(|top_m| *top_m = top_m.max(bounds.max.z));
        }
        let steps = |length_m: f32| (1.2 * length_m / self.voxel_m).ceil().max(1.0);
        let [apex, left, right] = triangle;
        let rows = steps(apex.distance(left).max(apex.distance(right)));
        for row in 0..=rows as u32 {
            let [from, to] = [left, right].map(|corner| apex.lerp(corner, row as f32 / rows));
            let columns = steps(from.distance(to));
            for column in 0..=columns as u32 {
                if let Some(index) = self.index_of(from.lerp(to, column as f32 / columns)) {
                    self.is_filled[index] = true;
                }
            }
        }
    }

    /// The share of the sky that is hidden from a point of a surface.
    fn occlusion(&self, at_m: Vec3, normal: Vec3) -> f32 {
        // Most of a deck or a quay is open, and needs no rays.
        if normal.z > 0.99 && self.tops_m[self.block_of(at_m)] < at_m.z + 0.5 * self.voxel_m {
            return 0.0;
        }
        // The rays start clear of the surface's own voxels. They step in fixed point, which is several times as quick.
        let fixed = |voxels: Vec3| (voxels * (1 << FRACTION_BITS) as f32).as_ivec3();
        let start = fixed((at_m - self.corner_m) / self.voxel_m + normal * normal.abs().element_sum());
        let (across, along) = normal.any_orthonormal_pair();
        let mut hidden = 0;
        for ray in &self.rays {
            let stride = fixed(across * ray.x + along * ray.y + normal * ray.z);
            let mut at = start;
            for step in 0..RAY_STEPS {
                at += stride;
                let index = ((at.z >> FRACTION_BITS) * self.size.y + (at.y >> FRACTION_BITS)) * self.size.x
                    + (at.x >> FRACTION_BITS);
                if self.is_filled[index as usize] {
                    hidden += RAY_STEPS * RAY_STEPS - step * step;
                    break;
                }
            }
        }
        (OCCLUSION_GAIN * hidden as f32 / (RAYS * RAY_STEPS * RAY_STEPS) as f32).min(MAX_OCCLUSION)
    }

    fn shaded(&self, vertex: Vertex) -> Vertex {
        vertex.with_occlusion(self.occlusion(vertex.position_m, vertex.unit_normal()))
    }

    /// The vertex that halves an edge, if one is needed.
    fn middle_of(&self, from: &Vertex, to: &Vertex) -> Option<Vertex> {
        let length_voxels = from.position_m.distance(to.position_m) / self.voxel_m;
        if length_voxels < MIN_EDGE_VOXELS {
            return None;
        }
        let normal = (from.unit_normal() + to.unit_normal()).normalize_or(Vec3::Z);
        let steps = (length_voxels / MIN_EDGE_VOXELS).ceil().max(2.0);
        let is_uneven_at = |share: f32| {
            let even = from.occlusion() + (to.occlusion() - from.occlusion()) * share;
            (self.occlusion(from.position_m.lerp(to.position_m, share), normal) - even).abs() > MAX_OCCLUSION_ERROR
        };
        if length_voxels <= MAX_EDGE_VOXELS && !(1..steps as u32).map(|step| step as f32 / steps).any(is_uneven_at) {
            return None;
        }
        Some(self.shaded(Vertex {
            position_m: from.position_m.midpoint(to.position_m),
            normal: pack_normal(normal),
            colour: std::array::from_fn(|channel| from.colour[channel].midpoint(to.colour[channel])),
            uv: from.uv.midpoint(to.uv),
            material: from.material,
        }))
    }

    pub fn shade(&self, mesh: &mut Geometry) {
        let Geometry { vertices, indices } = mesh;
        let mut pending: Vec<[u32; 3]> = std::mem::take(indices).as_chunks().0.iter().rev().copied().collect();
        let corners = |vertices: &[Vertex], triangle: [u32; 3]| triangle.map(|at| vertices[at as usize].position_m);
        pending.retain(|&triangle| {
            let is_wide = width_m(corners(vertices, triangle)) >= MIN_WIDTH_VOXELS * self.voxel_m;
            indices.extend(triangle.iter().filter(|_| !is_wide));
            is_wide
        });
        let mut is_shaded = vec![false; vertices.len()];
        for index in pending.as_flattened().iter().map(|&index| index as usize) {
            if !std::mem::replace(&mut is_shaded[index], true) {
                vertices[index] = self.shaded(vertices[index]);
            }
        }
        let mut middles = HashMap::new();
        while let Some([a, b, c]) = pending.pop() {
            let mut turns = [[a, b, c], [b, c, a], [c, a, b]];
            let length_m = |&turn: &[u32; 3]| {
                let [from, to, _] = corners(vertices, turn);
                from.distance(to)
            };
            turns.sort_by(|first, second| length_m(second).total_cmp(&length_m(first)));
            let halving = turns.into_iter().find_map(|[from, to, opposite]| {
                let middle = *middles.entry((from.min(to), from.max(to))).or_insert_with(|| {
                    vertices.push(self.middle_of(&vertices[from as usize], &vertices[to as usize])?);
                    Some(vertices.len() as u32 - 1)
                });
                Some([from, middle?, to, opposite])
            });
            let Some([from, middle, to, opposite]) = halving else {
                indices.extend([a, b, c]);
                continue;
            };
            // The new edge may be halved in its turn only if it is shorter, or there might be no end.
            let apart_m = |a: u32, b: u32| vertices[a as usize].position_m.distance(vertices[b as usize].position_m);
            if apart_m(middle, opposite) > MAX_NEW_EDGE_SHARE * apart_m(from, to) {
                middles.insert((middle.min(opposite), middle.max(opposite)), None);
            }
            pending.extend([[from, middle, opposite], [middle, to, opposite]]);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::scenery::{
        Geometry,
        mesh_builder::{MeshBuilder, rectangle},
    };

    #[test]
    fn a_floor_is_dark_at_a_wall_and_under_a_roof_and_keeps_its_area() {
        let mut geometry = Geometry::default();
        MeshBuilder::model(&mut geometry, &[0.0], |builder| {
            builder.horizontal_face(&rectangle([-20.0, 20.0], [-20.0, 20.0]), 0.0);
            builder.block([-18.0, -12.0], [-18.0, 18.0], [0.0, 6.0]);
            builder.prism(&rectangle([8.0, 18.0], [-5.0, 5.0]), [2.0, 2.5]);
            builder.bake_shade(0.5, None, &[]);
        });
        let is_floor = |vertex: &&crate::scenery::Vertex| vertex.position_m.z == 0.0 && vertex.normal[2] == 127;
        let mean_within = |x: std::ops::Range<f32>, half_y: f32| {
            let floor = geometry.vertices.iter().filter(is_floor);
            let found = floor.filter(|vertex| x.contains(&vertex.position_m.x) && vertex.position_m.y.abs() < half_y);
            let found: Vec<f32> = found.map(|vertex| vertex.occlusion()).collect();
            found.iter().sum::<f32>() / found.len() as f32
        };
        assert_eq!(mean_within(-6.0..2.0, 20.0), 0.0);
        assert!(mean_within(-12.0..-11.0, 15.0) > 0.25);
        assert!(mean_within(10.0..16.0, 3.0) > 0.7);
        let triangles = geometry.indices.as_chunks::<3>().0.iter();
        let floor =
            triangles.map(|at| at.map(|index| &geometry.vertices[index as usize])).filter(|at| at.iter().all(is_floor));
        let area_m2: f32 =
            floor.map(|[a, b, c]| 0.5 * (b.position_m - a.position_m).cross(c.position_m - a.position_m).z).sum();
        assert!((area_m2 - 1600.0).abs() < 0.1, "{area_m2}");
    }
}
