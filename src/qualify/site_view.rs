//! A view of one point in the configured scenery, wherever on Earth that lies.

use super::view_geometry::{ViewGeometry, angles_deg, direction};
use crate::{
    config::StartConfig,
    geo::{Geodetic, signed_deg},
    world::{HitMaterial, SightLine, WorldState},
};
use glam::{DVec2, DVec3};

/// The target is put this share of the picture's width right of the middle, where a wrong field of view moves it.
const OFF_CENTRE_SHARE: f64 = 0.3;
/// The eye looks down on it by about this, so that its reflection lies clear of it and water lies behind it.
const DEPRESSION_DEG: f64 = 4.0;
/// A line of sight ends this far short of the target, so that it does not meet the mark itself.
const CLEAR_OF_TARGET_M: f64 = 5.0;
/// Midnights at longitude 0 near the northern and the southern midwinter, each with a new moon.
const DARK_UNIX_S: [f64; 2] = [1_766_188_800.0, 1_750_809_600.0];

/// Positions are metres east, north and up of the target.
pub struct SiteView {
    target: Geodetic,
    geometry: ViewGeometry,
}

impl SiteView {
    /// The eye lies on a bearing from the target.
    pub fn new(channel: ViewGeometry, target: Geodetic, bearing_deg: f64, range_m: f64) -> Self {
        let eye_m = range_m * direction(bearing_deg, DEPRESSION_DEG);
        let aside_deg = OFF_CENTRE_SHARE * channel.field_deg().x;
        Self { target, geometry: channel.aimed(eye_m, bearing_deg + 180.0 - aside_deg, -DEPRESSION_DEG) }
    }

    fn ecef_m(&self, point_m: DVec3) -> DVec3 {
        self.target.to_ecef() + self.target.enu_to_ecef() * point_m
    }

    /// Whether the eye is in the open, and neither land nor structure hides the target or what is just beside it.
    pub fn is_clear(&self, state: &WorldState) -> bool {
        let from_m = self.ecef_m(self.geometry.eye_m);
        let aside = self.geometry.eye_m.cross(DVec3::Z).normalize();
        let is_open = |offset_m: DVec3| {
            let (direction, range_m) = (self.ecef_m(offset_m) - from_m).normalize_and_length();
            let materials =
                [HitMaterial::Land, HitMaterial::Structure].map(|material| 1 << (material as u32 - 1)).iter().sum();
            let range_m = 0.0..range_m - CLEAR_OF_TARGET_M;
            state
                .hits(&SightLine { from_m, direction, range_m, materials, min_alpha: 0, source_entity: None })
                .is_empty()
        };
        let eye = Geodetic::from_ecef(from_m);
        eye.alt_m > state.surface_at(eye).height_m + 2.0
            && [DVec3::ZERO, aside, -aside, 0.5 * DVec3::NEG_Z].into_iter().all(is_open)
    }

    /// The angle between the target and another point, as the eye sees them.
    pub fn separation_deg(&self, other: Geodetic) -> f64 {
        let other_m = self.target.enu_to_ecef().transpose() * (other.to_ecef() - self.target.to_ecef());
        (other_m - self.geometry.eye_m).angle_between(-self.geometry.eye_m).to_degrees()
    }

    pub fn target_pixel(&self) -> DVec2 {
        self.geometry.pixel(DVec3::ZERO)
    }

    pub fn pixel_deg(&self) -> f64 {
        self.geometry.pixel_deg().x
    }

    /// How far clockwise of the target's true bearing a pixel lies.
    pub fn bearing_error_deg(&self, pixel: DVec2) -> f64 {
        signed_deg(angles_deg(self.geometry.ray(pixel))[0] - angles_deg(-self.geometry.eye_m)[0])
    }

    /// A midwinter's midnight, or a midsummer's noon.
    pub fn start(&self, is_night: bool) -> StartConfig {
        let is_northern_winter = is_night == (self.target.lat_deg >= 0.0);
        let hours = if is_night { 0.0 } else { 12.0 } - self.target.lon_deg / 15.0;
        self.geometry.start_at(self.target, Some(DARK_UNIX_S[usize::from(!is_northern_winter)] + 3600.0 * hours))
    }
}
