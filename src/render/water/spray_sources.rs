//! Where spray flies: from bows, from the surf, and off the crests of a gale. Its sizes and speeds are empirical.
//!
//! Nothing is kept from frame to frame. A puff is thrown at a tick of the shared clock, and its flight has a closed
//! form.

use super::spray::{Puff, SprayPass};
use crate::{
    geo::bearing_vector,
    random::{Rng, hash_at},
    render::view_scene::ViewScene,
    sea::{CASCADES, GRAVITY_MPS2, GUST_TEXELS, GUST_TILE, SPRAY_LIFE_S, shown_share},
    world::Headway,
};
use glam::{DVec2, Vec2, Vec3, Vec3Swizzles};

/// Just above the waves, the wind has this share of its speed.
const SURFACE_WIND_SHARE: f32 = 0.65;
/// A puff is drawn out by the distance that it flies in this time.
const SMEAR_S: f32 = 0.09;
const CURL_TICK_S: f64 = 1.0 / 60.0;
const SLAM_TICK_S: f64 = 1.0 / 24.0;
/// A bow throws spray when the sea climbs it faster than the first of these, and most at the second.
const SLAM_CLIMBS_MPS: [f32; 2] = [0.25, 1.7];
/// The crests of each shape cascade throw puffs of this radius, which are drawn to that distance.
const CREST_RADII_M: [f32; 2] = [2.0, 0.65];
const CREST_RANGES_M: [f32; 2] = [1500.0, 330.0];

/// Water that was thrown into the air. It is in the eye's space.
struct Throw {
    from_m: Vec3,
    velocity_mps: Vec3,
    age_s: f32,
    life_s: f32,
    /// The time in which the air takes hold of it. It is shorter for finer drops.
    drag_s: f32,
    /// Its radius at first, and at the end of its life.
    radii_m: [f32; 2],
    opacity: f32,
    /// It thins from this into mist.
    thinness: f32,
}

impl Throw {
    fn puff(&self, wind_mps: Vec2, rng: &mut Rng) -> Puff {
        let spent = (self.age_s / self.life_s).clamp(0.0, 1.0);
        let settled_mps = wind_mps.extend(-GRAVITY_MPS2 as f32 * self.drag_s);
        let excess_mps = self.velocity_mps - settled_mps;
        let kept = (-self.age_s / self.drag_s).exp();
        Puff {
            centre_m: self.from_m + settled_mps * self.age_s + excess_mps * self.drag_s * (1.0 - kept),
            radius_m: self.radii_m[0] + (self.radii_m[1] - self.radii_m[0]) * spent,
            stretch_m: (settled_mps + excess_mps * kept) * SMEAR_S,
            opacity: self.opacity * (10.0 * spent).min(1.0) * (1.0 - spent * spent) * (1.0 - 0.5 * spent),
            pattern_uv: Vec2::new(rng.between(0.0, 1.0), rng.between(0.0, 1.0)),
            thinness: self.thinness + (1.0 - self.thinness) * spent,
            heaped: 1.0 - self.thinness,
        }
    }
}

fn downwind(scene: &ViewScene) -> Vec2 {
    bearing_vector(scene.conditions.wind_from_deg + 180.0).as_vec2()
}

fn wind_mps(scene: &ViewScene) -> Vec2 {
    downwind(scene) * scene.conditions.wind_mps as f32 * SURFACE_WIND_SHARE
}

fn scatter(rng: &mut Rng) -> Vec3 {
    Vec3::new(rng.between(-1.0, 1.0), rng.between(-1.0, 1.0), rng.between(-1.0, 1.0))
}

/// Takes a point at a height above the still sea into the eye's space.
fn above_sea_m(scene: &ViewScene, east_north_m: Vec2, height_m: f32) -> Vec3 {
    east_north_m.extend(height_m - scene.camera.height_of_m(east_north_m.extend(0.0)))
}

fn east_north_m(scene: &ViewScene, plane_m: DVec2) -> Vec2 {
    scene.wave_plane.to_east_north.rotate(plane_m - scene.wave_plane.origin_m).as_vec2()
}

fn plane_m(scene: &ViewScene, east_north_m: Vec2) -> DVec2 {
    scene.wave_plane.origin_m + scene.wave_plane.offset_m(east_north_m.as_dvec2())
}

/// The ticks within `life_s`, oldest first, each with its age.
fn ticks(scene: &ViewScene, tick_s: f64, life_s: f32) -> impl Iterator<Item = (i64, f32)> {
    let time_s = scene.conditions.time_s;
    let [first, last] = [time_s - f64::from(life_s), time_s].map(|time_s| (time_s / tick_s).floor() as i64);
    (first + 1..=last).map(move |tick| (tick, (time_s - tick as f64 * tick_s) as f32))
}

