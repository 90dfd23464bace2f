//! The commands that passes record. Nothing here allocates.

use super::{
    Area, Bindings, Buffer, Framebuffer, Gpu, Pipeline, RenderPass, ShaderBlock, early_raster::EarlyRaster,
    instance::report_validation_error, pipeline::PUSH_STAGES,
};
use ash::vk;
use glam::Vec2;
use std::ops::Range;

const POINTS_PER_BATCH: u32 = 4000;

/// A command buffer that is being recorded.
pub struct CommandRecorder<'a> {
    pub(super) gpu: &'a Gpu,
    pub(super) raw: vk::CommandBuffer,
    /// The segments that are left to a split recording.
    pub(super) spare_segments: Option<&'a [vk::CommandBuffer]>,
    /// Why the recording could not be split.
    pub(super) failure: Option<vk::Result>,
    /// The layout of the pipeline that is bound.
    pub(super) layout: vk::PipelineLayout,
    /// Whether the present subpass, or else the next, follows `barrier_for_vertex_reads`.
    pub(super) has_vertex_barrier: bool,
    pub(super) early_raster: Option<EarlyRaster>,
    /// What the passes so far load and store.
    pub attachment_bytes: u64,
}

impl CommandRecorder<'_> {
    /// Runs `draw` inside `pass`, with viewport and scissor over the whole framebuffer.
    pub fn pass(&mut self, pass: &RenderPass, framebuffer: &Framebuffer, draw: impl FnOnce(&mut Self)) {
        self.pass_within(pass, framebuffer, Area::whole(framebuffer.size), draw);
    }

    /// Only `area` is drawn, and only the driver's tiles that hold it are loaded, cleared and stored. The rest of an
    /// attachment that is discarded becomes undefined.
    pub fn pass_within(
        &mut self,
        pass: &RenderPass,
        framebuffer: &Framebuffer,
        area: Area,
        draw: impl FnOnce(&mut Self),
    ) {
        let tiles = area.in_whole_tiles(pass.granularity, framebuffer.size);
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(pass.handle.raw)
            .framebuffer(framebuffer.raw)
            .render_area(tiles.into());
        let info = if pass.clear_values.is_empty() { info } else { info.clear_values(&pass.clear_values) };
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_begin_render_pass(self.raw, &info, vk::SubpassContents::INLINE) };
        self.viewport(Area::whole(framebuffer.size));
        self.scissor(area);
        self.attachment_bytes += pass.bytes_per_pixel * u64::from(tiles.pixels());
        draw(self);
        self.has_vertex_barrier = false;
        self.count_pipeline(None);
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_end_render_pass(self.raw) };
    }

    pub fn next_subpass(&mut self) {
        self.has_vertex_barrier = false;
        self.count_pipeline(None);
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_next_subpass(self.raw, vk::SubpassContents::INLINE) };
    }

    /// Sets the viewport, and the scissor with it.
    pub fn viewport(&mut self, area: Area) {
        self.shifted_viewport(area, Vec2::ZERO);
    }

    /// Like `viewport`, but all that is drawn moves by `shift_px`.
    pub fn shifted_viewport(&mut self, area: Area, shift_px: Vec2) {
        let min = area.min.as_vec2() + shift_px;
        let size = (area.max - area.min).as_vec2();
        let viewport = vk::Viewport::default().x(min.x).y(min.y).width(size.x).height(size.y).max_depth(1.0);
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_set_viewport(self.raw, 0, &[viewport]) };
        self.scissor(area);
    }

    pub fn scissor(&mut self, area: Area) {
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_set_scissor(self.raw, 0, &[area.into()]) };
    }

    pub fn bind(&mut self, pipeline: &Pipeline, sets: &[&Bindings]) {
        if pipeline.0.has_vertex_reads && !self.has_vertex_barrier && self.gpu.instance.is_validating() {
            report_validation_error(format_args!(
                "{} samples images in its vertex shader with no barrier",
                pipeline.0.name
            ));
        }
        self.layout = pipeline.0.layout;
        self.count_pipeline(Some(&pipeline.0));
        // SAFETY: recording.
        unsafe { self.gpu.device.cmd_bind_pipeline(self.raw, vk::PipelineBindPoint::GRAPHICS, pipeline.0.raw.get()) };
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

    pub fn push(&mut self, constants: &impl ShaderBlock) {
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
        self.draw_instances(0..vertices, instances);
    }

    /// Draws point sprites in batches, between which a software driver can begin to shade.
    pub fn draw_points(&mut self, count: u32) {
        let batch = if self.early_raster.is_some() { POINTS_PER_BATCH } else { count.max(1) };
        for first in (0..count).step_by(batch as usize) {
            let points = first..count.min(first + batch);
            // A point costs as much as a triangle.
            self.hand_over_if_due(3 * points.len());
            self.draw_range(points);
        }
    }

    pub fn draw_range(&mut self, vertices: Range<u32>) {
        self.draw_instances(vertices, 1);
    }

    fn draw_instances(&mut self, vertices: Range<u32>, instances: u32) {
        if !vertices.is_empty() {
            self.count_vertices(vertices.len() * instances as usize);
            // SAFETY: recording.
            unsafe { self.gpu.device.cmd_draw(self.raw, vertices.len() as u32, instances, vertices.start, 0) };
        }
    }

    pub fn draw_indexed(&mut self, indices: Range<u32>, instances: Range<u32>) {
        if indices.is_empty() {
            return;
        }
        self.hand_over_if_due(indices.len() * instances.len());
        // Neighbouring triangles share about half of their vertices.
        self.count_vertices(indices.len() * instances.len() / 2);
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

    /// Draws one triangle, which `fullscreen.vert` stretches over the screen.
    pub fn draw_fullscreen(&mut self) {
        self.draw(3, 1);
    }
}
