//! Keeps the shelter and the shore up to date as the eye and the weather change.
//!
//! Sampling the terrain takes longer than a frame, so this runs on a thread of its own and reuses what it can.

use super::{
    Raster, SHELTER_TEXELS, SURF_TEXELS, SeaState, Shelter, WavePlane,
    shelter::{Exposure, SHELTER_MAX_DEPTH_M},
    shore::{SURF_CELL_M, Shore},
};
use crate::geo::Geodetic;
use glam::DVec2;
use std::sync::Arc;

/// The shore moves in steps of this many cells.
pub const SHORE_STEP_CELLS: i64 = 48;
/// No surf is solved for a shore further off than this.
const SURF_RANGE_M: f64 = 1300.0;
/// A wall that is no part of the ground counts as a shore within this distance.
const WALL_RANGE_M: f64 = 600.0;
/// Its cells are raised at these distances behind its face.
const WALL_INSETS_M: [f64; 3] = [0.8, 2.0, 3.2];

/// The height of the ground at offsets east and north of a place.
pub type GroundSampler<'a> = Box<dyn Fn(DVec2) -> Option<f64> + 'a>;

/// A straight piece of a wall's foot.
pub struct Waterline {
    /// They are east and north of the place that was asked about.
    pub ends_m: [DVec2; 2],
    pub inwards: DVec2,
    pub top_m: f32,
}

pub trait Seabed: Send + Sync {
    /// Returns `None` if there is no ground anywhere near `place`.
    fn ground_sampler(&self, place: Geodetic) -> Option<GroundSampler<'_>>;

    /// Where walls that are no part of the ground meet the sea, within about `reach_m` of `place`.
    fn waterlines(&self, _place: Geodetic, _reach_m: f64) -> Vec<Waterline> {
        Vec::new()
    }
}

/// What the coast depends on, quantised so that small changes cause no work.
#[derive(Clone, Copy, PartialEq)]
pub struct CoastRequest {
    wave_plane: WavePlane,
    eye_m: DVec2,
    shelter_cell_m: f64,
    exposure: Exposure,
}

impl CoastRequest {
    pub fn new(wave_plane: WavePlane, eye_m: DVec2, height_m: f64, state: &SeaState) -> Self {
        let shelter_cell_m = 16.0 * (height_m / 700.0).clamp(1.0, 8.0).log2().ceil().exp2();
        Self { wave_plane, eye_m: (eye_m / 48.0).round() * 48.0, shelter_cell_m, exposure: Exposure::new(state) }
    }
}

/// Heights of the ground above mean sea level, one for each cell of a raster.
struct GroundHeights {
    wave_plane: WavePlane,
    raster: Raster,
    ground_m: Vec<f32>,
}

impl GroundHeights {
    /// Cells that `previous` also covers are copied, not sampled again.
    fn new(seabed: &dyn Seabed, wave_plane: WavePlane, raster: Raster, previous: Option<&Self>) -> Self {
        let middle = wave_plane.place_of(raster.middle_m());
        let local_plane = wave_plane.local_at(middle);
        let sampler = seabed.ground_sampler(middle);
        let previous = previous.filter(|old| old.wave_plane == wave_plane && old.raster.cell_m == raster.cell_m);
        let height_m = |index: usize| {
            let known = previous.and_then(|old| Some(old.ground_m[old.raster.index_of(raster.cell_of(index))?]));
            let sample = || {
                let east_north_m = local_plane.to_east_north.rotate(raster.position_m(index) - local_plane.origin_m);
                Some(sampler.as_ref()?(east_north_m)? as f32)
            };
            known.or_else(sample).unwrap_or(-2.0 * SHELTER_MAX_DEPTH_M)
        };
        Self { wave_plane, raster, ground_m: (0..raster.cells()).map(height_m).collect() }
    }

    /// Raises the cells that walls run through.
    fn add_walls(&mut self, seabed: &dyn Seabed) {
        let raster = self.raster;
        for (plane_m, top_m) in wall_points(seabed, self.wave_plane, raster.middle_m(), 0.72 * raster.width_m()) {
            if let Some(index) = raster.index_of((plane_m / raster.cell_m).floor().as_i64vec2()) {
                self.ground_m[index] = self.ground_m[index].max(top_m);
            }
        }
    }
}

