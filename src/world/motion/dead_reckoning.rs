//! Dead reckoning: a body that goes on at the rates that a host gave, until it gives others.

use crate::{
    geo::{Attitude, Geodetic},
    world::commands::Rates,
};
use glam::{DQuat, DVec3};

const INTEGRATION_STEP_S: f64 = 0.05;
const MAX_INTEGRATION_STEPS: f64 = 4000.0;
/// Bounds speeds, rates of turn and offsets, so that they stay finite however long a host lets a body accelerate.
const MAX_MAGNITUDE: f64 = 1e5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Kinematics {
    pub velocity: Rates,
    pub acceleration: Rates,
    /// A deceleration that opposes the velocity.
    pub retardation_mps2: f64,
    pub terminal_mps: Option<f64>,
}

impl Kinematics {
    pub fn is_still(&self) -> bool {
        [self.velocity, self.acceleration]
            .iter()
            .all(|rates| rates.linear == DVec3::ZERO && rates.angular == DVec3::ZERO)
    }
}

#[derive(Clone, Copy)]
pub struct DeadReckoning {
    /// As in `Track`: the point on the ellipsoid and the height above it, or the offset from the parent.
    pub point_m: DVec3,
    pub height_m: f64,
    pub rotation: DQuat,
    /// The angles of `rotation`, while rates act on them. They are kept because a pitch past 90 degrees could not be
    /// told from the rotation.
    pub angles: Option<Attitude>,
    pub is_attached: bool,
    pub kinematics: Kinematics,
    pub at_s: f64,
}

impl DeadReckoning {
    pub fn at(mut self, time_s: f64) -> Self {
        let elapsed_s = time_s - self.at_s;
        let steps = (elapsed_s.abs() / INTEGRATION_STEP_S).ceil().min(MAX_INTEGRATION_STEPS);
        for _ in 0..steps as u32 {
            self.step(elapsed_s / steps);
        }
        Self { at_s: time_s, ..self }
    }

    /// Turns by roll, pitch and yaw. In the body's own axes they are one rotation. Otherwise each adds to its angle, so
    /// that pitch acts after yaw and roll after both (CIGI 3.3, section 4.1.8).
    fn turned(&self, by_deg: DVec3) -> (DQuat, Option<Attitude>) {
        if self.kinematics.velocity.is_local {
            return ((self.rotation * DQuat::from_scaled_axis(by_deg.map(f64::to_radians))).normalize(), None);
        }
        let from = self.angles.unwrap_or_else(|| Attitude::from_quat(self.rotation));
        let angles = Attitude {
            heading_deg: (from.heading_deg + by_deg.z) % 360.0,
            pitch_deg: (from.pitch_deg + by_deg.y) % 360.0,
            roll_deg: (from.roll_deg + by_deg.x) % 360.0,
        };
        (angles.to_quat(), Some(angles))
    }

    /// Integrates by the midpoint rule, which follows a steady turn and a falling body closely enough.
    fn step(&mut self, step_s: f64) {
        let Kinematics { velocity: before, acceleration, retardation_mps2, terminal_mps } = self.kinematics;
        let (halfway, _) = self.turned(before.angular * (0.5 * step_s));
        let to_velocity_axes = match (acceleration.is_local, before.is_local) {
            (true, false) => halfway,
            (false, true) => halfway.inverse(),
            _ => DQuat::IDENTITY,
        };
        let linear = (before.linear + to_velocity_axes * acceleration.linear * step_s)
            .move_towards(DVec3::ZERO, retardation_mps2 * step_s.max(0.0));
        let after = Rates {
            linear: linear.clamp_length_max(terminal_mps.unwrap_or(MAX_MAGNITUDE)),
            angular: (before.angular + acceleration.angular * step_s).clamp_length_max(MAX_MAGNITUDE),
            ..before
        };
        let to_outer_axes = if before.is_local { halfway } else { DQuat::IDENTITY };
        let moved_m = to_outer_axes * (before.linear + after.linear) * (0.5 * step_s);
        (self.rotation, self.angles) = self.turned((before.angular + after.angular) * (0.5 * step_s));
        self.kinematics.velocity = after;
        if self.is_attached {
            self.point_m = (self.point_m + moved_m).clamp_length_max(MAX_MAGNITUDE);
        } else {
            let position = Geodetic::from_ecef(self.point_m).at_sea_level();
            let horizontal_m = moved_m.with_z(0.0) / (1.0 + self.height_m / position.earth_radius_m());
            self.point_m = position.to_ecef() + position.ned_to_ecef() * horizontal_m;
            self.height_m = (self.height_m - moved_m.z).clamp(-1000.0, 50_000.0);
        }
    }
}
