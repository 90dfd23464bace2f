//! Where a chart's two datums lie from mean sea level, which is the scenery's zero.
//!
//! Soundings count down from a low water, and heights up from a high water. A cell names both and gives neither's
//! level. But its foreshore dries up to high water, so the least depth of that is minus the range of the tide, and mean
//! sea level is taken to lie halfway.

use super::{Cell, catalogue::attribute::DRVAL1};
use crate::import::Options;
use std::collections::BTreeMap;

/// The codes of VERDAT for mean sea level and its like, and for the high waters.
const MEAN_LEVELS: [u8; 4] = [3, 19, 25, 26];
const HIGH_WATERS: [u8; 8] = [16, 17, 18, 20, 21, 28, 29, 30];
const MAX_RANGE_M: f64 = 18.0;

#[derive(Clone, Copy)]
pub struct Datums {
    /// The levels of the datum of soundings, of that of heights, and of the coastline.
    pub soundings_m: f64,
    pub heights_m: f64,
    pub high_water_m: f64,
}

/// The drying height that most of the cell's foreshore has.
pub fn tidal_range_m(cell: &Cell) -> Option<f64> {
    let mut counts = BTreeMap::<i64, usize>::new();
    for depth_m in cell.of_class("DEPARE").filter_map(|area| area.number(DRVAL1)).map(|depth| depth * cell.depth_unit_m)
    {
        if (-MAX_RANGE_M..0.0).contains(&depth_m) {
            *counts.entry((-100.0 * depth_m).round() as i64).or_default() += 1;
        }
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(range_cm, _)| range_cm as f64 / 100.0)
}

impl Datums {
    pub fn new(cell: &Cell, range_m: f64, options: &Options) -> Self {
        let is_mean = |datum: u8| MEAN_LEVELS.contains(&datum);
        let low_water_m = if is_mean(cell.parameters.sounding_datum) { 0.0 } else { 0.5 * range_m };
        let low_water_m = options.low_water_m.unwrap_or(low_water_m);
        let high_water_m = options.high_water_m.unwrap_or((range_m - low_water_m).max(0.0));
        let heights_m = match cell.parameters.height_datum {
            datum if options.high_water_m.is_some() || HIGH_WATERS.contains(&datum) => high_water_m,
            datum if datum == cell.parameters.sounding_datum => -low_water_m,
            _ => 0.0,
        };
        Self { soundings_m: -low_water_m, heights_m, high_water_m }
    }
}
