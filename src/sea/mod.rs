//! The open sea: a wind-wave spectrum, turned into height and slope maps by FFT, and the grid that wears them.
//! `docs/sea.md` has the equations.

mod cascade;
mod chart;
mod fft;
pub mod grid;
mod gusts;
mod spectrum;
mod surface;
#[cfg(test)]
mod tests;

pub use cascade::{CASCADES, TEXELS};
pub use chart::{Chart, Patch};
pub use gusts::{GUST_TEXELS, GUST_TILE, gust_map};
pub use spectrum::WindSea;
pub use surface::{SHAPE_CASCADES, SLOPE_RANGE, SeaState, Surface};

const GRAVITY_MPS2: f64 = 9.81;
