//! Draws all of a display's views into its image.
//!
//! The passes are built for every step of detail at start-up, because the frame thread may not create GPU objects when
//! the governor changes step. Only one step is drawn in a frame, so the steps' images share their memory.

use super::{
    detail::Detail,
    frame::ViewPasses,
    overlay::OverlayQuad,
    post::{Composition, Compositor},
    resources::SharedResources,
    scenery::DrawCounts,
    scenery_change::SceneryChange,
    timing::{Pass, Stopwatch},
    view_scene::ViewScene,
    water_timer::{WaterGpuTime, WaterTimer, WaterTiming},
};
use crate::{
    air::{Sky, cloud::Cloudscape},
    config::{Config, MAX_VIEWS},
    gpu::{AliasPool, AliasSet, Area, CommandBuffer, Gpu, GpuTimer, Image, MAX_LABELS, Result, VertexReads},
    scenery::Scenery,
    sea::{SeaConditions, SeaSurface, optics::Optics},
};
use std::{rc::Rc, sync::Arc};

/// The views, built at one step of detail.
pub(super) struct DetailStep {
    pub views: Vec<ViewPasses>,
    pub alias_set: AliasSet,
}

pub struct Renderer {
    /// This field comes first because dropping it waits for the GPU, which must be idle before the rest are freed.
    pub commands: CommandBuffer,
    timer: GpuTimer<Pass>,
    pub water_timer: WaterTimer,
    /// Whether the last frame drew any view, and so any water.
    has_water: bool,
    steps: Vec<DetailStep>,
    change: Option<SceneryChange>,
    /// The index into `details` of the step to draw.
    pub step: usize,
    /// The step whose images were the last to use the aliased memory.
    resident_step: Option<usize>,
    compositor: Compositor,
    resources: SharedResources,
    pub details: Vec<Detail>,
    /// The water's work since the last frame was recorded.
    water_time: Stopwatch,
    /// The calling thread's time in the last frame on work that exists only for water: staging its maps, building
    /// the wakes, listing the clouds and light streaks that it mirrors, placing and culling its grid, filling its
    /// uniforms and recording its passes.
    pub water_recording_ms: f32,
    attachment_bytes: u64,
    /// Whether the next frame waits for its baked tiles, as the first one does.
    awaits_tiles: bool,
}

/// Where a frame goes, and what is drawn over its views.
pub struct ScreenContent<'a> {
    pub targets: &'a [Image],
    /// The index into `targets` of the image to draw into.
    pub target: usize,
    pub read_back: bool,
    pub takes_snapshot: bool,
    pub notices: &'a [OverlayQuad],
}

impl Renderer {
    /// `targets` are the display's images, all of one size, and must outlive the renderer.
    pub fn new(
        gpu: &Rc<Gpu>,
        config: &Config,
        scenery: &Scenery,
        details: Vec<Detail>,
        targets: &[Image],
    ) -> Result<Self> {
        let resources = SharedResources::new(gpu, scenery, config.sea.seed)?;
        let compositor = Compositor::new(gpu, config, targets, &resources.glyph_atlas)?;
        let mut pool = AliasPool::default();
        let build_step =
            |&detail: &Detail| DetailStep::new(gpu, (config, scenery), (&resources, &compositor), detail, &mut pool);
        let steps = gpu.compiling_together(|| details.iter().map(build_step).collect())?;
        Ok(Self {
            // The water's uploads have a segment, and so has each view's water.
            commands: CommandBuffer::with_timed_segments(gpu, 1 + 2 * MAX_VIEWS)?,
            water_timer: WaterTimer::new(gpu.adapter.has_timestamps()),
            has_water: false,
            timer: GpuTimer::new(gpu)?,
            steps,
            change: None,
            step: 0,
            resident_step: None,
            compositor,
            resources,
            details,
            water_time: Stopwatch::default(),
            water_recording_ms: 0.0,
            attachment_bytes: 0,
            awaits_tiles: true,
        })
    }

    /// Has the driver compile the pipelines that `Gpu::noting_pipelines` saw, so that no later frame waits for one.
    pub fn warm_up(&mut self, gpu: &Rc<Gpu>) -> Result<()> {
        self.resident_step = None;
        gpu.warm_up(self.steps.iter().map(|step| &step.alias_set))
    }

    /// Does one piece of the work of changing to another scenery, between two frames. Returns whether the next frame
    /// draws the new one.
    pub fn work_towards(&mut self, gpu: &Rc<Gpu>, config: &Config, scenery: &Arc<Scenery>) -> Result<bool> {
        let Some(mut change) = self.change.take().filter(|change| Arc::ptr_eq(&change.scenery, scenery)) else {
            self.change = Some(SceneryChange::begin(gpu, scenery)?);
            return Ok(false);
        };
        if let Some(&detail) = self.details.get(change.steps.len()) {
            change.add_step(gpu, config, (&mut self.resources, &self.compositor), detail)?;
            self.change = Some(change);
            return Ok(false);
        }
        self.steps = change.steps;
        self.resources.scenery = change.gpu_scenery;
        self.resident_step = None;
        Ok(true)
    }

    pub fn set_sky(&mut self, sky: &Sky) {
        self.resources.air.sky.set(&sky.map);
    }

    pub fn set_clouds(&mut self, cloudscape: &Cloudscape) {
        self.resources.air.set_clouds(cloudscape);
    }

