//! The pipelines that draw opaque surfaces and light them by the day, for each kind of surface and rate of lighting.

use super::{
    draw_list::DrawList,
    gbuffer::{Lighting, SceneryPassSetup},
    gpu_scenery::GpuScenery,
    lighting_rate::LightingRate,
    shadow::SceneryConstants,
};
use crate::{
    gpu::{Binding, Bindings, CommandRecorder, Gpu, Pipeline, PipelineSpec, RenderPass, Result, Sampling, Shader},
    render::detail::Detail,
    scenery::{FIELDS_BITMAP, GROUND_DETAIL_BITMAP, MaterialFeatures, Scenery, Shading},
};
use std::rc::Rc;

/// A thinner spar would break up between the samples, of which there are four or one in a pixel.
const MIN_MULTISAMPLED_SPAR_RADIUS_PX: f32 = 0.5;
const MIN_SPAR_RADIUS_PX: f32 = 0.55;

#[derive(Clone, Copy, PartialEq)]
pub enum SurfaceKind {
    Plain,
    Textured,
    Cutout,
    Paving,
    Terrain,
    /// Terrain with lakes in it.
    Lakes,
    Mapped(MaterialFeatures),
}

/// A draw takes the first of its kind that lights it at least as finely as it needs.
const SCENERY_PIPELINES: [(SurfaceKind, LightingRate); 13] = [
    (SurfaceKind::Plain, LightingRate::Vertex),
    (SurfaceKind::Plain, LightingRate::Close),
    (SurfaceKind::Textured, LightingRate::Vertex),
    (SurfaceKind::Textured, LightingRate::Close),
    (SurfaceKind::Cutout, LightingRate::Vertex),
    (SurfaceKind::Cutout, LightingRate::Close),
    (SurfaceKind::Paving, LightingRate::Pixel),
    (SurfaceKind::Paving, LightingRate::Close),
    (SurfaceKind::Terrain, LightingRate::Vertex),
    (SurfaceKind::Terrain, LightingRate::Pixel),
    (SurfaceKind::Terrain, LightingRate::Close),
    (SurfaceKind::Lakes, LightingRate::Pixel),
    (SurfaceKind::Lakes, LightingRate::Close),
];
/// What is seen through water needs no map but its colour.
const BED_MAPPED: SurfaceKind = SurfaceKind::Mapped(MaterialFeatures::MAPS[0]);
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
    fn of(shading: Shading, gpu_scenery: &GpuScenery, is_bed: bool) -> Self {
        match shading {
            Shading::Plain | Shading::Translucent(_) | Shading::MappedTranslucent(_) => Self::Plain,
            Shading::Textured(_) => Self::Textured,
            Shading::Cutout(_) => Self::Cutout,
            Shading::Mapped(_) if is_bed => BED_MAPPED,
            Shading::Mapped(material) => Self::Mapped(gpu_scenery.materials[usize::from(material)].features),
            Shading::Paving => Self::Paving,
            Shading::Terrain { has_lakes: true, .. } if !is_bed => Self::Lakes,
            Shading::Terrain { .. } => Self::Terrain,
        }
    }

    /// It is `KIND` in `surface_kind.glsl`.
    pub fn number(self) -> u32 {
        match self {
            Self::Plain => 0,
            Self::Textured => 1,
            Self::Cutout => 2,
            Self::Paving => 3,
            Self::Terrain | Self::Lakes => 4,
            Self::Mapped(_) => 5,
        }
    }

    fn shaders(self, rate: LightingRate) -> (Shader, Shader) {
        match (self, rate) {
            (Self::Terrain, LightingRate::Vertex) => (shader!("far_terrain.vert"), shader!("far_terrain.frag")),
            (_, LightingRate::Vertex) => (shader!("far.vert"), shader!("far.frag")),
            (Self::Plain, _) => (shader!("near.vert"), shader!("plain.frag")),
            (Self::Textured | Self::Cutout, _) => (shader!("near.vert"), shader!("textured.frag")),
            (Self::Paving, _) => (shader!("near.vert"), shader!("paving.frag")),
            (Self::Terrain, _) => (shader!("near.vert"), shader!("terrain.frag")),
            (Self::Lakes, _) => (shader!("near.vert"), shader!("lake.frag")),
            (Self::Mapped(_), _) => (shader!("mapped.vert"), shader!("mapped.frag")),
        }
    }
}

