//! The opaque scenery: drawn and lit by daylight in one pass, with a G-buffer only while lamps are lit.

use super::{
    edge_filter::EdgeFilter,
    gbuffer::{Lighting, SceneryPassSetup},
    gpu_scenery::GpuScenery,
    history::{HistoryConstants, HistoryPass, JITTERS},
    lamps::LampPass,
    surfaces::{SurfaceOutputs, SurfacePipelines},
    visible_set::VisibleSet,
};
use crate::{
    config::RenderConfig,
    gpu::{
        Area, Attachment, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, RenderPass, Result, Subpass, VertexReads,
    },
    render::{
        detail::Detail,
        layers::{DrawnArea, LightLayer},
        texture::{DEPTH_FORMAT, LIGHT_FORMAT, depth_image, drawn_image, multisampled_image},
        view_scene::ViewScene,
    },
    scenery::Scenery,
};
use glam::Vec2;
use std::rc::Rc;

/// With the sun's sine below this, lights are on. They are tested against the depth, so jitter would make them twinkle.
const MIN_JITTERED_SUN_SINE: f64 = 0.0;

struct SurfaceTarget {
    pass: RenderPass,
    framebuffer: Framebuffer,
    surfaces: SurfacePipelines,
}

/// What antialiases scenery that is drawn with one sample a pixel.
struct Filters {
    unfiltered: Image,
    /// It serves by day, unless lamps are lit: a lamp's flash may not linger.
    history: Option<HistoryPass>,
    edges: EdgeFilter,
}

pub struct OpaquePass {
    /// The second has the G-buffer.
    targets: [SurfaceTarget; 2],
    lamps: LampPass,
    filters: Option<Filters>,
    pub depth: Image,
    drawn: DrawnArea,
    /// They are of the light and the depth. There are none without multisampling.
    samples: Vec<Image>,
}

/// What the opaque pass draws in one frame.
#[derive(Clone, Copy)]
pub struct OpaqueInputs<'a> {
    pub scene: &'a ViewScene<'a>,
    pub gpu_scenery: &'a GpuScenery,
    pub visible: &'a VisibleSet,
    pub lighting: Lighting<'a>,
}

impl Filters {
    fn new(gpu: &Rc<Gpu>, foreground: &LightLayer, has_history: bool) -> Result<Self> {
        let unfiltered = drawn_image(gpu, LIGHT_FORMAT, foreground.image.shape.size)?;
        Ok(Self {
            history: has_history.then(|| HistoryPass::new(gpu, &unfiltered, foreground)).transpose()?,
            edges: EdgeFilter::new(gpu, &unfiltered, foreground)?,
            unfiltered,
        })
    }
}

impl OpaquePass {
    pub fn new(
        gpu: &Rc<Gpu>,
        setup: SceneryPassSetup,
        scenery: &Scenery,
        detail: Detail,
        config: RenderConfig,
    ) -> Result<Self> {
        let size = setup.foreground.image.shape.size;
        // Samples are nearly free on a tiler's chip, but on lavapipe they make this pass three times as slow.
        let is_wanted = config.multisample.unwrap_or(!gpu.adapter.is_software());
        let multisamples = config.antialias && is_wanted && gpu.adapter.can_multisample;
        let has_history = config.history && !multisamples;
        let filters = config.antialias.then(|| Filters::new(gpu, setup.foreground, has_history)).transpose()?;
        let unfiltered = filters.as_ref().map_or(&setup.foreground.image, |filters| &filters.unfiltered);
        let depth = depth_image(gpu, DEPTH_FORMAT, size)?;
        let formats = [LIGHT_FORMAT, DEPTH_FORMAT].into_iter().filter(|_| multisamples);
        let samples: Vec<Image> = formats.map(|format| multisampled_image(gpu, format, size)).collect::<Result<_>>()?;

        let target = |has_gbuffer: bool| -> Result<SurfaceTarget> {
            // The mean of a G-buffer's samples is no surface, and lamps would light the edges of masts wrongly.
            let multisamples = multisamples && !has_gbuffer;
            let filters = filters.as_ref().filter(|_| !multisamples);
            let light = if multisamples { &setup.foreground.image } else { unfiltered };
            let gbuffer = [&setup.gbuffer.albedo, &setup.gbuffer.normal].into_iter().filter(|_| has_gbuffer);
            let history = filters.and_then(|filters| filters.history.as_ref()).filter(|_| !has_gbuffer);
            let motions = history.map(|history| &history.motions);
            let keys = filters.map(|filters| &filters.edges.keys).filter(|_| motions.is_none());
            let results: Vec<&Image> =
                [light].into_iter().chain(gbuffer).chain(motions).chain(keys).chain([&depth]).collect();
            let cleared = |image: &&Image| Attachment::stored(image.shape.format, LoadOp::Clear([0.0; 4]));
            let attachments: Vec<Attachment> = results.iter().map(cleared).collect();
            let pass = if multisamples {
                RenderPass::multisampled(gpu, &attachments)?
            } else {
                let last = results.len() - 1;
                let subpass = Subpass { colours: &[0, 1, 2, 3][..last], inputs: &[], depth: Some(last as u32) };
                RenderPass::new(gpu, &attachments, &[subpass])?
            };
            let images: Vec<&Image> = samples.iter().filter(|_| multisamples).chain(results).collect();
            let outputs = SurfaceOutputs {
                has_gbuffer,
                has_edge_keys: keys.is_some(),
                is_bed: false,
                has_motion: motions.is_some(),
            };
            let surfaces = SurfacePipelines::new(gpu, &pass, setup, scenery, detail, outputs)?;
            Ok(SurfaceTarget { framebuffer: pass.framebuffer(&images)?, pass, surfaces })
        };
        Ok(Self {
            targets: [target(false)?, target(true)?],
            lamps: LampPass::new(gpu, setup, &depth, unfiltered)?,
            filters,
            depth,
            drawn: DrawnArea::default(),
            samples,
        })
    }

