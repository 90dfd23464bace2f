//! Turns samples that arrive at any rate into a curve that can be read at any display time.
//!
//! The curve is a prediction from the newest sample, so it adds no delay. What the last prediction got wrong
//! is faded out by a cubic, which keeps value and rate continuous. With no news it brakes and holds.

use crate::world::commands::Timestamp;
use glam::{DVec3, DVec4};
use std::ops::{Add, Mul, Sub};

/// Samples further apart than this say nothing of a rate.
const MAX_INTERVAL_S: f64 = 5.0;
/// How long a held value takes to ease back to the last sample.
const SETTLE_S: f64 = 1.0;

pub trait Quantity: Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {
    fn magnitude(self) -> f64;
}

impl Quantity for f64 {
    fn magnitude(self) -> f64 {
        self.abs()
    }
}

impl Quantity for DVec3 {
    fn magnitude(self) -> f64 {
        self.length()
    }
}

impl Quantity for DVec4 {
    fn magnitude(self) -> f64 {
        self.length()
    }
}

/// What is plausible for a quantity, in its own unit. A larger surprise is a reposition, and is not smoothed.
pub struct PlausibilityLimits {
    pub step: f64,
    pub rate_change: f64,
    pub acceleration: f64,
    /// Whether a held value eases back to the last sample. An angle should; a position would move astern.
    pub settles: bool,
}

/// A rate that the host measured, which beats one taken from differences.
#[derive(Clone, Copy)]
pub struct MeasuredRate<V> {
    pub rate: V,
    pub acceleration: V,
    /// The time over which to blend out an error. It can be long, since the rate is trusted meanwhile.
    pub blend_s: f64,
}

#[derive(Clone, Copy)]
struct TimedSample<V> {
    stamp: Timestamp,
    value: V,
}

#[derive(Clone)]
pub struct Smoother<V> {
    limits: &'static PlausibilityLimits,
    value: V,
    /// The time of the newest sample, if there has been one.
    stamp: Option<Timestamp>,
    /// Older samples, newest first, far enough apart to difference.
    history: [Option<TimedSample<V>>; 3],
    rate: V,
    acceleration: V,
    /// The rate that the last jump would have needed: if the next sample confirms it, it was real motion.
    suspected_rate: Option<V>,
    /// How far the curve was from the newest sample when that arrived.
    error: V,
    error_rate: V,
    blend_s: f64,
    /// The time between samples. It rises at once and falls slowly.
    interval_s: f64,
    /// Whether a held value eases back to the last sample. It is reset by each jump.
    pub settles: bool,
}

impl<V: Quantity> Smoother<V> {
    pub fn new(value: V, limits: &'static PlausibilityLimits) -> Self {
        let zero = V::default();
        Self {
            limits,
            value,
            stamp: None,
            history: [None; 3],
            rate: zero,
            acceleration: zero,
            suspected_rate: None,
            error: zero,
            error_rate: zero,
            blend_s: 1.0,
            interval_s: 0.0,
            settles: limits.settles,
        }
    }

    pub fn last_sample(&self) -> V {
        self.value
    }

    pub fn age_s(&self, time_s: f64) -> f64 {
        self.stamp.map_or(0.0, |stamp| (time_s - stamp.local_s).max(0.0))
    }

    /// Goes to `value` at once and stays.
    pub fn jump(&mut self, stamp: Timestamp, value: V) {
        let history = [Some(TimedSample { stamp, value }), None, None];
        *self = Self { stamp: Some(stamp), history, interval_s: self.interval_s, ..Self::new(value, self.limits) };
    }

    pub fn update(&mut self, stamp: Timestamp, value: V, measured: Option<MeasuredRate<V>>) {
        match self.stamp.map(|last| stamp.seconds_since(last)) {
            // A newer sample overtook this one on the link.
            Some(elapsed_s) if elapsed_s < 0.0 => {}
            Some(elapsed_s) if elapsed_s <= MAX_INTERVAL_S => self.follow(stamp, value, elapsed_s, measured),
            _ => {
                self.jump(stamp, value);
                self.use_measured_rate(measured);
                self.interval_s = if measured.is_some() { 1.0 } else { 0.0 };
            }
        }
    }

    fn use_measured_rate(&mut self, measured: Option<MeasuredRate<V>>) {
        if let Some(measured) = measured {
            self.rate = measured.rate;
            self.acceleration = measured.acceleration;
            self.blend_s = self.blend_s.max(measured.blend_s);
        }
    }

