//! Deckhouses, masts and other fittings that several ships share.

use super::{hull::PLATING_M, is_finest};
use crate::scenery::{
    Motion,
    lights::{Circuit, Colour, Light},
    mesh_builder::{MeshBuilder, rectangle},
    paint::{BLACK, DARK_GLASS, DARK_STEEL, LIVERY, ORANGE, Paint, STEEL, WHITE},
    patterns::{CABINS_BITMAP, DECKING_BITMAP, PLATING_BITMAP},
};
use glam::{Vec2, Vec3, vec2, vec3};

pub const DECK_HEIGHT_M: f32 = 2.8;
pub const CABIN_WALL: Paint = WHITE.patterned(CABINS_BITMAP, [8.0 * 2.6, 8.0 * DECK_HEIGHT_M]).with_lit_windows();

/// A deckhouse's outline, with its forward corners cut off.
pub fn outline(x: [f32; 2], half_width_m: f32, cut_m: f32) -> [Vec2; 6] {
    let side = vec2(x[1] - cut_m, half_width_m);
    let front = vec2(x[1], half_width_m - cut_m);
    [vec2(x[0], -half_width_m), side.with_y(-side.y), front.with_y(-front.y), front, side, vec2(x[0], half_width_m)]
}

fn expanded(outline: &[Vec2], by_m: f32) -> Vec<Vec2> {
    let middle = outline.iter().sum::<Vec2>() / outline.len() as f32;
    outline.iter().map(|&corner| corner + (corner - middle).signum() * by_m).collect()
}

/// The white of a deckhouse, which close up shows its welds and runs of dirt.
pub fn white_steel(builder: &MeshBuilder) -> Paint {
    // Only the top of the bitmap is used, drawn out and upside down, since fenders have scuffed the rest.
    const REPEAT_M: [f32; 2] = [PLATING_M[0], -8.0 * PLATING_M[1]];
    if is_finest(builder) { Paint::gloss(0xf4f4f0).patterned(PLATING_BITMAP, REPEAT_M) } else { WHITE }
}

/// Walls in a paint whose bitmap has eight windows by eight. That blurs close up, so there each window is a pane in a
/// frame, which takes its colour and its light from the middle of its place in the bitmap.
pub fn windowed_walls(builder: &mut MeshBuilder, paint: Paint, outline: &[Vec2], z: [f32; 2], half_pane_m: Vec2) {
    if !is_finest(builder) {
        builder.paint(paint).walls(outline, z);
        return;
    }
    builder.paint(white_steel(builder)).walls(outline, z);
    let cell_m = paint.repeat_m / 8.0;
    for (index, &left) in outline.iter().enumerate() {
        let (along, length_m) = (outline[(index + 1) % outline.len()] - left).normalize_and_length();
        let columns = (length_m / cell_m.x + 0.25) as u32;
        for cell in 0..columns * ((z[1] - z[0]) / cell_m.y).round() as u32 {
            let middle_m = (vec2((cell % columns) as f32, (cell / columns) as f32) + vec2(0.5, 0.55)) * cell_m;
            let pane = |half_m: Vec2, proud_m: f32| {
                let corners = rectangle([-half_m.x, half_m.x], [-half_m.y, half_m.y]).map(|corner| corner + middle_m);
                corners.map(|at_m| (left + along * at_m.x - along.perp() * proud_m).extend(z[0] + at_m.y))
            };
            builder.paint(STEEL).face(&pane(half_pane_m + 0.05, 0.015));
            let mut glass = Paint { repeat_m: Vec2::INFINITY, ..paint };
            glass.material[0] = DARK_GLASS.material[0];
            builder
                .paint(glass.starting_at(middle_m * vec2(1.0, -1.0) / paint.repeat_m))
                .face(&pane(half_pane_m, 0.03));
        }
    }
}

/// Decks of cabins.
pub fn accommodation(builder: &mut MeshBuilder, outline: &[Vec2], foot_m: f32, decks: u32) {
    let top_m = foot_m + decks as f32 * DECK_HEIGHT_M;
    let deck = Paint::matt(0x5c7468);
    windowed_walls(builder, CABIN_WALL, outline, [foot_m, top_m], vec2(0.36, 0.38));
    builder.paint(if is_finest(builder) { deck.patterned(DECKING_BITMAP, [16.0; 2]) } else { deck });
    builder.horizontal_face(outline, top_m);
    if builder.shows(0.2) {
        for deck in 1..=decks {
            let level_m = foot_m + deck as f32 * DECK_HEIGHT_M;
            builder.paint(WHITE).prism(&expanded(outline, 0.35), [level_m - 0.2, level_m - 0.03]);
        }
    }
}

/// A wheelhouse that is glazed all round, with windows that lean outwards.
pub fn wheelhouse(builder: &mut MeshBuilder, outline: &[Vec2], z: [f32; 2]) {
    let [sill_m, head_m] = [0.4, 0.84].map(|share| z[0] + share * (z[1] - z[0]));
    let upper = expanded(outline, 0.2);
    let walls = |builder: &mut MeshBuilder| {
        builder.paint(white_steel(builder)).walls(outline, [z[0], sill_m]);
        builder.glass().leaning_walls(outline, &upper, [sill_m, head_m]);
    };
    builder.paint(WHITE).prism(&expanded(outline, 0.35), [head_m, z[1]]);
    if !builder.is_close_up() {
        walls(builder);
    }
    builder.part(Motion::Cabin, |builder| {
        if !builder.is_close_up() {
            return;
        }
        walls(builder);
        builder.paint(DARK_STEEL).horizontal_face(outline, sill_m).paint(WHITE);
        for this in 0..outline.len() {
            let next = (this + 1) % outline.len();
            let panes = (outline[this].distance(outline[next]) / 1.5).ceil();
            for along in (0..panes as usize).map(|pane| pane as f32 / panes) {
                builder.spar(
                    outline[this].lerp(outline[next], along).extend(sill_m),
                    upper[this].lerp(upper[next], along).extend(head_m),
                    0.13,
                );
            }
        }
    });
    builder.paint(WHITE);
}

