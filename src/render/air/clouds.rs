//! Draws the clouds, farthest layer first, into a reduced image, and again, coarsely, for the sea to mirror.

use super::{
    cloud_images::{CLOUD_FORMAT, CloudImages, cloud_range},
    maps::AirMaps,
    metaballs::{CloudLayerLight, METABALL_ATTRIBUTES, MetaballBuffer, MetaballRanges},
    sheets::{CloudSheet, SheetKind, layer_light},
};
use crate::{
    air::{MAX_LOCAL_LAYERS, cloud::MAX_FIELDS},
    gpu::{
        Area, Attachment, Binding, Bindings, Blend, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, Pipeline,
        PipelineSpec, RenderPass, Result, Sampling, Shader, Subpass, VertexReads,
    },
    render::{camera::Camera, layers::scaled_rows, timing::Stopwatch, view_scene::ViewScene},
};
use std::{ops::Range, rc::Rc};

/// A sheet, or the finishing of the sky, takes about as long as this many metaballs.
const SHEET_COST: u32 = 500;

enum CloudDraw {
    Metaballs { light: CloudLayerLight, ranges: MetaballRanges, is_deck_underside: bool },
    Sheet(SheetKind, CloudSheet),
}

impl CloudDraw {
    /// The rows that it can appear in, of a picture that is `height` high.
    fn rows(&self, camera: &Camera, height: u32) -> Range<u32> {
        match self {
            Self::Sheet(kind @ SheetKind::Cumulus, sheet) => {
                let max_sine = (sheet.height_m - camera.height_m as f32).abs() / sheet.clear_within_m(*kind);
                let rows = camera.rows_where(|sine, margin| sine - margin < max_sine);
                scaled_rows(rows, camera.size[1], height)
            }
            _ => 0..height,
        }
    }

    fn cost(&self) -> u32 {
        match self {
            Self::Metaballs { ranges, .. } => ranges.in_view.len() as u32,
            // It is only a strip along the horizon.
            Self::Sheet(SheetKind::Cumulus, _) => SHEET_COST / 4,
            Self::Sheet(..) => SHEET_COST,
        }
    }

    /// The lowest height above the sea at which it can hide something. A deck overhead hides nothing, because
    /// the haze already hides whatever reaches up into it.
    fn lowest_m(&self, eye_m: f32) -> f32 {
        match self {
            Self::Metaballs { is_deck_underside: true, .. } => f32::MAX,
            Self::Metaballs { light, .. } => light.base_m - 60.0,
            Self::Sheet(SheetKind::Deck, sheet) if sheet.height_m > eye_m => f32::MAX,
            Self::Sheet(_, sheet) => sheet.height_m,
        }
    }
}

struct CloudPipelines {
    metaballs: Pipeline,
    /// One for each `SheetKind`.
    sheets: Vec<Pipeline>,
}

struct CloudTarget {
    /// The first clears the images, and the second goes on with them.
    passes: [RenderPass; 2],
    framebuffer: Framebuffer,
    pipelines: CloudPipelines,
}

pub struct CloudPass {
    colours_only: CloudTarget,
    /// Distances are needed only when something other than the sky can lie behind a cloud.
    with_distances: CloudTarget,
    mirror_pipelines: CloudPipelines,
    grain: Bindings,
    pub metaballs: MetaballBuffer,
    /// Each draw with its vertical distance from the eye, farthest first.
    draws: heapless::Vec<(f32, CloudDraw), { 2 * MAX_LOCAL_LAYERS + MAX_FIELDS }>,
    /// The lowest height above the sea at which any of `draws` can hide something.
    lowest_m: f32,
    /// No cloud that is drawn is nearer than this.
    pub nearest_m: f32,
    /// The radiance that full scale stands for.
    range: f32,
}

