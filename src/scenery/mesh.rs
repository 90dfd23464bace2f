//! Vertices and indexed triangles. A scenery keeps all of them in one `Geometry`, which is uploaded once.

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec2, Vec3};
use std::ops::Range;

/// The layout must match the inputs in `mesh.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub struct Vertex {
    pub position_m: Vec3,
    /// The last byte is the share of the sky that the model hides from it.
    pub normal: [i8; 4],
    /// sRGB and opacity. On terrain, these are the shares of forest, sand, paving and lawn.
    pub colour: [u8; 4],
    pub uv: Vec2,
    /// Roughness, glow, how much of the livery it takes, and the alpha below which a cut-out has a hole, or for
    /// another bitmap whether it has glass. Terrain has a lake's fetch, whether it is lowland, nothing, and the lake's
    /// share. A mapped surface has its second uv.
    pub material: [u8; 4],
}

impl Vertex {
    pub fn unit_normal(&self) -> Vec3 {
        let [x, y, z, _] = self.normal.map(f32::from);
        Vec3::new(x, y, z).normalize_or(Vec3::Z)
    }

    pub fn occlusion(&self) -> f32 {
        f32::from(self.normal[3]) / 127.0
    }

    pub fn with_occlusion(mut self, occlusion: f32) -> Self {
        self.normal[3] = (127.0 * occlusion + 0.5) as i8;
        self
    }
}

pub fn pack_normal(normal: Vec3) -> [i8; 4] {
    (normal.normalize_or(Vec3::Z) * 127.0).round().extend(0.0).to_array().map(|value| value as i8)
}

pub fn pack_unit(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

/// Packs a uv as two half floats. They are taken from the middle of the texture, where they are finest.
pub fn pack_second_uv(uv: Vec2) -> [u8; 4] {
    bytemuck::cast((uv - 0.5).to_array().map(half::f16::from_f32))
}

pub fn encode_srgb(linear: f32) -> f32 {
    if linear < 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

/// How triangles are drawn. A variant's number is an index into `Scenery::bitmaps`, or for a mapped one into
/// `Scenery::materials`.
///
/// Draws are sorted in this order: the cheap ones come first, so that the depth test spares the costly ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shading {
    /// Vertex colours only. Where the material's last byte is set, it is a spar whose radius is in `uv`.
    Plain,
    /// The bitmap's alpha marks lit windows.
    Textured(u16),
    Cutout(u16),
    Mapped(u16),
    /// Lies on the terrain and is drawn over it. On a runway, `uv` is metres from the threshold and the centreline.
    Paving,
    /// It is coloured by its cover, and by the ground image in the bitmap `page` unless that is 0.
    Terrain {
        has_lakes: bool,
        page: u16,
    },
    Translucent(u16),
    MappedTranslucent(u16),
}

impl Shading {
    pub fn is_translucent(self) -> bool {
        matches!(self, Self::Translucent(_) | Self::MappedTranslucent(_))
    }
}

/// An axis-aligned bounding box.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { min: point, max: point }))
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn expanded(self, by: f32) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    pub fn centre(&self) -> Vec3 {
        0.5 * (self.min + self.max)
    }

    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    /// The axis-aligned box that holds this one after a transform.
    pub fn transformed(&self, by: &Affine3A) -> Self {
        let centre = by.transform_point3(self.centre());
        let half = by.matrix3.abs() * (0.5 * self.size());
        Self { min: centre - half, max: centre + half }
    }

    /// The distance from the origin to the nearest point of the box.
    pub fn distance_from_origin(&self) -> f32 {
        self.min.max(-self.max).max(Vec3::ZERO).length()
    }
}

/// A triangle list, whose front faces wind anticlockwise.
#[derive(Clone, Default)]
pub struct Geometry {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

impl Geometry {
    /// Returns where the added indices lie.
    pub fn append(&mut self, other: &Self) -> Range<u32> {
        let first_vertex = self.vertices.len() as u32;
        let first_index = self.indices.len() as u32;
        self.vertices.extend_from_slice(&other.vertices);
        self.indices.extend(other.indices.iter().map(|index| index + first_vertex));
        first_index..self.indices.len() as u32
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.vertices[..]) + size_of_val(&self.indices[..])
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.indices.iter().map(|&index| self.vertices[index as usize].position_m))
    }

    pub fn triangles(&self, indices: Range<u32>) -> impl Iterator<Item = [Vec3; 3]> {
        let (triangles, _) = self.indices[indices.start as usize..indices.end as usize].as_chunks::<3>();
        triangles.iter().map(|triangle| triangle.map(|index| self.vertices[index as usize].position_m))
    }

    pub fn longest_edge_m(&self, indices: &Range<u32>) -> f32 {
        let longest_sq =
            |[a, b, c]: [Vec3; 3]| a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
        self.triangles(indices.clone()).map(longest_sq).fold(0.0, f32::max).sqrt()
    }

    /// Gives each vertex the mean normal of its triangles, weighted by their areas.
    pub fn compute_normals(&mut self) {
        let mut sums = vec![Vec3::ZERO; self.vertices.len()];
        for triangle in self.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|index| self.vertices[index as usize].position_m);
            for &index in triangle {
                sums[index as usize] += (b - a).cross(c - a);
            }
        }
        for (vertex, sum) in self.vertices.iter_mut().zip(sums) {
            vertex.normal = pack_normal(sum);
        }
    }

    /// A transform that mirrors also reverses the winding, so that front faces stay in front.
    pub fn transform(&mut self, by: &Affine3A) {
        let for_normals = by.matrix3.inverse().transpose();
        for vertex in &mut self.vertices {
            let [x, y, z, _] = vertex.normal.map(f32::from);
            let normal = pack_normal(for_normals * Vec3::new(x, y, z));
            vertex.position_m = by.transform_point3(vertex.position_m);
            vertex.normal[..3].copy_from_slice(&normal[..3]);
        }
        if by.matrix3.determinant() < 0.0 {
            self.reverse_winding();
        }
    }

    fn reverse_winding(&mut self) {
        self.indices.chunks_exact_mut(3).for_each(|triangle| triangle.swap(1, 2));
    }

    /// Adds a back to every triangle.
    pub fn make_two_sided(&mut self) {
        let mut back = self.clone();
        back.reverse_winding();
        back.vertices.iter_mut().for_each(|vertex| vertex.normal = vertex.normal.map(i8::saturating_neg));
        self.append(&back);
    }
}
