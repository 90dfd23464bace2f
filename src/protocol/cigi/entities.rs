//! What the packets of entities ask of the world.

use super::{
    Error,
    packets::{
        AccelerationControl, AnimationControl, ArticulatedPartControl, CollisionSegmentDefinition,
        CollisionVolumeDefinition, ConformalClampedEntity, EntityControl, EntityPosition, ShortArticulatedPartControl,
        TrajectoryDefinition, VelocityControl,
    },
    values::{if_enabled, material_mask},
};
use crate::{
    geo::{Attitude, Geodetic},
    world::{
        Appearance, CollisionSegment, CollisionVolume, Command, EntityUpdate, JointUpdate, Placement, Playback,
        RateUpdate, Rates, Smoothing, VolumeShape,
    },
};
use glam::{DVec3, Vec3};

fn placement(attach_state: u8, clamp: u8, parent: u16, [lat_x, lon_y, alt_z]: [f64; 3]) -> Result<Placement, Error> {
    let position = Geodetic { lat_deg: lat_x, lon_deg: lon_y, alt_m: alt_z };
    match (attach_state, clamp) {
        (1, _) => Ok(Placement::Attached { parent, offset_m: DVec3::new(lat_x, lon_y, alt_z) }),
        (_, 0) => Ok(Placement::Free(position)),
        (_, 1..=2) => Ok(Placement::Clamped { position, conforms: clamp == 2 }),
        _ => Err(Error::undefined("clamp", clamp, "from 0 to 2")),
    }
}

fn attitude(yaw: f32, pitch: f32, roll: f32) -> Attitude {
    Attitude { heading_deg: yaw.into(), pitch_deg: pitch.into(), roll_deg: roll.into() }
}

fn vector(parts: [f32; 3]) -> DVec3 {
    Vec3::from(parts).as_dvec3()
}

/// Gives `None` if the entity is destroyed. With no `entity_type`, it is a substitute.
pub fn appearance(packet: &EntityControl, entity_type: Option<u16>) -> Result<Option<Appearance>, Error> {
    let appearance = Appearance {
        entity_type: entity_type.unwrap_or(0),
        is_substitute: entity_type.is_none(),
        active: packet.entity_state == 1,
        alpha: packet.alpha,
        inherit_alpha: packet.inherit_alpha == 1,
        collides: packet.collision_enable == 1,
    };
    match packet.entity_state {
        0 | 1 => Ok(Some(appearance)),
        2 => Ok(None),
        state => Err(Error::undefined("entity state", state, "from 0 to 2")),
    }
}

/// CIGI 3 sends appearance and position in one packet.
pub fn entity_update(packet: &EntityControl, appearance: Appearance, smoothing: Smoothing) -> Result<Command, Error> {
    let placement =
        placement(packet.attach_state, packet.clamp, packet.parent_id, [packet.lat_x, packet.lon_y, packet.alt_z])?;
    Ok(Command::Entity(EntityUpdate {
        id: packet.entity_id,
        placement,
        attitude: attitude(packet.yaw, packet.pitch, packet.roll),
        smoothing,
        appearance,
    }))
}

/// CIGI 3 sends the animation in Entity Control. Its states are stop, pause, play and continue.
pub fn entity_animation(packet: &EntityControl) -> Command {
    let speed = f64::from(packet.animation_state >= 2) * if packet.animation_direction == 1 { -1.0 } else { 1.0 };
    let rewinds = packet.animation_state.is_multiple_of(2);
    Command::Animate(packet.entity_id, Playback { speed, rewinds, loops: packet.animation_loop == 1, animation: None })
}

pub fn animation(packet: &AnimationControl) -> Command {
    Command::Animate(
        packet.entity_id,
        Playback {
            speed: f64::from(packet.animation_state) * f64::from(packet.speed),
            rewinds: packet.frame_reset == 1,
            loops: packet.loop_mode == 1,
            animation: Some(packet.animation_id),
        },
    )
}

pub fn position(packet: &EntityPosition, smoothing: Option<Smoothing>) -> Result<Command, Error> {
    let placement =
        placement(packet.attach_state, packet.clamp, packet.parent_id, [packet.lat_x, packet.lon_y, packet.alt_z])?;
    let attitude = attitude(packet.yaw, packet.pitch, packet.roll);
    Ok(Command::Move { id: packet.entity_id, placement, attitude, smoothing })
}

