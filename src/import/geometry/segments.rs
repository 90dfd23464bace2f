//! Straight pieces of lines, each with a value, indexed to find the nearest.

use super::{Extent, outline::nearest_on};
use glam::DVec2;
use rstar::{AABB, PointDistance, RTree, RTreeObject};

#[derive(Clone, Copy)]
pub struct Segment<T> {
    pub ends: [DVec2; 2],
    pub value: T,
}

impl<T> RTreeObject for Segment<T> {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(self.ends[0].into(), self.ends[1].into())
    }
}

impl<T> PointDistance for Segment<T> {
    fn distance_2(&self, &point: &[f64; 2]) -> f64 {
        nearest_on(self.ends, point.into()).distance_squared(point.into())
    }
}

pub struct Segments<T> {
    tree: RTree<Segment<T>>,
}

/// The nearest point of the nearest segment.
#[derive(Clone, Copy)]
pub struct Nearest<T> {
    pub point_m: DVec2,
    pub distance_m: f64,
    pub value: T,
}

/// The segments that can be the nearest to some point of one small area. Going through a few is quicker than the tree.
pub struct Shortlist<'a, T> {
    all: &'a Segments<T>,
    /// It is `None` if there would be too many.
    few: Option<Vec<Segment<T>>>,
}

impl<T: Copy> Segment<T> {
    fn nearest(&self, point_m: DVec2) -> Nearest<T> {
        let nearest_m = nearest_on(self.ends, point_m);
        Nearest { point_m: nearest_m, distance_m: nearest_m.distance(point_m), value: self.value }
    }
}

impl<T: Copy> Segments<T> {
    pub fn new(segments: impl IntoIterator<Item = ([DVec2; 2], T)>) -> Self {
        Self { tree: RTree::bulk_load(segments.into_iter().map(|(ends, value)| Segment { ends, value }).collect()) }
    }

    pub fn of_points(points: impl IntoIterator<Item = (DVec2, T)>) -> Self {
        Self::new(points.into_iter().map(|(point_m, value)| ([point_m; 2], value)))
    }

    pub fn nearest(&self, point_m: DVec2) -> Option<Nearest<T>> {
        self.tree.nearest_neighbor(point_m.into()).map(|segment| segment.nearest(point_m))
    }

    /// The value of the nearest, if that is within `reach_m`.
    pub fn near(&self, point_m: DVec2, reach_m: f64) -> Option<T> {
        self.nearest(point_m).filter(|nearest| nearest.distance_m <= reach_m).map(|nearest| nearest.value)
    }

    /// Those whose own extents overlap this one.
    pub fn around(&self, extent: Extent) -> impl Iterator<Item = &Segment<T>> {
        self.tree.locate_in_envelope_intersecting(AABB::from_corners(extent.min.into(), extent.max.into()))
    }

    pub fn shortlist(&self, extent: Extent) -> Shortlist<'_, T> {
        const MAX_FEW: usize = 120;
        let middle_m = extent.middle();
        let reach_m = self.nearest(middle_m).map_or(0.0, |nearest| nearest.distance_m) + extent.size().length() + 0.01;
        let near = self.tree.locate_within_distance(middle_m.into(), reach_m * reach_m);
        let few: Vec<_> = near.take(MAX_FEW).copied().collect();
        Shortlist { all: self, few: (few.len() < MAX_FEW).then_some(few) }
    }
}

impl<T: Copy> Shortlist<'_, T> {
    /// The point must lie in the area that the list was made for.
    pub fn nearest(&self, point_m: DVec2) -> Option<Nearest<T>> {
        let Some(few) = &self.few else { return self.all.nearest(point_m) };
        let measured = few.iter().map(|segment| (segment.distance_2(&point_m.into()), segment));
        measured.reduce(|best, next| if next.0 < best.0 { next } else { best }).map(|(_, best)| best.nearest(point_m))
    }
}
