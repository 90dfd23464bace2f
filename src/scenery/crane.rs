//! A ship-to-shore gantry crane. It stands on its origin, on rails that run along y, and its boom points along x.

use super::{
    buildings::obstacle_light,
    lights::{Circuit, Colour, Light},
    mesh_builder::{MeshBuilder, rectangle},
    paint::{BLACK, DARK_GLASS, DARK_STEEL, Paint, RED, STEEL, WHITE, YELLOW},
    patterns::PANELS_BITMAP,
};
use glam::{Affine3A, Vec2, Vec3, vec3};
use std::f32::consts::TAU;

pub const RAIL_OFFSET_M: f32 = 14.0;
const FRAME: Paint = Paint::gloss(0x386490);
const TRUCKS: Paint = Paint::matt(0xb09434);
const LEG_OFFSET_M: f32 = 9.0;
const BOOM_M: f32 = 56.0;
const HINGE: Vec3 = vec3(16.0, 0.0, 42.0);
const TAIL: Vec3 = vec3(-34.0, 0.0, 42.0);
const APEX: Vec3 = vec3(12.0, 0.0, 70.0);
/// The boom and the girder behind it are two beams, this far to each side.
const BESIDE: Vec3 = vec3(0.0, 2.5, 0.0);

fn is_near(builder: &MeshBuilder) -> bool {
    builder.shows(0.4)
}

/// From afar it is a spar, which keeps it from breaking up between the pixels.
fn member(builder: &mut MeshBuilder, paint: Paint, start: Vec3, end: Vec3, section_m: [f32; 2]) {
    match is_near(builder) {
        true => builder.paint(paint.shaded(1.08).patterned(PANELS_BITMAP, [24.0; 2])).girder(start, end, section_m),
        false => builder.paint(paint).spar(start, end, section_m[0].max(section_m[1])),
    };
    builder.paint(paint);
}

/// The eight wheels under one corner, in two trucks on a rocker.
fn bogie(builder: &mut MeshBuilder) {
    builder.paint(FRAME).girder(vec3(0.0, -2.6, 2.3), vec3(0.0, 2.6, 2.3), [1.1, 1.0]);
    builder.both_sides(|builder| {
        builder.paint(TRUCKS).girder(vec3(0.0, 0.3, 1.25), vec3(0.0, 4.3, 1.25), [0.9, 1.1]);
        builder.paint(RED).girder(vec3(0.0, 4.3, 1.0), vec3(0.0, 4.9, 1.0), [0.4; 2]);
        for y_m in [0.8, 1.8, 2.8, 3.8] {
            builder.paint(DARK_STEEL).cylinder(vec3(-0.3, y_m, 0.42), vec3(0.3, y_m, 0.42), [0.42; 2]);
        }
    });
}

fn half_frame(builder: &mut MeshBuilder) {
    let leg = |x_m: f32, z_m: f32| vec3(x_m, LEG_OFFSET_M, z_m);
    let [land_m, sea_m] = [-RAIL_OFFSET_M, RAIL_OFFSET_M];
    member(builder, FRAME, leg(land_m, 15.0), leg(sea_m, 15.0), [1.2, 1.9]);
    member(builder, FRAME, leg(land_m, 41.0), leg(sea_m, 41.0), [1.1, 1.4]);
    builder.spar(leg(land_m, 16.0), leg(sea_m, 40.0), 0.9);
    for x_m in [land_m, sea_m] {
        let foot_m = if is_near(builder) { 2.8 } else { 0.0 };
        member(builder, FRAME, leg(x_m, foot_m), leg(x_m, 43.0), [1.5, 1.9]);
        member(builder, FRAME, vec3(x_m, 0.0, 3.8), vec3(x_m, 11.0, 3.8), [1.6, 1.8]);
        member(builder, FRAME, leg(x_m, 43.9), vec3(x_m, 0.0, 43.9), [1.6, 1.6]);
        if is_near(builder) {
            builder.at(leg(x_m, 0.0), 0.0, bogie);
        }
    }
    member(builder, FRAME, leg(sea_m, 43.0), APEX, [1.2; 2]);
    builder.spar(leg(land_m, 43.0), APEX, 0.8).paint(WHITE).spar(APEX, TAIL + BESIDE, 0.4);
    member(builder, WHITE, TAIL + BESIDE, HINGE + BESIDE, [1.1, 2.2]);
    if is_near(builder) {
        builder.paint(STEEL).guard_rail(&[TAIL, HINGE].map(|end| end + vec3(0.0, 3.0, 1.1)));
        builder.guard_rail(&[leg(land_m + 1.0, 15.95), leg(sea_m - 1.0, 15.95)]);
    }
}

fn floodlight(builder: &mut MeshBuilder, at_m: Vec3) {
    builder.light(Light::new(Circuit::Floodlights, at_m, Colour::ColdWhite, 22_000.0).with_lamp(
        Vec3::NEG_Z,
        150.0,
        75.0,
    ));
}

