//! The weather as hosts have set it, and what that makes of any one place.

use super::{
    drift::Drift,
    layers::{LayerSlot, Layers},
    regions::Regions,
};
use crate::{
    air::{LocalWeather, WeatherBank},
    config::{LayerKind, SeaConfig, VISIBILITY_RANGE_M, WeatherConfig},
    geo::{Geodetic, Region, bearing_vector, signed_deg},
    world::{
        commands::{
            FIRST_INTERNAL_LAYER, LayerKey, Refusal, RegionId, RegionState, WeatherCommand, WeatherReadings,
            entity_of_region,
        },
        motion::Ramp,
    },
};
use glam::{DVec2, FloatExt};
use std::ops::Range;

/// The ratio of the wind at the clouds' height to that at 10 m.
const WIND_ALOFT_RATIO: f64 = 1.4;
/// The conditions of the ground that are drawn, by the hosts' numbers: wet, snow, ice and slush. Each has its wetness
/// and its snowiness.
const DRAWN_CONDITIONS: [(u16, [f64; 2]); 4] = [(1, [1.0, 0.0]), (2, [0.0, 1.0]), (3, [1.0, 0.0]), (4, [1.0, 0.5])];
const MAX_CONDITIONS: usize = 32;
/// A bank of fog or precipitation is not drawn from further off than this.
const BANK_RANGE_M: f64 = 60_000.0;
/// How long a channel settles after its shared clock has jumped.
const SETTLING_S: f64 = 5.0;
/// What was set this long before the start has finished blending.
pub const LONG_AGO_S: f64 = -1e6;

#[derive(Clone)]
struct GroundCondition {
    region: Option<RegionId>,
    id: u16,
    amount: Ramp,
}

#[derive(Clone)]
pub struct WeatherState {
    /// The eye judges visibility by ratios, so it is blended as a logarithm.
    log_visibility: Ramp,
    wind_mps: Ramp,
    wind_from_deg: Ramp,
    pub wind_drift: Drift,
    readings: WeatherReadings,
    layers: Layers,
    pub regions: Regions,
    conditions: heapless::Vec<GroundCondition, MAX_CONDITIONS>,
    /// Until a host or the configuration says how the ground is, it follows what falls.
    ground_follows_precipitation: bool,
    contrast: f64,
    pub elevation_m: f64,
    haze_depth_m: f64,
    blend_s: f64,
    /// How far the clock that channels share is ahead of the frame loop's.
    pub clock_offset_s: f64,
    /// Until this time a new wind is taken to have always blown, so that a channel that has just started draws the same
    /// clouds as the others.
    settling_until_s: f64,
}

impl WeatherState {
    pub fn new(config: &WeatherConfig, sea: &SeaConfig) -> Self {
        let mut weather = Self {
            log_visibility: Ramp::new(config.visibility_m.ln(), config.blend_s),
            wind_mps: Ramp::new(config.wind_mps, sea.blend_s),
            wind_from_deg: Ramp::new(config.wind_from_deg, sea.blend_s),
            wind_drift: Drift::new(bearing_vector(config.wind_from_deg) * -config.wind_mps),
            readings: WeatherReadings::STANDARD,
            layers: Layers::new(config.blend_s),
            regions: Regions::default(),
            conditions: heapless::Vec::new(),
            ground_follows_precipitation: true,
            contrast: config.visibility_contrast,
            elevation_m: config.elevation_m,
            haze_depth_m: config.haze_depth_m,
            blend_s: config.blend_s,
            clock_offset_s: 0.0,
            settling_until_s: 0.0,
        };
        // None of these can be refused, because the configuration's limits are within those of the tables.
        let mut set = |command: WeatherCommand| _ = weather.apply(LONG_AGO_S, &command);
        for (id, &(layer, circle)) in (FIRST_INTERNAL_LAYER..).zip(&config.layers) {
            let region = circle.map(|circle| {
                let shape = Region {
                    centre: Geodetic { lat_deg: circle.lat_deg, lon_deg: circle.lon_deg, alt_m: 0.0 },
                    half_size_m: DVec2::splat(circle.radius_m),
                    corner_radius_m: circle.radius_m,
                    bearing_deg: 0.0,
                    border_m: circle.border_m,
                };
                let id = RegionId::from(id) << 16;
                set(WeatherCommand::Region { id, state: Some(RegionState { shape, active: true, merges: true }) });
                id
            });
            set(WeatherCommand::Layer { key: LayerKey { region, id }, layer: Some(layer), readings: None });
        }
        for (condition, amount) in (1..).zip(config.ground.into_iter().flatten()) {
            set(WeatherCommand::Ground { region: None, condition, amount });
        }
        weather
    }

