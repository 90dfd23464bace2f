//! Has the driver compile pipelines: at once, or many together on all the cores.

use super::{Blend, Depth, Gpu, PipelineSpec, RenderPass, Result, pass::PassHandle, pipeline::CompiledPipeline};
use crate::parallel::map_in_parallel;
use ash::{prelude::VkResult, vk};
use std::rc::Rc;

/// Every pipeline is given this constant. It mirrors `TAKES_TERMS` in `terms.glsl`.
const TERMS_CONSTANT_ID: u32 = 31;

/// All that the driver needs to compile a pipeline, in a form that another thread can read.
struct Recipe {
    stages: Vec<(vk::ShaderStageFlags, vk::ShaderModule)>,
    /// The last has `TERMS_CONSTANT_ID`, and the others are numbered from 0.
    constants: Vec<u32>,
    vertex_bindings: Vec<vk::VertexInputBindingDescription>,
    vertex_attributes: Vec<vk::VertexInputAttributeDescription>,
    topology: vk::PrimitiveTopology,
    cull_mode: vk::CullModeFlags,
    samples: vk::SampleCountFlags,
    depth: Depth,
    blends: Vec<vk::PipelineColorBlendAttachmentState>,
    flags: vk::PipelineCreateFlags,
    layout: vk::PipelineLayout,
    pass: vk::RenderPass,
    subpass: u32,
}

/// The pipeline and the pass keep the recipe's handles alive.
pub(super) struct PendingPipeline {
    recipe: Recipe,
    pipeline: Rc<CompiledPipeline>,
    _pass: Rc<PassHandle>,
}

fn attribute_bytes(format: vk::Format) -> u32 {
    match format {
        vk::Format::R32G32B32A32_SFLOAT => 16,
        vk::Format::R32G32B32_SFLOAT => 12,
        vk::Format::R32G32_SFLOAT => 8,
        _ => 4,
    }
}

fn depth_state(depth: Depth) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
    let compare = match depth {
        Depth::Ignore => vk::CompareOp::ALWAYS,
        Depth::Write | Depth::InFront => vk::CompareOp::GREATER,
        Depth::WhereCovered => vk::CompareOp::LESS,
    };
    vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(depth != Depth::Ignore)
        .depth_write_enable(depth == Depth::Write)
        .depth_compare_op(compare)
}

impl PipelineSpec<'_> {
    fn vertex_layout(&self) -> (Vec<vk::VertexInputBindingDescription>, Vec<vk::VertexInputAttributeDescription>) {
        let mut bindings = Vec::new();
        let mut attributes = Vec::new();
        for (binding, formats, input_rate) in [
            (0, self.vertex_attributes, vk::VertexInputRate::VERTEX),
            (1, self.instance_attributes, vk::VertexInputRate::INSTANCE),
        ] {
            let mut offset = 0;
            for &format in formats {
                attributes.push(vk::VertexInputAttributeDescription {
                    location: attributes.len() as u32,
                    binding,
                    format,
                    offset,
                });
                offset += attribute_bytes(format);
            }
            bindings.extend((offset > 0).then_some(vk::VertexInputBindingDescription {
                binding,
                stride: offset,
                input_rate,
            }));
        }
        (bindings, attributes)
    }

    fn blend_state(&self) -> vk::PipelineColorBlendAttachmentState {
        use vk::BlendFactor as Factor;
        let (source, destination) = match self.blend {
            Blend::Replace => (Factor::ONE, Factor::ZERO),
            Blend::Over => (Factor::ONE, Factor::ONE_MINUS_SRC_ALPHA),
            Blend::Under => (Factor::ONE_MINUS_DST_ALPHA, Factor::ONE),
            Blend::Add => (Factor::ONE, Factor::ONE),
        };
        vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::RGBA)
            .blend_enable(self.blend != Blend::Replace)
            .src_color_blend_factor(source)
            .src_alpha_blend_factor(source)
            .dst_color_blend_factor(destination)
            .dst_alpha_blend_factor(destination)
    }
}

