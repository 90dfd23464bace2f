//! The room on the GPU for paged tiles: the ends of the scenery's two buffers, and images for ground pages.

use crate::{
    gpu::{Buffer, CommandBuffer, CommandRecorder, Gpu, Image, ImageShape, Result, vk},
    scenery::{
        Bitmap, Geometry, Vertex,
        baked::{BAKED_PAGE, Baked, CACHE_SHARE},
    },
};
use offset_allocator::{Allocation, Allocator};
use std::rc::Rc;

pub const MAX_RESIDENT_TILES: usize = 6000;
const MAX_PAGES_PER_FRAME: usize = 3;
/// The share of the memory that is left for what the CPU knows of each tile, and for tiles on their way.
const BOOKKEEPING_SHARE: f64 = 0.125;
/// Of the rest, pages take this share if there are any, and vertices this share of what the meshes take.
const PAGE_SHARE: f64 = 0.5;
const VERTEX_SHARE: f64 = 0.55;
/// Every driver can draw indices up to this.
const MAX_VERTICES: usize = 1 << 24;

fn page_shape() -> ImageShape {
    ImageShape::new(vk::Format::R8G8B8A8_UNORM, [BAKED_PAGE.texels as u32; 2]).with_mips()
}

#[derive(Clone, Copy, Default)]
pub struct PoolSizes {
    pub vertices: usize,
    pub indices: usize,
    pub pages: usize,
}

impl PoolSizes {
    /// `fixed` is what the buffers hold before the pools.
    pub fn of(baked: &Baked, fixed: &Geometry) -> Self {
        let bytes = baked.memory_bytes as f64 * (1.0 - CACHE_SHARE - BOOKKEEPING_SHARE);
        let page_bytes = if baked.has_pages() { PAGE_SHARE * bytes } else { 0.0 };
        let vertices = (VERTEX_SHARE * (bytes - page_bytes)) as usize / size_of::<Vertex>();
        let pages = baked.archive.nodes.iter().filter(|node| node.page.length > 0).count();
        Self {
            vertices: vertices.min(MAX_VERTICES.saturating_sub(fixed.vertices.len())).max(1),
            indices: ((1.0 - VERTEX_SHARE) * (bytes - page_bytes)) as usize / size_of::<u32>(),
            pages: (page_bytes as usize / page_shape().packed_bytes()).min(pages),
        }
    }
}

/// Where one tile's mesh lies.
#[derive(Clone, Copy)]
pub struct MeshRoom {
    vertices: Allocation,
    indices: Allocation,
    pub first_index: u32,
    /// The larger of its shares of the two pools.
    pub share: f32,
}

pub struct MeshPool {
    vertices: Allocator,
    indices: Allocator,
    sizes: PoolSizes,
    first_vertex: u32,
    first_index: u32,
}

impl MeshPool {
    pub fn new(sizes: PoolSizes, fixed: &Geometry) -> Self {
        // The gaps between tiles count as allocations too.
        let allocator = |size: usize| Allocator::with_max_allocs(size as u32, 2 * MAX_RESIDENT_TILES as u32 + 4);
        Self {
            vertices: allocator(sizes.vertices),
            indices: allocator(sizes.indices),
            sizes,
            first_vertex: fixed.vertices.len() as u32,
            first_index: fixed.indices.len() as u32,
        }
    }

    /// Copies a mesh into the buffers, if there is room. The GPU must be idle.
    pub fn store(&mut self, mesh: &Geometry, [vertex_buffer, index_buffer]: [&mut Buffer; 2]) -> Option<MeshRoom> {
        let vertices = self.vertices.allocate(mesh.vertices.len().max(1) as u32)?;
        let Some(indices) = self.indices.allocate(mesh.indices.len().max(1) as u32) else {
            self.vertices.free(vertices);
            return None;
        };
        let first_vertex = self.first_vertex + vertices.offset;
        let first_index = self.first_index + indices.offset;
        vertex_buffer.items_mut()[first_vertex as usize..][..mesh.vertices.len()].copy_from_slice(&mesh.vertices);
        for (stored, index) in index_buffer.items_mut::<u32>()[first_index as usize..].iter_mut().zip(&mesh.indices) {
            *stored = first_vertex + index;
        }
        let share = f32::max(
            mesh.vertices.len() as f32 / self.sizes.vertices as f32,
            mesh.indices.len() as f32 / self.sizes.indices as f32,
        );
        Some(MeshRoom { vertices, indices, first_index, share })
    }

    pub fn free(&mut self, room: MeshRoom) {
        self.vertices.free(room.vertices);
        self.indices.free(room.indices);
    }
}

/// Its first image is always blank, and stands in where even the coarsest page is damaged.
pub struct PagePool {
    pub images: Vec<Image>,
    free: Vec<u16>,
    staging: Vec<Buffer>,
    /// The image that each staging buffer is to be copied into.
    staged: heapless::Vec<u16, MAX_PAGES_PER_FRAME>,
}

impl PagePool {
    pub fn new(gpu: &Rc<Gpu>, pages: usize) -> Result<Self> {
        let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
        let count = if pages > 0 { pages + 1 } else { 0 };
        let images: Vec<Image> = (0..count).map(|_| Image::new(gpu, page_shape(), usage)).collect::<Result<_>>()?;
        // The others are not cleared, so that their memory stays untouched until it is needed.
        CommandBuffer::run_once(gpu, |recorder| {
            images.iter().enumerate().for_each(|(index, image)| recorder.initialise_image(image, index == 0));
        })?;
        let staging = |_| Buffer::new(gpu, page_shape().packed_bytes(), vk::BufferUsageFlags::TRANSFER_SRC);
        Ok(Self {
            images,
            free: (1..count as u16).rev().collect(),
            staging: (0..MAX_PAGES_PER_FRAME.min(pages)).map(staging).collect::<Result<_>>()?,
            staged: heapless::Vec::new(),
        })
    }

    pub fn has_room(&self) -> bool {
        !self.free.is_empty()
    }

    /// Whether no more can be stored before `upload`.
    pub fn is_staging_full(&self) -> bool {
        !self.staged.is_empty() && self.staged.len() == self.staging.len()
    }

    /// Returns the index of its image.
    pub fn store(&mut self, page: &Bitmap) -> Option<u16> {
        let staging = self.staging.get_mut(self.staged.len())?;
        let image = self.free.pop()?;
        staging.write(&page.texels);
        self.staged.extend([image]);
        Some(image)
    }

    pub fn free(&mut self, image: u16) {
        self.free.push(image);
    }

    pub fn upload(&mut self, recorder: &mut CommandRecorder) {
        for (staging, image) in self.staging.iter().zip(self.staged.drain(..)) {
            recorder.upload(staging, &self.images[usize::from(image)]);
        }
    }
}
