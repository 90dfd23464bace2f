//! A model instance, placed in the eye's space.

use crate::{
    render::camera::Camera,
    scenery::{Bounds, Motion, Part},
    world::ModelInstance,
};
use glam::{Affine3A, DVec3, Vec3};

/// An eye this near a cabin counts as inside it, since the view's near plane would cut its walls.
const CABIN_MARGIN_M: f32 = 0.3;
/// A pilot sees through a propeller or a rotor that turns this fast, whereas frames would catch its blades at random.
const MIN_BLURRED_RAD_PER_S: f32 = 20.0;

pub struct PosedInstance<'a> {
    pub instance: ModelInstance<'a>,
    /// The transform from the model's axes to the eye's space.
    pub to_eye: Affine3A,
    /// These hold all its parts, however their joints turn.
    pub bounds: Bounds,
}

impl<'a> PosedInstance<'a> {
    pub fn new(instance: ModelInstance<'a>, camera: &Camera) -> Self {
        let to_eye = camera.place(&instance.place);
        let model = instance.model;
        let swing = |part: &Part| {
            if matches!(part.motion, Motion::Jointed { .. }) { part.bounds.size().max_element() } else { 0.0 }
        };
        let shift_m = instance.joints.iter().map(|joint| DVec3::from(joint.offset_m).length() as f32).sum::<f32>();
        let bounds = if model.bounds.is_empty() {
            Bounds::EMPTY
        } else if !model.animations.nodes.is_empty() {
            let parts = instance.parts(to_eye).filter(|(part, _)| !part.bounds.is_empty());
            parts.map(|(part, to_eye)| part.bounds.transformed(&to_eye)).fold(Bounds::EMPTY, Bounds::union)
        } else {
            let max_swing_m = model.parts.iter().map(swing).fold(0.0, f32::max);
            model.bounds.transformed(&to_eye).expanded(0.5 * max_swing_m + shift_m)
        };
        Self { instance, to_eye, bounds }
    }

    pub fn parts(&self) -> impl Iterator<Item = (&'a Part, Affine3A)> {
        let holds_eye = |part: &Part| {
            let eye_m = self.to_eye.inverse().transform_point3(Vec3::ZERO);
            let room = part.bounds.expanded(CABIN_MARGIN_M);
            eye_m.cmpge(room.min).all() && eye_m.cmple(room.max).all()
        };
        let is_inside = self.instance.model.parts.iter().any(|part| part.motion == Motion::Cabin && holds_eye(part));
        self.instance.parts(self.to_eye).filter(move |(part, _)| match part.motion {
            Motion::Cabin => !is_inside,
            Motion::Jointed { spin, .. } => !is_inside || spin.length() < MIN_BLURRED_RAD_PER_S,
            _ => true,
        })
    }
}
