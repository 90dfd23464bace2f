//! The whole frame, top to bottom.

use super::{
    Camera, LIGHT_FORMAT,
    detail::Detail,
    output::OutputPass,
    sky::SkyPass,
    sky_mirror::SkyMirrorPass,
    texture::{Texture, drawn_image},
    uniforms::FrameUniforms,
    water::WaterPass,
    water_compose::WaterComposePass,
};
use crate::{
    air::{Adaptation, Daylight, Haze, SKY_COLUMNS, SKY_ROWS, Sky, SkyLight},
    config::{Config, Quality},
    gpu::*,
    sea::{Patch, Surface},
    world::Moment,
};
use glam::Vec3;
use std::{rc::Rc, time::Instant};

/// All that one frame shows.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub moment: &'a Moment,
    pub camera: &'a Camera,
    pub surface: &'a Surface,
    pub patch: Patch,
    pub to_sun: Vec3,
    pub sky_light: SkyLight,
    pub haze: Haze,
    pub daylight: Daylight,
    pub adaptation: Adaptation,
}

/// The spans that the GPU's time is reported in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Pass {
    Sky,
    WaterUpload,
    WaterMirror,
    WaterSurface,
    WaterCompose,
    Output,
    ReadBack,
}

impl Pass {
    pub fn is_water(self) -> bool {
        matches!(self, Self::WaterUpload | Self::WaterMirror | Self::WaterSurface | Self::WaterCompose)
    }
}

pub struct Renderer {
    commands: Commands,
    timer: Timer<Pass>,
    sky: SkyPass,
    sky_mirror: SkyMirrorPass,
    water: WaterPass,
    water_compose: WaterComposePass,
    output: OutputPass,
    bindings: Bindings,
    uniforms: Buffer,
    sky_map: Texture,
    read_back: Buffer,
    _light: Image,
    /// What recording the water's passes cost the calling thread in the last frame.
    pub water_recording_ms: f32,
}

impl Renderer {
    /// `targets` are the display's images, all of one size, and must outlive the renderer.
    pub fn new(gpu: &Rc<Gpu>, config: &Config, quality: Quality, targets: &[Image]) -> Result<Self> {
        let detail = Detail::from(quality);
        let size = targets[0].shape.size;
        let light = drawn_image(gpu, LIGHT_FORMAT, size)?;
        let uniforms = Buffer::new(gpu, size_of::<FrameUniforms>(), vk::BufferUsageFlags::UNIFORM_BUFFER)?;
        let sky_map = Texture::new(gpu, ImageShape::new(LIGHT_FORMAT, [SKY_COLUMNS as u32, SKY_ROWS as u32]))?;
        let bindings =
            Bindings::new(gpu, &[Binding::Uniform(&uniforms), Binding::Texture(&sky_map.image, Sampling::Clamped)])?;
        let sky_mirror = SkyMirrorPass::new(gpu, &bindings, detail.sky_mirror_texels)?;
        let water = WaterPass::new(gpu, &bindings, size, &sky_mirror.map, detail, config.sea.seed)?;
        Ok(Self {
            commands: Commands::new(gpu)?,
            timer: Timer::new(gpu)?,
            sky: SkyPass::new(gpu, &bindings, &light)?,
            water_compose: WaterComposePass::new(gpu, &water.light, &light)?,
            water,
            output: OutputPass::new(gpu, &light, targets)?,
            read_back: Buffer::new(gpu, targets[0].shape.packed_bytes(), vk::BufferUsageFlags::TRANSFER_DST)?,
            sky_mirror,
            bindings,
            uniforms,
            sky_map,
            _light: light,
            water_recording_ms: 0.0,
        })
    }

    pub fn set_sky(&mut self, sky: &Sky) {
        self.sky_map.set(&sky.map);
    }

    /// Records the frame for `targets[target]`. The scene is not needed once this returns.
    pub fn record(&mut self, scene: &Scene, targets: &[Image], target: usize, read_back: bool) -> Result<()> {
        self.uniforms.write(&[FrameUniforms::new(scene)]);
        let (frame, timer) = (&self.bindings, &mut self.timer);
        self.commands.record(|recorder| {
            timer.start(recorder);

            self.sky_map.upload_if_changed(recorder);
            self.sky.record(recorder, frame, scene.camera);
            timer.end_span(recorder, Pass::Sky);

            let water_started = Instant::now();
            self.water.upload(recorder, scene.surface);
            timer.end_span(recorder, Pass::WaterUpload);
            self.sky_mirror.record(recorder, frame);
            timer.end_span(recorder, Pass::WaterMirror);
            self.water.record(recorder, frame, scene);
            timer.end_span(recorder, Pass::WaterSurface);
            self.water_compose.record(recorder, scene);
            timer.end_span(recorder, Pass::WaterCompose);
            self.water_recording_ms = water_started.elapsed().as_secs_f32() * 1e3;

            self.output.record(recorder, &scene.adaptation, target);
            timer.end_span(recorder, Pass::Output);

            recorder.present(&targets[target], read_back.then_some(&self.read_back));
            if read_back {
                timer.end_span(recorder, Pass::ReadBack);
            }
        })
    }

    /// Has the GPU draw what was recorded, and returns each pass's time in milliseconds.
    pub fn finish(&mut self) -> Result<heapless::Vec<(Pass, f32), MAX_SPANS>> {
        self.commands.submit_and_wait()?;
        self.timer.spans_ms()
    }

    /// The last frame that was read back, as rows of blue, green, red and an unused byte.
    pub fn pixels(&self) -> &[u8] {
        self.read_back.bytes()
    }
}
