//! The water near the shore: the solver, fed with the open sea's waves, and the foam and wet sand that it leaves.

use super::{
    GRAVITY_MPS2, SLOPE_RANGE,
    shallow::{Basin, LANES, Lanes, SolverParameters},
    shelter::SHELTER_MAX_DEPTH_M,
    shore::{MAX_SOLVED_DEPTH_M, Shore},
};
use crate::config::SurfOrder;
use glam::{DVec2, Vec3, Vec4};
use std::{f32::consts::TAU, sync::Arc};

/// With a wave speed of 8.3 m/s in the deepest water and the limit on flow, the Courant number stays under 0.45.
pub const SURF_STEP_S: f64 = 1.0 / 16.0;
/// Water no deeper than this counts as dry.
const FILM_M: f32 = 0.02;
const MAX_FLOW_MPS: f64 = 5.0;
const BED_DRAG: f64 = 0.006;
/// Currents would otherwise remember for minutes when a channel was started.
const CURRENT_LIFE_S: f32 = 16.0;
const FOAM_LIFE_S: f32 = 2.6;
/// The solver smears a breaker's front over several cells. A roller is drawn on the upper half of that, which stands
/// the face up again. It is this many times as high as the water under it, but no more than this share of the depth.
const ROLLER_GAIN: f32 = 2.4;
const MAX_ROLLER_DEPTHS: f32 = 0.8;
const MAX_ROLLER_M: f32 = 1.0;
/// It fades out towards these depths. In deeper water the solver's waves still have their whole height.
const ROLLER_DEPTHS_M: [f32; 2] = [0.2, 2.5];
/// How long the roller takes to sink once the front has passed, which gives the breaker its back.
const ROLLER_LIFE_S: f32 = 0.55;
/// The water at a wall is white when it rises or falls about this fast, out to that many cells.
const WALL_FOAM_SURGE_MPS: f32 = 0.9;
const WALL_FOAM_CELLS: u32 = 5;
const DRYING_S: f32 = 45.0;
/// The share of the first-order scheme's numerical damping that is cancelled. Beyond 0.9 waves would grow by
/// themselves.
const ANTI_DAMPING_SHARE: f32 = 0.85;
/// The quality factor of the filter that confines the anti-damping to the waves' own frequency.
const BAND_PASS_Q: f32 = 1.5;

/// Where each field lies in `Surf::cell_state`.
const BAND_PASS: [usize; 2] = [0, 1];
const BAND_PASS_INTEGRAL: [usize; 2] = [2, 3];
const FOAM: usize = 4;
const WETNESS: usize = 5;
const ROLLER: usize = 6;

/// The surf after one step, as it is drawn.
#[derive(Clone)]
pub struct SurfFrame {
    /// Heights above the still water, multiplied by the solver's share of the picture.
    pub heights_m: Vec<f32>,
    /// Each holds the slope along x and y, with 128 for zero, then foam, then what `encode_depth` gives.
    pub texels: Vec<[u8; 4]>,
}

pub struct Surf {
    pub shore: Arc<Shore>,
    order: SurfOrder,
    pub(super) basin: Basin<Vec4>,
    cell_state: [Vec<f32>; 7],
    pub(super) failures: u32,
    /// The previous frame and the latest, between which the picture is interpolated.
    pub frames: [SurfFrame; 2],
}

/// Packs both into the range of a byte: wetness goes up to 64, and the square root of the depth takes the rest.
fn encode_depth(depth_m: Vec4, wetness: Vec4) -> Vec4 {
    64.0 * wetness + 191.0 * (depth_m / SHELTER_MAX_DEPTH_M).clamp(Vec4::ZERO, Vec4::ONE).sqrt() + 0.5
}