    pub fn has_history(&self) -> bool {
        self.filters.as_ref().is_some_and(|filters| filters.history.is_some())
    }

    /// The render passes that the sea's mask is drawn in: without the G-buffer, and with it.
    pub fn passes(&self) -> [&RenderPass; 2] {
        self.targets.each_ref().map(|target| &target.pass)
    }

    /// Fills the foreground. `draw_sea_mask` is called after all but the lowland is drawn, with the index into `passes` of the
    /// pass that it is in.
    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        inputs: OpaqueInputs,
        foreground: &mut LightLayer,
        mut draw_sea_mask: impl FnMut(&mut CommandRecorder, usize),
    ) {
        let OpaqueInputs { scene, gpu_scenery, visible, lighting } = inputs;
        let whole = Area::whole(scene.camera.size);
        let area = whole.within_rows(visible.coverage.bounds().rows());
        foreground.clear_outside(recorder, &visible.coverage);
        let lamp_area = lighting.lamps.area.intersection(area);
        let is_too_dark_to_jitter = self.has_history() && scene.air.sun_and_moon.to_sun.z < MIN_JITTERED_SUN_SINE;
        let index = usize::from(!lamp_area.is_empty() || is_too_dark_to_jitter);

        let SurfaceTarget { pass, framebuffer, surfaces } = &self.targets[index];
        let mut draw = |recorder: &mut CommandRecorder, jitter_px: Vec2| {
            let cleared = self.drawn.replace(area);
            if !cleared.is_empty() {
                // Vertex shaders look up the haze, the clouds' shadows and the waves.
                recorder.barrier_for_vertex_reads(VertexReads::Uploaded);
                recorder.pass_within(pass, framebuffer, cleared, |recorder| {
                    recorder.shifted_viewport(whole, jitter_px);
                    recorder.scissor(area);
                    surfaces.record(recorder, gpu_scenery, &visible.opaque, lighting);
                    draw_sea_mask(recorder, index);
                    if let Some(lowland) = &visible.lowland {
                        recorder.scissor(area);
                        surfaces.record(recorder, gpu_scenery, lowland, lighting);
                    }
                });
            }
        };
        if let Some(history) = self.filters.as_mut().and_then(|filters| filters.history.as_mut()) {
            if index == 0 && !scene.stands_alone {
                let constants = history.next_frame(visible.motion.as_ref().and_then(|motion| motion.elapsed_s));
                draw(recorder, constants.jitter_px);
                return history.record(recorder, area, &visible.coverage, constants);
            }
            history.forget();
            if index == 0 {
                for constants in (0..JITTERS).map(HistoryConstants::still) {
                    draw(recorder, constants.jitter_px);
                    history.record(recorder, area, &visible.coverage, constants);
                }
                return;
            }
        }
        draw(recorder, Vec2::ZERO);
        self.lamps.record(recorder, lighting, lamp_area);
        let is_multisampled = index == 0 && !self.samples.is_empty();
        if let Some(filters) = self.filters.as_ref().filter(|_| !is_multisampled) {
            filters.edges.record(recorder, area, &visible.coverage);
        }
    }
}
