//! The gear on a ship's decks, which only the finest level of detail has.

use super::hull::Hull;
use crate::scenery::{
    mesh_builder::MeshBuilder,
    paint::{BLACK, DARK_GLASS, DARK_STEEL, ORANGE, Paint, STEEL, WHITE, YELLOW},
};
use glam::{Affine3A, Quat, Vec2, Vec3, vec3};
use std::f32::consts::TAU;

pub const MACHINERY: Paint = Paint::gloss(0x5c7a70);
pub const ROPE: Paint = Paint::matt(0xb8a678);
const CHAIN: Paint = Paint::matt(0x4a3026);

/// Draws about `foot`, turned anticlockwise as seen from above, and `size` times as large.
pub fn scaled(builder: &mut MeshBuilder, foot: Vec3, turn_deg: f32, size: f32, draw: impl FnOnce(&mut MeshBuilder)) {
    let turn = Quat::from_rotation_z(turn_deg.to_radians());
    builder.transformed(Affine3A::from_scale_rotation_translation(Vec3::splat(size), turn, foot), draw);
}

/// Two rails on stanchions along `path`, in the current paint.
pub fn railing(builder: &mut MeshBuilder, path: &[Vec3], height_m: f32) {
    const STANCHIONS_APART_M: f32 = 1.8;
    let top = height_m * Vec3::Z;
    let mut ahead_m = 0.0;
    for pair in path.windows(2).filter(|pair| pair[0] != pair[1]) {
        builder.spar(pair[0] + top, pair[1] + top, 0.045 * height_m);
        builder.spar(pair[0] + 0.5 * top, pair[1] + 0.5 * top, 0.025 * height_m);
        let length_m = pair[0].distance(pair[1]);
        while ahead_m < length_m {
            let foot = pair[0].lerp(pair[1], ahead_m / length_m);
            builder.spar(foot, foot + top, 0.04 * height_m);
            ahead_m += STANCHIONS_APART_M;
        }
        ahead_m -= length_m;
    }
    if let Some(&foot) = path.last() {
        builder.spar(foot, foot + top, 0.04 * height_m);
    }
}

/// A white railing round an outline.
pub fn railing_round(builder: &mut MeshBuilder, outline: &[Vec2], z_m: f32) {
    let path: Vec<Vec3> = outline.iter().chain(&outline[..1]).map(|corner| corner.extend(z_m)).collect();
    railing(builder.paint(WHITE), &path, 1.0);
}

/// A ring about `axis`, in the current paint.
pub fn ring(builder: &mut MeshBuilder, centre: Vec3, axis: Vec3, radius_m: f32, tube_m: f32) {
    let step = |index: u32| {
        let turn = Vec2::from_angle(TAU * index as f32 / 6.0);
        (0.5 + 0.58 * turn.y, radius_m + tube_m * turn.x)
    };
    builder.lathe(centre - tube_m * axis, centre + tube_m * axis, &[0, 1, 2, 3, 4, 5, 6].map(step));
}

pub fn lifebuoy(builder: &mut MeshBuilder, centre: Vec3, facing: Vec3) {
    ring(builder.paint(ORANGE), centre, facing, 0.3, 0.07);
}

/// A life raft's canister on its cradle. It lies along x.
pub fn raft_canister(builder: &mut MeshBuilder, foot: Vec3) {
    scaled(builder, foot, 0.0, 1.0, |builder| {
        builder.paint(DARK_STEEL).block([-0.4, 0.4], [-0.25, 0.25], [0.0, 0.3]);
        let profile = [(0.0, 0.0), (0.03, 0.26), (0.12, 0.33), (0.88, 0.33), (0.97, 0.26), (1.0, 0.0)];
        builder.paint(WHITE).lathe(vec3(-0.65, 0.0, 0.55), vec3(0.65, 0.0, 0.55), &profile);
    });
}

