//! Invents streets and houses for a chart's built-up areas, of which it shows only the outline or the name.

use super::rng_at;
use crate::{
    import::{
        features::{Building, BuildingUse, Features, Height, LandCover, LandmarkKind, Road, RoadKind},
        geometry::{Extent, OrientedBox, Polygon, Region, Segments, edges},
        ground::{GroundModel, is_dry},
        report::Report,
    },
    random::fractal_noise,
};
use glam::{DVec2, dvec2};

const BLOCK_M: DVec2 = dvec2(96.0, 72.0);
/// The streets of a square of this side run one way.
const DISTRICT_M: f64 = 1100.0;
const MAX_DISTRICTS: usize = 400;
/// Nothing is invented this near the coast, something charted, or a runway.
const FROM_COAST_M: f32 = 45.0;
const FROM_CHARTED_M: f64 = 32.0;
const FROM_RUNWAY_M: f64 = 500.0;
const PORT_ROUND_TANKS_M: f64 = 300.0;
const MAX_PORT_RISE_M: f64 = 6.0;
const MIN_SKYSCRAPER_M: f64 = 90.0;
const CITY_CENTRE_M: f64 = 1000.0;
const MAX_SLOPE: f32 = 0.22;

struct Planner<'a> {
    ground: &'a GroundModel<'a>,
    built_up: Region,
    charted: Segments<()>,
    tanks: Segments<()>,
    /// The heights of the charted towers that are tall enough to mark a city's centre.
    skyscrapers: Segments<f64>,
    buildings: Vec<Building>,
    roads: Vec<Road>,
    yards: Vec<Polygon>,
}

impl Planner<'_> {
    fn is_free(&self, at_m: DVec2) -> bool {
        let is_fit = || {
            let [here, east, north] = [DVec2::ZERO, DVec2::X, DVec2::Y].map(|way| self.ground.at(at_m + 20.0 * way));
            let rise_m = (east.land_m - here.land_m).hypot(north.land_m - here.land_m);
            is_dry(&here) && here.inland_m > FROM_COAST_M && here.lake_share == 0.0 && rise_m < 20.0 * MAX_SLOPE
        };
        self.built_up.contains(at_m)
            && self.charted.near(at_m, FROM_CHARTED_M).is_none()
            && self.ground.levelling.0.iter().all(|paving| paving.nearest(at_m).0 > FROM_RUNWAY_M)
            && is_fit()
    }

    /// Land among tanks is taken as a port's, and so is land that a grid shows to lie level with the quays.
    fn is_port(&self, at_m: DVec2) -> bool {
        let is_surveyed = self.ground.finest_step_m().is_some();
        self.tanks.near(at_m, PORT_ROUND_TANKS_M).is_some()
            || (is_surveyed && self.ground.footing_m(at_m) < self.ground.quay_m() + MAX_PORT_RISE_M)
    }

    /// A port's block is mostly open ground, with a shed here and there.
    fn plan_yard(&mut self, centre_m: DVec2, along: DVec2) {
        let mut rng = rng_at(centre_m);
        if !self.is_free(centre_m) {
            return;
        }
        self.yards.push(vec![OrientedBox { centre_m, along, size_m: 1.4 * BLOCK_M }.ring()]);
        if rng.chance(0.2) {
            let size_m = dvec2(rng.between(45.0, 88.0).into(), rng.between(22.0, 44.0).into());
            let footprint = vec![OrientedBox { centre_m, along, size_m }.ring()];
            let height = Height::AboveGround(rng.between(7.0, 13.0).into());
            self.buildings.push(Building::new(footprint, BuildingUse::Industrial, Some(height), false));
            let line = [-0.5, 0.5].map(|end| centre_m + along.rotate(dvec2(end, 0.5) * BLOCK_M)).to_vec();
            self.roads.push(Road { line, kind: RoadKind::Main, width_m: 9.0, is_lit: true });
        }
    }

    /// `along` is the direction of the block's longer side.
    fn plan_block(&mut self, corner_m: DVec2, along: DVec2) {
        let on_map = |share: DVec2| corner_m + along.rotate(share * BLOCK_M);
        let mut rng = rng_at(corner_m);
        // Towns are densest near the water, and uneven.
        let from_coast_m = self.ground.coast.line.nearest(corner_m).map_or(2000.0, |coast| coast.distance_m);
        let density = (0.75 - from_coast_m / 2500.0 + 0.55 * fractal_noise(5, corner_m / 900.0, 2)) as f32;
        if self.is_port(on_map(DVec2::splat(0.5))) {
            return self.plan_yard(on_map(DVec2::splat(0.5)), along);
        }
        let centre = self.skyscrapers.nearest(corner_m).filter(|tower| tower.distance_m < CITY_CENTRE_M);
        let [centrality, tallest_m] = centre
            .map_or([0.0; 2], |tower| [1.0 - tower.distance_m / CITY_CENTRE_M, tower.value])
            .map(|value| value as f32);
        let is_dense = centrality > 0.0 || density > rng.between(0.45, 0.8);
        let plots: &[[f64; 2]] = if is_dense {
            &[[0.5, 0.26], [0.5, 0.74]]
        } else {
            &[[0.22, 0.26], [0.66, 0.28], [0.34, 0.74], [0.78, 0.72]]
        };
        let known = self.buildings.len();
        for centre_m in
            plots.iter().map(|&plot| on_map(plot.into())).filter(|&at_m| self.is_free(at_m)).collect::<Vec<_>>()
        {
            let (size_m, storeys) = match is_dense {
                true if rng.chance(0.45 * centrality) => {
                    (dvec2(rng.between(34.0, 58.0).into(), 30.0), rng.between(0.1, 0.33) * tallest_m)
                }
                true if rng.chance(0.12 * (density - 0.7)) => (dvec2(32.0, 22.0), rng.between(9.0, 24.0)),
                true => (dvec2(rng.between(44.0, 74.0).into(), rng.between(14.0, 22.0).into()), rng.between(3.0, 7.0)),
                false => (dvec2(rng.between(14.0, 26.0).into(), 11.0), rng.between(2.0, 3.6)),
            };
            let footprint = vec![OrientedBox { centre_m, along, size_m }.ring()];
            let height = Height::AboveGround(f64::from(3.0 * storeys.floor() + 0.8));
            self.buildings.push(Building::new(footprint, BuildingUse::House, Some(height), false));
        }
        if self.buildings.len() > known {
            let street = |end: DVec2| Road {
                line: vec![corner_m, on_map(end)],
                kind: RoadKind::Street,
                width_m: 8.0,
                is_lit: true,
            };
            self.roads.extend(DVec2::AXES.map(street));
        }
    }

    fn plan_district(&mut self, district: Extent) {
        let middle_m = district.middle();
        let to_coast_m = self.ground.coast.line.nearest(middle_m).map_or(DVec2::Y, |coast| coast.point_m - middle_m);
        let along = to_coast_m.normalize_or(DVec2::Y).perp();
        let reach = (0.75 * DISTRICT_M / BLOCK_M).ceil().as_ivec2();
        for block in (-reach.y..reach.y).flat_map(|y| (-reach.x..reach.x).map(move |x| dvec2(x.into(), y.into()))) {
            if district.expanded(-12.0).contains(middle_m + along.rotate((block + 0.5) * BLOCK_M)) {
                self.plan_block(middle_m + along.rotate(block * BLOCK_M), along);
            }
        }
    }
}

