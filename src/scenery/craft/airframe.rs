//! Fuselages, wings, blades and wheels.

use crate::scenery::{
    Motion,
    mesh_builder::MeshBuilder,
    paint::{BLACK, DARK_STEEL, Paint, STEEL},
};
use glam::{Vec2, Vec3, vec3};
use std::f32::consts::TAU;

/// The number of panels round a fuselage at the finest level of detail.
const FUSELAGE_PANELS: usize = 16;

/// A cross-section in metres: its x, the height of its middle, its half width and its half height.
pub type Section = [f32; 4];

/// Every `stride`th corner of a section's panels. `squareness` is 0 for an ellipse.
pub fn ring([x_m, z_m, half_width_m, half_height_m]: Section, squareness: f32, stride: usize) -> Vec<Vec3> {
    let point = |panel: usize| {
        let turn = Vec2::from_angle(TAU * panel as f32 / FUSELAGE_PANELS as f32)
            .map(|value| value.abs().powf(1.0 - squareness).copysign(value));
        vec3(x_m, -half_width_m * turn.y, z_m + half_height_m * turn.x)
    };
    (0..FUSELAGE_PANELS).step_by(stride).map(point).collect()
}

/// `sections` run from the tail to the nose. `paint_of` is given a panel's section, and its number from 0 on top to 7
/// below. It returns an index into `paints`, or `None` for glass.
pub fn fuselage(
    builder: &mut MeshBuilder,
    sections: &[Section],
    squareness: f32,
    paints: &[Paint],
    paint_of: impl Fn(usize, usize) -> Option<usize>,
) {
    let stride = if builder.shows(0.25 * sections[sections.len() / 2][2]) { 1 } else { 2 };
    let rows: Vec<Vec<Vec3>> = sections.iter().map(|&section| ring(section, squareness, stride)).collect();
    let paint_at = |row: usize, column: usize| {
        paint_of(row, (column * stride).min(FUSELAGE_PANELS - (column + 1) * stride) + stride - 1)
    };
    for (index, &paint) in paints.iter().enumerate() {
        builder.paint(paint).loft_where(&rows, true, |row, column| paint_at(row, column) == Some(index));
    }
    let glaze = |builder: &mut MeshBuilder| {
        builder.glass().loft_where(&rows, true, |row, column| paint_at(row, column).is_none());
    };
    if !builder.is_close_up() {
        glaze(builder);
    }
    builder.part(Motion::Cabin, |builder| {
        if builder.is_close_up() {
            glaze(builder);
            // Clear glass shows the inside, which needs faces of its own.
            let inside: Vec<_> = rows.iter().rev().cloned().collect();
            builder.paint(BLACK);
            builder.loft_where(&inside, true, |row, column| paint_at(sections.len() - 2 - row, column).is_some());
        }
    });
}

/// `sections` run from root to tip, each a leading edge and a chord. `up` points to the side of the upper surface.
pub fn aerofoil(builder: &mut MeshBuilder, sections: &[(Vec3, f32)], up: Vec3) {
    let shape: &[(f32, f32)] = if builder.shows(0.1 * sections[0].1) {
        &[(1.0, 0.0), (0.35, 0.075), (0.08, 0.05), (0.0, 0.0), (0.1, -0.035), (0.4, -0.04), (1.0, 0.0)]
    } else {
        &[(1.0, 0.0), (0.1, 0.07), (0.1, -0.04), (1.0, 0.0)]
    };
    let ring = |(edge, chord_m): (Vec3, f32), thickness: f32| {
        shape.iter().map(|&(aft, out)| edge + (up * out * thickness - aft * Vec3::X) * chord_m).collect()
    };
    let tip = ring(sections[sections.len() - 1], 0.0);
    builder.loft(&sections.iter().map(|&section| ring(section, 1.0)).chain([tip]).collect::<Vec<_>>(), false);
}

/// A propeller or a rotor, as part `id`.
pub fn rotor(builder: &mut MeshBuilder, id: u8, hub: Vec3, axis: Vec3, blades: u32, radius_m: f32, rpm: f32) {
    builder.joint(id, hub, axis, rpm, |builder| {
        let (first, second) = axis.any_orthonormal_pair();
        for turn in (0..blades).map(|blade| Vec2::from_angle(TAU * blade as f32 / blades as f32)) {
            let tip = (first * turn.x + second * turn.y) * radius_m;
            let chord = (axis.cross(tip).normalize() + 0.3 * axis) * (0.07 + 0.015 * radius_m);
            builder.paint(DARK_STEEL).two_sided_face(&[-0.5 * chord, tip - chord, tip + chord, 0.5 * chord]);
        }
    });
}

/// A wheel on the ground below `top`, and its leg.
pub fn wheel(builder: &mut MeshBuilder, top: Vec3, y_m: f32, radius_m: f32, width_m: f32) {
    let axle = vec3(top.x, y_m, radius_m);
    if builder.shows(radius_m) {
        let half_width = 0.5 * width_m * Vec3::Y;
        builder.paint(STEEL).spar(top, axle, 0.4 * radius_m);
        builder.paint(BLACK).cylinder(axle - half_width, axle + half_width, [radius_m; 2]);
    }
}
