//! A small picture of what lies under shallow water near the eye, which the sea's shading refracts.

use super::{
    draw_list::DrawList,
    gbuffer::{Lighting, SceneryPassSetup},
    gpu_scenery::GpuScenery,
    surfaces::{SurfaceOutputs, SurfacePipelines},
};
use crate::{
    gpu::{
        Area, Attachment, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, RenderPass, Result, Subpass, VertexReads,
    },
    render::{
        camera::Camera,
        detail::Detail,
        layers::{DrawnArea, scaled_rows},
        texture::{DEPTH_FORMAT, LIGHT_FORMAT, depth_image, drawn_image},
    },
    scenery::Scenery,
};
use std::rc::Rc;

/// The sine of the flattest view in which the bed shows through the sea's reflection. Mirrored in `water_bed.glsl`.
pub const MIN_BED_DESCENT: f32 = 0.03;

pub struct BedPass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    surfaces: SurfacePipelines,
    pub image: Image,
    drawn: DrawnArea,
    _depth: Image,
}

impl BedPass {
    pub fn new(gpu: &Rc<Gpu>, setup: SceneryPassSetup, scenery: &Scenery, detail: Detail) -> Result<Self> {
        let size =
            [0, 1].map(|axis| setup.foreground.image.shape.size[axis].div_ceil(detail.reflection_pixel_size[axis]));
        let image = drawn_image(gpu, LIGHT_FORMAT, size)?;
        let depth = depth_image(gpu, DEPTH_FORMAT, size)?;
        let clear = LoadOp::Clear([0.0; 4]);
        let pass = RenderPass::new(
            gpu,
            &[Attachment::stored(LIGHT_FORMAT, clear), Attachment::transient(DEPTH_FORMAT, clear)],
            &[Subpass { colours: &[0], inputs: &[], depth: Some(1) }],
        )?;
        let outputs = SurfaceOutputs { is_bed: true, ..Default::default() };
        Ok(Self {
            framebuffer: pass.framebuffer(&[&image, &depth])?,
            surfaces: SurfacePipelines::new(gpu, &pass, setup, scenery, detail, outputs)?,
            pass,
            image,
            drawn: DrawnArea::default(),
            _depth: depth,
        })
    }

    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        gpu_scenery: &GpuScenery,
        camera: &Camera,
        draws: &DrawList,
        lighting: Lighting,
    ) {
        let size = self.framebuffer.size;
        let rows = draws.area.within_rows(camera.sea_rows(0.0)).rows();
        let area = Area::whole(size).within_rows(scaled_rows(rows, camera.size[1], size[1]));
        let cleared = self.drawn.replace(area);
        if cleared.is_empty() {
            return;
        }
        recorder.barrier_for_vertex_reads(VertexReads::Uploaded);
        recorder.pass_within(&self.pass, &self.framebuffer, cleared, |recorder| {
            recorder.scissor(area);
            self.surfaces.record(recorder, gpu_scenery, draws, lighting);
        });
    }
}
