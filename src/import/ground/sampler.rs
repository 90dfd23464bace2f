//! Works out the ground at the points of one area.

use super::{GroundModel, bed::BedHint};
use crate::{
    import::{
        features::Shore,
        geometry::{Extent, Nearest, Shortlist},
    },
    scenery::{
        elevation::GridCell,
        folder::grids::{likely_cover, nearest, sinking_ground},
        land::{GroundPoint, GroundSample},
        shoreline::{DEFAULT_BED_M, Survey},
    },
};
use glam::{DVec2, FloatExt, Vec4};

/// The land and the bed each run on past the coastline for this many cells.
const OVERLAP_CELLS: f64 = 8.0;
/// A grid blurs the coast, and shows the buildings on a quay as hills. So the land follows it only from this far inland,
/// and fully from that far.
const UPLAND_M: [f64; 2] = [8.0, 90.0];
/// How steeply a bank and a beach rise to just above high water.
const BANK_SLOPE: f64 = 0.45;
const BEACH_SLOPE: f64 = 0.07;
/// Where nothing gives the depth, the bed falls at this slope, and lies this deep beside a wall.
const LIKELY_BED_SLOPE: f64 = 0.08;
const LIKELY_BERTH_M: f64 = 6.0;
/// Outside the charts and maps, their ground gives way to a grid's over this distance.
const HANDOVER_M: f64 = 250.0;

pub struct GroundSampler<'a> {
    model: &'a GroundModel<'a>,
    cell_m: f64,
    surveys: Vec<&'a Survey>,
    coast: Shortlist<'a, Shore>,
    has_lakes: bool,
    hint: BedHint,
}

fn smoothstep([from, to]: [f64; 2], value: f64) -> f64 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// A sample of ground that has no coastline, and so only one surface.
fn single_surface(point: GroundPoint) -> GroundSample {
    GroundSample {
        land_m: point.height_m as f32,
        bed_m: point.height_m as f32,
        is_lowland: point.is_lowland,
        lake_share: point.lake.map_or(0.0, |lake| lake.share as f32),
        fetch_m: point.lake.map_or(0.0, |lake| lake.fetch_m as f32),
        ..GroundSample::default()
    }
}

impl GroundModel<'_> {
    /// `cell_m` is the distance between the points that will be sampled.
    pub fn sampler(&self, extent: Extent, cell_m: f64) -> GroundSampler<'_> {
        let overlapping = |reach_m: f64| {
            let surveys = self.surveys.iter().filter(move |(_, own)| own.expanded(reach_m).overlaps(&extent));
            surveys.map(|(survey, _)| survey).collect()
        };
        GroundSampler {
            model: self,
            cell_m,
            surveys: overlapping(self.margin_m),
            coast: self.coast.line.shortlist(extent),
            has_lakes: self.lakes.reach(extent, cell_m),
            hint: BedHint::default(),
        }
    }
}

impl<'a> GroundSampler<'a> {
    fn survey_at(&self, map_m: DVec2) -> Option<(&'a Survey, GridCell)> {
        let (index, cell) =
            nearest(&self.surveys, (!self.surveys.is_empty()).then(|| self.model.projection.position_deg(map_m))?)?;
        Some((self.surveys[index], cell))
    }

    fn bed_m(&mut self, map_m: DVec2, offshore_m: f64, shore: Shore, survey: Option<(&Survey, GridCell)>) -> f64 {
        let bed = self.model.bed.as_ref().filter(|_| self.model.charted.contains(map_m));
        let charted_m = bed.and_then(|bed| bed.height_m(map_m, &mut self.hint));
        let surveyed = survey.filter(|(survey, cell)| cell.outside_m == 0.0 && survey.has_depth(cell));
        let least_m = if shore == Shore::Wall { LIKELY_BERTH_M } else { 0.0 };
        // Far enough out, the bed must not depend on which kind of shore is nearest.
        let shelving = if shore == Shore::Beach { 0.4.lerp(1.0, smoothstep([30.0, 160.0], offshore_m)) } else { 1.0 };
        let slope = shelving * LIKELY_BED_SLOPE;
        let likely_m = -(0.1 + slope * offshore_m).clamp(least_m, -f64::from(DEFAULT_BED_M));
        charted_m.or(surveyed.map(|(survey, cell)| survey.ground(&cell).height_m)).unwrap_or(likely_m)
    }