/// The pipelines that a scenery needs. Each set of features that its materials have gets one of its own.
fn needed_pipelines(scenery: &Scenery, gpu_scenery: &GpuScenery, is_bed: bool) -> Vec<(SurfaceKind, LightingRate)> {
    let mut needed = if is_bed { BED_PIPELINES.to_vec() } else { SCENERY_PIPELINES.to_vec() };
    needed.retain(|(kind, _)| match kind {
        SurfaceKind::Terrain => scenery.land.is_some(),
        SurfaceKind::Lakes => scenery.has_lakes(),
        _ => true,
    });
    for shading in (0..scenery.materials.len() as u16).map(Shading::Mapped) {
        let pipeline = (SurfaceKind::of(shading, gpu_scenery, is_bed), LightingRate::Close);
        if !needed.contains(&pipeline) && scenery.has_shading(|used| used == shading) {
            needed.push(pipeline);
        }
    }
    needed
}

pub struct SurfacePipelines {
    pipelines: Vec<(SurfaceKind, LightingRate, Pipeline)>,
    maps: Bindings,
    is_bed: bool,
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
        let GpuScenery { bitmaps, material_sets, .. } = setup.gpu_scenery;
        let ground_detail = setup.gpu_scenery.image(GROUND_DETAIL_BITMAP);
        let maps = [
            Binding::Texture(ground_detail, Sampling::Tiled),
            Binding::Texture(setup.shadow_map, Sampling::Nearest),
            Binding::Texture(setup.gpu_scenery.image(FIELDS_BITMAP), Sampling::TiledUnblended),
            Binding::Texture(ground_detail, Sampling::TiledUnblended),
            Binding::Texture(setup.sky_mirror, Sampling::Clamped),
            Binding::Texture(&setup.far_shadows.image, Sampling::Nearest),
            Binding::Uniform(&setup.far_shadows.uniforms),
        ];
        let maps = Bindings::new(gpu, &maps)?;
        let land = scenery.land.as_ref();
        let is_imaged = land.is_some_and(|land| land.has_ground_images());
        let min_spar_radius_px = if pass.samples > 1 { MIN_MULTISAMPLED_SPAR_RADIUS_PX } else { MIN_SPAR_RADIUS_PX };
        let pipeline = |(kind, rate): (SurfaceKind, LightingRate)| {
            // Only terrain is given what depends on the land, so that the other pipelines serve any scenery.
            let (features, set, substitutes) = match (kind, land) {
                (SurfaceKind::Textured | SurfaceKind::Cutout, _) => (0, &bitmaps[0], &bitmaps[..]),
                (SurfaceKind::Terrain | SurfaceKind::Lakes, Some(land)) => {
                    let features = u32::from(is_imaged) | u32::from(detail.fine_ground) << 1;
                    (features, setup.gpu_scenery.terrain_set(land), &[][..])
                }
                (SurfaceKind::Mapped(features), _) => (features.0, &material_sets[0], &material_sets[..]),
                _ => (0, &bitmaps[0], &[][..]),
            };
            let is_close = rate == LightingRate::Close;
            let constants = &[
                kind.number(),
                min_spar_radius_px.to_bits(),
                features,
                outputs.bits(),
                is_close.into(),
                (setup.far_shadows.is_on && !outputs.is_bed).into(),
                (detail.paint_mirrors_clouds && !outputs.is_bed).into(),
            ];
            let sets = &sets_of(kind, [setup.frame, set, &maps], setup.lakes);
            let (vertex, fragment) = kind.shaders(rate);
            let substitutes = (1, substitutes);
            let spec = PipelineSpec { vertex, fragment, constants, sets, substitutes, ..GpuScenery::pipeline_spec() };
            Ok((kind, rate, Pipeline::new(gpu, pass, spec)?))
        };
        let needed = needed_pipelines(scenery, setup.gpu_scenery, outputs.is_bed);
        let pipelines = needed.into_iter().map(pipeline).collect::<Result<_>>()?;
        Ok(Self { pipelines, maps, is_bed: outputs.is_bed })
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
            let kind = SurfaceKind::of(shading, gpu_scenery, self.is_bed);
            if let Some((.., pipeline)) = self.pipelines.iter().find(|&&(of, rate, _)| of == kind && rate <= wanted) {
                let first_sets = [lighting.frame, gpu_scenery.set_of(shading), &self.maps];
                recorder.bind(pipeline, &sets_of(kind, first_sets, lighting.lakes));
                let to_page = match (shading, lighting.imagery, &gpu_scenery.pager) {
                    (Shading::Terrain { page, .. }, Some(imagery), _) => imagery.to_page(page),
                    (Shading::Terrain { page, .. }, _, Some(pager)) => pager.to_page(page),
                    _ => Default::default(),
                };
                recorder.push(&SceneryConstants { to_page, ..lighting.constants });
            }
        });
    }
}

fn sets_of<'a>(
    kind: SurfaceKind,
    first_sets: [&'a Bindings; 3],
    lakes: Option<&'a Bindings>,
) -> heapless::Vec<&'a Bindings, 4> {
    first_sets.into_iter().chain(lakes.filter(|_| kind == SurfaceKind::Lakes)).collect()
}
