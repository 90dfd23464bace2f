//! The standard test of a shallow-water solver: a dam between 2 m and 1 m of water breaks in the middle of a channel
//! 100 m long. Stoker's exact solution has a rarefaction fan that runs upstream and a bore that runs downstream.

use crate::{
    config::SurfOrder,
    sea::{
        GRAVITY_MPS2, Raster, Shore,
        shallow::{Basin, SolverParameters},
        shore::SURF_CELL_M,
        surf::{SURF_STEP_S, Surf},
    },
};
use glam::{I64Vec2, Vec3, Vec4};
use std::sync::Arc;

const CHANNEL_LENGTH_M: f64 = 100.0;
const DAM_M: f64 = 0.5 * CHANNEL_LENGTH_M;
const UPSTREAM_DEPTH_M: f64 = 2.0;
const DOWNSTREAM_DEPTH_M: f64 = 1.0;
const WALL_HEIGHT_M: f32 = 100.0;
/// The depth and speed of the water between the fan and the bore, in the exact solution.
const PLATEAU_DEPTH_M: f64 = 1.45384;
const PLATEAU_MPS: f64 = 1.30583;

/// The water in each cell of the channel, some time after the break. The cells are centred on the dam.
pub struct DamBreak {
    cell_m: f64,
    depths_m: Vec<f32>,
    #[cfg(test)]
    discharges_m2_s: Vec<f32>,
}

impl DamBreak {
    pub const BORE_MPS: f64 = 4.18313;
    /// The time at which results are compared with the exact solution.
    pub const TIME_S: f64 = 5.0;

    /// Runs the solver alone, without drag, in the precision that the surf uses. `cells` must be a multiple of four.
    pub fn with_plain_solver(order: SurfOrder, cells: usize, duration_s: f64) -> Self {
        let width = cells + 2;
        let cell_m = CHANNEL_LENGTH_M / cells as f64;
        let channel = width + 1..width + 1 + cells;
        let mut bed_m = vec![WALL_HEIGHT_M; 3 * width];
        bed_m[channel.clone()].fill(0.0);
        let mut water = [(); 3].map(|()| vec![0.0; 3 * width]);
        fill_behind_dam(&mut water[0][channel.clone()]);
        let parameters = SolverParameters { cell_m, film_m: 1e-4, drag: 0.0, max_speed_mps: 50.0 };
        let mut basin = Basin::<Vec4>::new(parameters, order, width, bed_m, water, vec![channel.clone()]);
        basin.run(duration_s, PLATEAU_MPS + (GRAVITY_MPS2 * PLATEAU_DEPTH_M).sqrt());
        Self::from_fields(cell_m, basin.water.each_ref().map(|field| &field[channel.clone()]))
    }

    /// Runs the surf itself, with its own cells, time step, drag, decay of currents and, in first order, anti-damping
    /// tuned to waves of `wave_period_s`. No waves come in from the open sea.
    pub fn with_shipped_surf(order: SurfOrder, wave_period_s: f64, duration_s: f64) -> Self {
        let cells = (CHANNEL_LENGTH_M / SURF_CELL_M) as usize / 4 * 4;
        let raster = Raster { corner: I64Vec2::ZERO, side: cells + 2, cell_m: SURF_CELL_M };
        let channel = raster.side + 1..raster.side + 1 + cells;
        let mut ground_m = vec![WALL_HEIGHT_M; raster.cells()];
        ground_m[channel.clone()].fill(-DOWNSTREAM_DEPTH_M as f32);
        let surf_share = vec![1.0; raster.cells()];
        let shore = Shore {
            raster,
            ground_m,
            surf_share,
            walls: Vec::new(),
            boundary: Vec::new(),
            spans: vec![channel.clone()],
        };
        let mut surf = Surf::new(Arc::new(shore), order, None);
        fill_behind_dam(&mut surf.basin.water[0][channel.clone()]);
        for _ in 0..(duration_s / SURF_STEP_S).round() as u32 {
            surf.step(wave_period_s, |_| Vec3::ZERO);
        }
        Self::from_fields(SURF_CELL_M, surf.basin.water.each_ref().map(|field| &field[channel.clone()]))
    }

