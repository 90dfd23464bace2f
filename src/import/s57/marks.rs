//! A chart's buoys, beacons, topmarks and lights. Those that belong together share a position.

use super::{
    catalogue::attribute::*,
    cell::Feature,
    chart::{Chart, colours},
};
use crate::{
    import::{
        features::{Features, Mark, MarkLight, Mounting},
        light_list::ListedLight,
        report::Report,
    },
    scenery::{
        Buoy,
        marks::{MarkColour, MarkShape, Topmark},
    },
};
use glam::DVec2;
use std::collections::{BTreeMap, BTreeSet};

/// A position to the decimetre.
pub type Spot = [i64; 2];

pub fn spot(at_m: DVec2) -> Spot {
    (10.0 * at_m).round().as_i64vec2().to_array()
}

const LIGHT_SUPPORT: u32 = 33;
const MOORING_BUOY: u32 = 7;

/// The class of each value of LITCHR. A light of two rhythms shows its first.
fn light_class(code: Option<u32>) -> &'static str {
    const CLASSES: [&str; 29] = [
        "F", "Fl", "LFl", "Q", "VQ", "UQ", "Iso", "Oc", "IQ", "IVQ", "IUQ", "Mo", "FFl", "Fl+LFl", "Oc", "FLFl",
        "Al.Oc", "Al.LFl", "Al.Fl", "Al.Fl", "", "", "", "", "Q+LFl", "VQ+LFl", "UQ+LFl", "Al", "Al.FFl",
    ];
    code.and_then(|code| CLASSES.get((code as usize).checked_sub(1)?)).copied().unwrap_or("")
}

fn topmark(code: Option<u32>) -> Topmark {
    match code {
        Some(1 | 15) => Topmark::ConeUp,
        Some(2 | 16) => Topmark::ConeDown,
        Some(3 | 18) => Topmark::Sphere,
        Some(4) => Topmark::Spheres,
        Some(5) => Topmark::Can,
        Some(7) => Topmark::X,
        Some(8 | 27 | 28 | 30) => Topmark::Cross,
        Some(9 | 12 | 31) => Topmark::Diamond,
        Some(10) => Topmark::ConesPointToPoint,
        Some(11) => Topmark::ConesBaseToBase,
        Some(13) => Topmark::ConesUp,
        Some(14) => Topmark::ConesDown,
        Some(21..=23) => Topmark::Rectangle,
        Some(24 | 29) => Topmark::TriangleUp,
        Some(25) => Topmark::TriangleDown,
        Some(26 | 32) => Topmark::Circle,
        _ => Topmark::Square,
    }
}

/// How a feature carries what shares its position, if it is a mark.
fn mounting(feature: &Feature) -> Option<Mounting> {
    match feature.class {
        "LITFLT" | "LITVES" => Some(Mounting::Buoy),
        "MORFAC" if feature.has(CATMOR, MOORING_BUOY) => Some(Mounting::Buoy),
        class if class.starts_with("BOY") => Some(Mounting::Buoy),
        class if class.starts_with("BCN") => Some(Mounting::Beacon),
        _ => None,
    }
}

fn kind(feature: &Feature) -> Option<Buoy> {
    match (&feature.class[3..], feature.code(CATLAM), feature.code(CATCAM)) {
        ("LAT", Some(1 | 3), _) => Some(Buoy::Port),
        ("LAT", Some(2 | 4), _) => Some(Buoy::Starboard),
        ("CAR", _, Some(code @ 1..=4)) => Some([Buoy::North, Buoy::East, Buoy::South, Buoy::West][code as usize - 1]),
        ("ISD", ..) => Some(Buoy::IsolatedDanger),
        ("SAW", ..) => Some(Buoy::SafeWater),
        _ => None,
    }
}

fn shape(feature: &Feature) -> Option<MarkShape> {
    use MarkShape::*;
    match (feature.class, feature.code(BOYSHP), feature.code(BCNSHP)) {
        ("LITFLT" | "LITVES", ..) => Some(SuperBuoy),
        (_, Some(code @ 1..=8), _) => {
            Some([Cone, Can, Sphere, Pillar, Spar, Barrel, SuperBuoy, Spar][code as usize - 1])
        }
        (_, _, Some(code @ 1..=7)) => Some([Stake, Stake, Tower, Lattice, Pile, Cairn, Pile][code as usize - 1]),
        ("MORFAC", ..) => Some(Barrel),
        ("LNDMRK", ..) => Some(Tower),
        _ => None,
    }
}

