//! A piece of an airfield, which a scenery either makes into a model as it loads or bakes into its tiles.

use crate::scenery::{Scenery, map::LocalMap, mesh_builder::MeshBuilder};
use glam::{DVec2, Vec3};

pub struct Piece {
    pub at_m: DVec2,
    /// It is left out of a level of detail whose error is larger than this.
    pub size_m: f32,
    /// It draws with x east and y north of `at_m`, and z from mean sea level.
    pub draw: Box<dyn Fn(&mut MeshBuilder) + Sync>,
}

impl Piece {
    /// One that draws about a point of the ground, with x along `forward`.
    pub fn standing(
        at_m: DVec2,
        ground_m: f64,
        forward: DVec2,
        draw: impl Fn(&mut MeshBuilder) + Sync + 'static,
    ) -> Self {
        let turn_deg = forward.to_angle().to_degrees() as f32;
        Self {
            at_m,
            size_m: 1.0,
            draw: Box::new(move |builder| builder.at(ground_m as f32 * Vec3::Z, turn_deg, &draw)),
        }
    }

    pub fn add_to(self, scenery: &mut Scenery, map: &LocalMap) {
        let model = MeshBuilder::model(&mut scenery.geometry, &[0.0, 0.25, 1.2], |builder| {
            if builder.shows(self.size_m) {
                (self.draw)(builder);
            }
        });
        let model = scenery.add_model(model);
        scenery.add_static(model, map.place(self.at_m, 0.0, 90.0));
    }
}
