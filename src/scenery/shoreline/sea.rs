//! Finds the sea of a grid that has no depths, and shows it as exact zeros or as voids.

use super::{
    SampleKind, Survey,
    regions::{self, Region, quantile, rim, samples, surrounding},
};

/// A sea holds at least this many blocks of two by two zeros. Low land has zeros too, but scattered ones.
const MIN_ZERO_BLOCKS: usize = 60;
/// A smaller grid needs only this share of its samples.
const MIN_SHARE_OF_SMALL_GRID: f64 = 0.1;
/// A quarter of a sea's shore lies lower than this. The blank corners of a grid that has been turned lie higher.
const MAX_SHORE_M: f32 = 25.0;
/// Half the shore of a void that does not reach the grid's edge must lie lower than this.
const MAX_ENCLOSED_SHORE_M: f32 = 3.0;
/// A void whose shore lies deeper than this is a gap in a survey of depths.
const MIN_SHORE_M: f32 = -0.5;
/// Smaller voids are buildings, ponds and shadows.
const MIN_VOID_SEA_M2: f64 = 50_000.0;
const MIN_VOID_SEA_SAMPLES: usize = 20;

fn mark(survey: &mut Survey, seas: &[Region]) -> usize {
    seas.iter().flat_map(|sea| samples(sea)).for_each(|index| survey.kinds[index] = SampleKind(SampleKind::SEA));
    seas.iter().map(Vec::len).sum()
}

/// Returns whether a sea was found.
pub fn find_in_zeros(survey: &mut Survey, key: Option<bool>) -> bool {
    if key == Some(false) {
        return false;
    }
    let grid = &survey.grid;
    let is_known = key.unwrap_or(grid.format.is_land_tile());
    let is_zero = |index: usize| grid.heights_m.get(index) == Some(&0.0);
    let is_block = |index: usize| {
        !(index + 1).is_multiple_of(grid.width)
            && [0, 1, grid.width, grid.width + 1].iter().all(|step| is_zero(index + step))
    };
    let min_blocks = MIN_ZERO_BLOCKS.min((MIN_SHARE_OF_SMALL_GRID * grid.heights_m.len() as f64) as usize);
    let mut is_open_water = vec![false; grid.heights_m.len()];
    for blocks in regions::all(grid, is_block).filter(|blocks| blocks.len() >= min_blocks) {
        for index in samples(&blocks) {
            [0, 1, grid.width, grid.width + 1].iter().for_each(|step| is_open_water[index + step] = true);
        }
    }
    // The sea goes on up creeks of zeros, but not among ground that is below zero.
    let borders_low_ground = |index: usize| surrounding(grid, index).any(|next| grid.heights_m[next] < 0.0);
    let is_water = |index: usize| is_open_water[index] || (is_zero(index) && !borders_low_ground(index));
    let is_sea = |region: &Region| {
        let shore = || rim(grid, region, is_water);
        let has_open_water = samples(region).any(|index| is_open_water[index]);
        let is_shore_low = || {
            let land_m = shore().map(|index| grid.heights_m[index]).filter(|&height_m| height_m != 0.0);
            quantile(land_m, 0.25).is_none_or(|height_m| height_m < MAX_SHORE_M)
        };
        match has_open_water {
            true => is_known || is_shore_low(),
            false => is_known && !shore().any(is_zero),
        }
    };
    let mut seas: Vec<Region> = regions::all(grid, is_water).filter(is_sea).collect();
    if key == Some(true) {
        // The key holds for every zero that is not in the midst of land below sea level.
        let is_among_lowland = |region: &Region| {
            let depth_m = quantile(rim(grid, region, is_zero).map(|index| grid.heights_m[index]), 0.0);
            depth_m.is_some_and(|depth_m| depth_m < 0.0) && grid.heights_m.len() > MIN_ZERO_BLOCKS.pow(2)
        };
        seas.extend(regions::all(grid, is_zero).filter(|region| !is_among_lowland(region)));
    }
    mark(survey, &seas);
    let count = survey.kinds.iter().filter(|kind| kind.is_sea()).count();
    if count > 0 && key.is_none() {
        let area = survey.area_text(count);
        survey.note(format!("has {area} of zeros that are taken as sea (`zero_is_sea` overrules this)"));
    }
    count > 0
}

/// Returns whether a sea was found.
pub fn find_in_voids(survey: &mut Survey, key: Option<bool>) -> bool {
    if !key.unwrap_or(!survey.grid.is_depth) {
        return false;
    }
    let grid = &survey.grid;
    let is_void = |index: usize| grid.heights_m[index].is_nan();
    let is_sea = |region: &Region| {
        let shore_m = |share: f64| {
            quantile(rim(grid, region, is_void).map(|index| grid.heights_m[index]), share).unwrap_or(f32::MAX)
        };
        let is_large = (survey.area_m2(region.len()) >= MIN_VOID_SEA_M2 && region.len() >= MIN_VOID_SEA_SAMPLES)
            || region.len() as f64 >= MIN_SHARE_OF_SMALL_GRID * grid.heights_m.len() as f64;
        let is_open = || samples(region).any(|index| regions::is_on_edge(grid, index));
        is_large
            && shore_m(0.5) > MIN_SHORE_M
            && (shore_m(0.5) < MAX_ENCLOSED_SHORE_M || (shore_m(0.25) < MAX_SHORE_M && is_open()))
    };
    let seas: Vec<Region> = regions::all(grid, is_void).filter(|region| key.is_some() || is_sea(region)).collect();
    let count = mark(survey, &seas);
    if count > 0 && key.is_none() {
        let area = survey.area_text(count);
        survey.note(format!("has {area} of voids that are taken as sea (`voids_are_sea` overrules this)"));
    }
    count > 0
}
