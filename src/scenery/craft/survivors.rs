//! What a search looks for: a life raft, and a person in a lifejacket. Their origins are on the waterline.

use super::{Eyepoints, deck_gear::ring, draw_craft};
use crate::scenery::{
    Geometry, Model,
    lights::{Circuit, Colour, Light, Rhythm},
    mesh_builder::MeshBuilder,
    paint::{BLACK, Paint},
};
use glam::{Affine3A, Vec2, Vec3, vec3};
use std::f32::consts::TAU;

const RESCUE_ORANGE: Paint = Paint::matt(0xe84a0a);
const RUBBER: Paint = Paint::gloss(0x26282c);
const REFLECTIVE_TAPE: Paint = Paint::gloss(0xe4e6e8);
const OILSKIN: Paint = Paint::gloss(0xd8b018);
const SKIN: Paint = Paint::matt(0xc8967a);
const HAIR: Paint = Paint::matt(0x30241c);
/// The least intensities that the LSA Code allows.
const CANOPY_LIGHT_CD: f32 = 4.3;
const LIFEJACKET_LIGHT_CD: f32 = 0.75;
const RAFT_RADIUS_M: f32 = 1.5;
const CANOPY_PANELS: usize = 24;
/// The canopy's radius and height, from its hem to its top.
const CANOPY_M: [(f32, f32); 7] =
    [(1.7, 0.47), (1.6, 0.68), (1.36, 1.0), (1.08, 1.27), (1.02, 1.33), (0.55, 1.6), (0.0, 1.7)];

/// A white light that flashes once a second after dark.
fn flashing_light(position_m: Vec3, intensity_cd: f32) -> Light {
    Light::new(Circuit::Deck, position_m, Colour::ColdWhite, intensity_cd).with_rhythm(Rhythm::single(1.0, 0.0, 0.35))
}

/// A tube with round ends.
fn limb(builder: &mut MeshBuilder, start: Vec3, end: Vec3, radius_m: f32) {
    let cap = 0.7 * radius_m * (end - start).normalize();
    let profile = [(0.0, 0.0), (0.06, 0.7), (0.22, 1.0), (0.78, 0.92), (0.94, 0.65), (1.0, 0.0)];
    builder.lathe(start - cap, end + cap, &profile.map(|(along, share)| (along, share * radius_m)));
}

/// The cloth sags between the four arches that hold it up, and is open towards the front.
fn canopy(builder: &mut MeshBuilder) {
    let row = |&(radius_m, z_m): &(f32, f32)| {
        let point = |panel: usize| {
            let angle = TAU * panel as f32 / CANOPY_PANELS as f32;
            let sag = 0.11 * (2.0 * angle).cos().abs() * (1.6 * (z_m - CANOPY_M[0].1)).min(1.0);
            (Vec2::from_angle(angle) * radius_m * (1.0 - sag)).extend(z_m)
        };
        (0..CANOPY_PANELS).map(point).collect::<Vec<_>>()
    };
    let rows = CANOPY_M.each_ref().map(row);
    let is_door = |row: usize, panel: usize| row < 3 && (panel + 2) % CANOPY_PANELS < 4;
    let is_tape = |row: usize, panel: usize| row == 3 && !(panel + 1).is_multiple_of(3);
    builder.paint(RESCUE_ORANGE).loft_where(&rows, true, |row, panel| !is_door(row, panel) && !is_tape(row, panel));
    builder.paint(REFLECTIVE_TAPE).loft_where(&rows, true, is_tape);
    builder.paint(RESCUE_ORANGE.shaded(0.22)).loft_where(&rows, true, is_door);
}

