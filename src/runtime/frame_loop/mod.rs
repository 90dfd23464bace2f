//! One turn of the loop: greet the hosts, wait, drain their input, draw, show.

mod changes;
mod reload;

use super::{
    DatabaseLoader, Failure, Hosts, Timings,
    control::{ControlServer, default_socket},
    events::{Event, EventWriter, event_ring},
    frame_builder::{FrameBuilder, FrameRequest},
    graphics::{Devices, Graphics},
    monitor::Monitor,
    overlay::Overlay,
    pacing::{LoopClock, Pacer},
    present::{Presentation, present},
    status::{DetailStatus, FrameRecord, LayerStatus, LinkDetails, Status},
    watchdog::{Watchdog, with_longer_watchdog},
    worker::lock,
};
use crate::{
    config::{ClockSource, Config},
    display::{FailedRoutes, Picture, Shown},
    drill::Drill,
    gpu::{GpuError, vk},
    link::{Port, Recording, RecordingWriter},
    scenery::{Scenery, baked::without_waiting},
    world::{MissingEyepoint, World},
};
use std::{sync::Arc, time::Duration};

/// How long a frame waits for a synchronous host.
const SYNCHRONOUS_WAIT_PERIODS: f64 = 0.25;

/// The share of each frame's time that may go on copying out a snapshot.
const SNAPSHOT_SHARE: f64 = 0.05;

/// Where the hosts' messages come from.
pub enum HostSource<'a> {
    Ports(Vec<Port>, Option<&'a RecordingWriter>),
    Replay(Recording),
}

pub struct FrameLoop {
    config: Config,
    database_loader: DatabaseLoader,
    hosts: Hosts,
    world: World,
    /// It is `None` only after a failure to make it anew, which ends the run.
    graphics: Option<Graphics>,
    failed_routes: FailedRoutes,
    overlay: Overlay,
    /// Why the configuration could not be used. It is shown in place of the views.
    fault: Option<String>,
    /// It is logged whenever it changes.
    missing_eyepoint: Option<MissingEyepoint>,
    pacer: Pacer,
    clock: LoopClock,
    events: EventWriter,
    monitor: Monitor,
    control: ControlServer,
    watchdog: Watchdog,
    drill: Option<Drill>,
    pub frames: u64,
    missed_frames: u64,
    /// The failures since a frame was last shown.
    failures: u32,
    pub window_closed: bool,
}

impl FrameLoop {
    /// With `waits_for_display`, a display that is not there is waited for.
    pub fn start(
        config: &Config,
        scenery: impl Into<Arc<Scenery>>,
        source: HostSource,
        waits_for_display: bool,
    ) -> Result<Self, Failure> {
        let devices = Devices::open(&config.display, &FailedRoutes::default(), waits_for_display)?;
        Self::start_on(devices, config, scenery.into(), source)
    }

    /// Starts a loop with no links that keeps one quality: the configured one, or else the one at which `auto` begins.
    pub fn start_ungoverned(mut config: Config, scenery: Scenery) -> Result<Self, Failure> {
        let devices = Devices::open(&config.display, &FailedRoutes::default(), false)?;
        config.budget.quality.get_or_insert(FrameBuilder::default_quality(&devices.gpu));
        Self::start_on(devices, &config, scenery.into(), HostSource::Ports(Vec::new(), None))
    }

