//! What the packets of weather and regions ask of the world.

use super::{
    Error,
    packets::{AtmosphereControl, EnvironmentalRegionControl, TerrestrialSurfaceControl, WeatherControl},
    values::region_of_scope,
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

pub fn layer(packet: &WeatherControl, has_top_band: bool) -> Option<Command> {
    let cloud = packet
        .cloud_type
        .checked_sub(1)
        .map(|index| CLOUD_TYPES.get(usize::from(index)).copied().unwrap_or(LayerKind::Cumulus));
    let kind = match packet.layer_id {
        0 => LayerKind::Fog,
        1..=3 => cloud.unwrap_or(LayerKind::Stratus),
        4 => LayerKind::Rain,
        5 => LayerKind::Snow,
        6 => LayerKind::Sleet,
        7 => LayerKind::Hail,
        8 | 9 => LayerKind::Dust,
        _ => cloud.unwrap_or(LayerKind::Fog),
    };
    let defaults = Layer::typical(kind, 0.0);
    // Hosts leave at zero what they do not care about.
    let given = |value: f32| (value != 0.0).then_some(f64::from(value));
    let cover = f64::from(packet.coverage).clamp(-1.0, 100.0) / 100.0;
    let rate_mm_h = if kind.is_precipitation() {
        kind.rate_mm_h(packet.severity.min(5).into()) * if cover > 0.0 { cover } else { 1.0 }
    } else {
        0.0
    };
    let default_visibility_m =
        if kind.is_precipitation() { kind.visibility_m(rate_mm_h) } else { defaults.visibility_m };
    let visibility_m = given(packet.visibility)
        .map(|given_m| if given_m > 0.0 { given_m.max(*VISIBILITY_RANGE_M.start()) } else { given_m });
    let layer = Layer {
        kind,
        cover,
        base_m: packet.base_elevation.into(),
        thickness_m: given(packet.thickness).unwrap_or(defaults.thickness_m),
        transitions_m: [
            packet.transition_band,
            if has_top_band { packet.top_transition_band } else { packet.transition_band },
        ]
        .map(f64::from),
        visibility_m: visibility_m.unwrap_or(default_visibility_m),
        overrides_visibility: visibility_m.is_some(),
        rate_mm_h,
        lightning: packet.random_lightning == 1,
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
    let key = LayerKey { region: region_of_scope(packet.scope, packet.entity_region_id)?, id: packet.layer_id.into() };
    Some(Command::Weather(WeatherCommand::Layer {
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

pub fn terrestrial_surface(packet: &TerrestrialSurfaceControl) -> Option<Command> {
    let amount = f64::from(packet.condition_enable) * f64::from(packet.coverage.min(100)) / 100.0
        * (0.6 + f64::from(packet.severity) / 40.0).min(1.0);
    let region = region_of_scope(packet.scope, packet.entity_region_id)?;
    (packet.condition_id > 0 || packet.condition_enable == 1).then_some(Command::Weather(WeatherCommand::Ground {
        region,
        condition: packet.condition_id,
        amount,
    }))
}
