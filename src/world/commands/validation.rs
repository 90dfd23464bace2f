//! Refuses impossible values before a command changes anything, so that no NaN or infinity gets into the world.

use super::{
    CollisionVolume, Command, EntityUpdate, Heading, Navigation, Placement, RateUpdate, Refusal, RegionState,
    TrafficReport, ViewSetting, VolumeShape, WeatherCommand, Wind, refusal::Limits,
};
use crate::{
    config::{ALTITUDE_RANGE_M, TIDE_RANGE_M, WIND_RANGE_MPS},
    geo::Attitude,
};
use std::ops::RangeInclusive;

/// CIGI hosts send angles outside the stated ranges, so only the absurd ones are refused.
const ANGLE_RANGE_DEG: RangeInclusive<f64> = -1e6..=1e6;
const RATE_RANGE: RangeInclusive<f64> = -1e5..=1e5;
const OFFSET_RANGE_M: RangeInclusive<f64> = -50_000.0..=50_000.0;

/// Refuses the first value that is outside `range`. NaN lies in no range.
fn within(
    quantity: &'static str,
    values: impl IntoIterator<Item = f64>,
    range: RangeInclusive<f64>,
) -> Result<(), Refusal> {
    let limits = Limits(*range.start(), *range.end());
    values
        .into_iter()
        .find(|value| !range.contains(value))
        .map_or(Ok(()), |value| Err(Refusal::Impossible { quantity, value, limits }))
}

fn check_lat_lon(lat_deg: f64, lon_deg: f64) -> Result<(), Refusal> {
    within("latitude", [lat_deg], -90.0..=90.0)?;
    within("longitude", [lon_deg], -180.0..=360.0)
}

impl Command {
    pub fn check(&self) -> Result<(), Refusal> {
        match self {
            Self::Reset
            | Self::SetAppearance { .. }
            | Self::Database(_)
            | Self::Maritime(_, None)
            | Self::RemoveEntity(_)
            | Self::Switch { .. }
            | Self::Status { .. } => Ok(()),
            Self::Emit { setting, .. } => setting.iter().try_for_each(|setting| {
                within("effect strength", [setting.strength], 0.0..=1.0)?;
                within("effect age", setting.age_s, 0.0..=1e7)
            }),
            Self::Line { from, line: Some(line) } if *from == line.to => Err(Refusal::LineToItself(*from)),
            Self::Line { line, .. } => line.iter().try_for_each(|line| {
                within("line length", [line.length_m], 0.0..=5000.0)?;
                within("line diameter", [line.diameter_m], 0.001..=1.0)
            }),
            Self::Joint(joint) => {
                within("part offset", joint.offset_m.into_iter().flatten(), OFFSET_RANGE_M)?;
                within("part angle", joint.angles_deg.into_iter().flatten(), ANGLE_RANGE_DEG)
            }
            Self::Entity(EntityUpdate { placement, attitude, .. }) | Self::Move { placement, attitude, .. } => {
                check_pose(*placement, *attitude)
            }
            Self::MoveAlongSurface { lat_deg, lon_deg, heading_deg, .. } => {
                check_lat_lon(*lat_deg, *lon_deg)?;
                within("attitude angle", [*heading_deg], ANGLE_RANGE_DEG)
            }
            Self::Flight { position, attitude, velocity_mps, attitude_rates: rates } => {
                check_pose(Placement::Free(*position), *attitude)?;
                within("rate", velocity_mps.to_array(), RATE_RANGE)?;
                within("rate", [rates.heading_deg, rates.pitch_deg, rates.roll_deg], RATE_RANGE)
            }
            Self::SetRates { update: RateUpdate::Velocity(rates) | RateUpdate::Acceleration(rates), .. } => {
                within("rate", [rates.linear, rates.angular].into_iter().flat_map(|rate| rate.to_array()), RATE_RANGE)
            }
            Self::SetRates {
                update: RateUpdate::Trajectory { acceleration, retardation_mps2, terminal_mps }, ..
            } => {
                within("rate", acceleration.linear.to_array(), RATE_RANGE)?;
                within("retardation or terminal velocity", [*retardation_mps2, *terminal_mps], 0.0..=f64::MAX)
            }
            Self::Animate(_, playback) => within("animation speed", [playback.speed], RATE_RANGE),
            Self::Traffic { report: TrafficReport::Position(fix), .. } => {
                check_lat_lon(fix.position.lat_deg, fix.position.lon_deg)?;
                within("target course", fix.course_deg, 0.0..=360.0)?;
                within("target speed", [fix.speed_mps], 0.0..=1000.0)
            }
            Self::Traffic { .. } => Ok(()),
            Self::Segment { segment, .. } => within(
                "offset",
                segment.iter().flat_map(|segment| segment.ends_m).flat_map(|end_m| end_m.to_array()),
                OFFSET_RANGE_M,
            ),
            Self::Volume { volume, .. } => volume.iter().try_for_each(CollisionVolume::check),
            Self::HostClock(time_s, _) => within("time stamp", [*time_s], 0.0..=1e10),
            Self::ViewOffset(view) => {
                within("view offset", view.offset_m.into_iter().flatten(), OFFSET_RANGE_M)?;
                within("view angle", view.angles_deg.into_iter().flatten(), ANGLE_RANGE_DEG)
            }
            Self::ViewShape(view) => {
                within("near plane", view.near_m, 1e-4..=1e5)?;
                within("view half-angle", view.edges_deg.into_iter().flatten(), -89.5..=89.5)
            }
            Self::ViewSetting(_, ViewSetting::SensorParameter(parameter, value)) => {
                within(parameter.key(), [*value], parameter.range())
            }
            Self::ViewSetting(_, ViewSetting::FieldOfView(width_deg)) => {
                within("field of view", [*width_deg], 0.5..=160.0)
            }
            Self::ViewSetting(..) => Ok(()),
            Self::Navigation(report) => report.check(),
            Self::Weather(weather) => weather.check(),
            Self::Celestial { shown, .. } => within("star intensity", [shown.stars], 0.0..=1.0),
            Self::Wind(wind) => wind.check(),
            Self::Tide { level_m } => within("sea level", [*level_m], TIDE_RANGE_M),
            Self::Maritime(_, Some(maritime)) => {
                within("water temperature", [maritime.temperature_c], -50.0..=100.0)?;
                within("sea level", [maritime.level_m], TIDE_RANGE_M)?;
                within("clarity", [maritime.clarity], 0.0..=1.0)
            }
            Self::Train { train, .. } => train.iter().try_for_each(|train| {
                within("wave height", [train.height_m], 0.0..=40.0)?;
                within("wavelength", [train.wavelength_m], 0.5..=1e5)?;
                within("wave period", [train.period_s], 0.3..=1e5)?;
                within("wave angle", [train.towards_deg, train.phase_deg, train.leading_deg], ANGLE_RANGE_DEG)
            }),
            Self::Time { unix_s, .. } => within("time", [*unix_s], -1e10..=1e10),
        }
    }
}

