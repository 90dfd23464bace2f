//! Draws test scenes offscreen with the passes that `offing run` uses, so that the checks measure the real product.

use super::{
    capture::Capture,
    channel::{Channel, with_world},
    faults::Fault,
    site_view::SiteView,
    test_scene::{CALM, TestScene},
    view_geometry::ViewGeometry,
};
use crate::{
    config::{Config, Quality, SceneryConfig, StartConfig},
    display::Display,
    geo::Geodetic,
    gpu::Gpu,
    runtime::{Failure, FrameBuilder, FrameRequest},
    scenery::{
        Scenery,
        lights::{Circuit, Switch},
    },
    world::{Command, Timestamp, World},
};
use std::{rc::Rc, sync::Arc};

/// The user's choices for the two checks that depend on the machine's speed.
#[derive(Clone, Copy)]
pub struct TimingOptions {
    /// How many frames `budgets` times in each scene.
    pub frames: u32,
    /// Replaces the standard's limit in `delay`.
    pub max_delay_ms: Option<u32>,
}

struct CurrentScene {
    frame_builder: FrameBuilder,
    config: Config,
    scenery: Arc<Scenery>,
}

pub struct TestRenderer {
    /// Declared before the display, whose image it draws into, so that it is dropped first.
    current: Option<CurrentScene>,
    /// The current scene as it was given, and the view of its last frame.
    last_drawn: Option<(TestScene, ViewGeometry)>,
    /// The configured scenery, between `has_chart` and `load_site`.
    site: Option<Scenery>,
    display: Display,
    pub gpu: Rc<Gpu>,
    pub channel: Channel,
    /// The configured quality, or the one at which `auto` starts.
    pub quality: Quality,
    pub fault: Option<Fault>,
    pub timing: TimingOptions,
}

impl TestRenderer {
    pub fn new(channel: Channel, timing: TimingOptions) -> Result<Self, Failure> {
        let gpu = Gpu::open(channel.config.display.gpu.as_deref())?;
        let quality = channel.config.budget.quality.unwrap_or(FrameBuilder::default_quality(&gpu));
        let display = Display::offscreen(&gpu, &channel.main_view.display)?;
        let fault = Fault::from_environment()?;
        Ok(Self { current: None, last_drawn: None, site: None, display, gpu, channel, quality, fault, timing })
    }

    /// Makes `scene` the current one, and returns its first frame.
    pub fn draw_scene(&mut self, scene: &TestScene) -> Result<Capture, Failure> {
        self.load(scene)?;
        self.last_drawn = Some((scene.clone(), scene.view));
        self.draw_from(&scene.view, 0.0)
    }

    fn load(&mut self, scene: &TestScene) -> Result<(), Failure> {
        self.load_scenery(scene.config(&self.channel.main_view)?, scene.scenery()).map(drop)
    }

    fn load_scenery(&mut self, mut config: Config, mut scenery: Scenery) -> Result<Arc<Scenery>, Failure> {
        config.budget.quality = Some(self.quality);
        if let Some(fault) = self.fault {
            fault.apply_to_scenery(&mut scenery);
        }
        let world = World::new(&config, scenery.into(), self.display.size());
        // The previous frame builder is still alive here, so the new one reuses its pipelines.
        let frame_builder = FrameBuilder::new(&self.gpu, &config, &world, &self.display)?;
        self.current = Some(CurrentScene { frame_builder, config, scenery: Arc::clone(&world.scenery) });
        Ok(world.scenery)
    }

    pub fn has_chart(&mut self) -> Result<bool, Failure> {
        if let folder @ SceneryConfig::Folder { .. } = &self.channel.config.scenery {
            self.site = Some(Scenery::load(folder)?);
        }
        Ok(self.site.as_ref().is_some_and(|site| !site.charted.lights.is_empty() || !site.charted.marks.is_empty()))
    }

    /// Makes the configured scenery the current scene, in calm and clear weather.
    pub fn load_site(&mut self) -> Result<Arc<Scenery>, Failure> {
        let scenery = self.site.take().map_or_else(|| Scenery::load(&self.channel.config.scenery), Ok)?;
        self.last_drawn = None;
        self.load_scenery(with_world(&self.channel.main_view, CALM)?, scenery)
    }

