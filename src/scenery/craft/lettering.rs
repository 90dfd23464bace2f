//! Block capitals and figures made of straight strokes, for ships' names and airfield signs. They are triangles and no
//! bitmap, so they stay sharp from any distance and angle.

use crate::scenery::mesh_builder::MeshBuilder;
use glam::{Vec2, Vec3, vec2};

/// A glyph is drawn on a grid of 4 by 6 steps.
const GRID: Vec2 = vec2(4.0, 6.0);
const STROKE_STEPS: f32 = 1.1;
const ADVANCE_STEPS: f32 = 6.2;

/// Each word is a line through points of the grid, and each point is two digits: to the right, and up.
fn lines_of(letter: char) -> &'static str {
    match letter {
        'A' => "002640 1232",
        'B' => "00063645443342413000 0333",
        'C' => "4536160501103041",
        'D' => "00063645413000",
        'E' => "46060040 0333",
        'F' => "460600 0333",
        'G' => "45361605011030414323",
        'H' => "0006 4046 0343",
        'I' => "2026 1030 1636",
        'J' => "4641301001",
        'K' => "0006 4602 1340",
        'L' => "060040",
        'M' => "0006224640",
        'N' => "00064046",
        'O' | '0' => "100105163645413010",
        'P' => "00063645443303",
        'Q' => "100105163645413010 2240",
        'R' => "00063645443303 2340",
        'S' => "453616050413334241301001",
        'T' => "2026 0646",
        'U' => "060110304146",
        'V' => "062046",
        'W' => "0610243046",
        'X' => "0046 0640",
        'Y' => "062346 2320",
        'Z' => "06460040",
        '1' => "152620",
        '2' => "05163645440040",
        '3' => "0516364544334241301001 2333",
        '4' => "30360242",
        '5' => "460604344341301001",
        '6' => "36160501103041423303",
        '7' => "064610",
        '8' => "13040516364544331302011030414233",
        '9' => "10304145361605041343",
        '<' => "250321 0343",
        '>' => "254321 0343",
        '-' => "1333",
        _ => "",
    }
}

/// The width of a text, in heights of its letters.
pub fn text_width(text: &str) -> f32 {
    ((text.chars().count() as f32 - 1.0) * ADVANCE_STEPS + GRID.x + STROKE_STEPS) / (GRID.y + STROKE_STEPS)
}

/// Draws a text in the current paint. `place` is given metres to the right of the text's middle, and above it.
pub fn write(builder: &mut MeshBuilder, text: &str, height_m: f32, place: impl Fn(Vec2) -> Vec3) {
    let step_m = height_m / (GRID.y + STROKE_STEPS);
    let middle = 0.5 * (GRID + (text.chars().count() as f32 - 1.0) * ADVANCE_STEPS * Vec2::X);
    for (index, letter) in text.chars().enumerate() {
        let corner = index as f32 * ADVANCE_STEPS * Vec2::X - middle;
        let point = |digits: [u8; 2]| corner + Vec2::from(digits.map(|digit| f32::from(digit - b'0')));
        for pair in lines_of(letter).split(' ').flat_map(|line| line.as_bytes().as_chunks().0.windows(2)) {
            let [from, to] = [pair[0], pair[1]].map(point);
            let along = 0.5 * STROKE_STEPS * (to - from).normalize();
            let left = along.perp();
            // A slanting stroke is cut shorter, so that its corners do not stand out at a bend.
            let cap = if along.x * along.y == 0.0 { 0.7 * along } else { 0.4 * along };
            let corners = [from - cap - left, to + cap - left, to + cap + left, from - cap + left];
            builder.face(&corners.map(|corner| place(step_m * corner)));
        }
    }
}

/// Draws an upright text about `middle`, on a wall that faces the level direction `facing`.
pub fn write_upright(builder: &mut MeshBuilder, text: &str, height_m: f32, middle: Vec3, facing: Vec3) {
    let right = Vec3::Z.cross(facing);
    write(builder, text, height_m, |at_m| middle + at_m.x * right + at_m.y * Vec3::Z);
}
