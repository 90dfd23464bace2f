//! The manifest's `[[elevation]]` tables, and the relief that their grids make together.

use super::Result;
use crate::{
    config::{ConfigError, Table},
    geo::{Geodetic, signed_deg},
    random::fractal_noise,
    scenery::{
        elevation::{Grid, GridCell, GridKeys, MAX_TOTAL_SAMPLES},
        land::{Cover, DYKE_M, GroundPoint, Relief},
        map::LocalMap,
        raster::{Crs, HEIGHT_UNITS, METRES_PER_DEG},
        shoreline::{DEFAULT_BED_M, Survey, WaterKeys},
    },
};
use glam::DVec2;
use std::{borrow::Borrow, path::Path};

pub const MAX_GRIDS: usize = 64;
/// Lowland that reaches the edge of the grids runs on for this share of the margin, and ends in a dyke by that one.
const LOWLAND_MARGIN_SHARES: [f64; 2] = [0.6, 0.7];
/// Lowland is covered as if it lay this high, so that it is farmland and not beach.
const LOWLAND_COVER_M: f64 = 7.0;

pub fn read_crs(table: &mut Table) -> Result<Option<Crs>> {
    let parse = |text: String| Crs::parse(&text).map_err(|cause| format!("says that the file {cause}"));
    table.text("crs")?.map(parse).transpose().map_err(|message| table.error("crs", message))
}

/// The last of the grids that lie nearest to a longitude and a latitude, and its cell there.
pub fn nearest(surveys: &[impl Borrow<Survey>], position_deg: DVec2) -> Option<(usize, GridCell)> {
    let mut best: Option<(usize, GridCell)> = None;
    for (index, survey) in surveys.iter().enumerate().rev() {
        let cell = survey.borrow().grid.cell_near(position_deg);
        if cell.outside_m == 0.0 {
            return Some((index, cell));
        }
        best = best.filter(|(_, best)| best.outside_m <= cell.outside_m).or(Some((index, cell)));
    }
    best
}

/// Adds the table's grid to `surveys`, or all the tiles of its archive.
pub fn read_grids(table: &mut Table, folder: &Path, surveys: &mut Vec<Survey>) -> Result<()> {
    let path = table.path("file", folder)?;
    let keys = GridKeys {
        crs: read_crs(table)?,
        unit_m: table.choice("unit", &HEIGHT_UNITS)?,
        is_depth: table.choice("positive", &[("up", false), ("down", true)])?,
        band: table.integer("band", 1..=u16::MAX.into())?.map(|band| band as usize),
        member: table.text("member")?,
    };
    let water_keys = WaterKeys {
        zero_is_sea: table.flag("zero_is_sea")?,
        voids_are_sea: table.flag("voids_are_sea")?,
        below_zero_is_sea: table.choice("below_zero", &[("sea", true), ("land", false)])?,
        has_lakes: table.flag("lakes")?,
        raise_m: table.number("raise_m", -200.0..=200.0)?.unwrap_or(0.0) as f32,
    };
    let path = table.required("file", path)?;
    let fail = |cause: String| ConfigError::new(path.display(), cause);
    for grid in Grid::load(&path, &keys)? {
        let samples: usize = surveys.iter().map(|survey| survey.grid.heights_m.len()).sum();
        if samples + grid.heights_m.len() > MAX_TOTAL_SAMPLES || surveys.len() == MAX_GRIDS {
            return Err(fail(format!(
                "takes the grids past the limit of {MAX_GRIDS}, or of {MAX_TOTAL_SAMPLES} samples together; \
                 `offing import` takes more"
            )));
        }
        lay_over(surveys, grid, water_keys).map_err(fail)?;
    }
    Ok(())
}

/// Adds a grid, whose voids take the heights of those before it.
pub fn lay_over(surveys: &mut Vec<Survey>, grid: Grid, keys: WaterKeys) -> std::result::Result<(), String> {
    let earlier_m = |position_deg: DVec2| {
        let (index, cell) = nearest(surveys, position_deg).filter(|(_, cell)| cell.outside_m == 0.0)?;
        Some(surveys[index].ground(&cell).height_m as f32)
    };
    let survey = Survey::new(grid, keys, (!surveys.is_empty()).then_some(&earlier_m))?;
    surveys.push(survey);
    Ok(())
}

