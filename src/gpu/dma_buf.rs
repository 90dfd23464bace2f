//! Makes a display's buffer into an image that can be drawn into.

use super::{Gpu, GpuError, Image, ImageShape, Result, device::Memory};
use ash::{khr::external_memory_fd, vk};
use std::{
    os::fd::{AsRawFd, IntoRawFd, OwnedFd},
    rc::Rc,
};

const DMA_BUF: vk::ExternalMemoryHandleTypeFlags = vk::ExternalMemoryHandleTypeFlags::DMA_BUF_EXT;
const LINEAR_MODIFIER: u64 = 0;

impl Image {
    /// `dma_buf` holds linear rows, `pitch_bytes` apart.
    pub fn import(
        gpu: &Rc<Gpu>,
        shape: ImageShape,
        usage: vk::ImageUsageFlags,
        dma_buf: OwnedFd,
        pitch_bytes: u32,
    ) -> Result<Self> {
        check_import(gpu, shape, usage)?;
        let planes = [vk::SubresourceLayout::default().row_pitch(pitch_bytes.into())];
        let mut layout = vk::ImageDrmFormatModifierExplicitCreateInfoEXT::default()
            .drm_format_modifier(LINEAR_MODIFIER)
            .plane_layouts(&planes);
        let mut external = vk::ExternalMemoryImageCreateInfo::default().handle_types(DMA_BUF);
        let info = shape
            .create_info(usage)
            .tiling(vk::ImageTiling::DRM_FORMAT_MODIFIER_EXT)
            .push_next(&mut layout)
            .push_next(&mut external);
        Self::create(gpu, shape, &info, |image, requirements| {
            // Some drivers would draw past the end of a buffer that is smaller than they expect.
            let size_bytes = rustix::fs::seek(&dma_buf, rustix::fs::SeekFrom::End(0)).unwrap_or(0);
            if size_bytes < requirements.size {
                return Err(GpuError::Unsupported("the display's buffer is smaller than the GPU needs".into()));
            }
            let mut properties = vk::MemoryFdPropertiesKHR::default();
            let calls = external_memory_fd::Device::new(&gpu.instance.raw, &gpu.device);
            // SAFETY: the extension is enabled and the descriptor is open.
            unsafe { calls.get_memory_fd_properties(DMA_BUF, dma_buf.as_raw_fd(), &mut properties) }?;
            let types = properties.memory_type_bits & requirements.memory_type_bits;
            if types == 0 {
                return Err(GpuError::Unsupported("the GPU cannot reach the display's memory".into()));
            }
            let mut import = vk::ImportMemoryFdInfoKHR::default().handle_type(DMA_BUF).fd(dma_buf.as_raw_fd());
            let mut dedicated = vk::MemoryDedicatedAllocateInfo::default().image(image);
            let info = vk::MemoryAllocateInfo::default()
                .allocation_size(requirements.size)
                .memory_type_index(types.trailing_zeros())
                .push_next(&mut import)
                .push_next(&mut dedicated);
            // SAFETY: on success Vulkan owns the descriptor, and ours is given up below.
            let memory = unsafe { gpu.device.allocate_memory(&info, None) }?;
            let _ = dma_buf.into_raw_fd();
            Ok(Memory::Imported(memory))
        })
    }
}

fn check_import(gpu: &Gpu, shape: ImageShape, usage: vk::ImageUsageFlags) -> Result<()> {
    if !gpu.adapter.imports_dma_buf {
        return Err(GpuError::Unsupported("the Vulkan driver lacks dma-buf import with format modifiers".into()));
    }
    let mut modifier = vk::PhysicalDeviceImageDrmFormatModifierInfoEXT::default().drm_format_modifier(LINEAR_MODIFIER);
    let mut external = vk::PhysicalDeviceExternalImageFormatInfo::default().handle_type(DMA_BUF);
    let query = vk::PhysicalDeviceImageFormatInfo2::default()
        .format(shape.format)
        .ty(vk::ImageType::TYPE_2D)
        .tiling(vk::ImageTiling::DRM_FORMAT_MODIFIER_EXT)
        .usage(usage)
        .push_next(&mut modifier)
        .push_next(&mut external);
    let mut offer = vk::ExternalImageFormatProperties::default();
    let mut answer = vk::ImageFormatProperties2::default().push_next(&mut offer);
    // SAFETY: a query of extensions that the adapter has.
    let known =
        unsafe { gpu.instance.raw.get_physical_device_image_format_properties2(gpu.adapter.raw, &query, &mut answer) };
    let features = offer.external_memory_properties.external_memory_features;
    if known.is_ok() && features.contains(vk::ExternalMemoryFeatureFlags::IMPORTABLE) {
        Ok(())
    } else {
        Err(GpuError::Unsupported("the Vulkan driver cannot draw into a linear dma-buf".into()))
    }
}
