//! How much fine detail crawls as the view turns. It uses one fixed view, so that figures compare between channels.

use super::check::Check;
use crate::{
    config::{Config, Quality},
    display::Display,
    qualify::{
        capture::Capture, channel::with_world, findings::Findings, test_renderer::TestRenderer, test_scene::TestScene,
    },
    runtime::{Failure, FrameBuilder, FrameRequest},
    scenery::Scenery,
    world::World,
};
use glam::{DVec2, IVec2};
use std::{ops::Range, sync::Arc};

pub const CRAWL: Check = Check {
    name: "crawl",
    title: "Steadiness in motion",
    trainer: None,
    source: "offing's own",
    method: "The built-in harbour is drawn at 640x240 over 20°, with the channel's quality, rate and antialiasing, while \
             the view turns by a quarter of a pixel a frame. Four consecutive frames are shifted back and blurred by a \
             Gaussian of 0.8 pixel. Crawl is their root mean variance over the cranes and the town, in levels of 255. \
             Sharpness is the root mean square step between neighbouring pixels there, beside that of a still picture.",
    advice: "Leave `render.antialias` and `render.history` on. Well under 60 Hz a history holds too few frames, so raise \
             `display.rate_hz` or set `render.multisample = true`.",
    scenes: |_| Vec::new(),
    measure: crawl,
};

const VIEW: &str = "display.width=640 display.height=240 view.fov_deg=20 start.lat_deg=59.459 start.lon_deg=24.6912 \
                    start.alt_m=15 start.heading_deg=341 start.pitch_deg=2.5";
/// The pixels that hold the cranes and the town, and that no edge of the picture comes near.
const COLUMNS: Range<i32> = 24..616;
const ROWS: Range<i32> = 100..213;
const STEP_PX: f64 = 0.25;
/// Any history has settled after these frames.
const SETTLING_FRAMES: u32 = 24;
const MEASURED_FRAMES: u32 = 4;
const BLUR_PX: f64 = 0.8;
const BLUR_REACH_PX: i32 = 4;
const MAX_CRAWL_LEVELS: f64 = 0.55;
const MAX_LOW_CRAWL_LEVELS: f64 = 0.9;
/// The stays and roofs of this view lie nearly level, so the same picture crawls more in a tilt.
const TILT_ALLOWANCE: f64 = 1.3;
const MIN_SHARPNESS_PERCENT: f64 = 90.0;

fn band() -> impl Iterator<Item = IVec2> + Clone {
    ROWS.flat_map(|y| COLUMNS.map(move |x| IVec2::new(x, y)))
}

/// The picture's level at `point`, through the Gaussian.
fn blurred_level(capture: &Capture, point: DVec2) -> f64 {
    let reach = -BLUR_REACH_PX..=BLUR_REACH_PX;
    let offsets = reach.clone().flat_map(|y| reach.clone().map(move |x| IVec2::new(x, y)));
    let weighted = offsets.map(|offset| {
        let pixel = point.round().as_ivec2() + offset;
        let weight = (-0.5 * pixel.as_dvec2().distance_squared(point) / (BLUR_PX * BLUR_PX)).exp();
        DVec2::new(capture.level(pixel), 1.0) * weight
    });
    let sum: DVec2 = weighted.sum();
    sum.x / sum.y
}

fn root_mean(squares: impl Iterator<Item = f64>) -> f64 {
    (squares.sum::<f64>() / band().count() as f64).sqrt()
}

/// What is drawn moves by `motion_px` from each frame to the next.
fn crawl_levels(frames: &[Capture], motion_px: DVec2) -> f64 {
    root_mean(band().map(|pixel| {
        let level =
            |(index, frame): (u32, &Capture)| blurred_level(frame, pixel.as_dvec2() + motion_px * f64::from(index));
        let levels: Vec<f64> = (0..).zip(frames).map(level).collect();
        let mean = levels.iter().sum::<f64>() / levels.len() as f64;
        levels.iter().map(|level| (level - mean).powi(2)).sum::<f64>() / levels.len() as f64
    }))
}

fn sharpness_levels(capture: &Capture) -> f64 {
    let step_sq = |pixel: IVec2, axis: IVec2| (capture.level(pixel + axis) - capture.level(pixel)).powi(2);
    root_mean(band().map(|pixel| step_sq(pixel, IVec2::X) + step_sq(pixel, IVec2::Y)))
}

fn crawl(renderer: &mut TestRenderer, _: &[TestScene], findings: &mut Findings) -> Result<(), Failure> {
    let fixed = Config::load(None, &VIEW.split_whitespace().collect::<Vec<_>>())?;
    let mut config = Config { views: fixed.views, ..with_world(&renderer.channel.main_view, VIEW)? };
    config.display.width = fixed.display.width;
    config.display.height = fixed.display.height;
    config.budget.quality = Some(renderer.quality);
    if let Some(fault) = renderer.fault {
        fault.apply_to_config(&mut config);
    }
    let display = Display::offscreen(&renderer.gpu, &config.display)?;
    let size = display.size();
    let scenery = Arc::new(Scenery::from_config(&config)?);
    let mut frame_builder =
        FrameBuilder::new(&renderer.gpu, &config, &World::new(&config, Arc::clone(&scenery), size), &display)?;
    let pixel_deg = (2.0 * (0.5 * config.views[0].fov_deg).to_radians().tan() / f64::from(size[0])).to_degrees();
    let period_s = config.display.rate_hz.recip();

    // The view is turned right and down by `turn_px`.
    let mut draw = |turn_px: DVec2, time_s: f64, is_live: bool| -> Result<Capture, Failure> {
        let mut config = config.clone();
        config.start.heading_deg += turn_px.x * pixel_deg;
        config.start.pitch_deg -= turn_px.y * pixel_deg;
        let request =
            FrameRequest { read_back: true, ..FrameRequest::at(time_s, is_live.then_some(time_s + period_s)) };
        frame_builder.draw(&World::new(&config, Arc::clone(&scenery), size), &display, request, |_| {})?;
        Ok(Capture { size, pixels: frame_builder.pixels().to_vec() })
    };
    let still = draw(DVec2::ZERO, 0.0, false)?;
    let max_levels = if renderer.quality == Quality::Low { MAX_LOW_CRAWL_LEVELS } else { MAX_CRAWL_LEVELS };
    let mut time_s = 0.0;
    for (name, axis, max_levels) in [("pan", DVec2::X, max_levels), ("tilt", DVec2::Y, TILT_ALLOWANCE * max_levels)] {
        let mut frames = Vec::new();
        for frame in 0..SETTLING_FRAMES + MEASURED_FRAMES {
            time_s += period_s;
            let capture = draw(axis * STEP_PX * (f64::from(frame) - f64::from(SETTLING_FRAMES)), time_s, true)?;
            frames.extend((frame >= SETTLING_FRAMES).then_some(capture));
        }
        findings.require(format!("Crawl in a {name}"), crawl_levels(&frames, -STEP_PX * axis), "levels", ..=max_levels);
        let sharpness_percent = 100.0 * sharpness_levels(&frames[0]) / sharpness_levels(&still);
        findings.require(format!("Sharpness in a {name}"), sharpness_percent, "%", MIN_SHARPNESS_PERCENT..);
        findings.add_picture(&format!("One frame of the {name}."), frames.swap_remove(0));
    }
    Ok(())
}
