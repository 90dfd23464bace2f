//! The sky's layer, with its clouds: a small picture that is drawn a part in each frame, and turned to follow the view.
//!
//! While one picture is shown, the clouds of the next are drafted over several frames. When the eye, the clouds or the
//! light change too fast for that, or jump, a whole picture is drawn in the frame that shows it.

use super::{
    cloud_images::{CLOUD_FORMAT, CloudImages},
    clouds::CloudPass,
    maps::AirMaps,
    sky_moment::SkyMoment,
};
use crate::{
    gpu::{
        Area, Attachment, Binding, Bindings, CommandRecorder, Framebuffer, Gpu, GpuTimer, Image, LoadOp, Pipeline,
        PipelineSpec, RenderPass, Result, Sampling, Subpass,
    },
    render::{
        camera::Camera,
        frame_set::FrameSet,
        layers::scaled_rows,
        texture::{BACKGROUND_FORMAT, drawn_image},
        timing::{Pass, Stopwatch},
        view_scene::ViewScene,
    },
};
use glam::{Mat3, UVec2};
use std::rc::Rc;

/// The picture's margin on every side, as a share of the view's longer side.
const MARGIN_SHARE: f32 = 0.04;
const MAX_PARTS: u32 = 8;
/// Filtering reads this far beyond the texels that show.
const FILTER_TEXELS: u32 = 2;

/// A picture whose clouds are being drawn.
struct Draft {
    moment: SkyMoment,
    /// It is false for a picture that has no margin, because it will be shown only once.
    is_kept: bool,
    area: Area,
    next_part: u32,
    parts: u32,
}

/// The images that a finished picture is in.
pub struct SkyImages {
    pub layer: Image,
    pub clouds: CloudImages,
    margin_px: u32,
}

impl SkyImages {
    /// One of their pixels spans `pixel_size` of the view's, across and down.
    pub fn new(gpu: &Rc<Gpu>, view_size: [u32; 2], pixel_size: [f32; 2]) -> Result<Self> {
        let margin_px = (MARGIN_SHARE * view_size[0].max(view_size[1]) as f32).ceil() as u32;
        let size = [0, 1].map(|axis| ((view_size[axis] + 2 * margin_px) as f32 / pixel_size[axis]).ceil() as u32);
        Ok(Self { layer: drawn_image(gpu, BACKGROUND_FORMAT, size)?, clouds: CloudImages::new(gpu, size)?, margin_px })
    }
}

pub struct SkyPasses {
    pub clouds: CloudPass,
    /// It stays as it was when the draft was begun.
    pub frame: FrameSet,
    pass: RenderPass,
    framebuffer: Framebuffer,
    /// The second copies the clouds' distances too.
    pipelines: [Pipeline; 2],
    drafted: Bindings,
    pub images: SkyImages,
    last_frame: Option<SkyMoment>,
    shown: Option<SkyMoment>,
    draft: Option<Draft>,
    _drafts: CloudImages,
}

impl SkyPasses {
    /// `frame` becomes the sky's own.
    pub fn new(gpu: &Rc<Gpu>, frame: FrameSet, maps: &AirMaps, images: SkyImages) -> Result<Self> {
        let drafts = CloudImages::new(gpu, images.layer.shape.size)?;
        let drafted = [&drafts.colours, &drafts.distances].map(|image| Binding::Texture(image, Sampling::Nearest));
        let drafted = Bindings::new(gpu, &drafted)?;
        let attachments = [BACKGROUND_FORMAT, CLOUD_FORMAT, CLOUD_FORMAT]
            .map(|format| Attachment::stored(format, LoadOp::Clear([0.0; 4])));
        let pass = RenderPass::new(gpu, &attachments, &[Subpass { colours: &[0, 1, 2], ..Default::default() }])?;
        let spec = PipelineSpec {
            vertex: shader!("view_ray.vert"),
            fragment: shader!("sky.frag"),
            sets: &[&frame.bindings, &drafted],
            ..Default::default()
        };
        let [plain, with_distances] =
            [0, 1].map(|distances| Pipeline::new(gpu, &pass, PipelineSpec { constants: &[distances], ..spec }));
        Ok(Self {
            clouds: CloudPass::new(gpu, &frame.bindings, maps, &drafts)?,
            framebuffer: pass.framebuffer(&[&images.layer, &images.clouds.colours, &images.clouds.distances])?,
            pipelines: [plain?, with_distances?],
            frame,
            pass,
            drafted,
            images,
            last_frame: None,
            shown: None,
            draft: None,
            _drafts: drafts,
        })
    }