/// A moving bow, in the eye's space.
struct Bow<'a> {
    id: u16,
    headway: &'a Headway,
    stem_m: Vec2,
    forward: Vec2,
}

pub fn add_bow_spray(spray: &mut SprayPass, scene: &ViewScene, id: u16, headway: &Headway) {
    let stem_m = scene.camera.locate(headway.stem_m);
    let forward = (scene.camera.locate(headway.stem_m + headway.forward) - stem_m).xy().normalize_or(Vec2::Y);
    let bow = Bow { id, headway, stem_m: stem_m.xy(), forward };
    let is_seen = |radius_m: f32| stem_m.length() < SprayPass::range_m(scene.camera, radius_m);
    if !scene.camera.may_see(stem_m, Vec3::splat(0.3 * headway.waves.length_m + 60.0)) {
        return;
    }
    if headway.waves.crest_m > 0.4 && is_seen(0.5 * headway.waves.crest_m) {
        bow.add_curl(spray, scene);
    }
    let sea_m =
        scene.conditions.sea.significant_height_m() as f32 * scene.sea.shelter_gain_at(plane_m(scene, bow.stem_m));
    let radius_m = (0.35 + 0.065 * headway.waves.beam_m).min(0.6 * sea_m);
    if sea_m > 0.4 && is_seen(3.0 * radius_m) {
        bow.add_slams(spray, scene, sea_m, radius_m);
    }
}

impl Bow<'_> {
    /// Where a point of the bow wave's crest was `age_s` ago, and the direction outwards. `side` is 1 for port.
    fn crest_at(&self, scene: &ViewScene, astern_m: f32, side: f32, age_s: f32) -> (Vec3, Vec2) {
        let crest_m = self.headway.waves.bow_crest_m(astern_m);
        let outwards = self.forward.perp() * side;
        let now_m = self.stem_m - self.forward * astern_m + outwards * crest_m.x;
        let height_m = scene.sea.height_m(plane_m(scene, now_m)) as f32 + 0.8 * crest_m.y;
        (above_sea_m(scene, now_m - self.forward * self.headway.speed_mps * age_s, height_m), outwards)
    }

    /// The top of the bow wave tumbles outwards all the time.
    fn add_curl(&self, spray: &mut SprayPass, scene: &ViewScene) {
        let waves = self.headway.waves;
        let fall_mps = (GRAVITY_MPS2 as f32 * waves.crest_m).sqrt();
        let life_s = 0.45 + 0.2 * fall_mps;
        for (tick, age_s) in ticks(scene, CURL_TICK_S, life_s) {
            for side in [1.0, -1.0] {
                let mut rng = Rng::new(hash_at(self.id.into(), tick, side as i64));
                let astern_m = 2.2 * waves.bow_scale_m() * rng.between(0.0, 1.0).powi(2);
                let (from_m, outwards) = self.crest_at(scene, astern_m, side, age_s);
                let vigour = waves.bow_crest_m(astern_m).y / waves.crest_m * rng.between(0.5, 1.0);
                let thrown = (outwards * rng.between(0.3, 0.8)).extend(rng.between(0.3, 1.1)) * fall_mps * vigour;
                let throw = Throw {
                    from_m,
                    velocity_mps: thrown + (0.6 * self.headway.speed_mps * self.forward).extend(0.0),
                    age_s,
                    life_s,
                    drag_s: 2.5,
                    radii_m: [0.4, 0.75].map(|share| share * waves.crest_m * vigour.sqrt()),
                    opacity: (2.0 * waves.crest_m - 0.8).min(0.9),
                    thinness: 0.0,
                };
                spray.add(scene.camera, throw.puff(wind_mps(scene), &mut rng));
            }
        }
    }

    /// Each sea that the bow runs into bursts out to both sides.
    fn add_slams(&self, spray: &mut SprayPass, scene: &ViewScene, sea_m: f32, radius_m: f32) {
        let conditions = &scene.conditions.sea;
        let period_s = conditions.dominant_period_s();
        let main = conditions.systems().into_iter().max_by(|a, b| a.variance_m2.total_cmp(&b.variance_m2));
        // Only the present sea is known. The wave that met the bow a moment ago has since run on at about this
        // velocity.
        let wave_mps =
            bearing_vector(main.unwrap_or_default().towards_deg) * 0.75 * conditions.dominant_wavelength_m() / period_s;
        let passing_mps = wave_mps.as_vec2() - self.forward * self.headway.speed_mps;
        let shelter = sea_m / conditions.significant_height_m() as f32;
        let met_m =
            |age_s: f32| shelter * scene.sea.open_sea.main_waves_m(plane_m(scene, self.stem_m + passing_mps * age_s));
        let half_span_s = 0.06 * period_s as f32;
        let waves = self.headway.waves;
        let jet_mps = (0.7 * self.headway.speed_mps + 6.0 * sea_m.sqrt()).min(8.0 + 0.6 * waves.beam_m);
        let life_s = (0.8 + 0.13 * jet_mps).min(SPRAY_LIFE_S as f32);
        for (tick, age_s) in ticks(scene, SLAM_TICK_S, life_s) {
            let climb_mps = (met_m(age_s - half_span_s) - met_m(age_s + half_span_s)) / (2.0 * half_span_s);
            let [least_mps, most_mps] = SLAM_CLIMBS_MPS;
            // A bow that is deep in a crest goes on throwing spray after the sea has stopped climbing it.
            let climb_mps = climb_mps + 0.6 * met_m(age_s).max(0.0);
            let slam = ((climb_mps - least_mps) / (most_mps - least_mps)).min(1.0);
            for (lane, side) in (2..6).zip([1.0, -1.0, 1.0, -1.0]).filter(|_| slam > 0.0) {
                let mut rng = Rng::new(hash_at(self.id.into(), tick, lane));
                let astern_m = 0.14 * waves.length_m * rng.between(0.0, 1.0).powi(2);
                let (from_m, outwards) = self.crest_at(scene, astern_m, side, age_s);
                let direction = (outwards * rng.between(0.3, 1.0)).extend(1.0) + 0.15 * scatter(&mut rng);
                let throw = Throw {
                    from_m,
                    velocity_mps: direction * jet_mps * (0.45 + 0.55 * slam) * rng.between(0.35, 1.1)
                        + (1.3 * self.headway.speed_mps * self.forward).extend(0.0),
                    age_s,
                    life_s,
                    drag_s: rng.between(1.5, 3.0),
                    radii_m: [1.0, 2.8].map(|share| share * radius_m * (0.6 + 0.4 * slam)),
                    opacity: (2.5 * slam).min(0.75),
                    thinness: 0.2,
                };
                spray.add(scene.camera, throw.puff(wind_mps(scene), &mut rng));
            }
        }
    }
}

