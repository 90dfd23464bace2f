//! One body's smoothed position and attitude.
//!
//! Positions are smoothed as Earth-fixed vectors and attitudes as quaternions, so north, the date line,
//! the poles and a vertical climb are nothing special.

use super::{
    dead_reckoning::{DeadReckoning, Kinematics},
    smoother::{MeasuredRate, PlausibilityLimits, Smoother},
};
use crate::{
    air::smoothstep,
    geo::{Attitude, Geodetic},
    world::commands::{Placement, Smoothing, Timestamp},
};
use glam::{DQuat, DVec3, DVec4};

const POSITION_LIMITS_M: PlausibilityLimits =
    PlausibilityLimits { step: 10.0, rate_change: 10.0, acceleration: 20.0, settles: false };
const HEIGHT_LIMITS_M: PlausibilityLimits =
    PlausibilityLimits { step: 3.0, rate_change: 5.0, acceleration: 10.0, settles: true };
pub const ANGLE_LIMITS_DEG: PlausibilityLimits =
    PlausibilityLimits { step: 3.0, rate_change: 10.0, acceleration: 15.0, settles: true };
/// A quaternion moves by half the angle in radians.
const QUAT_PER_DEG: f64 = std::f64::consts::PI / 360.0;
const QUAT_LIMITS: PlausibilityLimits = PlausibilityLimits {
    step: ANGLE_LIMITS_DEG.step * QUAT_PER_DEG,
    rate_change: ANGLE_LIMITS_DEG.rate_change * QUAT_PER_DEG,
    acceleration: ANGLE_LIMITS_DEG.acceleration * QUAT_PER_DEG,
    settles: true,
};

#[derive(Clone)]
pub struct Track {
    /// The point on the ellipsoid below a free body, or an attached body's offset from its parent.
    pub point_m: Smoother<DVec3>,
    pub height_m: Smoother<f64>,
    rotation: Smoother<DVec4>,
    /// While a host drives the body by rates, this takes the place of the smoothers.
    reckoning: Option<DeadReckoning>,
    correction: Option<Correction>,
    stream: PoseStream,
}

/// Tells a stream of poses from single ones, which a host means to be shown as they are.
#[derive(Clone, Copy, Default)]
struct PoseStream {
    /// The poses that have come at different times, with no long gap between them.
    count: u8,
    last_s: f64,
}

impl PoseStream {
    /// Returns whether this pose is part of a stream.
    fn add(&mut self, time_s: f64) -> bool {
        const MAX_GAP_S: f64 = 1.2;
        const MIN_GAP_S: f64 = 1e-3;
        const MIN_POSES: u8 = 3;
        match time_s - self.last_s {
            ..MIN_GAP_S if self.count > 0 => {}
            ..MAX_GAP_S => *self = Self { count: self.count.saturating_add(1), last_s: time_s },
            _ => *self = Self { count: 1, last_s: time_s },
        }
        self.count >= MIN_POSES
    }
}

