//! The logical device, its queue and its memory.

use super::{
    Adapter, GpuError, Instance, Result,
    alias_pool::{AliasPool, MemoryClass},
    census::Census,
    instance::{DEPTH_RESOLVE_EXTENSIONS, DMA_BUF_EXTENSIONS},
    pipeline::CompiledPipeline,
    pipeline_compiler::PendingPipeline,
    warm_up::WarmUpList,
};
use crate::{
    device_access::{gpu_nodes, why_barred},
    drill::Drill,
};
use ash::vk;
use gpu_allocator::{
    AllocationSizes, MemoryLocation,
    vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc},
};
use std::{
    cell::RefCell,
    collections::HashMap,
    rc::{Rc, Weak},
};

/// The allocator's default of 256 MiB is too much for a small board.
const MEMORY_BLOCK_BYTES: u64 = 16 << 20;

/// Not `Send`: one thread does all the Vulkan work but compiling, which is the external synchronisation that Vulkan asks for.
pub struct Gpu {
    pub(super) device: ash::Device,
    pub(super) queue: vk::Queue,
    pub(super) pipeline_cache: vk::PipelineCache,
    /// Keyed by all that went into them, so that each is compiled once however many passes use it.
    pub(super) compiled: RefCell<HashMap<String, Weak<CompiledPipeline>>>,
    /// The key says whether mip levels are blended.
    pub(super) samplers: RefCell<HashMap<(super::Sampling, bool), vk::Sampler>>,
    pub(super) census: RefCell<Option<Census>>,
    pub(super) alias_pool: RefCell<Option<AliasPool>>,
    pub(super) pending_pipelines: RefCell<Option<Vec<PendingPipeline>>>,
    pub(super) warm_up_list: RefCell<Option<WarmUpList>>,
    allocator: RefCell<Option<Allocator>>,
    pub adapter: Adapter,
    pub(super) instance: Instance,
}

fn no_such_gpu(wanted: &str, adapters: &[Adapter]) -> GpuError {
    let names: Vec<&str> = adapters.iter().map(|adapter| adapter.name.as_str()).collect();
    let barred = gpu_nodes().iter().find_map(|node| why_barred(node)).map(|barred| format!(" Note that {barred}."));
    GpuError::Unsupported(format!(
        "no GPU has {wanted:?} in its name. Set `display.gpu` to a part of one of: {}.{}",
        names.join("; "),
        barred.unwrap_or_default()
    ))
}

fn create_device(instance: &Instance, adapter: &Adapter, presents: bool) -> Result<ash::Device> {
    // SAFETY: the adapter came from this instance.
    if unsafe { instance.raw.get_physical_device_features(adapter.raw) }.large_points == vk::FALSE {
        return Err(GpuError::Unsupported(
            "its driver lacks the feature largePoints, which lights are drawn with".into(),
        ));
    }
    let queues =
        [vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family).queue_priorities(&[1.0])];
    let optional = [
        (adapter.imports_dma_buf, &DMA_BUF_EXTENSIONS[..]),
        (adapter.can_multisample, &DEPTH_RESOLVE_EXTENSIONS),
        (adapter.exports_fences, &[vk::KHR_EXTERNAL_SEMAPHORE_FD_NAME]),
        (adapter.reports_statistics, &[vk::KHR_PIPELINE_EXECUTABLE_PROPERTIES_NAME]),
        (adapter.has_swapchain && presents, &[vk::KHR_SWAPCHAIN_NAME]),
    ];
    let extensions: Vec<_> =
        optional.iter().filter(|(is_on, _)| *is_on).flat_map(|(_, names)| *names).map(|name| name.as_ptr()).collect();
    let features =
        vk::PhysicalDeviceFeatures::default().large_points(true).occlusion_query_precise(Drill::Census.is_on());
    let info = vk::DeviceCreateInfo::default()
        .enabled_features(&features)
        .queue_create_infos(&queues)
        .enabled_extension_names(&extensions);
    let mut statistics =
        vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
    let info = if adapter.reports_statistics { info.push_next(&mut statistics) } else { info };
    // SAFETY: the adapter came from this instance, and has this queue family and these extensions.
    Ok(unsafe { instance.raw.create_device(adapter.raw, &info, None) }?)
}

impl Gpu {
    /// Opens the best GPU that can be opened, or the best whose name contains `wanted`.
    pub fn open(wanted: Option<&str>) -> Result<Rc<Self>> {
        Self::open_for(wanted, false)
    }

