//! One coastline from all the sources, and what the shore is like along it.

use crate::import::{
    features::{Features, Shore},
    geometry::{Region, Segments, densified, edges, middle_m},
};
use glam::DVec2;

/// An edge of the land this near the edge of what is covered is only where the source was cut.
const CUT_M: f64 = 0.3;
/// A line that says what the shore is like holds for the coast within this distance. A beach is mapped further inland.
const SHORE_REACH_M: f64 = 4.0;
const BEACH_REACH_M: f64 = 20.0;
/// A mapped coast with a building or a road this near is taken to be walled.
const BUILT_UP_M: f64 = 45.0;
const MAX_EDGE_M: f64 = 60.0;

pub struct Coast {
    pub land: Region,
    pub line: Segments<Shore>,
    /// Where any source tells land from sea, and the edge of that.
    pub covered: Region,
    pub limit: Segments<()>,
    /// The length of the coastline, and how much of that is walls by a guess.
    pub length_m: f64,
    pub guessed_walls_m: f64,
}

impl Coast {
    pub fn new(features: &Features) -> Self {
        let mut land = Region::default();
        let mut covered = Region::default();
        for coverage in &features.coverages {
            land = land.without(&coverage.area).with(&coverage.land.within(&coverage.area));
            covered = covered.with(&coverage.area);
        }
        let limit = Segments::new(covered.rings().flat_map(|ring| edges(ring)).map(|edge| (edge, ())));
        let pieces = |line: &[DVec2]| line.windows(2).map(|pair| [pair[0], pair[1]]).collect::<Vec<_>>();
        let shores =
            features.shores.iter().flat_map(|(line, shore)| pieces(line).into_iter().map(|edge| (edge, *shore)));
        let shores = Segments::new(shores);
        let roads = features.roads.iter().flat_map(|road| pieces(&road.line));
        let walls = features.buildings.iter().flat_map(|building| edges(&building.footprint[0]));
        let built = Segments::new(roads.chain(walls).map(|edge| (edge, ())));

        let mut length_m = 0.0;
        let mut guessed_walls_m = 0.0;
        let mut line = Vec::new();
        for ring in land.rings().map(|ring| densified(ring, MAX_EDGE_M, true)) {
            for edge in edges(&ring).filter(|edge| limit.near(middle_m(edge), CUT_M).is_none()) {
                let at_m = middle_m(&edge);
                let beach = shores.near(at_m, BEACH_REACH_M).filter(|&shore| shore == Shore::Beach);
                let shore = shores.near(at_m, SHORE_REACH_M).or(beach).unwrap_or_else(|| {
                    let is_walled = !features.charted.contains(at_m) && built.near(at_m, BUILT_UP_M).is_some();
                    guessed_walls_m += if is_walled { edge[0].distance(edge[1]) } else { 0.0 };
                    if is_walled { Shore::Wall } else { Shore::Bank }
                });
                length_m += edge[0].distance(edge[1]);
                line.push((edge, shore));
            }
        }
        Self { land, line: Segments::new(line), covered, limit, length_m, guessed_walls_m }
    }
}
