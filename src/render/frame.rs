//! The whole frame, top to bottom.

use super::{
    Camera, LIGHT_FORMAT,
    air::{AirMaps, CloudPass, CloudPictures, PrecipitationPass, SkyPass, VeilPass},
    bloom::BloomPass,
    detail::Detail,
    gbuffer::{GBuffer, Lighting},
    light_points::LightPointPass,
    opaque::{OpaquePass, Stage},
    output::OutputPass,
    shadow::ShadowPass,
    sights::{Load, Sights},
    stock::Stock,
    texture::drawn_image,
    translucent::TranslucentPass,
    uniforms::FrameUniforms,
    water::{Backdrop, WaterMaps, WaterPasses},
};
use crate::{
    air::{Air, Sky, cloud::Cloudscape},
    config::{Config, Quality},
    gpu::*,
    scenery::Scenery,
    sea::{
        Conditions, Patch, Waters,
        optics::{Optics, WaterColours},
    },
    world::{self, Moment},
};
use glam::Vec3;
use std::{rc::Rc, time::Instant};

/// All that one frame shows.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub now: world::Instant<'a>,
    pub moment: &'a Moment,
    pub camera: &'a Camera,
    pub waters: &'a Waters,
    pub water_colours: WaterColours,
    pub patch: Patch,
    pub air: &'a Air,
}

impl Scene<'_> {
    /// On the way from the eye to a point.
    pub fn halvings_per_m(&self, position_m: Vec3) -> f32 {
        self.air.haze.halvings_per_m(self.camera.height_m, self.camera.height_of_m(position_m).into()) as f32
    }
}

/// The spans that the GPU's time is reported in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Pass {
    WaterUpload,
    Clouds,
    Sky,
    Shadow,
    Opaque,
    WaterMirror,
    WaterWakes,
    WaterSurface,
    WaterCompose,
    Veil,
    Translucent,
    LightPoints,
    Precipitation,
    Bloom,
    Output,
    ReadBack,
}

impl Pass {
    pub fn is_water(self) -> bool {
        matches!(
            self,
            Self::WaterUpload | Self::WaterMirror | Self::WaterWakes | Self::WaterSurface | Self::WaterCompose
        )
    }
}

pub struct Renderer {
    commands: Commands,
    timer: Timer<Pass>,
    sights: Sights,
    clouds: CloudPass,
    sky: SkyPass,
    veil: VeilPass,
    precipitation: PrecipitationPass,
    shadow: ShadowPass,
    opaque: OpaquePass,
    water_maps: WaterMaps,
    water: WaterPasses,
    translucent: TranslucentPass,
    light_points: LightPointPass,
    bloom: Option<BloomPass>,
    output: OutputPass,
    stock: Stock,
    bindings: Bindings,
    uniforms: Buffer,
    air_maps: AirMaps,
    _cloud_pictures: CloudPictures,
    pub cloud_ball_rad: f32,
    read_back: Buffer,
    _light: Image,
    _gbuffer: GBuffer,
    /// What recording the water's passes cost the calling thread in the last frame.
    pub water_recording_ms: f32,
}

impl Renderer {
    /// `targets` are the display's images, all of one size, and must outlive the renderer.
    pub fn new(gpu: &Rc<Gpu>, config: &Config, scenery: &Scenery, quality: Quality, targets: &[Image]) -> Result<Self> {
        let detail = Detail::from(quality);
        let size = targets[0].shape.size;
        let light = drawn_image(gpu, LIGHT_FORMAT, size)?;
        let uniforms = Buffer::new(gpu, size_of::<FrameUniforms>(), vk::BufferUsageFlags::UNIFORM_BUFFER)?;
        let (air_maps, cloud_pictures) = (AirMaps::new(gpu)?, CloudPictures::new(gpu, size, detail.cloud_pixel)?);
        let water_maps = WaterMaps::new(gpu, config.sea.seed)?;
        let maps = [
            &air_maps.sky.image,
            &water_maps.surf.image,
            &air_maps.haze.image,
            &air_maps.shade.image,
            &cloud_pictures.distances,
        ];
        let maps = maps.map(|map| Binding::Texture(map, Sampling::Clamped));
        let bindings = Bindings::new(gpu, &[&[Binding::Uniform(&uniforms)], &maps[..]].concat())?;
        let (stock, gbuffer) = (Stock::new(gpu, scenery)?, GBuffer::new(gpu, size)?);
        let shadow = ShadowPass::new(gpu, scenery, detail)?;
        let stage =
            Stage { frame: &bindings, stock: &stock, gbuffer: &gbuffer, shadow_map: &shadow.map, light: &light };
        let opaque = OpaquePass::new(gpu, stage, scenery, detail)?;
        let water = WaterPasses::new(
            gpu,
            Backdrop { frame: &bindings, light: &light, depth: &opaque.depth },
            &water_maps,
            detail,
            config,
        )?;
        let depths = [&opaque.depth, water.depth()].map(|depth| Binding::Texture(depth, Sampling::Nearest));
        let bloom = config.render.bloom.then(|| BloomPass::new(gpu, &light)).transpose()?;
        let output_sources = [&light, &opaque.edge_keys, bloom.as_ref().map_or(&light, BloomPass::roots)];
        Ok(Self {
            commands: Commands::new(gpu)?,
            timer: Timer::new(gpu)?,
            sights: Sights::new(gpu, scenery, detail, config.render)?,
            clouds: CloudPass::new(gpu, &bindings, &air_maps, &cloud_pictures)?,
            sky: SkyPass::new(gpu, &bindings, &cloud_pictures, &light, &scenery.stars)?,
            veil: VeilPass::new(gpu, &bindings, depths, &cloud_pictures, &light)?,
            precipitation: PrecipitationPass::new(gpu, &bindings, depths, &light)?,
            translucent: TranslucentPass::new(gpu, stage, depths, detail.peeled_layers)?,
            light_points: LightPointPass::new(gpu, &bindings, depths, &light, scenery)?,
            output: OutputPass::new(gpu, output_sources, targets, config.render)?,
            shadow,
            opaque,
            water,
            bloom,
            stock,
            _gbuffer: gbuffer,
            read_back: Buffer::new(gpu, targets[0].shape.packed_bytes(), vk::BufferUsageFlags::TRANSFER_DST)?,
            water_maps,
            bindings,
            uniforms,
            air_maps,
            _cloud_pictures: cloud_pictures,
            cloud_ball_rad: detail.cloud_ball_rad,
            _light: light,
            water_recording_ms: 0.0,
        })
    }

