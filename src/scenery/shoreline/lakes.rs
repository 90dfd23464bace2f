//! Finds lakes and rivers. Surveys show them as exactly level, and a river as a stair of such levels.

use super::{
    SampleKind, Survey,
    regions::{self, Region, rim, samples, surrounding},
};
use crate::scenery::land::{DYKE_M, Lake};

/// A lake has this many samples with only water round them, and this share of all its samples are such.
const MIN_INNER_SAMPLES: usize = 6;
const MIN_INNER_SHARE: f64 = 0.2;
const MIN_LAKE_M2: f64 = 2000.0;
/// Heights in whole metres make terraces of gentle slopes, but half of a terrace's rim is lower than it.
const MIN_HIGHER_RIM_SHARE: f64 = 0.93;
/// The floor of a gentle hollow has a rim that is everywhere one least step higher. A lake's banks rise by more.
const MIN_BANK_STEPS: f64 = 1.25;
/// A river falls by no more than this from one level to the next.
const MAX_RIVER_STEP_M: f32 = 2.0;

/// The regions that look like water, lowest first.
pub fn find(survey: &Survey) -> Vec<Region> {
    let grid = &survey.grid;
    let heights_m = &grid.heights_m;
    let is_inner = |index: usize| {
        heights_m.get(index + 1) == Some(&heights_m[index])
            && !regions::is_on_edge(grid, index)
            && surrounding(grid, index).all(|next| heights_m[next] == heights_m[index])
    };
    let mut seen = vec![false; heights_m.len()];
    let mut flats = Vec::new();
    for start in 0..heights_m.len() {
        if seen[start] || survey.kinds[start].is_sea() || !is_inner(start) {
            continue;
        }
        let flat = regions::connected(grid, start, &mut seen, |index| heights_m[index] == heights_m[start]);
        let inner = samples(&flat).filter(|&index| is_inner(index)).count();
        if inner >= MIN_INNER_SAMPLES.max((MIN_INNER_SHARE * flat.len() as f64) as usize)
            && survey.area_m2(flat.len()) >= MIN_LAKE_M2
        {
            flats.push(flat);
        }
    }
    let level_m = |flat: &Region| heights_m[flat[0] as usize];
    flats.sort_by(|a, b| level_m(a).total_cmp(&level_m(b)));

    let mut is_water: Vec<bool> = survey.kinds.iter().map(|kind| kind.is_sea()).collect();
    flats.retain(|flat| {
        let level_m = level_m(flat);
        let water_m = |index: usize| if survey.kinds[index].is_sea() { 0.0 } else { heights_m[index] };
        let is_outflow = |index: usize| is_water[index] && level_m - water_m(index) <= MAX_RIVER_STEP_M;
        let whole_rim = rim(grid, flat, |index| heights_m[index] == level_m || heights_m[index].is_nan());
        let rises_m =
            whole_rim.clone().filter(|&index| !is_outflow(index)).map(|index| f64::from(heights_m[index] - level_m));
        let banks_m = rises_m.clone().filter(|&rise_m| rise_m > 0.0);
        let banks = banks_m.clone().count();
        let is_lake = 2 * banks > whole_rim.count()
            && banks as f64 >= MIN_HIGHER_RIM_SHARE * rises_m.count() as f64
            && banks_m.clone().sum::<f64>() >= MIN_BANK_STEPS * banks as f64 * banks_m.fold(f64::MAX, f64::min);
        samples(flat).for_each(|index| is_water[index] = is_lake);
        is_lake
    });
    flats
}

/// Makes lakes of the regions that do not lie under the sea.
pub fn keep(survey: &mut Survey, mut lakes: Vec<Region>) {
    let level_m = |survey: &Survey, lake: &Region| survey.grid.heights_m[lake[0] as usize];
    lakes.retain(|lake| level_m(survey, lake) > 0.0 || survey.kinds[lake[0] as usize].is_lowland());
    for lake in &lakes {
        mark(survey, lake);
    }
    if let Some(largest) = lakes.iter().max_by_key(|lake| lake.len()) {
        let found = match lakes.len() {
            1 => "a level hollow that is taken as a lake or a river; it".into(),
            count => format!("{count} level hollows that are taken as lakes or rivers; the largest"),
        };
        let area = survey.area_text(largest.len());
        let level_m = level_m(survey, largest);
        survey.note(format!("has {found} is {area}, at {level_m:.1} m (`lakes` overrules this)"));
    }
}

fn mark(survey: &mut Survey, lake: &[u32]) {
    let fetch_m = Lake::fetch_of_m(survey.area_m2(lake.len()));
    samples(lake).for_each(|index| survey.kinds[index].set_lake(fetch_m));
}

/// Makes a region into a lake at a level of its own.
pub fn fill(survey: &mut Survey, region: &[u32], level_m: f32) {
    for index in samples(region) {
        survey.grid.heights_m[index] = level_m;
        survey.kinds[index] = SampleKind(if f64::from(level_m) < DYKE_M { SampleKind::LOWLAND } else { 0 });
    }
    mark(survey, region);
}
