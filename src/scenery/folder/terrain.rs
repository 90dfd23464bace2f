//! Makes land of the manifest's grids, ground images, waters and runways.

use super::{
    MAX_RUNWAYS, Result,
    areas::{self, MAX_AREAS},
    grids::{self, GridRelief, MAX_GRIDS},
    ground_images::{self, GroundImage},
    runways::RunwayPlan,
};
use crate::{
    config::Table,
    geo::Geodetic,
    scenery::{
        Land, Scenery,
        elevation::Grid,
        land::{Area, Ground, Square, Strip, TilingPlan},
        map::LocalMap,
        runway::Runway,
        shoreline::{Survey, WaterKeys},
    },
};
use glam::DVec2;
use std::path::Path;

const MAX_SIDE_M: f64 = 1.2e6;
const MAX_TILES: usize = 2400;
/// The edges of outlines are followed this finely, however coarse the grids are.
const OUTLINE_CELL_M: f64 = 2.0;
/// The plain that is made for a runway below sea level reaches this far from it.
const PLAIN_RADIUS_M: f64 = 12_000.0;

struct Terrain {
    map: LocalMap,
    ground: Ground,
    images: Vec<GroundImage>,
    root: Square,
    finest_cell_m: f64,
    notes: Vec<String>,
}

/// Gives the scenery the land that the manifest describes, if any, and returns the runways that it is levelled for.
pub fn read_with_runways(root: &mut Table, folder: &Path, scenery: &mut Scenery) -> Result<Vec<(Runway, LocalMap)>> {
    let terrain = Terrain::read(root, folder)?;
    let runways = root.tables("runway", MAX_RUNWAYS, RunwayPlan::read)?;
    let terrain = terrain.or_else(|| runways.iter().find_map(RunwayPlan::sunken_threshold).and_then(Terrain::plain));
    let land = terrain.as_ref().map(|terrain| (terrain.map, &terrain.ground));
    let runways = runways.into_iter().map(|runway| runway.place(land)).collect::<Result<Vec<_>>>()?;
    if let Some(terrain) = terrain {
        terrain.add_to(scenery, runways.iter().map(|(runway, _)| runway.strip()).collect())?;
    }
    Ok(runways)
}

impl Terrain {
    fn read(root: &mut Table, folder: &Path) -> Result<Option<Self>> {
        let mut surveys = Vec::new();
        root.tables("elevation", MAX_GRIDS, |table| grids::read_grids(table, folder, &mut surveys))?;
        if surveys.is_empty() {
            let needs_grid = ["ground_image", "water", "dry"].into_iter().find(|key| root.has(key));
            return needs_grid.map_or(Ok(None), |key| Err(root.error(key, "needs an [[elevation]] to lie on")));
        }
        let mut relief = GridRelief::new(surveys);
        if relief.side_m > MAX_SIDE_M {
            let [side_km, limit_km] = [relief.side_m, MAX_SIDE_M].map(|side_m| side_m / 1e3);
            return Err(root.error("elevation", format!("spans {side_km:.0} km; the limit is {limit_km} km")));
        }
        let images = ground_images::read(root, folder, grids::extent_deg(&relief.surveys))?;
        let mut areas = root.tables("dry", MAX_AREAS, |table| areas::read_dry(table, &relief))?;
        areas.extend(
            root.tables("water", MAX_AREAS, |table| areas::read_water(table, &mut relief))?.into_iter().flatten(),
        );
        Ok(Some(Self::new(relief, areas, images)))
    }

    /// Level, dry land round a place, for a manifest that has no grid.
    fn plain(middle: Geodetic) -> Option<Self> {
        let keys = WaterKeys { below_zero_is_sea: Some(false), zero_is_sea: Some(false), ..WaterKeys::default() };
        let survey =
            Survey::new(Grid::level(Geodetic { alt_m: middle.alt_m.min(-0.1), ..middle }, PLAIN_RADIUS_M)?, keys, None)
                .ok()?;
        let mut plain = Self::new(GridRelief::new(vec![survey]), Vec::new(), Vec::new());
        let radius_km = PLAIN_RADIUS_M / 1e3;
        plain.notes = vec![format!(
            "a runway lies at sea level or below with no grid, so a plain is made for {radius_km} km round it"
        )];
        Some(plain)
    }

    fn new(relief: GridRelief, areas: Vec<Area>, images: Vec<GroundImage>) -> Self {
        let grids = || relief.surveys.iter().map(|survey| &survey.grid);
        let finest_step_m = grids().map(|grid| grid.georeference.step_m.min_element()).fold(f64::MAX, f64::min);
        Self {
            map: relief.map,
            images,
            root: Square::root(DVec2::ZERO, 2.0 * (0.54 * relief.side_m + relief.margin_m)),
            finest_cell_m: (0.4 * finest_step_m).clamp(1.0, if areas.is_empty() { 40.0 } else { OUTLINE_CELL_M }),
            notes: grids().flat_map(|grid| grid.notes.iter().map(|note| format!("{} {note}", grid.name))).collect(),
            ground: Ground { relief: Box::new(relief), areas, levelled: Vec::new(), walls: Vec::new() },
        }
    }

    fn add_to(self, scenery: &mut Scenery, levelled: Vec<Strip>) -> Result<()> {
        let Self { map, ground, images, root, finest_cell_m, notes } = self;
        scenery.notes.extend(notes);
        let imagery = ground_images::drape(&images, map, root, scenery)?;
        let plan = TilingPlan { root, finest_cell_m, max_tiles: MAX_TILES, focus_m: None, imagery };
        scenery.land = Some(Land::new(map, Ground { levelled, ..ground }, plan, &mut scenery.geometry));
        Ok(())
    }
}