    pub fn set_sky(&mut self, sky: &Sky) {
        self.air_maps.sky.set(&sky.map);
    }

    pub fn set_clouds(&mut self, cloudscape: &Cloudscape) {
        self.air_maps.set_clouds(cloudscape);
    }

    pub fn set_optics(&mut self, optics: &Optics) {
        self.water_maps.optics.set(&optics.table);
    }

    /// How far out the sea's grid holds the main waves.
    pub fn wave_range_m(&self, conditions: &Conditions) -> f64 {
        self.water.wave_range_m(conditions)
    }

    /// Records the frame for `targets[target]`. The scene is not needed once this returns.
    pub fn record(&mut self, scene: &Scene, targets: &[Image], target: usize, read_back: bool) -> Result<()> {
        self.sights.gather(scene, &mut self.shadow, &mut self.light_points, &mut self.water);
        let scenery = self.sights.opaque_rows(scene.camera.size);
        self.clouds.gather(scene, &self.air_maps, self.sights.top_m);
        self.sights.load.cloud_balls = self.clouds.balls.count;
        self.uniforms.write(&[FrameUniforms::new(scene, scenery, &self.air_maps.cloudscape)]);
        let (frame, timer) = (&self.bindings, &mut self.timer);
        self.commands.record(|recorder| {
            timer.start(recorder);

            let started = Instant::now();
            self.water_maps.upload(recorder, scene.waters);
            timer.end_span(recorder, Pass::WaterUpload);
            let uploading = started.elapsed();

            self.air_maps.upload(recorder, scene.air, scene.camera.height_m);
            self.clouds.record(recorder, frame, scene);
            timer.end_span(recorder, Pass::Clouds);
            self.sky.record(recorder, frame, scene, !self.clouds.is_empty());
            timer.end_span(recorder, Pass::Sky);

            let lighting =
                Lighting { frame, lamps: &self.sights.lamps, shadow: self.shadow.record(recorder, &self.stock) };
            timer.end_span(recorder, Pass::Shadow);
            self.opaque.record(recorder, &self.stock, &self.sights.opaque, scenery, lighting);
            timer.end_span(recorder, Pass::Opaque);

            let started = Instant::now();
            self.water.record(
                recorder,
                timer,
                frame,
                scene,
                [scenery, self.sights.land],
                (&self.light_points, &self.clouds),
            );
            self.water_recording_ms = (uploading + started.elapsed()).as_secs_f32() * 1e3;

            let sea = Area::whole(scene.camera.size).within_rows(scene.camera.sea_rows(0.0));
            self.veil.record(
                recorder,
                frame,
                scene,
                if self.clouds.veils { sea.union(scenery) } else { Area::default() },
            );
            timer.end_span(recorder, Pass::Veil);
            self.translucent.record(recorder, &self.stock, &self.sights.translucent, lighting);
            timer.end_span(recorder, Pass::Translucent);
            self.light_points.record(recorder, frame);
            timer.end_span(recorder, Pass::LightPoints);
            self.precipitation.record(recorder, frame, scene);
            timer.end_span(recorder, Pass::Precipitation);

            if let Some(bloom) = &self.bloom {
                bloom.record(recorder, |recorder, scale| self.light_points.record_halos(recorder, frame, scale));
                timer.end_span(recorder, Pass::Bloom);
            }
            self.output.record(recorder, &scene.air.adaptation, scenery, target);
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

    /// Of the last frame.
    pub fn load(&self) -> Load {
        self.sights.load
    }

    /// The last frame that was read back, as rows of blue, green, red and an unused byte.
    pub fn pixels(&self) -> &[u8] {
        self.read_back.bytes()
    }
}
