//! Turns the world at one instant into one frame: it feeds the workers, gathers their results and runs the renderer.

use super::{
    Timings,
    sea_simulation::{SeaRequest, SeaSimulation},
    worker::{BackgroundWorker, Worker},
};
use crate::{
    air::{
        Air, Observer, Sky, SkyLight, SkyState, SunAndMoon,
        cloud::{Cloudscape, CloudscapeRequest},
        luminance,
    },
    config::{Config, MAX_VIEWS, Quality, WaterConstituents},
    display::Display,
    geo::{Geodetic, Pose},
    gpu::{Gpu, GpuError, vk},
    render::{Camera, Detail, OverlayQuad, Renderer, ScreenContent, ViewScene},
    scenery::Scenery,
    sea::{
        LocalWavePlane, WavePlane,
        optics::{Illumination, Optics, WaterColours},
    },
    world::{FrameConditions, FrameWaves, ViewEffects, ViewState, World, WorldState},
};
use std::{
    os::fd::OwnedFd,
    rc::Rc,
    sync::Arc,
    time::{Duration, Instant},
};

/// An eye that a wave would cover is drawn from this far above it: there is no underwater view.
const EYE_CLEARANCE_M: f64 = 0.7;
/// Waves worked out for a time this near are used as they are.
const SEA_TIME_SLACK_S: f64 = 1e-3;

pub struct FrameBuilder {
    renderer: Renderer,
    sea: Worker<SeaRequest, SeaSimulation>,
    sky: BackgroundWorker<SkyState, Sky, SkyLight>,
    optics: BackgroundWorker<Illumination, Optics, WaterColours>,
    clouds: BackgroundWorker<CloudscapeRequest, Cloudscape, ()>,
    cloud_request: Option<CloudscapeRequest>,
    wave_plane: WavePlane,
    constituents: WaterConstituents,
    submitted_at: Instant,
}

/// What a frame is drawn for.
#[derive(Clone, Copy)]
pub struct FrameRequest<'a> {
    pub time_s: f64,
    /// When the following frame is expected, so that its waves are ready. Without it this frame stands alone:
    /// nothing is taken over from the last one, and the picture depends on the world only.
    pub next_time_s: Option<f64>,
    pub read_back: bool,
    pub takes_snapshot: bool,
    /// It is laid over the views, or shown in their place.
    pub overlay: &'a [OverlayQuad],
    pub draws_views: bool,
    /// A host may ask for the sea's height, so the waves must run even if no view is drawn.
    pub answers_hosts: bool,
}

/// Where one view's eye is, and what surrounds it.
struct ViewSetup {
    index: usize,
    camera: Camera,
    local_plane: LocalWavePlane,
    effects: ViewEffects,
    /// An inset may look from elsewhere, and so has air of its own.
    own_air: Option<Air>,
}

impl FrameRequest<'_> {
    pub fn at(time_s: f64, next_time_s: Option<f64>) -> Self {
        Self {
            time_s,
            next_time_s,
            read_back: next_time_s.is_none(),
            takes_snapshot: false,
            overlay: &[],
            draws_views: true,
            answers_hosts: false,
        }
    }

    fn stands_alone(&self) -> bool {
        self.next_time_s.is_none()
    }

    fn screen_content<'a>(&'a self, display: &'a Display) -> ScreenContent<'a> {
        ScreenContent {
            targets: &display.targets,
            target: display.next_target(),
            read_back: self.read_back || display.needs_read_back,
            takes_snapshot: self.takes_snapshot,
            notices: self.overlay,
        }
    }
}

fn elapsed_ms(since: Instant) -> f32 {
    since.elapsed().as_secs_f32() * 1e3
}

impl FrameBuilder {
    pub fn new(gpu: &Rc<Gpu>, config: &Config, world: &World, display: &Display) -> Result<Self, GpuError> {
        let mut renderer = Renderer::new(gpu, config, &world.scenery, Self::details(gpu, config), &display.targets)?;
        renderer.step =
            renderer.details.iter().position(|detail| detail.quality == Self::default_quality(gpu)).unwrap_or(0);
        Ok(Self {
            renderer,
            sea: SeaSimulation::start(&config.sea, Arc::clone(&world.scenery)),
            sky: BackgroundWorker::new(Sky::new(), Sky::update),
            optics: BackgroundWorker::new(Optics::new(), Optics::update),
            wave_plane: WavePlane::new(Geodetic {
                lat_deg: config.start.lat_deg,
                lon_deg: config.start.lon_deg,
                alt_m: 0.0,
            }),
            clouds: BackgroundWorker::new(Cloudscape::new(), Cloudscape::update),
            cloud_request: None,
            constituents: config.water,
            submitted_at: Instant::now(),
        })
    }

