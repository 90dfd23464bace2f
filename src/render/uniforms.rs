//! What every pass knows of the frame. It mirrors `shaders-spirv/lib/frame.glsl`.

use super::Scene;
use crate::gpu::Area;
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Mat4, Vec2, Vec3, Vec4};

const SUN_SOLID_ANGLE_SR: f32 = 6.8e-5;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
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
    haze_halvings_per_m: f32,
    haze_sky: Vec3,
    haze_top_m: f32,
    haze_key: Vec3,
    haze_thinning_m: f32,
    sun_disc: Vec3,
    sky_map_unit: f32,
    haze_steep: Vec3,
    adapted_light: f32,
    sun_bearing: Vec2,
    sky_map_horizon_sine: f32,
    haze_below_eye_m: f32,
    scenery_rows: [u32; 2],
    size: [f32; 2],
    to_surf: Vec4,
    surf_circle_m: Vec4,
}

impl FrameUniforms {
    pub fn new(scene: &Scene, scenery: Area) -> Self {
        let Scene { camera, haze, daylight, sky_light, .. } = scene;
        let exposure = scene.adaptation.exposure;
        let sun_exposure = if scene.moment.sun_shown && !sky_light.moonlit { exposure } else { 0.0 };
        let patch = scene.patch;
        let (to_surf, circle_m) = scene.waters.surf.as_ref().map_or((Vec4::ZERO, Vec3::ZERO), |surf| {
            let (eye, factor) =
                (surf.shore.raster.locate(patch.origin_m), patch.offset_m(DVec2::X) / surf.shore.raster.width_m());
            (
                eye.extend(factor.x).extend(factor.y).as_vec4(),
                patch.to_east_north.rotate(surf.centre_m - patch.origin_m).extend(surf.radius_m).as_vec3(),
            )
        });
        Self {
            to_clip: camera.to_clip,
            ray_corner: camera.ray_corner,
            eye_height_m: camera.height_m as f32,
            ray_across: camera.ray_per_column * camera.size[0] as f32,
            earth_radius_m: camera.earth_radius_m as f32,
            ray_down: camera.ray_per_row * camera.size[1] as f32,
            pixel_rad: camera.pixel_rad(),
            to_sun: scene.to_sun,
            near_m: camera.near_m,
            to_key: scene.to_key,
            lamp_exposure: scene.adaptation.lamp_exposure,
            key_light: daylight.key_lx * exposure,
            horizon_sine: camera.horizon_sine(),
            diffuse_light: daylight.diffuse_lx * exposure,
            horizon_m: camera.horizon_m() as f32,
            haze_ambient: daylight.haze_ambient_cd_m2 * exposure,
            haze_halvings_per_m: haze.halving_m.recip(),
            haze_sky: daylight.haze_sky_cd_m2 * exposure,
            haze_top_m: haze.top_m,
            haze_key: daylight.haze_key_lx * exposure,
            haze_thinning_m: haze.thinning_m,
            sun_disc: sky_light.key_lx * (sun_exposure / SUN_SOLID_ANGLE_SR),
            sky_map_unit: sky_light.map_unit_cd_m2 * exposure,
            haze_steep: daylight.haze_steep_cd_m2 * exposure,
            adapted_light: scene.adaptation.adapted_cd_m2 * exposure,
            sun_bearing: scene.to_sun.truncate().normalize_or(Vec2::Y),
            sky_map_horizon_sine: sky_light.horizon_sine,
            haze_below_eye_m: haze.below_m(camera.height_m as f32),
            scenery_rows: [scenery.min.y, scenery.max.y],
            size: camera.size.map(|side| side as f32),
            to_surf,
            surf_circle_m: circle_m.extend(0.2 + 0.15 * scene.waters.open.reach_m()),
        }
    }
}
