//! Piers, pontoons, breakwaters, hulks and ramparts. Quays are part of the terrain.

use super::{
    Site,
    landmarks::{PILE_FOOT_M, TIMBER},
    prism::{coarsened, lid, moved, prism, walls},
};
use crate::{
    import::{
        features::{Footprint, Work},
        geometry::{Line, OrientedBox, Polygon, area_m2, densified, length_m, middle_m, ribbon, simplified},
        ground::is_dry,
        style::Style,
    },
    scenery::{
        baked::Footing,
        mesh_builder::MeshBuilder,
        paint::{CONCRETE, DARK_STEEL, Paint},
    },
};
use glam::{DVec2, Vec3};

/// A line is made into pieces no longer than this, so that each lies in about one tile.
const MAX_PIECE_M: f64 = 160.0;
/// A line that keeps this near the coastline is the coast's own wall or bank.
const ON_COAST_M: f32 = 1.5;
const DECK_M: f32 = 0.7;
const PILE_SPACING_M: f64 = 9.0;
const RAMPART_M: f64 = 9.0;
/// A wider pier is drawn solid, since its piles would hardly show.
const MAX_PILED_WIDTH_M: f64 = 14.0;
const PLANKS: Paint = Paint::matt(0x8c8474);
const RUBBLE: Paint = Paint::matt(0x76726a);

/// Cuts a line into runs of the edges whose middles pass a test.
fn pieces(line: &[DVec2], is_kept: impl Fn(DVec2) -> bool) -> Vec<Line> {
    let mut pieces = vec![Line::new()];
    for pair in densified(line, 0.25 * MAX_PIECE_M, false).windows(2) {
        let is_kept = is_kept(middle_m(pair));
        if !is_kept || pieces.last().is_some_and(|piece| length_m(piece) > MAX_PIECE_M) {
            pieces.push(Line::new());
        }
        if let Some(piece) = pieces.last_mut().filter(|_| is_kept) {
            piece.extend(&pair[usize::from(!piece.is_empty())..]);
        }
    }
    pieces.retain(|piece| length_m(piece) > 0.5);
    pieces
}

/// `piles_along` is the line that its piles stand on.
fn draw_pier(builder: &mut MeshBuilder, outline: &Polygon, piles_along: Option<&Line>, top_m: f32) {
    let Some(line) = piles_along.filter(|_| builder.shows(1.0)) else {
        let bottom_m = if piles_along.is_some() { top_m - 2.0 * DECK_M } else { PILE_FOOT_M };
        return prism(builder, outline, [CONCRETE.shaded(0.55), CONCRETE], [bottom_m, top_m]);
    };
    prism(builder, outline, [TIMBER.shaded(1.3), PLANKS], [top_m - DECK_M, top_m]);
    for at_m in densified(line, PILE_SPACING_M, false).into_iter().map(DVec2::as_vec2) {
        builder.paint(TIMBER).spar(at_m.extend(PILE_FOOT_M), at_m.extend(top_m - 0.1), 0.45);
    }
}

/// A mound of rubble along a line.
fn draw_mound(builder: &mut MeshBuilder, line: &[DVec2], width_m: f64, top_m: f32) {
    let [foot, crest] = [(width_m + 12.0, -3.0), (0.5 * width_m, top_m)].map(|(width_m, z_m)| {
        ribbon(line, width_m).iter().map(|at_m| at_m.as_vec2().extend(z_m)).collect::<Vec<Vec3>>()
    });
    builder.paint(RUBBLE).loft(&[foot, crest], true);
    lid(builder, &[ribbon(line, 0.5 * width_m)], RUBBLE.shaded(1.1), false, |_| top_m);
}

