//! Graphics pipelines. Viewport and scissor are dynamic; depth is reversed, so nearer is greater.

use super::{Bindings, Gpu, RenderPass, Result, spirv::reads_images};
use ash::vk;
use std::{
    cell::Cell,
    io::Cursor,
    rc::{Rc, Weak},
};

/// The most that every Vulkan driver must offer.
pub(super) const PUSH_CONSTANT_BYTES: u32 = 128;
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
    /// A set's number, and the other sets that will be bound there.
    pub substitutes: (usize, &'a [Bindings]),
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
    /// It is null until the driver has compiled it.
    pub(super) raw: Cell<vk::Pipeline>,
    pub(super) layout: vk::PipelineLayout,
    pub(super) has_vertex_reads: bool,
    pub(super) samples: u32,
    pub(super) stages: Vec<(vk::ShaderStageFlags, vk::ShaderModule)>,
}

impl Pipeline {
    /// Reuses a pipeline of the same specification, if one exists for a compatible pass and sets.
    pub fn new(gpu: &Rc<Gpu>, pass: &RenderPass, spec: PipelineSpec) -> Result<Self> {
        let PipelineSpec {
            vertex,
            fragment,
            subpass,
            sets,
            substitutes: _,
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
        let known = gpu.compiled.borrow().get(&key).and_then(Weak::upgrade);
        let name = || format!("{} {constants:?} {blend:?}", shaders.join("+"));
        let compiled = known.map_or_else(|| CompiledPipeline::new(gpu, pass, spec, name()), Ok)?;
        gpu.compiled.borrow_mut().insert(key, Rc::downgrade(&compiled));
        gpu.note_pipeline(&compiled, pass, &spec);
        Ok(Self(compiled))
    }
}

impl CompiledPipeline {
    fn new(gpu: &Rc<Gpu>, pass: &RenderPass, spec: PipelineSpec, name: String) -> Result<Rc<Self>> {
        let set_layouts: Vec<_> = spec.sets.iter().map(|set| set.layout).collect();
        let push_ranges = [vk::PushConstantRange { stage_flags: PUSH_STAGES, offset: 0, size: PUSH_CONSTANT_BYTES }];
        let layout_info =
            vk::PipelineLayoutCreateInfo::default().set_layouts(&set_layouts).push_constant_ranges(&push_ranges);
        // SAFETY: the set layouts are alive.
        let layout = unsafe { gpu.device.create_pipeline_layout(&layout_info, None) }?;
        let mut pipeline = Self {
            name,
            gpu: Rc::clone(gpu),
            raw: Cell::default(),
            layout,
            has_vertex_reads: false,
            samples: pass.samples,
            stages: Vec::new(),
        };

        for (stage, Shader { spirv, .. }) in
            [(vk::ShaderStageFlags::VERTEX, spec.vertex), (vk::ShaderStageFlags::FRAGMENT, spec.fragment)]
        {
            if !spirv.is_empty() {
                pipeline.add_stage(stage, spirv)?;
            }
        }
        let pipeline = Rc::new(pipeline);
        gpu.compile(&pipeline, pass, &spec)?;
        Ok(pipeline)
    }

    fn add_stage(&mut self, stage: vk::ShaderStageFlags, spirv: &[u8]) -> Result<()> {
        let words = ash::util::read_spv(&mut Cursor::new(spirv)).map_err(|_| vk::Result::ERROR_INVALID_SHADER_NV)?;
        self.has_vertex_reads |= stage == vk::ShaderStageFlags::VERTEX && reads_images(&words);
        // SAFETY: the modules are our own, and the tests run spirv-val on each.
        let module =
            unsafe { self.gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None) }?;
        self.stages.push((stage, module));
        Ok(())
    }
}

impl Drop for CompiledPipeline {
    fn drop(&mut self) {
        let device = &self.gpu.device;
        // SAFETY: the GPU is idle between frames.
        unsafe {
            device.destroy_pipeline(self.raw.get(), None);
            device.destroy_pipeline_layout(self.layout, None);
            self.stages.iter().for_each(|&(_, module)| device.destroy_shader_module(module, None));
        }
    }
}