    /// With `presents`, it can make a `Swapchain`.
    pub fn open_for(wanted: Option<&str>, presents: bool) -> Result<Rc<Self>> {
        let instance = Instance::with_surfaces(presents)?;
        let adapters = instance.adapters()?;
        let wanted = wanted.unwrap_or_default().to_lowercase();
        let mut refusal = None;
        for adapter in adapters.iter().filter(|adapter| adapter.name.to_lowercase().contains(&wanted)) {
            match create_device(&instance, adapter, presents) {
                Ok(device) => return Self::new(instance, adapter.clone(), device),
                Err(error) => {
                    log::warn!("{} cannot be opened: {error}", adapter.name);
                    refusal = Some(error);
                }
            }
        }
        Err(refusal.unwrap_or_else(|| no_such_gpu(&wanted, &adapters)))
    }

    fn new(instance: Instance, adapter: Adapter, device: ash::Device) -> Result<Rc<Self>> {
        // SAFETY: the device was made with one queue of this family.
        let queue = unsafe { device.get_device_queue(adapter.queue_family, 0) };
        let mut gpu = Self {
            device,
            queue,
            pipeline_cache: Default::default(),
            compiled: Default::default(),
            samplers: Default::default(),
            census: Default::default(),
            alias_pool: Default::default(),
            pending_pipelines: Default::default(),
            warm_up_list: Default::default(),
            allocator: RefCell::new(None),
            adapter,
            instance,
        };
        gpu.pipeline_cache = gpu.load_pipeline_cache()?;
        gpu.census.replace(Drill::Census.is_on().then(|| Census::new(&gpu.device)).transpose()?);
        gpu.allocator.replace(Some(Allocator::new(&AllocatorCreateDesc {
            instance: gpu.instance.raw.clone(),
            device: gpu.device.clone(),
            physical_device: gpu.adapter.raw,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(MEMORY_BLOCK_BYTES, MEMORY_BLOCK_BYTES),
        })?));
        Ok(Rc::new(gpu))
    }

    /// The memory that is set aside for images and buffers. The display's buffers are not counted.
    pub fn memory_bytes(&self) -> u64 {
        self.allocator.borrow().as_ref().map_or(0, Allocator::capacity)
    }

    pub(super) fn allocate(
        &self,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Memory> {
        let class = MemoryClass { type_bits: requirements.memory_type_bits, location, is_linear: linear };
        let mut alias_pool = self.alias_pool.borrow_mut();
        if let Some(block) = alias_pool.as_mut().and_then(|alias_pool| alias_pool.reuse(class, requirements)) {
            return Ok(Memory::Pooled(block));
        }
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let request = AllocationCreateDesc { name: "", requirements, location, linear, allocation_scheme };
        let mut allocator = self.allocator.borrow_mut();
        let block = Rc::new(allocator.as_mut().ok_or(vk::Result::ERROR_INITIALIZATION_FAILED)?.allocate(&request)?);
        alias_pool.iter_mut().for_each(|alias_pool| alias_pool.add(class, &block));
        Ok(Memory::Pooled(block))
    }

    pub(super) fn free(&self, memory: Memory) {
        match memory {
            Memory::None => {}
            Memory::Pooled(block) => {
                if let (Some(allocation), Some(pool)) = (Rc::into_inner(block), self.allocator.borrow_mut().as_mut()) {
                    let _ = pool.free(allocation);
                }
            }
            // SAFETY: the one object bound to it has been destroyed.
            Memory::DmaBuf(memory) => unsafe { self.device.free_memory(memory, None) },
        }
    }
}

#[derive(Default)]
pub(super) enum Memory {
    #[default]
    None,
    /// Objects of different alias sets may share it.
    Pooled(Rc<Allocation>),
    /// A dma-buf, which the display controller reads too.
    DmaBuf(vk::DeviceMemory),
}

impl Memory {
    pub fn handle_and_offset(&self) -> (vk::DeviceMemory, u64) {
        match self {
            Self::None => (vk::DeviceMemory::null(), 0),
            // SAFETY: the handle is only used to bind at this offset.
            Self::Pooled(allocation) => (unsafe { allocation.memory() }, allocation.offset()),
            Self::DmaBuf(memory) => (*memory, 0),
        }
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        self.allocator.take();
        // SAFETY: every object holds the `Rc`, so all are gone.
        unsafe {
            self.census.take().iter().for_each(|census| self.device.destroy_query_pool(census.pool, None));
            self.samplers.take().into_values().for_each(|sampler| self.device.destroy_sampler(sampler, None));
            self.device.destroy_pipeline_cache(self.pipeline_cache, None);
            self.device.destroy_device(None);
        }
    }
}
