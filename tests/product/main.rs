//! Tests of the built program, as its users run it. Every run has the Vulkan validation layer on, and fails if the
//! layer reports anything.
//!
//! A test that is slow, or needs more than a build, says so in its `#[ignore]`. `tools/test` reads those reasons and
//! provides what is needed; `tools/lib/tests.sh` has the ones that it knows.

mod appliance;
mod board_displays;
mod board_drivers;
mod cameras;
mod content;
mod craft;
mod decode;
mod deferred;
mod effects;
mod endurance;
mod errors;
mod field;
mod hosts;
mod import;
mod kms;
mod lights;
mod links;
mod materials;
mod other_software;
mod probe;
mod qualify;
mod recovery;
#[path = "../../src/reference_data.rs"]
mod reference_data;
mod screens;
mod sea_and_sky;
mod second_driver;
mod serial_ports;
mod start;
mod support;
mod tcp;
mod technician;
mod terrain;
mod water;
mod weather;
mod window;
