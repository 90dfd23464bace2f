//! Street lamps, and the paving and the lights of taxiways and aprons. Roads themselves are painted on the ground.

use super::{Site, rng_at};
use crate::{
    import::{
        features::{LandCover, Road, RoadKind},
        geometry::{Line, area_m2, densified, middle_m, ribbon},
        ground::is_dry,
    },
    scenery::{
        buildings::floodlight,
        lights::{Circuit, Colour, Light},
        mesh_builder::MeshBuilder,
        paint::Paint,
        runway::ASPHALT,
    },
};
use glam::{DVec2, Vec3};
use std::collections::BTreeSet;

const LAMP_SPACING_M: f64 = 42.0;
const LAMP_HEIGHT_M: f32 = 9.0;
/// Of the lamps in a square of this side only one is kept, and of those in a larger one only one lights the ground.
const LAMP_SQUARE_M: f64 = 34.0;
const LIGHTING_SQUARE_M: f64 = 110.0;
const TAXIWAY_STEP_M: f64 = 30.0;
const TAXIWAY_STEPS_PER_PIECE: usize = 6;
const CENTRELINE: Paint = Paint { colour: [200, 170, 50, 255], ..ASPHALT };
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

/// Paves along `centre`, whose points have the ground's heights.
fn draw_strip(builder: &mut MeshBuilder, centre: &[Vec3], width_m: f64, up_m: f32) {
    let sides = ribbon(&centre.iter().map(|point| point.truncate().as_dvec2()).collect::<Line>(), width_m);
    let (right, left) = sides.split_at(centre.len());
    let lifted = |(side_m, middle): (&DVec2, &Vec3)| side_m.as_vec2().extend(middle.z + up_m);
    builder.loft(
        &[right.iter().zip(centre).map(lifted).collect(), left.iter().rev().zip(centre).map(lifted).collect()],
        false,
    );
}

impl Site<'_> {
    fn add_taxiway(&mut self, road: &Road) {
        let line = densified(&road.line, TAXIWAY_STEP_M, false);
        let is_on_runway = |at_m: DVec2| self.ground.levelling.0.iter().any(|paving| paving.nearest(at_m).0 == 0.0);
        let runs: Vec<&[DVec2]> = line.split(|&at_m| is_on_runway(at_m)).collect();
        for run in runs {
            for first in (0..run.len().saturating_sub(1)).step_by(TAXIWAY_STEPS_PER_PIECE) {
                let piece = &run[first..(first + TAXIWAY_STEPS_PER_PIECE + 1).min(run.len())];
                let at_m = middle_m(piece);
                let on_ground = |point_m: &DVec2| (point_m - at_m).extend(self.ground.footing_m(*point_m)).as_vec3();
                let centre: Vec<Vec3> = piece.iter().map(on_ground).collect();
                let edge_lights: Vec<Vec3> = match road.is_lit {
                    true => spaced(&ribbon(piece, road.width_m + 2.0), 60.0)
                        .iter()
                        .filter(|&&at_m| !is_on_runway(at_m))
                        .map(on_ground)
                        .collect(),
                    false => Vec::new(),
                };
                let width_m = road.width_m;
                self.add(at_m, 8.0, move |builder| {
                    draw_strip(builder.paint(ASPHALT), &centre, width_m, 0.1);
                    if builder.shows(0.3) {
                        draw_strip(builder.paint(CENTRELINE), &centre, 0.4, 0.16);
                    }
                    for at_m in &edge_lights {
                        builder.light(Light::new(Circuit::Floodlights, at_m + 0.6 * Vec3::Z, Colour::Blue, 3.0));
                    }
                });
            }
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
        for road in &features.roads {
            match road.kind {
                RoadKind::Taxiway => self.add_taxiway(road),
                _ if road.is_lit => self.add_street_lamps(road, &mut squares),
                _ => {}
            }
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
