//! The scenery's triangles, bitmaps and materials on the GPU.

use super::{
    draw_list::{INSTANCE_ATTRIBUTES, VERTEX_ATTRIBUTES},
    gpu_material::material_set,
    paging::{PagedView, Pager, PoolSizes},
};
use crate::{
    config::MAX_VIEWS,
    gpu::{
        Binding, Bindings, Buffer, CommandRecorder, Depth, Gpu, Image, ImageShape, PipelineSpec, Result, Sampling, vk,
    },
    render::{camera::Camera, texture::filled_image},
    scenery::{BitmapSampler, FIELDS_BITMAP, Land, MappedMaterial, MaterialFeatures, Scenery, Shading, Wrap},
};
use bytemuck::Pod;
use std::rc::Rc;

pub struct GpuScenery {
    vertices: Buffer,
    indices: Buffer,
    /// There is one only if the land is baked.
    pub pager: Option<Pager>,
    /// A set for each bitmap, and then for each of the pager's pages.
    pub bitmaps: Vec<Bindings>,
    pub material_sets: Vec<Bindings>,
    pub materials: Vec<MappedMaterial>,
    images: Vec<Image>,
    _material_buffers: Vec<Buffer>,
}

fn sampling(sampler: BitmapSampler) -> Sampling {
    let wrap = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
        Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
        Wrap::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
    });
    Sampling::Custom { wrap, enlarging: if sampler.is_blocky { vk::Filter::NEAREST } else { vk::Filter::LINEAR } }
}

/// A buffer that begins with `items`, and has room for `spare` more.
fn mesh_buffer<T: Pod>(gpu: &Rc<Gpu>, items: &[T], spare: usize, usage: vk::BufferUsageFlags) -> Result<Buffer> {
    let mut buffer = Buffer::new(gpu, (items.len() + spare) * size_of::<T>(), usage)?;
    buffer.write(items);
    Ok(buffer)
}

impl GpuScenery {
    pub fn new(gpu: &Rc<Gpu>, scenery: &Scenery) -> Result<Self> {
        let shape = |size: [u32; 2]| ImageShape::new(vk::Format::R8G8B8A8_UNORM, size).with_mips();
        let images: Vec<Image> = scenery
            .bitmaps
            .iter()
            .map(|bitmap| filled_image(gpu, shape(bitmap.size), &bitmap.texels))
            .collect::<Result<_>>()?;
        let bitmap = |index: u16| {
            let index = usize::from(index);
            Binding::Texture(&images[index], sampling(scenery.bitmaps[index].sampler))
        };
        let materials = scenery.materials.iter().map(|material| material_set(gpu, material, bitmap));
        let (material_sets, material_buffers) = materials.collect::<Result<_>>()?;
        let geometry = &scenery.geometry;
        let spare = scenery.baked().map(|baked| PoolSizes::of(baked, geometry)).unwrap_or_default();
        let pager = scenery.baked().map(|baked| Pager::new(gpu, baked, geometry, images.len() as u16)).transpose()?;
        let page_sampling = sampling(BitmapSampler { wrap: [Wrap::Clamp; 2], is_blocky: false });
        let pages =
            pager.iter().flat_map(|pager| &pager.pages.images).map(|page| Binding::Texture(page, page_sampling));
        let bindings = (0..images.len() as u16).map(bitmap).chain(pages);
        Ok(Self {
            vertices: mesh_buffer(gpu, &geometry.vertices, spare.vertices, vk::BufferUsageFlags::VERTEX_BUFFER)?,
            indices: mesh_buffer(gpu, &geometry.indices, spare.indices, vk::BufferUsageFlags::INDEX_BUFFER)?,
            bitmaps: bindings.map(|binding| Bindings::new(gpu, &[binding])).collect::<Result<_>>()?,
            pager,
            material_sets,
            materials: scenery.materials.clone(),
            _material_buffers: material_buffers,
            images,
        })
    }

    /// Brings in the baked tiles that the cameras need, in which models may err by `error_px`. With `waits`, they are
    /// all there on return. Call it while the GPU is idle, and `upload_pages` before the next draw.
    pub fn page_in<'a>(&mut self, cameras: impl Iterator<Item = &'a Camera>, error_px: f32, waits: bool) -> Result<()> {
        let Some(pager) = &mut self.pager else { return Ok(()) };
        let views: heapless::Vec<PagedView, MAX_VIEWS> =
            cameras.map(|camera| pager.view(camera, error_px * camera.pixel_rad())).collect();
        let buffers = [&mut self.vertices, &mut self.indices];
        if waits {
            return pager.settle(&views, buffers);
        }
        pager.follow(&views, buffers);
        Ok(())
    }

    pub fn upload_pages(&mut self, recorder: &mut CommandRecorder) {
        self.pager.iter_mut().for_each(|pager| pager.pages.upload(recorder));
    }

    /// A set that terrain is drawn with, to make its pipelines by.
    pub fn terrain_set(&self, land: &Land) -> &Bindings {
        let page = self.pager.as_ref().filter(|_| land.has_ground_images()).map_or(0, |pager| pager.first_bitmap);
        self.set_of(land.tiles.first().map_or(Shading::Terrain { has_lakes: false, page }, |root| root.shading))
    }

    /// What every pipeline that draws the scenery has in common.
    pub fn pipeline_spec<'a>() -> PipelineSpec<'a> {
        PipelineSpec {
            vertex_attributes: &VERTEX_ATTRIBUTES,
            instance_attributes: &INSTANCE_ATTRIBUTES,
            depth: Depth::Write,
            cull_backs: true,
            ..Default::default()
        }
    }

    pub fn bind(&self, recorder: &mut CommandRecorder) {
        recorder.bind_mesh(&self.vertices, &self.indices);
    }

    /// The set that a shading's pipelines take as their second.
    pub fn set_of(&self, shading: Shading) -> &Bindings {
        let bitmap = match shading {
            Shading::Mapped(material) | Shading::MappedTranslucent(material) => {
                return &self.material_sets[usize::from(material)];
            }
            Shading::Plain | Shading::Paving => 0,
            Shading::Terrain { page: 0, .. } => FIELDS_BITMAP,
            Shading::Terrain { page, .. } => page,
            Shading::Textured(bitmap) | Shading::Cutout(bitmap) | Shading::Translucent(bitmap) => bitmap,
        };
        &self.bitmaps[usize::from(bitmap)]
    }

    pub fn image(&self, bitmap: u16) -> &Image {
        &self.images[usize::from(bitmap)]
    }

    /// The bitmap whose alpha cuts holes in a shading, and the threshold unless the vertices hold that.
    pub fn cutout_of(&self, shading: Shading) -> Option<(&Bindings, Option<f32>)> {
        match shading {
            Shading::Cutout(_) => Some((self.set_of(shading), None)),
            Shading::Mapped(material) => {
                let material = &self.materials[usize::from(material)];
                let bitmap = &self.bitmaps[usize::from(material.bitmaps[0])];
                material.features.has(MaterialFeatures::CUTOUT).then_some((bitmap, Some(material.cutoff)))
            }
            _ => None,
        }
    }
}
