//! The sea's surface. The first subpass draws the grid, and notes which point of the water each pixel sees. The second
//! shades each pixel once, however many waves overlap in it.

use super::{
    backdrop::Backdrop,
    grid::{GridPipelines, GridUse, SeaGrid},
    maps::WaterMaps,
    ship_waves::{ShipWaveMeshes, ship_wave_pipeline},
    uniforms::{WaterShadeConstants, WaterUniforms},
};
use crate::{
    gpu::{
        Area, Attachment, Binding, Bindings, Buffer, CommandRecorder, Depth, Framebuffer, Gpu, Image, LoadOp, Pipeline,
        PipelineSpec, RenderPass, Result, Sampling, Subpass, VertexReads, vk,
    },
    render::{
        coverage::Coverage,
        detail::Detail,
        layers::DrawnArea,
        texture::{BACKGROUND_FORMAT, DEPTH_FORMAT, depth_image, drawn_image, transient_image},
        view_scene::ViewScene,
    },
    sea::grid::GridPlacement,
};
use std::{ops::Range, rc::Rc};

const SURFACE_POINT_FORMAT: vk::Format = vk::Format::R32G32_SFLOAT;

/// What the shading has to handle. Each includes all those before it. Mirrored in `water_shade.frag`.
#[derive(Clone, Copy, PartialEq)]
pub enum WaterFeatures {
    OpenSea,
    /// Adds reflections and wakes.
    Ships,
    /// Adds shelter.
    Coast,
    /// Adds surf and the sea bed.
    Shallows,
}

/// Where the sea lies in one frame.
pub struct SeaExtent {
    placement: GridPlacement,
    /// Everything within this distance of the eye is land.
    dry_m: f32,
    pub rows: Range<u32>,
    /// The rows that can show surf and the sea bed.
    shallows: Range<u32>,
}

impl SeaExtent {
    fn new(scene: &ViewScene, placement: GridPlacement, land_area: Area, ship_waves_m: f32) -> Self {
        let camera = scene.camera;
        let displacement_m = scene.sea.open_sea.max_displacement_m();
        let sea = Area::whole(camera.size).within_rows(camera.sea_rows(displacement_m + ship_waves_m));
        let Some(shelter) = &scene.sea.shelter else {
            return Self { placement, dry_m: 0.0, rows: sea.rows(), shallows: 0..0 };
        };
        let dry_m = shelter.to_water_m(scene.wave_plane.origin_m);
        let to_shallows_m = shelter.to_shallows_m(scene.wave_plane.origin_m) - 2.0 * displacement_m;
        Self {
            placement,
            dry_m,
            rows: sea.within_rows(camera.rows_beyond(dry_m)).rows(),
            shallows: land_area.within_rows(camera.rows_beyond(to_shallows_m)).rows(),
        }
    }
}

/// What the surface's shaders read.
pub struct SurfaceSources<'a> {
    pub backdrop: Backdrop<'a>,
    pub maps: &'a WaterMaps,
    pub wake_map: &'a Image,
    /// The reflection's levels, of which each frame binds one.
    pub reflections: &'a [Bindings],
}

pub struct WaterSurfacePass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    grid: SeaGrid,
    grid_pipelines: GridPipelines,
    /// They are for each of the scenery's passes.
    mask_pipelines: [GridPipelines; 2],
    pub ship_waves: ShipWaveMeshes,
    ship_wave_pipeline: Pipeline,
    ship_wave_masks: [Pipeline; 2],
    /// There are two for each of `WaterFeatures`: one without a key light, and one with it.
    shade_pipelines: Vec<[Pipeline; 2]>,
    pub bindings: Bindings,
    /// The grid reads it if the scenery has lowland.
    foreground: Option<Bindings>,
    uniforms: Buffer,
    detail: Detail,
    pub layer: Image,
    pub depth: Image,
    drawn: DrawnArea,
    _surface_points: Image,
}

