//! The picture's resolution, the size of its light points, and its contrast.

use super::{
    check::{Check, SUSPECT_THE_DRIVER, Trainer},
    common::{HIGH_EYE_M, TARGET_RANGE_M, test_light},
};
use crate::{
    qualify::{
        capture::{Capture, pixels_around},
        findings::{Findings, Series, SeriesStyle, max_or_nan},
        props::Prop,
        test_renderer::TestRenderer,
        test_scene::{DAY, NIGHT, TestScene},
        view_geometry::{ViewGeometry, geodetic},
    },
    runtime::Failure,
};
use glam::{DVec2, DVec3, dvec2};

const MORE_PIXELS: &str = "This takes pixels of 2 arcmin or less, which is about 2,000 across 60°. Raise \
    display.width and display.height, or narrow view.fov_deg.";
const WHITE_CARD: u32 = 0xd0d0d0;
const BLACK_CARD: u32 = 0x202020;

pub const RESOLUTION: Check = Check {
    name: "resolution",
    title: "Surface resolution",
    trainer: Some(Trainer::Flight),
    source: "14 CFR Part 60*",
    method: "Groups of five white bars on black, upright and level, grow finer by steps of a fifth. A group is \
             resolved if all five can be counted in the pixels. The figure is the width of one bar in the finest \
             group down to which all are.",
    advice: "Antialiasing greys a bar that falls across two pixels, so this takes pixels of 1.6 arcmin or less, which is \
             about 2,500 across 60°. Raise display.width and display.height, or narrow view.fov_deg. With \
             render.multisample and render.history both false, 2 arcmin will do, but the picture crawls.",
    scenes: |view| {
        let view = view.looking_north(HIGH_EYE_M);
        let groups: Vec<BarGroup> = (0..2).flat_map(|axis| BarGroup::all(&view, axis)).collect();
        let bars = groups.iter().flat_map(|group| {
            (0..BARS).map(|bar| (group.corner(bar as f64, 0.0), group.corner(bar as f64 + 1.0, 8.0), bar))
        });
        let cards = bars.map(|(min, max, bar)| view.card(min, max, TARGET_RANGE_M, [BLACK_CARD, WHITE_CARD][bar % 2]));
        let backdrop = view.card(
            view.middle() - dvec2(105.0, 60.0),
            view.middle() + dvec2(105.0, 60.0),
            1.01 * TARGET_RANGE_M,
            BLACK_CARD,
        );
        let listed: Vec<String> = BarGroup::all(&view, 0).map(|group| format!("{:.2}", group.arcmin)).collect();
        vec![TestScene::new(
            format!("Upright bars of {} arcmin, and level ones likewise.", listed.join(", ")),
            DAY,
            view,
            cards.chain([backdrop]),
        )]
    },
    measure: resolution,
};

/// Five white bars, and the six black ones round them.
const BARS: usize = 11;

struct BarGroup {
    arcmin: f64,
    first_corner: DVec2,
    /// The step from one bar to the next, in pixels.
    bar: DVec2,
}

impl BarGroup {
    /// The groups run from about four pixels to two thirds of one. Their bars follow one another along `axis`.
    fn all(view: &ViewGeometry, axis: usize) -> impl Iterator<Item = Self> {
        let pixel_arcmin = 60.0 * view.pixel_deg()[axis];
        let along = DVec2::AXES[axis];
        let middle = view.middle().floor();
        let widest = (2.0 * pixel_arcmin).log(1.2).floor() as i32;
        (0..10).map(move |index| {
            let arcmin = 2.0 * 1.2f64.powi(widest - index);
            // No edge lies on a pixel's.
            let first_corner = middle
                + [dvec2(-90.0, -50.0), dvec2(-10.0, -22.0)][axis]
                + 0.3 * along
                + (1.0 - along) * f64::from(10 * index);
            Self { arcmin, first_corner, bar: along * arcmin / pixel_arcmin }
        })
    }

    fn corner(&self, bars: f64, aside_px: f64) -> DVec2 {
        self.first_corner + bars * self.bar + aside_px * (1.0 - self.bar.normalize())
    }

    /// Each white bar must be half as bright again as the gaps beside it.
    fn bars_counted(&self, capture: &Capture) -> usize {
        let steps = 8 * BARS;
        let luminances = (0..=steps).map(|step| capture.luminance(self.corner(step as f64 / 8.0, 4.0)));
        let mut count = 0;
        let mut is_in_gap = true;
        let mut extreme = f64::MAX;
        for luminance in luminances {
            let has_turned =
                if is_in_gap { luminance > 1.5 * extreme + 0.02 } else { extreme > 1.5 * luminance + 0.02 };
            if has_turned {
                // A bar is counted at its far edge.
                count += usize::from(!is_in_gap);
                is_in_gap = !is_in_gap;
                extreme = luminance;
            }
            extreme = if is_in_gap { extreme.min(luminance) } else { extreme.max(luminance) };
        }
        count
    }
}

