//! The frame loop and what surrounds it.
//!
//! Once it runs, the frame thread does not allocate, format text, touch a file or wait on a lock that slow
//! work holds. Other threads do those things for it.

mod control;
mod database_loader;
mod events;
mod frame_builder;
mod frame_loop;
mod governor;
mod gpu_clock;
mod graphics;
mod heap;
mod host_link;
mod hosts;
mod late_gpu;
mod logging;
mod message_tally;
mod monitor;
#[cfg(test)]
mod motion_tests;
mod overlay;
mod pacing;
mod poller;
mod present;
mod realtime;
mod reloader;
mod reply_writer;
mod scenery_cache;
mod sea_simulation;
mod snapshot;
mod statistics;
mod status;
#[cfg(test)]
mod tests;
mod watchdog;
mod worker;

pub use control::{Request, ask, likely_socket};
pub use database_loader::DatabaseLoader;
pub use frame_builder::{FrameBuilder, FrameRequest};
pub use frame_loop::{FrameLoop, HostSource};
pub use governor::Governor;
pub use heap::keep_freed_memory;
pub use hosts::Hosts;
pub use logging::{configure_logging, printable, start_logging};
pub use pacing::LoopClock;
pub use present::{drop_failed_fences, present};
pub use realtime::claim_real_time;
pub use reloader::Reloader;
pub use scenery_cache::SceneryCache;
pub use statistics::{Histogram, Percentiles, TimingSummary, Timings};

use crate::{config::ConfigError, display::DisplayError, gpu::GpuError, link::LinkError};
use std::{io, path::Path};

/// Why a command stopped. Each message says what to do where that is known.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error(transparent)]
    Gpu(#[from] GpuError),
    #[error(transparent)]
    Display(#[from] DisplayError),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("{0}")]
    Other(String),
}

impl Failure {
    pub fn writing(path: &Path, error: io::Error) -> Self {
        Self::Other(format!("cannot write {}: {error}", path.display()))
    }
}
