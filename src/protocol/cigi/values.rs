//! Converts the kinds of field that several packets share.

use super::Error;
use crate::{
    geo::{Geodetic, bearing_deg, signed_deg},
    world::{HitMaterial, RegionId, WorldState, region_of_entity},
};
use glam::{DQuat, DVec3};

/// The bits of every material but cloud.
const SOLID_MATERIALS: u32 = 0b1111;

/// A value counts only if its enable bit is set.
pub fn if_enabled(enable: u8, value: f32) -> Option<f64> {
    (enable == 1).then_some(value.into())
}

pub const ENTITY_SCOPE: u8 = 2;

/// `None` is the whole world.
pub fn region_of_scope(scope: u8, id: u16) -> Result<Option<RegionId>, Error> {
    match scope {
        0 => Ok(None),
        1 => Ok(Some(id.into())),
        ENTITY_SCOPE => Ok(Some(region_of_entity(id))),
        _ => Err(Error::undefined("scope", scope, "from 0 to 2")),
    }
}

/// Hosts that do not know offing's materials send none or all, and mean whatever is solid.
pub fn material_mask(sent: u32) -> u32 {
    if sent == 0 {
        SOLID_MATERIALS
    } else if sent >> HitMaterial::Cloud as u32 != 0 {
        sent & SOLID_MATERIALS
    } else {
        sent
    }
}

/// Reads a request's point, which is geodetic in coordinate system 0 and otherwise in the entity's axes.
///
/// `None` if the point is out of range or the entity does not exist.
pub fn resolve_point(
    state: &WorldState,
    coordinate_system: u8,
    entity: u16,
    coordinates: [f64; 3],
) -> Option<Geodetic> {
    if coordinate_system == 0 {
        let [lat_deg, lon_deg, alt_m] = coordinates;
        let is_in_range = lat_deg.abs() <= 90.0 && lon_deg.abs() <= 360.0 && alt_m.abs() < 1e7;
        return is_in_range.then_some(Geodetic { lat_deg, lon_deg, alt_m });
    }
    let offset_m = DVec3::from(coordinates);
    let pose = state.pose(entity)?;
    (offset_m.length() < 1e6).then(|| pose.child(offset_m, DQuat::IDENTITY).position())
}

/// Gives the azimuth and elevation of a unit normal whose axes are east, north and up.
pub fn normal_angles_deg(normal: DVec3) -> (f32, f32) {
    let azimuth_deg = signed_deg(bearing_deg(normal.truncate()));
    let elevation_deg = normal.z.clamp(-1.0, 1.0).asin().to_degrees();
    (azimuth_deg as f32, elevation_deg as f32)
}