impl Surf {
    /// Starts from still water, except in the cells that `previous` also covers.
    pub fn new(shore: Arc<Shore>, order: SurfOrder, previous: Option<&Self>) -> Self {
        let raster = shore.raster;
        let cells = raster.cells();
        let bed_m: Vec<f32> = (0..cells).map(|index| shore.bed_m(index)).collect();
        let mut water = [bed_m.iter().map(|bed_m| (-bed_m).max(0.0)).collect(), vec![0.0; cells], vec![0.0; cells]];
        let mut cell_state: [Vec<f32>; 7] = std::array::from_fn(|_| vec![0.0; cells]);
        for index in shore.spans.iter().cloned().flatten() {
            let Some((old, at)) =
                previous.and_then(|old| Some((old, old.shore.raster.index_of(raster.cell_of(index))?)))
            else {
                continue;
            };
            if old.basin.water[0][at] > FILM_M {
                water[0][index] = (old.basin.water[0][at] + old.shore.bed_m(at) - bed_m[index]).max(0.0);
                water[1][index] = old.basin.water[1][at];
                water[2][index] = old.basin.water[2][at];
            }
            for (field, old_field) in cell_state.iter_mut().zip(&old.cell_state) {
                field[index] = old_field[at];
            }
        }
        let still_texel = |&ground_m: &f32| {
            [128, 128, 0, encode_depth(Vec4::splat(-ground_m), Vec4::splat(f32::from(ground_m < 0.0))).x as u8]
        };
        let frame = SurfFrame { heights_m: vec![0.0; cells], texels: shore.ground_m.iter().map(still_texel).collect() };
        let parameters = SolverParameters {
            cell_m: raster.cell_m,
            film_m: FILM_M.into(),
            drag: BED_DRAG,
            max_speed_mps: MAX_FLOW_MPS,
        };
        let basin = Basin::new(parameters, order, raster.side, bed_m, water, shore.spans.clone());
        let mut surf = Self { shore, order, basin, cell_state, failures: 0, frames: [frame.clone(), frame] };
        for _ in 0..2 {
            surf.write_frame(false);
        }
        surf
    }

    /// `incident` gives the open sea's height at a place, and that height times the direction in which it travels.
    pub fn step(&mut self, period_s: f64, incident: impl Fn(DVec2) -> Vec3) {
        self.basin.step(SURF_STEP_S);
        if self.order == SurfOrder::First {
            self.apply_anti_damping(TAU / period_s as f32);
        }
        let [depths_m, flows_x, flows_y] = &mut self.basin.water;
        for span in &self.shore.spans {
            for flow in flows_x[span.clone()].iter_mut().chain(&mut flows_y[span.clone()]) {
                *flow *= 1.0 - SURF_STEP_S as f32 / CURRENT_LIFE_S;
            }
        }
        for cell in &self.shore.boundary {
            let at = cell.index;
            let wave = cell.gain * incident(cell.position_m);
            let still_m = -self.shore.bed_m(at);
            // No wave is higher than the depth lets it be.
            let wave = wave / (1.0 + (wave.x / (0.55 * still_m)).powi(4)).sqrt().sqrt();
            let speed_mps = (GRAVITY_MPS2 as f32 * still_m).sqrt();
            depths_m[at] += cell.relaxation * (still_m + wave.x - depths_m[at]);
            flows_x[at] += cell.relaxation * (speed_mps * wave.y - flows_x[at]);
            flows_y[at] += cell.relaxation * (speed_mps * wave.z - flows_y[at]);
        }
        self.churn_at_walls();
        if !self.write_frame(true) {
            *self = Self { failures: self.failures + 1, ..Self::new(Arc::clone(&self.shore), self.order, None) };
            if self.failures.is_power_of_two() {
                log::warn!(
                    "the surf's solver has failed {} times on this shore, and begun again from still water",
                    self.failures
                );
            }
        }
    }

    /// Water that surges up and down a wall turns white.
    fn churn_at_walls(&mut self) {
        let [before, after] = &self.frames;
        let raster = self.shore.raster;
        for wall in &self.shore.walls {
            let surge_mps = (after.heights_m[wall.index] - before.heights_m[wall.index]).abs() / SURF_STEP_S as f32;
            let foam = (surge_mps / WALL_FOAM_SURGE_MPS - 0.25).min(1.0);
            for cells in (0..WALL_FOAM_CELLS).filter(|_| foam > 0.0) {
                let cell = raster.cell_of(wall.index) - (wall.landward * cells as f32).round().as_i64vec2();
                if let Some(index) = raster.index_of(cell) {
                    let known = &mut self.cell_state[FOAM][index];
                    *known = known.max(foam * (1.0 - cells as f32 / (WALL_FOAM_CELLS + 1) as f32));
                }
            }
        }
    }

