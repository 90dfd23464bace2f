//! What every pass knows of the frame. It mirrors `frame.glsl`, which describes the fields.

use super::{
    air::{cloud_range, pack_fog_bank},
    eye_model::EyeModel,
    view_scene::ViewScene,
};
use crate::{
    air::{
        MAX_BANKS, MAX_GLOWS, TownGlow,
        cloud::{CLOUD_SHADOW_WIDTH_M, Cloudscape},
        cloud_cover_above,
    },
    gpu::shader_block,
};
use glam::{DVec2, DVec3, Mat3, Mat4, Vec2, Vec3, Vec4};
use std::f32::consts::PI;

const SUN_SOLID_ANGLE_SR: f32 = 6.8e-5;

shader_block! {
    pub struct FrameUniforms {
        to_clip: Mat4,
        ray_corner: Vec3,
        eye_height_m: f32,
        ray_across: Vec3,
        earth_radius_m: f32,
        ray_down: Vec3,
        pixel_rad: f32,
        to_sun: Vec3,
        near_m: f32,
        to_key: Vec3,
        lamp_exposure: f32,
        key_light: Vec3,
        horizon_sine: f32,
        diffuse_light: Vec3,
        horizon_m: f32,
        haze_ambient: Vec3,
        sea_halvings_per_m: f32,
        haze_sky: Vec3,
        wetness: f32,
        haze_key: Vec3,
        snowiness: f32,
        haze_above: Vec3,
        adapted_light: f32,
        haze_below: Vec3,
        cloud_range: f32,
        sun_disc: Vec3,
        sky_map_unit: f32,
        high_key_light: Vec3,
        sky_map_horizon_sine: f32,
        high_sky_light: Vec3,
        bank_count: u32,
        halvings_to_space: Vec3,
        mean_sunlit: f32,
        sea_halvings_to_space: Vec2,
        sun_bearing: Vec2,
        to_cloud_shadow: Vec4,
        cloud_shadow_slant: Vec4,
        to_sky_uv: [Vec4; 3],
        white_balance: [Vec4; 3],
        size: [f32; 2],
        rod_limit: f32,
        trough_m: f32,
        to_surf: Vec4,
        surf_circle_m: Vec4,
        banks: [[Vec4; 3]; MAX_BANKS],
        glow_easts_m: Vec4,
        glow_norths_m: Vec4,
        glow_radii_m: Vec4,
        glow_intensities: Vec4,
    }
}

/// Returns `to_cloud_shadow` and `cloud_shadow_slant`: the mapping from the eye's space to the map of the clouds' shadows, and how
/// the shadows slant between the sea and the clouds.
fn cloud_shadow_mapping(scene: &ViewScene, cloudscape: &Cloudscape) -> (Vec4, Vec4) {
    let unshaded = (Vec4::ZERO, Vec4::W);
    let Some(request) = &cloudscape.request else { return unshaded };
    let Some((field, _)) = request.fields[0] else { return unshaded };
    let spot = scene.air.observer;
    let slant = request.shadow_slant();
    let centre_m = cloudscape.shadow_centre_m
        + field.velocity_mps * (spot.time_s - request.time_s)
        + slant.as_dvec2() * spot.sea_level_m;
    let eye_uv = (spot.plane_m - centre_m) / CLOUD_SHADOW_WIDTH_M + 0.5;
    let uv_per_m_east = scene.wave_plane.offset_m(DVec2::X) / CLOUD_SHADOW_WIDTH_M;
    let tops_m = request.fields.iter().flatten().map(|(field, _)| field.base_m + field.thickness_m);
    let top_m = tops_m.fold(field.base_m + 1.0, f64::max);
    let heights_m = (DVec2::new(field.base_m, top_m) - spot.sea_level_m).as_vec2();
    (
        Vec4::from((eye_uv.as_vec2(), uv_per_m_east.as_vec2())),
        Vec4::from((scene.wave_plane.to_east_north.as_vec2().rotate(slant), heights_m)),
    )
}

/// Returns the mapping from the eye's space to the surf's map, and the centre and radius of the simulated circle.
pub fn surf_mapping(scene: &ViewScene) -> (Vec4, Vec3) {
    let Some(surf) = &scene.sea.surf else { return (Vec4::ZERO, Vec3::ZERO) };
    let plane = scene.wave_plane;
    let eye_uv = surf.shore.raster.uv_of(plane.origin_m);
    let uv_per_m_east = plane.offset_m(DVec2::X) / surf.shore.raster.width_m();
    (
        eye_uv.extend(uv_per_m_east.x).extend(uv_per_m_east.y).as_vec4(),
        plane.to_east_north.rotate(surf.centre_m - plane.origin_m).extend(surf.radius_m).as_vec3(),
    )
}

