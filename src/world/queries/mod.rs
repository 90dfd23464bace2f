//! What is read from a `WorldState`: the models to draw, and the lines of sight, positions and collisions that hosts
//! ask for.
//!
//! The renderer and the answers share one list of model instances, so that a host is told of what is drawn.

mod articulation;
mod instances;
mod line_of_sight;
mod locate;
mod town_glows;
mod volumes;

pub use instances::ModelInstance;
pub use line_of_sight::{Hit, HitMaterial, MAX_HITS, SightLine};
