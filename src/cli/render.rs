//! `offing render`.

use super::common::{ConfigArguments, parse_seconds, save};
use crate::{
    config::Quality,
    display::{Display, Picture},
    gpu::Gpu,
    replay::load_replay,
    runtime::{DatabaseLoader, Failure, FrameBuilder, Hosts},
    scenery::Scenery,
    world::World,
};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    settings: ConfigArguments,
    /// Where to save the picture
    #[arg(long, value_name = "FILE.png")]
    out: PathBuf,
    /// Play this recording or plain NMEA log up to the frame's time
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
    /// The frame's time from the start [default: the end of the recording, or 0]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    at: Option<f64>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut config = arguments.settings.load()?;
    // One frame has no budget to keep.
    config.budget.quality.get_or_insert(Quality::High);
    config.notice.pattern = None;
    let recording = arguments.replay.as_deref().map(load_replay).transpose()?;
    let end_s =
        recording.as_ref().and_then(|recording| recording.entries.last()).map(|entry| entry.message().arrival_s);
    let time_s = arguments.at.or(end_s).unwrap_or(0.0);

    let scenery = Scenery::from_config(&config)?;
    let gpu = Gpu::open(config.display.gpu.as_deref())?;
    let display = Display::offscreen(&gpu, &config.display)?;
    let mut world = World::new(&config, scenery.into(), display.size());
    if let Some(recording) = recording {
        Hosts::replay(&config, recording).catch_up(&mut world, time_s);
        let mut databases = DatabaseLoader::new(&config, false);
        databases.poll(&mut world, true);
        databases.hand_over(&mut world);
    }
    world.missing_eyepoint().inspect(|missing| log::warn!("{missing}"));
    let mut frame_builder = FrameBuilder::new(&gpu, &config, &world, &display)?;
    let pixels = frame_builder.draw_still(&world, &display, time_s)?;
    save(&arguments.out, &Picture { size: display.size(), pixels }.to_png()?)
}
