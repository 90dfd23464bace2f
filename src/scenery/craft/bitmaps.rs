//! The bitmaps that weather a ship's paint. They are nearly white, and take their colour from the paint.

use crate::{
    random::{tiled_noise, unit_at},
    scenery::Bitmap,
};
use glam::{Vec2, Vec3, vec2, vec3};
use std::f32::consts::TAU;

/// Where each face of a container lies in its bitmap: the top left corner, and the size.
pub const CONTAINER_SIDE_UV: [Vec2; 2] = [vec2(0.0, 0.0), vec2(1.0, 0.25)];
pub const CONTAINER_ROOF_UV: [Vec2; 2] = [vec2(0.0, 0.25), vec2(1.0, 0.25)];
pub const CONTAINER_DOORS_UV: [Vec2; 2] = [vec2(0.0, 0.5), vec2(0.5, 0.5)];
pub const CONTAINER_FRONT_UV: [Vec2; 2] = [vec2(0.5, 0.5), vec2(0.5, 0.5)];
/// Rust and dirt take these shares of red, green and blue.
const STAIN: Vec3 = vec3(0.3, 0.45, 0.6);

/// Noise that tiles, with so many features across and down a bitmap. It is read from a coarse table, because the
/// bitmaps are drawn at every start.
fn noise(seed: u64, cells: [usize; 2]) -> impl Fn(Vec2) -> f32 {
    const SAMPLES_PER_CELL: usize = 3;
    let [columns, rows] = cells.map(|count| SAMPLES_PER_CELL * count);
    let size = vec2(columns as f32, rows as f32);
    let at = |uv: Vec2| {
        let period = cells[0].max(cells[1]) as i64;
        tiled_noise(seed, (uv * size / SAMPLES_PER_CELL as f32).as_dvec2(), period) as f32
    };
    let sample = |index: usize| {
        let uv = vec2((index % (columns + 1)) as f32, (index / (columns + 1)) as f32) / size;
        // Along the axis with fewer features the noise does not repeat, so it is faded into its own beginning.
        let (axis, share) = if columns < rows { (Vec2::X, uv.x) } else { (Vec2::Y, uv.y) };
        if columns == rows { at(uv) } else { at(uv) * (1.0 - share) + at(uv - axis) * share }
    };
    let table: Vec<f32> = (0..(columns + 1) * (rows + 1)).map(sample).collect();
    move |uv| {
        let x = uv.x * size.x;
        let y = uv.y * size.y;
        let first = y as usize * (columns + 1) + x as usize;
        let along = |first: usize| table[first] + (table[first + 1] - table[first]) * (x - x as u32 as f32);
        along(first) + (along(first + columns + 1) - along(first)) * (y - y as u32 as f32)
    }
}

fn above(value: f32, threshold: f32) -> f32 {
    (value - threshold).max(0.0)
}

/// Two plates by four strakes, with their welds, the dents between the frames, runs of dirt and the scuffs of fenders.
pub fn plating() -> Bitmap {
    let [patches, runs, scuffs] = [(32, [6, 6]), (33, [96, 3]), (34, [8, 72])].map(|(seed, cells)| noise(seed, cells));
    Bitmap::from_fn(512, |x, y| {
        let uv = vec2(x as f32, y as f32) / 512.0;
        let strake = y / 128;
        let along = x + 96 * (strake % 2);
        let plate = unit_at(31, (along / 256 % 2).into(), strake.into()) as f32;
        let weld = match (along % 256, y % 128) {
            (0, _) | (_, 1) => -0.14,
            (_, 0) => 0.05,
            _ => 0.0,
        };
        let broad = patches(uv);
        let dent = 0.03 * (0.8 + broad) * (TAU * x as f32 / 16.0).sin() * (0.5 * TAU * (y % 64) as f32 / 64.0).sin();
        let runs = above(runs(uv) + 0.4 * broad, 0.2);
        let scuffs = above(scuffs(uv) - 0.6 * broad, 0.45) * (0.5 * TAU * uv.y * uv.y).sin();
        let shade = 0.925 + 0.05 * plate + 0.035 * broad + weld + dent - 0.45 * scuffs;
        (shade * (1.0 - 0.4 * runs * STAIN)).extend(0.0)
    })
}

/// A deck's plates, worn and stained.
pub fn decking() -> Bitmap {
    let [patches, specks] = [7, 37].map(|cells| noise(35, [cells; 2]));
    Bitmap::from_fn(256, |x, y| {
        let uv = vec2(x as f32, y as f32) / 256.0;
        let weld = if x % 128 == 0 || y % 32 == 0 { 0.07 } else { 0.0 };
        let broad = patches(uv);
        let fine = specks(uv);
        let shade = 0.94 + 0.04 * broad + 0.02 * fine - weld;
        (shade * (1.0 - 0.6 * above(0.5 * fine - broad, 0.3) * STAIN)).extend(0.0)
    })
}

/// The light and shade of one corrugation, from 0 to 1 across it.
fn corrugation(share: f32) -> f32 {
    [1.0, 0.97, 0.76, 0.86, 0.9, 1.0][(6.0 * share.fract()) as usize]
}

/// A container's side, roof, doors and front.
pub fn container_faces() -> Bitmap {
    let [patches, specks] = [14, 56].map(|cells| noise(36, [cells; 2]));
    Bitmap::from_fn(512, |x, y| {
        let uv = vec2(x as f32, y as f32) / 512.0;
        let faces = [CONTAINER_SIDE_UV, CONTAINER_ROOF_UV, CONTAINER_DOORS_UV, CONTAINER_FRONT_UV];
        let face = faces.iter().rposition(|face| uv.cmpge(face[0]).all()).unwrap_or(0);
        let size_m = if face < 2 { vec2(12.2, 2.5) } else { vec2(2.44, 2.6) };
        let at_m = (uv + 0.5 / 512.0 - faces[face][0]) / faces[face][1] * size_m;
        let from_edge_m = at_m.min(size_m - at_m);
        let from_middle_m = (at_m.x - 0.5 * size_m.x).abs();
        let shade = match face {
            _ if from_edge_m.max_element() < 0.17 => 0.55,
            _ if from_edge_m.min_element() < 0.1 => 0.9,
            1 if from_edge_m.x < 0.45 || from_edge_m.y < 0.2 => 0.95,
            1 => 0.4 + 0.6 * corrugation(x as f32 / 12.0),
            _ if from_edge_m.min_element() < 0.135 => 0.6,
            2 if from_middle_m < 0.02 => 0.4,
            // Each door has two locking bars, with their handles.
            2 => match (from_middle_m - 0.5).abs() - 0.27 {
                off_m if off_m.abs() < 0.02 => 1.0,
                off_m if off_m.abs() < 0.04 => 0.55,
                off_m if off_m < 0.0 && (at_m.y - 1.85).abs() < 0.03 => 0.55,
                _ => 0.35 + 0.58 * corrugation(at_m.y / 0.52),
            },
            0 => corrugation(x as f32 / 12.0),
            _ => corrugation(at_m.x / 0.28),
        };
        let rust = above(patches(uv) + 0.5 * specks(uv), 0.4);
        (shade * (1.0 - if face == 1 { 0.6 } else { 0.3 } * rust * STAIN)).extend(0.0)
    })
}
