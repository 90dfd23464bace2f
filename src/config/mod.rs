//! The configuration file as typed, checked values. `docs/configuration.md` describes every key.

mod channel;
mod document;
mod environment;
mod layer;
mod link;
mod notice;
mod process;
mod projector;
mod sea;
mod sensor;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod transport;
mod view;
mod weather;

pub use channel::{Budget, Display, Output, Quality, Render, Route};
pub use document::Node;
pub use environment::{ALTITUDE_RANGE_M, Clock, Scenery, Start, YEAR_RANGE};
pub use layer::{Layer, Matter};
pub use link::{Link, MAX_LINKS, NmeaAltitude, Protocol, ProtocolOptions};
pub use notice::{Notice, Pattern};
pub use process::{Control, Log};
pub use projector::{Projector, USUAL_GAMMA, Warp};
pub use sea::{Constituents, Sea, SurfOrder, TIDE_RANGE_M};
pub use sensor::{Knob, Sensor, TONES, Tone};
pub use table::Table;
pub use text::{read_bytes, read_text};
pub use transport::{Serial, Transport, Udp};
pub use view::{MAX_VIEWS, View};
pub use weather::{Sky, VISIBILITY_RANGE_M, WIND_RANGE_MPS, Weather};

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
    pub display: Display,
    /// The main one first.
    pub views: Vec<View>,
    pub projector: Projector,
    pub start: Start,
    pub scenery: Scenery,
    pub databases: Vec<(i8, Scenery)>,
    pub clock: Clock,
    pub weather: Weather,
    pub sky: Sky,
    pub sea: Sea,
    pub water: Constituents,
    pub render: Render,
    pub budget: Budget,
    pub notice: Notice,
    pub log: Log,
    pub control: Control,
    pub links: Vec<Link>,
}

impl Config {
    /// Reads `file`, if any, and applies each `table.key=value` of `overrides` on top.
    pub fn load(file: Option<&Path>, overrides: &[impl AsRef<str>]) -> Result<Self, ConfigError> {
        let mut document = file.map_or_else(|| Ok(Node::empty()), Node::load)?;
        for assignment in overrides {
            document.set(assignment.as_ref())?;
        }
        Self::from_document(document, file.and_then(Path::parent).unwrap_or(Path::new("")))
    }

    /// Relative paths in `document` start from `folder`.
    fn from_document(document: Node, folder: &Path) -> Result<Self, ConfigError> {
        Table::read_root(document, |root| {
            let links = link::read_all(root)?;
            Ok(Self {
                display: root.table("display", Display::read)?,
                views: View::read_all(root)?,
                projector: root.table("projector", |table| Projector::read(table, folder))?,
                start: root.table("start", Start::read)?,
                scenery: root.table("scenery", |table| Scenery::read(table, folder))?,
                weather: root.table("weather", Weather::read)?,
                sky: root.table("sky", |table| Sky::read(table, folder))?,
                sea: root.table("sea", Sea::read)?,
                water: root.table("water", Constituents::read)?,
                render: root.table("render", Render::read)?,
                budget: root.table("budget", Budget::read)?,
                notice: root.table("notice", Notice::read)?,
                log: root.table("log", |table| Log::read(table, folder))?,
                control: root.table("control", |table| Control::read(table, folder))?,
                databases: environment::read_databases(root, folder)?,
                clock: root.table("clock", |table| Clock::read(table, &links))?,
                links,
            })
        })
    }

    /// Whether a display and passes made for `other` would serve this too.
    pub fn draws_like(&self, other: &Self) -> bool {
        let Self { weather, notice, log, control, links, clock, databases, .. } = other.clone();
        Self { weather, notice, log, control, links, clock, databases, ..self.clone() } == *other
    }

    /// The defaults with `overrides` applied.
    #[cfg(test)]
    pub fn with(overrides: &[&str]) -> Self {
        Self::load(None, overrides).unwrap()
    }
}
