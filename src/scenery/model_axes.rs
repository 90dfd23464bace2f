//! How a model's file is turned, scaled and moved into a model's axes.

use glam::{Affine3A, DVec3, Mat3, Vec3, vec3};
use std::ops::RangeInclusive;

pub const SCALE_RANGE: RangeInclusive<f64> = 1e-5..=1e4;
pub const OFFSET_RANGE_M: RangeInclusive<f64> = -5000.0..=5000.0;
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

/// Converts an offset from a host's axes (forward, right and down) to a model's (forward, to port and up).
pub fn in_model_axes(offset_m: [f64; 3]) -> Vec3 {
    DVec3::from(offset_m).as_vec3() * vec3(1.0, -1.0, -1.0)
}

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
    /// It turns a direction in the model's axes into the file's.
    pub fn to_file(self) -> Mat3 {
        Mat3::from_cols(self.forward, self.up.cross(self.forward), self.up)
    }

    /// Is `None` if forward and up lie along one axis.
    pub fn to_model(self) -> Option<Affine3A> {
        let Self { forward, up, scale, offset_m } = self;
        let turn = self.to_file().transpose();
        (forward.dot(up) == 0.0).then(|| Affine3A::from_mat3_translation(turn * scale, offset_m))
    }
}