fn check_pose(placement: Placement, attitude: Attitude) -> Result<(), Refusal> {
    within("attitude angle", [attitude.heading_deg, attitude.pitch_deg, attitude.roll_deg], ANGLE_RANGE_DEG)?;
    match placement {
        Placement::Attached { offset_m, .. } => within("offset", offset_m.to_array(), OFFSET_RANGE_M),
        Placement::Free(position) | Placement::Clamped { position, .. } => {
            check_lat_lon(position.lat_deg, position.lon_deg)?;
            within("altitude", [position.alt_m], ALTITUDE_RANGE_M)
        }
    }
}

impl CollisionVolume {
    fn check(&self) -> Result<(), Refusal> {
        let sizes_m = 0.0..=*OFFSET_RANGE_M.end();
        within("offset", self.centre_m.to_array(), OFFSET_RANGE_M)?;
        match self.shape {
            VolumeShape::Sphere { radius_m } => within("volume radius", [radius_m], sizes_m),
            VolumeShape::Cuboid { size_m, attitude } => {
                within("volume size", size_m.to_array(), sizes_m)?;
                within("volume angle", [attitude.heading_deg, attitude.pitch_deg, attitude.roll_deg], ANGLE_RANGE_DEG)
            }
        }
    }
}

impl Navigation {
    fn check(&self) -> Result<(), Refusal> {
        if let Some((lat_deg, lon_deg)) = self.lat_lon_deg {
            check_lat_lon(lat_deg, lon_deg)?;
        }
        within("altitude", self.alt_m, ALTITUDE_RANGE_M)?;
        within("heave", self.heave_m, -50.0..=50.0)?;
        within("course", self.course_speed.map(|(course_deg, _)| course_deg), 0.0..=360.0)?;
        within("speed", self.course_speed.map(|(_, speed_mps)| speed_mps), -100.0..=1000.0)?;
        within("heading", self.heading.map(|(Heading::Gyro(deg) | Heading::Compass(deg))| deg), -180.0..=540.0)?;
        within("rate of turn", self.turn_deg_per_s, -180.0..=180.0)?;
        within("pitch", self.pitch_deg, -90.0..=90.0)?;
        within("roll", self.roll_deg, -180.0..=180.0)
    }
}

impl Wind {
    fn check(&self) -> Result<(), Refusal> {
        within("wind speed", [self.speed_mps], WIND_RANGE_MPS)?;
        within("wind direction", [self.from_deg], ANGLE_RANGE_DEG)
    }
}

impl WeatherCommand {
    fn check(&self) -> Result<(), Refusal> {
        match self {
            Self::Visibility { distance_m, .. } => within("visibility", [*distance_m], 0.0..=f64::MAX),
            Self::Layer { layer: Some(layer), readings, .. } => {
                within("layer base", [layer.base_m], ALTITUDE_RANGE_M)?;
                within(
                    "layer thickness",
                    [layer.thickness_m, layer.transitions_m[0], layer.transitions_m[1]],
                    0.0..=1e6,
                )?;
                within("cover", [layer.cover], 0.0..=1.0)?;
                within("visibility", [layer.visibility_m], 1.0..=f64::MAX)?;
                within("rate of precipitation", [layer.rate_mm_h], 0.0..=300.0)?;
                within("wind speed", readings.map(|readings| readings.wind_mps), 0.0..=2.0 * WIND_RANGE_MPS.end())?;
                within("wind direction", readings.map(|readings| readings.wind_from_deg), ANGLE_RANGE_DEG)
            }
            Self::Region { state: Some(RegionState { shape, .. }), .. } => {
                check_lat_lon(shape.centre.lat_deg, shape.centre.lon_deg)?;
                within(
                    "region size",
                    [shape.half_size_m.x, shape.half_size_m.y, shape.corner_radius_m, shape.border_m],
                    0.0..=2e7,
                )?;
                within("region angle", [shape.bearing_deg], ANGLE_RANGE_DEG)
            }
            _ => Ok(()),
        }
    }
}
