//! Puts longitudes and latitudes on the scenery's map.

use super::geometry::{Extent, Line, densified};
use crate::{
    geo::{Geodetic, signed_deg},
    scenery::{map::LocalMap, raster::METRES_PER_DEG},
};
use glam::DVec2;

/// A line that is straight in longitude and latitude is followed in steps of this, which keeps it within 5 mm.
const STEP_DEG: f64 = 0.004;
/// A point on the far side of the Earth is put here, where it is outside any scenery.
const FAR_AWAY_M: DVec2 = DVec2::splat(2e7);

pub struct Projection {
    pub origin: Geodetic,
    pub map: LocalMap,
}

/// The rectangle round several in longitude and latitude, which may lie on both sides of the date line.
pub fn union_deg(extents_deg: &[Extent]) -> Extent {
    let unwrapped = |extent: &Extent| {
        let shift_deg = extent.min.x - extents_deg[0].min.x;
        [extent.min, extent.max].map(|corner| corner + DVec2::X * (signed_deg(shift_deg) - shift_deg))
    };
    Extent::around(extents_deg.iter().flat_map(unwrapped))
}

/// The longer side of a rectangle in longitude and latitude, measured where it is widest.
pub fn side_m(extent_deg: &Extent) -> f64 {
    let widest_deg = 0_f64.clamp(extent_deg.min.y, extent_deg.max.y);
    (extent_deg.size() * DVec2::new(widest_deg.to_radians().cos(), 1.0) * METRES_PER_DEG).max_element()
}

impl Projection {
    pub fn new(middle_deg: DVec2) -> Self {
        let origin = Geodetic { lat_deg: middle_deg.y, lon_deg: signed_deg(middle_deg.x), alt_m: 0.0 };
        Self { origin, map: LocalMap::new(origin) }
    }

    pub fn point(&self, position_deg: DVec2) -> DVec2 {
        self.map.locate(Geodetic { lat_deg: position_deg.y, lon_deg: position_deg.x, alt_m: 0.0 }).unwrap_or(FAR_AWAY_M)
    }

    pub fn position_deg(&self, map_m: DVec2) -> DVec2 {
        let position = self.map.position(map_m, 0.0);
        DVec2::new(position.lon_deg, position.lat_deg)
    }

    pub fn line(&self, line_deg: &[DVec2], is_ring: bool) -> Line {
        let near_origin = |point: &DVec2| point.with_x(self.origin.lon_deg + signed_deg(point.x - self.origin.lon_deg));
        let unwrapped: Line = line_deg.iter().map(near_origin).collect();
        densified(&unwrapped, STEP_DEG, is_ring).into_iter().map(|point_deg| self.point(point_deg)).collect()
    }
}
