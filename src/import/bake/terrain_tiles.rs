//! Bakes the terrain's quadtree. A tile is split for as long as some source there shows more than it does, so the
//! detail at a place does not depend on how large the scenery is.

use super::{BakedTile, GroundPaint, for_quarters};
use crate::{
    import::{
        Progress,
        geometry::{Extent, Segments},
        ground::{GroundModel, is_dry},
    },
    scenery::{
        Bounds,
        baked::{BAKED_PAGE, GroundBlock, MAX_LEVEL, MAX_NODES},
        land::{COAST_ERROR_SHARE, GroundSample, LOWEST_DRAWN_BED_M, SAMPLES_PER_SIDE, Square, TILE_CELLS},
    },
};
use glam::{DVec2, DVec3};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

/// Cells are no smaller than this, and a grid is followed by cells of this share of its step.
const FINEST_CELL_M: f64 = 0.75;
const CELLS_PER_GRID_STEP: f64 = 0.7;
const COAST_TOLERANCE_M: f32 = 0.7;
/// A sounding is met within the larger of a length and a share of its depth.
const SOUNDING_TOLERANCE_M: f64 = 0.4;
const SOUNDING_TOLERANCE_SHARE: f64 = 0.04;
/// Ground that no grid gives is followed to this tolerance, by cells down to this size.
const SMOOTH_TOLERANCE_M: f32 = 0.3;
const SMOOTH_CELL_M: f64 = 16.0;
const LAKE_CELL_M: f64 = 8.0;
const RUNWAY_CELL_M: f64 = 12.0;
/// A tile's largest error lies at one point, so this share of it stands for the whole.
const TYPICAL_ERROR_SHARE: f32 = 0.5;
/// An error of the bed is seen only through water.
const BED_ERROR_SHARE: f32 = 0.25;
/// Progress is counted in whole parts of the root's area.
const PROGRESS_PARTS: f64 = 1e12;

#[derive(Clone, Copy)]
pub struct TerrainFacts {
    pub max_height_m: f32,
    pub lowland_m: f32,
    pub has_lakes: bool,
}

pub struct TerrainBaker<'a> {
    ground: &'a GroundModel<'a>,
    paint: &'a GroundPaint<'a>,
    soundings: Segments<f64>,
    progress: Progress<'a>,
    parts_done: AtomicU64,
    tiles: AtomicUsize,
}

/// The smallest root that is at least `side_m` wide, and whose cells at some level just follow a grid of `step_m`.
pub fn root_square(side_m: f64, step_m: Option<f64>) -> Square {
    let tile_m = f64::from(TILE_CELLS) * step_m.map_or(1.0, |step_m| 0.999 * CELLS_PER_GRID_STEP * step_m);
    Square::root(DVec2::ZERO, tile_m * (side_m / tile_m).log2().ceil().exp2())
}

fn drawn_m(sample: &GroundSample) -> f32 {
    if sample.is_lowland { sample.height_m() } else { sample.height_m().max(LOWEST_DRAWN_BED_M) }
}

/// How far a parent's surface is from a child's samples, as an eye would see it.
fn deviation_m(parent: &GroundBlock, child: &GroundBlock) -> f32 {
    let cell_m = child.square.cell_m() as f32;
    let at_sample = |(map_m, fine): (DVec2, GroundSample)| {
        let coarse = parent.sample(map_m);
        let height_error_m = (drawn_m(&fine) - drawn_m(&coarse)).abs();
        if fine.is_ashore() != coarse.is_ashore() {
            let shift_m = (fine.inland_m - coarse.inland_m).abs().min(2.0 * fine.inland_m.abs() + cell_m);
            (COAST_ERROR_SHARE * shift_m).min(4.0 * height_error_m)
        } else if (fine.lake_share >= 0.5) != (coarse.lake_share >= 0.5) || is_dry(&fine) != is_dry(&coarse) {
            height_error_m.max(0.5 * COAST_ERROR_SHARE * cell_m)
        } else {
            height_error_m * if is_dry(&fine) { 1.0 } else { BED_ERROR_SHARE }
        }
    };
    child.samples().map(at_sample).fold(0.0, f32::max)
}

impl TerrainFacts {
    fn of(block: &GroundBlock) -> Self {
        let of_sample = |(_, sample): (DVec2, GroundSample)| Self {
            max_height_m: sample.height_m(),
            lowland_m: if sample.is_lowland { sample.land_m } else { f32::MAX },
            has_lakes: sample.lake_share >= 0.5,
        };
        block
            .samples()
            .map(of_sample)
            .fold(Self { max_height_m: 0.0, lowland_m: f32::MAX, has_lakes: false }, Self::with)
    }

