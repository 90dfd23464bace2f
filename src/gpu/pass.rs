//! Render passes and their framebuffers.
//!
//! Every pass leaves its attachments ready to be sampled, and its pixel stages wait for the passes before it. Only a
//! pass whose vertex shaders sample images needs a barrier as well; `vertex_reads.rs` says why.

use super::{
    Gpu, Image, Result,
    image::{is_depth, sampled_layout, texel_bytes},
};
use ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Stage};
use glam::UVec2;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum LoadOp {
    /// Every pixel that matters will be drawn.
    Discard,
    /// A depth attachment is cleared to the first of the four values. Outside the pass's area, an attachment that is
    /// stored to be sampled keeps what it held.
    Clear([f32; 4]),
    Keep,
}

#[derive(Clone, Copy)]
pub struct Attachment {
    pub format: vk::Format,
    pub load: LoadOp,
    /// An attachment that is not stored never leaves a tiler's chip.
    pub store: bool,
    /// It is left ready to be copied or scanned out instead of sampled.
    pub presented: bool,
}

impl Attachment {
    pub fn stored(format: vk::Format, load: LoadOp) -> Self {
        Self { format, load, store: true, presented: false }
    }

    pub fn transient(format: vk::Format, load: LoadOp) -> Self {
        Self { store: false, ..Self::stored(format, load) }
    }

    fn traffic_bytes(&self) -> u64 {
        texel_bytes(self.format) as u64 * (u64::from(self.store) + u64::from(matches!(self.load, LoadOp::Keep)))
    }

    pub(super) fn describe(&self) -> vk::AttachmentDescription {
        let final_layout = if self.presented { vk::ImageLayout::GENERAL } else { sampled_layout(self.format) };
        let (load_op, keeps_rest) = match self.load {
            LoadOp::Discard => (vk::AttachmentLoadOp::DONT_CARE, false),
            LoadOp::Clear(_) => (vk::AttachmentLoadOp::CLEAR, self.store && !self.presented),
            LoadOp::Keep => (vk::AttachmentLoadOp::LOAD, true),
        };
        let initial_layout = if keeps_rest { final_layout } else { vk::ImageLayout::UNDEFINED };
        vk::AttachmentDescription::default()
            .format(self.format)
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(load_op)
            .store_op(if self.store { vk::AttachmentStoreOp::STORE } else { vk::AttachmentStoreOp::DONT_CARE })
            .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE)
            .stencil_store_op(vk::AttachmentStoreOp::DONT_CARE)
            .initial_layout(initial_layout)
            .final_layout(final_layout)
    }
}

/// Attachments by their index in the pass.
#[derive(Clone, Copy, Debug, Default)]
pub struct Subpass<'a> {
    pub colours: &'a [u32],
    pub inputs: &'a [u32],
    /// The depth is read-only if it is an input too.
    pub depth: Option<u32>,
}

/// It is shared with the pipelines that wait to be compiled for the pass.
pub(super) struct PassHandle {
    gpu: Rc<Gpu>,
    pub raw: vk::RenderPass,
}

pub struct RenderPass {
    pub(super) handle: Rc<PassHandle>,
    pub(super) clear_values: Vec<vk::ClearValue>,
    pub(super) colour_counts: Vec<usize>,
    pub samples: u32,
    /// The driver's tile. A pass whose area is not whole tiles must load what it would otherwise only clear.
    pub(super) granularity: UVec2,
    /// What the pass loads and stores.
    pub(super) bytes_per_pixel: u64,
    /// Passes that agree in this can use the same pipelines.
    pub(super) signature: String,
}

pub(super) const PIXEL_STAGES: Stage = Stage::from_raw(
    Stage::EARLY_FRAGMENT_TESTS.as_raw()
        | Stage::FRAGMENT_SHADER.as_raw()
        | Stage::LATE_FRAGMENT_TESTS.as_raw()
        | Stage::COLOR_ATTACHMENT_OUTPUT.as_raw(),
);

pub(super) fn dependency(from: u32, to: u32) -> vk::SubpassDependency {
    let writes = Access::COLOR_ATTACHMENT_WRITE | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    let reads = Access::COLOR_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::INPUT_ATTACHMENT_READ;
    let dependency = vk::SubpassDependency::default()
        .src_subpass(from)
        .dst_subpass(to)
        .src_stage_mask(PIXEL_STAGES)
        .dst_stage_mask(PIXEL_STAGES)
        .src_access_mask(writes)
        .dst_access_mask(writes | reads | Access::SHADER_READ);
    let within_pass = from != vk::SUBPASS_EXTERNAL && to != vk::SUBPASS_EXTERNAL;
    if within_pass { dependency.dependency_flags(vk::DependencyFlags::BY_REGION) } else { dependency }
}

