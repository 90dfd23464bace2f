//! Everything that hosts have said, as a state that can be read at any display time.
//!
//! Times are seconds on the frame loop's clock, which is zero at the first frame.

mod apply;
mod commands;
mod database;
mod effects;
mod entities;
mod entity_weather;
mod environment;
mod headway;
mod limits;
mod motion;
mod queries;
mod sources;
mod state;
mod steering;
mod substitutes;
mod surface;
#[cfg(test)]
mod tests;
mod view;

pub use commands::{
    Appearance, CelestialSettings, CollisionSegment, CollisionVolume, Command, Effect, EffectKind, EffectSetting,
    EntityUpdate, Heading, JointUpdate, LayerKey, Limits, Line, MaritimeConditions, Navigation, OWNSHIP, Placement,
    Playback, RateUpdate, Rates, Refusal, RegionId, RegionState, Smoothing, TargetFix, TargetId, TargetKind, Timestamp,
    TrafficReport, ViewOffset, ViewSetting, ViewShape, ViewTarget, VolumeShape, WeatherCommand, WeatherReadings, Wind,
    WindReference, region_of_entity,
};
pub use effects::{HangingLine, Plume};
pub use headway::Headway;
pub use limits::{MAX_ENTITIES, MAX_LINES, MAX_PLUMES};
pub use queries::{Hit, HitMaterial, MAX_HITS, ModelInstance, SightLine};
pub use sources::{Rank, Source};
pub use state::{FrameConditions, OwnMotion, WorldState};
pub use steering::Steering;
pub use surface::FrameWaves;
pub use view::{Frustum, MissingEyepoint, ViewEffects, ViewState};

use crate::{
    config::{CigiConfig, ClockSource, Config, MAX_VIEWS, StartConfig},
    geo::{Attitude, Geodetic},
    scenery::{Scenery, lights::Switches},
};
use database::DatabaseHandshake;
use effects::Effects;
use entities::{Entities, Instruments, Traffic};
use environment::{Calendar, LONG_AGO_S, Seaway, WeatherState};
use limits::{MAX_SEGMENTS, MAX_VOLUMES};
use sources::Sources;
use std::sync::Arc;
use view::View;

/// The part of the state that a reset restores by copying. The copy must not allocate.
#[derive(Clone)]
struct WorldSettings {
    /// The main view is first.
    views: heapless::Vec<View, MAX_VIEWS>,
    weather: WeatherState,
    seaway: Seaway,
    calendar: Calendar,
    celestial: CelestialSettings,
    /// The switches of the scenery's lights. Each entity has its own.
    switches: Switches,
}

pub struct World {
    pub scenery: Arc<Scenery>,
    pub cigi: CigiConfig,
    entities: Entities,
    effects: Effects,
    instruments: Instruments,
    traffic: Traffic,
    pub database: DatabaseHandshake,
    /// Collision segments, each with the id of its entity and its own id.
    segments: heapless::Vec<(u16, u8, CollisionSegment), MAX_SEGMENTS>,
    /// Collision volumes, likewise.
    volumes: heapless::Vec<(u16, u8, CollisionVolume), MAX_VOLUMES>,
    clock: ClockSource,
    /// The reading at which the shared clock is held, while the host that it follows is paused.
    paused_at_s: Option<f64>,
    sources: Sources,
    settings: WorldSettings,
    start: StartConfig,
    start_settings: WorldSettings,
    display_size: [u32; 2],
}

fn ownship_at(start: &StartConfig) -> EntityUpdate {
    let StartConfig { lat_deg, lon_deg, alt_m, heading_deg, pitch_deg, roll_deg, .. } = *start;
    EntityUpdate {
        id: OWNSHIP,
        placement: Placement::Free(Geodetic { lat_deg, lon_deg, alt_m }),
        attitude: Attitude { heading_deg, pitch_deg, roll_deg },
        smoothing: Smoothing::Off,
        appearance: Appearance::of_type(start.entity_type),
    }
}

fn views_of(config: &Config, display_size: [u32; 2]) -> heapless::Vec<View, MAX_VIEWS> {
    config.views.iter().map(|view| View::new(view, config.display.upright_size(display_size))).collect()
}

