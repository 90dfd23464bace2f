//! An effect at one instant: where its source is, where its smoke has got to, and its flame.

use super::{
    path::{Parcel, Path, SourceState},
    table::Emitter,
};
use crate::{
    air::smoothstep,
    geo::Geodetic,
    random::{hash_at, noise},
    scenery::Flame,
    world::{WorldState, commands::EffectKind, surface::SupportSurface},
};
use glam::{DVec2, DVec3};
use std::ops::Range;

// A parachute flare flies as the LSA Code asks.
const ROCKET_CLIMB_S: f64 = 4.0;
const ROCKET_APEX_M: f64 = 300.0;
const ROCKET_BURN_S: f64 = 40.0;
const ROCKET_DESCENT_MPS: f64 = 4.5;
/// The flare swings this far under its parachute, at this rate.
const SWING_M: f64 = 0.8;
const SWING_RAD_PER_S: f64 = 2.1;
/// The motor's flame is this share of the flare.
const MOTOR_SHARE: f64 = 0.01;
/// Smoke stops heaving with its source within about this time.
const HEAVE_S: f64 = 1.0;
const FLICKERS_PER_S: f64 = 9.0;

pub struct Plume<'a> {
    pub kind: EffectKind,
    /// The length of the entity that carries it.
    pub size_m: f32,
    pub seed: u64,
    /// The time on the shared clock.
    pub time_s: f64,
    /// When the source gives off smoke.
    pub emits_s: Range<f64>,
    /// The upward direction there.
    up: DVec3,
    path: &'a Path,
    /// The source as it would lie on still water, and how far the waves have moved it from there.
    newest: SourceState,
    heave_m: DVec3,
}

impl<'a> WorldState<'a> {
    /// The effects that are on, and those whose smoke may still be in the air.
    pub fn plumes(self) -> impl Iterator<Item = Plume<'a>> {
        self.world.effects.emitters.iter().map(move |emitter| self.plume(emitter))
    }

    fn plume(self, emitter: &'a Emitter) -> Plume<'a> {
        let Emitter { entity, kind, strength, began_s, ended_s, ref path, .. } = *emitter;
        let source_in = |state: Self| ended_s.is_none().then(|| state.source(entity, kind, strength)).flatten();
        let still = Self { surface: SupportSurface { waves: None, ..self.surface }, ..self };
        let newest = source_in(still).unwrap_or(path.last);
        let burn_s = if kind == EffectKind::RocketFlare { ROCKET_CLIMB_S + ROCKET_BURN_S } else { f64::INFINITY };
        Plume {
            kind,
            size_m: emitter.size_m,
            seed: hash_at(0, entity.into(), kind as i64) >> 1,
            time_s: self.shared_s(),
            emits_s: began_s..ended_s.unwrap_or(f64::INFINITY).min(began_s + burn_s),
            up: Geodetic::from_ecef(newest.ecef_m).enu_to_ecef().z_axis,
            path,
            newest,
            heave_m: source_in(self).map_or(DVec3::ZERO, |source| source.ecef_m - newest.ecef_m),
        }
    }
}

impl Plume<'_> {
    pub fn is_on(&self) -> bool {
        self.emits_s.contains(&self.time_s) && self.newest.strength > 0.0
    }

    /// The air that left the source at `left_s`. For a rocket, the source is the rocket itself.
    pub fn parcel(&self, left_s: f64) -> Parcel {
        if self.kind != EffectKind::RocketFlare {
            let parcel = self.path.parcel(self.newest, left_s, self.time_s);
            let heave_m = self.heave_m * ((left_s - self.time_s) / HEAVE_S).exp();
            return Parcel { ecef_m: parcel.ecef_m + heave_m, ..parcel };
        }
        // It drifts with the air that it was fired into.
        let launch = self.path.parcel(self.newest, self.emits_s.start, self.time_s);
        let flown_s = left_s - self.emits_s.start;
        let to_climb = (1.0 - flown_s / ROCKET_CLIMB_S).max(0.0);
        let hung_s = (flown_s - ROCKET_CLIMB_S).max(0.0);
        let height_m = ROCKET_APEX_M * (1.0 - to_climb * to_climb) - ROCKET_DESCENT_MPS * hung_s;
        let swing_m = self.up.any_orthonormal_vector() * (SWING_M * (SWING_RAD_PER_S * hung_s).sin());
        Parcel {
            ecef_m: launch.ecef_m + self.up * height_m + swing_m,
            air_speed_mps: ROCKET_DESCENT_MPS + 2.0 * to_climb * ROCKET_APEX_M / ROCKET_CLIMB_S,
            strength: self.newest.strength,
        }
    }

    /// The radius of a fire's seat.
    pub fn fire_radius_m(strength: f64) -> f64 {
        0.4 + 9.6 * strength * strength
    }

    /// What is burning, where its light is, and the share of its full intensity that it gives.
    pub fn flame(&self) -> Option<(Flame, DVec3, f32)> {
        let source = self.is_on().then(|| self.parcel(self.time_s))?;
        let burnt_s = self.time_s - self.emits_s.start;
        let (flame, height_m, share) = match self.kind {
            EffectKind::HandFlare => (Flame::HandFlare, 0.1, smoothstep(2.0 * burnt_s)),
            EffectKind::RocketFlare => {
                let kindled = smoothstep(2.0 * (burnt_s - ROCKET_CLIMB_S) + 1.0).max(MOTOR_SHARE);
                (Flame::RocketFlare, 0.0, kindled * smoothstep(self.emits_s.end - self.time_s))
            }
            EffectKind::Fire => {
                let radius_m = Self::fire_radius_m(source.strength);
                (Flame::Fire, radius_m, (radius_m / Self::fire_radius_m(1.0)).powi(2) * smoothstep(burnt_s))
            }
            _ => return None,
        };
        let flicker = 0.88 + 0.12 * self.noise(self.time_s * FLICKERS_PER_S, 0);
        Some((flame, source.ecef_m + self.up * height_m, (share * flicker) as f32))
    }

    /// Smooth noise from -1 to 1 along a count of cycles, which may be very large. Each `channel` is another noise.
    pub fn noise(&self, cycles: f64, channel: u8) -> f64 {
        noise(self.seed, DVec2::new(cycles.rem_euclid(1e9), 0.5 + 2.0 * f64::from(channel)))
    }
}
