//! The height of the ground: the natural relief, and what has been levelled or built on it.

use super::Outline;
use glam::{DVec2, DVec3, Vec4};

/// The height of the dykes that are put between lowland and the sea.
pub const DYKE_M: f64 = 2.5;
/// A levelled strip that reaches lower than this is made lowland.
pub const MIN_DRY_STRIP_M: f64 = 0.5;
const DYKE_WIDTH_M: f64 = 30.0;

/// The ground at one place.
#[derive(Clone, Copy, Debug)]
pub struct GroundPoint {
    /// On a lake, this is the height of its surface.
    pub height_m: f64,
    /// Lowland is walled off from the sea, which never covers it.
    pub is_lowland: bool,
    /// There is one on a lake and close beside it.
    pub lake: Option<Lake>,
}

/// Water that lies at a level of its own: a lake, a river or a dock.
#[derive(Clone, Copy, Debug)]
pub struct Lake {
    /// It runs from 0 ashore to 1 on the water, and is one half at the shore.
    pub share: f64,
    /// How far the wind blows over it.
    pub fetch_m: f64,
}

impl Lake {
    /// The mean fetch on a lake of some area.
    pub fn fetch_of_m(area_m2: f64) -> f64 {
        0.5 * area_m2.sqrt()
    }
}

impl GroundPoint {
    pub fn at(height_m: f64) -> Self {
        Self { height_m, is_lowland: false, lake: None }
    }

    pub fn is_water(&self) -> bool {
        self.lake.is_some_and(|lake| lake.share >= 0.5)
    }

    /// Whether a sea whose surface lies at `sea_m` leaves it uncovered.
    pub fn is_clear_of(&self, sea_m: f64) -> bool {
        self.is_lowland || self.height_m > sea_m
    }
}

#[derive(Clone, Copy)]
pub enum AreaKind {
    Water {
        level_m: f64,
        fetch_m: f64,
    },
    /// Without a level, it keeps its heights.
    Dry {
        level_m: Option<f64>,
    },
}

/// Ground that is water or dry land, whatever the relief says.
pub struct Area {
    pub outline: Outline,
    pub kind: AreaKind,
}

impl Area {
    /// A lake's share changes over `shore_m` on each side of its edge.
    fn apply(&self, point: &mut GroundPoint, map_m: DVec2, shore_m: f64) {
        let Some(inside_m) = self.outline.depth_m(map_m, DYKE_WIDTH_M.max(shore_m)) else { return };
        let (level_m, lake) = match self.kind {
            AreaKind::Dry { level_m } => (level_m.unwrap_or(point.height_m), None),
            AreaKind::Water { level_m, fetch_m } => {
                (level_m, Some(Lake { share: (0.5 + 0.5 * inside_m / shore_m).clamp(0.0, 1.0), fetch_m }))
            }
        };
        let lake = [lake, point.lake.filter(|_| inside_m < 0.0)]
            .into_iter()
            .flatten()
            .max_by(|a, b| a.share.total_cmp(&b.share));
        if inside_m >= 0.0 {
            *point = GroundPoint { height_m: level_m, is_lowland: level_m < DYKE_M, lake };
            return;
        }
        point.lake = lake;
        if inside_m > -DYKE_WIDTH_M && level_m < DYKE_M && !point.is_clear_of(0.0) {
            point.height_m = DYKE_M;
        }
    }
}

/// What covers the ground, as shares from 0 to 1. The remainder is farmland, or rock where it is steep.
#[derive(Clone, Copy, Default)]
pub struct Cover {
    pub forest: f64,
    pub sand: f64,
    pub paving: f64,
    pub lawn: f64,
}

impl Cover {
    pub fn shares(self) -> Vec4 {
        Vec4::from([self.forest, self.sand, self.paving, self.lawn].map(|share| share.clamp(0.0, 1.0) as f32))
    }
}

