//! A drawing of a model from four sides, as a manifest's keys would place it. It needs no GPU.

pub mod canvas;
mod raster;

use super::{
    Bounds, Scenery,
    gltf::Asset,
    model_axes::{AXES, ModelAxes},
};
use crate::parallel::map_in_parallel;
use canvas::{Canvas, LETTER_PX};
use glam::{Affine3A, IVec2, Mat3, UVec2, Vec2, Vec3, Vec3Swizzles, ivec2, vec3};
use image::{Rgb, RgbImage};
use raster::Raster;

const VIEW_PX: IVec2 = ivec2(700, 440);
/// The room for a view's title, labels and scales, at its top left and at its bottom right.
const MARGINS_PX: [IVec2; 2] = [ivec2(80, 34), ivec2(20, 52)];
const HEADING_PX: i32 = 64;
const SAMPLES_PER_PX: u32 = 2;
/// The model fills this share of the view that it fits most tightly.
const FILL: f32 = 0.88;
const MIN_GRID_PX: f32 = 56.0;
const PAPER: Vec3 = vec3(226.0, 231.0, 236.0);
const INK: Vec3 = vec3(20.0, 24.0, 30.0);
const WATER: Vec3 = vec3(0.0, 100.0, 200.0);

/// Its directions are in the model's axes: forward, to port and up.
struct View {
    title: &'static str,
    rightward: Vec3,
    upward: Vec3,
    /// What lies at its left and its right.
    ends: [&'static str; 2],
}

const VIEWS: [View; 4] = [
    View { title: "From starboard", rightward: Vec3::X, upward: Vec3::Z, ends: ["aft", "forward"] },
    View { title: "From ahead", rightward: Vec3::Y, upward: Vec3::Z, ends: ["starboard", "port"] },
    View { title: "From above", rightward: Vec3::X, upward: Vec3::Y, ends: ["aft", "forward"] },
    View { title: "From astern", rightward: Vec3::NEG_Y, upward: Vec3::Z, ends: ["port", "starboard"] },
];

/// What all the views share.
struct Layout {
    axes: ModelAxes,
    centre_m: Vec3,
    px_per_m: f32,
}

fn axis_name(direction: Vec3) -> &'static str {
    AXES.into_iter().find(|&(_, axis)| axis == direction).map_or("?", |(name, _)| name)
}

/// A length to three or four figures, without trailing zeros.
fn rounded(length_m: f32) -> f64 {
    let unit = 10f64.powi(3 - length_m.abs().max(1e-6).log10().floor() as i32);
    (f64::from(length_m) * unit).round() / unit + 0.0
}

impl View {
    /// From the model's axes to pixels of the view: to the right, down, and towards the viewer.
    fn to_px(&self, layout: &Layout) -> Affine3A {
        let turn = Mat3::from_cols(self.rightward, -self.upward, self.rightward.cross(self.upward)).transpose();
        Affine3A::from_mat3_translation(turn * layout.px_per_m, 0.5 * VIEW_PX.as_vec2().extend(0.0))
            * Affine3A::from_translation(-layout.centre_m)
    }

    /// Draws lines at round numbers of metres from the entity's origin, and labels them.
    fn draw_grid(&self, canvas: &mut Canvas, corner: IVec2, layout: &Layout) {
        let origin_px = self.to_px(layout).translation.xy();
        let decade_m = 10f32.powf((MIN_GRID_PX / layout.px_per_m).log10().floor());
        let steps_m = [1.0, 2.0, 5.0].map(|factor| factor * decade_m);
        let step_m =
            steps_m.into_iter().find(|step_m| step_m * layout.px_per_m >= MIN_GRID_PX).unwrap_or(10.0 * decade_m);
        let step_px = step_m * layout.px_per_m;
        for (axis, sign) in [(0, 1.0), (1, -1.0)] {
            let first = (-origin_px[axis] / step_px).ceil();
            for line in (0..=(VIEW_PX[axis] as f32 / step_px) as i32).map(|count| first + count as f32) {
                let at = (origin_px[axis] + line * step_px) as i32;
                if at >= VIEW_PX[axis] {
                    break;
                }
                let start = corner + IVec2::AXES[axis] * at;
                let end = start + IVec2::AXES[axis] + IVec2::AXES[1 - axis] * VIEW_PX;
                canvas.fill(start, end, INK, if line == 0.0 { 0.6 } else { 0.13 });
                let label = rounded(sign * line * step_m).to_string();
                match axis {
                    0 => canvas.text(end + ivec2(0, 12), 0.5, INK, &label),
                    _ => canvas.text(start - ivec2(6, 0), 1.0, INK, &format!("{label} m")),
                }
            }
        }
    }

