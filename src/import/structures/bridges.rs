//! Bridges. A span whose clearance is known has its underside at just that height, and its approaches slope to meet it.

use super::{
    Site,
    landmarks::PILE_FOOT_M,
    prism::{lid, moved, walls},
};
use crate::{
    import::{
        features::{Bridge, BridgeKind, Footprint, Work},
        geometry::{Extent, OrientedBox, Polygon, Region, Segments, densified, edges, middle_m, ribbon},
        ground::is_dry,
    },
    scenery::{
        lights::{Circuit, Colour, Light},
        mesh_builder::MeshBuilder,
        paint::{CONCRETE, Paint},
    },
};
use glam::{DVec2, Vec3};

/// Parts of a bridge this near to one another are taken as joined.
const JOINED_M: f64 = 12.0;
/// The slope of an approach.
const GRADE: f64 = 0.04;
/// With no clearance given, the underside is this far above high water.
const LIKELY_CLEARANCE_M: f64 = 3.5;
const MIN_RAMP_RISE_M: f64 = 5.0;
const MAX_RAMP_M: f64 = 1200.0;
/// A span is in line with another if it lies aside of it by no more than this share of the gap.
const MAX_BEND: f64 = 0.3;
const COLUMN_SPACING_M: f64 = 45.0;
const GIRDERS: Paint = Paint::matt(0x66746e);
const ROADWAY: Paint = Paint::matt(0x58585a);

struct Span<'a> {
    bridge: &'a Bridge,
    outline: Polygon,
    extent: Extent,
    around: OrientedBox,
    /// The spans of one bridge share this.
    group: usize,
}

fn outline_of(footprint: &Footprint) -> Polygon {
    match footprint {
        Footprint::Line(line, width_m) => vec![ribbon(line, *width_m)],
        Footprint::Area(outline) => outline.clone(),
    }
}

fn spans_of<'a>(bridges: impl IntoIterator<Item = &'a Bridge>) -> Vec<Span<'a>> {
    let span = |(group, bridge): (usize, &'a Bridge)| {
        let outline: Polygon =
            outline_of(&bridge.footprint).iter().map(|ring| densified(ring, COLUMN_SPACING_M, true)).collect();
        Span { bridge, extent: Extent::of(&outline[0]), around: OrientedBox::around(&outline[0]), outline, group }
    };
    let mut spans: Vec<Span> = bridges.into_iter().enumerate().map(span).collect();
    let sides = Segments::new(spans.iter().flat_map(|span| edges(&span.outline[0]).map(|edge| (edge, span.group))));
    let mut leaders: Vec<usize> = (0..spans.len()).collect();
    let leader_of = |leaders: &[usize], span: usize| {
        std::iter::successors(Some(span), |&span| Some(leaders[span]).filter(|&leader| leader != span))
            .last()
            .unwrap_or(span)
    };
    for (index, span) in spans.iter().enumerate() {
        for side in span.outline[0].iter().flat_map(|&at_m| sides.around(Extent::of(&[at_m]).expanded(JOINED_M))) {
            let [own, other] = [index, side.value].map(|span| leader_of(&leaders, span));
            leaders[own.max(other)] = own.min(other);
        }
    }
    spans.iter_mut().for_each(|span| span.group = leader_of(&leaders, span.group));
    spans
}

/// Two towers at the ends of a span that lies along x, and the cables or the truss between them.
fn draw_towers(builder: &mut MeshBuilder, kind: BridgeKind, size_m: Vec3, deck_m: f32) {
    let half_m = 0.5 * size_m.x;
    let top_m = deck_m + size_m.z;
    builder.paint(GIRDERS).both_sides(|builder| {
        let side = |x_m: f32, z_m: f32| Vec3::new(x_m, 0.5 * size_m.y, z_m);
        for x_m in [-half_m, half_m] {
            builder.spar(side(x_m, PILE_FOOT_M), side(x_m, top_m), 3.0).spar(
                side(x_m, top_m),
                Vec3::new(x_m, 0.0, top_m),
                2.5,
            );
        }
        let hung = |step: i32| {
            let along = step as f32 / 6.0;
            let rise = if kind == BridgeKind::Suspension { 0.05 + 0.95 * along * along } else { 0.25 };
            side(along * half_m, deck_m + rise * size_m.z)
        };
        for step in -6..6 {
            builder.spar(hung(step), hung(step + 1), 1.0).spar(hung(step), hung(step).with_z(deck_m), 0.4);
        }
    });
}

