//! One of this channel's views: what carries it, how it is mounted, its frustum and its sensor.

use super::{
    World,
    commands::{Refusal, ViewOffset, ViewSetting, ViewShape, ViewTarget, overwrite},
    entities::Entity,
};
use crate::{
    config::{Eyepoint, Sensor, ViewConfig},
    geo::{Attitude, Pose},
    scenery::Scenery,
};
use glam::{DQuat, DVec3};
use std::fmt;

const DEFAULT_NEAR_M: f64 = 0.5;
const MIN_FIELD_OF_VIEW_DEG: f64 = 0.01;

/// An offset (forward, right, down) and a rotation (yaw, pitch, roll) from whatever carries it.
#[derive(Clone, Copy, Default)]
struct Mount {
    offset_m: [f64; 3],
    angles_deg: [f64; 3],
}

impl Mount {
    fn mounted_on(&self, pose: Pose) -> Pose {
        let [heading_deg, pitch_deg, roll_deg] = self.angles_deg;
        pose.child(DVec3::from(self.offset_m), Attitude { heading_deg, pitch_deg, roll_deg }.to_quat())
    }
}

/// The edges as tangents of their angles from the axis; right and up are positive.
#[derive(Clone, Copy, Debug)]
pub struct Frustum {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub top: f64,
    pub near_m: f64,
}

/// A view at one instant.
#[derive(Clone, Copy, Debug)]
pub struct ViewState {
    pub eye: Pose,
    pub frustum: Frustum,
    pub effects: ViewEffects,
}

/// What is done with a view's picture.
#[derive(Clone, Copy, Debug)]
pub struct ViewEffects {
    pub shown: bool,
    /// The view with the highest value is drawn on top.
    pub z_order: u32,
    pub mirrored: [bool; 2],
    pub binoculars: bool,
    pub sensor: Sensor,
}

#[derive(Clone)]
pub struct View {
    id: u16,
    group: u8,
    sensor_id: u16,
    pub entity: u16,
    eyepoint: Option<Eyepoint>,
    group_mount: Mount,
    host_mount: Mount,
    /// The configured mount. It is applied last, so that screens round one eye point stay apart under one host view.
    channel_mount: Mount,
    edges_deg: [f64; 4],
    near_m: f64,
    pub effects: ViewEffects,
}

impl View {
    pub fn new(config: &ViewConfig, display_size: [u32; 2]) -> Self {
        let [[left, top], [right, bottom]] = config.corners(display_size);
        let half_width_deg = config.fov_deg / 2.0;
        let half_height_deg =
            (half_width_deg.to_radians().tan() * f64::from(bottom - top) / f64::from(right - left)).atan().to_degrees();
        let ViewConfig { id, group, entity, offset_m, angles_deg, mirrored, binoculars, shown, sensor, .. } = *config;
        Self {
            id,
            group,
            sensor_id: id,
            entity,
            eyepoint: config.eyepoint,
            group_mount: Mount::default(),
            host_mount: Mount::default(),
            channel_mount: Mount { offset_m, angles_deg },
            edges_deg: config.edges_deg.unwrap_or([-half_width_deg, half_width_deg, -half_height_deg, half_height_deg]),
            near_m: DEFAULT_NEAR_M,
            effects: ViewEffects { shown, z_order: 0, mirrored, binoculars, sensor },
        }
    }

    /// Other channels hear the same host, so commands for their views are no error.
    pub fn is_target(&self, target: ViewTarget) -> bool {
        [ViewTarget::View(self.id), ViewTarget::Group(self.group), ViewTarget::Sensor(self.sensor_id)].contains(&target)
    }

    pub fn adjust(&mut self, setting: ViewSetting) {
        let sensor = &mut self.effects.sensor;
        match setting {
            ViewSetting::SensorParameter(parameter, value) => sensor[parameter] = value,
            ViewSetting::Tone(tone) => sensor.tone = tone,
            ViewSetting::Inverted(inverted) => sensor.inverted = inverted,
            ViewSetting::SensorOn(is_on) => sensor.is_on = is_on,
            ViewSetting::SensorId(id) => self.sensor_id = id,
            ViewSetting::Shown(shown) => self.effects.shown = shown,
            ViewSetting::Binoculars(binoculars) => self.effects.binoculars = binoculars,
            ViewSetting::FieldOfView(width_deg) => {
                let [left, right, ..] = self.edges_deg.map(|edge_deg| edge_deg.to_radians().tan());
                let zoom = 2.0 * (0.5 * width_deg).to_radians().tan() / (right - left);
                self.edges_deg =
                    self.edges_deg.map(|edge_deg| (zoom * edge_deg.to_radians().tan()).atan().to_degrees());
            }
        }
    }

