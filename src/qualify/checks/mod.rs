//! The checks. Each lays out its scenes for the channel's view, and measures them against figures of its own.

mod angles;
mod check;
mod colreg;
mod common;
mod correlation;
mod crawl;
mod dam_break;
mod haze;
mod moving_lights;
mod occulting;
mod papi;
mod rhythms;
mod sharpness;
mod timing;
mod waves;

pub use check::{Check, Trainer};
pub use correlation::CORRELATION;

/// The checks of `offing probe`'s self-test. They are quick, judge the GPU's work, and do not depend on its speed.
pub const SELF_TEST: [&Check; 6] = [
    &angles::GEOMETRY,
    &angles::HORIZON,
    &sharpness::CONTRAST,
    &occulting::OCCULTING,
    &moving_lights::MOVING_LIGHTS,
    &haze::VISIBILITY,
];

pub const CHECKS: [&Check; 19] = [
    &angles::GEOMETRY,
    &angles::BEARINGS,
    &angles::HORIZON,
    &sharpness::RESOLUTION,
    &sharpness::POINT_SIZE,
    &sharpness::CONTRAST,
    &crawl::CRAWL,
    &occulting::OCCULTING,
    &haze::VISIBILITY,
    &haze::GROUND_SEGMENT,
    &papi::PAPI,
    &colreg::ARCS,
    &colreg::RANGES,
    &rhythms::RHYTHMS,
    &waves::WAVE_HEIGHT,
    &dam_break::DAM_BREAK,
    &timing::DELAY,
    &timing::BUDGETS,
    &CORRELATION,
];
