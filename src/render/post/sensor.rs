//! What a camera or binoculars do to a view's finished picture: rain on the glass, blur, noise, lens faults
//! and tone.

use super::{compositor::Compositor, defocus::DefocusPass};
use crate::{
    config::{Sensor, SensorParameter, Tone},
    gpu::{
        Area, Attachment, Binding, Bindings, CommandRecorder, Framebuffer, Gpu, GpuTimer, Image, LoadOp, Pipeline,
        PipelineSpec, RenderPass, Result, Sampling, VertexReads, shader_block,
    },
    random::hash_at,
    render::{
        overlay::{OverlayPass, reticle},
        texture::drawn_image,
        timing::Pass,
        view_scene::ViewScene,
    },
    world::ViewEffects,
};
use glam::{UVec2, Vec2, Vec3};
use std::rc::Rc;

/// Random values change this often, whatever the display's rate.
const FIELDS_PER_S: f64 = 60.0;
/// The picture is drawn as this many strips. Mirrored in `sensor.vert`.
const STRIPS: u32 = 24;
/// The drops on the glass repeat after this long. Mirrored in `rain_on_glass.glsl`.
const RAIN_PERIOD_S: f64 = 600.0;
/// Drops are not magnified past this, since a long lens would not focus on them.
const MIN_RAIN_PIXEL_RAD: f32 = 4e-4;
/// The colour of an image intensifier's screen.
const PHOSPHOR: Vec3 = Vec3::new(0.42, 1.0, 0.38);

shader_block! {
    /// Mirrors the push constants of `sensor.glsl`.
    struct SensorConstants {
        flip: Vec2,
        sun_uv: Vec2,
        noise_seed: u32,
        line_seed: u32,
        roll_rows: f32,
        rain: f32,
        tint: Vec3,
        monochrome: f32,
        noise: f32,
        hsync: f32,
        overexposure: f32,
        glare: f32,
        contrast: f32,
        level: f32,
        dropout: f32,
        sun_glare: f32,
        vignette: f32,
        distortion: f32,
        aberration: f32,
        blur_fraction: f32,
        binocular_mask: f32,
        scintillation: f32,
        rain_turns: f32,
        glass_heights: f32,
    }
}

/// How much of `sensor.frag` a frame needs. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum SensorFeatures {
    Signal,
    Tone,
    Lens,
    Rain,
}

impl SensorConstants {
    /// `blur_fraction` is the share of the blurred image in a blend with the sharp one.
    fn new(scene: &ViewScene, seed: u64, blur_fraction: f32) -> Self {
        let sensor = &scene.effects.sensor;
        let value = |parameter: SensorParameter| sensor[parameter] as f32;
        let size = UVec2::from(scene.camera.size).as_vec2();
        let field = (scene.conditions.time_s * FIELDS_PER_S).round() as i64;
        let [key, shift, roll] = [0, 1, 2].map(|draw| hash_at(seed, field, draw));
        let sun_uv =
            scene.camera.pixel_of(scene.air.sun_and_moon.to_sun.as_vec3()).map_or(Vec2::NEG_ONE, |pixel| pixel / size);
        // Glare fades in as the sun comes over the edge of the picture.
        let sun_in_view = (12.0 * sun_uv.min(1.0 - sun_uv).min_element()).clamp(0.0, 1.0);
        let is_intensified = sensor.tone == Tone::Intensifier;
        let polarity = if sensor.inverted { -1.0 } else { 1.0 };
        Self {
            flip: scene.effects.mirrored.map(|mirrored| if mirrored { -1.0 } else { 1.0 }).into(),
            sun_uv,
            noise_seed: shift as u32,
            rain: value(SensorParameter::Rain),
            rain_turns: (scene.conditions.time_s / RAIN_PERIOD_S).rem_euclid(1.0) as f32,
            glass_heights: scene.camera.pixel_rad().max(MIN_RAIN_PIXEL_RAD) * size.y,
            line_seed: key as u32,
            roll_rows: ((f32::from(roll as u16) / 65_536.0 - 0.5) * value(SensorParameter::Vsync) * size.y).round(),
            tint: if is_intensified { PHOSPHOR } else { Vec3::ONE } * f32::from(sensor.is_on),
            monochrome: (sensor.tone != Tone::Colour).into(),
            noise: value(SensorParameter::Noise),
            hsync: value(SensorParameter::Hsync),
            overexposure: value(SensorParameter::Overexposure),
            glare: value(SensorParameter::Glare),
            contrast: polarity * (2.0 * value(SensorParameter::Gain) - 1.0).exp2(),
            level: value(SensorParameter::Level),
            dropout: value(SensorParameter::Dropout),
            sun_glare: value(SensorParameter::SunGlare) * sun_in_view,
            vignette: value(SensorParameter::Vignette),
            distortion: value(SensorParameter::Distortion),
            aberration: value(SensorParameter::Aberration),
            blur_fraction,
            binocular_mask: scene.effects.binoculars.into(),
            // The fewer the photons, the more each shows.
            scintillation: if is_intensified {
                0.08 + 0.5 / (1.0 + 150.0 * scene.air.adaptation.adapted_cd_m2)
            } else {
                0.0
            },
        }
    }

