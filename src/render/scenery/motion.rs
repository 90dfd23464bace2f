//! Remembers where each model was drawn in the last frame, so that its history can follow it.

use crate::render::{camera::Camera, view_scene::ViewScene};
use glam::{Affine3A, Mat3, Mat4, Vec3, Vec4};

/// Past this many moving parts in view, the rest have no history.
const MAX_MOVING_PARTS: usize = 1 << 14;
/// After a longer gap, or a faster move than any aircraft's, the last frame is of somewhere else.
const MAX_GAP_S: f64 = 0.5;
const MAX_SPEED_MPS: f64 = 1000.0;
/// A greater change of the light in one frame is a flash, or a jump of the time or the weather.
const MAX_LIGHT_CHANGE: f32 = 0.03;

/// An entity's id or a fixture's number, and the index of one of its parts.
pub type PartKey = (Option<u16>, u32, u32);

/// The rows from a model's axes to the pixel that a point was in, times the third value.
pub type ToLastPixel = [Vec4; 3];

/// It leads far outside the picture, where there is no history.
const TO_NOWHERE: ToLastPixel = [Vec4::new(0.0, 0.0, 0.0, -1e4), Vec4::ZERO, Vec4::W];

struct DrawnPart {
    key: PartKey,
    to_pixel: ToLastPixel,
    /// Its origin, in the space of the eye that saw it.
    origin_m: Vec3,
}

struct LastFrame {
    camera: Camera,
    time_s: f64,
    light: Vec3,
}

pub struct MotionTracker {
    last_frame: Option<LastFrame>,
    /// The time since the last frame, unless this one has nothing to do with it.
    pub elapsed_s: Option<f64>,
    /// They lead from the present eye's space, to its own pixels and to the last frame's.
    to_pixel: Mat4,
    to_last_pixel: Mat4,
    to_last_eye: Mat4,
    /// Neither grows past its first capacity. The last frame's are sorted.
    parts: Vec<DrawnPart>,
    last_parts: Vec<DrawnPart>,
}

fn to_pixel(camera: &Camera) -> Mat4 {
    let [width, height] = camera.size.map(|side| side as f32);
    Mat4::from_mat3(Mat3::from_diagonal(Vec3::new(width, height, 1.0)) * camera.to_uv())
}

fn rows(to_pixel: &Mat4, to_eye: &Affine3A) -> ToLastPixel {
    let whole = (*to_pixel * Mat4::from(*to_eye)).transpose();
    [whole.x_axis, whole.y_axis, whole.z_axis]
}

impl MotionTracker {
    pub fn new() -> Self {
        Self {
            last_frame: None,
            elapsed_s: None,
            to_pixel: Mat4::IDENTITY,
            to_last_pixel: Mat4::IDENTITY,
            to_last_eye: Mat4::IDENTITY,
            parts: Vec::with_capacity(MAX_MOVING_PARTS),
            last_parts: Vec::with_capacity(MAX_MOVING_PARTS),
        }
    }

    pub fn forget(&mut self) {
        self.last_frame = None;
    }

    pub fn begin(&mut self, scene: &ViewScene) {
        let air = scene.air;
        let light = air.adaptation.exposure
            * Vec3::new(air.at_eye.horizontal_lx.y, air.at_eye.haze_ambient_cd_m2.y, air.sky.key_lx.y);
        let now = LastFrame { camera: scene.camera.clone(), time_s: scene.state.time_s, light };
        let last = self.last_frame.replace(now).filter(|last| {
            let elapsed_s = scene.state.time_s - last.time_s;
            !scene.stands_alone
                && (0.0..MAX_GAP_S).contains(&elapsed_s)
                && last.camera.ecef_m.distance(scene.camera.ecef_m) <= MAX_SPEED_MPS * elapsed_s
                && (light - last.light).abs().max_element() <= MAX_LIGHT_CHANGE * light.max_element()
        });
        self.elapsed_s = last.as_ref().map(|last| scene.state.time_s - last.time_s);
        self.to_pixel = to_pixel(scene.camera);
        let last_camera = last.as_ref().map_or(scene.camera, |last| &last.camera);
        self.to_last_eye = last_camera.space_from(scene.camera).into();
        self.to_last_pixel = to_pixel(last_camera) * self.to_last_eye;
        std::mem::swap(&mut self.parts, &mut self.last_parts);
        self.parts.clear();
        self.last_parts.sort_unstable_by_key(|part| part.key);
    }

    pub fn of_fixed(&self, to_eye: &Affine3A) -> ToLastPixel {
        rows(&self.to_last_pixel, to_eye)
    }

    /// A part that has just appeared, or has jumped, has no history.
    pub fn of_moving(&mut self, key: PartKey, to_eye: &Affine3A) -> ToLastPixel {
        let origin_m = to_eye.translation.into();
        if self.parts.len() < MAX_MOVING_PARTS {
            self.parts.push(DrawnPart { key, to_pixel: rows(&self.to_pixel, to_eye), origin_m });
        }
        let max_step_m = (MAX_SPEED_MPS * self.elapsed_s.unwrap_or(0.0)) as f32;
        let last =
            self.last_parts.binary_search_by_key(&key, |part| part.key).ok().map(|index| &self.last_parts[index]);
        last.filter(|last| last.origin_m.distance(self.to_last_eye.transform_point3(origin_m)) <= max_step_m)
            .map_or(TO_NOWHERE, |last| last.to_pixel)
    }
}
