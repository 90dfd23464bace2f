//! Where and when the sea throws spray: against walls, from breakers, and off the crests of a gale.
//!
//! A splash is decided at a fixed tick of the clock, by a hash of its place and tick, and is forgotten within seconds.
//! So the spray at any time can be rebuilt from nothing, and is the same on every channel.

use super::{
    TEXELS,
    surf::{SURF_STEP_S, Surf},
};
use crate::random::{hash, hash_at, noise};
use glam::{DVec2, Vec2, Vec3};

/// No spray lasts longer.
pub const SPRAY_LIFE_S: f64 = 3.0;
/// Water that climbs a wall more slowly than this throws no spray.
const MIN_CLIMB_MPS: f32 = 0.45;
/// The jet at a wall is this many times as fast as the water climbs.
const JET_GAIN: f32 = 14.0;
const MAX_JET_MPS: f32 = 24.0;
/// The length of wall, and the time, over which one plume differs from the next.
const PLUME_WIDTH_M: f64 = 13.0;
const PLUME_TIME_S: f64 = 6.0;
/// A cell at a wall splashes in one of this many steps, and one on a breaker's roller in one of that many.
const WALL_ODDS: u64 = 3;
const ROLLER_ODDS: u64 = 3;
/// A roller splashes where its foam is thicker than this, out of 255, and it rises faster than that.
const MIN_ROLLER_FOAM: u8 = 150;
const MIN_ROLLER_CLIMB_MPS: f32 = 0.2;

/// Water that the surf has thrown up. Its place and velocity are on the wave plane.
#[derive(Clone, Copy)]
pub struct Splash {
    pub time_s: f64,
    pub plane_m: DVec2,
    pub height_m: f32,
    pub velocity_mps: Vec3,
    pub is_at_wall: bool,
    pub seed: u64,
}

/// A crest of one cascade that has broken, in every repeat of that.
#[derive(Clone, Copy)]
pub struct BrokenCrest {
    pub time_s: f64,
    /// Its place in the cascade's tile, from 0 to 1.
    pub uv: Vec2,
    pub seed: u64,
}

/// Adds what the solver's latest step has thrown up.
pub(super) fn add_surf_splashes(surf: &Surf, step: i64, splashes: &mut Vec<Splash>) {
    let shore = &surf.shore;
    let [before, after] = &surf.frames;
    let time_s = step as f64 * SURF_STEP_S;
    let climb_mps = |index: usize| (after.heights_m[index] - before.heights_m[index]) / SURF_STEP_S as f32;
    let chosen = |index: usize, odds: u64| {
        let cell = shore.raster.cell_of(index);
        let bits = hash_at(step as u64, cell.x, cell.y);
        bits.is_multiple_of(odds).then(|| Splash {
            time_s,
            plane_m: shore.raster.position_m(index),
            height_m: after.heights_m[index],
            velocity_mps: Vec3::ZERO,
            is_at_wall: false,
            seed: hash(bits),
        })
    };
    for wall in shore.walls.iter().filter(|wall| climb_mps(wall.index) > MIN_CLIMB_MPS) {
        let Some(splash) = chosen(wall.index, WALL_ODDS).filter(|splash| splash.height_m > 0.0) else { continue };
        let drift = (time_s / PLUME_TIME_S) % 1e4;
        let plume = (0.65 + 0.75 * noise(1, splash.plane_m % 1e6 / PLUME_WIDTH_M + drift) as f32).max(0.15);
        let jet_mps = (JET_GAIN * (climb_mps(wall.index) - 0.5 * MIN_CLIMB_MPS)).min(MAX_JET_MPS) * plume;
        let velocity_mps = (0.2 * wall.landward).extend(1.0) * jet_mps;
        splashes.push(Splash { velocity_mps, is_at_wall: true, ..splash });
    }
    for index in shore.spans.iter().cloned().flatten() {
        let [slope_x, slope_y, foam, _] = after.texels[index];
        if foam > MIN_ROLLER_FOAM
            && climb_mps(index) > MIN_ROLLER_CLIMB_MPS
            && let Some(splash) = chosen(index, ROLLER_ODDS).filter(|splash| splash.height_m > 0.15)
        {
            // It keeps pace with the breaker, which runs down its own face.
            let downhill = (128.0 - Vec2::new(slope_x.into(), slope_y.into())).normalize_or_zero();
            let depth_m = (splash.height_m - shore.ground_m[index]).max(0.0);
            let speed_mps = (super::GRAVITY_MPS2 as f32 * depth_m).sqrt();
            let velocity_mps = (downhill * speed_mps).extend(1.0 + 1.8 * splash.height_m.min(2.5).sqrt());
            splashes.push(Splash { velocity_mps, ..splash });
        }
    }
}

/// Adds about `count` of the texels that are `breaking` at one tick.
pub(super) fn add_broken_crests(
    breaking: impl Iterator<Item = bool> + Clone,
    count: f32,
    time_s: f64,
    crests: &mut Vec<BrokenCrest>,
) {
    let share = count / breaking.clone().filter(|&is_breaking| is_breaking).count().max(1) as f32;
    for (index, _) in breaking.enumerate().filter(|&(_, is_breaking)| is_breaking) {
        let bits = hash_at(time_s.to_bits(), index as i64, 0);
        if f32::from(bits as u16) < share * 65_536.0 {
            let uv = (Vec2::new((index % TEXELS) as f32, (index / TEXELS) as f32) + 0.5) / TEXELS as f32;
            crests.push(BrokenCrest { time_s, uv, seed: hash(bits) });
        }
    }
}
