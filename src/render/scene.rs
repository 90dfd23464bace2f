//! What a view is drawn from, and the passes that its time is reported in.

use super::Camera;
use crate::{
    air::Air,
    sea::{Patch, Waters, optics::WaterColours},
    world::{self, Finish, Moment},
};
use glam::Vec3;

/// All that one view shows in one frame.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub now: world::Instant<'a>,
    pub moment: &'a Moment,
    pub camera: &'a Camera,
    pub waters: &'a Waters,
    pub water_colours: WaterColours,
    pub patch: Patch,
    pub air: &'a Air,
    /// Its place among the views.
    pub view: usize,
    pub finish: Finish,
}

impl Scene<'_> {
    /// On the way from the eye to a point.
    pub fn halvings_per_m(&self, position_m: Vec3) -> f32 {
        self.air.haze.halvings_per_m(self.camera.height_m, self.camera.height_of_m(position_m).into()) as f32
    }
}

/// The spans that the GPU's time is reported in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Pass {
    WaterUpload,
    Clouds,
    Sky,
    Shadow,
    Opaque,
    WaterMirror,
    WaterWakes,
    WaterSurface,
    WaterCompose,
    Veil,
    Translucent,
    LightPoints,
    Precipitation,
    Bloom,
    Output,
    Camera,
    Projector,
    ReadBack,
}

impl Pass {
    pub fn is_water(self) -> bool {
        matches!(
            self,
            Self::WaterUpload | Self::WaterMirror | Self::WaterWakes | Self::WaterSurface | Self::WaterCompose
        )
    }
}
