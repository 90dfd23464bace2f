//! What one pass draws this frame, sorted so that like batches become one instanced draw.

use super::{
    lighting_rate::LightingRate, motion::ToLastPixel, paging::MAX_RESIDENT_TILES, posed_instance::PosedInstance,
};
use crate::{
    gpu::{
        Area, Buffer, CommandRecorder, Gpu, Result,
        vk::{self, Format},
    },
    scenery::{Batch, Scenery, Shading, baked::MAX_BATCHES_PER_BLOCK},
    world::MAX_ENTITIES,
};
use bytemuck::{Pod, Zeroable};
use glam::Affine3A;
use std::{ops::Range, rc::Rc};

pub const VERTEX_ATTRIBUTES: [Format; 5] = [
    Format::R32G32B32_SFLOAT,
    Format::R8G8B8A8_SNORM,
    Format::R8G8B8A8_UNORM,
    Format::R32G32_SFLOAT,
    Format::R8G8B8A8_UNORM,
];
pub const INSTANCE_ATTRIBUTES: [Format; 8] = [
    Format::R32G32B32A32_SFLOAT,
    Format::R32G32B32A32_SFLOAT,
    Format::R32G32B32A32_SFLOAT,
    Format::R8G8B8A8_UNORM,
    Format::R8G8B8A8_UNORM,
    Format::R32G32B32A32_SFLOAT,
    Format::R32G32B32A32_SFLOAT,
    Format::R32G32B32A32_SFLOAT,
];
/// Past this many in view at once, the rest are left out.
const MAX_DRAWS: usize = 1 << 16;
/// Models are ordered by distance only this finely, so that like ones still share a draw.
const DISTANCE_STEPS_PER_OCTAVE: f32 = 8.0;

/// Mirrors the instance inputs of `mesh.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MeshInstance {
    to_eye_rows: [[f32; 4]; 3],
    /// The last byte says whether it stands on lowland.
    livery: [u8; 4],
    /// Opacity, whether its windows are lit, whether snow settles on it, and whether its materials emit.
    state: [u8; 4],
    to_last_pixel: [[f32; 4]; 3],
}

/// Where a mesh is drawn.
#[derive(Clone, Copy)]
pub struct MeshPlace {
    pub to_eye: Affine3A,
    /// Only a pass with a history reads it.
    pub to_last_pixel: ToLastPixel,
}

impl From<Affine3A> for MeshPlace {
    fn from(to_eye: Affine3A) -> Self {
        Self { to_eye, to_last_pixel: Default::default() }
    }
}

impl MeshInstance {
    fn new(place: &MeshPlace, livery: [u8; 4], state: [u8; 4]) -> Self {
        let MeshPlace { to_eye, to_last_pixel } = place;
        let row = |row: usize| to_eye.matrix3.row(row).extend(to_eye.translation[row]).to_array();
        Self { to_eye_rows: [0, 1, 2].map(row), livery, state, to_last_pixel: to_last_pixel.map(Into::into) }
    }
}

/// The order of the fields is the order of sorting.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MeshDraw {
    shading: Shading,
    rate: LightingRate,
    /// This puts the nearest first, so that the depth test spares what they hide.
    sequence: u32,
    indices: (u32, u32),
    instance: u32,
}

pub struct DrawList {
    draws: Vec<MeshDraw>,
    instances: Vec<MeshInstance>,
    buffer: Buffer,
    /// The part of the screen that the list can draw in.
    pub area: Area,
    pub triangles: u32,
}

impl DrawList {
    pub fn new(gpu: &Rc<Gpu>, scenery: &Scenery) -> Result<Self> {
        let tiles = scenery.land.as_ref().map_or(0, |land| land.tiles.len())
            + scenery.baked().map_or(0, |baked| baked.archive.nodes.len().min(MAX_RESIDENT_TILES))
            + scenery.max_of_baked_structures(MAX_BATCHES_PER_BLOCK);
        let capacity = (scenery.max_total(MAX_ENTITIES + 1, |model| model.max_batches()) + tiles).min(MAX_DRAWS);
        Ok(Self {
            draws: Vec::with_capacity(capacity),
            instances: Vec::with_capacity(capacity),
            buffer: Buffer::new(gpu, capacity * size_of::<MeshInstance>(), vk::BufferUsageFlags::VERTEX_BUFFER)?,
            area: Area::default(),
            triangles: 0,
        })
    }

    pub fn clear(&mut self) {
        self.draws.clear();
        self.instances.clear();
        self.area = Area::default();
        self.triangles = 0;
    }

    pub fn is_empty(&self) -> bool {
        self.draws.is_empty()
    }

    fn push(
        &mut self,
        shading: Shading,
        rate: LightingRate,
        sequence: u32,
        indices: &Range<u32>,
        instance: MeshInstance,
    ) {
        if !indices.is_empty() && (self.draws.len() + 1) * size_of::<MeshInstance>() <= self.buffer.bytes().len() {
            self.draws.push(MeshDraw {
                shading,
                rate,
                sequence,
                indices: (indices.start, indices.end),
                instance: self.instances.len() as u32,
            });
            self.instances.push(instance);
            self.triangles += indices.len() as u32 / 3;
        }
    }

    pub fn add(&mut self, posed: &PosedInstance, batch: &Batch, rate: LightingRate, place: &MeshPlace) {
        let instance = &posed.instance;
        let flag = |is_set: bool| if is_set { u8::MAX } else { 0 };
        let opacity = (255.0 * instance.opacity).round() as u8;
        let state = [opacity, flag(instance.windows_lit), flag(instance.entity.is_none()), flag(instance.is_emitting)];
        let [red, green, blue] = instance.livery;
        let livery = [red, green, blue, flag(instance.is_on_lowland)];
        let distance_m = place.to_eye.transform_point3(batch.bounds.centre()).length();
        let sequence = (DISTANCE_STEPS_PER_OCTAVE * distance_m.log2()) as u32;
        self.push(batch.shading, rate, sequence, &batch.indices, MeshInstance::new(place, livery, state));
    }

    /// Terrain is drawn in the order in which it is added.
    pub fn add_terrain(&mut self, shading: Shading, rate: LightingRate, indices: &Range<u32>, place: &MeshPlace) {
        self.push(shading, rate, self.draws.len() as u32, indices, MeshInstance::new(place, [0; 4], [255, 0, 0, 0]));
    }

    /// Sorts the draws and writes their instances for the GPU. Call it once, after everything has been added.
    pub fn sort(&mut self) {
        self.draws.sort_unstable();
        for (slot, draw) in self.buffer.items_mut().iter_mut().zip(&self.draws) {
            *slot = self.instances[draw.instance as usize];
        }
    }

    /// `prepare` is called before the first draw of each shading and rate.
    pub fn record(
        &self,
        recorder: &mut CommandRecorder,
        mut prepare: impl FnMut(&mut CommandRecorder, Shading, LightingRate),
    ) {
        recorder.bind_instances(&self.buffer);
        let mut first = 0;
        for same_shading in self.draws.chunk_by(|a, b| (a.shading, a.rate) == (b.shading, b.rate)) {
            prepare(recorder, same_shading[0].shading, same_shading[0].rate);
            for same_mesh in same_shading.chunk_by(|a, b| a.indices == b.indices) {
                let (start, end) = same_mesh[0].indices;
                recorder.draw_indexed(start..end, first..first + same_mesh.len() as u32);
                first += same_mesh.len() as u32;
            }
        }
    }
}
