//! What a host can say of an entity: its place, appearance, rates and moving parts.

use crate::geo::{Attitude, Geodetic};
use glam::DVec3;

/// The entity id of the ownship.
pub const OWNSHIP: u16 = 0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placement {
    Free(Geodetic),
    /// The altitude is measured from the land or the sea below.
    Clamped {
        position: Geodetic,
        /// Whether pitch and roll are measured from that surface too.
        conforms: bool,
    },
    Attached {
        parent: u16,
        offset_m: DVec3,
    },
}

impl Placement {
    pub fn parent(self) -> Option<u16> {
        if let Self::Attached { parent, .. } = self { Some(parent) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Smoothing {
    Off,
    /// The host asked for it.
    On,
    /// The host did not ask. Its poses are smoothed while they come as a stream, and the last one is where it ends.
    Assumed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EntityUpdate {
    pub id: u16,
    pub placement: Placement,
    pub attitude: Attitude,
    pub smoothing: Smoothing,
    pub appearance: Appearance,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Appearance {
    /// Type 0 has no model.
    pub entity_type: u16,
    /// The host's type has no model, so the world chooses `entity_type` by where the entity is.
    pub is_substitute: bool,
    pub active: bool,
    pub alpha: u8,
    pub inherit_alpha: bool,
    /// Whether its collision segments are tested.
    pub collides: bool,
}

impl Appearance {
    pub const fn of_type(entity_type: u16) -> Self {
        Self { entity_type, is_substitute: false, active: true, alpha: u8::MAX, inherit_alpha: false, collides: false }
    }
}

/// A velocity or an acceleration, in metres and degrees, per second or per second squared.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rates {
    pub linear: DVec3,
    /// Roll, pitch, yaw.
    pub angular: DVec3,
    /// Whether the axes are the body's own. Otherwise they are its parent's, or north, east and down.
    pub is_local: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RateUpdate {
    Velocity(Rates),
    Acceleration(Rates),
    /// A ballistic path. A terminal speed of 0 means none.
    Trajectory {
        acceleration: Rates,
        retardation_mps2: f64,
        terminal_mps: f64,
    },
}

/// A line in an entity's axes that is tested against the world in every frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CollisionSegment {
    pub ends_m: [DVec3; 2],
    /// A mask of the materials that it can hit, as in `SightLine`.
    pub materials: u32,
}

/// A sphere or a cuboid in an entity's axes, which is tested against other entities' in every frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CollisionVolume {
    pub centre_m: DVec3,
    pub shape: VolumeShape,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VolumeShape {
    Sphere { radius_m: f64 },
    Cuboid { size_m: DVec3, attitude: Attitude },
}

/// A change to one of an entity's moving parts. `None` keeps the value in force.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct JointUpdate {
    pub entity: u16,
    pub id: u8,
    pub shown: bool,
    /// Forward, right, down.
    pub offset_m: [Option<f64>; 3],
    /// Yaw, pitch, roll.
    pub angles_deg: [Option<f64>; 3],
}

/// How a host wants an entity's animations, and its parts that spin by themselves, to run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playback {
    pub speed: f64,
    pub rewinds: bool,
    pub loops: bool,
    /// `None` is all of them, from a packet that hosts repeat in every frame.
    pub animation: Option<u16>,
}
