//! Rotor wash: ruffled water under a helicopter, and a ring of spray.

use super::{
    glows::NearbyLamps,
    shapes::{Shape, ShapeKind, Shapes},
};
use crate::{
    air::smoothstep,
    geo::Geodetic,
    random::{Rng, hash_at},
    render::view_scene::ViewScene,
    scenery::Bounds,
    world::{EffectKind, Plume},
};
use glam::{Affine3A, Vec2, Vec3, Vec4};
use std::f32::consts::{PI, TAU};

/// The water is ruffled out to this many of the rotor's radii. Mirrored in `wash.glsl`.
const WASH_RADII: f32 = 5.0;
/// The wash is whole below the first of these heights, in radii, and gone above the second.
const HEIGHTS_RADII: [f64; 2] = [2.0, 8.0];
const DOWNWASH_MPS: f64 = 20.0;
/// A helicopter that flies through the air at the second of these speeds has left its wash behind.
const AIR_SPEEDS_MPS: [f64; 2] = [12.0, 30.0];
const RIPPLE_PERIOD_S: f64 = 6.0;
const SPRAY_PUFFS: i64 = 120;
const SPRAY_LIFE_S: f64 = 2.2;
const SPRAY_ALBEDO: Vec3 = Vec3::new(0.84, 0.88, 0.9);

fn falls_off(value: f64, [whole, gone]: [f64; 2]) -> f64 {
    smoothstep((gone - value) / (gone - whole))
}

pub fn add_wash(shapes: &mut Shapes, scene: &ViewScene, plume: &Plume, lamps: &NearbyLamps) {
    if plume.kind != EffectKind::RotorWash {
        return;
    }
    let rotor = plume.parcel(plume.time_s.min(plume.emits_s.end));
    let rotor_m = 2.0 + 7.0 * rotor.strength;
    let height_m = (Geodetic::from_ecef(rotor.ecef_m).alt_m - scene.state.surface.level_m).max(0.0);
    // The wind carries the downwash aside while it falls.
    let below = Geodetic::from_ecef(plume.parcel(plume.time_s - (height_m / DOWNWASH_MPS).min(3.0)).ecef_m);
    let strength = smoothstep(plume.time_s - plume.emits_s.start)
        * smoothstep(1.0 + plume.emits_s.end - plume.time_s)
        * falls_off(height_m / rotor_m, HEIGHTS_RADII)
        * falls_off(rotor.air_speed_mps, AIR_SPEEDS_MPS);
    if strength <= 0.0 || rotor.strength <= 0.0 {
        return;
    }
    let camera = scene.camera;
    let middle_m = camera.locate(Geodetic { alt_m: scene.state.surface.level_m, ..below }.to_ecef());
    let rotor_m = rotor_m as f32;
    let reach_m = Vec2::splat(WASH_RADII * rotor_m).extend(scene.sea.open_sea.max_displacement_m() + 0.5);
    let water = Shape {
        axis: Vec3::X * (plume.time_s / RIPPLE_PERIOD_S).rem_euclid(1.0) as f32,
        albedo: SPRAY_ALBEDO,
        opacity: strength as f32,
        ..Shape::new(ShapeKind::Wash, middle_m, rotor_m)
    };
    let bounds = Bounds { min: middle_m - reach_m, max: middle_m + reach_m };
    shapes.add_rectangle(water, camera.area_of(&bounds, &Affine3A::IDENTITY));
    if scene.state.world.scenery.ground_at(below).is_none_or(|ground| !ground.is_clear_of(scene.state.surface.level_m))
    {
        for number in 0..SPRAY_PUFFS {
            let puff = spray(plume, &water, number);
            let glow = puff.albedo * lamps.white_radiance(puff.position_m, puff.radius_m);
            shapes.add_puff(camera, Shape { glow, ..puff });
        }
    }
}

/// Spray is torn from the water, runs outwards, and curls up as it slows.
fn spray(plume: &Plume, water: &Shape, number: i64) -> Shape {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
    let lives = plume.time_s / SPRAY_LIFE_S + number as f64 * GOLDEN_RATIO;
    let phase = lives.rem_euclid(1.0) as f32;
    let mut rng = Rng::new(hash_at(plume.seed, lives.floor() as i64, number));
    let outwards = Vec2::from_angle(TAU * (number as f32 + rng.between(-2.0, 2.0)) / SPRAY_PUFFS as f32);
    let radii = 1.2 + rng.between(1.1, 2.0) * phase * (2.0 - phase);
    let height_radii = 0.06 + rng.between(0.1, 0.75) * phase * phase * water.opacity;
    let position_m = water.position_m + (outwards * radii).extend(height_radii) * water.radius_m;
    Shape {
        albedo: SPRAY_ALBEDO,
        opacity: 0.3 * (water.opacity * (PI * phase.sqrt()).sin()).powi(2),
        parameter: 0.9,
        grain: Vec4::new(rng.between(0.0, 1.0), rng.between(0.0, 1.0), rng.between(0.0, TAU) + phase, 0.25),
        ..Shape::new(ShapeKind::Puff, position_m, water.radius_m * (0.25 + 0.6 * phase))
    }
}
