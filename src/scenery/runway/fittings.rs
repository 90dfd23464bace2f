//! The housings of an airfield's lights, and its signs. Each housing keeps below or behind its light, so as not to hide it.

use crate::scenery::{
    craft::lettering::{text_width, write_upright},
    mesh_builder::{MeshBuilder, rectangle},
    paint::{CONCRETE, DARK_STEEL, Paint, STEEL, YELLOW},
};
use glam::{Vec3, vec3};

pub const CLEAR_LENS: Paint = Paint::gloss(0xdce4e8);
pub const GREEN_LENS: Paint = Paint::gloss(0x30a868);
pub const BLUE_LENS: Paint = Paint::gloss(0x2848c8);
/// The colours of a sign's face and of its legend.
pub const MANDATORY: [u32; 2] = [0xc01818, 0xf4f4f0];
pub const LOCATION: [u32; 2] = [0x101010, 0xf0c018];
pub const DIRECTION: [u32; 2] = [0xf0c018, 0x101010];
pub const DISTANCE: [u32; 2] = [0x101010, 0xf4f4f0];

/// A light on a stem, whose lamp is 0.3 m above `foot`.
pub fn elevated_light(builder: &mut MeshBuilder, foot: Vec3, lens: Paint) {
    let up = |z_m: f32| foot + z_m * Vec3::Z;
    builder.paint(CONCRETE).lathe(up(-0.1), up(0.04), &[(0.0, 0.45), (1.0, 0.36), (1.0, 0.0)]);
    builder.paint(YELLOW).lathe(up(0.04), up(0.17), &[(0.0, 0.17), (1.0, 0.12)]);
    builder.paint(lens).lathe(up(0.17), up(0.28), &[(0.0, 0.12), (0.7, 0.1), (1.0, 0.0)]);
}

/// The housing of a lamp at `lamp`, which shines towards -x.
pub fn approach_lamp(builder: &mut MeshBuilder, lamp: Vec3) {
    builder.paint(YELLOW).lathe(
        lamp + vec3(0.08, 0.0, 0.0),
        lamp + vec3(0.4, 0.0, -0.03),
        &[(0.0, 0.14), (0.6, 0.13), (1.0, 0.0)],
    );
    builder.paint(CLEAR_LENS).lathe(lamp + 0.05 * Vec3::X, lamp + 0.08 * Vec3::X, &[(0.0, 0.0), (1.0, 0.14)]);
}

/// A sign at the origin that is read from -x and is lit from within. Its panels run from left to right.
pub fn sign(builder: &mut MeshBuilder, panels: &[(&str, [u32; 2])], height_m: f32) {
    const FOOT_M: f32 = 0.25;
    let letter_m = 0.58 * height_m;
    let width_m = |text: &str| letter_m * (text_width(text) + 0.8);
    let half_m = 0.5 * panels.iter().map(|(text, _)| width_m(text)).sum::<f32>();
    let z = [FOOT_M, FOOT_M + height_m];
    builder.paint(DARK_STEEL).block([0.0, 0.25], [-half_m - 0.05, half_m + 0.05], [z[0] - 0.05, z[1] + 0.05]);
    builder.paint(CONCRETE).block([-0.4, 0.65], [-half_m - 0.4, half_m + 0.4], [-0.4, 0.04]);
    builder.paint(STEEL).both_sides(|builder| {
        _ = builder.walls(&rectangle([0.08, 0.17], [0.6 * half_m, 0.6 * half_m + 0.09]), [0.0, FOOT_M])
    });
    let lit = |rgb: u32| Paint { material: [200, 255, 0, 0], ..Paint::matt(rgb) };
    let mut left_m = half_m;
    for &(text, [face, legend]) in panels {
        let right_m = left_m - width_m(text);
        let corners = [(left_m, z[0]), (right_m, z[0]), (right_m, z[1]), (left_m, z[1])];
        builder.paint(lit(face)).face(&corners.map(|(y_m, z_m)| vec3(-0.02, y_m, z_m)));
        if builder.shows(0.2) {
            let middle = vec3(-0.04, left_m.midpoint(right_m), z[0].midpoint(z[1]));
            write_upright(builder.paint(lit(legend)), text, letter_m, middle, Vec3::NEG_X);
        }
        left_m = right_m;
    }
}
