//! A chart's features, each with its geometry put together from the nodes and edges that it points to.

use super::{
    catalogue::{attribute::CATCOV, class_acronym},
    dataset::{Dataset, Entry, Identity, Parameters, Pointer},
};
use crate::{
    geo::FOOT_M,
    import::geometry::{Extent, Line, join_chains},
};
use glam::{DVec2, DVec3};
use std::collections::BTreeMap;

const FEATURE_RECORD: u8 = 100;
const WGS_84: u8 = 2;
const DEGREES: u8 = 1;
/// Edges are shared, so a small file could otherwise stand for a vast number of points.
const MAX_POINTS: usize = 20_000_000;
/// How far outside the cell's coverage a point may lie, as a share of the coverage's longer side.
const MAX_OVERHANG: f64 = 0.25;

/// Positions are longitude and latitude.
pub enum Geometry {
    None,
    /// The third value is a sounding's depth in metres.
    Points(Vec<DVec3>),
    Lines(Vec<Line>),
    /// They may run either way.
    Rings(Vec<Line>),
}

pub struct Feature {
    pub class: &'static str,
    pub geometry: Geometry,
    attributes: BTreeMap<u16, String>,
}

pub struct Cell {
    pub identity: Identity,
    pub parameters: Parameters,
    pub features: Vec<Feature>,
    /// The metres in one unit of a depth and of a height among the attributes.
    pub depth_unit_m: f64,
    pub height_unit_m: f64,
    /// The features that point to missing nodes or edges, whose rings do not close, or that leave the cell.
    pub broken_features: usize,
}

impl Feature {
    /// An attribute that is there but empty is one whose value is unknown.
    pub fn text(&self, attribute: u16) -> Option<&str> {
        self.attributes.get(&attribute).map(|text| text.trim()).filter(|text| !text.is_empty())
    }

    pub fn number(&self, attribute: u16) -> Option<f64> {
        self.text(attribute)?.parse().ok().filter(|number: &f64| number.abs() < 1e5)
    }

    /// The values of an attribute that is a list.
    pub fn codes(&self, attribute: u16) -> impl Iterator<Item = u32> {
        self.text(attribute).unwrap_or_default().split(',').filter_map(|code| code.trim().parse().ok())
    }

    pub fn code(&self, attribute: u16) -> Option<u32> {
        self.codes(attribute).next()
    }

    pub fn has(&self, attribute: u16, wanted: u32) -> bool {
        self.codes(attribute).any(|code| code == wanted)
    }

    pub fn points_deg(&self) -> Vec<DVec2> {
        match &self.geometry {
            Geometry::None => Vec::new(),
            Geometry::Points(points) => points.iter().map(|point| point.truncate()).collect(),
            Geometry::Lines(lines) | Geometry::Rings(lines) => lines.concat(),
        }
    }
}

/// An edge's points with both its nodes, in the direction in which the pointer takes it.
fn edge_points(dataset: &Dataset, pointer: &Pointer) -> Option<Vec<[i32; 3]>> {
    let edge = dataset.entries.get(&pointer.target)?;
    let node = |is_end: bool| {
        let node = edge.pointers.iter().find(|node| node.is_end == is_end)?;
        dataset.entries.get(&node.target)?.coordinates.first().copied()
    };
    let mut points = [&[node(false)?][..], &edge.coordinates, &[node(true)?]].concat();
    if pointer.is_reversed {
        points.reverse();
    }
    Some(points)
}

