//! Lights as they are seen: a sprite for each, and a halo round the bright ones.
//!
//! Beam, rhythm and distance are worked out here. Haze and occlusion are left to `light_point.vert`. Brightness is
//! measured in thresholds: multiples of the faintest illuminance that the adapted eye can see.

use super::posed_instance::PosedInstance;
use crate::{
    air::luminance,
    gpu::{
        Area, Binding, Bindings, Blend, Buffer, CommandRecorder, Gpu, Pipeline, PipelineSpec, Result, VertexReads,
        shader_block,
        vk::{self, Format},
    },
    render::{camera::Camera, layers::LightLayer, view_scene::ViewScene},
    scenery::{Scenery, baked::MAX_LIGHTS_PER_BLOCK, lights::Light},
    world::MAX_ENTITIES,
};
use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, UVec2, Vec2, Vec3, Vec4};
use std::rc::Rc;

/// Once this many are in view, the rest are left out.
const MAX_LIGHT_POINTS: usize = 1 << 18;
const MAX_HALOS: usize = 4096;
pub const MAX_MIRRORED_LIGHTS: usize = 2048;
/// The brightness at which the shaders begin to show a light, a halo in fog, a streak on the water, and glare.
const MIN_POINT_THRESHOLDS: f32 = 0.35;
const MIN_HALO_THRESHOLDS: f32 = 3.8;
const MIN_STREAK_THRESHOLDS: f32 = 25.0;
const MIN_GLARE_THRESHOLDS: f32 = 4000.0;
/// An airfield's lights are aimed at the sky, and send this share down to the water.
const AIRFIELD_SPILL: f32 = 0.004;
/// A sprite whose centre is this far outside the picture can still reach into it.
pub const SPRITE_MARGIN_RAD: f32 = 0.07;
/// These bound the sprites of `light_point.vert`: the least radius, how many times over it can grow, and a lens.
const MIN_RADIUS_PX: f32 = 1.75;
const MIN_RADIUS_RAD: f32 = 0.0012;
const MAX_GROWTH: f32 = 5.0;
const LENS_RADIUS_M: f32 = 0.2;
const MAX_RADIUS_PX: f32 = 31.0;

/// Mirrors the inputs of `light_point.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct LightPoint {
    position_m: Vec3,
    /// A surface hides the light only if it is more than this far in front of it.
    slack_m: f32,
    thresholds: Vec3,
}

/// A vertex buffer of lights.
pub struct LightPointBuffer {
    buffer: Buffer,
    pub count: u32,
}

impl LightPointBuffer {
    pub fn new(gpu: &Rc<Gpu>, capacity: usize) -> Result<Self> {
        Ok(Self {
            buffer: Buffer::new(gpu, capacity * size_of::<LightPoint>(), vk::BufferUsageFlags::VERTEX_BUFFER)?,
            count: 0,
        })
    }

    /// What every pipeline that draws such a buffer has in common.
    pub fn pipeline_spec<'a>() -> PipelineSpec<'a> {
        PipelineSpec {
            vertex_attributes: &[Format::R32G32B32_SFLOAT, Format::R32_SFLOAT, Format::R32G32B32_SFLOAT],
            blend: Blend::Add,
            ..Default::default()
        }
    }

    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Does nothing if the buffer is full.
    pub fn push(&mut self, point: LightPoint) {
        if let Some(slot) = self.buffer.items_mut().get_mut(self.count as usize) {
            *slot = point;
            self.count += 1;
        }
    }

    pub fn record(&self, recorder: &mut CommandRecorder) {
        recorder.bind_vertices(&self.buffer);
        recorder.draw(self.count, 1);
    }
}

shader_block! {
    /// Mirrors the push constants of `light_point.vert`.
    struct LightPointTarget {
        scale: Vec2,
        fogginess: f32,
    }
}

pub struct LightPointPass {
    depths: Bindings,
    pub points: LightPointBuffer,
    halos: LightPointBuffer,
    /// The lights that are bright enough to leave a streak on the water. It never grows past its first capacity.
    pub mirrored: Vec<LightPoint>,
    /// In each pair, the first is for a scene without fog banks, and the second for one with them.
    point_pipelines: [Pipeline; 2],
    halo_pipelines: [Pipeline; 2],
    /// This runs from 0 in clear air to 1 in fog.
    fogginess: f32,
    threshold_lx: f32,
    /// The tower's setting for the airfield's lights.
    airfield_share: f32,
    /// The rows of the view's `to_clip` that give y and w.
    to_row: [Vec4; 2],
    /// The least and the greatest y of the lights in the picture, from -1 to 1, and the distance of the nearest.
    span_ndc: [f32; 2],
    nearest_m: f32,
}