/// Adds the plumes at walls, and the tumbling fronts of breakers.
pub fn add_surf_spray(spray: &mut SprayPass, scene: &ViewScene) {
    let Some(surf) = &scene.sea.surf else { return };
    let wind_mps = wind_mps(scene);
    for splash in &scene.sea.splashes {
        let age_s = (scene.sea.open_sea.state.time_s - splash.time_s) as f32;
        let rise_mps = splash.velocity_mps.z;
        let life_s = (0.45 + 0.17 * rise_mps).min(SPRAY_LIFE_S as f32);
        if !(0.0..life_s).contains(&age_s) {
            continue;
        }
        let mut rng = Rng::new(splash.seed);
        let level_mps = scene.wave_plane.to_east_north.as_vec2().rotate(splash.velocity_mps.xy());
        let from_m = east_north_m(scene, splash.plane_m) + scatter(&mut rng).xy();
        let radius_m = if splash.is_at_wall { 0.5 + 0.1 * rise_mps } else { (0.4 + 0.4 * splash.height_m).min(1.1) };
        let throw = Throw {
            from_m: above_sea_m(scene, from_m, splash.height_m),
            velocity_mps: level_mps.extend(rise_mps * rng.between(0.45, 1.15)) + 0.12 * rise_mps * scatter(&mut rng),
            age_s,
            life_s,
            drag_s: if splash.is_at_wall { rng.between(1.0, 2.2) } else { 3.0 },
            radii_m: [radius_m, radius_m * if splash.is_at_wall { 2.6 } else { 1.6 }],
            opacity: 0.95 * surf.weight_at(splash.plane_m),
            thinness: if splash.is_at_wall { 0.12 } else { 0.0 },
        };
        let mut puff = throw.puff(wind_mps, &mut rng);
        if splash.is_at_wall {
            // A jet is a tall sheet, which is joined to the wall.
            puff.stretch_m = 0.4 * (puff.centre_m - throw.from_m).clamp_length_max(6.0 * puff.radius_m);
            puff.centre_m -= 0.5 * puff.stretch_m;
        } else {
            // A roller lies along the crest.
            puff.stretch_m = 0.5 * puff.radius_m * puff.centre_m.xy().perp().normalize_or(Vec2::X).extend(0.0);
        }
        spray.add(scene.camera, puff);
    }
}

