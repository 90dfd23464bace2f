//! The effects that instructors call up: smoke, fire, flares, rotor wash and lines. See `docs/effects.md`.
//!
//! Nothing here is simulated step by step. The world keeps when each effect began and where its source has been, and
//! all that is drawn is a function of that and of the shared clock.

mod line;
mod path;
mod plume;
mod table;
#[cfg(test)]
mod tests;

pub use line::HangingLine;
pub use plume::Plume;
pub use table::Effects;
