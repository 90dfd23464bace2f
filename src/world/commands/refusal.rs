//! What becomes of a command, and why the world may refuse it. The messages reach the log, the status and the host.

use super::{environment::RegionId, navigation::TargetId};
use crate::world::limits::{
    MAX_EFFECTS, MAX_ENTITIES, MAX_HOST_TRAINS, MAX_LAYERS, MAX_LINES, MAX_REGIONS, MAX_SEGMENTS, MAX_VOLUMES,
};
use std::fmt;

/// What became of input that was not refused.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    Used,
    /// It holds the reason, as a technician reads it.
    Ignored(&'static str),
}

/// The limits of a value, both of which are allowed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits(pub f64, pub f64);

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self(min, f64::MAX) => write!(f, "at least {min}"),
            Self(min, max) => write!(f, "from {min} to {max}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("{quantity} {} is impossible; it must be {limits}", Shortened(*value))]
    Impossible { quantity: &'static str, value: f64, limits: Limits },
    #[error("entity {0} does not exist")]
    NoSuchEntity(u16),
    #[error(
        "entity type {0} has no model; the scenery's [[entity]] tables, or for CIGI [[cigi.entity]], can give it one"
    )]
    NoSuchType(u16),
    #[error("entity {0} cannot be attached there: it would make a loop or a chain of more than 8")]
    BadAttachment(u16),
    #[error("entity {0} is past the limit of {limit} entities", limit = MAX_ENTITIES)]
    TooManyEntities(u16),
    #[error("wave {0} is past the limit of {limit} wave trains", limit = MAX_HOST_TRAINS)]
    TooManyTrains(u8),
    #[error("{0} is past the limit of {limit} targets", limit = MAX_ENTITIES)]
    TooManyTargets(TargetId),
    #[error("a collision segment is past the limit of {}", MAX_SEGMENTS)]
    TooManySegments,
    #[error("a collision volume is past the limit of {}", MAX_VOLUMES)]
    TooManyVolumes,
    #[error("the effect of entity {0} is past the limit of {limit} effects", limit = MAX_EFFECTS)]
    TooManyEffects(u16),
    #[error("the line of entity {0} is past the limit of {limit} lines", limit = MAX_LINES)]
    TooManyLines(u16),
    #[error("the line of entity {0} must lead to another entity")]
    LineToItself(u16),
    #[error("region {0} does not exist")]
    NoSuchRegion(RegionId),
    #[error("region {0} is past the limit of {limit} regions", limit = MAX_REGIONS)]
    TooManyRegions(RegionId),
    #[error("layer {0} is past the limit of {limit} weather layers", limit = MAX_LAYERS)]
    TooManyLayers(u16),
    #[error("a surface condition is past the limit of {0}")]
    TooManyConditions(usize),
    #[error("the view's left edge must lie left of its right edge, and its bottom below its top")]
    InvertedView,
}

/// Shows a wild number, as bytes in the wrong order give, with an exponent instead of hundreds of digits.
struct Shortened(f64);

impl fmt::Display for Shortened {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_wild = self.0 != 0.0 && !(1e-6..1e12).contains(&self.0.abs());
        if is_wild { write!(f, "{:.3e}", self.0) } else { self.0.fmt(f) }
    }
}
