//! What a chart shows that is built, or that covers the land.

use super::{
    catalogue::attribute::*,
    cell::{Feature, Geometry},
    chart::{Chart, colours},
    marks::{Spot, spot},
};
use crate::import::{
    features::{
        Bridge, BridgeKind, Building, BuildingUse, Features, Footprint, LandCover, Landmark, LandmarkKind, Road,
        RoadKind, Work,
    },
    geometry::{Extent, Polygon, circle},
    report::Report,
};
use glam::DVec2;
use std::collections::BTreeSet;

/// The classes that are taken care of with the land, the water and the marks.
const READ_ELSEWHERE: &str =
    "LNDARE COALNE DEPARE DRGARE DEPCNT SOUNDG LNDELV UNSARE LIGHTS TOPMAR DAYMAR LITFLT LITVES";
const RUINED: u32 = 2;
const PLANNED: u32 = 5;

fn landmark_kind(feature: &Feature) -> Option<LandmarkKind> {
    use LandmarkKind::*;
    let is_church = feature.codes(FUNCTN).any(|function| (20..=27).contains(&function));
    Some(match (feature.class, feature.code(CATLMK)) {
        ("LNDMRK", Some(2 | 11)) => return None,
        ("LNDMRK", Some(3 | 6)) => Chimney,
        ("LNDMRK", Some(5 | 8)) => Flagstaff,
        ("LNDMRK", Some(7)) => Mast,
        ("LNDMRK", Some(17)) if feature.codes(FUNCTN).any(|function| (29..=31).contains(&function)) => Mast,
        ("LNDMRK", Some(1 | 9 | 10 | 12..=14)) => Monument,
        ("LNDMRK", Some(4 | 15 | 16)) => Dome,
        ("LNDMRK", Some(19)) => WindTurbine,
        ("LNDMRK", code) if code == Some(20) || is_church => Spire,
        ("LNDMRK", _) => Tower,
        ("SILTNK", _) if feature.has(CATSIL, 4) => WaterTower,
        ("CRANES", _) if feature.has(CATCRN, 2) => GantryCrane,
        ("CRANES", _) => Crane,
        ("UWTROC", _) if matches!(feature.code(WATLEV), Some(4 | 5)) => Rock,
        (_, _) if !matches!(feature.geometry, Geometry::Points(_)) => return None,
        ("PILPNT" | "SLCONS", _) => Pile,
        ("MORFAC", _) if matches!(feature.code(CATMOR), Some(3 | 5)) => Pile,
        ("MORFAC" | "OFSPLF", _) => Dolphin,
        ("VEGATN", _) => Tree,
        _ => return None,
    })
}

/// The kind of work, and its width where it is charted as a line.
fn work(feature: &Feature) -> Option<(Work, f64)> {
    match (feature.class, feature.code(CATSLC)) {
        ("SLCONS", Some(1..=3 | 7..=9)) | ("CAUSWY", _) => Some((Work::Breakwater, 7.0)),
        ("SLCONS", Some(12 | 13)) => None,
        ("SLCONS" | "MORFAC" | "OFSPLF" | "GATCON" | "DAMCON", _) => Some((Work::Pier, 2.5)),
        ("PONTON", _) => Some((Work::Pontoon, 2.0)),
        ("HULKES" | "FLODOC", _) => Some((Work::Hulk, 12.0)),
        ("PYLONS", _) => Some((Work::Pylon, 4.0)),
        ("FORSTC", _) => Some((Work::Rampart, 4.0)),
        _ => None,
    }
}

fn land_cover(feature: &Feature) -> Option<LandCover> {
    match (feature.class, feature.code(CATVEG)) {
        ("VEGATN", Some(1 | 11 | 12)) => Some(LandCover::Grass),
        ("VEGATN", Some(3)) => Some(LandCover::Scrub),
        ("VEGATN", Some(10)) => Some(LandCover::Farmland),
        ("VEGATN", _) => Some(LandCover::Woods),
        ("AIRARE", _) => Some(LandCover::Airfield),
        ("RUNWAY" | "ROADWY" | "DRYDOC", _) => Some(LandCover::Paving),
        ("PRDARE", _) => Some(LandCover::Industry),
        _ => None,
    }
}

