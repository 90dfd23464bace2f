//! What a host can ask of the world, in no protocol's terms, and the checks that a command must pass.
//!
//! Commands are plain `Copy` values, because the frame thread decodes them and must not allocate. This folder knows
//! nothing of the world's state: `World::apply` gives each command its effect.

mod effect;
mod entity;
mod environment;
mod metar;
mod navigation;
mod refusal;
mod validation;
mod view;

pub use effect::{EffectKind, EffectSetting, Line};
pub use entity::{
    Appearance, CollisionSegment, CollisionVolume, EntityUpdate, JointUpdate, OWNSHIP, Placement, Playback, RateUpdate,
    Rates, Smoothing, VolumeShape,
};
pub use environment::{
    CelestialSettings, FIRST_INTERNAL_LAYER, LayerKey, MaritimeConditions, RegionId, RegionState, WeatherCommand,
    WeatherReadings, Wind, WindReference, entity_of_region, region_of_entity,
};
pub use metar::metar_commands;
pub use navigation::{Heading, Navigation, TargetFix, TargetId, TargetKind, TrafficReport};
pub use refusal::{Effect, Limits, Refusal};
pub use view::{ViewOffset, ViewSetting, ViewShape, ViewTarget};

use crate::{
    geo::{Attitude, Geodetic},
    scenery::lights::{Circuit, NavStatus, Switch},
    sea::WaveTrain,
};
use glam::DVec3;

/// When a value was true.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timestamp {
    /// The time on the frame loop's clock.
    pub local_s: f64,
    /// The time on the host's clock, if it sends one. Differences of these are free of the link's jitter.
    pub host_s: Option<f64>,
}

impl Timestamp {
    pub fn at(local_s: f64) -> Self {
        Self { local_s, host_s: None }
    }

    pub fn seconds_since(self, earlier: Self) -> f64 {
        match (self.host_s, earlier.host_s) {
            (Some(now_s), Some(then_s)) => now_s - then_s,
            _ => (self.local_s - earlier.local_s).max(0.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// Goes back to the configured start, with no entities.
    Reset,
    Entity(EntityUpdate),
    /// Creates an entity or changes its appearance, without moving it.
    SetAppearance {
        id: u16,
        appearance: Appearance,
        smoothing: Smoothing,
    },
    /// Moves an entity that exists. `smoothing` overrides the entity's own setting.
    Move {
        id: u16,
        placement: Placement,
        attitude: Attitude,
        smoothing: Option<Smoothing>,
    },
    /// Moves an entity and keeps its altitude, pitch and roll. It is ignored if the entity is attached.
    MoveAlongSurface {
        id: u16,
        lat_deg: f64,
        lon_deg: f64,
        heading_deg: f64,
    },
    /// Sets the rates of an entity, or of one of its moving parts.
    SetRates {
        id: u16,
        part: Option<u8>,
        update: RateUpdate,
    },
    Animate(u16, Playback),
    /// The ownship's state from a flight model. The velocity is north, east and down, and the attitude's rates are in
    /// degrees a second. Rates of zero count as not given.
    Flight {
        position: Geodetic,
        attitude: Attitude,
        velocity_mps: DVec3,
        attitude_rates: Attitude,
    },
    Traffic {
        target: TargetId,
        report: TrafficReport,
    },
    /// Sets a collision segment, or removes it with `None`.
    Segment {
        entity: u16,
        id: u8,
        segment: Option<CollisionSegment>,
    },
    /// Sets a collision volume, or removes it with `None`.
    Volume {
        entity: u16,
        id: u8,
        volume: Option<CollisionVolume>,
    },
    /// Asks for a scenery by its configured number.
    Database(i8),
    /// The seconds on the host's clock at the command's timestamp, and whether that clock runs.
    HostClock(f64, bool),
    RemoveEntity(u16),
    /// With no entity, the circuit is the scenery's.
    Switch {
        entity: Option<u16>,
        circuit: Circuit,
        switch: Switch,
    },
    Status {
        entity: u16,
        status: NavStatus,
    },
    /// Calls up an effect on an entity or changes it, or ends it with `None`.
    Emit {
        entity: u16,
        kind: EffectKind,
        setting: Option<EffectSetting>,
    },
    /// Makes an entity's line fast, or lets it go with `None`.
    Line {
        from: u16,
        line: Option<Line>,
    },
    Joint(JointUpdate),
    ViewOffset(ViewOffset),
    ViewShape(ViewShape),
    ViewSetting(ViewTarget, ViewSetting),
    Navigation(Navigation),
    Weather(WeatherCommand),
    Wind(Wind),
    /// Sets the sea surface of a region, or of the whole world. With no conditions, it ends those of the region.
    Maritime(Option<RegionId>, Option<MaritimeConditions>),
    /// Sets the whole sea's level, and leaves its other conditions as they are.
    Tide {
        level_m: f64,
    },
    /// Sets a wave train, or turns it off with `None`.
    Train {
        region: Option<RegionId>,
        id: u8,
        train: Option<WaveTrain>,
    },
    /// The time lies between `unix_s` and `unix_s + resolution_s`.
    Time {
        unix_s: f64,
        resolution_s: f64,
    },
    Celestial {
        clock_runs: bool,
        shown: CelestialSettings,
    },
}

impl Command {
    /// The entity that it creates, moves or animates.
    pub(super) fn subject(&self) -> Option<u16> {
        match *self {
            Self::Entity(EntityUpdate { id, .. })
            | Self::SetAppearance { id, .. }
            | Self::Move { id, .. }
            | Self::MoveAlongSurface { id, .. }
            | Self::Animate(id, _) => Some(id),
            _ => None,
        }
    }
}

/// Applies a partial update, in which `None` keeps the value in force.
pub fn overwrite<const N: usize>(values: [f64; N], changes: [Option<f64>; N]) -> [f64; N] {
    std::array::from_fn(|index| changes[index].unwrap_or(values[index]))
}
