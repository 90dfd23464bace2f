//! The sky and the sun, behind everything else.

use super::{Camera, LIGHT_FORMAT};
use crate::gpu::{
    Area, Attachment, Bindings, Framebuffer, Gpu, Image, Load, Pipeline, PipelineSpec, Recorder, RenderPass, Result,
};
use std::rc::Rc;

pub struct SkyPass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    pipeline: Pipeline,
}

impl SkyPass {
    pub fn new(gpu: &Rc<Gpu>, frame: &Bindings, light: &Image) -> Result<Self> {
        let pass = RenderPass::single(gpu, Attachment::stored(LIGHT_FORMAT, Load::Clear([0.0, 0.0, 0.0, 1.0])))?;
        let spec = PipelineSpec {
            vertex: shader!("view_ray.vert"),
            fragment: shader!("sky.frag"),
            sets: &[frame],
            ..Default::default()
        };
        Ok(Self { framebuffer: pass.framebuffer(&[light])?, pipeline: Pipeline::new(gpu, &pass, spec)?, pass })
    }

    pub fn record(&self, recorder: &mut Recorder, frame: &Bindings, camera: &Camera) {
        recorder.pass(&self.pass, &self.framebuffer, |recorder| {
            recorder.scissor(Area::whole(camera.size).within_rows(camera.sky_rows()));
            recorder.bind(&self.pipeline, &[frame]);
            recorder.draw_fullscreen();
        });
    }
}
