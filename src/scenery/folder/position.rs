//! The keys that say where something is, which several of the manifest's tables share.

use super::Result;
use crate::{config::Table, geo::Geodetic, scenery::Scenery};

/// Reads a position at sea level. Call it last, because it refuses the keys that have not been asked for yet.
pub fn read_position(table: &mut Table) -> Result<Geodetic> {
    let lat_deg = table.number("lat_deg", -90.0..=90.0)?;
    let lon_deg = table.number("lon_deg", -180.0..=180.0)?;
    Ok(Geodetic {
        lat_deg: table.required("lat_deg", lat_deg)?,
        lon_deg: table.required("lon_deg", lon_deg)?,
        alt_m: 0.0,
    })
}

/// Reads a position at `alt_m`, or else on the land or the still sea. Like `read_position`, it must come last.
pub fn read_position_and_altitude(table: &mut Table, scenery: &Scenery) -> Result<Geodetic> {
    let alt_m = table.number("alt_m", -500.0..=9000.0)?;
    let position = read_position(table)?;
    Ok(Geodetic { alt_m: alt_m.unwrap_or_else(|| scenery.footing_m(position)), ..position })
}
