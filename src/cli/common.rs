//! The arguments and helpers that several commands share.

use crate::{
    config::Config,
    runtime::{Failure, likely_socket},
};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::{
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
    sync::{Arc, atomic::AtomicBool},
};

#[derive(Clone, clap::Args)]
pub struct ConfigArguments {
    /// The configuration file
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Override one key, as in weather.wind_mps=12 or link.0.udp=127.0.0.1:8004
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    pub set: Vec<String>,
}

impl ConfigArguments {
    pub fn load(&self) -> Result<Config, Failure> {
        Ok(Config::load(self.config.as_deref(), &self.set)?)
    }
}

/// Which running process to ask.
#[derive(clap::Args)]
pub struct ProcessArguments {
    /// Its control socket
    #[arg(long, value_name = "PATH", conflicts_with = "config")]
    socket: Option<PathBuf>,
    /// Its configuration, if that sets control.socket
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl ProcessArguments {
    pub fn socket(self) -> Result<PathBuf, Failure> {
        let configured = Config::load(self.config.as_deref(), &[""; 0])?.control.socket;
        Ok(self.socket.or(configured).unwrap_or_else(likely_socket))
    }
}

pub fn save(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    std::fs::write(path, bytes).map_err(|error| Failure::writing(path, error))
}

/// Draws a progress bar if standard error is a terminal. A share of 1 erases it.
pub fn show_progress(share: f32, label: &str) {
    let bar =
        if share < 1.0 { format!("[{:<30}] {label}", "#".repeat((30.0 * share) as usize)) } else { String::new() };
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "\r\x1b[K{bar}");
    }
}

pub fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds)).ok_or("give seconds from 0 to 1e9")
}

/// A flag that SIGINT and SIGTERM set. A second signal ends the process at once, even within a frame that hangs.
pub fn stop_flag() -> io::Result<Arc<AtomicBool>> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, 1, Arc::clone(&stop))?;
        signal_hook::flag::register(signal, Arc::clone(&stop))?;
    }
    Ok(stop)
}
