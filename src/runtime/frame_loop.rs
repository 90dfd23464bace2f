//! One turn of the loop: greet the hosts, wait, drain their input, draw, show.

use super::{
    Failure, Hosts, Librarian, Painter, TimingSummary, Timings,
    control::{Control, default_socket},
    events::{Event, EventWriter, event_ring},
    monitor::Monitor,
    pacing::{Clock, Pacer},
    painter::Order,
    status::{FrameRecord, LayerStatus, Setup, Status},
    worker::lock,
};
use crate::{
    config::{self, Config},
    display::{Display, Picture, Shown},
    gpu::Gpu,
    link::{Port, Recorder, Recording},
    scenery::Scenery,
    world::World,
};

use std::rc::Rc;

/// Of the period: how long a frame waits for a synchronous host.
const PATIENCE: f64 = 0.25;

/// Where the hosts' messages come from.
pub enum Source<'a> {
    Ports(Vec<Port>, Option<&'a Recorder>),
    Replay(Recording),
}

pub struct FrameLoop {
    config: Config,
    librarian: Librarian,
    hosts: Hosts,
    world: World,
    /// Before the display, whose images it draws into.
    painter: Painter,
    display: Display,
    gpu: Rc<Gpu>,
    pacer: Pacer,
    clock: Clock,
    events: EventWriter,
    monitor: Monitor,
    control: Control,
    pub frames: u64,
    missed_frames: u64,
    pub window_closed: bool,
}

impl FrameLoop {
    pub fn start(config: &Config, scenery: Scenery, source: Source) -> Result<Self, Failure> {
        let gpu = Gpu::open(config.display.gpu.as_deref())?;
        let display = Display::open(&gpu, &config.display)?;
        let size = display.size();
        let pacer = Pacer::new(config.display.rate_hz, display.refresh_s);
        let mut world = World::new(config, scenery.into(), size);
        if config.clock == config::Clock::System {
            world.set_shared_clock(0.0, Clock::system_s());
        }
        let mut painter = Painter::new(&gpu, config, &world, &display)?;
        // Some drivers compile a pipeline only when it is first used.
        painter.still(&world, &display, 0.0)?;
        log::info!("gpu: {}, quality {:?}", gpu.adapter.name, painter.quality);
        log::info!("display: {}; {:.2} frames a second", display.description, pacer.period_s.recip());

        let clock = Clock::start();
        let (hosts, link_names) = connect(config, source, &clock);
        let setup = Setup {
            gpu: gpu.adapter.name.clone(),
            display: display.description.clone(),
            size,
            rate_hz: pacer.period_s.recip(),
            quality: painter.quality,
            water_budget_ms: config.budget.water_ms,
            link_names,
        };
        let latest = FrameRecord {
            frames: 0,
            missed_frames: 0,
            lost_events: 0,
            entities: 0,
            uptime_s: 0.0,
            database: 0,
            moment: world.moment(0.0),
            layers: heapless::Vec::new(),
            links: hosts.statuses().collect(),
            timings: Timings::default(),
        };
        let (events, event_reader) = event_ring();
        let monitor = Monitor::start(Status { setup, latest, timings: TimingSummary::default() }, event_reader);
        let control =
            Control::start(config.control.socket.clone().unwrap_or_else(default_socket), monitor.status.clone(), size);
        Ok(Self {
            config: config.clone(),
            librarian: Librarian::new(config),
            gpu,
            hosts,
            world,
            painter,
            display,
            pacer,
            clock,
            events,
            monitor,
            control,
            frames: 0,
            missed_frames: 0,
            window_closed: false,
        })
    }

    /// With `keep`, the frame stays available as `picture`.
    pub fn step(&mut self, keep: bool) -> Result<(), Failure> {
        // Before the wait, so that a synchronous host's answer is in this very frame.
        self.hosts.greet(self.frames, self.clock.now_s());
        let plan = self.pacer.plan(self.clock.now_s());
        self.clock.sleep_until(plan.start_s);

        let patient_s = self.clock.now_s() + PATIENCE * self.pacer.period_s;
        while self.hosts.is_answer_due() && self.clock.now_s() < patient_s {
            self.clock.sleep_until(self.clock.now_s() + 1e-4);
        }
        let started_s = self.clock.now_s();
        if self.config.clock == config::Clock::System {
            self.world.set_shared_clock(started_s, Clock::system_s());
        }
        self.hosts.drain(&mut self.world, started_s, &mut |event| self.events.log(event));
        if self.librarian.serve(&mut self.world, false) {
            self.painter = Painter::new(&self.gpu, &self.config, &self.world, &self.display)?;
        }
        let snapshot = self.control.wants_snapshot();
        let order = Order { read_back: keep || snapshot, ..Order::plain(plan.show_s, Some(plan.next_show_s)) };
        let mut timings = self.painter.paint(&self.world, &self.display, order, |now| {
            self.hosts.answer(now, [self.frames, self.missed_frames])
        })?;
        let ready_s = self.clock.now_s();
        timings.frame_ms = (1e3 * (ready_s - started_s)) as f32;

        self.clock.sleep_until(plan.hand_over_s);
        let shown = self.display.show(self.painter.pixels())?;
        self.window_closed = matches!(shown, Shown::Closed);
        let flip_s = if let Shown::AtFlip(time) = shown { Some(self.clock.seconds_at(time)) } else { None };
        if let count @ 1.. = self.pacer.shown(&plan, ready_s - started_s, ready_s, flip_s) {
            self.missed_frames += count;
            self.events.log(Event::FramesMissed { count, frame_ms: timings.frame_ms });
        }
        if snapshot {
            self.control.give_snapshot(self.painter.pixels());
        }
        self.frames += 1;
        let moment = self.world.moment(plan.show_s);
        self.monitor.report(FrameRecord {
            frames: self.frames,
            missed_frames: self.missed_frames,
            lost_events: self.events.lost,
            entities: self.world.entity_count(),
            uptime_s: plan.show_s,
            database: self.world.database.report(),
            moment,
            layers: LayerStatus::all(&self.world.at(plan.show_s).weather_at(moment.eye.position())),
            links: self.hosts.statuses().collect(),
            timings,
        });
        Ok(())
    }

    pub fn picture(&self) -> Picture<'_> {
        Picture { size: self.display.size(), pixels: self.painter.pixels() }
    }

    /// Ends the bookkeeping and returns the report.
    pub fn finish(&mut self) -> serde_json::Value {
        self.monitor.stop();
        log::info!("stopped after {} frames, {} missed", self.frames, self.missed_frames);
        lock(&self.monitor.status).to_json()
    }
}

fn connect(config: &Config, source: Source, clock: &Clock) -> (Hosts, Vec<String>) {
    match source {
        Source::Ports(ports, recorder) => {
            let names: Vec<String> = ports.iter().map(Port::name).collect();
            for (index, (name, link)) in names.iter().zip(&config.links).enumerate() {
                log::info!("link {index}: {} on {name}", link.protocol);
            }
            let links = ports.into_iter().enumerate().map(|(index, port)| port.start(index, clock.zero, recorder));
            (Hosts::live(&config.links, links.collect()), names)
        }
        Source::Replay(recording) => {
            let hosts = Hosts::replay(config, recording);
            let names = hosts.statuses().map(|_| "replay".into()).collect();
            (hosts, names)
        }
    }
}