    fn from_fields(cell_m: f64, fields: [&[f32]; 3]) -> Self {
        Self {
            cell_m,
            depths_m: fields[0].to_vec(),
            #[cfg(test)]
            discharges_m2_s: fields[1].to_vec(),
        }
    }

    pub fn exact_depth_m(along_m: f64) -> f64 {
        let speed_mps = (along_m - DAM_M) / Self::TIME_S;
        if speed_mps > Self::BORE_MPS {
            return DOWNSTREAM_DEPTH_M;
        }
        let in_fan_m = (2.0 * (UPSTREAM_DEPTH_M * GRAVITY_MPS2).sqrt() - speed_mps).powi(2) / (9.0 * GRAVITY_MPS2);
        in_fan_m.clamp(PLATEAU_DEPTH_M, UPSTREAM_DEPTH_M)
    }

    /// Each cell's place along the channel, and its depth.
    pub fn profile_m(&self) -> impl Iterator<Item = [f64; 2]> {
        let cells = self.depths_m.iter().enumerate();
        cells.map(|(cell, &depth_m)| [DAM_M + self.past_dam_m(cell as f64 + 0.5), depth_m.into()])
    }

    fn past_dam_m(&self, cells_from_start: f64) -> f64 {
        (cells_from_start - 0.5 * self.depths_m.len() as f64) * self.cell_m
    }

    pub fn mean_error_m(&self) -> f64 {
        let errors_m = self.profile_m().map(|[along_m, depth_m]| (depth_m - Self::exact_depth_m(along_m)).abs());
        errors_m.sum::<f64>() / self.depths_m.len() as f64
    }

    /// The bore's mean speed, from the face at which it is half its exact height.
    pub fn bore_mps(&self) -> f64 {
        let half_height_m = 0.5 * (DOWNSTREAM_DEPTH_M + PLATEAU_DEPTH_M);
        let cells_behind = self.depths_m.iter().filter(|&&depth_m| f64::from(depth_m) > half_height_m).count();
        self.past_dam_m(cells_behind as f64) / Self::TIME_S
    }

    /// How far the bore is from its exact place.
    pub fn bore_error_m(&self) -> f64 {
        (self.bore_mps() - Self::BORE_MPS).abs() * Self::TIME_S
    }

    /// The sum of every rise from one cell to the next. The exact depth only falls downstream, so this is all error.
    pub fn rise_downstream_m(&self) -> f64 {
        self.depths_m.windows(2).map(|pair| f64::from(pair[1] - pair[0]).max(0.0)).sum()
    }
}

fn fill_behind_dam(depths_m: &mut [f32]) {
    let (upstream_m, downstream_m) = depths_m.split_at_mut(depths_m.len() / 2);
    upstream_m.fill(UPSTREAM_DEPTH_M as f32);
    downstream_m.fill(DOWNSTREAM_DEPTH_M as f32);
}

#[cfg(test)]
mod tests {
    use super::*;

    const ORDERS: [SurfOrder; 2] = [SurfOrder::First, SurfOrder::Second];

    #[test]
    fn first_order_keeps_its_reference_error_and_second_order_halves_it() {
        // These are offing's own reference figures, not published ones. They catch a change in the scheme.
        for (cells, reference_m) in [(200, 0.0101), (400, 0.0058), (800, 0.0033)] {
            let [first_m, second_m] =
                ORDERS.map(|order| DamBreak::with_plain_solver(order, cells, DamBreak::TIME_S).mean_error_m());
            println!("{cells} cells: {first_m:.4} m and {second_m:.4} m");
            assert!((first_m / reference_m - 1.0).abs() < 0.03 && second_m < 0.5 * first_m);
        }
    }

    #[test]
    fn the_bore_and_the_water_behind_it_have_their_speeds() {
        for order in ORDERS {
            let dam = DamBreak::with_plain_solver(order, 800, DamBreak::TIME_S);
            let depth_m = f64::from(dam.depths_m[440]);
            let speed_mps = f64::from(dam.discharges_m2_s[440]) / depth_m;
            assert!((depth_m - PLATEAU_DEPTH_M).abs() < 1e-3 && (speed_mps - PLATEAU_MPS).abs() < 2e-3);
            println!("{order:?}: the bore runs at {:.4} m/s", dam.bore_mps());
            assert!((dam.bore_mps() / DamBreak::BORE_MPS - 1.0).abs() < 0.01);
        }
    }
}
