//! Where the moving parts of a model instance are.

use super::instances::ModelInstance;
use crate::{
    geo::Attitude,
    scenery::{Motion, Part, runway::windsock},
    world::entities::AnimationClock,
};
use glam::{Affine3A, DVec3, Quat, Vec3, vec3};
use std::f64::consts::TAU;

impl<'a> ModelInstance<'a> {
    /// The parts that are shown, each with where it is when the whole is at `placement`.
    pub fn parts(&self, placement: Affine3A) -> impl Iterator<Item = (&'a Part, Affine3A)> {
        self.model.parts.iter().filter_map(move |part| Some((part, self.place_part(part, &placement)?)))
    }

    fn place_part(&self, part: &Part, placement: &Affine3A) -> Option<Affine3A> {
        match part.motion {
            Motion::Fixed | Motion::Cabin => Some(*placement),
            Motion::Windsock(band) => Some(*placement * windsock::band_placement(band, self.wind_mps, self.shared_s)),
            Motion::Hoisted(circuit) => self.circuits.has(circuit).then_some(*placement),
            Motion::Jointed { id, parent, pivot_m, spin } => {
                let parent = self.place_part(&self.model.parts[parent], placement)?;
                Some(parent * Motion::about_pivot(pivot_m, self.joint_transform(id, spin)?))
            }
            Motion::Animated { parent, node } => {
                let parent = self.place_part(&self.model.parts[parent], placement)?;
                let movement = self.model.animations.nodes[node].movement(|animation| self.animation_s(animation));
                // Artists hide a node by scaling it to nothing.
                (movement.matrix3.determinant() != 0.0).then(|| parent * movement)
            }
        }
    }

    /// The time within one of its animations, unless that is at rest.
    fn animation_s(&self, animation: usize) -> Option<f32> {
        let animations = &self.model.animations;
        let read = |clock: &AnimationClock| clock.at(self.shared_s, animations.durations_s[animation]);
        let played_s = self.animations.get(animation).and_then(read);
        played_s.or_else(|| read(&AnimationClock::LOOPING).filter(|_| animations.autoplay))
    }

    /// The joint's motion about its pivot, or `None` if the host has hidden the part.
    fn joint_transform(&self, id: u8, spin: Vec3) -> Option<Affine3A> {
        // Half a turn about forward takes a host's axes to a model's.
        let flip = Quat::from_xyzw(1.0, 0.0, 0.0, 0.0);
        let joint = self.joints.iter().find(|joint| joint.id == id);
        let rotation = match joint.and_then(|joint| joint.angles_deg) {
            Some([heading_deg, pitch_deg, roll_deg]) => {
                flip * Attitude { heading_deg, pitch_deg, roll_deg }.to_quat().as_quat() * flip
            }
            None => {
                Quat::from_axis_angle(spin.normalize_or(Vec3::Z), (f64::from(spin.length()) * self.spin_s % TAU) as f32)
            }
        };
        let offset_m = joint.map_or(Vec3::ZERO, |joint| DVec3::from(joint.offset_m).as_vec3() * vec3(1.0, -1.0, -1.0));
        joint.is_none_or(|joint| joint.shown).then(|| Affine3A::from_rotation_translation(rotation, offset_m))
    }
}
