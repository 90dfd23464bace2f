//! Graphics pipelines. Viewport and scissor are dynamic; depth is reversed, so nearer is greater.

use super::{Bindings, Gpu, RenderPass, Result, spirv::reads_images};
use ash::vk;
use std::{
    io::Cursor,
    rc::{Rc, Weak},
};

/// The most that every Vulkan driver must offer.
const PUSH_CONSTANT_BYTES: u32 = 128;
pub(super) const PUSH_STAGES: vk::ShaderStageFlags =
    vk::ShaderStageFlags::from_raw(vk::ShaderStageFlags::VERTEX.as_raw() | vk::ShaderStageFlags::FRAGMENT.as_raw());

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Depth {
    #[default]
    Ignore,
    /// Keeps the nearest surface.
    Write,
    /// Draws in front of what is there, and leaves the depth as it is.
    InFront,
    /// Draws only the pixels where something nearer was drawn.
    WhereCovered,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Blend {
    #[default]
    Replace,
    /// Lays premultiplied colour over what is there.
    Over,
    /// Puts premultiplied colour behind what is there.
    Under,
    Add,
}

#[derive(Clone, Copy, Default)]
pub struct Shader {
    pub name: &'static str,
    pub spirv: &'static [u8],
}

#[derive(Clone, Copy, Default)]
pub struct PipelineSpec<'a> {
    pub vertex: Shader,
    /// It is empty for a pass that writes only depth.
    pub fragment: Shader,
    pub subpass: u32,
    /// A set's number is its place in this list.
    pub sets: &'a [&'a Bindings],
    /// They are packed in this order, at consecutive locations.
    pub vertex_attributes: &'a [vk::Format],
    /// They are packed likewise, at the locations after the vertex's.
    pub instance_attributes: &'a [vk::Format],
    /// Each vertex is a square sprite.
    pub points: bool,
    /// A specialisation constant's id is its place in this list.
    pub constants: &'a [u32],
    pub depth: Depth,
    pub blend: Blend,
    /// Fronts are anticlockwise on the screen.
    pub cull_backs: bool,
}

pub struct Pipeline(pub(super) Rc<CompiledPipeline>);

pub(super) struct CompiledPipeline {
    /// Names its shaders, constants and blend, for statistics.
    pub name: String,
    gpu: Rc<Gpu>,
    pub(super) raw: vk::Pipeline,
    pub(super) layout: vk::PipelineLayout,
    pub(super) has_vertex_reads: bool,
    modules: Vec<vk::ShaderModule>,
}

