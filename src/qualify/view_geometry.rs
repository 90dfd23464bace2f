//! Where things must appear in the picture.
//!
//! It is worked out from the configuration alone and shares no code with the renderer's camera, so that a mistake
//! there cannot cancel itself out in a check.

use super::props::Prop;
use crate::{
    config::{StartConfig, ViewConfig},
    geo::{Attitude, Geodetic, Pose},
};
use glam::{DMat3, DQuat, DVec2, DVec3};

/// The origin of every test scene. Positions are metres east, north and up on the tangent plane there.
pub const SITE: Geodetic = Geodetic { lat_deg: 45.0, lon_deg: 0.0, alt_m: 0.0 };
/// The WGS 84 ellipsoid's radii there: along the meridian, and across it.
pub const EARTH_RADII_M: [f64; 2] = [6_367_381.8, 6_388_838.3];
const NED_TO_ENU: DMat3 = DMat3::from_cols(DVec3::Y, DVec3::X, DVec3::NEG_Z);

pub fn geodetic(point_m: DVec3) -> Geodetic {
    Geodetic::from_ecef(SITE.to_ecef() + SITE.enu_to_ecef() * point_m)
}

pub fn direction(bearing_deg: f64, elevation_deg: f64) -> DVec3 {
    (NED_TO_ENU * rotation([bearing_deg, elevation_deg, 0.0])).x_axis
}

/// The bearing and elevation of a direction.
pub fn angles_deg(direction: DVec3) -> [f64; 2] {
    [direction.x.atan2(direction.y), direction.z.atan2(direction.truncate().length())].map(f64::to_degrees)
}

/// From yaw, pitch and roll.
fn rotation(angles_deg: [f64; 3]) -> DMat3 {
    let [yaw, pitch, roll] = angles_deg.map(f64::to_radians);
    DMat3::from_rotation_z(yaw) * DMat3::from_rotation_y(pitch) * DMat3::from_rotation_x(roll)
}

/// The channel's view from one place. Pixels count from the top left corner of the picture.
#[derive(Clone, Copy)]
pub struct ViewGeometry {
    pub size: DVec2,
    pub eye_m: DVec3,
    /// Its columns are the view's forward, right and down.
    axes: DMat3,
    /// The picture's corner, rightwards and downwards on the image plane one unit ahead.
    top_left: DVec2,
    /// The size of a pixel on that plane.
    per_pixel: DVec2,
    /// How the view is turned on the ownship.
    mount: DMat3,
    mount_offset_m: DVec3,
}

impl ViewGeometry {
    pub fn new(config: &ViewConfig, size: [u32; 2]) -> Self {
        let size = DVec2::from(size.map(f64::from));
        let half = (0.5 * config.fov_deg).to_radians().tan() * DVec2::new(1.0, size.y / size.x);
        let [left, right, bottom, top] = config.edges_deg.map_or([-half.x, half.x, -half.y, half.y], |edges_deg| {
            edges_deg.map(|edge_deg| edge_deg.to_radians().tan())
        });
        Self {
            size,
            eye_m: DVec3::ZERO,
            axes: NED_TO_ENU,
            top_left: DVec2::new(left, -top),
            per_pixel: DVec2::new(right - left, top - bottom) / size,
            mount: rotation(config.angles_deg),
            mount_offset_m: config.offset_m.into(),
        }
    }

    /// The view as it is mounted, on an ownship that is level.
    pub fn mounted(self, eye_m: DVec3, heading_deg: f64) -> Self {
        Self { eye_m, axes: NED_TO_ENU * rotation([heading_deg, 0.0, 0.0]) * self.mount, ..self }
    }

    /// Turns the ownship so that the middle of the picture lies in this direction.
    pub fn aimed(self, eye_m: DVec3, bearing_deg: f64, elevation_deg: f64) -> Self {
        let [right_deg, up_deg] = angles_deg(Self { axes: NED_TO_ENU, ..self }.ray(self.middle()));
        let axes =
            NED_TO_ENU * rotation([bearing_deg, elevation_deg, 0.0]) * rotation([right_deg, up_deg, 0.0]).transpose();
        Self { eye_m, axes, ..self }
    }

