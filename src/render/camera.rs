//! The eye's geometry for one frame, in the space that the GPU sees: east, north and up from the eye.

use crate::{
    geo::{Geodetic, Pose, horizon_distance_m},
    gpu::Area,
    scenery::{Bounds, Place},
    world::Frustum,
};
use glam::{Affine3A, DMat3, DQuat, DVec3, Mat3, Mat4, UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};
use std::ops::Range;

#[derive(Clone)]
pub struct Camera {
    eye: Pose,
    frustum: Frustum,
    sea_level_m: f64,
    pub ecef_m: DVec3,
    from_ecef: DMat3,
    pub earth_radius_m: f64,
    /// The eye's height above the still sea. It is always positive.
    pub height_m: f64,
    pub size: [u32; 2],
    pub near_m: f32,
    /// Depth is `near_m` over the distance along the axis: 1 at the near plane, 0 at infinity.
    pub to_clip: Mat4,
    /// The ray through the top left corner. Rays are not normalised: each is one metre long along the axis.
    pub ray_corner: Vec3,
    pub ray_per_column: Vec3,
    pub ray_per_row: Vec3,
    /// The east, north and up components of the four sides' inward normals, so that one product tests all four.
    side_normals: [Vec4; 3],
    axis: Vec3,
}

/// How far a point lies inside each side of the frustum.
#[inline]
fn distances_inside_m([east, north, up]: [Vec4; 3], position_m: Vec3) -> Vec4 {
    east * position_m.x + north * position_m.y + up * position_m.z
}

impl Camera {
    pub fn new(eye: Pose, frustum: Frustum, size: [u32; 2], sea_level_m: f64) -> Self {
        let position = eye.position();
        let body = (position.enu_to_ecef().transpose() * DMat3::from_quat(eye.body_to_ecef)).as_mat3();
        let forward = body.x_axis;
        let rightward = body.y_axis;
        let downward = body.z_axis;
        let [left, right, bottom, top] =
            [frustum.left, frustum.right, frustum.bottom, frustum.top].map(|edge| edge as f32);
        let near_m = frustum.near_m as f32;
        let clip_rows = [
            ((2.0 * rightward - (right + left) * forward) / (right - left)).extend(0.0),
            ((2.0 * downward + (top + bottom) * forward) / (top - bottom)).extend(0.0),
            Vec4::W * near_m,
            forward.extend(0.0),
        ];
        let sides = [
            rightward - left * forward,
            right * forward - rightward,
            top * forward + downward,
            -downward - bottom * forward,
        ]
        .map(Vec3::normalize);
        Self {
            eye,
            frustum,
            sea_level_m,
            ecef_m: eye.ecef_m,
            from_ecef: position.enu_to_ecef().transpose(),
            earth_radius_m: position.earth_radius_m(),
            height_m: (position.alt_m - sea_level_m).max(0.1),
            size,
            near_m,
            to_clip: Mat4::from_cols(clip_rows[0], clip_rows[1], clip_rows[2], clip_rows[3]).transpose(),
            ray_corner: forward + left * rightward - top * downward,
            ray_per_column: rightward * (right - left) / size[0] as f32,
            ray_per_row: downward * (top - bottom) / size[1] as f32,
            side_normals: [0, 1, 2].map(|axis| Vec4::from(sides.map(|side| side[axis]))),
            axis: forward,
        }
    }

    /// One that sees in every direction, for choosing what lies round a place. It has no picture.
    pub fn all_round(position: Geodetic) -> Self {
        let frustum = Frustum { left: -1.0, right: 1.0, bottom: -1.0, top: 1.0, near_m: 1.0 };
        Self { side_normals: [Vec4::ZERO; 3], ..Self::new(Pose::new(position, DQuat::IDENTITY), frustum, [1; 2], 0.0) }
    }

    /// The same view with other pixels.
    pub fn resized(&self, size: [u32; 2]) -> Self {
        Self::new(self.eye, self.frustum, size, self.sea_level_m)
    }