/// The outer north-west corner of the grids, and their size eastwards and southwards.
pub fn extent_deg(surveys: &[Survey]) -> (DVec2, DVec2) {
    let corners = surveys.iter().map(|survey| &survey.grid.georeference).flat_map(|place| {
        // Longitudes are unwrapped to lie near the first grid's, in case the date line runs between them.
        let shift_deg = place.min_deg.x - surveys[0].grid.georeference.min_deg.x;
        let unwrap = DVec2::X * (signed_deg(shift_deg) - shift_deg);
        [place.min_deg - 0.5 * place.step_deg + unwrap, place.max_deg + 0.5 * place.step_deg + unwrap]
    });
    let (min, max) = corners.fold((DVec2::MAX, DVec2::MIN), |(min, max), corner| (min.min(corner), max.max(corner)));
    (DVec2::new(min.x, max.y), max - min)
}

pub struct GridRelief {
    pub map: LocalMap,
    /// A later grid lies over an earlier one.
    pub surveys: Vec<Survey>,
    /// The longer side of the rectangle round the grids.
    pub side_m: f64,
    /// Beyond the grids the land sinks into the sea over this distance.
    pub margin_m: f64,
}

impl GridRelief {
    /// There must be at least one grid.
    pub fn new(surveys: Vec<Survey>) -> Self {
        let (corner_deg, size_deg) = extent_deg(&surveys);
        let middle =
            Geodetic { lat_deg: corner_deg.y - 0.5 * size_deg.y, lon_deg: corner_deg.x + 0.5 * size_deg.x, alt_m: 0.0 };
        let side_m = (size_deg * DVec2::new(middle.lat_deg.to_radians().cos(), 1.0) * METRES_PER_DEG).max_element();
        Self { map: LocalMap::new(middle), surveys, side_m, margin_m: 300.0 + 0.03 * side_m }
    }
}

/// The ground in a grid's cell, which beyond the grid sinks into the sea over `margin_m`.
pub fn sinking_ground(survey: &Survey, cell: &GridCell, margin_m: f64) -> Option<GroundPoint> {
    let mut point = survey.ground(cell);
    let mut outside = cell.outside_m / margin_m;
    let [plain_end, dyke_end] = LOWLAND_MARGIN_SHARES;
    if point.is_lowland || point.lake.is_some() {
        if outside < plain_end {
            return Some(point);
        }
        let rise = ((outside - plain_end) / (dyke_end - plain_end)).min(1.0);
        point.height_m += rise * (DYKE_M - point.height_m).max(1.0);
        point.is_lowland &= outside < dyke_end;
        point.lake = None;
        outside = (outside - dyke_end).max(0.0) / (1.0 - dyke_end);
    }
    point.height_m += (point.height_m.min(DEFAULT_BED_M.into()) - point.height_m) * outside * outside;
    (outside < 1.0).then_some(point)
}

/// What is likely to grow at a height, where nothing says.
pub fn likely_cover(map_m: DVec2, point: &GroundPoint) -> Cover {
    let height_m = if point.is_lowland { point.height_m.max(LOWLAND_COVER_M) } else { point.height_m };
    let rising = |from_m: f64, to_m: f64| ((height_m - from_m) / (to_m - from_m)).clamp(0.0, 1.0);
    let wooded = 0.35 + 0.45 * fractal_noise(1, map_m / 1500.0, 2) + 0.4 * rising(30.0, 400.0);
    Cover {
        forest: wooded * rising(3.0, 15.0) * rising(2100.0, 1500.0),
        sand: rising(1.3, 0.6),
        paving: rising(2000.0, 2700.0),
        lawn: rising(6.0, 3.0).max(rising(400.0, 900.0)),
    }
}

impl Relief for GridRelief {
    fn point(&self, map_m: DVec2) -> Option<GroundPoint> {
        let position = self.map.position(map_m, 0.0);
        let (index, cell) = nearest(&self.surveys, DVec2::new(position.lon_deg, position.lat_deg))?;
        sinking_ground(&self.surveys[index], &cell, self.margin_m)
    }

    fn cover(&self, map_m: DVec2, point: &GroundPoint) -> Cover {
        likely_cover(map_m, point)
    }
}
