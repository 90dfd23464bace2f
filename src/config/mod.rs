//! The configuration file as typed, checked values. `docs/configuration.md` describes every key.

mod ais;
mod channel;
mod cigi;
mod document;
pub mod entity_type;
mod layer;
mod link;
mod notice;
mod process;
mod projector;
mod scenery;
mod sea;
mod sensor;
mod start;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod transport;
mod view;
mod weather;

pub use ais::AisConfig;
pub use channel::{BudgetConfig, DisplayConfig, Output, Quality, RenderConfig, Route, SignalRange};
pub use cigi::{CigiConfig, ComponentRule};
pub use document::TomlNode;
pub use layer::{Layer, LayerKind, VISIBILITY_RANGE_M};
pub use link::{LinkConfig, MAX_LINKS, NmeaAltitude, Protocol, ProtocolOptions};
pub use notice::{NoticeConfig, TestPattern};
pub use process::{ControlConfig, LogConfig};
pub use projector::{DEFAULT_GAMMA, ProjectorConfig, Warp};
pub use scenery::{MANIFEST_FILE, SceneryConfig};
pub use sea::{SeaConfig, SurfOrder, TIDE_RANGE_M, WaterConstituents};
pub use sensor::{Sensor, SensorParameter, TONES, Tone};
pub use start::{ALTITUDE_RANGE_M, ClockSource, DEFAULT_UNIX_S, StartConfig, Viewpoint, YEAR_RANGE};
pub use table::Table;
pub use text::{decode_text, read_bytes, read_text};
pub use transport::{Rs485, Serial, TcpListen, Transport, Udp};
pub use view::{Eyepoint, MAX_VIEWS, ViewConfig};
pub use weather::{SkyConfig, WIND_RANGE_MPS, WeatherConfig};

use std::{fmt, path::Path};

/// What is wrong with a file that a user wrote, and where.
#[derive(Debug, thiserror::Error)]
#[error("{origin}: {message}")]
pub struct ConfigError {
    origin: String,
    message: String,
}

impl ConfigError {
    pub fn new(origin: impl fmt::Display, message: impl Into<String>) -> Self {
        Self { origin: origin.to_string(), message: message.into() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Config {
    pub display: DisplayConfig,
    /// The main view is first.
    pub views: Vec<ViewConfig>,
    pub projector: ProjectorConfig,
    pub start: StartConfig,
    pub scenery: SceneryConfig,
    /// The sceneries that a CIGI host can ask for, each with its number.
    pub databases: Vec<(i8, SceneryConfig)>,
    pub clock: ClockSource,
    pub weather: WeatherConfig,
    pub sky: SkyConfig,
    pub sea: SeaConfig,
    pub water: WaterConstituents,
    pub render: RenderConfig,
    pub budget: BudgetConfig,
    pub notice: NoticeConfig,
    pub log: LogConfig,
    pub control: ControlConfig,
    pub links: Vec<LinkConfig>,
    pub cigi: CigiConfig,
    pub ais: AisConfig,
}

impl Config {
    /// Reads `file`, if any, and applies each `table.key=value` of `overrides` on top.
    pub fn load(file: Option<&Path>, overrides: &[impl AsRef<str>]) -> Result<Self, ConfigError> {
        let mut document = file.map_or_else(|| Ok(TomlNode::empty()), TomlNode::load)?;
        for assignment in overrides {
            document.set(assignment.as_ref())?;
        }
        Self::from_document(document, file.and_then(Path::parent).unwrap_or(Path::new("")))
    }

    /// Relative paths in `document` start from `folder`.
    fn from_document(document: TomlNode, folder: &Path) -> Result<Self, ConfigError> {
        Table::read_root(document, |root| {
            let links = link::read_all(root)?;
            let scenery = root.table("scenery", |table| SceneryConfig::read(table, folder))?;
            Ok(Self {
                display: root.table("display", DisplayConfig::read)?,
                views: ViewConfig::read_all(root)?,
                projector: root.table("projector", |table| ProjectorConfig::read(table, folder))?,
                start: root.table("start", |table| StartConfig::read(table, &scenery))?,
                scenery,
                weather: root.table("weather", WeatherConfig::read)?,
                sky: root.table("sky", |table| SkyConfig::read(table, folder))?,
                sea: root.table("sea", SeaConfig::read)?,
                water: root.table("water", WaterConstituents::read)?,
                render: root.table("render", RenderConfig::read)?,
                budget: root.table("budget", BudgetConfig::read)?,
                notice: root.table("notice", NoticeConfig::read)?,
                log: root.table("log", |table| LogConfig::read(table, folder))?,
                control: root.table("control", |table| ControlConfig::read(table, folder))?,
                databases: scenery::read_databases(root, folder)?,
                clock: root.table("clock", |table| ClockSource::read(table, &links))?,
                cigi: root.table("cigi", CigiConfig::read)?,
                ais: root.table("ais", AisConfig::read)?,
                links,
            })
        })
    }

    /// Whether a display and passes made for `other` would serve this configuration too.
    pub fn can_reuse_graphics_of(&self, other: &Self) -> bool {
        let Self { weather, notice, log, control, links, cigi, ais, clock, databases, .. } = other.clone();
        Self { weather, notice, log, control, links, cigi, ais, clock, databases, ..self.clone() } == *other
    }

    /// The defaults with `overrides` applied.
    #[cfg(test)]
    pub fn with(overrides: &[&str]) -> Self {
        Self::load(None, overrides).unwrap()
    }
}
