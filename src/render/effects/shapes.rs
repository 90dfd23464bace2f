//! The list of shapes that all effects are drawn from.

use crate::{gpu::Area, render::camera::Camera, scenery::Bounds};
use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec3, Vec4};

/// The shaders draw nothing smaller than a few pixels.
const MARGIN_PX: f32 = 3.0;

/// Mirrored in `shape.glsl`.
#[derive(Clone, Copy)]
pub enum ShapeKind {
    /// A ball of smoke. `opacity` is its halvings, and `parameter` runs from billows at 0 to wisps at 1. `grain` is the
    /// noise's place, angle and scale.
    Puff,
    /// `glow` is its brightness, `parameter` its heat, and `grain` is as a puff's.
    Flame,
    /// A length of line that ends at `axis`. `grain` is its first tangent, and how far along the line it starts.
    Strand,
    /// A lamp, whose reach is `radius_m` and whose cone has the cosine `parameter`. `glow` and `albedo` are its
    /// intensity as exposed for the haze and for the sea, and `opacity` is the haze's halvings per metre.
    Glow,
    /// The water under a rotor of `radius_m`. `axis.x` is the phase of its ripples.
    Wash,
}

/// Mirrors the inputs of `effect.vert`. Positions are in the eye's space.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Shape {
    pub position_m: Vec3,
    pub radius_m: f32,
    pub axis: Vec3,
    pub kind: f32,
    pub albedo: Vec3,
    pub opacity: f32,
    /// Its own light and that of lamps, after exposure.
    pub glow: Vec3,
    pub parameter: f32,
    pub grain: Vec4,
}

impl Shape {
    pub fn new(kind: ShapeKind, position_m: Vec3, radius_m: f32) -> Self {
        Self { position_m, radius_m, kind: f32::from(kind as u8), ..Self::default() }
    }
}

pub struct Shapes {
    /// Each has the distance by which it is sorted. The list never grows past its first capacity.
    list: Vec<(f32, Shape)>,
    /// The rectangle round them all.
    pub area: Area,
}

impl Shapes {
    pub fn new(capacity: usize) -> Self {
        Self { list: Vec::with_capacity(capacity), area: Area::default() }
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.area = Area::default();
    }

    fn push(&mut self, distance_m: f32, shape: Shape, area: Area) {
        if !area.is_empty() && self.list.len() < self.list.capacity() {
            self.list.push((distance_m, shape));
            self.area = self.area.union(area);
        }
    }

    /// Adds a shape that lies within `bounds`, if the camera sees those.
    pub fn add_within(&mut self, camera: &Camera, shape: Shape, bounds: Bounds) {
        let distance_m = bounds.centre().length();
        let bounds = bounds.expanded(MARGIN_PX * camera.pixel_rad() * distance_m);
        if camera.sees(&bounds) {
            self.push(distance_m, shape, camera.area_of(&bounds, &Affine3A::IDENTITY));
        }
    }

    pub fn add_puff(&mut self, camera: &Camera, puff: Shape) {
        self.add_within(camera, puff, Bounds::around([puff.position_m]).expanded(puff.radius_m));
    }

    /// Adds a glow or a wash, which is worked out for each pixel of a rectangle and lies behind all else.
    pub fn add_rectangle(&mut self, shape: Shape, area: Area) {
        let grain = Vec4::from((area.min.as_vec2(), area.max.as_vec2()));
        // Lamps shine on the wash, so that comes first.
        self.push(1e30 * shape.kind, Shape { grain, ..shape }, area);
    }

    /// Returns how many there are.
    pub fn write_far_to_near(&mut self, slots: &mut [Shape]) -> u32 {
        self.list.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        slots.iter_mut().zip(&self.list).for_each(|(slot, (_, shape))| *slot = *shape);
        self.list.len() as u32
    }
}