/// A raft for about twelve, with its canopy up.
pub fn life_raft(geometry: &mut Geometry) -> Model {
    draw_craft(geometry, &[0.0, 0.1], Eyepoints::at(vec3(1.7, 0.0, 1.1)), |builder| {
        for z_m in [0.06, 0.38] {
            ring(builder.paint(RUBBER), z_m * Vec3::Z, Vec3::Z, RAFT_RADIUS_M, 0.19);
        }
        builder.cylinder(-0.5 * Vec3::Z, 0.1 * Vec3::Z, [1.1, RAFT_RADIUS_M]);
        canopy(builder);
        builder.light(flashing_light(1.8 * Vec3::Z, CANOPY_LIGHT_CD));
        if !builder.is_close_up() {
            return;
        }
        builder.paint(REFLECTIVE_TAPE).cylinder(1.68 * Vec3::Z, 1.8 * Vec3::Z, [0.05, 0.03]);
        limb(builder.paint(RESCUE_ORANGE), vec3(1.02, -0.5, 1.27), vec3(1.02, 0.5, 1.27), 0.06);
        limb(builder.paint(OILSKIN), vec3(1.85, -0.4, 0.08), vec3(1.85, 0.4, 0.08), 0.17);
        // The lifeline hangs in bights round the upper tube.
        let on_line = |step: usize| {
            let z_m = [0.4, 0.24, 0.2, 0.24][step % 4];
            (Vec2::from_angle(TAU * step as f32 / 48.0) * (RAFT_RADIUS_M + 0.2)).extend(z_m)
        };
        for step in 0..48 {
            builder.paint(REFLECTIVE_TAPE).spar(on_line(step), on_line(step + 1), 0.015);
        }
    })
}

/// Someone who leans back in a lifejacket, with one arm raised. Part 1 is that arm.
pub fn person_in_water(geometry: &mut Geometry) -> Model {
    MeshBuilder::model(geometry, &[0.0], |builder| {
        // So small a thing must be rounder than the builder makes it, so it is drawn large and scaled down.
        const ENLARGED: f32 = 10.0;
        let limb = |builder: &mut MeshBuilder, start: Vec3, end: Vec3, radius_m: f32| {
            builder.transformed(Affine3A::from_scale(Vec3::splat(ENLARGED.recip())), |builder| {
                limb(builder, ENLARGED * start, ENLARGED * end, ENLARGED * radius_m);
            });
        };
        limb(builder.paint(SKIN), vec3(-0.03, 0.0, 0.31), vec3(-0.06, 0.0, 0.41), 0.088);
        limb(builder.paint(HAIR), vec3(-0.075, 0.0, 0.35), vec3(-0.07, 0.0, 0.43), 0.092);
        limb(builder.paint(OILSKIN), vec3(0.25, 0.0, -0.42), vec3(0.02, 0.0, 0.08), 0.19);
        limb(builder.paint(RESCUE_ORANGE), vec3(-0.17, -0.13, 0.22), vec3(-0.17, 0.13, 0.22), 0.1);
        builder.both_sides(|builder| {
            limb(builder.paint(RESCUE_ORANGE), vec3(-0.07, 0.15, 0.21), vec3(0.26, 0.1, 0.04), 0.105);
            limb(builder.paint(REFLECTIVE_TAPE), vec3(0.06, 0.135, 0.225), vec3(0.15, 0.12, 0.18), 0.04);
            limb(builder.paint(BLACK), vec3(0.25, 0.1, -0.45), vec3(0.6, 0.15, -0.62), 0.09);
            limb(builder, vec3(0.6, 0.15, -0.62), vec3(0.65, 0.15, -1.05), 0.07);
            limb(builder.paint(HAIR), vec3(0.028, 0.025, 0.385), vec3(0.024, 0.042, 0.385), 0.01);
        });
        limb(builder.paint(OILSKIN), vec3(0.0, 0.24, 0.08), vec3(0.1, 0.5, 0.02), 0.06);
        limb(builder, vec3(0.1, 0.5, 0.02), vec3(0.36, 0.56, 0.03), 0.05);
        builder.joint(1, vec3(0.0, -0.23, 0.12), Vec3::X, 0.0, |builder| {
            let elbow = vec3(0.03, -0.16, 0.27);
            let wrist = vec3(0.06, -0.17, 0.54);
            limb(builder.paint(OILSKIN), Vec3::ZERO, elbow, 0.06);
            limb(builder, elbow, wrist, 0.05);
            limb(builder.paint(SKIN), wrist + 0.04 * Vec3::Z, wrist + 0.13 * Vec3::Z, 0.04);
        });
        builder.light(flashing_light(vec3(0.02, 0.18, 0.36), LIFEJACKET_LIGHT_CD));
    })
}
