//! The world at one instant: the pose of each entity and view, and the weather and the sea at any place.

use super::{
    World, WorldSettings,
    commands::{CelestialSettings, MaritimeConditions, OWNSHIP, Placement, RegionId},
    entities::Entity,
    environment::WeatherState,
    limits::MAX_ATTACHMENT_DEPTH,
    surface::{FrameWaves, SupportSurface, SurfacePoint},
    view::ViewState,
};
use crate::{
    air::LocalWeather,
    config::StartConfig,
    geo::{Attitude, Geodetic, Pose},
    sea::SeaConditions,
};
use glam::{DQuat, DVec2, DVec3};

/// What a frame needs to know before its waves and sky are made.
#[derive(Clone, Copy, Debug)]
pub struct FrameConditions {
    /// The clock of waves and lights. Channels can share it, and the calendar does not move it.
    pub time_s: f64,
    pub unix_s: f64,
    /// The main view's eye.
    pub eye: Pose,
    /// The visibility at the eye's position and height.
    pub visibility_m: f64,
    pub wind_mps: f64,
    pub wind_from_deg: f64,
    pub sea: SeaConditions,
    pub celestial: CelestialSettings,
}

/// What is needed to turn a reading that is relative to the ownship into a true one.
#[derive(Clone, Copy)]
pub struct OwnMotion {
    pub position: Geodetic,
    pub heading_deg: f64,
    /// East and north.
    pub velocity_mps: DVec2,
}

/// The world as it is at `time_s`. Poses are computed when they are asked for.
#[derive(Clone, Copy)]
pub struct WorldState<'a> {
    pub world: &'a World,
    pub time_s: f64,
    pub surface: SupportSurface<'a>,
}

impl World {
    /// The state at `time_s`. Its sea is flat until it is given the waves of a frame.
    pub fn at(&self, time_s: f64) -> WorldState<'_> {
        WorldState {
            world: self,
            time_s,
            surface: SupportSurface {
                scenery: &self.scenery,
                level_m: self.settings.seaway.maritime(time_s, self.weight_at_ownship(time_s)).level_m,
                waves: None,
            },
        }
    }

    /// Each region's weight at the ownship. All the sea in view is drawn as it is there.
    fn weight_at_ownship(&self, time_s: f64) -> impl Fn(RegionId) -> f64 + Copy {
        move |region| {
            self.settings.weather.regions.weight_at(Some(region), self.entities.ownship().track.position_at(time_s))
        }
    }

    pub fn conditions(&self, time_s: f64) -> FrameConditions {
        self.at(time_s).conditions()
    }
}

impl<'a> WorldState<'a> {
    pub fn with_waves(self, waves: FrameWaves<'a>) -> Self {
        Self { surface: SupportSurface { waves: Some(waves), ..self.surface }, ..self }
    }

    /// `None` if there is no such entity.
    pub fn pose(&self, id: u16) -> Option<Pose> {
        self.world.entities.get(id).map(|entity| self.pose_of(entity))
    }

    pub fn own_motion(&self) -> OwnMotion {
        let ownship = self.world.entities.ownship();
        let pose = self.pose_of(ownship);
        let position = pose.position();
        let (_, velocity_mps) = ownship.track.point_m.value_and_rate_at(self.time_s);
        let velocity_mps = (position.enu_to_ecef().transpose() * velocity_mps).truncate();
        OwnMotion { position, heading_deg: pose.attitude().heading_deg, velocity_mps }
    }

    /// The land or the sea at a position, whichever is higher. The sea has the waves of ships, which nothing that is
    /// clamped rides on.
    pub fn surface_at(&self, position: Geodetic) -> SurfacePoint {
        let mut point = self.surface.under(position, 0.0, DVec2::ZERO);
        if point.is_water && self.surface.waves.is_some() {
            point.height_m += self.ship_waves_m(position);
        }
        point
    }

    pub fn weather_at(&self, position: Geodetic) -> LocalWeather {
        self.weather().at(self.time_s, self.shared_s(), position)
    }

    pub fn weather(&self) -> &'a WeatherState {
        &self.world.settings.weather
    }

    pub fn maritime_at(&self, position: Geodetic) -> MaritimeConditions {
        self.world
            .settings
            .seaway
            .maritime(self.time_s, |region| self.weather().regions.weight_at(Some(region), position))
    }

    /// The time on the clock that channels share.
    pub fn shared_s(&self) -> f64 {
        self.world.paused_at_s.unwrap_or(self.time_s + self.weather().clock_offset_s)
    }

    pub(super) fn pose_of(&self, entity: &Entity) -> Pose {
        self.pose_through_parents(entity, MAX_ATTACHMENT_DEPTH)
    }

    fn pose_through_parents(&self, entity: &Entity, depth_left: usize) -> Pose {
        let Self { world, time_s, .. } = *self;
        let mut rotation = entity.track.rotation_at(time_s);
        if entity.update.id == OWNSHIP
            && let Some(attitude) = world.instruments.attitude_at(time_s, || Attitude::from_quat(rotation))
        {
            rotation = attitude.to_quat();
        }
        match entity.update.placement {
            Placement::Free(_) => Pose::new(entity.track.position_at(time_s), rotation),
            Placement::Clamped { conforms, .. } => {
                let model = world.scenery.model_of(entity.update.appearance.entity_type);
                let size_m = model.map_or(DVec2::ZERO, |model| {
                    model.bounds.size().truncate().as_dvec2() * entity.fit.scale.truncate()
                });
                let position = entity.track.position_at(time_s);
                let below = self.surface.under(position, Attitude::from_quat(rotation).heading_deg, 0.5 * size_m);
                let up = if conforms { below.normal() } else { DVec3::Z };
                let tilt = DQuat::from_rotation_arc(DVec3::Z, DVec3::new(-up.y, -up.x, up.z));
                Pose::new(Geodetic { alt_m: position.alt_m + below.height_m, ..position }, tilt * rotation)
            }
            Placement::Attached { parent, .. } => match world.entities.get(parent).filter(|_| depth_left > 0) {
                Some(parent) => {
                    self.pose_through_parents(parent, depth_left - 1).child(entity.track.point_at(time_s), rotation)
                }
                // An ownship whose parent was removed, or a chain made too long by attaching its root.
                None => {
                    let StartConfig { lat_deg, lon_deg, alt_m, .. } = world.start;
                    Pose::new(Geodetic { lat_deg, lon_deg, alt_m }, rotation)
                }
            },
        }
    }

    pub fn view(&self, index: usize) -> ViewState {
        let view = &self.world.settings.views[index];
        let carrier = self.world.carrier_of(view);
        view.state_on(carrier, self.pose_of(carrier), &self.world.scenery)
    }

    pub fn conditions(&self) -> FrameConditions {
        let WorldSettings { weather, seaway, calendar, celestial, .. } = &self.world.settings;
        let time_s = self.time_s;
        let wind_mps = weather.wind_mps(time_s);
        let wind_from_deg = weather.wind_from_deg(time_s);
        let eye = self.view(0).eye;
        let position = eye.position();
        FrameConditions {
            time_s: self.shared_s(),
            unix_s: calendar.unix_s_at(time_s, position),
            eye,
            visibility_m: self.weather_at(position).visibility_at_m(position.alt_m),
            wind_mps,
            wind_from_deg,
            sea: seaway.conditions(time_s, wind_mps, wind_from_deg, self.world.weight_at_ownship(time_s)),
            celestial: *celestial,
        }
    }
}
