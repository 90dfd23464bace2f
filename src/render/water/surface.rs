//! The sea's surface. The first subpass draws the grid, and notes which point of the water each pixel sees. The second
//! shades each pixel once, however many waves overlap in it.

use super::{
    backdrop::Backdrop,
    maps::WaterMaps,
    trains::{TRAIN_COUNTS, train_count_index},
    uniforms::{WaterShadeConstants, WaterUniforms},
};
use crate::{
    gpu::{
        Area, Attachment, Binding, Bindings, Buffer, CommandRecorder, Depth, Framebuffer, Gpu, Image, LoadOp, Pipeline,
        PipelineSpec, RenderPass, Result, Sampling, Subpass, VertexReads, shader_block, vk,
    },
    render::{
        detail::Detail,
        texture::{DEPTH_FORMAT, LIGHT_FORMAT, transient_image},
        view_scene::ViewScene,
    },
    sea::grid::{GridBlock, GridLevel, GridMesh, GridPlacement, GridRing, RIM_RINGS},
};
use glam::{Vec2, Vec3};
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

/// Where the sea can show.
pub struct SeaExtent {
    /// Everything within this distance of the eye is land.
    dry_m: f32,
    pub rows: Range<u32>,
    /// The rows that can show surf and the sea bed.
    shallows: Range<u32>,
}

impl SeaExtent {
    pub fn new(scene: &ViewScene, land_area: Area) -> Self {
        let camera = scene.camera;
        let Some(shelter) = &scene.sea.shelter else {
            return Self { dry_m: 0.0, rows: 0..camera.size[1], shallows: 0..0 };
        };
        let dry_m = shelter.to_water_m(scene.wave_plane.origin_m);
        let to_shallows_m =
            shelter.to_shallows_m(scene.wave_plane.origin_m) - 2.0 * scene.sea.open_sea.max_displacement_m();
        Self {
            dry_m,
            rows: camera.rows_beyond(dry_m),
            shallows: land_area.within_rows(camera.rows_beyond(to_shallows_m)).rows(),
        }
    }
}

/// What the surface's shaders read.
pub struct SurfaceSources<'a> {
    pub backdrop: Backdrop<'a>,
    pub maps: &'a WaterMaps,
    pub sky_mirror: &'a Image,
    pub wake_map: &'a Image,
    /// Any level of the reflection will do, since it gives only the layout of the set.
    pub reflection: &'a Bindings,
}

shader_block! {
    /// Mirrors the push constants of `water_grid.vert`.
    struct GridLevelConstants {
        centre_m: Vec2,
        hole_centre_m: Vec2,
        cell_m: f32,
        morph: f32,
        half_cells: f32,
        morph_start_cells: f32,
    }
}

pub struct WaterSurfacePass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    /// There are two for each of `TRAIN_COUNTS`: one for the open sea, and one for near a coast.
    grid_pipelines: Vec<[Pipeline; 2]>,
    /// There are two for each of `WaterFeatures`: one without a key light, and one with it.
    shade_pipelines: Vec<[Pipeline; 2]>,
    pub bindings: Bindings,
    uniforms: Buffer,
    detail: Detail,
    mesh: GridMesh,
    vertices: Buffer,
    indices: Buffer,
    pub depth: Image,
    _attachments: [Image; 2],
}

impl WaterSurfacePass {
    /// The pass draws into `light`, premultiplied by the water's coverage, and into `depth`.
    pub fn new(
        gpu: &Rc<Gpu>,
        sources: SurfaceSources,
        light: Image,
        depth: Image,
        detail: Detail,
        fresnel_gamma: f64,
    ) -> Result<Self> {
        let SurfaceSources { backdrop, maps, sky_mirror, wake_map, reflection } = sources;
        let surface_points = transient_image(gpu, SURFACE_POINT_FORMAT, light.shape.size)?;
        let uniforms = Buffer::new(gpu, size_of::<WaterUniforms>(), vk::BufferUsageFlags::UNIFORM_BUFFER)?;
        let tiled = [&maps.displacement.image, &maps.slopes.image, &maps.gusts]
            .map(|image| Binding::Texture(image, Sampling::Tiled));
        let clamped = [sky_mirror, wake_map, &maps.shelter.image, &maps.surf_heights.image, &maps.optics.image];
        let clamped = clamped.map(|image| Binding::Texture(image, Sampling::Clamped));
        let scenery = [backdrop.light, backdrop.depth].map(|image| Binding::Texture(image, Sampling::Nearest));
        let bindings = Bindings::new(
            gpu,
            &[&[Binding::Uniform(&uniforms), Binding::Input(&surface_points)][..], &tiled, &clamped, &scenery].concat(),
        )?;
        let pass = RenderPass::new(
            gpu,
            &[
                Attachment::stored(LIGHT_FORMAT, LoadOp::Clear([0.0; 4])),
                Attachment::stored(DEPTH_FORMAT, LoadOp::Clear([0.0; 4])),
                Attachment::transient(SURFACE_POINT_FORMAT, LoadOp::Discard),
            ],
            &[
                Subpass { colours: &[2], inputs: &[], depth: Some(1) },
                Subpass { colours: &[0], inputs: &[2], depth: Some(1) },
            ],
        )?;
        let grid = PipelineSpec {
            vertex: shader!("water_grid.vert"),
            fragment: shader!("water_grid.frag"),
            sets: &[backdrop.frame, &bindings, reflection],
            vertex_attributes: &[vk::Format::R32G32B32_SFLOAT],
            depth: Depth::Write,
            cull_backs: true,
            ..Default::default()
        };
        let shade = PipelineSpec {
            vertex: shader!("water_shade.vert"),
            fragment: shader!("water_shade.frag"),
            subpass: 1,
            sets: grid.sets,
            depth: Depth::WhereCovered,
            ..Default::default()
        };
        let mut grid_pipelines = Vec::new();
        for train_count in TRAIN_COUNTS {
            let pipeline = |near_coast: bool| {
                let constants = &[RIM_RINGS as u32, near_coast.into(), train_count as u32];
                Pipeline::new(gpu, &pass, PipelineSpec { constants, ..grid })
            };
            grid_pipelines.push([pipeline(false)?, pipeline(true)?]);
        }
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
        let mesh = GridMesh::new(detail.grid_half_cells);
        Ok(Self {
            framebuffer: pass.framebuffer(&[&light, &depth, &surface_points])?,
            grid_pipelines,
            shade_pipelines,
            vertices: Buffer::with_contents(gpu, &mesh.vertices, vk::BufferUsageFlags::VERTEX_BUFFER)?,
            indices: Buffer::with_contents(gpu, &mesh.indices, vk::BufferUsageFlags::INDEX_BUFFER)?,
            pass,
            bindings,
            uniforms,
            detail,
            mesh,
            depth,
            _attachments: [surface_points, light],
        })
    }

