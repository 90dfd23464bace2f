//! What the tug, the fishing boat and the yacht have at their finest level of detail, and at no other.

use super::lettering::write_upright;
use super::{
    deck_gear::{
        ROPE, aerials, bitts, door, ladder, lifebuoy, louvres, raft_canister, railing, ring, scaled, ventilator, winch,
    },
    hull::Hull,
    hull_marks::WHITE_LETTERS,
};
use crate::scenery::{
    mesh_builder::MeshBuilder,
    paint::{BLACK, DARK_GLASS, DARK_STEEL, LIVERY, ORANGE, Paint, RED, STEEL, WHITE, YELLOW},
};
use glam::{Vec3, vec2, vec3};

const RUBBER: Paint = Paint::matt(0x2a2a2c);

/// A tyre that hangs on two chains against the port side's fender.
pub fn tyre(builder: &mut MeshBuilder, hull: &Hull, aft: f32) {
    let side = hull.point(aft, 0.62);
    let centre = hull.off_side(vec2(side.x, side.z), 0.38);
    ring(builder.paint(RUBBER), centre, (centre - side).normalize(), 0.4, 0.18);
    for way in [-1.0, 1.0] {
        let eye = hull.point(aft + 0.012 * way, 1.0);
        builder.paint(STEEL.shaded(0.6)).spar(centre + vec3(-0.2 * way, 0.0, 0.45), eye, 0.03);
    }
}

pub fn tug(builder: &mut MeshBuilder, hull: &Hull) {
    hull.write_on_sides(builder.paint(WHITE_LETTERS), "SAMSON", 0.32, vec2(3.0, 2.13));
    hull.draught_marks(builder);
    hull.scuppers(builder, 0.9, 0.0);
    hull.mooring_bitts(builder, &[10.5, -3.0, -11.5], 0.7);
    winch(builder, vec3(-5.2, 0.2, 1.5), 0.0, 1.35);
    winch(builder, vec3(9.7, 0.1, hull.deck_m(9.7)), 0.0, 0.9);
    scaled(builder, vec3(12.4, 0.0, hull.deck_m(12.4)), 90.0, 1.3, |builder| bitts(builder, Vec3::ZERO, 1.0));
    builder.paint(ROPE).spar(vec3(-5.2, 0.0, 3.55), vec3(-9.5, 0.0, 2.7), 0.09);
    builder.spar(vec3(-9.5, 0.0, 2.7), vec3(-12.3, 0.6, 1.35), 0.09);
    for z_m in [1.3, 1.42] {
        ring(builder, vec3(-12.6, 1.0, z_m), Vec3::Z, 0.55, 0.07);
    }
    ladder(builder.paint(WHITE), vec3(-3.15, 0.0, 1.4), 4.2, Vec3::Y);
    aerials(builder, vec3(1.5, -1.5, 8.8), 0.45);
    for facing in [Vec3::Y, Vec3::NEG_Y] {
        write_upright(builder.paint(BLACK), "SAMSON", 0.42, vec3(3.3, 0.0, 6.5) + 2.23 * facing, facing);
    }
    builder.both_sides(|builder| {
        // The bow's fender is a thick rubber tube.
        let sides = (0..=8).map(|step| hull.point(0.002 * (step * step) as f32, 0.86));
        let fender: Vec<Vec3> = sides.map(|side| side + 0.38 * (side - vec3(9.0, 0.0, side.z)).normalize()).collect();
        for pair in fender.windows(2) {
            builder.paint(RUBBER).cylinder(pair[0], pair[1], [0.34; 2]).sphere(pair[0], 0.34);
        }
        railing(builder.paint(WHITE), &[vec3(0.0, 3.3, 4.8), vec3(-3.1, 3.3, 4.8), vec3(-3.1, 0.5, 4.8)], 1.0);
        door(builder, vec3(2.2, 3.2, 1.5), 90.0);
        door(builder, vec3(-3.0, 1.9, 1.4), 180.0);
        louvres(builder, vec3(-1.9, 3.2, 2.1), 90.0, [1.3, 0.8]);
        lifebuoy(builder, vec3(4.9, 3.2, 5.35), Vec3::Y);
        raft_canister(builder, vec3(1.4, 2.7, 4.8));
        ventilator(builder, vec3(-3.9, 3.0, 1.4), 1.3);
        let monitor = vec3(7.1, 1.2, 5.9);
        builder.paint(RED).spar(monitor.with_z(4.8), monitor, 0.18).spar(monitor, monitor + vec3(0.7, 0.0, 0.35), 0.14);
        builder.paint(WHITE).spar(vec3(1.1, 0.7, 8.8), vec3(2.0, 0.0, 11.2), 0.09);
    });
}

