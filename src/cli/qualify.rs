//! `offing qualify`: its arguments, what it prints, and the folder that it writes.

use super::common::{ConfigArguments, save, show_progress, stop_flag};
use crate::{
    config::ConfigError,
    qualify::{self, CHECKS, Channel, Check, CheckResult, Qualification, TimingOptions, Trainer},
    runtime::Failure,
};
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    sync::atomic::Ordering::Relaxed,
};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    settings: ConfigArguments,
    /// Where to write report.html, report.json and the pictures
    #[arg(long, value_name = "FOLDER", required_unless_present = "show")]
    out: Option<PathBuf>,
    /// Leave out the checks that apply only to the other kind
    #[arg(long, value_name = "KIND")]
    trainer: Option<Trainer>,
    /// Only these checks
    #[arg(long, value_name = "CHECK", value_delimiter = ',', value_parser = CHECKS.map(|check| check.name))]
    only: Vec<String>,
    /// Frames to time in each scene of the budgets
    #[arg(long, value_name = "N", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: u32,
    /// Hold the delay to this limit, such as offing's share of the simulator's [default: the standard's 150]
    #[arg(long, value_name = "MS", value_parser = clap::value_parser!(u32).range(1..=60_000))]
    max_delay_ms: Option<u32>,
    /// Measure nothing, but put a check's scene on the display until stopped
    #[arg(long, value_name = "CHECK", conflicts_with_all = ["out", "only", "trainer"], value_parser = CHECKS.map(|check| check.name))]
    show: Option<String>,
    /// Which of its scenes
    #[arg(long, value_name = "N", default_value_t = 1, requires = "show")]
    scene: usize,
}

impl Arguments {
    fn selects(&self, check: &Check) -> bool {
        let is_for_other_trainer = check.trainer.zip(self.trainer).is_some_and(|(own, wanted)| own != wanted);
        !is_for_other_trainer && (self.only.is_empty() || self.only.iter().any(|name| name == check.name))
    }
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let channel = Channel::new(arguments.settings.load()?)?;
    match CHECKS.iter().find(|check| arguments.show.as_deref() == Some(check.name)) {
        Some(check) => show(&channel, check, arguments.scene),
        None => measure(channel, arguments.out.as_deref().unwrap_or(Path::new(".")), &arguments),
    }
}

fn measure(channel: Channel, folder: &Path, arguments: &Arguments) -> Result<(), Failure> {
    prepare_folder(folder)?;
    // The timed checks miss frames on a slow box, which the report says better than the log.
    log::set_max_level(log::LevelFilter::Error);
    let timing = TimingOptions { frames: arguments.frames, max_delay_ms: arguments.max_delay_ms };
    let ConfigArguments { config, set } = &arguments.settings;
    let mut qualification = Qualification::new(channel, timing, config.as_deref(), set)?;

    // Errors in printing are ignored, so that a closed pipe neither costs the report nor hides the verdict.
    let mut out = io::stdout();
    if let Some(fault) = qualification.report.fault {
        let _ = writeln!(out, "This is a drill: offing is broken on purpose, by {}.", serde_json::json!(fault));
    }
    for (index, check) in CHECKS.into_iter().enumerate() {
        if !arguments.selects(check) || (check.name == qualify::CORRELATION.name && !qualification.has_chart()?) {
            qualification.report.not_run.push(check.name);
            continue;
        }
        show_progress(index as f32 / CHECKS.len() as f32, check.name);
        let result = qualification.run(check)?;
        show_progress(1.0, "");
        let _ = print_result(&mut out, result);
    }

    let report = &qualification.report;
    if report.checks.is_empty() {
        let complaint = "names no check for that kind of trainer, or only correlation, for a scenery with no marks";
        return Err(ConfigError::new("--only", complaint).into());
    }
    for (name, contents) in qualification.files()? {
        save(&folder.join(name), &contents)?;
    }
    let _ = writeln!(out, "The report is {}", folder.join(qualify::HTML_FILE).display());
    let failed: Vec<&str> = report.checks.iter().filter(|result| !result.passed).map(|result| result.name).collect();
    if failed.is_empty() {
        return Ok(());
    }
    Err(Failure::Other(format!("{} of {} checks failed: {}", failed.len(), report.checks.len(), failed.join(", "))))
}

/// Refuses a folder that holds a report, so that earlier evidence is never overwritten.
fn prepare_folder(folder: &Path) -> Result<(), Failure> {
    if folder.join(qualify::JSON_FILE).exists() {
        let complaint = "already holds a report; give another folder, or remove that one";
        return Err(ConfigError::new(folder.display(), complaint).into());
    }
    let can_write = || Ok(rustix::fs::access(folder, rustix::fs::Access::WRITE_OK)?);
    std::fs::create_dir_all(folder).and_then(|()| can_write()).map_err(|error| Failure::writing(folder, error))
}

fn print_result(out: &mut impl Write, result: &CheckResult) -> io::Result<()> {
    writeln!(out, "{}  {}", if result.passed { "pass" } else { "FAIL" }, result.title)?;
    for failed in result.findings.measurements.iter().filter(|measurement| !measurement.passed) {
        writeln!(out, "        {}: {}; required {}", failed.what, failed.measured_text(), failed.required_text())?;
    }
    result.advice.map_or(Ok(()), |advice| writeln!(out, "        {advice}"))
}

/// Scenes are numbered from 1.
fn show(channel: &Channel, check: &Check, number: usize) -> Result<(), Failure> {
    let scenes = (check.scenes)(channel.geometry);
    let stop = stop_flag()?;
    if scenes.is_empty() {
        return Err(ConfigError::new("--show", format!("{} has no scene to show", check.name)).into());
    }
    let Some(scene) = scenes.get(number.wrapping_sub(1)) else {
        let listed: String =
            (1..).zip(&scenes).map(|(number, scene)| format!(" {number}: {}", scene.caption)).collect();
        let complaint = format!("{} has {} scenes to show.{listed}", check.name, scenes.len());
        return Err(ConfigError::new("--scene", complaint).into());
    };
    let mut frame_loop = qualify::start_showing(channel, scene)?;
    writeln!(io::stdout(), "Scene {number} of {}: {} Stop it with Ctrl-C.", scenes.len(), scene.caption)?;
    while !stop.load(Relaxed) && !frame_loop.window_closed {
        frame_loop.step(false)?;
    }
    frame_loop.finish();
    Ok(())
}
