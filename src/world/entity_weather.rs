//! Weather and surface conditions that an entity carries. Each such entity has a region that moves with it.

use super::{
    World,
    commands::{LayerKey, Refusal, RegionId, RegionState, WeatherCommand, entity_of_region},
    entities::Entity,
    limits::MAX_REGIONS,
};
use crate::geo::Region;
use glam::DVec2;
use std::ops::Range;

/// The size of the weather that an entity without a model stands for, which is that of a shower's cloud.
const DEFAULT_RADIUS_M: f64 = 1000.0;
const DEFAULT_HEIGHTS_M: Range<f64> = -250.0..750.0;

impl World {
    /// The entity's outline, and the heights above sea level between which it lies.
    fn extent_of(&self, time_s: f64, entity: &Entity, border_m: f64) -> (RegionState, Range<f64>) {
        let appearance = entity.update.appearance;
        let pose = self.at(time_s).pose_of(entity);
        let model = self.scenery.model_of(appearance.entity_type).filter(|_| !appearance.is_substitute);
        let (half_size_m, corner_radius_m, heights_m) =
            match model.map(|model| model.bounds).filter(|bounds| !bounds.is_empty()) {
                Some(bounds) => {
                    let half_size_m = bounds.min.abs().max(bounds.max.abs()).truncate().as_dvec2();
                    (half_size_m, 0.0, bounds.min.z.into()..bounds.max.z.into())
                }
                None => (DVec2::splat(DEFAULT_RADIUS_M), DEFAULT_RADIUS_M, DEFAULT_HEIGHTS_M),
            };
        let centre = pose.position();
        let shape = Region { centre, half_size_m, corner_radius_m, bearing_deg: pose.attitude().heading_deg, border_m };
        let state = RegionState { shape, active: appearance.active, merges: true };
        (state, centre.alt_m + heights_m.start..centre.alt_m + heights_m.end)
    }

    /// Refuses a region that does not exist, unless it is an entity's, which is made now. For that one it gives the
    /// entity's heights. The border stays as it was unless one is given.
    pub(super) fn open_region(
        &mut self,
        time_s: f64,
        region: Option<RegionId>,
        border_m: Option<f64>,
    ) -> Result<Option<Range<f64>>, Refusal> {
        let regions = &self.settings.weather.regions;
        let Some((region, id)) = region.zip(region.and_then(entity_of_region)) else {
            return regions.check(region).map(|()| None);
        };
        let border_m = border_m.or(regions.get(region).map(|state| state.shape.border_m)).unwrap_or(0.0);
        let entity = self.entities.get(id).ok_or(Refusal::NoSuchEntity(id))?;
        let (state, heights_m) = self.extent_of(time_s, entity, border_m);
        self.settings.weather.regions.set(region, Some(state))?;
        let update = self.with_substitute(time_s, entity.update);
        self.entities.get_mut(id)?.update = update;
        Ok(Some(heights_m))
    }

    pub(super) fn apply_weather(&mut self, time_s: f64, mut command: WeatherCommand) -> Result<(), Refusal> {
        match &mut command {
            WeatherCommand::Layer { key: LayerKey { region, .. }, layer, .. } => {
                let heights_m = self.open_region(time_s, *region, layer.map(|layer| layer.transitions_m[0]))?;
                layer.iter_mut().zip(heights_m).for_each(|(layer, heights_m)| layer.fit_between(heights_m));
            }
            WeatherCommand::Ground { region, .. } => _ = self.open_region(time_s, *region, None)?,
            WeatherCommand::Region { id, state: None } => self.settings.seaway.remove_region(*id),
            _ => {}
        }
        self.settings.weather.apply(time_s, &command)
    }

    /// Moves each entity's region to where the entity is, or ends it with the entity.
    pub(super) fn carry_regions(&mut self, time_s: f64) {
        let carried = self.settings.weather.regions.ids().filter(|&region| entity_of_region(region).is_some());
        for region in carried.collect::<heapless::Vec<RegionId, MAX_REGIONS>>() {
            match self.open_region(time_s, Some(region), None) {
                Ok(Some(heights_m)) => self.settings.weather.fit_layers(region, heights_m),
                _ => _ = self.apply_weather(time_s, WeatherCommand::Region { id: region, state: None }),
            }
        }
    }
}
