//! Lays the shaded sea over the scene.

use super::{LIGHT_FORMAT, Scene};
use crate::gpu::*;
use std::rc::Rc;

pub struct WaterComposePass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    pipeline: Pipeline,
    bindings: Bindings,
}

impl WaterComposePass {
    pub fn new(gpu: &Rc<Gpu>, water_light: &Image, light: &Image) -> Result<Self> {
        let pass = RenderPass::single(gpu, Attachment::stored(LIGHT_FORMAT, Load::Keep))?;
        let bindings = Bindings::new(gpu, &[Binding::Texture(water_light, Sampling::Clamped)])?;
        let spec = PipelineSpec {
            vertex: shader!("fullscreen.vert"),
            fragment: shader!("water_compose.frag"),
            sets: &[&bindings],
            constants: &[(water_light.shape.size != light.shape.size).into()],
            blend: Blend::Over,
            ..Default::default()
        };
        Ok(Self {
            framebuffer: pass.framebuffer(&[light])?,
            pipeline: Pipeline::new(gpu, &pass, spec)?,
            pass,
            bindings,
        })
    }

    pub fn record(&self, recorder: &mut Recorder, scene: &Scene) {
        recorder.pass(&self.pass, &self.framebuffer, |recorder| {
            recorder.scissor(0..scene.camera.size[0], scene.camera.sea_rows(scene.surface.reach_m()));
            recorder.bind(&self.pipeline, &[&self.bindings]);
            recorder.draw_fullscreen();
        });
    }
}
