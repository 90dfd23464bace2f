//! Chooses whether a batch of triangles is lit at each pixel or only at each vertex.
//!
//! Far triangles are smaller than a pixel, and a GPU shades several pixels for each. So lighting their vertices is much
//! cheaper, and gives the same picture as long as the light is nearly linear across them.

use crate::{render::view_scene::ViewScene, scenery::Bounds};
use std::f32::consts::LN_2;

/// An edge may span this angle, over which the haze's colour and a highlight change little.
const MAX_EDGE_RAD: f32 = 0.25;
/// The transmittance may be wrong by this much between two vertices.
const MAX_TRANSMITTANCE_ERROR: f32 = 0.005;

/// The haze's light bends sharply at the eye's level, and changes by up to this many times itself in a radian from there.
const HAZE_CHANGE_PER_RAD: f32 = 3.0;
/// A wall that crosses that level may have its contrast against the haze wrong by this share.
const MAX_CONTRAST_ERROR: f32 = 0.05;

/// Draws of one shading are sorted in this order, so that the nearer come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LightingRate {
    /// At each pixel, with the models' shadows and the surf.
    Close,
    Pixel,
    Vertex,
}

/// The longest edge with which triangles inside `bounds`, in the eye's space, may be lit at their vertices.
pub fn max_vertex_lit_edge_m(scene: &ViewScene, bounds: &Bounds) -> f32 {
    let camera = scene.camera;
    let distance_m = bounds.distance_from_origin();
    let middle_m = camera.height_of_m(bounds.centre());
    let [low, middle, high] = [-0.5, 0.0, 0.5].map(|share| {
        let height_m = (middle_m + share * bounds.size().z).max(0.0);
        scene.air.haze.halvings_per_m(camera.height_m, height_m.into()) as f32
    });
    let transmittance = |halvings_per_m: f32| (-halvings_per_m * distance_m).exp2();
    // The top of a layer of fog or cloud may cut through a triangle.
    let bend = transmittance(middle) - 0.5 * (transmittance(low) + transmittance(high));
    if bend.abs() > 2.0 * MAX_TRANSMITTANCE_ERROR {
        return 0.0;
    }
    // A chord misses exp(-x) by an eighth of its length squared.
    let optical_depth = (8.0 * MAX_TRANSMITTANCE_ERROR / transmittance(low.min(high))).sqrt();
    (MAX_EDGE_RAD * distance_m).min(optical_depth / (LN_2 * low.max(high)))
}

/// Whether upright triangles inside `bounds` are so deep in haze that its light must be worked out at each pixel.
pub fn needs_haze_at_pixels(scene: &ViewScene, bounds: &Bounds) -> bool {
    let camera = scene.camera;
    let distance_m = bounds.distance_from_origin();
    let across_level_m = bounds.max.z.min(-bounds.min.z);
    let halvings_per_m = scene.air.haze.halvings_per_m(camera.height_m, camera.height_m) as f32;
    let transmittance = (-halvings_per_m * distance_m).exp2();
    HAZE_CHANGE_PER_RAD * across_level_m * (1.0 - transmittance) > MAX_CONTRAST_ERROR * transmittance * distance_m
}
