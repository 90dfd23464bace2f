//! Positions on the WGS 84 ellipsoid, and the level frames that go with them.

use glam::{DMat3, DQuat, DVec3};
use std::f64::consts::FRAC_PI_2;

const EQUATORIAL_RADIUS_M: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const POLAR_RADIUS_M: f64 = EQUATORIAL_RADIUS_M * (1.0 - FLATTENING);
const ECCENTRICITY_SQ: f64 = FLATTENING * (2.0 - FLATTENING);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Geodetic {
    pub lat_deg: f64,
    pub lon_deg: f64,
    pub alt_m: f64,
}

impl Geodetic {
    /// Earth-centred, Earth-fixed coordinates in metres.
    pub fn to_ecef(self) -> DVec3 {
        let (sin_lat, cos_lat) = self.lat_deg.to_radians().sin_cos();
        let (sin_lon, cos_lon) = self.lon_deg.to_radians().sin_cos();
        let normal_m = EQUATORIAL_RADIUS_M / (1.0 - ECCENTRICITY_SQ * sin_lat * sin_lat).sqrt();
        let axial_m = (normal_m + self.alt_m) * cos_lat;
        DVec3::new(axial_m * cos_lon, axial_m * sin_lon, (normal_m * (1.0 - ECCENTRICITY_SQ) + self.alt_m) * sin_lat)
    }

    /// Bowring's formula, which needs no iteration at the heights that aircraft reach.
    pub fn from_ecef(ecef_m: DVec3) -> Self {
        let axial_m = ecef_m.x.hypot(ecef_m.y);
        let (sin, cos) = (ecef_m.z * EQUATORIAL_RADIUS_M).atan2(axial_m * POLAR_RADIUS_M).sin_cos();
        let lat_rad = (ecef_m.z + ECCENTRICITY_SQ / (1.0 - ECCENTRICITY_SQ) * POLAR_RADIUS_M * sin.powi(3))
            .atan2(axial_m - ECCENTRICITY_SQ * EQUATORIAL_RADIUS_M * cos.powi(3));
        let (sin_lat, cos_lat) = lat_rad.sin_cos();
        let surface_m = EQUATORIAL_RADIUS_M * (1.0 - ECCENTRICITY_SQ * sin_lat * sin_lat).sqrt();
        Self {
            lat_deg: lat_rad.to_degrees(),
            lon_deg: ecef_m.y.atan2(ecef_m.x).to_degrees(),
            alt_m: axial_m * cos_lat + ecef_m.z * sin_lat - surface_m,
        }
    }

    pub fn at_sea_level(self) -> Self {
        Self { alt_m: 0.0, ..self }
    }

    /// Turns north, east, down into Earth-fixed axes.
    pub fn ned_to_ecef(self) -> DQuat {
        DQuat::from_rotation_z(self.lon_deg.to_radians())
            * DQuat::from_rotation_y(-self.lat_deg.to_radians() - FRAC_PI_2)
    }

    /// Turns east, north, up into Earth-fixed axes.
    pub fn enu_to_ecef(self) -> DMat3 {
        let ned = DMat3::from_quat(self.ned_to_ecef());
        DMat3::from_cols(ned.y_axis, ned.x_axis, -ned.z_axis)
    }

    /// The radius of the sphere that fits the ellipsoid best here.
    pub fn earth_radius_m(self) -> f64 {
        POLAR_RADIUS_M / (1.0 - ECCENTRICITY_SQ * self.lat_deg.to_radians().sin().powi(2))
    }
}

/// How far the sea horizon lies from the vertical through an eye `height_m` up.
pub fn horizon_distance_m(height_m: f64, earth_radius_m: f64) -> f64 {
    (height_m * (2.0 * earth_radius_m + height_m)).sqrt() * earth_radius_m / (earth_radius_m + height_m)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn known_points_and_axes() {
        let pole = Geodetic { lat_deg: 90.0, ..Default::default() };
        assert!((pole.to_ecef().z - 6_356_752.314).abs() < 1e-3);
        let indian_ocean = Geodetic { lon_deg: 90.0, ..Default::default() };
        let expected = DMat3::from_cols(DVec3::NEG_X, DVec3::Z, DVec3::Y);
        assert!(indian_ocean.enu_to_ecef().abs_diff_eq(expected, 1e-12));
        assert!((horizon_distance_m(15.0, 6_371_000.0) - 13_825.0).abs() < 1.0);
    }

    proptest! {
        #[test]
        fn round_trip(lat_deg in -90.0..=90.0, lon_deg in -180.0..180.0, alt_m in -1e3..5e4) {
            let ecef_m = Geodetic { lat_deg, lon_deg, alt_m }.to_ecef();
            prop_assert!(Geodetic::from_ecef(ecef_m).to_ecef().distance(ecef_m) < 1e-4);
        }
    }
}
