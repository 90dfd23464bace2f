//! Antialiasing where there is one sample a pixel: edges are found by comparing neighbours' keys, and softened.

use super::gbuffer::GBUFFER_FORMAT;
use crate::{
    gpu::{
        Area, Attachment, Binding, Bindings, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, Pipeline, PipelineSpec,
        RenderPass, Result, Sampling,
    },
    render::{
        layers::LightLayer,
        texture::{LIGHT_FORMAT, drawn_image},
    },
};
use std::rc::Rc;

pub struct EdgeFilter {
    /// The scenery is drawn here first.
    pub unfiltered: Image,
    /// A digest of each pixel's normal, albedo and distance.
    pub keys: Image,
    pass: RenderPass,
    framebuffer: Framebuffer,
    pipeline: Pipeline,
    sources: Bindings,
}

impl EdgeFilter {
    pub fn new(gpu: &Rc<Gpu>, foreground: &LightLayer) -> Result<Self> {
        let size = foreground.image.shape.size;
        let unfiltered = drawn_image(gpu, LIGHT_FORMAT, size)?;
        let keys = drawn_image(gpu, GBUFFER_FORMAT, size)?;
        let sources = [Binding::Texture(&unfiltered, Sampling::Clamped), Binding::Texture(&keys, Sampling::Nearest)];
        let sources = Bindings::new(gpu, &sources)?;
        let pass = RenderPass::single(gpu, Attachment::stored(LIGHT_FORMAT, LoadOp::Clear([0.0; 4])))?;
        let spec = PipelineSpec {
            vertex: shader!("fullscreen.vert"),
            fragment: shader!("edge_filter.frag"),
            sets: &[&sources],
            ..Default::default()
        };
        let pipeline = Pipeline::new(gpu, &pass, spec)?;
        Ok(Self { framebuffer: pass.framebuffer(&[&foreground.image])?, unfiltered, keys, pass, pipeline, sources })
    }

    pub fn record(&self, recorder: &mut CommandRecorder, area: Area) {
        if !area.is_empty() {
            recorder.pass_within(&self.pass, &self.framebuffer, area, |recorder| {
                recorder.bind(&self.pipeline, &[&self.sources]);
                recorder.draw_fullscreen();
            });
        }
    }
}
