//! The opaque scenery: drawn and lit by daylight in one pass, with a G-buffer only while lamps are lit.

use super::{
    draw_list::DrawList,
    edge_filter::EdgeFilter,
    gbuffer::{GBUFFER_FORMAT, Lighting, SceneryPassSetup},
    gpu_scenery::GpuScenery,
    lamps::LampPass,
    surfaces::{SurfaceOutputs, SurfacePipelines},
};
use crate::{
    config::RenderConfig,
    gpu::{
        Area, Attachment, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, RenderPass, Result, Subpass, VertexReads,
    },
    render::{
        detail::Detail,
        layers::{DrawnArea, LightLayer},
        texture::{DEPTH_FORMAT, LIGHT_FORMAT, depth_image, multisampled_image},
    },
    scenery::Scenery,
};
use std::rc::Rc;

struct SurfaceTarget {
    pass: RenderPass,
    framebuffer: Framebuffer,
    surfaces: SurfacePipelines,
}

pub struct OpaquePass {
    /// The second has the G-buffer.
    targets: [SurfaceTarget; 2],
    lamps: LampPass,
    edge_filter: Option<EdgeFilter>,
    pub depth: Image,
    drawn: DrawnArea,
    /// They are of the light, the G-buffer and the depth. There are none without multisampling.
    _samples: Vec<Image>,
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
        let multisamples = config.antialias && config.multisample && detail.multisamples && gpu.adapter.can_multisample;
        let edge_filter =
            (config.antialias && !multisamples).then(|| EdgeFilter::new(gpu, setup.foreground)).transpose()?;
        let light = edge_filter.as_ref().map_or(&setup.foreground.image, |filter| &filter.unfiltered);
        let depth = depth_image(gpu, DEPTH_FORMAT, size)?;
        let sample_formats = [LIGHT_FORMAT, GBUFFER_FORMAT, GBUFFER_FORMAT, DEPTH_FORMAT];
        let samples =
            sample_formats.into_iter().filter(|_| multisamples).map(|format| multisampled_image(gpu, format, size));
        let samples: Vec<Image> = samples.collect::<Result<_>>()?;

        let target = |has_gbuffer: bool| -> Result<SurfaceTarget> {
            let is_used = |&(index, _): &(usize, &Image)| has_gbuffer || !matches!(index, 1 | 2);
            let used = |images: Vec<_>| images.into_iter().enumerate().filter(is_used).map(|(_, image)| image);
            let keys = edge_filter.as_ref().map(|filter| &filter.keys);
            let results = [light, &setup.gbuffer.albedo, &setup.gbuffer.normal].into_iter().chain(keys).chain([&depth]);
            let results: Vec<&Image> = used(results.collect()).collect();
            let cleared = |image: &&Image| Attachment::stored(image.shape.format, LoadOp::Clear([0.0; 4]));
            let attachments: Vec<Attachment> = results.iter().map(cleared).collect();
            let pass = if multisamples {
                RenderPass::multisampled(gpu, &attachments)?
            } else {
                let last = results.len() - 1;
                let subpass = Subpass { colours: &[0, 1, 2, 3][..last], inputs: &[], depth: Some(last as u32) };
                RenderPass::new(gpu, &attachments, &[subpass])?
            };
            let images: Vec<&Image> = used(samples.iter().collect()).chain(results).collect();
            let outputs = SurfaceOutputs { has_gbuffer, has_edge_keys: keys.is_some(), is_bed: false };
            let surfaces = SurfacePipelines::new(gpu, &pass, setup, scenery, detail, outputs)?;
            Ok(SurfaceTarget { framebuffer: pass.framebuffer(&images)?, pass, surfaces })
        };
        Ok(Self {
            targets: [target(false)?, target(true)?],
            lamps: LampPass::new(gpu, setup, &depth, light)?,
            edge_filter,
            depth,
            drawn: DrawnArea::default(),
            _samples: samples,
        })
    }

    /// The render passes that the sea's mask is drawn in: without the G-buffer, and with it.
    pub fn passes(&self) -> [&RenderPass; 2] {
        self.targets.each_ref().map(|target| &target.pass)
    }

    /// Fills the foreground with `draws`, which lie in the whole rows of `area`. `draw_sea_mask` is called after them,
    /// with the index into `passes` of the pass that it is in.
    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        gpu_scenery: &GpuScenery,
        (draws, area): (&DrawList, Area),
        lighting: Lighting,
        foreground: &mut LightLayer,
        draw_sea_mask: impl FnOnce(&mut CommandRecorder, usize),
    ) {
        foreground.clear_outside(recorder, area.rows());
        let cleared = self.drawn.replace(area);
        if cleared.is_empty() {
            return;
        }
        let lamp_area = lighting.lamps.area.intersection(area);
        let index = usize::from(!lamp_area.is_empty());
        let SurfaceTarget { pass, framebuffer, surfaces } = &self.targets[index];
        // Vertex shaders look up the haze, the clouds' shadows and the waves.
        recorder.barrier_for_vertex_reads(VertexReads::Uploaded);
        recorder.pass_within(pass, framebuffer, cleared, |recorder| {
            recorder.scissor(area);
            surfaces.record(recorder, gpu_scenery, draws, lighting);
            draw_sea_mask(recorder, index);
        });
        self.lamps.record(recorder, lighting, lamp_area);
        if let Some(filter) = &self.edge_filter {
            filter.record(recorder, area);
        }
    }
}
