//! What a view is drawn from.

use super::camera::Camera;
use crate::{
    air::{Air, Daylight},
    sea::{LocalWavePlane, SeaSurface, optics::WaterColours},
    world::{FrameConditions, ViewEffects, WorldState},
};
use glam::Vec3;

/// All that one view shows in one frame.
#[derive(Clone, Copy)]
pub struct ViewScene<'a> {
    pub state: WorldState<'a>,
    pub conditions: &'a FrameConditions,
    pub camera: &'a Camera,
    pub sea: &'a SeaSurface,
    pub water_colours: WaterColours,
    pub wave_plane: LocalWavePlane,
    pub air: &'a Air,
    /// The view's index in the configuration.
    pub view: usize,
    pub effects: ViewEffects,
    /// Nothing may be taken over from earlier frames.
    pub stands_alone: bool,
}

/// A sun or moon that gives less than this share of the sky's light makes no visible difference.
const MIN_KEY_SHARE: f32 = 0.001;

impl ViewScene<'_> {
    /// Whether the sun or the moon shines on anything up to a height above the sea.
    ///
    /// `air.at_sea` cannot answer this even for sea level. Its diffuse light includes lightning and the glow of
    /// separate clouds, so a flash would switch the key light off.
    pub fn has_key_at(&self, height_m: f32) -> bool {
        let daylight = Daylight::new(&self.air.sky, &self.air.haze, height_m.into(), 0.0);
        daylight.key_lx.element_sum() > MIN_KEY_SHARE * daylight.diffuse_lx.element_sum()
    }

    pub fn has_fog_banks(&self) -> bool {
        !self.air.weather.banks.is_empty()
    }

    /// The haze's mean extinction between the eye and a point.
    pub fn halvings_per_m(&self, position_m: Vec3) -> f32 {
        self.air.haze.halvings_per_m(self.camera.height_m, self.camera.height_of_m(position_m).into()) as f32
    }
}
