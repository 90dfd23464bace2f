//! The descriptor set that `frame.glsl` declares, which the passes take as `frame`.

use super::{resources::SharedResources, uniforms::FrameUniforms, view_scene::ViewScene};
use crate::{
    air::cloud::Cloudscape,
    gpu::{Binding, Bindings, Buffer, Gpu, Image, Result, Sampling, vk},
};
use glam::Mat3;
use std::rc::Rc;

pub struct FrameSet {
    pub bindings: Bindings,
    uniforms: Buffer,
}

impl FrameSet {
    pub fn new(gpu: &Rc<Gpu>, resources: &SharedResources, haze: &Image, cloud_distances: &Image) -> Result<Self> {
        let uniforms = Buffer::new(gpu, size_of::<FrameUniforms>(), vk::BufferUsageFlags::UNIFORM_BUFFER)?;
        let air = &resources.air;
        let maps = [&air.sky.image, &resources.water.surf.image, haze, &air.cloud_shadow.image, cloud_distances];
        let maps = maps.map(|map| Binding::Texture(map, Sampling::Clamped));
        let bindings = Bindings::new(gpu, &[&[Binding::Uniform(&uniforms)], &maps[..]].concat())?;
        Ok(Self { bindings, uniforms })
    }

    /// `to_sky_uv` leads into the picture of the sky that is shown.
    pub fn set(&mut self, scene: &ViewScene, to_sky_uv: Mat3, cloudscape: &Cloudscape) {
        self.uniforms.write(&[FrameUniforms::new(scene, to_sky_uv, cloudscape)]);
    }
}
