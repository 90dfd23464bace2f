//! The passes that draw the sky and the weather.

mod celestial;
mod cloud_images;
mod clouds;
mod maps;
mod metaballs;
mod precipitation;
mod sheets;
mod sky;
mod sky_moment;
mod veil;

pub use celestial::CelestialPipelines;
pub use cloud_images::cloud_range;
pub use maps::{AirMaps, HazeTable};
pub use precipitation::PrecipitationPass;
pub use sky::{SkyImages, SkyPasses};
pub use veil::{VeilPass, pack_fog_bank};
