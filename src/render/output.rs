//! The last pass: the eye model, straight into the image that the display shows.

use crate::{air::Adaptation, gpu::*};
use std::rc::Rc;

/// Below this the cones give out, and colour with them.
const ROD_LIMIT_CD_M2: f32 = 0.02;

pub struct OutputPass {
    pass: RenderPass,
    framebuffers: Vec<Framebuffer>,
    pipeline: Pipeline,
    bindings: Bindings,
}

impl OutputPass {
    pub fn new(gpu: &Rc<Gpu>, light: &Image, targets: &[Image]) -> Result<Self> {
        let pass = RenderPass::single(
            gpu,
            Attachment { presented: true, ..Attachment::stored(targets[0].shape.format, Load::Discard) },
        )?;
        let bindings = Bindings::new(gpu, &[Binding::Texture(light, Sampling::Nearest)])?;
        let spec = PipelineSpec {
            vertex: shader!("fullscreen.vert"),
            fragment: shader!("output.frag"),
            sets: &[&bindings],
            ..Default::default()
        };
        Ok(Self {
            framebuffers: targets.iter().map(|target| pass.framebuffer(&[target])).collect::<Result<_>>()?,
            pipeline: Pipeline::new(gpu, &pass, spec)?,
            pass,
            bindings,
        })
    }

    pub fn record(&self, recorder: &mut Recorder, adaptation: &Adaptation, target: usize) {
        let rows = [0, 1, 2].map(|row| adaptation.white_balance.row(row).extend(ROD_LIMIT_CD_M2 * adaptation.exposure));
        recorder.pass(&self.pass, &self.framebuffers[target], |recorder| {
            recorder.bind(&self.pipeline, &[&self.bindings]);
            recorder.push(&rows);
            recorder.draw_fullscreen();
        });
    }
}
