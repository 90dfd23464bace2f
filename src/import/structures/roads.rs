//! Street lamps, and what an airfield has besides its runways. Roads themselves are painted on the ground.

use super::{Site, rng_at};
use crate::{
    import::{
        features::{LandCover, Road, RoadKind},
        geometry::{Line, Region, area_m2},
        ground::is_dry,
        report::Report,
        runways::finish,
    },
    scenery::{
        buildings::floodlight,
        lights::{Circuit, Colour, Light},
        runway::{Piece, Taxiway, verges},
    },
};
use glam::{DVec2, Vec3};
use std::collections::BTreeSet;

const LAMP_SPACING_M: f64 = 42.0;
const LAMP_HEIGHT_M: f32 = 9.0;
/// Of the lamps in a square of this side only one is kept, and of those in a larger one only one lights the ground.
const LAMP_SQUARE_M: f64 = 34.0;
const LIGHTING_SQUARE_M: f64 = 110.0;
const MIN_FLOODLIT_APRON_M2: f64 = 15_000.0;

/// Points along a line that are a whole spacing apart, starting half a one in.
fn spaced(line: &[DVec2], spacing_m: f64) -> Line {
    const MAX_POINTS: usize = 10_000;
    let mut points_m = Line::new();
    let mut ahead_m = 0.5 * spacing_m;
    for pair in line.windows(2) {
        let length_m = pair[0].distance(pair[1]);
        while ahead_m < length_m && points_m.len() < MAX_POINTS {
            points_m.push(pair[0].lerp(pair[1], ahead_m / length_m));
            ahead_m += spacing_m;
        }
        ahead_m -= length_m;
    }
    points_m
}

impl Site<'_> {
    /// Adds the taxiways, and the grass and the signs beside the runways.
    fn add_airfields(&mut self) {
        let Self { features, ground, .. } = *self;
        // What was guessed of the runways has been reported already.
        let runways: Vec<_> =
            features.runways.iter().map(|runway| finish(runway, ground, &mut Report::default())).collect();
        let taxiway = |road: &Road| Taxiway {
            line_m: road.line.clone(),
            width_m: road.width_m,
            name: String::new(),
            edge_light: road.is_lit.then(|| Light::new(Circuit::Floodlights, Vec3::ZERO, Colour::Blue, 3.0)),
        };
        let taxiways: Vec<_> =
            features.roads.iter().filter(|road| road.kind == RoadKind::Taxiway).map(taxiway).collect();
        let aprons = features.land_covers.iter().filter(|(cover, _)| *cover == LandCover::Apron);
        let aprons = Region::union_of(&aprons.map(|(_, apron)| apron.clone()).collect::<Vec<_>>());
        let open_m = |at_m: DVec2| (is_dry(&ground.at(at_m)) && !aprons.contains(at_m)).then(|| ground.footing_m(at_m));
        let paved = taxiways.iter().flat_map(|taxiway| taxiway.pieces(&runways, &|at_m| ground.footing_m(at_m)));
        for Piece { at_m, size_m, draw } in paved.chain(verges(&runways, &taxiways, &open_m)) {
            self.add(at_m, size_m.into(), draw);
        }
    }

    /// The squares are those that have a lamp already, and those that have one which lights the ground.
    fn add_street_lamps(&mut self, road: &Road, [taken, lighted]: &mut [BTreeSet<[i64; 2]>; 2]) {
        let square = |at_m: DVec2, side_m: f64| (at_m / side_m).floor().as_i64vec2().to_array();
        for at_m in
            spaced(&road.line, LAMP_SPACING_M).into_iter().filter(|&at_m| taken.insert(square(at_m, LAMP_SQUARE_M)))
        {
            let ground = self.ground.at(at_m);
            if !is_dry(&ground) {
                continue;
            }
            let mut rng = rng_at(at_m);
            let is_main = road.kind == RoadKind::Main;
            let colour = if rng.chance(if is_main { 0.2 } else { 0.45 }) { Colour::White } else { Colour::Sodium };
            let position_m = (ground.land_m + LAMP_HEIGHT_M) * Vec3::Z;
            let point = Light::new(
                Circuit::Town,
                position_m,
                colour,
                rng.between(1.5, if is_main { 9.0 } else { 6.0 }).powi(2),
            );
            let lamp = lighted.insert(square(at_m, LIGHTING_SQUARE_M)).then(|| {
                Light::new(Circuit::Town, position_m + Vec3::Z, Colour::Sodium, 1500.0).with_lamp(
                    Vec3::NEG_Z,
                    178.0,
                    42.0,
                )
            });
            self.report.guessed.count("places of street lamps");
            self.add(at_m, f64::MAX, move |builder| {
                lamp.iter().chain([&point]).for_each(|light| builder.light(light.clone()))
            });
        }
    }

    pub(super) fn add_road_fittings(&mut self) {
        let features = self.features;
        let mut squares = Default::default();
        self.add_airfields();
        for road in features.roads.iter().filter(|road| road.is_lit && road.kind != RoadKind::Taxiway) {
            self.add_street_lamps(road, &mut squares);
        }
        for (_, apron) in features.land_covers.iter().filter(|(cover, _)| *cover == LandCover::Apron) {
            let is_clear = |at_m: &DVec2| self.ground.levelling.0.iter().all(|paving| paving.nearest(*at_m).0 > 200.0);
            let masts_m: Line = spaced(&apron[0], 220.0).into_iter().filter(is_clear).collect();
            for at_m in masts_m.into_iter().filter(|_| area_m2(&apron[0]) > MIN_FLOODLIT_APRON_M2) {
                let foot_m = self.ground.footing_m(at_m) as f32 * Vec3::Z;
                self.add(at_m, 12.0, move |builder| {
                    builder.at(foot_m, 0.0, |builder| floodlight(builder, Colour::Sodium))
                });
            }
        }
    }
}
