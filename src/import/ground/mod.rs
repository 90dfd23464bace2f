//! The ground that all the sources make together, at any point and before it is cut into tiles.
//!
//! Charts and maps say where the coast is, charts how deep the sea is, and grids how high the land is. What none of them
//! says is given a likely value.

mod bed;
mod coast;
mod lakes;
mod likely_heights;
mod sampler;

pub use lakes::MIN_LAKE_M2;

use super::{
    features::Features,
    geometry::{Extent, Region, densified},
    projection::Projection,
};
use crate::scenery::{baked::Levelling, land::GroundSample, raster::Georeference, shoreline::Survey};
use bed::Bed;
use coast::Coast;
use glam::DVec2;
use lakes::Lakes;
use likely_heights::LikelyHeights;

/// A quay's deck stands this far above high water, and at least that far above mean sea level.
const QUAY_FREEBOARD_M: f64 = 1.6;
const MIN_QUAY_M: f64 = 2.2;

pub struct GroundModel<'a> {
    pub projection: &'a Projection,
    /// Each with the rectangle round it on the map. A later one lies over an earlier one.
    surveys: Vec<(Survey, Extent)>,
    /// Beyond the sources the land sinks into the sea over this distance.
    pub margin_m: f64,
    pub coast: Coast,
    charted: &'a Region,
    bed: Option<Bed>,
    likely_heights: LikelyHeights,
    pub lakes: Lakes,
    pub high_water_m: f64,
    /// It is applied by `at` alone, since baked tiles are levelled as they are read.
    pub levelling: Levelling,
    pub has_lowland: bool,
}

/// The rectangle on the map round a grid or an image.
pub fn raster_extent(georeference: &Georeference, projection: &Projection) -> Extent {
    let corners_deg = Extent { min: georeference.min_deg, max: georeference.max_deg }.corners();
    Extent::around(densified(&corners_deg, 0.05, true).into_iter().map(|at_deg| projection.point(at_deg)))
}

impl<'a> GroundModel<'a> {
    /// `charted` is that of the features, which may go on changing.
    pub fn new(
        projection: &'a Projection,
        surveys: Vec<Survey>,
        features: &Features,
        charted: &'a Region,
        margin_m: f64,
    ) -> Self {
        let coast = Coast::new(features);
        let placed = |survey: Survey| {
            let extent = raster_extent(&survey.grid.georeference, projection);
            (survey, extent)
        };
        let mut model = Self {
            has_lowland: surveys.iter().any(Survey::has_lowland),
            projection,
            surveys: surveys.into_iter().map(placed).collect(),
            margin_m,
            likely_heights: LikelyHeights::new(&features.spot_heights, &coast),
            coast,
            charted,
            bed: Bed::new(features),
            lakes: Lakes::none(),
            high_water_m: features.high_water_m,
            levelling: Levelling::default(),
        };
        model.lakes = Lakes::new(&features.lakes, model.high_water_m + 0.8, |at_m| model.at(at_m).land_m.into());
        model
    }

    pub fn set_levelling(&mut self, levelling: Levelling) {
        self.has_lowland |= levelling.lowland_m().is_some();
        self.levelling = levelling;
    }

    pub fn finest_step_m(&self) -> Option<f64> {
        self.surveys.iter().map(|(survey, _)| survey.grid.georeference.step_m.min_element()).reduce(f64::min)
    }

    pub fn quay_m(&self) -> f64 {
        (self.high_water_m + QUAY_FREEBOARD_M).max(MIN_QUAY_M)
    }

    /// The ground at one point, levelled for the runways.
    pub fn at(&self, map_m: DVec2) -> GroundSample {
        const CELL_M: f64 = 16.0;
        let mut sample = self.sampler(Extent::of(&[map_m]), CELL_M).sample(map_m);
        self.levelling.level(map_m, &mut sample);
        sample
    }

    /// The height of the land, or of a quay where there is sea.
    pub fn footing_m(&self, map_m: DVec2) -> f64 {
        let sample = self.at(map_m);
        if is_dry(&sample) { sample.land_m.into() } else { self.quay_m() }
    }

    /// The step of the finest grid whose heights vary within an area.
    pub fn surveyed_step_m(&self, extent: Extent) -> Option<f64> {
        let is_uneven = |survey: &Survey| {
            let grid = &survey.grid;
            let pixels =
                extent.corners().map(|corner_m| grid.georeference.pixel(self.projection.position_deg(corner_m)));
            // Lines on the map are curves on the grid, so the rectangle is widened by a share of its size.
            let pixels = Extent::of(&pixels);
            let pixels = pixels.expanded(1.0 + 0.02 * pixels.size().max_element());
            let [columns, rows] = [(0, grid.width), (1, grid.height)].map(|(axis, count)| {
                (pixels.min[axis] as usize).min(count)..((pixels.max[axis] + 1.0) as usize).min(count)
            });
            let is_rim = columns.start == 0 || rows.start == 0 || columns.end == grid.width || rows.end == grid.height;
            let mut heights_m = rows.flat_map(|row| &grid.heights_m[row * grid.width..][columns.clone()]);
            // Level land still ends at the grid's rim.
            heights_m
                .next()
                .is_some_and(|first_m| (is_rim && *first_m > 0.0) || heights_m.any(|height_m| height_m != first_m))
        };
        let surveys = self.surveys.iter().filter(|(survey, own)| own.overlaps(&extent) && is_uneven(survey));
        surveys.map(|(survey, _)| survey.grid.georeference.step_m.min_element()).reduce(f64::min)
    }
}

/// Whether the sea leaves it uncovered at its mean level.
pub fn is_dry(sample: &GroundSample) -> bool {
    sample.is_ashore() && (sample.land_m > 0.0 || sample.is_lowland)
}
