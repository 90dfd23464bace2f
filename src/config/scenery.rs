//! The scenery that is loaded at the start, and those that a host can ask for.

use super::{
    ConfigError, Table, TomlNode,
    start::{DEFAULT_LAT_DEG, DEFAULT_LON_DEG, Viewpoint},
};
use std::path::{Path, PathBuf};

pub const MANIFEST_FILE: &str = "scenery.toml";
const DEFAULT_MEMORY_MIB: u32 = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum SceneryConfig {
    OpenSea,
    /// The built-in harbour, with the origin of its map.
    Harbour {
        lat_deg: f64,
        lon_deg: f64,
    },
    Folder {
        path: PathBuf,
        /// The memory that its baked tiles may take.
        memory_mib: u32,
    },
}

impl SceneryConfig {
    pub fn of_folder(path: &Path) -> Self {
        Self::Folder { path: path.into(), memory_mib: DEFAULT_MEMORY_MIB }
    }

    /// Where a folder's manifest suggests starting. What is wrong with a manifest is reported when it is loaded.
    pub(super) fn suggested_start(&self) -> Option<Viewpoint> {
        let Self::Folder { path, .. } = self else { return None };
        let mut start = None;
        let _ = Table::read_root(TomlNode::load(&path.join(MANIFEST_FILE)).ok()?, |root| {
            Viewpoint::read_suggested(root).map(|suggested| start = suggested)
        });
        start
    }

    pub(super) fn read(table: &mut Table, folder: &Path) -> Result<Self, ConfigError> {
        let name = table.text("name")?.unwrap_or_else(|| "harbour".into());
        let lat_deg = table.number("origin_lat_deg", -89.0..=89.0)?.unwrap_or(DEFAULT_LAT_DEG);
        let lon_deg = table.number("origin_lon_deg", -180.0..=180.0)?.unwrap_or(DEFAULT_LON_DEG);
        let memory_mib = table.integer("memory_mib", 32..=4096)?.unwrap_or(DEFAULT_MEMORY_MIB);
        match (name.to_lowercase().as_str(), table.path("name", folder)?) {
            ("open-sea", _) => Ok(Self::OpenSea),
            ("harbour", _) => Ok(Self::Harbour { lat_deg, lon_deg }),
            (_, Some(path)) if path.is_dir() => Ok(Self::Folder { path, memory_mib }),
            (_, path) => {
                let path = path.unwrap_or_default();
                Err(table.error(
                    "name",
                    format!("must be open-sea, harbour or a folder; there is no folder {}", path.display()),
                ))
            }
        }
    }
}

/// The sceneries that a CIGI host can ask for, by number.
pub(super) fn read_databases(root: &mut Table, folder: &Path) -> Result<Vec<(i8, SceneryConfig)>, ConfigError> {
    let mut numbers = Vec::new();
    root.tables("database", 127, |table| {
        let number = table.integer("number", 1..=127)?;
        let scenery = SceneryConfig::read(table, folder)?;
        let number = table.required("number", number)? as i8;
        if numbers.contains(&number) {
            return Err(table.error("number", format!("{number} belongs to an earlier database")));
        }
        numbers.push(number);
        Ok((number, scenery))
    })
}
