//! The waves and tide that the host or the configuration asks for. Bearings are true.

use super::{GRAVITY_MPS2, WindSea, spectrum::DEVELOPED_HEIGHT_S2_PER_M};
use glam::DVec2;
use std::f64::consts::{FRAC_PI_2, TAU};

/// This includes trains that are still fading out.
pub const MAX_TRAINS: usize = 8;
/// The highest significant height of each WMO sea state up to 8.
const STATE_LIMITS_M: [f64; 9] = [0.005, 0.1, 0.5, 1.25, 2.5, 4.0, 6.0, 9.0, 14.0];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Swell {
    /// The significant height.
    pub height_m: f64,
    pub period_s: f64,
    pub from_deg: f64,
}

/// One regular wave that a host asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WaveTrain {
    /// The height from trough to crest.
    pub height_m: f64,
    pub wavelength_m: f64,
    pub period_s: f64,
    pub towards_deg: f64,
    pub phase_deg: f64,
    /// How far the crest is pushed forward.
    pub leading_deg: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SeaConditions {
    pub wind_mps: f64,
    pub wind_from_deg: f64,
    pub fetch_m: f64,
    pub swell: Swell,
    /// Trains of zero height are unused slots.
    pub trains: [WaveTrain; MAX_TRAINS],
    /// The tide: the still water above mean sea level.
    pub level_m: f64,
    /// Scales the whitecaps, from 0 for none to 1 for what the wind raises.
    pub whitecaps: f64,
    /// Blends the water's colour, from 0 for an estuary to 1 for the configured water.
    pub clarity: f64,
}

/// The wind that raises the middle height of a WMO sea state, given unlimited fetch.
pub fn wind_for_state_mps(state: usize) -> f64 {
    let height_m = state
        .checked_sub(1)
        .map_or(0.0, |lower| 0.5 * (STATE_LIMITS_M[lower] + STATE_LIMITS_M.get(state).unwrap_or(&17.0)));
    (height_m / DEVELOPED_HEIGHT_S2_PER_M).sqrt()
}

/// A summary of the waves from one cause: wind, swell or the host's trains.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WaveSystem {
    pub variance_m2: f64,
    pub period_s: f64,
    pub towards_deg: f64,
    /// How far its directions spread to each side.
    pub spread_deg: f64,
}

impl SeaConditions {
    pub fn trains(&self) -> impl Iterator<Item = &WaveTrain> {
        self.trains.iter().filter(|train| train.height_m > 0.0)
    }

    /// The wind sea, the swell, and the trains as if all ran with the highest.
    pub fn systems(&self) -> [WaveSystem; 3] {
        let (wind_height_m, wind_rad_per_s) = WindSea::height_and_peak(self.wind_mps, self.fetch_m);
        let highest = self.trains().max_by(|a, b| a.height_m.total_cmp(&b.height_m)).copied().unwrap_or_default();
        let wind_sea = WaveSystem {
            variance_m2: wind_height_m.powi(2) / 16.0,
            period_s: TAU / wind_rad_per_s,
            towards_deg: self.wind_from_deg + 180.0,
            spread_deg: 48.0,
        };
        let swell = WaveSystem {
            variance_m2: self.swell.height_m.powi(2) / 16.0,
            period_s: self.swell.period_s,
            towards_deg: self.swell.from_deg + 180.0,
            spread_deg: 22.0,
        };
        let trains = WaveSystem {
            variance_m2: self.trains().map(|train| train.height_m.powi(2) / 8.0).sum(),
            period_s: highest.period_s,
            towards_deg: highest.towards_deg,
            spread_deg: 16.0,
        };
        [wind_sea, swell, trains]
    }

    /// The significant height of all the waves together.
    pub fn significant_height_m(&self) -> f64 {
        4.0 * self.systems().iter().map(|system| system.variance_m2).sum::<f64>().sqrt()
    }

    /// The period of the system that carries the most energy to a shore.
    pub fn dominant_period_s(&self) -> f64 {
        let power = |system: &WaveSystem| system.variance_m2 * system.period_s.powi(2);
        self.systems()
            .into_iter()
            .max_by(|a, b| power(a).total_cmp(&power(b)))
            .map_or(5.0, |system| system.period_s.clamp(3.5, 20.0))
    }

    pub fn dominant_wavelength_m(&self) -> f64 {
        GRAVITY_MPS2 * self.dominant_period_s().powi(2) / TAU
    }

    /// Rises from 0 in a strong breeze to 1 in a strong gale.
    pub fn gale(&self) -> f32 {
        ((self.wind_mps as f32 - 12.0) / 10.0).clamp(0.0, 1.0)
    }

    /// The WMO sea state, from 0 to 9.
    pub fn wmo_state(&self) -> usize {
        let height_m = self.significant_height_m();
        STATE_LIMITS_M.partition_point(|&limit_m| limit_m < height_m)
    }
}

/// What the sea depends on, beside the configuration.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SeaState {
    pub time_s: f64,
    pub conditions: SeaConditions,
    /// The angle from the wave plane's x axis to true east, anticlockwise.
    pub east_rad: f64,
}

impl SeaState {
    /// Converts a true bearing to an angle anticlockwise from the wave plane's x axis.
    pub fn angle_rad(&self, bearing_deg: f64) -> f64 {
        self.east_rad + FRAC_PI_2 - bearing_deg.to_radians()
    }

    pub fn waves(&self) -> heapless::Vec<RegularWave, MAX_TRAINS> {
        // A train's phase grows with the distance from the plane's origin, so its direction must not creep as the eye
        // moves.
        let quantised = Self { east_rad: (self.east_rad / 0.05).round() * 0.05, ..*self };
        let wave = |train: &WaveTrain| RegularWave {
            turns_per_m: DVec2::from_angle(quantised.angle_rad(train.towards_deg)) / train.wavelength_m,
            turns: train.phase_deg / 360.0 - (self.time_s / train.period_s).fract(),
            amplitude_m: 0.5 * train.height_m,
            lead_turns: (train.leading_deg / 360.0).clamp(-0.25, 0.25),
        };
        self.conditions.trains().map(wave).collect()
    }
}

/// A train at one instant, on the wave plane. `displacement.glsl` evaluates it in the same way.
#[derive(Clone, Copy, Debug)]
pub struct RegularWave {
    pub turns_per_m: DVec2,
    /// The phase at the plane's origin.
    pub turns: f64,
    pub amplitude_m: f64,
    pub lead_turns: f64,
}

impl RegularWave {
    pub fn turns_at(&self, plane_m: DVec2) -> f64 {
        (self.turns + self.turns_per_m.dot(plane_m)).fract()
    }

    pub fn height_m(&self, plane_m: DVec2) -> f64 {
        let turns = self.turns_at(plane_m);
        // The crest moves forward by the lead, and the trough stays.
        let lag = self.lead_turns * (0.5 + 0.5 * (TAU * (turns - self.lead_turns)).cos());
        self.amplitude_m * (TAU * (turns - lag)).cos()
    }
}
