//! A polygon on the map, inside which a manifest says what the ground is.

use glam::DVec2;

pub struct Outline {
    corners_m: Vec<DVec2>,
    min_m: DVec2,
    max_m: DVec2,
}

impl Outline {
    pub fn new(corners_m: Vec<DVec2>) -> Self {
        let min_m = corners_m.iter().copied().fold(DVec2::MAX, DVec2::min);
        let max_m = corners_m.iter().copied().fold(DVec2::MIN, DVec2::max);
        Self { corners_m, min_m, max_m }
    }

    fn edges(&self) -> impl Iterator<Item = (DVec2, DVec2)> {
        self.corners_m.iter().copied().zip(self.corners_m.iter().copied().cycle().skip(1))
    }

    pub fn area_m2(&self) -> f64 {
        0.5 * self.edges().map(|(from_m, to_m)| (from_m - self.min_m).perp_dot(to_m - self.min_m)).sum::<f64>().abs()
    }

    /// How far inside it a point lies, which is negative outside. It is `None` more than `reach_m` outside.
    pub fn depth_m(&self, map_m: DVec2, reach_m: f64) -> Option<f64> {
        if (self.min_m - map_m).max(map_m - self.max_m).max_element() > reach_m {
            return None;
        }
        let mut is_inside = false;
        let mut nearest_m2 = f64::MAX;
        for (from_m, to_m) in self.edges() {
            let edge_m = to_m - from_m;
            let offset_m = map_m - from_m;
            let along = (offset_m.dot(edge_m) / edge_m.length_squared().max(1e-12)).clamp(0.0, 1.0);
            nearest_m2 = nearest_m2.min(offset_m.distance_squared(along * edge_m));
            let is_level = (from_m.y > map_m.y) != (to_m.y > map_m.y);
            is_inside ^= is_level && offset_m.x < edge_m.x * offset_m.y / edge_m.y;
        }
        Some(if is_inside { nearest_m2.sqrt() } else { -nearest_m2.sqrt() }).filter(|&depth_m| depth_m >= -reach_m)
    }
}
