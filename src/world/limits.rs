//! The capacities of the world's tables.
//!
//! The frame thread does not allocate, so each table has a fixed size, and a command that overfills one is refused.

use crate::{air::MAX_LOCAL_LAYERS, sea::MAX_TRAINS};

/// The ownship is not counted.
pub const MAX_ENTITIES: usize = 1024;
pub const MAX_ATTACHMENT_DEPTH: usize = 8;
/// Collision segments, over all entities.
pub const MAX_SEGMENTS: usize = 64;
/// Collision volumes, over all entities.
pub const MAX_VOLUMES: usize = 128;
/// Effects that are on, over all entities.
pub const MAX_EFFECTS: usize = 32;
/// Those, and the ones that have ended but whose smoke is still in the air.
pub const MAX_PLUMES: usize = MAX_EFFECTS + 16;
pub const MAX_LINES: usize = 64;
pub const MAX_REGIONS: usize = 32;
/// Weather layers that are on. The remaining slots are kept for layers that are fading out.
pub const MAX_LAYERS: usize = MAX_LOCAL_LAYERS - 4;
/// Wave trains that are on. The remaining slots are kept for trains that are fading out.
pub const MAX_HOST_TRAINS: usize = MAX_TRAINS - 2;
