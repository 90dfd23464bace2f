//! The skyline of the terrain that has been taken so far, by which the tiles that lie behind it are left out.
//!
//! Tiles come nearest first, so whatever is wholly below the skyline is hidden. Among hills that is most of the land.

use super::visible_tiles::PlacedTile;
use crate::scenery::Bounds;
use glam::Vec2;
use std::f32::consts::TAU;

const BEARINGS: usize = 720;
const STEPS_PER_RAD: f32 = BEARINGS as f32 / TAU;

/// For each step of bearing, a slope from the eye below which every ray has met the ground.
pub struct Skyline([f32; BEARINGS]);

fn slot(step: i32) -> usize {
    step.rem_euclid(BEARINGS as i32) as usize
}

impl Skyline {
    pub fn new() -> Self {
        Self([f32::MIN; BEARINGS])
    }

    pub fn add(&mut self, placed: &PlacedTile) {
        let radius_m = placed.tile.floor_radius_m;
        for &floor_m in &placed.tile.floors_m {
            let centre_m = placed.to_eye.transform_point3(floor_m);
            let distance_m = centre_m.truncate().length();
            if distance_m < 1.5 * radius_m {
                continue;
            }
            // Every ray that crosses the disc does so between these two distances.
            let height_m = centre_m.z - placed.mesh.tolerance_m;
            let slope = f32::min(height_m / (distance_m - radius_m), height_m / (distance_m + radius_m));
            let middle = STEPS_PER_RAD * centre_m.truncate().to_angle();
            let half = STEPS_PER_RAD * radius_m / distance_m;
            for step in (middle - half).ceil() as i32..(middle + half).floor() as i32 {
                self.0[slot(step)] = self.0[slot(step)].max(slope);
            }
        }
    }

    /// `bounds` are in the eye's space, and must lie beyond all that has been added in their direction.
    pub fn hides(&self, bounds: &Bounds) -> bool {
        let [min_m, max_m] = [bounds.min, bounds.max].map(|corner_m| corner_m.truncate());
        let nearest_m = Vec2::ZERO.clamp(min_m, max_m).length();
        let furthest_m = min_m.abs().max(max_m.abs()).length();
        if nearest_m < 1.0 {
            return false;
        }
        let slope = f32::max(bounds.max.z / nearest_m, bounds.max.z / furthest_m);
        let middle_m = min_m.midpoint(max_m);
        let aside =
            [min_m, max_m, min_m.with_x(max_m.x), max_m.with_x(min_m.x)].map(|corner_m| middle_m.angle_to(corner_m));
        let [first, last] = [f32::min, f32::max]
            .map(|pick| (STEPS_PER_RAD * (middle_m.to_angle() + aside.into_iter().fold(0.0, pick))).floor() as i32);
        (first..=last).all(|step| self.0[slot(step)] > slope)
    }
}
