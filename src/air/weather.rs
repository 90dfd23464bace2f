//! The weather round one place at one instant.

use crate::{
    config::{Layer, LayerKind},
    geo::Region,
};
use glam::DVec2;

pub const MAX_LOCAL_LAYERS: usize = 24;
pub const MAX_BANKS: usize = 4;
/// Above its top, the general haze thins by a factor of e in this height.
const THINNING_M: f64 = 300.0;
/// Under a lower base than this the haze thickens on the way up to it.
const LOW_BASE_M: f64 = 200.0;

/// A pattern of clouds, and how far the wind has carried it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CloudPattern {
    pub offset_m: DVec2,
    /// This pattern's share of the layer's cover. While one pattern hands over to the next, each has a part.
    pub share: f64,
}

/// A layer, as it is here and now.
#[derive(Clone, Copy, Debug)]
pub struct LocalLayer {
    pub layer: Layer,
    /// How much of it there is, from 0 to 1, as it comes and goes and at the border of its region.
    pub strength: f64,
    pub patterns: [CloudPattern; 2],
    pub velocity_mps: DVec2,
    /// This makes its pattern differ from those of other layers.
    pub seed: u64,
    /// It is drawn as a bank, which can be seen from outside.
    pub is_bank: bool,
}

/// Fog or precipitation in a region.
#[derive(Clone, Copy, Debug)]
pub struct WeatherBank {
    pub region: Region,
    pub layer: Layer,
    /// It is drawn as a heap within the region, since it stands for one cloud or shower.
    pub is_heap: bool,
    /// The extinction that it adds to the general haze.
    pub halvings_per_m: f64,
}

#[derive(Clone, Debug)]
pub struct LocalWeather {
    /// The visibility wherever no layer sets another.
    pub visibility_m: f64,
    /// How many times the transmittance halves within a visibility range.
    pub halvings_per_range: f64,
    pub elevation_m: f64,
    pub haze_top_m: f64,
    /// Where layers overlap, later ones take precedence.
    pub layers: heapless::Vec<LocalLayer, MAX_LOCAL_LAYERS>,
    pub banks: heapless::Vec<WeatherBank, MAX_BANKS>,
    /// How wet the ground is, and how snowy, from 0 to 1.
    pub wetness: f64,
    pub snowiness: f64,
}

/// The smoothstep curve from 0 to 1.
pub fn smoothstep(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

impl LocalLayer {
    pub fn stationary(layer: Layer) -> Self {
        let patterns = [CloudPattern { offset_m: DVec2::ZERO, share: 1.0 }, CloudPattern::default()];
        Self { layer, strength: 1.0, patterns, velocity_mps: DVec2::ZERO, seed: 0, is_bank: false }
    }

    pub fn cover(&self) -> f64 {
        if self.layer.kind.is_cloud() { self.layer.cover * self.strength } else { 0.0 }
    }

    /// How far it is one unbroken sheet. Clouds close up into a deck in the last okta.
    pub fn evenness(&self) -> f64 {
        match self.layer.kind {
            kind if kind.is_cirrus() => 0.0,
            kind if kind.is_cloud() => smoothstep((self.cover() - 0.88) / 0.12),
            _ => self.strength,
        }
    }

    /// The layer's weight at a height, from 0 outside to 1 between base and top. It is cubed because the eye judges
    /// haze by ratios.
    pub fn weight_at(&self, height_m: f64, elevation_m: f64) -> f64 {
        let Layer { base_m, transitions_m: [below_m, above_m], kind, .. } = self.layer;
        let clearance_m = (base_m - elevation_m).max(0.0);
        let below_m = if kind.is_cloud() {
            // The lowest part is left alone, so that the visibility on the ground stays what was set.
            let low = smoothstep((LOW_BASE_M - clearance_m) / 20.0);
            below_m.max(low * clearance_m).min(0.7 * clearance_m)
        } else if base_m <= 0.0 {
            // It reaches the sea at any tide.
            f64::INFINITY
        } else {
            below_m
        };
        let outside =
            ((base_m - height_m) / below_m.max(1e-3)).max((height_m - self.layer.top_m()) / above_m.max(1e-3));
        (1.0 - outside).clamp(0.0, 1.0).powi(3)
    }
}

impl LocalWeather {
    pub fn clear(visibility_m: f64, contrast: f64) -> Self {
        Self {
            visibility_m,
            halvings_per_range: -contrast.log2(),
            elevation_m: 0.0,
            haze_top_m: 900.0,
            layers: heapless::Vec::new(),
            banks: heapless::Vec::new(),
            wetness: 0.0,
            snowiness: 0.0,
        }
    }

    /// Applies the layers to the `general` haze. Both it and the result are reciprocals of visibility.
    fn with_layers(&self, general: f64, height_m: f64, with_banks: bool) -> f64 {
        self.layers.iter().filter(|local| with_banks || !local.is_bank).fold(general, |around, local| {
            let evenness = local.evenness();
            let share = local.weight_at(height_m, self.elevation_m);
            if evenness * share == 0.0 {
                return around;
            }
            let inside = local.layer.visibility_m.recip();
            let inside = if local.layer.overrides_visibility { inside } else { inside.max(around) };
            around + (inside - around) * share * evenness.powi(3)
        })
    }

    /// The extinction at a height. It leaves out the banks, which are drawn separately.
    pub fn halvings_per_m(&self, height_m: f64) -> f64 {
        let thinned = (-(height_m - self.haze_top_m).max(0.0) / THINNING_M).exp();
        self.halvings_per_range * self.with_layers(thinned / self.visibility_m, height_m, false)
    }

    /// The visibility that was set for a height. It ignores the thinning above the haze's top.
    pub fn visibility_at_m(&self, height_m: f64) -> f64 {
        // It is rounded to the millimetre, so that what a host set reads back exactly.
        (1e3 / self.with_layers(self.visibility_m.recip(), height_m, true)).round() / 1e3
    }

    /// Each kind of precipitation at a height, with its rate in millimetres an hour.
    pub fn precipitation_at(&self, height_m: f64) -> impl Iterator<Item = (LayerKind, f64)> {
        let rate = move |local: &LocalLayer| {
            local.layer.rate_mm_h * local.strength * local.weight_at(height_m, self.elevation_m)
        };
        self.layers
            .iter()
            .filter(|local| local.layer.kind.is_precipitation())
            .map(move |local| (local.layer.kind, rate(local)))
    }

    pub fn clouds(&self) -> impl Iterator<Item = &LocalLayer> {
        self.layers.iter().filter(|local| local.cover() > 0.0)
    }

    /// The share of a vertical beam that the layer's whole thickness stops.
    pub fn opacity_of(&self, local: &LocalLayer) -> f64 {
        1.0 - (-self.halvings_per_range * local.layer.thickness_m / local.layer.visibility_m).exp2()
    }
}
