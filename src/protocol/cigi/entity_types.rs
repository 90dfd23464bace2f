//! Finds the model for a host's entity type: by the configuration's map, in the scenery, or else a substitute.

use super::{Version, dispatch::MessageContext, packets::EntityControl};
use crate::{
    config::entity_type::{HELICOPTER, NONE},
    world::{OWNSHIP, World},
};

// These are from the DIS enumerations, SISO-REF-010.
const PLATFORM_KIND: u8 = 1;
const LAND_DOMAIN: u8 = 1;
const AIR_DOMAIN: u8 = 2;
const SURFACE_DOMAIN: u8 = 3;
const HELICOPTER_CATEGORIES: std::ops::RangeInclusive<u8> = 20..=25;

/// `None` if the world is to choose a substitute. A type that it gives may have no model, and is then refused.
pub fn resolve(packet: &EntityControl, context: &MessageContext, world: &World) -> Option<u16> {
    let is_ownship = packet.entity_id == OWNSHIP;
    if packet.extended_entity_type == 1 {
        // A substitute for the ownship would stand round the eye.
        return mapped_dis_type(packet, world).or(is_ownship.then_some(NONE)).or_else(|| by_domain(packet, world));
    }
    let entity_type = world.cigi.entity_types.get(&packet.entity_type).copied().unwrap_or(packet.entity_type);
    let host_allows = context.version != Version::V4 || context.control.entity_type_substitution == 1;
    let may_substitute = world.cigi.uses_substitutes.unwrap_or(host_allows) && !is_ownship;
    (world.scenery.knows_type(entity_type) || !may_substitute).then_some(entity_type)
}

fn mapped_dis_type(packet: &EntityControl, world: &World) -> Option<u16> {
    world.cigi.entity_type_of_dis([
        packet.entity_kind.into(),
        packet.entity_domain.into(),
        packet.entity_type,
        packet.entity_category.into(),
        packet.entity_subcategory.into(),
        packet.entity_specific.into(),
        packet.entity_extra.into(),
    ])
}

/// Only a platform's domain says where it is itself. A munition's is that of its target.
fn by_domain(packet: &EntityControl, world: &World) -> Option<u16> {
    let substitutes = world.cigi.substitutes;
    match packet.entity_domain {
        _ if packet.entity_kind > PLATFORM_KIND => None,
        LAND_DOMAIN => Some(substitutes.land),
        AIR_DOMAIN if HELICOPTER_CATEGORIES.contains(&packet.entity_category) => Some(HELICOPTER),
        AIR_DOMAIN => Some(substitutes.air),
        SURFACE_DOMAIN => Some(substitutes.sea),
        _ => None,
    }
}
