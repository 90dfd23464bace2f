//! The point and spot lights that shine on the scenery, each with the rectangle of the screen that it can reach.

use super::{
    gbuffer::{GBUFFER_FORMAT, Lighting, SceneryPassSetup},
    posed_instance::PosedInstance,
};
use crate::{
    gpu::{
        Area, Attachment, Bindings, Blend, Buffer, CommandRecorder, Depth, Framebuffer, Gpu, Image, LoadOp, Pipeline,
        PipelineSpec, RenderPass, Result, Subpass,
        vk::{self, Format},
    },
    render::{
        texture::{DEPTH_FORMAT, LIGHT_FORMAT},
        view_scene::ViewScene,
    },
    scenery::{
        Bounds, Scenery,
        baked::MAX_LIGHTS_PER_BLOCK,
        lights::{Lamp, Light},
    },
    world::MAX_ENTITIES,
};
use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec3};
use std::rc::Rc;

/// Past this many in view at once, the rest shine on nothing.
const MAX_LAMPS: usize = 8192;
/// A lamp is left out if, after exposure, it adds less than this to a white wall at a quarter of its reach.
const MIN_LAMP_LIGHT: f32 = 0.002;

/// Nothing further under the sea is lit. Mirrored in `lamp.frag`.
const MAX_LIT_DEPTH_M: f32 = 2.0;

/// Mirrors the inputs of `lamp.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct LampInstance {
    rectangle: [f32; 4],
    position_m: Vec3,
    reach_m: f32,
    axis: Vec3,
    cone_cosine: f32,
    intensity: Vec3,
    halvings_per_m: f32,
    far_depth: f32,
    /// The height of the sea, or of the lowest lowland if the lamp stands on that.
    floor_m: f32,
}

pub struct Lamps {
    buffer: Buffer,
    /// If false, every lamp shades the whole screen: the slow reference for the rectangles.
    in_rectangles: bool,
    pub count: u32,
    /// The total area of the lamps' rectangles.
    pub pixels: u64,
    /// The rectangle round them all.
    pub area: Area,
}

/// The box round all that a lamp can reach, with its cone along z.
fn lit_volume(lamp: &Lamp) -> Bounds {
    let side = if lamp.cone_cosine > 0.0 { (1.0 - lamp.cone_cosine * lamp.cone_cosine).sqrt() } else { 1.0 };
    Bounds {
        min: Vec3::new(-side, -side, lamp.cone_cosine.min(0.0)) * lamp.reach_m,
        max: Vec3::new(side, side, 1.0) * lamp.reach_m,
    }
}

impl Lamps {
    pub fn new(gpu: &Rc<Gpu>, scenery: &Scenery, in_rectangles: bool) -> Result<Self> {
        let of_models = scenery
            .max_total(MAX_ENTITIES + 1, |model| model.lights.iter().filter(|light| light.lamp.is_some()).count());
        let capacity = (of_models + scenery.max_of_baked_structures(MAX_LIGHTS_PER_BLOCK)).min(MAX_LAMPS);
        let buffer = Buffer::new(gpu, capacity * size_of::<LampInstance>(), vk::BufferUsageFlags::VERTEX_BUFFER)?;
        Ok(Self { buffer, in_rectangles, count: 0, pixels: 0, area: Area::default() })
    }

