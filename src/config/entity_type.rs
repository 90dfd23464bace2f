//! The numbers and names of the entity types that every scenery has, unless it gives a number a model of its own.

pub const NONE: u16 = 0;
pub const CONTAINER_SHIP: u16 = 1;
pub const FERRY: u16 = 2;
pub const TANKER: u16 = 3;
pub const TUG: u16 = 4;
pub const FISHING_BOAT: u16 = 5;
pub const YACHT: u16 = 6;
pub const AIRLINER: u16 = 7;
pub const LIGHT_AIRCRAFT: u16 = 8;
pub const HELICOPTER: u16 = 9;
/// The types from here on are the stand-ins that offing chooses by itself. They keep clear of users' own numbers.
pub const FIRST_STAND_IN: u16 = 65_000;
pub const LORRY: u16 = FIRST_STAND_IN;
/// The aids to navigation that AIS reports take the numbers from here on.
pub const FIRST_AID: u16 = LORRY + 1;
/// The types that an instructor calls up are numbered high too, so that no host's own number comes to mean one of them.
pub const PILOT_BOAT: u16 = 65_100;
pub const LIFE_RAFT: u16 = 65_101;
pub const PERSON_IN_WATER: u16 = 65_102;
pub const SEARCHLIGHT: u16 = 65_103;
/// These have no model. Each is the source of an effect.
pub const FUNNEL_SMOKE: u16 = 65_110;
pub const FIRE: u16 = 65_111;
pub const ORANGE_SMOKE: u16 = 65_112;
pub const HAND_FLARE: u16 = 65_113;
pub const ROCKET_FLARE: u16 = 65_114;
pub const ROTOR_WASH: u16 = 65_115;
pub const EFFECTS: std::ops::RangeInclusive<u16> = FUNNEL_SMOKE..=ROTOR_WASH;

pub(super) const NAMES: [(&str, u16); 21] = [
    ("none", NONE),
    ("container-ship", CONTAINER_SHIP),
    ("ferry", FERRY),
    ("tanker", TANKER),
    ("tug", TUG),
    ("fishing-boat", FISHING_BOAT),
    ("yacht", YACHT),
    ("airliner", AIRLINER),
    ("light-aircraft", LIGHT_AIRCRAFT),
    ("helicopter", HELICOPTER),
    ("lorry", LORRY),
    ("pilot-boat", PILOT_BOAT),
    ("life-raft", LIFE_RAFT),
    ("person-in-water", PERSON_IN_WATER),
    ("searchlight", SEARCHLIGHT),
    ("funnel-smoke", FUNNEL_SMOKE),
    ("fire", FIRE),
    ("orange-smoke", ORANGE_SMOKE),
    ("hand-flare", HAND_FLARE),
    ("rocket-flare", ROCKET_FLARE),
    ("rotor-wash", ROTOR_WASH),
];
