//! The date and time that place the sun.

use crate::{config::DEFAULT_UNIX_S, geo::Geodetic};

/// Allows for a report's delay on the link.
const TOLERANCE_S: f64 = 1.5;

#[derive(Clone)]
pub struct Calendar {
    unix_s: f64,
    set_at_s: f64,
    runs: bool,
    /// The clock stands still until a host sets it. Otherwise channels that started at different times would disagree.
    waits_for_host: bool,
    /// Neither the configuration nor a host has given a time.
    is_unset: bool,
}

/// What must be added to the default time to give daylight at a place. It depends on the place alone, so that channels
/// agree, and goes in large steps, so that the sun seldom jumps.
fn daylight_shift_s(place: Geodetic) -> f64 {
    // The sun is overhead here at the default time.
    const SUN: Geodetic = Geodetic { lat_deg: 23.4, lon_deg: 38.0, alt_m: 0.0 };
    const MIN_SUN_SINE: f64 = 0.17;
    const ZONE_DEG: f64 = 45.0;
    const HALF_YEAR_S: f64 = 183.0 * 86_400.0;
    if place.enu_to_ecef().z_axis.dot(SUN.enu_to_ecef().z_axis) > MIN_SUN_SINE {
        return 0.0;
    }
    let zones = ((SUN.lon_deg - place.lon_deg) / ZONE_DEG).round();
    zones * ZONE_DEG / 360.0 * 86_400.0 + if place.lat_deg < -SUN.lat_deg { HALF_YEAR_S } else { 0.0 }
}

impl Calendar {
    pub fn new(given_unix_s: Option<f64>, waits_for_host: bool) -> Self {
        let unix_s = given_unix_s.unwrap_or(DEFAULT_UNIX_S);
        Self { unix_s, set_at_s: 0.0, runs: !waits_for_host, waits_for_host, is_unset: given_unix_s.is_none() }
    }

    pub fn unix_s_at(&self, time_s: f64, place: Geodetic) -> f64 {
        self.unix_s(time_s) + if self.is_unset { daylight_shift_s(place) } else { 0.0 }
    }

    fn unix_s(&self, time_s: f64) -> f64 {
        if self.runs { self.unix_s + time_s - self.set_at_s } else { self.unix_s }
    }

    /// A running clock that agrees with the report is left alone, or a host that repeats the minute would stop it.
    pub fn set(&mut self, time_s: f64, unix_s: f64, resolution_s: f64) {
        let ahead_s = self.unix_s(time_s) - unix_s;
        if !self.runs || !(-TOLERANCE_S..resolution_s + TOLERANCE_S).contains(&ahead_s) {
            self.unix_s = unix_s;
            self.set_at_s = time_s;
        }
        self.is_unset = false;
        self.runs |= std::mem::take(&mut self.waits_for_host);
    }

    pub fn set_running(&mut self, time_s: f64, runs: bool) {
        *self = Self {
            unix_s: self.unix_s(time_s),
            set_at_s: time_s,
            runs: runs && !self.waits_for_host,
            waits_for_host: runs && self.waits_for_host,
            is_unset: self.is_unset,
        };
    }
}
