//! Lines and areas on the map, in metres.

mod outline;
mod region;
mod segments;

pub use outline::{
    OrientedBox, area_m2, circle, densified, edges, join_chains, length_m, middle_m, ribbon, simplified, triangulate,
};
pub use region::Region;
pub use segments::{Nearest, Segments, Shortlist};

use glam::DVec2;

/// A line, or a ring whose last point joins its first and does not repeat it.
pub type Line = Vec<DVec2>;
/// An anticlockwise outer ring, and then its holes, which run clockwise.
pub type Polygon = Vec<Line>;

/// A rectangle along the axes.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub min: DVec2,
    pub max: DVec2,
}

impl Extent {
    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Self {
        let none = Self { min: DVec2::MAX, max: DVec2::MIN };
        points.into_iter().fold(none, |all, point| Self { min: all.min.min(point), max: all.max.max(point) })
    }

    pub fn of(line: &[DVec2]) -> Self {
        Self::around(line.iter().copied())
    }

    pub fn of_square(square: &crate::scenery::land::Square) -> Self {
        Self { min: square.corner_m, max: square.corner_m + square.side_m }
    }

    pub fn is_empty(&self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub fn expanded(self, by: f64) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    pub fn size(&self) -> DVec2 {
        self.max - self.min
    }

    pub fn middle(&self) -> DVec2 {
        0.5 * (self.min + self.max)
    }

    pub fn contains(&self, point: DVec2) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// They run anticlockwise from the south-west one.
    pub fn corners(&self) -> [DVec2; 4] {
        [self.min, self.min.with_x(self.max.x), self.max, self.max.with_x(self.min.x)]
    }

    /// The shares of the way from `from` to `to` between which that segment is inside, if it ever is.
    pub fn clip(&self, from: DVec2, to: DVec2) -> Option<[f64; 2]> {
        let [mut enters, mut leaves] = [0.0_f64, 1.0];
        for axis in 0..2 {
            let step = to[axis] - from[axis];
            if step == 0.0 && !(self.min[axis]..=self.max[axis]).contains(&from[axis]) {
                return None;
            }
            if step != 0.0 {
                let [low, high] = [self.min, self.max].map(|side| (side[axis] - from[axis]) / step);
                enters = enters.max(low.min(high));
                leaves = leaves.min(low.max(high));
            }
        }
        (enters <= leaves).then_some([enters, leaves])
    }
}
