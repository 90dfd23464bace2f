//! `offing run`.

use super::{Settings, save};
use crate::{
    link::{Port, Recorder, Recording},
    runtime::{Failure, FrameLoop, Source, configure_logging},
    scenery::Scenery,
};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::{
    io,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    settings: Settings,
    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    frames: Option<u64>,
    /// Write all that the links receive to this file
    #[arg(long, value_name = "FILE", conflicts_with = "replay")]
    record: Option<PathBuf>,
    /// Play a recording instead of opening the links
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
    /// At the end, save the last frame
    #[arg(long, value_name = "FILE.png")]
    snapshot: Option<PathBuf>,
    /// At the end, save the status
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let config = arguments.settings.load()?;
    configure_logging(&config.log)?;
    [&arguments.snapshot, &arguments.report].into_iter().flatten().try_for_each(|path| check_folder_exists(path))?;
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&stop))?;
    }

    let scenery = Scenery::of(&config)?;
    // Ports first: a busy one should not cost an existing recording, or blank the screen.
    let links = if arguments.replay.is_some() { &[] } else { config.links.as_slice() };
    let ports = links.iter().map(Port::open).collect::<Result<_, _>>()?;
    let recorder = arguments.record.as_deref().map(Recorder::create).transpose()?;
    let source = match &arguments.replay {
        Some(path) => Source::Replay(Recording::load(path)?),
        None => Source::Ports(ports, recorder.as_ref()),
    };
    let mut frames = FrameLoop::start(&config, scenery, source)?;
    let drawn = loop {
        let last = stop.load(Relaxed) || frames.window_closed || arguments.frames == Some(frames.frames + 1);
        let outcome = frames.step(last && arguments.snapshot.is_some());
        if last || outcome.is_err() {
            break outcome;
        }
    };

    // Each is attempted whatever became of the others.
    let report = frames.finish();
    let reported = arguments.report.map_or(Ok(()), |path| save(&path, format!("{report:#}\n").as_bytes()));
    let snapshot = arguments.snapshot.filter(|_| drawn.is_ok());
    let pictured = snapshot.map_or(Ok(()), |path| save(&path, &frames.picture().to_png()?));
    drop(frames);
    let recorded = recorder.map_or(Ok(()), Recorder::finish);
    drawn.and(reported).and(pictured).and(recorded.map_err(Failure::from))
}

/// Better to hear of it now than at the end of a long run.
fn check_folder_exists(path: &Path) -> Result<(), Failure> {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() && !folder.is_dir() => {
            Err(Failure::writing(path, io::Error::other("its folder does not exist")))
        }
        _ => Ok(()),
    }
}
