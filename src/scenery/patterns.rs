//! The bitmaps of the built-in scenery, drawn by code. The constants index `Scenery::bitmaps`.

use super::{Bitmap, craft, foliage::tree_pictures, quay};
use crate::random::{tiled_noise, unit_at};
use glam::{DVec2, IVec2, Vec2, Vec3, Vec4};

pub const WHITE_BITMAP: u16 = 0;
/// Eight windows by eight storeys.
pub const WINDOWS_BITMAP: u16 = 1;
/// Eight small windows by eight decks.
pub const CABINS_BITMAP: u16 = 2;
/// Sixteen containers by sixteen.
pub const CONTAINERS_BITMAP: u16 = 3;
/// Eight panels by eight, weathered.
pub const PANELS_BITMAP: u16 = 4;
/// Farmland, with the ragged edge of the woods in alpha.
pub const FIELDS_BITMAP: u16 = 5;
/// Light and shade for grass, tree tops, rock and sand, about a mean of one half.
pub const GROUND_DETAIL_BITMAP: u16 = 6;
pub const TREES_BITMAP: u16 = 7;
pub const QUAY_WALL_BITMAP: u16 = 8;
pub const QUAY_DECK_BITMAP: u16 = 9;
pub const PLATING_BITMAP: u16 = 10;
pub const DECKING_BITMAP: u16 = 11;
pub const CONTAINER_FACES_BITMAP: u16 = 12;

/// The bitmaps in the order of their indices. Without land, white stands in for those that only land uses.
pub fn built_in_bitmaps(with_land: bool) -> Vec<Bitmap> {
    let white = || Bitmap::from_fn(1, |_, _| Vec4::ONE);
    let mut bitmaps = vec![
        white(),
        windows(Vec2::new(0.25, 0.23), 0.3),
        windows(Vec2::new(0.17, 0.15), 0.55),
        containers(),
        panels(),
    ];
    let of_land = [fields, ground_detail, tree_pictures, quay::wall_bitmap, quay::deck_bitmap];
    bitmaps.extend(of_land.map(|draw| if with_land { draw() } else { white() }));
    bitmaps.extend([craft::bitmaps::plating(), craft::bitmaps::decking(), craft::bitmaps::container_faces()]);
    bitmaps
}

pub fn srgb(rgb: u32) -> Vec3 {
    let [_, red, green, blue] = rgb.to_be_bytes().map(|level| f32::from(level) / 255.0);
    Vec3::new(red, green, blue)
}

pub fn cell_random(seed: u64, x: u32, y: u32) -> f32 {
    unit_at(seed, x.into(), y.into()) as f32
}

/// Noise with `cells` features across a bitmap of `side` texels.
pub fn bitmap_noise(x: u32, y: u32, side: u32, cells: i64) -> f32 {
    tiled_noise(cells as u64, DVec2::new(x.into(), y.into()) * cells as f64 / f64::from(side), cells) as f32
}

/// The panes lie in reveals, with a sill below and a run of dirt under that. Wide ones have a mullion.
fn windows(half_size: Vec2, lit_share: f32) -> Bitmap {
    Bitmap::from_fn(256, |x, y| {
        let offset = (Vec2::new((x % 32) as f32, (y % 32) as f32) + 0.5) / 32.0 - Vec2::new(0.5, 0.45);
        let beyond_texels = 32.0 * (offset.abs() - half_size);
        let [random, tone] = [1, 2].map(|seed| cell_random(seed, x / 32, y / 32));
        if beyond_texels.max_element() < 0.0 {
            let glow = if random < lit_share { 0.45 + 0.55 * random / lit_share } else { 0.0 };
            let is_mullion = half_size.x > 0.2 && x % 32 == 16;
            let is_blind = offset.y < half_size.y * (6.0 * tone - 5.0);
            let colour = match (is_mullion || is_blind, offset.y < 0.05 - half_size.y) {
                (_, true) => srgb(0x20242a),
                (true, _) => srgb(0x9a9c98),
                _ => srgb(0x3c4650) * (0.75 + 0.6 * tone),
            };
            return colour.extend(glow);
        }
        let shade = match beyond_texels.y {
            _ if y % 32 == 31 => 0.86,
            _ if offset.y < 0.0 || beyond_texels.x > 1.0 => 0.95,
            0.0..1.0 => 1.0,
            1.0..2.0 => 0.78,
            2.0.. => 0.95 - 0.08 * tone * cell_random(12, x, y / 32),
            _ => 0.95,
        };
        Vec3::splat(shade + 0.035 * bitmap_noise(x, y, 256, 6)).min(Vec3::ONE).extend(0.0)
    })
}

