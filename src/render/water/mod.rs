//! The passes that exist only for water, and so count against its budget. `passes.rs` puts them in order.

mod backdrop;
mod grid;
mod maps;
mod passes;
mod reflection;
mod ship_waves;
mod sky_mirror;
mod spray;
mod spray_sources;
mod surface;
mod trains;
mod uniforms;
mod wakes;

pub use backdrop::Backdrop;
pub use maps::WaterMaps;
pub use passes::{WaterInputs, WaterPasses};
pub use sky_mirror::SkyMirrorPass;
pub use surface::SeaExtent;
pub use uniforms::{hidden_variance, tile_mapping};
