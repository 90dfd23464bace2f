//! The veil: clouds and fog banks that lie in front of the scenery or the sea, blended over them by their depth.

use crate::{
    air::{MAX_BANKS, WeatherBank},
    geo::bearing_vector,
    gpu::{
        Area, Binding, Bindings, Blend, CommandRecorder, Gpu, Image, Pipeline, PipelineSpec, Result, Sampling,
        shader_block,
    },
    render::{layers::LightLayer, view_scene::ViewScene},
    scenery::Bounds,
};
use bytemuck::Zeroable;
use glam::{Affine3A, Vec2, Vec3, Vec4};
use std::{f32::consts::PI, rc::Rc};

shader_block! {
    /// Mirrors the push constants of `veil.frag`.
    struct VeilBank {
        placement: Vec4,
        shape_m: Vec4,
        layer: Vec4,
        light: Vec3,
        padding: f32,
    }
}

pub struct VeilPass {
    cloud_pipeline: Pipeline,
    bank_pipeline: Pipeline,
    bindings: Bindings,
}

/// Packs a fog bank for `bank.glsl`. The three vectors are its centre and rotation; its half size, corner radius and
/// border; and its base, top, transition band and extinction.
pub fn pack_fog_bank(scene: &ViewScene, bank: &WeatherBank) -> [Vec4; 3] {
    let WeatherBank { region, layer, .. } = bank;
    let centre_m = scene.camera.locate(region.centre.to_ecef()).truncate();
    let bearing_ecef = region.centre.enu_to_ecef() * bearing_vector(region.bearing_deg).extend(0.0);
    let along = scene.camera.locate(scene.camera.ecef_m + bearing_ecef);
    let half_size_m = region.half_size_m.as_vec2();
    let level_m = scene.air.observer.sea_level_m;
    // What reaches the sea goes on below it, so that no soft edge shows there.
    let sunk_m = if bank.is_heap { 0.3 * layer.top_m().max(1.0) } else { 1000.0 };
    let base_m = if layer.base_m <= 0.0 { layer.base_m.min(-sunk_m) } else { layer.base_m - level_m };
    let corner_m = if bank.is_heap { -1.0 } else { (region.corner_radius_m as f32).min(half_size_m.min_element()) };
    [
        Vec4::from((centre_m, along.truncate().normalize_or(Vec2::X) * Vec2::new(1.0, -1.0))),
        Vec4::from((half_size_m, Vec2::new(corner_m, region.border_m.max(1.0) as f32))),
        [base_m, layer.top_m() - level_m, layer.transitions_m[1].max(1.0), bank.halvings_per_m]
            .map(|value| value as f32)
            .into(),
    ]
}

impl VeilPass {
    pub fn new(
        gpu: &Rc<Gpu>,
        frame: &Bindings,
        opaque_depths: [Binding; 2],
        cloud_colours: &Image,
        foreground: &LightLayer,
    ) -> Result<Self> {
        let bindings =
            Bindings::new(gpu, &[&opaque_depths[..], &[Binding::Texture(cloud_colours, Sampling::Clamped)]].concat())?;
        let spec = PipelineSpec {
            vertex: shader!("view_ray.vert"),
            fragment: shader!("veil.frag"),
            sets: &[frame, &bindings],
            blend: Blend::Over,
            ..Default::default()
        };
        let pipeline =
            |is_bank: bool| Pipeline::new(gpu, &foreground.pass, PipelineSpec { constants: &[is_bank.into()], ..spec });
        Ok(Self { cloud_pipeline: pipeline(false)?, bank_pipeline: pipeline(true)?, bindings })
    }

    /// Clouds can hide something only in `veiled_area`.
    pub fn record(
        &self,
        recorder: &mut CommandRecorder,
        frame: &Bindings,
        scene: &ViewScene,
        foreground: &mut LightLayer,
        veiled_area: Area,
    ) {
        // The banks come first: from above, the clouds lie in front of them, and from below the order is moot.
        let banks = scene.air.weather.banks.iter().map(|bank| (VeilBank::place(scene, bank), &self.bank_pipeline));
        let clouds = ((VeilBank::zeroed(), veiled_area), &self.cloud_pipeline);
        let draws: heapless::Vec<_, { MAX_BANKS + 1 }> = banks.chain([clouds]).collect();
        let whole = draws.iter().fold(Area::default(), |whole, &((_, area), _)| whole.union(area));
        foreground.draw_over(recorder, whole, |recorder| {
            for ((bank, area), pipeline) in draws.iter().filter(|((_, area), _)| !area.is_empty()) {
                recorder.scissor(*area);
                recorder.bind(pipeline, &[frame, &self.bindings]);
                recorder.push(bank);
                recorder.draw_fullscreen();
            }
        });
    }
}

impl VeilBank {
    /// Returns the part of the screen that it can cover too.
    fn place(scene: &ViewScene, bank: &WeatherBank) -> (Self, Area) {
        let ViewScene { air, camera, .. } = scene;
        let [placement, shape_m, layer] = pack_fog_bank(scene, bank);
        let reach_m = Vec2::new(shape_m.x, shape_m.y).length() + shape_m.w;
        let middle_m = Vec2::new(placement.x, placement.y);
        let eye_m = camera.height_m as f32;
        let sag_m = camera.height_of_m(Vec3::X * (middle_m.length() + reach_m));
        let bounds = Bounds {
            min: (middle_m - reach_m).extend(layer.x.max(-20.0) - layer.z - sag_m),
            max: (middle_m + reach_m).extend(layer.y + layer.z - eye_m),
        };
        // A deep bank lets less light down into itself. The shader shades a heap.
        let halvings_above = if bank.is_heap { 0.0 } else { (layer.y - eye_m.max(layer.x)).max(0.0) * layer.w };
        let light = air.at_sea.horizontal_lx * (air.adaptation.exposure * 0.5 / (PI * (1.0 + 0.06 * halvings_above)));
        let area = if bounds.distance_from_origin() > 0.0 {
            camera.area_of(&bounds, &Affine3A::IDENTITY)
        } else {
            Area::whole(camera.size)
        };
        (Self { placement, shape_m, layer, light, padding: 0.0 }, area)
    }
}
