//! The command line: one file for each command.

mod bench;
mod bench_drills;
mod check;
mod common;
mod decode;
mod demo_host;
mod import;
mod inspect;
mod manual;
mod probe;
mod qualify;
mod render;
mod run;
mod snapshot;
mod status;

use crate::runtime::{Failure, printable, start_logging};
use clap::{CommandFactory, Parser};
use std::{ffi::OsString, io::ErrorKind, process::ExitCode};

/// Image generator for cockpit and ship-bridge trainer displays.
#[derive(Parser)]
#[command(name = "offing", version)]
enum CommandLine {
    /// Draw what the hosts say, until stopped
    Run(run::Arguments),
    /// Draw one frame into a PNG, opening no link
    Render(render::Arguments),
    /// Check a configuration and its scenery; needs no GPU
    Check(check::Arguments),
    /// Ask the running process how it is doing
    Status(status::Arguments),
    /// Save the running process's next frame
    Snapshot(snapshot::Arguments),
    /// Show what a host sent, as JSON lines
    Decode(decode::Arguments),
    /// Describe a model, an elevation file or a scenery folder
    Inspect(inspect::Arguments),
    /// Make a scenery of charts, maps, elevation, imagery and runways
    Import(import::Arguments),
    /// List GPUs, displays and serial ports, and say what is missing; or write a report of the board
    Probe(probe::Arguments),
    /// Time the passes on fixed scenes
    Bench(bench::Arguments),
    /// Measure test scenes against the standards, and write a report
    Qualify(qualify::Arguments),
    /// Act as a CIGI host that sails a scripted voyage
    DemoHost(demo_host::Arguments),
    /// Write the manual pages and shell completions
    Manual(manual::Arguments),
}

/// Runs one `offing` command. `arguments` begin with the program's name.
///
/// The status is 0 for success, 2 for a bad configuration or usage, and 1 for anything else.
pub fn run_command_line(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let command = match CommandLine::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
        }
    };
    start_logging();
    let outcome = match command {
        CommandLine::Run(arguments) => run::run(arguments),
        CommandLine::Render(arguments) => render::run(arguments),
        CommandLine::Check(arguments) => check::run(arguments),
        CommandLine::Status(arguments) => status::run(arguments),
        CommandLine::Snapshot(arguments) => snapshot::run(arguments),
        CommandLine::Decode(arguments) => decode::run(arguments),
        CommandLine::Inspect(arguments) => inspect::run(arguments),
        CommandLine::Import(arguments) => import::run(arguments),
        CommandLine::Manual(arguments) => manual::run(arguments, CommandLine::command()),
        CommandLine::Probe(arguments) => probe::run(arguments),
        CommandLine::Bench(arguments) => bench::run(arguments),
        CommandLine::Qualify(arguments) => qualify::run(arguments),
        CommandLine::DemoHost(arguments) => demo_host::run(arguments),
    };
    match outcome.and_then(|()| check_validation()) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has seen enough, as `head` does.
        Err(Failure::Io(error)) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("offing: {}", printable(&failure.to_string()));
            ExitCode::from(if matches!(failure, Failure::Config(_)) { 2 } else { 1 })
        }
    }
}

fn check_validation() -> Result<(), Failure> {
    match crate::gpu::validation_errors() {
        0 => Ok(()),
        count => Err(Failure::Other(format!("the Vulkan validation layer complained {count} times"))),
    }
}
