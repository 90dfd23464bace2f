//! What a host can say of the weather, the sea and the sky.

use crate::{
    config::Layer,
    geo::{Region, bearing_vector},
};
use glam::DVec2;

/// Ids below 65,536 are the hosts'. The regions that entities carry come next, and then those of configured layers.
pub type RegionId = u32;

const FIRST_ENTITY_REGION: RegionId = 1 << 16;

pub fn region_of_entity(entity: u16) -> RegionId {
    FIRST_ENTITY_REGION + RegionId::from(entity)
}

pub fn entity_of_region(region: RegionId) -> Option<u16> {
    region.checked_sub(FIRST_ENTITY_REGION)?.try_into().ok()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LayerKey {
    /// `None` is the whole world.
    pub region: Option<RegionId>,
    pub id: u16,
}

/// Layers from the configuration and from METARs are numbered from here, past those of CIGI.
pub const FIRST_INTERNAL_LAYER: u16 = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RegionState {
    pub shape: Region,
    pub active: bool,
    /// Whether its layers add to those of earlier regions, instead of replacing them.
    pub merges: bool,
}

/// Values that are kept to be reported to a host that asks. Only the wind affects the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeatherReadings {
    pub humidity_percent: f64,
    pub temperature_c: f64,
    pub pressure_hpa: f64,
    pub wind_mps: f64,
    pub wind_from_deg: f64,
    pub vertical_wind_mps: f64,
    pub aerosol_g_m3: f64,
}

impl WeatherReadings {
    pub const STANDARD: Self = Self {
        humidity_percent: 70.0,
        temperature_c: 15.0,
        pressure_hpa: 1013.25,
        wind_mps: 0.0,
        wind_from_deg: 0.0,
        vertical_wind_mps: 0.0,
        aerosol_g_m3: 0.0,
    };

    /// The air's velocity, east and north.
    pub fn velocity_mps(&self) -> DVec2 {
        bearing_vector(self.wind_from_deg) * -self.wind_mps
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WeatherCommand {
    /// The distance at which a black object keeps `contrast`, or the configured contrast if that is `None`.
    Visibility {
        distance_m: f64,
        contrast: Option<f64>,
    },
    Readings(WeatherReadings),
    /// Sets a layer, or turns it off with `None`.
    Layer {
        key: LayerKey,
        layer: Option<Layer>,
        readings: Option<WeatherReadings>,
    },
    /// Sets a region. `None` removes it, with all that was set in it.
    Region {
        id: RegionId,
        state: Option<RegionState>,
    },
    /// A condition of the ground, from 0 to 1. Condition 0 is dry, and clears the others.
    Ground {
        region: Option<RegionId>,
        condition: u16,
        amount: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WindReference {
    North,
    Bow,
    /// Relative to the bow, as felt on the moving ship.
    Apparent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wind {
    pub speed_mps: f64,
    pub from_deg: f64,
    pub reference: WindReference,
}

/// The sea's surface apart from its waves, as in CIGI's Maritime Surface Conditions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaritimeConditions {
    pub level_m: f64,
    /// This and the clarity run from 0 to 1.
    pub whitecaps: f64,
    pub clarity: f64,
    pub temperature_c: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CelestialSettings {
    pub sun: bool,
    pub moon: bool,
    /// The stars' brightness, from 0 to 1.
    pub stars: f64,
}