/// What all the lights of one model instance share.
pub struct LightCarrier {
    /// The eye, in the model's axes.
    eye_m: Vec3,
    slack_m: f32,
}

impl LightCarrier {
    pub fn new(scene: &ViewScene, posed: &PosedInstance) -> Self {
        let Affine3A { matrix3, translation } = posed.to_eye;
        let pixel_m = scene.camera.pixel_rad() * translation.length();
        // Once a pixel is wider than a mast, depth cannot tell whether a ship hides its own lights; their arcs do.
        let own_size_m =
            if posed.bounds.is_empty() { 0.0 } else { posed.instance.model.bounds.size().max_element().min(400.0) };
        let is_craft = posed.instance.model.parts.len() > 1;
        Self {
            eye_m: (matrix3.inverse() * -translation).into(),
            slack_m: if is_craft { own_size_m * (2.0 * pixel_m - 0.6).clamp(0.0, 1.0) } else { 0.0 },
        }
    }
}

impl LightPointPass {
    pub fn new(
        gpu: &Rc<Gpu>,
        frame: &Bindings,
        opaque_depths: [Binding; 2],
        lights: &LightLayer,
        scenery: &Scenery,
    ) -> Result<Self> {
        let depths = Bindings::new(gpu, &opaque_depths)?;
        let of_models = scenery.max_total(MAX_ENTITIES + 1, |model| model.lights.len());
        let capacity = (of_models + scenery.max_of_baked_structures(MAX_LIGHTS_PER_BLOCK)).min(MAX_LIGHT_POINTS);
        let spec = PipelineSpec {
            vertex: shader!("light_point.vert"),
            fragment: shader!("light_point.frag"),
            points: true,
            sets: &[frame, &depths],
            ..LightPointBuffer::pipeline_spec()
        };
        let pipeline = |is_halo: bool, has_banks: bool| {
            Pipeline::new(gpu, &lights.pass, PipelineSpec { constants: &[is_halo.into(), has_banks.into()], ..spec })
        };
        Ok(Self {
            point_pipelines: [pipeline(false, false)?, pipeline(false, true)?],
            halo_pipelines: [pipeline(true, false)?, pipeline(true, true)?],
            points: LightPointBuffer::new(gpu, capacity)?,
            halos: LightPointBuffer::new(gpu, MAX_HALOS)?,
            mirrored: Vec::with_capacity(MAX_MIRRORED_LIGHTS),
            depths,
            fogginess: 0.0,
            threshold_lx: 1.0,
            airfield_share: 1.0,
            to_row: [Vec4::ZERO; 2],
            span_ndc: [0.0; 2],
            nearest_m: 0.0,
        })
    }

    /// Empties the lists, and sets the eye's threshold and the airfield's dimmer for this frame.
    pub fn begin(&mut self, scene: &ViewScene) {
        self.points.clear();
        self.halos.clear();
        self.mirrored.clear();
        self.to_row = [1, 3].map(|row| scene.camera.to_clip.row(row));
        self.span_ndc = [1.0, -1.0];
        self.nearest_m = f32::MAX;
        let weather = &scene.air.weather;
        let visibility_m =
            weather.visibility_at_m(weather.elevation_m.max(scene.air.observer.sea_level_m) + 2.0) as f32;
        self.fogginess =
            (1.2 - visibility_m.min(scene.conditions.visibility_m as f32) / 4000.0).clamp(0.0, 1.0).powi(2);
        self.threshold_lx = scene.air.adaptation.threshold_lx(self.fogginess);
        let for_daylight = (scene.air.adaptation.adapted_cd_m2 / 300.0).sqrt();
        let for_fog = (800.0 / visibility_m).powi(2).min(0.3);
        self.airfield_share = for_daylight.max(for_fog).clamp(0.02, 1.0);
    }

