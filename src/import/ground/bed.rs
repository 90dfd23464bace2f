//! The charted sea bed: triangles through the soundings and the edges of the depth areas.

use crate::{import::features::Features, scenery::shoreline::DEFAULT_BED_M};
use glam::{DVec2, DVec3};
use spade::{
    DelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation, handles::FixedVertexHandle,
};
use std::collections::BTreeMap;

/// Four points this far out close the triangulation round everything.
const FRAME_M: f64 = 5e7;

struct BedPoint(DVec3);

impl HasPosition for BedPoint {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        Point2::new(self.0.x, self.0.y)
    }
}

pub struct Bed(DelaunayTriangulation<BedPoint>);

/// Where the last search ended. The next starts from there.
#[derive(Default)]
pub struct BedHint(Option<FixedVertexHandle>);

impl Bed {
    /// It is `None` if the charts give no depths.
    pub fn new(features: &Features) -> Option<Self> {
        // A sounding takes the place of a contour's point that it falls on.
        let key = |point: &DVec3| (100.0 * point.truncate()).round().as_i64vec2().to_array();
        let points = features.depth_contours.iter().chain(&features.soundings);
        let heights_m: BTreeMap<[i64; 2], f64> = points.map(|point| (key(point), point.z)).collect();
        let frame = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|corner| (FRAME_M * DVec2::from(corner)).extend(DEFAULT_BED_M.into()));
        let points =
            heights_m.iter().map(|(at_cm, &bed_m)| DVec2::from(at_cm.map(|cm| cm as f64 / 100.0)).extend(bed_m));
        let triangles = DelaunayTriangulation::bulk_load(points.chain(frame).map(BedPoint).collect());
        triangles.ok().filter(|_| !heights_m.is_empty()).map(Self)
    }

    pub fn height_m(&self, map_m: DVec2, hint: &mut BedHint) -> Option<f64> {
        // The triangulation takes no number that is tiny and not zero.
        let map_m = (1e4 * map_m).round() / 1e4;
        let start = hint.0.or_else(|| self.0.fixed_vertices().next())?;
        let face = match self.0.locate_with_hint(Point2::new(map_m.x, map_m.y), start) {
            PositionInTriangulation::OnVertex(vertex) => return Some(self.0.vertex(vertex).data().0.z),
            PositionInTriangulation::OnEdge(edge) => self.0.directed_edge(edge).face().as_inner()?,
            PositionInTriangulation::OnFace(face) => self.0.face(face),
            _ => return None,
        };
        hint.0 = Some(face.vertices()[0].fix());
        let weights = face.barycentric_interpolation(Point2::new(map_m.x, map_m.y));
        let height_m: f64 =
            face.vertices().iter().zip(weights).map(|(corner, weight)| weight * corner.data().0.z).sum();
        height_m.is_finite().then_some(height_m)
    }
}
