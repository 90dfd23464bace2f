//! Smoke, as a train of puffs along the path of its source.
//!
//! Puff n leaves at n intervals on the shared clock. Every second puff lives twice as long as the rest, every fourth
//! four times, and so on. So as puffs grow there are fewer of them, and a plume is a few puffs deep at any age.

use super::{
    glows::NearbyLamps,
    shapes::{Shape, ShapeKind, Shapes},
};
use crate::{
    air::smoothstep,
    random::{Rng, hash_at},
    render::view_scene::ViewScene,
    world::{EffectKind, Plume},
};
use glam::{Vec3, Vec4, vec3};
use std::f32::consts::TAU;

/// The shortest-lived puffs last this many intervals.
const LIFE_INTERVALS: i64 = 32;
/// Smoke mixes with the air as if there were always this much wind.
const MIN_AIR_SPEED_MPS: f32 = 1.2;
/// A plume's radius grows by these shares of how far it has risen, and of how far it has been carried.
const GROWTH_PER_RISE: f32 = 0.3;
const GROWTH_PER_RUN: f32 = 0.055;
/// A puff is drawn this much wider than the plume, because its edge is thin.
const PUFF_SPREAD: f32 = 1.55;
/// Eddies of these periods push a plume aside by up to its radius.
const EDDY_PERIODS_S: [f64; 3] = [0.9, 3.7, 14.0];
const MIN_HALVINGS: f32 = 0.004;

/// What sort of smoke a source gives.
struct Smoke {
    interval_s: f64,
    /// The longest-lived puffs last this many doublings of the shortest life.
    doublings: u32,
    radius_m: f32,
    /// How far above the source it appears.
    lift_m: f32,
    /// How far it rises in its first second, in a wind of 1 m/s.
    rise_m: f32,
    /// The optical depth across the plume at its source.
    halvings: f32,
    albedo: Vec3,
    /// How it glows as it leaves the flames, after exposure.
    embers: Vec3,
}

impl Smoke {
    /// `size_m` is the length of what gives it off.
    fn of(kind: EffectKind, strength: f32, size_m: f32) -> Option<Self> {
        let flare = Self {
            interval_s: 1.0 / 48.0,
            doublings: 5,
            radius_m: 0.1,
            lift_m: 0.15,
            rise_m: 0.9,
            halvings: 5.0,
            albedo: vec3(0.62, 0.56, 0.56),
            embers: Vec3::ZERO,
        };
        Some(match kind {
            EffectKind::FunnelSmoke => {
                let radius_m = 0.12 + 0.007 * size_m;
                Self {
                    interval_s: 1.0 / 28.0,
                    doublings: 6,
                    radius_m,
                    lift_m: 0.3 * radius_m,
                    rise_m: 3.4 * radius_m.sqrt(),
                    halvings: strength * (2.5 + 7.0 * strength),
                    albedo: vec3(1.0, 0.95, 0.9) * (0.03 + 0.5 * (1.0 - strength).powi(2)),
                    embers: Vec3::ZERO,
                }
            }
            EffectKind::Fire => {
                let radius_m = Plume::fire_radius_m(strength.into()) as f32;
                Self {
                    interval_s: 1.0 / 16.0,
                    doublings: 6,
                    radius_m: 0.8 * radius_m,
                    lift_m: 0.9 * radius_m,
                    rise_m: 5.0 * radius_m.sqrt(),
                    halvings: 22.0,
                    albedo: vec3(0.036, 0.035, 0.035),
                    embers: vec3(1.1, 0.2, 0.02),
                }
            }
            EffectKind::OrangeSmoke => Self {
                doublings: 6,
                interval_s: 1.0 / 36.0,
                radius_m: 0.16,
                rise_m: 1.0,
                halvings: 26.0,
                albedo: vec3(0.8, 0.18, 0.02),
                ..flare
            },
            EffectKind::HandFlare => flare,
            EffectKind::RocketFlare => {
                Self { interval_s: 1.0 / 64.0, radius_m: 0.4, lift_m: 0.6, rise_m: 0.3, halvings: 2.0, ..flare }
            }
            EffectKind::RotorWash => return None,
        })
    }
}

/// The numbers of the puffs that are alive at `now`, which is counted in intervals, each with its life in intervals.
fn living_puffs(now: f64, doublings: u32) -> impl Iterator<Item = (i64, i64)> {
    (0..=doublings).flat_map(move |level| {
        let newest = (now.floor() as i64) >> level;
        let numbers =
            (newest - LIFE_INTERVALS + 1..=newest).filter(move |number| level == doublings || number & 1 == 1);
        numbers.map(move |number| (number << level, LIFE_INTERVALS << level))
    })
}