    /// The same view with this many more pixels on every side.
    pub fn widened(&self, margin_px: u32) -> Self {
        let Frustum { left, right, bottom, top, near_m } = self.frustum;
        let across = (right - left) * f64::from(margin_px) / f64::from(self.size[0]);
        let down = (top - bottom) * f64::from(margin_px) / f64::from(self.size[1]);
        let frustum =
            Frustum { left: left - across, right: right + across, bottom: bottom - down, top: top + down, near_m };
        Self::new(self.eye, frustum, self.size.map(|side| side + 2 * margin_px), self.sea_level_m)
    }

    /// Like `to_uv`, for a direction in the space of `other`.
    pub fn to_uv_from(&self, other: &Self) -> Mat3 {
        self.to_uv() * (self.from_ecef * other.from_ecef.transpose()).as_mat3()
    }

    /// The transform from the space of `other` to this camera's.
    pub fn space_from(&self, other: &Self) -> Affine3A {
        self.place(&Place { ecef_m: other.ecef_m, to_ecef: other.from_ecef.transpose() })
    }

    /// The rays through the picture's four corners.
    pub fn corner_rays(&self) -> [Vec3; 4] {
        let across = self.ray_per_column * self.size[0] as f32;
        let down = self.ray_per_row * self.size[1] as f32;
        [Vec3::ZERO, across, down, across + down].map(|offset| self.ray_corner + offset)
    }

    /// The angle that a pixel on the axis spans.
    pub fn pixel_rad(&self) -> f32 {
        self.ray_per_row.length()
    }

    /// The direction through the middle of the picture.
    pub fn forward(&self) -> Vec3 {
        (self.ray_corner + 0.5 * (self.ray_per_column * self.size[0] as f32 + self.ray_per_row * self.size[1] as f32))
            .normalize()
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
        let margins_m = distances_inside_m(self.side_normals.map(Vec4::abs), half_size_m);
        (distances_inside_m(self.side_normals, centre_m) + margins_m).cmpge(Vec4::ZERO).all()
    }

    pub fn sees(&self, bounds: &Bounds) -> bool {
        self.may_see(bounds.centre(), 0.5 * bounds.size())
    }

    /// Whether a point is ahead, and no more than `margin_m` outside the view.
    #[inline]
    pub fn sees_point(&self, position_m: Vec3, margin_m: f32) -> bool {
        distances_inside_m(self.side_normals, position_m).cmpgt(Vec4::splat(-margin_m)).all()
            && self.axis.dot(position_m) > self.near_m
    }

    /// Takes a direction to its u and v in the picture, each from 0 to 1, times a third value that divides them.
    pub fn to_uv(&self) -> Mat3 {
        let [x, y, w] = [0, 1, 3].map(|row| self.to_clip.row(row).truncate());
        Mat3::from_cols(0.5 * (x + w), 0.5 * (y + w), w).transpose()
    }

    /// Where a direction lies in the picture. `None` if it is behind.
    pub fn pixel_of(&self, direction: Vec3) -> Option<Vec2> {
        let clip = self.to_clip * direction.extend(0.0);
        (clip.w > 0.0).then(|| (0.5 * clip.xy() / clip.w + 0.5) * UVec2::from(self.size).as_vec2())
    }

    /// Converts an Earth-fixed position to the eye's space.
    pub fn locate(&self, ecef_m: DVec3) -> Vec3 {
        (self.from_ecef * (ecef_m - self.ecef_m)).as_vec3()
    }

    /// The transform from a placed object's axes to the eye's space.
    pub fn place(&self, place: &Place) -> Affine3A {
        Affine3A::from_mat3_translation((self.from_ecef * place.to_ecef).as_mat3(), self.locate(place.ecef_m))
    }

    /// A point's height above the still sea, which curves away under it.
    pub fn height_of_m(&self, position_m: Vec3) -> f32 {
        self.height_m as f32
            + position_m.z
            + position_m.truncate().length_squared() / (2.0 * self.earth_radius_m as f32)
    }

    /// Nothing in `bounds` has a smaller depth.
    pub fn far_depth(&self, bounds: &Bounds) -> f32 {
        self.near_m / (self.axis.dot(bounds.centre()) + 0.5 * self.axis.abs().dot(bounds.size())).max(self.near_m)
    }

