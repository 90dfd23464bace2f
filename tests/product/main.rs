//! Tests of the built program, as its users run it. Every run has the Vulkan validation layer on, and fails if it speaks.

mod cameras;
mod content;
mod decode;
mod deferred;
mod errors;
mod kms;
mod lights;
mod links;
#[path = "../../src/reference_data.rs"]
mod reference_data;
mod sea_and_sky;
mod support;
mod water;
mod weather;
mod window;
