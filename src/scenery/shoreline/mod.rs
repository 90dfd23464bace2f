//! Works out where a grid's water is: its sea, its lakes and rivers, and its dry land below sea level.
//!
//! A grid holds only heights, so these are guesses from how surveys show water. Each one leaves a note, and has a key
//! that overrules it. `docs/terrain.md` states the rules.

mod lakes;
mod lowland;
mod regions;
mod sea;
#[cfg(test)]
mod tests;

use super::{
    elevation::{Grid, GridCell},
    land::{GroundPoint, Lake},
};
use glam::DVec2;

/// The height of the sea bed where a grid has no depths, and beyond the edge of the grids.
pub const DEFAULT_BED_M: f32 = -16.0;

/// What a manifest says of a grid's water. What it leaves out is guessed.
#[derive(Clone, Copy, Default)]
pub struct WaterKeys {
    pub zero_is_sea: Option<bool>,
    pub voids_are_sea: Option<bool>,
    pub below_zero_is_sea: Option<bool>,
    pub has_lakes: Option<bool>,
    pub raise_m: f32,
}

/// What one sample is, in a byte: two flags, and above them the code of a lake's fetch, or 0.
#[derive(Clone, Copy, Default)]
struct SampleKind(u8);

impl SampleKind {
    const SEA: u8 = 1;
    const LOWLAND: u8 = 2;
    const FETCH_STEPS_PER_OCTAVE: f64 = 3.0;

    fn is_sea(self) -> bool {
        self.0 & Self::SEA != 0
    }

    fn is_lowland(self) -> bool {
        self.0 & Self::LOWLAND != 0
    }

    fn is_lake(self) -> bool {
        self.0 >> 2 != 0
    }

    fn fetch_m(self) -> f64 {
        (f64::from(self.0 >> 2) / Self::FETCH_STEPS_PER_OCTAVE).exp2()
    }

    fn set_lake(&mut self, fetch_m: f64) {
        self.0 = self.0 & Self::LOWLAND | ((Self::FETCH_STEPS_PER_OCTAVE * fetch_m.log2()) as u8).clamp(1, 63) << 2;
    }
}

/// A grid whose sea has a bed, and whose samples each know what they are.
pub struct Survey {
    pub grid: Grid,
    kinds: Vec<SampleKind>,
}

impl Survey {
    /// `earlier_m` gives the height that earlier grids have at a longitude and latitude, if they cover it. A void takes
    /// that.
    pub fn new(grid: Grid, keys: WaterKeys, earlier_m: Option<&dyn Fn(DVec2) -> Option<f32>>) -> Result<Self, String> {
        let mut survey = Self { kinds: vec![SampleKind::default(); grid.heights_m.len()], grid };
        if survey.grid.heights_m.iter().all(|height_m| height_m.is_nan()) {
            return Err("has no heights, only voids".into());
        }
        let has_zero_sea = sea::find_in_zeros(&mut survey, keys.zero_is_sea);
        if let Some(earlier_m) = earlier_m.filter(|_| keys.voids_are_sea != Some(true)) {
            survey.fill_voids_from(|position_deg| Some(earlier_m(position_deg)? - keys.raise_m));
        }
        let has_void_sea = sea::find_in_voids(&mut survey, keys.voids_are_sea);
        for (height_m, kind) in survey.grid.heights_m.iter_mut().zip(&survey.kinds) {
            *height_m = if kind.is_sea() { DEFAULT_BED_M } else { *height_m + keys.raise_m };
        }
        // Filled voids are flat in places, so lakes are looked for first.
        let lakes = if keys.has_lakes == Some(false) { Vec::new() } else { lakes::find(&survey) };
        let voids = survey.grid.heights_m.iter().filter(|height_m| height_m.is_nan()).count();
        if voids > 0 {
            survey.grid.fill_voids();
            survey.note(format!("has {voids} voids that are filled from their edges"));
        }
        let is_of_land = has_zero_sea || has_void_sea || keys.zero_is_sea.unwrap_or(survey.grid.format.is_land_tile());
        // A grid that is lowered on purpose is meant to be flooded.
        let is_meant_as_sea = (survey.grid.is_depth || keys.raise_m < 0.0).then_some(true);
        lowland::find(&mut survey, keys.below_zero_is_sea.or(is_meant_as_sea), is_of_land, &lakes);
        lakes::keep(&mut survey, lakes);
        Ok(survey)
    }

    fn fill_voids_from(&mut self, height_m: impl Fn(DVec2) -> Option<f32>) {
        let Grid { width, georeference, heights_m, .. } = &mut self.grid;
        for (index, own_m) in heights_m.iter_mut().enumerate().filter(|(_, own_m)| own_m.is_nan()) {
            let pixel = DVec2::new((index % *width) as f64, (index / *width) as f64);
            *own_m = height_m(georeference.position_deg(pixel)).unwrap_or(f32::NAN);
        }
    }

    fn note(&mut self, note: String) {
        self.grid.notes.push(note);
    }

    fn area_m2(&self, samples: usize) -> f64 {
        samples as f64 * self.grid.georeference.step_m.element_product()
    }

    /// An area as a note gives it.
    fn area_text(&self, samples: usize) -> String {
        let area_km2 = self.area_m2(samples) / 1e6;
        format!("{area_km2:.*} km2", if area_km2 < 1.0 { 3 } else { 1 })
    }

    /// Fills the ground round a sample with water, as far as it lies no higher than `level_m`. Returns false if the
    /// sample itself lies higher.
    pub fn flood(&mut self, sample: usize, level_m: f32) -> bool {
        let mut seen = vec![false; self.kinds.len()];
        let region = regions::connected(&self.grid, sample, &mut seen, |index| self.grid.heights_m[index] <= level_m);
        lakes::fill(self, &region, level_m);
        !region.is_empty()
    }

    /// Whether the grid gives the sea a depth there, and has not merely been found to have sea.
    #[cfg(feature = "import")]
    pub fn has_depth(&self, cell: &GridCell) -> bool {
        let is_sounded = |index: usize| !self.kinds[index].is_sea() && !self.kinds[index].is_lowland();
        cell.corners.iter().all(|&(index, _)| is_sounded(index) && self.grid.heights_m[index] < 0.0)
    }

    #[cfg(feature = "import")]
    pub fn has_lowland(&self) -> bool {
        self.kinds.iter().any(|kind| kind.is_lowland())
    }

    pub fn ground(&self, cell: &GridCell) -> GroundPoint {
        let height_m = cell.mean(|index| self.grid.heights_m[index]);
        let corners = cell.corners.iter().map(|&(index, _)| (index, self.kinds[index]));
        let is_lowland = corners.clone().any(|(_, kind)| kind.is_lowland());
        let Some((_, kind)) = corners.clone().find(|(_, kind)| kind.is_lake()) else {
            return GroundPoint { height_m, is_lowland, lake: None };
        };
        // The shore lies halfway to the next dry sample. The water is level up to there, and the bank rises from it.
        let if_lake = |index: usize, value: f32| if self.kinds[index].is_lake() { value } else { 0.0 };
        let share = cell.mean(|index| if_lake(index, 1.0));
        let level_m = cell.mean(|index| if_lake(index, self.grid.heights_m[index])) / share.max(1e-9);
        GroundPoint {
            height_m: height_m + (level_m - height_m) * (2.0 * share).min(1.0),
            is_lowland,
            lake: Some(Lake { share, fetch_m: kind.fetch_m() }),
        }
    }
}
