//! The demonstration's script: a long turn off Tallinn, from afternoon to sunset, in a rising wind.

use crate::{
    geo::{Geodetic, bearing_vector},
    protocol::cigi::{Packet, packets::*},
};
use std::f64::consts::TAU;

const CENTRE: Geodetic = Geodetic { lat_deg: 59.45, lon_deg: 24.70, alt_m: 0.0 };
const TURN_RADIUS_M: f64 = 600.0;

/// `progress` runs from 0 to 1.
pub fn packets(progress: f64, time_s: f64) -> Vec<Packet> {
    let heading_deg = 235.0 + 75.0 * progress;
    let offset_m = bearing_vector(heading_deg - 90.0) * TURN_RADIUS_M;
    let position = Geodetic::from_ecef(CENTRE.to_ecef() + CENTRE.enu_to_ecef() * offset_m.extend(0.0));
    let swing = |period_s: f64| (0.5 + progress) * (TAU * time_s / period_s).sin();
    let minutes = (13.0 * 60.0 + 365.0 * progress.sqrt()) as u32;
    vec![
        Packet::EntityControl(EntityControl {
            entity_state: 1,
            smoothing_enable: 1,
            alpha: 255,
            roll: (2.0 * swing(9.0)) as f32,
            pitch: (0.7 * swing(6.3)) as f32,
            yaw: heading_deg as f32,
            lat_x: position.lat_deg,
            lon_y: position.lon_deg,
            alt_z: 15.0 + 0.4 * swing(7.1),
            ..Default::default()
        }),
        Packet::AtmosphereControl(AtmosphereControl {
            visibility: 40_000.0,
            wind_speed: (5.0 + 6.0 * progress) as f32,
            wind_direction: 280.0,
            ..Default::default()
        }),
        Packet::CelestialSphereControl(CelestialSphereControl {
            hour: (minutes / 60) as u8,
            minute: (minutes % 60) as u8,
            date: 6 * 1_000_000 + 21 * 10_000 + 2025,
            date_time_valid: 1,
            sun_enable: 1,
            ..Default::default()
        }),
    ]
}
