//! The G-buffer: what lamps need to know of the opaque scenery, and then of each translucent layer in turn.

use super::{far_shadows::FarShadows, gpu_scenery::GpuScenery, lamps::Lamps, shadow::SceneryConstants};
use crate::{
    gpu::{Binding, Bindings, Gpu, Image, Result, vk},
    render::{layers::LightLayer, texture::input_image},
    scenery::land::Imagery,
};
use std::rc::Rc;

pub const GBUFFER_FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;

pub struct GBuffer {
    pub albedo: Image,
    pub normal: Image,
}

impl GBuffer {
    pub fn new(gpu: &Rc<Gpu>, size: [u32; 2]) -> Result<Self> {
        Ok(Self { albedo: input_image(gpu, GBUFFER_FORMAT, size)?, normal: input_image(gpu, GBUFFER_FORMAT, size)? })
    }

    /// The bindings are in the order that `gbuffer_read.glsl` declares.
    pub fn inputs<'a>(&'a self, depth: &'a Image) -> [Binding<'a>; 3] {
        [&self.albedo, &self.normal, depth].map(Binding::Input)
    }
}

/// What a pass that draws the scenery is built from.
#[derive(Clone, Copy)]
pub struct SceneryPassSetup<'a> {
    pub frame: &'a Bindings,
    pub gpu_scenery: &'a GpuScenery,
    pub gbuffer: &'a GBuffer,
    pub shadow_map: &'a Image,
    pub far_shadows: &'a FarShadows,
    pub sky_mirror: &'a Image,
    /// There is one only if the scenery has lakes.
    pub lakes: Option<&'a Bindings>,
    pub foreground: &'a LightLayer,
}

/// What lights the scenery in this frame.
#[derive(Clone, Copy)]
pub struct Lighting<'a> {
    pub frame: &'a Bindings,
    pub lakes: Option<&'a Bindings>,
    pub lamps: &'a Lamps,
    pub constants: SceneryConstants,
    pub imagery: Option<&'a Imagery>,
}
