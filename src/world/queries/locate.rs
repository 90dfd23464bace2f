//! Where entities, their parts and views are, for a host that asks; and what an entity's segments run into.

use super::line_of_sight::{Hit, SightLine};
use crate::{
    geo::{Attitude, Pose},
    scenery::Motion,
    scenery::baked::if_exact,
    world::{commands::ViewTarget, state::WorldState},
};
use glam::{Affine3A, DQuat, DVec3, Quat};

pub struct LocatedPose {
    pub pose: Pose,
    /// The pose of what carries it, if anything does.
    pub parent: Option<Pose>,
    /// For a moving part, its offset and attitude from its rest position.
    pub articulation: Option<(DVec3, Attitude)>,
}

impl WorldState<'_> {
    pub fn locate_entity(&self, id: u16) -> Option<LocatedPose> {
        let parent = self.world.entities.get(id)?.parent().and_then(|parent| self.pose(parent));
        Some(LocatedPose { pose: self.pose(id)?, parent, articulation: None })
    }

    pub fn locate_part(&self, entity: u16, part: u8) -> Option<LocatedPose> {
        let parent = self.pose(entity)?;
        let is_near = |centre_m: DVec3, radius_m: f64| centre_m.distance(parent.ecef_m) < radius_m;
        let instance =
            self.instances_where(false, false, Some(is_near)).find(|instance| instance.entity == Some(entity))?;
        let (pivot_m, part_to_model) =
            instance.parts(Affine3A::IDENTITY).find_map(|(candidate, part_to_model)| match candidate.motion {
                Motion::Jointed { id, pivot_m, .. } if id == part => Some((pivot_m, part_to_model)),
                _ => None,
            })?;
        // Half a turn about forward takes a model's axes to a host's.
        let flip = DQuat::from_xyzw(1.0, 0.0, 0.0, 0.0);
        let pose = parent.child(
            flip * part_to_model.transform_point3(pivot_m).as_dvec3(),
            flip * Quat::from_affine3a(&part_to_model).as_dquat() * flip,
        );
        let joint = instance.joints.iter().find(|joint| joint.id == part).copied().unwrap_or_default();
        let [heading_deg, pitch_deg, roll_deg] = joint.angles_deg.unwrap_or_default();
        Some(LocatedPose {
            pose,
            parent: Some(parent),
            articulation: Some((joint.offset_m.into(), Attitude { heading_deg, pitch_deg, roll_deg })),
        })
    }

    /// Leaves out this channel's own mount, since the host knows nothing of that.
    pub fn locate_view(&self, target: ViewTarget) -> Option<LocatedPose> {
        let view = self.world.settings.views.iter().find(|view| view.is_target(target))?;
        let parent = self.pose(view.entity)?;
        Some(LocatedPose {
            pose: view.host_pose(parent, matches!(target, ViewTarget::Group(_))),
            parent: Some(parent),
            articulation: None,
        })
    }

    /// The nearest hit of each collision segment that is tested, with the entity's id and the segment's.
    pub fn collisions(&self) -> impl Iterator<Item = (u16, u8, Hit)> {
        self.world.segments.iter().filter_map(|&(id, segment_id, segment)| {
            let entity = self.world.entities.get(id)?;
            let appearance = entity.update.appearance;
            if !(appearance.collides && appearance.active) {
                return None;
            }
            let pose = self.pose_of(entity);
            let [from_m, to_m] = segment.ends_m.map(|end_m| pose.child(end_m, DQuat::IDENTITY).ecef_m);
            let direction = (to_m - from_m).try_normalize()?;
            let range_m = 0.0..from_m.distance(to_m);
            let line = SightLine {
                from_m,
                direction,
                range_m,
                materials: segment.materials,
                min_alpha: 0,
                source_entity: Some(id),
            };
            Some((id, segment_id, *if_exact(|| self.hits(&line))?.first()?))
        })
    }
}
