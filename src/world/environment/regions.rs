//! The regions that hosts have drawn, in which the weather and the surface may differ.

use crate::{
    geo::Geodetic,
    world::{
        commands::{Refusal, RegionId, RegionState},
        limits::MAX_REGIONS,
    },
};

#[derive(Clone, Default)]
pub struct Regions(heapless::Vec<(RegionId, RegionState), MAX_REGIONS>);

impl Regions {
    pub fn get(&self, id: RegionId) -> Option<&RegionState> {
        self.0.iter().find(|(known, _)| *known == id).map(|(_, state)| state)
    }

    pub fn ids(&self) -> impl Iterator<Item = RegionId> {
        self.0.iter().map(|(id, _)| *id)
    }

    /// Refuses a region that does not exist. `None` is the whole world, which always does.
    pub fn check(&self, id: Option<RegionId>) -> Result<(), Refusal> {
        match id {
            Some(id) if self.get(id).is_none() => Err(Refusal::NoSuchRegion(id)),
            _ => Ok(()),
        }
    }

    pub fn set(&mut self, id: RegionId, state: Option<RegionState>) -> Result<(), Refusal> {
        self.0.retain(|(known, _)| *known != id);
        state.map_or(Ok(()), |state| self.0.push((id, state)).map_err(|_| Refusal::TooManyRegions(id)))
    }

    /// The weight, from 0 to 1, that a region's settings have at a position. The whole world's always have 1.
    pub fn weight_at(&self, id: Option<RegionId>, position: Geodetic) -> f64 {
        id.map_or(1.0, |id| {
            self.get(id).filter(|state| state.active).map_or(0.0, |state| state.shape.weight_at(position))
        })
    }
}
