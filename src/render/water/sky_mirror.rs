//! A small map of the whole sky, for water and metal to reflect.

use crate::{
    gpu::{
        Attachment, Bindings, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, Pipeline, PipelineSpec, RenderPass,
        Result, vk,
    },
    render::{air::SkyPasses, texture::drawn_image},
};
use std::rc::Rc;

const SKY_MIRROR_FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;

pub struct SkyMirrorPass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    pipeline: Pipeline,
    pub map: Image,
}

impl SkyMirrorPass {
    pub fn new(gpu: &Rc<Gpu>, frame: &Bindings, texels: u32) -> Result<Self> {
        let map = drawn_image(gpu, SKY_MIRROR_FORMAT, [texels; 2])?;
        let pass = RenderPass::single(gpu, Attachment::stored(SKY_MIRROR_FORMAT, LoadOp::Discard))?;
        let spec = PipelineSpec {
            vertex: shader!("fullscreen.vert"),
            fragment: shader!("sky_mirror.frag"),
            sets: &[frame],
            ..Default::default()
        };
        Ok(Self { framebuffer: pass.framebuffer(&[&map])?, pipeline: Pipeline::new(gpu, &pass, spec)?, pass, map })
    }

    /// Call it in the frames in which a new picture of the sky is begun.
    pub fn record(&self, recorder: &mut CommandRecorder, sky: &SkyPasses) {
        let frame = &sky.frame.bindings;
        sky.clouds.barrier_for_metaballs(recorder);
        recorder.pass(&self.pass, &self.framebuffer, |recorder| {
            recorder.bind(&self.pipeline, &[frame]);
            recorder.draw_fullscreen();
            sky.clouds.record_mirrored(recorder, frame);
        });
    }
}
