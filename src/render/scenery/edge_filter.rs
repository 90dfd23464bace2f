//! Antialiasing where there is one sample a pixel: edges are found by comparing neighbours' keys, and softened.

use super::gbuffer::GBUFFER_FORMAT;
use crate::{
    gpu::{
        Area, Attachment, Binding, Bindings, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, Pipeline, PipelineSpec,
        RenderPass, Result, Sampling,
    },
    render::{
        coverage::Coverage,
        layers::LightLayer,
        texture::{LIGHT_FORMAT, drawn_image},
    },
};
use std::rc::Rc;

pub struct EdgeFilter {
    /// A digest of each pixel's normal, albedo and distance.
    pub keys: Image,
    pass: RenderPass,
    framebuffer: Framebuffer,
    pipeline: Pipeline,
    sources: Bindings,
}

impl EdgeFilter {
    /// The scenery is drawn into `unfiltered`.
    pub fn new(gpu: &Rc<Gpu>, unfiltered: &Image, foreground: &LightLayer) -> Result<Self> {
        let size = foreground.image.shape.size;
        let keys = drawn_image(gpu, GBUFFER_FORMAT, size)?;
        let sources = [Binding::Texture(unfiltered, Sampling::Clamped), Binding::Texture(&keys, Sampling::Nearest)];
        let sources = Bindings::new(gpu, &sources)?;
        let pass = RenderPass::single(gpu, Attachment::stored(LIGHT_FORMAT, LoadOp::Clear([0.0; 4])))?;
        let spec = PipelineSpec {
            vertex: shader!("fullscreen.vert"),
            fragment: shader!("edge_filter.frag"),
            sets: &[&sources],
            ..Default::default()
        };
        let pipeline = Pipeline::new(gpu, &pass, spec)?;
        Ok(Self { framebuffer: pass.framebuffer(&[&foreground.image])?, keys, pass, pipeline, sources })
    }

    /// Fills the whole rows of `area` in the foreground. The scenery lies within `coverage`.
    pub fn record(&self, recorder: &mut CommandRecorder, area: Area, coverage: &Coverage) {
        if !area.is_empty() {
            recorder.pass_within(&self.pass, &self.framebuffer, area, |recorder| {
                recorder.bind(&self.pipeline, &[&self.sources]);
                for area in coverage.areas() {
                    recorder.scissor(area);
                    recorder.draw_fullscreen();
                }
            });
        }
    }
}