    fn start_on(devices: Devices, config: &Config, scenery: Arc<Scenery>, source: HostSource) -> Result<Self, Failure> {
        let mut world = World::new(config, scenery, devices.display.size());
        if config.clock == ClockSource::System {
            world.set_shared_clock(0.0, LoopClock::system_s());
        }
        let mut failed_routes = FailedRoutes::default();
        let graphics = Graphics::new(devices, config, &mut world, 0.0, &mut failed_routes)?;
        let (pacer, overlay, setup) = changes::describe_graphics(&graphics, config, None);

        let clock = LoopClock::start();
        let (hosts, links) = connect(config, source, &clock);
        let latest = FrameRecord {
            frames: 0,
            missed_frames: 0,
            lost_events: 0,
            entities: 0,
            uptime_s: 0.0,
            database: 0,
            is_host_lost: false,
            gpu_clock_share: 1.0,
            detail: DetailStatus::of(&graphics.frame_builder, &graphics.governor),
            conditions: world.conditions(0.0),
            layers: heapless::Vec::new(),
            links: hosts.statuses().collect(),
            timings: Timings::default(),
        };
        let (events, event_reader) = event_ring();
        let monitor = Monitor::start(Status::new(setup, links, latest), event_reader);
        Ok(Self {
            config: config.clone(),
            database_loader: DatabaseLoader::new(config, true),
            control: open_control(config, &monitor, graphics.display.size()),
            hosts,
            world,
            graphics: Some(graphics),
            failed_routes,
            overlay,
            fault: None,
            missing_eyepoint: None,
            pacer,
            clock,
            events,
            monitor,
            watchdog: Watchdog::start(),
            drill: [Drill::LostDevice, Drill::Hang].into_iter().find(|drill| drill.is_on()),
            frames: 0,
            missed_frames: 0,
            failures: 0,
            window_closed: false,
        })
    }

    /// Shows one frame, mending on the way what can be mended. With `keep`, it stays available as `picture`.
    pub fn step(&mut self, keep: bool) -> Result<(), Failure> {
        self.follow_devices()?;
        while let Err(failure) = self.draw(keep) {
            self.recover(failure)?;
        }
        self.failures = 0;
        self.watchdog.frame_shown();
        Ok(())
    }

    fn draw(&mut self, keep: bool) -> Result<(), Failure> {
        let graphics = self.graphics.as_mut().ok_or(GpuError::Call(vk::Result::ERROR_DEVICE_LOST))?;
        if let Some(scenery) = self.database_loader.poll(&mut self.world, false)
            && with_longer_watchdog(|| graphics.frame_builder.work_towards(&graphics.gpu, &self.config, scenery))?
        {
            self.database_loader.hand_over(&mut self.world);
        }
        let clock_share = graphics.clock_share();
        let Graphics { frame_builder, display, governor, .. } = graphics;
        match self.drill.take_if(|_| self.frames == Drill::FRAME) {
            Some(Drill::LostDevice) => return Err(GpuError::Call(vk::Result::ERROR_DEVICE_LOST).into()),
            Some(_) => self.clock.sleep_until(1e9),
            None => {}
        }

        // The greeting comes before the wait, so that a synchronous host's answer is in this very frame.
        self.hosts.greet(self.frames, self.clock.now_s());
        let plan = self.pacer.plan(self.clock.now_s());
        self.clock.sleep_until(plan.start_s);
        let give_up_s = self.clock.now_s() + SYNCHRONOUS_WAIT_PERIODS * self.pacer.period_s;
        while self.hosts.is_answer_due() && self.clock.now_s() < give_up_s {
            self.clock.sleep_until(self.clock.now_s() + 1e-4);
        }
        let started_s = self.clock.now_s();
        if self.config.clock == ClockSource::System {
            self.world.set_shared_clock(started_s, LoopClock::system_s());
        }
        without_waiting(|| self.hosts.drain(&mut self.world, started_s, &mut |event| self.events.log(event)));

        let is_host_lost = self.hosts.is_host_lost();
        let request = FrameRequest {
            read_back: keep,
            takes_snapshot: self.control.snapshots.begin_if_wanted(),
            draws_views: !self.overlay.hides_views(),
            answers_hosts: self.hosts.has_replies(),
            overlay: self.overlay.quads(is_host_lost, &self.monitor.overlay),
            ..FrameRequest::at(plan.show_s, Some(plan.next_show_s))
        };
        let counts = [self.frames, self.missed_frames];
        let mut timings = without_waiting(|| {
            frame_builder.record(&self.world, display, request, |now| self.hosts.answer(now, counts))
        })?;
        let Presentation { shown, ready_s, .. } =
            present(frame_builder, display, &self.clock, plan.present_s, &mut timings)?;
        timings.frame_ms = (1e3 * (ready_s - started_s)) as f32;

        self.window_closed = matches!(shown, Shown::Closed);
        let flip_s = if let Shown::AtFlip(time) = shown { Some(self.clock.seconds_at(time)) } else { None };
        if let count @ 1.. = self.pacer.shown(&plan, ready_s - started_s, ready_s, flip_s) {
            self.missed_frames += count;
            self.events.log(Event::FramesMissed { count, frame_ms: timings.frame_ms });
        }
        let allowance = Duration::from_secs_f64(SNAPSHOT_SHARE * self.pacer.period_s.max(ready_s - started_s));
        self.control.snapshots.copy_more(frame_builder.snapshot(), allowance);
        let drawn = DetailStatus::of(frame_builder, governor);
        let was_over_budget = governor.is_over_budget;
        if !self.overlay.hides_views() {
            let load = timings.share_of_budget(self.config.budget.water_ms, self.pacer.period_s, clock_share);
            frame_builder.set_step(governor.next_step(load, ready_s));
        }
        if frame_builder.steps().0 != drawn.step {
            self.events.log(Event::Stepped { step: frame_builder.steps().0 });
        }
        if governor.is_over_budget && !was_over_budget {
            self.events.log(Event::OverBudget { water_ms: timings.estimated_water_ms(), frame_ms: timings.frame_ms });
        }
        self.frames += 1;
        without_waiting(|| self.report(plan.show_s, is_host_lost, drawn, timings));
        Ok(())
    }