/// `mapped` are the areas where a map gives the real streets.
pub fn fill_towns(features: &mut Features, ground: &GroundModel, mapped: &[Extent], report: &mut Report) {
    let airfields =
        features.land_covers.iter().filter(|(cover, _)| *cover == LandCover::Airfield).map(|(_, area)| area.clone());
    let taken: Vec<Polygon> = mapped.iter().map(|bounds| vec![bounds.corners().into()]).chain(airfields).collect();
    let built_up = Region::union_of(&features.towns).without(&Region::union_of(&taken));
    features.towns.clone_from(&built_up.polygons);
    let walls = features.buildings.iter().flat_map(|building| edges(&building.footprint[0]));
    let points =
        features.landmarks.iter().map(|landmark| landmark.at_m).chain(features.marks.iter().map(|mark| mark.at_m));
    let charted = Segments::new(walls.chain(points.map(|at_m| [at_m; 2])).map(|edge| (edge, ())));
    let roofs: Vec<Polygon> = features.buildings.iter().map(|building| building.footprint.clone()).collect();
    let mut districts = std::collections::BTreeSet::new();
    for extent in
        built_up.polygons.iter().map(|town| Extent::of(&town[0])).filter(|extent| extent.size().max_element() < 1e5)
    {
        let [first, last] = [extent.min, extent.max].map(|corner_m| (corner_m / DISTRICT_M).floor().as_ivec2());
        districts.extend((first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| [x, y])));
    }
    let built_up = built_up.without(&Region::union_of(&roofs));
    let tanks = features.buildings.iter().filter(|building| building.used_as == BuildingUse::Tank);
    let tanks = Segments::of_points(tanks.map(|tank| (tank.footprint[0][0], ())));
    let towers = features.landmarks.iter().filter(|landmark| landmark.kind == LandmarkKind::Tower);
    let buildings = features.buildings.iter().filter(|building| building.is_from_chart);
    let heights =
        towers.map(|tower| (tower.at_m, tower.height)).chain(buildings.map(|tall| (tall.footprint[0][0], tall.height)));
    let heights_m = heights.filter_map(|(at_m, height)| Some((at_m, height?.above(ground.footing_m(at_m)))));
    let skyscrapers =
        Segments::of_points(heights_m.filter(|(_, height_m)| (MIN_SKYSCRAPER_M..600.0).contains(height_m)));
    let mut planner = Planner {
        ground,
        built_up,
        charted,
        tanks,
        skyscrapers,
        buildings: Vec::new(),
        roads: Vec::new(),
        yards: Vec::new(),
    };
    let mut districts: Vec<DVec2> =
        districts.into_iter().map(|district| DISTRICT_M * DVec2::from(district.map(f64::from))).collect();
    districts.sort_by(|a, b| a.length().total_cmp(&b.length()));
    report.left_out.add(
        "square kilometres of built-up area, past the limit for invented streets",
        districts.len().saturating_sub(MAX_DISTRICTS),
    );
    for &corner_m in districts.iter().take(MAX_DISTRICTS) {
        planner.plan_district(Extent { min: corner_m, max: corner_m + DISTRICT_M });
    }
    report
        .guessed
        .add("buildings, invented with their streets for the charts' built-up areas", planner.buildings.len());
    features.buildings.append(&mut planner.buildings);
    features.roads.append(&mut planner.roads);
    features.land_covers.extend(planner.yards.into_iter().map(|yard| (LandCover::Industry, yard)));
}