impl Site<'_> {
    fn underside_m(&self, span: &Span, spans: &[Span], at_m: DVec2) -> f64 {
        if let Some(underside_m) = span.bridge.underside_m {
            return underside_m;
        }
        let sample = self.ground.at(at_m);
        let least_m = match (is_dry(&sample), sample.lake_share >= 0.5) {
            (true, false) => f64::from(sample.land_m) - 0.5,
            (true, true) => f64::from(sample.land_m) + LIKELY_CLEARANCE_M,
            (false, _) => self.ground.high_water_m + LIKELY_CLEARANCE_M,
        };
        let sloping_from = |other: &Span| {
            let distance_m = other.outline[0].iter().map(|corner_m| corner_m.distance(at_m)).fold(f64::MAX, f64::min);
            Some(other.bridge.underside_m? - GRADE * (distance_m - JOINED_M).max(0.0))
        };
        spans.iter().filter(|other| other.group == span.group).filter_map(sloping_from).fold(least_m, f64::max)
    }

    fn add_span(&mut self, span: &Span, spans: &[Span]) {
        let at_m = span.extent.middle();
        let mut heights_m: Vec<f64> =
            span.outline.iter().flatten().map(|&at_m| self.underside_m(span, spans, at_m)).collect();
        let is_cleared = span.bridge.underside_m.is_some();
        let along_m = |at_m: DVec2| (at_m - span.around.centre_m).dot(span.around.along);
        if !is_cleared {
            // A deck does not sag with the ground between its ends.
            let points_m = span.outline.concat();
            let ends = [-1.0, 1.0].map(|way| {
                (0..points_m.len())
                    .max_by(|&a, &b| (way * along_m(points_m[a])).total_cmp(&(way * along_m(points_m[b]))))
            });
            let [first_m, last_m] = ends.map(|end| end.map_or(0.0, |end| heights_m[end]));
            for (height_m, &point_m) in heights_m.iter_mut().zip(&points_m) {
                *height_m = height_m
                    .max(first_m + (last_m - first_m) * (0.5 + along_m(point_m) / span.around.size_m.x.max(1.0)));
            }
            self.report.guessed.count("heights of bridges and their approaches");
        }
        let outline = moved(&span.outline, at_m);
        let corners =
            Segments::of_points(outline.concat().into_iter().zip(heights_m.iter().map(|&height_m| height_m as f32)));
        let underside_m = move |at_m: DVec2| corners.nearest(at_m).map_or(0.0, |corner| corner.value);
        let highest_m = heights_m.iter().copied().fold(0.0, f64::max);
        let depth_m = (span.around.size_m.x / 40.0).clamp(1.2, if highest_m > 20.0 { 5.0 } else { 2.2 }) as f32;
        // Nothing stands in a span that ships pass under.
        let spacing = 2 * usize::from(!is_cleared);
        let columns: Vec<(DVec2, f32)> = (spacing > 0)
            .then(|| outline[0].iter().step_by(spacing))
            .into_iter()
            .flatten()
            .map(|&corner_m| (corner_m, (self.ground.at(at_m + corner_m).height_m() - 2.0).max(PILE_FOOT_M)))
            .collect();
        let around = span.around;
        let kind = span.bridge.kind;
        self.add(at_m, (0.1 * around.size_m.x).clamp(3.0, 40.0), move |builder| {
            walls(builder.paint(GIRDERS), &outline, |at_m| [underside_m(at_m), underside_m(at_m) + depth_m]);
            lid(builder, &outline, ROADWAY, false, |at_m| underside_m(at_m) + depth_m);
            lid(builder, &outline, GIRDERS, true, &underside_m);
            for &(corner_m, foot_m) in &columns {
                let top = corner_m.as_vec2().extend(underside_m(corner_m));
                if top.z > foot_m + 3.0 {
                    builder.paint(CONCRETE).spar(top.with_z(foot_m), top, 1.2 + 0.04 * top.z.min(60.0));
                }
            }
            for corner_m in outline[0].iter().step_by(2).filter(|_| around.size_m.x > 40.0) {
                builder.light(Light::new(
                    Circuit::Town,
                    corner_m.as_vec2().extend(underside_m(*corner_m) + depth_m + 8.0),
                    Colour::Sodium,
                    40.0,
                ));
            }
            if kind != BridgeKind::Girder && is_cleared {
                let tower_m =
                    if kind == BridgeKind::Lifting { 35.0 } else { (0.12 * around.size_m.x).clamp(15.0, 150.0) };
                let size_m = around.size_m.with_y(around.size_m.y.min(35.0)).extend(tower_m).as_vec3();
                let turn_deg = around.along.to_angle().to_degrees() as f32;
                let centre_m = (around.centre_m - at_m).as_vec2().extend(0.0);
                builder
                    .at(centre_m, turn_deg, |builder| draw_towers(builder, kind, size_m, highest_m as f32 + depth_m));
            }
        });
    }

    /// A chart leaves off a high bridge at the shore. This carries one of its ends on: to the next charted span in line
    /// with it, or else over the land and down to the ground.
    fn ramp(&self, span: &Span, spans: &[Span], way: f64) -> Option<Bridge> {
        let end_of =
            |span: &Span, way: f64| span.around.centre_m + 0.5 * way * span.around.size_m.x * span.around.along;
        let along = way * span.around.along;
        let end_m = end_of(span, way);
        let underside_m = self.underside_m(span, spans, end_m);
        let rise_m = underside_m - self.ground.footing_m(end_m);
        let length_m = (rise_m / GRADE).min(MAX_RAMP_M);
        if rise_m < MIN_RAMP_RISE_M || span.around.size_m.x < 2.0 * span.around.size_m.y {
            return None;
        }
        let others = spans.iter().filter(|other| !std::ptr::eq(*other, span));
        let is_ahead = |&(_, at_m): &(&Span, DVec2)| {
            let [ahead_m, aside_m] = [along, along.perp()].map(|axis| (at_m - end_m).dot(axis));
            (-JOINED_M..length_m).contains(&ahead_m) && aside_m.abs() < 2.0 * JOINED_M + MAX_BEND * ahead_m
        };
        let ends = others.flat_map(|other| [-1.0, 1.0].map(|way| (other, end_of(other, way)))).filter(is_ahead);
        let far_m = match ends.min_by(|a, b| a.1.distance(end_m).total_cmp(&b.1.distance(end_m))) {
            // Of two ends that face each other, the higher one makes the link.
            Some((other, at_m)) => {
                Some(at_m).filter(|_| at_m.distance(end_m) > 3.0 && self.underside_m(other, spans, at_m) <= underside_m)
            }
            None => Some(end_m + along * length_m).filter(|&far_m| {
                (1..=4).all(|step| is_dry(&self.ground.at(end_m.lerp(far_m, 0.25 * f64::from(step)))))
            }),
        };
        let footprint = Footprint::Line(vec![end_m, far_m?], span.around.size_m.y.min(25.0));
        Some(Bridge { footprint, kind: BridgeKind::Girder, underside_m: None })
    }

    pub(super) fn add_bridges(&mut self) {
        let features = self.features;
        let spans = spans_of(&features.bridges);
        let ramps: Vec<Bridge> =
            spans.iter().flat_map(|span| [-1.0, 1.0].map(|way| self.ramp(span, &spans, way))).flatten().collect();
        let spans = spans_of(features.bridges.iter().chain(&ramps));
        spans.iter().for_each(|span| self.add_span(span, &spans));
        for (_, footprint) in features.works.iter().filter(|(work, _)| *work == Work::Pylon) {
            let outline = outline_of(footprint);
            let at_m = middle_m(&outline[0]);
            let carries = |span: &&Span| {
                span.extent.contains(at_m) && Region::union_of(std::slice::from_ref(&span.outline)).contains(at_m)
            };
            let top_m =
                spans.iter().find(carries).map_or(self.ground.quay_m(), |span| self.underside_m(span, &spans, at_m));
            self.add_pylon(&outline, top_m);
        }
    }
}