impl Recipe {
    fn compile(&self, device: &ash::Device, cache: vk::PipelineCache) -> VkResult<vk::Pipeline> {
        let ids = (0..self.constants.len() as u32 - 1).chain([TERMS_CONSTANT_ID]);
        let constant =
            |(index, constant_id): (u32, u32)| vk::SpecializationMapEntry { constant_id, offset: 4 * index, size: 4 };
        let entries: Vec<_> = (0..).zip(ids).map(constant).collect();
        let constants =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&self.constants));
        let stage = |&(stage, module): &(vk::ShaderStageFlags, vk::ShaderModule)| {
            vk::PipelineShaderStageCreateInfo::default()
                .stage(stage)
                .module(module)
                .name(c"main")
                .specialization_info(&constants)
        };
        let stages: Vec<_> = self.stages.iter().map(stage).collect();
        let vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&self.vertex_bindings)
            .vertex_attribute_descriptions(&self.vertex_attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(self.topology);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().cull_mode(self.cull_mode).line_width(1.0);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(self.samples);
        let depth = depth_state(self.depth);
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&self.blends);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .flags(self.flags)
            .stages(&stages)
            .vertex_input_state(&vertex_input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(self.layout)
            .render_pass(self.pass)
            .subpass(self.subpass);
        // SAFETY: `info` borrows only from this frame, its handles are alive, and the driver locks the cache itself.
        let created = unsafe { device.create_graphics_pipelines(cache, &[info], None) };
        Ok(created.map_err(|(_, error)| error)?[0])
    }
}

impl Gpu {
    /// The pipelines that `create` makes are compiled together when it returns, so it may not draw with them.
    pub fn compiling_together<T>(&self, create: impl FnOnce() -> Result<T>) -> Result<T> {
        self.pending_pipelines.replace(Some(Vec::new()));
        let created = create();
        let pending = self.pending_pipelines.take().unwrap_or_default();
        let created = created?;
        self.compile_all(&pending)?;
        Ok(created)
    }

    pub(super) fn compile(
        &self,
        pipeline: &Rc<CompiledPipeline>,
        pass: &RenderPass,
        spec: &PipelineSpec,
    ) -> Result<()> {
        let (vertex_bindings, vertex_attributes) = spec.vertex_layout();
        let statistics = vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR;
        let recipe = Recipe {
            stages: pipeline.stages.clone(),
            constants: [spec.constants, &[self.adapter.has_dear_uniforms().into()]].concat(),
            vertex_bindings,
            vertex_attributes,
            topology: if spec.points {
                vk::PrimitiveTopology::POINT_LIST
            } else {
                vk::PrimitiveTopology::TRIANGLE_LIST
            },
            cull_mode: if spec.cull_backs { vk::CullModeFlags::BACK } else { vk::CullModeFlags::NONE },
            samples: vk::SampleCountFlags::from_raw(pass.samples),
            depth: spec.depth,
            blends: vec![spec.blend_state(); pass.colour_counts[spec.subpass as usize]],
            flags: if self.adapter.reports_statistics { statistics } else { Default::default() },
            layout: pipeline.layout,
            pass: pass.handle.raw,
            subpass: spec.subpass,
        };
        let pending = PendingPipeline { recipe, pipeline: Rc::clone(pipeline), _pass: Rc::clone(&pass.handle) };
        match self.pending_pipelines.borrow_mut().as_mut() {
            Some(list) => list.push(pending),
            None => self.compile_all(&[pending])?,
        }
        Ok(())
    }

    fn compile_all(&self, pending: &[PendingPipeline]) -> Result<()> {
        let recipes: Vec<_> = pending.iter().map(|pending| &pending.recipe).collect();
        let (device, cache) = (&self.device, self.pipeline_cache);
        let results = map_in_parallel(recipes.len(), |index| recipes[index].compile(device, cache));
        // Those that were made are handed over even after a failure, so that they are freed.
        for (pending, result) in pending.iter().zip(&results) {
            pending.pipeline.raw.set(result.unwrap_or_default());
        }
        Ok(results.into_iter().try_for_each(|result| result.map(drop))?)
    }
}
