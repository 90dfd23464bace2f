//! Draws spray into the foreground, as soft puffs. `spray_sources.rs` says where they are.

use super::{backdrop::Backdrop, maps::WaterMaps};
use crate::{
    config::Quality,
    gpu::{
        Area, Binding, Bindings, Blend, Buffer, CommandRecorder, Gpu, Image, Pipeline, PipelineSpec, Result, Sampling,
        VertexReads, shader_block,
        vk::{self, Format},
    },
    render::{camera::Camera, layers::LightLayer, view_scene::ViewScene},
};
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec3, Vec4};
use std::{f32::consts::PI, rc::Rc};

const MAX_PUFFS: usize = 4096;
/// A puff fades in as its radius grows from this to twice this. A smaller one would twinkle.
const MIN_RADIUS_PX: f32 = 1.25;
/// A puff fades out as its radius grows from half of this share of the picture's height to all of it.
const MAX_RADIUS_HEIGHTS: f32 = 0.5;
/// Spray returns these shares of the sky's light and of the key light, as a level white surface would.
const SKY_ALBEDO: f32 = 0.95;
const KEY_ALBEDO: f32 = 0.45;
/// Foam has this tint out of the sun, as in `water_shade.frag`.
const FOAM_TINT: Vec3 = Vec3::new(0.92, 1.015, 1.1);

shader_block! {
    /// Mirrors the push constants of `spray.vert`.
    struct SprayLight {
        from_sky: Vec4,
        from_key: Vec4,
    }
}

/// Mirrors the inputs of `spray.vert`. It is in the eye's space.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Puff {
    pub centre_m: Vec3,
    pub radius_m: f32,
    /// It reaches this much further than its radius, each way.
    pub stretch_m: Vec3,
    pub opacity: f32,
    /// Where in the foam's pattern it takes its texture from.
    pub pattern_uv: Vec2,
    /// It runs from 0 for solid white water to 1 for mist.
    pub thinness: f32,
    /// How much it shades its own foot, from 0 to 1.
    pub heaped: f32,
}

pub struct SprayPass {
    pipeline: Pipeline,
    bindings: Bindings,
    puffs: Buffer,
    count: usize,
    area: Area,
    /// The puffs may cover the picture this many times over, and so far cover that many pixels.
    max_overdraw: f32,
    pixels: f32,
    pub breaking_patches: Rc<[u8]>,
}

impl SprayPass {
    /// There is no spray on `low`.
    pub fn new(
        gpu: &Rc<Gpu>,
        backdrop: Backdrop,
        water_depth: &Image,
        maps: &WaterMaps,
        quality: Quality,
    ) -> Result<Option<Self>> {
        let max_overdraw = match quality {
            Quality::Low => return Ok(None),
            Quality::Medium => 2.0,
            Quality::High => 5.0,
        };
        let [scenery, water] = [backdrop.depth, water_depth].map(|depth| Binding::Texture(depth, Sampling::Nearest));
        let bindings = Bindings::new(gpu, &[scenery, water, Binding::Texture(&maps.gusts, Sampling::Tiled)])?;
        let spec = PipelineSpec {
            vertex: shader!("spray.vert"),
            fragment: shader!("spray.frag"),
            sets: &[backdrop.frame, &bindings],
            instance_attributes: &[Format::R32G32B32A32_SFLOAT; 3],
            blend: Blend::Over,
            ..Default::default()
        };
        Ok(Some(Self {
            pipeline: Pipeline::new(gpu, backdrop.foreground_pass, spec)?,
            puffs: Buffer::new(gpu, MAX_PUFFS * size_of::<Puff>(), vk::BufferUsageFlags::VERTEX_BUFFER)?,
            bindings,
            count: 0,
            area: Area::default(),
            max_overdraw,
            pixels: 0.0,
            breaking_patches: Rc::clone(&maps.breaking_patches),
        }))
    }

    pub fn clear(&mut self) {
        self.count = 0;
        self.area = Area::default();
        self.pixels = 0.0;
    }

    /// Beyond this distance a puff of `radius_m` is not drawn.
    pub fn range_m(camera: &Camera, radius_m: f32) -> f32 {
        radius_m / (MIN_RADIUS_PX * camera.pixel_rad())
    }

    pub fn add(&mut self, camera: &Camera, puff: Puff) {
        let size = UVec2::from(camera.size).as_vec2();
        let reach_m = puff.radius_m + puff.stretch_m.length();
        let axial_m = (camera.to_clip * puff.centre_m.extend(1.0)).w;
        let px_per_m = (axial_m * camera.pixel_rad()).recip();
        let radius_px = puff.radius_m * px_per_m;
        // The last quarter of the allowance fades the puffs, so that none pops as it runs out.
        let room = 4.0 - 4.0 * self.pixels / (self.max_overdraw * size.element_product());
        let fades = [radius_px / MIN_RADIUS_PX - 1.0, 2.0 - 2.0 * radius_px / (MAX_RADIUS_HEIGHTS * size.y), room];
        let opacity = puff.opacity * fades.map(|fade| fade.clamp(0.0, 1.0)).iter().product::<f32>();
        if opacity > 0.01
            && camera.sees_point(puff.centre_m, reach_m)
            && let Some(pixel) = camera.pixel_of(puff.centre_m)
            && let Some(slot) = self.puffs.items_mut().get_mut(self.count)
        {
            *slot = Puff { opacity, ..puff };
            self.count += 1;
            self.pixels += 4.0 * radius_px * reach_m * px_per_m;
            // Perspective widens what lies far off the axis.
            let reach_px = 1.1 * reach_m * px_per_m * puff.centre_m.length() / axial_m + 1.0;
            let [min, max] = [-reach_px, reach_px].map(|offset| (pixel + offset).clamp(Vec2::ZERO, size).as_uvec2());
            self.area = self.area.union(Area { min, max });
        }
    }

    pub fn record(&self, recorder: &mut CommandRecorder, frame: &Bindings, scene: &ViewScene, layer: &mut LightLayer) {
        if self.count == 0 {
            return;
        }
        let at_sea = scene.air.at_sea;
        let to_light = scene.air.adaptation.exposure / PI;
        // Spray stands up, so a low sun lights it far better than it does the sea.
        let key_share = 0.45 + 0.55 * at_sea.key_sine.max(0.0);
        // Each puff is hazed and shaded by the clouds at its vertices.
        recorder.barrier_for_vertex_reads(VertexReads::Uploaded);
        layer.draw_over(recorder, self.area, |recorder| {
            recorder.bind(&self.pipeline, &[frame, &self.bindings]);
            recorder.push(&SprayLight {
                from_sky: (at_sea.diffuse_lx * FOAM_TINT * SKY_ALBEDO * to_light).extend(0.0),
                from_key: (at_sea.key_lx * key_share * KEY_ALBEDO * to_light).extend(0.0),
            });
            recorder.bind_instances(&self.puffs);
            recorder.draw(6, self.count as u32);
        });
    }
}
