//! What the container ship, the tanker and the ferry have at their finest level of detail, and at no other.

use super::lettering::write_upright;
use super::{
    deck_gear::{
        MACHINERY, aerials, door, ladder, lifebuoy, louvres, raft_canister, railing, railing_round, stairs, ventilator,
        winch,
    },
    fittings::{DECK_HEIGHT_M, outline},
    hull::Hull,
    hull_marks::WHITE_LETTERS,
};
use crate::scenery::{
    mesh_builder::{MeshBuilder, rectangle},
    paint::{BLACK, DARK_GLASS, DARK_STEEL, LIVERY, Paint, RED, STEEL, WHITE, YELLOW},
};
use glam::{Vec3, vec2, vec3};

const WALKWAY: Paint = Paint::matt(0x5c7468);

/// The open port wing of a bridge whose deck is at `bridge_m`, with a gyro repeater near its tip.
pub fn bridge_wing(builder: &mut MeshBuilder, x: [f32; 2], y: [f32; 2], bridge_m: f32) {
    let z = [bridge_m, bridge_m + 1.15];
    builder.paint(WHITE).prism(&rectangle(x, y), [bridge_m - 0.3, bridge_m]);
    builder.block([x[0], x[0] + 0.1], y, z).block([x[1] - 0.1, x[1]], y, z).block(x, [y[1] - 0.1, y[1]], z);
    builder.paint(WALKWAY).horizontal_face(&rectangle([x[0] + 0.1, x[1] - 0.1], [y[0], y[1] - 0.1]), bridge_m + 0.03);
    let repeater = vec3(x[1] - 1.2, y[1] - 2.5, bridge_m);
    builder.paint(STEEL).lathe(
        repeater,
        repeater + 1.3 * Vec3::Z,
        &[(0.0, 0.1), (0.8, 0.1), (0.85, 0.2), (1.0, 0.2), (1.0, 0.0)],
    );
    lifebuoy(builder, vec3(x[0] + 1.0, y[1] + 0.07, bridge_m + 0.55), Vec3::Y);
}

/// Two davits that hold a boat whose keel lies from `stern` to `bow`, from a wall `inboard_m` from it.
fn davits(builder: &mut MeshBuilder, stern: Vec3, bow: Vec3, inboard_m: f32, foot_m: f32) {
    for boat in [0.18, 0.82].map(|share| stern.lerp(bow, share)) {
        let head = boat + 2.6 * Vec3::Z;
        let knee = head - vec3(0.0, inboard_m, 0.6);
        builder.paint(WHITE).girder(knee.with_z(foot_m), knee, [0.35; 2]).girder(knee, head, [0.3, 0.4]);
        builder.paint(DARK_STEEL).spar(head, boat, 0.06);
    }
}

/// The galleries, stairs, doors, aerials and intakes of a cargo ship's superstructure.
pub fn superstructure(builder: &mut MeshBuilder, front_m: f32, deck_m: f32, decks: u32) {
    let bridge_m = deck_m + decks as f32 * DECK_HEIGHT_M;
    let roof_m = bridge_m + 3.2;
    let back_m = front_m - 14.0;
    builder.both_sides(|builder| {
        for deck in 1..=decks {
            let z_m = deck_m + deck as f32 * DECK_HEIGHT_M;
            builder.paint(WHITE).prism(&rectangle([back_m - 2.0, back_m], [0.0, 12.05]), [z_m - 0.2, z_m - 0.02]);
            let edge = [vec2(back_m, 12.0), vec2(back_m - 1.95, 12.0), vec2(back_m - 1.95, 6.0)];
            railing(builder, &edge.map(|corner| corner.extend(z_m)), 1.0);
            stairs(builder, vec3(back_m - 2.5, 7.5, z_m - DECK_HEIGHT_M), vec3(back_m - 2.5, 11.0, z_m));
            door(builder, vec3(back_m, 9.1, z_m - DECK_HEIGHT_M), 180.0);
        }
        let edge = [vec2(back_m, 11.9), vec2(front_m - 6.0, 11.9)];
        railing(builder.paint(WHITE), &edge.map(|corner| corner.extend(bridge_m)), 1.0);
        door(builder, vec3(front_m - 5.2, 11.7, deck_m), 90.0);
        lifebuoy(builder, vec3(back_m - 1.0, 12.1, deck_m + DECK_HEIGHT_M + 0.6), Vec3::Y);
        aerials(builder, vec3(front_m - 7.5, 6.5, roof_m), 1.3);
        for x_m in [back_m - 10.2, back_m - 5.2] {
            louvres(builder, vec3(x_m, 6.0, bridge_m - 12.0), 90.0, [3.0, 2.6]);
            raft_canister(builder, vec3(x_m + 2.0, 10.0, deck_m));
            ventilator(builder, vec3(x_m, 4.9, bridge_m - 8.0), 1.8);
        }
        door(builder, vec3(back_m - 7.5, 6.0, deck_m), 90.0);
        builder.paint(WHITE).spar(vec3(front_m - 8.7, 1.6, roof_m), vec3(front_m - 6.0, 0.0, roof_m + 7.0), 0.3);
        builder.paint(DARK_STEEL).spar(vec3(front_m - 6.0, 3.4, roof_m + 8.4), vec3(front_m - 8.8, 4.5, roof_m), 0.015);
    });
    railing_round(builder, &rectangle([back_m - 12.9, back_m - 2.1], [-5.9, 5.9]), bridge_m - 8.0);
    railing_round(builder, &outline([front_m - 9.0, front_m], 9.0, 1.5), roof_m);
    mast_platform(builder, vec3(front_m - 5.6, 0.0, roof_m + 4.5));
}

