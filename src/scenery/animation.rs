//! Key-framed animations of a model's nodes, as glTF has them.

use glam::{Affine3A, Quat, Vec3, Vec4};

pub const MAX_ANIMATIONS: usize = 32;

#[derive(Clone, Default)]
pub struct Animations {
    pub nodes: Vec<AnimatedNode>,
    pub durations_s: Vec<f32>,
    /// Whether they all loop until a host plays them.
    pub autoplay: bool,
}

/// A node's translation, rotation and scale within its parent.
#[derive(Clone, Copy)]
pub struct NodePose {
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
}

#[derive(Clone)]
pub struct AnimatedNode {
    pub rest: NodePose,
    /// From the axes of the node's parent to the model's.
    pub parent_to_model: Affine3A,
    /// From the model's axes, in which the triangles are stored, to the node's own.
    pub model_to_node: Affine3A,
    pub channels: Vec<Channel>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Interpolation {
    Step,
    Linear,
    /// Each key has three values: the tangent that arrives, the value, and the tangent that leaves.
    CubicSpline,
}

/// How one animation changes one property of a node.
#[derive(Clone)]
pub struct Channel {
    pub animation: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// There is at least one, and they never fall.
    pub times_s: Vec<f32>,
    pub values: Vec<Vec4>,
}

impl NodePose {
    pub fn to_affine(self) -> Affine3A {
        Affine3A::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }
}

pub fn as_rotation(value: Vec4) -> Quat {
    Quat::from_vec4(value.normalize_or(Vec4::W))
}

impl Channel {
    fn at(&self, time_s: f32) -> Vec4 {
        let next = self.times_s.partition_point(|&key_s| key_s <= time_s);
        let last = next.saturating_sub(1);
        let is_cubic = self.interpolation == Interpolation::CubicSpline;
        let value = |key: usize| self.values[if is_cubic { 3 * key + 1 } else { key }];
        if next == 0 || next == self.times_s.len() || self.interpolation == Interpolation::Step {
            return value(last);
        }
        let span_s = self.times_s[next] - self.times_s[last];
        let share = (time_s - self.times_s[last]) / span_s;
        if is_cubic {
            let tangents = (1.0 - share) * self.values[3 * last + 2] - share * self.values[3 * next];
            value(last).lerp(value(next), share * share * (3.0 - 2.0 * share))
                + span_s * share * (1.0 - share) * tangents
        } else if self.property == Property::Rotation {
            as_rotation(value(last)).slerp(as_rotation(value(next)), share).into()
        } else {
            value(last).lerp(value(next), share)
        }
    }
}

impl AnimatedNode {
    /// How its triangles move, in the model's axes. `time_s` gives the time in each animation that has been played, and
    /// a later animation overrules an earlier one.
    pub fn movement(&self, time_s: impl Fn(usize) -> Option<f32>) -> Affine3A {
        let mut pose = self.rest;
        for channel in &self.channels {
            let Some(value) = time_s(channel.animation).map(|time_s| channel.at(time_s)) else { continue };
            match channel.property {
                Property::Translation => pose.translation = value.truncate(),
                Property::Rotation => pose.rotation = as_rotation(value),
                Property::Scale => pose.scale = value.truncate(),
            }
        }
        self.parent_to_model * pose.to_affine() * self.model_to_node
    }
}

impl Animations {
    /// Follows the model's triangles into other axes.
    pub fn transform(&mut self, by: &Affine3A) {
        for node in &mut self.nodes {
            node.parent_to_model = *by * node.parent_to_model;
            node.model_to_node *= by.inverse();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn channel(property: Property, interpolation: Interpolation, values: &[Vec4]) -> Channel {
        Channel { animation: 0, property, interpolation, times_s: vec![1.0, 3.0], values: values.into() }
    }

    #[test]
    fn keys_are_held_stepped_and_interpolated() {
        let along_x = |interpolation, values: &[f32]| {
            let values: Vec<Vec4> = values.iter().map(|&x| Vec4::X * x).collect();
            [0.0, 1.5, 2.0, 9.0].map(|time_s| channel(Property::Translation, interpolation, &values).at(time_s).x)
        };
        assert_eq!(along_x(Interpolation::Step, &[1.0, 27.0]), [1.0, 1.0, 1.0, 27.0]);
        assert_eq!(along_x(Interpolation::Linear, &[1.0, 27.0]), [1.0, 7.5, 14.0, 27.0]);
        // With the tangents of the cube of the time, the spline is that cube.
        assert_eq!(along_x(Interpolation::CubicSpline, &[0.0, 1.0, 3.0, 27.0, 27.0, 0.0]), [1.0, 3.375, 8.0, 27.0]);
    }

    #[test]
    fn a_rotation_turns_evenly_and_the_short_way() {
        let keys = [Vec4::W, -Vec4::from(Quat::from_rotation_z(2.0))];
        let turned = as_rotation(channel(Property::Rotation, Interpolation::Linear, &keys).at(1.5)) * Vec3::X;
        assert!((turned.y.atan2(turned.x) - 0.5).abs() < 1e-4, "{turned}");
    }
}
