//! Settles how high each fixed mark and its lights are, so that neither the ground nor the mark hides a light.

use super::{
    features::{Mark, Mounting},
    ground::{GroundModel, is_dry},
    report::Report,
};
use crate::scenery::marks::{LANTERN_RISE_M, MarkShape};

/// A light of unknown height is put this far above the quays' level, or the ground. The rear of two leading lights, and
/// one on a lighthouse or a mast, are put higher.
const LIKELY_LANTERN_M: f64 = 4.0;
const LIKELY_REAR_LANTERN_M: f64 = 13.0;
const LIKELY_HIGH_LANTERN_M: f64 = 15.0;
const LIKELY_MAST_LANTERN_M: f64 = 45.0;
/// A lantern stands at least this far above the ground.
const MIN_LANTERN_M: f64 = 1.5;
const MIN_BODY_M: f64 = 1.1;
const MAX_HEIGHT_M: f64 = 450.0;

/// Gives each light of a mark that does not float a height. Returns that of the top of a beacon's body.
pub fn settle(mark: &mut Mark, ground: &GroundModel, report: &mut Report) -> Option<f64> {
    if mark.mounting == Mounting::Buoy {
        return None;
    }
    let sample = ground.at(mark.at_m);
    // A mark at the water's edge may be found ashore once the coastline is baked.
    let ground_m = if is_dry(&sample) || sample.inland_m > -1.5 { f64::from(sample.land_m) } else { 0.0 };
    let footing_m = ground.footing_m(mark.at_m);
    let given_top_m = mark.height.map(|height| footing_m + height.above(footing_m));
    let sibling_m = mark.lights.iter().find_map(|light| light.height_m);
    for light in &mut mark.lights {
        let likely_m = match (mark.mounting, mark.shape) {
            (Mounting::Other, _) => LIKELY_MAST_LANTERN_M,
            (_, Some(MarkShape::Tower)) => LIKELY_HIGH_LANTERN_M,
            _ if light.is_rear_leading => LIKELY_REAR_LANTERN_M,
            _ => LIKELY_LANTERN_M,
        };
        report.guessed.add("heights of lights", usize::from(light.height_m.is_none()));
        let height_m = light.height_m.or(sibling_m).or(given_top_m).unwrap_or(footing_m + likely_m);
        if height_m < ground_m + MIN_LANTERN_M {
            report.guessed.count("heights of lights, raised since the ground would have hidden them");
        }
        light.height_m = Some(height_m.clamp(ground_m + MIN_LANTERN_M, ground_m + MAX_HEIGHT_M));
    }
    let lowest_lantern_m = mark.lights.iter().filter_map(|light| light.height_m).reduce(f64::min);
    let top_m = lowest_lantern_m.map(|lantern_m| lantern_m - f64::from(LANTERN_RISE_M)).or(given_top_m);
    let top_m = top_m.unwrap_or(footing_m + LIKELY_LANTERN_M).clamp(ground_m + MIN_BODY_M, ground_m + MAX_HEIGHT_M);
    // A pile that is as tall as a lighthouse is some larger structure.
    let is_tall = top_m - footing_m > 8.0;
    mark.shape = mark.shape.or(is_tall.then_some(if is_dry(&sample) { MarkShape::Tower } else { MarkShape::Lattice }));
    (mark.mounting == Mounting::Beacon).then_some(top_m)
}

/// Baked ground may lie a little higher than its model, as on a steep slope. This lifts a settled mark clear of that, and
/// returns the height of its top.
pub fn clear_of_ground(mark: &mut Mark, top_m: Option<f64>, ground_m: f64) -> Option<f64> {
    if mark.mounting != Mounting::Buoy {
        for height_m in mark.lights.iter_mut().filter_map(|light| light.height_m.as_mut()) {
            *height_m = height_m.max(ground_m + MIN_LANTERN_M);
        }
    }
    top_m.map(|top_m| top_m.max(ground_m + MIN_BODY_M))
}
