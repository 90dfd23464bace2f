//! What a host has asked to be told, once or every so many frames.

use super::{Error, Packet, packets::*};
use crate::{
    geo::{Geodetic, bearing_deg, signed_deg},
    world::Instant,
};
use glam::{DQuat, DVec3};

pub const MAX_REQUESTS: usize = 256;
/// What `material_code` says.
const WATER: u32 = 1;
const LAND: u32 = 2;

struct Standing {
    request: HatHotRequest,
    frames_to_wait: u8,
}

#[derive(Default)]
pub struct Requests(heapless::Vec<Standing, MAX_REQUESTS>);

impl Requests {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// It replaces a periodic request of the same id.
    pub fn add(&mut self, request: HatHotRequest) -> Result<(), Error> {
        if request.request_type > 2 {
            return Err(Error::Undefined("request type"));
        }
        self.0.retain(|old| old.request.update_period == 0 || old.request.request_id != request.request_id);
        self.0.push(Standing { request, frames_to_wait: 0 }).map_err(|_| Error::TooManyRequests)
    }

    /// Once a frame. `send` says whether there was room; if not, the request waits for the next frame.
    pub fn answer(&mut self, now: &Instant, host_frame: u32, mut send: impl FnMut(Packet) -> bool) {
        self.0.retain_mut(|Standing { request, frames_to_wait }| {
            if let Some(fewer) = frames_to_wait.checked_sub(1) {
                *frames_to_wait = fewer;
                return true;
            }
            let position = point(
                now,
                request.coordinate_system,
                request.entity_id,
                DVec3::new(request.lat_x, request.lon_y, request.alt_z),
            );
            if !send(height_response(now, request, position, host_frame as u8 & 15)) {
                return true;
            }
            *frames_to_wait = request.update_period.saturating_sub(1);
            request.update_period > 0 && position.is_some()
        });
    }
}

/// `None` if it is nowhere, or its entity is gone.
fn point(now: &Instant, coordinate_system: u8, entity: u16, at: DVec3) -> Option<Geodetic> {
    match coordinate_system {
        0 => (at.x.abs() <= 90.0 && at.y.abs() <= 360.0 && at.z.abs() < 1e7).then_some(Geodetic {
            lat_deg: at.x,
            lon_deg: at.y,
            alt_m: at.z,
        }),
        _ => now.pose(entity).filter(|_| at.length() < 1e6).map(|pose| pose.child(at, DQuat::IDENTITY).position()),
    }
}

fn height_response(now: &Instant, request: &HatHotRequest, position: Option<Geodetic>, host_frame_lsn: u8) -> Packet {
    let footing = position.map(|position| now.footing(position));
    let (request_id, valid, hot) =
        (request.request_id, footing.is_some().into(), footing.map_or(0.0, |footing| footing.height_m));
    let hat = position.map_or(0.0, |position| position.alt_m - hot);
    if let response_type @ 0..=1 = request.request_type {
        return Packet::HatHotResponse(HatHotResponse {
            request_id,
            valid,
            response_type,
            host_frame_lsn,
            height: if response_type == 0 { hat } else { hot },
        });
    }
    let normal = footing.map_or(DVec3::Z, |footing| footing.normal());
    Packet::HatHotExtendedResponse(HatHotExtendedResponse {
        request_id,
        valid,
        host_frame_lsn,
        hat,
        hot,
        material_code: footing.map_or(0, |footing| if footing.is_water { WATER } else { LAND }),
        normal_azimuth: signed_deg(bearing_deg(normal.truncate())) as f32,
        normal_elevation: normal.z.asin().to_degrees() as f32,
    })
}
