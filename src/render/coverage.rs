//! Where in a view something is drawn, more tightly than one rectangle can say.

use crate::gpu::Area;
use glam::UVec2;

const STRIPS: usize = 24;
/// Edges on multiples of this cut through no block that a GPU shades as one.
const BLOCK_PX: u32 = 4;

/// The view is cut into strips of rows, and each has the rectangle round all that is drawn in it.
#[derive(Clone, Copy)]
pub struct Coverage {
    size: [u32; 2],
    strips: [Area; STRIPS],
}

impl Coverage {
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, strips: Default::default() }
    }

    /// Adds `area`, and this many pixels round it.
    pub fn add(&mut self, area: Area, margin_px: u32) {
        if area.is_empty() {
            return;
        }
        let widened = Area { min: area.min.saturating_sub(UVec2::splat(margin_px)), max: area.max + margin_px };
        let area = widened.in_whole_tiles(UVec2::splat(BLOCK_PX), self.size);
        let strip_rows = self.size[1].div_ceil(STRIPS as u32).next_multiple_of(BLOCK_PX);
        for index in area.min.y / strip_rows..area.max.y.div_ceil(strip_rows) {
            let strip = &mut self.strips[index as usize];
            *strip = strip.union(area.within_rows(index * strip_rows..(index + 1) * strip_rows));
        }
    }

    /// The pixels of a picture of `size` that filtering can fill from these.
    pub fn scaled(&self, size: [u32; 2]) -> Self {
        if size == self.size {
            return *self;
        }
        let [from, to] = [self.size, size].map(UVec2::from);
        let mut scaled = Self::new(size);
        for Area { min, max } in self.areas() {
            scaled.add(Area { min: min.saturating_sub(UVec2::ONE) * to / from, max: (max + 1) * to / from + 1 }, 0);
        }
        scaled
    }

    /// Rectangles that do not overlap, from the top. Strips with the same columns are joined.
    pub fn areas(&self) -> impl Iterator<Item = Area> + Clone {
        let strips = self.strips.chunk_by(|upper, lower| {
            (upper.min.x, upper.max.x, upper.max.y) == (lower.min.x, lower.max.x, lower.min.y)
        });
        strips.map(|run| run[0].union(run[run.len() - 1])).filter(|area| !area.is_empty())
    }

    pub fn bounds(&self) -> Area {
        self.areas().fold(Area::default(), Area::union)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pixel_that_was_added_is_in_exactly_one_area_and_far_ones_are_in_none() {
        let area = |min: [u32; 2], max: [u32; 2]| Area { min: min.into(), max: max.into() };
        let added = [area([0, 100], [640, 150]), area([3, 190], [20, 301]), area([601, 355], [639, 361])];
        let mut coverage = Coverage::new([639, 361]);
        added.iter().for_each(|&area| coverage.add(area, 1));
        let count = |areas: &mut dyn Iterator<Item = Area>, x: u32, y: u32| {
            areas.filter(|other| !other.intersection(area([x, y], [x + 1, y + 1])).is_empty()).count()
        };
        for (x, y) in (0..639).flat_map(|x| (0..361).map(move |y| (x, y))) {
            let found = count(&mut coverage.areas(), x, y);
            assert!(found <= 1 && found >= count(&mut added.into_iter(), x, y), "{x} {y}");
        }
        assert_eq!(count(&mut coverage.areas(), 300, 250), 0);
        assert_eq!(count(&mut coverage.scaled([1278, 722]).areas(), 6, 380), 1);
    }
}
