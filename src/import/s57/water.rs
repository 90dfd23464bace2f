//! A chart's land, coastline and depths.

use super::{
    catalogue::attribute::{CATCOA, CATSLC, DRVAL1, ELEVAT, WATLEV},
    cell::Geometry,
    chart::Chart,
};
use crate::import::{
    features::{Coverage, Features, Shore},
    geometry::{Line, Polygon, Region, Segments, circle, densified, edges, ribbon},
    projection::side_m,
    report::Report,
};
use glam::DVec2;
use std::collections::BTreeMap;

/// Land that is charted as a point or a line is given this width.
const ISLET_WIDTH_M: f64 = 8.0;
/// The foreshore is kept just under water at mean sea level, so that the water's edge is then the charted coastline.
const MAX_FORESHORE_M: f64 = -0.25;
const MAX_DEPTH_M: f64 = 11_000.0;
/// The steps along a contour grow with the cell, whatever scale it claims, so that their number stays bounded.
const MAX_STEPS_ACROSS_CELL: f64 = 2000.0;

impl Chart<'_> {
    fn land(&self) -> Region {
        let mut land: Vec<Polygon> = Vec::new();
        for feature in self.cell.of_class("LNDARE") {
            land.extend(self.polygons(feature));
            land.extend(
                self.lines(feature).iter().flat_map(|line| Region::polygons_of(&[ribbon(line, ISLET_WIDTH_M)])),
            );
            if let Geometry::Points(_) = feature.geometry {
                land.extend(self.position_m(feature).map(|at_m| vec![circle(at_m, 0.5 * ISLET_WIDTH_M, 7)]));
            }
        }
        Region::union_of(&land)
    }

    /// Where two depth areas meet, the depth is the least that the deeper one has.
    fn add_depth_contours(&self, features: &mut Features) {
        let least_step_m = side_m(&self.cell.extent_deg()) / MAX_STEPS_ACROSS_CELL;
        let step_m = (f64::from(self.cell.parameters.scale) / 500.0).clamp(15.0, 400.0).max(least_step_m);
        let mut depths_m = BTreeMap::<[i64; 2], f64>::new();
        for area in self.cell.of_class("DEPARE").chain(self.cell.of_class("DRGARE")) {
            let (Some(depth), Geometry::Rings(rings)) = (area.number(DRVAL1), &area.geometry) else { continue };
            for point_m in rings.iter().flat_map(|ring| densified(&self.projection.line(ring, true), step_m, true)) {
                let known_m = depths_m.entry((100.0 * point_m).round().as_i64vec2().to_array()).or_insert(f64::MIN);
                *known_m = known_m.max(depth * self.cell.depth_unit_m);
            }
        }
        // The cell's own edge cuts through its depth areas, and is no contour.
        let cell_edge = Segments::new(self.coverage.rings().flat_map(|ring| edges(ring)).map(|edge| (edge, ())));
        for (point_cm, depth_m) in depths_m {
            let point_m = DVec2::from(point_cm.map(|cm| cm as f64 / 100.0));
            if self.rules_at(point_m) && cell_edge.near(point_m, 1.0).is_none() {
                let bed_m = (self.datums.soundings_m - depth_m).clamp(-MAX_DEPTH_M, MAX_FORESHORE_M);
                features.depth_contours.push(point_m.extend(bed_m));
            }
        }
    }

    fn add_shores(&self, features: &mut Features) {
        for feature in &self.cell.features {
            let is_dry = !matches!(feature.code(WATLEV), Some(3..=5));
            let shore = match (feature.class, feature.code(CATSLC), feature.code(CATCOA)) {
                ("COALNE", _, Some(2 | 3 | 5 | 7 | 8)) | ("SLCONS", Some(12 | 13), _) => Shore::Beach,
                ("COALNE", ..) | ("SLCONS", Some(1 | 2 | 8 | 9), _) => Shore::Bank,
                ("SLCONS" | "GATCON" | "DAMCON" | "DRYDOC", ..) if is_dry => Shore::Wall,
                _ => continue,
            };
            let close = |ring: Line| [&ring[..], &ring[..1]].concat();
            let lines = self.lines(feature).into_iter().chain(self.polygons(feature).into_iter().flatten().map(close));
            features.shores.extend(lines.filter(|line| self.rules_at(line[line.len() / 2])).map(|line| (line, shore)));
        }
    }

    pub(super) fn add_land_and_water(&self, features: &mut Features, report: &mut Report) {
        // Charts are added from the largest scale down, and each goes under those before it.
        features.coverages.insert(0, Coverage { area: self.coverage.clone(), land: self.land() });
        self.add_shores(features);
        self.add_depth_contours(features);
        for feature in self.cell.of_class("SOUNDG") {
            let Geometry::Points(points) = &feature.geometry else { continue };
            for point in points.iter().filter(|point| (-30.0..=MAX_DEPTH_M).contains(&point.z)) {
                let point_m = self.projection.point(point.truncate());
                if self.rules_at(point_m) {
                    features.soundings.push(point_m.extend(self.datums.soundings_m - point.z));
                    report.used.count("soundings");
                }
            }
        }
        for feature in self.cell.of_class("LNDELV") {
            let Some(level_m) = self.level_m(feature, ELEVAT).filter(|level_m| level_m.abs() < 9000.0) else {
                continue;
            };
            let points_m = feature.points_deg().into_iter().map(|point_deg| self.projection.point(point_deg));
            features.spot_heights.extend(points_m.filter(|&at_m| self.rules_at(at_m)).map(|at_m| at_m.extend(level_m)));
        }
    }
}
