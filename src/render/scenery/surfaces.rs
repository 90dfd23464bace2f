//! The pipelines that draw opaque surfaces and light them by the day, for each kind of surface and rate of lighting.

use super::{
    draw_list::DrawList,
    gbuffer::{Lighting, SceneryPassSetup},
    gpu_scenery::GpuScenery,
    lighting_rate::LightingRate,
};
use crate::{
    gpu::{Binding, Bindings, CommandRecorder, Gpu, Pipeline, PipelineSpec, RenderPass, Result, Sampling},
    render::detail::Detail,
    scenery::{GROUND_DETAIL_BITMAP, Scenery, Shading},
};
use glam::Vec2;
use std::rc::Rc;

/// A thinner spar would break up between the samples, of which there are four or one in a pixel.
const MIN_MULTISAMPLED_SPAR_RADIUS_PX: f32 = 0.5;
const MIN_SPAR_RADIUS_PX: f32 = 0.55;

/// Mirrored in `surface_kind.glsl`.
#[derive(Clone, Copy, PartialEq)]
enum SurfaceKind {
    Plain,
    Textured,
    Cutout,
    Paving,
    Terrain,
}

/// A draw takes the first of its kind that lights it at least as finely as it needs.
const SCENERY_PIPELINES: [(SurfaceKind, LightingRate); 10] = [
    (SurfaceKind::Plain, LightingRate::Vertex),
    (SurfaceKind::Plain, LightingRate::Close),
    (SurfaceKind::Textured, LightingRate::Vertex),
    (SurfaceKind::Textured, LightingRate::Close),
    (SurfaceKind::Cutout, LightingRate::Close),
    (SurfaceKind::Paving, LightingRate::Pixel),
    (SurfaceKind::Paving, LightingRate::Close),
    (SurfaceKind::Terrain, LightingRate::Vertex),
    (SurfaceKind::Terrain, LightingRate::Pixel),
    (SurfaceKind::Terrain, LightingRate::Close),
];
const BED_PIPELINES: [(SurfaceKind, LightingRate); 3] = [
    (SurfaceKind::Plain, LightingRate::Close),
    (SurfaceKind::Textured, LightingRate::Close),
    (SurfaceKind::Terrain, LightingRate::Close),
];

/// What a pass's attachments hold besides the light. Its bits are mirrored in `surface_kind.glsl`.
#[derive(Clone, Copy, Default)]
pub struct SurfaceOutputs {
    pub has_gbuffer: bool,
    pub has_edge_keys: bool,
    pub is_bed: bool,
    pub has_motion: bool,
}

impl SurfaceOutputs {
    fn bits(self) -> u32 {
        let flags = [self.has_gbuffer, self.has_edge_keys, self.is_bed, self.has_motion];
        flags.into_iter().rfold(0, |bits, flag| bits << 1 | u32::from(flag))
    }
}

impl SurfaceKind {
    fn of(shading: Shading) -> Self {
        match shading {
            Shading::Plain | Shading::Translucent(_) => Self::Plain,
            Shading::Textured(_) => Self::Textured,
            Shading::Cutout(_) => Self::Cutout,
            Shading::Paving => Self::Paving,
            Shading::Terrain(_) | Shading::ImagedTerrain(_) => Self::Terrain,
        }
    }
}

pub struct SurfacePipelines {
    pipelines: Vec<(SurfaceKind, LightingRate, Pipeline)>,
    maps: Bindings,
}

