//! A thin layer over ash and gpu-allocator. It keeps to Vulkan 1.1 and one queue, which every target has.
//!
//! Each object frees itself. Whoever submits commands waits for them before doing anything else on the GPU, so nothing is
//! ever freed, or written by the CPU, while the GPU uses it. That is the standing reason why the calls
//! in this folder are sound; that their parameters are valid is checked by the validation layer in every test.
#![allow(unsafe_code)]

mod alias_pool;
mod area;
mod bindings;
mod block;
#[cfg(test)]
pub mod block_tests;
mod buffer;
pub mod capabilities;
mod census;
mod commands;
mod device;
mod dma_buf;
mod early_raster;
mod image;
mod instance;
mod multisample;
mod pass;
mod pipeline;
mod pipeline_cache;
mod pipeline_compiler;
mod recorder;
mod sampler;
mod spirv;
mod statistics;
mod swapchain;
mod timer;
mod transfer;
mod vertex_reads;
mod warm_up;

pub use alias_pool::{AliasPool, AliasSet};
pub use area::Area;
pub use ash::vk;
pub use bindings::{Binding, Bindings};
pub use block::ShaderBlock;
pub(crate) use block::shader_block;
pub use buffer::Buffer;
pub use commands::CommandBuffer;
pub use device::Gpu;
pub use dma_buf::{DmaBuf, LINEAR_MODIFIER};
pub use image::{Image, ImageShape};
pub use instance::{Adapter, Instance, validation_errors};
pub use multisample::SAMPLES;
pub use pass::{Attachment, Framebuffer, LoadOp, RenderPass, Subpass};
pub use pipeline::{Blend, Depth, Pipeline, PipelineSpec, Shader};
pub use recorder::CommandRecorder;
pub use sampler::Sampling;
pub use swapchain::Swapchain;
pub use timer::{GpuTimer, MAX_LABELS};
pub use vertex_reads::VertexReads;

pub type Result<T> = std::result::Result<T, GpuError>;

#[derive(Debug, thiserror::Error)]
pub enum GpuError {
    #[error(
        "no Vulkan driver works here ({0}). Install the GPU's driver or, on Debian and Ubuntu, \
         the packages libvulkan1 and mesa-vulkan-drivers, which can also draw without a GPU."
    )]
    NoDriver(String),
    #[error("{0}")]
    Unsupported(String),
    #[error("a Vulkan call failed: {0:?}")]
    Call(#[from] vk::Result),
    #[error("GPU memory ran out ({0}). Lower `display.width`, `display.height` or `budget.quality`.")]
    Memory(#[from] gpu_allocator::AllocationError),
}
