//! How a model's file is turned, scaled and moved into a model's axes.

use glam::{Affine3A, Mat3, Vec3};
use std::ops::RangeInclusive;

pub const SCALE_RANGE: RangeInclusive<f64> = 1e-5..=1e4;
pub const AXES: [(&str, Vec3); 9] = [
    ("+x", Vec3::X),
    ("-x", Vec3::NEG_X),
    ("+y", Vec3::Y),
    ("-y", Vec3::NEG_Y),
    ("+z", Vec3::Z),
    ("-z", Vec3::NEG_Z),
    ("x", Vec3::X),
    ("y", Vec3::Y),
    ("z", Vec3::Z),
];

#[derive(Clone, Copy)]
pub struct ModelAxes {
    /// These two are in the file's axes.
    pub forward: Vec3,
    pub up: Vec3,
    /// The metres in one of the file's units.
    pub scale: f32,
    /// It is in the model's axes.
    pub offset_m: Vec3,
}

impl Default for ModelAxes {
    /// This is glTF's own convention.
    fn default() -> Self {
        Self { forward: Vec3::Z, up: Vec3::Y, scale: 1.0, offset_m: Vec3::ZERO }
    }
}

impl ModelAxes {
    /// Is `None` if forward and up lie along one axis.
    pub fn to_model(self) -> Option<Affine3A> {
        let Self { forward, up, scale, offset_m } = self;
        let turn = Mat3::from_cols(forward, up.cross(forward), up).transpose();
        (forward.dot(up) == 0.0).then(|| Affine3A::from_mat3_translation(turn * scale, offset_m))
    }
}
