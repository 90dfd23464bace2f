//! A taxiway: its paving, centreline and edge lights, and the markings and signs where it meets a runway.

use super::{
    ASPHALT, Piece, Runway,
    fittings::{BLUE_LENS, DIRECTION, LOCATION, MANDATORY, elevated_light, sign},
};
use crate::scenery::{
    land::Strip,
    lights::Light,
    mesh_builder::{MeshBuilder, rectangle},
    paint::Paint,
};
use glam::{DVec2, Vec3, vec2};

const STEP_M: f64 = 30.0;
const STEPS_PER_PIECE: usize = 8;
const MAX_STEPS_PER_LEG: f64 = 4096.0;
/// The paving and its paint lie this far above the ground, which is only known at their corners.
const PAVING_UP_M: f32 = 0.1;
const PAINT_UP_M: f32 = 0.16;
const LINE_WIDTH_M: f32 = 0.3;
const YELLOW_LINE: Paint = Paint { colour: [226, 184, 44, 255], ..ASPHALT };
const LIGHTS_APART_M: f64 = 50.0;
/// Signs stand this far from the paving's edge.
const SIGN_OFFSET_M: f64 = 9.0;

pub struct Taxiway {
    pub line_m: Vec<DVec2>,
    pub width_m: f64,
    /// Its letter, for the signs. It may be empty.
    pub name: String,
    /// One of its edge lights, if it is lit.
    pub edge_light: Option<Light>,
}

/// Where a test turns true, between a point at which it is false and one at which it is true.
fn boundary(mut outside_m: DVec2, mut inside_m: DVec2, is_inside: impl Fn(DVec2) -> bool) -> DVec2 {
    for _ in 0..12 {
        let middle_m = outside_m.midpoint(inside_m);
        *(if is_inside(middle_m) { &mut inside_m } else { &mut outside_m }) = middle_m;
    }
    outside_m
}

/// Two solid lines, and two broken ones on the side of the runway, which lies along x: ICAO's pattern A.
fn holding_position(builder: &mut MeshBuilder, half_width_m: f32) {
    const DASH_M: f32 = 0.9;
    builder.paint(YELLOW_LINE);
    for line in 0..4 {
        let x = [0.0, LINE_WIDTH_M].map(|x_m| x_m + 2.0 * LINE_WIDTH_M * line as f32);
        let dashes = if line < 2 { 1 } else { (half_width_m / DASH_M) as u32 };
        let length_m = 2.0 * half_width_m / (2 * dashes - 1) as f32;
        for from_m in (0..dashes).map(|dash| 2.0 * length_m * dash as f32 - half_width_m) {
            builder.horizontal_face(&rectangle(x, [from_m, from_m + length_m]), PAINT_UP_M + 0.02);
        }
    }
}

impl Taxiway {
    /// The paving of each of its legs, with a margin round it.
    pub fn strips(&self, margin_m: f64) -> impl Iterator<Item = Strip> {
        let legs = self.line_m.windows(2).filter(|leg| leg[0] != leg[1]);
        legs.map(move |leg| {
            Strip::new([leg[0], leg[1]].map(|end| end.extend(0.0)), 0.5 * self.width_m + margin_m, margin_m)
        })
    }

    /// Points along it that are a step apart at most, each with the offset to a parallel 1 m to its left.
    fn stations(&self) -> Vec<(DVec2, DVec2)> {
        let mut points_m = Vec::new();
        for leg in self.line_m.windows(2).filter(|leg| leg[0] != leg[1]) {
            let steps = (leg[0].distance(leg[1]) / STEP_M).ceil().min(MAX_STEPS_PER_LEG);
            points_m.extend((0..steps as u32).map(|step| leg[0].lerp(leg[1], f64::from(step) / steps)));
        }
        points_m.extend(self.line_m.last());
        let along = |from: usize| (points_m[(from + 1).min(points_m.len() - 1)] - points_m[from]).normalize_or_zero();
        let station = |index: usize| {
            let before = along(index.saturating_sub(1));
            let direction = (before + along(index)).normalize_or(DVec2::X);
            // A mitre is cut short at a sharp bend.
            (points_m[index], direction.perp() / direction.dot(before).max(0.6))
        };
        (0..points_m.len()).map(station).collect()
    }

