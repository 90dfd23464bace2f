//! The sea's surface: the grid notes which water each pixel sees, and a second subpass shades it once.

use super::{
    Camera, DEPTH_FORMAT, LIGHT_FORMAT, Scene,
    detail::Detail,
    texture::{Texture, depth_image, drawn_image, transient_image},
};
use crate::{
    gpu::*,
    sea::{
        CASCADES, GUST_TEXELS, GUST_TILE, Patch, SHAPE_CASCADES, SLOPE_RANGE, Surface, TEXELS,
        grid::{Block, Level, Mesh, Placement, RIM_RINGS},
        gust_map,
    },
};
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2, Vec3, Vec4};
use std::{f32::consts::PI, rc::Rc};

const SEEN_FORMAT: vk::Format = vk::Format::R32G32_SFLOAT;
const NO_WATER: Load = Load::Clear([1e10; 4]);
/// The share of daylight that comes back out of clear coastal water.
const BODY_ALBEDO: Vec3 = Vec3::new(0.0020, 0.0140, 0.0280);

/// Mirrors `shaders-spirv/lib/water.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct WaterUniforms {
    tiles: [Vec4; CASCADES.len() + 1],
    texel_levels: Vec4,
    roughness: Vec4,
    to_east_north: Vec2,
    anchor_m: Vec2,
    body_light: Vec3,
    slope_scale: f32,
    gust_level: f32,
    half_cells: f32,
    least_footprint: f32,
    padding: f32,
}

pub struct WaterPass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    grid_pipeline: Pipeline,
    shade_pipeline: Pipeline,
    bindings: Bindings,
    uniforms: Buffer,
    detail: Detail,
    mesh: Mesh,
    vertices: Buffer,
    indices: Buffer,
    displacement: Texture,
    slopes: Texture,
    gusts: Texture,
    /// With premultiplied coverage.
    pub light: Image,
    pub depth: Image,
    _seen: Image,
}

impl WaterPass {
    pub fn new(
        gpu: &Rc<Gpu>,
        frame: &Bindings,
        size: [u32; 2],
        sky_mirror: &Image,
        detail: Detail,
        seed: u32,
    ) -> Result<Self> {
        let maps =
            |format, layers: usize| ImageShape::new(format, [TEXELS as u32; 2]).with_mips().with_layers(layers as u32);
        let displacement = Texture::new(gpu, maps(vk::Format::R16G16B16A16_SFLOAT, SHAPE_CASCADES))?;
        let slopes = Texture::new(gpu, maps(vk::Format::R8G8B8A8_UNORM, CASCADES.len()))?;
        let mut gusts = Texture::new(gpu, ImageShape::new(vk::Format::R8_UNORM, [GUST_TEXELS as u32; 2]).with_mips())?;
        gusts.set(&gust_map(seed));
        let size = [size[0].div_ceil(detail.water_pixel_width), size[1]];
        let (light, depth) = (drawn_image(gpu, LIGHT_FORMAT, size)?, depth_image(gpu, DEPTH_FORMAT, size)?);
        let seen = transient_image(gpu, SEEN_FORMAT, size)?;
        let uniforms = Buffer::new(gpu, size_of::<WaterUniforms>(), vk::BufferUsageFlags::UNIFORM_BUFFER)?;
        let bindings = Bindings::new(
            gpu,
            &[
                Binding::Uniform(&uniforms),
                Binding::Texture(&displacement.image, Sampling::Tiled),
                Binding::Texture(&slopes.image, Sampling::Tiled),
                Binding::Texture(&gusts.image, Sampling::Tiled),
                Binding::Texture(sky_mirror, Sampling::Clamped),
                Binding::Input(&seen),
            ],
        )?;
        let pass = RenderPass::new(
            gpu,
            &[
                Attachment::stored(LIGHT_FORMAT, Load::Clear([0.0; 4])),
                Attachment::stored(DEPTH_FORMAT, Load::Clear([0.0; 4])),
                Attachment::transient(SEEN_FORMAT, NO_WATER),
            ],
            &[
                Subpass { colours: &[2], inputs: &[], depth: Some(1) },
                Subpass { colours: &[0], inputs: &[2], depth: Some(1) },
            ],
        )?;
        let grid = PipelineSpec {
            vertex: shader!("water_grid.vert"),
            fragment: shader!("water_grid.frag"),
            sets: &[frame, &bindings],
            vertex_attributes: &[vk::Format::R32G32B32_SFLOAT],
            constants: &[RIM_RINGS as u32],
            depth: Depth::Write,
            cull_backs: true,
            ..Default::default()
        };
        let shade = PipelineSpec {
            vertex: shader!("view_ray.vert"),
            fragment: shader!("water_shade.frag"),
            subpass: 1,
            sets: grid.sets,
            constants: &[detail.shaded_cascades],
            depth: Depth::WhereCovered,
            ..Default::default()
        };
        let mesh = Mesh::new(detail.grid_half_cells);
        Ok(Self {
            framebuffer: pass.framebuffer(&[&light, &depth, &seen])?,
            grid_pipeline: Pipeline::new(gpu, &pass, grid)?,
            shade_pipeline: Pipeline::new(gpu, &pass, shade)?,
            vertices: Buffer::with(gpu, &mesh.vertices, vk::BufferUsageFlags::VERTEX_BUFFER)?,
            indices: Buffer::with(gpu, &mesh.indices, vk::BufferUsageFlags::INDEX_BUFFER)?,
            pass,
            bindings,
            uniforms,
            detail,
            mesh,
            displacement,
            slopes,
            gusts,
            light,
            depth,
            _seen: seen,
        })
    }