/// Adds the heads of breaking crests, and the spindrift that the wind tears from them.
pub fn add_spindrift(spray: &mut SprayPass, scene: &ViewScene) {
    let open_sea = &scene.sea.open_sea;
    for (cascade, crests) in open_sea.broken_crests.iter().enumerate().filter(|(_, crests)| !crests.is_empty()) {
        let tile = CASCADES[cascade];
        let range_m = CREST_RANGES_M[cascade].min(SprayPass::range_m(scene.camera, 2.0 * CREST_RADII_M[cascade]));
        let to_plane = DVec2::from_angle(tile.rotation_rad) * tile.size_m;
        let eye_uv = tile.uv_of(scene.wave_plane.origin_m);
        let [first, last] =
            [-range_m, range_m].map(|range_m| (eye_uv + f64::from(range_m) / tile.size_m).floor().as_i64vec2());
        for (x, y) in (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| (x, y))) {
            let corner = DVec2::new(x as f64, y as f64);
            let middle_m = above_sea_m(scene, east_north_m(scene, to_plane.rotate(corner + 0.5)), 0.0);
            let half_size_m = Vec2::splat(0.75 * tile.size_m as f32).extend(open_sea.max_displacement_m());
            if !scene.camera.may_see(middle_m, half_size_m) {
                continue;
            }
            for crest in crests {
                let origin_m = to_plane.rotate(corner + crest.uv.as_dvec2());
                let still_m = above_sea_m(scene, east_north_m(scene, origin_m), 0.0);
                let nearness = (3.0 - 3.0 * still_m.length() / range_m).min(1.0);
                if nearness > 0.0 && scene.camera.sees_point(still_m, 40.0) {
                    let opacity = nearness * shown_at(spray, scene, origin_m);
                    let age_s = (open_sea.state.time_s - crest.time_s) as f32;
                    let rng = Rng::new(hash_at(crest.seed, x, y));
                    if let Some(puff) = crest_puff(scene, origin_m, CREST_RADII_M[cascade], (age_s, opacity), rng) {
                        spray.add(scene.camera, puff);
                    }
                }
            }
        }
    }
}

/// How much of a whitecap is drawn at a place. It follows `sample_sea` in `water_waves.glsl`.
fn shown_at(spray: &SprayPass, scene: &ViewScene, origin_m: DVec2) -> f32 {
    let texel = (GUST_TILE.uv_of(origin_m).rem_euclid(DVec2::ONE) * GUST_TEXELS as f64).as_usizevec2() % GUST_TEXELS;
    let readiness = f32::from(spray.breaking_patches[texel.y * GUST_TEXELS + texel.x]) / 255.0;
    let threshold = 1.0 - shown_share(scene.conditions.sea.wind_mps) as f32;
    let shown = 8.0 * (readiness + 2.0 * scene.sea.open_sea.long_compression(origin_m) - threshold) + 0.5;
    shown.clamp(0.0, 1.0) * (3.0 * scene.sea.shelter_gain_at(origin_m) - 2.0).max(0.0)
}

fn crest_puff(
    scene: &ViewScene,
    origin_m: DVec2,
    radius_m: f32,
    (age_s, opacity): (f32, f32),
    mut rng: Rng,
) -> Option<Puff> {
    let is_drift = rng.chance(0.5);
    let life_s = if is_drift { 2.6 } else { 1.6 };
    // The ticks are far apart, so the puffs of each are spread over the time until the next.
    let age_s = age_s - rng.between(0.0, 0.25);
    if opacity <= 0.0 || !(0.0..life_s).contains(&age_s) {
        return None;
    }
    let radius_m = radius_m * rng.between(0.7, 1.3);
    let throw = Throw {
        from_m: (1.3 * radius_m * scatter(&mut rng)).with_z(0.0),
        velocity_mps: (downwind(scene) * 4.5 * radius_m.sqrt()).extend(0.0),
        age_s,
        life_s,
        drag_s: if is_drift { 0.6 } else { 6.0 },
        radii_m: [0.7, if is_drift { 2.2 } else { 1.2 }].map(|share| share * radius_m),
        opacity: opacity * if is_drift { 0.34 } else { 0.95 },
        thinness: if is_drift { 0.55 } else { 0.0 },
    };
    let puff = throw.puff(wind_mps(scene), &mut rng);
    // It follows the surface instead of falling, as the wind that carries it does.
    let over_m = origin_m + scene.wave_plane.offset_m(puff.centre_m.xy().as_dvec2());
    let moved_m = scene.sea.displacement_m(over_m);
    let lift_m = puff.radius_m * if is_drift { 0.5 } else { 0.0 };
    let centre_m = above_sea_m(scene, east_north_m(scene, over_m + moved_m.xy().as_dvec2()), moved_m.z + lift_m);
    // It is a low sheet, so it is wide from whichever side it is seen.
    let across = centre_m.xy().perp().normalize_or(Vec2::X);
    let rise = 0.15 * across.dot(downwind(scene));
    Some(Puff { centre_m, stretch_m: across.extend(rise) * puff.radius_m * if is_drift { 2.6 } else { 1.1 }, ..puff })
}
