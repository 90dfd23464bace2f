//! The faces of the coast's walls, with their fittings. The wall itself is part of the terrain.

use super::Site;
use crate::{
    import::{features::Shore, geometry::middle_m, ground::is_dry},
    scenery::{mesh_builder::rectangle, quay},
};
use glam::DVec2;

/// The face stands this far before the coastline, so that it hides the baked wall but hardly narrows the berth.
const FACING_M: f64 = 0.2;
const COPING_M: f32 = 2.6;
const MIN_FACED_M: f64 = 4.0;
/// A wall with this much water, this far off it, is taken to be a berth.
const MIN_BERTH_DEPTH_M: f32 = 5.0;
const BERTH_OFFSET_M: f64 = 15.0;
/// A level of detail with a larger error shows only the terrain's wall.
const FACE_SIZE_M: f64 = 1.0;

impl Site<'_> {
    fn add_quay(&mut self, [from_m, to_m]: [DVec2; 2]) {
        let ground = self.ground;
        let (along, length_m) = (to_m - from_m).normalize_and_length();
        let middle_m = middle_m(&[from_m, to_m]);
        let [ashore, afloat] = [1.5, -BERTH_OFFSET_M].map(|inland_m| ground.at(middle_m + inland_m * along.perp()));
        if length_m < MIN_FACED_M || !is_dry(&ashore) || (f64::from(ashore.land_m) - ground.quay_m()).abs() > 0.5 {
            return;
        }
        let has_fenders = afloat.height_m() < -MIN_BERTH_DEPTH_M;
        let start_m = (from_m - middle_m - FACING_M * along.perp()).as_vec2().extend(ashore.land_m + 0.06);
        let length_m = length_m as f32;
        self.add(middle_m, FACE_SIZE_M, move |builder| {
            builder.at(start_m, along.to_angle().to_degrees() as f32, |builder| {
                quay::wall(builder, length_m, start_m.z + 3.0);
                builder.paint(quay::DECK).horizontal_face(&rectangle([0.0, length_m], [0.0, COPING_M]), 0.0);
                quay::fittings(builder, length_m, has_fenders);
            });
        });
        self.report.guessed.add("berths with fenders and bollards", usize::from(has_fenders));
    }

    pub(super) fn add_quays(&mut self) {
        let coast = &self.ground.coast;
        for edge in coast.line.around(coast.covered.extent).filter(|edge| edge.value == Shore::Wall) {
            // The land lies to the left of each edge.
            self.add_quay(edge.ends);
        }
    }
}