fn mast_platform(builder: &mut MeshBuilder, middle: Vec3) {
    let plan = rectangle([middle.x - 1.1, middle.x + 1.1], [-1.1, 1.1]);
    builder.paint(WHITE).prism(&plan, [middle.z - 0.12, middle.z]);
    railing_round(builder, &plan, middle.z);
}

/// What both cargo ships have on their hulls and at their ends. `hawse_m` is the height of the anchors.
fn cargo_ship(builder: &mut MeshBuilder, hull: &Hull, name: &str, hawse_m: f32) {
    let bow_m = 0.5 * hull.length_m;
    hull.name(builder.paint(WHITE_LETTERS), name, 1.4, hull.sheer_m[1] - 1.4);
    for x_m in [-0.55 * bow_m, 0.5 * bow_m] {
        hull.write_on_sides(builder, "TUG", 0.7, vec2(x_m, 0.62 * hull.sheer_m[1]));
        hull.write_on_sides(builder, "V", 0.9, vec2(x_m, 0.62 * hull.sheer_m[1] - 1.0));
    }
    hull.draught_marks(builder);
    hull.anchors(builder, vec2(0.88 * bow_m, hawse_m), 2.2);
    hull.windlasses(builder, 0.86 * bow_m, 0.91 * bow_m);
    hull.mooring_bitts(builder, &[0.95, 0.88, 0.82, -0.8, -0.96].map(|share| share * bow_m), 1.0);
    let foremast = vec3(0.92 * bow_m, 0.0, hull.deck_m(0.92 * bow_m));
    mast_platform(builder, foremast + 8.0 * Vec3::Z);
    ladder(builder, foremast - 0.6 * Vec3::X, 8.0, Vec3::Y);
}

pub fn container_ship(builder: &mut MeshBuilder, hull: &Hull) {
    cargo_ship(builder, hull, "MERIDIAN BAY", 8.6);
    hull.scuppers(builder, 0.85, 0.0);
    hull.write_on_sides(builder.paint(WHITE_LETTERS), "NORLINE", 4.2, vec2(2.0, 6.1));
    builder.both_sides(|builder| {
        davits(builder, vec3(-58.0, 13.6, 14.0), vec3(-50.0, 13.6, 14.0), 1.7, 8.9);
        winch(builder, vec3(-77.0, 8.0, 8.9), 90.0, 1.1);
        // The accommodation ladder is stowed along the side.
        builder.paint(STEEL).girder(vec3(-76.0, 15.7, 10.5), vec3(-62.0, 15.8, 10.5), [0.25, 0.8]);
    });
}

