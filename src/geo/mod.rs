//! WGS 84, local frames, attitude, regions and ray searches.
//!
//! Body axes are forward, right, down. Heights are above the ellipsoid, which CIGI takes as mean sea level.

mod pose;
mod region;
mod search;
mod wgs84;

pub use pose::{Attitude, Pose};
pub use region::Region;
pub use search::RaySearch;
pub use wgs84::{Geodetic, horizon_distance_m};

pub const FOOT_M: f64 = 0.3048;
/// Ground drops below a level line by the square of the distance over this.
pub const EARTH_DIAMETER_M: f64 = 12.76e6;

/// The same angle, from -180 up to 180.
pub fn signed_deg(angle_deg: f64) -> f64 {
    (angle_deg + 180.0).rem_euclid(360.0) - 180.0
}

/// The unit vector (east, north) of a true bearing.
pub fn bearing_vector(bearing_deg: f64) -> glam::DVec2 {
    let (east, north) = bearing_deg.to_radians().sin_cos();
    glam::DVec2::new(east, north)
}

/// The true bearing of (east, north), from 0 to 360.
pub fn bearing_deg(east_north: glam::DVec2) -> f64 {
    east_north.x.atan2(east_north.y).to_degrees().rem_euclid(360.0)
}