/// A mast with a yard.
pub fn mast(builder: &mut MeshBuilder, foot: Vec3, top_m: f32, thickness_m: f32) {
    let yard = foot.with_z(0.3 * foot.z + 0.7 * top_m);
    let half_yard = 4.0 * thickness_m * Vec3::Y;
    builder.paint(WHITE).spar(foot, foot.with_z(top_m), thickness_m);
    builder.spar(yard - half_yard, yard + half_yard, 0.4 * thickness_m);
}

/// A scanner on its post. It is part 1.
pub fn radar(builder: &mut MeshBuilder, foot: Vec3, span_m: f32) {
    let head = foot + 0.6 * span_m * Vec3::Z;
    builder.paint(WHITE).spar(foot, head, 0.12 * span_m);
    builder.joint(1, head, Vec3::NEG_Z, 24.0, |builder| {
        if builder.shows(0.15 * span_m) {
            let scanner = rectangle([-0.04 * span_m, 0.04 * span_m], [-0.5 * span_m, 0.5 * span_m]);
            builder.prism(&scanner, [0.0, 0.08 * span_m]);
        }
    });
}

/// A funnel that is raked aft, in the livery, with a white band and a black top.
pub fn funnel(builder: &mut MeshBuilder, x: [f32; 2], half_width_m: f32, z: [f32; 2]) {
    let section = |up: f32| {
        outline(
            [x[0] - 0.1 * up * (x[1] - x[0]), x[1] - 0.3 * up * (x[1] - x[0])],
            half_width_m * (1.0 - 0.15 * up),
            0.5 * half_width_m,
        )
    };
    for (paint, from, to) in [(LIVERY, 0.0, 0.6), (WHITE, 0.6, 0.8), (BLACK, 0.8, 1.0)] {
        builder.paint(paint).leaning_walls(
            &section(from),
            &section(to),
            [from, to].map(|up| z[0] + up * (z[1] - z[0])),
        );
    }
    let pipe = vec3(0.7 * x[0] + 0.3 * x[1], 0.0, z[1]);
    builder.horizontal_face(&section(1.0), z[1]).spar(
        pipe,
        pipe + vec3(-0.2, 0.0, 0.6) * half_width_m,
        0.35 * half_width_m,
    );
    if is_finest(builder) {
        builder.paint(DARK_STEEL).both_sides(|builder| {
            let foot = pipe + vec3(0.55, 0.4, 0.0) * half_width_m;
            builder.cylinder(foot, foot + vec3(-0.15, 0.0, 0.45) * half_width_m, [0.1 * half_width_m; 2]);
        });
    }
}

pub fn lifeboat(builder: &mut MeshBuilder, stern: Vec3, bow: Vec3) {
    let radius_m = 0.17 * stern.distance(bow);
    if builder.shows(radius_m) {
        builder.paint(ORANGE).lathe(
            stern,
            bow,
            &[(0.0, 0.0), (0.08, 0.8 * radius_m), (0.35, radius_m), (0.8, 0.9 * radius_m), (1.0, 0.0)],
        );
    }
    if is_finest(builder) {
        // A fender parts the hull from the canopy, and the helmsman's cupola stands aft.
        let [from, to] = [0.12, 0.8].map(|share| stern.lerp(bow, share));
        builder.paint(BLACK).girder(from, to, [2.02 * radius_m, 0.12]);
        let [from, to] = [0.15, 0.32].map(|share| stern.lerp(bow, share) + radius_m * Vec3::Z);
        builder.paint(ORANGE).girder(from, to, [0.8 * radius_m; 2]);
        let up = 0.2 * radius_m * Vec3::Z;
        builder.paint(DARK_GLASS).girder(from.lerp(to, 0.2) + up, from.lerp(to, 1.02) + up, [0.83 * radius_m, 0.25]);
    }
}

/// A working light that shines down on the deck.
pub fn deck_light(builder: &mut MeshBuilder, position_m: Vec3, towards: Vec3, reach_m: f32) {
    builder.light(
        Light::new(Circuit::Deck, position_m, Colour::White, 1.2 * reach_m * reach_m)
            .with_lamp(towards, 140.0, reach_m),
    );
}

/// A floodlight that burns only while she is not on passage. Its lamp is also seen from all round.
pub fn working_light(builder: &mut MeshBuilder, position_m: Vec3, towards: Vec3, reach_m: f32) {
    let lamp = Light::new(Circuit::Working, position_m, Colour::White, 1.6 * reach_m * reach_m);
    builder.light(lamp.with_lamp(towards, 200.0, reach_m));
    bulkhead_light(builder, position_m, 40.0);
}

/// A small lamp that burns with the floodlights, and is seen but lights nothing.
pub fn bulkhead_light(builder: &mut MeshBuilder, position_m: Vec3, intensity_cd: f32) {
    builder.light(Light::new(Circuit::Working, position_m, Colour::White, intensity_cd));
}

pub fn searchlight(builder: &mut MeshBuilder, position_m: Vec3) {
    let light = Light::new(Circuit::Searchlight, position_m, Colour::ColdWhite, 1e6);
    builder.light(light.with_lamp(vec3(1.0, 0.0, -0.03), 9.0, 900.0));
}