impl World {
    pub fn new(config: &Config, scenery: Arc<Scenery>, display_size: [u32; 2]) -> Self {
        let settings = WorldSettings {
            views: views_of(config, display_size),
            weather: WeatherState::new(&config.weather, &config.sea),
            seaway: Seaway::new(&config.sea),
            calendar: Calendar::new(config.start.unix_s, config.clock != ClockSource::Start),
            celestial: CelestialSettings { sun: true, moon: true, stars: config.sky.star_brightness },
            switches: Switches::default(),
        };
        let mut world = Self {
            scenery,
            cigi: config.cigi.clone(),
            entities: Entities::new(ownship_at(&config.start)),
            effects: Effects::new(),
            instruments: Instruments::new(config.start.alt_m),
            sources: Sources::default(),
            traffic: Traffic::new(&config.ais),
            database: DatabaseHandshake::default(),
            segments: heapless::Vec::new(),
            volumes: heapless::Vec::new(),
            clock: config.clock,
            paused_at_s: None,
            start_settings: settings.clone(),
            settings,
            start: config.start,
            display_size,
        };
        if let Some(metar) = &config.weather.metar {
            // It cannot be refused, because a METAR's values are clamped to the allowed ranges.
            let _ = world.apply_metar(Source::host(0), LONG_AGO_S, metar);
            world.start_settings = world.settings.clone();
        }
        world
    }

    /// A display of another size puts the views back as they were configured.
    pub fn resize(&mut self, config: &Config, display_size: [u32; 2]) {
        if std::mem::replace(&mut self.display_size, display_size) != display_size {
            self.settings.views = views_of(config, display_size);
            self.start_settings.views = self.settings.views.clone();
        }
    }

    /// Applies what differs between two configurations. The rest, and the hosts' entities, stay as they are.
    pub fn reconfigure(&mut self, [old, new]: [&Config; 2], time_s: f64) {
        let rebuilt = Self::new(new, Arc::clone(&self.scenery), self.display_size);
        let settings = rebuilt.settings;
        let shared_s = self.at(time_s).shared_s();
        if old.weather != new.weather || old.sea != new.sea {
            self.settings.weather = settings.weather;
            self.settings.seaway = settings.seaway;
            self.set_shared_clock(time_s, shared_s);
        }
        if old.views != new.views || old.display.quarter_turns != new.display.quarter_turns {
            self.settings.views = settings.views;
        }
        if old.start.unix_s != new.start.unix_s || old.clock != new.clock {
            self.settings.calendar = settings.calendar;
            self.paused_at_s = self.paused_at_s.filter(|_| new.clock == ClockSource::Host);
        }
        if old.sky != new.sky {
            self.settings.celestial = settings.celestial;
        }
        if old.start != new.start {
            self.entities.move_start(ownship_at(&new.start));
            self.instruments = rebuilt.instruments;
        }
        self.traffic.reconfigure(&new.ais, &mut self.entities);
        self.cigi = rebuilt.cigi;
        self.start = new.start;
        self.start_settings = rebuilt.start_settings;
        self.clock = new.clock;
    }

    /// A world on the open sea, with `overrides` to the default configuration.
    #[cfg(test)]
    pub fn with(overrides: &[&str]) -> Self {
        static OPEN_SEA: std::sync::LazyLock<Arc<Scenery>> =
            std::sync::LazyLock::new(|| Scenery::load(&crate::config::SceneryConfig::OpenSea).unwrap().into());
        Self::new(&Config::with(overrides), Arc::clone(&OPEN_SEA), [1280, 720])
    }

    /// Call it once a frame, after the hosts' input.
    pub fn advance(&mut self, time_s: f64) {
        self.traffic.advance(time_s, &mut self.entities);
        self.entities.advance(time_s);
        self.carry_regions(time_s);
        self.follow_effects(time_s, None);
    }

    /// Sets the clock that channels share, so that it reads `shared_s` at `time_s`.
    pub fn set_shared_clock(&mut self, time_s: f64, shared_s: f64) {
        self.effects.follow_clock(shared_s - self.at(time_s).shared_s());
        self.settings.weather.set_clock(time_s, shared_s - time_s);
    }

    pub fn has_entity(&self, id: u16) -> bool {
        self.entities.get(id).is_some()
    }

    pub fn entity_count(&self) -> usize {
        self.entities.count()
    }
}