fn resolution(renderer: &mut TestRenderer, scenes: &[TestScene], findings: &mut Findings) -> Result<(), Failure> {
    let view = &scenes[0].view;
    let capture = renderer.draw_scene(&scenes[0])?;
    let mut series = Vec::new();
    for (axis, name) in ["Upright bars", "Level bars"].into_iter().enumerate() {
        let counts: Vec<[f64; 2]> =
            BarGroup::all(view, axis).map(|group| [group.arcmin, group.bars_counted(&capture) as f64]).collect();
        let finest_arcmin = counts.iter().take_while(|count| count[1] == 5.0).last().map_or(f64::NAN, |count| count[0]);
        findings.require(name, finest_arcmin, "arcmin", ..=2.0);
        series.push(Series::new(name.to_lowercase(), SeriesStyle::Line, counts));
    }
    findings.add_picture(&scenes[0].caption, capture).detail = Some([view.middle(), dvec2(108.0, 61.0)]);
    findings.plot("width of a bar, arcmin", "bars counted", series);
    Ok(())
}

pub const POINT_SIZE: Check = Check {
    name: "point-size",
    title: "Light-point size",
    trainer: Some(Trainer::Flight),
    source: "14 CFR Part 60*",
    method: "Lights lie at different places within their pixels. The figure is the diameter of the mean area that is \
             brighter than half their peak. Two strengths of faint light are measured, and then an approach light at \
             its night setting from 200 m, which is 50,000 times the threshold. Fainter glare round a light is not \
             counted.",
    advice: MORE_PIXELS,
    scenes: |view| {
        let view = view.looking_north(HIGH_EYE_M);
        let scene = |thresholds: f64| {
            let lights = point_pixels(&view).map(|pixel| test_light(view.point_m(pixel, TARGET_RANGE_M), thresholds));
            TestScene::new(format!("Lights of {thresholds} times the least that is seen."), NIGHT, view, lights)
        };
        let approach_light =
            Prop::Light { position: geodetic(approach_light_m(&view)), intensity_cd: APPROACH_LIGHT_CD };
        let caption = format!("An approach light of {APPROACH_LIGHT_CD} cd, {APPROACH_RANGE_M} m away.");
        let mut scenes = Vec::from(POINT_THRESHOLDS.map(scene));
        scenes.push(TestScene::new(caption, NIGHT, view, [approach_light]));
        scenes
    },
    measure: point_size,
};

const POINT_THRESHOLDS: [f64; 2] = [30.0, 300.0];
/// An approach light of 20,000 cd, at the 2% to which the airfield is dimmed on a clear night.
const APPROACH_LIGHT_CD: f64 = 400.0;
/// From a decision height of 200 ft, the nearest lights that show over the nose are about this far away.
const APPROACH_RANGE_M: f64 = 200.0;
const MAX_POINT_SIZE_ARCMIN: f64 = 5.0;

fn approach_light_m(view: &ViewGeometry) -> DVec3 {
    view.point_m(view.middle(), APPROACH_RANGE_M)
}

fn point_pitch_px(view: &ViewGeometry) -> f64 {
    (0.25 / view.pixel_deg().min_element()).max(10.0).round()
}

fn point_pixels(view: &ViewGeometry) -> impl Iterator<Item = DVec2> {
    pixels_around(DVec2::ZERO, DVec2::splat(2.0))
        .map(|place| view.middle().floor() + 0.5 + (place - 0.5) * (point_pitch_px(view) + 0.2))
}

/// The mean diameter at half their peak of the `count` lights in `luminances`. NaN if they do not stand out.
fn half_peak_diameter_arcmin(view: &ViewGeometry, luminances: &[f64], background: f64, count: usize) -> f64 {
    let peak = max_or_nan(luminances.iter().copied());
    let lit_pixels = luminances.iter().filter(|&&luminance| luminance > 0.5 * (peak + background)).count();
    let area_deg2 = lit_pixels as f64 / count as f64 * view.pixel_deg().element_product();
    if peak > 2.0 * background { 60.0 * 2.0 * (area_deg2 / std::f64::consts::PI).sqrt() } else { f64::NAN }
}

