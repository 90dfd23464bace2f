//! Records one command buffer, submits it and waits for it. Nothing here allocates.

use super::{Area, Bindings, Buffer, Framebuffer, Gpu, Pipeline, RenderPass, Result, pipeline::PUSH_STAGES};
use ash::{khr::external_semaphore_fd, vk};
use bytemuck::Pod;
use std::{
    ops::Range,
    os::fd::{FromRawFd, OwnedFd},
    rc::Rc,
};

pub(super) const SYNC_FILE: vk::ExternalSemaphoreHandleTypeFlags = vk::ExternalSemaphoreHandleTypeFlags::SYNC_FD;

pub struct Commands {
    gpu: Rc<Gpu>,
    pool: vk::CommandPool,
    buffer: vk::CommandBuffer,
    fence: vk::Fence,
    export: Option<(vk::Semaphore, external_semaphore_fd::Device)>,
    is_running: bool,
}

impl Commands {
    pub fn new(gpu: &Rc<Gpu>) -> Result<Self> {
        let (pool, buffer, fence) = Default::default();
        let mut commands = Self { gpu: Rc::clone(gpu), pool, buffer, fence, export: None, is_running: false };
        let pool_info = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.adapter.queue_family);
        // SAFETY: plain parameters.
        unsafe {
            commands.pool = gpu.device.create_command_pool(&pool_info, None)?;
            let request = vk::CommandBufferAllocateInfo::default().command_pool(commands.pool).command_buffer_count(1);
            commands.buffer = gpu.device.allocate_command_buffers(&request)?[0];
            commands.fence = gpu.device.create_fence(&vk::FenceCreateInfo::default(), None)?;
            if gpu.adapter.exports_fences {
                let mut export = vk::ExportSemaphoreCreateInfo::default().handle_types(SYNC_FILE);
                let semaphore =
                    gpu.device.create_semaphore(&vk::SemaphoreCreateInfo::default().push_next(&mut export), None)?;
                commands.export = Some((semaphore, external_semaphore_fd::Device::new(&gpu.instance.raw, &gpu.device)));
            }
        }
        Ok(commands)
    }

    pub fn record(&mut self, record: impl FnOnce(&mut Recorder)) -> Result<()> {
        let device = &self.gpu.device;
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the last run was waited for, so the pool and the fence are free.
        unsafe {
            device.reset_command_pool(self.pool, vk::CommandPoolResetFlags::empty())?;
            device.begin_command_buffer(self.buffer, &begin)?;
        }
        record(&mut Recorder { gpu: &self.gpu, raw: self.buffer, layout: vk::PipelineLayout::null() });
        // SAFETY: as above.
        Ok(unsafe { device.end_command_buffer(self.buffer) }?)
    }

    /// For work at start-up.
    pub fn run_once(gpu: &Rc<Gpu>, record: impl FnOnce(&mut Recorder)) -> Result<()> {
        let mut commands = Self::new(gpu)?;
        commands.record(record)?;
        commands.submit_and_wait()
    }

    /// Returns when the GPU has done what was recorded.
    pub fn submit_and_wait(&mut self) -> Result<()> {
        self.submit(false)?;
        self.wait()
    }

    /// `wait` must follow. With `fenced`, returns a sync file, unless the work is done already.
    pub fn submit(&mut self, fenced: bool) -> Result<Option<OwnedFd>> {
        let (buffers, export) = ([self.buffer], self.export.as_ref().filter(|_| fenced));
        let signals = export.map(|(semaphore, _)| *semaphore);
        let info = vk::SubmitInfo::default().command_buffers(&buffers).signal_semaphores(signals.as_slice());
        // SAFETY: the fence is free, and the last export reset the semaphore.
        unsafe { self.gpu.device.queue_submit(self.gpu.queue, &[info], self.fence) }?;
        self.is_running = true;
        let Some((semaphore, calls)) = export else { return Ok(None) };
        let request = vk::SemaphoreGetFdInfoKHR::default().semaphore(*semaphore).handle_type(SYNC_FILE);
        // SAFETY: its signal is pending, and the descriptor is ours. One of -1 means that it has come.
        unsafe { Ok(Some(calls.get_semaphore_fd(&request)?).filter(|&fd| fd >= 0).map(|fd| OwnedFd::from_raw_fd(fd))) }
    }

    pub fn wait(&mut self) -> Result<()> {
        if std::mem::take(&mut self.is_running) {
            // SAFETY: the fence was submitted.
            unsafe {
                self.gpu.device.wait_for_fences(&[self.fence], true, u64::MAX)?;
                self.gpu.device.reset_fences(&[self.fence])?;
            }
        }
        Ok(())
    }
}