/// A pair of bitts, in line along x.
pub fn bitts(builder: &mut MeshBuilder, foot: Vec3, size: f32) {
    scaled(builder, foot, 0.0, size, |builder| {
        builder.paint(BLACK).block([-0.95, 0.95], [-0.35, 0.35], [-0.2, 0.12]);
        for x_m in [-0.55, 0.55] {
            builder.paint(BLACK).lathe(vec3(x_m, 0.0, 0.0), vec3(x_m, 0.0, 0.85), &[(0.0, 0.22), (1.0, 0.22)]);
            builder.paint(YELLOW).cylinder(vec3(x_m, 0.0, 0.85), vec3(x_m, 0.0, 0.93), [0.28; 2]);
        }
    });
}

/// A winch whose shaft lies along y: a drum of rope, a gearbox and a warping end.
pub fn winch(builder: &mut MeshBuilder, foot: Vec3, turn_deg: f32, size: f32) {
    scaled(builder, foot, turn_deg, size, |builder| {
        let shaft = |y_m: f32| vec3(0.0, y_m, 1.0);
        builder.paint(DARK_STEEL).block([-0.9, 0.9], [-1.5, 1.2], [-0.3, 0.15]);
        builder.paint(MACHINERY).block([-0.6, 0.6], [-1.4, -0.85], [0.15, 1.5]);
        builder.block([-0.25, 0.25], [0.85, 1.05], [0.15, 1.2]);
        builder.cylinder(vec3(-0.6, -1.1, 0.6), vec3(-1.4, -1.1, 0.6), [0.28; 2]);
        for y_m in [-0.75, 0.7] {
            builder.cylinder(shaft(y_m), shaft(y_m + 0.07), [0.8; 2]);
        }
        builder.paint(BLACK).lathe(shaft(1.05), shaft(1.6), &[(0.0, 0.33), (0.5, 0.22), (1.0, 0.33), (1.0, 0.0)]);
        let turns: Vec<_> = (0..=12).map(|step| (step as f32 / 12.0, 0.52 + 0.06 * (step % 2) as f32)).collect();
        builder.paint(ROPE).lathe(shaft(-0.7), shaft(0.7), &turns);
    });
}

/// A mushroom ventilator.
pub fn ventilator(builder: &mut MeshBuilder, foot: Vec3, height_m: f32) {
    let profile = [(0.0, 0.17), (0.7, 0.17), (0.7, 0.36), (0.9, 0.34), (1.0, 0.0)];
    builder.paint(WHITE).lathe(foot, foot + height_m * Vec3::Z, &profile.map(|(up, radius)| (up, radius * height_m)));
}

/// An upright ladder, whose rungs lie along `across`.
pub fn ladder(builder: &mut MeshBuilder, foot: Vec3, height_m: f32, across: Vec3) {
    let sides = [foot - 0.22 * across, foot + 0.22 * across];
    for side in sides {
        builder.spar(side, side + height_m * Vec3::Z, 0.04);
    }
    for up in (1..(height_m / 0.45) as u32).map(|rung| 0.45 * rung as f32 * Vec3::Z) {
        builder.spar(sides[0] + up, sides[1] + up, 0.025);
    }
}

/// A flight of stairs with its handrails.
pub fn stairs(builder: &mut MeshBuilder, foot: Vec3, head: Vec3) {
    let across = 0.4 * Vec3::Z.cross(head - foot).normalize();
    builder.paint(DARK_STEEL).girder(foot, head, [0.75, 0.12]).paint(WHITE);
    for side in [across, -across] {
        builder.spar(foot + side + Vec3::Z, head + side + Vec3::Z, 0.045).girder(
            foot + side,
            head + side,
            [0.05, 0.25],
        );
    }
}

