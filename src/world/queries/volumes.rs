//! Which of the hosts' collision volumes overlap.

use crate::{
    geo::Pose,
    world::{
        commands::{CollisionVolume, VolumeShape},
        limits::MAX_VOLUMES,
        state::WorldState,
    },
};
use glam::{DMat3, DQuat, DVec3};

/// The id of an entity, and that of one of its volumes.
pub type VolumeId = (u16, u8);

/// A cuboid with a rounding. A sphere is a cuboid of no size, and a cuboid has no rounding.
#[derive(Clone, Copy)]
struct PlacedVolume {
    centre_m: DVec3,
    axes: DMat3,
    half_size_m: DVec3,
    radius_m: f64,
}

impl PlacedVolume {
    fn new(volume: &CollisionVolume, carrier: Pose) -> Self {
        let (rotation, half_size_m, radius_m) = match volume.shape {
            VolumeShape::Sphere { radius_m } => (DQuat::IDENTITY, DVec3::ZERO, radius_m),
            VolumeShape::Cuboid { size_m, attitude } => (attitude.to_quat(), 0.5 * size_m, 0.0),
        };
        let pose = carrier.child(volume.centre_m, rotation);
        Self { centre_m: pose.ecef_m, axes: DMat3::from_quat(pose.body_to_ecef), half_size_m, radius_m }
    }

    fn distance_m(&self, point_m: DVec3) -> f64 {
        ((self.axes.transpose() * (point_m - self.centre_m)).abs() - self.half_size_m).max(DVec3::ZERO).length()
    }

    fn overlaps(&self, other: &Self) -> bool {
        let radii_m = self.radius_m + other.radius_m;
        let apart_m = other.centre_m - self.centre_m;
        if apart_m.length() > radii_m + self.half_size_m.length() + other.half_size_m.length() {
            false
        } else if self.half_size_m == DVec3::ZERO {
            other.distance_m(self.centre_m) <= radii_m
        } else if other.half_size_m == DVec3::ZERO {
            self.distance_m(other.centre_m) <= radii_m
        } else {
            // Two cuboids are apart only if they are so along an edge of either, or across an edge of each.
            let [ours, theirs] = [self, other].map(|volume| [0, 1, 2].map(|axis| volume.axes.col(axis)));
            let across = ours.into_iter().flat_map(|our| theirs.map(|their| our.cross(their)));
            let reach_m = |volume: &Self, axis: DVec3| (volume.axes.transpose() * axis).abs().dot(volume.half_size_m);
            let separates = |axis: DVec3| apart_m.dot(axis).abs() > reach_m(self, axis) + reach_m(other, axis) + 1e-9;
            !ours.into_iter().chain(theirs).chain(across).any(separates)
        }
    }
}

impl WorldState<'_> {
    /// Calls `report` for each volume of an entity whose collisions are tested, and each other entity's that it meets.
    pub fn volume_collisions(&self, mut report: impl FnMut(VolumeId, VolumeId)) {
        let place = |(entity_id, id, volume): &(u16, u8, CollisionVolume)| {
            let entity = self.world.entities.get(*entity_id).filter(|entity| entity.update.appearance.active)?;
            Some((
                (*entity_id, *id),
                entity.update.appearance.collides,
                PlacedVolume::new(volume, self.pose_of(entity)),
            ))
        };
        let placed: heapless::Vec<_, MAX_VOLUMES> = self.world.volumes.iter().filter_map(place).collect();
        for (source_id, _, source) in placed.iter().filter(|(_, collides, _)| *collides) {
            for (other_id, ..) in placed.iter().filter(|(id, _, other)| id.0 != source_id.0 && source.overlaps(other)) {
                report(*source_id, *other_id);
            }
        }
    }
}