    fn report(&mut self, time_s: f64, is_host_lost: bool, detail: DetailStatus, timings: Timings) {
        let missing_eyepoint = self.world.missing_eyepoint();
        if std::mem::replace(&mut self.missing_eyepoint, missing_eyepoint) != missing_eyepoint {
            missing_eyepoint.into_iter().for_each(|missing| self.events.log(Event::NoEyepoint(missing)));
        }
        let conditions = self.world.conditions(time_s);
        self.monitor.report(FrameRecord {
            frames: self.frames,
            missed_frames: self.missed_frames,
            lost_events: self.events.lost,
            entities: self.world.entity_count(),
            uptime_s: time_s,
            database: self.world.database.reported_number(),
            is_host_lost,
            gpu_clock_share: self.graphics.as_ref().map_or(1.0, Graphics::clock_share),
            detail,
            conditions,
            layers: LayerStatus::all(&self.world.at(time_s).weather_at(conditions.eye.position())),
            links: self.hosts.statuses().collect(),
            timings,
        });
    }

    pub fn picture(&self) -> Option<Picture<'_>> {
        self.graphics
            .as_ref()
            .map(|graphics| Picture { size: graphics.display.size(), pixels: graphics.frame_builder.pixels() })
    }

    /// The text of the statistics that `notice.overlay` shows.
    #[cfg(test)]
    pub fn overlay_text(&self) -> String {
        lock(&self.monitor.overlay).clone()
    }

    /// Ends the bookkeeping and returns the report.
    pub fn finish(&mut self) -> serde_json::Value {
        self.monitor.stop();
        log::info!("stopped after {} frames, {} missed", self.frames, self.missed_frames);
        lock(&self.monitor.status).to_json()
    }
}

fn open_control(config: &Config, monitor: &Monitor, size: [u32; 2]) -> ControlServer {
    ControlServer::start(
        config.control.socket.clone().unwrap_or_else(default_socket),
        Arc::clone(&monitor.status),
        size,
    )
}

fn connect(config: &Config, source: HostSource, clock: &LoopClock) -> (Hosts, Vec<LinkDetails>) {
    let (hosts, names): (Hosts, Vec<String>) = match source {
        HostSource::Ports(ports, recorder) => {
            let names: Vec<String> = ports.iter().map(Port::name).collect();
            for (index, (name, link)) in names.iter().zip(&config.links).enumerate() {
                log::info!("link {index}: {} on {name}", link.protocol);
            }
            let links = ports.into_iter().enumerate().map(|(index, port)| port.start(index, clock.zero, recorder));
            (Hosts::live(&config.links, links.collect()), names)
        }
        HostSource::Replay(recording) => {
            let hosts = Hosts::replay(config, recording);
            let names = hosts.statuses().map(|_| "replay".into()).collect();
            (hosts, names)
        }
    };
    let links = names.into_iter().zip(hosts.tallies()).map(|(name, tally)| LinkDetails { name, tally }).collect();
    (hosts, links)
}