impl WaterSurfacePass {
    /// Its images have the size of the wakes' map.
    pub fn new(gpu: &Rc<Gpu>, sources: SurfaceSources, detail: Detail, fresnel_gamma: f64) -> Result<Self> {
        let SurfaceSources { backdrop, maps, wake_map, reflections } = sources;
        let size = wake_map.shape.size;
        let layer = drawn_image(gpu, BACKGROUND_FORMAT, size)?;
        let depth = depth_image(gpu, DEPTH_FORMAT, size)?;
        let surface_points = transient_image(gpu, SURFACE_POINT_FORMAT, size)?;
        let uniforms = Buffer::new(gpu, size_of::<WaterUniforms>(), vk::BufferUsageFlags::UNIFORM_BUFFER)?;
        let tiled = [&maps.displacement.image, &maps.slopes.image, &maps.gusts]
            .map(|image| Binding::Texture(image, Sampling::Tiled));
        let clamped = [
            backdrop.sky_mirror,
            wake_map,
            &maps.shelter.image,
            &maps.surf_heights.image,
            &maps.optics.image,
            backdrop.bed,
        ];
        let clamped = clamped.map(|image| Binding::Texture(image, Sampling::Clamped));
        let bindings = Bindings::new(
            gpu,
            &[&[Binding::Uniform(&uniforms), Binding::Input(&surface_points)][..], &tiled, &clamped].concat(),
        )?;
        let pass = RenderPass::new(
            gpu,
            &[
                Attachment::stored(BACKGROUND_FORMAT, LoadOp::Clear([0.0; 4])),
                Attachment::stored(DEPTH_FORMAT, LoadOp::Clear([0.0; 4])),
                Attachment::transient(SURFACE_POINT_FORMAT, LoadOp::Discard),
            ],
            &[
                Subpass { colours: &[2], inputs: &[], depth: Some(1) },
                Subpass { colours: &[0], inputs: &[2], depth: Some(1) },
            ],
        )?;
        let shade = PipelineSpec {
            vertex: shader!("water_shade.vert"),
            fragment: shader!("water_shade.frag"),
            subpass: 1,
            sets: &[backdrop.frame, &bindings, &reflections[0]],
            substitutes: (2, reflections),
            depth: Depth::WhereCovered,
            ..Default::default()
        };
        let fresnel_gamma = (fresnel_gamma as f32).to_bits();
        let min_footprint_px = (0.7 * detail.water_pixel_width.sqrt()).to_bits();
        let mut shade_pipelines = Vec::new();
        for features in 0..=WaterFeatures::Shallows as u32 {
            let pipeline = |has_key: bool| {
                let constants = &[detail.shaded_cascades, features, fresnel_gamma, has_key.into(), min_footprint_px];
                Pipeline::new(gpu, &pass, PipelineSpec { constants, ..shade })
            };
            shade_pipelines.push([pipeline(false)?, pipeline(true)?]);
        }
        let [plain_mask, lamplit_mask] =
            backdrop.scenery_passes.map(|pass| GridPipelines::new(gpu, pass, &shade.sets[..2], GridUse::Mask));
        let [plain_ship_mask, lamplit_ship_mask] =
            backdrop.scenery_passes.map(|pass| ship_wave_pipeline(gpu, pass, &shade.sets[..2], true));
        let foreground = Binding::Texture(backdrop.light, Sampling::Nearest);
        let foreground = backdrop.has_lowland.then(|| Bindings::new(gpu, &[foreground])).transpose()?;
        let grid_sets: Vec<&Bindings> = [backdrop.frame, &bindings].into_iter().chain(&foreground).collect();
        let grid_use = match foreground {
            Some(_) => GridUse::SurfaceBesideLowland { pixel_width: detail.water_pixel_width },
            None => GridUse::Surface,
        };
        Ok(Self {
            framebuffer: pass.framebuffer(&[&layer, &depth, &surface_points])?,
            grid: SeaGrid::new(gpu, detail.grid_half_cells)?,
            grid_pipelines: GridPipelines::new(gpu, &pass, &grid_sets, grid_use)?,
            mask_pipelines: [plain_mask?, lamplit_mask?],
            ship_waves: ShipWaveMeshes::new(gpu, detail)?,
            ship_wave_pipeline: ship_wave_pipeline(gpu, &pass, &shade.sets[..2], false)?,
            ship_wave_masks: [plain_ship_mask?, lamplit_ship_mask?],
            shade_pipelines,
            pass,
            bindings,
            foreground,
            uniforms,
            detail,
            layer,
            depth,
            drawn: DrawnArea::default(),
            _surface_points: surface_points,
        })
    }

