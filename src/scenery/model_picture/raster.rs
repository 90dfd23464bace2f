//! Draws triangles without perspective, in their base colours and a light from over the viewer's shoulder.

use crate::scenery::{Bitmap, Geometry, MaterialFeatures, Scenery, Shading, Vertex};
use glam::{Affine3A, UVec2, Vec2, Vec3, Vec3Swizzles, Vec4};

/// Glass is drawn as a hole if it is clearer than this, and otherwise as solid.
const MIN_SHOWN_OPACITY: f32 = 0.1;

pub struct Raster {
    size: UVec2,
    /// Each has the depth, which grows towards the viewer, and sRGB from 0 to 255.
    samples: Vec<Option<(f32, Vec3)>>,
}

/// A shading's bitmap, and the alpha below which a vertex has a hole.
fn paint_of(shading: Shading, vertex: &Vertex, scenery: &Scenery) -> (u16, f32) {
    let material = |index: u16| &scenery.materials[usize::from(index)];
    match shading {
        Shading::Textured(bitmap) => (bitmap, 0.0),
        Shading::Cutout(bitmap) => (bitmap, f32::from(vertex.material[3]) / 255.0),
        Shading::Translucent(bitmap) => (bitmap, MIN_SHOWN_OPACITY),
        Shading::Mapped(index) if material(index).features.has(MaterialFeatures::CUTOUT) => {
            (material(index).bitmaps[0], material(index).cutoff)
        }
        Shading::Mapped(index) => (material(index).bitmaps[0], 0.0),
        Shading::MappedTranslucent(index) => (material(index).bitmaps[0], MIN_SHOWN_OPACITY),
        Shading::Plain | Shading::Paving | Shading::Terrain { .. } => (0, 0.0),
    }
}

impl Raster {
    pub fn new(size: UVec2) -> Self {
        Self { size, samples: vec![None; size.element_product() as usize] }
    }

    pub fn colour(&self, at: UVec2) -> Option<Vec3> {
        self.samples[(at.y * self.size.x + at.x) as usize].map(|(_, colour)| colour)
    }

    /// `to_samples` leads to the right, down, and towards the viewer.
    pub fn draw(&mut self, mesh: &Geometry, shading: Shading, scenery: &Scenery, to_samples: &Affine3A) {
        for triangle in mesh.indices.as_chunks::<3>().0 {
            let vertices = triangle.map(|index| &mesh.vertices[index as usize]);
            let (bitmap, cutoff) = paint_of(shading, vertices[0], scenery);
            self.draw_triangle(vertices, &scenery.bitmaps[usize::from(bitmap)], cutoff, to_samples);
        }
    }

    fn draw_triangle(&mut self, vertices: [&Vertex; 3], bitmap: &Bitmap, cutoff: f32, to_samples: &Affine3A) {
        let to_light = Vec3::new(-0.3, -0.5, 0.8).normalize();
        let corners = vertices.map(|vertex| to_samples.transform_point3(vertex.position_m));
        let [a, b, c] = corners.map(|corner| corner.xy());
        // Rows run downwards, so a front face has a negative area.
        let doubled_area = (b - a).perp_dot(c - a);
        if doubled_area >= 0.0 {
            return;
        }
        let texels = vertices.map(|vertex| vertex.uv * UVec2::from(bitmap.size).as_vec2() - 0.5);
        let texels_per_sample_sq = ((texels[1] - texels[0]).perp_dot(texels[2] - texels[0]) / doubled_area).abs();
        let level = ((0.5 * texels_per_sample_sq.log2()) as u32).min(bitmap.levels() - 1);
        let paints = vertices.map(|vertex| {
            let [x, y, z, _] = vertex.normal.map(f32::from);
            let lit = to_samples.transform_vector3(Vec3::new(x, y, z)).normalize_or_zero().dot(to_light).max(0.0);
            Vec4::from(vertex.colour.map(f32::from)) * Vec3::splat(0.55 + 0.45 * lit).extend(1.0) / 255.0
        });
        let min = a.min(b).min(c).floor().as_uvec2();
        let max = a.max(b).max(c).ceil().as_uvec2().min(self.size);
        for at in (min.y..max.y).flat_map(|y| (min.x..max.x).map(move |x| UVec2::new(x, y))) {
            let [to_a, to_b, to_c] = [a, b, c].map(|corner| corner - (at.as_vec2() + 0.5));
            let weights = Vec3::new(to_b.perp_dot(to_c), to_c.perp_dot(to_a), to_a.perp_dot(to_b)) / doubled_area;
            let depth = weights.dot(corners.map(|corner| corner.z).into());
            let sample = &mut self.samples[(at.y * self.size.x + at.x) as usize];
            if weights.min_element() < 0.0 || sample.is_some_and(|(nearest, _)| nearest >= depth) {
                continue;
            }
            let texel: Vec2 = (0..3).map(|corner| weights[corner] * texels[corner]).sum();
            let paint: Vec4 = (0..3).map(|corner| weights[corner] * paints[corner]).sum();
            let colour = paint * bitmap.filtered(level, texel);
            if colour.w >= 255.0 * cutoff {
                *sample = Some((depth, colour.truncate()));
            }
        }
    }
}
