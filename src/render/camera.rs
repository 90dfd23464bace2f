//! The eye's geometry for one frame, in the space that the GPU sees: east, north and up from the eye.

use crate::{
    geo::{Pose, horizon_distance_m},
    world::Frustum,
};
use glam::{DMat3, Mat4, Vec3, Vec4};
use std::ops::Range;

pub struct Camera {
    pub earth_radius_m: f64,
    /// Above the still sea, and always above zero.
    pub height_m: f64,
    pub size: [u32; 2],
    pub near_m: f32,
    /// Depth is `near_m` over the distance along the axis: 1 at the near plane, 0 at infinity.
    pub to_clip: Mat4,
    pub ray_corner: Vec3,
    pub ray_per_column: Vec3,
    pub ray_per_row: Vec3,
    /// Inward normals of the four sides.
    sides: [Vec3; 4],
}

impl Camera {
    pub fn new(eye: Pose, frustum: Frustum, size: [u32; 2]) -> Self {
        let position = eye.position();
        let body = (position.enu_to_ecef().transpose() * DMat3::from_quat(eye.body_to_ecef)).as_mat3();
        let (forward, rightward, downward) = (body.x_axis, body.y_axis, body.z_axis);
        let [left, right, bottom, top] =
            [frustum.left, frustum.right, frustum.bottom, frustum.top].map(|edge| edge as f32);
        let near_m = frustum.near_m as f32;
        let clip_rows = [
            ((2.0 * rightward - (right + left) * forward) / (right - left)).extend(0.0),
            ((2.0 * downward + (top + bottom) * forward) / (top - bottom)).extend(0.0),
            Vec4::W * near_m,
            forward.extend(0.0),
        ];
        Self {
            earth_radius_m: position.earth_radius_m(),
            height_m: position.alt_m.max(0.1),
            size,
            near_m,
            to_clip: Mat4::from_cols(clip_rows[0], clip_rows[1], clip_rows[2], clip_rows[3]).transpose(),
            ray_corner: forward + left * rightward - top * downward,
            ray_per_column: rightward * (right - left) / size[0] as f32,
            ray_per_row: downward * (top - bottom) / size[1] as f32,
            sides: [
                rightward - left * forward,
                right * forward - rightward,
                top * forward + downward,
                -downward - bottom * forward,
            ]
            .map(Vec3::normalize),
        }
    }

    /// The angle that a pixel on the axis spans.
    pub fn pixel_rad(&self) -> f32 {
        self.ray_per_row.length()
    }

    pub fn horizon_m(&self) -> f64 {
        horizon_distance_m(self.height_m, self.earth_radius_m)
    }

    /// The sine of the horizon's elevation, which is negative.
    pub fn horizon_sine(&self) -> f32 {
        (-self.horizon_m() / self.earth_radius_m) as f32
    }

    /// False only for an upright box that lies wholly outside the view.
    pub fn may_see(&self, centre_m: Vec3, half_size_m: Vec3) -> bool {
        self.sides.iter().all(|side| side.dot(centre_m) + side.abs().dot(half_size_m) >= 0.0)
    }

    /// The rows in which sky can appear.
    pub fn sky_rows(&self) -> Range<u32> {
        self.rows_where(|sine, margin| sine + margin > self.horizon_sine())
    }

    /// The rows in which a sea can appear whose crests reach `crest_m`.
    pub fn sea_rows(&self, crest_m: f32) -> Range<u32> {
        // Crests that stay below the eye stay below the level.
        self.rows_where(|sine, margin| crest_m > self.height_m as f32 || sine - margin < 0.0)
    }

    /// The span of rows with a ray for which `holds`, given the sine of its elevation and the sampling's margin.
    fn rows_where(&self, holds: impl Fn(f32, f32) -> bool) -> Range<u32> {
        const STEP_ROWS: u32 = 4;
        const COLUMNS: u32 = 8;
        let [width, height] = self.size;
        let margin = 2.0 * STEP_ROWS as f32 * self.pixel_rad();
        let row_holds = |row: &u32| {
            let start = self.ray_corner + *row as f32 * self.ray_per_row;
            (0..=COLUMNS).any(|column| {
                holds((start + (column * width / COLUMNS) as f32 * self.ray_per_column).normalize().z, margin)
            })
        };
        let mut rows = (0..height + STEP_ROWS).step_by(STEP_ROWS as usize).filter(row_holds);
        let Some(first) = rows.next() else { return 0..0 };
        first.min(height)..rows.last().unwrap_or(first).min(height)
    }
}
