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

pub(super) const NAMES: [(&str, u16); 11] = [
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
];
