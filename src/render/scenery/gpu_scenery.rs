//! The scenery's triangles and bitmaps on the GPU.

use super::draw_list::{INSTANCE_ATTRIBUTES, VERTEX_ATTRIBUTES};
use crate::{
    gpu::{
        Binding, Bindings, Buffer, CommandRecorder, Depth, Gpu, Image, ImageShape, PipelineSpec, Result, Sampling, vk,
    },
    render::texture::filled_image,
    scenery::{Scenery, Shading},
};
use std::rc::Rc;

pub struct GpuScenery {
    vertices: Buffer,
    indices: Buffer,
    /// A set for each bitmap.
    pub bitmaps: Vec<Bindings>,
    images: Vec<Image>,
}

impl GpuScenery {
    pub fn new(gpu: &Rc<Gpu>, scenery: &Scenery) -> Result<Self> {
        let shape = |size: [u32; 2]| ImageShape::new(vk::Format::R8G8B8A8_UNORM, size).with_mips();
        let images: Vec<Image> = scenery
            .bitmaps
            .iter()
            .map(|bitmap| filled_image(gpu, shape(bitmap.size), &bitmap.texels))
            .collect::<Result<_>>()?;
        Ok(Self {
            vertices: Buffer::with_contents(gpu, &scenery.geometry.vertices, vk::BufferUsageFlags::VERTEX_BUFFER)?,
            indices: Buffer::with_contents(gpu, &scenery.geometry.indices, vk::BufferUsageFlags::INDEX_BUFFER)?,
            bitmaps: images
                .iter()
                .map(|image| Bindings::new(gpu, &[Binding::Texture(image, Sampling::Tiled)]))
                .collect::<Result<_>>()?,
            images,
        })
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

    pub fn bitmap_of(&self, shading: Shading) -> &Bindings {
        &self.bitmaps[bitmap_index(shading)]
    }

    pub fn image_of(&self, shading: Shading) -> &Image {
        &self.images[bitmap_index(shading)]
    }
}

fn bitmap_index(shading: Shading) -> usize {
    match shading {
        Shading::Plain | Shading::Paving => 0,
        Shading::Textured(bitmap)
        | Shading::Cutout(bitmap)
        | Shading::Terrain(bitmap)
        | Shading::ImagedTerrain(bitmap)
        | Shading::Translucent(bitmap) => bitmap.into(),
    }
}
