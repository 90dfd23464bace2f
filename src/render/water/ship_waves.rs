//! Draws the waves of nearby ships, as meshes that move with them. They follow the sea's grid wherever that is drawn.

use crate::{
    config::Quality,
    gpu::{
        Bindings, Buffer, CommandRecorder, Depth, Gpu, Pipeline, PipelineSpec, RenderPass, Result, shader_block, vk,
    },
    render::{detail::Detail, view_scene::ViewScene},
    scenery::Bounds,
    sea::{ShipWaves, WEDGE_TANGENT, grid::GridPlacement},
    world::Headway,
};
use glam::{Vec2, Vec3, Vec3Swizzles};
use std::{ops::Range, rc::Rc};

/// Each ship has up to two. Beyond this many, the ones that are lowest in the picture are left out.
const MAX_MESHES: usize = 16;
/// The cells of one side of the fine mesh. The coarse one has every second row and column.
const ROWS: u32 = 64;
const COLUMNS: u32 = 12;
/// Waves begin to stand up when they would be this high in the picture, and have their whole height at twice that.
const MIN_HEIGHT_PX: f32 = 1.5;
const FINE_MESH_HEIGHT_PX: f32 = 7.0;
/// Kelvin's crests are about this high, against the bow wave.
const WEDGE_HEIGHT_SHARE: f32 = 0.45;

shader_block! {
    /// Mirrors the push constants of `ship_waves.glsl`.
    struct ShipWaveConstants {
        stem_m: Vec2,
        forward: Vec2,
        length_m: f32,
        beam_m: f32,
        wavelength_m: f32,
        crest_m: f32,
        bend_per_m: f32,
        churn_rad: f32,
        bow_scale_m: f32,
        stern_scale_m: f32,
        reach_m: f32,
        fade: f32,
        cell_m: Vec2,
        train_count: u32,
        is_wedge: u32,
    }
}

pub struct ShipWaveMeshes {
    vertices: Buffer,
    indices: Buffer,
    /// The indices of the fine mesh, and of the coarse one.
    meshes: [Range<u32>; 2],
    detail: Detail,
    /// Each has its height in pixels.
    in_view: heapless::Vec<(ShipWaveConstants, f32), MAX_MESHES>,
}

/// As a mask it rubs out what lies behind the waves, as the grid's does.
pub fn ship_wave_pipeline(gpu: &Rc<Gpu>, pass: &RenderPass, sets: &[&Bindings], is_mask: bool) -> Result<Pipeline> {
    let spec = PipelineSpec {
        vertex: shader!("ship_waves.vert"),
        fragment: if is_mask { shader!("sea_mask.frag") } else { shader!("ship_waves.frag") },
        sets,
        vertex_attributes: &[vk::Format::R32G32B32_SFLOAT],
        constants: &[is_mask.into()],
        depth: if is_mask { Depth::InFront } else { Depth::Write },
        ..Default::default()
    };
    Pipeline::new(gpu, pass, spec)
}

