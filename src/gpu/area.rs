//! Rectangles of pixels.

use ash::vk;
use glam::UVec2;
use std::ops::Range;

/// The pixels from `min` up to but not including `max`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Area {
    pub min: UVec2,
    pub max: UVec2,
}

impl Area {
    pub fn whole(size: [u32; 2]) -> Self {
        Self { min: UVec2::ZERO, max: size.into() }
    }

    pub fn rows(&self) -> Range<u32> {
        self.min.y..self.max.y
    }

    /// The part of it that lies in `rows`.
    pub fn within_rows(self, rows: Range<u32>) -> Self {
        let [top, bottom] = [rows.start, rows.end.max(rows.start)].map(|row| row.clamp(self.min.y, self.max.y));
        Self { min: self.min.with_y(top), max: self.max.with_y(bottom) }
    }

    /// What lies above `rows`, in them, and below them.
    pub fn split(self, rows: Range<u32>) -> [Self; 3] {
        [0..rows.start, rows.clone(), rows.end.max(rows.start)..u32::MAX].map(|rows| self.within_rows(rows))
    }

    pub fn pixels(&self) -> u32 {
        self.max.saturating_sub(self.min).element_product()
    }

    pub fn is_empty(&self) -> bool {
        self.pixels() == 0
    }

    pub fn intersection(self, other: Self) -> Self {
        let min = self.min.max(other.min);
        Self { min, max: self.max.min(other.max).max(min) }
    }

    /// The whole tiles that hold it, within a picture of `size`.
    pub fn in_whole_tiles(self, tile: UVec2, size: [u32; 2]) -> Self {
        Self { min: self.min / tile * tile, max: ((self.max + tile - 1) / tile * tile).min(size.into()) }
    }

    pub fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self { min: self.min.min(other.min), max: self.max.max(other.max) },
        }
    }
}

impl From<Area> for vk::Rect2D {
    fn from(Area { min, max }: Area) -> Self {
        let size = max.saturating_sub(min);
        Self {
            offset: vk::Offset2D { x: min.x as i32, y: min.y as i32 },
            extent: vk::Extent2D { width: size.x, height: size.y },
        }
    }
}