    fn with(self, other: Self) -> Self {
        Self {
            max_height_m: self.max_height_m.max(other.max_height_m),
            lowland_m: self.lowland_m.min(other.lowland_m),
            has_lakes: self.has_lakes || other.has_lakes,
        }
    }
}

/// What a tile hands down to its children.
struct Parent<'a> {
    levelled: &'a GroundBlock,
    /// The painted shapes that reach it, if its children are to have pages.
    shapes: Option<&'a [u32]>,
}

impl<'a> TerrainBaker<'a> {
    pub fn new(ground: &'a GroundModel, paint: &'a GroundPaint, soundings: &[DVec3], progress: Progress<'a>) -> Self {
        let soundings = Segments::of_points(soundings.iter().map(|sounding| (sounding.truncate(), sounding.z)));
        Self { ground, paint, soundings, progress, parts_done: AtomicU64::new(0), tiles: AtomicUsize::new(0) }
    }

    fn misses_coast(&self, block: &GroundBlock, extent: Extent) -> bool {
        self.ground.coast.line.around(extent).any(|segment| {
            let [from_m, to_m] = segment.ends;
            let Some([enters, leaves]) = extent.clip(from_m, to_m) else { return false };
            let steps = (2.0 * (leaves - enters) * from_m.distance(to_m) / block.square.cell_m()).ceil().max(1.0);
            (0..=steps as u32).any(|step| {
                let at_m = from_m.lerp(to_m, enters + (leaves - enters) * f64::from(step) / steps);
                block.sample(at_m).inland_m.abs() > COAST_TOLERANCE_M
            })
        })
    }

    fn misses_soundings(&self, block: &GroundBlock, extent: Extent) -> bool {
        self.soundings.around(extent).any(|sounding| {
            let tolerance_m = SOUNDING_TOLERANCE_M.max(-SOUNDING_TOLERANCE_SHARE * sounding.value);
            (f64::from(block.sample(sounding.ends[0]).bed_m) - sounding.value).abs() > tolerance_m
                && !self.ground.coast.land.contains(sounding.ends[0])
        })
    }

    /// Whether the surface bends so much between its samples that more may lie there.
    fn is_rough(block: &GroundBlock) -> bool {
        let samples: Vec<GroundSample> = block.samples().map(|(_, sample)| sample).collect();
        let bends = |first: usize, step: usize| {
            let [a, b, c] = [0, 1, 2].map(|index| &samples[first + index * step]);
            a.is_ashore() == c.is_ashore()
                && a.is_ashore() == b.is_ashore()
                && (drawn_m(a) + drawn_m(c) - 2.0 * drawn_m(b)).abs() > 8.0 * SMOOTH_TOLERANCE_M
        };
        let firsts = (0..SAMPLES_PER_SIDE - 2)
            .flat_map(|row| (0..SAMPLES_PER_SIDE - 2).map(move |x| row * SAMPLES_PER_SIDE + x));
        firsts.into_iter().any(|first| bends(first, 1) || bends(first, SAMPLES_PER_SIDE))
    }

    fn needs_finer_ground(&self, block: &GroundBlock) -> bool {
        let square = &block.square;
        let extent = Extent::of_square(square);
        let cell_m = square.cell_m();
        let step_m = self.ground.surveyed_step_m(extent);
        let is_covered = self.ground.coast.covered.extent.overlaps(&extent);
        // Ground that is only carried on past the sources needs no more than a shape.
        let smooth_cell_m = if is_covered { SMOOTH_CELL_M } else { step_m.unwrap_or(0.0).max(8.0 * SMOOTH_CELL_M) };
        step_m.is_some_and(|step_m| cell_m > CELLS_PER_GRID_STEP * step_m)
            || (cell_m > 1.5 * RUNWAY_CELL_M && self.ground.levelling.reaches(square))
            || (cell_m > 1.5 * LAKE_CELL_M && self.ground.lakes.banks.around(extent).next().is_some())
            || self.misses_coast(block, extent)
            || self.misses_soundings(block, extent)
            || (cell_m > 1.5 * smooth_cell_m && Self::is_rough(block))
    }