pub fn fishing_boat(builder: &mut MeshBuilder, hull: &Hull) {
    hull.write_on_sides(builder.paint(WHITE_LETTERS), "OF 217", 0.65, vec2(7.3, 2.0));
    hull.draught_marks(builder);
    hull.scuppers(builder, 1.0, 0.0);
    hull.anchors(builder, vec2(9.9, 2.9), 0.7);
    hull.mooring_bitts(builder, &[8.8, -4.5], 0.55);
    winch(builder, vec3(8.0, 0.0, hull.deck_m(8.0)), 0.0, 0.6);
    aerials(builder, vec3(2.2, -1.3, 6.7), 0.4);
    ladder(builder.paint(WHITE), vec3(-0.12, -1.2, 1.4), 3.6, Vec3::Y);
    door(builder, vec3(0.0, 0.0, 1.4), 180.0);
    raft_canister(builder, vec3(0.7, -0.2, 4.3));
    // The net leads from its drum over the stern, with floats along its headline.
    builder.paint(Paint::matt(0x2c7a68)).girder(vec3(-6.8, 0.0, 3.6), vec3(-11.4, 0.0, 1.8), [1.3, 0.2]);
    for float in 0..9 {
        let turn = glam::Vec2::from_angle(2.4 * float as f32);
        let centre = vec3(-6.5 + turn.x, 0.3 * float as f32 - 1.2, 2.8 + turn.y.abs());
        builder.paint(if float % 3 == 0 { YELLOW } else { ORANGE }).sphere(centre, 0.15);
    }
    for facing in [Vec3::Y, Vec3::NEG_Y] {
        write_upright(builder.paint(BLACK), "PETREL", 0.36, vec3(3.4, 0.0, 4.8) + 1.93 * facing, facing);
    }
    builder.both_sides(|builder| {
        let bow: Vec<Vec3> = (0..=6).map(|step| hull.point(0.006 * (step * step) as f32, 1.0)).collect();
        railing(builder.paint(WHITE), &bow, 0.55);
        railing(builder, &[vec3(1.5, 2.4, 4.3), vec3(-0.2, 2.4, 4.3), vec3(-0.2, 1.5, 4.3)], 1.0);
        lifebuoy(builder, vec3(0.65, 2.48, 4.85), Vec3::Y);
        winch(builder, vec3(-4.7, 1.5, 1.45), 0.0, 0.55);
        // A trawl door hangs from the gantry's block.
        let block = vec3(-10.4, 2.3, 6.8);
        builder.paint(DARK_STEEL).sphere(block, 0.25).spar(block, vec3(-10.4, 3.25, 3.3), 0.03);
        builder.spar(block, vec3(-4.7, 1.5, 2.3), 0.02);
        builder.paint(Paint::matt(0x6a4230)).girder(vec3(-11.3, 3.25, 2.6), vec3(-9.4, 3.42, 2.6), [0.14, 1.5]);
        for x_m in [-2.0, 1.0] {
            let rail = hull.off_side(vec2(x_m, 2.4), 0.05);
            builder.paint(ORANGE).sphere(rail + vec3(0.0, 0.15, -0.9), 0.22);
            builder.paint(ROPE).spar(rail, rail + vec3(0.0, 0.15, -0.7), 0.02);
        }
    });
}

pub fn yacht(builder: &mut MeshBuilder, hull: &Hull) {
    hull.write_on_sides(builder.paint(LIVERY), "TERN", 0.24, vec2(-4.4, 0.52));
    let wheel = vec3(-4.3, 0.0, 1.75);
    ring(builder.paint(STEEL), wheel, Vec3::X, 0.42, 0.018);
    for spoke in 0..3 {
        let half = 0.42 * Vec3::ZERO.with_y((1.047 * spoke as f32).cos()).with_z((1.047 * spoke as f32).sin());
        builder.spar(wheel - half, wheel + half, 0.012);
    }
    builder.spar(vec3(0.9, 0.0, 1.8), vec3(-0.6, -0.35, 2.7), 0.04);
    builder.paint(WHITE).block([-4.25, -4.05], [-0.1, 0.1], [1.05, 1.9]);
    builder.paint(DARK_GLASS).block([3.1, 3.7], [-0.3, 0.3], [1.2, 1.32]).block([-0.3, 0.3], [-0.3, 0.3], [1.7, 1.79]);
    builder.paint(Paint::matt(0x5c3c24)).block([-2.26, -2.0], [-0.33, 0.33], [1.1, 1.77]);
    builder.paint(ROPE).spar(vec3(-3.6, -1.05, 2.75), vec3(-3.4, 0.0, 1.15), 0.02);
    builder.spar(vec3(0.3, -1.4, 2.0), vec3(-3.0, -1.05, 1.55), 0.015);
    builder.paint(STEEL).girder(vec3(5.3, 0.0, 1.45), vec3(6.15, 0.0, 1.42), [0.12, 0.06]);
    lifebuoy(builder, vec3(-5.95, 0.9, 1.5), Vec3::X);
    builder.both_sides(|builder| {
        let edge = [0.0, 0.04, 0.12, 0.25, 0.4, 0.6, 0.8, 0.99].map(|aft| hull.point(aft, 1.0) * vec3(1.0, 0.96, 1.0));
        railing(builder.paint(STEEL), &[&edge[..], &[vec3(-5.9, 0.5, 1.1)]].concat(), 0.6);
        builder.spar(vec3(1.0, 0.0, 9.0), vec3(0.5, 1.75, 1.2), 0.015);
        for winch in [vec3(-3.0, 1.05, 1.45), vec3(-1.8, 0.65, 1.75)] {
            builder.lathe(winch, winch + 0.18 * Vec3::Z, &[(0.0, 0.1), (0.5, 0.06), (1.0, 0.08), (1.0, 0.0)]);
        }
    });
}