    /// Places the grid under the eye and writes the water's uniforms. Terrain can be in `land_area`.
    pub fn place_grid(&mut self, scene: &ViewScene, coarsest_cell_m: f64, land_area: Area) -> SeaExtent {
        let placement = GridPlacement::new(
            &self.grid.mesh,
            scene.wave_plane.origin_m,
            scene.camera.height_m,
            coarsest_cell_m,
            scene.camera.earth_radius_m,
        );
        self.uniforms.write(&[WaterUniforms::new(scene, &placement, self.detail)]);
        SeaExtent::new(scene, placement, land_area, self.ship_waves.max_height_m())
    }

    /// Call it inside one of the scenery's passes, whose index is given, after the scenery in `coverage` is drawn.
    pub fn draw_mask(
        &self,
        recorder: &mut CommandRecorder,
        frame: &Bindings,
        scene: &ViewScene,
        extent: &SeaExtent,
        (pass, coverage): (usize, &Coverage),
    ) {
        let wet = coverage.bounds().within_rows(extent.rows.clone());
        if !wet.is_empty() {
            recorder.bind(self.mask_pipelines[pass].of(scene), &[frame, &self.bindings]);
            recorder.scissor(wet);
            self.grid.draw(recorder, scene, &extent.placement, extent.dry_m, coverage.areas());
            self.ship_waves.draw(recorder, &self.ship_wave_masks[pass], &[frame, &self.bindings], &extent.placement);
        }
    }

    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        [frame, reflection]: [&Bindings; 2],
        scene: &ViewScene,
        features: WaterFeatures,
        extent: &SeaExtent,
    ) {
        let wet = Area::whole(self.framebuffer.size).within_rows(extent.rows.clone());
        let cleared = self.drawn.replace(wet);
        if cleared.is_empty() {
            return;
        }
        let sets = [frame, &self.bindings, reflection];
        let has_key = scene.has_key_at(0.0);
        let constants = WaterShadeConstants::new(scene);

        // The grid's vertices are displaced by the maps of waves, shelter and surf.
        recorder.barrier_for_vertex_reads(VertexReads::Uploaded);
        recorder.pass_within(&self.pass, &self.framebuffer, cleared, |recorder| {
            match &self.foreground {
                Some(foreground) => recorder.bind(self.grid_pipelines.of(scene), &[frame, &self.bindings, foreground]),
                None => recorder.bind(self.grid_pipelines.of(scene), &sets[..2]),
            }
            recorder.scissor(wet);
            self.grid.draw(
                recorder,
                scene,
                &extent.placement,
                extent.dry_m,
                [Area::whole(scene.camera.size)].into_iter(),
            );
            self.ship_waves.draw(recorder, &self.ship_wave_pipeline, &sets[..2], &extent.placement);
            recorder.next_subpass();
            let [above, shallows, below] = wet.split(extent.shallows.clone());
            for (area, features) in [(above, features), (shallows, WaterFeatures::Shallows), (below, features)] {
                if !area.is_empty() {
                    recorder.scissor(area);
                    recorder.bind(&self.shade_pipelines[features as usize][usize::from(has_key)], &sets);
                    recorder.push(&constants);
                    recorder.draw_fullscreen();
                }
            }
        });
    }
}
