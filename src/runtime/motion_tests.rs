//! A running picture takes things over from earlier frames. These tests hold it to stills, which take over nothing.

use super::{FrameBuilder, FrameRequest};
use crate::{
    config::Config,
    display::Display,
    geo::{Attitude, Geodetic},
    gpu::{Gpu, validation_errors},
    scenery::Scenery,
    world::{Appearance, Command, EntityUpdate, Placement, Smoothing, Timestamp, World},
};
use glam::DVec3;
use std::{ops::Range, sync::Arc};

const WIDTH: usize = 320;
const HEIGHT: usize = 180;
/// With the eye level and low, these rows hold only the sky and what stands against it.
const ABOVE_HORIZON: Range<usize> = 0..88;
const PERIOD_S: f64 = 1.0 / 60.0;
const DAY: &str = "start.time=2025-06-21T09:30:00Z";
const NIGHT: &str = "start.time=2025-10-21T00:00:00Z";

/// Levels of green, row by row.
type Levels = Vec<f64>;

struct Channel {
    live: FrameBuilder,
    stills: FrameBuilder,
    display: Display,
    scenery: Arc<Scenery>,
    config: Config,
}

fn levels(pixels: &[u8]) -> Levels {
    pixels.chunks(4).map(|pixel| pixel[1].into()).collect()
}

fn differences<'a>(one: &'a Levels, other: &'a Levels, rows: Range<usize>) -> impl Iterator<Item = (usize, f64)> + 'a {
    (rows.start * WIDTH..rows.end * WIDTH).map(|index| (index % WIDTH, (one[index] - other[index]).abs()))
}

fn largest_difference(one: &Levels, other: &Levels, rows: Range<usize>) -> f64 {
    differences(one, other, rows).map(|(_, levels)| levels).fold(0.0, f64::max)
}

impl Channel {
    fn new(settings: &str) -> Self {
        let settings = format!(
            "display.width={WIDTH} display.height={HEIGHT} scenery.name=open-sea budget.quality=low start.alt_m=2 \
             start.heading_deg=0 weather.cloud_cover=0 weather.wind_mps=0 sky.star_brightness=0 {settings}"
        );
        let config = Config::with(&settings.split_whitespace().collect::<Vec<_>>());
        let gpu = Gpu::open(None).unwrap();
        let display = Display::offscreen(&gpu, &config.display).unwrap();
        let scenery = Arc::new(Scenery::from_config(&config).unwrap());
        let world = World::new(&config, Arc::clone(&scenery), display.size());
        let [live, stills] = [(); 2].map(|()| FrameBuilder::new(&gpu, &config, &world, &display).unwrap());
        Self { live, stills, display, scenery, config }
    }

    fn empty_world(&self) -> World {
        World::new(&self.config, Arc::clone(&self.scenery), self.display.size())
    }

    /// A ship lies broadside on, 400 m ahead.
    fn world_with_ship(&self, east_m: f64) -> World {
        let eye = Geodetic { lat_deg: self.config.start.lat_deg, lon_deg: self.config.start.lon_deg, alt_m: 0.0 };
        let position = Geodetic::from_ecef(eye.to_ecef() + eye.enu_to_ecef() * DVec3::new(east_m, 400.0, 0.0));
        let ship = EntityUpdate {
            id: 1,
            placement: Placement::Clamped { position: position.at_sea_level(), conforms: false },
            attitude: Attitude { heading_deg: 90.0, ..Attitude::default() },
            smoothing: Smoothing::Off,
            appearance: Appearance::of_type(1),
        };
        let mut world = self.empty_world();
        world.apply(Timestamp::at(0.0), &Command::Entity(ship)).unwrap();
        world
    }

    fn frame(&mut self, world: &World, frame: u32) -> Levels {
        let time_s = f64::from(frame) * PERIOD_S;
        let request = FrameRequest { read_back: true, ..FrameRequest::at(time_s, Some(time_s + PERIOD_S)) };
        self.live.draw(world, &self.display, request, |_| {}).unwrap();
        assert_eq!(validation_errors(), 0);
        levels(self.live.pixels())
    }

    fn still(&mut self, world: &World, frame: u32) -> Levels {
        levels(self.stills.draw_still(world, &self.display, f64::from(frame) * PERIOD_S).unwrap())
    }
}