    /// The paving stops at a runway's edge, and the centreline leads on across it.
    fn stretch(&self, stations: &[(DVec2, DVec2)], runways: &[Runway], ground_m: &dyn Fn(DVec2) -> f64) -> Piece {
        let at_m = stations[stations.len() / 2].0;
        let pavings: Vec<Strip> = runways.iter().map(Runway::paving).collect();
        let is_on_runway = |point_m: DVec2| pavings.iter().any(|paving| paving.nearest(point_m).0 == 0.0);
        let on_ground = |point_m: DVec2| (point_m - at_m).extend(ground_m(point_m)).as_vec3();
        let mut slabs = Vec::new();
        let mut lines = Vec::new();
        let mut lights = Vec::new();
        let mut along_m = 0.0;
        for pair in stations.windows(2) {
            let corners = |half_m: f64| {
                [(0, -1.0), (1, -1.0), (1, 1.0), (0, 1.0)]
                    .map(|(end, side)| pair[end].0 + pair[end].1 * (side * half_m))
            };
            let slab = corners(0.5 * self.width_m);
            // A corner on a runway is drawn back towards a corner that is not: the one along the way, if that will do.
            let clipped = [0, 1, 2, 3].map(|index: usize| {
                let outside =
                    [0, 1, 3, 2].into_iter().map(|other| slab[index ^ other]).find(|&at_m| !is_on_runway(at_m))?;
                Some(on_ground(if outside == slab[index] {
                    outside
                } else {
                    boundary(outside, slab[index], is_on_runway)
                }))
            });
            if let [Some(a), Some(b), Some(c), Some(d)] = clipped {
                slabs.push((along_m as f32, [a, b, c, d]));
            }
            lines.push(corners(0.5 * f64::from(LINE_WIDTH_M)).map(on_ground));
            let length_m = pair[0].0.distance(pair[1].0);
            let ahead_m = (0.3 * LIGHTS_APART_M - along_m).rem_euclid(LIGHTS_APART_M);
            if ahead_m < length_m && self.edge_light.is_some() {
                let [a, b, c, d] = corners(0.5 * self.width_m + 1.0);
                let feet_m = [a.lerp(b, ahead_m / length_m), d.lerp(c, ahead_m / length_m)];
                lights.extend(feet_m.into_iter().filter(|&foot_m| !is_on_runway(foot_m)).map(on_ground));
            }
            along_m += length_m;
        }
        let edge_light = self.edge_light.clone();
        let draw = move |builder: &mut MeshBuilder| {
            for (along_m, slab) in &slabs {
                builder
                    .paint(ASPHALT.starting_at(vec2(*along_m, 0.0)))
                    .face(&slab.map(|at| at + PAVING_UP_M * Vec3::Z));
            }
            if builder.shows(LINE_WIDTH_M) {
                lines
                    .iter()
                    .for_each(|line| _ = builder.paint(YELLOW_LINE).face(&line.map(|at| at + PAINT_UP_M * Vec3::Z)));
            }
            for (&foot, light) in lights.iter().zip(edge_light.iter().cycle()) {
                builder.light(Light { position_m: foot + 0.6 * Vec3::Z, ..light.clone() });
                if builder.shows(0.2) {
                    elevated_light(builder, foot, BLUE_LENS);
                }
            }
        };
        Piece { at_m, size_m: 8.0, draw: Box::new(draw) }
    }

    /// Where it passes into a strip, each with the direction in which it then goes. A glancing crossing is left out.
    fn entries(stations: &[(DVec2, DVec2)], axis: &Strip, distance_m: f64) -> Vec<(DVec2, DVec2)> {
        const MIN_SINE: f64 = 0.35;
        let is_inside = |at_m: DVec2| axis.nearest(at_m).0 < distance_m;
        let entry = |[outside_m, inside_m]: [DVec2; 2]| {
            let at_m =
                (!is_inside(outside_m) && is_inside(inside_m)).then(|| boundary(outside_m, inside_m, is_inside))?;
            let inwards = (inside_m - outside_m).normalize();
            (axis.nearest(at_m).0 - axis.nearest(at_m + inwards).0 > MIN_SINE).then_some((at_m, inwards))
        };
        stations
            .windows(2)
            .flat_map(|pair| [[pair[0].0, pair[1].0], [pair[1].0, pair[0].0]])
            .filter_map(entry)
            .collect()
    }

