//! Suggests where to start: on a bridge that faces the most there is to see, or on final, or above the land.

use super::{
    features::Features,
    geometry::{Extent, area_m2, middle_m},
    ground::{GroundModel, is_dry},
};
use crate::{
    geo::{bearing_deg, bearing_vector},
    scenery::runway::Runway,
};
use glam::DVec2;

const BRIDGE_M: f64 = 22.0;
const CANDIDATES_PER_SIDE: u32 = 56;
const MAX_SIGHTS: usize = 1500;
/// The start lies this far off the coast, in water at least this deep, and has this much open water ahead.
const OFFING_M: std::ops::Range<f64> = 120.0..1500.0;
const MIN_DEPTH_M: f32 = 4.0;
const OPEN_AHEAD_M: f64 = 700.0;
const FINAL_M: f64 = 2500.0;

pub struct Start {
    pub at_m: DVec2,
    pub alt_m: f64,
    pub heading_deg: f64,
    pub pitch_deg: f64,
}

fn candidates(extent: Extent) -> impl Iterator<Item = DVec2> {
    let share = |index: u32| {
        (DVec2::new((index % CANDIDATES_PER_SIDE).into(), (index / CANDIDATES_PER_SIDE).into()) + 0.5)
            / f64::from(CANDIDATES_PER_SIDE)
    };
    (0..CANDIDATES_PER_SIDE.pow(2)).map(move |index| extent.min + extent.size() * share(index))
}

fn on_the_water(features: &Features, ground: &GroundModel) -> Option<Start> {
    let step = features.buildings.len() / MAX_SIGHTS + 1;
    let buildings = features.buildings.iter().step_by(step).map(|building| {
        (middle_m(&building.footprint[0]), step as f64 * area_m2(&building.footprint[0]).sqrt().min(60.0) / 20.0)
    });
    let marks = features.marks.iter().step_by(features.marks.len() / MAX_SIGHTS + 1).map(|mark| (mark.at_m, 25.0));
    let sights: Vec<(DVec2, f64)> = buildings.chain(marks).collect();
    let is_afloat = |&at_m: &DVec2| {
        ground.coast.covered.contains(at_m)
            && ground.coast.line.nearest(at_m).is_some_and(|coast| OFFING_M.contains(&coast.distance_m))
            && ground.at(at_m).height_m() < -MIN_DEPTH_M
    };
    let extent = Some(Extent::around(sights.iter().map(|sight| sight.0))).filter(|extent| !extent.is_empty())?;
    let views = candidates(extent.expanded(OPEN_AHEAD_M + 200.0))
        .filter(is_afloat)
        .flat_map(|at_m| (0..24).map(move |turn| (at_m, 15.0 * f64::from(turn))));
    let worth = |&(at_m, heading_deg): &(DVec2, f64)| {
        let ahead = bearing_vector(heading_deg);
        let is_water = |step: u32| {
            let way = bearing_vector(heading_deg + 10.0 * (f64::from(step % 3) - 1.0));
            !ground.coast.land.contains(at_m + way * OPEN_AHEAD_M * f64::from(step / 3 + 1) / 20.0)
        };
        let is_open = (0..60).all(is_water);
        let seen = |&(sight_m, weight): &(DVec2, f64)| {
            let (way, distance_m) = (sight_m - at_m).normalize_and_length();
            if way.dot(ahead) > 0.88 { weight / (distance_m + 900.0).powi(2) } else { 0.0 }
        };
        (if is_open { sights.iter().map(seen).sum() } else { 0.0 }, at_m, heading_deg)
    };
    let (_, at_m, heading_deg) = views.map(|view| worth(&view)).max_by(|a, b| f64::total_cmp(&a.0, &b.0))?;
    Some(Start { at_m, alt_m: BRIDGE_M, heading_deg, pitch_deg: 0.0 })
}

fn on_final(runways: &[Runway]) -> Option<Start> {
    let length_m = |runway: &&Runway| runway.ends[0].map_m.distance(runway.ends[1].map_m);
    let [end, other] = runways.iter().max_by(|a, b| length_m(a).total_cmp(&length_m(b)))?.ends;
    let along = (other.map_m - end.map_m).normalize();
    let alt_m = end.elevation_m + (FINAL_M + 300.0) * 3_f64.to_radians().tan();
    Some(Start { at_m: end.map_m - FINAL_M * along, alt_m, heading_deg: bearing_deg(along), pitch_deg: -3.0 })
}

/// Over low ground near the middle of the land, facing the highest.
fn above_the_land(extent: Extent, ground: &GroundModel) -> Start {
    let land: Vec<(DVec2, f32)> = candidates(extent)
        .map(|at_m| (at_m, ground.at(at_m)))
        .filter(|(_, sample)| is_dry(sample))
        .map(|(at_m, sample)| (at_m, sample.land_m))
        .collect();
    let summit_m = land.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(extent.middle(), |summit| summit.0);
    let to_middle_m = extent.middle() - summit_m;
    let at_m = summit_m + to_middle_m.normalize_or(DVec2::NEG_Y) * (0.4 * extent.size().min_element()).min(9000.0);
    let highest_m =
        (0..=8).map(|step| ground.footing_m(at_m.lerp(summit_m, 0.05 * f64::from(step)))).fold(0.0, f64::max);
    Start { at_m, alt_m: highest_m + 300.0, heading_deg: bearing_deg(summit_m - at_m), pitch_deg: -5.0 }
}

pub fn suggest(features: &Features, runways: &[Runway], ground: &GroundModel, extent: Extent) -> Start {
    let clear_final = on_final(runways).filter(|start| start.alt_m > ground.footing_m(start.at_m) + 30.0);
    on_the_water(features, ground).or(clear_final).unwrap_or_else(|| above_the_land(extent, ground))
}
