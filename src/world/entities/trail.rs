//! Where an entity has been, for its wake.

use glam::DVec3;

const INTERVAL_S: f64 = 2.0;
const MAX_TRAIL_POINTS: usize = 48;
/// Anything faster was a reposition, or is no boat, and clears the trail.
const MAX_BOAT_SPEED_MPS: f64 = 40.0;

#[derive(Clone, Copy)]
pub struct TrailPoint {
    /// The point on the ellipsoid below the entity.
    pub ecef_m: DVec3,
    pub time_s: f64,
}

#[derive(Clone, Default)]
pub struct Trail(heapless::Deque<TrailPoint, MAX_TRAIL_POINTS>);

impl Trail {
    /// Keeps one point for each interval. Intervals are aligned to the clock, so that channels leave the same trail.
    pub fn record(&mut self, time_s: f64, ecef_m: DVec3) {
        if let Some(&last) = self.0.front() {
            if (time_s / INTERVAL_S).floor() <= (last.time_s / INTERVAL_S).floor() {
                return;
            }
            if last.ecef_m.distance(ecef_m) > MAX_BOAT_SPEED_MPS * (time_s - last.time_s + 0.1) {
                self.0.clear();
            }
        }
        if self.0.is_full() {
            self.0.pop_back();
        }
        let _ = self.0.push_front(TrailPoint { ecef_m, time_s });
    }

    /// Where the entity was `age_s` before it came to `now`, or its oldest point if the trail is not as old as that.
    pub fn point_before(&self, now: TrailPoint, age_s: f64) -> TrailPoint {
        let time_s = now.time_s - age_s;
        let mut later = now;
        for &point in self.0.iter().filter(|point| point.time_s < now.time_s) {
            if point.time_s <= time_s {
                let share = (time_s - point.time_s) / (later.time_s - point.time_s);
                return TrailPoint { ecef_m: point.ecef_m.lerp(later.ecef_m, share), time_s };
            }
            later = point;
        }
        later
    }

    /// The points, newest first.
    pub fn points(&self) -> impl Iterator<Item = &TrailPoint> {
        self.0.iter()
    }
}