/// It runs along x from its hinge.
fn boom(builder: &mut MeshBuilder) {
    let bands = if is_near(builder) { 7 } else { 1 };
    builder.both_sides(|builder| {
        for band in 0..bands {
            let [from, to] = [band, band + 1].map(|edge| BESIDE.with_x(BOOM_M * edge as f32 / bands as f32));
            member(builder, if band == 3 || band == 5 { WHITE } else { RED }, from, to, [1.1, 2.0]);
        }
    });
    for x_m in (1..bands).chain([bands].into_iter().filter(|_| bands > 1)).map(|tie| 7.9 * tie as f32) {
        builder.paint(RED).girder(vec3(x_m, -2.5, 1.3), vec3(x_m, 2.5, 1.3), [0.8, 0.6]);
    }
}

/// The stairs up a landward leg, and the reel of the power cable.
fn access(builder: &mut MeshBuilder) {
    for flight in 0..13 {
        let landing = |step: i32| vec3(-RAIL_OFFSET_M - 1.6, 7.2 + 3.6 * (step % 2) as f32, 3.0 + 3.0 * step as f32);
        let [from, to] = [flight, flight + 1].map(landing);
        builder.paint(STEEL).girder(from, to, [0.9, 0.2]).paint(YELLOW).spar(
            from + vec3(-0.45, 0.0, 1.0),
            to + vec3(-0.45, 0.0, 1.0),
            0.07,
        );
    }
    let hub = vec3(RAIL_OFFSET_M + 0.9, 0.0, 7.2);
    builder.paint(BLACK).cylinder(hub, hub + 0.2 * Vec3::X, [1.3; 2]).paint(STEEL);
    let rim = |spoke: u32| {
        let turn = 2.4 * Vec2::from_angle(TAU * spoke as f32 / 18.0);
        hub + vec3(0.25, turn.x, turn.y)
    };
    for spoke in 0..18 {
        builder.spar(hub + 0.25 * Vec3::X, rim(spoke), 0.07).spar(rim(spoke), rim(spoke + 1), 0.12);
    }
}

pub fn crane(builder: &mut MeshBuilder, boom_deg: f32) {
    let raised = Affine3A::from_translation(HINGE) * Affine3A::from_rotation_y(-boom_deg.to_radians());
    let on_boom = |share: f32| raised.transform_point3(share * BOOM_M * Vec3::X);
    builder.both_sides(|builder| {
        half_frame(builder);
        builder.paint(WHITE).spar(APEX, on_boom(0.75) + BESIDE, 0.4);
        if is_near(builder) {
            builder.spar(APEX, on_boom(0.35) + BESIDE, 0.3);
        }
    });
    builder.transformed(raised, boom);
    builder
        .paint(WHITE.patterned(PANELS_BITMAP, [16.0, 48.0]))
        .prism(&rectangle([-28.0, -12.0], [-5.0, 5.0]), [44.0, 50.0]);
    if builder.shows(2.0) {
        builder.paint(DARK_GLASS).prism(&rectangle([4.0, 7.0], [-1.5, 1.5]), [37.5, 39.8]);
        builder.paint(YELLOW).prism(&rectangle([-1.2, 1.2], [-6.0, 6.0]), [23.0, 23.6]).paint(BLACK);
        builder.both_sides(|builder| _ = builder.spar(vec3(0.0, 3.0, 23.6), vec3(0.0, 2.0, 41.0), 0.12));
    }
    if is_near(builder) {
        builder.paint(YELLOW).prism(&rectangle([-3.0, 7.2], [-3.2, 3.2]), [39.8, 40.8]).block(
            [-0.9, 0.9],
            [-3.2, 3.2],
            [23.6, 24.8],
        );
        access(builder);
    }
    floodlight(builder, vec3(4.0, 0.0, 36.5));
    // A boom that is down lights the ship under it. One that is up lights the berth from its hinge.
    floodlight(builder, on_boom(if boom_deg < 10.0 { 0.4 } else { 0.0 }) + vec3(6.0, 0.0, -2.5));
    for at_m in [
        vec3(15.2, 9.0, 17.0),
        vec3(15.2, -9.0, 17.0),
        vec3(15.2, 9.0, 45.0),
        TAIL + 2.0 * Vec3::Z,
        on_boom(0.6) - 2.0 * Vec3::Z,
    ] {
        builder.light(Light::new(Circuit::Floodlights, at_m, Colour::White, 60.0));
    }
    // The walkways' lights show the upper works.
    builder.light(Light::new(Circuit::Floodlights, vec3(30.0, 0.0, 46.0), Colour::White, 2500.0).with_lamp(
        vec3(-1.0, 0.0, 0.5),
        170.0,
        55.0,
    ));
    obstacle_light(builder, APEX + Vec3::Z);
    obstacle_light(builder, on_boom(1.0) + 1.5 * Vec3::Z);
}
