//! Puts the ownship together from its instruments, which each report a part at their own rate.

use crate::{
    geo::{Attitude, Geodetic, bearing_vector, signed_deg},
    world::{
        commands::{Heading, Navigation, Timestamp},
        motion::{ANGLE_LIMITS_DEG, MeasuredRate, Smoother, Track},
    },
};
use glam::DVec2;

/// A reading older than this neither steers the prediction nor outranks a host's angle.
const STALE_AFTER_S: f64 = 3.0;
/// Fixes are rounded by as much as 1.85 m, so their errors are blended out slowly.
const FIX_BLEND_S: f64 = 1.5;

/// A value that goes stale.
#[derive(Clone, Copy, Default)]
struct Expiring<T>(Option<(f64, T)>);

impl<T: Copy> Expiring<T> {
    fn set(&mut self, time_s: f64, value: T) {
        self.0 = Some((time_s, value));
    }

    fn fresh(&self, time_s: f64) -> Option<T> {
        self.0.filter(|(read_s, _)| time_s - read_s <= STALE_AFTER_S).map(|(_, value)| value)
    }
}

pub struct Instruments {
    /// Heading, pitch and roll, each `None` until an instrument has given it.
    angles_deg: [Option<Smoother<f64>>; 3],
    velocity_mps: Expiring<DVec2>,
    turn_deg_per_s: Expiring<f64>,
    rest_alt_m: f64,
}

impl Instruments {
    /// Heave is measured from `rest_alt_m`.
    pub fn new(rest_alt_m: f64) -> Self {
        Self {
            angles_deg: [None, None, None],
            velocity_mps: Expiring::default(),
            turn_deg_per_s: Expiring::default(),
            rest_alt_m,
        }
    }

    pub fn apply(&mut self, stamp: Timestamp, report: &Navigation, track: &mut Track) {
        let now_s = stamp.local_s;
        if let Some((course_deg, speed_mps)) = report.course_speed {
            self.velocity_mps.set(now_s, bearing_vector(course_deg) * speed_mps);
        }
        if let Some(turn_deg_per_s) = report.turn_deg_per_s {
            self.turn_deg_per_s.set(now_s, turn_deg_per_s);
        }
        if let Some((lat_deg, lon_deg)) = report.lat_lon_deg.filter(|_| !report.is_repeated_fix) {
            self.apply_fix(stamp, Geodetic { lat_deg, lon_deg, alt_m: 0.0 }, track);
        }
        if let Some(alt_m) = report.alt_m.or(report.heave_m.map(|heave_m| self.rest_alt_m + heave_m)) {
            track.height_m.update(stamp, alt_m, None);
        }
        let heading_deg = report.heading.map(|(Heading::Gyro(deg) | Heading::Compass(deg))| deg);
        let turn = self.turn_deg_per_s.fresh(now_s).map(|rate| MeasuredRate { rate, acceleration: 0.0, blend_s: 0.5 });
        let readings = [(heading_deg, turn), (report.pitch_deg, None), (report.roll_deg, None)];
        for (axis, (angle_deg, measured)) in self.angles_deg.iter_mut().zip(readings) {
            let Some(angle_deg) = angle_deg else { continue };
            let axis = axis.get_or_insert_with(|| Smoother::new(angle_deg, &ANGLE_LIMITS_DEG));
            axis.update(stamp, axis.last_sample() + signed_deg(angle_deg - axis.last_sample()), measured);
        }
    }

    fn apply_fix(&self, stamp: Timestamp, fix: Geodetic, track: &mut Track) {
        let measured = self.velocity_mps.fresh(stamp.local_s).map(|velocity_mps| {
            let turn_rad_per_s = self.turn_deg_per_s.fresh(stamp.local_s).unwrap_or(0.0).to_radians();
            let to_ecef = |east_north: DVec2| fix.enu_to_ecef() * east_north.extend(0.0);
            let acceleration = to_ecef(-velocity_mps.perp() * turn_rad_per_s);
            MeasuredRate { rate: to_ecef(velocity_mps), acceleration, blend_s: FIX_BLEND_S }
        });
        track.point_m.update(stamp, fix.to_ecef(), measured);
    }

    /// Gives up the angles that no instrument has reported lately, because a simulator host sent its own.
    pub fn yield_stale_angles(&mut self, now_s: f64) {
        for axis in &mut self.angles_deg {
            axis.take_if(|axis| axis.age_s(now_s) > STALE_AFTER_S);
        }
    }

    /// `fallback` with every angle replaced that an instrument reports; `None` if there is no such angle.
    pub fn attitude_at(&self, time_s: f64, fallback: impl FnOnce() -> Attitude) -> Option<Attitude> {
        let [heading, pitch, roll] = self.angles_deg.each_ref().map(|axis| Some(axis.as_ref()?.at(time_s)));
        heading.or(pitch).or(roll)?;
        let fallback = fallback();
        Some(Attitude {
            heading_deg: heading.unwrap_or(fallback.heading_deg),
            pitch_deg: pitch.unwrap_or(fallback.pitch_deg),
            roll_deg: roll.unwrap_or(fallback.roll_deg),
        })
    }
}
