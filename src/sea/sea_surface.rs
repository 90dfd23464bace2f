//! All the water at one instant: the open sea, calmed by the coast, and the surf.
//!
//! The renderer and the height queries both read it, so that things float on the surface that is drawn.

use super::{
    CASCADES, SHAPE_CASCADES, SeaState, Shelter, Shore, WaveMaps,
    coast::SHORE_STEP_CELLS,
    splashes::{SPRAY_LIFE_S, Splash, add_surf_splashes},
    surf::{SURF_STEP_S, Surf},
};
use crate::config::{SeaConfig, SurfOrder};
use glam::{DVec2, Vec2, Vec3};
use half::f16;
use std::sync::Arc;

/// The surf has forgotten how it began after this many steps.
const PRE_ROLL_STEPS: i64 = 800;
/// A loop that has fallen further behind skips the rest.
const MAX_STEPS_PER_UPDATE: i64 = 4;
/// The surf fades in over this distance from the rim of its circle. Mirrored in `shore.glsl`.
const SURF_RIM_M: f64 = 90.0;
/// How quickly that rim moves.
const SURF_RIM_MPS: f64 = 30.0;
/// The search for where some water came from takes three or four steps, but more on the peaked crest of a gale.
const MAX_ORIGIN_STEPS: usize = 16;
const ORIGIN_TOLERANCE_M: f64 = 0.002;

/// The surf between two steps.
pub struct SurfView {
    pub shore: Arc<Shore>,
    /// The circle in which it is drawn.
    pub centre_m: DVec2,
    pub radius_m: f64,
    /// Each holds the surf's height times its share of the picture, and that share.
    pub heights: Vec<[f16; 2]>,
    pub texels: Vec<[u8; 4]>,
}

pub struct SeaSurface {
    pub open_sea: WaveMaps,
    pub shelter: Option<Arc<Shelter>>,
    pub surf: Option<SurfView>,
    /// What the surf has thrown up that is still in the air.
    pub splashes: Vec<Splash>,
    /// These count up whenever a map is replaced whole, so that the renderer knows to upload it again.
    pub shelter_version: u64,
    pub shore_version: u64,
    solver: Option<Surf>,
    order: SurfOrder,
    /// The number of the step that made the solver's latest frame.
    step: i64,
    incident: [Vec<Vec3>; SHAPE_CASCADES],
}

impl SeaSurface {
    pub fn new(config: &SeaConfig) -> Self {
        Self {
            open_sea: WaveMaps::new(config.seed),
            shelter: None,
            surf: None,
            splashes: Vec::new(),
            shelter_version: 0,
            shore_version: 0,
            solver: None,
            order: config.surf_order,
            step: 0,
            incident: Default::default(),
        }
    }

    /// With `from_scratch`, the result depends on the arguments alone.
    pub fn update(
        &mut self,
        state: SeaState,
        shelter: Option<Arc<Shelter>>,
        shore: Option<Arc<Shore>>,
        from_scratch: bool,
    ) {
        let elapsed_s = (state.time_s - self.open_sea.state.time_s).max(0.0);
        self.open_sea.update(state, from_scratch);
        self.shelter_version += u64::from(self.shelter.as_ref().map(Arc::as_ptr) != shelter.as_ref().map(Arc::as_ptr));
        self.shelter = shelter;
        if from_scratch || shore.is_none() {
            self.solver = None;
            self.surf = None;
            self.splashes.clear();
        }
        self.splashes.retain(|splash| (splash.time_s - state.time_s).abs() < SPRAY_LIFE_S);
        let Some(shore) = shore else { return };
        let mut solver = match self.solver.take() {
            Some(solver) if Arc::ptr_eq(&solver.shore, &shore) => solver,
            previous => {
                let solver = Surf::new(shore, self.order, previous.as_ref());
                self.shore_version += 1;
                self.surf = Some(SurfView::new(&solver, self.surf.as_ref()));
                solver
            }
        };
        let due_step = (state.time_s / SURF_STEP_S).ceil() as i64;
        let first_step = if from_scratch {
            due_step - PRE_ROLL_STEPS
        } else {
            (self.step + 1).clamp(due_step + 1 - MAX_STEPS_PER_UPDATE, due_step + 1)
        };
        for step in first_step..=due_step {
            self.advance(&mut solver, SeaState { time_s: step as f64 * SURF_STEP_S, ..state });
            if (due_step - step) as f64 * SURF_STEP_S < SPRAY_LIFE_S {
                add_surf_splashes(&solver, step, &mut self.splashes);
            }
        }
        self.step = if from_scratch { due_step } else { self.step.max(due_step).min(due_step + 1) };
        if let Some(view) = &mut self.surf {
            view.follow(if from_scratch { f64::INFINITY } else { elapsed_s });
            view.blend(&solver, (state.time_s / SURF_STEP_S - (self.step - 1) as f64) as f32);
        }
        self.solver = Some(solver);
    }