    pub fn pipeline_spec<'a>(subpass: u32, sets: &'a [&'a Bindings], blend: Blend) -> PipelineSpec<'a> {
        const VEC4: Format = Format::R32G32B32A32_SFLOAT;
        PipelineSpec {
            vertex: shader!("lamp.vert"),
            fragment: shader!("lamp.frag"),
            instance_attributes: &[VEC4, VEC4, VEC4, VEC4, Format::R32G32_SFLOAT],
            depth: Depth::WhereCovered,
            subpass,
            sets,
            blend,
            ..Default::default()
        }
    }

    pub fn clear(&mut self) {
        self.count = 0;
        self.pixels = 0;
        self.area = Area::default();
    }

    pub fn add(&mut self, scene: &ViewScene, posed: &PosedInstance, light: &Light, lamp: &Lamp) {
        let camera = scene.camera;
        let intensity = light.intensity_cd
            * (light.rhythm_gain(posed.instance.time_s) * posed.instance.opacity * scene.air.adaptation.lamp_exposure);
        if intensity.max_element() < MIN_LAMP_LIGHT * (0.25 * lamp.reach_m).powi(2) {
            return;
        }
        let position_m = posed.to_eye.transform_point3(light.position_m);
        let axis = posed.to_eye.transform_vector3(lamp.axis).normalize();
        let (x_axis, y_axis) = axis.any_orthonormal_pair();
        let to_eye = Affine3A::from_cols(x_axis.into(), y_axis.into(), axis.into(), position_m.into());
        let volume = lit_volume(lamp);
        let mut bounds = volume.transformed(&to_eye);
        let lowland_m = scene.state.world.scenery.lowland_m().filter(|_| posed.instance.is_on_lowland);
        let floor_m = lowland_m.map_or(0.0, |lowland_m| (lowland_m - scene.conditions.sea.level_m as f32).min(0.0));
        let lowest_lit_m = position_m.z - camera.height_of_m(position_m) + floor_m - MAX_LIT_DEPTH_M - 1.0;
        bounds.min.z = bounds.min.z.max(lowest_lit_m).min(bounds.max.z);
        if !camera.sees(&bounds) {
            return;
        }
        let Some(slot) = self.buffer.items_mut().get_mut(self.count as usize) else { return };
        let (area, far_depth) = if self.in_rectangles {
            let lit_rows = camera.area_of(&bounds, &Affine3A::IDENTITY).rows();
            (camera.area_of(&volume, &to_eye).within_rows(lit_rows), camera.far_depth(&bounds))
        } else {
            (Area::whole(camera.size), 0.0)
        };
        *slot = LampInstance {
            rectangle: [area.min.x, area.min.y, area.max.x, area.max.y].map(|edge| edge as f32),
            position_m,
            reach_m: lamp.reach_m,
            axis,
            cone_cosine: lamp.cone_cosine,
            intensity,
            halvings_per_m: scene.halvings_per_m(position_m),
            far_depth,
            floor_m,
        };
        self.count += u32::from(!area.is_empty());
        self.pixels += u64::from(area.pixels());
        self.area = self.area.union(area);
    }

    pub fn record(&self, recorder: &mut CommandRecorder, pipeline: &Pipeline, sets: &[&Bindings]) {
        if self.count > 0 {
            recorder.bind(pipeline, sets);
            recorder.bind_instances(&self.buffer);
            recorder.draw(6, self.count);
        }
    }
}

/// Adds the lamps' light to the opaque scenery, from its G-buffer.
pub struct LampPass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    pipeline: Pipeline,
    inputs: Bindings,
}

impl LampPass {
    pub fn new(gpu: &Rc<Gpu>, setup: SceneryPassSetup, depth: &Image, light: &Image) -> Result<Self> {
        let surface = Attachment::transient(GBUFFER_FORMAT, LoadOp::Keep);
        let kept = |format: Format| Attachment::stored(format, LoadOp::Keep);
        let pass = RenderPass::new(
            gpu,
            &[surface, surface, kept(DEPTH_FORMAT), kept(LIGHT_FORMAT)],
            &[Subpass { colours: &[3], inputs: &[0, 1, 2], depth: Some(2) }],
        )?;
        let inputs = Bindings::new(gpu, &setup.gbuffer.inputs(depth))?;
        Ok(Self {
            framebuffer: pass.framebuffer(&[&setup.gbuffer.albedo, &setup.gbuffer.normal, depth, light])?,
            pipeline: Pipeline::new(gpu, &pass, Lamps::pipeline_spec(0, &[setup.frame, &inputs], Blend::Add))?,
            pass,
            inputs,
        })
    }

    pub fn record(&self, recorder: &mut CommandRecorder, lighting: Lighting, area: Area) {
        if !area.is_empty() {
            recorder.pass_within(&self.pass, &self.framebuffer, area, |recorder| {
                lighting.lamps.record(recorder, &self.pipeline, &[lighting.frame, &self.inputs]);
            });
        }
    }
}