    pub fn upload(&mut self, recorder: &mut Recorder, surface: &Surface) {
        self.displacement.set(&surface.displacement);
        self.slopes.set(&surface.slopes);
        for texture in [&mut self.displacement, &mut self.slopes, &mut self.gusts] {
            texture.upload_if_changed(recorder);
        }
    }

    /// Returns how far out the grid holds waves.
    pub fn record(&mut self, recorder: &mut Recorder, frame: &Bindings, scene: &Scene) -> f32 {
        let Scene { camera, surface, patch, .. } = *scene;
        // Further out, cells are too coarse for the waves and the rim serves as well.
        let reach_m = surface.spectrum.peak_wavelength_m() / 3.0 * f64::from(self.mesh.half_cells);
        let placement =
            Placement::new(self.mesh.half_cells, patch.origin_m, camera.height_m, reach_m, camera.earth_radius_m);
        let uniforms = WaterUniforms::new(scene, &placement, self.detail);
        self.uniforms.write(&[uniforms]);
        let wave_reach_m = surface.reach_m();

        recorder.pass(&self.pass, &self.framebuffer, |recorder| {
            recorder.bind(&self.grid_pipeline, &[frame, &self.bindings]);
            recorder.bind_mesh(&self.vertices, &self.indices);
            for (index, level) in placement.levels.iter().enumerate() {
                recorder.push(&level_constants(level));
                let blocks = self.mesh.blocks.iter().filter(|block| index == 0 || !block.in_hole);
                for block in blocks.filter(|block| may_see(camera, &uniforms, level, block, wave_reach_m)) {
                    recorder.draw_indexed(block.indices.clone(), 0..1);
                }
            }
            if let Some(&coarsest) = placement.levels.last() {
                recorder.push(&level_constants(&Level { centre_m: coarsest.hole_centre_m, ..coarsest }));
                recorder.draw_indexed(self.mesh.rim.clone(), 0..1);
            }
            recorder.next_subpass();
            recorder.bind(&self.shade_pipeline, &[frame, &self.bindings]);
            recorder.draw_fullscreen();
        });
        0.5 * reach_m as f32
    }
}

fn level_constants(level: &Level) -> [f32; 5] {
    [level.centre_m.x, level.centre_m.y, level.hole_centre_m.x, level.hole_centre_m.y, level.cell_m]
}

fn may_see(camera: &Camera, uniforms: &WaterUniforms, level: &Level, block: &Block, wave_reach_m: f32) -> bool {
    let turn = uniforms.to_east_north;
    let centre_m = turn.rotate(uniforms.anchor_m + level.centre_m + 0.5 * (block.min + block.max) * level.cell_m);
    let half_m = 0.5 * (block.max - block.min).max_element() * level.cell_m * turn.abs().element_sum();
    let drop_m = (centre_m.length() + 1.5 * half_m).powi(2) / (2.0 * camera.earth_radius_m as f32);
    let half_size_m = Vec3::new(half_m, half_m, 0.5 * drop_m) + wave_reach_m;
    camera.may_see(centre_m.extend(-camera.height_m as f32 - 0.5 * drop_m), half_size_m)
}

impl WaterUniforms {
    fn new(scene: &Scene, placement: &Placement, detail: Detail) -> Self {
        let Patch { origin_m, to_east_north } = scene.patch;
        let tiles = std::array::from_fn(|index| {
            let tile = CASCADES.get(index).unwrap_or(&GUST_TILE);
            let (eye, factor) = (tile.locate(origin_m).fract().as_vec2(), tile.locate(DVec2::X).as_vec2());
            Vec4::new(eye.x, eye.y, factor.x, factor.y)
        });
        Self {
            tiles,
            texel_levels: CASCADES.map(|tile| (TEXELS as f64 / tile.size_m).log2() as f32).into(),
            roughness: roughness(scene.surface, detail.shaded_cascades as usize),
            to_east_north: to_east_north.as_vec2(),
            anchor_m: (placement.anchor_m - origin_m).as_vec2(),
            body_light: BODY_ALBEDO * scene.daylight.level_lx * (scene.adaptation.exposure / PI),
            slope_scale: SLOPE_RANGE * 255.0 / 127.0,
            gust_level: (GUST_TEXELS as f64 / GUST_TILE.size_m).log2() as f32,
            half_cells: detail.grid_half_cells as f32,
            least_footprint: 0.7 * (detail.water_pixel_width as f32).sqrt(),
            padding: 0.0,
        }
    }
}

/// Each octave of wavelength holds about the same slope variance, so what a pixel hides is a line in the
/// logarithm of its footprint, from the shortest wave that is shaded up to the spectrum's peak.
fn roughness(surface: &Surface, shaded_cascades: usize) -> Vec4 {
    let all = surface.spectrum.slope_variance as f32;
    let shaded: f32 = surface.slope_variances[..shaded_cascades].iter().sum();
    let least = (all - shaded).max(0.1 * all);
    let finest_level = (CASCADES[shaded_cascades - 1].size_m / TEXELS as f64).log2() as f32;
    let peak_level = (surface.spectrum.peak_wavelength_m() / 2.0).log2() as f32;
    let gradient = (all - least) / (peak_level - finest_level).max(1.0);
    Vec4::new(gradient, least - gradient * finest_level, least, all)
}
