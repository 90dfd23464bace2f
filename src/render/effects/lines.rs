//! Tow lines and mooring lines, as chains of straight strands.

use super::{
    glows::NearbyLamps,
    shapes::{Shape, ShapeKind, Shapes},
};
use crate::{render::view_scene::ViewScene, scenery::Bounds, world::HangingLine};
use glam::Vec3;

pub const STRANDS_PER_LINE: usize = 40;
const ROPE_ALBEDO: Vec3 = Vec3::new(0.62, 0.54, 0.36);

pub fn add_line(shapes: &mut Shapes, scene: &ViewScene, line: &HangingLine, lamps: &NearbyLamps) {
    let point_m = |strands: f64| line.point_m(strands / STRANDS_PER_LINE as f64);
    let deck_lamps = NearbyLamps::of_carriers(scene, line.ends);
    let radius_m = 0.5 * line.diameter_m as f32;
    for strand in (0..STRANDS_PER_LINE).map(|strand| strand as f64) {
        let [start_m, end_m] = [strand, strand + 1.0].map(|strands| scene.camera.locate(point_m(strands)));
        let [behind_m, ahead_m] = [strand - 0.5, strand + 0.5].map(|strands| scene.camera.locate(point_m(strands)));
        let Some(tangent) = (ahead_m - behind_m).try_normalize().filter(|_| start_m != end_m) else { continue };
        let lamp_light = lamps.white_radiance(ahead_m, radius_m) + deck_lamps.white_radiance(ahead_m, radius_m);
        let shape = Shape {
            axis: end_m,
            albedo: ROPE_ALBEDO,
            opacity: 1.0,
            glow: ROPE_ALBEDO * lamp_light,
            grain: tangent.extend((strand * line.length_m / STRANDS_PER_LINE as f64) as f32),
            ..Shape::new(ShapeKind::Strand, start_m, radius_m)
        };
        shapes.add_within(scene.camera, shape, Bounds::around([start_m, end_m]).expanded(radius_m));
    }
}