    /// Like `new`, for a loop that may not stall: it returns with every pipeline compiled. Meanwhile the sea's worker
    /// begins on the waves and the coast for `time_s`.
    pub fn warmed_up(
        gpu: &Rc<Gpu>,
        config: &Config,
        world: &World,
        display: &Display,
        time_s: f64,
    ) -> Result<Self, GpuError> {
        let mut builder = gpu.noting_pipelines(|| Self::new(gpu, config, world, display))?;
        if config.notice.pattern.is_none() {
            let conditions = world.conditions(time_s);
            builder.wave_plane.follow(conditions.eye.position());
            builder.request_waves(&conditions, true);
        }
        builder.renderer.warm_up(gpu)?;
        Ok(builder)
    }

    /// The steps of detail that the governor chooses among, finest first.
    pub fn details(gpu: &Gpu, config: &Config) -> Vec<Detail> {
        let best = if gpu.adapter.is_software() { Quality::Low } else { Quality::High };
        config.budget.quality.map_or_else(|| Detail::governor_steps(best), |quality| vec![quality.into()])
    }

    /// Call it before each frame until it returns true, and then give the world that scenery.
    pub fn work_towards(&mut self, gpu: &Rc<Gpu>, config: &Config, scenery: &Arc<Scenery>) -> Result<bool, GpuError> {
        let is_done = self.renderer.work_towards(gpu, config, scenery)?;
        if is_done {
            self.sea.wait().next_scenery = Some(Arc::clone(scenery));
        }
        Ok(is_done)
    }

    /// The quality at which `auto` begins.
    pub fn default_quality(gpu: &Gpu) -> Quality {
        if gpu.adapter.is_software() { Quality::Low } else { Quality::Medium }
    }

    /// The present step of detail, counted from the finest, and how many steps there are.
    pub fn steps(&self) -> (usize, usize) {
        (self.renderer.step, self.renderer.details.len())
    }

    pub fn set_step(&mut self, step: usize) {
        self.renderer.step = step;
    }

    pub fn detail(&self) -> Detail {
        self.renderer.details[self.renderer.step]
    }

    /// Draws one frame that stands alone, and reads it back.
    pub fn draw_still(&mut self, world: &World, display: &Display, time_s: f64) -> Result<&[u8], GpuError> {
        self.draw(world, display, FrameRequest::at(time_s, None), |_| {})?;
        Ok(self.pixels())
    }

    /// Returns when the display's next target holds the frame. `answer` may ask things of the world that it shows.
    pub fn draw(
        &mut self,
        world: &World,
        display: &Display,
        request: FrameRequest,
        answer: impl FnOnce(&WorldState),
    ) -> Result<Timings, GpuError> {
        let started = Instant::now();
        let mut timings = self.record(world, display, request, answer)?;
        self.submit(false)?;
        self.finish(&mut timings)?;
        Ok(Timings { frame_ms: elapsed_ms(started), ..timings })
    }

    /// The CPU's part of `draw`.
    pub fn record(
        &mut self,
        world: &World,
        display: &Display,
        request: FrameRequest,
        answer: impl FnOnce(&WorldState),
    ) -> Result<Timings, GpuError> {
        let started = Instant::now();
        let conditions = world.conditions(request.time_s);
        self.wave_plane.follow(conditions.eye.position());
        let runs_waves = request.draws_views || request.answers_hosts;
        if runs_waves {
            self.request_waves(&conditions, request.stands_alone());
        }
        let mut timings = if request.draws_views {
            self.record_views(world, &conditions, display, request, answer)?
        } else {
            self.record_overlay_alone(world, display, request, answer)?
        };
        if let Some(next_time_s) = request.next_time_s.filter(|_| runs_waves) {
            self.request_waves(&world.conditions(next_time_s), false);
        }
        timings.frame_cpu_ms = elapsed_ms(started) - timings.waiting_ms;
        timings.draw_counts = self.renderer.draw_counts();
        Ok(timings)
    }