    fn draw(&self, canvas: &mut Canvas, corner: IVec2, raster: &Raster, layout: &Layout) {
        canvas.fill(corner, corner + VIEW_PX, PAPER, 1.0);
        self.draw_grid(canvas, corner, layout);
        for at in (0..VIEW_PX.y).flat_map(|y| (0..VIEW_PX.x).map(move |x| ivec2(x, y))) {
            let count = SAMPLES_PER_PX * SAMPLES_PER_PX;
            let sample = |index: u32| {
                at.as_uvec2() * SAMPLES_PER_PX + UVec2::new(index % SAMPLES_PER_PX, index / SAMPLES_PER_PX)
            };
            let sum: glam::Vec4 = (0..count).filter_map(|index| Some(raster.colour(sample(index))?.extend(1.0))).sum();
            canvas.blend(corner + at, sum.truncate() / sum.w.max(1.0), sum.w / count as f32);
        }
        if self.upward == Vec3::Z {
            let waterline = corner + ivec2(0, self.to_px(layout).translation.y as i32);
            canvas.fill(waterline, corner + VIEW_PX, WATER, 0.2);
            canvas.fill(waterline, waterline + ivec2(VIEW_PX.x, 1), WATER, 1.0);
            canvas.text(waterline + ivec2(4, 10), 0.0, WATER, "waterline");
        }
        let in_file = |direction: Vec3| axis_name(layout.axes.to_file() * direction);
        let top = if self.upward == Vec3::Z { "up" } else { "port" };
        let [left, right] = self.ends;
        canvas.text(corner - ivec2(0, LETTER_PX.y), 0.0, INK, self.title);
        canvas.text(
            corner + ivec2(VIEW_PX.x, -LETTER_PX.y),
            1.0,
            INK,
            &format!("^ {top} (file's {})", in_file(self.upward)),
        );
        let below = corner + ivec2(0, VIEW_PX.y + 2 * LETTER_PX.y);
        canvas.text(below, 0.0, INK, &format!("< {left} (file's {})", in_file(-self.rightward)));
        canvas.text(below + ivec2(VIEW_PX.x, 0), 1.0, INK, &format!("{right} (file's {}) >", in_file(self.rightward)));
    }
}

fn draw_heading(canvas: &mut Canvas, axes: ModelAxes, bounds: Bounds) {
    let [length_m, beam_m, height_m] = bounds.size().to_array().map(rounded);
    let [draught_m, air_draught_m] = [-bounds.min.z, bounds.max.z].map(rounded);
    let offset_m = (axes.offset_m * vec3(1.0, -1.0, -1.0)).to_array().map(|offset_m| offset_m + 0.0);
    let lines = [
        format!(
            "Length {length_m} m, width {beam_m} m, height {height_m} m. \
             It reaches {draught_m} m below the waterline and {air_draught_m} m above it."
        ),
        format!(
            "scale = {}   forward = \"{}\"   up = \"{}\"   offset_m = {offset_m:?}",
            axes.scale,
            axis_name(axes.forward),
            axis_name(axes.up)
        ),
    ];
    for (row, line) in (1..).zip(lines) {
        canvas.text(ivec2(MARGINS_PX[0].x, 22 * row), 0.0, INK, &line);
    }
}

/// `scenery` holds the asset's bitmaps and materials, and `to_model` is the transform of `axes`.
pub fn draw(asset: &Asset, scenery: &Scenery, axes: ModelAxes, to_model: &Affine3A) -> RgbImage {
    let bounds = asset.bounds().transformed(to_model);
    let shown = bounds.union(Bounds::around([bounds.centre().with_z(0.0)]));
    let fit = |view: &View| {
        let size_m = Vec2::from([view.rightward, view.upward].map(|direction| direction.abs().dot(shown.size())));
        (VIEW_PX.as_vec2() / size_m.max(Vec2::splat(1e-6))).min_element()
    };
    let layout =
        Layout { axes, centre_m: shown.centre(), px_per_m: FILL * VIEWS.iter().map(fit).fold(f32::MAX, f32::min) };
    let rasters = map_in_parallel(VIEWS.len(), |index| {
        let to_samples =
            Affine3A::from_scale(Vec3::splat(SAMPLES_PER_PX as f32)) * VIEWS[index].to_px(&layout) * *to_model;
        let mut raster = Raster::new(VIEW_PX.as_uvec2() * SAMPLES_PER_PX);
        for (&shading, mesh) in asset.parts.iter().flat_map(|part| &part.meshes) {
            raster.draw(mesh, shading, scenery, &to_samples);
        }
        raster
    });
    let cell = MARGINS_PX[0] + VIEW_PX + MARGINS_PX[1];
    let mut canvas = Canvas(RgbImage::from_pixel(2 * cell.x as u32, (HEADING_PX + 2 * cell.y) as u32, Rgb([255; 3])));
    draw_heading(&mut canvas, axes, bounds);
    for (index, (view, raster)) in (0..).zip(VIEWS.iter().zip(&rasters)) {
        view.draw(
            &mut canvas,
            ivec2(index % 2, index / 2) * cell + MARGINS_PX[0] + ivec2(0, HEADING_PX),
            raster,
            &layout,
        );
    }
    canvas.0
}