fn attribute_bytes(format: vk::Format) -> u32 {
    match format {
        vk::Format::R32G32B32A32_SFLOAT => 16,
        vk::Format::R32G32B32_SFLOAT => 12,
        vk::Format::R32G32_SFLOAT => 8,
        _ => 4,
    }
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

    fn depth_state(&self) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
        let compare = match self.depth {
            Depth::Ignore => vk::CompareOp::ALWAYS,
            Depth::Write | Depth::InFront => vk::CompareOp::GREATER,
            Depth::WhereCovered => vk::CompareOp::LESS,
        };
        vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(self.depth != Depth::Ignore)
            .depth_write_enable(self.depth == Depth::Write)
            .depth_compare_op(compare)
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

impl Pipeline {
    /// Reuses a pipeline of the same specification, if one exists for a compatible pass and sets.
    pub fn new(gpu: &Rc<Gpu>, pass: &RenderPass, spec: PipelineSpec) -> Result<Self> {
        let PipelineSpec {
            vertex,
            fragment,
            subpass,
            sets,
            vertex_attributes,
            instance_attributes,
            points,
            constants,
            depth,
            blend,
            cull_backs,
        } = spec;
        let sets: Vec<_> = sets.iter().map(|set| &set.kinds).collect();
        let shaders = [vertex.name, fragment.name];
        let state = (points, depth, blend, cull_backs);
        let key = format!(
            "{:?}",
            (shaders, constants, &pass.signature, subpass, sets, vertex_attributes, instance_attributes, state)
        );
        if let Some(known) = gpu.compiled.borrow().get(&key).and_then(Weak::upgrade) {
            return Ok(Self(known));
        }
        let name = format!("{} {constants:?} {blend:?}", shaders.join("+"));
        let compiled = Rc::new(CompiledPipeline::new(gpu, pass, spec, name)?);
        gpu.compiled.borrow_mut().insert(key, Rc::downgrade(&compiled));
        Ok(Self(compiled))
    }
}

impl CompiledPipeline {
    fn new(gpu: &Rc<Gpu>, pass: &RenderPass, spec: PipelineSpec, name: String) -> Result<Self> {
        let set_layouts: Vec<_> = spec.sets.iter().map(|set| set.layout).collect();
        let push_ranges = [vk::PushConstantRange { stage_flags: PUSH_STAGES, offset: 0, size: PUSH_CONSTANT_BYTES }];
        let layout_info =
            vk::PipelineLayoutCreateInfo::default().set_layouts(&set_layouts).push_constant_ranges(&push_ranges);
        // SAFETY: the set layouts are alive.
        let layout = unsafe { gpu.device.create_pipeline_layout(&layout_info, None) }?;
        let mut pipeline = Self {
            name,
            gpu: Rc::clone(gpu),
            raw: vk::Pipeline::null(),
            layout,
            has_vertex_reads: false,
            modules: Vec::new(),
        };

        let constant = |index: u32| vk::SpecializationMapEntry { constant_id: index, offset: 4 * index, size: 4 };
        let entries: Vec<_> = (0..spec.constants.len() as u32).map(constant).collect();
        let constants =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(spec.constants));
        let mut stages = Vec::new();
        for (stage, Shader { spirv, .. }) in
            [(vk::ShaderStageFlags::VERTEX, spec.vertex), (vk::ShaderStageFlags::FRAGMENT, spec.fragment)]
        {
            if !spirv.is_empty() {
                stages.push(pipeline.add_stage(stage, spirv)?.specialization_info(&constants));
            }
        }
        let (bindings, attributes) = spec.vertex_layout();
        let vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes);
        let topology =
            if spec.points { vk::PrimitiveTopology::POINT_LIST } else { vk::PrimitiveTopology::TRIANGLE_LIST };
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(topology);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let cull_mode = if spec.cull_backs { vk::CullModeFlags::BACK } else { vk::CullModeFlags::NONE };
        let raster = vk::PipelineRasterizationStateCreateInfo::default().cull_mode(cull_mode).line_width(1.0);
        let samples = vk::SampleCountFlags::from_raw(pass.samples);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(samples);
        let depth = spec.depth_state();
        let blends = vec![spec.blend_state(); pass.colour_counts[spec.subpass as usize]];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let statistics = vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR;
        let info = vk::GraphicsPipelineCreateInfo::default()
            .flags(if gpu.adapter.reports_statistics { statistics } else { Default::default() })
            .stages(&stages)
            .vertex_input_state(&vertex_input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .render_pass(pass.raw)
            .subpass(spec.subpass);
        // SAFETY: `info` borrows only from this frame.
        let created = unsafe { gpu.device.create_graphics_pipelines(gpu.pipeline_cache, &[info], None) };
        pipeline.raw = created.map_err(|(_, error)| error)?[0];
        Ok(pipeline)
    }

    fn add_stage<'a>(
        &mut self,
        stage: vk::ShaderStageFlags,
        spirv: &[u8],
    ) -> Result<vk::PipelineShaderStageCreateInfo<'a>> {
        let words = ash::util::read_spv(&mut Cursor::new(spirv)).map_err(|_| vk::Result::ERROR_INVALID_SHADER_NV)?;
        self.has_vertex_reads |= stage == vk::ShaderStageFlags::VERTEX && reads_images(&words);
        // SAFETY: the modules are our own, and the tests run spirv-val on each.
        let module =
            unsafe { self.gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None) }?;
        self.modules.push(module);
        Ok(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"))
    }
}

impl Drop for CompiledPipeline {
    fn drop(&mut self) {
        let device = &self.gpu.device;
        // SAFETY: the GPU is idle between frames.
        unsafe {
            device.destroy_pipeline(self.raw, None);
            device.destroy_pipeline_layout(self.layout, None);
            self.modules.iter().for_each(|&module| device.destroy_shader_module(module, None));
        }
    }
}