impl Drop for Commands {
    fn drop(&mut self) {
        let _ = self.wait();
        // SAFETY: the last run was waited for.
        unsafe {
            if let Some((semaphore, _)) = self.export {
                self.gpu.device.destroy_semaphore(semaphore, None);
            }
            self.gpu.device.destroy_fence(self.fence, None);
            self.gpu.device.destroy_command_pool(self.pool, None);
        }
    }
}

/// A command buffer that is being recorded.
pub struct Recorder<'a> {
    pub(super) gpu: &'a Gpu,
    pub(super) raw: vk::CommandBuffer,
    /// Of the pipeline in use.
    layout: vk::PipelineLayout,
}

impl Recorder<'_> {
    /// Runs `draw` inside `pass`, with viewport and scissor over the whole framebuffer.
    pub fn pass(&mut self, pass: &RenderPass, framebuffer: &Framebuffer, draw: impl FnOnce(&mut Self)) {
        self.pass_within(pass, framebuffer, Area::whole(framebuffer.size), draw);
    }

    /// Only `area` is loaded, drawn and stored. The rest of an attachment that is not kept becomes undefined.
    pub fn pass_within(
        &mut self,
        pass: &RenderPass,
        framebuffer: &Framebuffer,
        area: Area,
        draw: impl FnOnce(&mut Self),
    ) {
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(pass.raw)
            .framebuffer(framebuffer.raw)
            .render_area(area.into())
            .clear_values(&pass.clear_values);
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_begin_render_pass(self.raw, &info, vk::SubpassContents::INLINE) };
        self.viewport(Area::whole(framebuffer.size));
        self.scissor(area);
        draw(self);
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_end_render_pass(self.raw) };
    }

    pub fn next_subpass(&mut self) {
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_next_subpass(self.raw, vk::SubpassContents::INLINE) };
    }

    /// And the scissor.
    pub fn viewport(&mut self, area: Area) {
        let (least, size) = (area.min.as_vec2(), (area.max - area.min).as_vec2());
        let viewport = vk::Viewport::default().x(least.x).y(least.y).width(size.x).height(size.y).max_depth(1.0);
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_set_viewport(self.raw, 0, &[viewport]) };
        self.scissor(area);
    }

    pub fn scissor(&mut self, area: Area) {
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_set_scissor(self.raw, 0, &[area.into()]) };
    }

    pub fn bind(&mut self, pipeline: &Pipeline, sets: &[&Bindings]) {
        self.layout = pipeline.0.layout;
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_bind_pipeline(self.raw, vk::PipelineBindPoint::GRAPHICS, pipeline.0.raw) };
        (0..).zip(sets).for_each(|(number, set)| self.bind_set(number, set));
    }

    pub fn bind_set(&mut self, number: u32, set: &Bindings) {
        // SAFETY: recording.
        unsafe {
            self.gpu.device.cmd_bind_descriptor_sets(
                self.raw,
                vk::PipelineBindPoint::GRAPHICS,
                self.layout,
                number,
                &[set.set],
                &[],
            )
        };
    }

    pub fn push<T: Pod>(&mut self, constants: &T) {
        // SAFETY: recording.
        unsafe {
            self.gpu.device.cmd_push_constants(self.raw, self.layout, PUSH_STAGES, 0, bytemuck::bytes_of(constants))
        };
    }

    pub fn bind_vertices(&mut self, vertices: &Buffer) {
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_bind_vertex_buffers(self.raw, 0, &[vertices.raw], &[0]) };
    }

    pub fn bind_instances(&mut self, instances: &Buffer) {
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_bind_vertex_buffers(self.raw, 1, &[instances.raw], &[0]) };
    }

    pub fn bind_mesh(&mut self, vertices: &Buffer, indices: &Buffer) {
        self.bind_vertices(vertices);
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_bind_index_buffer(self.raw, indices.raw, 0, vk::IndexType::UINT32) };
    }

    pub fn draw(&mut self, vertices: u32, instances: u32) {
        if vertices == 0 {
            return;
        }
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_draw(self.raw, vertices, instances, 0, 0) };
    }

    pub fn draw_from(&mut self, vertices: Range<u32>) {
        if !vertices.is_empty() {
            // SAFETY: recording.
            unsafe { self.gpu.device.cmd_draw(self.raw, vertices.len() as u32, 1, vertices.start, 0) };
        }
    }

    pub fn draw_indexed(&mut self, indices: Range<u32>, instances: Range<u32>) {
        if indices.is_empty() {
            return;
        }
        // SAFETY: recording.
        unsafe {
            self.gpu.device.cmd_draw_indexed(
                self.raw,
                indices.len() as u32,
                instances.len() as u32,
                indices.start,
                0,
                instances.start,
            )
        };
    }

    /// One triangle, which `fullscreen.vert` stretches over the screen.
    pub fn draw_fullscreen(&mut self) {
        self.draw(3, 1);
    }
}
