//! Writes small S-57 files for the tests, independently of the reader.
//!
//! Positions are metres east and north of a point in the southern hemisphere, and the factor of the coordinates is not
//! the usual one.

use crate::geo::Geodetic;
use glam::DVec3;

const ORIGIN: Geodetic = Geodetic { lat_deg: -34.0, lon_deg: 151.0, alt_m: 0.0 };
const FACTOR: f64 = 5e6;

pub type Field = (&'static str, Vec<u8>);

pub fn position([east_m, north_m]: [f64; 2]) -> Geodetic {
    Geodetic::from_ecef(ORIGIN.to_ecef() + ORIGIN.enu_to_ecef() * DVec3::new(east_m, north_m, 0.0)).at_sea_level()
}

pub fn coordinates(at_m: [f64; 2]) -> Vec<u8> {
    let Geodetic { lat_deg, lon_deg, .. } = position(at_m);
    [lat_deg, lon_deg].map(|deg| ((deg * FACTOR).round() as i32).to_le_bytes()).concat()
}

fn name(kind: u8, id: u32) -> Vec<u8> {
    [&[kind][..], &id.to_le_bytes()].concat()
}

pub fn attributes(pairs: &[(u16, &str)]) -> Field {
    (
        "ATTF",
        pairs.iter().flat_map(|(code, value)| [&code.to_le_bytes()[..], value.as_bytes(), &[0x1f]].concat()).collect(),
    )
}

pub struct TestChart {
    pub bytes: Vec<u8>,
    last_id: u32,
}

impl TestChart {
    fn record(&mut self, kind: &str, fields: &[Field]) {
        let mut directory = String::new();
        let mut area = Vec::new();
        for (tag, bytes) in fields {
            directory += &format!("{tag}{:05}{:05}", bytes.len() + 1, area.len());
            area.extend([&bytes[..], &[0x1e]].concat());
        }
        let base = 24 + directory.len() + 1;
        self.bytes.extend(format!("{:05}{kind}{base:05}   5504{directory}\x1e", base + area.len()).as_bytes());
        self.bytes.extend(area);
    }

    /// Update 0 is the base cell. Its soundings count from lowest astronomical tide, and its heights from high water.
    pub fn new(cell: &str, scale: u32, edition: u32, update: u32) -> Self {
        let mut chart = Self { bytes: Vec::new(), last_id: 0 };
        chart.record("3LE1 09", &[("DSID", b"RCNM!RCID!EXPP\x1f(b11,b14,2b11)".to_vec())]);
        let texts = format!(
            "{cell}.{update:03}\x1f{edition}\x1f{update}\x1f202001012020010103.1\x01\x1f2.0\x1f\x01\x0a\x00\x1f"
        );
        chart.add(&[("DSID", [&name(10, 1)[..], &[1 + u8::from(update > 0), 5], texts.as_bytes()].concat())]);
        if update == 0 {
            let factors = [FACTOR as u32, 100].map(u32::to_le_bytes).concat();
            chart.add(&[("DSPM", [&name(20, 1)[..], &[2, 17, 23], &scale.to_le_bytes(), &[1; 4], &factors].concat())]);
        }
        chart
    }

    fn add(&mut self, fields: &[Field]) {
        self.record(" D     ", fields);
    }

    /// Adds a node or an edge, and returns its name.
    fn vector(&mut self, kind: u8, fields: &[Field]) -> Vec<u8> {
        self.last_id += 1;
        let own = name(kind, self.last_id);
        self.add(&[&[("VRID", [&own[..], &[1, 0, 1]].concat())], fields].concat());
        own
    }

    /// Returns the feature's number. The vector that it points to has the one before.
    fn feature(&mut self, class: u16, primitive: u8, target: &[u8], pairs: &[(u16, &str)]) -> u32 {
        self.last_id += 1;
        let head = [&name(100, self.last_id)[..], &[primitive, 2], &class.to_le_bytes(), &[1, 0, 1]].concat();
        self.add(&[("FRID", head), attributes(pairs), ("FSPT", [target, &[1, 1, 255]].concat())]);
        self.last_id
    }

    pub fn point(&mut self, class: u16, at_m: [f64; 2], pairs: &[(u16, &str)]) -> u32 {
        let node = self.vector(110, &[("SG2D", coordinates(at_m))]);
        self.feature(class, 1, &node, pairs)
    }

    pub fn sounding(&mut self, at_m: [f64; 2], depth_m: f64) {
        let node = self
            .vector(110, &[("SG3D", [coordinates(at_m), ((100.0 * depth_m) as i32).to_le_bytes().into()].concat())]);
        self.feature(129, 1, &node, &[]);
    }

    /// A line that ends where it began is an area.
    pub fn line(&mut self, class: u16, points_m: &[[f64; 2]], pairs: &[(u16, &str)]) -> u32 {
        let ends_m = [points_m[0], points_m[points_m.len() - 1]];
        let [start, end] = ends_m.map(|at_m| self.vector(120, &[("SG2D", coordinates(at_m))]));
        let between = points_m[1..points_m.len() - 1].iter().flat_map(|&at_m| coordinates(at_m)).collect();
        let nodes = [&start[..], &[255, 255, 1, 255], &end, &[255, 255, 2, 255]].concat();
        let edge = self.vector(130, &[("VRPT", nodes), ("SG2D", between)]);
        self.feature(class, if ends_m[0] == ends_m[1] { 3 } else { 2 }, &edge, pairs)
    }

    pub fn rectangle(&mut self, class: u16, [west, east, south, north]: [f64; 4], pairs: &[(u16, &str)]) -> u32 {
        self.line(class, &[[west, south], [west, north], [east, north], [east, south], [west, south]], pairs)
    }

    /// Deletes (2) or modifies (3) a record of an earlier file, which then has `version`.
    pub fn change(&mut self, (kind, id): (u8, u32), version: u8, instruction: u8, fields: &[Field]) {
        let head = match kind {
            100 => ("FRID", [&name(kind, id)[..], &[1, 2, 0, 0, version, 0, instruction]].concat()),
            _ => ("VRID", [&name(kind, id)[..], &[version, 0, instruction]].concat()),
        };
        self.add(&[&[head], fields].concat());
    }
}
