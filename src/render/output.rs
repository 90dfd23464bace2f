//! The last pass: antialiasing, bloom and the eye model, straight into the image that the display shows.

use crate::{air::Adaptation, config, gpu::*};
use std::rc::Rc;

/// Below this the cones give out, and colour with them.
const ROD_LIMIT_CD_M2: f32 = 0.1;
/// What lamps light up is exposed less, and must not lose its colour for that.
const MOST_ROD_LIMIT: f32 = 0.04;

pub struct OutputPass {
    pass: RenderPass,
    framebuffers: Vec<Framebuffer>,
    /// For rows without scenery, and with it.
    pipelines: [Pipeline; 2],
    bindings: Bindings,
}

impl OutputPass {
    /// `sources` are the light, the edge keys and the bloom.
    pub fn new(gpu: &Rc<Gpu>, sources: [&Image; 3], targets: &[Image], config: config::Render) -> Result<Self> {
        let pass = RenderPass::single(
            gpu,
            Attachment { presented: true, ..Attachment::stored(targets[0].shape.format, Load::Discard) },
        )?;
        let bindings = Bindings::new(gpu, &sources.map(|source| Binding::Texture(source, Sampling::Clamped)))?;
        let [plain, antialiased] = [false, config.antialias].map(|antialias| {
            let spec = PipelineSpec {
                vertex: shader!("fullscreen.vert"),
                fragment: shader!("output.frag"),
                sets: &[&bindings],
                constants: &[antialias.into(), config.bloom.into()],
                ..Default::default()
            };
            Pipeline::new(gpu, &pass, spec)
        });
        Ok(Self {
            framebuffers: targets.iter().map(|target| pass.framebuffer(&[target])).collect::<Result<_>>()?,
            pipelines: [plain?, antialiased?],
            pass,
            bindings,
        })
    }

    /// The edge keys are known in `scenery`.
    pub fn record(&self, recorder: &mut Recorder, adaptation: &Adaptation, scenery: Area, target: usize) {
        let rod_limit = (ROD_LIMIT_CD_M2 * adaptation.exposure).min(MOST_ROD_LIMIT);
        let rows = [0, 1, 2].map(|row| adaptation.white_balance.row(row).extend(rod_limit));
        let whole = Area::whole(self.framebuffers[target].size);
        // A pixel needs its neighbours' keys.
        let edged = scenery.min.y + u32::from(scenery.min.y > 0)
            ..scenery.max.y.saturating_sub(u32::from(scenery.max.y < whole.max.y));
        recorder.pass(&self.pass, &self.framebuffers[target], |recorder| {
            for (area, pipeline) in whole.split(edged).into_iter().zip(self.pipelines.iter().cycle()) {
                recorder.scissor(area);
                recorder.bind(pipeline, &[&self.bindings]);
                recorder.push(&rows);
                recorder.draw_fullscreen();
            }
        });
    }
}