    pub fn set_optics(&mut self, optics: &Optics) {
        self.resources.water.optics.set(&optics.table);
    }

    /// How far from the eye the sea's grid is fine enough to hold the main waves.
    pub fn wave_range_m(&self, conditions: &SeaConditions) -> f64 {
        self.steps[self.step].views.first().map_or(0.0, |view| view.water.wave_range_m(conditions))
    }

    /// The size that each view is drawn at, before it is stretched.
    pub fn view_sizes(&self) -> impl Iterator<Item = [u32; 2]> {
        self.steps[self.step].views.iter().map(|view| view.size)
    }

    /// `scenes` has an entry for each view: `None` if it is not drawn. It is empty if only the overlay is drawn.
    pub fn record(&mut self, sea: &SeaSurface, scenes: &[Option<ViewScene>], content: ScreenContent) -> Result<()> {
        let scenes_drawn = scenes.iter().flatten();
        let waits = std::mem::take(&mut self.awaits_tiles) || scenes_drawn.clone().any(|scene| scene.stands_alone);
        let error_px = self.details[self.step].model_error_px;
        self.resources.scenery.page_in(scenes_drawn.map(|scene| scene.camera), error_px, waits)?;
        let timer = &mut self.timer;
        let DetailStep { views, alias_set } = &mut self.steps[self.step];
        let is_new_step = self.resident_step.replace(self.step) != Some(self.step);
        if is_new_step {
            self.water_timer.restart();
        }
        self.has_water = !scenes.is_empty();
        let splits = self.has_water && self.water_timer.begin_frame();
        self.commands.record_split(splits, |recorder| {
            timer.start(recorder);
            if is_new_step {
                recorder.activate_alias_set(alias_set);
                views.iter_mut().for_each(ViewPasses::forget_images);
                // This keeps the cost of changing step out of the water's span, which follows.
                timer.end_span(recorder, Pass::Sky);
            }
            if self.has_water {
                self.water_time.time(|| {
                    recorder.timed_segment(|recorder| self.resources.water.upload(recorder, sea));
                    timer.end_span(recorder, Pass::WaterUpload);
                });
                self.resources.air.upload(recorder);
            }
            self.resources.scenery.upload_pages(recorder);

            let mut stack = heapless::Vec::<_, MAX_VIEWS>::new();
            for (index, (view, scene)) in views.iter_mut().zip(scenes).enumerate() {
                let Some(scene) = scene else { continue };
                view.record(recorder, timer, &mut self.water_time, &self.resources, scene);
                stack.extend([((scene.effects.z_order, index), &*view)]);
            }
            self.water_recording_ms = self.water_time.take_ms();
            stack.sort_unstable_by_key(|(order, _)| *order);

            let composition = Composition {
                target: content.target,
                span: if stack.iter().all(|(_, view)| view.uses_sensor_pass) { Pass::Camera } else { Pass::Output },
                is_covered: stack.iter().any(|(_, view)| view.area == Area::whole(self.compositor.size)),
                notices: content.notices,
            };
            if !stack.is_empty() {
                // Vertex shaders look for the bloom, for what hides a star, and for the sun in a camera's picture.
                recorder.barrier_for_vertex_reads(VertexReads::Drawn);
            }
            self.compositor.record(recorder, timer, composition, |recorder| {
                for (_, view) in &stack {
                    view.draw(recorder);
                }
            });
            self.attachment_bytes = recorder.attachment_bytes;
            let read_back = content.read_back.then_some(&self.compositor.read_back);
            let snapshot = content.takes_snapshot.then_some(&self.compositor.snapshot);
            recorder.present(&content.targets[content.target], [read_back, snapshot]);
            if content.read_back || content.takes_snapshot {
                timer.end_span(recorder, Pass::ReadBack);
            }
        })
    }

    /// The times of the frame that the GPU has just finished, `wall_ms` after it was submitted. The passes' times are
    /// empty where there are no true timestamps.
    pub fn gpu_times(&mut self, wall_ms: f32) -> Result<(heapless::Vec<(Pass, f32), MAX_LABELS>, WaterGpuTime)> {
        let mut passes_ms = self.timer.spans_ms()?;
        if !self.water_timer.check_timestamps(&passes_ms, wall_ms) {
            passes_ms.clear();
        }
        if self.water_timer.timed_by == WaterTiming::Fences {
            self.timer.disable();
        }
        let fenced_ms = if self.has_water { self.commands.timed_segments_ms } else { Some(0.0) };
        let water = self.water_timer.end_frame(&passes_ms, fenced_ms);
        Ok((passes_ms, water))
    }

    /// What the main view drew in the last frame, with the attachment traffic of all the views.
    pub fn draw_counts(&self) -> DrawCounts {
        let counts = self.steps[self.step].views.first().map(|view| view.visible.counts).unwrap_or_default();
        DrawCounts { attachment_bytes: self.attachment_bytes, ..counts }
    }

    /// The last frame that was read back, as rows of blue, green, red and an unused byte.
    pub fn pixels(&self) -> &[u8] {
        self.compositor.read_back.bytes()
    }

    /// The last snapshot, laid out as `pixels` are.
    pub fn snapshot(&self) -> &[u8] {
        self.compositor.snapshot.bytes()
    }
}
