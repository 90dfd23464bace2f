//! Makes a software driver compile every pipeline at start-up.
//!
//! A GPU's driver compiles a pipeline when it is created. A software driver waits for the first draw, since the code
//! depends on the bound images too, and that would hold some later frame for seconds. So each pipeline is noted as it
//! is created, and then given one triangle that covers nothing.

use super::{
    AliasSet, Buffer, CommandBuffer, CommandRecorder, Gpu, PipelineSpec, RenderPass, Result, VertexReads,
    pipeline::{CompiledPipeline, PUSH_CONSTANT_BYTES, PUSH_STAGES},
};
use crate::drill::Drill;
use ash::vk::{self, Handle};
use std::rc::Rc;

/// Enough for three vertices of any pipeline.
const VERTEX_BYTES: usize = 1024;

struct FirstDraw {
    pipeline: Rc<CompiledPipeline>,
    pass: vk::RenderPass,
    subpass: u32,
    sets: Vec<vk::DescriptorSet>,
}

struct Target {
    pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
    clear_values: Vec<vk::ClearValue>,
    subpasses: u32,
}

#[derive(Default)]
pub(super) struct WarmUpList {
    draws: Vec<FirstDraw>,
    targets: Vec<Target>,
}

impl Gpu {
    /// Notes the pipelines that `create` makes, if the driver needs `warm_up`.
    pub fn noting_pipelines<T>(&self, create: impl FnOnce() -> Result<T>) -> Result<T> {
        let is_needed = self.adapter.is_software() && !Drill::LateCompile.is_on();
        self.warm_up_list.replace(is_needed.then(WarmUpList::default));
        // The list holds pipelines, which hold the GPU, so it must not be left behind.
        create().inspect_err(|_| drop(self.warm_up_list.take()))
    }

    pub(super) fn note_pipeline(&self, pipeline: &Rc<CompiledPipeline>, pass: &RenderPass, spec: &PipelineSpec) {
        let mut list = self.warm_up_list.borrow_mut();
        let Some(list) = list.as_mut() else { return };
        let mut sets: Vec<_> = spec.sets.iter().map(|bindings| bindings.set).collect();
        let mut note = |sets: &[vk::DescriptorSet]| {
            let pipeline = Rc::clone(pipeline);
            list.draws.push(FirstDraw { pipeline, pass: pass.handle.raw, subpass: spec.subpass, sets: sets.to_vec() });
        };
        note(&sets);
        let (number, substitutes) = spec.substitutes;
        for substitute in substitutes {
            sets[number] = substitute.set;
            note(&sets);
        }
    }

    pub(super) fn note_framebuffer(&self, pass: &RenderPass, framebuffer: vk::Framebuffer) {
        if let Some(list) = self.warm_up_list.borrow_mut().as_mut() {
            let subpasses = pass.colour_counts.len() as u32;
            list.targets.push(Target {
                pass: pass.handle.raw,
                framebuffer,
                clear_values: pass.clear_values.clone(),
                subpasses,
            });
        }
    }

    /// Leaves out whatever needs a pass, a framebuffer or a set that is being freed.
    pub(super) fn forget_for_warm_up(&self, handle: impl Handle) {
        let raw = handle.as_raw();
        if let Some(list) = self.warm_up_list.borrow_mut().as_mut() {
            list.draws.retain(|draw| draw.pass.as_raw() != raw && draw.sets.iter().all(|set| set.as_raw() != raw));
            list.targets.retain(|target| target.pass.as_raw() != raw && target.framebuffer.as_raw() != raw);
        }
    }

    /// Draws with each pipeline that was noted. It spoils the contents of every attachment.
    pub fn warm_up<'a>(self: &Rc<Self>, alias_sets: impl Iterator<Item = &'a AliasSet>) -> Result<()> {
        let Some(list) = self.warm_up_list.take() else { return Ok(()) };
        let zeros = Buffer::with_contents(self, &[0_u8; VERTEX_BYTES], vk::BufferUsageFlags::VERTEX_BUFFER)?;
        CommandBuffer::run_once(self, |recorder| {
            for &(image, shape, _) in alias_sets.flat_map(|set| &set.images) {
                recorder.reset(image, shape, false);
            }
            recorder.bind_vertices(&zeros);
            recorder.bind_instances(&zeros);
            for draws in list.draws.chunk_by(|one, next| one.pass == next.pass) {
                if let Some(target) = list.targets.iter().find(|target| target.pass == draws[0].pass) {
                    recorder.draw_nothing(target, draws);
                }
            }
        })
    }
}

impl CommandRecorder<'_> {
    fn draw_nothing(&mut self, target: &Target, draws: &[FirstDraw]) {
        let corner = vk::Rect2D::default().extent(vk::Extent2D { width: 1, height: 1 });
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(target.pass)
            .framebuffer(target.framebuffer)
            .render_area(corner);
        let info = if target.clear_values.is_empty() { info } else { info.clear_values(&target.clear_values) };
        let viewport = vk::Viewport::default().width(1.0).height(1.0).max_depth(1.0);
        self.barrier_for_vertex_reads(VertexReads::Drawn);
        let (device, raw, graphics) = (&self.gpu.device, self.raw, vk::PipelineBindPoint::GRAPHICS);
        // SAFETY: recording; whatever has been freed was taken off the list.
        unsafe {
            device.cmd_begin_render_pass(raw, &info, vk::SubpassContents::INLINE);
            device.cmd_set_viewport(raw, 0, &[viewport]);
            device.cmd_set_scissor(raw, 0, &[vk::Rect2D::default()]);
            for subpass in 0..target.subpasses {
                if subpass > 0 {
                    device.cmd_next_subpass(raw, vk::SubpassContents::INLINE);
                }
                for FirstDraw { pipeline, sets, .. } in draws.iter().filter(|draw| draw.subpass == subpass) {
                    device.cmd_bind_pipeline(raw, graphics, pipeline.raw.get());
                    if !sets.is_empty() {
                        device.cmd_bind_descriptor_sets(raw, graphics, pipeline.layout, 0, sets, &[]);
                    }
                    device.cmd_push_constants(raw, pipeline.layout, PUSH_STAGES, 0, &[0; PUSH_CONSTANT_BYTES as usize]);
                    device.cmd_draw(raw, 3, 1, 0, 0);
                }
            }
            device.cmd_end_render_pass(raw);
        }
    }
}