    pub fn apply(&mut self, time_s: f64, command: &WeatherCommand) -> Result<(), Refusal> {
        match *command {
            WeatherCommand::Visibility { distance_m, contrast } => {
                let distance_m =
                    contrast.map_or(distance_m, |contrast| distance_m * self.contrast.ln() / contrast.ln());
                self.log_visibility
                    .set_target(time_s, distance_m.clamp(*VISIBILITY_RANGE_M.start(), *VISIBILITY_RANGE_M.end()).ln());
            }
            WeatherCommand::Readings(readings) => self.readings = readings,
            WeatherCommand::Layer { key, layer, readings } => {
                self.regions.check(key.region)?;
                match layer {
                    Some(layer) => self.layers.set(
                        time_s,
                        key,
                        layer,
                        readings,
                        WIND_ALOFT_RATIO * self.wind_drift.velocity_mps,
                        self.drift_time_s(time_s),
                    )?,
                    None => self.layers.turn_off(time_s, |slot| slot.key == key),
                }
                // Layers 1 to 3 are CIGI's clouds. A host that sets one takes over from the configured clouds.
                if key.region.is_none() && (1..=3).contains(&key.id) {
                    self.layers.turn_off(time_s, |slot| {
                        slot.key.region.is_none() && slot.key.id >= FIRST_INTERNAL_LAYER && slot.to.kind.is_cloud()
                    });
                }
            }
            WeatherCommand::Region { id, state } => {
                self.regions.set(id, state)?;
                if state.is_none() {
                    self.layers.slots.retain(|slot| slot.key.region != Some(id));
                    self.conditions.retain(|known| known.region != Some(id));
                }
            }
            WeatherCommand::Ground { region, condition, amount } => {
                self.set_ground(time_s, region, condition, amount)?
            }
        }
        Ok(())
    }

    pub fn fit_layers(&mut self, region: RegionId, heights_m: Range<f64>) {
        let own = self.layers.slots.iter_mut().filter(|slot| slot.key.region == Some(region));
        own.for_each(|slot| slot.fit_between(&heights_m));
    }

    fn set_ground(
        &mut self,
        time_s: f64,
        region: Option<RegionId>,
        condition: u16,
        amount: f64,
    ) -> Result<(), Refusal> {
        self.regions.check(region)?;
        self.conditions.retain(|known| known.amount.target + known.amount.at(time_s) > 0.0);
        let is_dry = condition == 0;
        // A region keeps even its dryness as a condition, because that holds off the conditions of the world round it.
        let is_known = self.conditions.iter().any(|known| known.region == region && known.id == condition);
        if !is_known && (!is_dry || region.is_some()) {
            let new = GroundCondition { region, id: condition, amount: Ramp::new(0.0, self.blend_s) };
            self.conditions.push(new).map_err(|_| Refusal::TooManyConditions(MAX_CONDITIONS))?;
        }
        for known in &mut self.conditions {
            let target = match known.id {
                _ if known.region != region => continue,
                0 if is_dry => 1.0,
                0 if amount > 0.0 => 0.0,
                _ if is_dry => 0.0,
                id if id == condition => amount,
                _ => continue,
            };
            known.amount.set_target(time_s, target);
        }
        self.ground_follows_precipitation &= region.is_some();
        Ok(())
    }

