//! What each host packet asks of the world.

use super::{Error, packets::*};
use crate::{
    geo::{Attitude, Geodetic},
    protocol::{civil_date, midnight_unix_s},
    sea::Train,
    world::{
        Command, EntityUpdate, Heavens, JointUpdate, Look, Maritime, Placement, ViewOffset, ViewShape, ViewTarget,
    },
};
use glam::DVec3;

fn enabled(flag: u8, value: f32) -> Option<f64> {
    (flag == 1).then_some(value.into())
}

pub fn entity(packet: &EntityControl, smooth: bool) -> Result<Command, Error> {
    match packet.entity_state {
        0 | 1 => {}
        2 => return Ok(Command::RemoveEntity(packet.entity_id)),
        _ => return Err(Error::Undefined("entity state")),
    }
    let EntityControl { lat_x, lon_y, alt_z, .. } = *packet;
    let position = Geodetic { lat_deg: lat_x, lon_deg: lon_y, alt_m: alt_z };
    let placement = match (packet.attach_state, packet.clamp) {
        (1, _) => Placement::Attached { parent: packet.parent_id, offset_m: DVec3::new(lat_x, lon_y, alt_z) },
        (_, 0) => Placement::Free(position),
        (_, clamp) => Placement::Clamped { position, conforms: clamp == 2 },
    };
    let attitude =
        Attitude { heading_deg: packet.yaw.into(), pitch_deg: packet.pitch.into(), roll_deg: packet.roll.into() };
    let look = Look {
        entity_type: packet.entity_type,
        active: packet.entity_state == 1,
        alpha: packet.alpha,
        inherit_alpha: packet.inherit_alpha == 1,
    };
    Ok(Command::Entity(EntityUpdate { id: packet.entity_id, placement, attitude, smooth, look }))
}

pub fn joint(p: &ArticulatedPartControl) -> Command {
    Command::Joint(JointUpdate {
        entity: p.entity_id,
        id: p.part_id,
        shown: p.part_enable == 1,
        offset_m: [enabled(p.x_enable, p.x), enabled(p.y_enable, p.y), enabled(p.z_enable, p.z)],
        angles_deg: [enabled(p.yaw_enable, p.yaw), enabled(p.pitch_enable, p.pitch), enabled(p.roll_enable, p.roll)],
    })
}

pub fn short_joints(p: &ShortArticulatedPartControl) -> impl Iterator<Item = Command> + Clone {
    let halves =
        [(p.part_id1, p.part_enable1, p.dof_select1, p.dof1), (p.part_id2, p.part_enable2, p.dof_select2, p.dof2)];
    let entity = p.entity_id;
    halves.into_iter().filter(|half| half.2 != 0).map(move |(id, shown, selected, value)| {
        let pick = |freedoms: [u8; 3]| freedoms.map(|freedom| (freedom == selected).then_some(value.into()));
        Command::Joint(JointUpdate {
            entity,
            id,
            shown: shown == 1,
            offset_m: pick([1, 2, 3]),
            angles_deg: pick([4, 5, 6]),
        })
    })
}

pub fn view_offset(p: &ViewControl) -> Command {
    Command::ViewOffset(ViewOffset {
        target: if p.group_id == 0 { ViewTarget::View(p.view_id) } else { ViewTarget::Group(p.group_id) },
        entity: p.entity_id,
        offset_m: [enabled(p.x_enable, p.x), enabled(p.y_enable, p.y), enabled(p.z_enable, p.z)],
        angles_deg: [enabled(p.yaw_enable, p.yaw), enabled(p.pitch_enable, p.pitch), enabled(p.roll_enable, p.roll)],
    })
}

pub fn view_shape(p: &ViewDefinition) -> Command {
    Command::ViewShape(ViewShape {
        view: p.view_id,
        group: p.group_id,
        mirrored: [p.mirror_mode & 1 != 0, p.mirror_mode & 2 != 0],
        to_top: p.reorder == 1,
        near_m: enabled(p.near_enable, p.near),
        edges_deg: [
            enabled(p.left_enable, p.left),
            enabled(p.right_enable, p.right),
            enabled(p.bottom_enable, p.bottom),
            enabled(p.top_enable, p.top),
        ],
    })
}

pub fn maritime(packet: &MaritimeSurfaceControl) -> Command {
    Command::Maritime(Maritime {
        level_m: packet.sea_surface_height.into(),
        whitecaps: packet.whitecap_enable == 1,
        clarity: f64::from(packet.clarity) / 100.0,
        temperature_c: packet.water_temperature.into(),
    })
}

pub fn train(packet: &WaveControl) -> Command {
    let train = Train {
        height_m: packet.height.into(),
        wavelength_m: packet.wavelength.into(),
        period_s: packet.period.into(),
        towards_deg: packet.direction.into(),
        phase_deg: packet.phase_offset.into(),
        leading_deg: packet.leading.into(),
    };
    Command::Train { id: packet.wave_id, train: (packet.wave_enable == 1 && packet.height != 0.0).then_some(train) }
}

pub fn heavens(packet: &CelestialSphereControl) -> Command {
    Command::Heavens {
        clock_runs: packet.ephemeris_enable == 1,
        shown: Heavens {
            sun: packet.sun_enable == 1,
            moon: packet.moon_enable == 1,
            stars: f64::from(packet.stars_enable) * f64::from(packet.star_intensity.clamp(0.0, 100.0)) / 100.0,
        },
    }
}

pub fn time(packet: &CelestialSphereControl) -> Result<Option<Command>, Error> {
    if packet.date_time_valid == 0 {
        return Ok(None);
    }
    let date = civil_date(packet.date % 10_000, packet.date / 1_000_000, packet.date / 10_000 % 100)
        .filter(|_| packet.hour < 24 && packet.minute < 60)
        .ok_or(Error::Undefined("date or time"))?;
    let unix_s = midnight_unix_s(date) + 3600.0 * f64::from(packet.hour) + 60.0 * f64::from(packet.minute);
    Ok(Some(Command::Time { unix_s, resolution_s: 60.0 }))
}
