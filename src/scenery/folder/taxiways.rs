//! The manifest's `[[taxiway]]` tables.

use super::{Result, position::read_position};
use crate::{
    config::Table,
    scenery::{
        map::LocalMap,
        runway::{Taxiway, taxiway_light},
    },
};

pub const MAX_TAXIWAYS: usize = 256;
const MAX_POINTS: usize = 256;
const MAX_LENGTH_M: f64 = 6000.0;

/// `map` is that of the land, without which there is nothing to lay a taxiway on.
pub fn read(table: &mut Table, map: Option<LocalMap>) -> Result<Taxiway> {
    let width_m = table.number("width_m", 5.0..=60.0)?.unwrap_or(23.0);
    let is_lit = table.flag("lit")?.unwrap_or(true);
    let is_name = |text: &str| {
        (1..=3).contains(&text.len()) && text.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit())
    };
    let name =
        table.parsed("name", "one to three capitals or digits", |text| is_name(text).then(|| text.to_string()))?;
    let map = map.ok_or_else(|| table.error("line", "needs land to lie on; give [[elevation]] or [baked]"))?;
    let line_m = table.tables("line", MAX_POINTS, |point| {
        map.locate(read_position(point)?).ok_or_else(|| point.error("lat_deg", "is far from the land"))
    })?;
    table.refuse_unknown_keys()?;
    let length_m: f64 = line_m.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
    if !(1.0..=MAX_LENGTH_M).contains(&length_m) {
        return Err(table.error("line", format!("is {length_m:.0} m long; it must be from 1 to {MAX_LENGTH_M}")));
    }
    Ok(Taxiway { line_m, width_m, name: name.unwrap_or_default(), edge_light: is_lit.then(taxiway_light) })
}