impl FrameUniforms {
    pub fn new(scene: &ViewScene, to_sky_uv: Mat3, cloudscape: &Cloudscape) -> Self {
        let ViewScene { camera, air, .. } = scene;
        let exposure = air.adaptation.exposure;
        let sky = &air.sky;
        let daylight = &air.at_eye;
        let sun_exposure = if scene.conditions.celestial.sun && !sky.moonlit { exposure } else { 0.0 };
        let [halvings_to_space, sea_halvings_to_space] = [camera.height_m, 0.0].map(|height_m| {
            let halvings_to_space = air.haze.halvings_to_space(height_m, camera.earth_radius_m);
            DVec3::new(halvings_to_space.zenith, halvings_to_space.level, halvings_to_space.horizon)
                .as_vec3()
                .max(Vec3::splat(1e-9))
        });
        let (to_cloud_shadow, cloud_shadow_slant) = cloud_shadow_mapping(scene, cloudscape);
        let (to_surf, circle_m) = surf_mapping(scene);
        let eye = EyeModel::of(scene);
        let of_glows = |value: fn(&TownGlow) -> f32| {
            Vec4::from(std::array::from_fn::<_, MAX_GLOWS, _>(|index| air.glows.get(index).map_or(0.0, value)))
        };
        let rows = |matrix: Mat3| [0, 1, 2].map(|row| matrix.row(row).extend(0.0));
        Self {
            to_clip: camera.to_clip,
            ray_corner: camera.ray_corner,
            eye_height_m: camera.height_m as f32,
            ray_across: camera.ray_per_column * camera.size[0] as f32,
            earth_radius_m: camera.earth_radius_m as f32,
            ray_down: camera.ray_per_row * camera.size[1] as f32,
            pixel_rad: camera.pixel_rad(),
            to_sun: air.sun_and_moon.to_sun.as_vec3(),
            near_m: camera.near_m,
            to_key: air.to_key,
            lamp_exposure: air.adaptation.lamp_exposure,
            key_light: air.at_sea.key_lx * exposure,
            horizon_sine: camera.horizon_sine(),
            diffuse_light: air.at_sea.diffuse_lx * exposure,
            horizon_m: camera.horizon_m() as f32,
            haze_ambient: daylight.haze_ambient_cd_m2 * exposure,
            sea_halvings_per_m: air.haze.halvings_per_m(camera.height_m, 0.0) as f32,
            haze_sky: daylight.haze_sky_cd_m2 * exposure,
            wetness: air.weather.wetness as f32,
            haze_key: daylight.haze_key_lx * exposure,
            snowiness: air.weather.snowiness as f32,
            haze_above: daylight.haze_above_cd_m2 * exposure,
            adapted_light: air.adaptation.adapted_cd_m2 * exposure,
            haze_below: daylight.haze_below_cd_m2 * exposure,
            cloud_range: cloud_range(scene),
            sun_disc: sky.key_at_lx(air.observer.alt_m as f32) * (sun_exposure / SUN_SOLID_ANGLE_SR),
            sky_map_unit: sky.map_unit_cd_m2 * exposure,
            high_key_light: sky.key_lx * exposure,
            sky_map_horizon_sine: sky.horizon_sine,
            // Lightning is under the cloud layers, so it is raised here by as much as they will dim it.
            high_sky_light: sky.sky_lx * exposure
                + air.flash_cd_m2 * (PI * exposure * (1.0 + 0.1 * sea_halvings_to_space.x)),
            bank_count: air.weather.banks.len() as u32,
            halvings_to_space,
            mean_sunlit: 1.0 - cloud_cover_above(&air.weather, air.observer.sea_level_m),
            sea_halvings_to_space: sea_halvings_to_space.truncate(),
            sun_bearing: air.sun_and_moon.to_sun.truncate().as_vec2().normalize_or(Vec2::Y),
            to_cloud_shadow,
            cloud_shadow_slant,
            banks: std::array::from_fn(|index| {
                air.weather.banks.get(index).map_or([Vec4::ONE; 3], |bank| pack_fog_bank(scene, bank))
            }),
            glow_easts_m: of_glows(|glow| glow.east_north_m.x),
            glow_norths_m: of_glows(|glow| glow.east_north_m.y),
            glow_radii_m: of_glows(|glow| glow.radius_m).max(Vec4::ONE),
            glow_intensities: of_glows(|glow| glow.intensity_cd) * exposure,
            to_sky_uv: rows(to_sky_uv),
            white_balance: rows(eye.white_balance),
            rod_limit: eye.rod_limit,
            trough_m: scene.sea.open_sea.max_displacement_m(),
            size: camera.size.map(|side| side as f32),
            to_surf,
            surf_circle_m: circle_m.extend(0.2 + 0.15 * scene.sea.open_sea.max_displacement_m()),
        }
    }
}