    fn follow(&mut self, stamp: Timestamp, value: V, elapsed_s: f64, measured: Option<MeasuredRate<V>>) {
        self.interval_s = elapsed_s.max(0.9 * self.interval_s + 0.1 * elapsed_s);
        let explains = |rate: V| {
            let rate_tolerance =
                self.limits.rate_change + 0.5 * rate.magnitude() + self.limits.acceleration * elapsed_s;
            (value - self.value - rate * elapsed_s).magnitude() <= self.limits.step + rate_tolerance * elapsed_s
        };
        let is_expected = explains(measured.map_or(self.rate, |measured| measured.rate));
        if !is_expected && !self.suspected_rate.is_some_and(explains) {
            let needed_rate = (value - self.value) * elapsed_s.max(1e-3).recip();
            self.jump(stamp, value);
            self.use_measured_rate(measured);
            self.suspected_rate = Some(needed_rate);
            return;
        }
        let (shown, shown_rate) = self.value_and_rate_at(stamp.local_s);
        self.estimate_rates(TimedSample { stamp, value });
        self.value = value;
        self.stamp = Some(stamp);
        self.suspected_rate = None;
        // Arrival times carry the link's jitter, which a longer blend filters out.
        self.blend_s = self.interval_s.max(if stamp.host_s.is_some() { 0.02 } else { 0.15 });
        self.use_measured_rate(measured);
        self.error = if is_expected { shown - value } else { V::default() };
        self.error_rate = if is_expected { shown_rate - self.rate } else { V::default() };
    }

    fn estimate_rates(&mut self, new: TimedSample<V>) {
        let host_stamped = new.stamp.host_s.is_some();
        let baseline_s = (0.4 * self.interval_s).max(if host_stamped { 0.03 } else { 0.15 });
        let age_s = |old: &TimedSample<V>| new.stamp.seconds_since(old.stamp);
        let slope =
            |to: &TimedSample<V>, from: &TimedSample<V>| (to.value - from.value) * (age_s(from) - age_s(to)).recip();
        let mut old = self.history.iter().flatten().filter(|old| age_s(old) >= baseline_s);
        let (rate, acceleration) = match (old.next(), old.next()) {
            // A parabola follows a turn, but would magnify jitter without the host's stamps.
            (Some(near), Some(far)) if host_stamped && age_s(far) > age_s(near) + 0.01 => {
                let acceleration = (slope(&new, near) - slope(near, far)) * (2.0 / age_s(far));
                (slope(&new, near) + acceleration * (0.5 * age_s(near)), acceleration)
            }
            (Some(near), _) => (slope(&new, near), V::default()),
            (None, _) => match self.history.iter().flatten().find(|old| age_s(old) >= 0.01) {
                Some(first) => (slope(&new, first), V::default()),
                None => (self.rate, V::default()),
            },
        };
        self.rate = rate;
        self.acceleration = acceleration;
        if self.history[0].is_none_or(|newest| age_s(&newest) >= baseline_s) {
            self.history = [Some(new), self.history[0], self.history[1]];
        }
    }

    pub fn at(&self, time_s: f64) -> V {
        self.value_and_rate_at(time_s).0
    }

    pub fn value_and_rate_at(&self, time_s: f64) -> (V, V) {
        let age_s = self.age_s(time_s);
        let (lead_s, lead_rate) = self.lead(age_s);
        let predicted = self.value + (self.rate + self.acceleration * (0.5 * lead_s)) * lead_s;
        let predicted_rate = (self.rate + self.acceleration * lead_s) * lead_rate;
        let progress = (age_s / self.blend_s).min(1.0);
        let remaining = 1.0 - progress;
        let error = self.error * (remaining * remaining * (1.0 + 2.0 * progress))
            + self.error_rate * (remaining * remaining * age_s);
        let error_rate = self.error * (-6.0 * progress * remaining / self.blend_s)
            + self.error_rate * (remaining * (1.0 - 3.0 * progress));
        (predicted + error, predicted_rate + error_rate)
    }

    /// How far ahead of the last sample to predict, and how fast that grows.
    fn lead(&self, age_s: f64) -> (f64, f64) {
        let coast_s = 1.4 * self.interval_s + 0.2;
        let brake_s = 0.4 * self.interval_s + 0.1;
        let held_lead_s = coast_s + 0.5 * brake_s;
        let late_s = age_s - coast_s;
        if late_s <= 0.0 {
            (age_s, 1.0)
        } else if late_s < brake_s {
            (age_s - 0.5 * late_s * late_s / brake_s, 1.0 - late_s / brake_s)
        } else if self.settles {
            let progress = ((late_s - brake_s) / SETTLE_S).min(1.0);
            (
                held_lead_s * (1.0 - progress * progress * (3.0 - 2.0 * progress)),
                -6.0 * held_lead_s * progress * (1.0 - progress) / SETTLE_S,
            )
        } else {
            (held_lead_s, 0.0)
        }
    }
}
