//! What a picture of the sky was drawn for, and how far the world has moved on from that.

use super::cloud_images::cloud_range;
use crate::render::{camera::Camera, eye_model::EyeModel, view_scene::ViewScene};
use glam::{UVec2, Vec2, Vec3};

/// No picture is shown for longer than this after it was begun.
const MAX_AGE_S: f64 = 0.4;
/// The nearest cloud may be drawn this far from where it has moved to, which is about half of a cloud's pixel.
const MAX_PARALLAX_PX: f32 = 1.5;
/// This much light is under half a level of the display.
const MAX_LIGHT_CHANGE: f32 = 0.005;
const MAX_SUN_SHIFT_RAD: f32 = 0.002;

#[derive(Clone)]
pub struct SkyMoment {
    /// This is the view's camera with a margin all round, into which the view can turn.
    pub camera: Camera,
    margin_px: u32,
    time_s: f64,
    to_sun: Vec3,
    /// Every value that changes the picture's light or scale, each of which is compared by its ratio.
    magnitudes: [f32; 16],
    /// Whether clouds can lie in front of the land or the sea, so that their distances are drawn too.
    pub has_distances: bool,
    pub nearest_cloud_m: f32,
    cloud_speed_mps: f32,
}

impl SkyMoment {
    pub fn new(scene: &ViewScene, margin_px: u32, has_distances: bool, nearest_cloud_m: f32) -> Self {
        let air = scene.air;
        let exposure = air.adaptation.exposure;
        let eye = EyeModel::of(scene);
        let balanced = |light: Vec3| (eye.white_balance * light * exposure).to_array();
        let hazes = [air.at_eye.haze_ambient_cd_m2, air.at_eye.haze_above_cd_m2, air.sky.key_lx].map(balanced);
        let [cover, bases_m] = air.weather.clouds().fold([0.0; 2], |[cover, bases_m], cloud| {
            [cover + cloud.cover() as f32, bases_m + cloud.layer.base_m as f32]
        });
        let others = [
            cloud_range(scene),
            air.sky.map_unit_cd_m2 * exposure,
            air.haze.halvings_above(scene.camera.height_m) as f32,
            eye.rod_limit,
            scene.camera.pixel_rad(),
            // With the one, a layer that has just begun to form does not count as a great change.
            1.0 + cover,
            bases_m,
        ];
        let mut magnitudes = hazes.into_iter().flatten().chain(others);
        Self {
            camera: scene.camera.widened(margin_px),
            margin_px,
            time_s: scene.conditions.time_s,
            to_sun: air.sun_and_moon.to_sun.as_vec3(),
            magnitudes: std::array::from_fn(|_| magnitudes.next().unwrap_or(0.0)),
            has_distances,
            nearest_cloud_m,
            cloud_speed_mps: air.weather.clouds().map(|cloud| cloud.velocity_mps.length() as f32).fold(0.0, f32::max),
        }
    }

    /// The largest share of any limit that has been used up by `later`, which is of `view`. Past 1, a picture of this
    /// moment will no longer do.
    pub fn staleness(&self, later: &Self, view: &Camera) -> f32 {
        if self.has_distances != later.has_distances {
            return f32::INFINITY;
        }
        let age_s = (later.time_s - self.time_s).abs();
        let moved_m = self.camera.ecef_m.distance(view.ecef_m) as f32 + self.cloud_speed_mps * age_s as f32;
        let parallax_px = moved_m / (self.nearest_cloud_m * view.pixel_rad()).max(f32::MIN_POSITIVE);
        let change = |(before, after): (&f32, f32)| (before - after).abs() / before.abs().max(f32::MIN_POSITIVE);
        let light_change = self.magnitudes.iter().zip(later.magnitudes).map(change).fold(0.0, f32::max);
        let shares = [
            (age_s / MAX_AGE_S) as f32,
            self.turned_px(view) / self.margin_px as f32,
            parallax_px / MAX_PARALLAX_PX,
            light_change / MAX_LIGHT_CHANGE,
            self.to_sun.distance(later.to_sun) / MAX_SUN_SHIFT_RAD,
        ];
        shares.into_iter().fold(0.0, f32::max)
    }

    /// How far a corner of `view` has gone into the margin.
    fn turned_px(&self, view: &Camera) -> f32 {
        let to_uv = self.camera.to_uv_from(view);
        let size = UVec2::from(self.camera.size).as_vec2();
        let into_margin_px = |ray: Vec3| {
            let uvw = to_uv * ray;
            let from_middle_px = (uvw.truncate() / uvw.z - Vec2::splat(0.5)).abs() * size;
            if uvw.z > 0.0 {
                (from_middle_px - 0.5 * size).max_element() + self.margin_px as f32
            } else {
                f32::INFINITY
            }
        };
        view.corner_rays().map(into_margin_px).into_iter().fold(0.0, f32::max)
    }
}