impl Chart<'_> {
    /// A point is given a square of `width_m`.
    fn footprints(&self, feature: &Feature, at_m: DVec2, width_m: f64) -> Vec<Footprint> {
        let width_m = feature.number(HORWID).filter(|width_m| (1.0..=60.0).contains(width_m)).unwrap_or(width_m);
        match feature.geometry {
            Geometry::Points(_) => {
                vec![Footprint::Area(vec![Extent::of(&[at_m]).expanded(0.5 * width_m).corners().into()])]
            }
            Geometry::Lines(_) => self.lines(feature).into_iter().map(|line| Footprint::Line(line, width_m)).collect(),
            _ => self.polygons(feature).into_iter().map(Footprint::Area).collect(),
        }
    }

    /// A point is given a ring of so many sides.
    fn areas(&self, feature: &Feature, at_m: DVec2, radius_m: f64, sides: u32) -> Vec<Polygon> {
        match feature.geometry {
            Geometry::Points(_) => vec![vec![circle(at_m, radius_m, sides)]],
            _ => self.polygons(feature),
        }
    }

    fn add_building(&self, feature: &Feature, at_m: DVec2, features: &mut Features) {
        let used_as = match feature.code(FUNCTN) {
            _ if feature.class == "SILTNK" => BuildingUse::Tank,
            Some(20..=27) => BuildingUse::Church,
            Some(15..=17) => BuildingUse::Industrial,
            _ if feature.has(CONVIS, 1) || feature.has(BUISHP, 5) => BuildingUse::Prominent,
            _ => BuildingUse::Unknown,
        };
        let (radius_m, sides) = if used_as == BuildingUse::Tank { (9.0, 12) } else { (10.0, 4) };
        for footprint in self.areas(feature, at_m, radius_m, sides) {
            features.buildings.push(Building::new(footprint, used_as, self.height(feature), true));
        }
    }

    /// Returns whether anything is made of it.
    fn add_structure(&self, feature: &Feature, at_m: DVec2, features: &mut Features) -> bool {
        if let Some(kind) = landmark_kind(feature) {
            let colour = colours(feature).first().copied();
            features.landmarks.push(Landmark { at_m, kind, height: self.height(feature), colour });
        } else if let Some((work, width_m)) = work(feature) {
            features
                .works
                .extend(self.footprints(feature, at_m, width_m).into_iter().map(|footprint| (work, footprint)));
        } else if let Some(cover) = land_cover(feature).filter(|_| matches!(feature.geometry, Geometry::Rings(_))) {
            features.land_covers.extend(self.polygons(feature).into_iter().map(|area| (cover, area)));
        } else {
            match feature.class {
                "BUISGL" | "SILTNK" => self.add_building(feature, at_m, features),
                "BUAARE" => {
                    let radius_m = if matches!(feature.code(CATBUA), Some(1 | 4 | 5)) { 1200.0 } else { 500.0 };
                    features.towns.extend(self.areas(feature, at_m, radius_m, 16));
                }
                "LAKARE" | "RIVERS" | "CANALS" | "DOCARE" | "LOKBSN"
                    if matches!(feature.geometry, Geometry::Rings(_)) =>
                {
                    features.lakes.extend(self.polygons(feature));
                }
                "ROADWY" | "RAILWY" => {
                    let (kind, width_m) =
                        if feature.class == "ROADWY" { (RoadKind::Main, 10.0) } else { (RoadKind::Railway, 5.0) };
                    let road = |line| Road { line, kind, width_m, is_lit: kind == RoadKind::Main };
                    features.roads.extend(self.lines(feature).into_iter().map(road));
                }
                "NAVLNE" if !feature.has(CATNAV, 1) => features.leading_lines.extend(self.lines(feature)),
                "BRIDGE" => {
                    let kind = match [4, 12].map(|category| feature.has(CATBRG, category)) {
                        [true, _] => BridgeKind::Lifting,
                        [_, true] => BridgeKind::Suspension,
                        _ => BridgeKind::Girder,
                    };
                    let underside_m = self.level_m(feature, VERCLR).or(self.level_m(feature, VERCCL));
                    let bridge = |footprint| Bridge { footprint, kind, underside_m };
                    features.bridges.extend(self.footprints(feature, at_m, 12.0).into_iter().map(bridge));
                }
                _ => return false,
            }
        }
        true
    }

    /// `beacons` are the places where a beacon stands for whatever else is charted there.
    pub(super) fn add_structures(&self, beacons: &BTreeSet<Spot>, features: &mut Features, report: &mut Report) {
        for feature in &self.cell.features {
            let class = feature.class;
            let is_read_elsewhere = ["M_", "C_", "BOY", "BCN"].iter().any(|start| class.starts_with(start))
                || READ_ELSEWHERE.contains(class)
                || (class == "MORFAC" && feature.has(CATMOR, 7));
            let Some(at_m) = (!is_read_elsewhere).then(|| self.position_m(feature)).flatten() else { continue };
            if !self.rules_at(at_m) {
                report.left_out.count("charted features where there is a chart of a larger scale");
            } else if feature.has(WATLEV, 3) || feature.has(CONDTN, RUINED) || feature.has(CONDTN, PLANNED) {
                report.left_out.count("charted features that are submerged, ruined or planned");
            } else if !beacons.contains(&spot(at_m)) && !self.add_structure(feature, at_m, features) {
                report.left_out.count(&format!("charted features of the class {class}, which is not drawn"));
            }
        }
    }
}
