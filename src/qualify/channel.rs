//! The display channel under test, and the configurations that the checks derive from it.

use super::view_geometry::ViewGeometry;
use crate::{
    config::{Config, Output, Sensor, ViewConfig},
    runtime::Failure,
};

pub struct Channel {
    /// As the user gave it.
    pub config: Config,
    /// The main view alone and offscreen, before any camera defect, mirror, rotation or projector's warp.
    pub main_view: Config,
    pub geometry: ViewGeometry,
}

impl Channel {
    pub fn new(config: Config) -> Result<Self, Failure> {
        let display = &config.display;
        let [[left, top], [right, bottom]] =
            config.views[0].corners(display.upright_size([display.width, display.height]));
        let mut main_view = Config { projector: Config::load(None, &[""; 0])?.projector, ..config.clone() };
        main_view.display.width = right - left;
        main_view.display.height = bottom - top;
        main_view.display.quarter_turns = 0;
        main_view.display.output = Output::Offscreen;
        main_view.views = vec![ViewConfig {
            rectangle: [0.0, 0.0, 1.0, 1.0],
            mirrored: [false; 2],
            sensor: Sensor::neutral(),
            entity: 0,
            eyepoint: None,
            binoculars: false,
            shown: true,
            ..config.views[0]
        }];
        let geometry = ViewGeometry::new(&main_view.views[0], [right - left, bottom - top]);
        Ok(Self { config, main_view, geometry })
    }
}

/// Keeps the display, views and budget of `config`. The world and the links are the defaults, overridden by `settings`.
pub fn with_world(config: &Config, settings: &str) -> Result<Config, Failure> {
    let Config { display, views, projector, render, budget, control, .. } = config.clone();
    let world = Config::load(None, &settings.split_whitespace().collect::<Vec<_>>())?;
    Ok(Config { display, views, projector, render, budget, control, ..world })
}