impl ShipWaveMeshes {
    pub fn new(gpu: &Rc<Gpu>, detail: Detail) -> Result<Self> {
        let mut vertices = Vec::new();
        let mut indices = Vec::new();
        let meshes = [1, 2].map(|step| {
            let [rows, columns] = [ROWS / step, COLUMNS / step];
            let first_index = indices.len() as u32;
            for side in [1.0, -1.0] {
                for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))) {
                    if row < rows && column < columns {
                        let corners = [0, 1, columns + 1, 1, columns + 2, columns + 1];
                        indices.extend(corners.map(|offset| vertices.len() as u32 + offset));
                    }
                    vertices.push([row as f32 / rows as f32, column as f32 / columns as f32, side]);
                }
            }
            first_index..indices.len() as u32
        });
        Ok(Self {
            vertices: Buffer::with_contents(gpu, &vertices, vk::BufferUsageFlags::VERTEX_BUFFER)?,
            indices: Buffer::with_contents(gpu, &indices, vk::BufferUsageFlags::INDEX_BUFFER)?,
            meshes,
            detail,
            in_view: heapless::Vec::new(),
        })
    }

    pub fn clear(&mut self) {
        self.in_view.clear();
    }

    /// The highest that any of them raises the sea.
    pub fn max_height_m(&self) -> f32 {
        self.in_view.iter().map(|(mesh, _)| mesh.crest_m).fold(0.0, f32::max)
    }

    pub fn add(&mut self, scene: &ViewScene, headway: &Headway) {
        let camera = scene.camera;
        let waves = headway.waves;
        let ShipWaves { length_m, beam_m, wavelength_m, crest_m, bend_per_m, churn_rad } = waves;
        let stem_m = camera.locate(headway.stem_m);
        let forward = (camera.locate(headway.stem_m + headway.forward) - stem_m).xy().normalize_or(Vec2::Y);
        let on_plane = |east_north_m: Vec2| scene.wave_plane.offset_m(east_north_m.as_dvec2()).as_vec2();
        for (reach_m, is_wedge) in waves.reaches_m().into_iter().zip([false, true]) {
            let spread_m = WEDGE_TANGENT * if is_wedge { reach_m } else { 2.0 * waves.bow_scale_m() };
            let half_width_m = beam_m + 2.0 * crest_m + spread_m + bend_per_m.abs() * reach_m * reach_m;
            let corners = [-2.0 * crest_m, reach_m].map(|astern_m| {
                [half_width_m, -half_width_m]
                    .map(|port_m| stem_m + (forward.perp() * port_m - forward * astern_m).extend(0.0))
            });
            let heave_m = Vec3::Z * (crest_m + scene.sea.open_sea.max_displacement_m());
            let bounds = Bounds::around(corners.into_iter().flatten());
            let bounds = Bounds { min: bounds.min - heave_m, max: bounds.max + heave_m };
            let nearest_m = stem_m - (forward * forward.dot(stem_m.xy()).clamp(0.0, reach_m)).extend(0.0);
            let height_m = crest_m * if is_wedge { WEDGE_HEIGHT_SHARE } else { 1.0 };
            let height_px = height_m / (camera.pixel_rad() * nearest_m.length());
            if height_px <= MIN_HEIGHT_PX || !camera.sees(&bounds) {
                continue;
            }
            let mesh = ShipWaveConstants {
                stem_m: on_plane(stem_m.xy()),
                forward: on_plane(forward),
                length_m,
                beam_m,
                wavelength_m,
                crest_m,
                bend_per_m,
                churn_rad,
                bow_scale_m: waves.bow_scale_m(),
                stern_scale_m: waves.stern_scale_m(),
                reach_m,
                fade: (height_px / MIN_HEIGHT_PX - 1.0).min(1.0),
                cell_m: Vec2::ZERO,
                train_count: scene.sea.open_sea.waves.len() as u32,
                is_wedge: is_wedge.into(),
            };
            if let Err(left_over) = self.in_view.push((mesh, height_px))
                && let Some(lowest) = self.in_view.iter_mut().min_by(|a, b| a.1.total_cmp(&b.1))
                && lowest.1 < height_px
            {
                *lowest = left_over;
            }
        }
    }

    pub fn draw(&self, recorder: &mut CommandRecorder, pipeline: &Pipeline, sets: &[&Bindings], grid: &GridPlacement) {
        if self.in_view.is_empty() {
            return;
        }
        recorder.bind(pipeline, sets);
        recorder.bind_mesh(&self.vertices, &self.indices);
        // The sea under the meshes must leave out the same waves as the grid does.
        let finest = grid.levels[0];
        let cell_m = Vec2::new(finest.cell_m * (1.0 + finest.morph), 2.0 / self.detail.grid_half_cells as f32);
        let fine_px = FINE_MESH_HEIGHT_PX * if self.detail.quality == Quality::Low { 4.0 } else { 1.0 };
        for &(mesh, height_px) in &self.in_view {
            recorder.push(&ShipWaveConstants { cell_m, ..mesh });
            recorder.draw_indexed(self.meshes[usize::from(height_px < fine_px)].clone(), 0..1);
        }
    }
}
