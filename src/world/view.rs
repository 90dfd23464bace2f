//! This channel's view: what carries it, how it is mounted, and its frustum.

use super::{Refusal, ViewOffset, ViewShape, ViewTarget, entities::OWNSHIP};
use crate::{
    config,
    geo::{Attitude, Pose},
};
use glam::DVec3;

const DEFAULT_NEAR_M: f64 = 0.5;
const NARROWEST_DEG: f64 = 0.01;

#[derive(Clone, Copy, Default)]
struct Mount {
    offset_m: [f64; 3],
    angles_deg: [f64; 3],
}

impl Mount {
    fn carry(&self, pose: Pose) -> Pose {
        let [heading_deg, pitch_deg, roll_deg] = self.angles_deg;
        pose.child(DVec3::from(self.offset_m), Attitude { heading_deg, pitch_deg, roll_deg }.to_quat())
    }
}

pub(super) fn overwrite<const N: usize>(values: [f64; N], changes: [Option<f64>; N]) -> [f64; N] {
    std::array::from_fn(|index| changes[index].unwrap_or(values[index]))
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

#[derive(Clone)]
pub struct View {
    id: u16,
    group: u8,
    pub entity: u16,
    group_mount: Mount,
    host_mount: Mount,
    /// From the configuration. It comes last, so that screens round one eye point stay apart under one host view.
    channel_mount: Mount,
    edges_deg: [f64; 4],
    near_m: f64,
}

impl View {
    pub fn new(config: &config::View, width_over_height: f64) -> Self {
        let half_width_deg = config.fov_deg / 2.0;
        let half_height_deg = (half_width_deg.to_radians().tan() / width_over_height).atan().to_degrees();
        Self {
            id: config.id,
            group: 0,
            entity: OWNSHIP,
            group_mount: Mount::default(),
            host_mount: Mount::default(),
            channel_mount: Mount {
                offset_m: [0.0, 0.0, -config.eye_height_m],
                angles_deg: [config.yaw_deg, config.pitch_deg, config.roll_deg],
            },
            edges_deg: [-half_width_deg, half_width_deg, -half_height_deg, half_height_deg],
            near_m: DEFAULT_NEAR_M,
        }
    }

    /// Other channels hear the same host, so commands for their views are no error.
    pub fn obeys(&self, target: ViewTarget) -> bool {
        target == ViewTarget::View(self.id) || target == ViewTarget::Group(self.group)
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

    pub fn set_shape(&mut self, change: &ViewShape) -> Result<(), Refusal> {
        let edges_deg @ [left, right, bottom, top] = overwrite(self.edges_deg, change.edges_deg);
        if right - left < NARROWEST_DEG || top - bottom < NARROWEST_DEG {
            return Err(Refusal::InvertedView);
        }
        if change.group != self.group {
            (self.group, self.group_mount) = (change.group, Mount::default());
        }
        self.edges_deg = edges_deg;
        self.near_m = change.near_m.unwrap_or(self.near_m);
        Ok(())
    }

    pub fn eye_on(&self, carrier: Pose) -> Pose {
        self.channel_mount.carry(self.host_mount.carry(self.group_mount.carry(carrier)))
    }

    pub fn frustum(&self) -> Frustum {
        let [left, right, bottom, top] = self.edges_deg.map(|edge_deg| edge_deg.to_radians().tan());
        Frustum { left, right, bottom, top, near_m: self.near_m }
    }
}
