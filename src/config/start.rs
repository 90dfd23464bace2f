//! Where and when the ownship starts, and what the shared clock counts from.

use super::{ConfigError, LinkConfig, Table, Transport};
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
}

impl StartConfig {
    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        let time_form = "a date and time with its zone, such as 2025-06-21T09:30:00Z, in the years 1900 to 2200";
        Ok(Self {
            lat_deg: table.number("lat_deg", -90.0..=90.0)?.unwrap_or(DEFAULT_LAT_DEG),
            lon_deg: table.number("lon_deg", -180.0..=180.0)?.unwrap_or(DEFAULT_LON_DEG),
            alt_m: table.number("alt_m", ALTITUDE_RANGE_M)?.unwrap_or(15.0),
            heading_deg: table.number("heading_deg", -360.0..=360.0)?.unwrap_or(335.0),
            pitch_deg: table.number("pitch_deg", -90.0..=90.0)?.unwrap_or(0.0),
            roll_deg: table.number("roll_deg", -180.0..=180.0)?.unwrap_or(0.0),
            unix_s: table.parsed("time", time_form, parse_unix_s)?,
            landing_light: table.flag("landing_light")?.unwrap_or(false),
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
