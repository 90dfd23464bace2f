//! Visibility and wind, which move to a new setting over a set time.

use super::ramp::Ramp;
use crate::{
    config::{self, VISIBILITY_RANGE_M},
    geo::signed_deg,
};

#[derive(Clone)]
pub struct Weather {
    /// The eye judges visibility by ratios, so it is blended as a logarithm.
    log_visibility: Ramp,
    wind_mps: Ramp,
    wind_from_deg: Ramp,
}

impl Weather {
    pub fn new(weather: &config::Weather, sea: &config::Sea) -> Self {
        Self {
            log_visibility: Ramp::new(weather.visibility_m.ln(), weather.blend_s),
            wind_mps: Ramp::new(weather.wind_mps, sea.blend_s),
            wind_from_deg: Ramp::new(weather.wind_from_deg, sea.blend_s),
        }
    }

    pub fn set_visibility(&mut self, time_s: f64, visibility_m: f64) {
        self.log_visibility
            .aim(time_s, visibility_m.clamp(*VISIBILITY_RANGE_M.start(), *VISIBILITY_RANGE_M.end()).ln());
    }

    pub fn set_wind(&mut self, time_s: f64, speed_mps: f64, from_deg: f64) {
        self.wind_mps.aim(time_s, speed_mps);
        let current_deg = self.wind_from_deg.at(time_s);
        self.wind_from_deg.aim(time_s, current_deg + signed_deg(from_deg - current_deg));
    }

    pub fn visibility_m(&self, time_s: f64) -> f64 {
        // To the millimetre, so that what a host set reads back exactly.
        (self.log_visibility.at(time_s).exp() * 1e3).round() / 1e3
    }

    pub fn wind_mps(&self, time_s: f64) -> f64 {
        self.wind_mps.at(time_s)
    }

    pub fn wind_from_deg(&self, time_s: f64) -> f64 {
        self.wind_from_deg.at(time_s).rem_euclid(360.0)
    }
}