/// Gives `None` for a broken one, and for any once `points_left` has run out.
fn assemble(dataset: &Dataset, entry: &Entry, depth_unit_m: f64, points_left: &mut usize) -> Option<Geometry> {
    let Parameters { coordinate_factor, sounding_factor, .. } = dataset.parameters;
    let point = |[lat, lon, depth]: [i32; 3]| {
        let position_deg = DVec2::new(lon.into(), lat.into()) / f64::from(coordinate_factor);
        (position_deg.x.abs() <= 360.0 && position_deg.y.abs() <= 90.0)
            .then(|| position_deg.extend(depth_unit_m * f64::from(depth) / f64::from(sounding_factor.max(1))))
    };
    let mut pieces = Vec::new();
    for pointer in &entry.pointers {
        let target = dataset.entries.get(&pointer.target)?;
        *points_left = points_left.saturating_sub(target.coordinates.len() + 2);
        if *points_left == 0 {
            return None;
        }
        pieces.push(if entry.primitive == 1 { target.coordinates.clone() } else { edge_points(dataset, pointer)? });
    }
    let line =
        |chain: &[[i32; 3]]| chain.iter().map(|&stored| Some(point(stored)?.truncate())).collect::<Option<Line>>();
    let ring = |chain: &Vec<[i32; 3]>| line(&chain[1..]).filter(|_| chain.first() == chain.last());
    match entry.primitive {
        _ if pieces.is_empty() => Some(Geometry::None),
        1 => pieces.concat().into_iter().map(point).collect::<Option<_>>().map(Geometry::Points),
        2 => join_chains(pieces, false).iter().map(|chain| line(chain)).collect::<Option<_>>().map(Geometry::Lines),
        _ => join_chains(pieces, true).iter().map(ring).collect::<Option<_>>().map(Geometry::Rings),
    }
}

impl Cell {
    pub fn new(dataset: &Dataset) -> Result<Self, String> {
        let parameters = dataset.parameters;
        if parameters.coordinate_factor == 0 {
            return Err("has no DSPM field, which gives the scale of its coordinates".into());
        }
        if parameters.horizontal_datum != WGS_84 || parameters.coordinate_unit != DEGREES {
            return Err("is not in latitude and longitude on WGS 84, as an ENC must be".into());
        }
        let depth_unit_m = match parameters.depth_unit {
            2 => return Err("gives its depths in fathoms and feet, where an ENC must give metres".into()),
            3 => FOOT_M,
            4 => 6.0 * FOOT_M,
            _ => 1.0,
        };
        let height_unit_m = if parameters.height_unit == 2 { FOOT_M } else { 1.0 };
        let identity = dataset.identity.clone();
        let mut cell =
            Self { identity, parameters, features: Vec::new(), depth_unit_m, height_unit_m, broken_features: 0 };
        let mut points_left = MAX_POINTS;
        for (_, entry) in dataset.entries.iter().filter(|((kind, _), _)| *kind == FEATURE_RECORD) {
            let geometry = assemble(dataset, entry, depth_unit_m, &mut points_left);
            if points_left == 0 {
                return Err(format!("has more than the limit of {MAX_POINTS} points"));
            }
            cell.broken_features += usize::from(geometry.is_none());
            let geometry = geometry.unwrap_or(Geometry::None);
            cell.features.push(Feature {
                class: class_acronym(entry.class),
                geometry,
                attributes: entry.attributes.clone(),
            });
        }
        cell.drop_stray_features();
        Ok(cell)
    }

    /// The standard cuts every feature at the cell's edge, so one that goes far past it has a damaged coordinate.
    fn drop_stray_features(&mut self) {
        let extent_deg = self.extent_deg();
        let allowed_deg = extent_deg.expanded(MAX_OVERHANG * extent_deg.size().max_element());
        for feature in self.features.iter_mut().filter(|feature| feature.class != "M_COVR") {
            if !feature.points_deg().into_iter().all(|point_deg| allowed_deg.contains(point_deg)) {
                feature.geometry = Geometry::None;
                self.broken_features += 1;
            }
        }
    }

    /// The rectangle round its coverage, or else round its features, in longitude and latitude.
    pub fn extent_deg(&self) -> Extent {
        let covered = self.of_class("M_COVR").filter(|feature| !feature.has(CATCOV, 2));
        let covered = Extent::around(covered.flat_map(Feature::points_deg));
        if covered.is_empty() { Extent::around(self.features.iter().flat_map(Feature::points_deg)) } else { covered }
    }

    pub fn of_class(&self, class: &str) -> impl Iterator<Item = &Feature> {
        self.features.iter().filter(move |feature| feature.class == class)
    }

    pub fn counts(&self) -> BTreeMap<String, usize> {
        let mut counts = BTreeMap::new();
        self.features.iter().for_each(|feature| *counts.entry(feature.class.into()).or_default() += 1);
        counts
    }
}