/// The mean column of what differs from the empty sky, and the columns that it spans.
fn outline(picture: &Levels, sky: &Levels) -> (f64, Range<usize>) {
    let seen: Vec<_> = differences(picture, sky, ABOVE_HORIZON).filter(|&(_, levels)| levels > 3.0).collect();
    let total: f64 = seen.iter().map(|(_, levels)| levels).sum();
    let columns = || seen.iter().map(|&(column, _)| column);
    let middle = seen.iter().map(|&(column, levels)| column as f64 * levels).sum::<f64>() / total;
    (middle, columns().min().unwrap()..columns().max().unwrap() + 1)
}

#[test]
fn a_moving_ship_neither_lags_nor_leaves_a_ghost() {
    for method in ["render.multisample=false", "render.multisample=true"] {
        let mut channel = Channel::new(&format!("{DAY} {method}"));
        let sky = channel.still(&channel.empty_world(), 0);
        // It crosses at 1.6 pixels a frame, and then jumps clear of where it was.
        let places_m = (0..20).map(|frame| -160.0 + 2.3 * f64::from(frame)).chain([120.0]);
        for (frame, east_m) in (0..).zip(places_m) {
            let world = channel.world_with_ship(east_m);
            let shown = channel.frame(&world, frame);
            if frame >= 17 {
                let (middle, columns) = outline(&shown, &sky);
                let (true_middle, true_columns) = outline(&channel.still(&world, frame), &sky);
                // Just after the jump there is only one sample a pixel, which weighs the ship's parts unevenly.
                let allowed_px = if frame == 20 { 1.5 } else { 0.5 };
                assert!(
                    (middle - true_middle).abs() < allowed_px,
                    "{method}, frame {frame}: {middle} for {true_middle}"
                );
                assert!(
                    columns.start.abs_diff(true_columns.start) <= 1 && columns.end.abs_diff(true_columns.end) <= 1,
                    "{method}, frame {frame}: {columns:?} for {true_columns:?}"
                );
            }
        }
    }
}

#[test]
fn clouds_follow_a_turn_and_a_reposition_in_the_very_frame() {
    let mut channel = Channel::new(&format!("{DAY} weather.cloud_cover=0.5 weather.wind_mps=7"));
    let mut last = Vec::new();
    for frame in 0..26 {
        channel.config.start.heading_deg += 0.1;
        channel.config.start.lat_deg += if frame == 25 { 0.05 } else { 0.0 };
        let world = channel.empty_world();
        let shown = channel.frame(&world, frame);
        if frame >= 22 {
            let mean = |other: &Levels| {
                differences(&shown, other, ABOVE_HORIZON).map(|(_, levels)| levels).sum::<f64>()
                    / (WIDTH * ABOVE_HORIZON.len()) as f64
            };
            let error = mean(&channel.still(&world, frame));
            // The clouds after the reposition are those that were built for the old place, seen from the new.
            let allowed = if frame == 25 { 0.5 * mean(&last) } else { 1.0 };
            assert!(error < allowed, "frame {frame} is off by {error} levels, where {allowed} are allowed");
        }
        last = shown;
    }
}

#[test]
fn a_light_comes_and_goes_in_the_very_frame() {
    let mut channel = Channel::new(NIGHT);
    let (dark, lit) = (channel.empty_world(), channel.world_with_ship(0.0));
    let truths = [&dark, &lit].map(|world| channel.still(world, 0));
    assert!(largest_difference(&truths[0], &truths[1], ABOVE_HORIZON) > 100.0);
    for frame in 0..12 {
        let is_lit = frame / 3 % 2;
        let shown = channel.frame([&dark, &lit][is_lit], frame as u32);
        assert!(largest_difference(&shown, &truths[is_lit], ABOVE_HORIZON) <= 4.0, "in frame {frame}");
    }
}

#[test]
fn lights_are_as_sharp_at_half_the_render_scale() {
    let mut channel = Channel::new(&format!("{NIGHT} budget.quality=auto"));
    let world = channel.world_with_ship(0.0);
    let [full, half] = [0, channel.stills.steps().1 - 1].map(|step| {
        channel.stills.set_step(step);
        channel.still(&world, 0)
    });
    assert_eq!(channel.stills.detail().render_scale, 0.5);
    let steepest = |picture: &Levels| {
        picture[..ABOVE_HORIZON.end * WIDTH].windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max)
    };
    assert!(steepest(&full) > 100.0 && steepest(&half) > 0.95 * steepest(&full), "{}", steepest(&half));
}
