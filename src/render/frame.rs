//! One view's frame: it builds every pass, and records them in order.

use super::{
    air::{CelestialPipelines, HazeTable, PrecipitationPass, SkyImages, SkyPasses, VeilPass},
    coverage::Coverage,
    detail::Detail,
    effects::EffectsPass,
    eye_model::EyeModel,
    frame_set::FrameSet,
    layers::{LayerExtents, LightLayer, layer_bindings, scaled_rows},
    post::{BloomPass, Compositor, OutputPass, SensorPass, is_neutral},
    resources::SharedResources,
    scenery::{
        BedPass, GBuffer, LakeSet, LightPointPass, Lighting, OpaqueInputs, OpaquePass, SceneryPassSetup, ShadowPass,
        TranslucentPass, VisibleSet,
    },
    timing::{Pass, Stopwatch},
    view_scene::ViewScene,
    water::{Backdrop, SeaExtent, SkyMirrorPass, WaterInputs, WaterPasses},
};
use crate::{
    config::Config,
    gpu::{Area, Binding, Bindings, CommandRecorder, Gpu, GpuTimer, Result, Sampling, VertexReads},
    scenery::Scenery,
};
use std::rc::Rc;

pub struct ViewPasses {
    pub visible: VisibleSet,
    sky: SkyPasses,
    sky_mirror: SkyMirrorPass,
    /// Whether lakes or models reflect the sky, so that its mirror must be drawn before the scenery.
    scenery_mirrors_sky: bool,
    lakes: Option<LakeSet>,
    shadow: ShadowPass,
    opaque: OpaquePass,
    bed: BedPass,
    pub water: WaterPasses,
    veil: VeilPass,
    translucent: TranslucentPass,
    effects: EffectsPass,
    precipitation: PrecipitationPass,
    light_points: LightPointPass,
    celestial: CelestialPipelines,
    bloom: Option<BloomPass>,
    output: OutputPass,
    sensor: SensorPass,
    frame: FrameSet,
    haze: HazeTable,
    foreground: LightLayer,
    lights: LightLayer,
    /// The set that `layers.glsl` declares.
    layers: Bindings,
    extents: LayerExtents,
    /// The view's place on the display.
    pub area: Area,
    /// The size that the view is drawn at. All but its lights are stretched to `area` if that is larger.
    pub size: [u32; 2],
    /// Whether the last frame went through the sensor pass.
    pub uses_sensor_pass: bool,
    _gbuffer: GBuffer,
}

