//! A layer of cloud, fog or precipitation, and the typical values for each kind.

use super::{ConfigError, Table};
use std::ops::{Range, RangeInclusive};

pub const VISIBILITY_RANGE_M: RangeInclusive<f64> = 5.0..=500_000.0;
/// A layer with this visibility holds only air.
const CLEAR_VISIBILITY_M: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LayerKind {
    Cumulus,
    Cumulonimbus,
    Stratocumulus,
    Stratus,
    Nimbostratus,
    Altocumulus,
    Altostratus,
    Cirrus,
    Cirrostratus,
    Cirrocumulus,
    Fog,
    Dust,
    Rain,
    Snow,
    Sleet,
    Hail,
}

/// Each kind with its name, and its typical base, thickness and inside visibility in metres. The rows are in the order
/// of the variants, with the clouds first.
const KINDS: [(&str, LayerKind, [f64; 3]); 16] = [
    ("cumulus", LayerKind::Cumulus, [900.0, 550.0, 200.0]),
    ("cumulonimbus", LayerKind::Cumulonimbus, [700.0, 5000.0, 150.0]),
    ("stratocumulus", LayerKind::Stratocumulus, [900.0, 400.0, 150.0]),
    ("stratus", LayerKind::Stratus, [300.0, 400.0, 150.0]),
    ("nimbostratus", LayerKind::Nimbostratus, [400.0, 2000.0, 200.0]),
    ("altocumulus", LayerKind::Altocumulus, [3500.0, 200.0, 200.0]),
    ("altostratus", LayerKind::Altostratus, [3500.0, 800.0, 400.0]),
    ("cirrus", LayerKind::Cirrus, [9000.0, 600.0, 5000.0]),
    ("cirrostratus", LayerKind::Cirrostratus, [8000.0, 800.0, 6000.0]),
    ("cirrocumulus", LayerKind::Cirrocumulus, [7500.0, 300.0, 2000.0]),
    ("fog", LayerKind::Fog, [0.0, 80.0, 200.0]),
    ("dust", LayerKind::Dust, [0.0, 1500.0, 2000.0]),
    ("rain", LayerKind::Rain, [0.0, 1000.0, 5000.0]),
    ("snow", LayerKind::Snow, [0.0, 1000.0, 1500.0]),
    ("sleet", LayerKind::Sleet, [0.0, 1000.0, 3000.0]),
    ("hail", LayerKind::Hail, [0.0, 1000.0, 3000.0]),
];
const CLOUD_KINDS: usize = 10;

impl LayerKind {
    pub fn is_cloud(self) -> bool {
        (self as usize) < CLOUD_KINDS
    }

    /// Ice cloud, which is drawn as a sheet.
    pub fn is_cirrus(self) -> bool {
        matches!(self, Self::Cirrus | Self::Cirrostratus | Self::Cirrocumulus)
    }

    pub fn is_precipitation(self) -> bool {
        matches!(self, Self::Rain | Self::Snow | Self::Sleet | Self::Hail)
    }

    /// The visibility through precipitation that brings `rate_mm_h` of water, by the usual power laws of extinction.
    pub fn visibility_m(self, rate_mm_h: f64) -> f64 {
        let extinction_per_km = match self {
            Self::Snow => 2.2 * rate_mm_h.powf(0.8),
            Self::Sleet => 0.8 * rate_mm_h.powf(0.7),
            _ => 0.3 * rate_mm_h.powf(0.67),
        };
        // Koschmieder's law for a contrast of 0.02, from kilometres to metres.
        (3912.0 / extinction_per_km).min(*VISIBILITY_RANGE_M.end())
    }

    /// The rate of precipitation for a severity from 0, very light, to 5, violent.
    pub fn rate_mm_h(self, severity: f64) -> f64 {
        if self == Self::Snow { 0.3 * 1.9f64.powf(severity) } else { 0.7 * 2.4f64.powf(severity) }
    }