    /// Looks level and northwards, from a height over the site.
    pub fn looking_north(self, height_m: f64) -> Self {
        self.aimed(height_m * DVec3::Z, 0.0, 0.0)
    }

    pub fn looking_at(self, eye_m: DVec3, point_m: DVec3) -> Self {
        let [bearing_deg, elevation_deg] = angles_deg(point_m - eye_m);
        self.aimed(eye_m, bearing_deg, elevation_deg)
    }

    /// The ownship's pose that gives this view.
    pub fn start(&self, unix_s: Option<f64>) -> StartConfig {
        self.start_at(SITE, unix_s)
    }

    /// The same, where positions count from another site.
    pub fn start_at(&self, site: Geodetic, unix_s: Option<f64>) -> StartConfig {
        let body = self.axes * self.mount.transpose();
        let ecef_m = site.to_ecef() + site.enu_to_ecef() * (self.eye_m - body * self.mount_offset_m);
        let pose = Pose { ecef_m, body_to_ecef: DQuat::from_mat3(&(site.enu_to_ecef() * body)) };
        let Geodetic { lat_deg, lon_deg, alt_m } = pose.position();
        let Attitude { heading_deg, pitch_deg, roll_deg } = pose.attitude();
        StartConfig {
            lat_deg,
            lon_deg,
            alt_m,
            heading_deg,
            pitch_deg,
            roll_deg,
            unix_s,
            landing_light: false,
            entity_type: 0,
        }
    }

    pub fn middle(&self) -> DVec2 {
        0.5 * self.size
    }

    pub fn ray(&self, pixel: DVec2) -> DVec3 {
        let on_plane = self.top_left + pixel * self.per_pixel;
        self.axes * DVec3::new(1.0, on_plane.x, on_plane.y).normalize()
    }

    pub fn point_m(&self, pixel: DVec2, range_m: f64) -> DVec3 {
        self.eye_m + range_m * self.ray(pixel)
    }

    /// A point behind the eye is put far outside the picture.
    pub fn pixel(&self, point_m: DVec3) -> DVec2 {
        let in_view_m = self.axes.transpose() * (point_m - self.eye_m);
        let on_plane =
            if in_view_m.x > 0.0 { DVec2::new(in_view_m.y, in_view_m.z) / in_view_m.x } else { DVec2::splat(1e3) };
        (on_plane - self.top_left) / self.per_pixel
    }

    pub fn contains(&self, pixel: DVec2, margin_px: f64) -> bool {
        pixel.min(self.size - pixel).min_element() >= margin_px
    }

    /// The angles across and down that the middle pixel spans.
    pub fn pixel_deg(&self) -> DVec2 {
        DVec2::AXES.map(|step| self.span_deg(self.middle() - 0.5 * step, self.middle() + 0.5 * step)).into()
    }

    /// The field of view across and down, through the middle.
    pub fn field_deg(&self) -> DVec2 {
        DVec2::AXES.map(|axis| self.span_deg(self.middle() * (1.0 - axis), self.middle() * (1.0 + axis))).into()
    }

    pub fn span_deg(&self, from: DVec2, to: DVec2) -> f64 {
        2.0 * (0.5 * self.ray(from).distance(self.ray(to))).asin().to_degrees()
    }

    /// A card that faces the eye and covers a rectangle of the picture, `range_m` along the middle ray.
    pub fn card(&self, min: DVec2, max: DVec2, range_m: f64, rgb: u32) -> Prop {
        let corner_m = |pixel: DVec2| self.point_m(pixel, range_m / self.ray(pixel).dot(self.ray(self.middle())));
        Prop::Card { corners_m: [min, min.with_y(max.y), max, min.with_x(max.x)].map(corner_m), rgb }
    }
}
