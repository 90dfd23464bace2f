//! The scenery's triangles, bitmaps and materials on the GPU.

use super::{
    draw_list::{INSTANCE_ATTRIBUTES, VERTEX_ATTRIBUTES},
    gpu_material::material_set,
};
use crate::{
    gpu::{
        Binding, Bindings, Buffer, CommandRecorder, Depth, Gpu, Image, ImageShape, PipelineSpec, Result, Sampling, vk,
    },
    render::texture::filled_image,
    scenery::{BitmapSampler, FIELDS_BITMAP, MappedMaterial, MaterialFeatures, Scenery, Shading, Wrap},
};
use std::rc::Rc;

pub struct GpuScenery {
    vertices: Buffer,
    indices: Buffer,
    /// A set for each bitmap.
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
        Ok(Self {
            vertices: Buffer::with_contents(gpu, &scenery.geometry.vertices, vk::BufferUsageFlags::VERTEX_BUFFER)?,
            indices: Buffer::with_contents(gpu, &scenery.geometry.indices, vk::BufferUsageFlags::INDEX_BUFFER)?,
            bitmaps: (0..images.len() as u16)
                .map(|index| Bindings::new(gpu, &[bitmap(index)]))
                .collect::<Result<_>>()?,
            material_sets,
            materials: scenery.materials.clone(),
            _material_buffers: material_buffers,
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
