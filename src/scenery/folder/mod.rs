//! A user's scenery: a folder with the manifest `scenery.toml`. `docs/scenery.md` describes every key.

mod areas;
mod baked_land;
pub mod grids;
pub mod ground_images;
mod lights;
mod marks;
mod models;
mod position;
mod runways;
mod simplify;
mod taxiways;
mod terrain;

use super::{Place, Scenery, Town, lights::NavStatus, runway, seamarks::IalaRegion};
use crate::{
    air::MAX_GLOWS,
    config::{ConfigError, MANIFEST_FILE, Table, TomlNode, Viewpoint},
};
use position::{read_position, read_position_and_altitude};
use std::path::Path;

type Result<T> = std::result::Result<T, ConfigError>;

pub const MAX_OBJECTS: usize = 20_000;
pub const MAX_RUNWAYS: usize = 64;

fn read_town(table: &mut Table) -> Result<Town> {
    let radius_m = table.number("radius_m", Town::RADIUS_M)?;
    let population = table.number("population", 1.0..=Town::MAX_POPULATION)?;
    Ok(Town {
        position: read_position(table)?,
        radius_m: table.required("radius_m", radius_m)? as f32,
        population: table.required("population", population)? as f32,
    })
}

pub fn load(scenery: &mut Scenery, folder: &Path, memory_mib: u32) -> Result<()> {
    Table::read_root(TomlNode::load(&folder.join(MANIFEST_FILE))?, |root| {
        // A misspelt table is reported before anything large is loaded.
        root.allow_only(&[
            "format",
            "buoyage",
            "credits",
            "start",
            "baked",
            "elevation",
            "ground_image",
            "water",
            "dry",
            "runway",
            "taxiway",
            "model",
            "entity",
            "place",
            "buoy",
            "beacon",
            "light",
            "town",
        ])?;
        if root.integer("format", 1..=u32::MAX)?.is_some_and(|format| format > 1) {
            return Err(root.error("format", "is that of a later offing; this one reads format 1"));
        }
        let region = root.choice("buoyage", &[("A", IalaRegion::A), ("B", IalaRegion::B)])?.unwrap_or(IalaRegion::A);
        scenery.buoyage = region;
        scenery.credits =
            root.parsed_list("credits", "a list of texts", |text| Some(text.to_string()))?.unwrap_or_default();
        Viewpoint::read_suggested(root)?;
        let runways = match root.has("baked") {
            true => baked_land::read(root, folder, memory_mib, scenery)?,
            false => terrain::read_with_runways(root, folder, scenery)?,
        };
        runways.iter().for_each(|(runway, map)| runway.add_to(scenery, map));
        let map = scenery.land.as_ref().map(|land| land.map);
        let taxiways = root.tables("taxiway", taxiways::MAX_TAXIWAYS, |table| taxiways::read(table, map))?;
        let runways: Vec<_> = runways.into_iter().map(|(runway, _)| runway).collect();
        runway::add_surroundings(scenery, &runways, &taxiways);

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
        scenery.towns = root.tables("town", MAX_GLOWS, read_town)?;
        root.tables("buoy", MAX_OBJECTS, |table| marks::read_buoy(table, scenery))?;
        root.tables("beacon", MAX_OBJECTS, |table| marks::read_beacon(table, scenery))?;
        root.tables("light", MAX_OBJECTS, |table| lights::read_fixed(table, scenery)).map(drop)
    })
}
