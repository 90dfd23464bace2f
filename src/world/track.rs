//! One body's smoothed position and attitude.
//!
//! Positions are smoothed as Earth-fixed vectors and attitudes as quaternions, so north, the date line,
//! the poles and a vertical climb are nothing special.

use super::{
    Placement, Stamp,
    smoother::{Limits, Smoother},
};
use crate::geo::{Attitude, Geodetic};
use glam::{DQuat, DVec3, DVec4};

const POSITION_LIMITS_M: Limits = Limits { step: 10.0, rate_change: 10.0, acceleration: 20.0, settles: false };
const HEIGHT_LIMITS_M: Limits = Limits { step: 3.0, rate_change: 5.0, acceleration: 10.0, settles: true };
pub(super) const ANGLE_LIMITS_DEG: Limits = Limits { step: 3.0, rate_change: 10.0, acceleration: 15.0, settles: true };
/// A quaternion moves by half the angle in radians.
const QUAT_PER_DEG: f64 = std::f64::consts::PI / 360.0;
const QUAT_LIMITS: Limits = Limits {
    step: ANGLE_LIMITS_DEG.step * QUAT_PER_DEG,
    rate_change: ANGLE_LIMITS_DEG.rate_change * QUAT_PER_DEG,
    acceleration: ANGLE_LIMITS_DEG.acceleration * QUAT_PER_DEG,
    settles: true,
};

#[derive(Clone)]
pub struct Track {
    /// The point on the ellipsoid below a free body, or an attached body's offset from its parent.
    pub(super) point_m: Smoother<DVec3>,
    pub(super) height_m: Smoother<f64>,
    rotation: Smoother<DVec4>,
}

fn point_and_height_m(placement: Placement) -> (DVec3, f64) {
    match placement {
        Placement::Free(position) | Placement::Clamped { position, .. } => {
            (position.at_sea_level().to_ecef(), position.alt_m)
        }
        Placement::Attached { offset_m, .. } => (offset_m, 0.0),
    }
}

impl Track {
    pub fn new(placement: Placement, attitude: Attitude) -> Self {
        let (point_m, height_m) = point_and_height_m(placement);
        Self {
            point_m: Smoother::new(point_m, &POSITION_LIMITS_M),
            height_m: Smoother::new(height_m, &HEIGHT_LIMITS_M),
            rotation: Smoother::new(attitude.to_quat().into(), &QUAT_LIMITS),
        }
    }

    pub fn update(&mut self, stamp: Stamp, placement: Placement, attitude: Attitude, smooth: bool) {
        let (point_m, height_m) = point_and_height_m(placement);
        let rotation = DVec4::from(attitude.to_quat());
        let rotation = rotation * rotation.dot(self.rotation.last_sample()).signum();
        if smooth {
            self.point_m.update(stamp, point_m, None);
            self.height_m.update(stamp, height_m, None);
            self.rotation.update(stamp, rotation, None);
        } else {
            self.point_m.jump(stamp, point_m);
            self.height_m.jump(stamp, height_m);
            self.rotation.jump(stamp, rotation);
        }
    }

    pub fn position_at(&self, time_s: f64) -> Geodetic {
        Geodetic { alt_m: self.height_m.at(time_s), ..Geodetic::from_ecef(self.point_m.at(time_s)) }
    }

    pub fn rotation_at(&self, time_s: f64) -> DQuat {
        DQuat::from_vec4(self.rotation.at(time_s).normalize_or(DVec4::W))
    }
}