fn point_size(renderer: &mut TestRenderer, scenes: &[TestScene], findings: &mut Findings) -> Result<(), Failure> {
    let view = &scenes[0].view;
    let half_size = DVec2::splat(2.6 * point_pitch_px(view));
    let detail = Some([view.middle(), half_size * dvec2(1.78, 1.0)]);
    let luminances_in = |capture: &Capture| -> Vec<f64> {
        pixels_around(view.middle(), half_size).map(|pixel| capture.luminance(pixel)).collect()
    };
    for (scene, thresholds) in scenes.iter().zip(POINT_THRESHOLDS) {
        let capture = renderer.draw_scene(scene)?;
        let background = capture.luminance(view.middle() - half_size);
        let size_arcmin =
            half_peak_diameter_arcmin(view, &luminances_in(&capture), background, point_pixels(view).count());
        findings.require(
            format!("At {thresholds} times the threshold"),
            size_arcmin,
            "arcmin",
            ..=MAX_POINT_SIZE_ARCMIN,
        );
        findings.add_picture(&scene.caption, capture).detail = detail;
    }

    // The halos of a grid of such lights would merge. So there is one, and the view turns by fifths of a pixel.
    let scene = &scenes[POINT_THRESHOLDS.len()];
    let capture = renderer.draw_scene(scene)?;
    let offsets_px: Vec<DVec2> = pixels_around(DVec2::ZERO, DVec2::splat(2.0)).map(|cell| 0.2 * cell).collect();
    let mut luminances = Vec::new();
    for &offset_px in &offsets_px {
        let turned = view.looking_at(view.eye_m, view.point_m(view.middle() + offset_px, APPROACH_RANGE_M));
        luminances.extend(luminances_in(&renderer.draw_from(&turned, 0.0)?));
    }
    let background = capture.luminance(view.middle() - half_size);
    let size_arcmin = half_peak_diameter_arcmin(view, &luminances, background, offsets_px.len());
    findings.require(
        format!("An approach light at {APPROACH_RANGE_M} m"),
        size_arcmin,
        "arcmin",
        ..=MAX_POINT_SIZE_ARCMIN,
    );
    findings.add_picture(&scene.caption, capture).detail = detail;
    Ok(())
}

pub const CONTRAST: Check = Check {
    name: "contrast",
    title: "Contrast",
    trainer: Some(Trainer::Flight),
    source: "14 CFR Part 60*",
    method: "By day, the white squares of a chequerboard are compared with the black ones. By night, a square filled \
             with lights is compared with the sky beside it. Both are ratios of light on an ideal sRGB display.",
    advice: SUSPECT_THE_DRIVER,
    scenes: |view| {
        let view = view.looking_north(HIGH_EYE_M);
        let half = 0.5 * square_px(&view, 5.0);
        let cards = squares(&view).map(|(middle, is_white)| {
            view.card(middle - half, middle + half, TARGET_RANGE_M, if is_white { WHITE_CARD } else { BLACK_CARD })
        });
        let lights = pixels_around(DVec2::ZERO, DVec2::splat(7.0))
            .map(|place| view.middle() + (place - 0.5) / 14.0 * square_px(&view, 1.0));
        vec![
            TestScene::new("A chequerboard.", DAY, view, cards),
            TestScene::new(
                "A square of 225 lights.",
                NIGHT,
                view,
                lights.map(|pixel| test_light(view.point_m(pixel, TARGET_RANGE_M), 100.0)),
            ),
        ]
    },
    measure: contrast,
};

/// The size of a square, made smaller if the pattern would not fit in the picture.
fn square_px(view: &ViewGeometry, side_deg: f64) -> DVec2 {
    (side_deg / view.pixel_deg()).min(DVec2::splat(side_deg / 16.0 * view.size.min_element()))
}

/// Each square's middle, and whether it is white.
fn squares(view: &ViewGeometry) -> impl Iterator<Item = (DVec2, bool)> {
    pixels_around(DVec2::ZERO, DVec2::ONE)
        .zip([true, false].into_iter().cycle())
        .map(|(place, is_white)| (view.middle() + (place - 0.5) * square_px(view, 5.0), is_white))
}

fn contrast(renderer: &mut TestRenderer, scenes: &[TestScene], findings: &mut Findings) -> Result<(), Failure> {
    let view = &scenes[0].view;
    let day = renderer.draw_scene(&scenes[0])?;
    let night = renderer.draw_scene(&scenes[1])?;
    let mean = |white: bool| {
        let lights: Vec<f64> = squares(view)
            .filter(|square| square.1 == white)
            .map(|square| day.mean_luminance(square.0, 0.2 * square_px(view, 5.0)))
            .collect();
        lights.iter().sum::<f64>() / lights.len() as f64
    };
    findings.require("Surfaces", mean(true) / mean(false), "to 1", 5.0..);
    let side = square_px(view, 1.0);
    let [lights, sky] =
        [0.0, 2.0].map(|aside| night.mean_luminance(view.middle() + aside * DVec2::X * side.x.max(4.0), 0.3 * side));
    findings.require("Light points", lights / sky.max(1e-4), "to 1", 25.0..);
    findings.add_picture(&scenes[0].caption, day);
    findings.add_picture(&scenes[1].caption, night).detail =
        Some([view.middle(), side.max(DVec2::splat(4.0)) * dvec2(3.56, 2.0)]);
    Ok(())
}