impl CloudPass {
    pub fn new(gpu: &Rc<Gpu>, frame: &Bindings, maps: &AirMaps, images: &CloudImages) -> Result<Self> {
        let grain = Bindings::new(gpu, &[Binding::Texture(&maps.grain, Sampling::Tiled)])?;
        let pipelines = |pass: &RenderPass, fragments: [Shader; 2], for_mirror: bool| -> Result<CloudPipelines> {
            let [metaball_fragment, sheet_fragment] = fragments;
            let spec = PipelineSpec { sets: &[frame, &grain], blend: Blend::Over, ..Default::default() };
            let metaballs = PipelineSpec {
                vertex: shader!("metaball.vert"),
                fragment: metaball_fragment,
                vertex_attributes: &METABALL_ATTRIBUTES,
                constants: &[for_mirror.into()],
                ..spec
            };
            let vertex = if for_mirror { shader!("sky_mirror_uv.vert") } else { shader!("view_ray.vert") };
            let sheet = |kind: u32| {
                let constants = &[for_mirror.into(), kind];
                Pipeline::new(gpu, pass, PipelineSpec { vertex, fragment: sheet_fragment, constants, ..spec })
            };
            Ok(CloudPipelines {
                metaballs: Pipeline::new(gpu, pass, metaballs)?,
                sheets: (0..=SheetKind::Cirrus as u32).map(sheet).collect::<Result<_>>()?,
            })
        };
        let target = |images: &[&Image], fragments: [Shader; 2]| -> Result<CloudTarget> {
            let subpass = Subpass { colours: &[0, 1][..images.len()], ..Default::default() };
            let pass = |load: LoadOp| {
                RenderPass::new(gpu, &[Attachment::stored(CLOUD_FORMAT, load); 2][..images.len()], &[subpass])
            };
            let passes = [pass(LoadOp::Clear([0.0; 4]))?, pass(LoadOp::Keep)?];
            let framebuffer = passes[0].framebuffer(images)?;
            Ok(CloudTarget { framebuffer, pipelines: pipelines(&passes[0], fragments, false)?, passes })
        };
        let colour_fragments = [shader!("metaball_colour.frag"), shader!("cloud_sheet_colour.frag")];
        let distance_fragments = [shader!("metaball.frag"), shader!("cloud_sheet.frag")];
        let colours_only = target(&[&images.colours], colour_fragments)?;
        let with_distances = target(&[&images.colours, &images.distances], distance_fragments)?;
        // The sky mirror's pass has one attachment of the same format, so the two passes are compatible.
        let mirror_pipelines = pipelines(&colours_only.passes[0], colour_fragments, true)?;
        Ok(Self {
            colours_only,
            with_distances,
            mirror_pipelines,
            grain,
            metaballs: MetaballBuffer::new(gpu)?,
            draws: heapless::Vec::new(),
            lowest_m: f32::MAX,
            nearest_m: f32::MAX,
            range: 0.0,
        })
    }

    /// Lists the draws of a new picture. Choosing the clouds that the sea mirrors is timed on `water_time`.
    pub fn gather(&mut self, scene: &ViewScene, maps: &AirMaps, water_time: &mut Stopwatch) {
        let eye_m = scene.camera.height_m as f32;
        self.metaballs.gather(scene, &maps.cloudscape, water_time);
        self.draws.clear();
        for (field, ranges) in self.metaballs.fields.iter().filter(|(_, ranges)| !ranges.is_empty()) {
            let light = layer_light(scene, field.base_m, field.thickness_m);
            // The 100 m sort the metaballs just in front of their own layer's sheet.
            let distance_m = (light.base_m - eye_m).max(eye_m - light.base_m - field.thickness_m as f32) - 100.0;
            let is_deck_underside = field.is_deck() && light.base_m > eye_m;
            let draw = CloudDraw::Metaballs { light, ranges: ranges.clone(), is_deck_underside };
            let _ = self.draws.push((distance_m, draw));
        }
        for (kind, sheet) in scene.air.weather.clouds().flat_map(|layer| CloudSheet::of_layer(scene, layer)) {
            let _ = self.draws.push(((sheet.height_m - eye_m).abs(), CloudDraw::Sheet(kind, sheet)));
        }
        self.draws.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        self.lowest_m = self.draws.iter().map(|(_, draw)| draw.lowest_m(eye_m)).fold(f32::MAX, f32::min);
        // A sheet is nearest where the view meets it most steeply.
        let rays = scene.camera.corner_rays().into_iter().chain([scene.camera.forward()]);
        let steepest_sine = rays.map(|ray| ray.z.abs()).fold(0.0, f32::max).min(1.0);
        let to_sheets_m = self.draws.iter().filter_map(|(rise_m, draw)| match draw {
            CloudDraw::Sheet(kind, sheet) => Some((rise_m / steepest_sine).max(sheet.clear_within_m(*kind))),
            CloudDraw::Metaballs { .. } => None,
        });
        self.nearest_m = to_sheets_m.fold(self.metaballs.nearest_m, f32::min);
        self.range = cloud_range(scene);
    }

