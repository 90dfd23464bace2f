//! Ways to break the product on purpose, named by `OFFING_DRILL`, to show that the checks can fail.
//! They change what is drawn, and never what a check expects.

use super::{props::Prop, test_scene::TestScene, view_geometry::ViewGeometry};
use crate::{
    config::{Config, ConfigError, SensorParameter},
    scenery::{Scenery, Shading, lights::Circuit},
};
use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fault {
    WideView,
    SoftFocus,
    Glare,
    ThickHaze,
    RaisedEye,
    CalmerSea,
    SwappedSidelights,
    SeeThrough,
    SlowClock,
    StaleDepth,
    Jagged,
    WhiteLights,
}

impl Fault {
    pub fn from_environment() -> Result<Option<Self>, ConfigError> {
        let parse = |name: String| {
            Self::from_str(&name, false)
                .map_err(|_| ConfigError::new("OFFING_DRILL", format!("{name:?} is not one of qualify's drills")))
        };
        std::env::var("OFFING_DRILL").ok().filter(|name| !name.is_empty()).map(parse).transpose()
    }

    pub fn apply_to_config(self, config: &mut Config) {
        let view = &mut config.views[0];
        match self {
            Self::WideView => {
                view.fov_deg *= 1.06;
                view.edges_deg = view.edges_deg.map(|edges_deg| edges_deg.map(|edge_deg| 1.06 * edge_deg));
            }
            Self::SoftFocus => view.sensor[SensorParameter::Focus] = 0.2,
            Self::Glare => view.sensor[SensorParameter::Glare] = 0.4,
            Self::ThickHaze => config.weather.visibility_m *= 0.4,
            Self::RaisedEye => config.start.alt_m *= 1.3,
            Self::CalmerSea => config.sea.state = config.sea.state.map(|state| state - 1),
            Self::Jagged => config.render.antialias = false,
            Self::SwappedSidelights | Self::SeeThrough | Self::SlowClock | Self::StaleDepth | Self::WhiteLights => {}
        }
    }

    pub fn apply_to_scenery(self, scenery: &mut Scenery) {
        for model in &mut scenery.models {
            if self == Self::SwappedSidelights {
                let mut sidelights = model.lights.iter_mut().filter(|light| light.circuit == Circuit::Position);
                if let (Some(port), Some(starboard)) = (sidelights.next(), sidelights.next()) {
                    std::mem::swap(&mut port.intensity_cd, &mut starboard.intensity_cd);
                }
            }
            for light in model.lights.iter_mut().filter(|_| self == Self::WhiteLights) {
                light.intensity_cd = glam::Vec3::splat(crate::air::luminance(light.intensity_cd));
            }
            if self == Self::SeeThrough {
                let lods = model.parts.iter_mut().flat_map(|part| &mut part.lods);
                for batch in lods.flat_map(|lod| &mut lod.batches) {
                    batch.shading = Shading::Translucent(0);
                }
            }
        }
    }

    /// The scene to draw in place of `scene` when the view has moved from `last` to `now`, if the fault changes it.
    ///
    /// `stale-depth` leaves the cards on the pixels that they had in the last frame. The lights then meet the depth
    /// that they would on a GPU that culls them before this frame's depth is drawn.
    pub fn apply_to_motion(self, scene: &TestScene, last: &ViewGeometry, now: &ViewGeometry) -> Option<TestScene> {
        let mut scene = (self == Self::StaleDepth).then(|| scene.clone())?;
        for prop in &mut scene.props {
            if let Prop::Card { corners_m, .. } = prop {
                *corners_m = corners_m.map(|corner_m| now.point_m(last.pixel(corner_m), corner_m.distance(last.eye_m)));
            }
        }
        Some(scene)
    }

    pub fn clock_rate(self) -> f64 {
        if self == Self::SlowClock { 0.7 } else { 1.0 }
    }
}
