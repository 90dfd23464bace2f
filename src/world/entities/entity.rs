//! One moving thing: its track, lights, moving parts and animations.

use super::{
    animation::{AnimationClock, SpinClock},
    trail::Trail,
};
use crate::{
    scenery::{
        MAX_ANIMATIONS, MAX_JOINTS,
        lights::{NavStatus, Switches},
    },
    world::{
        commands::{EntityUpdate, JointUpdate, Playback, RateUpdate, overwrite},
        motion::Track,
    },
};
use glam::{DVec3, Vec3};

#[derive(Clone)]
pub struct Entity {
    /// What the host last said of it.
    pub update: EntityUpdate,
    pub track: Track,
    pub trail: Trail,
    /// Until a host sets it, the model's default status holds.
    pub status: Option<NavStatus>,
    pub switches: Switches,
    pub spin: SpinClock,
    pub animations: [AnimationClock; MAX_ANIMATIONS],
    pub fit: ModelFit,
    pub joints: heapless::Vec<JointPose, MAX_JOINTS>,
}

/// How a model is stretched and shifted to match the size that AIS reports.
#[derive(Clone, Copy)]
pub struct ModelFit {
    pub scale: DVec3,
    /// From the entity's position to the model's origin: ahead, to port and up.
    pub offset_m: DVec3,
}

/// How a host has set a moving part.
#[derive(Clone, Copy, Default)]
pub struct JointPose {
    pub id: u8,
    pub shown: bool,
    /// Forward, right, down.
    pub offset_m: [f64; 3],
    /// Yaw, pitch, roll. Without them the part spins as its model says.
    pub angles_deg: Option<[f64; 3]>,
    /// The rates of the offset and of the angles, in that order.
    velocity: [Vec3; 2],
    acceleration: [Vec3; 2],
    at_s: f64,
}

impl JointPose {
    pub fn advance(&mut self, time_s: f64) {
        let elapsed_s = time_s - std::mem::replace(&mut self.at_s, time_s);
        let Self { velocity, acceleration, .. } = self;
        let [shift_m, turn_deg] = [0, 1]
            .map(|kind| (velocity[kind].as_dvec3() + acceleration[kind].as_dvec3() * (0.5 * elapsed_s)) * elapsed_s);
        *velocity = [0, 1].map(|kind| (velocity[kind] + acceleration[kind] * elapsed_s as f32).clamp_length_max(1e5));
        self.offset_m = (DVec3::from(self.offset_m) + shift_m).clamp_length_max(1e5).into();
        if turn_deg != DVec3::ZERO {
            self.angles_deg = Some(((DVec3::from(self.angles_deg.unwrap_or_default()) + turn_deg) % 360.0).into());
        }
    }
}

impl Entity {
    pub fn new(update: EntityUpdate) -> Self {
        Self {
            update,
            track: Track::new(update.placement, update.attitude),
            trail: Trail::default(),
            status: None,
            switches: Switches::default(),
            spin: SpinClock::new(update.id),
            animations: Default::default(),
            fit: ModelFit { scale: DVec3::ONE, offset_m: DVec3::ZERO },
            joints: heapless::Vec::new(),
        }
    }

    /// The part, advanced to `time_s`. The model must have this part, so that there is room for it.
    fn joint(&mut self, id: u8, time_s: f64) -> Option<&mut JointPose> {
        if !self.joints.iter().any(|joint| joint.id == id) {
            self.joints.push(JointPose { id, shown: true, ..JointPose::default() }).ok()?;
        }
        let joint = self.joints.iter_mut().find(|joint| joint.id == id)?;
        joint.advance(time_s);
        Some(joint)
    }

    pub fn move_joint(&mut self, time_s: f64, change: &JointUpdate) {
        let Some(joint) = self.joint(change.id, time_s) else { return };
        let has_angles = joint.angles_deg.is_some() || change.angles_deg.iter().any(Option::is_some);
        joint.shown = change.shown;
        joint.offset_m = overwrite(joint.offset_m, change.offset_m);
        joint.angles_deg = has_angles.then(|| overwrite(joint.angles_deg.unwrap_or_default(), change.angles_deg));
    }

    /// `durations_s` are those of its model's animations. Returns false if it has some, but not the one that is meant.
    pub fn animate(&mut self, time_s: f64, playback: Playback, durations_s: &[f32]) -> bool {
        self.spin.set(time_s, playback);
        let mut is_found = durations_s.is_empty();
        for (number, (clock, &duration_s)) in (0..).zip(self.animations.iter_mut().zip(durations_s)) {
            if playback.animation.is_none_or(|wanted| wanted == number) {
                clock.set(time_s, playback, duration_s);
                is_found = true;
            }
        }
        is_found
    }

    pub fn set_rates(&mut self, time_s: f64, part: Option<u8>, update: RateUpdate) {
        let is_velocity = matches!(update, RateUpdate::Velocity(_));
        let (RateUpdate::Velocity(rates)
        | RateUpdate::Acceleration(rates)
        | RateUpdate::Trajectory { acceleration: rates, .. }) = update;
        if let Some(id) = part {
            let Some(joint) = self.joint(id, time_s) else { return };
            // Rates are roll, pitch, yaw, but a joint's angles are yaw, pitch, roll.
            let angular = Vec3::new(rates.angular.z as f32, rates.angular.y as f32, rates.angular.x as f32);
            let target = if is_velocity { &mut joint.velocity } else { &mut joint.acceleration };
            *target = [rates.linear.as_vec3(), angular];
            return;
        }
        self.track.change_rates(time_s, self.parent().is_some(), |kinematics| {
            let target = if is_velocity { &mut kinematics.velocity } else { &mut kinematics.acceleration };
            *target = rates;
            if let RateUpdate::Trajectory { retardation_mps2, terminal_mps, .. } = update {
                kinematics.retardation_mps2 = retardation_mps2;
                kinematics.terminal_mps = (terminal_mps > 0.0).then_some(terminal_mps);
            }
        });
    }

    pub fn parent(&self) -> Option<u16> {
        self.update.placement.parent()
    }
}