impl ViewPasses {
    pub fn new(
        gpu: &Rc<Gpu>,
        config: &Config,
        view: usize,
        scenery: &Scenery,
        resources: &SharedResources,
        compositor: &Compositor,
        detail: Detail,
    ) -> Result<Self> {
        let [min, max] = config.views[view].corners(compositor.size).map(Into::into);
        let area = Area { min, max };
        let size = ((max - min).as_vec2() * detail.render_scale).ceil().as_uvec2().into();
        let foreground = LightLayer::new(gpu, size)?;
        let lights = LightLayer::new(gpu, (max - min).into())?;
        let gbuffer = GBuffer::new(gpu, size)?;
        let haze = HazeTable::new(gpu)?;
        let sky_images = SkyImages::new(gpu, size, detail.cloud_pixel_size)?;
        let frame_set = || FrameSet::new(gpu, resources, &haze.texture.image, &sky_images.clouds.distances);
        let own_frame = frame_set()?;
        let frame = &own_frame.bindings;
        let sky = SkyPasses::new(gpu, frame_set()?, &resources.air, sky_images)?;
        let cloud_colours = &sky.images.clouds.colours;

        let sky_mirror = SkyMirrorPass::new(gpu, frame, detail.sky_mirror_texels)?;
        let lakes = scenery.has_lakes().then(|| LakeSet::new(gpu, &resources.water)).transpose()?;
        let shadow = ShadowPass::new(gpu, scenery, &resources.scenery, detail, config.render)?;
        let setup = SceneryPassSetup {
            frame,
            gpu_scenery: &resources.scenery,
            gbuffer: &gbuffer,
            shadow_map: &shadow.map,
            far_shadows: &shadow.far,
            sky_mirror: &sky_mirror.map,
            lakes: lakes.as_ref().map(|lakes| &lakes.bindings),
            foreground: &foreground,
        };
        let opaque = OpaquePass::new(gpu, setup, scenery, detail, config.render)?;
        let bed = BedPass::new(gpu, setup, scenery, detail)?;
        let backdrop = Backdrop {
            frame,
            light: &foreground.image,
            depth: &opaque.depth,
            foreground_pass: &foreground.pass,
            bed: &bed.image,
            sky_mirror: &sky_mirror.map,
            has_lowland: scenery.lowland_m().is_some(),
            scenery_passes: opaque.passes(),
        };
        let water = WaterPasses::new(gpu, backdrop, &resources.water, detail, config)?;
        let depths = [&opaque.depth, &water.surface.depth].map(|depth| Binding::Texture(depth, Sampling::Nearest));

        let layer_images = [&sky.images.layer, &water.surface.layer, &foreground.image, &lights.image];
        let layers = layer_bindings(gpu, layer_images)?;
        let sets = [frame, &layers];
        let bloom = config.render.bloom.then(|| BloomPass::new(gpu, frame, layer_images)).transpose()?;
        let picture_pass = &compositor.covered_pass;
        let seed = u64::from(config.sea.seed) << 16 | u64::from(config.views[view].id);
        Ok(Self {
            visible: VisibleSet::new(gpu, scenery, detail, config.render, opaque.has_history())?,
            veil: VeilPass::new(gpu, frame, depths, cloud_colours, &foreground)?,
            translucent: TranslucentPass::new(gpu, setup, depths, detail.peeled_layers)?,
            effects: EffectsPass::new(gpu, frame, depths, &resources.air.grain, &foreground)?,
            precipitation: PrecipitationPass::new(gpu, frame, depths, &foreground)?,
            light_points: LightPointPass::new(gpu, frame, depths, &lights, scenery)?,
            celestial: CelestialPipelines::new(gpu, [&lights.pass, picture_pass], sets, cloud_colours, &scenery.stars)?,
            output: OutputPass::new(gpu, picture_pass, sets, bloom.as_ref(), cloud_colours)?,
            sensor: SensorPass::new(gpu, compositor, &lights.image, &resources.glyph_atlas, seed)?,
            sky,
            sky_mirror,
            scenery_mirrors_sky: detail.paint_mirrors_clouds || lakes.is_some() || !scenery.materials.is_empty(),
            lakes,
            shadow,
            opaque,
            bed,
            water,
            bloom,
            frame: own_frame,
            haze,
            foreground,
            lights,
            layers,
            extents: LayerExtents { sky: 0..0, sea: 0..0, foreground: Coverage::new(size), lights: Area::default() },
            area,
            size,
            uses_sensor_pass: false,
            _gbuffer: gbuffer,
        })
    }

    /// Call it when the images have been zeroed, so that nothing is taken over from what they held.
    pub fn forget_images(&mut self) {
        self.sky.forget_images();
        self.shadow.far.forget_image();
        self.water.wakes.forget_image();
        self.visible.motion.iter_mut().for_each(|motion| motion.forget());
    }

