//! Rain, snow and hail near the eye, and the bolt of a lightning strike. Further off, what falls is only haze.

use crate::{
    config::LayerKind,
    gpu::{
        Area, Binding, Bindings, Blend, CommandRecorder, Gpu, Pipeline, PipelineSpec, Result, VertexReads, shader_block,
    },
    render::{layers::LightLayer, view_scene::ViewScene},
};
use glam::{DVec3, Vec2, Vec3};
use std::{f32::consts::PI, rc::Rc};

/// The eye's exposure time, over which a falling particle blurs into a stroke.
const EXPOSURE_TIME_S: f64 = 0.016;
/// Particles fill two boxes that wrap round the eye. Each has its side in metres, and how much larger than life its
/// particles are drawn, because a distant one stands for many.
const PARTICLE_BOXES: [(f64, f32); 2] = [(9.0, 1.0), (31.0, 1.7)];
const MAX_PARTICLES_PER_BOX: f64 = 4000.0;
/// The main channel and four forks, each of 64 quads.
const BOLT_VERTICES: u32 = 6 * 64 * 5;

shader_block! {
    /// Mirrors the push constants of `precipitation.vert`.
    struct ParticleBox {
        shift: Vec3,
        box_m: f32,
        blur_m: Vec3,
        size_m: f32,
        light: Vec3,
        opacity: f32,
        middle_m: Vec3,
        flutter_m: f32,
        flutter_turns: f32,
        count: f32,
    }
}

shader_block! {
    /// Mirrors the push constants of `bolt.vert`.
    struct LightningBolt {
        east_north_m: Vec2,
        top_m: f32,
        brightness: f32,
        seed: u32,
    }
}

pub struct PrecipitationPass {
    particles: Pipeline,
    bolt: Pipeline,
    depths: Bindings,
}

impl PrecipitationPass {
    pub fn new(gpu: &Rc<Gpu>, frame: &Bindings, opaque_depths: [Binding; 2], foreground: &LightLayer) -> Result<Self> {
        let pass = &foreground.pass;
        let depths = Bindings::new(gpu, &opaque_depths)?;
        let spec = PipelineSpec {
            fragment: shader!("stroke.frag"),
            sets: &[frame, &depths],
            blend: Blend::Over,
            ..Default::default()
        };
        Ok(Self {
            particles: Pipeline::new(gpu, pass, PipelineSpec { vertex: shader!("precipitation.vert"), ..spec })?,
            bolt: Pipeline::new(gpu, pass, PipelineSpec { vertex: shader!("bolt.vert"), ..spec })?,
            depths,
        })
    }

    pub fn record(
        &self,
        recorder: &mut CommandRecorder,
        frame: &Bindings,
        scene: &ViewScene,
        foreground: &mut LightLayer,
    ) {
        let air = scene.air;
        let strike = air.strike.filter(|strike| strike.reaches_ground && strike.brightness > 0.02);
        let mut falling =
            air.weather.precipitation_at(air.observer.alt_m).filter(|&(_, rate_mm_h)| rate_mm_h > 0.0).peekable();
        if strike.is_none() && falling.peek().is_none() {
            return;
        }
        // Each drop is tested against the depths at its vertices.
        recorder.barrier_for_vertex_reads(VertexReads::Drawn);
        foreground.draw_over(recorder, Area::whole(scene.camera.size), |recorder| {
            if let Some(strike) = strike {
                recorder.bind(&self.bolt, &[frame, &self.depths]);
                recorder.push(&LightningBolt {
                    east_north_m: scene.wave_plane.to_east_north.rotate(strike.offset_m).as_vec2(),
                    top_m: (strike.base_m - air.observer.sea_level_m).max(100.0) as f32 + 60.0,
                    brightness: strike.brightness,
                    seed: strike.seed as u32,
                });
                recorder.draw(BOLT_VERTICES, 1);
            }
            recorder.bind(&self.particles, &[frame, &self.depths]);
            for (kind, rate_mm_h) in falling {
                for (box_m, magnification) in PARTICLE_BOXES {
                    let particles = ParticleBox::new(scene, kind, rate_mm_h, box_m, magnification);
                    recorder.push(&particles);
                    recorder.draw(6 * particles.count as u32, 1);
                }
            }
        });
    }
}

impl ParticleBox {
    fn new(scene: &ViewScene, kind: LayerKind, rate_mm_h: f64, box_m: f64, magnification: f32) -> Self {
        // `count` is how many are drawn at a rate of 1 mm an hour.
        let (fall_mps, size_m, flutter_m, opacity, count) = match kind {
            LayerKind::Snow => (1.1, 0.007, 0.12, 0.95, 2200.0),
            LayerKind::Sleet => (3.5, 0.004, 0.02, 0.8, 900.0),
            LayerKind::Hail => (13.0, 0.008, 0.0, 0.9, 400.0),
            _ => (6.5, 0.003 + 0.0003 * rate_mm_h.sqrt() as f32, 0.0, 0.8, 1000.0),
        };
        let ViewScene { air, camera, .. } = scene;
        let time_s = air.observer.time_s;
        let wind = &scene.state.weather().wind_drift;
        // The box is small enough to lie along the wave plane's axes as if they were east and north.
        let carried_m = (wind.smooth_m(time_s) - air.observer.plane_m).extend(-fall_mps * time_s - air.observer.alt_m);
        let eye_at = |time_s: f64| scene.state.world.at(time_s).view(scene.view).eye.ecef_m;
        let to_earlier_eye_m = eye_at(scene.state.time_s - EXPOSURE_TIME_S) - eye_at(scene.state.time_s);
        let blur_m = (wind.velocity_mps.extend(-fall_mps) * EXPOSURE_TIME_S).as_vec3()
            + camera.locate(camera.ecef_m + to_earlier_eye_m);
        // The constant term keeps them visible at night, when they catch the light of the ownship's lamps.
        let light = air.at_eye.horizontal_lx
            * (air.adaptation.exposure * if kind == LayerKind::Rain { 1.3 } else { 1.6 } / PI)
            + 0.012;
        Self {
            shift: (carried_m / box_m).rem_euclid(DVec3::ONE).as_vec3(),
            box_m: box_m as f32,
            blur_m: blur_m.clamp_length_max(0.25 * box_m as f32),
            size_m: size_m * magnification,
            light,
            opacity,
            middle_m: camera.forward() * (0.42 * box_m as f32),
            flutter_m,
            flutter_turns: (time_s / 7.0).fract() as f32,
            count: (count * rate_mm_h.sqrt()).min(MAX_PARTICLES_PER_BOX) as f32,
        }
    }
}
