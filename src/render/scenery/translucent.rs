//! Glass and fading entities, by depth peeling inside their rectangle.
//!
//! Layers are peeled nearest first, lit as opaque surfaces are, and blended under one another; so what is
//! left out when there are too many is the farthest.

use super::{
    draw_list::DrawList,
    gbuffer::{GBUFFER_FORMAT, Lighting, SceneryPassSetup},
    gpu_scenery::GpuScenery,
    lamps::Lamps,
    surfaces::SurfaceKind,
};
use crate::{
    gpu::{
        Attachment, Binding, Bindings, Blend, CommandRecorder, Depth, Framebuffer, Gpu, Image, LoadOp, Pipeline,
        PipelineSpec, RenderPass, Result, Sampling, Subpass, shader_block,
    },
    render::{
        layers::LightLayer,
        texture::{DEPTH_FORMAT, LIGHT_FORMAT, depth_image, drawn_image, transient_image},
    },
    scenery::Shading,
};
use std::rc::Rc;

shader_block! {
    /// Mirrors the push constants of `peel.glsl`.
    struct PeelConstants {
        is_first: f32,
        alpha_blends: f32,
        alpha_cuts_out: f32,
    }
}

/// Layers alternate between two of these, so that each can read the previous layer's depth.
struct PeelTarget {
    framebuffer: Framebuffer,
    depths: Bindings,
    inputs: Bindings,
}

pub struct TranslucentPass {
    /// The first layer's pass clears the sum of the layers, and the later layers' pass keeps it.
    passes: [RenderPass; 2],
    targets: [PeelTarget; 2],
    peel: Pipeline,
    /// There is one only if the scenery has mapped materials.
    mapped_peel: Option<Pipeline>,
    lamp_pipeline: Pipeline,
    daylight: Pipeline,
    blend_pipeline: Pipeline,
    sum: Bindings,
    layers: usize,
    _images: [Image; 4],
}

/// The attachments are albedo, normal, depth, coverage and the sum. The subpasses peel a layer and light it.
fn layer_pass(gpu: &Rc<Gpu>, sum: LoadOp) -> Result<RenderPass> {
    let surface = Attachment::transient(GBUFFER_FORMAT, LoadOp::Discard);
    RenderPass::new(
        gpu,
        &[
            surface,
            surface,
            Attachment::stored(DEPTH_FORMAT, LoadOp::Clear([0.0; 4])),
            surface,
            Attachment::stored(LIGHT_FORMAT, sum),
        ],
        &[
            Subpass { colours: &[0, 1, 3], inputs: &[], depth: Some(2) },
            Subpass { colours: &[4], inputs: &[0, 1, 2, 3], depth: Some(2) },
        ],
    )
}

