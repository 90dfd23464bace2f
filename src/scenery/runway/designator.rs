//! The figures and letters that name a runway, in the forms of ICAO Annex 14, figure 5-3.
//!
//! They are 9 m long, with strokes of 0.8 m along the runway and 1.5 m across it, so that they look right from the
//! approach. The tails of 6 and 9 are half a metre longer.

use glam::{Vec2, vec2};

/// A convex piece of a glyph: metres to the right and along the runway, anticlockwise.
type Stroke = [(f32, f32); 4];

const GAP_M: f32 = 2.3;

const fn bar(left: f32, right: f32, near: f32, far: f32) -> Stroke {
    [(left, near), (right, near), (right, far), (left, far)]
}

/// A stroke of the usual width, from one place of its left edge to another that is further along.
const fn slant(from: (f32, f32), to: (f32, f32)) -> Stroke {
    [from, (from.0 + 0.8, from.1), (to.0 + 0.8, to.1), to]
}

const fn left(near: f32, far: f32) -> Stroke {
    bar(0.0, 0.8, near, far)
}

const fn right(near: f32, far: f32) -> Stroke {
    bar(2.2, 3.0, near, far)
}

const fn across(near: f32) -> Stroke {
    bar(0.0, 3.0, near, near + 1.5)
}

fn strokes(glyph: char) -> Vec<Stroke> {
    let [foot, head] = [0.0, 7.5].map(across);
    match glyph {
        '0' => vec![foot, head, left(1.5, 7.5), right(1.5, 7.5)],
        '1' => vec![bar(0.3, 1.1, 0.0, 9.0), [(0.0, 7.2), (0.3, 7.2), (0.3, 9.0), (0.0, 8.4)]],
        '2' => vec![foot, left(1.5, 2.4), slant((0.0, 2.4), (2.2, 6.3)), right(6.3, 7.5), head, left(6.6, 7.5)],
        '3' => vec![
            foot,
            right(1.5, 3.9),
            slant((2.2, 3.9), (1.1, 5.4)),
            slant((1.1, 5.4), (2.2, 7.0)),
            right(7.0, 7.5),
            head,
        ],
        '4' => vec![bar(2.4, 3.2, 0.0, 6.3), bar(0.0, 3.9, 1.3, 2.8), slant((0.0, 2.8), (1.3, 9.0))],
        '5' => vec![foot, right(1.5, 4.5), across(4.5), left(6.0, 7.5), head],
        '6' => {
            vec![foot, left(1.5, 7.0), right(1.5, 4.0), across(4.0), [(0.0, 7.0), (0.8, 6.6), (2.1, 8.1), (2.1, 9.5)]]
        }
        '7' => vec![bar(0.0, 3.5, 7.5, 9.0), slant((0.3, 0.0), (2.7, 7.5))],
        '8' => {
            let waist = [slant((0.0, 4.2), (0.5, 5.0)), slant((0.5, 5.0), (0.0, 5.8)), bar(0.7, 2.3, 4.25, 5.75)];
            let other_side = [slant((2.2, 4.2), (1.7, 5.0)), slant((1.7, 5.0), (2.2, 5.8))];
            [&[foot, head, left(1.5, 4.2), right(1.5, 4.2), left(5.8, 7.5), right(5.8, 7.5)][..], &waist, &other_side]
                .concat()
        }
        '9' => strokes('6').into_iter().map(|stroke| stroke.map(|(x, y)| (3.0 - x, 9.0 - y))).collect(),
        'L' => vec![foot, left(1.5, 9.0)],
        'C' => vec![foot, head, left(1.5, 7.5), right(1.5, 2.1), right(6.9, 7.5)],
        _ => vec![left(0.0, 7.5), head, right(5.2, 7.5), across(3.7), slant((2.2, 0.0), (1.2, 3.7))],
    }
}

/// The strokes of a row of glyphs that is centred on the centreline, in metres along the runway and to its left.
pub fn row(text: &str) -> Vec<[Vec2; 4]> {
    let mut all = Vec::new();
    let mut width_m = -GAP_M;
    for glyph in text.chars().map(strokes) {
        let start_m = width_m + GAP_M;
        width_m = start_m + glyph.iter().flatten().map(|corner| corner.0).fold(0.0, f32::max);
        all.extend(glyph.iter().map(|stroke| stroke.map(|(right_m, along_m)| vec2(along_m, -start_m - right_m))));
    }
    all.into_iter().map(|stroke| stroke.map(|corner| corner + 0.5 * width_m * Vec2::Y)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_glyph_faces_up_and_is_nine_metres_long_and_centred() {
        for glyph in "0123456789LCR".chars() {
            let strokes = row(&glyph.to_string());
            assert!(strokes.iter().all(|[a, b, c, d]| (b - a).perp_dot(c - a) > 0.0 && (c - a).perp_dot(d - a) > 0.0));
            let min = strokes.iter().flatten().copied().fold(Vec2::MAX, Vec2::min);
            let max = strokes.iter().flatten().copied().fold(Vec2::MIN, Vec2::max);
            assert_eq!(max.x - min.x, if "69".contains(glyph) { 9.5 } else { 9.0 }, "{glyph}");
            assert!((max.y + min.y).abs() < 1e-5, "{glyph}");
        }
    }
}