/// The pillars under a bay's outer stacks, and the lashing bridge at its forward end. `x_m` is its after end.
pub fn lashing_bridge(builder: &mut MeshBuilder, x_m: f32, half_width_m: f32, foot_m: f32) {
    let frame = Paint::matt(0x70767a);
    let x = [x_m + 12.55, x_m + 13.45];
    let posts = (half_width_m / 1.22).round() as u32;
    for y_m in (0..=posts).map(|post| 2.44 * post as f32 - half_width_m) {
        builder.paint(frame).block(x, [y_m - 0.1, y_m + 0.1], [foot_m, 16.6]);
    }
    for z_m in [11.8, 14.4, 17.0] {
        builder.paint(frame).prism(&rectangle(x, [-half_width_m - 0.2, half_width_m + 0.2]), [z_m - 0.15, z_m]);
    }
    builder.both_sides(|builder| {
        for z_m in [14.1, 16.7] {
            railing(builder.paint(YELLOW), &x.map(|x_m| vec3(x_m, half_width_m + 0.15, z_m)), 1.0);
        }
        builder.paint(frame).girder(
            vec3(x_m, half_width_m - 0.6, 11.35),
            vec3(x[0], half_width_m - 0.6, 11.35),
            [1.3, 0.3],
        );
        for along_m in [0.2, 6.1, 12.0] {
            let y = [half_width_m - 0.6, half_width_m - 0.1];
            builder.block([x_m + along_m - 0.25, x_m + along_m + 0.25], y, [foot_m, 11.2]);
        }
    });
}

fn valve(builder: &mut MeshBuilder, pipe: Vec3) {
    builder.paint(STEEL).spar(pipe, pipe + 0.9 * Vec3::Z, 0.12);
    builder.paint(RED).cylinder(pipe + 0.9 * Vec3::Z, pipe + 0.96 * Vec3::Z, [0.3; 2]);
}

pub fn tanker(builder: &mut MeshBuilder, hull: &Hull) {
    cargo_ship(builder, hull, "CAPE HALCYON", 6.2);
    hull.scuppers(builder, 1.0, 0.0);
    hull.mooring_bitts(builder, &[-40.0, -12.0, 16.0, 46.0], 1.0);
    write_upright(builder.paint(RED), "NO SMOKING", 0.95, vec3(-53.95, 0.0, 15.35), Vec3::X);
    builder.paint(WALKWAY).girder(vec3(-54.0, 0.0, 9.85), vec3(68.0, 0.0, 9.85), [1.5, 0.1]);
    stairs(builder, vec3(71.0, 0.0, hull.deck_m(71.0)), vec3(68.0, 0.0, 9.85));
    builder.paint(DARK_STEEL).spar(vec3(14.5, 4.0, 15.0), vec3(14.5, 4.0, 11.0), 0.05);
    builder.paint(WHITE).block([-8.3, -5.7], [2.7, 5.3], [16.0, 18.4]);
    for y_m in [6.6, 8.4] {
        builder.girder(vec3(-89.5, y_m, 8.9), vec3(-81.5, y_m, 13.2), [0.25, 0.4]);
        builder.girder(vec3(-82.0, y_m, 6.8), vec3(-82.0, y_m, 12.9), [0.3; 2]);
        builder.girder(vec3(-88.0, y_m, 6.8), vec3(-88.0, y_m, 9.7), [0.3; 2]);
    }
    builder.both_sides(|builder| {
        railing(builder.paint(YELLOW), &[vec3(-54.0, 0.72, 9.9), vec3(68.0, 0.72, 9.9)], 1.0);
        builder.paint(YELLOW.shaded(0.85));
        for y_m in [14.0, 15.0] {
            builder.horizontal_face(&rectangle([-52.0, 56.0], [y_m - 0.08, y_m + 0.08]), 6.55);
        }
        builder.paint(DARK_STEEL).block([-3.5, 7.0], [11.6, 13.9], [6.5, 7.2]);
        for (x_m, paint) in [(-2.0, RED), (0.5, YELLOW), (3.0, LIVERY), (5.5, MACHINERY)] {
            builder.paint(paint).cylinder(vec3(x_m, 12.6, 8.4), vec3(x_m, 13.1, 8.4), [0.6; 2]);
            builder.paint(STEEL).spar(vec3(x_m, 10.5, 6.5), vec3(x_m, 10.5, 8.4), 0.3);
            valve(builder, vec3(x_m, 11.5, 8.6));
        }
        for x_m in (0..6).map(|tank| -42.0 + 20.0 * tank as f32) {
            builder.paint(STEEL).spar(vec3(x_m + 2.0, 2.6, 7.6), vec3(x_m + 2.0, 6.0, 7.6), 0.35);
            builder.spar(vec3(x_m + 2.0, 6.0, 6.5), vec3(x_m + 2.0, 6.0, 7.8), 0.45);
            builder.spar(vec3(x_m - 2.0, 5.0, 6.5), vec3(x_m - 2.0, 5.0, 9.4), 0.16);
            valve(builder, vec3(x_m + 2.0, 4.5, 7.6));
            // A foam monitor stands beside the catwalk.
            let monitor = vec3(x_m + 6.0, 1.3, 10.8);
            builder.paint(RED).spar(monitor.with_z(7.6), monitor, 0.2).spar(
                monitor,
                monitor + vec3(0.9, 0.5, 0.4),
                0.16,
            );
        }
        for x_m in [-31.0, 39.0, -85.0] {
            winch(builder, vec3(x_m, if x_m < -80.0 { 3.0 } else { 10.5 }, hull.deck_m(x_m)), 90.0, 1.1);
        }
    });
}

