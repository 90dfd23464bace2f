//! The entity types with high numbers: those that offing chooses by itself, where a host names none that it has and for
//! the aids that AIS reports, and those that instructors call up.

use super::{
    Geometry, Model, Scenery, craft, effect_sources,
    mesh_builder::MeshBuilder,
    paint::{BLACK, DARK_GLASS, DARK_STEEL, LIVERY, WHITE},
    seamarks::{self, Buoy},
};
use crate::config::entity_type::{FIRST_AID, LORRY, PILOT_BOAT, SEARCHLIGHT};
use glam::{Vec3, vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AidModel {
    Buoy(Buoy),
    Beacon(Buoy),
    /// A fixed aid that is no part of the buoyage.
    Tower,
}

impl AidModel {
    pub fn entity_type(self) -> u16 {
        match self {
            Self::Tower => FIRST_AID,
            Self::Buoy(mark) => FIRST_AID + 1 + 2 * mark as u16,
            Self::Beacon(mark) => FIRST_AID + 2 + 2 * mark as u16,
        }
    }
}

/// AIS does not give a light's character, so it has a common one.
fn tower(geometry: &mut Geometry) -> Model {
    MeshBuilder::model(geometry, &[0.0, 0.3], |builder| {
        seamarks::beacon(builder, WHITE);
        seamarks::literal_lights("Fl.5s", 9.2 * Vec3::Z, 6.0).into_iter().for_each(|light| builder.light(light));
    })
}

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
        let region = self.buoyage;
        self.add_stand_in(LORRY, lorry);
        self.add_stand_in(AidModel::Tower.entity_type(), tower);
        for (_, mark) in Buoy::NAMES {
            self.add_stand_in(AidModel::Buoy(mark).entity_type(), |geometry| mark.lit_model(geometry, region, true));
            self.add_stand_in(AidModel::Beacon(mark).entity_type(), |geometry| mark.lit_model(geometry, region, false));
        }
        self.add_stand_in(SEARCHLIGHT, |_| effect_sources::searchlight());
        for (entity_type, craft) in (PILOT_BOAT..).zip(craft::FOR_EXERCISES) {
            let model = self.built_in(craft.name, craft.build);
            self.entity_types.entry(entity_type).or_insert(model);
        }
        self.add_flames();
    }

    fn add_stand_in(&mut self, entity_type: u16, build: impl FnOnce(&mut Geometry) -> Model) {
        if !self.entity_types.contains_key(&entity_type) {
            let model = build(&mut self.geometry);
            let model = self.add_model(model);
            self.entity_types.insert(entity_type, model);
        }
    }
}