    /// A clear view of a point from about `range_m`, and from `bearing_deg` if that is given. None of the `others` may
    /// appear within their angle of it.
    pub fn find_view(
        &self,
        target: Geodetic,
        bearing_deg: Option<f64>,
        range_m: f64,
        (others, apart_deg): (&[Geodetic], f64),
    ) -> Result<Option<SiteView>, Failure> {
        let world = self.world_from(None)?;
        // From these bearings a dayboard on each of four sides is seen evenly.
        let bearings_deg =
            bearing_deg.map_or([180.0, 90.0, 270.0, 0.0, 135.0, 225.0, 45.0, 315.0].to_vec(), |deg| vec![deg]);
        let places =
            [1.0, 0.5].into_iter().flat_map(|share| bearings_deg.iter().map(move |&deg| (deg, share * range_m)));
        let mut views = places.map(|(deg, range_m)| SiteView::new(self.channel.geometry, target, deg, range_m));
        Ok(views.find(|view| {
            others.iter().all(|&other| view.separation_deg(other) > apart_deg) && view.is_clear(&world.at(0.0))
        }))
    }

    /// Draws the configured scenery with no lights on but its marks'. With a step, it is a frame of a running loop.
    pub fn draw_site(
        &mut self,
        view: &SiteView,
        is_night: bool,
        time_s: f64,
        step_s: Option<f64>,
    ) -> Result<Capture, Failure> {
        let mut world = self.world_from(Some(view.start(is_night)))?;
        for (_, circuit) in Circuit::OF_SCENERY.into_iter().filter(|&(_, circuit)| circuit != Circuit::Marks) {
            let off = Command::Switch { entity: None, circuit, switch: Switch::Off };
            world.apply(Timestamp::at(0.0), &off).map_err(|refusal| Failure::Other(refusal.to_string()))?;
        }
        let request = FrameRequest::at(self.clock_s(time_s), step_s.map(|step_s| self.clock_s(time_s + step_s)));
        self.draw_world(&world, FrameRequest { read_back: true, ..request })
    }

    /// Draws the current scene from another place or at another time, taking nothing over from the last frame.
    pub fn draw_from(&mut self, view: &ViewGeometry, time_s: f64) -> Result<Capture, Failure> {
        self.draw(view, FrameRequest::at(self.clock_s(time_s), None))
    }

    /// Draws the current scene as a running loop would, with the next frame due `step_s` later.
    pub fn draw_in_sequence(&mut self, view: &ViewGeometry, time_s: f64, step_s: f64) -> Result<Capture, Failure> {
        let request = FrameRequest::at(self.clock_s(time_s), Some(self.clock_s(time_s + step_s)));
        self.draw(view, FrameRequest { read_back: true, ..request })
    }

    /// The time that the product is given. Only the `slow-clock` drill makes it differ from `time_s`.
    pub fn clock_s(&self, time_s: f64) -> f64 {
        time_s * self.fault.map_or(1.0, Fault::clock_rate)
    }

    fn draw(&mut self, view: &ViewGeometry, request: FrameRequest) -> Result<Capture, Failure> {
        if let (Some(fault), Some((scene, last_view))) = (self.fault, &mut self.last_drawn)
            && let Some(broken) = fault.apply_to_motion(scene, &std::mem::replace(last_view, *view), view)
        {
            self.load(&broken)?;
        }
        let start = self.current.as_ref().map(|current| view.start(current.config.start.unix_s));
        self.draw_world(&self.world_from(start)?, request)
    }

    /// The current scene's world, from another start if one is given.
    fn world_from(&self, start: Option<StartConfig>) -> Result<World, Failure> {
        let CurrentScene { config, scenery, .. } = self.current.as_ref().ok_or_else(no_scene)?;
        let mut config = Config { start: start.unwrap_or(config.start), ..config.clone() };
        if let Some(fault) = self.fault {
            fault.apply_to_config(&mut config);
        }
        Ok(World::new(&config, Arc::clone(scenery), self.display.size()))
    }

    fn draw_world(&mut self, world: &World, request: FrameRequest) -> Result<Capture, Failure> {
        let frame_builder = &mut self.current.as_mut().ok_or_else(no_scene)?.frame_builder;
        frame_builder.draw(world, &self.display, request, |_| {})?;
        Ok(Capture { size: self.display.size(), pixels: frame_builder.pixels().to_vec() })
    }
}

fn no_scene() -> Failure {
    Failure::Other("no scene is loaded".into())
}