pub fn ferry(builder: &mut MeshBuilder, hull: &Hull) {
    hull.name(builder.paint(LIVERY), "AURORA SOUND", 1.3, 9.3);
    hull.write_on_sides(builder, "SOUND LINE", 3.4, vec2(-14.0, 8.1));
    hull.scuppers(builder, 0.45, 5.7);
    hull.draught_marks(builder);
    hull.anchors(builder, vec2(73.0, 9.7), 1.6);
    hull.windlasses(builder, 68.0, 74.0);
    hull.mooring_bitts(builder, &[79.0, 71.0, 63.0], 1.0);
    railing_round(builder, &outline([-81.8, 55.8], 13.3, 8.0), 16.6);
    railing_round(builder, &outline([-77.8, 51.8], 13.15, 7.0), 23.0);
    railing_round(builder, &outline([-57.8, 37.0], 12.4, 0.1), 25.8);
    for z_m in (0..7).map(|rib| 3.0 + rib as f32) {
        builder.paint(STEEL).girder(vec3(-85.35, -7.8, z_m), vec3(-85.35, 7.8, z_m), [0.2, 0.25]);
    }
    builder.both_sides(|builder| {
        let belting: Vec<Vec3> =
            (0..=13).map(|step| hull.off_side(vec2(10.0 * step as f32 - 82.0, 3.2), 0.1)).collect();
        for pair in belting.windows(2) {
            builder.paint(BLACK).girder(pair[0], pair[1], [0.5, 0.4]);
        }
        for x_m in [-46.0, -32.0, -18.0, -4.0, 10.0] {
            davits(builder, vec3(x_m, 12.3, 19.0), vec3(x_m + 10.0, 12.3, 19.0), 1.2, 16.6);
            lifebuoy(builder, vec3(x_m + 12.0, 13.25, 23.6), Vec3::Y);
            louvres(builder, vec3(x_m + 9.0, 7.0, 26.4), 90.0, [4.0, 1.4]);
        }
        for x_m in (0..18).map(|pillar| 7.0 * pillar as f32 - 76.0).filter(|x_m| !(-47.0..21.0).contains(x_m)) {
            builder.paint(WHITE).spar(vec3(x_m, 13.0, 16.6), vec3(x_m, 13.0, 22.6), 0.22);
            raft_canister(builder, vec3(x_m + 2.0, 12.4, 16.6));
        }
        for x_m in [-74.0, -70.0, -66.0, -62.0] {
            builder.paint(Paint::matt(0x2c5c94)).block([x_m, x_m + 0.6], [2.0, 9.0], [23.0, 23.6]);
        }
        builder.paint(DARK_GLASS);
        for x_m in [-80.0, -76.5, -73.0, 50.0, 53.0] {
            let corners = [vec2(1.1, 0.0), vec2(-1.1, 0.0), vec2(-1.1, 1.1), vec2(1.1, 1.1)];
            builder.face(&corners.map(|corner| hull.off_side(vec2(x_m, 7.0) + corner, 0.08)));
        }
        stairs(builder, vec3(-61.5, 10.5, 23.0), vec3(-58.0, 10.5, 25.8));
        aerials(builder, vec3(39.5, 8.0, 29.0), 1.0);
        ventilator(builder, vec3(60.0, 3.0, hull.deck_m(60.0)), 1.6);
    });
}