    pub fn set_offset(&mut self, change: &ViewOffset) {
        let for_group = matches!(change.target, ViewTarget::Group(_));
        if for_group || self.group == 0 {
            self.entity = change.entity;
        }
        let mount = if for_group { &mut self.group_mount } else { &mut self.host_mount };
        mount.offset_m = overwrite(mount.offset_m, change.offset_m);
        mount.angles_deg = overwrite(mount.angles_deg, change.angles_deg);
    }

    pub fn set_shape(&mut self, change: &ViewShape, top_z_order: u32) -> Result<(), Refusal> {
        let edges_deg @ [left, right, bottom, top] = overwrite(self.edges_deg, change.edges_deg);
        if right - left < MIN_FIELD_OF_VIEW_DEG || top - bottom < MIN_FIELD_OF_VIEW_DEG {
            return Err(Refusal::InvertedView);
        }
        if change.group != self.group {
            self.group = change.group;
            self.group_mount = Mount::default();
        }
        self.edges_deg = edges_deg;
        self.effects.mirrored = change.mirrored;
        if change.to_top {
            self.effects.z_order = top_z_order.saturating_add(1);
        }
        self.near_m = change.near_m.unwrap_or(self.near_m);
        Ok(())
    }

    /// The pose of the view, or of its group, as the host knows it: without this channel's own mount.
    pub fn host_pose(&self, carrier: Pose, only_group: bool) -> Pose {
        let group = self.group_mount.mounted_on(carrier);
        if only_group { group } else { self.host_mount.mounted_on(group) }
    }

    /// Its eyepoint on an entity: forward, right and down. For want of a wing it is the bridge, and for want of that the
    /// reference point.
    fn eyepoint_m(&self, entity: &Entity, scenery: &Scenery) -> Option<DVec3> {
        let eyepoints = scenery.model_of(entity.update.appearance.entity_type)?.eyepoints;
        let model_m = eyepoints.get(self.eyepoint?).or(eyepoints.main_m)?;
        Some((model_m.as_dvec3() * entity.fit.scale + entity.fit.offset_m) * DVec3::new(1.0, -1.0, -1.0))
    }

    /// `pose` is that of `entity`, which carries it.
    pub fn state_on(&self, entity: &Entity, pose: Pose, scenery: &Scenery) -> ViewState {
        let carrier = self.eyepoint_m(entity, scenery).map_or(pose, |offset_m| pose.child(offset_m, DQuat::IDENTITY));
        let [left, right, bottom, top] = self.edges_deg.map(|edge_deg| edge_deg.to_radians().tan());
        ViewState {
            eye: self.channel_mount.mounted_on(self.host_pose(carrier, false)),
            frustum: Frustum { left, right, bottom, top, near_m: self.near_m },
            effects: self.effects,
        }
    }
}

/// A view asks for an eyepoint that its entity's type does not have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MissingEyepoint {
    view: u16,
    entity_type: u16,
    eyepoint: Eyepoint,
    has_main: bool,
}

impl fmt::Display for MissingEyepoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { view, entity_type, eyepoint, has_main } = *self;
        let wanted = match eyepoint {
            Eyepoint::Main => "bridge or cockpit",
            Eyepoint::PortWing => "port wing",
            Eyepoint::StarboardWing => "starboard wing",
        };
        let instead = if has_main { "its bridge or cockpit" } else { "its reference point" };
        write!(f, "view {view}: entity type {entity_type} has no {wanted} for `eyepoint`, so the eye is at {instead}")
    }
}

impl World {
    /// A view whose entity is not there looks from the ownship.
    pub(super) fn carrier_of(&self, view: &View) -> &Entity {
        self.entities.get(view.entity).unwrap_or(self.entities.ownship())
    }

    /// Tells of the first view that cannot have its eyepoint.
    pub fn missing_eyepoint(&self) -> Option<MissingEyepoint> {
        self.settings.views.iter().find_map(|view| {
            let eyepoint = view.eyepoint?;
            let entity_type = self.carrier_of(view).update.appearance.entity_type;
            let eyepoints = self.scenery.model_of(entity_type).map(|model| model.eyepoints).unwrap_or_default();
            let has_main = eyepoints.main_m.is_some();
            eyepoints.get(eyepoint).is_none().then_some(MissingEyepoint {
                view: view.id,
                entity_type,
                eyepoint,
                has_main,
            })
        })
    }
}