/// The natural shape and cover of the land.
pub trait Relief: Send + Sync {
    /// Is `None` outside the area that it covers.
    fn point(&self, map_m: DVec2) -> Option<GroundPoint>;
    fn cover(&self, map_m: DVec2, point: &GroundPoint) -> Cover;
}

/// A rectangle on the map that is level across, and slopes evenly from end to end.
#[derive(Clone, Copy)]
pub struct Strip {
    start_m: DVec3,
    direction: DVec2,
    length_m: f64,
    rise_m: f64,
    half_size_m: DVec2,
}

impl Strip {
    /// The strip extends `overrun_m` past each end.
    pub fn new([start_m, end_m]: [DVec3; 2], half_width_m: f64, overrun_m: f64) -> Self {
        let (direction, length_m) = (end_m - start_m).truncate().normalize_and_length();
        Self {
            start_m,
            direction,
            length_m,
            rise_m: end_m.z - start_m.z,
            half_size_m: DVec2::new(0.5 * length_m + overrun_m, half_width_m),
        }
    }

    pub fn lowest_m(&self) -> f64 {
        self.start_m.z + self.rise_m.min(0.0)
    }

    pub fn highest_m(&self) -> f64 {
        self.start_m.z + self.rise_m.max(0.0)
    }

    /// The distance from it, which is 0 inside, and its height at the nearest point.
    pub fn nearest(&self, map_m: DVec2) -> (f64, f64) {
        let offset_m = map_m - self.start_m.truncate();
        let along_m = offset_m.dot(self.direction);
        let outside_m =
            DVec2::new(along_m - 0.5 * self.length_m, offset_m.perp_dot(self.direction)).abs() - self.half_size_m;
        (outside_m.max(DVec2::ZERO).length(), self.start_m.z + self.rise_m * (along_m / self.length_m).clamp(0.0, 1.0))
    }
}

pub struct Ground {
    pub relief: Box<dyn Relief>,
    /// A later one lies over an earlier one.
    pub areas: Vec<Area>,
    /// Airfields, which are covered with lawn and blended into the relief round them.
    pub levelled: Vec<Strip>,
    /// Quays and moles. Models show them, so the terrain leaves them out.
    pub walls: Vec<Strip>,
}

const LEVELLING_BLEND_M: f64 = 120.0;

impl Ground {
    pub fn point(&self, map_m: DVec2) -> Option<GroundPoint> {
        let (point, _) = self.terrain(map_m, 1.0)?;
        let tops_m = self.walls.iter().map(|wall| wall.nearest(map_m)).filter(|&(distance_m, _)| distance_m == 0.0);
        Some(GroundPoint { height_m: tops_m.fold(point.height_m, |height_m, (_, top_m)| height_m.max(top_m)), ..point })
    }

    pub fn height_m(&self, map_m: DVec2) -> Option<f64> {
        self.point(map_m).map(|point| point.height_m)
    }

    /// The ground without the walls, and how fully it was levelled, from 0 to 1. The shores of areas are blurred over
    /// `shore_m`, so that they run straight between samples that far apart.
    pub(super) fn terrain(&self, map_m: DVec2, shore_m: f64) -> Option<(GroundPoint, f64)> {
        let mut point = self.relief.point(map_m)?;
        self.areas.iter().for_each(|area| area.apply(&mut point, map_m, shore_m));
        let mut levelled = 0f64;
        for strip in &self.levelled {
            let (distance_m, level_m) = strip.nearest(map_m);
            let near = (1.0 - distance_m / LEVELLING_BLEND_M).max(0.0);
            if strip.lowest_m() < MIN_DRY_STRIP_M && distance_m < LEVELLING_BLEND_M + DYKE_WIDTH_M {
                point.height_m = if point.is_clear_of(0.0) { point.height_m } else { DYKE_M };
                point.is_lowland |= near > 0.0;
            }
            point.lake = point.lake.filter(|_| near == 0.0);
            point.height_m += (level_m - point.height_m) * near * near * (3.0 - 2.0 * near);
            levelled = levelled.max(near);
        }
        Some((point, levelled))
    }
}