/// A weathertight door with a port in it, on a wall that faces `turn_deg` anticlockwise from ahead.
pub fn door(builder: &mut MeshBuilder, foot: Vec3, turn_deg: f32) {
    builder.at(foot, turn_deg, |builder| {
        builder.paint(DARK_STEEL).block([0.0, 0.05], [-0.44, 0.44], [0.2, 2.04]);
        builder.paint(WHITE.shaded(0.88)).block([0.0, 0.08], [-0.4, 0.4], [0.24, 2.0]);
        builder.paint(DARK_GLASS).cylinder(vec3(0.0, 0.0, 1.6), vec3(0.1, 0.0, 1.6), [0.14; 2]);
    });
}

/// An engine room's air intake, on a wall as a door is.
pub fn louvres(builder: &mut MeshBuilder, foot: Vec3, turn_deg: f32, [width_m, height_m]: [f32; 2]) {
    let y = [-0.5 * width_m, 0.5 * width_m];
    builder.at(foot, turn_deg, |builder| {
        builder.paint(BLACK).block([0.0, 0.04], y, [0.0, height_m]).paint(STEEL);
        for z_m in (0..6).map(|slat| height_m * slat as f32 / 6.0) {
            builder.block([0.0, 0.1], y, [z_m, z_m + height_m / 12.0]);
        }
    });
}

/// A satellite aerial's dome on a post, and a whip beside it.
pub fn aerials(builder: &mut MeshBuilder, foot: Vec3, size: f32) {
    builder
        .paint(WHITE)
        .spar(foot, foot + 1.6 * size * Vec3::Z, 0.2 * size)
        .sphere(foot + 2.0 * size * Vec3::Z, 0.6 * size);
    let whip = foot + 1.5 * size * Vec3::X;
    builder.spar(whip, whip + 5.0 * size * Vec3::Z, 0.025);
}

impl Hull {
    /// The point of the deck at `x_m` that lies `inboard_m` from its port edge.
    pub fn on_deck(&self, x_m: f32, inboard_m: f32) -> Vec3 {
        self.off_side(Vec2::new(x_m, self.deck_m(x_m)), 0.0) - inboard_m * Vec3::Y
    }

    /// Bitts on both sides at each of these places, and the chocks that the lines leave by.
    pub fn mooring_bitts(&self, builder: &mut MeshBuilder, places_m: &[f32], size: f32) {
        builder.both_sides(|builder| {
            for &x_m in places_m {
                bitts(builder, self.on_deck(x_m, 1.4 * size), size);
                let chock_m = Vec2::new(x_m - 2.0 * size, self.deck_m(x_m - 2.0 * size) + 0.45 * size);
                let chock = self.off_side(chock_m, 0.0);
                ring(builder.paint(BLACK), chock, self.off_side(chock_m, 1.0) - chock, 0.28 * size, 0.12 * size);
            }
        });
    }

    /// A windlass for each anchor at `x_m`, with its cable leading forward to the hawse pipe at `hawse_m`.
    pub fn windlasses(&self, builder: &mut MeshBuilder, x_m: f32, hawse_m: f32) {
        builder.both_sides(|builder| {
            let foot = vec3(x_m, 3.4, self.deck_m(x_m));
            let gypsy = foot + vec3(0.0, -2.0, 1.2);
            let pipe = vec3(hawse_m, 1.8, self.deck_m(hawse_m));
            winch(builder, foot, 0.0, 1.2);
            builder.paint(CHAIN).cylinder(gypsy - 0.25 * Vec3::Y, gypsy + 0.25 * Vec3::Y, [0.8; 2]);
            let lead = gypsy + 0.8 * Vec3::Z;
            let links = (lead.distance(pipe) / 0.35) as u32;
            for link in 0..links {
                let [from, to] = [link, link + 1].map(|link| lead.lerp(pipe, link as f32 / links as f32));
                builder.girder(from, to, if link % 2 == 0 { [0.28, 0.08] } else { [0.08, 0.28] });
            }
            ring(builder.paint(BLACK), pipe, Vec3::Z, 0.45, 0.15);
        });
    }
}