    /// The ground where a chart or a map tells land from sea. `coast` is the nearest point of the coastline.
    fn covered(&mut self, map_m: DVec2, coast: Option<Nearest<Shore>>) -> GroundSample {
        let model = self.model;
        let (distance_m, shore) = coast.map_or((1e6, Shore::Bank), |coast| (coast.distance_m, coast.value));
        let is_ashore = model.coast.land.contains(map_m);
        let [inland_m, offshore_m] = if is_ashore { [distance_m, 0.0] } else { [0.0, distance_m] };
        let overlap_m = OVERLAP_CELLS * self.cell_m;
        let survey = self.survey_at(map_m);
        // Under the land, the bed lies as it does at the nearest point of the coast.
        let bed_at_m = coast.filter(|_| is_ashore).map_or(map_m, |coast| coast.point_m);
        let bed_m = (inland_m < overlap_m).then(|| self.bed_m(bed_at_m, offshore_m, shore, survey));
        if let Some(bed_m) = bed_m.filter(|_| offshore_m >= overlap_m) {
            return GroundSample { inland_m: -overlap_m as f32, ..single_surface(GroundPoint::at(bed_m)) };
        }
        let likely_m = model.likely_heights.height_m(map_m, inland_m);
        let upland = survey.map_or(GroundPoint::at(likely_m), |(survey, cell)| {
            let point = survey.ground(&cell);
            let height_m = point.height_m.lerp(likely_m, (cell.outside_m / model.margin_m).min(1.0));
            if cell.outside_m > 0.0 { GroundPoint::at(height_m) } else { point }
        });
        let risen = smoothstep(UPLAND_M, inland_m);
        let is_lowland = upland.is_lowland && risen > 0.5;
        let above_tide_m = model.high_water_m + 1.2;
        let shore_m = match shore {
            Shore::Wall => model.quay_m(),
            Shore::Bank => (0.1 + BANK_SLOPE * inland_m).min(model.quay_m()),
            Shore::Beach => (0.1 + BEACH_SLOPE * inland_m).min(above_tide_m),
        };
        let height_m =
            shore_m.lerp(if is_lowland { upland.height_m } else { upland.height_m.max(above_tide_m) }, risen);
        let land = single_surface(GroundPoint { height_m, is_lowland, lake: upland.lake.filter(|_| risen == 1.0) });
        GroundSample {
            bed_m: bed_m.map_or(land.land_m, |bed_m| bed_m as f32),
            // A step of a 32nd of a metre keeps its sign when it is stored.
            inland_m: if is_ashore { inland_m.min(overlap_m) } else { -offshore_m.max(0.032) } as f32,
            ..land
        }
    }

    /// Outside the charts and maps, the ground at their edge is carried on until it gives way to a grid or to the sea.
    fn uncovered(&mut self, map_m: DVec2) -> GroundSample {
        let model = self.model;
        let survey = self.survey_at(map_m);
        let surveyed = survey.and_then(|(survey, cell)| sinking_ground(survey, &cell, model.margin_m));
        let beyond = single_surface(surveyed.unwrap_or(GroundPoint::at(DEFAULT_BED_M.into())));
        let outside_grids_m = survey.map_or(f64::MAX, |(_, cell)| cell.outside_m);
        let reach_m = (HANDOVER_M + 4.0 * outside_grids_m.min(model.margin_m)).min(model.margin_m);
        let is_near = model.coast.covered.extent.expanded(reach_m).contains(map_m);
        let limit = is_near.then(|| model.coast.limit.nearest(map_m)).flatten();
        let Some(limit) = limit.filter(|limit| limit.distance_m < reach_m) else { return beyond };
        let inside_m = limit.point_m + 0.5 * (limit.point_m - map_m).normalize_or_zero();
        let edge = model.sampler(Extent::of(&[inside_m]), self.cell_m);
        let mut edge = GroundSampler { hint: std::mem::take(&mut self.hint), ..edge };
        let sample = edge.covered(inside_m, edge.coast.nearest(inside_m));
        self.hint = edge.hint;
        let share = smoothstep([0.0, reach_m], limit.distance_m) as f32;
        let blended = GroundSample {
            land_m: sample.land_m.lerp(beyond.land_m, share),
            bed_m: sample.bed_m.lerp(beyond.bed_m, share),
            inland_m: sample.inland_m,
            ..if share < 0.5 { sample } else { beyond }
        };
        // What has risen out of the sea is land, whichever side of the coastline it came from.
        if blended.bed_m > 0.0 { GroundSample { inland_m: blended.inland_m.abs(), ..blended } } else { blended }
    }

    /// A cold harbour's bed is dark with mud and weed below the foreshore, for which the forest's colour serves.
    fn bed_cover(&self, height_m: f32) -> Vec4 {
        let is_cold_harbour = !self.model.charted.is_empty() && self.model.projection.origin.lat_deg.abs() > 33.0;
        if is_cold_harbour { Vec4::Y.lerp(Vec4::X, (-0.6 * height_m - 0.2).clamp(0.0, 1.0)) } else { Vec4::Y }
    }

    pub fn sample(&mut self, map_m: DVec2) -> GroundSample {
        let is_covered = self.model.coast.covered.contains(map_m);
        let coast = is_covered.then(|| self.coast.nearest(map_m)).flatten();
        let mut sample = if is_covered { self.covered(map_m, coast) } else { self.uncovered(map_m) };
        if self.has_lakes && super::is_dry(&sample) {
            self.model.lakes.apply(map_m, self.cell_m, &mut sample);
        }
        let point = GroundPoint { is_lowland: sample.is_lowland, ..GroundPoint::at(sample.land_m.into()) };
        sample.cover = match coast.map(|coast| (coast.value, coast.distance_m)) {
            _ if !super::is_dry(&sample) => self.bed_cover(sample.height_m()),
            Some((Shore::Wall, ..30.0)) => Vec4::Z,
            Some((Shore::Beach, ..25.0)) => Vec4::Y,
            // The slopes round a harbour are seldom farmed.
            Some(_) if sample.land_m > 12.0 => likely_cover(map_m, &point).shares().max(0.7 * Vec4::X),
            _ => likely_cover(map_m, &point).shares(),
        };
        sample
    }
}
