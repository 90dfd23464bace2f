//! The passes of the sky and the weather.

mod balls;
mod clouds;
mod heavens;
mod maps;
mod precipitation;
mod sheets;
mod sky;
mod veil;

pub use clouds::{CloudPass, CloudPictures};
pub use maps::{AirMaps, HazeTable};
pub use precipitation::PrecipitationPass;
pub use sky::SkyPass;
pub use veil::{VeilPass, describe_bank};
