//! What a host can say of effects: smoke, fire, flares and rotor wash, and the lines between entities.

use crate::config::entity_type;

/// The order is that of their entity types and their component ids.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EffectKind {
    FunnelSmoke,
    Fire,
    OrangeSmoke,
    HandFlare,
    RocketFlare,
    RotorWash,
}

impl EffectKind {
    pub const NAMES: [(&str, Self); 6] = [
        ("funnel-smoke", Self::FunnelSmoke),
        ("fire", Self::Fire),
        ("orange-smoke", Self::OrangeSmoke),
        ("hand-flare", Self::HandFlare),
        ("rocket-flare", Self::RocketFlare),
        ("rotor-wash", Self::RotorWash),
    ];

    /// The kind that has `number`, where the first has `first`.
    pub fn numbered(number: u16, first: u16) -> Option<Self> {
        Self::NAMES.get(usize::from(number.checked_sub(first)?)).map(|named| named.1)
    }

    pub fn of_type(entity_type: u16) -> Option<Self> {
        Self::numbered(entity_type, *entity_type::EFFECTS.start())
    }
}

/// How an effect that is on is to run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EffectSetting {
    /// From 0 to 1.
    pub strength: f64,
    /// How long ago it began. Without it, an effect begins when the channel first hears of it.
    pub age_s: Option<f64>,
}

impl EffectSetting {
    pub const USUAL: Self = Self { strength: 0.5, age_s: None };
}

/// A rope or a wire from one entity's origin to another's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub to: u16,
    pub length_m: f64,
    pub diameter_m: f64,
}

impl Line {
    pub const USUAL_DIAMETER_M: f64 = 0.08;
}
