//! The ships that AIS reports, as entities of their type and size that sail on between reports.

use super::{
    entity::{Entity, ModelFit},
    table::Entities,
};
use crate::{
    config::entity_type::{CONTAINER_SHIP, FERRY, FISHING_BOAT, TANKER, TUG, YACHT},
    geo::{Attitude, Geodetic, bearing_vector},
    scenery::{Scenery, lights::NavStatus},
    world::{
        commands::{Appearance, EntityUpdate, Placement, Rates, Refusal, Smoothing, TrafficReport},
        limits::MAX_ENTITIES,
        motion::{DeadReckoning, Kinematics},
    },
};
use glam::{DVec2, DVec3};

/// A target that is not heard for this long is dropped.
const MOVING_TIMEOUT_S: f64 = 380.0;
/// A ship that lies still reports only every three minutes, so it is kept for longer.
const STILL_TIMEOUT_S: f64 = 1080.0;
/// A reported turn is not extrapolated for longer than this.
const MAX_TURN_S: f64 = 15.0;
/// The bounds on the time over which an error of position is blended out.
const MIN_BLEND_S: f64 = 8.0;
const MAX_BLEND_S: f64 = 120.0;
/// Below this speed a ship's course is noise.
const MOVING_MPS: f64 = 0.25;

#[derive(Clone, Copy, Default)]
struct AisTarget {
    mmsi: u32,
    heard_s: f64,
    timeout_s: f64,
    ship_type: u8,
    extent_m: [f64; 4],
    /// Only class A sends a status.
    is_class_a: bool,
    is_turning: bool,
}

/// The entity of the target at index `i` has the id 65535 - `i`.
pub struct Traffic(Vec<Option<AisTarget>>);

impl AisTarget {
    /// Chooses a model by AIS's code for the type of ship, and by the length where that does not decide.
    fn entity_type(&self) -> u16 {
        match (self.ship_type, self.extent_m[0] + self.extent_m[1]) {
            (30, _) => FISHING_BOAT,
            (31..=33 | 50..=59, _) => TUG,
            (36 | 37, _) | (_, 1.0..16.0) => YACHT,
            (40..=49 | 60..=69, _) => FERRY,
            (80..=89, _) => TANKER,
            (70..=79, _) | (_, 60.0..) => CONTAINER_SHIP,
            (_, ..1.0) if !self.is_class_a => YACHT,
            _ => TUG,
        }
    }

    /// Gives `None` if the reported length is missing or absurd.
    fn fit(&self, scenery: &Scenery) -> Option<ModelFit> {
        let [bow_m, stern_m, port_m, starboard_m] = self.extent_m;
        let size_m = scenery.model_of(self.entity_type())?.bounds.size().as_dvec3();
        let along = Some((bow_m + stern_m) / size_m.x).filter(|along| (0.01..100.0).contains(along))?;
        let across = if port_m + starboard_m > 0.0 {
            ((port_m + starboard_m) / size_m.y).clamp(0.4 * along, 2.5 * along)
        } else {
            along
        };
        Some(ModelFit {
            scale: DVec3::new(along, across, along.min(across).max(0.7 * (along * across).sqrt())),
            offset_m: 0.5 * DVec3::new(bow_m - stern_m, port_m - starboard_m, 0.0),
        })
    }
}

/// Sets a ship sailing on from a reported position. With no heading it keeps its attitude, and with no course it stops.
fn sail_from(
    entity: &mut Entity,
    time_s: f64,
    position: Geodetic,
    heading_deg: Option<f64>,
    course_deg: Option<f64>,
    speed_mps: f64,
    turn_deg_per_s: f64,
) {
    let rotation = match heading_deg {
        Some(heading_deg) => Attitude { heading_deg, ..Attitude::default() }.to_quat(),
        None => entity.track.rotation_at(time_s),
    };
    let east_north_mps = course_deg.map_or(DVec2::ZERO, |course_deg| bearing_vector(course_deg) * speed_mps);
    let velocity = Rates {
        linear: rotation.inverse() * DVec3::new(east_north_mps.y, east_north_mps.x, 0.0),
        angular: DVec3::Z * turn_deg_per_s,
        is_local: true,
    };
    let reckoning = DeadReckoning {
        point_m: position.to_ecef(),
        height_m: 0.0,
        rotation,
        angles: None,
        is_attached: false,
        kinematics: Kinematics { velocity, ..Kinematics::default() },
        at_s: time_s,
    };
    // An error is made up more slowly than the ship sails, so that it never goes astern.
    let error_m = entity.track.point_at(time_s).distance(reckoning.point_m);
    let blend_s = MIN_BLEND_S.max(2.0 * error_m / speed_mps.max(1.0)).min(MAX_BLEND_S);
    entity.track.blend_to(reckoning, blend_s);
}

