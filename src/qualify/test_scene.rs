//! A scene that a check measures: props on a calm, clear, open sea, and the view of them.

use super::{
    channel::with_world,
    props::{Prop, build_scenery},
    view_geometry::{SITE, ViewGeometry},
};
use crate::{
    config::Config,
    runtime::Failure,
    scenery::{Scenery, lights::Circuit},
};

/// The sun is low, and behind an eye that looks north.
pub const DAY: &str = "start.time=2025-12-21T12:00:00Z";
/// There is no moon.
pub const NIGHT: &str = "start.time=2025-10-21T00:00:00Z";
pub const CALM: &str =
    "scenery.name=open-sea weather.visibility_m=500000 weather.wind_mps=0 weather.cloud_cover=0 sky.star_brightness=0";

#[derive(Clone)]
pub struct TestScene {
    pub caption: String,
    /// Configuration overrides, separated by spaces.
    pub settings: String,
    pub view: ViewGeometry,
    pub props: Vec<Prop>,
    /// Only the lights on these circuits are lit.
    pub circuits: &'static [Circuit],
}

impl TestScene {
    pub fn new(
        caption: impl Into<String>,
        settings: impl Into<String>,
        view: ViewGeometry,
        props: impl IntoIterator<Item = Prop>,
    ) -> Self {
        Self {
            caption: caption.into(),
            settings: settings.into(),
            view,
            props: props.into_iter().collect(),
            circuits: &[Circuit::Marks, Circuit::Strobes],
        }
    }

    pub fn config(&self, base: &Config) -> Result<Config, Failure> {
        let config = with_world(base, &format!("{CALM} {}", self.settings))?;
        Ok(Config { start: self.view.start(config.start.unix_s), ..config })
    }

    pub fn scenery(&self) -> Scenery {
        build_scenery(SITE, &self.props, self.circuits)
    }
}
