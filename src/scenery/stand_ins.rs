//! The models that offing chooses by itself, where a host names none that it has.

use super::{
    Geometry, Model, Scenery,
    mesh_builder::MeshBuilder,
    paint::{BLACK, DARK_GLASS, DARK_STEEL, LIVERY, WHITE},
};
use crate::config::entity_type::LORRY;
use glam::vec3;

/// A box van 8 m long, whose origin is on the ground below its middle.
fn lorry(geometry: &mut Geometry) -> Model {
    MeshBuilder::model(geometry, &[0.0, 0.5], |builder| {
        builder.paint(WHITE).block([-4.0, 1.9], [-1.25, 1.25], [1.1, 3.6]);
        builder.paint(LIVERY).block([2.1, 4.0], [-1.15, 1.15], [0.6, 1.8]).block([2.1, 3.9], [-1.15, 1.15], [2.5, 2.7]);
        builder.paint(DARK_GLASS).block([2.15, 3.85], [-1.1, 1.1], [1.8, 2.5]);
        builder.paint(DARK_STEEL).block([-3.9, 2.1], [-0.9, 0.9], [0.55, 1.1]);
        builder.paint(BLACK).both_sides(|builder| {
            for axle_m in [-2.8, -1.6, 2.9] {
                builder.cylinder(vec3(axle_m, 0.85, 0.5), vec3(axle_m, 1.2, 0.5), [0.5; 2]);
            }
        });
    })
}

impl Scenery {
    /// Call it last, so that a scenery's own models keep their numbers.
    pub(super) fn add_stand_ins(&mut self) {
        let lorry = self.built_in("lorry", lorry);
        self.entity_types.entry(LORRY).or_insert(lorry);
    }
}