impl Site<'_> {
    fn add_rampart(&mut self, outline: Polygon, at_m: DVec2) {
        let points_m = outline[0].iter().map(|&point_m| self.ground.footing_m(at_m + point_m));
        let [lowest_m, highest_m] =
            points_m.fold([f64::MAX, f64::MIN], |[low, high], z_m| [low.min(z_m), high.max(z_m)]);
        let heights_m = [lowest_m - 6.0, (lowest_m + RAMPART_M).max(highest_m + 2.0)].map(|z_m| z_m as f32);
        let stone = Paint::matt(if self.style == Style::Dry { 0xccb688 } else { 0x948c7c });
        self.add(at_m, RAMPART_M, move |builder| prism(builder, &outline, [stone; 2], heights_m));
    }

    /// `line` is the one that the outline was made from, if any.
    fn add_work(&mut self, work: Work, outline: &Polygon, line: Option<&[DVec2]>, width_m: f64) {
        let at_m = middle_m(&outline[0]);
        let outline = moved(outline, at_m);
        let line: Option<Line> = line.map(|line| line.iter().map(|&point_m| point_m - at_m).collect());
        // It lies just under the quay, so that the two do not flicker where they overlap.
        let top_m = self.ground.quay_m() as f32 - 0.08;
        let size_m = (0.5 * area_m2(&outline[0]).abs().sqrt()).min(6.0);
        match work {
            Work::Pier => {
                let ring = || [&simplified(&outline[0], 1.0)[..], &outline[0][..1]].concat();
                let piles_along = line.or_else(|| (width_m < MAX_PILED_WIDTH_M).then(ring));
                self.add(at_m, size_m, move |builder| draw_pier(builder, &outline, piles_along.as_ref(), top_m));
            }
            Work::Pontoon => {
                let draw = move |builder: &mut MeshBuilder| {
                    prism(builder, &outline, [PLANKS.shaded(0.7), PLANKS.shaded(1.25)], [-0.6, 0.55])
                };
                self.add(at_m, 0.5 * size_m, draw).footing = Footing::Afloat;
            }
            Work::Hulk => {
                let draw = move |builder: &mut MeshBuilder| {
                    prism(builder, &outline, [DARK_STEEL, Paint::matt(0x6a4c3c)], [-1.5, 4.0])
                };
                self.add(at_m, size_m, draw).footing = Footing::Afloat;
            }
            Work::Breakwater => {
                self.add(at_m, size_m, move |builder| match &line {
                    Some(line) => draw_mound(builder, line, width_m, top_m),
                    None => prism(builder, &outline, [RUBBLE, CONCRETE], [PILE_FOOT_M, top_m + 0.6]),
                });
            }
            Work::Rampart => self.add_rampart(outline, at_m),
            Work::Pylon => {}
        }
    }

    /// Draws a bridge's support up to its deck.
    pub(super) fn add_pylon(&mut self, outline: &Polygon, top_m: f64) {
        let at_m = middle_m(&outline[0]);
        let outline = moved(outline, at_m);
        self.add(at_m, 0.3 * top_m, move |builder| {
            let outline = coarsened(&outline, builder);
            walls(builder.paint(CONCRETE), &outline, |_| [PILE_FOOT_M, top_m as f32]);
            lid(builder, &outline, CONCRETE, false, |_| top_m as f32);
        });
    }

    pub(super) fn add_works(&mut self) {
        let ground = self.ground;
        for (work, footprint) in self.features.works.iter().filter(|(work, _)| *work != Work::Pylon) {
            let is_needed = |at_m: DVec2| {
                let sample = ground.at(at_m);
                *work == Work::Rampart || !(is_dry(&sample) || (-ON_COAST_M..0.0).contains(&sample.inland_m))
            };
            match footprint {
                Footprint::Line(line, width_m) => {
                    for piece in pieces(line, is_needed) {
                        // The points that were added only to test it are taken out again.
                        let mut line = simplified(&piece, 0.05);
                        line.extend(piece.last().filter(|&end_m| line.last() != Some(end_m)));
                        self.add_work(*work, &vec![ribbon(&line, *width_m)], Some(&line), *width_m);
                    }
                }
                Footprint::Area(outline)
                    if outline[0].iter().any(|&at_m| is_needed(at_m)) || is_needed(middle_m(&outline[0])) =>
                {
                    self.add_work(*work, outline, None, OrientedBox::around(&outline[0]).size_m.y);
                }
                Footprint::Area(_) => {}
            }
        }
    }
}
