//! Tells dry land below sea level from the sea's bed, and puts a dyke between the two.

use super::{
    SampleKind, Survey,
    regions::{self, Region, quantile, rim, samples, surrounding},
};
use crate::scenery::{elevation::Grid, land::DYKE_M};

/// Ground below zero that lies along the sea and is on average narrower than this is foreshore, or noise.
const MAX_FORESHORE_M: f64 = 150.0;
/// The lowest polders lie 7 m down. Nine tenths of a region must lie higher for it to pass as one unaided.
const MAX_POLDER_DEPTH_M: f32 = 7.0;
/// In a grid that is known to be of the land, half of it must lie higher than this.
const MAX_LOWLAND_DEPTH_M: f32 = 12.0;
/// Along the rows of surveyed land, at least this share of the samples are crests or hollows. A bed is smoother.
const MIN_ROUGHNESS: f64 = 0.04;
/// Fewer samples than this say nothing of their roughness.
const MIN_JUDGED_SAMPLES: usize = 100;
/// A basin like the Dead Sea's is known by a lake that takes this share of it.
const MIN_BASIN_LAKE_SHARE: f64 = 0.05;
/// Ground under the dyke's height stays dry at high tide too, up to this many samples from what is below zero.
const BANK_SAMPLES: usize = 4;

/// How some samples that lie below zero look, taken together.
struct Character {
    count: usize,
    median_m: f32,
    low_m: f32,
    is_rough: bool,
    reaches_edge: bool,
}

impl Character {
    fn of(grid: &Grid, regions: &[Region]) -> Self {
        let all = || regions.iter().flat_map(|region| samples(region));
        let height_m = |share: f64| quantile(all().map(|index| grid.heights_m[index]), share).unwrap_or(0.0);
        // Heights in whole metres repeat, so the next one that differs is looked for.
        let turns = |&index: &usize| {
            let own_m = grid.heights_m[index];
            let row_m = &grid.heights_m[index - index % grid.width..][..grid.width];
            let (before_m, after_m) = row_m.split_at(index % grid.width);
            let next_m = || after_m.iter().find(|&&next_m| next_m != own_m);
            let last_m = before_m.last().filter(|&&last_m| last_m != own_m);
            last_m.is_some_and(|&last_m| next_m().is_some_and(|&next_m| (last_m < own_m) == (next_m < own_m)))
        };
        let count = all().count();
        Self {
            count,
            median_m: height_m(0.5),
            low_m: height_m(0.1),
            is_rough: count >= MIN_JUDGED_SAMPLES && all().filter(turns).count() as f64 >= MIN_ROUGHNESS * count as f64,
            reaches_edge: all().any(|index| regions::is_on_edge(grid, index)),
        }
    }

    fn is_like_polder(&self) -> bool {
        self.is_rough && self.low_m >= -MAX_POLDER_DEPTH_M
    }

    /// `is_of_land` says that the grid shows its sea in another way.
    fn is_dry(&self, is_of_land: bool) -> bool {
        let is_plausible = is_of_land && self.median_m >= -MAX_LOWLAND_DEPTH_M;
        self.is_like_polder()
            || (self.is_rough && !self.reaches_edge)
            || (is_plausible && (self.is_rough || self.count < MIN_JUDGED_SAMPLES))
    }
}

pub fn find(survey: &mut Survey, is_sea: Option<bool>, is_of_land: bool, lakes: &[Region]) {
    let grid = &survey.grid;
    let is_low = |index: usize| grid.heights_m[index] < 0.0 && !survey.kinds[index].is_sea();
    let is_foreshore = |region: &Region| {
        let contacts = rim(grid, region, is_low).filter(|&index| survey.kinds[index].is_sea()).count();
        region.len() as f64 * grid.georeference.step_m.min_element() < MAX_FORESHORE_M * contacts as f64
    };
    let (mut wet, mut dry): (Vec<Region>, Vec<Region>) = regions::all(grid, is_low).partition(is_foreshore);
    let together = Character::of(grid, &dry);
    let is_basin_lake =
        |lake: &Region| is_low(lake[0] as usize) && lake.len() as f64 >= MIN_BASIN_LAKE_SHARE * together.count as f64;
    let is_basin = grid.format.is_land_tile() && lakes.iter().any(is_basin_lake);
    if is_sea.unwrap_or(!together.is_dry(is_of_land) && !is_basin) {
        let is_walled_off = |region: &Region| {
            let character = Character::of(grid, std::slice::from_ref(region));
            is_sea.is_none() && character.is_like_polder() && !character.reaches_edge
        };
        wet.extend(dry.extract_if(.., |region| !is_walled_off(region)));
    }
    let [wet_count, dry_count] = [&wet, &dry].map(|regions| regions.iter().map(Vec::len).sum::<usize>());
    for (count, taken_as) in
        [(dry_count, "dry land"), (if dry_count < together.count { wet_count } else { 0 }, "sea bed")]
    {
        if count > 0 && is_sea.is_none() {
            let area = survey.area_text(count);
            survey.note(format!("has {area} below zero that is taken as {taken_as} (`below_zero` overrules this)"));
        }
    }
    wet.iter().flat_map(|region| samples(region)).for_each(|index| survey.kinds[index].0 |= SampleKind::SEA);
    embank(survey, dry.concat());
}

/// Marks the dry samples and the low ground round them as lowland, and raises those that touch the sea to a dyke.
fn embank(survey: &mut Survey, mut front: Region) {
    let Survey { grid, kinds } = survey;
    for _ in 0..=BANK_SAMPLES {
        let mut next_front = Region::new();
        for index in samples(&front) {
            if kinds[index].is_lowland() || kinds[index].is_sea() || f64::from(grid.heights_m[index]) >= DYKE_M {
                continue;
            }
            if !surrounding(grid, index).any(|next| kinds[next].is_sea()) {
                kinds[index].0 |= SampleKind::LOWLAND;
                let is_new = |&next: &usize| grid.heights_m[next] >= 0.0 && !kinds[next].is_lowland();
                next_front.extend(surrounding(grid, index).filter(is_new).map(|next| next as u32));
            } else {
                grid.heights_m[index] = DYKE_M as f32;
            }
        }
        front = next_front;
    }
}
