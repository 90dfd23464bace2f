//! Puts models on the harbour's ground, by their positions on its map.

use crate::scenery::{ModelId, Place, Scenery, map::LocalMap, mesh_builder::MeshBuilder};
use glam::{Affine3A, DVec2, Vec3};

/// The scenery under construction. Its land must be there already.
pub struct Site<'a> {
    pub scenery: &'a mut Scenery,
    pub map: LocalMap,
}

impl Site<'_> {
    pub fn height_m(&self, map_m: DVec2) -> f64 {
        self.scenery.land.as_ref().and_then(|land| land.ground.height_m(map_m)).unwrap_or(0.0)
    }

    pub fn model(&mut self, lod_errors_m: &[f32], draw: impl Fn(&mut MeshBuilder)) -> ModelId {
        let model = MeshBuilder::model(&mut self.scenery.geometry, lod_errors_m, draw);
        self.scenery.add_model(model)
    }

    pub fn add_on_ground(&mut self, model: ModelId, map_m: DVec2, heading_deg: f64) {
        self.scenery.add_static(model, self.map.place(map_m, self.height_m(map_m), heading_deg));
    }

    /// The triangles of the things that have been placed within `reach_m` of a place so far, in that place's axes.
    pub fn triangles_round(&self, place: &Place, reach_m: f32) -> Vec<[Vec3; 3]> {
        const ERROR_M: f32 = 0.45;
        let mut triangles = Vec::new();
        for object in &self.scenery.static_objects {
            let model = &self.scenery.models[object.model];
            let from_ecef = place.to_ecef.transpose();
            let offset_m = (from_ecef * (object.place.ecef_m - place.ecef_m)).as_vec3();
            let to_place = Affine3A::from_mat3_translation((from_ecef * object.place.to_ecef).as_mat3(), offset_m);
            if model.bounds.is_empty() || model.bounds.transformed(&to_place).distance_from_origin() > reach_m {
                continue;
            }
            let own = model.parts[0]
                .batches(ERROR_M)
                .iter()
                .flat_map(|batch| self.scenery.geometry.triangles(batch.indices.clone()));
            triangles.extend(own.map(|triangle| triangle.map(|corner_m| to_place.transform_point3(corner_m))));
        }
        triangles
    }

    /// Draws with x east and y north of `anchor_m`, and z from sea level.
    pub fn draw_at(&mut self, anchor_m: DVec2, lod_errors_m: &[f32], draw: impl Fn(&mut MeshBuilder)) {
        let model = self.model(lod_errors_m, draw);
        self.scenery.add_static(model, self.map.place(anchor_m, 0.0, 90.0));
    }
}