    pub(super) fn read(table: &mut Table, key: &'static str, only_clouds: bool) -> Result<Option<Self>, ConfigError> {
        let names = KINDS.map(|(name, kind, _)| (name, kind));
        table.choice(key, if only_clouds { &names[..CLOUD_KINDS] } else { &names })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    pub kind: LayerKind,
    /// The share of the sky that a cloud covers, from 0 to 1.
    pub cover: f64,
    /// The height of the base above mean sea level.
    pub base_m: f64,
    pub thickness_m: f64,
    /// The depths of the transition bands below the base and above the top.
    pub transitions_m: [f64; 2],
    pub visibility_m: f64,
    /// Whether its visibility holds even where that of the surrounding air is less.
    pub overrides_visibility: bool,
    pub rate_mm_h: f64,
    pub lightning: bool,
}

impl Layer {
    /// A typical layer of its kind, over ground that lies at `elevation_m`.
    pub fn typical(kind: LayerKind, elevation_m: f64) -> Self {
        let [base_m, thickness_m, visibility_m] = KINDS[kind as usize].2;
        // What lies on the ground also fills the valleys.
        let below_m = if kind.is_cloud() { 0.0 } else { elevation_m.max(0.0) };
        Self {
            kind,
            cover: 1.0,
            base_m: base_m + elevation_m - below_m,
            thickness_m: thickness_m + below_m,
            transitions_m: [if kind == LayerKind::Fog { 30.0 } else { 60.0 }; 2],
            visibility_m,
            overrides_visibility: false,
            rate_mm_h: if kind.is_precipitation() { kind.rate_mm_h(2.0) } else { 0.0 },
            lightning: false,
        }
    }

    /// Precipitation from the ground up to `top_m`.
    pub fn precipitation(kind: LayerKind, rate_mm_h: f64, top_m: f64) -> Self {
        Self { rate_mm_h, thickness_m: top_m, visibility_m: kind.visibility_m(rate_mm_h), ..Self::typical(kind, 0.0) }
    }

    /// A layer that is not seen. A host sets one for its wind or its temperature.
    pub fn clear() -> Self {
        Self { visibility_m: CLEAR_VISIBILITY_M, ..Self::typical(LayerKind::Fog, 0.0) }
    }

    pub fn is_clear(&self) -> bool {
        self.visibility_m >= CLEAR_VISIBILITY_M && !self.overrides_visibility
    }

    /// Precipitation goes on down to sea level.
    pub fn fit_between(&mut self, heights_m: Range<f64>) {
        self.base_m = if self.kind.is_precipitation() { heights_m.start.min(0.0) } else { heights_m.start };
        self.thickness_m = heights_m.end - self.base_m;
    }

    pub fn top_m(&self) -> f64 {
        self.base_m + self.thickness_m
    }

    pub(super) fn read(table: &mut Table, elevation_m: f64) -> Result<Self, ConfigError> {
        table.allow_only(&LAYER_KEYS)?;
        let kind = LayerKind::read(table, "type", false)?;
        let typical = Self::typical(table.required("type", kind)?, elevation_m);
        let rate_mm_h = table.number("rate_mm_h", 0.0..=300.0)?.unwrap_or(typical.rate_mm_h);
        let visibility_m = table.number("visibility_m", VISIBILITY_RANGE_M)?;
        let by_rate_m = typical.kind.is_precipitation().then(|| typical.kind.visibility_m(rate_mm_h));
        Ok(Self {
            cover: table.number("cover", 0.0..=1.0)?.unwrap_or(1.0),
            base_m: table.number("base_m", -1000.0..=15_000.0)?.unwrap_or(typical.base_m),
            thickness_m: table.number("thickness_m", 1.0..=15_000.0)?.unwrap_or(typical.thickness_m),
            transitions_m: table
                .number("transition_m", 0.0..=5000.0)?
                .map_or(typical.transitions_m, |band_m| [band_m; 2]),
            visibility_m: visibility_m.or(by_rate_m).unwrap_or(typical.visibility_m),
            overrides_visibility: visibility_m.is_some(),
            rate_mm_h,
            lightning: table.flag("lightning")?.unwrap_or(false),
            ..typical
        })
    }
}

const LAYER_KEYS: [&str; 12] = [
    "type",
    "cover",
    "base_m",
    "thickness_m",
    "transition_m",
    "visibility_m",
    "rate_mm_h",
    "lightning",
    "lat_deg",
    "lon_deg",
    "radius_m",
    "border_m",
];
