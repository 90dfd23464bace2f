//! What a host can ask of the world, in no protocol's terms, and the checks that keep nonsense out.

use super::{RegionId, WeatherCommand};
use crate::{
    config::{ALTITUDE_RANGE_M, Knob, TIDE_RANGE_M, Tone, WIND_RANGE_MPS},
    geo::{Attitude, Geodetic},
    scenery::lights::{Circuit, Status, Switch},
    sea::Train,
};
use glam::DVec3;
use std::ops::RangeInclusive;

/// When a value was true.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stamp {
    /// On the frame loop's clock.
    pub local_s: f64,
    /// On the host's clock, if it sends one: differences of these are free of the link's jitter.
    pub host_s: Option<f64>,
}

impl Stamp {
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
    /// Back to the configured start, with no entities.
    Reset,
    Entity(EntityUpdate),
    RemoveEntity(u16),
    /// With no entity, the circuit is the scenery's.
    Switch {
        entity: Option<u16>,
        circuit: Circuit,
        switch: Switch,
    },
    Status {
        entity: u16,
        status: Status,
    },
    Joint(JointUpdate),
    ViewOffset(ViewOffset),
    ViewShape(ViewShape),
    ViewSetting(ViewTarget, ViewSetting),
    Navigation(Navigation),
    Weather(WeatherCommand),
    Wind(Wind),
    Maritime(Maritime),
    /// `None` turns it off.
    Train {
        id: u8,
        train: Option<Train>,
    },
    /// The time lies between `unix_s` and `unix_s + resolution_s`.
    Time {
        unix_s: f64,
        resolution_s: f64,
    },
    Heavens {
        clock_runs: bool,
        shown: Heavens,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heavens {
    pub sun: bool,
    pub moon: bool,
    /// Their brightness, from 0 to 1.
    pub stars: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placement {
    Free(Geodetic),
    /// The altitude counts from the surface below.
    Clamped {
        position: Geodetic,
        /// Pitch and roll count from that surface too.
        conforms: bool,
    },
    Attached {
        parent: u16,
        offset_m: DVec3,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EntityUpdate {
    pub id: u16,
    pub placement: Placement,
    pub attitude: Attitude,
    pub smooth: bool,
    pub look: Look,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    /// 0 has no model.
    pub entity_type: u16,
    pub active: bool,
    pub alpha: u8,
    pub inherit_alpha: bool,
}

impl Look {
    pub const fn of_type(entity_type: u16) -> Self {
        Self { entity_type, active: true, alpha: u8::MAX, inherit_alpha: false }
    }
}

/// `None` keeps the value in force.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct JointUpdate {
    pub entity: u16,
    pub id: u8,
    pub shown: bool,
    /// Forward, right, down.
    pub offset_m: [Option<f64>; 3],
    /// Yaw, pitch, roll.
    pub angles_deg: [Option<f64>; 3],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewTarget {
    View(u16),
    Group(u8),
    /// The views that show it.
    Sensor(u16),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewSetting {
    Knob(Knob, f64),
    Tone(Tone),
    Inverted(bool),
    SensorOn(bool),
    SensorId(u16),
    Shown(bool),
    Binoculars(bool),
    /// In degrees. The height follows.
    Width(f64),
}

/// `None` keeps the value in force.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewOffset {
    pub target: ViewTarget,
    pub entity: u16,
    /// Forward, right, down.
    pub offset_m: [Option<f64>; 3],
    /// Yaw, pitch, roll.
    pub angles_deg: [Option<f64>; 3],
}

/// `None` keeps the value in force.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewShape {
    pub view: u16,
    /// 0 is no group.
    pub group: u8,
    pub near_m: Option<f64>,
    /// Signed angles from the axis: left, right, bottom, top.
    pub edges_deg: [Option<f64>; 4],
    /// Left for right, and top for bottom.
    pub mirrored: [bool; 2],
    pub to_top: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heading {
    Gyro(f64),
    /// Corrected to true. It yields to a gyro.
    Compass(f64),
}

/// What the ownship's instruments say; each sentence fills in a part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Navigation {
    pub lat_lon_deg: Option<(f64, f64)>,
    pub alt_m: Option<f64>,
    /// Upwards from the configured altitude.
    pub heave_m: Option<f64>,
    /// Course over ground in degrees, and speed in m/s.
    pub course_speed: Option<(f64, f64)>,
    pub heading: Option<Heading>,
    pub turn_deg_per_s: Option<f64>,
    pub pitch_deg: Option<f64>,
    pub roll_deg: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WindReference {
    North,
    Bow,
    /// From the bow, as felt on the moving ship.
    Apparent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wind {
    pub speed_mps: f64,
    pub from_deg: f64,
    pub reference: WindReference,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Maritime {
    pub level_m: f64,
    pub whitecaps: bool,
    /// From 0 to 1.
    pub clarity: f64,
    pub temperature_c: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("{quantity} {value} is impossible")]
    Impossible { quantity: &'static str, value: f64 },
    #[error("entity {0} does not exist")]
    NoSuchEntity(u16),
    #[error("entity type {0} has no model; the scenery's [[entity]] tables can give it one")]
    NoSuchType(u16),
    #[error("entity {0} cannot be attached there: it would make a loop or a chain of more than 8")]
    BadAttachment(u16),
    #[error("entity {0} is past the limit of {limit} entities", limit = super::entities::MAX_ENTITIES)]
    TooManyEntities(u16),
    #[error("wave {0} is past the limit of {limit} wave trains", limit = super::seaway::MAX_HOST_TRAINS)]
    TooManyTrains(u8),
    #[error("region {0} does not exist")]
    NoSuchRegion(RegionId),
    #[error("region {0} is past the limit of {limit} regions", limit = super::regions::MAX_REGIONS)]
    TooManyRegions(RegionId),
    #[error("layer {0} is past the limit of {limit} weather layers", limit = super::layers::MAX_LAYERS)]
    TooManyLayers(u16),
    #[error("a surface condition is past the limit of {0}")]
    TooManyConditions(usize),
    #[error("the view's left edge must lie left of its right edge, and its bottom below its top")]
    InvertedView,
}

/// CIGI hosts send angles outside the stated ranges, so only the absurd ones are refused.
pub(super) const ANGLE_RANGE_DEG: RangeInclusive<f64> = -1e6..=1e6;
const OFFSET_RANGE_M: RangeInclusive<f64> = -50_000.0..=50_000.0;

/// NaN lies in no range.
pub(super) fn within(
    quantity: &'static str,
    values: impl IntoIterator<Item = f64>,
    range: RangeInclusive<f64>,
) -> Result<(), Refusal> {
    values
        .into_iter()
        .find(|value| !range.contains(value))
        .map_or(Ok(()), |value| Err(Refusal::Impossible { quantity, value }))
}

pub(super) fn check_lat_lon(lat_deg: f64, lon_deg: f64) -> Result<(), Refusal> {
    within("latitude", [lat_deg], -90.0..=90.0)?;
    within("longitude", [lon_deg], -180.0..=360.0)
}

impl Command {
    pub fn check(&self) -> Result<(), Refusal> {
        match self {
            Self::Reset | Self::RemoveEntity(_) | Self::Switch { .. } | Self::Status { .. } => Ok(()),
            Self::Joint(joint) => {
                within("part offset", joint.offset_m.into_iter().flatten(), OFFSET_RANGE_M)?;
                within("part angle", joint.angles_deg.into_iter().flatten(), ANGLE_RANGE_DEG)
            }
            Self::Entity(update) => update.check(),
            Self::ViewOffset(view) => {
                within("view offset", view.offset_m.into_iter().flatten(), OFFSET_RANGE_M)?;
                within("view angle", view.angles_deg.into_iter().flatten(), ANGLE_RANGE_DEG)
            }
            Self::ViewShape(view) => {
                within("near plane", view.near_m, 1e-4..=1e5)?;
                within("view half-angle", view.edges_deg.into_iter().flatten(), -89.5..=89.5)
            }
            Self::ViewSetting(_, ViewSetting::Knob(knob, value)) => within(knob.key(), [*value], knob.range()),
            Self::ViewSetting(_, ViewSetting::Width(width_deg)) => within("field of view", [*width_deg], 0.5..=160.0),
            Self::ViewSetting(..) => Ok(()),
            Self::Navigation(report) => report.check(),
            Self::Weather(weather) => weather.check(),
            Self::Heavens { shown, .. } => within("star intensity", [shown.stars], 0.0..=1.0),
            Self::Wind(wind) => wind.check(),
            Self::Maritime(surface) => within("sea level", [surface.level_m], TIDE_RANGE_M).and(within(
                "clarity",
                [surface.clarity],
                0.0..=1.0,
            )),
            Self::Train { train, .. } => train.iter().try_for_each(|train| {
                within("wave height", [train.height_m], 0.0..=40.0)?;
                within("wavelength", [train.wavelength_m], 0.5..=1e5)?;
                within("wave period", [train.period_s], 0.3..=1e5)?;
                within("wave angle", [train.towards_deg, train.phase_deg, train.leading_deg], ANGLE_RANGE_DEG)
            }),
            Self::Time { unix_s, .. } => within("time", [*unix_s], -1e10..=1e10),
        }
    }
}

impl EntityUpdate {
    fn check(&self) -> Result<(), Refusal> {
        let Attitude { heading_deg, pitch_deg, roll_deg } = self.attitude;
        within("attitude angle", [heading_deg, pitch_deg, roll_deg], ANGLE_RANGE_DEG)?;
        match self.placement {
            Placement::Attached { offset_m, .. } => within("offset", offset_m.to_array(), OFFSET_RANGE_M),
            Placement::Free(position) | Placement::Clamped { position, .. } => {
                check_lat_lon(position.lat_deg, position.lon_deg)?;
                within("altitude", [position.alt_m], ALTITUDE_RANGE_M)
            }
        }
    }
}

impl Navigation {
    fn check(&self) -> Result<(), Refusal> {
        self.lat_lon_deg.map_or(Ok(()), |(lat_deg, lon_deg)| check_lat_lon(lat_deg, lon_deg))?;
        within("altitude", self.alt_m, ALTITUDE_RANGE_M)?;
        within("heave", self.heave_m, -50.0..=50.0)?;
        within("course", self.course_speed.map(|(course_deg, _)| course_deg), 0.0..=360.0)?;
        within("speed", self.course_speed.map(|(_, speed_mps)| speed_mps), -100.0..=1000.0)?;
        within("heading", self.heading.map(|(Heading::Gyro(deg) | Heading::Compass(deg))| deg), -180.0..=540.0)?;
        within("rate of turn", self.turn_deg_per_s, -180.0..=180.0)?;
        within("pitch", self.pitch_deg, -90.0..=90.0)?;
        within("roll", self.roll_deg, -180.0..=180.0)
    }
}

impl Wind {
    fn check(&self) -> Result<(), Refusal> {
        within("wind speed", [self.speed_mps], WIND_RANGE_MPS)?;
        within("wind direction", [self.from_deg], ANGLE_RANGE_DEG)
    }
}
