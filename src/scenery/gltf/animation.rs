//! Reads the animations that move nodes. One that cannot be read is left out and named, as the model is of use without.

use super::{
    accessor::Elements,
    file::{GltfFile, item},
    schema::{Animation, AnimationSampler},
};
use crate::scenery::{
    MAX_ANIMATIONS,
    animation::{Channel, Interpolation, Property},
};
use std::collections::BTreeMap;

const MAX_KEY_VALUES: usize = 1 << 21;

#[derive(Default)]
pub struct FileAnimations {
    /// The channels that move each node.
    pub channels: BTreeMap<usize, Vec<Channel>>,
    pub durations_s: Vec<f32>,
    key_values: usize,
}

impl FileAnimations {
    pub fn read(file: &GltfFile) -> Self {
        let mut animations = Self::default();
        if file.root.animations.len() > MAX_ANIMATIONS {
            file.ignore(format!("animations after the first {MAX_ANIMATIONS}"));
        }
        for (number, animation) in file.root.animations.iter().enumerate().take(MAX_ANIMATIONS) {
            let channels = animations.read_channels(file, number, animation).unwrap_or_else(|cause| {
                file.ignore(format!("animation {number}, which {cause}"));
                Vec::new()
            });
            let ends_s = channels.iter().filter_map(|(_, channel)| channel.times_s.last().copied());
            animations.durations_s.push(ends_s.fold(0.0, f32::max));
            for (node, channel) in channels {
                animations.channels.entry(node).or_default().push(channel);
            }
        }
        animations
    }

    fn read_channels(
        &mut self,
        file: &GltfFile,
        number: usize,
        animation: &Animation,
    ) -> Result<Vec<(usize, Channel)>, String> {
        let mut channels = Vec::new();
        for channel in &animation.channels {
            let (node, property) = match (channel.target.node, channel.target.path.as_str()) {
                (Some(node), "translation") => (node, Property::Translation),
                (Some(node), "rotation") => (node, Property::Rotation),
                (Some(node), "scale") => (node, Property::Scale),
                _ => {
                    file.ignore("animations of anything but a node's translation, rotation and scale");
                    continue;
                }
            };
            item(&file.root.nodes, node, "node")?;
            let sampler = item(&animation.samplers, channel.sampler, "sampler")?;
            channels.push((node, self.read_keys(file, sampler, number, property)?));
        }
        Ok(channels)
    }

    fn read_keys(
        &mut self,
        file: &GltfFile,
        sampler: &AnimationSampler,
        animation: usize,
        property: Property,
    ) -> Result<Channel, String> {
        let (interpolation, values_per_key) = match sampler.interpolation.as_deref() {
            None | Some("LINEAR") => (Interpolation::Linear, 1),
            Some("STEP") => (Interpolation::Step, 1),
            Some("CUBICSPLINE") => (Interpolation::CubicSpline, 3),
            Some(_) => return Err("has an unknown interpolation".into()),
        };
        let times = Elements::read(file, sampler.input)?;
        let values = Elements::read(file, sampler.output)?;
        if times.count() == 0 || values.count() != values_per_key * times.count() {
            return Err("has no keys, or not as many values as times".into());
        }
        self.key_values += values.count();
        if self.key_values > MAX_KEY_VALUES {
            return Err(format!("is past the limit of {MAX_KEY_VALUES} keys in all"));
        }
        let times_s: Vec<f32> = times.iter().map(|time| time.x).collect();
        let is_sensible = |value: glam::Vec4| value.abs().cmplt(glam::Vec4::splat(1e9)).all();
        if !times_s.is_sorted() || !times.iter().chain(values.iter()).all(is_sensible) {
            return Err("has times that run backwards, or a key that is not a sensible number".into());
        }
        Ok(Channel { animation, property, interpolation, times_s, values: values.iter().collect() })
    }
}