    /// Places the grid under the eye and writes the water's uniforms, which the wakes' pass reads too.
    pub fn place_grid(&mut self, scene: &ViewScene, coarsest_cell_m: f64) -> GridPlacement {
        let placement = GridPlacement::new(
            &self.mesh,
            scene.wave_plane.origin_m,
            scene.camera.height_m,
            coarsest_cell_m,
            scene.camera.earth_radius_m,
        );
        self.uniforms.write(&[WaterUniforms::new(scene, &placement, self.detail)]);
        placement
    }

    pub fn record(
        &self,
        recorder: &mut CommandRecorder,
        [frame, reflection]: [&Bindings; 2],
        scene: &ViewScene,
        placement: &GridPlacement,
        features: WaterFeatures,
        extent: &SeaExtent,
    ) {
        let sets = [frame, &self.bindings, reflection];
        let near_coast = features == WaterFeatures::Coast;
        let wet = Area::whole(self.framebuffer.size).within_rows(extent.rows.clone());
        let has_key = scene.has_key_at(0.0);
        let constants = WaterShadeConstants::new(scene);

        // The grid's vertices are displaced by the maps of waves, shelter and surf.
        recorder.barrier_for_vertex_reads(VertexReads::Uploaded);
        recorder.pass(&self.pass, &self.framebuffer, |recorder| {
            recorder.bind(&self.grid_pipelines[train_count_index(scene)][usize::from(near_coast)], &sets);
            recorder.scissor(wet);
            recorder.bind_mesh(&self.vertices, &self.indices);
            self.draw_grid(recorder, scene, placement, extent.dry_m);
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

    fn draw_grid(&self, recorder: &mut CommandRecorder, scene: &ViewScene, placement: &GridPlacement, dry_m: f32) {
        for (index, level) in placement.levels.iter().enumerate() {
            let ring = self.mesh.ring(index);
            recorder.push(&level_constants(level, ring));
            // Blocks whose indices follow one another become one draw.
            let mut run = 0..0;
            for block in ring.blocks.iter().filter(|block| may_see_block(scene, placement, level, block, dry_m)) {
                if run.end != block.indices.start {
                    recorder.draw_indexed(std::mem::replace(&mut run, block.indices.clone()), 0..1);
                }
                run.end = block.indices.end;
            }
            recorder.draw_indexed(run, 0..1);
            if index + 1 == placement.levels.len() {
                recorder.push(&level_constants(&GridLevel { centre_m: level.hole_centre_m, ..*level }, ring));
                recorder.draw_indexed(ring.rim.clone(), 0..1);
            }
        }
    }
}

fn level_constants(level: &GridLevel, ring: &GridRing) -> GridLevelConstants {
    let GridLevel { centre_m, hole_centre_m, cell_m, morph } = *level;
    GridLevelConstants {
        centre_m,
        hole_centre_m,
        cell_m,
        morph,
        half_cells: ring.half_cells as f32,
        morph_start_cells: ring.morph_start_cells as f32,
    }
}

/// False only for a block that lies wholly outside the view, or wholly within `dry_m` of the eye.
fn may_see_block(
    scene: &ViewScene,
    placement: &GridPlacement,
    level: &GridLevel,
    block: &GridBlock,
    dry_m: f32,
) -> bool {
    let camera = scene.camera;
    let to_east_north = scene.wave_plane.to_east_north.as_vec2();
    let centre_m = to_east_north.rotate(
        (placement.anchor_m - scene.wave_plane.origin_m).as_vec2()
            + level.centre_m
            + 0.5 * (block.min + block.max) * level.cell_m,
    );
    let half_m = 0.5 * (block.max - block.min).max_element() * level.cell_m * to_east_north.abs().element_sum();
    let drop_m = (centre_m.length() + 1.5 * half_m).powi(2) / (2.0 * camera.earth_radius_m as f32);
    let half_size_m = Vec3::new(half_m, half_m, 0.5 * drop_m) + scene.sea.open_sea.max_displacement_m();
    centre_m.length() + 1.5 * half_m > dry_m
        && camera.may_see(centre_m.extend(-camera.height_m as f32 - 0.5 * drop_m), half_size_m)
}
