//! The moving things: the ownship, the entities that hosts create, and the traffic that AIS and radar report.
//!
//! `Entities` holds them all. `Instruments` and `Traffic` turn navigation reports into the motion of entities in it.

mod animation;
mod entity;
mod instruments;
mod table;
mod target;
mod traffic;
mod trail;

pub use animation::AnimationClock;
pub use entity::{Entity, JointPose};
pub use instruments::Instruments;
pub use table::Entities;
pub use traffic::Traffic;
pub use trail::{Trail, TrailPoint};
