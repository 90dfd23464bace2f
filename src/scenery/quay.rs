//! A quay's face with its tide line, and what a ship berths against: fenders, bollards and ladders.
//!
//! Each function draws along x from 0, with the water towards negative y and the deck at z = 0.

use super::{
    Bitmap, Shading,
    mesh_builder::{MeshBuilder, rectangle},
    paint::{BLACK, CONCRETE, DARK_STEEL, Paint},
    patterns::{QUAY_DECK_BITMAP, QUAY_WALL_BITMAP, bitmap_noise, cell_random, srgb},
};
use glam::{Vec2, Vec3, vec2, vec3};

/// One repeat of the wall's bitmap, whose top is the deck's edge.
const WALL_M: Vec2 = vec2(12.8, 6.4);
/// The highest that the sea usually comes is this far below the deck.
const FREEBOARD_M: f32 = 1.6;
const WALL: Paint = Paint::matt(0xffffff).patterned(QUAY_WALL_BITMAP, [WALL_M.x, WALL_M.y]);
const WEED: u32 = 0x22241c;
pub const DECK: Paint = CONCRETE.patterned(QUAY_DECK_BITMAP, [32.0; 2]);
pub const YELLOW_LINE: Paint = Paint { shading: Shading::Paving, ..Paint::matt(0xa89650) };
const SAFETY_YELLOW: Paint = Paint::matt(0xb89c3c);
const BERTH_SPACING_M: f32 = 16.0;
const FENDER_DEPTH_M: f32 = 1.0;

/// Concrete with a coping and streaks. Below it are a band of salt, green weed, barnacles, and dark weed.
pub fn wall_bitmap() -> Bitmap {
    const SIDE: u32 = 512;
    Bitmap::from_fn(SIDE, |x, y| {
        let down_m = WALL_M.y * y as f32 / SIDE as f32;
        let blotch = bitmap_noise(x, y, SIDE, 9) + 0.6 * bitmap_noise(x, y, SIDE, 43);
        let streak = bitmap_noise(x, y / 12, SIDE, 70) + bitmap_noise(x, y / 12, SIDE, 17);
        let is_joint = x % 128 < 2 || (44..48).contains(&y);
        let is_tie_hole = x % 32 / 2 == 8 && y % 72 / 4 == 2 && y > 48;
        let concrete = srgb(if y < 44 { 0xa29e94 } else { 0x8e8a80 }) * (1.0 + 0.08 * blotch + 0.12 * streak.min(0.3));
        let concrete = concrete.lerp(srgb(0x7a5436), (2.0 * streak - 1.0).clamp(0.0, 0.5));
        let under_m = down_m - FREEBOARD_M + 0.14 * blotch + 0.1 * streak;
        let bands = [(-0.35, 0xa8a498), (-0.05, 0x4c483c), (0.25, 0x465426), (0.8, 0x4a4636), (1.25, WEED)];
        let colour = bands.iter().fold(concrete, |colour, &(from_m, rgb)| {
            colour.lerp(srgb(rgb) * (1.0 + 0.2 * blotch), ((under_m - from_m) / 0.22).clamp(0.0, 1.0))
        });
        let grain = (cell_random(9, x, y / 2) - 0.5) * if under_m > 0.0 { 0.35 } else { 0.08 };
        (colour * (1.0 + grain) * if is_joint || is_tie_hole { 0.6 } else { 1.0 }).extend(0.0)
    })
}

/// Slabs of concrete, with oil stains and the tracks of tyres.
pub fn deck_bitmap() -> Bitmap {
    const SIDE: u32 = 512;
    Bitmap::from_fn(SIDE, |x, y| {
        let joint = if x % 64 == 0 || y % 64 == 0 { 0.16 } else { 0.0 };
        let oil = (bitmap_noise(x, y, SIDE, 21) + 0.5 * bitmap_noise(x, y, SIDE, 77) - 0.55).clamp(0.0, 0.09);
        let wear = 0.05 * bitmap_noise(x, y, SIDE, 6)
            + 0.06 * bitmap_noise(0, y, SIDE, 60) * (0.5 + bitmap_noise(x, y, SIDE, 3));
        let slab = 0.06 * cell_random(10, x / 64, y / 64) + 0.06 * cell_random(11, x, y);
        Vec3::splat(0.82 + slab + wear - oil - joint).extend(0.0)
    })
}

