//! Draws the depth of meshes as the sun or the moon sees them. Every shadow map is drawn by these pipelines.

use super::{draw_list::DrawList, gpu_scenery::GpuScenery};
use crate::{
    gpu::{
        Attachment, CommandRecorder, Gpu, LoadOp, Pipeline, PipelineSpec, RenderPass, Result, Subpass, shader_block, vk,
    },
    scenery::{Scenery, Shading},
};
use glam::Mat4;
use std::rc::Rc;

pub const SHADOW_FORMAT: vk::Format = vk::Format::D16_UNORM;

shader_block! {
    /// Mirrors the push constants of `shadow.vert`, which describes the fields.
    struct ShadowConstants {
        to_map: Mat4,
        cutoff: f32,
        padding: [f32; 3],
    }
}

pub fn casts_shadow(shading: Shading) -> bool {
    shading != Shading::Paving && !shading.is_translucent()
}

pub struct CasterPipelines {
    /// It clears the area that it draws in.
    pub pass: RenderPass,
    solid: Pipeline,
    /// There is one only if the scenery may have cut-outs.
    cutout: Option<Pipeline>,
}

impl CasterPipelines {
    pub fn new(gpu: &Rc<Gpu>, scenery: &Scenery, gpu_scenery: &GpuScenery) -> Result<Self> {
        let pass = RenderPass::new(
            gpu,
            &[Attachment::stored(SHADOW_FORMAT, LoadOp::Clear([0.0; 4]))],
            &[Subpass { depth: Some(0), ..Default::default() }],
        )?;
        let solid = PipelineSpec { vertex: shader!("shadow.vert"), ..GpuScenery::pipeline_spec() };
        let cutout = PipelineSpec {
            fragment: shader!("cutout_shadow.frag"),
            sets: &[&gpu_scenery.bitmaps[0]],
            substitutes: (0, &gpu_scenery.bitmaps),
            ..solid
        };
        let has_cutouts =
            scenery.baked().is_some() || scenery.has_shading(|shading| gpu_scenery.cutout_of(shading).is_some());
        Ok(Self {
            solid: Pipeline::new(gpu, &pass, solid)?,
            cutout: has_cutouts.then(|| Pipeline::new(gpu, &pass, cutout)).transpose()?,
            pass,
        })
    }

    /// Call it inside `pass`, with a list that has been sorted.
    pub fn record(&self, recorder: &mut CommandRecorder, gpu_scenery: &GpuScenery, casters: &DrawList, to_map: Mat4) {
        gpu_scenery.bind(recorder);
        let mut is_solid_bound = false;
        casters.record(recorder, |recorder, shading, _| {
            let cutout = gpu_scenery.cutout_of(shading).zip(self.cutout.as_ref());
            match cutout {
                Some(((bitmap, _), pipeline)) => recorder.bind(pipeline, &[bitmap]),
                None if is_solid_bound => return,
                None => recorder.bind(&self.solid, &[]),
            }
            is_solid_bound = cutout.is_none();
            let cutoff = cutout.and_then(|((_, cutoff), _)| cutoff).unwrap_or(-1.0);
            recorder.push(&ShadowConstants { to_map, cutoff, padding: [0.0; 3] });
        });
    }
}
