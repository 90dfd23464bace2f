//! Chooses a model for an entity whose type has none, by where the entity is.

use super::{
    World,
    commands::{Appearance, EntityUpdate, Placement, region_of_entity},
};
use crate::config::entity_type;

/// A ship's origin is never this far above the sea, nor a vehicle's above the ground.
const MIN_AIRBORNE_M: f64 = 15.0;

impl World {
    pub fn is_substituted(&self, id: u16) -> bool {
        self.entities.get(id).is_some_and(|entity| entity.update.appearance.is_substitute)
    }

    /// Fills in the type of a substitute, and leaves any other update as it is.
    pub(super) fn with_substitute(&self, time_s: f64, update: EntityUpdate) -> EntityUpdate {
        if !update.appearance.is_substitute {
            return update;
        }
        let entity_type = self.substitute_type(time_s, &update);
        EntityUpdate { appearance: Appearance { entity_type, ..update.appearance }, ..update }
    }

    fn substitute_type(&self, time_s: f64, update: &EntityUpdate) -> u16 {
        let substitutes = self.cigi.substitutes;
        let is_weather = self.settings.weather.regions.get(region_of_entity(update.id)).is_some();
        let (Placement::Free(position) | Placement::Clamped { position, .. }) = update.placement else {
            // What hosts attach is mostly smoke, trails and stores, which no vehicle resembles.
            return entity_type::NONE;
        };
        if is_weather {
            return entity_type::NONE;
        }
        // An aircraft stays one when it lands.
        let known = self.entities.get(update.id).map(|entity| entity.update.appearance);
        let has_flown = known.is_some_and(|known| known.is_substitute && known.entity_type == substitutes.air);
        let level_m = self.at(time_s).surface.level_m;
        let ground = self.scenery.ground_at(position).filter(|ground| ground.is_clear_of(level_m));
        let surface_m = if matches!(update.placement, Placement::Free(_)) {
            ground.map_or(level_m, |ground| ground.height_m)
        } else {
            0.0
        };
        match ground {
            _ if has_flown || position.alt_m - surface_m > MIN_AIRBORNE_M => substitutes.air,
            Some(ground) if !ground.is_water() => substitutes.land,
            _ => substitutes.sea,
        }
    }
}
