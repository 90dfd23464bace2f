//! The water: waves by FFT, the coast's shelter, surf by the shallow-water equations, the water's colour, and the mesh
//! on which it is drawn. `docs/sea.md` and `docs/surf.md` have the equations.
//!
//! A position called `plane_m` is in metres on the `WavePlane`.

mod cascade;
mod coast;
mod conditions;
mod dam_break;
mod fft;
mod foam_noise;
pub mod grid;
mod gusts;
pub mod optics;
mod raster;
mod sea_surface;
mod shallow;
mod shelter;
mod ship_waves;
mod shore;
mod spectrum;
mod splashes;
mod surf;
#[cfg(test)]
mod surf_tests;
#[cfg(test)]
mod tests;
mod wave_maps;
mod wave_plane;
mod whitecaps;

pub use cascade::{CASCADES, TEXELS, WaveTile};
pub use coast::{CoastMaps, CoastRequest, GroundSampler, Seabed, Waterline};
pub use conditions::{
    MAX_TRAINS, RegularWave, SeaConditions, SeaState, Swell, WaveSystem, WaveTrain, wind_for_state_mps,
};
pub use dam_break::DamBreak;
pub use gusts::{GUST_TEXELS, GUST_TILE, gust_map};
pub use raster::Raster;
pub use sea_surface::SeaSurface;
pub use shelter::{SHELTER_TEXELS, Shelter};
pub use ship_waves::{ONSET_SPEED_MPS, STEM_LENGTHS, ShipWaves, WEDGE_TANGENT};
pub use shore::{SURF_TEXELS, Shore};
pub use spectrum::WindSea;
pub use splashes::SPRAY_LIFE_S;
pub use wave_maps::{SHAPE_CASCADES, SLOPE_RANGE, WAVE_MIP_LEVELS, WaveMaps};
pub use wave_plane::{LocalWavePlane, WavePlane};
pub use whitecaps::shown_share;

pub const GRAVITY_MPS2: f64 = 9.81;
