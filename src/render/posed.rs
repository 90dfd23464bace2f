//! A figure as this eye sees it.

use super::Camera;
use crate::{
    geo::Attitude,
    scenery::{Bounds, MAX_PARTS, Motion, Part},
    world::Figure,
};
use glam::{Affine3A, DVec3, Quat, Vec3, vec3};
use std::f64::consts::TAU;

pub struct Posed<'a> {
    pub figure: Figure<'a>,
    /// From the model's axes into the camera's space.
    pub to_eye: Affine3A,
    /// Round all its parts, wherever they turn.
    pub bounds: Bounds,
}

impl<'a> Posed<'a> {
    pub fn new(figure: Figure<'a>, camera: &Camera) -> Self {
        let to_eye = camera.place(&figure.place);
        let model = figure.model;
        let swing = |part: &Part| {
            if matches!(part.motion, Motion::Jointed { .. }) { part.bounds.size().max_element() } else { 0.0 }
        };
        let shift_m = figure.joints.iter().map(|joint| DVec3::from(joint.offset_m).length() as f32).sum::<f32>();
        let bounds = match model.bounds.is_empty() {
            true => Bounds::EMPTY,
            false => {
                model.bounds.moved(&to_eye).grown(0.5 * model.parts.iter().map(swing).fold(0.0, f32::max) + shift_m)
            }
        };
        Self { figure, to_eye, bounds }
    }

    /// The parts that are shown, each with where it is.
    pub fn parts(&self) -> impl Iterator<Item = (&'a Part, Affine3A)> {
        let mut placed = heapless::Vec::<Option<Affine3A>, MAX_PARTS>::new();
        self.figure.model.parts.iter().filter_map(move |part| {
            let to_eye = match part.motion {
                Motion::Fixed => Some(self.to_eye),
                Motion::Hoisted(circuit) => self.figure.circuits.has(circuit).then_some(self.to_eye),
                Motion::Jointed { id, parent, pivot_m, spin } => placed[parent]
                    .zip(self.movement(id, spin))
                    .map(|(parent, movement)| parent * Motion::about_pivot(pivot_m, movement)),
            };
            placed.push(to_eye).ok()?;
            Some((part, to_eye?))
        })
    }

    /// `None` if the host has hidden it.
    fn movement(&self, id: u8, spin: Vec3) -> Option<Affine3A> {
        // Half a turn about forward takes a host's axes to a model's.
        let flip = Quat::from_xyzw(1.0, 0.0, 0.0, 0.0);
        let joint = self.figure.joints.iter().find(|joint| joint.id == id);
        let rotation = match joint.and_then(|joint| joint.angles_deg) {
            Some([heading_deg, pitch_deg, roll_deg]) => {
                flip * Attitude { heading_deg, pitch_deg, roll_deg }.to_quat().as_quat() * flip
            }
            None => Quat::from_axis_angle(
                spin.normalize_or(Vec3::Z),
                (f64::from(spin.length()) * self.figure.time_s % TAU) as f32,
            ),
        };
        let offset_m = joint.map_or(Vec3::ZERO, |joint| DVec3::from(joint.offset_m).as_vec3() * vec3(1.0, -1.0, -1.0));
        joint.is_none_or(|joint| joint.shown).then(|| Affine3A::from_rotation_translation(rotation, offset_m))
    }
}