    /// The first-order scheme damps a wave of frequency w at the rate 3 dx w² / 8 c, which would leave no waves at the
    /// beach. This gives most of that back to the flow near the waves' own frequency.
    fn apply_anti_damping(&mut self, rad_per_s: f32) {
        let cell_m = self.shore.raster.cell_m as f32;
        let step_s = SURF_STEP_S as f32;
        for at in self.shore.spans.iter().flat_map(|span| span.clone().step_by(LANES)) {
            let depth_m = Vec4::load(&self.basin.water[0], at);
            let speed_mps = (GRAVITY_MPS2 as f32 * depth_m.max(Vec4::splat(FILM_M))).sqrt();
            let damping_per_s =
                ((0.375 * cell_m / speed_mps - 0.5 * step_s) * rad_per_s * rad_per_s).min(Vec4::splat(0.4 * rad_per_s));
            let gain = ANTI_DAMPING_SHARE
                * step_s
                * (2.0 * damping_per_s + 1.0 / CURRENT_LIFE_S)
                * (4.0 * depth_m - 0.4).clamp(Vec4::ZERO, Vec4::ONE);
            for axis in 0..2 {
                let flow = Vec4::load(&self.basin.water[axis + 1], at);
                let band = Vec4::load(&self.cell_state[BAND_PASS[axis]], at);
                let sum = Vec4::load(&self.cell_state[BAND_PASS_INTEGRAL[axis]], at);
                // A filter that rings down to nothing would end in denormal numbers, which are slow.
                let band = band + rad_per_s * step_s * ((flow - band) / BAND_PASS_Q - sum + 1e-12);
                band.store(&mut self.cell_state[BAND_PASS[axis]], at);
                (sum + rad_per_s * step_s * band).store(&mut self.cell_state[BAND_PASS_INTEGRAL[axis]], at);
                (flow + gain * band).store(&mut self.basin.water[axis + 1], at);
            }
        }
    }