    pub fn set_wind(&mut self, time_s: f64, speed_mps: f64, from_deg: f64) {
        self.wind_mps.set_target(time_s, speed_mps);
        let current_deg = self.wind_from_deg.at(time_s);
        self.wind_from_deg.set_target(time_s, current_deg + signed_deg(from_deg - current_deg));
        self.wind_drift.set_wind(self.drift_time_s(time_s), bearing_vector(from_deg) * -speed_mps);
        self.layers.set_wind(self.drift_time_s(time_s), WIND_ALOFT_RATIO * self.wind_drift.velocity_mps);
    }

    /// The shared time at which a change of wind takes effect, or `None` while the channel is settling.
    fn drift_time_s(&self, time_s: f64) -> Option<f64> {
        (time_s >= self.settling_until_s).then_some(time_s + self.clock_offset_s)
    }

    pub fn set_clock(&mut self, time_s: f64, offset_s: f64) {
        if (offset_s - std::mem::replace(&mut self.clock_offset_s, offset_s)).abs() > 1.0 {
            self.settling_until_s = time_s + SETTLING_S;
            self.layers.reset_drift();
        }
    }

    pub fn wind_mps(&self, time_s: f64) -> f64 {
        self.wind_mps.at(time_s)
    }

    pub fn wind_from_deg(&self, time_s: f64) -> f64 {
        self.wind_from_deg.at(time_s).rem_euclid(360.0)
    }

    /// Each layer with its weight at a position. Regional layers come last, and displace other layers of the same id.
    fn slots_at(&self, position: Geodetic) -> impl Iterator<Item = (&LayerSlot, f64)> {
        let slots = &self.layers.slots;
        let slots_where =
            |regional: bool| slots.iter().enumerate().filter(move |(_, slot)| slot.key.region.is_some() == regional);
        slots_where(false).chain(slots_where(true)).map(move |(index, slot)| {
            let displaces = |&(other_index, other): &(usize, &LayerSlot)| {
                let merges = other.key.region.and_then(|id| self.regions.get(id)).is_some_and(|state| state.merges);
                other.is_on
                    && other.key.id == slot.key.id
                    && other.key.region != slot.key.region
                    && (slot.key.region.is_none() || (other_index > index && !merges))
            };
            let undisplaced: f64 = slots_where(true)
                .filter(displaces)
                .map(|(_, other)| 1.0 - self.regions.weight_at(other.key.region, position))
                .product();
            (slot, undisplaced * self.regions.weight_at(slot.key.region, position))
        })
    }

    pub fn at(&self, time_s: f64, shared_s: f64, position: Geodetic) -> LocalWeather {
        let mut local = LocalWeather::clear(self.log_visibility.at(time_s).exp(), self.contrast);
        local.elevation_m = self.elevation_m;
        local.haze_top_m = self.elevation_m + self.haze_depth_m;
        for (slot, weight) in self.slots_at(position) {
            let mut local_layer = slot.local_layer(time_s, shared_s);
            if local_layer.layer.is_clear() {
                continue;
            }
            let excess_per_m = local_layer.layer.visibility_m.recip() - local.visibility_m.recip();
            let region = slot.key.region.and_then(|id| self.regions.get(id)).filter(|state| state.active);
            if let Some(state) = region
                .filter(|_| !local_layer.layer.kind.is_cloud() && excess_per_m > 0.0 && local_layer.strength > 0.0)
            {
                let halvings_per_m = local.halvings_per_range * excess_per_m * local_layer.strength.powi(3);
                let is_heap = slot.key.region.and_then(entity_of_region).is_some();
                local_layer.is_bank = add_bank(
                    &mut local,
                    WeatherBank { region: state.shape, layer: local_layer.layer, is_heap, halvings_per_m },
                    position,
                );
            }
            local_layer.strength *= weight;
            local.layers.extend((local_layer.strength > 0.0).then_some(local_layer));
            let soaked = slot.soaking.at(time_s) * weight * f64::from(self.ground_follows_precipitation);
            let amount = if slot.to.kind == LayerKind::Snow { &mut local.snowiness } else { &mut local.wetness };
            *amount = amount.max(soaked * (0.6 + 0.2 * slot.to.rate_mm_h).min(1.0));
        }
        for (condition, amount) in self.conditions_at(time_s, position) {
            let [wetness, snowiness] =
                DRAWN_CONDITIONS.iter().find(|(id, _)| *id == condition).map_or([0.0; 2], |&(_, amounts)| amounts);
            local.wetness = local.wetness.max(amount * wetness);
            local.snowiness = local.snowiness.max(amount * snowiness);
        }
        local
    }

