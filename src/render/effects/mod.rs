//! Draws the effects that instructors call up. Each file turns one sort of them into shapes. See `docs/effects.md`.

mod flames;
mod glows;
mod lines;
mod pass;
mod shapes;
mod smoke;
mod wash;

pub use pass::EffectsPass;