    /// The box round what is drawn of a block, from the tile's centre.
    fn bounds(&self, block: &GroundBlock, tile: &BakedTile) -> Bounds {
        let drawn = || block.samples().map(|(_, sample)| sample);
        if drawn().all(|sample| !sample.is_lowland && sample.height_m() <= LOWEST_DRAWN_BED_M) {
            return Bounds::EMPTY;
        }
        let lowest_m = drawn().map(|sample| drawn_m(&sample)).fold(f32::MAX, f32::min);
        let highest_m = drawn().map(|sample| sample.land_m.max(drawn_m(&sample))).fold(f32::MIN, f32::max);
        let map = &self.ground.projection.map;
        let points_m = (0..18).map(|index| {
            let share = 0.5 * DVec2::new((index % 3).into(), (index / 3 % 3).into());
            let position = map.position(
                block.square.corner_m + block.square.side_m * share,
                [lowest_m, highest_m][index as usize / 9].into(),
            );
            (map.local_m(position) - tile.centre_m.as_dvec3()).as_vec3()
        });
        Bounds::around(points_m)
    }

    pub fn bake(&self, root: Square) -> Option<(BakedTile, TerrainFacts)> {
        let (tile, facts, _) = self.bake_tile(root, None);
        (self.tiles.load(Relaxed) <= MAX_NODES).then_some((tile, facts))
    }

    /// Also returns how far the parent is from it.
    fn bake_tile(&self, square: Square, parent: Option<&Parent>) -> (BakedTile, TerrainFacts, f32) {
        let extent = Extent::of_square(&square);
        let mut sampler = self.ground.sampler(extent.expanded(square.cell_m()), square.cell_m());
        let block = GroundBlock::from_fn(square, |map_m| sampler.sample(map_m));
        let mut levelled = block.clone();
        self.ground.levelling.apply(&mut levelled);
        let mut tile = BakedTile { block: block.encode(), ..BakedTile::empty(&self.ground.projection.map, &square) };
        tile.bounds = self.bounds(&levelled, &tile);
        let mut facts = TerrainFacts::of(&levelled);

        // A tile that is all sea may still have an islet between its samples.
        let has_land = levelled.samples().any(|(_, sample)| sample.height_m() > -1.0 || sample.is_lowland)
            || self.ground.coast.line.around(extent).next().is_some();
        let shapes = match parent {
            None => (!self.paint.is_blank()).then(|| self.paint.all_shapes()),
            Some(parent) => parent.shapes.filter(|_| has_land).map(|shapes| self.paint.shapes_in(shapes, &square)),
        };
        let shapes = shapes.filter(|shapes| parent.is_none() || self.paint.shows_in(shapes, &square, f64::MAX));
        let texel_m = BAKED_PAGE.texel_m(&square);
        if let Some(shapes) = &shapes {
            tile.page = self.paint.page(shapes, &levelled);
        }
        let shapes = shapes.filter(|shapes| has_land && self.paint.shows_in(shapes, &square, texel_m));

        let may_split = square.cell_m() >= 2.0 * FINEST_CELL_M || shapes.is_some();
        let is_within_limits = square.level < MAX_LEVEL && self.tiles.fetch_add(1, Relaxed) <= MAX_NODES;
        if may_split && is_within_limits && (shapes.is_some() || self.needs_finer_ground(&block)) {
            let own = Parent { levelled: &levelled, shapes: shapes.as_deref() };
            let mut children = Vec::new();
            for (child, child_facts, deviation_m) in
                for_quarters(&square, |quarter| self.bake_tile(quarter, Some(&own)))
            {
                tile.error_m = tile.error_m.max(child.error_m).max(TYPICAL_ERROR_SHARE * deviation_m);
                tile.texel_m = if child.page.is_empty() { tile.texel_m } else { texel_m as f32 };
                facts = facts.with(child_facts);
                children.push(child);
            }
            tile.error_m = tile.error_m.max(0.02 * square.cell_m() as f32);
            tile.adopt(children);
        } else {
            let parts = (PROGRESS_PARTS * 0.25_f64.powi(square.level as i32)) as u64;
            let done = self.parts_done.fetch_add(parts, Relaxed) + parts;
            if done / (PROGRESS_PARTS as u64 / 500) != (done - parts) / (PROGRESS_PARTS as u64 / 500) {
                (self.progress)((done as f64 / PROGRESS_PARTS) as f32, "baking the ground");
            }
        }
        (tile, facts, parent.map_or(0.0, |parent| deviation_m(parent.levelled, &levelled)))
    }
}
