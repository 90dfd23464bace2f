//! Finds where an imported scenery's breakwaters and solid piers meet the sea. They are structures and not ground, so
//! the surf would otherwise run through them.

use crate::{
    geo::Geodetic,
    scenery::{
        Bounds, Place,
        baked::{Baked, Footing},
    },
    sea::Waterline,
};
use glam::{Affine3A, Vec3, Vec3Swizzles};

/// A narrower face is a pile's, which the sea runs round.
const MIN_FACE_WIDTH_M: f32 = 2.5;
/// A lower one is awash.
const MIN_TOP_M: f32 = 0.5;

/// The waterlines at mean sea level that lie within about `reach_m` of a place.
pub fn waterlines(baked: &Baked, place: Geodetic, reach_m: f64) -> Vec<Waterline> {
    let origin_m = place.at_sea_level().to_ecef();
    let from_ecef = place.enu_to_ecef().transpose();
    let to_local = |tile: &Place| {
        let offset_m = from_ecef * (tile.ecef_m - origin_m);
        Affine3A::from_mat3_translation((from_ecef * tile.to_ecef).as_mat3(), offset_m.as_vec3())
    };
    let is_met = |tile: &Place, bounds: &Bounds| {
        let bounds = bounds.transformed(&to_local(tile));
        bounds.min.z < 0.0 && f64::from(bounds.distance_from_origin()) < reach_m
    };
    let mut found = Vec::new();
    baked.visit_structures(origin_m, is_met, |tile, block| {
        let to_local = to_local(&tile);
        let fixed = block.models.iter().filter(|(footing, _)| *footing == Footing::Fixed);
        let finest = fixed.flat_map(|(_, model)| &model.parts).filter_map(|part| part.lods.first());
        for batch in finest.flat_map(|level| &level.batches).filter(|batch| is_met(&tile, &batch.bounds)) {
            let triangles = block.geometry.triangles(batch.indices.clone());
            found.extend(triangles.filter_map(|corners| waterline(corners.map(|at| to_local.transform_point3(at)))));
        }
    });
    found
}

fn waterline(corners_m: [Vec3; 3]) -> Option<Waterline> {
    let edges = [0, 1, 2].map(|index| (corners_m[index], corners_m[(index + 1) % 3]));
    let mut crossings = edges
        .iter()
        .filter(|(from, to)| (from.z < 0.0) != (to.z < 0.0))
        .map(|(from, to)| from.lerp(*to, from.z / (from.z - to.z)).xy().as_dvec2());
    let ends_m = [crossings.next()?, crossings.next()?];
    let top_m = corners_m.iter().map(|corner| corner.z).fold(0.0, f32::max);
    let is_wide = edges.iter().any(|(from, to)| from.xy().distance(to.xy()) > MIN_FACE_WIDTH_M);
    let outwards = (corners_m[1] - corners_m[0]).cross(corners_m[2] - corners_m[0]).xy().normalize_or_zero();
    (is_wide && top_m > MIN_TOP_M).then_some(Waterline { ends_m, inwards: -outwards.as_dvec2(), top_m })
}
