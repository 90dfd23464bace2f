//! Works out the responses to each kind of request.

use super::{
    Packet,
    line_of_sight::LosQuery,
    packets::{
        AerosolResponse, CollisionSegmentNotification, CollisionVolumeNotification, EnvironmentalConditionsRequest,
        HatHotExtendedResponse, HatHotRequest, HatHotResponse, MaritimeSurfaceResponse, PositionRequest,
        PositionResponse, TerrestrialSurfaceResponse, WeatherConditionsResponse,
    },
    values::{normal_angles_deg, resolve_point},
};
use crate::{
    air::LocalWeather,
    geo::{Attitude, Geodetic},
    world::{Hit, HitMaterial, ViewTarget, WorldState},
};
use glam::DVec3;

pub type Responses = heapless::Vec<Packet, 64>;

// These are the bits of an Environmental Conditions Request's type.
const ASKS_MARITIME: u8 = 1;
const ASKS_TERRESTRIAL: u8 = 2;
const ASKS_WEATHER: u8 = 4;
const ASKS_AEROSOLS: u8 = 8;

const DRY_CONDITION: u16 = 0;
const WET_CONDITION: u16 = 1;
const SNOW_CONDITION: u16 = 2;

/// Returns false if the request cannot be repeated, because its entity is gone or its point is out of range.
pub fn answer(state: &WorldState, request: &Packet, host_frame_lsn: Option<u8>, out: &mut Responses) -> bool {
    match request {
        Packet::HatHotRequest(request) => {
            let coordinates = [request.lat_x, request.lon_y, request.alt_z];
            let point = resolve_point(state, request.coordinate_system, request.entity_id, coordinates);
            out.extend([hat_hot(state, request, point, host_frame_lsn.unwrap_or(0))]);
            point.is_some()
        }
        Packet::LosSegmentRequest(request) => LosQuery::segment(state, request).answer(state, host_frame_lsn, out),
        Packet::LosVectorRequest(request) => LosQuery::vector(state, request).answer(state, host_frame_lsn, out),
        Packet::EnvironmentalConditionsRequest(request) => environmental_conditions(state, request, out),
        Packet::PositionRequest(request) => {
            let response = position(state, request);
            out.extend(response.map(Packet::PositionResponse));
            response.is_some()
        }
        _ => false,
    }
}

/// HAT is the point's height above the terrain or water, and HOT is the height of that surface.
fn hat_hot(state: &WorldState, request: &HatHotRequest, point: Option<Geodetic>, host_frame_lsn: u8) -> Packet {
    let point = point.filter(|&point| state.world.scenery.covers(point));
    let surface = point.map(|point| state.surface_at(point));
    let request_id = request.request_id;
    let valid = surface.is_some().into();
    let hot = surface.map_or(0.0, |surface| surface.height_m);
    let hat = point.map_or(0.0, |point| point.alt_m - hot);
    if let response_type @ 0..=1 = request.request_type {
        let height = if response_type == 0 { hat } else { hot };
        return Packet::HatHotResponse(HatHotResponse { request_id, valid, response_type, host_frame_lsn, height });
    }
    let (normal_azimuth, normal_elevation) = normal_angles_deg(surface.map_or(DVec3::Z, |surface| surface.normal()));
    let material = surface.map(|surface| if surface.is_water { HitMaterial::Water } else { HitMaterial::Land });
    Packet::HatHotExtendedResponse(HatHotExtendedResponse {
        request_id,
        valid,
        host_frame_lsn,
        hat,
        hot,
        material_code: material.map_or(0, |material| material as u32),
        normal_azimuth,
        normal_elevation,
    })
}

/// Returns false, and adds nothing, if the point is out of range.
fn environmental_conditions(state: &WorldState, request: &EnvironmentalConditionsRequest, out: &mut Responses) -> bool {
    let Some(point) = resolve_point(state, 0, 0, [request.lat, request.lon, request.alt]) else { return false };
    let request_id = request.request_id;
    let asks = |bit: u8| request.request_type & bit != 0;
    let local_weather = state.weather_at(point);
    if asks(ASKS_MARITIME) {
        let surface = state.maritime_at(point);
        out.extend([Packet::MaritimeSurfaceResponse(MaritimeSurfaceResponse {
            request_id,
            sea_surface_height: surface.level_m as f32,
            water_temperature: surface.temperature_c as f32,
            clarity: 100.0 * surface.clarity as f32,
        })]);
    }
    if asks(ASKS_TERRESTRIAL) {
        surface_conditions(state, point, &local_weather, request_id, out);
    }
    if asks(ASKS_WEATHER) {
        let readings = state.weather().readings_at(state.time_s, point);
        out.extend([Packet::WeatherConditionsResponse(WeatherConditionsResponse {
            request_id,
            humidity: readings.humidity_percent.round() as u8,
            air_temperature: readings.temperature_c as f32,
            visibility: local_weather.visibility_at_m(point.alt_m) as f32,
            wind_speed: readings.wind_mps as f32,
            vertical_wind: readings.vertical_wind_mps as f32,
            wind_direction: readings.wind_from_deg as f32,
            pressure: readings.pressure_hpa as f32,
        })]);
    }
    if asks(ASKS_AEROSOLS) {
        aerosols(state, point, request_id, out);
    }
    true
}