    fn holding_pieces(
        &self,
        at_m: DVec2,
        inwards: DVec2,
        runway: &Runway,
        ground_m: &dyn Fn(DVec2) -> f64,
    ) -> [Piece; 3] {
        // The sign names first the end whose threshold lies to the left.
        let mut ends = runway.ends;
        if inwards.perp_dot(ends[0].map_m - ends[1].map_m) < 0.0 {
            ends.reverse();
        }
        let half_width_m = 0.5 * self.width_m;
        let sign_at = |side: f64| {
            let foot_m = at_m + inwards.perp() * side * (half_width_m + SIGN_OFFSET_M);
            let legend = ends.map(|end| end.designator()).join("-");
            let name = self.name.clone();
            Piece::standing(foot_m, ground_m(foot_m), inwards, move |builder| {
                // The location stands outboard.
                let mut panels = vec![(name.as_str(), LOCATION), (legend.as_str(), MANDATORY)];
                panels.retain(|(text, _)| !text.is_empty());
                if side < 0.0 {
                    panels.reverse();
                }
                sign(builder, &panels, 0.9);
            })
        };
        let highest_m = [-1.0, 0.0, 1.0].map(|side| ground_m(at_m + inwards.perp() * side * half_width_m));
        let marking = Piece::standing(at_m, highest_m.into_iter().fold(f64::MIN, f64::max), inwards, move |builder| {
            holding_position(builder, half_width_m as f32)
        });
        [marking, sign_at(1.0), sign_at(-1.0)]
    }

    /// A sign before the exit for each direction of landing that has some runway before it.
    fn exit_signs(&self, at_m: DVec2, runway: &Runway, ground_m: &dyn Fn(DVec2) -> f64) -> Vec<Piece> {
        const BEFORE_M: f64 = 60.0;
        let [first_m, last_m] = runway.ends.map(|end| end.map_m);
        let sign_for = |(threshold_m, other_m): (DVec2, DVec2)| {
            let forward = (other_m - threshold_m).normalize();
            let legend = match forward.perp_dot(at_m - threshold_m) > 0.0 {
                true => format!("<{}", self.name),
                false => format!("{}>", self.name),
            };
            let foot_m = at_m - forward * BEFORE_M;
            let draw = move |builder: &mut MeshBuilder| sign(builder, &[(&legend, DIRECTION)], 0.9);
            (forward.dot(foot_m - threshold_m) > BEFORE_M)
                .then(|| Piece::standing(foot_m, ground_m(foot_m), forward, draw))
        };
        [(first_m, last_m), (last_m, first_m)].into_iter().filter_map(sign_for).collect()
    }

    /// `ground_m` gives the ground's height at a point of the map.
    pub fn pieces(&self, runways: &[Runway], ground_m: &dyn Fn(DVec2) -> f64) -> Vec<Piece> {
        let stations = self.stations();
        let stretch = |first: usize| {
            self.stretch(&stations[first..stations.len().min(first + STEPS_PER_PIECE + 1)], runways, ground_m)
        };
        let mut pieces: Vec<Piece> =
            (0..stations.len().saturating_sub(1)).step_by(STEPS_PER_PIECE).map(stretch).collect();
        let is_clear =
            |at_m: DVec2| runways.iter().all(|runway| runway.axis().nearest(at_m).0 > runway.holding_m() - 1.0);
        for runway in runways {
            for (at_m, inwards) in Self::entries(&stations, &runway.axis(), runway.holding_m()) {
                if is_clear(at_m) {
                    pieces.extend(self.holding_pieces(at_m, inwards, runway, ground_m));
                }
            }
            if !self.name.is_empty() {
                let exits = Self::entries(&stations, &runway.axis(), 0.5 * f64::from(runway.width_m) + SIGN_OFFSET_M);
                pieces.extend(exits.into_iter().flat_map(|(at_m, _)| self.exit_signs(at_m, runway, ground_m)));
            }
        }
        pieces
    }
}