    fn features(&self) -> SensorFeatures {
        let lens_effects = [self.sun_glare, self.vignette, self.distortion, self.aberration, self.binocular_mask];
        let tone_settings = [self.monochrome, self.contrast, self.level, self.dropout];
        if self.rain > 0.0 {
            SensorFeatures::Rain
        } else if lens_effects != [0.0; 5] || self.flip != Vec2::ONE {
            SensorFeatures::Lens
        } else if tone_settings != [0.0, 1.0, 0.5, 0.0] || self.tint != Vec3::ONE {
            SensorFeatures::Tone
        } else {
            SensorFeatures::Signal
        }
    }
}

/// What `record` leaves for `draw`.
struct SensorDraw {
    constants: SensorConstants,
    /// An index into `SensorPass::sources`.
    source: usize,
}

pub struct SensorPass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    reticle: OverlayPass,
    defocus: DefocusPass,
    /// There are two for each of `SensorFeatures`: one reads a single image, and one blends the blurred with the sharp.
    pipelines: Vec<[Pipeline; 2]>,
    /// The sharp picture, and then each image that a blur can end in.
    sources: Vec<Bindings>,
    seed: u64,
    effects: SensorDraw,
    _picture: Image,
}

/// Whether the effects leave the picture as it is.
pub fn is_neutral(effects: &ViewEffects) -> bool {
    effects.sensor == Sensor::neutral() && effects.mirrored == [false; 2] && !effects.binoculars
}

impl SensorPass {
    /// `lights` is the layer that holds the sun. Like the picture, it has the display's pixels at any render scale.
    pub fn new(gpu: &Rc<Gpu>, compositor: &Compositor, lights: &Image, atlas: &Image, seed: u64) -> Result<Self> {
        let format = compositor.format;
        let picture = drawn_image(gpu, format, lights.shape.size)?;
        let pass = RenderPass::single(gpu, Attachment::stored(format, LoadOp::Discard))?;
        let defocus = DefocusPass::new(gpu, &picture)?;
        let bind = |source: &Image| {
            Bindings::new(gpu, &[source, &picture, lights].map(|image| Binding::Texture(image, Sampling::Clamped)))
        };
        let sources: Vec<Bindings> =
            [&picture].into_iter().chain(defocus.results()).map(bind).collect::<Result<_>>()?;
        let spec = PipelineSpec {
            vertex: shader!("sensor.vert"),
            fragment: shader!("sensor.frag"),
            sets: &[&sources[0]],
            substitutes: (0, &sources),
            ..Default::default()
        };
        let mut pipelines = Vec::new();
        for features in [SensorFeatures::Signal, SensorFeatures::Tone, SensorFeatures::Lens, SensorFeatures::Rain] {
            let has_lens = features >= SensorFeatures::Lens;
            let has_tone = features >= SensorFeatures::Tone;
            let pipeline = |is_blended: bool| {
                let has_rain = features == SensorFeatures::Rain;
                // One pipeline serves for rain, since blending with all of the blurred image changes nothing.
                let constants = &[has_lens, is_blended || has_rain, has_tone, has_rain].map(u32::from);
                Pipeline::new(gpu, &compositor.covered_pass, PipelineSpec { constants, ..spec })
            };
            pipelines.push([pipeline(false)?, pipeline(true)?]);
        }
        Ok(Self {
            pipelines,
            framebuffer: pass.framebuffer(&[&picture])?,
            reticle: OverlayPass::new(gpu, &pass, atlas)?,
            pass,
            defocus,
            sources,
            seed,
            effects: SensorDraw { constants: bytemuck::Zeroable::zeroed(), source: 0 },
            _picture: picture,
        })
    }

    /// Draws the picture, blurs it if it is out of focus, and works out this frame's effects. `draw_output` draws the
    /// picture as it would be without a camera.
    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        timer: &mut GpuTimer<Pass>,
        scene: &ViewScene,
        draw_output: impl FnOnce(&mut CommandRecorder, Area),
    ) {
        let size = self.framebuffer.size;
        let scene = &ViewScene { camera: &scene.camera.resized(size), ..*scene };
        self.reticle.set(scene.effects.binoculars.then(|| reticle(scene.camera)).into_iter().flatten());
        recorder.barrier_for_vertex_reads(VertexReads::Drawn);
        recorder.pass(&self.pass, &self.framebuffer, |recorder| {
            draw_output(recorder, Area::whole(size));
            self.reticle.record(recorder, size);
        });
        timer.end_span(recorder, Pass::Output);

        let focus = scene.effects.sensor[SensorParameter::Focus];
        let (source, blur_fraction) = if focus < 1.0 {
            let (result, share) = self.defocus.record(recorder, (0.5 / focus as f32).min(50.0));
            (result + 1, share)
        } else {
            (0, 1.0)
        };
        self.effects = SensorDraw { constants: SensorConstants::new(scene, self.seed, blur_fraction), source };
        timer.end_span(recorder, Pass::Camera);
    }

    /// Call it inside the compositor's pass, with the viewport on the view.
    pub fn draw(&self, recorder: &mut CommandRecorder) {
        let SensorDraw { constants, source } = &self.effects;
        let pipeline = &self.pipelines[constants.features() as usize][usize::from(constants.blur_fraction < 1.0)];
        recorder.bind(pipeline, &[&self.sources[*source]]);
        recorder.push(constants);
        // A rolling picture wraps round, so it is drawn twice.
        let copies = if constants.roll_rows == 0.0 { 1 } else { 2 };
        recorder.draw(6 * STRIPS * copies, 1);
    }
}
