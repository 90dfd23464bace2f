//! Where a source of smoke has been, and how far the air has moved since.
//!
//! Points are kept relative to the moving air. So all the smoke that has left a source lies along them, wherever the
//! ship has steered and however the wind has changed.

use glam::{DVec3, FloatExt};

const INTERVAL_S: f64 = 1.0;
const MAX_POINTS: usize = 128;
/// A source that has moved further than this, and faster, was repositioned.
const MAX_STEP_M: f64 = 50.0;
const MAX_SPEED_MPS: f64 = 350.0;
/// The source's first course is taken over this many points. Any course is taken over at least this long.
const COURSE_POINTS: usize = 4;
const MIN_COURSE_S: f64 = 0.5;

/// A source at one instant. Vectors are Earth-fixed.
#[derive(Clone, Copy)]
pub struct SourceState {
    pub time_s: f64,
    pub ecef_m: DVec3,
    /// Its velocity through the air, which serves until the path is long enough to tell.
    pub air_mps: DVec3,
    pub strength: f64,
}

/// The air that left the source at some instant.
#[derive(Clone, Copy)]
pub struct Parcel {
    /// Where it is now.
    pub ecef_m: DVec3,
    /// The wind that the source felt.
    pub air_speed_mps: f64,
    pub strength: f64,
}

pub struct Path {
    /// The oldest is first. Each position has the air's drift at that time taken off.
    points: heapless::Vec<SourceState, MAX_POINTS>,
    /// The source when it was last followed, as it was given.
    pub last: SourceState,
    /// How far the air had moved by `drift_at_s`, and its velocity since.
    drift_m: DVec3,
    drift_at_s: f64,
    wind_mps: DVec3,
}

impl Path {
    pub fn new(source: SourceState, wind_mps: DVec3) -> Self {
        let points = heapless::Vec::from_array([source]);
        Self { points, last: source, drift_m: DVec3::ZERO, drift_at_s: source.time_s, wind_mps }
    }

    fn drift_m(&self, time_s: f64) -> DVec3 {
        self.drift_m + self.wind_mps * (time_s - self.drift_at_s)
    }

    fn in_air(&self, source: SourceState) -> SourceState {
        SourceState { ecef_m: source.ecef_m - self.drift_m(source.time_s), ..source }
    }

    pub fn set_wind(&mut self, time_s: f64, wind_mps: DVec3) {
        self.drift_m = self.drift_m(time_s);
        self.drift_at_s = time_s;
        self.wind_mps = wind_mps;
    }

    /// Keeps one point for each interval. Intervals are aligned to the clock, so that channels keep the same path.
    pub fn record(&mut self, source: SourceState) {
        let elapsed_s = source.time_s - self.last.time_s;
        if elapsed_s < 0.0 {
            return;
        }
        if source.ecef_m.distance(self.last.ecef_m) > MAX_STEP_M + MAX_SPEED_MPS * elapsed_s {
            self.points.clear();
        }
        self.last = source;
        self.points.retain(|point| point.time_s < source.time_s);
        let interval = |point: &SourceState| (point.time_s / INTERVAL_S).floor();
        if self.points.last().is_none_or(|newest| interval(newest) < interval(&source)) {
            if self.points.is_full() {
                self.points.remove(0);
            }
            let _ = self.points.push(self.in_air(source));
        }
    }

    pub fn shift_clock(&mut self, step_s: f64) {
        self.points.iter_mut().for_each(|point| point.time_s += step_s);
        self.last.time_s += step_s;
        self.drift_at_s += step_s;
    }

    /// The air that left the source at `left_s`, as it is at `time_s`. `newest` ends the path. Before its first point,
    /// the source is taken to have held its first course.
    pub fn parcel(&self, newest: SourceState, left_s: f64, time_s: f64) -> Parcel {
        let newest = self.in_air(newest);
        let point = |index: usize| self.points.get(index).copied().unwrap_or(newest);
        let next = self.points.partition_point(|point| point.time_s <= left_s);
        let drift_m = self.drift_m(time_s);
        let first = point(0);
        let later = point(COURSE_POINTS);
        let span_s = later.time_s - first.time_s;
        let first_mps = if span_s < MIN_COURSE_S { later.air_mps } else { (later.ecef_m - first.ecef_m) / span_s };
        let Some(before) = next.checked_sub(1).map(point) else {
            let ecef_m = first.ecef_m + first_mps * (left_s - first.time_s) + drift_m;
            return Parcel { ecef_m, air_speed_mps: first_mps.length(), strength: later.strength };
        };
        // Speeds are read from the path, because a pose that is not smoothed has none.
        let speed_mps = |at: SourceState| {
            let older = self.points.partition_point(|point| point.time_s < at.time_s - MIN_COURSE_S).checked_sub(1);
            older.map(point).map_or(first_mps, |from| (at.ecef_m - from.ecef_m) / (at.time_s - from.time_s)).length()
        };
        let after = point(next);
        let share = ((left_s - before.time_s) / (after.time_s - before.time_s).max(1e-6)).min(1.0);
        Parcel {
            ecef_m: before.ecef_m.lerp(after.ecef_m, share) + drift_m,
            air_speed_mps: speed_mps(before).lerp(speed_mps(after), share),
            strength: before.strength.lerp(after.strength, share),
        }
    }
}
