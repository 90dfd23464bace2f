//! The manifest's `[[water]]` and `[[dry]]` tables, which say what no grid shows or what was guessed wrongly.

use super::{
    Result,
    grids::{GridRelief, nearest},
    position::read_position,
};
use crate::{
    config::Table,
    scenery::land::{Area, AreaKind, Lake, Outline},
};
use glam::DVec2;

pub const MAX_AREAS: usize = 256;
const MAX_CORNERS: usize = 1024;
pub const LEVEL_RANGE_M: std::ops::RangeInclusive<f64> = -500.0..=9000.0;

fn read_outline(table: &mut Table, relief: &GridRelief) -> Result<Outline> {
    let corners_m = table.tables("outline", MAX_CORNERS, |corner| {
        let map_m = relief.map.locate(read_position(corner)?);
        map_m
            .filter(|map_m| map_m.length() < 2.0 * relief.side_m + relief.margin_m)
            .ok_or_else(|| corner.error("lat_deg", "is far from the grids"))
    })?;
    table.refuse_unknown_keys()?;
    let outline = Outline::new(corners_m);
    if outline.area_m2() < 1.0 {
        return Err(table.error("outline", "must have at least three corners that enclose some ground"));
    }
    Ok(outline)
}

/// Water with an outline is returned. Water that spreads from a point is put into the grid there.
pub fn read_water(table: &mut Table, relief: &mut GridRelief) -> Result<Option<Area>> {
    let level_m = table.number("level_m", LEVEL_RANGE_M)?;
    if table.has("outline") {
        let outline = read_outline(table, relief)?;
        let fetch_m = Lake::fetch_of_m(outline.area_m2());
        let kind = AreaKind::Water { level_m: table.required("level_m", level_m)?, fetch_m };
        return Ok(Some(Area { outline, kind }));
    }
    let position = read_position(table)?;
    let found = nearest(&relief.surveys, DVec2::new(position.lon_deg, position.lat_deg));
    let (index, cell) = found
        .filter(|(_, cell)| cell.outside_m == 0.0)
        .ok_or_else(|| table.error("lat_deg", "is outside the grids"))?;
    let survey = &mut relief.surveys[index];
    let ground_m = survey.grid.heights_m[cell.nearest_sample()];
    if !survey.flood(cell.nearest_sample(), level_m.map_or(ground_m, |level_m| level_m as f32)) {
        return Err(table.error("level_m", format!("is below the ground there, which lies at {ground_m:.1} m")));
    }
    Ok(None)
}

pub fn read_dry(table: &mut Table, relief: &GridRelief) -> Result<Area> {
    let level_m = table.number("level_m", LEVEL_RANGE_M)?;
    Ok(Area { outline: read_outline(table, relief)?, kind: AreaKind::Dry { level_m } })
}
