//! Tests of the built program, as its users run it. Every run has the Vulkan validation layer on, and fails if it speaks.

mod cameras;
mod content;
mod decode;
mod deferred;
mod errors;
mod hosts;
mod kms;
mod lights;
mod links;
mod other_software;
#[path = "../../src/reference_data.rs"]
mod reference_data;
mod screens;
mod sea_and_sky;
mod support;
mod water;
mod weather;
mod window;
