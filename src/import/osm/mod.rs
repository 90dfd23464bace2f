//! OpenStreetMap extracts, in PBF or XML, and what their tags mean for a scenery.

mod coastline;
mod meaning;
mod objects;
mod pbf;
mod seamarks;
mod tags;
#[cfg(test)]
mod tests;
mod xml;

pub use objects::add_map;
pub use pbf::is_pbf;
pub use xml::is_xml;

use super::{geometry::Extent, projection::union_deg};
use glam::DVec2;
use std::collections::BTreeMap;
use tags::Tags;

/// They take about 2 GiB.
const MAX_OBJECTS: usize = 20_000_000;
/// An extract keeps whole ways, and a ferry route or a border may reach far beyond it. So where a file does not give its
/// bounds, this share of its nodes on each side is taken to lie outside them.
const STRAY_SHARE: f64 = 0.002;

type Id = i64;

struct Way {
    nodes: Vec<Id>,
    tags: Tags,
}

struct Relation {
    ways: Vec<Id>,
    tags: Tags,
}

/// The objects of any number of files. One that two files have is kept once.
#[derive(Default)]
pub struct Extract {
    /// Each is a longitude and a latitude.
    nodes: BTreeMap<Id, DVec2>,
    node_tags: BTreeMap<Id, Tags>,
    ways: BTreeMap<Id, Way>,
    relations: BTreeMap<Id, Relation>,
    /// The area that each file covers, in longitude and latitude.
    pub bounds_deg: Vec<Extent>,
}

impl Extract {
    fn check_size(&self) -> Result<(), String> {
        match self.nodes.len() + self.ways.len() + self.relations.len() {
            ..=MAX_OBJECTS => Ok(()),
            _ => Err(format!("takes the maps past the limit of {MAX_OBJECTS} objects; cut it with `osmium extract`")),
        }
    }

    fn add_node(&mut self, id: Id, position_deg: DVec2, tags: Tags) -> Result<(), String> {
        if !(position_deg.x.abs() <= 180.0 && position_deg.y.abs() <= 90.0) {
            return Err(format!("has a node, {id}, that is not on the Earth"));
        }
        self.nodes.insert(id, position_deg);
        if !tags.0.is_empty() {
            self.node_tags.insert(id, tags);
        }
        self.check_size()
    }

    /// The rectangle that holds nearly all of the nodes.
    fn likely_bounds_deg(&self) -> Option<Extent> {
        let first = Extent::of(&[*self.nodes.values().next()?]);
        let unwrapped = |&position_deg: &DVec2| {
            let both = union_deg(&[first, Extent::of(&[position_deg])]);
            position_deg.with_x(if both.min.x < first.min.x { both.min.x } else { both.max.x })
        };
        let strays = (STRAY_SHARE * self.nodes.len() as f64) as usize;
        let [east, north] = [0, 1].map(|axis| {
            let mut values: Vec<f64> = self.nodes.values().map(|node| unwrapped(node)[axis]).collect();
            values.sort_by(f64::total_cmp);
            [values[strays], values[values.len() - 1 - strays]]
        });
        Some(Extent::around([0, 1].map(|end| DVec2::new(east[end], north[end]))))
    }

    /// Adds a file, which `is_pbf` or `is_xml` has accepted.
    pub fn read(&mut self, bytes: &[u8]) -> Result<(), String> {
        const SLACK_DEG: f64 = 0.02;
        let mut file = Self::default();
        if is_pbf(bytes) { pbf::read(bytes, &mut file) } else { xml::read(bytes, &mut file) }?;
        let likely_deg = file.likely_bounds_deg().ok_or("has no nodes")?;
        // A cut from a larger file may still carry that one's bounds.
        let is_believed =
            |stated: &&Extent| stated.corners().iter().all(|&at| likely_deg.expanded(SLACK_DEG).contains(at));
        let stated_deg = file.bounds_deg.first().filter(is_believed).filter(|stated| stated.size().min_element() > 0.0);
        self.bounds_deg.push(stated_deg.copied().unwrap_or(likely_deg.expanded(1e-4)));
        self.nodes.append(&mut file.nodes);
        self.node_tags.append(&mut file.node_tags);
        self.ways.append(&mut file.ways);
        self.relations.append(&mut file.relations);
        self.check_size()
    }

    /// The numbers of nodes, ways and relations.
    pub fn counts(&self) -> [usize; 3] {
        [self.nodes.len(), self.ways.len(), self.relations.len()]
    }
}