/// Points along the walls near `middle_m`, with their heights. They are close enough to leave no gap in the surf's
/// cells.
fn wall_points(
    seabed: &dyn Seabed,
    wave_plane: WavePlane,
    middle_m: DVec2,
    reach_m: f64,
) -> impl Iterator<Item = (DVec2, f32)> {
    let middle = wave_plane.place_of(middle_m);
    let local_plane = wave_plane.local_at(middle);
    seabed.waterlines(middle, reach_m).into_iter().flat_map(move |Waterline { ends_m, inwards, top_m }| {
        let [from_m, to_m] = ends_m.map(|end_m| local_plane.origin_m + local_plane.offset_m(end_m));
        let steps = (2.0 * from_m.distance(to_m) / SURF_CELL_M).ceil().clamp(1.0, 1e4);
        let inwards = local_plane.offset_m(inwards);
        let foot_m = (0..=steps as u32).map(move |step| from_m.lerp(to_m, f64::from(step) / steps));
        foot_m.flat_map(move |foot_m| WALL_INSETS_M.map(|inset_m| (foot_m + inset_m * inwards, top_m)))
    })
}

pub struct CoastMaps {
    seabed: Arc<dyn Seabed>,
    shelter_ground: Option<GroundHeights>,
    surf_ground: Option<GroundHeights>,
    exposure: Exposure,
    /// This is `None` in the open sea.
    pub shelter: Option<Arc<Shelter>>,
    /// This is `None` unless a shore is within `SURF_RANGE_M`.
    pub shore: Option<Arc<Shore>>,
}

impl CoastMaps {
    pub fn new(seabed: Arc<dyn Seabed>) -> Self {
        Self {
            seabed,
            shelter_ground: None,
            surf_ground: None,
            exposure: Exposure::default(),
            shelter: None,
            shore: None,
        }
    }

    /// Makes `slot` cover `raster`, and returns whether it had to change.
    fn resample(seabed: &dyn Seabed, slot: &mut Option<GroundHeights>, wave_plane: WavePlane, raster: Raster) -> bool {
        let is_stale = slot.as_ref().is_none_or(|old| (old.wave_plane, old.raster) != (wave_plane, raster));
        if is_stale {
            *slot = Some(GroundHeights::new(seabed, wave_plane, raster, slot.as_ref()));
        }
        is_stale
    }

    pub fn update(&mut self, CoastRequest { wave_plane, eye_m, shelter_cell_m, exposure }: CoastRequest) {
        let raster = Raster::around(eye_m, SHELTER_TEXELS, shelter_cell_m, 32);
        if self.seabed.ground_sampler(wave_plane.place_of(raster.middle_m())).is_none() {
            self.shelter_ground = None;
            self.surf_ground = None;
            self.shelter = None;
            self.shore = None;
            return;
        }
        let ground_changed = Self::resample(&*self.seabed, &mut self.shelter_ground, wave_plane, raster);
        let changed = ground_changed || self.exposure != exposure;
        self.exposure = exposure;
        let Some(ground) = &self.shelter_ground else { return };
        if changed {
            let has_shallows = ground.ground_m.iter().any(|&height_m| height_m > -SHELTER_MAX_DEPTH_M);
            self.shelter = has_shallows.then(|| Shelter::new(raster, &ground.ground_m, exposure).into());
        }
        let walls_m = wall_points(&*self.seabed, wave_plane, eye_m, WALL_RANGE_M).map(|(plane_m, _)| plane_m);
        let (Some(shelter), Some(centre_m)) = (&self.shelter, surf_centre_m(ground, walls_m, eye_m, exposure.level_m))
        else {
            self.surf_ground = None;
            self.shore = None;
            return;
        };
        let raster = Raster::around(centre_m, SURF_TEXELS, SURF_CELL_M, SHORE_STEP_CELLS);
        let has_moved = Self::resample(&*self.seabed, &mut self.surf_ground, wave_plane, raster);
        if let Some(ground) = self.surf_ground.as_mut().filter(|_| has_moved) {
            ground.add_walls(&*self.seabed);
        }
        if has_moved || changed {
            self.shore =
                self.surf_ground.as_ref().map(|ground| Shore::new(raster, &ground.ground_m, shelter, exposure).into());
        }
    }
}

/// Where the surf is solved: at the eye if the shore is near, or else a little short of the nearest shore.
fn surf_centre_m(
    ground: &GroundHeights,
    walls_m: impl Iterator<Item = DVec2>,
    eye_m: DVec2,
    level_m: f32,
) -> Option<DVec2> {
    let raster = ground.raster;
    let is_dry = |index: usize| ground.ground_m[index] > level_m;
    let shores = (0..raster.cells() - raster.side)
        .filter(|&index| is_dry(index) != is_dry(index + 1) || is_dry(index) != is_dry(index + raster.side));
    let nearest_m = shores
        .map(|index| raster.position_m(index))
        .chain(walls_m)
        .min_by(|a, b| a.distance_squared(eye_m).total_cmp(&b.distance_squared(eye_m)))?;
    (nearest_m.distance(eye_m) < SURF_RANGE_M).then(|| nearest_m.move_towards(eye_m, 120.0))
}
