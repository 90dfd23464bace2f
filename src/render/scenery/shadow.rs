//! The shadow map: the depth of the models near the eye, as the sun or the moon sees them. It is drawn in every frame.

use super::{
    draw_list::DrawList,
    far_shadows::FarShadows,
    gpu_scenery::GpuScenery,
    lighting_rate::LightingRate,
    posed_instance::PosedInstance,
    shadow_casters::{CasterPipelines, SHADOW_FORMAT, casts_shadow},
};
use crate::{
    config::RenderConfig,
    gpu::{Area, CommandRecorder, Framebuffer, Gpu, Image, Result, shader_block},
    render::{camera::Camera, detail::Detail, layers::DrawnArea, texture::depth_image},
    scenery::{Bounds, Scenery},
};
use glam::{Affine3A, Mat3, Mat4, Vec2, Vec3};
use std::rc::Rc;

/// The map reaches this far along the light, each way from the eye.
const HALF_DEPTH_M: f32 = 900.0;
/// Texels are laid out from the nearest point of a grid of this size, so that shadows do not crawl as the eye moves.
const ANCHOR_STEP_M: f64 = 512.0;
/// A look-up is moved along the normal and filtered, which together reach less far than this.
const MARGIN_TEXELS: f32 = 4.0;

shader_block! {
    /// Mirrors the push constants of `scenery_constants.glsl`, which describes the fields.
    pub struct SceneryConstants {
        pub to_shadow_map: Mat4,
        pub to_page: Vec3,
        pub shadow_texel_m: f32,
    }
}

pub struct ShadowPass {
    pipelines: CasterPipelines,
    framebuffer: Framebuffer,
    pub far: FarShadows,
    pub map: Image,
    casters: DrawList,
    drawn: DrawnArea,
    half_width_m: f32,
    /// `None` while no light is strong enough to cast shadows.
    to_map: Option<Affine3A>,
}

impl ShadowPass {
    pub fn new(
        gpu: &Rc<Gpu>,
        scenery: &Scenery,
        gpu_scenery: &GpuScenery,
        detail: Detail,
        config: RenderConfig,
    ) -> Result<Self> {
        let map = depth_image(gpu, SHADOW_FORMAT, [detail.shadow_texels; 2])?;
        let pipelines = CasterPipelines::new(gpu, scenery, gpu_scenery)?;
        Ok(Self {
            framebuffer: pipelines.pass.framebuffer(&[&map])?,
            far: FarShadows::new(gpu, scenery, &pipelines, if config.shadows { detail.far_shadow_texels } else { 0 })?,
            casters: DrawList::new(gpu, scenery)?,
            drawn: DrawnArea::default(),
            half_width_m: detail.shadow_reach_m,
            to_map: None,
            pipelines,
            map,
        })
    }

    fn texel_m(&self) -> f32 {
        2.0 * self.half_width_m / self.map.shape.size[0] as f32
    }

    pub fn begin(&mut self, camera: &Camera, to_key: Option<Vec3>) {
        self.casters.clear();
        self.to_map = to_key.map(|to_key| {
            let rightward = Vec3::Z.cross(to_key).normalize_or(Vec3::X);
            let to_light_axes = Mat3::from_cols(rightward, rightward.cross(to_key), to_key).transpose();
            let anchor_m = to_light_axes * camera.locate((camera.ecef_m / ANCHOR_STEP_M).round() * ANCHOR_STEP_M);
            let centre_m = to_light_axes * Vec3::NEG_Z * (camera.height_m as f32).min(0.5 * self.half_width_m);
            let snapped_m = anchor_m + ((centre_m - anchor_m) / self.texel_m()).round() * self.texel_m();
            let scale = Vec3::new(self.half_width_m, self.half_width_m, 2.0 * HALF_DEPTH_M).recip();
            Affine3A::from_mat3_translation(
                Mat3::from_diagonal(scale) * to_light_axes,
                0.5 * Vec3::Z - scale * snapped_m,
            )
        });
    }

    /// The texels that `bounds` can touch. It is empty if they lie outside the map.
    fn texels_of(&self, bounds: &Bounds) -> Area {
        let Some(on_map) = self.to_map.map(|to_map| bounds.transformed(&to_map)) else { return Area::default() };
        if on_map.min.max_element() >= 1.0 || on_map.max.cmple(Vec3::new(-1.0, -1.0, 0.0)).any() {
            return Area::default();
        }
        let side = self.map.shape.size[0] as f32;
        let texel = |on_map: Vec3, margin: f32| {
            ((0.5 * on_map.truncate() + 0.5) * side + margin).clamp(Vec2::ZERO, Vec2::splat(side)).as_uvec2()
        };
        Area { min: texel(on_map.min, -MARGIN_TEXELS), max: texel(on_map.max, MARGIN_TEXELS) }
    }

    /// Returns whether it lies on the map. `error_m` is the error allowed in the picture, so that a model is shadowed
    /// by the level of detail that is seen.
    pub fn add(&mut self, posed: &PosedInstance, error_m: f32) -> bool {
        let texels = self.texels_of(&posed.bounds);
        if !texels.is_empty() && posed.instance.opacity > 0.5 {
            self.casters.area = self.casters.area.union(texels);
            for (part, to_eye) in posed.parts() {
                for batch in part.batches(error_m.max(0.5 * self.texel_m())) {
                    if casts_shadow(batch.shading) {
                        self.casters.add(posed, batch, LightingRate::Close, &to_eye.into());
                    }
                }
            }
        }
        !texels.is_empty()
    }

    /// Whether any of the casters so far can shade something within `bounds`.
    pub fn may_shade(&self, bounds: &Bounds) -> bool {
        !self.texels_of(bounds).intersection(self.casters.area).is_empty()
    }

    /// Draws only the part of the map that has casters, and returns zeros if there are none.
    pub fn record(&mut self, recorder: &mut CommandRecorder, gpu_scenery: &GpuScenery) -> SceneryConstants {
        self.far.record(recorder, gpu_scenery, &self.pipelines);
        let Some(to_map) = self.to_map.filter(|_| !self.casters.is_empty()) else {
            return bytemuck::Zeroable::zeroed();
        };
        let to_map = to_map.into();
        self.casters.sort();
        recorder.pass_within(
            &self.pipelines.pass,
            &self.framebuffer,
            self.drawn.replace(self.casters.area),
            |recorder| {
                recorder.scissor(self.casters.area);
                self.pipelines.record(recorder, gpu_scenery, &self.casters, to_map);
            },
        );
        SceneryConstants { to_shadow_map: to_map, to_page: Vec3::ZERO, shadow_texel_m: self.texel_m() }
    }
}
