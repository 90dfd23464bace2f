//! Render passes that draw with several samples a pixel and resolve them at their end, which a tiler does on its chip.

use super::{
    Attachment, Gpu, LoadOp, RenderPass, Result, Subpass,
    image::is_depth,
    pass::{PIXEL_STAGES, dependency},
};
use ash::{khr::create_renderpass2, vk};
use std::rc::Rc;

/// Every Vulkan driver offers this many.
pub const SAMPLES: u32 = 4;

fn describe(attachment: &Attachment, samples: u32) -> vk::AttachmentDescription2<'static> {
    let plain = attachment.describe();
    vk::AttachmentDescription2::default()
        .format(plain.format)
        .samples(vk::SampleCountFlags::from_raw(samples))
        .load_op(plain.load_op)
        .store_op(plain.store_op)
        .stencil_load_op(plain.stencil_load_op)
        .stencil_store_op(plain.stencil_store_op)
        .initial_layout(plain.initial_layout)
        .final_layout(plain.final_layout)
}

fn attachment_layout(attachment: &Attachment) -> vk::ImageLayout {
    match is_depth(attachment.format) {
        true => vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
        false => vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL,
    }
}

fn external_dependency(from: u32, to: u32) -> vk::SubpassDependency2<'static> {
    let plain = dependency(from, to);
    vk::SubpassDependency2::default()
        .src_subpass(from)
        .dst_subpass(to)
        .src_stage_mask(PIXEL_STAGES)
        .dst_stage_mask(PIXEL_STAGES)
        .src_access_mask(plain.src_access_mask)
        .dst_access_mask(plain.dst_access_mask)
}

impl RenderPass {
    /// A pass of one subpass, for an adapter that `can_multisample`. `results` are its colours and then its depth.
    ///
    /// Its framebuffer has a multisampled image for each of `results`, and then the images that they are resolved to.
    /// Colours are averaged, and the depth is that of the first sample.
    pub fn multisampled(gpu: &Rc<Gpu>, results: &[Attachment]) -> Result<Self> {
        let drawn = results.iter().map(|result| Attachment::transient(result.format, result.load));
        let resolved = results.iter().map(|result| Attachment::stored(result.format, LoadOp::Discard));
        let attachments: Vec<Attachment> = drawn.chain(resolved).collect();
        let (drawn, resolved) = attachments.split_at(results.len());
        let describe_resolved = |attachment: &Attachment| {
            let described = describe(attachment, 1);
            // What lies outside the pass's area is kept.
            described.initial_layout(described.final_layout)
        };
        let describe_drawn =
            |attachment: &Attachment| describe(attachment, SAMPLES).final_layout(attachment_layout(attachment));
        let described: Vec<_> =
            drawn.iter().map(describe_drawn).chain(resolved.iter().map(describe_resolved)).collect();

        let refer = |(index, attachment): (u32, &Attachment)| {
            vk::AttachmentReference2::default().attachment(index).layout(attachment_layout(attachment))
        };
        let references: Vec<_> = (0..).zip(&attachments).map(refer).collect();
        let (drawn, resolved) = references.split_at(results.len());
        let colour_count = results.len() - 1;
        let mut depth_resolve = vk::SubpassDescriptionDepthStencilResolve::default()
            .depth_resolve_mode(vk::ResolveModeFlags::SAMPLE_ZERO)
            .depth_stencil_resolve_attachment(&resolved[colour_count]);
        let subpasses = [vk::SubpassDescription2::default()
            .color_attachments(&drawn[..colour_count])
            .resolve_attachments(&resolved[..colour_count])
            .depth_stencil_attachment(&drawn[colour_count])
            .push_next(&mut depth_resolve)];
        let dependencies = [external_dependency(vk::SUBPASS_EXTERNAL, 0), external_dependency(0, vk::SUBPASS_EXTERNAL)];
        let info = vk::RenderPassCreateInfo2::default()
            .attachments(&described)
            .subpasses(&subpasses)
            .dependencies(&dependencies);
        let calls = create_renderpass2::Device::new(&gpu.instance.raw, &gpu.device);
        // SAFETY: the device was made with the extension, and `info` borrows only from this frame.
        let raw = unsafe { calls.create_render_pass2(&info, None) }?;

        let colours: Vec<u32> = (0..colour_count as u32).collect();
        let subpass = Subpass { colours: &colours, inputs: &[], depth: Some(colour_count as u32) };
        Ok(Self::wrap(gpu, raw, &attachments, &[subpass], SAMPLES))
    }
}