    pub fn forget_images(&mut self) {
        self.shown = None;
    }

    /// Decides what this frame draws, and returns whether it begins a picture. Nothing in view is higher above the sea
    /// than `scenery_top_m`. Choosing the clouds that the sea mirrors is timed on `water_time`.
    pub fn plan(&mut self, scene: &ViewScene, maps: &AirMaps, scenery_top_m: f32, water_time: &mut Stopwatch) -> bool {
        let has_distances = self.clouds.can_veil(scene, scenery_top_m);
        let mut now = SkyMoment::new(scene, self.images.margin_px, has_distances, self.clouds.nearest_m);
        let staleness = |moment: &Option<SkyMoment>| {
            let moment = moment.as_ref().filter(|_| !scene.stands_alone);
            moment.map_or(f32::INFINITY, |moment| moment.staleness(&now, scene.camera))
        };
        let staleness_per_frame = staleness(&self.last_frame);
        let is_due = staleness(&self.shown) > 1.0;
        // A picture must last while it is drafted, and again while the next one is.
        let parts = if is_due { 1 } else { ((0.5 / staleness_per_frame) as u32).min(MAX_PARTS) };
        if self.draft.as_ref().is_some_and(|draft| is_due || draft.moment.staleness(&now, scene.camera) > 1.0) {
            self.draft = None;
        }
        let begins = self.draft.is_none() && (is_due || parts > 1);
        if begins {
            let is_kept = staleness_per_frame < 1.0;
            let wide_scene = ViewScene { camera: &now.camera, ..*scene };
            self.clouds.gather(if is_kept { &wide_scene } else { scene }, maps, water_time);
            self.frame.set(&wide_scene, now.camera.to_uv(), &maps.cloudscape);
            now.has_distances = self.clouds.can_veil(scene, scenery_top_m);
            now.nearest_cloud_m = self.clouds.nearest_m;
            let needs_all_rows = now.has_distances && !self.clouds.are_overhead(scene);
            let area = self.area_to_draw(&now.camera, is_kept, needs_all_rows);
            self.draft = Some(Draft { moment: now.clone(), is_kept, area, next_part: 0, parts });
        }
        self.last_frame = Some(now);
        begins
    }

    fn area_to_draw(&self, wide: &Camera, has_margin: bool, needs_all_rows: bool) -> Area {
        let size = self.framebuffer.size;
        let margin = UVec2::from(size) * if has_margin { 0 } else { self.images.margin_px } / UVec2::from(wide.size);
        let margin = margin.saturating_sub(UVec2::splat(FILTER_TEXELS));
        let area = Area { min: margin, max: UVec2::from(size) - margin };
        if needs_all_rows {
            return area;
        }
        let rows = scaled_rows(wide.sky_rows(), wide.size[1], size[1]);
        area.within_rows(rows.start.saturating_sub(FILTER_TEXELS)..rows.end + FILTER_TEXELS)
    }

    /// Draws what `plan` decided. Returns the matrix from a ray of `view` into the picture that is now to be shown.
    pub fn record(&mut self, recorder: &mut CommandRecorder, timer: &mut GpuTimer<Pass>, view: &Camera) -> Mat3 {
        let frame = &self.frame.bindings;
        if let Some(draft) = self.draft.as_mut() {
            if !draft.area.is_empty() {
                let part = [draft.next_part, draft.parts];
                self.clouds.record_part(
                    recorder,
                    frame,
                    (&draft.moment.camera, draft.area),
                    draft.moment.has_distances,
                    part,
                );
            }
            draft.next_part += 1;
        }
        timer.end_span(recorder, Pass::Clouds);

        let finished = self.draft.take_if(|draft| draft.next_part == draft.parts);
        let shown = finished.as_ref().map(|draft| &draft.moment).or(self.shown.as_ref());
        let to_sky_uv = shown.map_or(Mat3::IDENTITY, |moment| moment.camera.to_uv_from(view));
        if let Some(Draft { moment, is_kept, area, .. }) = finished {
            recorder.pass(&self.pass, &self.framebuffer, |recorder| {
                recorder.scissor(area);
                recorder.bind(&self.pipelines[usize::from(moment.has_distances)], &[frame, &self.drafted]);
                recorder.draw_fullscreen();
            });
            self.shown = is_kept.then_some(moment);
        }
        timer.end_span(recorder, Pass::Sky);
        to_sky_uv
    }
}