impl Chart<'_> {
    /// It is `None` for a light that is not shown on a clear night.
    fn light(&self, feature: &Feature, mounting: Mounting, report: &mut Report) -> Option<MarkLight> {
        if matches!(feature.code(EXCLIT), Some(2 | 3)) || feature.has(LITVIS, 7) || feature.has(CATLIT, 17) {
            report.left_out.count("daytime, fog and emergency lights, and obscured sectors");
            return None;
        }
        let is_leading = [4, 12, 13, 14, 15].into_iter().any(|category| feature.has(CATLIT, category));
        let listed = ListedLight {
            class: light_class(feature.code(LITCHR)),
            group: feature
                .text(SIGGRP)
                .and_then(|groups| groups.split(['(', ')']).find(|group| !group.is_empty()))
                .unwrap_or(""),
            colours: colours(feature),
            period_s: feature.number(SIGPER),
            sequence: feature.text(SIGSEQ),
            range_nm: feature.number(VALNMR),
            height_m: match mounting {
                Mounting::Buoy => feature.number(HEIGHT).map(|height| height * self.cell.height_unit_m),
                _ => self.level_m(feature, HEIGHT),
            },
            sector_deg: [SECTR1, SECTR2].map(|limit| feature.number(limit)),
            bearing_deg: feature.number(ORIENT),
            is_leading,
            is_rear: feature.has(CATLIT, 13) || feature.has(CATLIT, 15),
            lanterns: feature.code(MLTYLT).unwrap_or(1),
            is_horizontal: feature.has(CATLIT, 19),
        };
        Some(listed.to_light(report))
    }

    fn mark(&self, body: Option<&Feature>, at_m: DVec2, mounting: Mounting) -> Mark {
        let Some(body) = body else { return Mark::new("", at_m, mounting) };
        let mut colours = colours(body);
        if colours.is_empty() && body.class == "MORFAC" {
            colours.push(MarkColour::White);
        }
        Mark {
            kind: kind(body),
            shape: shape(body),
            colours,
            has_upright_stripes: body.has(COLPAT, 2),
            height: self.height(body),
            ..Mark::new(body.text(OBJNAM).unwrap_or(""), at_m, mounting)
        }
    }

    /// Returns the positions of the beacons, so that a pile or a tower that one stands for is not drawn twice.
    pub(super) fn add_marks(&self, features: &mut Features, report: &mut Report) -> BTreeSet<Spot> {
        let mut groups = BTreeMap::<Spot, (DVec2, Vec<&Feature>)>::new();
        for feature in &self.cell.features {
            let is_related = ["LIGHTS", "TOPMAR", "DAYMAR", "LNDMRK", "BUISGL", "SILTNK"].contains(&feature.class);
            if let Some(at_m) = (is_related || mounting(feature).is_some()).then(|| self.position_m(feature)).flatten()
                && self.rules_at(at_m)
            {
                groups.entry(spot(at_m)).or_insert((at_m, Vec::new())).1.push(feature);
            }
        }
        let mut beacons = BTreeSet::new();
        for (spot, (at_m, group)) in groups {
            let of_class =
                |classes: &'static [&str]| group.iter().copied().filter(|feature| classes.contains(&feature.class));
            let mut marks: Vec<Mark> =
                group.iter().filter_map(|&body| Some(self.mark(Some(body), at_m, mounting(body)?))).collect();
            if marks.is_empty() && of_class(&["LIGHTS", "TOPMAR", "DAYMAR"]).next().is_some() {
                let support = of_class(&["LNDMRK", "BUISGL", "SILTNK"]).next();
                let is_aero = of_class(&["LIGHTS"]).any(|light| light.has(CATLIT, 5) || light.has(CATLIT, 6));
                let is_lighthouse = |support: &Feature| support.class == "LNDMRK" && support.has(FUNCTN, LIGHT_SUPPORT);
                let stands_alone = support.is_none_or(|support| is_lighthouse(support) && !is_aero);
                marks.push(self.mark(support, at_m, if stands_alone { Mounting::Beacon } else { Mounting::Other }));
            }
            let Some(mark) = marks.first_mut() else { continue };
            if let Some(top) = of_class(&["TOPMAR"]).chain(of_class(&["DAYMAR"])).next() {
                mark.topmark = topmark(top.code(TOPSHP));
                mark.topmark_colours = colours(top);
            }
            mark.lights = of_class(&["LIGHTS"]).filter_map(|light| self.light(light, mark.mounting, report)).collect();
            if mark.mounting == Mounting::Beacon {
                beacons.insert(spot);
            }
            features.marks.extend(marks);
        }
        beacons
    }
}
