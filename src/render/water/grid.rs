//! Draws the sea's grid: once to find which water each pixel sees, and once as a mask among the scenery.

use super::trains::{TRAIN_COUNTS, train_count_index};
use crate::{
    gpu::{
        Area, Bindings, Buffer, CommandRecorder, Depth, Gpu, Pipeline, PipelineSpec, RenderPass, Result, shader_block,
        vk,
    },
    render::view_scene::ViewScene,
    scenery::Bounds,
    sea::grid::{GridBlock, GridLevel, GridMesh, GridPlacement, GridRing, RIM_RINGS},
};
use glam::{Affine3A, Vec2, Vec3};
use std::rc::Rc;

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

/// There are two for each of `TRAIN_COUNTS`: one for the open sea, and one for near a coast.
pub struct GridPipelines(Vec<[Pipeline; 2]>);

#[derive(Clone, Copy, PartialEq)]
pub enum GridUse {
    Surface,
    /// The sea gives up its depth where scenery shows. One of its pixels spans `pixel_width` of the scenery's.
    SurfaceBesideLowland {
        pixel_width: f32,
    },
    /// It rubs out what lies behind it, and leaves the depth alone.
    Mask,
}

impl GridPipelines {
    pub fn new(gpu: &Rc<Gpu>, pass: &RenderPass, sets: &[&Bindings], grid_use: GridUse) -> Result<Self> {
        let is_mask = grid_use == GridUse::Mask;
        let (fragment, pixel_width) = match grid_use {
            GridUse::Surface => (shader!("water_grid.frag"), 1.0),
            GridUse::SurfaceBesideLowland { pixel_width } => (shader!("water_grid_beside_lowland.frag"), pixel_width),
            GridUse::Mask => (shader!("sea_mask.frag"), 1.0),
        };
        let spec = PipelineSpec {
            vertex: shader!("water_grid.vert"),
            fragment,
            sets,
            vertex_attributes: &[vk::Format::R32G32B32_SFLOAT],
            depth: if is_mask { Depth::InFront } else { Depth::Write },
            cull_backs: true,
            ..Default::default()
        };
        let for_trains = |train_count: usize| {
            let pipeline = |near_coast: bool| {
                let constants =
                    &[RIM_RINGS as u32, near_coast.into(), train_count as u32, is_mask.into(), pixel_width.to_bits()];
                Pipeline::new(gpu, pass, PipelineSpec { constants, ..spec })
            };
            Ok([pipeline(false)?, pipeline(true)?])
        };
        Ok(Self(TRAIN_COUNTS.into_iter().map(for_trains).collect::<Result<_>>()?))
    }

    pub fn of(&self, scene: &ViewScene) -> &Pipeline {
        &self.0[train_count_index(scene)][usize::from(scene.sea.shelter.is_some())]
    }
}

pub struct SeaGrid {
    pub mesh: GridMesh,
    vertices: Buffer,
    indices: Buffer,
}

impl SeaGrid {
    pub fn new(gpu: &Rc<Gpu>, half_cells: i32) -> Result<Self> {
        let mesh = GridMesh::new(half_cells);
        Ok(Self {
            vertices: Buffer::with_contents(gpu, &mesh.vertices, vk::BufferUsageFlags::VERTEX_BUFFER)?,
            indices: Buffer::with_contents(gpu, &mesh.indices, vk::BufferUsageFlags::INDEX_BUFFER)?,
            mesh,
        })
    }

    /// Draws the blocks that can show in `areas` of the view, but for those that lie wholly within `dry_m` of the eye.
    pub fn draw(
        &self,
        recorder: &mut CommandRecorder,
        scene: &ViewScene,
        placement: &GridPlacement,
        dry_m: f32,
        areas: impl Iterator<Item = Area> + Clone,
    ) {
        let camera = scene.camera;
        recorder.bind_mesh(&self.vertices, &self.indices);
        for (index, level) in placement.levels.iter().enumerate() {
            let ring = self.mesh.ring(index);
            let is_wanted = |block: &&GridBlock| {
                let bounds = block_bounds(scene, placement, level, block);
                let is_in_areas = || {
                    let covered = camera.area_of(&bounds, &Affine3A::IDENTITY);
                    areas.clone().any(|area| !area.intersection(covered).is_empty())
                };
                bounds.min.abs().max(bounds.max.abs()).truncate().length() > dry_m
                    && camera.sees(&bounds)
                    && is_in_areas()
            };
            recorder.push(&level_constants(level, ring));
            // Blocks whose indices follow one another become one draw.
            let mut run = 0..0;
            for block in ring.blocks.iter().filter(is_wanted) {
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

/// The box, in the eye's space, that a block stays within as the waves move it.
fn block_bounds(scene: &ViewScene, placement: &GridPlacement, level: &GridLevel, block: &GridBlock) -> Bounds {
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
    let centre_m = centre_m.extend(-camera.height_m as f32 - 0.5 * drop_m);
    Bounds { min: centre_m - half_size_m, max: centre_m + half_size_m }
}