pub fn wall(builder: &mut MeshBuilder, length_m: f32, height_m: f32) {
    for (paint, [low_m, high_m]) in [(WALL, [-WALL_M.y, 0.0]), (Paint::matt(WEED), [-height_m, -WALL_M.y])] {
        if low_m < high_m {
            let corners = [(0.0, low_m), (length_m, low_m), (length_m, high_m), (0.0, high_m)];
            builder.paint(paint).face(&corners.map(|(x_m, z_m)| vec3(x_m, 0.0, z_m)));
        }
    }
}

/// A rubber cone behind a steel panel, which hangs in chains and is faced with pads.
fn fender(builder: &mut MeshBuilder) {
    let front_m = -FENDER_DEPTH_M;
    if !builder.shows(0.3) {
        builder.paint(BLACK).block([-0.9, 0.9], [front_m, 0.0], [-3.2, -0.3]);
        return;
    }
    let axis = |y_m: f32| vec3(0.0, y_m, -1.6);
    builder.paint(BLACK).lathe(axis(0.0), axis(front_m + 0.25), &[(0.0, 0.85), (0.15, 0.72), (1.0, 0.45)]);
    builder.paint(DARK_STEEL).prism(&rectangle([-0.95, 0.95], [front_m + 0.06, front_m + 0.25]), [-3.3, -0.25]);
    for (column, row) in (0..2).flat_map(|column| (0..3).map(move |row| (column, row))) {
        let corner_m = vec2(0.92 * column as f32 - 0.9, -1.28 - row as f32);
        let pad = [SAFETY_YELLOW.shaded(0.9), Paint::matt(0x323436), Paint::matt(0x2c3024)][row];
        let plan = rectangle([corner_m.x, corner_m.x + 0.88], [front_m, front_m + 0.06]);
        builder.paint(pad.shaded(1.0 - 0.07 * column as f32)).block(
            [plan[0].x, plan[1].x],
            [plan[0].y, plan[2].y],
            [corner_m.y, corner_m.y + 0.96],
        );
    }
    for side in [-1.0, 1.0] {
        builder.paint(Paint::matt(0x4c382a)).spar(
            vec3(1.6 * side, 0.0, -0.3),
            vec3(0.9 * side, front_m + 0.25, -1.2),
            0.07,
        );
    }
}

/// A T-head bollard on its base plate.
fn bollard(builder: &mut MeshBuilder) {
    builder.paint(DARK_STEEL).block([-0.42, 0.42], [0.5, 1.3], [0.0, 0.07]);
    builder.paint(BLACK).lathe(vec3(0.0, 0.9, 0.0), vec3(0.0, 0.9, 0.5), &[(0.0, 0.33), (0.35, 0.21), (1.0, 0.24)]);
    let head = [(0.0, 0.0), (0.06, 0.12), (0.5, 0.22), (0.94, 0.12), (1.0, 0.0)];
    builder.paint(SAFETY_YELLOW).lathe(vec3(-0.5, 0.95, 0.55), vec3(0.5, 0.95, 0.55), &head);
}

fn ladder(builder: &mut MeshBuilder) {
    const RUNG_M: f32 = 0.3;
    builder.paint(SAFETY_YELLOW);
    for x_m in [-0.25, 0.25] {
        let top = vec3(x_m, -0.15, 0.7);
        builder.spar(top.with_z(-4.2), top, 0.06).spar(top, vec3(x_m, 0.6, 0.0), 0.06);
    }
    for z_m in (0..13).map(|rung| -RUNG_M * rung as f32) {
        builder.spar(vec3(-0.25, -0.15, z_m), vec3(0.25, -0.15, z_m), 0.035);
    }
}

/// Fenders are only for where ships can lie alongside.
pub fn fittings(builder: &mut MeshBuilder, length_m: f32, has_fenders: bool) {
    let berths = (length_m / BERTH_SPACING_M).round() as u32;
    let spacing_m = length_m / berths as f32;
    for berth in (0..berths).filter(|_| berths > 0) {
        let at = |share: f32| (berth as f32 + share) * spacing_m * Vec3::X;
        if has_fenders && builder.shows(1.0) {
            builder.at(at(0.3), 0.0, fender);
        }
        if !builder.shows(0.3) {
            continue;
        }
        builder.at(at(0.8), 0.0, bollard);
        // A kerb runs between the bollards.
        builder.paint(SAFETY_YELLOW).block([at(0.0).x, at(0.55).x], [0.05, 0.3], [0.0, 0.18]);
        if berth % 3 == 1 {
            builder.at(at(0.62), 0.0, ladder);
        }
    }
}
