//! One target of AIS or radar: which model shows it, how it moves between reports, and how long it is kept.

use super::entity::{Entity, ModelFit};
use crate::{
    config::entity_type::{CONTAINER_SHIP, FERRY, FISHING_BOAT, HELICOPTER, LIGHT_AIRCRAFT, TANKER, TUG, YACHT},
    geo::{Attitude, bearing_vector},
    scenery::{AidModel, Buoy, Scenery, lights::NavStatus},
    world::{
        commands::{Placement, Rates, TargetFix, TargetId, TargetKind},
        motion::{DeadReckoning, Kinematics},
    },
};
use glam::{DVec2, DVec3};

/// A ship that is not heard for this long is dropped.
const MOVING_TIMEOUT_S: f64 = 380.0;
/// A ship that lies still reports only every three minutes, as an aid does, so it is kept for longer.
const STILL_TIMEOUT_S: f64 = 1080.0;
/// Aircraft and radars report every few seconds.
const FREQUENT_TIMEOUT_S: f64 = 60.0;
/// A reported turn is not extrapolated for longer than this.
const MAX_TURN_S: f64 = 15.0;
/// The bounds on the time over which an error of position is blended out.
const MIN_BLEND_S: f64 = 8.0;
const MAX_BLEND_S: f64 = 120.0;
/// Below this speed a ship's course is noise.
const MOVING_MPS: f64 = 0.25;
/// No rescue helicopter flies faster.
const MAX_HELICOPTER_MPS: f64 = 90.0;

#[derive(Clone, Copy)]
pub struct Target {
    pub id: TargetId,
    /// `None` until it has given a position.
    kind: Option<TargetKind>,
    heard_s: f64,
    timeout_s: f64,
    pub ship_type: u8,
    pub extent_m: [f64; 4],
    /// Only class A sends a status.
    is_class_a: bool,
    is_turning: bool,
    top_speed_mps: f64,
}

/// The codes are those of ITU-R M.1371, table 74. A preferred-channel mark is shown as the lateral mark of its side.
pub fn aid_model(code: u8) -> AidModel {
    use Buoy::*;
    let marks = [North, East, South, West, Port, Starboard, Port, Starboard, IsolatedDanger, SafeWater, Special];
    match usize::from(code) {
        2 | 3 | 5..=8 => AidModel::Tower,
        code @ 9..=19 => AidModel::Beacon(marks[code - 9]),
        code @ 20..=30 => AidModel::Buoy(marks[code - 20]),
        _ => AidModel::Buoy(Special),
    }
}

/// A fixed aid stands on the ground, or in the water at the mean level.
pub fn placement_of(fix: &mut TargetFix, scenery: &Scenery) -> Placement {
    match fix.kind {
        TargetKind::Aircraft => Placement::Free(fix.position),
        TargetKind::Aid(code) if !matches!(aid_model(code), AidModel::Buoy(_)) => {
            fix.position.alt_m = scenery.footing_m(fix.position);
            Placement::Free(fix.position)
        }
        _ => Placement::Clamped { position: fix.position, conforms: true },
    }
}

impl Target {
    pub fn new(id: TargetId, time_s: f64) -> Self {
        Self {
            id,
            kind: None,
            heard_s: time_s,
            timeout_s: STILL_TIMEOUT_S,
            ship_type: 0,
            extent_m: [0.0; 4],
            is_class_a: false,
            is_turning: false,
            top_speed_mps: 0.0,
        }
    }

    pub fn has_exact_position(&self) -> bool {
        self.kind == Some(TargetKind::Ship)
    }

    pub fn has_timed_out(&self, time_s: f64) -> bool {
        time_s > self.heard_s + self.timeout_s
    }

    /// Ends a turn that has run its time, and gives the moment at which it ended.
    pub fn take_end_of_turn_s(&mut self, time_s: f64) -> Option<f64> {
        let end_s = self.heard_s + MAX_TURN_S;
        (time_s > end_s && std::mem::take(&mut self.is_turning)).then_some(end_s)
    }

    pub fn follow(&mut self, time_s: f64, fix: &TargetFix, entity: &mut Entity) {
        let is_moving = fix.speed_mps > MOVING_MPS;
        let course_deg = fix.course_deg.filter(|_| is_moving);
        sail_from(entity, time_s, &TargetFix { course_deg, heading_deg: fix.heading_deg.or(course_deg), ..*fix });
        // Pushing ahead or towing alongside (12) is shown as towing astern (11).
        entity.status = fix.status.and_then(|status| NavStatus::from_number(if status == 12 { 11 } else { status }));
        *self = Self {
            kind: Some(fix.kind),
            heard_s: time_s,
            timeout_s: match fix.kind {
                TargetKind::Aircraft | TargetKind::Echo => FREQUENT_TIMEOUT_S,
                _ if is_moving => MOVING_TIMEOUT_S,
                _ => STILL_TIMEOUT_S,
            },
            is_class_a: fix.status.is_some(),
            is_turning: fix.turn_deg_per_s != 0.0,
            top_speed_mps: self.top_speed_mps.max(fix.speed_mps),
            ..*self
        };
    }

    pub fn entity_type(&self) -> u16 {
        match (self.kind, self.id) {
            (Some(TargetKind::Aid(code)), _) => aid_model(code).entity_type(),
            (Some(TargetKind::Echo), _) => FISHING_BOAT,
            // The seventh digit of an aircraft's number may be 1 for fixed wings, or 5 for a helicopter.
            (Some(TargetKind::Aircraft), TargetId::Mmsi(mmsi)) => match (mmsi / 1_000_000, mmsi / 100 % 10) {
                (111, 1) => LIGHT_AIRCRAFT,
                (111, 5) => HELICOPTER,
                _ if self.top_speed_mps > MAX_HELICOPTER_MPS => LIGHT_AIRCRAFT,
                _ => HELICOPTER,
            },
            _ => self.ship_model(),
        }
    }

    /// Chooses a model by AIS's code for the type of ship, and by the length where that does not decide.
    fn ship_model(&self) -> u16 {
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

    /// Gives `None` for what is not a ship, and if the reported length is missing or absurd.
    pub fn fit(&self, scenery: &Scenery) -> Option<ModelFit> {
        self.kind.filter(|kind| matches!(kind, TargetKind::Ship | TargetKind::DistantShip))?;
        let [bow_m, stern_m, port_m, starboard_m] = self.extent_m;
        let size_m = scenery.model_of(self.ship_model())?.bounds.size().as_dvec3();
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

/// Sends a target on from a reported position. With no heading it keeps its attitude, and with no course it stops.
fn sail_from(entity: &mut Entity, time_s: f64, fix: &TargetFix) {
    let TargetFix { position, heading_deg, course_deg, speed_mps, turn_deg_per_s, .. } = *fix;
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
        point_m: position.at_sea_level().to_ecef(),
        height_m: position.alt_m,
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
