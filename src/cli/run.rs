//! `offing run`.

use super::common::{ConfigArguments, save, stop_flag};
use crate::{
    config::{Config, TestPattern},
    link::{Port, RecordingWriter},
    replay::load_replay,
    runtime::{Failure, FrameLoop, HostSource, Reloader, SceneryCache, claim_real_time, configure_logging},
    scenery::Scenery,
};
use std::{
    io,
    path::{Path, PathBuf},
    sync::{Arc, atomic::Ordering::Relaxed},
};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    settings: ConfigArguments,
    /// As the service runs: claim real-time priority, wait for the display, and show a bad configuration's error on it
    #[arg(long, conflicts_with = "replay")]
    appliance: bool,
    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    frames: Option<u64>,
    /// Write all that the links receive to this file
    #[arg(long, value_name = "FILE", conflicts_with = "replay")]
    record: Option<PathBuf>,
    /// Play a recording or a plain NMEA log instead of opening the links
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
    /// At the end, save the last frame
    #[arg(long, value_name = "FILE.png")]
    snapshot: Option<PathBuf>,
    /// At the end, save the status
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
}

fn load(settings: &ConfigArguments, sceneries: &SceneryCache) -> Result<(Config, Arc<Scenery>), Failure> {
    let config = settings.load()?;
    let scenery = sceneries.load(&config)?;
    Ok((config, scenery))
}

/// The smallest configuration that can show an error on whatever display there is.
fn load_fallback(settings: &ConfigArguments) -> Result<(Config, Scenery), Failure> {
    let mut config = Config::load(None, &["scenery.name=open-sea", "budget.quality=low", "display.rate_hz=10"])?;
    if let Ok(known) = settings.load().or_else(|_| Config::load(None, &settings.set)) {
        config.display = known.display;
        config.control = known.control;
    }
    // With a test pattern no view is prepared. The error is shown in the pattern's place.
    config.notice.pattern = Some(TestPattern::Identity);
    let scenery = Scenery::from_config(&config)?;
    Ok((config, scenery))
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    for path in [&arguments.snapshot, &arguments.report].into_iter().flatten() {
        check_folder_exists(path)?;
    }
    let stop = stop_flag()?;
    let settings = arguments.settings.clone();
    let sceneries = SceneryCache::default();
    let their_sceneries = sceneries.clone();
    let reloader = Reloader::start(move || load(&settings, &their_sceneries))?;

    let mut recorder = None;
    let started = load(&arguments.settings, &sceneries).and_then(|(config, scenery)| {
        configure_logging(&config.log);
        // Ports are opened first, so that a busy one neither overwrites a recording nor blanks the screen.
        let links = if arguments.replay.is_some() { &[] } else { config.links.as_slice() };
        let ports = links.iter().map(Port::open).collect::<Result<_, _>>()?;
        recorder = arguments.record.as_deref().map(RecordingWriter::create).transpose()?;
        let source = match &arguments.replay {
            Some(path) => HostSource::Replay(load_replay(path)?),
            None => HostSource::Ports(ports, recorder.as_ref()),
        };
        FrameLoop::start(&config, scenery, source, arguments.appliance)
    });
    let mut frame_loop = match started {
        Err(cause @ (Failure::Config(_) | Failure::Link(_))) if arguments.appliance => {
            let (config, scenery) = load_fallback(&arguments.settings)?;
            configure_logging(&config.log);
            let mut frame_loop = FrameLoop::start(&config, scenery, HostSource::Ports(Vec::new(), None), true)?;
            frame_loop.refuse_config(&cause, true);
            frame_loop
        }
        other => other?,
    };
    if arguments.appliance {
        claim_real_time();
    }
    let drawn = loop {
        let mut outcome = Ok(());
        match reloader.poll(frame_loop.is_showing_fault()) {
            Some(Ok((config, scenery))) => outcome = frame_loop.reload(config, scenery, recorder.as_ref()),
            Some(Err(cause)) => frame_loop.refuse_config(&cause, frame_loop.is_showing_fault()),
            None => {}
        }
        let is_last = stop.load(Relaxed) || frame_loop.window_closed || arguments.frames == Some(frame_loop.frames + 1);
        let outcome = outcome.and_then(|()| frame_loop.step(is_last && arguments.snapshot.is_some()));
        if is_last || outcome.is_err() {
            break outcome;
        }
    };

    // Each file is written even if drawing or another file failed.
    let report = frame_loop.finish();
    let report_saved = arguments.report.map_or(Ok(()), |path| save(&path, format!("{report:#}\n").as_bytes()));
    let snapshot = arguments.snapshot.zip(frame_loop.picture()).filter(|_| drawn.is_ok());
    let snapshot_saved = snapshot.map_or(Ok(()), |(path, picture)| save(&path, &picture.to_png()?));
    drop(frame_loop);
    let recording_saved = recorder.map_or(Ok(()), RecordingWriter::finish);
    drawn.and(report_saved).and(snapshot_saved).and(recording_saved.map_err(Failure::from))
}

/// Finds a mistyped path at the start, and not at the end of a long run.
fn check_folder_exists(path: &Path) -> Result<(), Failure> {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() && !folder.is_dir() => {
            Err(Failure::writing(path, io::Error::other("its folder does not exist")))
        }
        _ => Ok(()),
    }
}
