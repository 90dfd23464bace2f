//! Turns the features that stand on the ground or in the water into things that can draw themselves.

mod bridges;
mod buildings;
mod heights;
mod landmarks;
mod prism;
mod quays;
mod roads;
mod terraces;
mod towns;
mod woods;
mod works;

pub use terraces::line_streets;
pub use towns::fill_towns;

use super::{features::Features, ground::GroundModel, report::Report, style::Style};
use crate::{
    random::{Rng, hash_at},
    scenery::{baked::Footing, mesh_builder::MeshBuilder},
};
use glam::DVec2;

pub struct Structure {
    pub at_m: DVec2,
    /// It is left out of a level of detail whose error is larger than this.
    pub size_m: f32,
    pub footing: Footing,
    /// It draws with x east and y north of `at_m`, and z from mean sea level.
    pub draw: Box<dyn Fn(&mut MeshBuilder) + Sync>,
}

/// The structures that are being made, and what they are made from.
pub struct Site<'a> {
    ground: &'a GroundModel<'a>,
    features: &'a Features,
    style: Style,
    report: &'a mut Report,
    structures: Vec<Structure>,
}

/// Random numbers that depend only on a place.
fn rng_at(at_m: DVec2) -> Rng {
    Rng::new(hash_at(19, (10.0 * at_m.x) as i64, (10.0 * at_m.y) as i64))
}

impl Site<'_> {
    fn add(&mut self, at_m: DVec2, size_m: f64, draw: impl Fn(&mut MeshBuilder) + Sync + 'static) -> &mut Structure {
        let is_on_lowland = self.ground.has_lowland && self.ground.at(at_m).is_lowland;
        let footing = if is_on_lowland { Footing::Lowland } else { Footing::Fixed };
        let index = self.structures.len();
        self.structures.push(Structure { at_m, size_m: size_m as f32, footing, draw: Box::new(draw) });
        &mut self.structures[index]
    }
}

pub fn make_structures(features: &Features, ground: &GroundModel, style: Style, report: &mut Report) -> Vec<Structure> {
    let mut site = Site { ground, features, style, report, structures: Vec::new() };
    site.add_buildings();
    site.add_landmarks();
    site.add_works();
    site.add_quays();
    site.add_bridges();
    site.add_road_fittings();
    site.add_woods();
    site.structures
}
