//! An area of any shape, that can be joined to others and asked quickly whether it holds a point.

use super::{Extent, Line, Polygon, edges};
use glam::DVec2;
use i_overlay::{
    core::{fill_rule::FillRule, overlay_rule::OverlayRule},
    float::{simplify::SimplifyShape, single::SingleFloatOverlay},
};

const MAX_ROWS: usize = 8192;

type Contour = Vec<[f64; 2]>;

#[derive(Clone)]
pub struct Region {
    /// They neither overlap nor cross themselves.
    pub polygons: Vec<Polygon>,
    pub extent: Extent,
    /// The edges that cross each of a number of equal bands, from south to north.
    rows: Vec<Vec<[DVec2; 2]>>,
}

fn contours<'a>(rings: impl IntoIterator<Item = &'a Line>) -> Vec<Contour> {
    rings.into_iter().filter(|ring| ring.len() > 2).map(|ring| ring.iter().map(DVec2::to_array).collect()).collect()
}

fn polygons(shapes: Vec<Vec<Contour>>) -> Vec<Polygon> {
    let ring = |contour: Contour| contour.into_iter().map(DVec2::from).collect();
    shapes.into_iter().map(|shape| shape.into_iter().map(ring).collect()).collect()
}

impl Default for Region {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl Region {
    fn new(polygons: Vec<Polygon>) -> Self {
        let rings = || polygons.iter().flatten();
        let extent = Extent::around(rings().flatten().copied());
        let rows = vec![Vec::new(); (rings().map(Vec::len).sum::<usize>() / 8).clamp(1, MAX_ROWS)];
        let mut region = Self { polygons: Vec::new(), extent, rows };
        for edge @ [from, to] in rings().flat_map(|ring| edges(ring)) {
            for row in region.row_of(from.y.min(to.y))..=region.row_of(from.y.max(to.y)) {
                region.rows[row].push(edge);
            }
        }
        Self { polygons, ..region }
    }

    fn row_of(&self, y: f64) -> usize {
        (((y - self.extent.min.y) / self.extent.size().y * self.rows.len() as f64) as usize).min(self.rows.len() - 1)
    }

    /// Sorts rings that run either way into polygons: what lies inside an odd number of them is inside.
    pub fn polygons_of(rings: &[Line]) -> Vec<Polygon> {
        let contours = contours(rings);
        if contours.is_empty() { Vec::new() } else { polygons(contours.simplify_shape(FillRule::EvenOdd)) }
    }

    /// All that lies inside any of the polygons.
    pub fn union_of(parts: &[Polygon]) -> Self {
        let contours = contours(parts.iter().flatten());
        if contours.is_empty() {
            Self::default()
        } else {
            Self::new(polygons(contours.simplify_shape(FillRule::NonZero)))
        }
    }

    pub fn is_empty(&self) -> bool {
        self.polygons.is_empty()
    }

    pub fn rings(&self) -> impl Iterator<Item = &Line> {
        self.polygons.iter().flatten()
    }

    fn overlaid(&self, other: &Self, rule: OverlayRule) -> Self {
        if self.is_empty() && other.is_empty() {
            return Self::default();
        }
        Self::new(polygons(contours(self.rings()).overlay(&contours(other.rings()), rule, FillRule::NonZero)))
    }

    pub fn with(&self, other: &Self) -> Self {
        self.overlaid(other, OverlayRule::Union)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.overlaid(other, OverlayRule::Difference)
    }

    pub fn within(&self, other: &Self) -> Self {
        self.overlaid(other, OverlayRule::Intersect)
    }

    pub fn contains(&self, point: DVec2) -> bool {
        let is_crossed = |&&[from, to]: &&[DVec2; 2]| {
            (from.y > point.y) != (to.y > point.y) && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y)
        };
        self.extent.contains(point) && self.rows[self.row_of(point.y)].iter().filter(is_crossed).count() % 2 == 1
    }
}
