//! The flames of a fire, and the burning head of a flare.

use super::shapes::{Shape, ShapeKind, Shapes};
use crate::{
    air::{luminance, smoothstep},
    random::{Rng, hash_at},
    render::view_scene::ViewScene,
    scenery::{Bounds, Flame},
    world::Plume,
};
use glam::{Vec2, Vec3, Vec4, vec3};
use std::f32::consts::TAU;

const TONGUES: i64 = 36;
const TONGUE_LIFE_S: f64 = 1.2;
/// A tongue is this much higher than it is wide. Mirrored in `effect.vert`.
const FLAME_ASPECT: f32 = 1.7;
/// Tongues rise this many radii of the fire's seat.
const FLAME_HEIGHT_RADII: f32 = 2.1;
const FLAME_CD_M2: f32 = 12_000.0;
/// An eye that looks at a fire adapts to it, so it is never shown brighter than this.
const MAX_FLAME_LIGHT: f32 = 1.15;
const FLARE_RADIUS_M: f32 = 0.08;
const FLARE_LIGHT: Vec3 = vec3(2.0, 0.05, 0.04);
const FLARE_CORE_LIGHT: Vec3 = vec3(7.0, 1.2, 1.0);
const GLARE_RAD_PER_DECADE: f32 = 0.003;
const MAX_GLARE_DECADES: f32 = 4.0;

pub fn add_flames(shapes: &mut Shapes, scene: &ViewScene, plume: &Plume) {
    match plume.flame() {
        None => {}
        Some((Flame::Fire, ..)) => (0..TONGUES).for_each(|tongue| add_tongue(shapes, scene, plume, tongue)),
        Some((flare, ecef_m, share)) => {
            let position_m = scene.camera.locate(ecef_m);
            let lights = scene.state.world.scenery.model_of_flame(flare).map_or(&[][..], |model| &model.lights);
            let intensity_cd = share * lights.iter().map(|light| luminance(light.intensity_cd)).sum::<f32>();
            let head = Shape {
                opacity: 1.1 * share.sqrt(),
                glow: FLARE_LIGHT,
                parameter: 1.0,
                grain: Vec4::new((2.0 * plume.time_s).fract() as f32, 0.0, 0.0, 0.06),
                ..Shape::new(ShapeKind::Puff, position_m, glare_radius_m(scene, position_m, intensity_cd))
            };
            let nearer_m = position_m.clamp_length_max((position_m.length() - head.radius_m).max(0.5));
            let core = Shape {
                opacity: 2.0 * head.opacity,
                position_m: nearer_m,
                radius_m: 0.5 * head.radius_m,
                glow: FLARE_CORE_LIGHT,
                ..head
            };
            shapes.add_puff(scene.camera, head);
            shapes.add_puff(scene.camera, core);
        }
    }
}

/// A flare looks larger than it is, the further it is above the threshold of sight. Near that it is only a light point.
fn glare_radius_m(scene: &ViewScene, position_m: Vec3, intensity_cd: f32) -> f32 {
    let distance_m = position_m.length().max(1.0);
    let seen_lx = intensity_cd * (-distance_m * scene.halvings_per_m(position_m)).exp2() / (distance_m * distance_m);
    let decades = (seen_lx / scene.air.adaptation.threshold_lx(0.0)).log10().clamp(0.0, MAX_GLARE_DECADES);
    FLARE_RADIUS_M + GLARE_RAD_PER_DECADE * decades * distance_m
}

/// Each tongue rises from the seat, cools and dies, and then starts again elsewhere.
fn add_tongue(shapes: &mut Shapes, scene: &ViewScene, plume: &Plume, tongue: i64) {
    let lives = plume.time_s / TONGUE_LIFE_S + tongue as f64 / TONGUES as f64;
    let phase = lives.rem_euclid(1.0) as f32;
    let mut rng = Rng::new(hash_at(plume.seed, lives.floor() as i64, 1 + tongue));
    let kindled = smoothstep((plume.time_s - plume.emits_s.start) / 2.0).max(0.05);
    let seat_m = (Plume::fire_radius_m(plume.parcel(plume.time_s).strength) * kindled) as f32;
    // The wind leans a flame over, but a large one rises faster and so leans less.
    let leaning_s = 0.2 * seat_m.sqrt() * phase;
    let root_m = scene.camera.locate(plume.parcel(plume.time_s - f64::from(leaning_s)).ecef_m);
    let from_middle = rng.between(0.0, 1.0).sqrt();
    let across_m = Vec2::from_angle(rng.between(0.0, TAU)) * (seat_m * from_middle * (1.0 - 0.55 * phase));
    let height_m = seat_m * (0.35 + FLAME_HEIGHT_RADII * (1.0 - 0.6 * from_middle) * phase.powf(1.3));
    let radius_m = seat_m * rng.between(0.45, 0.75) * (1.0 - 0.35 * phase);
    let shape = Shape {
        opacity: (8.0 * phase).min(4.0 * (1.0 - phase)).min(1.0),
        glow: Vec3::splat((FLAME_CD_M2 * scene.air.adaptation.exposure).clamp(1.0, MAX_FLAME_LIGHT)),
        parameter: 1.0 - phase * phase,
        grain: Vec4::new(rng.between(0.0, 1.0), rng.between(0.0, 1.0) - 0.3 * phase, 0.0, 0.16),
        ..Shape::new(ShapeKind::Flame, root_m + across_m.extend(height_m), radius_m)
    };
    shapes.add_within(scene.camera, shape, Bounds::around([shape.position_m]).expanded(FLAME_ASPECT * radius_m));
}
