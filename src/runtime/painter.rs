//! Turns the world at one instant into one frame: it feeds the workers, gathers their results and runs the renderer.

use super::{Timings, worker::Worker};
use crate::{
    air::{Adaptation, Haze, Moon, Sky, SkyLight, SkyState, sun_direction},
    config::{Config, Quality},
    display::Display,
    geo::{Geodetic, Pose, bearing_vector},
    gpu::{Gpu, GpuError},
    render::{Camera, Renderer, Scene},
    sea::{Chart, SeaState, Surface},
    world::{Moment, World},
};
use std::{rc::Rc, time::Instant};

/// An eye that a wave would cover is drawn from this far above it: there is no underwater view.
const EYE_CLEARANCE_M: f64 = 0.7;
/// Waves worked out for a time this near are used as they are.
const SEA_TIME_SLACK_S: f64 = 1e-3;

pub struct Painter {
    renderer: Renderer,
    sea: Worker<SeaState, Surface>,
    sky: Worker<SkyState, Sky>,
    /// What the renderer's sky map was made for, and its light.
    sky_shown: Option<(SkyState, SkyLight)>,
    chart: Chart,
    visibility_contrast: f64,
    pub quality: Quality,
}

/// What a frame is drawn for.
#[derive(Clone, Copy)]
pub struct Order {
    pub time_s: f64,
    /// When the following frame is expected, so that its waves are ready. Without it this frame stands alone:
    /// nothing is taken over from the last one, and the picture depends on the world only.
    pub next_time_s: Option<f64>,
    pub read_back: bool,
}

impl Painter {
    pub fn new(gpu: &Rc<Gpu>, config: &Config, world: &World, display: &Display) -> Result<Self, GpuError> {
        let fitting = if gpu.adapter.is_software() { Quality::Low } else { Quality::Medium };
        let quality = config.budget.quality.unwrap_or(fitting);
        let calm = SeaState { time_s: -1.0, wind_mps: 0.0, downwind_rad: 0.0 };
        Ok(Self {
            renderer: Renderer::new(gpu, config, &world.scenery, quality, &display.targets)?,
            sea: Worker::new(Surface::new(&config.sea), calm, Surface::update),
            sky: Worker::new(Sky::new(), SkyState::new(0.0, 0.0), Sky::update),
            sky_shown: None,
            chart: Chart::new(Geodetic { lat_deg: config.start.lat_deg, lon_deg: config.start.lon_deg, alt_m: 0.0 }),
            visibility_contrast: config.weather.visibility_contrast,
            quality,
        })
    }

    /// Draws one frame that stands alone, and reads it back.
    pub fn still(&mut self, world: &World, display: &Display, time_s: f64) -> Result<&[u8], GpuError> {
        self.paint(world, display, Order { time_s, next_time_s: None, read_back: true })?;
        Ok(self.pixels())
    }

    /// Returns when the display's next target holds the frame.
    pub fn paint(&mut self, world: &World, display: &Display, order: Order) -> Result<Timings, GpuError> {
        let started = Instant::now();
        let moment = world.moment(order.time_s);
        let position = moment.eye.position();
        self.chart.follow(position);
        let patch = self.chart.patch_at(position);
        let sea_state = |moment: &Moment| {
            let downwind_rad = patch.offset_m(-bearing_vector(moment.wind_from_deg)).to_angle();
            // In steps, because the chart turns a little with every metre sailed and a new wind costs time.
            SeaState {
                time_s: moment.time_s,
                wind_mps: moment.wind_mps,
                downwind_rad: (downwind_rad * 1e3).round() / 1e3,
            }
        };
        let foreseen = self.sea.requested().is_some_and(|state| (state.time_s - order.time_s).abs() < SEA_TIME_SLACK_S);
        if !foreseen || order.next_time_s.is_none() {
            self.sea.request(sea_state(&moment));
        }

        let to_sun = sun_direction(moment.unix_s, position);
        let moon = Moon::new(moment.unix_s, position, to_sun);
        let moon = Moon { sun_share: moon.sun_share * f64::from(moment.moon_shown), ..moon };
        let sky_light =
            self.follow_sky(SkyState::new(to_sun.z, position.alt_m).with_moon(&moon), order.next_time_s.is_none());
        let haze = Haze::new(moment.visibility_m, self.visibility_contrast);
        let daylight = haze.light(&sky_light);

        let waiting = Instant::now();
        let (surface, water_cpu_ms) = self.sea.wait();
        let water_wait_ms = waiting.elapsed().as_secs_f32() * 1e3;
        let lift_m = (surface.height_m(patch.origin_m).max(0.0) + EYE_CLEARANCE_M - position.alt_m).max(0.0);
        let eye = Pose { ecef_m: moment.eye.ecef_m + position.enu_to_ecef().z_axis * lift_m, ..moment.eye };
        let scene = Scene {
            world,
            moment: &moment,
            camera: &Camera::new(eye, moment.frustum, display.size()),
            surface: &surface,
            patch,
            to_sun: to_sun.as_vec3(),
            to_key: if sky_light.moonlit { moon.direction } else { to_sun }.as_vec3(),
            sky_light,
            haze,
            daylight,
            adaptation: Adaptation::new(&daylight),
        };
        self.renderer.record(
            &scene,
            &display.targets,
            display.next_target(),
            order.read_back || display.needs_read_back,
        )?;
        drop(surface);
        if let Some(next_time_s) = order.next_time_s {
            self.sea.request(sea_state(&world.moment(next_time_s)));
        }

        let frame_cpu_ms = started.elapsed().as_secs_f32() * 1e3 - water_wait_ms;
        let passes_ms = self.renderer.finish()?;
        let water_gpu_ms: f32 = passes_ms.iter().filter(|(pass, _)| pass.is_water()).map(|(_, ms)| ms).sum();
        Ok(Timings {
            frame_ms: started.elapsed().as_secs_f32() * 1e3,
            water_ms: water_gpu_ms + water_wait_ms + self.renderer.water_recording_ms,
            water_cpu_ms,
            frame_cpu_ms,
            passes_ms,
            load: self.renderer.load(),
        })
    }

    /// The sky changes slowly, so a running loop takes whatever is ready and asks for the next.
    fn follow_sky(&mut self, state: SkyState, exactly: bool) -> SkyLight {
        if let Some((_, light)) = self.sky_shown.filter(|_| !exactly && !self.sky.is_idle()) {
            return light;
        }
        if exactly || self.sky_shown.is_none() {
            self.sky.request(state);
        }
        let (ready, (sky, _)) = (self.sky.requested().unwrap_or(state), self.sky.wait());
        if self.sky_shown.replace((ready, sky.light)).is_none_or(|(shown, _)| shown != ready) {
            self.renderer.set_sky(&sky);
        }
        self.sky.request(state);
        sky.light
    }

    /// The last frame that was read back.
    pub fn pixels(&self) -> &[u8] {
        self.renderer.pixels()
    }
}