pub fn conformal_position(packet: &ConformalClampedEntity) -> Command {
    Command::MoveAlongSurface {
        id: packet.entity_id,
        lat_deg: packet.lat,
        lon_deg: packet.lon,
        heading_deg: packet.yaw.into(),
    }
}

pub fn velocity(packet: &VelocityControl) -> Command {
    let rates = Rates {
        linear: vector([packet.x_rate, packet.y_rate, packet.z_rate]),
        angular: vector([packet.roll_rate, packet.pitch_rate, packet.yaw_rate]),
        is_local: packet.coordinate_system == 1,
    };
    Command::SetRates {
        id: packet.entity_id,
        part: (packet.apply_to_part == 1).then_some(packet.part_id),
        update: RateUpdate::Velocity(rates),
    }
}

pub fn acceleration(packet: &AccelerationControl) -> Command {
    let rates = Rates {
        linear: vector([packet.accel_x, packet.accel_y, packet.accel_z]),
        angular: vector([packet.accel_roll, packet.accel_pitch, packet.accel_yaw]),
        is_local: packet.coordinate_system == 1,
    };
    Command::SetRates {
        id: packet.entity_id,
        part: (packet.apply_to_part == 1).then_some(packet.part_id),
        update: RateUpdate::Acceleration(rates),
    }
}

pub fn trajectory(packet: &TrajectoryDefinition) -> Command {
    let acceleration = Rates { linear: vector([packet.accel_x, packet.accel_y, packet.accel_z]), ..Rates::default() };
    let update = RateUpdate::Trajectory {
        acceleration,
        retardation_mps2: packet.retardation_rate.into(),
        terminal_mps: packet.terminal_velocity.into(),
    };
    Command::SetRates { id: packet.entity_id, part: None, update }
}

pub fn collision_segment(packet: &CollisionSegmentDefinition) -> Command {
    let segment = CollisionSegment {
        ends_m: [[packet.x1, packet.y1, packet.z1], [packet.x2, packet.y2, packet.z2]].map(vector),
        materials: material_mask(packet.material_mask),
    };
    Command::Segment {
        entity: packet.entity_id,
        id: packet.segment_id,
        segment: (packet.segment_enable == 1).then_some(segment),
    }
}

pub fn collision_volume(packet: &CollisionVolumeDefinition) -> Command {
    let shape = match packet.volume_type {
        0 => VolumeShape::Sphere { radius_m: packet.height_or_radius.into() },
        _ => VolumeShape::Cuboid {
            size_m: vector([packet.depth, packet.width, packet.height_or_radius]),
            attitude: attitude(packet.yaw, packet.pitch, packet.roll),
        },
    };
    let volume = CollisionVolume { centre_m: vector([packet.x, packet.y, packet.z]), shape };
    Command::Volume {
        entity: packet.entity_id,
        id: packet.volume_id,
        volume: (packet.volume_enable == 1).then_some(volume),
    }
}

pub fn articulated_part(packet: &ArticulatedPartControl) -> Command {
    Command::Joint(JointUpdate {
        entity: packet.entity_id,
        id: packet.part_id,
        shown: packet.part_enable == 1,
        offset_m: [
            if_enabled(packet.x_enable, packet.x),
            if_enabled(packet.y_enable, packet.y),
            if_enabled(packet.z_enable, packet.z),
        ],
        angles_deg: [
            if_enabled(packet.yaw_enable, packet.yaw),
            if_enabled(packet.pitch_enable, packet.pitch),
            if_enabled(packet.roll_enable, packet.roll),
        ],
    })
}

pub fn short_articulated_parts(packet: &ShortArticulatedPartControl) -> impl Iterator<Item = Command> + Clone {
    let halves = [
        (packet.part_id1, packet.part_enable1, packet.dof_select1, packet.dof1),
        (packet.part_id2, packet.part_enable2, packet.dof_select2, packet.dof2),
    ];
    let entity = packet.entity_id;
    halves.into_iter().filter(|&(_, _, selected, _)| selected != 0).map(move |(id, shown, selected, value)| {
        // The degrees of freedom are numbered from 1: x, y, z, yaw, pitch and roll.
        let pick = |dofs: [u8; 3]| dofs.map(|dof| (dof == selected).then_some(value.into()));
        Command::Joint(JointUpdate {
            entity,
            id,
            shown: shown == 1,
            offset_m: pick([1, 2, 3]),
            angles_deg: pick([4, 5, 6]),
        })
    })
}