/// Reports the conditions that the host has set. Where it has set none, reports what rain and snow have left.
fn surface_conditions(
    state: &WorldState,
    point: Geodetic,
    local_weather: &LocalWeather,
    request_id: u8,
    out: &mut Responses,
) {
    let mut report = |condition: u16| {
        let response = TerrestrialSurfaceResponse { request_id, condition_id: condition.into() };
        let packet = Packet::TerrestrialSurfaceResponse(response);
        if !out.contains(&packet) {
            out.extend([packet]);
        }
    };
    let mut set_by_host = state.weather().conditions_at(state.time_s, point).peekable();
    if set_by_host.peek().is_some() {
        set_by_host.for_each(|(condition, _)| report(condition));
        return;
    }
    let is_wet = local_weather.wetness > 0.0;
    let is_snowy = local_weather.snowiness > 0.0;
    if is_wet {
        report(WET_CONDITION);
    }
    if is_snowy {
        report(SNOW_CONDITION);
    }
    if !is_wet && !is_snowy {
        report(DRY_CONDITION);
    }
}

/// Several regions can each have a layer of one id. The id is reported once, with their sum.
fn aerosols(state: &WorldState, point: Geodetic, request_id: u8, out: &mut Responses) {
    let layers = || state.weather().layers_at(state.time_s, point);
    for (index, (id, ..)) in layers().enumerate() {
        if layers().take(index).any(|(earlier_id, ..)| earlier_id == id) {
            continue;
        }
        let concentration_g_m3: f64 = layers()
            .filter(|&(other_id, ..)| other_id == id)
            .map(|(_, readings, share)| share * readings.aerosol_g_m3)
            .sum();
        out.extend([Packet::AerosolResponse(AerosolResponse {
            request_id,
            layer_id: id as u8,
            concentration: concentration_g_m3 as f32,
        })]);
    }
}

/// `None` if there is no such object, or the coordinate system makes no sense for it.
fn position(state: &WorldState, request: &PositionRequest) -> Option<PositionResponse> {
    let PositionRequest { object_id, part_id, object_class, coordinate_system, .. } = *request;
    let located = match object_class {
        0 => state.locate_entity(object_id),
        1 => state.locate_part(object_id, part_id),
        2 => state.locate_view(ViewTarget::View(object_id)),
        3 => state.locate_view(ViewTarget::Group(object_id.try_into().ok().filter(|&group| group > 0)?)),
        _ => None,
    }?;
    // The coordinate systems are geodetic, the parent's axes and the submodel's own.
    let (coordinates, attitude) = match coordinate_system {
        0 => {
            let Geodetic { lat_deg, lon_deg, alt_m } = located.pose.position();
            (DVec3::new(lat_deg, lon_deg, alt_m), located.pose.attitude())
        }
        1 => {
            let parent = located.parent?;
            let pose = located.pose;
            let to_parent = parent.body_to_ecef.inverse();
            (to_parent * (pose.ecef_m - parent.ecef_m), Attitude::from_quat(to_parent * pose.body_to_ecef))
        }
        _ => located.articulation?,
    };
    let [roll, pitch, yaw] = [attitude.roll_deg, attitude.pitch_deg, attitude.heading_deg.rem_euclid(360.0)]
        .map(|angle_deg| angle_deg as f32);
    Some(PositionResponse {
        object_id,
        part_id,
        object_class,
        coordinate_system,
        lat_x: coordinates.x,
        lon_y: coordinates.y,
        alt_z: coordinates.z,
        roll,
        pitch,
        yaw,
    })
}

pub fn collision(entity_id: u16, segment_id: u8, hit: &Hit) -> Packet {
    Packet::CollisionSegmentNotification(CollisionSegmentNotification {
        entity_id,
        segment_id,
        collision_type: hit.entity.is_some().into(),
        contacted_entity_id: hit.entity.unwrap_or(0),
        material_code: hit.material as u32,
        distance: hit.range_m as f32,
    })
}

pub fn volume_collision(
    (entity_id, volume_id): (u16, u8),
    (contacted_entity_id, contacted_volume_id): (u16, u8),
) -> Packet {
    Packet::CollisionVolumeNotification(CollisionVolumeNotification {
        entity_id,
        volume_id,
        collision_type: 1,
        contacted_entity_id,
        contacted_volume_id,
    })
}
