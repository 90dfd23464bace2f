//! A windsock of ICAO's size. Each of its five bands is a part, and one more is lifted by every three knots of wind.

use crate::scenery::{
    Geometry, Model, Motion,
    lights::{Circuit, Colour, Light},
    mesh_builder::MeshBuilder,
    paint::{CONCRETE, Paint, STEEL, WHITE},
};
use glam::{Affine3A, Quat, Vec2, Vec3, vec3};
use std::f64::consts::TAU;

const BANDS: u8 = 5;
const BAND_M: f32 = 0.72;
/// Its radius at the throat, and at the tail.
const RADII_M: [f32; 2] = [0.45, 0.2];
const HEIGHT_M: f32 = 6.0;
/// The throat stands this far from the mast.
const ARM_M: f32 = 0.5;
const MPS_PER_BAND: f32 = 1.543;
/// A band with no wind to fill it hangs this far below the level.
const LIMP_RAD: f32 = 1.45;
/// It swings and flutters at two rates that never fall into step.
const SWING_HZ: f64 = 0.23;
const FLUTTER_HZ: f64 = 1.9;
const SWING_RAD: f32 = 0.07;
const FLUTTER_RAD_PER_BAND: f32 = 0.03;

/// Its model must be placed with x to the east. Each band is drawn along x from its own origin.
pub(super) fn model(geometry: &mut Geometry) -> Model {
    let model = MeshBuilder::model(geometry, &[0.0, 0.3], |builder| {
        builder.paint(CONCRETE).block([-0.6, 0.6], [-0.6, 0.6], [-1.0, 0.15]);
        builder.paint(WHITE).spar(Vec3::ZERO, (HEIGHT_M + 1.6) * Vec3::Z, 0.12);
        let lamp = Light::new(Circuit::Runway, (HEIGHT_M + 1.5) * Vec3::Z, Colour::White, 150.0);
        builder.light(lamp.with_lamp(Vec3::NEG_Z, 260.0, 10.0));
        builder.light(Light::new(Circuit::Runway, (HEIGHT_M + 1.7) * Vec3::Z, Colour::Red, 10.0));
        for band in 0..BANDS {
            let radius_m =
                |along: f32| RADII_M[0] + (RADII_M[1] - RADII_M[0]) * (f32::from(band) + along) / f32::from(BANDS);
            builder.part(Motion::Windsock(band), |builder| {
                if band == 0 {
                    builder
                        .paint(STEEL)
                        .both_sides(|builder| _ = builder.spar(-ARM_M * Vec3::X, RADII_M[0] * Vec3::Y, 0.03));
                }
                // Each band reaches back into the last, to close the gap that a bend opens.
                let lap = if band == 0 { 0.0 } else { -0.3 };
                let outside = [(lap, radius_m(0.0) * (1.0 + lap)), (0.0, radius_m(0.0)), (1.0, radius_m(1.0))];
                let outside = &outside[usize::from(band == 0)..];
                let inside: Vec<_> = outside.iter().rev().copied().collect();
                builder.paint(Paint::matt(if band % 2 == 0 { 0xf4501a } else { 0xf0eee8 }));
                builder.lathe(Vec3::ZERO, BAND_M * Vec3::X, outside).lathe(Vec3::ZERO, BAND_M * Vec3::X, &inside);
            });
        }
    });
    Model { bounds: model.bounds.expanded(ARM_M + BAND_M * f32::from(BANDS)), ..model }
}

/// Where a band is. `wind_mps` is the way that the air moves, east and north, and `time_s` is on the shared clock.
pub fn band_placement(band: u8, wind_mps: Vec2, time_s: f64) -> Affine3A {
    let filled_bands = wind_mps.length() / MPS_PER_BAND;
    let liveliness = (0.5 * filled_bands).min(1.0);
    let wave = |hz: f64, lag_rad: f32| liveliness * ((TAU * (hz * time_s).fract()) as f32 - lag_rad).sin();
    let rotation = |band: u8| {
        let band = f32::from(band);
        // A band begins to rise while the two before it are still rising.
        let limpness = ((band + 1.0 - filled_bands) / (band + 1.0).min(3.0)).clamp(0.0, 1.0);
        let flutter = |phase_rad: f32| FLUTTER_RAD_PER_BAND * band * wave(FLUTTER_HZ, band + phase_rad);
        Quat::from_rotation_z(wind_mps.to_angle() + SWING_RAD * wave(SWING_HZ, 0.0) + flutter(0.0))
            * Quat::from_rotation_y(LIMP_RAD * limpness + 0.5 * flutter(2.0))
    };
    let arm_m = (rotation(0) * Vec3::X).with_z(0.0).normalize() * ARM_M;
    let start_m = (0..band).map(|before| rotation(before) * (BAND_M * Vec3::X)).sum::<Vec3>();
    Affine3A::from_rotation_translation(rotation(band), vec3(0.0, 0.0, HEIGHT_M) + arm_m + start_m)
}