impl Traffic {
    pub fn new() -> Self {
        Self(vec![None; MAX_ENTITIES])
    }

    pub fn clear(&mut self) {
        self.0.fill(None);
    }

    pub fn apply(
        &mut self,
        time_s: f64,
        mmsi: u32,
        report: TrafficReport,
        entities: &mut Entities,
        scenery: &Scenery,
    ) -> Result<(), Refusal> {
        let id_of = |index: usize| u16::MAX - index as u16;
        let known = self.0.iter().position(|target| target.is_some_and(|target| target.mmsi == mmsi));
        let free = || (0..MAX_ENTITIES).find(|&index| self.0[index].is_none() && entities.get(id_of(index)).is_none());
        let index = known.or_else(free).ok_or(Refusal::TooManyTargets(mmsi))?;
        let id = id_of(index);
        let new_target = AisTarget { mmsi, heard_s: time_s, timeout_s: STILL_TIMEOUT_S, ..AisTarget::default() };
        let target = self.0[index].get_or_insert(new_target);
        match report {
            TrafficReport::Particulars { ship_type, extent_m } => {
                target.ship_type = ship_type;
                target.extent_m = extent_m;
            }
            TrafficReport::Position { position: place, course_deg, speed_mps, heading_deg, turn_deg_per_s, status } => {
                let is_moving = speed_mps > MOVING_MPS;
                let course_deg = course_deg.filter(|_| is_moving);
                let entity = entities.get_or_insert(&EntityUpdate {
                    id,
                    placement: Placement::Clamped { position: place, conforms: true },
                    attitude: Attitude::default(),
                    smoothing: Smoothing::Off,
                    appearance: Appearance::of_type(0),
                })?;
                sail_from(entity, time_s, place, heading_deg.or(course_deg), course_deg, speed_mps, turn_deg_per_s);
                // Pushing ahead or towing alongside (12) is shown as towing astern (11).
                entity.status =
                    status.and_then(|status| NavStatus::from_number(if status == 12 { 11 } else { status }));
                *target = AisTarget {
                    heard_s: time_s,
                    timeout_s: if is_moving { MOVING_TIMEOUT_S } else { STILL_TIMEOUT_S },
                    is_class_a: status.is_some(),
                    is_turning: turn_deg_per_s != 0.0,
                    ..*target
                };
            }
        }
        if let Ok(entity) = entities.get_mut(id) {
            entity.update.appearance.entity_type = target.entity_type();
            entity.fit = target.fit(scenery).unwrap_or(entity.fit);
        }
        Ok(())
    }

    /// Drops the targets that have gone silent, and ends the turns that have run their time.
    pub fn advance(&mut self, time_s: f64, entities: &mut Entities) {
        for (id, slot) in (0..=u16::MAX).rev().zip(&mut self.0) {
            if slot.take_if(|target| time_s > target.heard_s + target.timeout_s).is_some() {
                entities.remove(id);
            } else if let Some(target) =
                slot.as_mut().filter(|target| target.is_turning && time_s > target.heard_s + MAX_TURN_S)
            {
                target.is_turning = false;
                if let Ok(entity) = entities.get_mut(id) {
                    let turn_ends_s = target.heard_s + MAX_TURN_S;
                    entity
                        .track
                        .change_rates(turn_ends_s, false, |kinematics| kinematics.velocity.angular = DVec3::ZERO);
                }
            }
        }
    }
}