    #[inline]
    pub fn add(&mut self, scene: &ViewScene, posed: &PosedInstance, carrier: &LightCarrier, light: &Light) {
        let position_m = posed.to_eye.transform_point3(light.position_m);
        let distance_m = position_m.length();
        let setting = if light.circuit.is_dimmable() { self.airfield_share } else { 1.0 };
        let gain = if light.has_unit_gain() {
            1.0
        } else {
            light.gain((carrier.eye_m - light.position_m).normalize(), posed.instance.time_s)
        };
        let share = gain * setting * posed.instance.opacity;
        let thresholds = light.intensity_cd * (share / ((distance_m * distance_m + 1.0) * self.threshold_lx));
        let strength = luminance(thresholds);
        if strength < MIN_POINT_THRESHOLDS || !scene.camera.sees_point(position_m, SPRITE_MARGIN_RAD * distance_m) {
            return;
        }
        let point =
            LightPoint { position_m, slack_m: carrier.slack_m + 2.5 + 0.015 * distance_m.min(1000.0), thresholds };
        self.points.push(point);
        let [y, w] = self.to_row.map(|row| row.dot(position_m.extend(0.0)));
        self.span_ndc = [self.span_ndc[0].min(y / w), self.span_ndc[1].max(y / w)];
        self.nearest_m = self.nearest_m.min(distance_m);
        let downward = if light.circuit.is_dimmable() { AIRFIELD_SPILL } else { 1.0 };
        if strength * downward > MIN_STREAK_THRESHOLDS && self.mirrored.len() < MAX_MIRRORED_LIGHTS {
            self.mirrored.push(LightPoint { thresholds: thresholds * downward, ..point });
        }
        let halo = || {
            let halvings = distance_m * scene.halvings_per_m(position_m);
            strength * self.fogginess * (-0.7 * halvings).exp2()
        };
        if strength > MIN_GLARE_THRESHOLDS
            || (strength * self.fogginess > MIN_HALO_THRESHOLDS && halo() > MIN_HALO_THRESHOLDS)
        {
            self.halos.push(point);
        }
    }

    /// The rows that the sprites can reach in a layer of `size`.
    pub fn area(&self, camera: &Camera, size: [u32; 2]) -> Area {
        if self.points.count == 0 {
            return Area::default();
        }
        let pixel_rad = camera.pixel_rad() * camera.size[1] as f32 / size[1] as f32;
        let grown_px = MAX_GROWTH * MIN_RADIUS_PX.max(MIN_RADIUS_RAD / pixel_rad);
        let radius_px = grown_px.max(LENS_RADIUS_M / (self.nearest_m * pixel_rad)).min(MAX_RADIUS_PX);
        let [top, bottom] = self.span_ndc.map(|y| (0.5 * y + 0.5) * size[1] as f32);
        Area::whole(size).within_rows((top - radius_px) as u32..(bottom + radius_px).ceil() as u32)
    }

    /// Call it inside the pass of the lights' layer, which has `size` and must follow a barrier for vertex reads.
    pub fn record(&self, recorder: &mut CommandRecorder, frame: &Bindings, scene: &ViewScene, size: [u32; 2]) {
        if self.points.count > 0 {
            let scale = UVec2::from(size).as_vec2() / UVec2::from(scene.camera.size).as_vec2();
            self.draw(recorder, frame, &self.point_pipelines[usize::from(scene.has_fog_banks())], &self.points, scale);
        }
    }

    /// Call it inside a pass that draws light at `scale` times the view's size.
    pub fn record_halos(&self, recorder: &mut CommandRecorder, frame: &Bindings, scene: &ViewScene, scale: Vec2) {
        if self.halos.count == 0 {
            return;
        }
        let pipeline = &self.halo_pipelines[usize::from(scene.has_fog_banks())];
        self.draw(recorder, frame, pipeline, &self.halos, scale);
    }

    /// Call it before the pass that `record_halos` draws in.
    pub fn barrier_for_halos(&self, recorder: &mut CommandRecorder) {
        if self.halos.count > 0 {
            recorder.barrier_for_vertex_reads(VertexReads::Drawn);
        }
    }

    fn draw(
        &self,
        recorder: &mut CommandRecorder,
        frame: &Bindings,
        pipeline: &Pipeline,
        sprites: &LightPointBuffer,
        scale: Vec2,
    ) {
        recorder.bind(pipeline, &[frame, &self.depths]);
        recorder.push(&LightPointTarget { scale, fogginess: self.fogginess });
        recorder.bind_vertices(&sprites.buffer);
        recorder.draw_points(sprites.count);
    }
}