    fn request_waves(&self, conditions: &FrameConditions, from_scratch: bool) {
        let is_near = |sea: SeaRequest| (sea.state.time_s - conditions.time_s).abs() < SEA_TIME_SLACK_S;
        if from_scratch || !self.sea.requested().is_some_and(is_near) {
            self.sea.request(SeaRequest::new(conditions, &self.wave_plane, from_scratch));
        }
    }

    /// A test pattern or a fault's text needs no sky, clouds or water colours, so their workers stay idle.
    fn record_overlay_alone(
        &mut self,
        world: &World,
        display: &Display,
        request: FrameRequest,
        answer: impl FnOnce(&WorldState),
    ) -> Result<Timings, GpuError> {
        let started = Instant::now();
        let sea = self.sea.wait();
        let waiting_ms = elapsed_ms(started);
        if request.answers_hosts {
            let waves = FrameWaves { sea: &sea.surface, wave_plane: &self.wave_plane, drawn_range: None };
            answer(&world.at(request.time_s).with_waves(waves));
        }
        self.renderer.record(&sea.surface, &[], request.screen_content(display))?;
        let water_cpu_ms = self.sea.take_cpu_ms() + sea.take_coast_cpu_ms();
        Ok(Timings { waiting_ms, water_frame_thread_ms: waiting_ms, water_cpu_ms, ..Timings::default() })
    }

    /// Takes the sky and the clouds from their workers, and returns the air round the main eye.
    fn update_air(&mut self, world: &World, conditions: &FrameConditions, request: FrameRequest) -> Air {
        let position = conditions.eye.position();
        let sun_and_moon = SunAndMoon::new(conditions.unix_s, position, conditions.celestial.moon);
        let sky_state = SkyState::new(sun_and_moon.to_sun.z, position.alt_m).with_moon(&sun_and_moon.moon);
        let sky_light = self.sky.poll(sky_state, request.stands_alone(), |sky| {
            self.renderer.set_sky(sky);
            sky.light
        });
        let local_plane = self.wave_plane.local_at(position);
        let air = air_at(world.at(request.time_s), position, local_plane, conditions, (sun_and_moon, sky_light));

        let wanted = air.cloudscape_request(local_plane.to_east_north, self.detail().max_metaball_rad);
        let still_good = self.cloud_request.filter(|known| !request.stands_alone() && known.is_close_to(&wanted));
        let cloud_request = *self.cloud_request.insert(still_good.unwrap_or(wanted));
        self.clouds.poll(cloud_request, request.stands_alone(), |cloudscape| self.renderer.set_clouds(cloudscape));
        air
    }

