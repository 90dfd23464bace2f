//! Images, with their views.

use super::{Gpu, Result, device::Memory};
use ash::vk;
use gpu_allocator::MemoryLocation;
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
pub struct ImageShape {
    pub format: vk::Format,
    pub size: [u32; 2],
    /// More than one makes it an array.
    pub layers: u32,
    pub mip_levels: u32,
    pub samples: u32,
    /// It is one-dimensional, so that a sample reads two texels and not four.
    pub is_line: bool,
}

impl ImageShape {
    pub fn new(format: vk::Format, size: [u32; 2]) -> Self {
        Self { format, size, layers: 1, mip_levels: 1, samples: 1, is_line: false }
    }

    pub fn with_mips(self) -> Self {
        Self { mip_levels: self.size[0].max(self.size[1]).ilog2() + 1, ..self }
    }

    pub fn with_layers(self, layers: u32) -> Self {
        Self { layers, ..self }
    }

    pub(super) fn extent(&self, mip_level: u32) -> vk::Extent3D {
        let [width, height] = self.size.map(|side| (side >> mip_level).max(1));
        vk::Extent3D { width, height, depth: 1 }
    }

    pub fn level_bytes(&self, mip_level: u32) -> usize {
        let extent = self.extent(mip_level);
        texel_bytes(self.format) * extent.width as usize * extent.height as usize
    }

    /// The size when it is packed level by level, finest first, each with all its layers.
    pub fn packed_bytes(&self) -> usize {
        self.layers as usize * (0..self.mip_levels).map(|level| self.level_bytes(level)).sum::<usize>()
    }

    pub(super) fn whole(&self) -> vk::ImageSubresourceRange {
        let aspect = if is_depth(self.format) { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
        vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(self.mip_levels).layer_count(self.layers)
    }

    pub(super) fn create_info(&self, usage: vk::ImageUsageFlags) -> vk::ImageCreateInfo<'static> {
        vk::ImageCreateInfo::default()
            .image_type(if self.is_line { vk::ImageType::TYPE_1D } else { vk::ImageType::TYPE_2D })
            .format(self.format)
            .extent(self.extent(0))
            .mip_levels(self.mip_levels)
            .array_layers(self.layers)
            .samples(vk::SampleCountFlags::from_raw(self.samples))
            .usage(usage)
    }
}

pub(super) fn texel_bytes(format: vk::Format) -> usize {
    match format {
        vk::Format::R8_UNORM => 1,
        vk::Format::D16_UNORM => 2,
        vk::Format::R16G16B16A16_SFLOAT | vk::Format::R32G32_SFLOAT => 8,
        _ => 4,
    }
}

pub(super) fn is_depth(format: vk::Format) -> bool {
    matches!(format, vk::Format::D32_SFLOAT | vk::Format::D16_UNORM)
}

/// The layout in which an image waits between passes, ready to be sampled.
pub(super) fn sampled_layout(format: vk::Format) -> vk::ImageLayout {
    if is_depth(format) {
        vk::ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL
    } else {
        vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL
    }
}

pub struct Image {
    gpu: Rc<Gpu>,
    pub(super) raw: vk::Image,
    pub(super) view: vk::ImageView,
    pub(super) memory: Memory,
    pub shape: ImageShape,
}

impl Image {
    pub fn new(gpu: &Rc<Gpu>, shape: ImageShape, usage: vk::ImageUsageFlags) -> Result<Self> {
        let is_cleared =
            gpu.alias_pool.borrow().is_some() && !usage.contains(vk::ImageUsageFlags::TRANSIENT_ATTACHMENT);
        let usage = if is_cleared { usage | vk::ImageUsageFlags::TRANSFER_DST } else { usage };
        let image = Self::create(gpu, shape, &shape.create_info(usage), |_, requirements| {
            gpu.allocate(requirements, MemoryLocation::GpuOnly, false)
        })?;
        // No set binds a multisampled image, and each pass begins it anew, so it needs no resetting.
        if let Some(alias_pool) = gpu.alias_pool.borrow_mut().as_mut().filter(|_| shape.samples == 1) {
            alias_pool.current.images.push((image.raw, shape, usage));
        }
        Ok(image)
    }

    pub(super) fn create(
        gpu: &Rc<Gpu>,
        shape: ImageShape,
        info: &vk::ImageCreateInfo,
        find_memory: impl FnOnce(vk::Image, vk::MemoryRequirements) -> Result<Memory>,
    ) -> Result<Self> {
        let view_type = match shape {
            ImageShape { is_line: true, .. } => vk::ImageViewType::TYPE_1D,
            ImageShape { layers: 1, .. } => vk::ImageViewType::TYPE_2D,
            _ => vk::ImageViewType::TYPE_2D_ARRAY,
        };
        let view = vk::ImageViewCreateInfo::default()
            .view_type(view_type)
            .format(shape.format)
            .subresource_range(shape.whole());
        // SAFETY: the memory is found for this image's own requirements, and bound before the view is made.
        unsafe {
            let raw = gpu.device.create_image(info, None)?;
            let mut image = Self { gpu: Rc::clone(gpu), raw, view: vk::ImageView::null(), memory: Memory::None, shape };
            image.memory = find_memory(raw, gpu.device.get_image_memory_requirements(raw))?;
            let (memory, offset) = image.memory.handle_and_offset();
            gpu.device.bind_image_memory(raw, memory, offset)?;
            image.view = gpu.device.create_image_view(&view.image(raw), None)?;
            Ok(image)
        }
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        // SAFETY: the GPU is idle between frames.
        unsafe {
            self.gpu.device.destroy_image_view(self.view, None);
            self.gpu.device.destroy_image(self.raw, None);
        }
        self.gpu.free(std::mem::take(&mut self.memory));
    }
}