pub fn add_smoke(shapes: &mut Shapes, scene: &ViewScene, plume: &Plume, lamps: &NearbyLamps) {
    let Some(&Smoke { interval_s, doublings, .. }) = Smoke::of(plume.kind, 1.0, plume.size_m).as_ref() else { return };
    for (number, life) in living_puffs(plume.time_s / interval_s, doublings) {
        let left_s = number as f64 * interval_s;
        let weight = 1.0 - smoothstep(2.0 * (plume.time_s - left_s) / (life as f64 * interval_s) - 1.0);
        if plume.emits_s.contains(&left_s)
            && let Some(puff) = puff(scene, plume, number, left_s, weight as f32)
        {
            let glow = puff.glow + puff.albedo * lamps.white_radiance(puff.position_m, puff.radius_m);
            shapes.add_puff(scene.camera, Shape { glow, ..puff });
        }
    }
}

fn puff(scene: &ViewScene, plume: &Plume, number: i64, left_s: f64, weight: f32) -> Option<Shape> {
    let parcel = plume.parcel(left_s);
    let smoke = Smoke::of(plume.kind, parcel.strength as f32, plume.size_m).filter(|_| parcel.strength > 0.0)?;
    let age_s = (plume.time_s - left_s) as f32;
    let speed_mps = (parcel.air_speed_mps as f32).hypot(MIN_AIR_SPEED_MPS);
    // Briggs's law: a buoyant plume that the wind has bent over rises with the two-thirds power of time.
    let rise_m = smoke.rise_m * age_s / (speed_mps * (age_s + 0.5)).cbrt();
    // A rocket's speed draws its trail out, but does not stir the air for long.
    let stirring_mps = if plume.kind == EffectKind::RocketFlare { 4.0 } else { speed_mps };
    let grown_m = smoke.radius_m + GROWTH_PER_RISE * rise_m + GROWTH_PER_RUN * stirring_mps * age_s;
    // A puff stands for the smoke between it and its neighbours, which lie further apart as it ages. It must reach them.
    let apart_s = (smoke.interval_s as f32).max(1.4 * age_s / LIFE_INTERVALS as f32);
    let apart_m = apart_s * speed_mps.hypot(0.7 * rise_m / age_s.max(0.01));
    let radius_m = grown_m.max(0.8 * apart_m);

    let mut rng = Rng::new(hash_at(plume.seed, number, 0));
    let scatter = Vec3::from_array([(); 3].map(|()| rng.between(-0.4, 0.4)));
    let eddy = |axis: u8| {
        // An eddy moves only the smoke that is older than itself, but not very much older.
        let pushes = EDDY_PERIODS_S.into_iter().zip(0..).map(|(period_s, index)| {
            let periods = f64::from(age_s) / period_s;
            plume.noise(left_s / period_s, 1 + 3 * index + axis) * periods / (1.0 + 0.25 * periods * periods)
        });
        pushes.sum::<f64>() as f32
    };
    let swirl = scatter + vec3(0.8 * eddy(0), 0.8 * eddy(1), 0.45 * eddy(2));
    let position_m = scene.camera.locate(parcel.ecef_m)
        + Vec3::Z * (smoke.lift_m + rise_m)
        + swirl * (grown_m - 0.7 * smoke.radius_m);

    let dilution = (smoke.radius_m / radius_m).powf(0.8);
    // Smoke forms above the flames, and so does not hide them.
    let formed = if plume.kind == EffectKind::Fire { smoothstep(f64::from(age_s) / 1.2) as f32 } else { 1.0 };
    let halvings = weight * formed * smoke.halvings * dilution * apart_m / radius_m;
    let roll_rad = rng.between(-1.0, 1.0) * (1.0 + age_s).ln() + rng.between(0.0, TAU);
    let boil = 0.05 * (1.0 + age_s).ln();
    (halvings > MIN_HALVINGS).then(|| Shape {
        albedo: smoke.albedo * rng.between(0.8, 1.1),
        opacity: halvings,
        glow: smoke.embers * (-2.6 * rise_m / smoke.radius_m).exp2(),
        parameter: (1.0 - 0.8 * smoke.halvings * dilution).clamp(0.15, 0.8),
        grain: Vec4::new(rng.between(0.0, 1.0) + boil, rng.between(0.0, 1.0), roll_rad, rng.between(0.13, 0.2)),
        ..Shape::new(ShapeKind::Puff, position_m, PUFF_SPREAD * radius_m * rng.between(0.8, 1.2))
    })
}