    fn advance(&mut self, solver: &mut Surf, state: SeaState) {
        self.open_sea.incident(state.time_s, &mut self.incident);
        let waves = state.waves();
        solver.step(state.conditions.dominant_period_s(), |plane_m| {
            let train_waves = waves
                .iter()
                .map(|wave| wave.turns_per_m.normalize().extend(1.0).as_vec3() * wave.height_m(plane_m) as f32);
            let cascade_waves =
                self.incident.iter().zip(CASCADES).map(|(map, tile)| tile.filter(plane_m, |texel| map[texel]));
            cascade_waves.chain(train_waves.map(|wave| Vec3::new(wave.z, wave.x, wave.y))).sum()
        });
    }

    /// The share of the open sea's wave height that reaches a point.
    pub fn shelter_gain_at(&self, plane_m: DVec2) -> f32 {
        self.shelter.as_ref().map_or(1.0, |shelter| shelter.gain(plane_m))
    }

    /// Mirrored in `displacement.glsl`.
    pub fn displacement_m(&self, origin_m: DVec2) -> Vec3 {
        let open_m = self.open_sea.displacement_m(origin_m) * self.shelter_gain_at(origin_m);
        let surf = self.surf.as_ref().map_or(Vec2::ZERO, |surf| surf.height_and_share(origin_m));
        open_m * (1.0 - surf.y) + surf.x * Vec3::Z
    }

    /// The height of the surface above the still water.
    pub fn height_m(&self, plane_m: DVec2) -> f64 {
        // Waves move water sideways too, so iterate to find where the water that is here came from.
        let mut origin_m = plane_m;
        for _ in 0..MAX_ORIGIN_STEPS {
            let moved_m = self.displacement_m(origin_m);
            let miss_m = plane_m - origin_m - moved_m.truncate().as_dvec2();
            if miss_m.length_squared() < ORIGIN_TOLERANCE_M * ORIGIN_TOLERANCE_M {
                return moved_m.z.into();
            }
            origin_m += miss_m;
        }
        self.displacement_m(origin_m).z.into()
    }
}

impl SurfView {
    /// Keeps the circle of `previous` as far as it fits on the new shore.
    fn new(solver: &Surf, previous: Option<&Self>) -> Self {
        let shore = Arc::clone(&solver.shore);
        let raster = shore.raster;
        let max_radius_m =
            |view: &Self| 0.5 * raster.width_m() - 10.0 - (view.centre_m - raster.middle_m()).abs().max_element();
        let kept = previous
            .filter(|view| max_radius_m(view) > SURF_RIM_M)
            .map(|view| (view.centre_m, view.radius_m.min(max_radius_m(view))));
        let (centre_m, radius_m) = kept.unwrap_or((raster.middle_m(), 0.0));
        let heights = shore.surf_share.iter().map(|&surf_share| [f16::ZERO, f16::from_f32(surf_share)]).collect();
        Self { shore, centre_m, radius_m, heights, texels: solver.frames[1].texels.clone() }
    }

    /// Moves the circle towards the middle of the shore. It leaves room for one step of the shore, so no step shows.
    fn follow(&mut self, elapsed_s: f64) {
        let raster = self.shore.raster;
        let stride_m = (SURF_RIM_MPS * elapsed_s).min(1e6);
        self.centre_m = self.centre_m.move_towards(raster.middle_m(), stride_m);
        self.radius_m = (self.radius_m + 0.7 * stride_m)
            .min(0.5 * raster.width_m() - 10.0 - SHORE_STEP_CELLS as f64 * raster.cell_m);
    }

    fn blend(&mut self, solver: &Surf, share: f32) {
        let [before, after] = &solver.frames;
        let share = share.clamp(0.0, 1.0);
        let weight = (256.0 * share) as u16;
        for span in &self.shore.spans {
            let pairs =
                before.texels[span.clone()].as_flattened().iter().zip(after.texels[span.clone()].as_flattened());
            for (byte, (&from, &to)) in self.texels[span.clone()].as_flattened_mut().iter_mut().zip(pairs) {
                *byte = ((u16::from(from) * (256 - weight) + u16::from(to) * weight + 128) >> 8) as u8;
            }
            for index in span.clone() {
                self.heights[index][0] =
                    f16::from_f32(before.heights_m[index] + share * (after.heights_m[index] - before.heights_m[index]));
            }
        }
    }

    /// It is 1 where the solver's surf is drawn, and 0 beyond its rim.
    pub fn weight_at(&self, plane_m: DVec2) -> f32 {
        ((self.radius_m - plane_m.distance(self.centre_m)) / SURF_RIM_M).clamp(0.0, 1.0) as f32
    }

    fn height_and_share(&self, plane_m: DVec2) -> Vec2 {
        self.shore.raster.filter(plane_m, |index| Vec2::from(self.heights[index].map(f16::to_f32)))
            * self.weight_at(plane_m)
    }
}
