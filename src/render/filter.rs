//! A pass that makes one image from another with a single full-screen fragment shader.

use super::texture::drawn_image;
use crate::gpu::{
    Attachment, Binding, Bindings, CommandRecorder, Framebuffer, Gpu, Image, ImageShape, LoadOp, Pipeline,
    PipelineSpec, RenderPass, Result, Sampling, Shader, ShaderBlock,
};
use std::rc::Rc;

pub struct Filter {
    pass: RenderPass,
    framebuffer: Framebuffer,
    pipeline: Pipeline,
    source: Bindings,
    pub image: Image,
}

impl Filter {
    pub fn new(gpu: &Rc<Gpu>, source: &Image, shape: ImageShape, fragment: Shader, constants: &[u32]) -> Result<Self> {
        let image = drawn_image(gpu, shape.format, shape.size)?;
        let pass = RenderPass::single(gpu, Attachment::stored(shape.format, LoadOp::Discard))?;
        let source = Bindings::new(gpu, &[Binding::Texture(source, Sampling::Clamped)])?;
        let spec = PipelineSpec {
            vertex: shader!("fullscreen.vert"),
            fragment,
            constants,
            sets: &[&source],
            ..Default::default()
        };
        Ok(Self {
            framebuffer: pass.framebuffer(&[&image])?,
            pipeline: Pipeline::new(gpu, &pass, spec)?,
            pass,
            source,
            image,
        })
    }

    pub fn record(&self, recorder: &mut CommandRecorder) {
        recorder.pass(&self.pass, &self.framebuffer, |recorder| {
            recorder.bind(&self.pipeline, &[&self.source]);
            recorder.draw_fullscreen();
        });
    }

    pub fn record_with(&self, recorder: &mut CommandRecorder, push_constants: &impl ShaderBlock) {
        recorder.pass(&self.pass, &self.framebuffer, |recorder| {
            recorder.bind(&self.pipeline, &[&self.source]);
            recorder.push(push_constants);
            recorder.draw_fullscreen();
        });
    }
}
