//! Where and when the ownship starts, and what the shared clock counts from.

use super::{ConfigError, LinkConfig, SceneryConfig, Table, Transport, entity_type};
use jiff::{Timestamp, tz::TimeZone};
use std::ops::RangeInclusive;

pub const ALTITUDE_RANGE_M: RangeInclusive<f64> = -1000.0..=50_000.0;
pub const YEAR_RANGE: RangeInclusive<i16> = 1900..=2200;

pub(super) const DEFAULT_LAT_DEG: f64 = 59.45;
pub(super) const DEFAULT_LON_DEG: f64 = 24.70;
/// 2025-06-21T09:30:00Z.
pub const DEFAULT_UNIX_S: f64 = 1_750_498_200.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StartConfig {
    pub lat_deg: f64,
    pub lon_deg: f64,
    pub alt_m: f64,
    pub heading_deg: f64,
    pub pitch_deg: f64,
    pub roll_deg: f64,
    /// `None` asks for daylight, wherever the eye is.
    pub unix_s: Option<f64>,
    pub landing_light: bool,
    pub entity_type: u16,
}

/// The keys of `[start]` that a scenery's manifest may suggest.
#[derive(Clone, Copy)]
pub struct Viewpoint {
    lat_deg: f64,
    lon_deg: f64,
    alt_m: f64,
    heading_deg: f64,
    pitch_deg: f64,
}

impl Viewpoint {
    const USUAL: Self =
        Self { lat_deg: DEFAULT_LAT_DEG, lon_deg: DEFAULT_LON_DEG, alt_m: 15.0, heading_deg: 335.0, pitch_deg: 0.0 };

    fn read(table: &mut Table, defaults: Self) -> Result<Self, ConfigError> {
        Ok(Self {
            lat_deg: table.number("lat_deg", -90.0..=90.0)?.unwrap_or(defaults.lat_deg),
            lon_deg: table.number("lon_deg", -180.0..=180.0)?.unwrap_or(defaults.lon_deg),
            alt_m: table.number("alt_m", ALTITUDE_RANGE_M)?.unwrap_or(defaults.alt_m),
            heading_deg: table.number("heading_deg", -360.0..=360.0)?.unwrap_or(defaults.heading_deg),
            pitch_deg: table.number("pitch_deg", -90.0..=90.0)?.unwrap_or(defaults.pitch_deg),
        })
    }

    /// Reads a manifest's `[start]`, if it has one.
    pub fn read_suggested(root: &mut Table) -> Result<Option<Self>, ConfigError> {
        let read = |table: &mut Table| {
            let start = Self::read(table, Self::USUAL)?;
            for key in ["lat_deg", "lon_deg"] {
                table.required(key, table.has(key).then_some(()))?;
            }
            Ok(start)
        };
        root.has("start").then(|| root.table("start", read)).transpose()
    }
}

impl StartConfig {
    /// Where the table gives no position, the scenery's suggestion supplies the defaults.
    pub(super) fn read(table: &mut Table, scenery: &SceneryConfig) -> Result<Self, ConfigError> {
        let time_form = "a date and time with its zone, such as 2025-06-21T09:30:00Z, in the years 1900 to 2200";
        let has_position = table.has("lat_deg") || table.has("lon_deg");
        let suggested = if has_position { None } else { scenery.suggested_start() };
        let Viewpoint { lat_deg, lon_deg, alt_m, heading_deg, pitch_deg } =
            Viewpoint::read(table, suggested.unwrap_or(Viewpoint::USUAL))?;
        Ok(Self {
            lat_deg,
            lon_deg,
            alt_m,
            heading_deg,
            pitch_deg,
            roll_deg: table.number("roll_deg", -180.0..=180.0)?.unwrap_or(0.0),
            unix_s: table.parsed("time", time_form, parse_unix_s)?,
            landing_light: table.flag("landing_light")?.unwrap_or(false),
            entity_type: table.named_integer("entity_type", &entity_type::NAMES)?.unwrap_or(entity_type::NONE),
        })
    }
}

fn parse_unix_s(text: &str) -> Option<f64> {
    let time: Timestamp = text.parse().ok()?;
    YEAR_RANGE.contains(&TimeZone::UTC.to_datetime(time).year()).then(|| time.as_millisecond() as f64 / 1e3)
}

/// What the clock of waves, clouds and flashes counts from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClockSource {
    Start,
    Host,
    System,
}

impl ClockSource {
    pub(super) fn read(table: &mut Table, links: &[LinkConfig]) -> Result<Self, ConfigError> {
        let is_shared = links.iter().any(|link| matches!(&link.transport, Transport::Udp(udp) if udp.shared));
        let sources = [("start", Self::Start), ("host", Self::Host), ("system", Self::System)];
        Ok(table.choice("source", &sources)?.unwrap_or(if is_shared { Self::Host } else { Self::Start }))
    }
}
