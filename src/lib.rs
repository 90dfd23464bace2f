//! offing, an image generator for cockpit and ship-bridge trainer displays.
//!
//! Its interfaces are the command line, the configuration file and the wire protocols. The library offers
//! only the command line's entry point; `docs/architecture.md` tours the rest.

#![recursion_limit = "256"]

mod air;
mod bench;
mod cli;
mod config;
mod device_access;
mod display;
mod drill;
#[cfg(fuzzing)]
pub mod fuzzing;
mod geo;
mod gpu;
#[cfg(feature = "import")]
mod import;
mod link;
mod metar;
mod mips;
mod parallel;
mod probe;
mod protocol;
mod qualify;
mod random;
#[cfg(test)]
mod reference_data;
mod render;
mod replay;
mod runtime;
mod scenery;
mod sea;
mod world;

pub use cli::run_command_line;