impl TranslucentPass {
    pub fn new(gpu: &Rc<Gpu>, setup: SceneryPassSetup, opaque_depths: [Binding; 2], layers: usize) -> Result<Self> {
        let SceneryPassSetup { frame, gpu_scenery, gbuffer, shadow_map, foreground, .. } = setup;
        let size = foreground.image.shape.size;
        let sum_image = drawn_image(gpu, LIGHT_FORMAT, size)?;
        let coverage = transient_image(gpu, GBUFFER_FORMAT, size)?;
        let even = depth_image(gpu, DEPTH_FORMAT, size)?;
        let odd = depth_image(gpu, DEPTH_FORMAT, size)?;
        let passes = [layer_pass(gpu, LoadOp::Clear([0.0; 4]))?, layer_pass(gpu, LoadOp::Keep)?];
        let target = |depth: &Image, previous: &Image| -> Result<PeelTarget> {
            Ok(PeelTarget {
                framebuffer: passes[0].framebuffer(&[
                    &gbuffer.albedo,
                    &gbuffer.normal,
                    depth,
                    &coverage,
                    &sum_image,
                ])?,
                depths: Bindings::new(
                    gpu,
                    &[&opaque_depths[..], &[Binding::Texture(previous, Sampling::Nearest)]].concat(),
                )?,
                inputs: Bindings::new(
                    gpu,
                    &[
                        &gbuffer.inputs(depth)[..],
                        &[Binding::Input(&coverage), Binding::Texture(shadow_map, Sampling::Nearest)],
                    ]
                    .concat(),
                )?,
            })
        };
        let targets = [target(&even, &odd)?, target(&odd, &even)?];
        let peel_sets = [frame, &gpu_scenery.bitmaps[0], &targets[0].depths];
        let lit_sets = [frame, &targets[0].inputs];
        let daylight = PipelineSpec {
            vertex: shader!("view_ray.vert"),
            fragment: shader!("peel_daylight.frag"),
            depth: Depth::WhereCovered,
            subpass: 1,
            sets: &lit_sets,
            blend: Blend::Under,
            ..Default::default()
        };
        let lamps = PipelineSpec { constants: &[0], ..Lamps::pipeline_spec(1, &lit_sets, Blend::Under) };
        let sum = Bindings::new(gpu, &[Binding::Texture(&sum_image, Sampling::Nearest)])?;
        let blend_pipeline = PipelineSpec {
            vertex: shader!("fullscreen.vert"),
            fragment: shader!("translucent_compose.frag"),
            sets: &[&sum],
            blend: Blend::Over,
            ..Default::default()
        };
        let mapped_peel = gpu_scenery.material_sets.first().map(|material| {
            let spec = PipelineSpec {
                vertex: shader!("peel.vert"),
                fragment: shader!("mapped_peel.frag"),
                constants: &[SurfaceKind::Mapped(Default::default()).number()],
                sets: &[frame, material, &targets[0].depths],
                substitutes: (1, &gpu_scenery.material_sets),
                ..GpuScenery::pipeline_spec()
            };
            Pipeline::new(gpu, &passes[0], spec)
        });
        Ok(Self {
            mapped_peel: mapped_peel.transpose()?,
            peel: Pipeline::new(
                gpu,
                &passes[0],
                PipelineSpec {
                    vertex: shader!("peel.vert"),
                    fragment: shader!("peel.frag"),
                    sets: &peel_sets,
                    substitutes: (1, &gpu_scenery.bitmaps),
                    ..GpuScenery::pipeline_spec()
                },
            )?,
            lamp_pipeline: Pipeline::new(gpu, &passes[0], lamps)?,
            daylight: Pipeline::new(gpu, &passes[0], daylight)?,
            blend_pipeline: Pipeline::new(gpu, &foreground.pass, blend_pipeline)?,
            passes,
            targets,
            sum,
            layers,
            _images: [sum_image, coverage, even, odd],
        })
    }

    pub fn record(
        &self,
        recorder: &mut CommandRecorder,
        gpu_scenery: &GpuScenery,
        draws: &DrawList,
        lighting: Lighting,
        foreground: &mut LightLayer,
    ) {
        if draws.area.is_empty() {
            return;
        }
        for (layer, target) in self.targets.iter().cycle().take(self.layers).enumerate() {
            recorder.pass_within(&self.passes[layer.min(1)], &target.framebuffer, draws.area, |recorder| {
                gpu_scenery.bind(recorder);
                draws.record(recorder, |recorder, shading, _| {
                    let is_mapped = matches!(shading, Shading::Mapped(_) | Shading::MappedTranslucent(_));
                    let pipeline = self.mapped_peel.as_ref().filter(|_| is_mapped).unwrap_or(&self.peel);
                    recorder.bind(pipeline, &[lighting.frame, gpu_scenery.set_of(shading), &target.depths]);
                    recorder.push(&PeelConstants {
                        is_first: (layer == 0).into(),
                        alpha_blends: shading.is_translucent().into(),
                        alpha_cuts_out: gpu_scenery.cutout_of(shading).is_some().into(),
                    });
                });
                recorder.next_subpass();
                // The lamps come first, because the daylight adds this layer's opacity, which would hide them.
                lighting.lamps.record(recorder, &self.lamp_pipeline, &[lighting.frame, &target.inputs]);
                recorder.bind(&self.daylight, &[lighting.frame, &target.inputs]);
                recorder.push(&lighting.constants);
                recorder.draw_fullscreen();
            });
        }
        foreground.draw_over(recorder, draws.area, |recorder| {
            recorder.bind(&self.blend_pipeline, &[&self.sum]);
            recorder.draw_fullscreen();
        });
    }
}