/// The colour of a container in its bitmap, as 0xRRGGBB.
pub fn container_rgb(column: u32, row: u32) -> u32 {
    const COLOURS: [u32; 10] =
        [0x8c3a2a, 0x7a3326, 0x2a4a78, 0x9a9c9c, 0xc8c8c0, 0xb85c22, 0x2c5e48, 0x8c3a2a, 0x3a6e96, 0x6a2c30];
    COLOURS[(cell_random(3, column, row) * COLOURS.len() as f32) as usize % COLOURS.len()]
}

fn containers() -> Bitmap {
    Bitmap::from_fn(512, |x, y| {
        let colour = srgb(container_rgb(x / 32, y / 32));
        let shade = match (x % 32, y % 32) {
            (0, _) | (_, 0 | 1) => 0.45,
            (rib, _) => 0.9 + 0.1 * (rib % 2) as f32 + 0.05 * bitmap_noise(x, y, 512, 40),
        };
        (colour * shade).extend(0.0)
    })
}

fn panels() -> Bitmap {
    Bitmap::from_fn(256, |x, y| {
        let joint = if x % 32 == 0 || y % 32 == 0 { 0.1 } else { 0.0 };
        let stains =
            0.05 * bitmap_noise(x, y, 256, 5) + 0.04 * bitmap_noise(x, y, 256, 23) + 0.04 * cell_random(4, x, y);
        Vec3::splat(0.86 + 0.06 * cell_random(5, x / 32, y / 32) + stains - joint).extend(0.0)
    })
}

/// Tiled cellular noise. Returns a random value that belongs to the nearest feature point, the offset from that point,
/// and how much further away the second nearest is.
fn voronoi(seed: u64, point: Vec2, period: i32, distance: impl Fn(Vec2) -> f32) -> (f32, Vec2, f32) {
    let mut nearest_distance = f32::MAX;
    let mut second_distance = f32::MAX;
    let mut nearest_value = 0.0;
    let mut nearest_offset = Vec2::ZERO;
    for index in 0..9 {
        let cell = point.as_ivec2() + IVec2::new(index % 3 - 1, index / 3 - 1);
        let random = unit_at(seed, ((cell.x + period) % period).into(), ((cell.y + period) % period).into());
        let [_, x, y, cell_value] =
            ((random * f64::from(u32::MAX)) as u32).to_be_bytes().map(|byte| f32::from(byte) / 256.0);
        let offset = point - cell.as_vec2() - Vec2::new(x, y);
        let point_distance = distance(offset);
        second_distance = second_distance.min(point_distance.max(nearest_distance));
        if point_distance < nearest_distance {
            nearest_distance = point_distance;
            nearest_value = cell_value;
            nearest_offset = offset;
        }
    }
    (nearest_value, nearest_offset, second_distance - nearest_distance)
}

fn fields() -> Bitmap {
    const CROPS: [u32; 8] = [0x56663c, 0x606c40, 0x4e603a, 0x74744a, 0x586844, 0x827a54, 0x4a5c38, 0x686646];
    Bitmap::from_fn(512, |x, y| {
        let point = Vec2::new(x as f32, y as f32) * (13.0 / 512.0);
        let (cell_value, _, from_hedge) = voronoi(6, point, 13, |offset| offset.abs().max_element());
        let broad = bitmap_noise(x, y, 512, 11);
        let fine = bitmap_noise(x, y, 512, 70);
        let crop = srgb(CROPS[(cell_value * CROPS.len() as f32) as usize]) * (1.0 + 0.05 * broad + 0.04 * fine);
        let hedge = (1.0 - from_hedge / 0.05).max(0.0) * (0.6 + 0.6 * fine).clamp(0.0, 1.0);
        crop.lerp(srgb(0x34462a), hedge)
            .extend(0.5 + 0.2 * broad + 0.16 * fine + 0.2 * (cell_value * 7.0).fract() - 0.1)
    })
}

fn ground_detail() -> Bitmap {
    Bitmap::from_fn(256, |x, y| {
        let [broad, middle, fine] = [5, 19, 67].map(|cells| bitmap_noise(x, y, 256, cells));
        let speck = cell_random(7, x, y) - 0.5;
        let (tree, offset, _) = voronoi(8, Vec2::new(x as f32, y as f32) * (14.0 / 256.0), 14, Vec2::length_squared);
        let crown = 0.66 - 0.6 * offset.length_squared() - 0.14 * offset.y + 0.2 * (tree - 0.5);
        Vec4::new(
            0.5 + 0.035 * broad + 0.04 * middle + 0.04 * fine + 0.06 * speck,
            crown.max(0.25) + 0.05 * fine + 0.05 * broad,
            0.55 + 0.12 * broad - 0.2 * middle.abs() + 0.08 * fine + 0.08 * speck,
            0.5 + 0.04 * broad + 0.035 * middle + 0.025 * fine + 0.04 * speck,
        )
    })
}