impl SurfacePipelines {
    pub fn new(
        gpu: &Rc<Gpu>,
        pass: &RenderPass,
        setup: SceneryPassSetup,
        scenery: &Scenery,
        detail: Detail,
        outputs: SurfaceOutputs,
    ) -> Result<Self> {
        let land = scenery.land.as_ref();
        let ground_detail = setup.gpu_scenery.image_of(Shading::Textured(GROUND_DETAIL_BITMAP));
        let ground = land.map_or(ground_detail, |land| setup.gpu_scenery.image_of(land.shading));
        let maps = [
            Binding::Texture(ground_detail, Sampling::Tiled),
            Binding::Texture(setup.shadow_map, Sampling::Nearest),
            Binding::Texture(ground, Sampling::TiledUnblended),
            Binding::Texture(ground_detail, Sampling::TiledUnblended),
        ];
        let maps = Bindings::new(gpu, &maps)?;
        let is_imaged = land.is_some_and(|land| matches!(land.shading, Shading::ImagedTerrain(_)));
        let metres_per_uv = land.map_or(Vec2::ONE, |land| land.metres_per_uv);
        let min_spar_radius_px = if pass.samples > 1 { MIN_MULTISAMPLED_SPAR_RADIUS_PX } else { MIN_SPAR_RADIUS_PX };
        let pipeline = |&(kind, rate): &(SurfaceKind, LightingRate)| {
            let (vertex, fragment) = match (kind, rate) {
                (SurfaceKind::Terrain, LightingRate::Vertex) => {
                    (shader!("far_terrain.vert"), shader!("far_terrain.frag"))
                }
                (_, LightingRate::Vertex) => (shader!("far.vert"), shader!("far.frag")),
                (SurfaceKind::Plain, _) => (shader!("near.vert"), shader!("plain.frag")),
                (SurfaceKind::Textured | SurfaceKind::Cutout, _) => (shader!("near.vert"), shader!("textured.frag")),
                (SurfaceKind::Paving, _) => (shader!("near.vert"), shader!("paving.frag")),
                (SurfaceKind::Terrain, _) => (shader!("near.vert"), shader!("terrain.frag")),
            };
            // Only terrain is given what depends on the land, so that the other pipelines serve any scenery.
            let of_terrain = |value: u32| if kind == SurfaceKind::Terrain { value } else { 0 };
            let constants = &[
                kind as u32,
                min_spar_radius_px.to_bits(),
                of_terrain(metres_per_uv.x.to_bits()),
                of_terrain(metres_per_uv.y.to_bits()),
                outputs.bits(),
                of_terrain(u32::from(is_imaged) | u32::from(detail.fine_ground) << 1),
                (rate == LightingRate::Close).into(),
            ];
            let bitmaps = &setup.gpu_scenery.bitmaps[..];
            let (bitmap, substitutes) = match (kind, land) {
                (SurfaceKind::Textured | SurfaceKind::Cutout, _) => (&bitmaps[0], bitmaps),
                (SurfaceKind::Terrain, Some(land)) => (setup.gpu_scenery.bitmap_of(land.shading), &[][..]),
                _ => (&bitmaps[0], &[][..]),
            };
            let (sets, substitutes) = (&[setup.frame, bitmap, &maps], (1, substitutes));
            let spec = PipelineSpec { vertex, fragment, constants, sets, substitutes, ..GpuScenery::pipeline_spec() };
            Ok((kind, rate, Pipeline::new(gpu, pass, spec)?))
        };
        let wanted = if outputs.is_bed { &BED_PIPELINES[..] } else { &SCENERY_PIPELINES };
        let is_needed = |(kind, _): &&(SurfaceKind, LightingRate)| *kind != SurfaceKind::Terrain || land.is_some();
        Ok(Self { pipelines: wanted.iter().filter(is_needed).map(pipeline).collect::<Result<_>>()?, maps })
    }

    /// Call it inside the pass, which must follow a barrier for vertex reads.
    pub fn record(
        &self,
        recorder: &mut CommandRecorder,
        gpu_scenery: &GpuScenery,
        draws: &DrawList,
        lighting: Lighting,
    ) {
        gpu_scenery.bind(recorder);
        draws.record(recorder, |recorder, shading, wanted| {
            let kind = SurfaceKind::of(shading);
            if let Some((.., pipeline)) = self.pipelines.iter().find(|&&(of, rate, _)| of == kind && rate <= wanted) {
                recorder.bind(pipeline, &[lighting.frame, gpu_scenery.bitmap_of(shading), &self.maps]);
                recorder.push(&lighting.shadow);
            }
        });
    }
}
