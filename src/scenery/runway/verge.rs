//! What stands in the grass beside a runway: tussocks, by which a pilot judges height, and the distance signs.

use super::{
    Piece, Runway,
    fittings::{DISTANCE, sign},
};
use crate::{
    random::Rng,
    scenery::{Geometry, mesh_builder::MeshBuilder, paint::Paint},
};
use glam::{DVec2, Vec2, Vec3, dvec2};
use std::f32::consts::TAU;

const PIECE_M: f64 = 100.0;
const TUSSOCKS_PER_PIECE: u32 = 520;
/// They begin this far from the runway's edge, and thin out over the second distance.
const FROM_EDGE_M: f32 = 5.0;
const WIDTH_M: f32 = 45.0;
/// They go on this far past each threshold.
const OVERRUN_M: f64 = 60.0;
const GRASSES: [u32; 5] = [0x3e4e2a, 0x44562c, 0x4a5c30, 0x566638, 0x666c42];
/// A distance sign counts the runway that is left in steps of this.
const SIGN_STEP_M: f64 = 300.0;
/// It stands nearer the edge than the PAPI of the other direction, so as not to hide that.
const SIGN_FROM_EDGE_M: f64 = 9.0;

/// Three leaning blades. Their normals point up, so that they are lit as the ground is.
fn tussock(builder: &mut MeshBuilder, foot: Vec3, size_m: f32, turn_rad: f32) {
    let mut mesh = Geometry::default();
    for blade in 0..3 {
        let out = (size_m * Vec2::from_angle(turn_rad + TAU * blade as f32 / 3.0)).extend(0.0);
        let across = 0.6 * Vec3::Z.cross(out);
        let corners = [across - 0.05 * Vec3::Z, -across - 0.05 * Vec3::Z, 0.6 * out + 0.75 * size_m * Vec3::Z];
        mesh.vertices.extend(corners.map(|corner| builder.vertex(foot + corner, Vec2::ZERO)));
        mesh.indices.extend([0, 1, 2, 0, 2, 1].map(|corner| 3 * blade + corner));
    }
    builder.add(mesh);
}

impl Runway {
    /// `grass_m` gives the ground's height at a point of the map, unless it is paved or under water.
    pub fn verge(&self, grass_m: &dyn Fn(DVec2) -> Option<f64>) -> Vec<Piece> {
        let [first_m, last_m] = self.ends.map(|end| end.map_m);
        let (forward, length_m) = (last_m - first_m).normalize_and_length();
        let mut rng = Rng::new(length_m as u64);
        let mut pieces = Vec::new();
        for index in 0..((length_m + 2.0 * OVERRUN_M) / PIECE_M).ceil() as u32 {
            let at_m = first_m + forward * (PIECE_M * (f64::from(index) + 0.5) - OVERRUN_M);
            let mut tussocks = Vec::new();
            for _ in 0..TUSSOCKS_PER_PIECE {
                let aside_m = 0.5 * self.width_m + FROM_EDGE_M + WIDTH_M * (1.0 - rng.between(0.0, 1.0).sqrt());
                let along_m = PIECE_M * f64::from(rng.between(-0.5, 0.5));
                let offset_m = forward.rotate(dvec2(along_m, f64::from(aside_m * rng.pick(&[-1.0, 1.0]))));
                let look = (rng.pick(&GRASSES), rng.between(0.2, 0.5), rng.between(0.0, TAU));
                tussocks.extend(grass_m(at_m + offset_m).map(|ground_m| (offset_m.extend(ground_m).as_vec3(), look)));
            }
            let draw = move |builder: &mut MeshBuilder| {
                for &(foot, (rgb, size_m, turn_rad)) in &tussocks {
                    tussock(builder.paint(Paint::matt(rgb)), foot, size_m, turn_rad);
                }
            };
            pieces.push(Piece { at_m, size_m: 0.2, draw: Box::new(draw) });
        }
        // The signs stand on the right.
        for (end_m, forward) in [(last_m, forward), (first_m, -forward)].into_iter().filter(|_| self.is_lit) {
            for steps in 1..(length_m / SIGN_STEP_M + 0.7) as u32 {
                let aside_m = 0.5 * f64::from(self.width_m) + SIGN_FROM_EDGE_M;
                let at_m = end_m - forward.rotate(dvec2(SIGN_STEP_M * f64::from(steps), aside_m));
                let draw = move |builder: &mut MeshBuilder| sign(builder, &[(&steps.to_string(), DISTANCE)], 1.3);
                pieces.extend(grass_m(at_m).map(|ground_m| Piece::standing(at_m, ground_m, forward, draw)));
            }
        }
        pieces
    }
}
