//! Lays charts of several scales over one another, and puts their features on the map.

use super::{
    Cell,
    catalogue::attribute::{CATCOV, COLOUR, HEIGHT, MARSYS, VERLEN},
    cell::{Feature, Geometry},
    datums::{Datums, tidal_range_m},
};
use crate::{
    import::{
        Options,
        features::{Features, Height},
        geometry::{Line, Polygon, Region, middle_m},
        projection::Projection,
        report::Report,
    },
    scenery::{marks::MarkColour, seamarks::IalaRegion},
};
use glam::DVec2;

const NOAA: u16 = 550;

/// One cell as it lies on the map.
pub struct Chart<'a> {
    pub cell: &'a Cell,
    pub projection: &'a Projection,
    pub datums: Datums,
    pub coverage: Region,
    /// Where charts of larger scales take its place.
    pub overruled: &'a Region,
}

fn polygons_of(feature: &Feature, projection: &Projection) -> Vec<Polygon> {
    let Geometry::Rings(rings) = &feature.geometry else { return Vec::new() };
    Region::polygons_of(&rings.iter().map(|ring| projection.line(ring, true)).collect::<Vec<_>>())
}

impl Cell {
    /// A cell with no M_COVR covers what its land and its water do.
    fn coverage(&self, projection: &Projection) -> Region {
        let union = |is_wanted: &dyn Fn(&Feature) -> bool| {
            let wanted = self.features.iter().filter(|feature| is_wanted(feature));
            Region::union_of(&wanted.flat_map(|feature| polygons_of(feature, projection)).collect::<Vec<_>>())
        };
        let declared = union(&|feature| feature.class == "M_COVR" && !feature.has(CATCOV, 2));
        let is_skin = |feature: &Feature| ["LNDARE", "DEPARE", "DRGARE", "UNSARE"].contains(&feature.class);
        if declared.is_empty() { union(&is_skin) } else { declared }
    }
}

impl Chart<'_> {
    pub fn polygons(&self, feature: &Feature) -> Vec<Polygon> {
        polygons_of(feature, self.projection)
    }

    pub fn lines(&self, feature: &Feature) -> Vec<Line> {
        let Geometry::Lines(lines) = &feature.geometry else { return Vec::new() };
        lines.iter().map(|line| self.projection.line(line, false)).collect()
    }

    /// A point, or the middle of a line or an area.
    pub fn position_m(&self, feature: &Feature) -> Option<DVec2> {
        let points_deg = feature.points_deg();
        (!points_deg.is_empty()).then(|| self.projection.point(middle_m(&points_deg)))
    }

    pub fn rules_at(&self, map_m: DVec2) -> bool {
        !self.overruled.contains(map_m)
    }

    /// A height that counts from the chart's datum of heights.
    pub fn level_m(&self, feature: &Feature, attribute: u16) -> Option<f64> {
        Some(feature.number(attribute)? * self.cell.height_unit_m + self.datums.heights_m)
    }

    pub fn height(&self, feature: &Feature) -> Option<Height> {
        let length = feature.number(VERLEN).map(|length| Height::AboveGround(length * self.cell.height_unit_m));
        self.level_m(feature, HEIGHT).map(Height::AboveSea).or(length)
    }
}

pub fn colours(feature: &Feature) -> Vec<MarkColour> {
    let colour = |code: u32| MarkColour::NAMES.get((code as usize).checked_sub(1)?).map(|&(_, colour)| colour);
    feature.codes(COLOUR).filter_map(colour).collect()
}

fn describe(chart: &Chart, is_range_known: bool, options: &Options, report: &mut Report) {
    let Cell { identity, parameters, broken_features, .. } = chart.cell;
    let name = &identity.cell;
    report.used.note(format!(
        "chart {name} at 1:{}, edition {} with updates to {}, issued {}",
        parameters.scale, identity.edition, identity.update, identity.issued
    ));
    report.credit(match identity.agency {
        NOAA => format!("Chart {name}: NOAA Office of Coast Survey. Not for navigation."),
        agency => format!("Chart {name}: the producer with the IHO's agency code {agency}. Not for navigation."),
    });
    let Datums { soundings_m, heights_m, .. } = chart.datums;
    let datums = format!(
        "{name}: soundings count from {soundings_m:+.2} m and heights from {heights_m:+.2} m of mean sea level"
    );
    match (options.low_water_m.and(options.high_water_m), is_range_known) {
        (Some(_), _) => report.used.note(datums),
        (None, true) => report.guessed.note(datums + ", by the height of its foreshore (see --low-water-m)"),
        (None, false) => {
            report.guessed.note(datums + ", since it has no foreshore to show the tide (see --low-water-m)")
        }
    }
    report.left_out.add("charted features whose geometry is broken", *broken_features);
    report.charts.insert(name.clone(), chart.cell.counts());
}

/// `cells` must come from the smallest scale to the largest.
pub fn add_charts(
    cells: &[Cell],
    projection: &Projection,
    options: &Options,
    features: &mut Features,
    report: &mut Report,
) {
    let usual_range_m = cells.iter().rev().find_map(tidal_range_m);
    let mut overruled = Region::default();
    for (index, cell) in cells.iter().rev().enumerate() {
        let range_m = tidal_range_m(cell).or(usual_range_m);
        let datums = Datums::new(cell, range_m.unwrap_or(0.0), options);
        let chart = Chart { cell, projection, datums, coverage: cell.coverage(projection), overruled: &overruled };
        describe(&chart, range_m.is_some(), options, report);
        if index == 0 {
            features.high_water_m = datums.high_water_m;
        }
        let system =
            cell.features.iter().find_map(|feature| feature.code(MARSYS).filter(|code| (1..=2).contains(code)));
        features.buoyage = features.buoyage.or(system.map(|code| [IalaRegion::A, IalaRegion::B][code as usize - 1]));
        chart.add_land_and_water(features, report);
        let marked = chart.add_marks(features, report);
        chart.add_structures(&marked, features, report);
        overruled = overruled.with(&chart.coverage);
    }
    features.charted = overruled;
}
