//! What things rest on: the land and its lakes, or the sea where that covers them.

use crate::{
    geo::{Geodetic, bearing_vector},
    scenery::Scenery,
    sea::{SeaSurface, WavePlane},
};
use glam::{DVec2, DVec3};

/// A longer hull floats on these stations, which are in half lengths ahead of its middle.
const LONG_HULL_M: f64 = 60.0;
const HULL_STATIONS: [f64; 6] = [-0.8, -0.46, -0.15, 0.15, 0.46, 0.8];

/// The waves of one frame.
#[derive(Clone, Copy)]
pub struct FrameWaves<'a> {
    pub sea: &'a SeaSurface,
    pub wave_plane: &'a WavePlane,
    /// When drawing, the eye and the range to which the sea's grid has waves. The sea is drawn flat beyond that, so
    /// what floats there must lie on still water too.
    pub drawn_range: Option<(DVec3, f64)>,
}

/// The land and the sea of one instant. Without waves the sea is flat, at `level_m`.
#[derive(Clone, Copy)]
pub struct SupportSurface<'a> {
    pub scenery: &'a Scenery,
    pub level_m: f64,
    pub waves: Option<FrameWaves<'a>>,
}

/// The surface at one place.
#[derive(Clone, Copy, Debug)]
pub struct SurfacePoint {
    /// The height above mean sea level.
    pub height_m: f64,
    /// The rise per metre, east and north.
    pub slope: DVec2,
    pub is_water: bool,
}

/// A long hull averages out short waves, and a body of no size takes the height at its very position. `height_m` is
/// given offsets east and north.
fn fit_plane(
    heading_deg: f64,
    half_size_m: DVec2,
    middle_m: f64,
    height_m: impl Fn(DVec2) -> f64,
    is_water: bool,
) -> SurfacePoint {
    let forward = bearing_vector(heading_deg);
    let reach_m = (0.6 * half_size_m).max(DVec2::splat(0.4));
    let [ahead_m, astern_m, port_m, starboard_m] =
        [forward * reach_m.x, forward * -reach_m.x, forward.perp() * reach_m.y, forward.perp() * -reach_m.y]
            .map(height_m);
    let is_averaged = is_water && half_size_m.x > 0.0;
    SurfacePoint {
        height_m: if is_averaged {
            (2.0 * middle_m + ahead_m + astern_m + port_m + starboard_m) / 6.0
        } else {
            middle_m
        },
        slope: forward.rotate(DVec2::new(ahead_m - astern_m, port_m - starboard_m) / (2.0 * reach_m)),
        is_water,
    }
}

/// A ship is as long as several waves, which five points would miss or hit by chance. So her plane is fitted by least
/// squares to stations down both her sides.
fn fit_long_hull(heading_deg: f64, half_size_m: DVec2, height_m: impl Fn(DVec2) -> f64) -> SurfacePoint {
    let forward = bearing_vector(heading_deg);
    let mut sum_m = 0.0;
    let mut moments_m2 = DVec2::ZERO;
    let mut squares_m2 = DVec2::ZERO;
    for (station, side) in HULL_STATIONS.into_iter().flat_map(|station| [(station, 0.8), (station, -0.8)]) {
        let point_m = DVec2::new(station, side) * half_size_m.max(DVec2::ONE);
        let height_m = height_m(forward.rotate(point_m));
        sum_m += height_m;
        moments_m2 += point_m * height_m;
        squares_m2 += point_m * point_m;
    }
    let height_m = sum_m / (2 * HULL_STATIONS.len()) as f64;
    SurfacePoint { height_m, slope: forward.rotate(moments_m2 / squares_m2), is_water: true }
}

impl SupportSurface<'_> {
    pub fn water_height_m(&self, position: Geodetic) -> f64 {
        self.level_m + self.waves.map_or(0.0, |waves| waves.sea.height_m(waves.wave_plane.local_at(position).origin_m))
    }

    /// The sea under a body, whatever land is there.
    pub fn sea_under(&self, position: Geodetic, heading_deg: f64, half_size_m: DVec2) -> SurfacePoint {
        let fade_at_range = |waves: &FrameWaves| {
            waves
                .drawn_range
                .map_or(1.0, |(eye_m, range_m)| (2.0 - position.to_ecef().distance(eye_m) / range_m).clamp(0.0, 1.0))
        };
        match self.waves.map(|waves| (fade_at_range(&waves), waves)).filter(|(fade, _)| *fade > 0.0) {
            None => SurfacePoint { height_m: self.level_m, slope: DVec2::ZERO, is_water: true },
            Some((fade, waves)) => {
                let local_plane = waves.wave_plane.local_at(position);
                let height_m = |offset_m: DVec2| {
                    self.level_m + fade * waves.sea.height_m(local_plane.origin_m + local_plane.offset_m(offset_m))
                };
                if 2.0 * half_size_m.x > LONG_HULL_M {
                    fit_long_hull(heading_deg, half_size_m, height_m)
                } else {
                    fit_plane(heading_deg, half_size_m, height_m(DVec2::ZERO), height_m, true)
                }
            }
        }
    }

    /// The surface under a body that reaches `half_size_m` ahead and abeam.
    pub fn under(&self, position: Geodetic, heading_deg: f64, half_size_m: DVec2) -> SurfacePoint {
        let water = self.sea_under(position, heading_deg, half_size_m);
        self.scenery.foresee_ground(position);
        let ground = self.scenery.ground_at(position).filter(|ground| ground.is_clear_of(water.height_m));
        match ground.zip(self.scenery.ground_near(position)) {
            // A lake's waves are too low to move its surface.
            Some((lake, _)) if lake.is_water() => {
                SurfacePoint { height_m: lake.height_m, slope: DVec2::ZERO, is_water: true }
            }
            Some((ground, ground_at_offset)) => {
                let height_m = |offset_m: DVec2| ground_at_offset(offset_m).unwrap_or(ground).height_m;
                fit_plane(heading_deg, half_size_m, ground.height_m, height_m, false)
            }
            None => water,
        }
    }
}

impl SurfacePoint {
    /// The unit normal, as east, north and up.
    pub fn normal(&self) -> DVec3 {
        (-self.slope).extend(1.0).normalize()
    }
}