    fn record_views(
        &mut self,
        world: &World,
        conditions: &FrameConditions,
        display: &Display,
        request: FrameRequest,
        answer: impl FnOnce(&WorldState),
    ) -> Result<Timings, GpuError> {
        let air = self.update_air(world, conditions, request);

        let water_started = Instant::now();
        let sea = self.sea.wait();
        let waiting_ms = elapsed_ms(water_started);
        let surface = &sea.surface;
        let directed_share = 1.0 - luminance(air.at_sea.diffuse_lx) / luminance(air.at_sea.horizontal_lx);
        let illumination = Illumination::new(
            self.constituents.at_clarity(conditions.sea.clarity),
            air.at_sea.key_sine.into(),
            directed_share.into(),
            surface.open_sea.spectrum.slope_variance,
        );
        let water_colours = self.optics.poll(illumination, request.stands_alone(), |optics| {
            self.renderer.set_optics(optics);
            optics.colours
        });
        let water_preparing_ms = elapsed_ms(water_started);

        let waves = FrameWaves { sea: surface, wave_plane: &self.wave_plane, drawn_range: None };
        let state = world.at(request.time_s).with_waves(waves);
        answer(&state);
        // A clamped ownship rides the waves, which were not known until now.
        let conditions = state.conditions();
        let wave_range_m = self.renderer.wave_range_m(&conditions.sea);
        let set_up_view = |(index, size): (usize, [u32; 2])| {
            let ViewState { eye, frustum, effects } = Some(state.view(index)).filter(|view| view.effects.shown)?;
            let position = eye.position();
            let local_plane = self.wave_plane.local_at(position);
            let min_alt_m = conditions.sea.level_m + surface.height_m(local_plane.origin_m).max(0.0) + EYE_CLEARANCE_M;
            let lift_m = (min_alt_m - position.alt_m).max(0.0);
            let eye = Pose { ecef_m: eye.ecef_m + position.enu_to_ecef().z_axis * lift_m, ..eye };
            let own_air =
                (index > 0).then(|| air_at(state, position, local_plane, &conditions, (air.sun_and_moon, air.sky)));
            let camera = Camera::new(eye, frustum, size, conditions.sea.level_m);
            Some(ViewSetup { index, camera, local_plane, effects, own_air })
        };
        let views: heapless::Vec<_, MAX_VIEWS> = self.renderer.view_sizes().enumerate().map(set_up_view).collect();
        let scenes = views.iter().map(|view| {
            view.as_ref().map(|view| ViewScene {
                state: state.with_waves(FrameWaves { drawn_range: Some((view.camera.ecef_m, wave_range_m)), ..waves }),
                conditions: &conditions,
                camera: &view.camera,
                sea: surface,
                water_colours,
                wave_plane: view.local_plane,
                air: view.own_air.as_ref().unwrap_or(&air),
                view: view.index,
                effects: view.effects,
                stands_alone: request.stands_alone(),
            })
        });
        let scenes: heapless::Vec<_, MAX_VIEWS> = scenes.collect();
        self.renderer.record(surface, &scenes, request.screen_content(display))?;

        Ok(Timings {
            water_frame_thread_ms: water_preparing_ms + self.renderer.water_recording_ms,
            waiting_ms,
            water_cpu_ms: self.sea.take_cpu_ms() + sea.take_coast_cpu_ms() + self.optics.take_cpu_ms(),
            ..Timings::default()
        })
    }

    /// Starts the GPU. With `fenced`, returns a sync file if it is still drawing. `finish` must follow.
    pub fn submit(&mut self, fenced: bool) -> Result<Option<OwnedFd>, GpuError> {
        self.submitted_at = Instant::now();
        self.renderer.commands.submit(fenced)
    }

    /// Why the GPU has stopped giving sync files, if it has.
    pub fn fence_failure(&self) -> Option<vk::Result> {
        self.renderer.commands.export_failure
    }

    /// Whether the GPU finishes the submitted frame within `timeout`.
    pub fn finishes_within(&self, timeout: Duration) -> Result<bool, GpuError> {
        self.renderer.commands.finishes_within(timeout)
    }

    /// Makes sure that the next frame's water is measured, even where only some frames' is.
    pub fn measure_next_water(&mut self) {
        self.renderer.water_timer.restart();
    }

    /// Waits for the GPU, and adds its times.
    pub fn finish(&mut self, timings: &mut Timings) -> Result<(), GpuError> {
        self.renderer.commands.wait()?;
        timings.gpu_wall_ms = elapsed_ms(self.submitted_at);
        (timings.passes_ms, timings.water_gpu) = self.renderer.gpu_times(timings.gpu_wall_ms)?;
        Ok(())
    }

    /// The last frame that was read back.
    pub fn pixels(&self) -> &[u8] {
        self.renderer.pixels()
    }

    /// The last frame that a snapshot was taken of.
    pub fn snapshot(&self) -> &[u8] {
        self.renderer.snapshot()
    }
}

fn air_at(
    state: WorldState,
    position: Geodetic,
    local_plane: LocalWavePlane,
    conditions: &FrameConditions,
    (sun_and_moon, sky): (SunAndMoon, SkyLight),
) -> Air {
    Air::new(state.weather_at(position), spot_at(position, local_plane, conditions), sun_and_moon, sky)
        .with_glows(state.town_glows(sun_and_moon.to_sun.z, position))
}

fn spot_at(position: Geodetic, local_plane: LocalWavePlane, conditions: &FrameConditions) -> Observer {
    Observer {
        plane_m: local_plane.origin_m,
        alt_m: position.alt_m,
        sea_level_m: conditions.sea.level_m,
        time_s: conditions.time_s,
    }
}