/// What the reckoning had wrong when the last report came, which is faded out.
#[derive(Clone, Copy)]
struct Correction {
    offset_m: DVec3,
    turn: DQuat,
    from_s: f64,
    blend_s: f64,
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
            reckoning: None,
            correction: None,
            stream: PoseStream::default(),
        }
    }

    pub fn update(&mut self, stamp: Timestamp, placement: Placement, attitude: Attitude, smoothing: Smoothing) {
        let (point_m, height_m) = point_and_height_m(placement);
        let rotation = DVec4::from(attitude.to_quat());
        // A quaternion and its negative are one attitude, so take the one nearer the last sample.
        let rotation = rotation * rotation.dot(self.rotation.last_sample()).signum();
        self.correction = None;
        self.reckoning = self.reckoning.take().filter(|old| !old.kinematics.is_still()).map(|old| DeadReckoning {
            point_m,
            height_m,
            rotation: DQuat::from_vec4(rotation),
            angles: Some(attitude),
            ..old.at(stamp.local_s)
        });
        let is_streaming = self.stream.add(stamp.local_s);
        if smoothing == Smoothing::On || (smoothing == Smoothing::Assumed && is_streaming) {
            self.point_m.update(stamp, point_m, None);
            self.point_m.settles = smoothing == Smoothing::Assumed;
            self.height_m.update(stamp, height_m, None);
            self.rotation.update(stamp, rotation, None);
        } else {
            self.point_m.jump(stamp, point_m);
            self.height_m.jump(stamp, height_m);
            self.rotation.jump(stamp, rotation);
        }
    }

    /// Takes a pose with the rates that a flight model knows: the velocity north, east and down, and the rates of the
    /// attitude's angles in degrees a second.
    pub fn update_with_rates(
        &mut self,
        stamp: Timestamp,
        position: Geodetic,
        attitude: Attitude,
        velocity_mps: DVec3,
        attitude_rates: Attitude,
    ) {
        const DIFFERENCE_STEP_S: f64 = 1e-3;
        /// Many senders leave the rates at zero. Where that is true, the differences between poses say so too.
        fn measured<V: Default + PartialEq>(rate: V) -> Option<MeasuredRate<V>> {
            (rate != V::default()).then_some(MeasuredRate { rate, acceleration: V::default(), blend_s: 0.0 })
        }
        let later = Attitude {
            heading_deg: attitude.heading_deg + DIFFERENCE_STEP_S * attitude_rates.heading_deg,
            pitch_deg: attitude.pitch_deg + DIFFERENCE_STEP_S * attitude_rates.pitch_deg,
            roll_deg: attitude.roll_deg + DIFFERENCE_STEP_S * attitude_rates.roll_deg,
        };
        let [now, later] = [attitude, later].map(|attitude| DVec4::from(attitude.to_quat()));
        let sign = now.dot(self.rotation.last_sample()).signum();
        self.point_m.update(
            stamp,
            position.at_sea_level().to_ecef(),
            measured(position.ned_to_ecef() * velocity_mps.with_z(0.0)),
        );
        self.height_m.update(stamp, position.alt_m, measured(-velocity_mps.z));
        self.rotation.update(stamp, now * sign, measured((later - now) * (sign / DIFFERENCE_STEP_S)));
    }

    /// Changes the rates at which the body moves on from where it is at `time_s`.
    pub fn change_rates(&mut self, time_s: f64, is_attached: bool, change: impl FnOnce(&mut Kinematics)) {
        let start = || DeadReckoning {
            point_m: self.point_m.at(time_s),
            height_m: self.height_m.at(time_s),
            rotation: self.rotation_at(time_s),
            angles: None,
            is_attached,
            kinematics: Kinematics::default(),
            at_s: time_s,
        };
        let mut reckoning = self.reckoning.map_or_else(start, |old| old.at(time_s));
        change(&mut reckoning.kinematics);
        self.reckoning = Some(reckoning);
    }

    /// Eases onto a new reckoning over `blend_s`, or jumps to one that is far off. It suits reports that come seldom.
    pub fn blend_to(&mut self, reckoning: DeadReckoning, blend_s: f64) {
        const MAX_BLENDED_ERROR_M: f64 = 2000.0;
        let from_s = reckoning.at_s;
        let correction = Correction {
            offset_m: self.point_at(from_s) - reckoning.point_m,
            turn: self.rotation_at(from_s) * reckoning.rotation.inverse(),
            from_s,
            blend_s,
        };
        let was_reckoned = self.reckoning.replace(reckoning).is_some();
        self.correction = (was_reckoned && correction.offset_m.length() < MAX_BLENDED_ERROR_M).then_some(correction);
    }

    /// Steps the reckoning to the present, so that reading it stays cheap. Gives the body's point if it is reckoned.
    pub fn advance(&mut self, time_s: f64) -> Option<DVec3> {
        self.reckoning = Some(self.reckoning?.at(time_s));
        Some(self.point_at(time_s))
    }

    fn correction_at(&self, time_s: f64) -> Option<(DVec3, DQuat)> {
        let Correction { offset_m, turn, from_s, blend_s } = self.correction?;
        let remaining = 1.0 - smoothstep((time_s - from_s) / blend_s);
        Some((offset_m * remaining, DQuat::IDENTITY.slerp(turn, remaining)))
    }

    pub fn point_at(&self, time_s: f64) -> DVec3 {
        let point_m = self.reckoning.map_or_else(|| self.point_m.at(time_s), |reckoning| reckoning.at(time_s).point_m);
        self.correction_at(time_s).map_or(point_m, |(offset_m, _)| point_m + offset_m)
    }

    pub fn position_at(&self, time_s: f64) -> Geodetic {
        let alt_m = self.reckoning.map_or_else(|| self.height_m.at(time_s), |reckoning| reckoning.at(time_s).height_m);
        Geodetic { alt_m, ..Geodetic::from_ecef(self.point_at(time_s)) }
    }

    pub fn rotation_at(&self, time_s: f64) -> DQuat {
        let smoothed = || DQuat::from_vec4(self.rotation.at(time_s).normalize_or(DVec4::W));
        let rotation = self.reckoning.map_or_else(smoothed, |reckoning| reckoning.at(time_s).rotation);
        self.correction_at(time_s).map_or(rotation, |(_, turn)| turn * rotation)
    }
}
