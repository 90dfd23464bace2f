//! Walls and flat tops on outlines of any shape, which most imported structures are made of.

use crate::{
    import::geometry::{Line, OrientedBox, Polygon, area_m2, edges, simplified, triangulate},
    scenery::{Geometry, mesh_builder::MeshBuilder, paint::Paint},
};
use glam::{DVec2, Vec2, Vec3};

/// The polygon, measured from `origin_m`.
pub fn moved(polygon: &[Line], origin_m: DVec2) -> Polygon {
    polygon.iter().map(|ring| ring.iter().map(|&point_m| point_m - origin_m).collect()).collect()
}

/// The outline with no more corners than the builder's level of detail needs, and without the holes that are too small.
pub fn coarsened(polygon: &[Line], builder: &MeshBuilder) -> Polygon {
    let error_m = f64::from(builder.lod_error_m);
    let outer = simplified(&polygon[0], 0.8 * error_m);
    // An outline that is thinner than the error collapses, and one that nearly fills its box is better shown by that.
    let own_m2 = area_m2(&polygon[0]);
    let around = OrientedBox::around(&polygon[0]);
    let is_boxy = around.area_m2() - own_m2 < (error_m * around.size_m.x).min(own_m2);
    let outer = match outer.len() {
        _ if is_boxy && error_m > 0.5 => around.ring(),
        3.. if area_m2(&outer) > 0.6 * own_m2 => outer,
        _ => polygon[0].clone(),
    };
    let holes = polygon[1..].iter().filter(|hole| area_m2(hole).abs() > 40.0 * error_m * error_m);
    [outer].into_iter().chain(holes.map(|hole| simplified(hole, 0.5 * error_m)).filter(|hole| hole.len() > 2)).collect()
}

/// `heights_m` gives the bottom and the top of the wall at a corner.
pub fn walls(builder: &mut MeshBuilder, polygon: &[Line], heights_m: impl Fn(DVec2) -> [f32; 2]) {
    for [from, to] in polygon.iter().flat_map(|ring| edges(ring)).filter(|[from, to]| from.distance(*to) > 0.01) {
        let [[from_low, from_high], [to_low, to_high]] =
            [from, to].map(|end| heights_m(end).map(|z_m| end.as_vec2().extend(z_m)));
        builder.face(&[from_low, to_low, to_high, from_high]);
    }
}

/// A top, or with `faces_down` an underside.
pub fn lid(
    builder: &mut MeshBuilder,
    polygon: &[Line],
    paint: Paint,
    faces_down: bool,
    height_m: impl Fn(DVec2) -> f32,
) {
    builder.paint(paint);
    let vertex = |point_m: &DVec2| {
        let at_m: Vec2 = point_m.as_vec2();
        builder.vertex(Vec3::from((at_m, height_m(*point_m))), at_m / paint.repeat_m)
    };
    let mut mesh = Geometry { vertices: polygon.iter().flatten().map(vertex).collect(), indices: triangulate(polygon) };
    if faces_down {
        mesh.indices.reverse();
    }
    mesh.compute_normals();
    builder.add(mesh);
}

/// Walls between two levels, with a top.
pub fn prism(builder: &mut MeshBuilder, polygon: &[Line], [sides, top]: [Paint; 2], heights_m: [f32; 2]) {
    let polygon = coarsened(polygon, builder);
    walls(builder.paint(sides), &polygon, |_| heights_m);
    lid(builder, &polygon, top, false, |_| heights_m[1]);
}