    /// The screen rectangle round a placed box. Edges that pass behind the eye are cut at the near plane.
    pub fn area_of(&self, bounds: &Bounds, to_eye: &Affine3A) -> Area {
        let to_clip = self.to_clip * Mat4::from(*to_eye);
        let size = bounds.size();
        // Bit `axis` of a corner's index says which end of that axis it lies at.
        let mut corners = [to_clip * bounds.min.extend(1.0); 8];
        let edges = [to_clip.x_axis * size.x, to_clip.y_axis * size.y, to_clip.z_axis * size.z];
        for (axis, edge) in edges.into_iter().enumerate() {
            for index in 0..1 << axis {
                corners[index | 1 << axis] = corners[index] + edge;
            }
        }
        let mut min_ndc = Vec2::INFINITY;
        let mut max_ndc = Vec2::NEG_INFINITY;
        let mut include = |clip: Vec4| {
            let ndc = clip.xy() / clip.w;
            min_ndc = min_ndc.min(ndc);
            max_ndc = max_ndc.max(ndc);
        };
        for (index, &corner) in corners.iter().enumerate().filter(|(_, corner)| corner.w >= self.near_m) {
            include(corner);
            for axis_bit in [1, 2, 4] {
                let neighbour = corners[index ^ axis_bit];
                if neighbour.w < self.near_m {
                    let share = (corner.w - self.near_m) / (corner.w - neighbour.w);
                    include(corner.lerp(neighbour, share).with_w(self.near_m));
                }
            }
        }
        let pixel = |ndc: Vec2| (0.5 * ndc + 0.5).clamp(Vec2::ZERO, Vec2::ONE) * UVec2::from(self.size).as_vec2();
        let min = pixel(min_ndc).floor().as_uvec2();
        Area { min, max: pixel(max_ndc).ceil().as_uvec2().max(min) }
    }

    /// The rows in which sky can appear.
    pub fn sky_rows(&self) -> Range<u32> {
        self.rows_where(|sine, margin| sine + margin > self.horizon_sine())
    }

    /// The rows in which a sea can appear whose crests reach `crest_m`.
    pub fn sea_rows(&self, crest_m: f32) -> Range<u32> {
        // Crests that stay below the eye stay below the horizontal.
        self.rows_where(|sine, margin| crest_m > self.height_m as f32 || sine - margin < 0.0)
    }

    /// The rows in which still water `range_m` or more away can appear.
    pub fn rows_beyond(&self, range_m: f32) -> Range<u32> {
        let lowest_sine = -Vec2::new(range_m.max(0.0), 1.3 * self.height_m as f32).normalize().y + self.horizon_sine();
        self.rows_where(|sine, margin| sine + margin > lowest_sine)
    }

    /// The span of rows that have a ray for which `holds` is true. It is given the sine of the ray's elevation, and a
    /// margin that allows for sampling only every fourth row, in eight columns.
    pub fn rows_where(&self, holds: impl Fn(f32, f32) -> bool) -> Range<u32> {
        const STEP_ROWS: u32 = 4;
        let [width, height] = self.size;
        let margin = 2.0 * STEP_ROWS as f32 * self.pixel_rad();
        let columns = [Vec4::new(0.0, 1.0, 2.0, 3.0), Vec4::new(4.0, 5.0, 6.0, 7.0)]
            .map(|sevenths| sevenths * width as f32 / 7.0);
        let row_holds = |row: &u32| {
            let start = self.ray_corner + *row as f32 * self.ray_per_row;
            let sines = |columns: Vec4| {
                let along = |axis: usize| start[axis] + columns * self.ray_per_column[axis];
                let [east, north, up] = [0, 1, 2].map(along);
                up / (east * east + north * north + up * up).sqrt()
            };
            let [left, right] = columns.map(sines);
            holds(left.min(right).min_element(), margin) || holds(left.max(right).max_element(), margin)
        };
        let mut rows = (0..height + STEP_ROWS).step_by(STEP_ROWS as usize).filter(row_holds);
        let Some(first) = rows.next() else { return 0..0 };
        first.min(height)..rows.next_back().unwrap_or(first).min(height)
    }
}
