//! What the packets of weather and regions ask of the world.

use super::{
    Error,
    packets::{AtmosphereControl, EnvironmentalRegionControl, TerrestrialSurfaceControl, WeatherControl},
    values::{ENTITY_SCOPE, region_of_scope},
};
use crate::{
    config::{Layer, LayerKind, VISIBILITY_RANGE_M},
    geo::{Geodetic, Region},
    world::{Command, LayerKey, RegionState, WeatherCommand, WeatherReadings, Wind, WindReference},
};
use glam::DVec2;

/// These are in the order of CIGI's cloud types, which count from 1.
const CLOUD_TYPES: [LayerKind; 10] = [
    LayerKind::Altocumulus,
    LayerKind::Altostratus,
    LayerKind::Cirrocumulus,
    LayerKind::Cirrostratus,
    LayerKind::Cirrus,
    LayerKind::Cumulonimbus,
    LayerKind::Cumulus,
    LayerKind::Nimbostratus,
    LayerKind::Stratocumulus,
    LayerKind::Stratus,
];

/// No water cloud is clearer than this. Some hosts put the general visibility into every layer.
const MAX_CLOUD_VISIBILITY_M: f64 = 1000.0;
/// An entity has one layer. Its id is none of the hosts', so that it displaces none of theirs.
const ENTITY_LAYER_ID: u16 = 0x1000;

pub fn atmosphere(packet: &AtmosphereControl) -> [Command; 3] {
    let wind = Wind {
        speed_mps: packet.wind_speed.into(),
        from_deg: packet.wind_direction.into(),
        reference: WindReference::North,
    };
    let readings = WeatherReadings {
        humidity_percent: packet.humidity.into(),
        temperature_c: packet.air_temperature.into(),
        pressure_hpa: packet.pressure.into(),
        vertical_wind_mps: packet.vertical_wind.into(),
        ..WeatherReadings::STANDARD
    };
    let visibility = WeatherCommand::Visibility { distance_m: packet.visibility.into(), contrast: None };
    [Command::Weather(visibility), Command::Wind(wind), Command::Weather(WeatherCommand::Readings(readings))]
}

/// `None` for a layer with nothing in it to see.
fn kind_of(packet: &WeatherControl) -> Option<LayerKind> {
    let cloud_of = |index: u8| CLOUD_TYPES.get(usize::from(index)).copied().unwrap_or(LayerKind::Cumulus);
    let cloud = packet.cloud_type.checked_sub(1).map(cloud_of);
    let has_cover = packet.coverage != 0.0;
    let has_visibility = packet.visibility != 0.0;
    match packet.layer_id {
        4..=7 if !has_cover => None,
        4 => Some(LayerKind::Rain),
        5 => Some(LayerKind::Snow),
        6 => Some(LayerKind::Sleet),
        7 => Some(LayerKind::Hail),
        8 | 9 => (has_cover || has_visibility).then_some(LayerKind::Dust),
        // An entity's cloud is drawn as a bank of fog, since only a bank can be seen from outside.
        _ if packet.scope == ENTITY_SCOPE => (has_visibility || cloud.is_some()).then_some(LayerKind::Fog),
        0 => (has_cover || has_visibility).then_some(LayerKind::Fog),
        1..=3 => cloud.or(Some(LayerKind::Stratus)),
        _ => cloud.or(has_visibility.then_some(LayerKind::Fog)),
    }
}

fn visible_layer(packet: &WeatherControl, kind: LayerKind) -> Layer {
    let typical = Layer::typical(kind, 0.0);
    // Hosts leave at zero what they do not care about.
    let given = |value: f32| (value != 0.0).then_some(f64::from(value));
    let cover = f64::from(packet.coverage).clamp(-1.0, 100.0) / 100.0;
    let (rate_mm_h, typical_visibility_m) = if kind.is_precipitation() {
        let rate_mm_h = kind.rate_mm_h(packet.severity.min(5).into()) * cover;
        (rate_mm_h, kind.visibility_m(rate_mm_h))
    } else {
        (0.0, typical.visibility_m)
    };
    let is_water_cloud = kind.is_cloud() && !kind.is_cirrus();
    let visibility_m = given(packet.visibility)
        .filter(|&given_m| !(is_water_cloud && given_m > MAX_CLOUD_VISIBILITY_M))
        .map(|given_m| if given_m > 0.0 { given_m.max(*VISIBILITY_RANGE_M.start()) } else { given_m });
    Layer {
        cover,
        thickness_m: given(packet.thickness).unwrap_or(typical.thickness_m),
        visibility_m: visibility_m.unwrap_or(typical_visibility_m),
        overrides_visibility: visibility_m.is_some(),
        rate_mm_h,
        lightning: packet.random_lightning == 1,
        ..typical
    }
}

pub fn layer(packet: &WeatherControl, has_top_band: bool) -> Result<Command, Error> {
    let clear = Layer { thickness_m: packet.thickness.into(), ..Layer::clear() };
    let top_band_m = if has_top_band { packet.top_transition_band } else { packet.transition_band };
    let layer = Layer {
        base_m: packet.base_elevation.into(),
        transitions_m: [packet.transition_band, top_band_m].map(f64::from),
        ..kind_of(packet).map_or(clear, |kind| visible_layer(packet, kind))
    };
    let readings = WeatherReadings {
        humidity_percent: packet.humidity.into(),
        temperature_c: packet.air_temperature.into(),
        pressure_hpa: packet.pressure.into(),
        wind_mps: packet.wind_speed.into(),
        wind_from_deg: packet.wind_direction.into(),
        vertical_wind_mps: packet.vertical_wind.into(),
        aerosol_g_m3: packet.aerosol_concentration.into(),
    };
    let id = if packet.scope == ENTITY_SCOPE { ENTITY_LAYER_ID } else { packet.layer_id.into() };
    let key = LayerKey { region: region_of_scope(packet.scope, packet.entity_region_id)?, id };
    Ok(Command::Weather(WeatherCommand::Layer {
        key,
        layer: (packet.weather_enable == 1).then_some(layer),
        readings: Some(readings),
    }))
}

pub fn region(packet: &EnvironmentalRegionControl) -> Result<Command, Error> {
    let shape = Region {
        centre: Geodetic { lat_deg: packet.lat, lon_deg: packet.lon, alt_m: 0.0 },
        half_size_m: 0.5 * DVec2::new(packet.size_x.into(), packet.size_y.into()),
        corner_radius_m: packet.corner_radius.into(),
        bearing_deg: packet.rotation.into(),
        border_m: packet.transition_perimeter.into(),
    };
    let state = match packet.region_state {
        state @ 0..=1 => Some(RegionState { shape, active: state == 1, merges: packet.merge_weather == 1 }),
        2 => None,
        state => return Err(Error::undefined("region state", state, "from 0 to 2")),
    };
    Ok(Command::Weather(WeatherCommand::Region { id: packet.region_id.into(), state }))
}

pub fn terrestrial_surface(packet: &TerrestrialSurfaceControl) -> Result<Option<Command>, Error> {
    let amount = f64::from(packet.condition_enable) * f64::from(packet.coverage.min(100)) / 100.0
        * (0.6 + f64::from(packet.severity) / 40.0).min(1.0);
    let region = region_of_scope(packet.scope, packet.entity_region_id)?;
    Ok((packet.condition_id > 0 || packet.condition_enable == 1).then_some(Command::Weather(WeatherCommand::Ground {
        region,
        condition: packet.condition_id,
        amount,
    })))
}