    /// Records all but the compositor's pass. Work that exists only for water is timed on `water_time`.
    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        timer: &mut GpuTimer<Pass>,
        water_time: &mut Stopwatch,
        resources: &SharedResources,
        scene: &ViewScene,
    ) {
        self.gather(water_time, resources, scene);
        let scenery_area = Area::whole(self.size).within_rows(self.visible.coverage.bounds().rows());
        let scenery_top_m = self.visible.top_m;
        let extent = water_time.time(|| self.water.place_grid(scene, self.visible.land_area));

        self.haze.upload(recorder, scene.air, scene.camera.height_m);
        let is_sky_new = self.sky.plan(scene, &resources.air, scenery_top_m, water_time);
        self.visible.counts.cloud_balls = self.sky.clouds.metaballs.count_in_view;
        let to_sky_uv = self.sky.record(recorder, timer, scene.camera);
        self.frame.set(scene, to_sky_uv, &resources.air.cloudscape);
        self.lakes.iter_mut().for_each(|lakes| lakes.set(scene));
        let frame = &self.frame.bindings;

        let draw_sky_mirror = |recorder: &mut CommandRecorder| self.sky_mirror.record(recorder, &self.sky);
        if is_sky_new && self.scenery_mirrors_sky {
            water_time.time(|| recorder.timed_segment(draw_sky_mirror));
            timer.end_span(recorder, Pass::WaterMirror);
        }
        let constants = self.shadow.record(recorder, &resources.scenery);
        timer.end_span(recorder, Pass::Shadow);
        let lighting = Lighting {
            frame,
            lakes: self.lakes.as_ref().map(|lakes| &lakes.bindings),
            lamps: &self.visible.lamps,
            constants,
            imagery: scene.state.world.scenery.land.as_ref().and_then(|land| land.imagery.as_ref()),
        };
        let draw_sea_mask = |recorder: &mut CommandRecorder, pass: usize| {
            water_time
                .time(|| self.water.surface.draw_mask(recorder, frame, scene, &extent, (pass, &self.visible.coverage)));
        };
        let inputs = OpaqueInputs { scene, gpu_scenery: &resources.scenery, visible: &self.visible, lighting };
        self.opaque.record(recorder, inputs, &mut self.foreground, draw_sea_mask);
        timer.end_span(recorder, Pass::Opaque);

        let inputs = WaterInputs {
            frame,
            scenery_area,
            extent: &extent,
            mirrored_lights: &self.light_points.mirrored,
            foreground: &mut self.foreground,
        };
        water_time.time(|| {
            recorder.timed_segment(|recorder| {
                self.bed.record(recorder, &resources.scenery, scene.camera, &self.visible.bed, lighting);
                timer.end_span(recorder, Pass::WaterCompose);
                if is_sky_new && !self.scenery_mirrors_sky {
                    draw_sky_mirror(recorder);
                }
                self.water.record(recorder, timer, scene, inputs);
            });
        });

        let veiled_area = self.sky.clouds.veiled_area(scene, scenery_area, scenery_top_m);
        self.veil.record(recorder, frame, scene, &mut self.foreground, veiled_area);
        timer.end_span(recorder, Pass::Veil);
        self.translucent.record(
            recorder,
            &resources.scenery,
            &self.visible.translucent,
            lighting,
            &mut self.foreground,
        );
        timer.end_span(recorder, Pass::Translucent);
        if self.effects.record(recorder, frame, scene, &mut self.foreground) {
            timer.end_span(recorder, Pass::Effects);
        }
        self.precipitation.record(recorder, frame, scene, &mut self.foreground);
        timer.end_span(recorder, Pass::Precipitation);
        self.record_lights(recorder, scene);
        timer.end_span(recorder, Pass::LightPoints);
        self.record_post(recorder, timer, scene, &extent);
    }

    /// Culls the world, and fills the lists that the passes draw from.
    fn gather(&mut self, water_time: &mut Stopwatch, resources: &SharedResources, scene: &ViewScene) {
        self.water.clear();
        self.visible.gather(
            scene,
            resources.scenery.pager.as_ref(),
            &mut self.shadow,
            &mut self.light_points,
            |posed| {
                // Most instances are static, and reading the clock for each would cost more than the wakes do.
                if posed.instance.trail.is_some() {
                    water_time.time(|| self.water.add(scene, posed));
                }
            },
        );
    }

    fn record_lights(&mut self, recorder: &mut CommandRecorder, scene: &ViewScene) {
        let size = self.lights.image.shape.size;
        let area = self.light_points.area(scene.camera, size).union(self.celestial.prepare(scene, size));
        if !area.is_empty() {
            // Each light is tested against the depths at its vertex.
            recorder.barrier_for_vertex_reads(VertexReads::Drawn);
        }
        self.lights.redraw(recorder, area, |recorder| {
            self.light_points.record(recorder, &self.frame.bindings, scene, size);
            self.celestial.draw_discs(recorder, [&self.frame.bindings, &self.layers]);
        });
    }

    fn record_post(
        &mut self,
        recorder: &mut CommandRecorder,
        timer: &mut GpuTimer<Pass>,
        scene: &ViewScene,
        extent: &SeaExtent,
    ) {
        let frame = &self.frame.bindings;
        let on_display = |rows| scaled_rows(rows, self.size[1], self.area.rows().len() as u32);
        self.extents = LayerExtents {
            sky: on_display(scene.camera.sky_rows()),
            sea: on_display(extent.rows.clone()),
            foreground: self.foreground.coverage.scaled(self.lights.image.shape.size),
            lights: self.lights.coverage.bounds(),
        };
        if let Some(bloom) = &self.bloom {
            self.light_points.barrier_for_halos(recorder);
            bloom.record(recorder, frame, &self.extents, EyeModel::of(scene).rod_limit, |recorder, scale| {
                self.light_points.record_halos(recorder, frame, scene, scale);
            });
            timer.end_span(recorder, Pass::Bloom);
        }
        self.uses_sensor_pass = !is_neutral(&scene.effects);
        if self.uses_sensor_pass {
            self.sensor.record(recorder, timer, scene, |recorder, area| {
                self.output.draw(recorder, [frame, &self.layers], &self.extents, area);
                self.celestial.draw_stars(recorder, [frame, &self.layers], area);
            });
        }
    }

    /// Draws the finished view inside the compositor's pass, which must follow a barrier for vertex reads.
    pub fn draw(&self, recorder: &mut CommandRecorder) {
        recorder.viewport(self.area);
        if self.uses_sensor_pass {
            return self.sensor.draw(recorder);
        }
        let sets = [&self.frame.bindings, &self.layers];
        self.output.draw(recorder, sets, &self.extents, self.area);
        self.celestial.draw_stars(recorder, sets, self.area);
    }
}
