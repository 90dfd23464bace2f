//! A descriptor set, written once, with its layout.

use super::{Buffer, Gpu, Image, Result, Sampling, image::sampled_layout};
use ash::vk;
use std::rc::Rc;

/// A binding's number is its place in the list. What it refers to must outlive the set's last use.
#[derive(Clone, Copy)]
pub enum Binding<'a> {
    Uniform(&'a Buffer),
    Texture(&'a Image, Sampling),
    Input(&'a Image),
}

impl Binding<'_> {
    fn kind(&self) -> vk::DescriptorType {
        match self {
            Self::Uniform(_) => vk::DescriptorType::UNIFORM_BUFFER,
            Self::Texture(..) => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
            Self::Input(_) => vk::DescriptorType::INPUT_ATTACHMENT,
        }
    }

    fn stages(&self) -> vk::ShaderStageFlags {
        match self {
            Self::Input(_) => vk::ShaderStageFlags::FRAGMENT,
            _ => vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT,
        }
    }
}

pub struct Bindings {
    gpu: Rc<Gpu>,
    pub(super) layout: vk::DescriptorSetLayout,
    pub(super) set: vk::DescriptorSet,
    pool: vk::DescriptorPool,
    /// Sets that agree in these can use the same pipelines.
    pub(super) kinds: Vec<vk::DescriptorType>,
}

impl Bindings {
    pub fn new(gpu: &Rc<Gpu>, list: &[Binding]) -> Result<Self> {
        let slot = |(number, binding): (usize, &Binding)| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(number as u32)
                .descriptor_type(binding.kind())
                .descriptor_count(1)
                .stage_flags(binding.stages())
        };
        let slots: Vec<_> = list.iter().enumerate().map(slot).collect();
        let sizes: Vec<_> =
            list.iter().map(|binding| vk::DescriptorPoolSize { ty: binding.kind(), descriptor_count: 1 }).collect();
        let mut bindings = Self {
            gpu: Rc::clone(gpu),
            layout: vk::DescriptorSetLayout::null(),
            set: vk::DescriptorSet::null(),
            pool: vk::DescriptorPool::null(),
            kinds: list.iter().map(Binding::kind).collect(),
        };
        let device = &gpu.device;
        // SAFETY: the pool is sized for exactly this one set.
        unsafe {
            bindings.layout = device
                .create_descriptor_set_layout(&vk::DescriptorSetLayoutCreateInfo::default().bindings(&slots), None)?;
            bindings.pool = device.create_descriptor_pool(
                &vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes),
                None,
            )?;
            let layouts = [bindings.layout];
            let request = vk::DescriptorSetAllocateInfo::default().descriptor_pool(bindings.pool).set_layouts(&layouts);
            bindings.set = device.allocate_descriptor_sets(&request)?[0];
        }
        for (number, binding) in list.iter().enumerate() {
            bindings.write(number as u32, binding)?;
        }
        Ok(bindings)
    }

    fn write(&self, number: u32, binding: &Binding) -> Result<()> {
        let of_image = |image: &Image, sampler: vk::Sampler| {
            [vk::DescriptorImageInfo {
                sampler,
                image_view: image.view,
                image_layout: sampled_layout(image.shape.format),
            }]
        };
        let write =
            vk::WriteDescriptorSet::default().dst_set(self.set).dst_binding(number).descriptor_type(binding.kind());
        let buffers;
        let images;
        let write = match *binding {
            Binding::Uniform(buffer) => {
                buffers = [vk::DescriptorBufferInfo::default().buffer(buffer.raw).range(vk::WHOLE_SIZE)];
                write.buffer_info(&buffers)
            }
            Binding::Texture(image, sampling) => {
                images = of_image(image, self.gpu.sampler(sampling, image.shape.mip_levels)?);
                write.image_info(&images)
            }
            Binding::Input(image) => {
                images = of_image(image, vk::Sampler::null());
                write.image_info(&images)
            }
        };
        // SAFETY: the set has not been used yet.
        unsafe { self.gpu.device.update_descriptor_sets(&[write], &[]) };
        Ok(())
    }
}

impl Drop for Bindings {
    fn drop(&mut self) {
        self.gpu.forget_for_warm_up(self.set);
        let device = &self.gpu.device;
        // SAFETY: the GPU is idle between frames.
        unsafe {
            device.destroy_descriptor_pool(self.pool, None);
            device.destroy_descriptor_set_layout(self.layout, None);
        }
    }
}
