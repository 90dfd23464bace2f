//! The layers of cloud, fog and precipitation, each moving to its last setting over a set time.

use super::drift::Drift;
use crate::{
    air::{LocalLayer, MAX_LOCAL_LAYERS},
    config::Layer,
    world::{
        commands::{LayerKey, Refusal, WeatherReadings},
        limits::MAX_LAYERS,
        motion::Ramp,
    },
};
use glam::{DVec2, FloatExt};
use std::ops::Range;

/// The ground takes this long to get wet or white, and to recover.
const SOAKING_S: f64 = 90.0;

#[derive(Clone)]
pub struct LayerSlot {
    pub key: LayerKey,
    /// A layer that is off keeps its slot while it fades out.
    pub is_on: bool,
    from: Layer,
    pub to: Layer,
    progress: Ramp,
    pub strength: Ramp,
    /// How far its precipitation has wetted or whitened the ground, from 0 to 1.
    pub soaking: Ramp,
    pub readings: Option<WeatherReadings>,
    drift: Drift,
}

impl LayerSlot {
    fn layer(&self, time_s: f64) -> Layer {
        let Self { from, to, .. } = *self;
        let progress = self.progress.at(time_s);
        if progress >= 1.0 {
            return to;
        }
        Layer {
            cover: from.cover.lerp(to.cover, progress),
            base_m: from.base_m.lerp(to.base_m, progress),
            thickness_m: from.thickness_m.lerp(to.thickness_m, progress),
            transitions_m: [0, 1].map(|side| from.transitions_m[side].lerp(to.transitions_m[side], progress)),
            visibility_m: from.visibility_m * (to.visibility_m / from.visibility_m).powf(progress),
            rate_mm_h: from.rate_mm_h.lerp(to.rate_mm_h, progress),
            ..to
        }
    }

    pub fn local_layer(&self, time_s: f64, shared_s: f64) -> LocalLayer {
        LocalLayer {
            layer: self.layer(time_s),
            strength: self.strength.at(time_s),
            patterns: self.drift.patterns(shared_s),
            velocity_mps: self.drift.velocity_mps,
            seed: u64::from(self.key.id) << 8 | self.to.kind as u64,
            is_bank: false,
        }
    }

    pub fn fit_between(&mut self, heights_m: &Range<f64>) {
        self.from.fit_between(heights_m.clone());
        self.to.fit_between(heights_m.clone());
    }

    fn switch(&mut self, time_s: f64, is_on: bool) {
        self.is_on = is_on;
        self.strength.set_target(time_s, is_on.into());
        self.soaking.set_target(time_s, (is_on && self.to.kind.is_precipitation()).into());
    }
}

#[derive(Clone)]
pub struct Layers {
    /// The slots are in the order in which they were made.
    pub slots: heapless::Vec<LayerSlot, MAX_LOCAL_LAYERS>,
    blend_s: f64,
}

impl Layers {
    pub fn new(blend_s: f64) -> Self {
        Self { slots: heapless::Vec::new(), blend_s }
    }

    pub fn turn_off(&mut self, time_s: f64, is_selected: impl Fn(&LayerSlot) -> bool) {
        for slot in self.slots.iter_mut().filter(|slot| is_selected(slot)) {
            slot.switch(time_s, false);
        }
    }

    /// One kind of cloud cannot turn into another, so the old one fades out as the new one fades in.
    pub fn set(
        &mut self,
        time_s: f64,
        key: LayerKey,
        layer: Layer,
        readings: Option<WeatherReadings>,
        wind_aloft_mps: DVec2,
        drift_time_s: Option<f64>,
    ) -> Result<(), Refusal> {
        if self.slots.iter().filter(|slot| slot.is_on && slot.key != key).count() >= MAX_LAYERS {
            return Err(Refusal::TooManyLayers(key.id));
        }
        self.turn_off(time_s, |slot| slot.key == key && slot.to.kind != layer.kind);
        let velocity_mps = readings.map_or(wind_aloft_mps, |readings| readings.velocity_mps());
        if !self.slots.iter().any(|slot| slot.key == key && slot.to.kind == layer.kind) {
            self.make_room(time_s);
            let _ = self.slots.push(LayerSlot {
                key,
                is_on: false,
                from: layer,
                to: layer,
                progress: Ramp::new(1.0, self.blend_s),
                strength: Ramp::new(0.0, self.blend_s),
                soaking: Ramp::new(0.0, SOAKING_S),
                readings,
                drift: Drift::new(velocity_mps),
            });
        }
        for slot in self.slots.iter_mut().filter(|slot| slot.key == key && slot.to.kind == layer.kind) {
            if slot.strength.at(time_s) == 0.0 {
                slot.from = layer;
                slot.to = layer;
                slot.drift = Drift::new(velocity_mps);
            } else if slot.to != layer {
                slot.from = slot.layer(time_s);
                slot.to = layer;
                slot.progress = Ramp::new(0.0, self.blend_s);
                slot.progress.set_target(time_s, 1.0);
            }
            slot.readings = readings;
            slot.drift.set_wind(drift_time_s, velocity_mps);
            slot.switch(time_s, true);
        }
        Ok(())
    }

    fn make_room(&mut self, time_s: f64) {
        self.slots.retain(|slot| slot.is_on || slot.strength.at(time_s) + slot.soaking.at(time_s) > 0.0);
        if let Some(oldest) = self.slots.iter().position(|slot| !slot.is_on).filter(|_| self.slots.is_full()) {
            self.slots.remove(oldest);
        }
    }

    /// Puts each layer where its present wind would have brought it, had that always blown.
    pub fn reset_drift(&mut self) {
        for slot in &mut self.slots {
            slot.drift = Drift::new(slot.drift.velocity_mps);
        }
    }

    /// Changes the wind of the layers that have none of their own.
    pub fn set_wind(&mut self, time_s: Option<f64>, wind_aloft_mps: DVec2) {
        for slot in self.slots.iter_mut().filter(|slot| slot.readings.is_none()) {
            slot.drift.set_wind(time_s, wind_aloft_mps);
        }
    }
}