    /// Whether the sea, or scenery that reaches up to `scenery_top_m`, can lie behind a cloud.
    pub fn can_veil(&self, scene: &ViewScene, scenery_top_m: f32) -> bool {
        self.lowest_m < scenery_top_m.max(scene.camera.height_m as f32)
    }

    /// Clouds that are all above the eye hide nothing under the horizon.
    pub fn are_overhead(&self, scene: &ViewScene) -> bool {
        self.lowest_m > scene.camera.height_m as f32
    }

    /// Where clouds can lie in front of the sea or the scenery.
    pub fn veiled_area(&self, scene: &ViewScene, scenery_area: Area, scenery_top_m: f32) -> Area {
        if !self.can_veil(scene, scenery_top_m) {
            Area::default()
        } else if self.are_overhead(scene) {
            scenery_area.within_rows(scene.camera.sky_rows())
        } else {
            Area::whole(scene.camera.size).within_rows(scene.camera.sea_rows(0.0)).union(scenery_area)
        }
    }

    /// Draws one of `parts` equal shares of the work, within `area` of the picture that `camera` takes.
    /// The last leaves time for finishing the sky.
    pub fn record_part(
        &self,
        recorder: &mut CommandRecorder,
        frame: &Bindings,
        (camera, area): (&Camera, Area),
        has_distances: bool,
        [part, parts]: [u32; 2],
    ) {
        let clouds_cost: u32 = self.draws.iter().map(|(_, draw)| draw.cost()).sum();
        let [start, end] = [part, part + 1].map(|edge| (clouds_cost + SHEET_COST) * edge / parts);
        if part > 0 && start >= clouds_cost {
            return;
        }
        let target = if has_distances { &self.with_distances } else { &self.colours_only };
        self.barrier_for_metaballs(recorder);
        recorder.pass_within(&target.passes[usize::from(part > 0)], &target.framebuffer, area, |recorder| {
            let mut done = 0;
            for (_, draw) in &self.draws {
                let share = start.saturating_sub(done)..end.saturating_sub(done).min(draw.cost());
                done += draw.cost();
                let metaballs = match draw {
                    _ if share.is_empty() => continue,
                    CloudDraw::Metaballs { ranges, .. } => {
                        ranges.in_view.start + share.start..ranges.in_view.start + share.end
                    }
                    // A sheet is drawn whole, by the part that it begins in.
                    CloudDraw::Sheet(..) if share.start > 0 => continue,
                    CloudDraw::Sheet(..) => 0..0,
                };
                recorder.scissor(area.within_rows(draw.rows(camera, target.framebuffer.size[1])));
                self.draw(recorder, frame, &target.pipelines, draw, &metaballs, self.range);
            }
        });
    }

    /// Metaballs look the haze up at their vertices.
    pub fn barrier_for_metaballs(&self, recorder: &mut CommandRecorder) {
        if self.draws.iter().any(|(_, draw)| matches!(draw, CloudDraw::Metaballs { .. })) {
            recorder.barrier_for_vertex_reads(VertexReads::Uploaded);
        }
    }

    /// Call it inside the pass that draws the sky for the sea to mirror, and `barrier_for_metaballs` before that pass.
    pub fn record_mirrored(&self, recorder: &mut CommandRecorder, frame: &Bindings) {
        for (_, draw) in &self.draws {
            let metaballs = match draw {
                CloudDraw::Metaballs { ranges, .. } => &ranges.in_mirror,
                CloudDraw::Sheet(SheetKind::Cumulus, _) => continue,
                CloudDraw::Sheet(..) => &(0..0),
            };
            self.draw(recorder, frame, &self.mirror_pipelines, draw, metaballs, 2.0 * self.range);
        }
    }

    fn draw(
        &self,
        recorder: &mut CommandRecorder,
        frame: &Bindings,
        pipelines: &CloudPipelines,
        draw: &CloudDraw,
        metaballs: &Range<u32>,
        range: f32,
    ) {
        match *draw {
            CloudDraw::Metaballs { light, .. } => {
                recorder.bind(&pipelines.metaballs, &[frame, &self.grain]);
                recorder.push(&CloudLayerLight { range, ..light });
                self.metaballs.record(recorder, metaballs);
            }
            CloudDraw::Sheet(kind, mut sheet) => {
                sheet.range = range;
                recorder.bind(&pipelines.sheets[kind as usize], &[frame, &self.grain]);
                recorder.push(&sheet);
                recorder.draw_fullscreen();
            }
        }
    }
}
