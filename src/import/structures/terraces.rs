//! Invents houses along a map's residential streets where it has none, as a thinly mapped town would stand empty.

use super::rng_at;
use crate::import::{
    features::{Building, BuildingUse, Features, Height, LandCover, Road, RoadKind},
    geometry::{OrientedBox, Polygon, Region, Segments, densified, edges, simplified},
    ground::{GroundModel, is_dry},
    report::Report,
    style::Style,
};
use glam::DVec2;
use std::collections::BTreeSet;

/// A street with a mapped building this near is taken to be mapped in full.
const MAPPED_WITHIN_M: f64 = 32.0;
const DEPTH_M: f64 = 13.0;
const PAVEMENT_M: f64 = 1.5;
/// A stretch of street is this long at most and at least.
const STRETCH_M: [f64; 2] = [60.0, 18.0];
/// No two are put in one square of this side.
const PLOT_M: f64 = 30.0;
const MAX_INVENTED: usize = 200_000;

pub fn line_streets(features: &mut Features, ground: &GroundModel, style: Style, report: &mut Report) {
    let mapped = features.buildings.iter().flat_map(|building| edges(&building.footprint[0]));
    let mapped = Segments::new(mapped.map(|edge| (edge, ())));
    let roads = features.roads.iter().filter(|road| road.kind != RoadKind::Path);
    let roads =
        Segments::new(roads.flat_map(|road| road.line.windows(2).map(|pair| ([pair[0], pair[1]], road.width_m))));
    let is_open = |cover: LandCover| !matches!(cover, LandCover::Housing | LandCover::Industry);
    let open: Vec<Polygon> =
        features.land_covers.iter().filter(|(cover, _)| is_open(*cover)).map(|(_, area)| area.clone()).collect();
    let open = Region::union_of(&open);
    let mut plots = BTreeSet::new();
    let mut invented = Vec::new();
    for Road { line, width_m, .. } in features.roads.iter().filter(|road| road.kind == RoadKind::Street) {
        let mut straightened = simplified(line, 2.5);
        straightened.extend(line.last().filter(|&end_m| straightened.last() != Some(end_m)));
        for (pair, side) in
            densified(&straightened, STRETCH_M[0], false).windows(2).flat_map(|pair| [(pair, 1.0), (pair, -1.0)])
        {
            let (along, length_m) = (pair[1] - pair[0]).normalize_and_length();
            let centre_m = pair[0].midpoint(pair[1]) + side * along.perp() * (0.5 * (width_m + DEPTH_M) + PAVEMENT_M);
            // Houses stand wall to wall in the south, and apart in the north.
            let frontage_m = if style == Style::Northern { (0.4 * length_m).max(11.0) } else { length_m - 9.0 };
            let is_off_roads =
                |at_m: DVec2| roads.nearest(at_m).is_none_or(|road| road.distance_m > 0.5 * road.value + 1.0);
            let is_free = || {
                let sample = ground.at(centre_m);
                (-2..=2).all(|step| is_off_roads(centre_m + 0.22 * f64::from(step) * frontage_m * along))
                    && mapped.near(centre_m, MAPPED_WITHIN_M).is_none()
                    && !open.contains(centre_m)
                    && is_dry(&sample)
                    && !(0.01..DEPTH_M as f32).contains(&sample.inland_m)
                    && sample.lake_share == 0.0
            };
            let has_room = length_m >= STRETCH_M[1] && invented.len() < MAX_INVENTED;
            if has_room && is_free() && plots.insert((centre_m / PLOT_M).floor().as_i64vec2().to_array()) {
                let footprint = vec![OrientedBox { centre_m, along, size_m: DVec2::new(frontage_m, DEPTH_M) }.ring()];
                let storeys = rng_at(centre_m).between(2.0, if style == Style::Northern { 3.2 } else { 4.7 }).floor();
                let height = Height::AboveGround(f64::from(3.0 * storeys + 0.8));
                invented.push(Building::new(footprint, BuildingUse::House, Some(height), false));
            }
        }
    }
    report.guessed.add("buildings, invented along residential streets where the map has none", invented.len());
    features.buildings.append(&mut invented);
}
