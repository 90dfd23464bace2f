//! A user's scenery: a folder with the manifest `scenery.toml`. `docs/scenery.md` describes every key.

mod areas;
mod grids;
mod ground_images;
mod lights;
mod models;
mod position;
mod runways;
mod simplify;
mod terrain;

use super::{
    Place, Scenery,
    lights::NavStatus,
    seamarks::{Buoy, IalaRegion},
};
use crate::config::{ConfigError, Table, TomlNode};
use position::{read_position, read_position_and_altitude};
use runways::RunwayPlan;
use std::path::Path;
use terrain::Terrain;

type Result<T> = std::result::Result<T, ConfigError>;

const MAX_OBJECTS: usize = 20_000;

pub fn load(scenery: &mut Scenery, folder: &Path) -> Result<()> {
    Table::read_root(TomlNode::load(&folder.join("scenery.toml"))?, |root| {
        // A misspelt table is reported before anything large is loaded.
        root.allow_only(&[
            "format",
            "buoyage",
            "elevation",
            "ground_image",
            "water",
            "dry",
            "runway",
            "model",
            "entity",
            "place",
            "buoy",
            "light",
        ])?;
        if root.integer("format", 1..=u32::MAX)?.is_some_and(|format| format > 1) {
            return Err(root.error("format", "is that of a later offing; this one reads format 1"));
        }
        let region = root.choice("buoyage", &[("A", IalaRegion::A), ("B", IalaRegion::B)])?.unwrap_or(IalaRegion::A);
        scenery.buoyage = region;
        let terrain = Terrain::read(root, folder)?;
        let runways = root.tables("runway", 64, RunwayPlan::read)?;
        let terrain =
            terrain.or_else(|| runways.iter().find_map(RunwayPlan::sunken_threshold).and_then(Terrain::plain));
        let runways = runways.into_iter().map(|runway| runway.place(terrain.as_ref())).collect::<Result<Vec<_>>>()?;
        if let Some(terrain) = terrain {
            terrain.add_to(scenery, runways.iter().map(|(runway, _)| runway.strip()).collect())?;
        }
        runways.iter().for_each(|(runway, map)| runway.add_to(scenery, map));

        let mut library = models::ModelLibrary::default();
        root.tables("model", 1024, |table| library.read(table, folder, scenery))?;
        root.tables("entity", 4096, |table| {
            let entity_type = table.integer("type", 1..=u16::MAX.into())?;
            let model = library.find(table, scenery)?;
            scenery.entity_types.insert(table.required("type", entity_type)? as u16, table.required("model", model)?);
            Ok(())
        })?;
        root.tables("place", MAX_OBJECTS, |table| {
            let model = library.find(table, scenery)?;
            let heading_deg = table.number("heading_deg", -360.0..=360.0)?.unwrap_or(0.0);
            let status = table.choice("status", &NavStatus::NAMES)?;
            let afloat = table.flag("afloat")?.unwrap_or(false);
            let position = read_position_and_altitude(table, scenery)?;
            let object = scenery.add_static(table.required("model", model)?, Place::new(position, heading_deg));
            object.status = status.unwrap_or(NavStatus::Moored);
            object.afloat = afloat;
            Ok(())
        })?;
        root.tables("buoy", MAX_OBJECTS, |table| {
            let kind = table.choice("kind", &Buoy::NAMES)?;
            let character = lights::read_character(table)?;
            scenery.add_buoy(Place::new(read_position(table)?, 0.0), table.required("kind", kind)?, region, character);
            Ok(())
        })?;
        root.tables("light", MAX_OBJECTS, |table| lights::read_fixed(table, scenery)).map(drop)
    })
}