    /// The conditions of the ground that were set, with how much there is of each. Those of regions displace the
    /// world's, and are averaged where regions overlap.
    pub fn conditions_at(&self, time_s: f64, position: Geodetic) -> impl Iterator<Item = (u16, f64)> {
        let has_conditions = |&region: &RegionId| {
            self.conditions.iter().any(|known| known.region == Some(region) && known.amount.target > 0.0)
        };
        let weights = self.regions.ids().filter(has_conditions).map(|id| self.regions.weight_at(Some(id), position));
        let regional: f64 = weights.sum();
        let amounts = self.conditions.iter().map(move |known| {
            let share = match known.region {
                Some(_) => self.regions.weight_at(known.region, position) / regional.max(1.0),
                None => 1.0 - regional.min(1.0),
            };
            (known.id, share * known.amount.at(time_s))
        });
        amounts.filter(|&(_, amount)| amount > 0.0)
    }

    /// The hosts' layers that contain a point, each with its id, its readings and its weight there.
    pub fn layers_at(&self, time_s: f64, point: Geodetic) -> impl Iterator<Item = (u16, WeatherReadings, f64)> {
        self.slots_at(point).filter_map(move |(slot, weight)| {
            let local_layer = slot.local_layer(time_s, time_s);
            let weight = weight * local_layer.strength * local_layer.weight_at(point.alt_m, self.elevation_m);
            Some((slot.key.id, slot.readings.filter(|_| weight > 0.0)?, weight))
        })
    }

    pub fn readings_at(&self, time_s: f64, point: Geodetic) -> WeatherReadings {
        let general = WeatherReadings {
            wind_mps: self.wind_mps(time_s),
            wind_from_deg: self.wind_from_deg(time_s),
            ..self.readings
        };
        self.layers_at(time_s, point).fold(general, |ambient, (_, inside, weight)| WeatherReadings {
            humidity_percent: ambient.humidity_percent.lerp(inside.humidity_percent, weight),
            temperature_c: ambient.temperature_c.lerp(inside.temperature_c, weight),
            pressure_hpa: ambient.pressure_hpa.lerp(inside.pressure_hpa, weight),
            wind_mps: ambient.wind_mps.lerp(inside.wind_mps, weight),
            wind_from_deg: (ambient.wind_from_deg + weight * signed_deg(inside.wind_from_deg - ambient.wind_from_deg))
                .rem_euclid(360.0),
            vertical_wind_mps: ambient.vertical_wind_mps.lerp(inside.vertical_wind_mps, weight),
            ..ambient
        })
    }
}

/// Adds a bank, and keeps the nearest if there are too many. Gives false for a bank in range that finds no room, which
/// must then count as a plain layer.
fn add_bank(local: &mut LocalWeather, bank: WeatherBank, position: Geodetic) -> bool {
    let distance_m = |bank: &WeatherBank| (bank.region.distance_m(position) - bank.region.border_m).max(0.0);
    if distance_m(&bank) > BANK_RANGE_M || local.banks.push(bank).is_ok() {
        return true;
    }
    let farthest = local.banks.iter_mut().max_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));
    match farthest {
        Some(farthest) if distance_m(farthest) > distance_m(&bank) => {
            *farthest = bank;
            true
        }
        _ => false,
    }
}