    /// Writes the latest frame, and returns false if the water is not finite. With `has_stepped`, foam and wetness age
    /// by one step.
    fn write_frame(&mut self, has_stepped: bool) -> bool {
        self.frames.swap(0, 1);
        let Self { shore, basin, cell_state, frames: [_, frame], .. } = self;
        let side = shore.raster.side;
        let step_s = if has_stepped { SURF_STEP_S as f32 } else { 0.0 };
        let saturate = |value: Vec4| value.clamp(Vec4::ZERO, Vec4::ONE);
        let wet_and_level = |at: usize| {
            let depth_m = Vec4::load(&basin.water[0], at);
            let bed_m = Vec4::load(&shore.ground_m, at).max(Vec4::splat(-MAX_SOLVED_DEPTH_M));
            (depth_m.cmpgt(Vec4::splat(FILM_M)), depth_m + bed_m)
        };
        // One cell that is not finite spoils this sum, so a single test covers them all.
        let mut sum = Vec4::ZERO;
        for at in shore.spans.iter().flat_map(|span| span.clone().step_by(LANES)) {
            let [depth_m, flow_x, flow_y] = basin.water.each_ref().map(|field| Vec4::load(field, at));
            let (wet, level_m) = wet_and_level(at);
            let when_wet = |value: Vec4| Vec4::select(wet, value, Vec4::ZERO);
            let neighbour_level_m = |other: usize| {
                let (is_wet, other_m) = wet_and_level(other);
                Vec4::select(is_wet, other_m, level_m)
            };
            let slope = |stride: usize| {
                when_wet(neighbour_level_m(at + stride) - neighbour_level_m(at - stride))
                    / (2.0 * shore.raster.cell_m as f32)
            };
            let slope_x = slope(1);
            let slope_y = slope(side);
            let surf_share = Vec4::load(&shore.surf_share, at);

            // A wave breaks when it is high for its depth, on the upper part of its front.
            let flow = (flow_x * flow_x + flow_y * flow_y).sqrt();
            let front_slope = -(slope_x * flow_x + slope_y * flow_y) / (flow + 1e-3);
            let relative_height = level_m / depth_m.max(Vec4::splat(0.12));
            let breaking = when_wet(
                saturate(14.0 * relative_height - 1.3) * saturate(70.0 * front_slope) * saturate(0.35 + 4.0 * flow),
            );
            let foam = (Vec4::load(&cell_state[FOAM], at) * (1.0 - step_s / FOAM_LIFE_S) - 0.02 * step_s).max(breaking);
            let wetness = (Vec4::load(&cell_state[WETNESS], at) - step_s / DRYING_S).max(when_wet(Vec4::ONE));
            foam.store(&mut cell_state[FOAM], at);
            wetness.store(&mut cell_state[WETNESS], at);

            // The face stands up shortly before it breaks.
            let steepening = saturate(12.0 * relative_height - 0.5) * saturate(60.0 * front_slope);
            let full_roller_m = (ROLLER_GAIN * level_m).min(MAX_ROLLER_DEPTHS * depth_m).min(Vec4::splat(MAX_ROLLER_M));
            let [shallowest_m, deepest_m] = ROLLER_DEPTHS_M;
            let steepening =
                steepening * saturate(2.0 * (depth_m - shallowest_m)) * saturate(0.8 * (deepest_m - depth_m));
            let rollers_m = &mut cell_state[ROLLER];
            let sunk_m = (Vec4::load(rollers_m, at) * (1.0 - step_s / ROLLER_LIFE_S) - 0.01 * step_s).max(Vec4::ZERO);
            let roller_m = when_wet(sunk_m.max(steepening * full_roller_m));
            roller_m.store(rollers_m, at);
            let [slope_x, slope_y] = [(slope_x, 1), (slope_y, side)].map(|(slope, stride)| {
                let rise_m = Vec4::load(rollers_m, at + stride) - Vec4::load(rollers_m, at - stride);
                // The face is narrower than the two cells that this difference spans.
                slope + rise_m / shore.raster.cell_m as f32
            });

            when_wet((level_m + roller_m) * surf_share).store(&mut frame.heights_m, at);
            let encode_slope = |slope: Vec4| slope * surf_share * (127.0 / SLOPE_RANGE) + 128.5;
            let depth = encode_depth(when_wet(level_m - Vec4::load(&shore.ground_m, at)), wetness);
            let levels = [encode_slope(slope_x), encode_slope(slope_y), 255.0 * foam * surf_share, depth]
                .map(|levels| levels.to_array());
            for (lane, texel) in frame.texels[at..at + LANES].iter_mut().enumerate() {
                *texel = levels.map(|levels| levels[lane] as u8);
            }
            sum += depth_m + flow;
        }
        self.level_into_walls();
        sum.is_finite()
    }

    /// Gives the dry cells of a wall the height of the water before them. If they were left at the still level, the
    /// sea's grid would rise to it from every trough in a row of teeth.
    fn level_into_walls(&mut self) {
        let raster = self.shore.raster;
        let heights_m = &mut self.frames[1].heights_m;
        for wall in &self.shore.walls {
            let height_m = heights_m[wall.index];
            let landward = wall.landward.as_dvec2();
            for cells in [landward, landward + landward.perp(), landward - landward.perp(), 2.0 * landward] {
                if let Some(index) = raster.index_of(raster.cell_of(wall.index) + cells.round().as_i64vec2())
                    && self.basin.water[0][index] <= FILM_M
                    && self.shore.ground_m[index] > height_m.max(0.0)
                    && heights_m[index].abs() < height_m.abs()
                {
                    heights_m[index] = height_m;
                }
            }
        }
    }
}
