//! The sea's worker, and the slower one behind it that surveys the coast.

mod walls;

use super::worker::Worker;
use crate::{
    config::SeaConfig,
    geo::Geodetic,
    scenery::Scenery,
    sea::{CoastMaps, CoastRequest, GroundSampler, SeaState, SeaSurface, Seabed, Shelter, Shore, Waterline, WavePlane},
    world::FrameConditions,
};
use std::sync::Arc;

/// The waves take lowland for ground this high, which no tide reaches.
const LOWLAND_AS_HEIGHT_M: f64 = 30.0;

impl Seabed for Scenery {
    fn ground_sampler(&self, place: Geodetic) -> Option<GroundSampler<'_>> {
        let ground_at = self.ground_near(place)?;
        Some(Box::new(move |offset_m| {
            ground_at(offset_m).map(|ground| if ground.is_lowland { LOWLAND_AS_HEIGHT_M } else { ground.height_m })
        }))
    }

    fn waterlines(&self, place: Geodetic, reach_m: f64) -> Vec<Waterline> {
        self.baked().map_or(Vec::new(), |baked| walls::waterlines(baked, place, reach_m))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct SeaRequest {
    pub state: SeaState,
    viewpoint: CoastRequest,
    /// Nothing is taken over from earlier frames, however long that takes.
    from_scratch: bool,
}

impl SeaRequest {
    pub fn new(conditions: &FrameConditions, wave_plane: &WavePlane, from_scratch: bool) -> Self {
        let position = conditions.eye.position();
        let local_plane = wave_plane.local_at(position);
        // It is rounded, because the wave plane turns a little with every metre sailed and a new direction costs time.
        let east_rad = (-local_plane.to_east_north.to_angle() * 1e3).round() / 1e3;
        let state = SeaState { time_s: conditions.time_s, conditions: conditions.sea, east_rad };
        Self {
            state,
            viewpoint: CoastRequest::new(
                *wave_plane,
                local_plane.origin_m,
                position.alt_m - conditions.sea.level_m,
                &state,
            ),
            from_scratch,
        }
    }
}

pub struct SeaSimulation {
    pub surface: SeaSurface,
    /// It takes the place of the old one as soon as the coast's worker is idle.
    pub next_scenery: Option<Arc<Scenery>>,
    coast: Worker<CoastRequest, CoastMaps>,
    shelter: Option<Arc<Shelter>>,
    shore: Option<Arc<Shore>>,
}

impl SeaSimulation {
    pub fn start(config: &SeaConfig, scenery: Arc<Scenery>) -> Worker<SeaRequest, Self> {
        Worker::new(
            Self {
                surface: SeaSurface::new(config),
                coast: Worker::in_background(CoastMaps::new(scenery), CoastMaps::update),
                next_scenery: None,
                shelter: None,
                shore: None,
            },
            Self::update,
        )
    }

    /// The processor time of the coast's worker since the last call.
    pub fn take_coast_cpu_ms(&self) -> f32 {
        self.coast.take_cpu_ms()
    }

    fn update(&mut self, request: SeaRequest) {
        if let Some(scenery) = self.next_scenery.take_if(|_| request.from_scratch || self.coast.is_idle()) {
            *self.coast.wait() = CoastMaps::new(scenery);
            self.coast.forget_request();
        }
        if request.from_scratch {
            self.coast.request(request.viewpoint);
        }
        if request.from_scratch || self.coast.is_idle() {
            let coast = self.coast.wait();
            self.shelter = coast.shelter.clone();
            self.shore = coast.shore.clone();
            self.coast.request(request.viewpoint);
        }
        self.surface.update(request.state, self.shelter.clone(), self.shore.clone(), request.from_scratch);
    }
}