impl RenderPass {
    pub fn new(gpu: &Rc<Gpu>, attachments: &[Attachment], subpasses: &[Subpass]) -> Result<Self> {
        use vk::ImageLayout as Layout;
        let refer = |attachment: u32, layout: Layout| vk::AttachmentReference { attachment, layout };
        let read = |index: u32| refer(index, sampled_layout(attachments[index as usize].format));
        let references: Vec<_> = subpasses
            .iter()
            .map(|subpass| {
                let colours: Vec<_> =
                    subpass.colours.iter().map(|&index| refer(index, Layout::COLOR_ATTACHMENT_OPTIMAL)).collect();
                let inputs: Vec<_> = subpass.inputs.iter().copied().map(read).collect();
                let depth = subpass.depth.map(|index| match subpass.inputs.contains(&index) {
                    true => read(index),
                    false => refer(index, Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL),
                });
                let uses = |index: &u32| {
                    subpass.colours.contains(index) || subpass.inputs.contains(index) || subpass.depth == Some(*index)
                };
                let preserved: Vec<u32> = (0..attachments.len() as u32).filter(|index| !uses(index)).collect();
                (colours, inputs, depth, preserved)
            })
            .collect();
        let descriptions: Vec<_> = references
            .iter()
            .map(|(colours, inputs, depth, preserved)| {
                let subpass = vk::SubpassDescription::default()
                    .color_attachments(colours)
                    .input_attachments(inputs)
                    .preserve_attachments(preserved);
                depth.as_ref().map_or(subpass, |depth| subpass.depth_stencil_attachment(depth))
            })
            .collect();
        let mut dependencies = Vec::new();
        for index in 0..subpasses.len() as u32 {
            dependencies.extend([dependency(vk::SUBPASS_EXTERNAL, index), dependency(index, vk::SUBPASS_EXTERNAL)]);
            dependencies.extend((0..index).map(|earlier| dependency(earlier, index)));
        }
        let described: Vec<_> = attachments.iter().map(Attachment::describe).collect();
        let info = vk::RenderPassCreateInfo::default()
            .attachments(&described)
            .subpasses(&descriptions)
            .dependencies(&dependencies);
        // SAFETY: `info` borrows only from this frame.
        let raw = unsafe { gpu.device.create_render_pass(&info, None) }?;
        Ok(Self::wrap(gpu, raw, attachments, subpasses, 1))
    }

    /// Takes ownership of `raw`, which was made from the other arguments.
    pub(super) fn wrap(
        gpu: &Rc<Gpu>,
        raw: vk::RenderPass,
        attachments: &[Attachment],
        subpasses: &[Subpass],
        samples: u32,
    ) -> Self {
        let clear_value = |attachment: &Attachment| match attachment.load {
            LoadOp::Clear([depth, ..]) if is_depth(attachment.format) => {
                vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil: 0 } }
            }
            LoadOp::Clear(float32) => vk::ClearValue { color: vk::ClearColorValue { float32 } },
            _ => vk::ClearValue::default(),
        };
        let last_cleared = attachments.iter().rposition(|attachment| matches!(attachment.load, LoadOp::Clear(_)));
        let cleared_count = last_cleared.map_or(0, |index| index + 1);
        let formats: Vec<_> = attachments.iter().map(|attachment| attachment.format).collect();
        // SAFETY: the pass is alive.
        let tile = unsafe { gpu.device.get_render_area_granularity(raw) };
        Self {
            handle: Rc::new(PassHandle { gpu: Rc::clone(gpu), raw }),
            samples,
            granularity: UVec2::new(tile.width, tile.height).max(UVec2::ONE),
            clear_values: attachments[..cleared_count].iter().map(clear_value).collect(),
            bytes_per_pixel: attachments.iter().map(Attachment::traffic_bytes).sum(),
            signature: format!("{formats:?} {subpasses:?} {samples}"),
            colour_counts: subpasses.iter().map(|subpass| subpass.colours.len()).collect(),
        }
    }

    /// A pass of one subpass that draws into one colour attachment.
    pub fn single(gpu: &Rc<Gpu>, attachment: Attachment) -> Result<Self> {
        Self::new(gpu, &[attachment], &[Subpass { colours: &[0], ..Default::default() }])
    }

    /// The images must outlive the framebuffer's last use.
    pub fn framebuffer(&self, images: &[&Image]) -> Result<Framebuffer> {
        let gpu = &self.handle.gpu;
        let views: Vec<_> = images.iter().map(|image| image.view).collect();
        let size @ [width, height] = images[0].shape.size;
        let info = vk::FramebufferCreateInfo::default()
            .render_pass(self.handle.raw)
            .attachments(&views)
            .width(width)
            .height(height)
            .layers(1);
        // SAFETY: the views are alive.
        let raw = unsafe { gpu.device.create_framebuffer(&info, None) }?;
        gpu.note_framebuffer(self, raw);
        Ok(Framebuffer { gpu: Rc::clone(gpu), raw, size })
    }
}

pub struct Framebuffer {
    gpu: Rc<Gpu>,
    pub(super) raw: vk::Framebuffer,
    pub size: [u32; 2],
}

impl Drop for PassHandle {
    fn drop(&mut self) {
        self.gpu.forget_for_warm_up(self.raw);
        // SAFETY: the GPU is idle between frames.
        unsafe { self.gpu.device.destroy_render_pass(self.raw, None) };
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        self.gpu.forget_for_warm_up(self.raw);
        // SAFETY: the GPU is idle between frames.
        unsafe { self.gpu.device.destroy_framebuffer(self.raw, None) };
    }
}
